"""The example's year on the engines `fmu` and `native`, against release 0.1.0."""

from collections.abc import Iterator
from functools import partial

from benchmarks.release import Tree, against_release
from benchmarks.timing import Comparison


def measure() -> Iterator[Comparison | str]:
    for engine in ("fmu", "native"):
        year_time = partial(Tree.year_time, engine=engine, count=1)
        work = f"A year of `house` on `{engine}`"
        yield against_release(work, year_time, rounds=2, times_faster=1)
