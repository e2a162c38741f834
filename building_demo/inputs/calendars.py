"""A table's instants in order, on the calendar of a simulation, whose years all have 365 days.

A leap day shrinks to nothing on that calendar, so its rows last no time and drop out. A *typical
year* takes each month from another year; its rows are laid in one year, in the order of the file.
"""

import datetime
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from heatpump_component import InputError
from heatpump_component.core.io.clock import Instants
from heatpump_component.core.io.dates import ANY_LEAP_YEAR, FIRST_YEAR, LAST_YEAR, midnights_of
from heatpump_component.core.schema.units import DAY, HOUR, MINUTE, YEAR

ANY_COMMON_YEAR = 2001  # it begins on a Monday, as a run does whose files state no year
_LEAP_DAY = (31 + 28) * DAY  # when it begins, from New Year
_SAMPLED_STEPS = 100_000  # of a long log, from which the usual one is found
_ROUNDING = 2.0  # s by which a time may miss the midnight that is meant


@dataclass(frozen=True, kw_only=True, eq=False)
class Calendar:
    """The rows of a table, sorted by time."""

    rows: Any
    """An index that puts a column of the file in this order."""
    lines: Any
    times: Any
    """In seconds from the New Year before the first, on the file's clock without summer time."""
    clock: Any
    """The same times as `Instants.seconds` has them, and so with leap days and the real years."""
    marks_end: bool
    """Whether a row's time is the end of its step, and not the start."""
    first_year: int | None
    """The year in which `times` begin, or `None` if the rows are of no single year."""
    utc_offset: float | None
    changing_zone: str
    """As `Instants` has it."""
    are_days: bool
    """Whether the rows have only dates, and so stand for whole days or months."""

    def date(self, time: float) -> str:
        """Return one of the calendar's days in words."""
        years, rest = divmod(time, YEAR)
        day = datetime.date(ANY_COMMON_YEAR, 1, 1) + datetime.timedelta(seconds=rest)
        year = "" if self.first_year is None else f" {self.first_year + int(years)}"
        return f"{day.day} {day.ctime()[4:7]}{year}"  # `ctime` is English in every locale


def calendar_of(instants: Instants, stamps: str | None = None) -> Calendar:
    """Sort a table's rows. `stamps` is "start" or "end", if the user or the format says which."""
    clock, marks_end = instants.seconds, instants.marks_end
    if len(clock) < 2:
        raise InputError("has fewer than two rows; expected a series")
    if instants.are_days and pd.to_datetime(clock, unit="s").is_month_end.all():
        clock, marks_end = clock + DAY, True  # each month is named by its last day

    first_year = None
    if instants.is_elapsed:
        times = _elapsed_without_leap_day(clock)
        rows = _sorted_rows(clock)
    else:
        first_year, times = _without_leap_days(clock)
        in_one_year = _as_typical_year(times) if instants.has_year else _in_file_order(times)
        if in_one_year is not None:
            first_year, times = None, in_one_year
        rows = _sorted_rows(clock if in_one_year is None else times)

    times = times[rows]
    if stamps:
        marks_end = stamps == "end"
    elif marks_end is None:
        shown = times if instants.summer_time is None else times + instants.summer_time[rows]
        marks_end = not instants.are_days and _are_ends(shown)
    return Calendar(
        rows=rows,
        lines=instants.lines[rows],
        times=times,
        clock=clock[rows],
        marks_end=marks_end,
        first_year=first_year,
        utc_offset=instants.utc_offset,
        changing_zone=instants.changing_zone,
        are_days=instants.are_days,
    )


def even_year(lines: Any) -> Instants:
    """Spread rows that state no times evenly over one year, which may be a leap year."""
    for year in (YEAR, YEAR + DAY):
        rows_a_day, rows_left_over = divmod(len(lines), round(year / DAY))
        if rows_left_over == 0 and DAY % rows_a_day == 0:
            seconds = np.arange(len(lines)) * (DAY / rows_a_day)
            return Instants(seconds=seconds, lines=lines, has_year=False, is_elapsed=True)
    raise InputError(
        f"has {len(lines)} rows and no column time; expected times, or a whole year such as 8760 "
        "rows"
    )


