"""From what a user's controller returns to the numbers of `Overrides`, or to one clear message."""

import difflib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from building_demo.control.overrides import NOT_SET, Overrides
from building_demo.plant.plant import Plant
from heatpump_component import InputError
from heatpump_component.core.errors import quoted
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.records import leaves
from heatpump_component.core.schema.units import ZERO_CELSIUS

_LONGEST_SHOWN = 60  # characters of a value in a message


def override_quantities(plant: Plant) -> dict[str, Quantity]:
    """Return the declaration of each override by its name, with this plant's range."""
    declared = {name: quantity for name, _, quantity in leaves(Overrides()) if quantity}
    if plant.backup.available_power == 0:
        declared["backup"] = replace(declared["backup"], high=0)
    return declared


class OverrideReader:
    """Checks the overrides for one plant. It runs at each call of a controller, so it is lean."""

    def __init__(self, plant: Plant) -> None:
        quantities = override_quantities(plant)
        self._declared = {name: (at, q) for at, (name, q) in enumerate(quantities.items())}
        self._has_supply = not plant.machine.condenser.is_air
        self.none_set = [NOT_SET] * len(quantities)

    def numbers(self, given: Any) -> list[float]:
        """Return the numbers of `Overrides`. `None` stands for no overrides, or for no value."""
        if given is None:
            return self.none_set
        if type(given) is not dict and not isinstance(given, Mapping):
            raise InputError(
                f'the overrides are {_shown(given)}; expected a dictionary, such as {{"speed": 1}}'
            )
        values = self.none_set.copy()
        for name, value in given.items():
            if name not in self._declared:
                raise InputError(self._unknown(name))
            if value is not None:
                if name == "heating.T_supply_set" and not self._has_supply:
                    raise InputError(
                        f"{name} is given, but an indoor air unit has no supply; expected "
                        "house.set_point in its place"
                    )
                place, quantity = self._declared[name]
                values[place] = _checked(name, value, quantity)
        return values

    def _unknown(self, name: object) -> str:
        in_section = [known for known in self._declared if known.startswith(f"{name}.")]
        close = in_section or difflib.get_close_matches(str(name), self._declared, n=1)
        hint = f'. Did you mean "{close[0]}"?' if close else ""
        return f"{_shown(name)} is no override; expected one of {', '.join(self._declared)}{hint}"


def _checked(name: str, value: Any, quantity: Quantity) -> float:
    if type(value) is not float:
        is_array_of_one = isinstance(value, np.ndarray | np.generic) and value.size == 1
        plain = value.item() if is_array_of_one else value
        if not isinstance(plain, int | float):
            raise InputError(f"{name} is {_shown(value)}; expected a number, {_allowed(quantity)}")
        value = float(str(plain)) if type(plain) is int else float(plain)  # text cannot overflow
    if quantity.low <= value <= quantity.high and (value.is_integer() or not quantity.whole):
        return float(value)
    if name == "backup" and quantity.high == 0 and value == 1:
        raise InputError("backup is 1, but the plant has no backup heater; expected 0")
    unit = " K" if quantity.unit == "K" else ""
    complaint = f"{name} is {value:.10g}{unit}; expected {_allowed(quantity)}"
    if unit and quantity.admits(value + ZERO_CELSIUS):
        complaint += f". Did you mean {value + ZERO_CELSIUS:g}, which is {value:g} degC?"
    raise InputError(complaint)


def _allowed(quantity: Quantity) -> str:
    if quantity.whole:
        *others, last = range(int(quantity.low), int(quantity.high) + 1)
        return f"{', '.join(map(str, others))} or {last}" if others else str(last)
    return quantity.allowed_in_si


def _shown(value: object) -> str:
    if isinstance(value, str):
        return quoted(value)
    text = " ".join(repr(value).split())
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}..."
