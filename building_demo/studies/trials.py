"""What a search for the best plant has tried."""

from dataclasses import dataclass
from typing import Any

PENALTY = 1e15
"""The least cost of a plant that is not acceptable. It is larger than any goal."""


@dataclass(frozen=True)
class Trial:
    """One plant that the search has tried."""

    cost: float
    settings: dict[str, Any]
    row: dict[str, Any]

    @property
    def is_acceptable(self) -> bool:
        return self.cost < PENALTY


@dataclass(frozen=True, kw_only=True)
class Search:
    """A finished search, with the arguments of `optimise`."""

    goal: str
    column: str
    """The goal's column in a case's row."""
    max_unmet: float
    runs: int
    trials: list[Trial]
    start: Trial
    """The study's plant as it is. It takes no part in the search."""


def on_count(tried: int, runs: int) -> str:
    """Return why a search did not try as many plants as were asked for, if it did not."""
    if tried == runs:
        return ""
    return (
        f"The search tried {tried:,} plants and not {runs:,}. It runs only whole generations of "
        "plants, and ends early if all in one are equally good."
    )
