"""The first `simulate --engine direct` from an empty cache, and then with another refrigerant.

Both are whole commands, timed once, against release 0.1.0. Each tree has a cache of its own.
"""

import shlex
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.release import SAME_IN_RELEASE, Tree, ours, release
from benchmarks.timing import Comparison, Compilations
from heatpump_component.core.tracing.compiler import compilers

_COMMAND = "simulate", "--engine", "direct"
_OTHER_REFRIGERANT = "R290"


class _Run(NamedTuple):
    seconds: float
    compiler_calls: int


class _NewInstallation:
    """A tree with an empty cache, whose compiler notes each call."""

    def __init__(self, tree: Tree, folder: Path) -> None:
        folder.mkdir()
        self._log, wrapper = folder / "calls", folder / "cc"
        note, compiler = f"echo >> {shlex.quote(str(self._log))}", shlex.join(compilers()[0])
        wrapper.write_text(f'#!/bin/sh\n{note}\nexec {compiler} "$@"\n')
        wrapper.chmod(0o755)
        self._tree = tree.with_variables(
            HEATPUMP_CACHE=folder / "cache", HEATPUMP_CC=shlex.quote(str(wrapper))
        )

    def run(self, *options: str) -> _Run:
        self._log.write_text("")
        seconds = self._tree.command_time(*_COMMAND, *options)
        return _Run(seconds, self._log.read_text().count("\n"))


def measure() -> Iterator[Comparison | Compilations]:
    with tempfile.TemporaryDirectory() as folder:
        both = (
            _NewInstallation(ours(), Path(folder, "ours")),
            _NewInstallation(release(), Path(folder, "release")),
        )
        our, their = (installation.run() for installation in both)
        assert min(our.compiler_calls, their.compiler_calls) > 0, "the calls are not being counted"
        work = f"The first `heatpump {' '.join(_COMMAND)}`, from an empty cache"
        yield Comparison(work, our.seconds, SAME_IN_RELEASE, their.seconds, "faster", 1.5)

        setting = f"machine.refrigerant={_OTHER_REFRIGERANT}"
        our, their = (installation.run("--set", setting) for installation in both)
    work = f"The first run after that with `--set {setting}`"
    calls = our.compiler_calls, their.compiler_calls
    yield Compilations(work, our.seconds, SAME_IN_RELEASE, their.seconds, *calls)
