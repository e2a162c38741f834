"""From the steps of a log to an even series that begins where a run does, on the 1st of January.

Of a log that holds whole years, those are taken: calendar years if possible, and otherwise years
from its first day. A year with a long gap is skipped. A shorter log must reach a 1st of January.

Uneven steps become even ones in one of three ways. A rate's integral is interpolated, which
conserves energy exactly. A state, such as the air's temperature, is interpolated itself. A price or
a signal is held, on steps that are short enough to keep each of its changes in place.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from building_demo.inputs.calendars import Calendar, in_words, usual_step
from building_demo.inputs.series import Series
from building_demo.inputs.steps import Steps
from heatpump_component import InputError
from heatpump_component.core.io.sheets import MOST_ROWS
from heatpump_component.core.io.table_options import TableOptions
from heatpump_component.core.io.zones import is_night_of_change
from heatpump_component.core.schema.units import DAY, HOUR, MINUTE, YEAR

# A time may miss its place among even steps by the smaller of these two. They are our allowance
# for times that were rounded, or logged a little late.
_TOLERANCE = 30  # s
_TOLERANCE_SHARE = 0.1  # of a step

_DIVISORS_OF_A_DAY = np.flatnonzero(DAY % np.arange(1, DAY + 1) == 0) + 1.0
_SHORTEST_GAP = 1.9  # usual steps that a step lasts if a row is missing, with room for rounding
_STEPS_AT_A_TIME = 50_000  # small arrays reuse their memory, while fresh memory is slow to get


@dataclass(frozen=True, kw_only=True, eq=False)
class Grid:
    """The even steps on which the columns of one file are laid. Times are the calendar's."""

    calendar: Calendar
    options: TableOptions
    start: float
    interval: float
    count: int
    new_year: float
    """The 1st of January with which a run begins."""
    years: list[int]
    """The calendar years with which a run could begin, if the file states its years."""
    doubts: tuple[str, ...]
    """Sentences on those parts of the file that are not used."""

    @property
    def end(self) -> float:
        return self.start + self.count * self.interval

    @property
    def period(self) -> str:
        """The days that are used, in words."""
        inset = min(self.interval, DAY) / 2
        first, last = self.start + inset, self.end - inset
        days = f"{self.calendar.date(first)} to {self.calendar.date(last)}"
        whole_years = round((self.end - self.start) / YEAR)
        if len(self.years) > 1 or (self.years and whole_years > 1):
            return f"{days}, run from {self.calendar.date(self.new_year)}"
        return f"{whole_years} years" if whole_years > 1 and not self.years else days

    @property
    def first_year(self) -> int | None:
        """The calendar year with which a run begins, if the file states its years."""
        first = self.calendar.first_year
        return None if first is None else first + round(self.new_year / YEAR)

    def means(self, steps: Steps) -> tuple[Series, list[str]]:
        """Return a rate's mean over each of the grid's steps, and what the user should know."""
        method = "each amount is spread over its step, so the total stays that of the file"
        method = "each value holds until the next" if steps.kind == "rate" else method
        edges, values, doubts = self._within(steps, method)
        if len(values) != self.count or np.ptp(np.diff(edges)) > 0:
            values = self._resampled(edges, values)
        return Series(values, self.interval, self.start - self.new_year), doubts

    def states(self, steps: Steps) -> tuple[Series, list[str]]:
        """Do the same for a state, each of whose values is that at the instant of its row."""
        if self.calendar.are_days:  # the mean of a day or a month belongs to no instant
            means, doubts = self.means(steps)
            hours = max(1, round(self.interval / HOUR))
            return Series(means.values.repeat(hours), self.interval / hours, means.start), doubts
        edges, values, doubts = self._within(steps, "along straight lines between its values")
        first = self.start + self.interval * self.calendar.marks_end
        if not self._fits(edges):
            instants = first + self.interval * np.arange(self.count)
            values = np.interp(instants, self.calendar.times[steps.rows], steps.values)
        # A series has each value at the middle of its interval.
        return Series(values, self.interval, first - self.interval / 2 - self.new_year), doubts

    def held(self, steps: Steps) -> tuple[Series, list[str]]:
        """Do the same for values that hold until the next, and of which no mean is taken."""
        edges, values, doubts = self._within(steps, method=None)
        start = self.start - self.new_year
        if self._fits(edges):
            return Series(values, self.interval, start), doubts
        return held_series(edges[:-1] - self.new_year, values, start, self.end - self.start), doubts

    def _resampled(self, edges: Any, values: Any) -> Any:
        """Return a rate's means, as the differences of its integral at the grid's edges."""
        means = np.empty(self.count)
        for first in range(0, self.count, _STEPS_AT_A_TIME):
            last = min(first + _STEPS_AT_A_TIME, self.count)
            even_edges = self.start + self.interval * np.arange(first, last + 1)
            begin, end = np.searchsorted(edges[1:-1], even_edges[[0, -1]])
            own_edges, own_values = edges[begin : end + 2], values[begin : end + 1]
            integral = np.concatenate([[0.0], np.cumsum(own_values * np.diff(own_edges))])
            means[first:last] = np.diff(np.interp(even_edges, own_edges, integral)) / self.interval
        return means

    def _fits(self, edges: Any) -> bool:
        return len(edges) == self.count + 1 and _is_even(edges, self.start, self.interval)

    def _within(self, steps: Steps, method: str | None) -> tuple[Any, Any, list[str]]:
        """Return the edges and values that cover the grid, and doubts. Refuse a long gap.

        `method` says how uneven steps are resampled, and is `None` for values that are held.
        """
        inside = _overlapping(steps, self.start, self.end)
        values, rows = steps.values[inside], steps.rows[inside]
        if not len(values):
            raise InputError(f"{steps.name} has no values from {self.period}")
        edges = np.concatenate([[self.start], steps.edges[inside][1:], [self.end]])
        durations = np.diff(edges)
        longest = durations.argmax()
        if durations[longest] - steps.usual > _longest_gap(steps, self.options):
            raise _long_gap(steps, self.calendar, rows[longest], durations[longest], self.options)

        if steps.kind == "amount":  # one beside a skipped gap is that of a usual step
            own = np.diff(steps.edges)[inside]
            is_beside_gap = own - steps.usual > _longest_gap(steps, self.options)
            values = np.where(is_beside_gap, values * own / steps.usual, values)

        doubts = list(steps.doubts)
        is_monthly = steps.usual >= 28 * DAY and durations.min() >= 28 * DAY
        if is_monthly or _is_even(edges, self.start, (self.end - self.start) / len(values)):
            return edges, values, doubts
        is_gap = durations >= _SHORTEST_GAP * steps.usual
        if method is None:  # a market may change from hours to quarter hours, and that is no gap
            is_like_next = np.append(np.diff(durations) == 0, False)
            is_gap &= ~(is_like_next | np.roll(is_like_next, 1))
        doubt = (
            f"{steps.name} has uneven steps of {in_words(durations.min())} to "
            f"{in_words(durations[longest])} (line {self.calendar.lines[rows[longest]]})"
        )
        if is_gap.any():
            missing = in_words((durations[is_gap] - steps.usual).sum())
            doubt += f", and lacks {missing} in {is_gap.sum()} gap{'s' * int(is_gap.sum() > 1)}"
        resampled = f"It is resampled to {in_words(self.interval)}; {method}"
        doubts.append(f"{doubt}. {resampled if method else 'Each value holds until the next'}.")
        longer = np.flatnonzero(durations >= steps.usual + HOUR - _TOLERANCE)
        an_hour_longer = longer[durations[longer] <= steps.usual + HOUR + _TOLERANCE]
        if self._could_be_summer_time(rows[an_hour_longer]):
            doubts.append(
                "An hour is missing as when summer time begins; if the clock was changed, give "
                "its zone, as in --time-zone Europe/Berlin."
            )
        return edges, values, doubts

    def _could_be_summer_time(self, rows: Any) -> bool:
        is_unzoned = self.calendar.utc_offset is None and self.calendar.first_year is not None
        return is_unzoned and bool(is_night_of_change(self.calendar.clock[rows]).any())


