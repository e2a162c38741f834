"""Fluids by name.

CoolProp takes seconds to import. So each fluid is fitted once and kept in the user's cache, and
the modules that fit are imported only when the cache lacks a fluid.

The message of an `InputError` starts with "is ...", for the caller to put its key in front.
"""

import dataclasses
import functools
import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from heatpump_component.core.errors import InputError, quoted
from heatpump_component.core.io.cache import cached_file, property_libraries, source_digest
from heatpump_component.properties.mixtures import SaturatedPhases
from heatpump_component.properties.moist_air import AIR
from heatpump_component.properties.refrigerant_tables import RefrigerantTable
from heatpump_component.properties.refrigerants import Range, Refrigerant
from heatpump_component.properties.secondary_fluids import SecondaryFluid

_MOST_GLYCOL = 60  # per cent by mass, where CoolProp's data end
_WATER_OR_BRINE = re.compile(
    r"WATER|(?P<glycol>MEG|MPG)[- ]?(?P<percent>\d{1,3}(?:[.,]\d{1,3})?) ?%"
)


def refrigerant(name: str | RefrigerantTable) -> Refrigerant:
    """Return a pure refrigerant or a blend by any of its names, such as `R290` or `propane`."""
    if isinstance(name, RefrigerantTable):
        return name.traced[0] if name.is_traced else name.fluid
    return _refrigerant(name)


def saturated_phases(name: str | RefrigerantTable) -> SaturatedPhases:
    """Return a refrigerant's saturated densities, viscosities and surface tension."""
    if isinstance(name, RefrigerantTable):  # only a traced fluid has that for its name
        return name.traced[1]
    return _saturated_phases(name)


@functools.cache
def refrigerant_table(fluid: Refrigerant, with_phases: bool) -> RefrigerantTable:
    """Return what stands for a refrigerant's name in a kernel."""
    return RefrigerantTable(fluid, _saturated_phases(fluid.name) if with_phases else None)


@functools.cache
def _refrigerant(name: str) -> Refrigerant:
    def fit() -> Refrigerant:
        from heatpump_component.properties.fit_refrigerant import fit_refrigerant

        return fit_refrigerant(name)

    fields = _cached_fit("refrigerant", name, fit)
    return Refrigerant(range=Range(**fields.pop("range")), **fields)


@functools.cache
def _saturated_phases(name: str) -> SaturatedPhases:
    def fit() -> SaturatedPhases:
        from heatpump_component.properties.fit_saturated_phases import fit_saturated_phases

        return fit_saturated_phases(name, refrigerant(name).range)

    return SaturatedPhases(**_cached_fit("phases", name, fit))


@functools.cache
def secondary_fluid(name: str) -> SecondaryFluid:
    """Return `water`, `air`, or a brine such as `MEG-30%` or `MPG-25%`.

    MEG is ethylene glycol and MPG is propylene glycol, each in water, in per cent by mass.
    """
    if name.strip().lower() == AIR.name:
        return AIR
    glycol, percent = _glycol_and_percent(name)

    def fit() -> SecondaryFluid:
        from heatpump_component.properties.fit_secondary_fluid import fit_secondary_fluid

        return fit_secondary_fluid(glycol, percent)

    return SecondaryFluid(**_cached_fit("secondary-fluid", f"{glycol} {percent}", fit))


def _glycol_and_percent(name: str) -> tuple[str, float]:
    """Read the name of water or a brine. A brine without glycol is water, and shares its fit."""
    if match := _WATER_OR_BRINE.fullmatch(name.strip().upper()):
        percent = float((match["percent"] or "0").replace(",", "."))
        if percent <= _MOST_GLYCOL:
            return (match["glycol"] if percent else ""), percent
    raise InputError(
        f'is {quoted(name)}; expected "water", "air", or "MEG-x%" or "MPG-x%" with x from 0 to '
        f"{_MOST_GLYCOL}"
    )


def _cached_fit(kind: str, name: str, fit: Callable[[], Any]) -> dict[str, Any]:
    """Return the fields of the record that `fit` makes, from the cache if it has them."""

    def fit_as_json() -> bytes:
        return json.dumps(dataclasses.asdict(fit())).encode()

    path = cached_file(kind, f"{name}\n{_fitting_method()}", ".json", fit_as_json)
    return dict(json.loads(path.read_bytes()))


@functools.cache
def _fitting_method() -> str:
    """Identify the libraries and this package's code, so that no stale fit is ever read."""
    return property_libraries() + source_digest(Path(__file__).parent)
