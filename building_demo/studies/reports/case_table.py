"""The cases of a sweep or a search as one table, and what a page says of any of them."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from building_demo.studies import comfort
from building_demo.studies.reports.measures import Measure, as_shown, measures_of
from building_demo.studies.variables import Variable, meaning_of, shortened, value_text

BEST_CASES = 10
_MOST_TROUBLES = 8  # kinds of failure or doubt
_MOST_NUMBERS = 6  # of cases that are named for one of them, or of values that are listed
_NUMBER = re.compile(r"\d[\d.,e+-]*")


class Trouble(NamedTuple):
    """The cases whose messages differ only in their numbers."""

    cases: str
    message: str
    """That of the first."""


class CaseTable:
    """The rows of a study, numbered from 1. Each has its varied keys in SI units."""

    def __init__(
        self, variables: Sequence[Variable], rows: Sequence[Mapping[str, Any]], most_unmet: float
    ) -> None:
        self.variables = variables
        self.rows = [*map(as_shown, rows)]
        self.all = pd.DataFrame(self.rows, index=range(1, len(rows) + 1))
        self.ran = self.all[self.all["error"].isna()]
        unmet = self.ran.filter(regex=f"^{re.escape(comfort.UNMET)}").astype(float)
        self.comfortable = self.ran[~(unmet > most_unmet).any(axis="columns")]
        self.measures = measures_of(self.ran)

    @property
    def days(self) -> int:
        """The length of each run. It is known only if a case ran."""
        return int(self.ran["days"].iloc[0])

    def ranked(self, measure: Measure) -> pd.Series:
        """Return the values of the cases that meet their demand, the best first."""
        values = self.comfortable[measure.column].dropna().astype(float)
        return values.sort_values(ascending=not measure.is_better_high, kind="stable")

    def best_cases(self, measure: Measure) -> list[int]:
        return list(self.ranked(measure).index[:BEST_CASES])

    def row(self, number: int) -> Mapping[str, Any]:
        return self.rows[number - 1]

    def values(self, number: int) -> dict[str, str]:
        """Return a case's value of each varied key, with its unit."""
        row = self.row(number)
        return {
            variable.key: value_text(variable.quantity, row[variable.key])
            for variable in self.variables
        }

    def in_words(self, number: int) -> str:
        return ", ".join(f"{key} = {text}" for key, text in self.values(number).items())

    def count(self, column: str) -> int:
        """Return how many cases have an `error`, or `doubts`."""
        return len(self._messages(column))

    def troubles(self, column: str) -> list[Trouble]:
        """Return the commonest kinds of message in the column `error` or `doubts`."""
        messages = self._messages(column)
        kinds: dict[str, list[int]] = {}
        for number, message in messages.items():
            kinds.setdefault(_NUMBER.sub("#", message), []).append(number)
        commonest = sorted(kinds.values(), key=len, reverse=True)[:_MOST_TROUBLES]
        return [Trouble(_some_of(each), shortened(messages[each[0]])) for each in commonest]

    def _messages(self, column: str) -> pd.Series:
        if column not in self.all:
            return pd.Series(dtype=str)
        messages = self.all[column].dropna()
        return messages[messages != ""]


def range_in_words(variable: Variable) -> str:
    """Return the values that a key was given."""
    if variable.bounds:
        return " to ".join(value_text(variable.quantity, end) for end in variable.bounds)
    values = variable.values
    if len(values) <= _MOST_NUMBERS:
        return "; ".join(value_text(variable.quantity, variable.in_si(value)) for value in values)
    first, last = (value_text(variable.quantity, variable.in_si(values[end])) for end in (0, -1))
    return f"{len(values):,} values, from {first} to {last}"


def varied_keys(variables: Sequence[Variable]) -> list[tuple[str, str, str]]:
    """Return each key with its meaning and its values."""
    return [(each.key, meaning_of(each.key), range_in_words(each)) for each in variables]


def _some_of(numbers: list[int]) -> str:
    listed = ", ".join(map(str, numbers[:_MOST_NUMBERS]))
    more = len(numbers) - _MOST_NUMBERS
    return f"{listed} and {more:,} more" if more > 0 else listed
