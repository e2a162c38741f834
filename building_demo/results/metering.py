"""What passes the house's one meter: with the plant, without it, and with a boiler in its place.

The plant's own exchange with the grid is metered in the simulation. The other two are worked out
here in the same steps, by the equations in `plant/grid.py`. For `P_plant` they have

    without the plant:  0
    with a boiler:      economics.boiler_power + the power with which the plant cooled the rooms

Assumption: that power for cooling is spread evenly over each row of the series.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from building_demo.plant import ledger
from building_demo.plant.economics import Economics
from building_demo.plant.flows import Carrier, Use
from building_demo.plant.grid import Rates
from building_demo.plant.plant import Plant
from building_demo.plant.timeline import Timeline
from building_demo.results import periods
from building_demo.results.costs import Exchange, Exchanges
from building_demo.results.sums import total
from heatpump_component import InputError
from heatpump_component.core.errors import quoted
from heatpump_component.core.schema.units import HOUR, KILOWATT_HOUR
from heatpump_component.core.tracing.kernel import Array

_STEPS_AT_ONCE = 50_000  # keeps the arrays of a long run small


@dataclass(frozen=True, kw_only=True)
class Metering:
    """The exchanges of the days that were run, and the section `[economics]` that they ran with."""

    prices: Economics
    exchanges: Exchanges


def metering_of(
    plant: Plant, timeline: Timeline, series: pd.DataFrame, step: float
) -> Metering | None:
    """Return what only the steps can tell, or `None` if the rows of the series tell all."""
    prices = plant.economics or Economics()
    if not (plant.pv or plant.household or prices.price_file or prices.CO2_file):
        return None
    without_plant, with_boiler = _alternatives(prices, timeline, series, step)
    exchanges = Exchanges(
        with_plant=_as_metered(prices, series), without_plant=without_plant, with_boiler=with_boiler
    )
    return Metering(prices=prices, exchanges=exchanges)


def check_repricing(metering: Metering | None, prices: Economics) -> None:
    """Refuse prices that differ from the run's in a way that only its steps could follow."""
    of_run = metering.prices if metering else Economics()
    keys = ["price_file", "price_surcharge"] if prices.price_file else []
    keys += ["CO2_file"] if prices.CO2_file else []
    keys += ["boiler_power"] if metering and prices.against == "boiler" else []
    for key in keys:
        if (given := getattr(prices, key)) != (used := getattr(of_run, key)):
            raise InputError(
                f"economics.{key} is {quoted(given)}; expected {quoted(used)}, with which each "
                "step of this result was reckoned. Simulate the plant again"
            )


def _as_metered(prices: Economics, series: pd.DataFrame) -> Exchange:
    """Return the plant's exchange. The columns of cost and CO2 also hold fuel and feed-in."""
    energy, rates = periods.energies(series), Rates.of(prices)
    imported = energy.get("grid_import", energy.electricity)
    exported = float(np.sum(energy.get("grid_export", 0.0)))
    fuel = KILOWATT_HOUR * energy.fuel.sum()
    other_cost = rates.cost(of_import=0.0, exported=KILOWATT_HOUR * exported, fuel=fuel)
    return Exchange(
        imported=periods.by_hour_of_day(periods.middle_hours(series), imported),
        exported=exported,
        import_cost=float(series["cost"].sum() - other_cost),
        import_CO2=float(series["CO2_kg"].sum() - rates.CO2(of_import=0.0, fuel=fuel)),
    )


def _alternatives(
    prices: Economics, timeline: Timeline, series: pd.DataFrame, step: float
) -> tuple[Exchange, Exchange]:
    """Return the exchanges of the house without the plant, and with a boiler."""
    row_ends = HOUR * series.index.to_numpy()
    for_cooling = ledger.flows(Use.FOR_COOLING, carrier=Carrier.ELECTRICITY)
    kWh_of_chiller = np.asarray(total(periods.energies(series), for_cooling))
    P_chiller = kWh_of_chiller * KILOWATT_HOUR / (HOUR * periods.row_hours(series))

    without_plant = with_boiler = Exchange(imported=np.zeros(periods.HOURS_IN_DAY))
    steps = round(row_ends[-1] / step)
    for first in range(0, steps, _STEPS_AT_ONCE):
        edges = step * np.arange(first, min(first + _STEPS_AT_ONCE, steps) + 1)
        middles = edges[1:] - step / 2
        P_house = timeline.means("P_household", edges) - timeline.means("P_pv", edges)
        P_boiler = prices.boiler_power + P_chiller[np.searchsorted(row_ends, middles)]
        rates = timeline.means("price", edges), timeline.means("CO2_factor", edges)
        kWh_a_watt = step / KILOWATT_HOUR
        without_plant += _netted(kWh_a_watt * P_house, middles, *rates)
        with_boiler += _netted(kWh_a_watt * (P_house + P_boiler), middles, *rates)
    return without_plant, with_boiler


def _netted(from_grid: Any, times: Array, price: Array, CO2_factor: Array) -> Exchange:
    """Sum up steps. `from_grid` holds the kWh of each, which are negative if it exports."""
    imported = np.maximum(from_grid, 0)
    return Exchange(
        imported=periods.by_hour_of_day(times / HOUR, imported),
        exported=float(np.sum(imported - from_grid)),
        import_cost=float(np.sum(imported * price)),
        import_CO2=float(np.sum(imported * CO2_factor)),
    )
