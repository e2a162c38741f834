"""The times of a table's rows, as real instants.

A time is a *stamp* (see `stamps`), a date and a clock time in several columns, or a number. A
number counts from an *epoch*: from 1970 as in Unix, from 1900 as in spreadsheets, or from a date
that its unit states. A small number with a unit is the time since the start of a year.

The zone is that which a stamp states, or else the heading, as in `time [UTC]`, or else the user.
"""

import datetime
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from heatpump_component.core.errors import InputError, located
from heatpump_component.core.io import zones
from heatpump_component.core.io.cells import Cells
from heatpump_component.core.io.dates import ANY_LEAP_YEAR, midnights_of, month_named
from heatpump_component.core.io.stamps import (
    Stamps,
    is_compact,
    looks_like_date,
    read_stamps,
    stamps_of_times,
)
from heatpump_component.core.io.tables import Header
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.units import DAY, HOUR, MINUTE, YEAR, converts, typed_unit

MONTH_LENGTHS = 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31  # days

_WITH_CLOCK = "time", "clock", "hour"  # the columns whose headings may say more of the clock
_PLAIN = Quantity(unit="1", shown="1", about="A time, or a part of a date")
_NUMBER = re.compile(r"[-+]?[\d.,' ]*\d([eE][-+]?\d+)?")
_ZONE_IN_HEADING = re.compile(r"(?i)(utc|gmt)( ?[-+]\d\d?(:?\d\d)?)?")
_END_IN_HEADING = re.compile(r"(?i:(?<![a-z])(end|ende|ending|until|bis))(?![a-z])")
_SINCE = re.compile(r"(?P<unit>\w+) since (?P<epoch>.+)")  # as in NetCDF's CF conventions

# A number that gives one of these years counts from that epoch. No two of the ranges overlap.
_EPOCH_YEARS = 1980, 2060
_SERIAL_DAYS_BEFORE_1970 = 25569
_EPOCHS = (
    *((1000.0**-power, 0.0) for power in range(4)),  # Unix, in s, ms, us and ns
    (DAY, -_SERIAL_DAYS_BEFORE_1970 * DAY),  # spreadsheets, whose days are local
)
"""The unit of each epoch's numbers in seconds, and its start in seconds from that of 1970."""

_LATEST_START = 9 * YEAR  # of elapsed times; a later one is of an epoch that we do not know
_LONGEST_SPAN = 200 * YEAR


@dataclass(frozen=True, kw_only=True)
class Instants:
    """When the rows of a table are, in the order of the file."""

    seconds: Any
    """An array of seconds on the file's clock without summer time, since it showed the start of
    1970. Dates without a year are in `ANY_LEAP_YEAR`."""
    lines: Any
    utc_offset: float | None = None
    """How far that clock is ahead of UTC [s], if this is known."""
    has_year: bool = True
    is_elapsed: bool = False
    """Whether `seconds` count from the start of some year instead."""
    are_days: bool = False
    """Whether the rows have only dates."""
    marks_end: bool | None = None
    """Whether a row's time is the end of its step, if the file shows that."""
    summer_time: Any = None
    """An array of the seconds by which each stamp was ahead of `seconds`, if any was."""
    changing_zone: str = ""
    """The zone of the stamps in words, if they follow summer time."""


def instants_of(header: Header, cells: Cells) -> Instants | None:
    """Return the times of a table whose columns `time_columns` has found, or `None`."""
    if not header.places.keys() & {"time", "month", "day_of_year"}:
        return None
    instants = _instants(header, cells)
    places = (header.places[name] for name in _WITH_CLOCK if name in header.places)
    is_end = any(_END_IN_HEADING.search(header.sheet.typed_header[place]) for place in places)
    # A period that ends on a date includes that day, which its stamp of 00:00 would not.
    return replace(instants, marks_end=True) if is_end and not instants.are_days else instants


def _instants(header: Header, cells: Cells) -> Instants:
    zone = _stated_zone(header)
    if "time" not in header.places:
        return _in_zone(_from_parts(cells), zone, cells.lines)
    first = header.sheet.first_rows[0][1][header.places["time"]]
    unit = cells.units["time"]
    is_stamped = looks_like_date(first) and (not first.isdigit() or is_compact(cells.texts["time"]))
    if _NUMBER.fullmatch(first) and (not is_stamped or converts(unit, "s")):
        return _from_numbers(cells, "" if zones.find_zone(unit) else unit, zone)
    if "time" in cells.parsed and cells.parsed["time"].dtype.kind == "M":
        stamps = stamps_of_times(cells.parsed["time"])
    else:
        stamps = read_stamps(cells.texts["time"], cells.lines)
    if header.places.keys() & {"clock", "hour"}:
        if stamps.has_clock_time:
            raise InputError("has clock times in two columns; expected the dates without any")
        stamps = _with_clock_time(stamps, cells)
    return _in_zone(stamps, zone, cells.lines)


