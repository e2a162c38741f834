"""Hot-water draws, and the mains water that replaces them."""

from dataclasses import dataclass

import numpy as np

from building_demo.inputs.tapping_profiles import PROFILES
from heatpump_component.core.declarations import (
    choice,
    quantity,
    temperature,
    temperature_difference,
)
from heatpump_component.core.tracing import Real
from heatpump_component.core.tracing.kernel import Array
from heatpump_component.core.units import DAY, YEAR, ZERO_CELSIUS

WATER_DENSITY = 992.2  # kg/m3
WATER_CP = 4179.0  # J/(kg K); both at 40 degC, and constant throughout the plant

_PROFILE_RISE = 35.0  # K; from 10 to 45 degC, which turns a tap's energy and flow into its duration


@dataclass(frozen=True, kw_only=True)
class Draws:
    profile: str = choice(default="L", options=tuple(PROFILES), about="Tapping profile of EN 16147")
    scale: Real = quantity(low=0, high=1000, default=1.0, about="Multiplies every draw")
    mains_temperature: Real = temperature(
        celsius=(1, 30), default=ZERO_CELSIUS + 10, about="Cold water, mean of the year"
    )
    mains_swing: Real = temperature_difference(
        low=0, high=15, default=3.0, about="Amplitude of the cold water's yearly wave"
    )
    mains_coldest_day: Real = quantity(
        "s", shown="d", low=0, high=YEAR, default=50 * DAY, about="From the start of the year"
    )
    temperature: Real = temperature(
        celsius=(30, 80), default=ZERO_CELSIUS + 45, about="Wanted at every tap"
    )

    def daily_power(self, steps: int) -> Array:
        """Return the mean heat flow that is wanted in each of a day's steps.

        It is the difference of a running total, so the day's energy is exact at any step.
        """
        edges = np.linspace(0, DAY, steps + 1)
        total = np.zeros(steps + 1)
        for tap in PROFILES[self.profile]:
            duration = tap.energy / (tap.volume_flow * WATER_DENSITY * WATER_CP * _PROFILE_RISE)
            total += tap.energy * np.clip((edges - tap.time) / duration, 0, 1)
        return self.scale * np.diff(total) * (steps / DAY)

    def T_mains(self, time: Array) -> Array:
        phase = 2 * np.pi * (time - self.mains_coldest_day) / YEAR
        return self.mains_temperature - self.mains_swing * np.cos(phase)
