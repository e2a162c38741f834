"""A yardstick from this repository's history: the year on `direct`, as release 0.1.0 runs it."""

import sys
import tarfile
from pathlib import Path

from benchmarks.timing import output_of

YEAR_OF_RELEASE = "A year on `direct` in release 0.1.0"

_RELEASE = "c6485a5"

# A program that times the year of the package in a folder, after a day has loaded its kernels.
_YEAR = """
import sys, timeit, warnings
sys.path.insert(0, {folder!r})
warnings.simplefilter("ignore")
from building_demo import load_plant, simulate
house = load_plant("house")
def run(**length):
    simulate(house, engine="direct", baseline=False, **length, {arguments})
run(days=1)
print(min(timeit.repeat(run, number=1, repeat=3)))
"""


def unpacked_release(folder: Path) -> Path:
    """Put the release's files into a folder, and return that."""
    output_of("git", "archive", "--output", folder / "release.tar", _RELEASE)
    with tarfile.open(folder / "release.tar") as archive:
        archive.extractall(folder, filter="data")
    return folder


def year_time(folder: Path, arguments: str = "") -> float:
    """Time a year of the package in this folder. `arguments` is Python, and goes to `simulate`."""
    program = _YEAR.format(folder=str(folder), arguments=arguments)
    return float(output_of(sys.executable, "-c", program))
