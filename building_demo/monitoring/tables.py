"""A replay's periods as a table, and their sums by month, by day and by the source's temperature.

Measured and predicted are always summed over the same periods. So if the log has a power, a period
without one is in the table of periods, but in no sum.
"""

from typing import Any

import numpy as np
import pandas as pd

from building_demo.monitoring.consumption import Consumption, is_metered
from building_demo.monitoring.log import SOURCE, SUPPLY
from building_demo.monitoring.periods import Periods
from building_demo.plant.flows import Boundary
from heatpump_component.core.schema.units import DAY, HOUR, KILOWATT_HOUR, YEAR, ZERO_CELSIUS

KWH = " [kWh]"
HEAT, ELECTRICITY = f"heat{KWH}", f"electricity{KWH}"
MEASURED_HEAT, MEASURED = f"measured_heat{KWH}", f"measured_electricity{KWH}"
T_SOURCE, T_SUPPLY = f"{SOURCE} [degC]", f"{SUPPLY} [degC]"

POWER = "P_el [W]"

BIN_WIDTH = 2  # K
MOST_MISSING_HEAT = 0.02
"""The share of a log's heat that a machine may lack without a word; our choice."""


def period_table(
    periods: Periods, consumption: Consumption, boundary: Boundary, *, has_dates: bool
) -> pd.DataFrame:
    """Return a row for each period that was replayed, indexed by its start."""
    has_backup = is_metered("backup_electricity", boundary)
    energies = {
        "heat": periods.heat - (0 if has_backup else consumption.backup_heat),
        "electricity": consumption.electricity(boundary),
        "measured_heat": periods.heat,
        "measured_electricity": periods.electricity,
        **consumption.within(boundary),
        "field_allowance": consumption.allowance,
        "fuel": consumption.fuel,
        "backup" if has_backup else "unmet": consumption.backup_heat,
        "beyond_greatest_speed": consumption.overload_heat,
        "other_ports": consumption.other_heat,
    }
    table = pd.DataFrame(
        {
            "hours": periods.durations / HOUR,
            **{name + KWH: E / KILOWATT_HOUR for name, E in energies.items()},
            "run_hours": consumption.run_time / HOUR,
            "extrapolation_hours": consumption.extrapolation_time / HOUR,
            "starts": consumption.start_count,
            "defrosts": consumption.defrost_count,
            T_SOURCE: periods.means[SOURCE] - ZERO_CELSIUS,
            T_SUPPLY: periods.means[SUPPLY] - ZERO_CELSIUS,
        },
        index=time_index(periods.starts, has_dates=has_dates),
    )
    return table[~periods.is_cooling]


def time_index(seconds: Any, *, has_dates: bool) -> pd.Index:
    if has_dates:
        return pd.to_datetime(seconds, unit="s").rename("time")
    return pd.Index(seconds / HOUR, name="time [h]")


def compared(table: pd.DataFrame) -> pd.DataFrame:
    """Return the periods that count in the sums."""
    return table.dropna(subset=MEASURED) if table[MEASURED].notna().any() else table


def by_month(table: pd.DataFrame) -> pd.DataFrame:
    return sums(table, _calendar(table, "month", "M", YEAR / 12))


def by_day(table: pd.DataFrame) -> pd.DataFrame:
    return sums(table, _calendar(table, "day", "D", DAY))


def by_source_temperature(table: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each bin, indexed by its middle in degC."""
    middles = BIN_WIDTH * (table[T_SOURCE].to_numpy() // BIN_WIDTH) + BIN_WIDTH // 2
    return sums(table, pd.Index(middles.astype(int), name="bin [degC]"))


def sums(table: pd.DataFrame, groups: Any) -> pd.DataFrame:
    """Return each group's sums, its temperatures weighted by heat, its SPFs and its error."""
    temperatures = [T_SOURCE, T_SUPPLY]
    found = table.drop(columns=temperatures).groupby(groups).sum(min_count=1)
    # The small weight of the hours gives a group without any heat its plain mean.
    weights = table[MEASURED_HEAT].clip(lower=0) + 1e-9 * table["hours"]
    weighted = table[temperatures].mul(weights, axis=0).groupby(groups).sum()
    found[temperatures] = weighted.div(weights.groupby(groups).sum(), axis=0)

    def positive(values: pd.Series) -> pd.Series:
        return values.where(values > 0)

    found["spf"] = positive(found[HEAT]) / positive(found[ELECTRICITY] + found[f"fuel{KWH}"])
    # No log has the fuel, so a gas engine has no measured SPF.
    is_electric = found[f"fuel{KWH}"] == 0
    found["measured_spf"] = positive(found[MEASURED_HEAT]) / positive(found[MEASURED] * is_electric)
    # Electricity for a part of the heat cannot be compared with that for all of it.
    is_same_heat = found[MEASURED_HEAT] - found[HEAT] <= MOST_MISSING_HEAT * abs(
        found[MEASURED_HEAT]
    )
    found["error"] = found[ELECTRICITY] / positive(found[MEASURED] * is_same_heat) - 1
    return found


def _calendar(table: pd.DataFrame, name: str, code: str, length: float) -> pd.Index:
    """Return each period's month or day. A log without dates counts them from 1."""
    if isinstance(table.index, pd.DatetimeIndex):
        return table.index.to_period(code).rename(name)
    return pd.Index(np.floor(table.index * HOUR / length).astype(int) + 1, name=name)
