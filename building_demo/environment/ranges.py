"""How a user chooses actions and observations: by name, and with a range or the default one."""

import numbers
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from heatpump_component import InputError
from heatpump_component.core.errors import quoted, suggestion

Choice: TypeAlias = Sequence[str] | Mapping[str, Sequence[float] | None]
"""A list of names, or the `(low, high)` of each name. `None` stands for the default range."""


class Range(NamedTuple):
    """The values, in SI units, that the agent knows as -1 and 1."""

    low: float
    high: float


def chosen(argument: str, choice: Any, known: Collection[str]) -> dict[str, Range | None]:
    """Check a `Choice`, and return the stated range of each of its names."""
    if isinstance(choice, str) or not isinstance(choice, Sequence | Mapping) or not choice:
        raise InputError(
            f"{argument} is {choice!r}; expected a list of one or more names, or a dictionary "
            "that gives each name its (low, high)"
        )
    ranges: dict[str, Range | None] = {}
    for name in choice:
        if not (isinstance(name, str) and name in known):
            raise InputError(
                f"{argument} names {quoted(name)}; expected one of {', '.join(known)}."
                f"{suggestion(str(name), known)}"
            )
        if name in ranges:
            raise InputError(f"{argument} names {name} twice; expected it once")
        stated = choice[name] if isinstance(choice, Mapping) else None
        ranges[name] = None if stated is None else _range(f"{argument}: {name}", stated)
    return ranges


def is_finite(value: Any) -> bool:
    """Tell whether this is one number, and neither infinite nor NaN."""
    return isinstance(value, numbers.Real) and bool(abs(float(value)) < np.inf)


def whole_number(name: str, value: Any, low: int, high: int) -> int:
    """Return an argument as an integer, or refuse it."""
    if not (is_finite(value) and low <= value <= high and value % 1 == 0):
        raise InputError(f"{name} is {value!r}; expected a whole number, {low} to {high}")
    return int(value)


def _range(place: str, stated: Any) -> Range:
    ends = list(stated) if isinstance(stated, Sequence | np.ndarray) else []
    if not (len(ends) == 2 and all(map(is_finite, ends)) and ends[0] < ends[1]):
        raise InputError(
            f"{place} has the range {stated!r}; expected (low, high), two finite numbers of which "
            "the first is lower"
        )
    return Range(*map(float, ends))
