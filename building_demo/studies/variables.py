"""The keys that a study varies, and the cases that they make.

Here a case is a dictionary with one value for each varied key, as a file would state it.
"""

import contextlib
import itertools
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from building_demo.plant.plant import Plant
from heatpump_component import InputError, Machine
from heatpump_component.core.errors import quoted, suggestion
from heatpump_component.core.io.documents import dotted_keys, parse_settings, with_removals
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.numbers import LONGEST_TEXT, split_number
from heatpump_component.core.schema.units import shown_unit
from heatpump_component.parts.volume_flows import with_densities

MOST_CASES = 100_000

_LONGEST_SHOWN = 600  # characters of a value, or of a message that quotes it
_KEYS = dotted_keys(Plant) | dotted_keys(Machine, "machine.")
_LIST_INDEX = re.compile(r"\[(\d+)\]$")  # as in house.window_area[0]
_RANGE = re.compile(r"(?P<low>.+?)\.\.(?P<high>.+?)(?::(?P<count>\d{1,9}))?")
# An exchanger's geometry may stand in a machine file, but it is no field of `Machine`.
_GEOMETRY_KEY = re.compile(r"machine\.\w+\.(plates|tubes|fins)\.\w+")


@dataclass(frozen=True)
class Variable:
    """One varied key, with either a list of values or a continuous range."""

    key: str
    quantity: Quantity | None
    """The key's declaration, if the key holds a number."""
    values: Sequence[Any] = ()
    """The list, with each value as a file would state it."""
    bounds: tuple[float, float] | None = None
    """The ends of the range, in SI units."""

    def at(self, share: float) -> Any:
        """Return the value at a share from 0 to 1 of the list or range, as a file states it."""
        if not (self.bounds and self.quantity):
            index = min(int(share * len(self.values)), len(self.values) - 1)
            return self.values[index]
        low, high = self.bounds
        value = low + share * (high - low)
        return round(value) if self.quantity.whole else self.quantity.show(value)

    def in_si(self, value: Any) -> Any:
        """Return one of the key's values as a row holds it: a number in SI units.

        Any other value stays as it is, unless JSON cannot hold it: NaN or a date becomes text.
        """
        if self.quantity:
            with contextlib.suppress(InputError):
                return self.quantity.read(value)
            if isinstance(value, float):
                return str(value)  # it was refused, and as a number it would pass for one in SI
        try:
            return json.loads(json.dumps(value, allow_nan=False))
        except (TypeError, ValueError):
            return str(value)


def is_known_key(key: str) -> bool:
    """Tell whether a study can vary this dotted key."""
    is_declared = _LIST_INDEX.sub("", key) in _KEYS
    return is_declared or key == "machine" or bool(_GEOMETRY_KEY.fullmatch(key))


def meaning_of(key: str) -> str:
    """Return what a key means, in the first clause of its description.

    >>> meaning_of("emitter.design_supply_temperature")
    'Temperature of the water that enters the emitter at the design load'
    """
    if declared := _KEYS.get(_LIST_INDEX.sub("", key)):
        return declared.declaration.about.partition(";")[0]
    if key in ("machine", "machine.base"):
        return "The heat pump"
    return (
        "Geometry of an exchanger" if _GEOMETRY_KEY.fullmatch(key) else "Keys that change together"
    )


def stated_text(plant: Plant, key: str, settings: Mapping[str, Any]) -> str:
    """Return a plant's value of a key for people to read.

    Loading keeps no exchanger's geometry, so only the `settings` of the plant can tell that.
    """
    if key in ("machine", "machine.base"):
        return plant.machine.name
    name = _LIST_INDEX.sub("", key)
    if name not in _KEYS:
        return shortened(as_text(settings.get(key, "as in the file")))
    value: Any = plant.completed()
    for part in name.split("."):
        value = None if value is None else getattr(value, part)
    if value is not None and _KEYS[name].is_section:
        return "present"
    if value is not None and (index := _LIST_INDEX.search(key)):
        value = value[int(index[1])]
    items = value if isinstance(value, tuple) else [value]
    return shortened(", ".join(value_text(_quantity_of(key), item) for item in items))


def variables_of(
    varied: Mapping[str, Any], fluids: Mapping[str, str] | None = None
) -> list[Variable]:
    """Return a variable for each key.

    A key has a list of values, or a text: "A,B,C" for a list, "LOW..HIGH" for a continuous range,
    or "LOW..HIGH:COUNT" for so many evenly spaced values. `fluids` has the fluid of each key that
    holds a mass flow, so that its values may be volume flows.

    >>> variables_of({"tank.volume": "200..400:3"})[0].values
    ['200 L', '300 L', '400 L']
    """
    variables = []
    for key, given in varied.items():
        if not is_known_key(key):
            raise InputError(f"{quoted(key)} is not a known key.{suggestion(key, _KEYS)}")
        try:
            variables.append(_variable(key, given, fluids or {}))
        except InputError as error:
            raise InputError(f"{key} {error}") from None
    return variables


def cases_of(variables: Sequence[Variable], samples: int | None, seed: int) -> list[dict[str, Any]]:
    """Return a Latin hypercube of so many samples, or without `samples` the full grid."""
    return _grid(variables) if samples is None else _latin_hypercube(variables, samples, seed)


