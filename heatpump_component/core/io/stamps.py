"""Time stamps such as "2025-01-31T13:00Z", "31.1. 1:00 PM" or "31 Jan", read into their parts.

A long log has millions of stamps, but few different dates and clock times. So each stamp is cut at
its first colon, and every different half is read once.

A date such as 01/02 may have the day or the month first, and no single row can tell which. So the
column is read in both ways, and the reading is taken whose dates lie closer together:

>>> import numpy as np
>>> stamps = read_stamps("01/02/1970\\n02/02/1970\\n03/02/1970 6:00 PM", np.arange(3))
>>> (stamps.clock / DAY).tolist()
[31.0, 32.0, 33.75]
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from heatpump_component.core.errors import InputError, located, quoted
from heatpump_component.core.io.zones import find_zone
from heatpump_component.core.schema.numbers import refuse_formula
from heatpump_component.core.schema.units import DAY, HOUR, MINUTE

FIRST_YEAR, LAST_YEAR = 1800, 2200
ANY_LEAP_YEAR = 2000
"""The year of dates that state none, so that the 29th of February exists."""

_LONGEST_HALF = 60  # characters
_CHUNK = 2_000_000  # characters of stamps that are cut at a time
_MONTHS = 12
_CENTURY_TURNS_AT = 69  # a year of two digits from this on is of the 1900s, as in POSIX

# In English and German.
_MONTH_NAMES = "jan feb m[aä]r|mrz apr ma[yi] jun jul aug sep o[ck]t nov de[cz]"
_MONTH_NAME = re.compile("|".join(rf"\b({name})" for name in _MONTH_NAMES.split()), re.IGNORECASE)
_OTHER_WORDS = re.compile(r"(?i)\b(mon|tue|wed|thu|fri|sat|sun|mo|di|mi|do|fr|sa|so)[a-z]*|\bat\b")

_COMPACT = re.compile(
    r"^((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)"
    r"(?:[T :_-]?([0-2]\d):?([0-5]\d)?:?([0-5]\d)?)?(?![\d.])",
    re.MULTILINE,
)
"""A stamp without separators, as in 20250131, 2025013113 or 20250131T130000."""

_FRACTION = re.compile(r"(?<=:\d\d:\d\d)[.,]\d+")
_DATE_AND_HOUR = re.compile(r"(?P<date>.*?)[T\s,_]*(?<!\d)(?P<hour>\d\d?)")
_AFTER_HOUR = re.compile(
    r"(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d))?\s*(?:(?P<half_day>[AP])\.?M\.?|Uhr)?"
    r"\s*(?P<zone>[-+]\d\d:?\d\d(?=\W)|.*)(?:\s*[\[(]?[A-Za-z][\w/ +-]*[\])]?)?",
    re.IGNORECASE,
)
_LOOKS_LIKE_STAMP = re.compile(r"\d[-/:]\d|\d\.\d\d?\.|\d.*[A-Za-z]{3}|[A-Za-z]{3}.*\d")


@dataclass(frozen=True, kw_only=True)
class Stamps:
    """What a column of stamps says."""

    clock: Any
    """An array of what the clock showed, in seconds since it showed the start of 1970."""
    has_year: bool = True
    has_clock_time: bool = True
    """Whether the stamps state more than a date."""
    has_hour_24: bool = False
    zones: Sequence[Any] = ()
    """The zones that the stamps state, if they do."""
    zone_of_row: Any = None
    """An array of each row's index among `zones`."""


class _Date(NamedTuple):
    year: int | None
    month: int
    day: int


def looks_like_date(text: str) -> bool:
    """Tell whether a cell is a date or a whole stamp."""
    if not (_LOOKS_LIKE_STAMP.search(text[:_LONGEST_HALF]) or _COMPACT.match(text)):
        return False
    head = _respelled(text).partition(":")
    date = _date_and_hour(head[0] + head[1])[0]
    return any(_is_possible(_read_date(date, order)) for order in _ORDERS)


def is_compact(column: str) -> bool:
    """Tell whether every cell of a column of digits is a date, and so no count of seconds."""
    return bool(_COMPACT.match(column)) and _COMPACT.sub("", column).strip("\nZ") == ""


