"""Means over frosting and defrosting, which is what a laboratory measures in cold, humid air.

The machine starts with a clean coil, and runs for 6 h with its inputs held. The means are taken
from the start of the first defrost to the start of the last, which is a whole number of cycles.
If there are fewer than two defrosts, they are taken over the whole test without its start-up.

    heat flows, outlet temperatures, powers   means over heating and defrosting
    gauges, such as T_discharge               means over the heating alone
    status                                    a stop, if protection acts at any time in the test

Where no frost grows, the result is exactly the steady one.

Source: EN 14511-3 asks for means over whole cycles. The test's length and step are our own.
Range: the means jump by a per cent or two where a second defrost comes into the test.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from heatpump_component.core.schema.records import by_name, numbers, positions, rebuild
from heatpump_component.core.schema.units import HOUR, MINUTE
from heatpump_component.heat_pump import HeatPump, not_converged, step_kernel
from heatpump_component.outputs import Gauges, OperatingPoint
from heatpump_component.ports import Inputs
from heatpump_component.status import STOPS, Status
from heatpump_component.stepping.state import State
from heatpump_component.transient.frost import FrostState

TEST_DURATION = 6 * HOUR  # s; long enough for several defrosts

_STEP = 2 * MINUTE  # s
_STEPS = round(TEST_DURATION / _STEP)
_START_UP_STEPS = 6  # left out of the means if the test holds no whole cycle
_LEAST_FROST = 1e-6  # of the frost that starts a defrost; less than this in a step counts as none

# A test's history has a row for each step, and a column for each number of the `State`.
_COLUMN = positions(State())
_FROST_COLUMNS = [_COLUMN[f"frost.{name}"] for name in by_name(FrostState())]
_STOP_COLUMNS = [_COLUMN[f"outputs.stops.{stop.label}"] for stop in STOPS]
# The compressor's speed is left out, as frost does not change it.
_GAUGES = [name for name in by_name(Gauges()) if name != "compressor_speed"]
_FLOWS = [
    name
    for name in by_name(OperatingPoint())
    if name not in (*by_name(Gauges()), "status", "extrapolated")
]


@dataclass(frozen=True)
class Measured:
    """The results at several points. Each number is an array, with an element for each point."""

    with_clean_coil: OperatingPoint
    mean: OperatingPoint
    defrosts_per_hour: Any


class FrostTest:
    """The test of one machine. It remembers its results, as a search often asks for them again."""

    def __init__(self, heat_pump: HeatPump) -> None:
        self._heat_pump = heat_pump
        self._known: dict[tuple[float, ...], dict[str, float]] = {}
        # A laboratory sets the speed itself, and measures without the allowance.
        machine = heat_pump.machine.without_control().with_field_allowance(0.0)
        if machine.frost:
            self._call = step_kernel(machine).bind(machine, State(), Inputs(), _STEP)
            self._clean_start = numbers(State())

    def measure(self, inputs: Inputs, *, ignore_protection: bool = False) -> Measured:
        """Test at each point. Every input must be an array, with an element for each point.

        A point at which the machine does not run even with a clean coil keeps its steady result,
        and `ignore_protection` is passed on for that.
        """
        steady = self._heat_pump.steady(inputs, ignore_protection=ignore_protection)
        defrosts_per_hour = np.zeros(np.shape(steady.status))
        if not self._heat_pump.machine.frost:
            return Measured(steady, steady, defrosts_per_hour)

        columns = {name: array.copy() for name, array in by_name(steady).items()}
        columns["defrosts_per_hour"] = defrosts_per_hour
        rows = np.column_stack(numbers(inputs))
        for row in np.flatnonzero((steady.status == Status.RUNNING) & (inputs.mode < 1)):
            for name, value in self._means_at(tuple(rows[row].tolist())).items():
                columns[name][row] = value
        return Measured(steady, rebuild(steady, columns.values()), defrosts_per_hour)

    def _means_at(self, inputs: tuple[float, ...]) -> dict[str, float]:
        """Return the results by name, or none at all if the coil does not frost."""
        if inputs not in self._known:
            history = self._history(inputs)
            self._known[inputs] = {} if history is None else _means(history)
        return self._known[inputs]

    def _history(self, inputs: tuple[float, ...]) -> Any:
        """Return the state's numbers after each step, or `None` if the coil does not frost."""
        call = self._call
        _, state, held, _ = call.arguments
        state[:], held[:] = self._clean_start, inputs
        call.run()
        if call.result[_COLUMN["frost.phase"]] < _LEAST_FROST and not _defrosts(call.result):
            return None
        history = np.empty((_STEPS, state.size))
        for after_step in history:
            call.run()
            after_step[:] = state[:] = call.result
        if (_output(history, "status") == Status.NOT_CONVERGED).any():
            raise not_converged(rebuild(Inputs(), inputs))
        return history


def _means(history: Any) -> dict[str, float]:
    weights, defrosts = _window(history)
    means = _weighted(history, _FLOWS, weights)
    means["defrosts_per_hour"] = defrosts * HOUR / (weights.sum() * _STEP)
    ends_in_heating = _output(history, "status") == Status.RUNNING
    if (heating_weights := np.maximum(weights, 0) * ends_in_heating).any():
        means |= _weighted(history, _GAUGES, heating_weights)
    if _output(history, "extrapolation_time")[-1] > 0:
        means["extrapolated"] = 1
    _, stops = np.nonzero(history[:, _STOP_COLUMNS])  # in the order of time
    if stops.size:
        means["status"] = STOPS[stops[0]]
    return means


def _window(history: Any) -> tuple[Any, float]:
    """Return the weight of each step in the means, and the number of defrosts that they cover.

    A defrost begins somewhere within a step. That step's outputs mix heating with defrosting, so
    the heating up to the defrost is counted with the outputs of the step before. It is added at
    the end of the window, and taken away at its start.
    """
    defrosts = _defrosts(history)
    weights = np.zeros(_STEPS)
    before_defrosts = np.flatnonzero(np.diff(defrosts))
    if len(before_defrosts) < 2:
        weights[_START_UP_STEPS:] = 1
        return weights, defrosts[-1] - defrosts[_START_UP_STEPS - 1]
    first, last = before_defrosts[0], before_defrosts[-1]
    weights[first + 1 : last + 1] = 1
    weights[first] -= _share_until_defrost(history[first])
    weights[last] += _share_until_defrost(history[last])
    return weights, defrosts[last] - defrosts[first]


def _share_until_defrost(state: Any) -> float:
    """Return the share of the next step that passes before its defrost begins."""
    frost = rebuild(FrostState(), state[_FROST_COLUMNS].tolist())
    return float(min(frost.time_to_defrost / _STEP, 1))


def _weighted(history: Any, names: list[str], weights: Any) -> dict[str, float]:
    outputs = history[:, [_COLUMN[f"outputs.{name}"] for name in names]]
    return dict(zip(names, (weights @ outputs / weights.sum()).tolist(), strict=True))


def _output(history: Any, name: str) -> Any:
    return history[..., _COLUMN[f"outputs.{name}"]]


def _defrosts(history: Any) -> Any:
    return _output(history, "defrosts")
