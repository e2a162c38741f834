"""The times in which a unit departs from the machine that is replayed: what to go and look at.

A day is *off* if its measured electricity differs from the predicted one by over 15 %, and by more
than a little standby or a short run explains. Days that are off in the same direction form one
departure, even with a day between them. It is named if it has three such days, or if it differs by
as much energy as an hour at the rated heat gives.

Source: the thresholds are our own. A sound unit's days scatter by about 5 %.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from building_demo.monitoring import tables
from heatpump_component.core.schema.units import HOUR, KILOWATT_HOUR

LEAST_SHARE = 0.15

_LEAST_DAILY = 0.05  # hours at the rated heat
_LARGE = 1.0  # hours at the rated heat
_FEWEST_DAYS = 3
_LONGEST_STEP = 2  # days, from one that is off to the next


@dataclass(frozen=True, kw_only=True)
class Departure:
    first: str
    last: str
    """The first and the last day, as dates or, in a log without any, as their numbers."""
    measured_kWh: float
    predicted_kWh: float
    T_source_C: float
    T_supply_C: float

    @property
    def excess(self) -> float:
        """By which share the unit took more electricity than predicted."""
        return self.measured_kWh / self.predicted_kWh - 1

    @property
    def when(self) -> str:
        days = " to ".join(dict.fromkeys([self.first, self.last]))
        return f"day {days}" if self.first.isdigit() else days

    def __str__(self) -> str:
        direction = "more" if self.measured_kWh > self.predicted_kWh else "less"
        size = f"{abs(self.excess):.0%} {direction}" if self.predicted_kWh else direction
        return (
            f"{self.when}: {size} electricity than predicted ({self.measured_kWh:,.1f} for "
            f"{self.predicted_kWh:,.1f} kWh), at a source of {self.T_source_C:z.0f} degC and a "
            f"supply of {self.T_supply_C:.0f} degC"
        )


def departures_in(daily: pd.DataFrame, Q_flow_rated: float) -> list[Departure]:
    """Return the departures, that with the largest difference in energy first."""
    rated_hour = Q_flow_rated * HOUR / KILOWATT_HOUR
    difference = (daily[tables.MEASURED] - daily[tables.ELECTRICITY]).to_numpy()
    least = np.maximum(
        LEAST_SHARE * daily[tables.ELECTRICITY].to_numpy(), _LEAST_DAILY * rated_hour
    )
    is_comparable = daily["error"].notna().to_numpy()
    off = np.flatnonzero(is_comparable & (abs(difference) > least))
    numbers = daily.index.astype("int64").to_numpy()[off]
    breaks = (np.diff(numbers) > _LONGEST_STEP) | (np.diff(np.sign(difference[off])) != 0)

    found = []
    for days in np.split(off, np.flatnonzero(breaks) + 1):
        if len(days) >= _FEWEST_DAYS or abs(difference[days].sum()) > _LARGE * rated_hour:
            rows = daily.iloc[days[0] : days[-1] + 1]
            (_, total), *_ = tables.sums(rows, np.zeros(len(rows))).iterrows()
            found.append(
                Departure(
                    first=str(rows.index[0]),
                    last=str(rows.index[-1]),
                    measured_kWh=float(total[tables.MEASURED]),
                    predicted_kWh=float(total[tables.ELECTRICITY]),
                    T_source_C=float(total[tables.T_SOURCE]),
                    T_supply_C=float(total[tables.T_SUPPLY]),
                )
            )
    return sorted(found, key=lambda one: -abs(one.measured_kWh - one.predicted_kWh))
