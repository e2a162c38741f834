"""A log's electricity as the observations of a calibration.

An hour's error is mostly noise, since a run or a defrost may fall on either side of the hour. So
the observations are each day's sums, kept apart for standstill, for steady heating and for all
other periods. That lets a winter show the hot-water runs of which a summer consists. The short
periods of a test rig's log are observed one by one.

Source: the scatters are our estimates.
"""

import numpy as np

from building_demo.monitoring.calls import Calls
from building_demo.monitoring.periods import SHORT_PERIOD, Periods
from heatpump_component.core.schema.units import DAY
from heatpump_component.fitting.fitter import Array, Observations

_INDEPENDENT_DAYS = 30  # the days of a longer log err alike, and must not drown the priors
_SCATTER = 0.05  # of a day's electricity
_KINDS = STANDSTILL, STEADY, UNSTEADY = range(3)  # of a period
_SCATTER_TIMES = (
    10,
    100,
    100,
)  # s at the rated heat, by which even the smallest sum of each scatters


class DaySums:
    """Sums periods by their day, and by their kind: standstill, steady heating, or any other."""

    def __init__(self, periods: Periods, calls: Calls, Q_flow_rated: float) -> None:
        length = SHORT_PERIOD if periods.are_short else DAY
        days = periods.starts // length
        self._is_used = (periods.electricity > 0) & ~periods.is_cooling
        numbers, day = np.unique(days[self._is_used], return_inverse=True)
        self._count = len(numbers)
        _, self._whole_days = np.unique(numbers * length // DAY, return_inverse=True)

        longest = np.zeros(len(periods.starts))
        np.maximum.at(longest, calls.period, calls.duration)
        is_still = (longest == 0) & ~(periods.mean_flow > 0)
        kind = np.select([is_still, longest >= periods.durations], [STANDSTILL, STEADY], UNSTEADY)
        self._cells = len(_KINDS) * day + kind[self._is_used]
        self._measured = self.sums(periods.electricity)
        self._least_scatter = Q_flow_rated * np.array(_SCATTER_TIMES)
        self._least_scatter *= (length / DAY) ** 0.5

    def observed(self, kinds: list[int]) -> Observations:
        is_observed = np.isin(_KINDS, kinds) & (self._measured > 0)
        values = np.where(is_observed, self._measured, np.nan)
        scatter = np.hypot(_SCATTER, np.nan_to_num(self._least_scatter / values))
        return Observations(
            values=values,
            scatter=scatter * max(self._count / _INDEPENDENT_DAYS, 1) ** 0.5,
            suspect_error=np.inf,
            has_outliers=True,
        )

    def sums(self, by_period: Array) -> Array:
        """Return a row for each day, with a column for each kind."""
        sums = np.bincount(self._cells, by_period[self._is_used], len(_KINDS) * self._count)
        return sums.reshape(-1, len(_KINDS))

    def error(self, sums: Array) -> float:
        """Return the days' errors, each by its size, over their measured electricity."""
        errors = np.bincount(self._whole_days, (sums - self._measured).sum(axis=1))
        return float(abs(errors).sum() / self._measured.sum())
