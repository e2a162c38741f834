"""The electricity that a household uses beside its heat pump plant.

It comes from a table, or else from the standard load profile H25 of the BDEW, the association of
the German energy industry, as the package demandlib gives it. That profile has quarter hours for a
working day, a Saturday and a Sunday of each month, and a factor for each day of the year.

Range: H25 is the mean of many German homes, so it lacks the peaks of a single one. We leave out
public holidays and summer time, and move its seasons by half a year in the southern hemisphere.
"""

import functools
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from building_demo.inputs.calendars import ANY_COMMON_YEAR
from building_demo.inputs.series import Series
from building_demo.inputs.series_files import SeriesFile, read_series
from heatpump_component import InputError
from heatpump_component.core.io.table_options import TableOptions
from heatpump_component.core.schema.declarations import Quantity, file, quantity
from heatpump_component.core.schema.units import HOUR, KILOWATT_HOUR, MINUTE, YEAR
from heatpump_component.core.tracing import Real
from heatpump_component.core.tracing.kernel import Array

COLUMNS = {
    "P_el": Quantity(unit="W", shown="kW", low=0, high=1e7, about="Electric power of the household")
}

_USUAL_DEMAND = 3500 * KILOWATT_HOUR  # J a year; our estimate for a family in a house
_INTERVAL = 15 * MINUTE
_HALF_A_YEAR = pd.Timedelta(weeks=26)  # whole weeks, so that the weekdays stay

# A table without a unit is read in kW. Beyond this mean, it was more likely in W. Our estimate.
_LARGEST_USUAL_POWER = 50e3  # W

# The annual demand over the house's design load is about 700 h. Beyond these, its unit is more
# likely wrong by a factor of 1000. Our estimates.
_LEAST_USUAL_TIME, _LONGEST_USUAL_TIME = 20 * HOUR, 100_000 * HOUR


@dataclass(frozen=True, kw_only=True)
class Household:
    """The section `[household]` of a plant file."""

    file: str | None = file(
        about="Table of the household's electric power, in a column P_el; left out, the standard "
        "load profile H25"
    )
    annual_demand: Real | None = quantity(
        "J",
        shown="kWh",
        low=0,
        high=1e7 * KILOWATT_HOUR,
        default=None,
        about="Electricity that the household uses in a year by the standard load profile, without "
        "the heat pump plant; left out, 3500 kWh",
    )

    def check(self) -> None:
        """Refuse a demand beside a table, as one of the two would be ignored."""
        if self.file is not None and self.annual_demand is not None:
            raise InputError(
                "household.file and household.annual_demand are both given; expected only one, as "
                "the demand scales the standard profile and not a table"
            )

    def doubts_on_size(self, design_load: float) -> Iterator[str]:
        """Yield a sentence if the demand is far from that of a house of this design load [W]."""
        if not self.annual_demand:
            return
        time, typed = self.annual_demand / design_load, self.annual_demand / KILOWATT_HOUR
        if not _LEAST_USUAL_TIME <= time <= _LONGEST_USUAL_TIME:
            size, unit = ("little", "MWh") if time < _LEAST_USUAL_TIME else ("much", "Wh")
            yield (
                f"household.annual_demand is {typed:.10g} kWh, which is very {size} for a "
                f"house.design_load of {design_load / 1e3:g} kW. "
                f'Did you mean "{typed:.10g} {unit}"?'
            )

    def standard_profile(self, calendar_year: int | None, *, is_southern: bool) -> Series:
        """Return the power [W] in local time. A year of `None` begins on a Monday."""
        demand = _USUAL_DEMAND if self.annual_demand is None else self.annual_demand
        shape = _shape(calendar_year or ANY_COMMON_YEAR, is_southern)
        return Series(shape * (demand / YEAR), _INTERVAL)


def read_household(path: Path, options: TableOptions) -> SeriesFile:
    """Read the household's power [W] from a table."""
    table = read_series(path, COLUMNS, options)
    mean = table.series.values.mean()
    if table.unit or mean <= _LARGEST_USUAL_POWER:
        return table
    return table.with_doubts(
        f"P_el states no unit, so it is read in kW, and its mean is {mean / 1e3:.0f} kW. If these "
        'are watts, head the column "P_el [W]".'
    )


@functools.lru_cache(maxsize=4)  # a study runs many plants in one year
def _shape(year: int, is_southern: bool) -> Array:
    """Return the power in each quarter hour of 365 days, over its mean."""
    from demandlib.bdew import H25  # type: ignore[import-untyped]

    step = pd.Timedelta(seconds=_INTERVAL)
    times = pd.date_range(f"{year}-01-01", f"{year + 1}-01-01", freq=step, inclusive="left")
    is_leap_day = (times.month == 2) & (times.day == 29)
    power: Array = H25(times + _HALF_A_YEAR if is_southern else times).to_numpy()[~is_leap_day]
    shape: Array = power / power.mean()
    return shape
