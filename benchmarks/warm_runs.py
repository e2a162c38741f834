"""The whole command `simulate --engine direct` with a filled cache, against release 0.1.0."""

from collections.abc import Iterator

from benchmarks.release import against_release, ours, release
from benchmarks.timing import Comparison


def measure() -> Iterator[Comparison | str]:
    yield _command("simulate", "--engine", "direct")
    yield _command("simulate", "--engine", "direct", "--out", "results")


def _command(*words: str) -> Comparison:
    for tree in ours(), release():
        tree.command_time(*words)  # fills the cache
    work = f"`heatpump {' '.join(words)}`, with a filled cache"
    return against_release(work, lambda tree: tree.command_time(*words), rounds=3, times_faster=2)
