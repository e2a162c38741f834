"""The figures by which controllers are compared. They are for the days run, not for a year.

    self_consumption = 1 - exported / PV yield
    self_sufficiency = 1 - imported / (electricity of the plant + that of the household)

`plant/grid.py` has the equations of cost and CO2. Both are the sums of their columns in the series,
unless the result has since been given a plant with other prices.

Source: the usual definitions of the two shares.
"""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from building_demo.plant.economics import Economics
from building_demo.results import costs, periods
from building_demo.results.metering import check_repricing
from building_demo.results.readings import CELSIUS, KW, KWH

if TYPE_CHECKING:
    from building_demo.results.result import Result


def figures_of(result: "Result") -> dict[str, Any]:
    """Return the figures as plain data. A share of nothing is `None`."""
    totals, energy = result.totals, result.energy_kWh
    prices = result.plant.economics or Economics()
    check_repricing(result.metering, prices)
    exchange = _exchange(result)
    figures = {
        "cost": costs.energy_cost(prices, exchange, energy.fuel),
        "currency": prices.currency,
        "CO2_kg": costs.emissions(prices, exchange, energy.fuel),
        "peak_power_kW": float(totals[f"peak_power{KW}"]),
        "peak_import_kW": float(totals[f"peak_import{KW}"]),
        "starts": round(totals["starts"]),
        "cold_Kh": float(totals["cold_Kh"]),
        "warm_Kh": float(totals["warm_Kh"]),
        "unmet_hot_water_kWh": float(energy.unmet_hot_water),
    }
    if result.plant.pv:
        used = energy.electricity + energy.household
        figures["self_consumption"] = _share_left(energy.pv, taken=energy.grid_export)
        figures["self_sufficiency"] = _share_left(used, taken=energy.grid_import)
    # A controller can look cheap by keeping the rooms at the foot of their comfort band.
    figures["backup_kWh"] = float(energy.backup)
    figures["heating_room_temperature_C"] = _heating_room_temperature(result.series)
    return figures


def _heating_room_temperature(series: pd.DataFrame) -> float | None:
    """Return the mean temperature of the rooms over the days on which they were heated.

    The heat that reached them cannot tell those days: in summer too, a floor warms them at night.
    """
    days = periods.day_numbers(series)
    bought = sum(series[f"{kind}_for_space_heating{KWH}"] for kind in ("electricity", "fuel"))
    is_heated = np.bincount(days, bought)[days] > 0
    if not is_heated.any():
        return None
    T_rooms = series[f"house.T_air{CELSIUS}"].to_numpy()
    return float(np.average(T_rooms[is_heated], weights=periods.row_hours(series)[is_heated]))


def _exchange(result: "Result") -> costs.Exchange:
    if result.metering:
        return result.metering.exchanges.with_plant
    hours, electricity = periods.middle_hours(result.series), result.series[f"electricity{KWH}"]
    return costs.Exchange(imported=periods.by_hour_of_day(hours, electricity))


def _share_left(whole: float, *, taken: float) -> float | None:
    """Rounding in the meters must not give a share below zero."""
    return max(float(1 - taken / whole), 0.0) if whole > 0 else None
