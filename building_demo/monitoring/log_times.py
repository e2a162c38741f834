"""When each row of a monitoring log begins and ends, and which rows the user has chosen.

The times are real ones, with leap days. A row holds until the next one, unless that is so late that
rows must be missing. It then holds for the usual step of the rows around it, and a gap follows.
"""

import datetime
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from building_demo.inputs.calendars import calendar_of, in_words, usual_step
from heatpump_component import InputError
from heatpump_component.core.errors import quoted
from heatpump_component.core.io import zones
from heatpump_component.core.io.clock import Instants
from heatpump_component.core.io.stamps import read_stamps
from heatpump_component.core.io.table_options import TableOptions
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.units import DAY, HOUR, MINUTE

# All of these are our choices.
LONGEST_STEP = HOUR  # longer means hide the temperatures at which the machine ran
LONGEST_DROPOUT = 5 * MINUTE  # shorter than a run of the compressor, so little can be missed
_LATE = 1.5  # steps; halfway between a row that is on time and one that follows a missing row
_JITTER = 0.1  # share of a step by which a logger with a fixed step may miss it
_NEIGHBOURS = 9  # steps whose median is the usual step at one place in the log
_LONG_STEP_QUANTILE = 0.9  # of the steps of an uneven log; a gap is more than twice as long

_ELAPSED = Quantity(unit="s", shown="s", about="Time since the start of a log without dates")
_PART_OF_DATE = re.compile(r"\d+|[^\W\d]{3,}")


@dataclass(frozen=True, kw_only=True, eq=False)
class Timeline:
    """The rows of a log in the order of time, with one row for each time."""

    order: Any
    """An index that sorts a column of the file."""
    firsts: Any
    """Among the sorted rows of the file, the index of the first with each time."""
    lines: Any
    stamps: Any
    """The time that each row states, which is its start or its end."""
    starts: Any
    ends: Any
    step: float
    marks_end: bool
    has_dates: bool
    utc_offset: float | None
    period: tuple[float, float]
    """The start and the end of the time that is to be replayed."""

    @property
    def is_chosen(self) -> Any:
        """Whether each row lies within the period, at least in part."""
        return (self.ends > self.period[0]) & (self.starts < self.period[1])

    def when(self, time: float) -> str:
        return when(time, self.has_dates)

    @property
    def period_in_words(self) -> str:
        return " to ".join(map(self.when, self.period))


def when(time: float, has_dates: bool) -> str:
    """Return a time of a log in words."""
    if not has_dates:
        return f"{time:.0f} s"
    at = datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=float(time))
    clock = f"{at:%H:%M:%S}".removesuffix(":00")
    return f"{at.day} {at.ctime()[4:7]} {at.year} {clock}"  # `ctime` is English in every locale


def timeline_of(instants: Instants, stamps: str | None) -> Timeline:
    """Sort a log's rows. `stamps` is "start" or "end", if the user says which the times are."""
    if not (instants.has_year or instants.is_elapsed):
        raise InputError('the dates have no year; expected stamps like "2025-01-31 13:00"')
    marks_end = calendar_of(instants, stamps).marks_end
    # The calendar's own order may be that of a typical year, which a log never is.
    order = np.argsort(instants.seconds, kind="stable")
    times = instants.seconds[order]
    firsts = np.flatnonzero(np.diff(times, prepend=-np.inf))
    times = times[firsts]
    step = usual_step(times)
    if step > LONGEST_STEP * (1 + _JITTER):
        raise InputError(
            f"has steps of {in_words(step)}; expected 1 s to {in_words(LONGEST_STEP)}, as longer "
            "means hide the temperatures at which the machine ran. Export it with a shorter step"
        )
    is_gap, local_steps = find_gaps(times)
    held = np.where(is_gap, local_steps, np.diff(times))
    if marks_end:
        starts, ends = times - np.append(local_steps[0], held), times
    else:
        starts, ends = times, times + np.append(held, local_steps[-1])
    return Timeline(
        order=order,
        firsts=firsts,
        lines=instants.lines[order][firsts],
        stamps=times,
        starts=starts,
        ends=ends,
        step=step,
        marks_end=marks_end,
        has_dates=not instants.is_elapsed,
        utc_offset=instants.utc_offset,
        period=(float(starts[0]), float(ends[-1])),
    )


