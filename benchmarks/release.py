"""Timing this tree against release 0.1.0, which is unpacked from the repository's history.

Each runs in processes of its own, with the same Python and libraries. They take turns, so that a
change in the computer's load meets both.
"""

import atexit
import compileall
import functools
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

from benchmarks.timing import ROOT, Comparison, best_of, output_of

SAME_IN_RELEASE = "The same in release 0.1.0"
YEAR_OF_RELEASE = "A year on `direct` in release 0.1.0"

_RELEASE = "c6485a5"
_IMPORT_GUARD = ROOT / "benchmarks" / "import_guard"

# A program that times a plant's year, after a day has loaded its kernels.
_YEAR = """
import timeit, warnings
warnings.simplefilter("ignore")
from building_demo import load_plant, simulate
plant = load_plant({plant!r})
def run(**length):
    simulate(plant, engine={engine!r}, baseline=False, **length, {arguments})
run(days=1)
print(min(timeit.repeat(run, number=1, repeat={count})))
"""


@dataclass(frozen=True)
class Tree:
    """The project's source at one commit, and the environment in which to run it."""

    folder: Path
    variables: dict[str, str] = field(default_factory=dict)

    def with_variables(self, **variables: str | Path) -> "Tree":
        return replace(self, variables=self.variables | {k: str(x) for k, x in variables.items()})

    def python(self, *arguments: str | Path, processes: int = 1) -> str:
        """Run Python in an empty folder, and return what it prints.

        At least so many `processes` must import this tree, and none may import another.
        """
        with tempfile.TemporaryDirectory() as folder:
            log = Path(folder, "processes")
            log.touch()
            guard = {
                "PYTHONPATH": os.pathsep.join(map(str, (self.folder, _IMPORT_GUARD))),
                "BENCHMARK_TREE": str(self.folder),
                "BENCHMARK_PROCESSES": str(log),
            }
            command, environment = [sys.executable, *arguments], os.environ | self.variables | guard
            run = subprocess.run(
                command, cwd=folder, env=environment, capture_output=True, text=True
            )
            assert run.returncode == 0, f"{command} failed in {self.folder}:\n{run.stderr}"
            guarded = len(set(log.read_text().split()))
        assert guarded >= processes, f"{guarded} of {processes} processes imported {self.folder}"
        return run.stdout

    def command_time(self, *words: str, processes: int = 1) -> float:
        """Time the command `heatpump` once, from its start to its exit."""
        return best_of(1, lambda: self.python("-m", "heatpump_cli", *words, processes=processes))

    def year_time(
        self, plant: str = "house", engine: str = "direct", *, arguments: str = "", count: int = 3
    ) -> float:
        """Return the best time of some years. `arguments` is Python, and goes to `simulate`."""
        program = _YEAR.format(plant=plant, engine=engine, arguments=arguments, count=count)
        return float(self.python("-c", program))


@functools.cache
def ours() -> Tree:
    return _with_bytecode(ROOT)


@functools.cache
def release() -> Tree:
    folder = Path(tempfile.mkdtemp(prefix="heatpump-release-"))
    atexit.register(shutil.rmtree, folder)
    output_of("git", "archive", "--output", folder / "release.tar", _RELEASE)
    with tarfile.open(folder / "release.tar") as archive:
        archive.extractall(folder, filter="data")
    return _with_bytecode(folder)


def _with_bytecode(folder: Path) -> Tree:
    """Compile the packages as pip does when it installs them, so that no first run pays for it."""
    for package in folder.glob("*/__init__.py"):
        compileall.compile_dir(package.parent, quiet=2)
    return Tree(folder.resolve())


def against_release(
    work: str, time_of: Callable[[Tree], float], *, rounds: int, times_faster: float
) -> Comparison:
    """Time both trees in turn, and compare the best round of each."""
    times = [(time_of(ours()), time_of(release())) for _ in range(rounds)]
    our_best, their_best = map(min, zip(*times, strict=True))
    return Comparison(work, our_best, SAME_IN_RELEASE, their_best, "faster", times_faster)
