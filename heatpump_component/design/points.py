"""Rating points such as B0/W35, which fix outlet temperatures and leave flows to a standard.

A point states SI values by their dotted names: any inputs, and `condenser.T_out` in place of
`condenser.T_in`. An evaporator or condenser flow that is left out is the machine's rated flow, or
else the one that gives the temperature change of EN 14511 at that point. Other flows are zero.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from heatpump_component.core.declarations import Quantity
from heatpump_component.core.errors import InputError, quoted
from heatpump_component.core.records import by_name, leaves, rebuild
from heatpump_component.core.tables import read_table
from heatpump_component.core.units import ZERO_CELSIUS
from heatpump_component.heat_pump import HeatPump
from heatpump_component.machine import Machine
from heatpump_component.outputs import OperatingPoint
from heatpump_component.ports import Inputs, Stream
from heatpump_component.properties import liquid
from heatpump_component.transient.status import Status

SUBCOOLER_FLOW = 0.03  # kg/s
MOST_POINTS = 100_000

_FLOW_RANGE = 1e-4, 1e4  # kg/s
_SETTLED, _ACCEPTABLE = 1e-6, 1e-3  # K
_MOST_PASSES = 400

_INPUTS = {name: quantity for name, _, quantity in leaves(Inputs()) if quantity}
_RESULTS = {name: quantity for name, _, quantity in leaves(OperatingPoint()) if quantity}

POINT_COLUMNS: dict[str, Quantity] = {
    **_INPUTS,
    **_RESULTS,
    "condenser.T_out": replace(_INPUTS["condenser.T_in"], about="Leaving the condenser"),
    "COP": Quantity(unit="1", shown="1", about="Heat from all three exchangers over power"),
}
"""What a table of points may hold."""

_CELSIUS = r"\s*([+\-\u2212]?\d{1,3}(?:[.,]\d{1,2})?)\s*"
_NOTATION = re.compile(rf"\s*([ABW]){_CELSIUS}/?\s*W{_CELSIUS}(?:/{_CELSIUS})?", re.IGNORECASE)


@dataclass(frozen=True)
class Point:
    label: str
    values: Mapping[str, float]
    file: Path | None = None

    def refusal(self, reason: str) -> InputError:
        return InputError(
            f"{self.file}: {self.label}: {reason}" if self.file else f"{self.label}: {reason}"
        )


def read_points(path: Path) -> list[Point]:
    table = read_table(path, POINT_COLUMNS, most_rows=MOST_POINTS)
    return [Point(f"line {line}", values, path) for line, values in table.rows()]


def parse_point(text: str, machine: Machine) -> Point:
    """Read `B0/W35` (source inlet, condenser outlet) or `B0/W55/10` (and subcooler inlet)."""
    match = _NOTATION.fullmatch(text[:100])
    if match is None:
        raise InputError(
            f"the point is {quoted(text)}; expected source inlet and condenser outlet in degC, "
            "as in B0/W35 or W10/W55, and optionally the subcooler's inlet, as in B0/W55/10"
        )
    if match[1].upper() == "A":
        raise InputError(f"the point {text} has an air source; expected B (brine) or W (water)")
    point = {}
    names = "evaporator.T_in", "condenser.T_out", "subcooler.T_in"
    for name, typed in zip(names, match.groups()[1:], strict=True):
        try:
            if typed is not None:
                point[name] = POINT_COLUMNS[name].read(f"{typed} degC")
        except InputError as error:
            raise InputError(f"in the point {text}, {name} {error}") from None
    if "subcooler.T_in" in point:
        rated = machine.subcooler.m_flow_rated if machine.subcooler else None
        point["subcooler.m_flow"] = rated or SUBCOOLER_FLOW
    return Point(text.strip(), point)


def inputs_for(heat_pump: HeatPump, points: Sequence[Point]) -> Inputs:
    """Return the inputs, as arrays, with which the machine works at these points."""
    for point in points:
        check_point(point)

    def column(name: str, default: float | None = None) -> np.ndarray:
        return np.array([point.values.get(name, default) for point in points], dtype=float)

    machine = heat_pump.machine
    given = rebuild(Inputs(), (column(name, value) for name, value in by_name(Inputs()).items()))
    T_in, T_out = column("condenser.T_in"), column("condenser.T_out")
    source_flow = column("evaporator.m_flow", machine.evaporator.m_flow_rated)
    sink_flow = column("condenser.m_flow", machine.condenser.m_flow_rated)
    seeks_T_in, seeks_source_flow, seeks_sink_flow = map(np.isnan, (T_in, source_flow, sink_flow))

    rise = standard_rise(np.where(seeks_T_in, T_out, T_in + 5))
    T_in = np.where(seeks_T_in, T_out - rise, T_in)
    source_flow, sink_flow = np.nan_to_num([source_flow, sink_flow], nan=0.25)
    T_range = liquid(machine.condenser.fluid).T_freezing, _INPUTS["condenser.T_in"].high

    # Heat depends only weakly on what is sought, so plain substitution settles quickly.
    for _ in range(_MOST_PASSES):
        T_in = np.where(seeks_T_in, np.clip(T_in, *T_range), T_in)
        inputs = replace(
            given,
            evaporator=Stream(given.evaporator.T_in, source_flow),  # type: ignore[arg-type]
            condenser=Stream(T_in, sink_flow),  # type: ignore[arg-type]
        )
        if not (seeks_T_in | seeks_source_flow | seeks_sink_flow).any():
            return inputs
        result = heat_pump.steady(inputs, ignore_protection=True)
        has_cycle = ~np.isin(result.status, [Status.OFF, Status.NO_FLOW])
        misses = has_cycle * np.array([
            np.where(seeks_T_in & ~seeks_sink_flow, result.condenser.T_out - T_out, 0),
            seeks_source_flow * (given.evaporator.T_in - result.evaporator.T_out - source_drop(machine)),
            seeks_sink_flow * (result.condenser.T_out - T_in - rise),
        ])  # fmt: skip
        if np.abs(misses).max() < _SETTLED:
            break
        T_in = T_in - misses[0]
        source_flow = _scaled(source_flow, 1 + misses[1] / source_drop(machine))
        sink_flow = _scaled(sink_flow, 1 + misses[2] / rise)

    unsettled = (np.abs(misses).max(axis=0) > _ACCEPTABLE) & (result.status == Status.RUNNING)
    if unsettled.any():
        raise points[unsettled.argmax()].refusal(
            "no inlet temperature or flow gives this point; state condenser.T_in, "
            "condenser.m_flow and evaporator.m_flow, or rate larger flows",
        )
    return inputs


def check_point(point: Point) -> None:
    if lack := _what_is_lacking(point.values):
        raise point.refusal(lack)


def source_drop(machine: Machine) -> float:
    return 3.0


def nominal_source(machine: Machine, T_outdoor: float = 7) -> dict[str, float]:
    """Return the standard's source: brine at 0 degC, or water at 10."""
    T_freezing = liquid(machine.evaporator.fluid).T_freezing + machine.protection.freezing_margin
    return {"evaporator.T_in": ZERO_CELSIUS + (0 if T_freezing < ZERO_CELSIUS - 6 else 10)}


