"""A column of dates, such as "2025-01-31", "31.1." or "Jan 2025".

A date such as 01/02 may have the day or the month first, and no single row can tell which. So the
column is read in both ways, and the reading is taken whose dates lie closer together.
"""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from heatpump_component.core.errors import InputError, quoted
from heatpump_component.core.schema.units import DAY

FIRST_YEAR, LAST_YEAR = 1800, 2200
ANY_LEAP_YEAR = 2000
"""The year of dates that state none, so that the 29th of February exists."""

_MONTHS = 12
_CENTURY_TURNS_AT = 69  # a year of two digits from this on is of the 1900s, as in POSIX

# In English and German.
_MONTH_NAMES = "jan feb m[aä]r|mrz apr ma[yi] jun jul aug sep o[ck]t nov de[cz]"
_MONTH_NAME = re.compile("|".join(rf"\b({name})" for name in _MONTH_NAMES.split()), re.IGNORECASE)
_OTHER_WORDS = re.compile(r"(?i)\b(mon|tue|wed|thu|fri|sat|sun|mo|di|mi|do|fr|sa|so)[a-z]*|\bat\b")

_MONTH_AND_SHORT_YEAR = re.compile(r"([^\W\d]+|\d\d?)[-/.\s']+(\d\d)")
_FEWEST_MONTHS = 3  # fewer could follow each other by chance


class _Date(NamedTuple):
    year: int | None
    month: int
    day: int


def is_date(text: str) -> bool:
    return any(_is_possible(_read_date(text, order)) for order in _ORDERS)


def month_named(text: str) -> int | None:
    """Return the number of the month whose name is in a text."""
    name = _MONTH_NAME.search(text)
    return name.lastindex if name else None


def midnights_of(years: Any, months: Any, days: Any) -> Any:
    """Return the seconds from the start of 1970 to each date, or NaN if there is no such date."""
    import pandas as pd

    parts = pd.DataFrame({"year": years, "month": months, "day": days}, dtype=float)
    is_possible = (
        parts.year.between(FIRST_YEAR, LAST_YEAR)
        & parts.month.between(1, _MONTHS)
        & parts.day.between(1, 31)
        & (parts % 1 == 0).all(axis=1)
    )
    codes, dates = pd.factorize((parts @ [10_000, 100, 1]).where(is_possible, 0).astype(int))
    parsed = pd.to_datetime(dates.astype(str), format="%Y%m%d", errors="coerce")
    return (parsed - pd.Timestamp(0)).total_seconds().to_numpy()[codes]


_ORDERS = "day first", "month first", "year first"


def _read_date(text: str, order: str) -> _Date | None:
    """Read a date in one of the `_ORDERS`. One that leaves no doubt is the same in all of them."""
    name = _MONTH_NAME.search(text)
    without_month = re.sub(r"(?i)\b" + name[0] + r"[a-zä]*", " ", text) if name else text
    rest = _OTHER_WORDS.sub(" ", without_month)
    if not re.fullmatch(r"[\d\s,./-]*", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", rest)):
        return None
    parts = re.findall(r"\d+", rest)
    if any(len(part) not in (1, 2, 4) for part in parts):
        return None
    year = None
    begins_with_year = bool(parts) and len(parts[0]) == 4
    if begins_with_year or (order == "year first" and len(parts) == 3 and "." not in text):
        year, begins_with_year = parts.pop(0), True
    elif len(parts) == (2 if name else 3) or (parts and len(parts[-1]) == 4):
        year = parts.pop()
    numbers = list(map(int, parts))
    if name:
        numbers.insert(0, name.lastindex or 0)
    if len(numbers) == 1 and year and len(year) == 4:  # a month, as in 2025-01 or Jan 2025
        numbers.append(1)
    elif not (name or begins_with_year) and (order != "month first" or "." in text):
        numbers.reverse()
    return _Date(_full_year(year), *numbers) if len(numbers) == 2 else None


def _full_year(typed: str | None) -> int | None:
    if typed is None:
        return None
    if len(typed) == 4:
        return int(typed)
    return int(typed) + (1900 if int(typed) >= _CENTURY_TURNS_AT else 2000)


def _is_possible(date: _Date | None) -> bool:
    return date is not None and 1 <= date.month <= _MONTHS and 1 <= date.day <= 31


def read_dates(
    dates: Sequence[str], date_of_row: Any, refusal: Callable[[Any], InputError], has_hours: bool
) -> tuple[Any, bool]:
    """Return the start of each of the dates, and whether they state years."""
    different, index = np.unique(dates, return_inverse=True)
    if not has_hours and (month_starts := _as_months(different.tolist())) is not None:
        return month_starts[index], True
    readings = []
    for order in _ORDERS:
        found = [_read_date(str(text), order) or _Date(0, 0, 0) for text in different]
        has_year = found[index[date_of_row[0]]].year is not None
        no_year = 0 if has_year else ANY_LEAP_YEAR  # among dates with years, that is impossible
        years, months, days = zip(*found, strict=True)
        years = tuple(no_year if year is None else year * has_year for year in years)
        readings.append((midnights_of(years, months, days), has_year))

    possible = [reading for reading in readings if not np.isnan(reading[0]).any()]
    if not possible:
        # The order that holds out longer is probably the one meant, so its fault is the one shown.
        faults = (np.isnan(midnights)[index][date_of_row] for midnights, _ in readings)
        raise refusal(max(faults, key=np.argmax))
    midnights, has_year = min(possible, key=lambda reading: np.ptp(reading[0]))
    day_first, month_first = (midnights for midnights, _ in readings[:2])
    if not np.isnan(day_first + month_first).any() and (day_first != month_first).any():
        # Twelve dates without hours could be the months of a year, or its first twelve days.
        could_be_months = len(different) == _MONTHS and not has_hours
        if could_be_months or np.ptp(day_first) == np.ptp(month_first):
            raise InputError(
                f"the date {quoted(different[(day_first != month_first).argmax()])} could have the "
                'day or the month first; write the dates like "2025-01-31"'
            )
    return midnights[index], has_year


def _as_months(dates: Sequence[str]) -> Any:
    """Return the starts of dates such as Jan-23 or 01/23, if they are months that follow on.

    Otherwise they are days without a year, and this returns `None`.
    """
    matches = [match for text in dates if (match := _MONTH_AND_SHORT_YEAR.fullmatch(text))]
    if len(matches) < max(len(dates), _FEWEST_MONTHS):
        return None
    months = [int(at[1]) if at[1].isdigit() else month_named(at[1]) for at in matches]
    midnights = midnights_of([_full_year(at[2]) for at in matches], months, 1)
    return midnights if (np.diff(np.sort(midnights)) <= 31 * DAY).all() else None