def case_at(variables: Sequence[Variable], shares: Iterable[float]) -> dict[str, Any]:
    """Return the case that has each variable at a share from 0 to 1 of its list or range."""
    pairs = zip(variables, shares, strict=True)
    return {variable.key: variable.at(share) for variable, share in pairs}


def row_of(
    variables: Sequence[Variable], case: Mapping[str, Any], results: Mapping[str, Any]
) -> dict[str, Any]:
    """Return a case's varied keys in SI units, followed by those results that have other names."""
    varied = {variable.key: variable.in_si(case[variable.key]) for variable in variables}
    return varied | {name: value for name, value in results.items() if name not in varied}


def tidy(variables: Sequence[Variable], rows: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """Return the rows as a table, with each varied key in the unit that people use for it.

    That unit is added to the column's name, as in "tank.volume [L]".
    """
    table = pd.DataFrame(rows)
    for variable in variables:
        if variable.quantity and variable.quantity.shown != "1":
            key, unit = variable.key, variable.quantity.shown
            table[key] = [_in_unit(row[key], unit) for row in rows]
            table = table.rename(columns={key: f"{key} [{unit}]"})
    return table


def as_text(value: Any) -> str:
    """Return a varied key's value for people to read. A removed key is "none", as in a file."""
    is_nan = value != value  # pandas turns `None` among numbers into NaN
    if value is None or is_nan:
        return "none"
    return f"{value:g}" if isinstance(value, float) else str(value)


def value_text(quantity: Quantity | None, in_si: Any) -> str:
    """Return a value of a row in the unit that people use for its key."""
    if quantity and isinstance(in_si, int | float):
        return quantity.show(in_si, digits=4 if abs(in_si) < 1e4 else 7)
    return shortened(as_text(in_si))


def shortened(text: str) -> str:
    """Keep a page small, whatever a user has typed."""
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}…"


def _in_unit(value: Any, unit: str) -> Any:
    """Convert a number from SI. Ten digits hide the rounding errors of the conversion."""
    if not isinstance(value, float):
        return value
    return float(f"{shown_unit(unit).from_si(value):.10g}")


def _variable(key: str, given: Any, fluids: Mapping[str, str]) -> Variable:
    if quantity := _quantity_of(key):
        quantity = with_densities({key: quantity}, fluids)[key]
    if isinstance(given, list):
        values = [with_removals(key, value) for value in given]
    elif quantity and (match := _RANGE.fullmatch(str(given)[:LONGEST_TEXT])):
        return _variable_in_range(key, quantity, match, given)
    else:
        values = _listed_values(str(given))
    if not values:
        raise InputError("has no values")
    return Variable(key, quantity, values)


def _quantity_of(key: str) -> Quantity | None:
    declared = _KEYS.get(_LIST_INDEX.sub("", key))
    if declared and isinstance(declared.declaration, Quantity):
        return declared.declaration
    return None


def _variable_in_range(key: str, quantity: Quantity, match: re.Match[str], given: Any) -> Variable:
    # In "45..55 degC", the unit at the end serves both numbers.
    _, unit = split_number(match["high"])
    low = quantity.read(match["low"], unit)
    high = quantity.read(match["high"])
    count = None if match["count"] is None else int(match["count"])
    if not (low < high and (count is None or 2 <= count <= MOST_CASES)):
        raise InputError(
            f"is {quoted(given)}; expected LOW..HIGH, or LOW..HIGH:COUNT with a count of 2 to "
            f"{MOST_CASES:,}"
        )
    continuous = Variable(key, quantity, bounds=(low, high))
    if count is None:
        return continuous
    return Variable(key, quantity, [continuous.at(share) for share in np.linspace(0, 1, count)])


def _listed_values(text: str) -> list[Any]:
    """Read "A,B,C", each value as `--set` would. With semicolons, the values may hold commas."""
    items = text.split(";" if ";" in text else ",")
    return [parse_settings([f"value={item}"])["value"] for item in items if item.strip()]


def _grid(variables: Sequence[Variable]) -> list[dict[str, Any]]:
    """Return every combination of the values. The last key changes fastest."""
    for variable in variables:
        if variable.bounds:
            raise InputError(
                f"{variable.key} is a range; give it a count, as LOW..HIGH:5, or give samples"
            )
    # As a float, the product cannot overflow into a small number.
    _check_count(float(np.prod([len(variable.values) for variable in variables], dtype=float)))
    keys = [variable.key for variable in variables]
    combinations = itertools.product(*(variable.values for variable in variables))
    return [dict(zip(keys, values, strict=True)) for values in combinations]


def _latin_hypercube(
    variables: Sequence[Variable], samples: int, seed: int
) -> list[dict[str, Any]]:
    """Return random cases, of which one falls into each of `samples` equal slices of every key."""
    from scipy.stats import qmc

    _check_count(samples)
    points = qmc.LatinHypercube(len(variables), seed=seed).random(samples)
    return [case_at(variables, shares) for shares in points]


def _check_count(count: float) -> None:
    if not 1 <= count <= MOST_CASES:
        raise InputError(f"the study has {count:,.0f} cases; expected 1 to {MOST_CASES:,}")