def rated_flows(heat_pump: HeatPump, T_out: float) -> dict[str, float]:
    """Return the two main flows at the standard's source and this outlet."""
    point = Point(
        "the rating point", nominal_source(heat_pump.machine) | {"condenser.T_out": T_out}
    )
    flows = by_name(inputs_for(heat_pump, [point]))
    return {name: float(flows[name][0]) for name in ("evaporator.m_flow", "condenser.m_flow")}


def _scaled(flow: np.ndarray, factor: np.ndarray) -> np.ndarray:
    return np.where(factor == 1, flow, np.clip(flow * factor, *_FLOW_RANGE))


def standard_rise(T_out: Any) -> Any:
    """Return the condenser's rise in EN 14511: 30/35, 40/45, 47/55 and 55/65 degC."""
    return np.select([T_out <= ZERO_CELSIUS + 50, T_out < ZERO_CELSIUS + 60], [5.0, 8.0], 10.0)


def _what_is_lacking(point: Mapping[str, float]) -> str | None:
    if "evaporator.T_in" not in point:
        return "evaporator.T_in is missing"
    if not {"condenser.T_in", "condenser.T_out"} & point.keys():
        return "condenser.T_in or condenser.T_out is missing"
    for port in ("desuperheater", "subcooler"):
        if point.get(f"{port}.m_flow", 0) > 0 and f"{port}.T_in" not in point:
            return f"{port}.T_in is missing, although {port}.m_flow is given"
    return None