def held_series(times: Any, values: Any, start: float, duration: float) -> Series:
    """Return values that each hold from their time until the next, on even steps.

    The steps are the longest on whose edges all those times lie, once they are rounded to minutes.

    >>> held_series(np.array([0, 600, 900]), np.array([1, 4, 2]), 0, 1200).values
    array([1, 1, 4, 2])
    """
    minutes = max(1, round(duration / MINUTE))
    changes = np.round(np.clip(times - start, 0, duration) / MINUTE).astype(int)
    count = min(minutes // int(np.gcd.reduce(np.append(changes, minutes))), MOST_ROWS)
    middles = (np.arange(count) + 0.5) * (minutes / count)
    return Series(values[np.searchsorted(changes[1:], middles)], duration / count, start)


def grid_of(steps: Steps, calendar: Calendar, options: TableOptions) -> Grid:
    """Choose the period that is used, and its steps, by a file's main column."""
    longest_gap = _longest_gap(steps, options)
    gaps = np.flatnonzero(np.diff(steps.edges) - steps.usual > longest_gap)
    # The row next to a long gap lasts a usual step.
    after, before = (steps.usual, 0) if calendar.marks_end else (0, steps.usual)
    starts = [steps.edges[0], *(steps.edges[gaps + 1] - after)]
    ends = [*(steps.edges[gaps] + before), steps.edges[-1]]
    # Empty rows at either end are a gap like any other, unless there are too many to fill.
    is_sparse = steps.usual > _SHORTEST_GAP * usual_step(calendar.times)  # most rows are empty
    if starts[0] - steps.span[0] <= longest_gap and not is_sparse:
        starts[0] = steps.span[0]
    if steps.span[1] - ends[-1] <= longest_gap and not is_sparse:
        ends[-1] = steps.span[1]
    periods = list(_whole_years(steps, starts, ends, longest_gap))
    if not periods and len(gaps):
        duration = steps.edges[gaps[0] + 1] - steps.edges[gaps[0]]
        raise _long_gap(steps, calendar, steps.rows[gaps[0]], duration, options)

    choices = {
        new_year: (start, end)
        for start, end in periods or [(starts[0], ends[0])]
        for new_year in YEAR * np.arange((start - DAY) // YEAR + 1, end / YEAR)
        if not periods or new_year <= end - DAY
    }
    if not choices:
        raise InputError(
            f"runs from {calendar.date(starts[0])} to {calendar.date(ends[0] - 1)}; expected it "
            "to include a 1st of January, with which every run begins"
        )
    in_one_piece = {t: period for t, period in choices.items() if t + YEAR <= period[1] + DAY}
    choices = in_one_piece or choices
    first_year = calendar.first_year
    by_year = {} if first_year is None else {first_year + round(t / YEAR): t for t in choices}
    if options.first_year and first_year is not None:
        wanted = (options.first_year - first_year) * YEAR
        spans_it = steps.edges[0] <= wanted + DAY and wanted + YEAR <= steps.edges[-1] + DAY
        # A file with a single year may stand beside the one for which the choice was meant.
        if wanted not in in_one_piece and (spans_it or len(by_year) > 1):
            for gap in gaps[(steps.edges[gaps + 1] > wanted) & spans_it][:1]:
                raise _long_gap(
                    steps, calendar, steps.rows[gap], np.diff(steps.edges)[gap], options
                )
            raise InputError(
                f"tables.first_year is {options.first_year}; expected one of this file's whole "
                f"years, {', '.join(map(str, by_year))}"
            )
    new_year = by_year.get(options.first_year or 0, min(choices))
    start, end = choices[new_year]

    count = _step_count(steps, start, end)
    return Grid(
        calendar=calendar,
        options=options,
        start=float(start),
        interval=float(end - start) / count,
        count=count,
        new_year=float(new_year),
        years=list(by_year),
        doubts=tuple(_left_out(steps, calendar, start, end, gaps)),
    )


def _whole_years(
    steps: Steps, starts: list[float], ends: list[float], longest_gap: float
) -> Iterator[tuple[float, float]]:
    """Yield the start and the end of the whole years in each of these stretches."""
    for start, end in zip(starts, ends, strict=True):
        length = (end - start + longest_gap) // YEAR * YEAR
        if not length:
            continue
        new_year = np.ceil(start / YEAR) * YEAR
        # A calendar year in another zone begins some hours early.
        latest_start = min(new_year, end - length)
        if latest_start > max(start, new_year - DAY):
            edge = steps.edges[np.searchsorted(steps.edges, latest_start, side="right") - 1]
            start = edge if latest_start - edge < min(steps.usual, DAY) else latest_start
        yield start, start + length


def _overlapping(steps: Steps, start: float, end: float) -> slice:
    """Return the steps that lie in a period, but none that only its rounding puts there."""
    edges, tolerance = steps.edges, _tolerance(steps.usual)
    first = int(np.searchsorted(edges[1:], start, side="right"))
    last = int(np.searchsorted(edges[:-1], end))
    if first < last:
        first += bool(edges[first] < start - tolerance and edges[first + 1] <= start + tolerance)
        last -= bool(edges[last] > end + tolerance and edges[last - 1] >= end - tolerance)
    return slice(first, last)


def _step_count(steps: Steps, start: float, end: float) -> int:
    """Keep steps that are even. Otherwise take the round step that is nearest to the usual one."""
    edges = np.append(steps.edges[_overlapping(steps, start, end)], end)
    count = len(edges) - 1
    if count and _is_even(edges, start, (end - start) / count):
        return count
    fitting = _DIVISORS_OF_A_DAY[_DIVISORS_OF_A_DAY <= steps.usual + _tolerance(steps.usual)]
    nearest = fitting[np.abs(fitting - steps.usual).argmin()]
    possible = _DIVISORS_OF_A_DAY[_DIVISORS_OF_A_DAY * MOST_ROWS >= end - start]
    return int(np.ceil((end - start) / max(nearest, possible[0])))


def _is_even(edges: Any, start: float, step: float) -> bool:
    def is_even_at(stride: int) -> bool:
        misses = np.arange(0.0, len(edges), stride)
        misses *= -step  # in place, as a long log spends its time on making arrays
        misses += edges[::stride]
        return bool(max(misses.max() - start, start - misses.min()) <= _tolerance(step))

    return is_even_at(stride=1000) and is_even_at(stride=1)  # a few edges often settle it


def _tolerance(step: float) -> float:
    return min(_TOLERANCE_SHARE * step, _TOLERANCE)


def _longest_gap(steps: Steps, options: TableOptions) -> float:
    """Readings that are days apart are seldom even, so they may always be somewhat late."""
    is_daily = steps.usual >= DAY - HOUR
    return max(options.longest_gap, max(2 * DAY, steps.usual / 2) * is_daily, _TOLERANCE)


def _long_gap(
    steps: Steps, calendar: Calendar, row: int, duration: float, options: TableOptions
) -> InputError:
    return InputError(
        f"line {calendar.lines[row]}: {steps.name} has a gap of "
        f"{in_words(duration - steps.usual)} next to this row; expected at most "
        f"{in_words(_longest_gap(steps, options))}. Fill it, or raise tables.longest_gap"
    )


def _left_out(
    steps: Steps, calendar: Calendar, start: float, end: float, gaps: Any
) -> Iterator[str]:
    """Yield a sentence if more than a day of the file is not used."""
    first, last = steps.edges[0], steps.edges[-1]
    if (last - first) - (end - start) > max(DAY, steps.usual):
        reason = "as a run repeats whole years"
        if len(gaps):
            line = calendar.lines[steps.rows[gaps[0]]]
            reason = f"for a long gap next to line {line}, which tables.longest_gap could allow"
        only = f"Of {calendar.date(first)} to {calendar.date(last - 1)}, only"
        only = "Only" if calendar.first_year is None else only
        yield f"{only} {calendar.date(start)} to {calendar.date(end - 1)} is used, {reason}."