def _stated_zone(header: Header) -> datetime.tzinfo | None:
    """Return the zone of the heading, or else the user's."""
    for name in _WITH_CLOCK:
        if name in header.places:
            if zone := zones.find_zone(header.units[name]):
                return zone
            place = header.places[name]
            for heading in (header.sheet.header[place], header.sheet.typed_header[place]):
                if stated := _ZONE_IN_HEADING.search(heading):
                    return zones.find_zone(stated[0])
            if "/" in (unit := header.units[name]) and not re.search("(?i)mm|dd|yy", unit):
                with located(f"line {header.sheet.header_line}: the zone"):
                    zones.zone_named(unit)
    return header.file.options.zone


def _in_zone(stamps: Stamps, zone: datetime.tzinfo | None, lines: Any) -> Instants:
    """Take summer time out of the stamps. `zone` serves if they state none."""
    clock = stamps.clock
    instants = Instants(
        seconds=clock,
        lines=lines,
        has_year=stamps.has_year,
        are_days=not (stamps.has_clock_time or stamps.zones),
        marks_end=stamps.has_hour_24 or None,
    )
    if instants.are_days:  # they are the days of the site, whatever its zone
        return instants
    if not stamps.zones and (zone is None or zone.utcoffset(None) is not None):
        if stamps.has_year:
            zones.refuse_summer_time(clock, lines)
        return replace(instants, utc_offset=zones.standard_offset(zone) if zone else None)

    if len(stamps.zones) == 1 and (fixed := stamps.zones[0].utcoffset(None)) is not None:
        return replace(instants, utc_offset=fixed.total_seconds())
    offsets = np.empty(len(clock))
    for index, own_zone in enumerate(stamps.zones or [zone]):
        if not stamps.has_year and own_zone.utcoffset(None) is None:
            raise InputError(f"the dates have no year, which the summer time of {own_zone} needs")
        rows = stamps.zone_of_row == index if stamps.zones else slice(None)
        offsets[rows] = zones.offsets_in(own_zone, clock[rows], lines[rows])
    standard = float(offsets.min())
    summer_time = offsets - standard
    changing_zone = f"{zone}, with its summer time"
    if stamps.zones:
        changing_zone = "the zones that they state" if summer_time.any() else ""
    return replace(
        instants,
        seconds=clock - summer_time,
        utc_offset=standard,
        summer_time=summer_time,
        changing_zone=changing_zone,
    )


def stamps_of_dates(years: Any, months: Any, days: Any, lines: Any) -> Stamps:
    """Return the starts of dates that are given as arrays of numbers. `years` may be `None`."""
    midnights = midnights_of(ANY_LEAP_YEAR if years is None else years, months, days)
    if years is not None and np.isnan(midnights).any():
        # A typical year may name any year, even one that lacks its 29th of February.
        return stamps_of_dates(None, months, days, lines)
    if np.isnan(midnights).any():
        row = np.isnan(midnights).argmax()
        raise InputError(
            f"line {lines[row]}: there is no day {days[row]:g} of month {months[row]:g}"
        )
    return Stamps(clock=midnights, has_year=years is not None, has_clock_time=False)


def _from_parts(cells: Cells) -> Stamps:
    years = _part(cells, "year", 0, 9999) if "year" in cells.texts else None
    ones = np.ones(len(cells.lines))
    if {"month", "day"} <= cells.texts.keys() or "day_of_year" not in cells.texts:
        days = _part(cells, "day", 1, 366) if "day" in cells.texts else ones
        if days.max() < 365:  # otherwise they count through the year
            dates = stamps_of_dates(years, _months(cells), days, cells.lines)
            return _with_clock_time(dates, cells)
    else:
        days = _part(cells, "day_of_year", 1, 366)
    new_years = stamps_of_dates(years, ones, ones, cells.lines)
    if not new_years.has_year and days.max() < 366:
        days = days + (days > sum(MONTH_LENGTHS[:2]))  # past the leap day of ANY_LEAP_YEAR
    return _with_clock_time(replace(new_years, clock=new_years.clock + (days - 1) * DAY), cells)


