"""Time stamps such as "2025-01-31T13:00Z", "31.1. 1:00 PM" or "31 Jan", read into their parts.

A long log has millions of stamps, but few different dates and clock times. So each stamp is cut at
its first colon, and every different half is read once. `dates` reads the dates.

>>> import numpy as np
>>> stamps = read_stamps("01/02/1970\\n02/02/1970\\n03/02/1970 6:00 PM", np.arange(3))
>>> (stamps.clock / DAY).tolist()
[31.0, 32.0, 33.75]
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from heatpump_component.core.errors import InputError, located, quoted
from heatpump_component.core.io.dates import is_date, read_dates
from heatpump_component.core.io.zones import find_zone
from heatpump_component.core.schema.numbers import refuse_formula
from heatpump_component.core.schema.units import DAY, HOUR, MINUTE

_LONGEST_HALF = 60  # characters
_CHUNK = 2_000_000  # characters of stamps that are cut at a time
_COMPACT = re.compile(
    r"^((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)"
    r"(?:[T :_-]?([0-2]\d):?([0-5]\d)?:?([0-5]\d)?)?(?![\d.])",
    re.MULTILINE,
)
"""A stamp without separators, as in 20250131, 2025013113 or 20250131T130000."""

_DATE = r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}"
_CLOCK_FIRST = re.compile(rf"^(\d\d?:[\d:]+(?: ?[AP]M)?)[ ,]+({_DATE})", re.MULTILINE)
_WITHOUT_COLON = re.compile(rf"^({_DATE})[ T]+(\d\d?)(?:[.h](\d\d)(?:\.(\d\d))?)?$", re.MULTILINE)
"""A stamp with a clock time such as 13, 13.00 or 13h00."""

_END_OF_PERIOD = re.compile(rf" [-\u2013] {_DATE}[ T]\d\d?:[\d:]+$", re.MULTILINE)
"""The second half of "31.01.2025 13:00 - 31.01.2025 14:00", as the electricity markets write."""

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


def looks_like_date(text: str) -> bool:
    """Tell whether a cell is a date or a whole stamp."""
    if not (_LOOKS_LIKE_STAMP.search(text[:_LONGEST_HALF]) or _COMPACT.match(text)):
        return False
    head = _respelled(text).partition(":")
    return is_date(_date_and_hour(head[0] + head[1])[0])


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
    midnights, has_year = read_dates(dates, head_of_row, refusal, has_hours=any(hours))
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
    local = times if zone is None else times.dt.tz_localize(None)
    clock = local.to_numpy().astype("datetime64[s]").view(np.int64)
    return Stamps(
        clock=clock.astype(float),
        has_clock_time=any(time % DAY for time in clock),
        zones=() if zone is None else [zone],
    )


def _respelled(column: str) -> str:
    """Put the date first and colons in the clock time. Drop fractions, and a period's end."""
    if _END_OF_PERIOD.search(column.partition("\n")[0]):
        column = _END_OF_PERIOD.sub("", column)
    if _CLOCK_FIRST.match(column):
        column = _CLOCK_FIRST.sub(r"\2 \1", column)
    if _WITHOUT_COLON.match(column):
        column = _WITHOUT_COLON.sub(lambda at: "{} {}:{}:{}".format(*at.groups("00")), column)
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
