"""Volume flows that users type where the model takes a mass flow.

    m_flow = density volume_flow

The density is the constant one of `SecondaryFluid`: at 10 degC for water and air, and at 0 degC for
a brine. Water at 55 degC is 1.4 % lighter than that.
"""

import contextlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from heatpump_component.core.errors import InputError, located
from heatpump_component.core.io.documents import Document, apply_settings, dotted_keys, flat
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.numbers import split_number
from heatpump_component.core.schema.units import VOLUME_FLOW, converts
from heatpump_component.ports import EXCHANGERS
from heatpump_component.properties import secondary_fluid


def is_volume_flow(unit: str) -> bool:
    # A mass flow is tried first, as the usual ones are known without loading pint.
    return not converts(unit, "kg/s") and converts(unit, VOLUME_FLOW)


def with_densities(known: Mapping[str, Quantity], fluids: Mapping[str, str]) -> dict[str, Quantity]:
    """Return declarations of which those named in `fluids` also take that fluid's volume flow."""
    return {
        name: replace(quantity, density=secondary_fluid(fluids[name]).density)
        if name in fluids
        else quantity
        for name, quantity in known.items()
    }


def to_mass_flows(document: Document, record_type: Any, fluids: Mapping[str, Any]) -> None:
    """Convert the volume flows of a document in place. `fluids` has each dotted key's fluid."""
    stated = flat(document)
    for key in fluids.keys() & stated.keys():
        unit = ""
        with contextlib.suppress(InputError):  # reading the document will refuse it
            _, unit = split_number(str(stated[key]))
        if is_volume_flow(unit):
            quantity = dotted_keys(record_type)[key].declaration
            assert isinstance(quantity, Quantity)
            with located(key):
                by_volume = with_densities({key: quantity}, {key: str(fluids[key])})[key]
            try:
                apply_settings(document, {key: by_volume.read(stated[key])})
            except InputError as error:
                raise InputError(f"{key} {error}") from None


def fluids_of_rated_flows(machine: Document) -> dict[str, Any]:
    """Return the fluid of each rated flow in a machine's document, by the flow's key."""
    stated = flat(machine)
    return {f"{port}.m_flow_rated": stated.get(f"{port}.fluid") or "water" for port in EXCHANGERS}