def usual_step(times: Any) -> float:
    """Return the median of the steps between sorted times, in whole seconds."""
    stride = len(times) // _SAMPLED_STEPS | 1  # odd, in case long and short steps alternate
    steps = times[1::stride] - times[:-1:stride]
    steps = steps if steps.any() else np.diff(times)
    if not steps.any():
        raise InputError("has the same time in every row; expected a series")
    return float(np.round(np.median(steps[steps > 0])))


def in_words(seconds: float) -> str:
    """Return a duration in the unit that suits it.

    >>> [in_words(seconds) for seconds in (10, 900, 5400, 86400 * 3)]
    ['10 s', '15 min', '1.5 h', '3 d']
    """
    for unit, length in (("d", DAY), ("h", HOUR), ("min", MINUTE)):
        if seconds >= length:
            return f"{seconds / length:.3g} {unit}"
    return f"{seconds:.3g} s"


def _sorted_rows(times: Any) -> Any:
    """Return the index that sorts times. For sorted ones it is a slice, which copies nothing."""
    return slice(None) if (times[1:] >= times[:-1]).all() else np.argsort(times, kind="stable")


def _without_leap_days(clock: Any) -> tuple[int, Any]:
    """Return the first year, and the seconds since its start without those of any leap day."""
    first, last = (pd.Timestamp(end, unit="s").year for end in (clock.min(), clock.max()))
    years = np.arange(first, last + 1)
    new_years = midnights_of(years, 1, 1)
    march = midnights_of(years, 3, 1)
    # In a common year these two points are one, and in a leap year they enclose the leap day.
    end_of_february_28 = new_years + _LEAP_DAY
    real = np.column_stack([new_years, end_of_february_28, march]).ravel()
    ours = ((years - first)[:, None] * YEAR + np.array([0, _LEAP_DAY, _LEAP_DAY])).ravel()
    if np.isnan(real).any():
        raise InputError(
            f"has dates from {first} to {last}; expected the years {FIRST_YEAR} to {LAST_YEAR}"
        )
    return first, np.interp(clock, [*real, real[-1] + YEAR], [*ours, ours[-1] + YEAR])


def _elapsed_without_leap_day(seconds: Any) -> Any:
    """Elapsed times have no dates, so a leap year shows only in their covering 366 days."""
    step = usual_step(np.sort(seconds))
    if abs(np.ptp(seconds) + step - (YEAR + DAY)) >= min(step, DAY) / 2:
        return seconds
    new_year = midnights_of([ANY_LEAP_YEAR], 1, 1)
    return np.where(seconds < 0, seconds, _without_leap_days(new_year + np.maximum(seconds, 0))[1])


def _in_file_order(times: Any) -> Any:
    """Forget the years, and put each row as near as possible to the one before it in the file."""
    return np.unwrap(times % YEAR, period=YEAR)


def _as_typical_year(times: Any) -> Any:
    """Return the times within one year if the rows run through it once while their years jump."""
    jumps = np.diff(times)
    if max(jumps.max(), -jumps.min()) < YEAR / 2:
        return None
    within = _in_file_order(times)
    steps = np.diff(within)
    is_in_order = (steps >= 0).all() or (steps <= 0).all()
    # Two winters of a log also follow each other, but with a hole between them.
    has_no_hole = np.abs(steps).max() <= 31 * DAY
    # Several years that were sorted as text have each day once for every year.
    is_in_other_year = (steps == 0) & (jumps != 0)
    has_each_time_once = (within[1:][is_in_other_year] % YEAR == _LEAP_DAY).all()
    is_typical = is_in_order and has_no_hole and has_each_time_once
    return within if is_typical and np.ptp(within) <= YEAR else None


def _are_ends(times: Any) -> bool:
    """Tell whether times begin one step after New Year, or fill whole days as their ends would."""
    step = usual_step(times)
    rounding = min(_ROUNDING, step / 10)
    if abs(times[0] - step) <= rounding:
        return True
    to_midnight = (np.array([times[0] - step, times[-1]]) + rounding) % DAY
    return step < DAY and bool((to_midnight <= 2 * rounding).all())
