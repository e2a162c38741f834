"""The dates and the weekdays of a run, whose years all have 365 days."""

import calendar
from dataclasses import dataclass
from typing import Any

import numpy as np

from heatpump_component.core.schema.units import DAY, YEAR
from heatpump_component.core.tracing.kernel import Array

TYPICAL_YEAR = 2001
"""It stands for a year that no file names. It has 365 days, and begins on a Monday."""

_FIRST_OF_MARCH = 59 * DAY  # s from New Year, without a leap day
_A_MONDAY = np.datetime64(f"{TYPICAL_YEAR}-01-01")


@dataclass(frozen=True)
class RunCalendar:
    """Times are in seconds from the start of the run, in the site's standard time."""

    year: int | None = None
    """The year in which the run begins, if its files tell that."""

    def dates(self, times: Array) -> Any:
        """Return the date of each time, to the second. The 29th of February is skipped.

        >>> print(RunCalendar(2024).dates(np.array([59 * DAY - 60, 59 * DAY])))
        ['2024-02-28T23:59:00' '2024-03-01T00:00:00']
        """
        years, seconds = np.divmod(times, YEAR)
        years = years.astype(int) + (self.year or TYPICAL_YEAR)
        leap_years = [year for year in np.unique(years).tolist() if calendar.isleap(year)]
        seconds += DAY * (np.isin(years, leap_years) & (seconds >= _FIRST_OF_MARCH))
        new_years = (years - 1970).astype("datetime64[Y]")  # NumPy counts years from 1970
        return new_years + np.round(seconds).astype("timedelta64[s]")

    def since_a_monday(self, times: Array) -> Array:
        """Return each time counted from the start of some Monday, for timers that know weekdays."""
        if self.year is None:
            return times
        days = np.floor(times / DAY)
        midnights = self.dates(np.arange(days[0], days[-1] + 1) * DAY)
        to_midnights = (midnights - _A_MONDAY) / np.timedelta64(1, "s")
        since: Array = to_midnights[(days - days[0]).astype(int)] + times % DAY
        return since
