"""Timing a piece of work, and the row of the table that compares two timings."""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

ROOT = Path(__file__).parent.parent
HEATPUMP = [sys.executable, "-m", "heatpump_cli"]
_COLUMNS = "Task | Time of the task | Yardstick | Time of the yardstick | Result | Target | Met"
HEADER = f"| {_COLUMNS} |\n|" + "---|" * 7


@dataclass(frozen=True)
class _TwoTimes:
    """The time of our work, beside that of something else in the same run."""

    work: str
    seconds: float
    against: str
    their_seconds: float

    def _row(self, result: str, target: str, is_met: bool) -> str:
        """Return the row of the Markdown table that `HEADER` begins."""
        ours = self.work, _readable(self.seconds)
        theirs = self.against, _readable(self.their_seconds)
        cells = [*ours, *theirs, result, target, "yes" if is_met else "**no**"]
        return f"| {' | '.join(cells)} |"


@dataclass(frozen=True)
class Comparison(_TwoTimes):
    """A row whose target is a ratio of the two times."""

    goal: Literal["faster", "at most"]
    """Ours is to be `target` times faster, or to take at most `target` times their time."""
    target: float

    def row(self) -> str:
        if self.goal == "at most":
            ratio = self.seconds / self.their_seconds
            target = f"At most {self.target:g} times"
            return self._row(f"{ratio:.2f} times as long", target, ratio <= self.target)
        ratio = self.their_seconds / self.seconds
        decimals = 0 if ratio >= 100 else 1 if ratio >= 10 else 2
        target = "No slower" if self.target == 1 else f"{self.target:,g} times faster"
        return self._row(f"{ratio:,.{decimals}f} times faster", target, ratio >= self.target)


@dataclass(frozen=True)
class Compilations(_TwoTimes):
    """A row whose target is that our work never calls the compiler."""

    calls: int
    their_calls: int

    def row(self) -> str:
        result = f"Calls of the compiler: {self.calls}, against {self.their_calls}"
        return self._row(result, "No call", self.calls == 0)


def _readable(seconds: float) -> str:
    if seconds < 1e-3:
        return f"{seconds * 1e6:.3g} µs"
    return f"{seconds * 1e3:.3g} ms" if seconds < 0.1 else f"{seconds:.3g} s"


def best_of(count: int, work: Callable[[], object]) -> float:
    """Return the seconds of the fastest of some runs, which other processes disturbed least."""
    times = []
    for _ in range(count):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def output_of(*command: str | Path) -> str:
    """Run a program in the project's folder, and return what it prints."""
    return subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True).stdout


def command_time(*command: str | Path, count: int = 3) -> float:
    """Return the best time of a whole program, from its start to its exit."""
    return best_of(count, lambda: output_of(*command))


def reported_time(python: str | Path, script: str) -> float:
    """Run a script of `references/`, which times its own year and prints the seconds last."""
    return float(output_of(python, ROOT / "benchmarks" / "references" / script).split()[-1])
