"""The meters and gauges that are read from each snapshot, for a result's series and a controller.

A snapshot's numbers may be floats, arrays over time or symbols, and so are the readings then.
"""

import functools
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from building_demo.engines.base import Snapshot
from building_demo.plant import ledger
from building_demo.plant.flows import Flow, Readout, Use
from building_demo.plant.model import PlantModel
from building_demo.plant.modes import Mode
from heatpump_component.core.schema.records import by_name
from heatpump_component.core.schema.units import HOUR, KILOWATT_HOUR, ZERO_CELSIUS

KWH = " [kWh]"
"""The end of the name of each column that holds an energy."""
CELSIUS = " [degC]"
"""The end of the name of each column that holds a temperature."""
KW = " [kW]"
"""The end of the name of each column that holds the highest power of its interval."""
SETBACK = "setback [K]"
"""The column of how far the rooms' set point is lowered."""

TANK_SENSORS = {"T_top": 1, "T_upper": 0.75, "T_middle": 0.5, "T_lower": 0.25, "T_bottom": 0}
"""The places at which the tank's temperature is recorded, as shares of its height."""

_W_PER_KW = 1000

# These follow the older columns, in this order, so that a reader who counts finds those in place.
_NEWER = (
    "hot_hours",
    *(f"{flow.name}{KWH}" for flow in ledger.TRAILING_BEFORE_FIGURES),
    *(f"heating.T_supply{CELSIUS}", f"condenser.T_out{CELSIUS}", "speed", "mode"),
    *("price", "cost", "CO2_kg", f"peak_power{KW}", f"peak_import{KW}", "cold_Kh", "warm_Kh"),
    *("CO2_factor", "urge", "sg_ready", SETBACK),
)


class Reading(NamedTuple):
    """One number that is read from a plant. It is SI, unless its name states another unit."""

    name: str
    value: Any
    unit: str
    about: str

    def column(self) -> tuple[str, Any]:
        """Return the heading and the value that the reading has in a result's series."""
        if self.unit == "J":
            return f"{self.name}{KWH}", self.value / KILOWATT_HOUR
        if self.unit == "K":
            return f"{self.name}{CELSIUS}", self.value - ZERO_CELSIUS
        if self.unit == "W":
            return f"{self.name}{KW}", self.value / _W_PER_KW
        return self.name, self.value


def totals(model: PlantModel, snapshot: Snapshot) -> Iterator[Reading]:
    """Yield the running totals. A row of the series holds what each has gained in its interval."""
    machine, plant = snapshot.machine, snapshot.plant
    energies = _energies(model, snapshot)
    for flow, joules in energies.items():
        yield Reading(flow.name, joules, "J", _described(flow))
    for name, seconds, what in (
        ("run_hours", machine.run_time, "the compressor ran"),
        ("cold_hours", plant.meters.cold_time, "heating was unmet"),
        ("hot_hours", plant.meters.hot_time, "cooling was unmet"),
        ("extrapolation_hours", machine.extrapolation_time, "a model ran outside its data"),
    ):
        yield Reading(name, seconds / HOUR, "h", f"Time for which {what}")
    yield Reading("starts", machine.starts, "1", "Starts of the compressor")
    yield Reading("defrosts", machine.defrosts, "1", "Defrosts of the outdoor coil")
    missed = plant.disinfections.missed
    yield Reading("missed_disinfections", missed, "1", "Weekly disinfections that were missed")
    for cause, count in by_name(machine.stops).items():
        yield Reading(f"stops.{cause}", count, "1", f"Protection stops: {cause.replace('_', ' ')}")

    joules = {flow.name: energy for flow, energy in energies.items()}
    cost = model.rates.cost(
        of_import=plant.meters.import_cost, exported=joules["grid_export"], fuel=joules["fuel"]
    )
    CO2 = model.rates.CO2(of_import=plant.meters.import_CO2, fuel=joules["fuel"])
    yield Reading("cost", cost, "1", "Cost of the electricity and fuel bought, less what was sold")
    yield Reading("CO2_kg", CO2, "kg", "CO2 emitted for the electricity and fuel bought")
    for name, kelvin_seconds, side in (
        ("cold_Kh", plant.meters.too_cold, "below"),
        ("warm_Kh", plant.meters.too_warm, "above"),
    ):
        about = f"Kelvin-hours by which the rooms were {side} their comfort band"
        yield Reading(name, kelvin_seconds / HOUR, "K.h", about)


