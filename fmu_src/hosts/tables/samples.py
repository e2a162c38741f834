"""The model's results at many points, as `heatpump point --with-defrost` finds them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from fmu_src.hosts.tables.conditions import Array, Conditions
from heatpump_component import HeatPump, InputError, Machine, Status
from heatpump_component.core.schema.records import by_name
from heatpump_component.outputs import OperatingPoint
from heatpump_component.ports import SINKS, Inputs
from heatpump_component.standard_points import Point, inputs_for
from heatpump_component.standard_points.frost_cycles import FrostTest
from heatpump_component.standard_points.inputs import find_inputs
from heatpump_component.standard_points.search import possible_inlet

FIELD_POWER = "P_el_field"
"""The name of the electric power with the machine's field allowance."""

# The means of a frost test jump where one more defrost comes into it, so some supply temperatures
# cannot be met exactly. Our choice; it is worth about 1 % of electricity.
_LARGEST_MISS = 0.5  # K


@dataclass(frozen=True, kw_only=True)
class Samples:
    """Points and their results. All arrays have the same shape, and all values are SI."""

    T_sink: Array
    T_source: Array
    speed: Array
    values: Mapping[str, Array]
    """Inputs and outputs by name. Outputs other than `status` mean nothing unless it `runs`."""

    @property
    def runs(self) -> Array:
        return self.values["status"] == Status.RUNNING

    @property
    def heat(self) -> Array:
        """The useful heat flow of the refrigerant, which is positive in cooling too."""
        return np.abs(sum(self.values[f"{port}.Q_flow"] for port in SINKS))

    @property
    def field_power(self) -> Array:
        return self.values[FIELD_POWER]


def sample(
    machine: Machine, conditions: Conditions, T_sink: Array, T_source: Array, speed: Array
) -> Samples:
    """Solve the machine at each point. The three arrays must broadcast together."""
    T_sink, T_source, speed = np.broadcast_arrays(T_sink, T_source, speed)
    # A bare allowance changes no rating point. Without it, the usual kernels serve.
    heat_pump = HeatPump(replace(machine, calibration=machine.fit))
    points = _points(conditions, {conditions.sink_name: T_sink}, T_source, speed)
    is_possible = ~_needs_frozen_inlet(heat_pump, conditions, T_sink, T_source, speed)
    values = {name: np.full(T_sink.shape, value[0]) for name, value in _unsolved().items()}
    if possible := list(compress(points, is_possible.flat)):
        for name, column in _solve(heat_pump, FrostTest(heat_pump), possible).items():
            values[name][is_possible] = column

    misses = np.abs(values[conditions.sink_name] - T_sink) > _LARGEST_MISS
    is_unsettled = misses & (values["status"] == Status.RUNNING)
    values["status"] = np.where(is_unsettled, Status.NOT_CONVERGED, values["status"])
    beyond_standby = values["P_el"] - machine.standby_power
    values[FIELD_POWER] = values["P_el"] + machine.field_allowance * beyond_standby
    return Samples(T_sink=T_sink, T_source=T_source, speed=speed, values=values)


def _points(
    conditions: Conditions, sink: Mapping[str, Array], T_source: Array, speed: Array
) -> list[Point]:
    varied = {**sink, "evaporator.T_in": T_source, "speed": speed}
    return [
        Point("a point of the map", {**conditions.held, **dict(zip(varied, row, strict=True))})
        for row in zip(*(values.flat for values in varied.values()), strict=True)
    ]


def _needs_frozen_inlet(
    heat_pump: HeatPump, conditions: Conditions, T_sink: Array, T_source: Array, speed: Array
) -> Array:
    """Find the supplies that even water at its freezing point would overshoot.

    A corner of the grid may be such a point, and the search for its inlet would be slow to give up.
    """
    machine = heat_pump.machine
    if conditions.is_cooling or machine.condenser.is_air:
        return np.zeros(T_sink.shape, dtype=bool)
    coldest = {"condenser.T_in": possible_inlet(machine, np.zeros(T_sink.shape))}
    inputs = inputs_for(heat_pump, _points(conditions, coldest, T_source, speed))
    result = heat_pump.steady(inputs, ignore_protection=True)
    overshoots = (result.status == Status.RUNNING) & (result.condenser.T_out > T_sink.ravel())
    return np.reshape(overshoots, T_sink.shape)


def _solve(heat_pump: HeatPump, frost_test: FrostTest, points: list[Point]) -> dict[str, Array]:
    """Return inputs and outputs by name. A point that no inlet gives does not spoil the others."""
    try:
        inputs = find_inputs(heat_pump, points, frost_test).inputs
    except InputError:
        if len(points) == 1:
            return _unsolved()
        middle = len(points) // 2
        first = _solve(heat_pump, frost_test, points[:middle])
        second = _solve(heat_pump, frost_test, points[middle:])
        return {name: np.concatenate([first[name], second[name]]) for name in first}
    return _columns(inputs, frost_test.measure(inputs).mean)


def _unsolved() -> dict[str, Array]:
    return _columns(Inputs(), OperatingPoint(status=Status.NOT_CONVERGED))


def _columns(inputs: Inputs, result: OperatingPoint) -> dict[str, Array]:
    ratios = {"COP": result.COP, "EER": result.EER, "per_fuel.heat": result.per_fuel["heat"]}
    values = by_name(inputs) | by_name(result) | ratios
    return {name: np.atleast_1d(np.asarray(value, dtype=float)) for name, value in values.items()}
