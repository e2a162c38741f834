"""From an agent's action, whose numbers run from -1 to 1, to the overrides of a plant."""

from typing import Any

import numpy as np
from gymnasium.spaces import Box

from building_demo.environment.ranges import Choice, Range, chosen
from building_demo.plant.plant import Plant
from building_demo.simulation.override_values import OverrideReader, override_quantities
from heatpump_component import InputError
from heatpump_component.core.errors import located
from heatpump_component.core.schema.declarations import Quantity

# How far a set point may move from the plant file's, by default [K]; our choice. The rooms' is wide
# enough to stop the compressor for some hours, and to leave the comfort band on either side.
_ROOM_SWING = 3.0
_TANK_SWING = 5.0


class Actions:
    """The overrides that an agent sets, in the order of its action."""

    def __init__(self, plant: Plant, choice: Choice | None) -> None:
        if choice is None:
            heats_tank = plant.sink.serves_tank(to_tank=True)
            choice = ["house.set_point", "tank.set_point"] if heats_tank else ["house.set_point"]
        declared = override_quantities(plant)
        self.ranges = {
            name: stated or _default_range(plant, name, declared[name])
            for name, stated in chosen("actions", choice, declared).items()
        }
        reader = OverrideReader(plant)
        with located("actions"):
            for name, ends in self.ranges.items():
                for end in ends:
                    reader.numbers({name: end})
        self._whole = {name for name in self.ranges if declared[name].whole}
        self._lowest_speed = _speed_range(plant).low
        self.space = Box(-1.0, 1.0, (len(self.ranges),), np.float32)

    def overrides(self, action: Any) -> dict[str, float]:
        """Return the overrides that an action stands for."""
        shares = (self._checked(action) + 1) / 2
        return {
            name: self._value(name, share)
            for name, share in zip(self.ranges, shares.tolist(), strict=True)
        }

    def _value(self, name: str, share: float) -> float:
        low, high = self.ranges[name]
        if name in self._whole:  # each whole number has an equal part of the action's range
            return min(low + int(share * (high - low + 1)), high)
        value = min(low + share * (high - low), high)
        # The machine runs at any speed above 0, so that without this only exactly -1 would stop it.
        is_nearer_to_rest = name == "speed" and low == 0 and value < self._lowest_speed / 2
        return 0.0 if is_nearer_to_rest else value

    def _checked(self, action: Any) -> Any:
        try:
            values = np.asarray(action, dtype=float)
        except (TypeError, ValueError):
            values = np.empty(0)
        if values.shape != self.space.shape or not (np.abs(values) <= 1).all():
            raise InputError(
                f"the action is {action!r}; expected an array with a number from -1 to 1 for each "
                f"of {', '.join(self.ranges)}"
            )
        return values


def _default_range(plant: Plant, name: str, declared: Quantity) -> Range:
    def around(T_set: float, swing: float) -> Range:
        return Range(max(T_set - swing, declared.low), min(T_set + swing, declared.high))

    if name == "house.set_point":
        return around(plant.house.set_point, _ROOM_SWING)
    if name == "tank.set_point":
        return around(plant.tank.set_point, _TANK_SWING)
    if name == "speed":
        return Range(0.0, _speed_range(plant).high)
    if declared.whole:  # a plant without a backup heater allows only 0, and so refuses this range
        return Range(float(declared.low), max(float(declared.high), 1.0))
    return Range(declared.low, declared.high)


def _speed_range(plant: Plant) -> Range:
    """A plant runs a compressor that has no `speed_range` at its rated speed."""
    return Range(*plant.machine.compressor.speed_range or (1.0, 1.0))
