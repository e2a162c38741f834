"""A plant while its open keys are being filled in, with the reason for each."""

from typing import Any

import numpy as np

from building_demo.plant.derivation import Derived
from building_demo.plant.open_keys import is_left_out, with_values
from building_demo.plant.plant import Plant
from heatpump_component.core.io.documents import dotted_keys
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.units import KILOWATT_HOUR, ZERO_CELSIUS, shown_unit

_KEYS = dotted_keys(Plant)


class Draft:
    """`given` is the open plant, and `plant` the same with all that has been derived so far."""

    def __init__(self, given: Plant) -> None:
        self.given = self.plant = given
        self.values: dict[str, Any] = {}
        self.derived: dict[str, Derived] = {}
        self.doubts: list[str] = []

    def copy(self) -> "Draft":
        other = Draft(self.given)
        other.plant, other.values, other.derived = self.plant, {**self.values}, {**self.derived}
        return other

    def assign(self, key: str, value: Any) -> None:
        """Give a key a value that needs no explanation."""
        self.values[key] = value
        self.plant = with_values(self.plant, {key: value})

    def set(self, key: str, value: Any, label: str, reason: str, *, digits: int = 3) -> None:
        """Give a key a value. A number is rounded, so that a file can state it exactly."""
        declared = _KEYS[key].declaration
        text = value
        if isinstance(declared, Quantity):
            numbers = [_rounded(x, declared, digits) for x in np.atleast_1d(value).tolist()]
            read = tuple(map(declared.read, numbers))
            value = read if _KEYS[key].is_list else read[0]
            unit = "" if declared.shown == "1" else f" {declared.shown}"
            text = ", ".join(f"{number:.10g}" for number in numbers) + unit
        self.assign(key, value)
        self.explain(key, text, label, reason)

    def offer(self, key: str, value: Any, label: str, reason: str, *, digits: int = 3) -> None:
        """Do the same, unless the key is stated."""
        if is_left_out(self.given, key):
            self.set(key, value, label, reason, digits=digits)

    def explain(self, key: str, text: str, label: str, reason: str) -> None:
        """Note a value that was assumed, without changing the plant."""
        self.derived[key] = Derived(key=key, label=label, value=text, reason=reason)


def _rounded(value: float, declared: Quantity, digits: int) -> float:
    """Return a value in its shown unit, held within its key's range."""
    held = min(max(value, declared.low), declared.high)
    return float(f"{shown_unit(declared.shown).from_si(held):.{digits}g}")


def kWh(energy: float) -> str:
    return f"{energy / KILOWATT_HOUR:,.0f} kWh"


def kW(power: float) -> str:
    return f"{power / 1e3:,.1f} kW"


def degC(T: float) -> str:
    """Return a temperature to a tenth of a degree.

    >>> degC(258.95), degC(273.14)
    ('-14.2 degC', '0 degC')
    """
    return f"{round(T - ZERO_CELSIUS, 1):zg} degC"
