"""Which columns of a table hold its times: by their headings, or else by their first cells."""

import re
from dataclasses import replace

import numpy as np

from heatpump_component.core.errors import InputError, quoted
from heatpump_component.core.io.clock import epoch_of
from heatpump_component.core.io.dates import month_named
from heatpump_component.core.io.headings import name_and_unit, recogniser
from heatpump_component.core.io.stamps import looks_like_date
from heatpump_component.core.io.tables import Header
from heatpump_component.core.schema.units import DAY, HOUR, converts

_IN_UTC = "time_utc", "timestamp_utc", "datetime_utc", "utc"
_STAMPS = "time", "timestamp", "datetime", "date", *_IN_UTC
_PARTS = {
    "year": ("year", "yr", "jahr"),
    "month": ("month", "mo", "monat"),
    "day": ("day", "dy", "tag"),
    "day_of_year": ("day_of_year", "doy"),
    "hour": ("hour", "hr", "stunde", "hour_ending", "hour_beginning"),
    "minute": ("minute",),
    "second": ("second",),
}
"""The parts of a date, each with the headings that it may have."""

TIME_COLUMNS = dict.fromkeys([*_STAMPS, *(name for names in _PARTS.values() for name in names)])
"""The columns that may hold times, to be added to the known columns of a table. They are texts."""

_CLOCK_TIME = re.compile(r"\d\d?:\d\d")
_RESEMBLES_DATE = re.compile(r"\d[-/.]\d\d?[-/.]\d|\d\W?[^\W\d]{3,}\W*\d\d")
"""Three numbers, or a word between two: 1.10.22 or 1 ottobre 22."""
_ROUNDING = 10  # s by which the steps of a spreadsheet's days may differ


def with_times_found(header: Header) -> Header:
    """Return the header with just the columns of times that will be read, under one name each.

    If no heading says where the times are, a column whose first cells are times is taken.
    """
    found = {name: place for name, place in header.places.items() if name in TIME_COLUMNS}
    others = {name: place for name, place in header.places.items() if name not in TIME_COLUMNS}
    parts = {part: found[name] for part, names in _PARTS.items() for name in names if name in found}
    width = len(header.sheet.header)
    rows = [cells + [""] * width for _, cells in header.sheet.first_rows] or [[""] * width]
    first = rows[0]
    named = [found[name] for name in _STAMPS if name in found]
    unnamed = [place for place in range(width) if place not in header.places.values()]

    def first_of(places: list[int], name: str) -> dict[str, int]:
        return {name: places[0]} if places else {}

    def clock_beside(date_places: list[int]) -> dict[str, int]:
        # Where each row has a date of its own, a column such as 3:30 may well be a duration.
        has_hours = len({tuple(row[at] for at in date_places) for row in rows}) < len(rows)
        places = named + unnamed * has_hours
        return first_of([place for place in places if _CLOCK_TIME.match(first[place])], "clock")

    dates = [place for place in named if looks_like_date(first[place])]
    is_monthly = "month" in parts and len({row[parts["month"]] for row in rows}) == len(rows)
    if not dates and ({"month", "day"} <= parts.keys() or "day_of_year" in parts or is_monthly):
        return replace(header, places=others | parts | clock_beside([*parts.values()]))
    dates = dates or [place for place in named if not _CLOCK_TIME.match(first[place])]
    dates = dates or [
        place
        for place in unnamed
        if _holds_times(header.sheet.header[place], [row[place] for row in rows])
    ]
    times = first_of(dates or named, "time")
    if dates and all(_is_midnight(row[dates[0]]) for row in rows):
        times |= clock_beside(dates[:1]) or {
            part: parts[part] for part in ("hour", "minute", "second") if part in parts
        }
    starts = [times[name] for name in ("time", "clock") if name in times]
    ends = [place for place in unnamed if any(_ends_periods(rows, at, place) for at in starts)]
    return replace(header, places=others | times, period_ends=tuple(ends))


def _ends_periods(rows: list[list[str]], start: int, end: int) -> bool:
    """Tell whether the column `end` holds the time of the next row, as in a market's export."""
    starts, ends = ([row[place] for row in rows] for place in (start, end))
    is_time = looks_like_date(ends[0]) or _CLOCK_TIME.match(ends[0])
    return bool(is_time) and ends != starts and len(rows) > 1 and ends[:-1] == starts[1:]


def _is_midnight(date: str) -> bool:
    return looks_like_date(date) and ":" not in date.removesuffix("00:00:00").removesuffix("00:00")


def _holds_times(heading: str, texts: list[str]) -> bool:
    """Tell whether the first cells of a column are stamps, or count steadily from an epoch."""
    if looks_like_date(texts[0]):
        return True
    try:
        numbers = np.array([text.replace(",", ".") for text in texts], dtype=float)
    except ValueError:
        return False
    epoch = epoch_of(numbers) if np.isfinite(numbers).all() else None
    is_meter = any(converts(name_and_unit(heading)[1], unit) for unit in ("J", "m3"))
    if epoch is None or len(numbers) < 2 or is_meter:
        return False
    steps = np.diff(numbers) * epoch[0] * np.sign(numbers[-1] - numbers[0])
    if epoch[0] == DAY:  # a meter's readings may be of the same size, but are not so regular
        usual = np.median(steps)
        is_regular = np.mean(np.abs(steps - usual) <= _ROUNDING) > 0.5
        if not (is_regular and (usual <= HOUR + _ROUNDING or usual == DAY)):
            return False
    return bool(steps.min() > 0 and steps.max() <= DAY)


def refuse_unread_times(header: Header) -> None:
    """Refuse a table without times if a column suggests that it does not begin at New Year."""
    is_month, is_day = recogniser(_PARTS["month"]), recogniser(_PARTS["day"])
    line, first_row = header.sheet.first_rows[0]
    for heading, cell in zip(header.sheet.typed_header, first_row, strict=False):
        number = int(cell) if re.fullmatch("[0-9]{1,3}", cell) else month_named(cell) or 1
        is_later = number > 1 and (is_month(heading) or is_day(heading))
        if is_later or _RESEMBLES_DATE.search(cell[:100]):
            raise InputError(
                f"line {line}: {quoted(cell)} seems to be a date or a part of one, but the times "
                'cannot be read; expected stamps like "2025-01-31 13:00", or the columns month, '
                "day and hour"
            )
