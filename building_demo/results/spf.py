"""Seasonal performance factors (SPF): always a ratio of summed energies.

    H1 to H4 = heat made within the boundary / energy bought within the boundary
    system   = heat delivered / (bought within H4 * used / made)
    cooling  = cold delivered / (bought for cooling * used / made)
    space_heating, hot_water = heat made for that service / energy bought while serving it

    made       heat from machine and backup; for cooling, the sensible heat that the machine took
    delivered  what reaches rooms and taps
    used       made, less the gain of the stores: the tanks, the buffer and the emitter

The ledger gives each flow its boundary. Fuel counts as energy bought, like electricity. What was
spent on cooling is left out of all factors but `cooling`. `plant/services.py` shares the energy
between space heating and hot water.

`system` counts only what is delivered, because heat that is pushed into a tank and lost again is no
gain. A period may also end with more or less in its stores than it began with. The share
used / made charges it for just the heat that it used, so that what was stored before is not free.

Source: H1 to H4 are the boundaries of SEPEMO-Build (2012), "Concept for evaluation of SPF", version
2.2 for hydronic heating systems. The factors `system` and `cooling` are our own.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from building_demo.plant import ledger
from building_demo.plant.flows import Boundary, Carrier, Use
from building_demo.results.sums import for_cooling, for_heating, total
from heatpump_component.core.tracing.kernel import Array

SERVICES = "space_heating", "hot_water"
"""The factors that split H4 by what the heat is made for."""

_DRIVES = "compressor", "engine_fuel"  # the consumers that show whether the machine has run
_LEAST_ENERGY = 1e-6  # kWh; a numerical guard, since differences of meters leave rounding errors

_MEANINGS = {
    "H1": "compressor and controls",
    "H2": "and source pump or fans",
    "H3": "and backup",
    "H4": "and all pumps",
    "system": "heat at rooms and taps",
    "cooling": "cold at the rooms",
    "space_heating": "H4 while on",
    "hot_water": "H4 while on",
}


def boundaries_of(factors: pd.Series) -> dict[str, str]:
    """Return a few words on what each of these factors includes."""
    return {name: _MEANINGS[name] for name in factors.index}


@np.errstate(divide="ignore", invalid="ignore")  # a factor that is not finite is shown as none
def seasonal_factors(energy: Mapping[str, Array]) -> dict[str, Array]:
    """Return the factors for each period of the energies. They are NaN where nothing gave heat."""
    has_run = sum(for_heating(energy, drive) for drive in _DRIVES) > _LEAST_ENERGY
    has_heated = has_run | (energy["backup"] > 0)

    factors = {}
    for boundary in Boundary:
        is_defined = has_heated if boundary >= Boundary.H3 else has_run
        bought = _only_where(is_defined, _bought(energy, boundary))
        factors[boundary.name] = heat_made(energy, boundary) / bought

    delivered = total(energy, ledger.flows(Use.DELIVERED, carrier=Carrier.HEAT))
    used_share = _used_share(heat_made(energy, Boundary.H4), energy.get("heat_in_store", 0.0))
    bought = _only_where(has_heated, _bought(energy, Boundary.H4))
    factors["system"] = delivered / (bought * used_share)

    if "space_cooling" in energy:
        factors["cooling"] = _cooling_factor(energy)
    for service in SERVICES:
        bought = energy[f"electricity_for_{service}"] + energy[f"fuel_for_{service}"]
        heat = energy[f"heat_for_{service}"]
        factors[service] = heat / _only_where((bought > _LEAST_ENERGY) & (heat > 0), bought)
    return factors


def heat_made(energy: Any, boundary: Boundary) -> Any:
    """Return the heat that was made within a boundary."""
    return total(energy, [flow for flow in ledger.flows(Use.MADE) if flow.is_within(boundary)])


def _bought(energy: Mapping[str, Array], boundary: Boundary) -> Any:
    consumers = [flow for flow in ledger.flows(Use.BOUGHT) if flow.is_within(boundary)]
    return sum(for_heating(energy, consumer.name) for consumer in consumers)


def _cooling_factor(energy: Mapping[str, Array]) -> Any:
    has_cooled = sum(for_cooling(energy, drive) for drive in _DRIVES) > _LEAST_ENERGY
    made = energy["cooling"] - total(energy, ledger.flows(Use.DRYING))
    bought = _only_where(has_cooled, total(energy, ledger.flows(Use.FOR_COOLING)))
    delivered = total(energy, ledger.flows(Use.DELIVERED, carrier=Carrier.COLD))
    return delivered / (bought * _used_share(made, energy["cold_in_store"]))


def _used_share(made: Array, stored: Array | float) -> Array:
    used = made - stored
    return _only_where(used > 0, used) / _only_where(made > 0, made)


def _only_where(is_defined: Any, values: Any) -> Array:
    return np.where(is_defined, values, np.nan)
