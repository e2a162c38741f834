"""The compressor speed that gives a duty, which is a heat flow at the condenser's port.

The heat is nearly a power of the speed, so each pass of the search takes

    speed <- compressor_speed * (duty / heat)^exponent
    exponent = change of log(compressor_speed) / change of log(heat), since the pass before

It starts from `compressor_speed`, which is the speed that the machine really ran at. The machine
may hold that below the speed asked for. The search begins at the lowest speed, because a cycle
that is far too fast may lie beyond the refrigerant's data, where it shows no heat at all.

The heat can be far from a power of the speed, as when a desuperheater takes all of it at low
speeds. So each step is limited, and the limit narrows whenever the search has passed the duty.

Source: the secant method, on logarithms.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from heatpump_component.machine import Machine

DUTY_TOLERANCE = 1e-3
"""A heat that misses its duty by less than this share counts as meeting it."""

# Numerical guards.
_LEAST_HEAT = 1e-3  # W; keeps the logarithms finite
_EXPONENT_RANGE = 0.01, 2.5
_WIDEST_REACH = 1.0  # of log(speed) in one pass
_NARROWING = 0.5
_WIDENING = 1.2


def speed_range(machine: Machine) -> tuple[float, float]:
    """Return the lowest and highest speed that a test may use. Without a range, both are 1."""
    speeds = machine.compressor.speed_range or (1.0,)
    return speeds[0], speeds[-1]


@dataclass(frozen=True, kw_only=True)
class SpeedTrial:
    """One pass of the search. Each number is an array, with an element for each point."""

    asked: Any
    compressor_speed: Any
    heat: Any
    """In W, and positive in cooling too."""
    reach: Any
    """The most by which the next pass may change log(speed)."""


def speed_trial(
    asked: Any, compressor_speed: Any, heat: Any, duty: Any, before: SpeedTrial | None
) -> SpeedTrial:
    """Return the record of a pass, with the reach that follows from the pass before."""
    reach = np.full_like(heat, _WIDEST_REACH)
    if before:
        has_passed = (heat > duty) != (before.heat > duty)
        reach = np.minimum(before.reach * np.where(has_passed, _NARROWING, _WIDENING), reach)
    return SpeedTrial(asked=asked, compressor_speed=compressor_speed, heat=heat, reach=reach)


def next_speed(
    machine: Machine, duty: Any, now: SpeedTrial, before: SpeedTrial | None
) -> tuple[Any, Any]:
    """Return the speed to ask for next, and the factor by which the heat should then grow.

    Where the machine cannot go any further towards the duty, that factor is exactly 1.
    """
    exponent = _exponent(now, before) if before else 1.0
    step = exponent * np.log(_positive(duty) / _positive(now.heat))
    factor = np.exp(np.clip(step, -now.reach, now.reach))
    speed = np.clip(now.compressor_speed * factor, *speed_range(machine))
    is_held_back = now.compressor_speed < np.minimum(now.asked, speed)
    growth = np.where(is_held_back, 1.0, (speed / now.compressor_speed) ** (1 / exponent))
    return speed, growth


def _exponent(now: SpeedTrial, before: SpeedTrial) -> Any:
    """Return the secant's exponent, or 1 where the heat did not rise with the speed."""
    speed_change = np.log(now.compressor_speed / before.compressor_speed)
    heat_change = np.log(_positive(now.heat) / _positive(before.heat))
    rises = speed_change * heat_change > 0
    exponent = np.divide(speed_change, heat_change, out=np.ones_like(speed_change), where=rises)
    return np.clip(exponent, *_EXPONENT_RANGE)


def _positive(heat: Any) -> Any:
    return np.maximum(heat, _LEAST_HEAT)
