"""Time series in even steps.

Times are in seconds from the start of the year, which has 365 days. A series repeats, before its
start as after its end. So one day can stand for every day, and one year for fifty.
"""

import functools
from dataclasses import dataclass, replace

import numpy as np

from heatpump_component import InputError
from heatpump_component.core.schema.units import DAY, HOUR, YEAR
from heatpump_component.core.tracing.kernel import Array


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
        position = (edges - self.start) / self.interval
        whole_intervals = np.floor(position).astype(int)
        repeats, index = np.divmod(whole_intervals, len(self.values))
        # Counting from the first edge's repeat keeps the sums small, and so precise, in late years.
        of_whole_intervals = (repeats - repeats[0]) * self._sums[-1] + self._sums[index]
        of_last_interval = (position - whole_intervals) * self.values[index]
        integrals = np.diff(of_whole_intervals) + np.diff(of_last_interval)
        means: Array = integrals / np.diff(position)
        return means

    def at(self, times: Array) -> Array:
        """Interpolate linearly between the values, which stand at their intervals' middles."""
        position = (times - self.start) / self.interval - 0.5
        index = np.floor(position).astype(int)
        before = self.values.take(index, mode="wrap")
        after = self.values.take(index + 1, mode="wrap")
        values: Array = before + (after - before) * (position - index)
        return values

    def check_length(self, days: int, name: object) -> None:
        """Refuse a series that is too short for a run, unless it has whole years to repeat."""
        # Days before New Year do not count. Hours do, as a change of zone shifts them there.
        duration = round(self.duration + (self.start if self.start <= -DAY else 0))
        if duration < days * DAY and not self.whole_years:
            raise InputError(
                f"{name} has {duration / HOUR:g} hours from the 1st of January on; expected enough "
                f"for {days} days, or whole years to repeat"
            )

    @functools.cached_property
    def _sums(self) -> Array:
        """The sum of all values before each index, and at the end the sum of all."""
        return np.concatenate([[0.0], np.cumsum(self.values)])
