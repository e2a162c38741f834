"""What another value of each source of uncertainty does to a plant.

Each change takes a plant and a factor, or a shift in kelvin, and returns the other plant. It leaves
a plant alone that has nothing of the kind, which is how a source is known not to apply.
"""

from collections.abc import Callable
from dataclasses import replace

from building_demo.plant.open_keys import value_of, with_values
from building_demo.plant.plant import Plant
from heatpump_component.ports import SINKS

Change = Callable[[Plant, float], Plant]

_EXTRA_EXCHANGERS = "desuperheater", "subcooler"
_VESSELS = "tank", "buffer", "preheat"

# The work that a better compressor saves was heat too, and must now be pumped. So 1 % of efficiency
# saves only (1 - 1/COP) % of the compressor's energy, and none of the fan's.
_ELASTICITY = 0.7


def efficiency(plant: Plant, factor: float) -> Plant:
    """The compressor needs less work for the same gas, which also leaves that gas cooler."""
    plant = _scaled(plant, factor, "machine.compressor.isentropic_efficiency")
    return _scaled(plant, 1 / factor, "machine.compressor.map.power")


def field_electricity(plant: Plant, factor: float) -> Plant:
    """The running machine takes this factor more energy, through its field allowance.

    An allowance below zero would make heat from nothing, and a gas engine's fuel has none. There
    the compressor's efficiency is changed by as much as gives that factor.
    """
    machine = plant.machine
    if machine.engine:
        return efficiency(plant, factor ** (-1 / _ELASTICITY))
    total = factor * (1 + machine.field_allowance)
    plant = replace(plant, machine=machine.with_field_allowance(max(total - 1, 0.0)))
    return efficiency(plant, min(total, 1.0) ** (-1 / _ELASTICITY))


def supply_temperature(plant: Plant, factor: float) -> Plant:
    """The emitter needs its water this factor further above the rooms' temperature."""
    if plant.machine.condenser.is_air:
        return plant
    T_rooms = plant.house.set_point
    return _changed(
        replace(plant, emitter=plant.emitter.completed(plant.house)),
        lambda T: T_rooms + factor * (T - T_rooms),
        "emitter.design_supply_temperature",
        "emitter.design_return_temperature",
        "heating.curve_supply",
    )


def demand(plant: Plant, factor: float) -> Plant:
    """All of the house grows alike, and so does its demand. A load from a file is a fact."""
    if plant.house.load_file:
        return plant
    keys = "design_load", "constant_load", "internal_gains", "window_area"
    return _scaled(plant, factor, *(f"house.{key}" for key in keys))


def draws(plant: Plant, factor: float) -> Plant:
    return _scaled(plant, factor, "draws.scale")


def mains_temperature(plant: Plant, shift: float) -> Plant:
    if not plant.draws.scale:
        return plant
    return _changed(plant, lambda T: T + shift, "draws.mains_temperature")


def losses(plant: Plant, factor: float) -> Plant:
    for name in _VESSELS:
        if vessel := getattr(plant, name):
            changed = replace(vessel, UA_loss=factor * vessel.wall_UA_loss)
            plant = replace(plant, **{name: changed})
    return _scaled(plant, factor, "tank.pipe_UA_loss", "circulation.UA_loss")


def coils(plant: Plant, factor: float) -> Plant:
    condenser = replace(plant.loops.condenser, coil_UA=plant.coil_UA("condenser"))
    plant = replace(plant, loops=replace(plant.loops, condenser=condenser))
    return _scaled(plant, factor, *(f"loops.{port}.coil_UA" for port in plant.sinks))


def pumps(plant: Plant, factor: float) -> Plant:
    keys = [f"loops.{port}.pump_power" for port in SINKS]
    return _scaled(plant, factor, *keys, "ground.pump_power", "circulation.pump_power")


def start_up(plant: Plant, factor: float) -> Plant:
    return _scaled(plant, factor, "machine.startup_time_constant")


def defrosts(plant: Plant, factor: float) -> Plant:
    return _scaled(plant, factor, "machine.frost.defrost_efficiency")


def ground(plant: Plant, factor: float) -> Plant:
    return _scaled(plant, factor, "ground.conductivity") if plant.has_boreholes else plant


def source_temperature(plant: Plant, shift: float) -> Plant:
    if plant.machine.has_air_source or plant.ground.temperature_file:
        return plant
    return _changed(plant, lambda T: T + shift, "ground.temperature")


def extra_exchangers(plant: Plant, factor: float) -> Plant:
    """Desuperheater and subcooler pass more heat than they were bought for, at the same price."""
    keys = [f"machine.{port}.UA" for port in _EXTRA_EXCHANGERS if port in plant.sinks]
    if not keys:
        return plant
    return _scaled(_scaled(plant, factor, *keys), 1 / factor, "economics.investment_per_UA")


def boiler(plant: Plant, factor: float) -> Plant:
    if plant.backup.kind == "boiler":
        plant = _scaled(plant, factor, "backup.boiler_efficiency")
    if plant.economics and plant.economics.against == "boiler":
        plant = _scaled(plant, factor, "economics.boiler_efficiency")
    return plant


def _scaled(plant: Plant, factor: float, *keys: str) -> Plant:
    return _changed(plant, lambda value: factor * value, *keys)


def _changed(plant: Plant, change: Callable[[float], float], *keys: str) -> Plant:
    """Change each number of those dotted keys that the plant has."""
    for key in keys:
        if (old := value_of(plant, key)) is not None:
            new = tuple(map(change, old)) if isinstance(old, tuple) else change(old)
            plant = with_values(plant, {key: new})
    return plant