def find_gaps(times: Any) -> tuple[Any, Any]:
    """Return whether each step between ascending times is a gap, and the usual step around it.

    The usual step is a local one, because a logger's step may be changed partway through a log.

    >>> find_gaps(np.array([0, 10, 20, 80, 90, 100, 110, 1000, 1010, 1020]))[0].nonzero()[0]
    array([6])
    """
    steps = np.diff(times).astype(float)
    if steps.min() == steps.max():  # the usual case, in which the medians would only cost time
        local = steps
    else:
        window = pd.Series(steps).rolling(_NEIGHBOURS, center=True, min_periods=1)
        local = window.quantile(0.5, interpolation="lower").to_numpy()
    is_uneven = np.mean(np.abs(steps - local) <= _JITTER * local) <= 0.5
    local = np.minimum(local, LONGEST_STEP)
    longest = np.maximum(_LATE * local, LONGEST_DROPOUT)
    if is_uneven:  # as from a logger that writes a row only when a value changes
        long_step = np.quantile(steps, _LONG_STEP_QUANTILE, method="lower")
        longest = np.maximum(longest, min(2 * long_step, LONGEST_STEP))
    return steps > longest, local


def within(
    timeline: Timeline, start: str | None, end: str | None, options: TableOptions
) -> Timeline:
    """Narrow the period to what `--from` and `--to` say."""
    first = -np.inf if start is None else _limit("--from", start, timeline, options)
    last = np.inf if end is None else _limit("--to", end, timeline, options)
    if first >= last:
        raise InputError(f"--from is {quoted(start)}; expected a time before --to, {quoted(end)}")
    period = max(first, timeline.period[0]), min(last, timeline.period[1])
    chosen = replace(timeline, period=period)
    if period[0] >= period[1] or not chosen.is_chosen.any():
        limits = [f"{word} {quoted(text)}" for word, text in (("from", start), ("to", end)) if text]
        raise InputError(
            f"has no rows {' '.join(limits)}; its rows run from {timeline.period_in_words}"
        )
    return chosen


def _limit(flag: str, text: str, timeline: Timeline, options: TableOptions) -> float:
    """Return the time on the log's clock that `--from` or `--to` means."""
    if not timeline.has_dates:
        try:
            return _ELAPSED.read(text)
        except InputError:
            raise InputError(
                f'{flag} is {quoted(text)}; expected an elapsed time such as "90 min", since the '
                "log has no dates"
            ) from None
    one_line = np.zeros(1, dtype=int)
    try:
        stamps = read_stamps(" ".join(text.split()), one_line)
    except InputError:
        stamps = None
    if stamps is None or not stamps.has_year:
        raise InputError(
            f'{flag} is {quoted(text)}; expected a date such as "2025-02-01", or a time such as '
            '"2025-02-01 13:00"'
        )
    time = float(stamps.clock[0])
    if flag == "--to" and not (stamps.has_clock_time or ":" in text):
        is_month = len(_PART_OF_DATE.findall(text)) == 2
        time += DAY * (pd.Timestamp(time, unit="s").days_in_month if is_month else 1)
    zone = stamps.zones[0] if stamps.zones else options.zone
    if zone is None:
        return time
    if timeline.utc_offset is None:
        raise InputError(
            f"{flag} is {quoted(text)}; expected no zone, since the log states none. Or give the "
            "log's, as in --time-zone UTC"
        )
    try:
        return (
            time
            + timeline.utc_offset
            - float(zones.offsets_in(zone, np.array([time]), one_line)[0])
        )
    except InputError:
        raise InputError(
            f"{flag} is {quoted(text)}; expected a time that the clocks of {zone} do not skip"
        ) from None