def read_stamps(column: str, lines: Any) -> Stamps:
    """Read a column with a stamp on each line."""
    heads, head_of_row, tails, tail_of_row = _halves(_respelled(column))

    def refusal(is_bad: Any) -> InputError:
        row = int(is_bad.argmax())
        text = column.split("\n", row + 1)[row]
        with located(f"line {lines[row]}"):
            refuse_formula(text)
        return InputError(
            f"line {lines[row]}: the time is {quoted(text)}; expected one like "
            '"2025-01-31 13:00", with day and month in the same order on every line, and with a '
            "known zone on every line or on none"
        )

    dates, hours = zip(*map(_date_and_hour, heads), strict=True)
    midnights, has_year = _midnights(dates, head_of_row, refusal, has_hours=any(hours))
    past_hour, half_day, zone_names = map(np.array, zip(*map(_after_hour, tails), strict=True))
    hour = np.array(hours, dtype=float)[head_of_row]
    if half_day.any():
        on_dial = np.where(hour <= 12, hour % 12 + 12 * (half_day[tail_of_row] == "P"), np.nan)
        hour = np.where(half_day[tail_of_row] == "", hour, on_dial)
    time_of_day = hour * HOUR + past_hour[tail_of_row]

    names, zone_of_tail = np.unique(zone_names, return_inverse=True)
    zones = [find_zone(str(name)) for name in names]
    zone_of_row = zone_of_tail[tail_of_row]
    is_bad = ~(time_of_day <= DAY)
    if any(names):
        is_bad |= np.array([zone is None for zone in zones])[zone_of_row]
    if is_bad.any():
        raise refusal(is_bad)
    return Stamps(
        clock=midnights[head_of_row] + time_of_day,
        has_year=has_year,
        has_clock_time=bool(time_of_day.any()),
        has_hour_24=bool((time_of_day == DAY).any()),
        zones=zones if any(names) else (),
        zone_of_row=zone_of_row,
    )


def stamps_of_times(times: Any) -> Stamps:
    """Return the stamps of a column of pandas, which has one fixed zone or none."""
    zone = times.dt.tz
    clock = times.dt.tz_localize(None).to_numpy().astype("datetime64[s]").view(np.int64)
    return Stamps(clock=clock.astype(float), zones=() if zone is None else [zone])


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


def _respelled(column: str) -> str:
    """Give compact stamps their separators, and drop fractions of a second."""
    if _COMPACT.match(column):
        column = _COMPACT.sub(lambda at: "{}-{}-{} {}:{}:{}".format(*at.groups("00")), column)
    return _FRACTION.sub("", column) if "." in column or "," in column else column


def _halves(column: str) -> tuple[list[str], Any, list[str], Any]:
    """Cut each stamp behind its first colon, into a head and a tail.

    Return the different heads and each row's index among them, and then the same for the tails.
    """
    import pandas as pd

    known: tuple[dict[str, int], dict[str, int]] = {}, {}
    indices: tuple[list[Any], list[Any]] = [], []
    start = 0
    while start <= len(column):
        end = column.find("\n", start + _CHUNK)
        end = len(column) if end < 0 else end
        stamps = column[start:end].split("\n")
        cuts = [stamp.find(":") + 1 or len(stamp) for stamp in stamps]
        heads = [stamp[:cut] for stamp, cut in zip(stamps, cuts, strict=True)]
        tails = [stamp[cut:] for stamp, cut in zip(stamps, cuts, strict=True)]
        for halves, index_of, found in zip((heads, tails), known, indices, strict=True):
            codes, different = pd.factorize(np.array(halves, dtype=object))
            numbers = [index_of.setdefault(half, len(index_of)) for half in different]
            found.append(np.array(numbers, dtype=np.int32)[codes])
        start = end + 1
    return list(known[0]), np.concatenate(indices[0]), list(known[1]), np.concatenate(indices[1])


def _date_and_hour(head: str) -> tuple[str, int]:
    """Split the first half of a stamp. What cannot be read gives an empty date."""
    if len(head) > _LONGEST_HALF:
        return "", 0
    if not head.endswith(":"):
        return head, 0
    match = _DATE_AND_HOUR.fullmatch(head[:-1])
    return (match["date"], int(match["hour"])) if match else ("", 0)


def _after_hour(tail: str) -> tuple[float, str, str]:
    """Return the seconds past the hour, "A" or "P" for half of the day, and the zone's name."""
    match = _AFTER_HOUR.fullmatch(tail or "00") if len(tail) <= _LONGEST_HALF else None
    if match is None:
        return np.nan, "", ""
    seconds = int(match["minute"]) * MINUTE + int(match["second"] or 0)
    return seconds, (match["half_day"] or "").upper(), match["zone"]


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


def _midnights(
    dates: Sequence[str], date_of_row: Any, refusal: Callable[[Any], InputError], has_hours: bool
) -> tuple[Any, bool]:
    """Return the start of each of the dates, and whether they state years."""
    different, index = np.unique(dates, return_inverse=True)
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
