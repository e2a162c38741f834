"""What an agent is rewarded for, and the figures from which that follows."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from building_demo.environment.ranges import is_finite
from building_demo.simulation import Observation
from heatpump_component import InputError
from heatpump_component.core.schema.units import KILOWATT_HOUR

Reward: TypeAlias = Callable[[Observation, Observation], float]
"""A function of the observations before and after a step."""

_SUMS = "cost", "CO2_kg", "starts", "cold_Kh", "warm_Kh"


def figures_between(before: Observation, after: Observation) -> dict[str, float]:
    """Return those of a result's `figures` that are sums, for the time between two observations."""
    figures = {name: after[name] - before[name] for name in _SUMS}
    unmet = after["unmet_hot_water"] - before["unmet_hot_water"]
    return figures | {"unmet_hot_water_kWh": unmet / KILOWATT_HOUR}


@dataclass(frozen=True, kw_only=True)
class CostAndComfort:
    """Minus the cost of a step, and minus a price on the comfort that it lacked.

    The weights are in the plant's currency. Their defaults are our choice: in a house, they are
    several times what the missing heat would have cost in euros.
    """

    per_kelvin_hour: float = 1.0
    """For each kelvin-hour by which the rooms are below or above their comfort band."""
    per_unmet_kWh: float = 2.0
    """For each kWh of hot water that the tank could not give."""

    def __post_init__(self) -> None:
        for name, weight in vars(self).items():
            if not (is_finite(weight) and weight >= 0):
                raise InputError(f"{name} is {weight!r}; expected a finite number, 0 or more")

    def __call__(self, before: Observation, after: Observation) -> float:
        step = figures_between(before, after)
        return -(
            step["cost"]
            + self.per_kelvin_hour * (step["cold_Kh"] + step["warm_Kh"])
            + self.per_unmet_kWh * step["unmet_hot_water_kWh"]
        )
