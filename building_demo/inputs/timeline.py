"""Weather and draws, laid out on the steps of a simulation."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from building_demo.inputs.draws import Draws
from building_demo.inputs.weather import Weather
from heatpump_component.core.records import numbers
from heatpump_component.core.tracing import Real
from heatpump_component.core.tracing.kernel import Array
from heatpump_component.core.units import DAY


@dataclass(frozen=True, kw_only=True)
class Surroundings:
    """What the plant cannot influence, as means over one step."""

    T_outdoor: Real = 0.0
    solar_gain: Real = 0.0
    T_mains: Real = 0.0
    draw_power: Real = 0.0


class Timeline:
    """The weather repeats, before its first day as after its last. Steps divide the hour."""

    def __init__(self, weather: Weather, solar_gain: Array, draws: Draws, steps_an_hour: int):
        self._weather, self._solar_gain, self._draws = weather, solar_gain, draws
        self._draw_power = draws.daily_power(24 * steps_an_hour).reshape(24, steps_an_hour)
        self._through_hour = (np.arange(steps_an_hour) + 0.5) / steps_an_hour

    def days(self, first: int, count: int) -> Array:
        """Return a row of `Surroundings` for each step of these days, counted from zero."""
        hours = np.arange(24 * first, 24 * (first + count))[:, np.newaxis]
        now, before = hours % self._weather.hours, (hours - 1) % self._weather.hours
        T = self._weather.T_outdoor
        columns: dict[str, Any] = {
            "T_outdoor": T[before] + (T[now] - T[before]) * self._through_hour,
            "solar_gain": self._solar_gain[now],
            "T_mains": self._draws.T_mains((hours // 24 + 0.5) * DAY),
            "draw_power": np.tile(self._draw_power, (count, 1)),
        }
        table = np.stack(np.broadcast_arrays(*numbers(Surroundings(**columns))), axis=-1)
        return table.reshape(-1, table.shape[-1])
