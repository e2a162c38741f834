"""Exchangers that a machine file gives by their geometry in place of a UA.

While the file is loaded, each geometry is replaced by a UA and the law by which it follows the
flows (see `laws`). Deriving a law needs CoolProp, so it is done once and kept in the user's cache.

The law is derived at a *rated point* of heating, amid those of a year. Its constants below are our
estimates.
"""

import json
import warnings
from pathlib import Path
from typing import Any

from heatpump_component.core.errors import HeatPumpWarning, InputError, located
from heatpump_component.core.io.cache import cached_file, property_libraries, source_digest
from heatpump_component.core.io.documents import Document, build_record
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.machine import Machine
from heatpump_component.ports import EXCHANGERS
from heatpump_component.properties import refrigerant, secondary_fluid

_KINDS = "plates", "tubes", "fins"
_PLACEHOLDER_UA = 1  # lets the machine be built and checked before its real UA is known

_T_EVAPORATING = ZERO_CELSIUS - 5  # a dew point, like the next
_T_CONDENSING = ZERO_CELSIUS + 42
_T_SECONDARY = {
    "evaporator": ZERO_CELSIUS,
    "condenser": ZERO_CELSIUS + 38,
    "desuperheater": ZERO_CELSIUS + 50,
    "subcooler": ZERO_CELSIUS + 20,
}
_ABOVE_FREEZING = 8  # K, the least by which a secondary fluid is taken to be above freezing

_TEMPERATURE_CHANGES = {"evaporator": 3.7, "condenser": 4.1, "desuperheater": 100, "subcooler": 100}
"""In kelvin. Where the file states no rated flow of the secondary fluid, we take

    m_flow = m_flow_refrigerant latent_heat / (cp temperature_change)

with the latent heat at `_T_CONDENSING`. A desuperheater or a subcooler passes only a small part of
that heat, so its number is far above its real change of temperature.
"""


def resolve_geometries(document: Document) -> None:
    """Replace each `[PORT.plates]`, `[PORT.tubes]` or `[PORT.fins]` in a machine's document."""
    geometries = {}
    for port in EXCHANGERS:
        if geometry := _take_geometry(document, port):
            geometries[port] = geometry
            document[port]["UA"] = _PLACEHOLDER_UA
    if not geometries:
        return
    machine = build_record(Machine, document)
    machine.check()
    for port, (kind, table) in geometries.items():
        with located(f"[{port}.{kind}]"):
            derived_keys, range_warnings = _cached_law(machine, port, kind, table)
        stated_keys = {
            key: value for key, value in document[port].items() if key != "UA" and value is not None
        }
        document[port] = derived_keys | stated_keys
        for warning in range_warnings:
            warnings.warn(
                f"At its rated flows the {port} is out of range: {warning}.",
                HeatPumpWarning,
                stacklevel=1,
            )


def _take_geometry(document: Document, port: str) -> tuple[str, Document] | None:
    """Remove a port's geometry from the document, and return its kind and keys if it has one."""
    section = document.get(port)
    if not isinstance(section, dict):
        return None
    tables = {kind: section.pop(kind, None) for kind in _KINDS}
    given = [(kind, table) for kind, table in tables.items() if table is not None]
    if not given:
        return None
    kind, table = given[0]
    if len(given) > 1 or section.get("UA") is not None or not isinstance(table, dict):
        raise InputError(f"{port} needs just one of UA, plates, tubes and fins")
    return kind, table


def _cached_law(
    machine: Machine, port: str, kind: str, table: Document
) -> tuple[Document, list[str]]:
    """Return what `laws.law_of` does, from the cache if it has it."""
    if getattr(machine, port).is_air != (kind == "fins"):
        raise InputError('fins go with fluid = "air", and plates and tubes with a liquid')
    rated_point = _rated_point(machine, port)

    def derive() -> bytes:
        from heatpump_component.sizing.files import KINDS
        from heatpump_component.sizing.fins import Fins
        from heatpump_component.sizing.laws import law_of

        geometry = build_record(Fins if kind == "fins" else KINDS[kind], table)
        if not geometry.is_sized:
            raise InputError("its count or length is missing; `heatpump size` finds one")
        try:
            return json.dumps(law_of(geometry, port, **rated_point)).encode()
        except InputError:
            raise
        except ValueError as error:
            raise InputError(f"CoolProp cannot evaluate its streams: {error}") from None

    package_code = source_digest(Path(__file__).parent.parent)
    recipe = repr([port, kind, table, rated_point, package_code, property_libraries()])
    keys, range_warnings = json.loads(cached_file("law", recipe, ".json", derive).read_bytes())
    return keys, range_warnings


def _rated_point(machine: Machine, port: str) -> dict[str, Any]:
    """Return the keyword arguments of `laws.law_of`. Flows that the file states come first."""
    exchanger = getattr(machine, port)
    fluid = refrigerant(machine.refrigerant)
    secondary = secondary_fluid(exchanger.fluid)
    low = fluid.saturation(_T_EVAPORATING)
    high = fluid.saturation(min(_T_CONDENSING, fluid.range.T_dew_max))
    suction = fluid.superheated(low, machine.superheat)
    m_flow = (
        exchanger.m_flow_refrigerant_rated
        or machine.compressor.compress(fluid, suction, low, high, 1.0).m_flow
    )
    latent_heat = high.h_dew - high.h_bubble
    usual_secondary_flow = m_flow * latent_heat / (secondary.cp * _TEMPERATURE_CHANGES[port])
    return {
        "refrigerant": machine.refrigerant,
        "T_dew": (low if port == "evaporator" else high).T_dew,
        "m_flow_refrigerant": m_flow,
        "fluid": exchanger.fluid,
        "T_fluid": max(_T_SECONDARY[port], secondary.T_freezing + _ABOVE_FREEZING),
        "m_flow": exchanger.m_flow_rated or usual_secondary_flow,
    }