def _months(cells: Cells) -> Any:
    """Return the column of months, which may hold their names."""
    if "month" not in cells.parsed:
        column = cells.column("month")
        numbers = {text: str(month_named(text) or text) for text in set(column)}
        cells = replace(
            cells, texts={"month": "\n".join(map(numbers.__getitem__, column))}, numeric=()
        )
    return _part(cells, "month", 1, 12)


def _part(cells: Cells, name: str, low: float, high: float) -> Any:
    values = cells.numbers(name, replace(_PLAIN, low=low, high=high), unit="")
    if np.isnan(values).any():
        raise InputError(f"line {cells.lines[np.isnan(values).argmax()]}: the {name} is empty")
    return values


def _with_clock_time(dates: Stamps, cells: Cells) -> Stamps:
    """Add the time of day from a column such as 13:00, or from columns of hours and minutes."""
    has_text_of_hour = "hour" in cells.texts and "hour" not in cells.parsed
    clock = "hour" if has_text_of_hour and ":" in cells.texts["hour"][:3] else "clock"
    if clock in cells.texts:
        try:
            times = read_stamps(re.sub("(?m)^", "1970-01-01 ", cells.texts[clock]), cells.lines)
        except InputError as error:
            raise InputError(str(error).replace("1970-01-01 ", "", 1)) from None
        return replace(times, clock=dates.clock + times.clock, has_year=dates.has_year)
    if "hour" not in cells.texts:
        return dates
    time_of_day = _hours(cells) * HOUR
    has_hour_24 = bool((time_of_day == DAY).any())
    if "minute" in cells.texts:
        minutes = _part(cells, "minute", 0, 60)
        # If there is a minute 60, then the hour 1 is the first of the day, as in EnergyPlus.
        time_of_day += minutes * MINUTE - HOUR * (has_hour_24 and (minutes == 60).any())
    if "second" in cells.texts:
        time_of_day += _part(cells, "second", 0, 60)
    clock_times = dates.clock + time_of_day
    return replace(dates, clock=clock_times, has_clock_time=True, has_hour_24=has_hour_24)


def _hours(cells: Cells) -> Any:
    """Return the hours of the day, from a column that may instead count those of a whole year."""
    hours = _part(cells, "hour", 0, 366 * 24)
    first = hours[0]
    if first in (0, 1) and (np.diff(hours) == 1).all():
        return (hours - first) % 24 + first
    return _part(cells, "hour", 0, 24)


def epoch_of(numbers: Any, unit: float | None = None) -> tuple[float, float] | None:
    """Return the one of `_EPOCHS` from which all numbers count. Their `unit` may be known."""
    earliest, latest = ((year - 1970) * YEAR for year in _EPOCH_YEARS)
    for own_unit, start in _EPOCHS:
        first, last = (start + own_unit * float(end) for end in (numbers.min(), numbers.max()))
        if earliest <= first and last <= latest and np.isclose((unit or own_unit) / own_unit, 1):
            return own_unit, start
    return None


def _from_numbers(cells: Cells, unit: str, zone: datetime.tzinfo | None) -> Instants:
    lines = cells.lines
    numbers = _part(cells, "time", -1e19, 1e19)
    since = _SINCE.fullmatch(unit)
    try:
        factor = typed_unit(since["unit"] if since else unit, "s").factor if unit else None
    except InputError as error:
        raise InputError(f"the time {error}") from None
    if factor and np.ptp(numbers) * factor > _LONGEST_SPAN:
        raise InputError(f"the times span more than {_LONGEST_SPAN / YEAR:g} years")

    if since and factor and np.abs(numbers).max() * factor < _LONGEST_SPAN:
        start = read_stamps(since["epoch"], lines - 1)
        clock = start.clock + np.round(numbers * factor)
        return _in_zone(Stamps(clock=clock), start.zones[0] if start.zones else zone, lines)
    if not since and (epoch := epoch_of(numbers, factor)):
        factor, epoch_start = epoch
        clock = epoch_start + np.round(numbers * factor)
        if epoch_start == 0:
            return Instants(seconds=clock, lines=lines, utc_offset=0.0)
        return _in_zone(Stamps(clock=clock, has_clock_time=(clock % DAY).any()), zone, lines)
    if not factor:
        raise InputError('the time is a number without a unit; head it "time [h]" or "time [s]"')
    if since or not -YEAR <= numbers.min() * factor <= _LATEST_START:
        raise InputError(
            f"line {lines[0]}: the time is {numbers[0]:.12g} {unit}, which counts from no epoch "
            'that we know; state it, as in "time [hours since 1900-01-01]"'
        )
    return Instants(
        seconds=np.round(numbers * factor), lines=lines, has_year=False, is_elapsed=True
    )