def gauges(model: PlantModel, snapshot: Snapshot) -> Iterator[Reading]:
    """Yield what holds at one moment. A row of the series has it at the end of its interval."""
    machine, plant = snapshot.machine, snapshot.plant
    tank, house, last_step = plant.hot_water.tank, plant.heating.house, plant.last_step

    def kelvin(name: str, T: Any, of: str) -> Reading:
        return Reading(name, T, "K", f"Temperature of {of}")

    yield kelvin("T_outdoor", last_step.T_outdoor, "the outdoor air")
    yield kelvin("house.T_air", house.T_air, "the air in the rooms")
    yield kelvin("emitter.T_return", house.T_emitter, "the water that leaves the emitter")
    for name, height in TANK_SENSORS.items():
        T_layer = tank[min(int(height * len(tank)), len(tank) - 1)]
        yield kelvin(f"tank.{name}", T_layer, f"the hot-water tank at {height:.0%} of its height")
    for name, layers in (("preheat", plant.hot_water.preheat), ("buffer", plant.heating.buffer)):
        if layers:
            yield kelvin(f"{name}.T_top", layers[-1], f"the top of the {name} tank")
    yield kelvin("ground.T_brine", plant.ground.T_brine, "the brine, or of any other source")
    T_wall = model.source.T_wall(plant.ground)
    yield kelvin("ground.T_wall", T_wall, "the borehole's wall, or of any other source")
    yield kelvin("T_evaporating", machine.T_evaporating, "the evaporating refrigerant")
    yield kelvin("T_condensing", machine.T_condensing, "the condensing refrigerant")
    yield kelvin("heating.T_supply", last_step.T_supply, "the water that enters the emitter")
    yield kelvin("condenser.T_out", machine.condenser.T_out, "what leaves the condenser")
    speed = machine.compressor_speed
    yield Reading("speed", speed, "1", "Speed of the compressor, as a share of its rated speed")
    modes = ", ".join(f"{mode.value} {mode.name.lower().replace('_', ' ')}" for mode in Mode)
    yield Reading("mode", last_step.mode, "1", f"What the plant is doing: {modes}")


def peaks(snapshot: Snapshot) -> Iterator[Reading]:
    """Yield the highest powers of any step in the present row of the series."""
    meters = snapshot.plant.meters
    yield Reading("peak_power", meters.peak_power, "W", "Highest electric power of the plant")
    yield Reading("peak_import", meters.peak_import, "W", "Highest power taken from the grid")


def as_columns(readings: Iterable[Reading]) -> dict[str, Any]:
    """Return the readings under the headings, and in the units, of the series' columns."""
    return dict(reading.column() for reading in readings)


def in_table_order(columns: Iterable[str]) -> list[str]:
    """Move the newer columns to the end, with the ledger's newest flows last of all."""
    trailing = {f"{flow.name}{KWH}" for flow in ledger.flows() if ledger.is_trailing(flow)}
    ranks = dict.fromkeys(trailing, len(_NEWER) + 1)
    ranks |= {name: rank for rank, name in enumerate(_NEWER, start=1)}
    return sorted(columns, key=lambda name: ranks.get(name, 0))


@functools.cache
def _described(flow: Flow) -> str:
    carrier = flow.carrier.name.lower()
    if flow.use is Use.TOTAL:
        return f"All the {carrier} that the plant used"
    if carrier in flow.title.split():
        return flow.title.capitalize()
    return f"{carrier.capitalize()}: {flow.title}"


def _energies(model: PlantModel, snapshot: Snapshot) -> dict[Flow, Any]:
    """Return the joules of each line of the ledger that has a column."""
    readout = _readout(model, snapshot)

    def energy(flow: Flow) -> Any:
        if flow.use is Use.TOTAL:
            return sum(map(energy, ledger.flows(Use.BOUGHT, carrier=flow.carrier)))
        metered = snapshot.plant.meters[flow.name] if flow.power else 0.0
        return metered + (flow.reading(readout) if flow.reading else 0.0)

    flows = ledger.flows_of_plant(has_cooling=model.heating.T_cooling_set is not None)
    return {flow: energy(flow) for flow in flows if flow.has_column}


def _readout(model: PlantModel, snapshot: Snapshot) -> Readout:
    """Stored heat comes from temperatures, not meters, so the energy balance is a true check."""
    plant = snapshot.plant
    in_hot_water = model.hot_water.energy(plant.hot_water, plant.Q_flow_expected)
    in_house = model.heating.energy(plant.heating)
    in_source = model.source.energy(plant.ground)
    return Readout(
        machine=snapshot.machine,
        stored=snapshot.machine.E_stored + in_hot_water + in_house + in_source,
        heat_in_store=in_hot_water + model.heating.heat_in_store(plant.heating),
        cold_in_store=plant.heating.undelivered.cold,
    )
