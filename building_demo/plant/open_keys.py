"""The keys that say what a client knows, and the keys that they leave open.

A plant is *open* if some of its numbers have yet to be derived. `simulation.designed` does that,
and every way of running a plant calls it first.
"""

import dataclasses
import functools
import operator
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from building_demo.parts.ground import AUTO
from heatpump_component import InputError
from heatpump_component.core.io.documents import dotted_keys, with_removals
from heatpump_component.ports import SINKS

if TYPE_CHECKING:
    from building_demo.plant.plant import Plant

GAS_KEYS = "house.annual_gas", "house.gas_efficiency", "house.gas_heats_water"
FACT_KEYS = "house.annual_demand", *GAS_KEYS, "house.floor_area", "draws.people"
"""The keys that a designed plant no longer has, as numbers have taken their place."""

# The keys that may be derived if they are left out, by what they follow from.
_FROM_PEOPLE = "draws.profile", "draws.flats"
_FROM_AREA = (
    *("house.internal_gains", "house.window_area"),
    *("house.air_capacity", "house.mass_capacity"),
)
_FROM_DEMAND = (
    *_FROM_AREA,
    *("house.design_load", "emitter.kind", "tank.volume", "backup.power"),
    *(f"loops.{port}.{name}" for port in SINKS for name in ("m_flow", "pump_power")),
    *("ground.m_flow", "ground.pump_power"),
    *("ground.borehole_length", "ground.rows", "ground.columns"),
    "economics.boiler_efficiency",
)
_FROM_GAS = ("economics.against",)

_LOADS = "house.design_load", "house.load_file", "house.constant_load"
_RIVALS = [
    ("house.annual_demand", "house.annual_gas"),
    *((fact, load) for fact in ("house.annual_demand", "house.annual_gas") for load in _LOADS),
    ("draws.people", "draws.profile"),
    ("draws.people", "draws.file"),
]
"""Pairs of keys that say the same thing in two ways."""


def starts_from_demand(plant: "Plant") -> bool:
    """Tell whether the house is known by its annual demand or its gas, and not by its load."""
    return plant.house.annual_demand is not None or plant.house.annual_gas is not None


def is_open(plant: "Plant") -> bool:
    """Tell whether any number of the plant has yet to be derived."""
    has_facts = any(value_of(plant, key) is not None for key in FACT_KEYS)
    return has_facts or plant.ground.borehole_length == AUTO


def is_left_out(plant: "Plant", key: str) -> bool:
    """Tell whether a key has its default, and the plant's file does not state it."""
    return key not in plant.stated_keys and _has_default(plant, key)


def keys_to_derive(plant: "Plant") -> list[str]:
    """Return the keys whose present values are only defaults that a design may replace."""
    keys = [
        *(_FROM_PEOPLE if plant.draws.people is not None else ()),
        *(_FROM_AREA if plant.house.floor_area is not None else ()),
        *(_FROM_DEMAND if starts_from_demand(plant) else ()),
        *(_FROM_GAS if plant.house.annual_gas is not None else ()),
    ]
    return [key for key in keys if value_of(plant, key) is not None and is_left_out(plant, key)]


def value_of(plant: "Plant", key: str) -> Any:
    """Return the value of a dotted key, or `None` if the plant lacks its section."""
    value: Any = plant
    for name in key.split("."):
        value = None if value is None else getattr(value, name)
    return value


def with_values(plant: "Plant", values: Mapping[str, Any]) -> "Plant":
    """Return the plant with other values for these dotted keys."""

    def changed(record: Any, path: list[str], value: Any) -> Any:
        name, *inner = path
        new = changed(getattr(record, name), inner, value) if inner else value
        return replace(record, **{name: new})

    for key, value in values.items():
        plant = changed(plant, key.split("."), value)
    return plant


def displaced_by(settings: Mapping[str, Any]) -> set[str]:
    """Return the keys that give way to these settings.

    >>> sorted(displaced_by({"draws.people": 4, "house.annual_demand": "none"}))
    ['draws.file', 'draws.profile']
    """
    given = {key for key, value in settings.items() if with_removals(key, value) is not None}
    displaced = {
        loser for pair in _RIVALS for winner, loser in (pair, pair[::-1]) if winner in given
    }
    if "house.annual_gas" in displaced:
        displaced |= set(GAS_KEYS)
    return displaced - settings.keys()


def refuse_rivals(keys: Iterable[str]) -> None:
    """Refuse stated keys of which one would have to be ignored."""
    stated = set(keys)
    for one, other in _RIVALS:
        if {one, other} <= stated:
            raise InputError(
                f"{one} and {other} are both given; expected only one of them, as each takes the "
                "place of the other"
            )


def check_facts(plant: "Plant") -> None:
    """Refuse facts that contradict the plant's other keys, or that could have no effect."""
    rivals = {key for pair in _RIVALS for key in pair}
    refuse_rivals(key for key in rivals if not _has_default(plant, key))
    for key in GAS_KEYS:
        if plant.house.annual_gas is None and value_of(plant, key) is not None:
            raise InputError(f"{key} is given; expected it only with house.annual_gas")
    draws = plant.draws
    if draws.people is not None and draws.people < draws.flats:
        raise InputError(
            f"draws.people is {draws.people:g}, but draws.flats is {draws.flats}; expected the "
            "people of all flats together"
        )


def _has_default(plant: "Plant", key: str) -> bool:
    plant_type: type = type(plant)
    value, default = value_of(plant, key), _default(plant_type, key)
    if key == "house.window_area" and value:  # south of the equator, the site turns the windows
        return sorted(value) == sorted(default)
    return value is None or bool(value == default)


@functools.cache
def _default(plant_type: type, key: str) -> Any:
    """A section's own default goes before those of its fields, as each loop has other numbers."""
    keys = dotted_keys(plant_type)
    section, _, rest = key.partition(".")
    if dataclasses.is_dataclass(record := keys[section].default):
        return operator.attrgetter(rest)(record)
    return keys[key].default
