"""The checks on a plant's description: numbers that are out of range or contradict each other."""

from typing import TYPE_CHECKING, Any, NamedTuple

from building_demo.parts.house import House
from building_demo.plant.open_emitter import RETURN, SUPPLY, emitter_values
from building_demo.plant.open_keys import check_facts, starts_from_demand, value_of, with_values
from heatpump_component import InputError
from heatpump_component.core.errors import quoted
from heatpump_component.core.io.documents import dotted_keys
from heatpump_component.core.schema.declarations import Quantity, check_name
from heatpump_component.core.schema.records import by_name, check_ranges
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.ports import SINKS

if TYPE_CHECKING:
    from building_demo.plant.plant import Plant

_FACADES = 4


class _Order(NamedTuple):
    """Two keys of which the first must be below the second, if the plant has both."""

    lower: str
    upper: str
    reason: str


_ORDERS = [
    *(
        _Order(f"{section}.leaves_at", f"{section}.returns_at", "warm water returns higher up")
        for section in (*(f"loops.{port}" for port in SINKS), "baseline")
    ),
    *(_Order("house.set_point", key, "the emitter must be the warmer") for key in (SUPPLY, RETURN)),
    _Order("house.set_point", "house.venting_temperature", "the windows would stand open"),
    _Order(RETURN, SUPPLY, "the water cools"),
    _Order("house.set_point", "cooling.set_point", "heating and cooling would fight"),
    _Order("draws.mains_temperature", "draws.temperature", "there would be nothing to heat"),
    _Order("tank.set_point", "backup.max_temperature", "the backup could never end a charge"),
    _Order("legionella.temperature", "backup.max_temperature", "the backup could never reach it"),
    _Order(
        "backup.cut_off_temperature", "backup.bivalence_temperature", "both run between the two"
    ),
]

# For each section that places the tank's sensors, the key that places the condenser's outlet.
_OUTLETS = {"tank": "loops.condenser.leaves_at", "baseline": "baseline.leaves_at"}


def check_plant(plant: "Plant") -> None:
    """Raise an `InputError` for the first fault in a plant's description."""
    check_ranges(plant)
    check_facts(plant)
    if starts_from_demand(plant):  # its design load is yet to be found, and may be None until then
        plant = with_values(plant, {"house.design_load": House().design_load})
    check_name(plant.name)
    plant.machine.check()
    plant.ground.check()
    plant.backup.check()
    plant.heating.check()
    if starts_from_demand(plant):
        plant = with_values(plant, emitter_values(plant))
    plant.schedules()  # reading the hours refuses any that are badly written
    for section in (plant.economics, plant.pv, plant.household):
        if section:
            section.check()
    _check_control(plant)
    _check_cooling(plant)
    plant.sink.check(
        emitter=plant.emitter,
        has_buffer=plant.buffer is not None,
        has_fan=plant.machine.condenser.fan_power is not None,
    )
    _check_windows(plant)
    _check_mains(plant)
    values = by_name(plant.completed())
    _check_orders(plant, values)
    _check_sensors(plant, values)


def _check_control(plant: "Plant") -> None:
    """Refuse a setting of the controller that could have no effect in this plant."""
    if plant.control.strategy == "pv" and not plant.pv:
        raise InputError('control.strategy is "pv", but pv.peak_power is missing')
    if (barred := plant.schedules().get("tank_is_barred")) and barred.values.all():
        raise InputError(f"tank.hours is {quoted(plant.tank.hours)}; expected at least one window")
    if plant.heating.setback_hours and plant.house.has_given_load:
        raise InputError(
            "heating.setback_hours is given; expected it only without a given load, which is owed "
            "in full at any time"
        )
    if plant.heating.curve_supply and plant.machine.condenser.is_air:
        raise InputError(
            "heating.curve_supply is given, but an indoor air unit follows the rooms, and no curve"
        )
    if (speed := plant.tank.charge_speed) is not None:
        speeds = plant.machine.compressor.speed_range
        if not (speeds and plant.sink.serves_tank(to_tank=True)):
            raise InputError(
                f"tank.charge_speed is {speed:g}; expected it only for a machine that has a "
                "compressor.speed_range and heats the tank"
            )
        if not speeds[0] <= speed <= speeds[1]:
            raise InputError(
                f"tank.charge_speed is {speed:g}; expected {speeds[0]:g} to {speeds[1]:g}, which "
                "is the machine's compressor.speed_range"
            )


def _check_cooling(plant: "Plant") -> None:
    if not plant.cooling:
        return
    if not plant.machine.reversible:
        raise InputError(
            f"cooling is given, but {plant.machine.name} is not reversible; try --set cooling=none"
        )
    if plant.buffer or plant.house.has_given_load:
        raise InputError("cooling is given; expected it only without buffer and given load")


def _check_windows(plant: "Plant") -> None:
    if (count := len(plant.house.window_area)) != _FACADES:
        raise InputError(
            f"house.window_area has {count} values; expected four: south, west, north and east"
        )


def _check_mains(plant: "Plant") -> None:
    draws = plant.draws
    coldest = draws.mains_temperature - draws.mains_swing
    warmest = draws.mains_temperature + draws.mains_swing
    if not ZERO_CELSIUS <= coldest <= warmest < draws.temperature:
        raise InputError(
            f"draws.mains_swing is {draws.mains_swing:g} K; expected the mains water to "
            "stay between freezing and draws.temperature"
        )


def _check_orders(plant: "Plant", values: dict[str, Any]) -> None:
    for lower, upper, reason in _ORDERS:
        if lower in values and upper in values and not values[lower] < values[upper]:
            of_kind = [key for key in (SUPPLY, RETURN) if value_of(plant, key) is None]
            if of_kind and (lower, upper) == (RETURN, SUPPLY):
                reason += (
                    f". State {of_kind[0]} too; left out, it is the usual one of emitter.kind "
                    f"{quoted(plant.emitter.kind)}"
                )
            raise InputError(
                f"{upper} is {_shown(plant, upper, values)}; expected more than {lower}, "
                f"{_shown(plant, lower, values)}: {reason}"
            )


def _check_sensors(plant: "Plant", values: dict[str, Any]) -> None:
    for section, outlet in _OUTLETS.items():
        for sensor in (f"{section}.stop_sensor", f"{section}.start_sensor"):
            if values[sensor] < values[outlet]:
                raise InputError(
                    f"{sensor} is {_shown(plant, sensor, values)}; expected at least {outlet}, "
                    f"{_shown(plant, outlet, values)}: below the condenser's outlet it would "
                    "never trip"
                )


def _shown(plant: "Plant", key: str, values: dict[str, Any]) -> str:
    """Return a key's value as a user would type it."""
    declaration = dotted_keys(type(plant))[key].declaration
    assert isinstance(declaration, Quantity)
    return declaration.show(values[key])
