"""From an `Observation` to the array that an agent sees, whose numbers run from -1 to 1.

    scaled = 2 (value - low) / (high - low) - 1

The array holds the sine and cosine of the time of day and of the year, then the chosen values, and
then the hourly forecast of each chosen value that has one.
"""

import numpy as np
from gymnasium.spaces import Box
from numpy.typing import NDArray

from building_demo.environment.ranges import Choice, Range, chosen, whole_number
from building_demo.plant.modes import Mode
from building_demo.plant.timeline import Timeline
from building_demo.results.observing import SEEN_AHEAD
from building_demo.simulation import Observation
from building_demo.simulation.options import notify
from heatpump_component import InputError
from heatpump_component.core.schema.units import DAY, HOUR, YEAR, ZERO_CELSIUS
from heatpump_component.parts.compressors.compressor import ALLOWED_SPEEDS

_DEFAULT = "T_outdoor", "price", "house.T_air", "emitter.T_return", "tank.T_upper", "tank.T_lower"
_CLOCK = "day.sin", "day.cos", "year.sin", "year.cos"
_HAVE_FORECAST = "T_outdoor", *SEEN_AHEAD
_LONGEST_FORECAST = 168  # h
_SAMPLING = 60.0  # s, at which a year is searched for the extremes of a price or a power
_ROUNDING = 1e-6  # a scaled value may pass its end by so much without counting as clipped

# The default ranges are our estimates of what a working plant does not leave.
_RANGES = {"speed": Range(0, ALLOWED_SPEEDS[1]), "mode": Range(0, float(max(Mode)))}
_WATER_CELSIUS = 0, 100
_CELSIUS = {
    "T_outdoor": (-40, 50),
    "house.T_air": (5, 35),
    "emitter.T_return": (0, 80),
    "ground.T_brine": (-40, 50),
    "ground.T_wall": (-40, 50),
    "T_evaporating": (-60, 60),
    "T_condensing": (-60, 120),
}


class Observations:
    """The values that an agent sees, in the order of its array."""

    def __init__(
        self, seen: Observation, timeline: Timeline, choice: Choice | None, forecast_hours: int
    ) -> None:
        hours = whole_number("forecast_hours", forecast_hours, 0, _LONGEST_FORECAST)
        known = [name for name in seen if name != "time"]
        stated = chosen("observations", _DEFAULT if choice is None else choice, known)
        present = {name: ends or _default_range(name, timeline) for name, ends in stated.items()}

        self._timeline, self._present = timeline, list(present)
        self._totals = {name for name in present if _is_total(name)}
        self._forecast = [name for name in present if name in _HAVE_FORECAST and hours]
        self._edges = np.arange(hours + 1) * HOUR
        ahead = {
            f"{name}+{hour}h": present[name] for name in self._forecast for hour in range(hours)
        }
        self.ranges = dict.fromkeys(_CLOCK, Range(-1.0, 1.0)) | present | ahead
        self._low, self._high = np.array(list(self.ranges.values())).T
        self._has_warned = False
        self.space = Box(-1.0, 1.0, (len(self.ranges),), np.float32)

    def scaled(
        self, before: Observation, seen: Observation
    ) -> tuple[NDArray[np.float32], list[str]]:
        """Return the agent's array, and the names of the values that had to be clipped for it."""
        day, year = 2 * np.pi * seen.time / DAY, 2 * np.pi * seen.time / YEAR
        clock = np.sin(day), np.cos(day), np.sin(year), np.cos(year)
        present = [
            seen[name] - before[name] if name in self._totals else seen[name]
            for name in self._present
        ]
        ahead = [self._timeline.means(name, seen.time + self._edges) for name in self._forecast]
        values = np.concatenate([clock, present, *ahead])
        scaled = 2 * (values - self._low) / (self._high - self._low) - 1

        outside = np.flatnonzero(np.abs(scaled) > 1 + _ROUNDING)
        clipped = [list(self.ranges)[place] for place in outside]
        if clipped and not self._has_warned:
            self._has_warned = True
            low, high = self.ranges[clipped[0]]
            notify(
                f"The observation {clipped[0]} is {values[outside[0]]:g}, outside its range of "
                f"{low:g} to {high:g}, so the agent sees it clipped. State a wider range in "
                "observations, in SI units and kelvin. "
                'From now on, only info["clipped"] tells of this.'
            )
        return np.clip(scaled, -1, 1).astype(np.float32), clipped


def _is_total(name: str) -> bool:
    return not (name in SEEN_AHEAD or name in _RANGES or name.split(".")[-1].startswith("T_"))


def _default_range(name: str, timeline: Timeline) -> Range:
    if _is_total(name):
        raise InputError(
            f"observations: {name} is a total, of which the agent sees the gain in each step. That "
            f'has no default range, so state one in SI units: {{"{name}": (low, high)}}'
        )
    if name in SEEN_AHEAD:
        year = timeline.means(name, np.arange(0, YEAR + _SAMPLING, _SAMPLING))
        low, high = min(float(year.min()), 0.0), max(float(year.max()), 0.0)
        return Range(low, high if high > low else 1.0)
    if name in _RANGES:
        return _RANGES[name]
    return Range(*(ZERO_CELSIUS + end for end in _CELSIUS.get(name, _WATER_CELSIUS)))
