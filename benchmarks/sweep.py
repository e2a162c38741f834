"""The whole command for a sweep of 100 years on two cores, against release 0.1.0."""

from collections.abc import Iterator

from benchmarks.release import Tree, against_release
from benchmarks.timing import Comparison

_GRID = "--vary", "tank.volume=250..500:10", "--vary", "machine.subcooler.UA=30..300:10"
SWEEP = "sweep", "--no-baseline", *_GRID

_WORKERS = 2


def measure() -> Iterator[Comparison | str]:
    work = "A sweep of 100 years on two cores"
    yield against_release(work, _sweep_time, rounds=1, times_faster=2.5)


def _sweep_time(tree: Tree) -> float:
    tree.year_time(count=1)  # fills the cache, as all cases share the example's kernels
    return tree.command_time(*SWEEP, "--workers", str(_WORKERS), processes=1 + _WORKERS)
