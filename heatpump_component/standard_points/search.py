"""The search for the inputs that rating points leave open, at many points at once.

Each open input is sought so that one of the `Targets` is met. The heat depends only weakly on the
inlet and the flows, so fixed-point iteration settles quickly:

    T_in   <- T_out_wanted - (T_out - T_in) * growth
    m_flow <- m_flow * change / change_wanted * growth

`change` is that of the stream's temperature. `growth` is the factor by which the next speed should
change the heat (see `duty`), and is 1 where the speed is given. A point leaves the search as soon
as it has settled, so a point that never does costs the others nothing.

Source: our own iteration.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from heatpump_component.core.schema.records import Record, leaves, numbers, rebuild
from heatpump_component.machine import Machine
from heatpump_component.outputs import OperatingPoint
from heatpump_component.ports import NO_SET_POINT, Inputs
from heatpump_component.properties import secondary_fluid
from heatpump_component.standard_points.duty import next_speed, speed_trial
from heatpump_component.status import STOPS, Status

INPUT_QUANTITIES = {
    name: quantity
    for name, _, quantity in leaves(Inputs())
    if quantity and not name.endswith((*NO_SET_POINT, "relative_humidity"))
}
"""The inputs that a table may state. It gives humidity as `X_in`, and a test has no set points."""

_LEAST_FLOW = 1e-4  # kg/s
_MOST_FLOW = 1e4  # kg/s
_LEAST_CHANGE = 1e-10  # share of an input; a point whose inputs all change less cannot improve


@dataclass(frozen=True, kw_only=True)
class Targets:
    """What the open inputs must give. Each is an array, with NaN where its input is not open."""

    T_out: Any
    """The condenser's outlet in K, for which `condenser.T_in` is sought."""
    rise: Any
    """The change of the sink's temperature in K, for which `condenser.m_flow` is sought."""
    source_change: Any
    """The change of the source's temperature in K, for which `evaporator.m_flow` is sought."""
    duty: Any
    """The size of `condenser.Q_flow` in W, for which `speed` is sought."""


@dataclass(frozen=True, kw_only=True)
class Effort:
    """The numerical settings of a search."""

    settled_kelvin: float
    settled_duty_share: float
    """A point has settled once it misses its temperatures and its duty by less than these two."""
    acceptable_kelvin: float
    """A point that misses a temperature by more than this in the end is reported as unsettled."""
    most_passes: int
    heeds_stops: bool
    """If true, a point keeps its speed while protection stops it, and gives up at the second stop.
    One stop is forgiven, because the inlet may still have been too cold for a defrost."""


@dataclass(frozen=True)
class Found:
    inputs: Inputs
    is_unsettled: Any
    """For each point, whether the machine runs there but misses a temperature."""


def seek(
    machine: Machine,
    results_at: Callable[[Inputs], OperatingPoint],
    start: Inputs,
    targets: Targets,
    effort: Effort,
) -> Found:
    """Return the inputs that meet the targets, or else come nearest to them.

    `results_at` must show the cycle even where protection would stop the machine.
    """
    found = np.array(numbers(start))  # a row for each input, and a column for each point
    is_unsettled = np.zeros(found.shape[1], dtype=bool)
    stops = np.zeros(found.shape[1], dtype=int)
    points = np.flatnonzero(~np.isnan(numbers(targets)).all(axis=0))  # those still in the search
    inputs, targets = _select((start, targets), points)
    before = None

    for _ in range(effort.most_passes):
        if not points.size:
            break
        result = results_at(inputs)
        has_cycle = ~np.isin(result.status, [Status.OFF, Status.NO_FLOW])
        is_stopped = np.isin(result.status, STOPS) & effort.heeds_stops
        stops[points] += is_stopped

        seeks_speed = has_cycle & ~is_stopped & ~np.isnan(targets.duty)
        now = speed_trial(
            asked=inputs.speed,
            compressor_speed=np.where(seeks_speed, result.compressor_speed, 1.0),
            heat=heat_direction(inputs.mode) * result.condenser.Q_flow,
            duty=targets.duty,
            before=before,
        )
        wanted, growth = next_speed(machine, targets.duty, now, before)
        speed: Any = np.where(seeks_speed, wanted, inputs.speed)
        growth = np.where(seeks_speed, growth, 1.0)

        misses = np.where(has_cycle, _misses(inputs, result, targets), 0.0)
        largest_miss = np.abs(misses).max(axis=0)
        meets_duty = abs(now.heat - targets.duty) <= effort.settled_duty_share * targets.duty
        has_settled = (largest_miss < effort.settled_kelvin) & (meets_duty | (growth == 1))

        speed_found: Any = np.where(seeks_speed, result.compressor_speed, inputs.speed)
        found[:, points] = numbers(replace(inputs, speed=speed_found))
        is_running = result.status == Status.RUNNING
        is_unsettled[points] = is_running & (largest_miss > effort.acceptable_kelvin)

        following = _corrected(machine, replace(inputs, speed=speed), targets, misses, growth)
        is_stuck = np.isclose(numbers(following), numbers(inputs), _LEAST_CHANGE, 0).all(axis=0)
        goes_on = ~has_settled & ~is_stuck & (stops[points] < 2)
        points, inputs, targets, before = _select((points, following, targets, now), goes_on)
    return Found(rebuild(start, found), is_unsettled)


def heat_direction(mode: Any) -> Any:
    """Return 1 where the machine heats its sink, and -1 where it cools it."""
    return 1 - 2 * mode


def possible_inlet(machine: Machine, T_in: Any) -> Any:
    """Return the nearest temperature at which the sink can enter the condenser."""
    T_lowest = secondary_fluid(machine.condenser.fluid).T_freezing
    return np.clip(T_in, T_lowest, INPUT_QUANTITIES["condenser.T_in"].high)


def _misses(inputs: Inputs, result: OperatingPoint, targets: Targets) -> Any:
    """Return the misses, in K, of outlet, rise and source's change. Without a target, it is 0."""
    direction = heat_direction(inputs.mode)
    rise = direction * (result.condenser.T_out - inputs.condenser.T_in)
    source_change = direction * (inputs.evaporator.T_in - result.evaporator.T_out)
    return np.nan_to_num(
        [
            result.condenser.T_out - targets.T_out,
            rise - targets.rise,
            source_change - targets.source_change,
        ]
    )


def _corrected(
    machine: Machine, inputs: Inputs, targets: Targets, misses: Any, growth: Any
) -> Inputs:
    """Return the inputs with the inlet and the flows of the next pass."""
    outlet_miss, rise_miss, source_miss = misses
    sink, source = inputs.condenser, inputs.evaporator

    def flow(m_flow: Any, miss: Any, wanted: Any) -> Any:
        scaled = np.clip(m_flow * (1 + miss / wanted) * growth, _LEAST_FLOW, _MOST_FLOW)
        return np.where(np.isnan(wanted), m_flow, scaled)

    T_out = targets.T_out + outlet_miss
    T_in = possible_inlet(machine, targets.T_out - (T_out - sink.T_in) * growth)
    inlet: Any = np.where(np.isnan(targets.T_out), sink.T_in, T_in)
    return replace(
        inputs,
        evaporator=replace(source, m_flow=flow(source.m_flow, source_miss, targets.source_change)),
        condenser=replace(
            sink,
            T_in=inlet,
            m_flow=flow(sink.m_flow, rise_miss, targets.rise),
        ),
    )


def _select(record: Record, index: Any) -> Record:
    """Return a record of arrays with only some of the elements of each."""
    return rebuild(record, (array[index] for array in numbers(record)))
