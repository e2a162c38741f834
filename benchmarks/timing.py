"""Clocks, and the row of the table that two timings make."""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

ROOT = Path(__file__).parent.parent
HEATPUMP = [sys.executable, "-m", "heatpump_cli"]
HEADER = "| Work | Time | Against | Time | Result | Target | Met |\n|" + "---|" * 7


@dataclass(frozen=True)
class Comparison:
    work: str
    seconds: float
    against: str
    their_seconds: float
    goal: Literal["faster", "at most"]
    target: float | None = None

    def row(self) -> str:
        if self.goal == "faster":
            ratio = self.their_seconds / self.seconds
            result = f"{ratio:,.{0 if ratio >= 100 else 1}f} times faster"
            target, is_met = f"{self.target or 0:,g}", ratio >= (self.target or 0)
        else:
            ratio = self.seconds / self.their_seconds
            result = f"{ratio:.2f} times its time"
            target, is_met = f"at most {self.target or 0:g}", ratio <= (self.target or 0)
        verdict = [target, "yes" if is_met else "**no**"] if self.target else ["", ""]
        times = _readable(self.seconds), _readable(self.their_seconds)
        return f"| {' | '.join([self.work, times[0], self.against, times[1], result, *verdict])} |"


def _readable(seconds: float) -> str:
    if seconds < 1e-3:
        return f"{seconds * 1e6:.3g} µs"
    return f"{seconds * 1e3:.3g} ms" if seconds < 0.1 else f"{seconds:.3g} s"


def best_of(count: int, work: Callable[[], object]) -> float:
    """Return the shortest wall time, which is the one least disturbed by other processes."""
    times = []
    for _ in range(count):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True).stdout


def command_time(*command: str | Path, count: int = 3) -> float:
    return best_of(count, lambda: output_of(*command))
