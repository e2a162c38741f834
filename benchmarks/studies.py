"""A sweep of 100 annual cases on two cores against one, and how many kernels it compiles."""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

from benchmarks.sweep import SWEEP
from benchmarks.timing import HEATPUMP, Comparison, command_time


def measure() -> Iterator[Comparison | str]:
    command = *HEATPUMP, *SWEEP
    with tempfile.TemporaryDirectory() as cache, mock.patch.dict(os.environ, HEATPUMP_CACHE=cache):
        # A short sweep fills the empty cache, so that the timed ones do not compile.
        command_time(*command, "--days", "1", count=1)
        compiled = len(list(Path(cache).glob("heatpump_coupled_step-*.so")))
        one = command_time(*command, "--workers", "1", count=1)
        two = command_time(*command, "--workers", "2", count=1)
    yield Comparison(
        "100 annual cases on two cores", two, "The same cases on one core", one, "faster", 1.7
    )
    yield f"Those cases have one structure, and compile {compiled} kernel(s) of the year"
