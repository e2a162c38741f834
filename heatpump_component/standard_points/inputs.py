"""The inputs with which a machine works at a rating point.

A point may leave four inputs open. Each is then sought so that one condition holds:

    condenser.T_in      the condenser's outlet is at the point's `condenser.T_out`
    condenser.m_flow    the sink changes by the standard's rise
    evaporator.m_flow   the source changes by the standard's temperature change
    speed               the heat at the condenser is the point's `condenser.Q_flow_set`

A flow is sought only if the machine has no rated one. If inlet and flow are both open, the inlet
is the outlet less the standard's rise. Flows through desuperheater and subcooler default to zero.
A fitted machine's rated flow is only an assumption. So if a point states both inlet and outlet, and
no flow, such a machine gets the flow that gives both.

The conditions hold for the steady machine, or else for the means of a frost test. The search for
the means starts from the steady solution, since a frost test costs far more than a steady point.

Source: the conditions are in `en14511`, and the iteration is in `search`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from heatpump_component.core.schema.records import Record, by_name, numbers, rebuild
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.heat_pump import HeatPump
from heatpump_component.machine import Machine
from heatpump_component.outputs import OperatingPoint
from heatpump_component.ports import Inputs
from heatpump_component.standard_points.duty import speed_range
from heatpump_component.standard_points.en14511 import (
    NOMINAL_RISE,
    nominal_source,
    sink_of,
    source_of,
    standard_rise,
)
from heatpump_component.standard_points.frost_cycles import FrostTest
from heatpump_component.standard_points.point import DUTY, Point, column
from heatpump_component.standard_points.search import (
    INPUT_QUANTITIES,
    Effort,
    Found,
    Targets,
    heat_direction,
    possible_inlet,
    seek,
)

__all__ = [
    "INPUT_QUANTITIES",
    "UNSETTLED",
    "as_stated",
    "find_inputs",
    "heat_direction",
    "inputs_for",
    "one_point",
    "rated_flows",
    "single_inputs",
    "stated_inputs",
]

UNSETTLED = (
    "no inlet temperature or flow gives this point; state condenser.T_in, "
    "condenser.m_flow and evaporator.m_flow, or rate larger flows"
)

_T_ENGINE_WATER = ZERO_CELSIUS + 70  # K; our estimate of a usual return to a gas engine
_FIRST_FLOW = 0.25  # kg/s; where the search for a flow starts

_STEADY = Effort(
    settled_kelvin=1e-6,
    settled_duty_share=1e-7,
    acceptable_kelvin=1e-3,
    most_passes=400,
    heeds_stops=False,
)
# The means of a frost test are not quite smooth, so they cannot be met as closely.
_WITH_DEFROST = Effort(
    settled_kelvin=2e-3,
    settled_duty_share=3e-4,
    acceptable_kelvin=0.2,
    most_passes=15,
    heeds_stops=True,
)


def find_inputs(
    heat_pump: HeatPump, points: Sequence[Point], frost_test: FrostTest | None = None
) -> Found:
    """Seek the open inputs of all points. With a `frost_test`, its means meet their conditions.

    A point whose steady temperatures cannot be met is refused. One with a duty is only marked as
    unsettled, so that a single odd duty does not spoil a whole table.
    """
    for point in points:
        point.check()
    machine = heat_pump.machine
    start, targets = _start_and_targets(machine, points)

    def steady(inputs: Inputs) -> OperatingPoint:
        return heat_pump.steady(inputs, ignore_protection=True)

    found = seek(machine, steady, start, targets, _STEADY)
    if (is_refused := found.is_unsettled & np.isnan(targets.duty)).any():
        raise points[is_refused.argmax()].refusal(UNSETTLED)
    if not (frost_test and machine.frost):
        return found

    def means(inputs: Inputs) -> OperatingPoint:
        return frost_test.measure(inputs, ignore_protection=True).mean

    # A point without frost has settled already, so it leaves this search as it enters it.
    return seek(machine, means, found.inputs, targets, _WITH_DEFROST)


def inputs_for(heat_pump: HeatPump, points: Sequence[Point]) -> Inputs:
    """Return the inputs, as arrays, with which the steady machine works at these points."""
    found = find_inputs(heat_pump, points)
    if found.is_unsettled.any():
        raise points[found.is_unsettled.argmax()].refusal(UNSETTLED)
    return found.inputs


def single_inputs(heat_pump: HeatPump, point: Point) -> Inputs:
    """Return the inputs, as plain numbers, with which the machine works at one point."""
    return one_point(inputs_for(heat_pump, [point]), 0)


def one_point(arrays: Record, index: int) -> Record:
    """Return the plain numbers of one point, from a record with arrays of many."""
    return rebuild(arrays, (float(array[index]) for array in numbers(arrays)))


def rated_flows(heat_pump: HeatPump, T_out: float) -> dict[str, float]:
    """Return the flows of source and sink at the nominal source and this outlet temperature."""
    values = nominal_source(heat_pump.machine) | {"condenser.T_out": T_out}
    inputs = single_inputs(heat_pump, Point("the rating point", values))
    return {f"{port}.m_flow": inputs[port].m_flow for port in ("evaporator", "condenser")}


def _start_and_targets(machine: Machine, points: Sequence[Point]) -> tuple[Inputs, Targets]:
    """Return the inputs with a first guess for each open one, and what those must give."""
    given = _stated_or_usual(machine, points)
    T_in = column(points, "condenser.T_in")
    T_out = column(points, "condenser.T_out")
    source_flow = column(points, "evaporator.m_flow", machine.evaporator.m_flow_rated)
    sink_flow = column(points, "condenser.m_flow", machine.condenser.m_flow_rated)
    duty = np.abs(column(points, DUTY))
    seeks_T_in = np.isnan(T_in)
    rise = standard_rise(np.where(seeks_T_in, T_out, T_in + NOMINAL_RISE))
    if machine.fit and not machine.condenser.is_air:
        stated_rise = heat_direction(given.mode) * (T_out - T_in)
        gives_flow = (stated_rise > 0) & np.isnan(column(points, "condenser.m_flow"))
        rise = np.where(gives_flow, stated_rise, rise)
        sink_flow = np.where(gives_flow, np.nan, sink_flow)
    seeks_sink_flow = np.isnan(sink_flow)

    first_T_in = possible_inlet(machine, T_out - heat_direction(given.mode) * rise)
    slowest, _ = speed_range(machine)
    speed: Any = np.where(np.isnan(duty), given.speed, slowest)
    start = replace(
        given,
        evaporator=replace(given.evaporator, m_flow=np.nan_to_num(source_flow, nan=_FIRST_FLOW)),
        condenser=replace(
            given.condenser,
            T_in=np.where(seeks_T_in, first_T_in, T_in),
            m_flow=np.nan_to_num(sink_flow, nan=_FIRST_FLOW),
        ),
        speed=speed,
    )
    return start, Targets(
        T_out=np.where(seeks_T_in & ~seeks_sink_flow, T_out, np.nan),
        rise=np.where(seeks_sink_flow, rise, np.nan),
        source_change=np.where(
            np.isnan(source_flow), source_of(machine).temperature_change, np.nan
        ),
        duty=duty,
    )


def _stated_or_usual(machine: Machine, points: Sequence[Point]) -> Inputs:
    """Return each input as the points state it, or else at its usual value."""
    usual: dict[str, Any] = by_name(Inputs())
    usual["engine.T_in"] = _T_ENGINE_WATER
    if machine.engine:
        usual["engine.m_flow"] = machine.engine.rated_flow
    for port, medium in (("evaporator", source_of(machine)), ("condenser", sink_of(machine))):
        inlets = column(points, f"{port}.T_in", usual[f"{port}.T_in"])
        usual[f"{port}.X_in"] = [medium.humidity(T) for T in inlets]
    return stated_inputs(points, usual)


def stated_inputs(points: Sequence[Point], usual: Mapping[str, Any]) -> Inputs:
    """Return the inputs as arrays: as the points state them, or else as `usual` has them.

    A point's duty is a target of the search here, and not a set point of the machine's control.
    """
    columns = (
        column(points, name, value) if name in INPUT_QUANTITIES else np.full(len(points), value)
        for name, value in usual.items()
    )
    return rebuild(Inputs(), columns)


def as_stated(inputs: Inputs) -> dict[str, Any]:
    """Return those of the inputs that a point can state, by name."""
    return {name: value for name, value in by_name(inputs).items() if name in INPUT_QUANTITIES}
