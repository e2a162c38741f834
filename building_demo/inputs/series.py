"""Time series in even steps.

Times are in seconds from the start of the year, which has 365 days. A series repeats, before its
start as after its end. So one day can stand for every day, and one year for fifty.
"""

import functools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from heatpump_component import InputError
from heatpump_component.core.schema.units import DAY, HOUR, YEAR
from heatpump_component.core.tracing.kernel import Array

# From these counts on, it is faster to work interval by interval than time by time.
_FEWEST_TIMES = 1000
_TIMES_AN_INTERVAL = 4


@dataclass(frozen=True, eq=False)
class Series:
    """Values that are each the mean over one `interval`; the first interval begins at `start`."""

    values: Array
    interval: float
    start: float = 0.0

    @property
    def duration(self) -> float:
        return len(self.values) * self.interval

    @property
    def middles(self) -> Array:
        """The time at the middle of each interval."""
        return self.start + (np.arange(len(self.values)) + 0.5) * self.interval

    @property
    def whole_years(self) -> int:
        """How many years the series lasts, or 0 if that is no whole number."""
        years = round(self.duration / YEAR)
        return years if abs(self.duration - years * YEAR) < 1 else 0

    def shifted(self, seconds: float) -> "Series":
        """Return the same values, so many seconds later."""
        return replace(self, start=self.start + seconds)

    def means(self, edges: Array) -> Array:
        """Return the mean between each time in `edges` and the next.

        The means are differences of the series' integral, so energy is conserved at any step.

        >>> Series(np.array([1.0, 3.0]), interval=10).means(np.array([0, 5, 15]))
        array([1., 2.])
        """
        starts, ends = edges[:-1], edges[1:]
        if not self._is_coarser_than(edges):
            return self._means_between(starts, ends)
        # Most spans lie within one interval, and so have its value.
        values, firsts = self._runs(starts)
        means = values.repeat(np.diff(firsts))
        lasts = firsts[1:] - 1
        means[lasts] = self._means_between(starts[lasts], ends[lasts])
        return means

    def at(self, times: Array) -> Array:
        """Interpolate linearly between the values, which stand at their intervals' middles."""
        if self._is_coarser_than(times):
            around = np.arange(self._index(times[0]) - 1, self._index(times[-1]) + 2)
            middles = self.start + (around + 0.5) * self.interval
            return np.interp(times, middles, self._values_in(around))
        position = (times - self.start) / self.interval - 0.5
        index = np.floor(position).astype(int)
        before, after = self._values_in(index), self._values_in(index + 1)
        values: Array = before + (after - before) * (position - index)
        return values

    def held_at(self, times: Array) -> Array:
        """Return the value of the interval in which each time lies, and never one in between."""
        if not self._is_coarser_than(times):
            return self._values_in(self._index(times))
        values, firsts = self._runs(times)
        return values.repeat(np.diff(firsts))

    def check_length(self, days: int, name: object) -> None:
        """Refuse a series that is too short for a run, unless it has whole years to repeat."""
        # Days before New Year do not count. Hours do, as a change of zone shifts them there.
        duration = round(self.duration + (self.start if self.start <= -DAY else 0))
        if duration < days * DAY and not self.whole_years:
            raise InputError(
                f"{name} has {duration / HOUR:g} hours from the 1st of January on; expected enough "
                f"for {days} days, or whole years to repeat"
            )

    def _is_coarser_than(self, times: Array) -> bool:
        """Tell whether these times rise, and are so many to an interval that a short cut pays."""
        if len(times) < _FEWEST_TIMES:
            return False
        intervals = (times[-1] - times[0]) / self.interval
        return bool(len(times) > _TIMES_AN_INTERVAL * intervals and np.all(times[1:] > times[:-1]))

    def _index(self, times: Any) -> Any:
        """Return the interval in which each time lies, counting on through the repeats."""
        return np.floor((times - self.start) / self.interval).astype(int)

    def _values_in(self, index: Any) -> Array:
        count = len(self.values)
        values: Array = self.values.take(index - index // count * count)  # faster than NumPy's %
        return values

    def _runs(self, times: Array) -> tuple[Array, Any]:
        """Return the value of each interval that rising times pass, and its first among them.

        A last entry, after those firsts, is the count of the times.
        """
        index = np.arange(self._index(times[0]), self._index(times[-1]) + 1)
        firsts = np.searchsorted(times, self.start + index[1:] * self.interval)
        return self._values_in(index), np.concatenate([[0], firsts, [len(times)]])

    def _means_between(self, starts: Array, ends: Array) -> Array:
        position = (np.array([starts, ends]) - self.start) / self.interval
        whole_intervals = np.floor(position).astype(int)
        repeats, index = np.divmod(whole_intervals, len(self.values))
        # Counting from each start's repeat keeps the sums small, and so precise, in late years.
        of_whole_intervals = (repeats - repeats[0]) * self._sums[-1] + self._sums[index]
        of_last_interval = (position - whole_intervals) * self.values[index]
        integrals = np.diff(of_whole_intervals, axis=0) + np.diff(of_last_interval, axis=0)
        means: Array = (integrals / np.diff(position, axis=0))[0]
        return means

    @functools.cached_property
    def _sums(self) -> Array:
        """The sum of all values before each index, and at the end the sum of all."""
        return np.concatenate([[0.0], np.cumsum(self.values)])
