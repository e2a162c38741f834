"""The fan speeds, superheat and compressor speed that give a duty with the least power.

For each setting of the expansion valve we maximise

    efficiency = |Q_flow at the condenser's port| / (P_el + P_fuel)

over the fan speeds, among the points at which the machine runs and gives the duty. The search
takes a grid of fan speeds, and then finer grids around the best point. At each point of a grid
the compressor's speed follows the duty as far as it can, by the search in `standard_points`.

Source: our own search.
Range: steady points, so neither frost nor cycling counts.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from heatpump_component.core.errors import InputError
from heatpump_component.fitting.matching import VALVE_KEYS
from heatpump_component.heat_pump import HeatPump
from heatpump_component.machine import Machine
from heatpump_component.properties import secondary_fluid
from heatpump_component.rating.results import Rating, rate
from heatpump_component.standard_points.duty import DUTY_TOLERANCE
from heatpump_component.standard_points.inputs import (
    as_stated,
    heat_direction,
    inputs_for,
    single_inputs,
)
from heatpump_component.standard_points.point import DUTY, Point
from heatpump_component.status import Status

SLOWEST_FAN = 0.3  # share of the rated speed; our estimate of what a fan can hold

_HIGHEST_FAN_LIMIT = 3  # share of the rated speed; the most that the input `fan_speed` takes
_FANS = "evaporator.fan_speed", "condenser.fan_speed"
_SUPERHEATS = 1.0, 2.0, 4.0, 6.0, 8.0, 10.0  # K; tried if no valve settings were measured

# Numerical settings of the search.
_GRID_POINTS = 9  # for each fan
_GRIDS = 3  # each is at least four times as fine as the one before


@dataclass(frozen=True)
class Tuning:
    """The machine at its best fan and compressor speeds, for one setting of the valve."""

    rating: Rating

    @property
    def efficiency(self) -> float:
        """The duty over all power that is bought, whether as electricity or as fuel."""
        values = self.rating.values
        return float(abs(values["condenser.Q_flow"]) / (values["P_el"] + values["P_fuel"]))

    def flat(self) -> dict[str, Any]:
        """Return the rating's values and the valve's setting, as plain data."""
        machine = self.rating.heat_pump.machine
        return self.rating.flat() | {key: getattr(machine, key) for key in VALVE_KEYS}


def tune(
    machine: Machine,
    point: Point,
    duty: float,
    *,
    fastest_fan: float = 1.5,
    valves: Sequence[Machine] = (),
) -> list[Tuning]:
    """Return a tuning for each setting of the valve that can give the duty, the best first.

    `duty` is the heating or cooling in W, and positive for both. A fan or compressor speed that
    the point states is held.

    As the valve closes, the evaporator dries out and the condenser fills, which changes their UAs.
    `valves` therefore holds the machine as it was matched at each measured setting. Without them
    only the superheat changes, from 1 to 10 K.
    """
    if not SLOWEST_FAN < fastest_fan <= _HIGHEST_FAN_LIMIT:
        raise InputError(
            f"the fastest fan speed is {fastest_fan:g}; "
            f"expected {SLOWEST_FAN} to {_HIGHEST_FAN_LIMIT}"
        )
    if DUTY in point.values:
        raise point.refusal(f"{DUTY} is given; expected the duty only once, as --duty")
    valves = valves or [replace(machine, superheat=superheat) for superheat in _SUPERHEATS]
    tunings = []
    for heat_pump in map(HeatPump, valves):
        if best := _best_inputs(heat_pump, point, duty, fastest_fan):
            (rating,) = rate(heat_pump, [Point(point.label, best)])
            tunings.append(Tuning(rating))
    if not tunings:
        raise point.refusal(f"{machine.name} cannot give {duty / 1000:g} kW at any setting")
    return sorted(tunings, key=lambda tuning: tuning.efficiency, reverse=True)


def _best_inputs(
    heat_pump: HeatPump, point: Point, duty: float, fastest_fan: float
) -> dict[str, float] | None:
    """Return the best inputs by name, or `None` if none gives the duty."""
    machine = heat_pump.machine
    fixed = _inputs_at_duty(heat_pump, point, duty)
    free_fans = [name for name in _FANS if machine.has(name) and name not in point.values]
    intervals = dict.fromkeys(free_fans, (SLOWEST_FAN, fastest_fan))

    best = None
    for _ in range(_GRIDS if free_fans else 1):
        grid = [Point(point.label, fixed | fans) for fans in _grid(intervals)]
        inputs = inputs_for(heat_pump, grid)
        result = heat_pump.steady(inputs)
        heat = np.abs(result.condenser.Q_flow)
        gives_duty = (result.status == Status.RUNNING) & (heat >= (1 - DUTY_TOLERANCE) * duty)
        if not np.any(gives_duty):
            break
        # A machine that stands may draw no power, so only the points that work are divided by it.
        efficiency = heat / np.where(gives_duty, result.P_el + result.P_fuel, np.inf)
        index = np.argmax(efficiency)
        best = {name: float(array[index]) for name, array in as_stated(inputs).items()}
        for name, (low, high) in intervals.items():
            spacing = (high - low) / (_GRID_POINTS - 1)
            intervals[name] = max(best[name] - spacing, low), min(best[name] + spacing, high)
    return best


def _inputs_at_duty(heat_pump: HeatPump, point: Point, duty: float) -> dict[str, Any]:
    """Return the point's inputs by name, with the inlet at which the duty gives its outlet.

    Unless the point states a speed, the duty takes its place.
    """
    inputs = single_inputs(heat_pump, point)
    values = as_stated(inputs)
    if "condenser.T_in" not in point.values:
        cp = secondary_fluid(heat_pump.machine.condenser.fluid).cp
        rise = heat_direction(inputs.mode) * duty / (inputs.condenser.m_flow * cp)
        values["condenser.T_in"] = point.values["condenser.T_out"] - rise
    if "speed" not in point.values:
        del values["speed"]
        values[DUTY] = duty
    return values


def _grid(intervals: dict[str, tuple[float, float]]) -> list[dict[str, float]]:
    """Return every combination of the grid's values, each by name."""
    axes = [np.linspace(low, high, _GRID_POINTS).tolist() for low, high in intervals.values()]
    return [dict(zip(intervals, values, strict=True)) for values in itertools.product(*axes)]
