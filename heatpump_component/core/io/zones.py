"""Time zones, by offset, abbreviation or place, and clocks that change to summer time.

An offset or an abbreviation such as CET is a fixed distance from UTC. Only a place, such as
Europe/Berlin, has summer time, or a pair such as CET/CEST.
"""

import datetime
import functools
import re
import zoneinfo
from typing import Any

import numpy as np

from heatpump_component.core.errors import InputError, quoted, suggestion
from heatpump_component.core.schema.units import DAY, HOUR

_ABBREVIATIONS = {
    -10: "HST",
    -9: "AKST",
    -8: "PST AKDT",
    -7: "MST PDT",
    -6: "CST MDT",
    -5: "EST CDT",
    -4: "EDT",
    0: "Z UTC GMT WET",
    1: "CET MEZ BST WEST",
    2: "CEST MESZ EET",
    3: "EEST MSK",
    8: "AWST",
    9: "JST KST",
    10: "AEST",
    11: "AEDT",
    12: "NZST",
    13: "NZDT",
}
"""By hours ahead of UTC. CST is that of North America, and BST that of Britain."""

_HOURS_AHEAD = {name: hours for hours, names in _ABBREVIATIONS.items() for name in names.split()}
_PAIRS = {
    "CET/CEST": "EUROPE/BRUSSELS",
    "MEZ/MESZ": "EUROPE/BERLIN",
    "EET/EEST": "EUROPE/ATHENS",
    "WET/WEST": "EUROPE/LISBON",
}
"""As the electricity markets head their times, each with a place that keeps that clock."""

_OFFSET = re.compile(r"(?:UTC|GMT)? ?([-+\u2212])(\d\d?)(?::?([0-5]\d))?")
_LARGEST_OFFSET = 14  # h

# Europe, the Americas and Australia change their clocks early on a Sunday in these months.
_MONTHS_OF_CHANGE = 3, 4, 9, 10, 11
_LATEST_HOUR_OF_CHANGE = 4
_SUNDAY = 6

_RECENT_YEAR = 2025  # whose rules give the standard time of a place


def find_zone(text: str) -> datetime.tzinfo | None:
    """Return the zone that a text names, or `None`.

    >>> [str(find_zone(text)) for text in ("+0530", "cest", "europe/berlin", "kW")]
    ['UTC+05:30', 'UTC+02:00', 'Europe/Berlin', 'None']
    """
    name = text.strip(" []()").upper()
    if name in _HOURS_AHEAD:
        return datetime.timezone(datetime.timedelta(hours=_HOURS_AHEAD[name]))
    if (offset := _OFFSET.fullmatch(name)) and int(offset[2]) <= _LARGEST_OFFSET:
        ahead = datetime.timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return datetime.timezone(ahead if offset[1] == "+" else -ahead)
    place = _places().get(_PAIRS.get(name, name)) if "/" in name else None
    return zoneinfo.ZoneInfo(place) if place else None


def zone_named(text: str) -> datetime.tzinfo:
    """Return the zone that a text names, or refuse the text."""
    if zone := find_zone(text):
        return zone
    raise InputError(
        f'is {quoted(text)}; expected a time zone such as "Europe/Berlin", "UTC" or "UTC+1".'
        + suggestion(text, sorted(_places().values()))
    )


@functools.cache
def _places() -> dict[str, str]:
    return {name.upper(): name for name in zoneinfo.available_timezones()}


def standard_offset(zone: datetime.tzinfo) -> float:
    """Return how many seconds a zone is ahead of UTC in winter, in either hemisphere."""
    offsets = (zone.utcoffset(datetime.datetime(_RECENT_YEAR, month, 15)) for month in (1, 7))
    return min((offset or datetime.timedelta()).total_seconds() for offset in offsets)


def offsets_in(zone: datetime.tzinfo, clock: Any, lines: Any) -> Any:
    """Return how far each reading of a zone's clock is ahead of UTC. All are in seconds.

    When summer time ends, the clock shows one hour twice. The order of the rows tells which is
    which.
    """
    import pandas as pd

    if (fixed := zone.utcoffset(None)) is not None:
        return np.full(len(clock), fixed.total_seconds())
    readings = pd.to_datetime(clock.astype(np.int64), unit="s")

    def offsets(is_summer: bool) -> Any:
        choices = np.full(len(clock), is_summer)
        in_utc = readings.tz_localize(zone, ambiguous=choices, nonexistent="NaT").tz_convert(None)
        return (readings - in_utc).total_seconds().to_numpy()

    one, other = offsets(is_summer=True), offsets(is_summer=False)
    if (is_skipped := np.isnan(one)).any():
        row = is_skipped.argmax()
        raise InputError(
            f"line {lines[row]}: the clocks of {zone} skip {readings[row]:%Y-%m-%d %H:%M}; if "
            "this one stays on standard time, give its offset, as in --time-zone UTC+1. A zone "
            'for one file alone is given as in --column "time [Europe/Berlin]=HEADING"'
        )
    earlier, later = np.maximum(one, other), np.minimum(one, other)
    twice = np.flatnonzero(earlier != later)[:: 1 if clock[0] <= clock[-1] else -1]
    for night in np.split(twice, np.flatnonzero(np.abs(np.diff(clock[twice])) > DAY) + 1):
        steps = np.diff(clock[night], prepend=-np.inf)
        # A log steps back once. A file that was sorted by its clock has each time twice in a row.
        second_pass = night[(np.cumsum(steps < 0) > 0) | (steps == 0)]
        earlier[second_pass] = later[second_pass]
    return earlier


def refuse_summer_time(clock: Any, lines: Any) -> None:
    """Refuse readings of a supposedly fixed clock that repeat an hour when summer time ends."""
    order = slice(None, None, 1 if clock[0] <= clock[-1] else -1)
    clock, lines = clock[order], lines[order]
    steps = np.diff(clock)
    if (steps < -HOUR).any() or not (steps > 0).any():  # the rows are in no order
        return
    backwards = np.flatnonzero(steps <= 0) + 1
    if len(backwards) and is_night_of_change(clock[backwards]).all():
        raise InputError(
            f"line {lines[backwards[0]]}: the clock repeats an hour, as when summer time ends; "
            "give its zone, as in --time-zone Europe/Berlin"
        )


def is_night_of_change(clock: Any) -> Any:
    """Tell for each reading whether clocks somewhere could have been changed at that time."""
    import pandas as pd

    times = pd.to_datetime(clock, unit="s")
    is_sunday_night = (times.day_of_week == _SUNDAY) & (times.hour < _LATEST_HOUR_OF_CHANGE)
    return is_sunday_night & times.month.isin(_MONTHS_OF_CHANGE)
