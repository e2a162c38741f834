"""The compressor: whether it runs, and how fast.

Rules:

- It runs while it is needed, unless the plant is blocked.
- Once running, it is kept on for the machine's `protection.min_on_time`. The machine would run on
  for that long anyway, and the pumps must not stop before it does.
- A machine without a `speed_range` runs at its rated speed, whatever a user's controller asks.
- Any other machine charges the tank at `tank.charge_speed`, or as near to that as it can. For the
  rooms, its speed follows their degree-minutes:

      speed = slowest + (fastest - slowest) * clip(shortfall / (FULL_SPEED_SHORTFALL * start), 0, 1)

  `shortfall` is the degree-minutes of `heating.py`, and `start` is `heating.degree_minutes`, both
  in K s. This is an integral controller, which reaches its lowest speed just as the call ends.
- A machine with its own `[control]` finds the speed for the rooms' water itself. It may use its
  whole range, and is given the heating curve, raised so as to make up for the degree-minutes:

      T_out_set = T_supply_set + shortfall / _CATCH_UP_TIME

  In cooling the second term is subtracted.

Source: the rules are our own. `FULL_SPEED_SHORTFALL` and `_CATCH_UP_TIME` are our estimates.
"""

from dataclasses import dataclass

from building_demo.control.demands import RoomDemand
from building_demo.control.interface import Sensors
from heatpump_component.core.schema.declarations import choice
from heatpump_component.core.schema.units import HOUR
from heatpump_component.core.tracing import Condition, Real, all_of, clip, where

FULL_SPEED_SHORTFALL = 4.0
"""The degree-minutes that ask for full speed, as a multiple of those that start the compressor."""

RATED_SPEED = 1.0  # speeds are shares of it
_CATCH_UP_TIME = HOUR  # s; with it, 60 K.min raise the supply by 1 K


@dataclass(frozen=True, kw_only=True)
class SpeedRules:
    """The rules at the top of this module, with the numbers of one plant."""

    min_on_time: Real
    speed_range: tuple[Real, ...] | None
    charge_speed: Real
    shortfall_to_start: Real
    is_left_to_machine: bool = choice(
        default=False, about="Whether the machine's own control follows the heating curve"
    )

    def must_run_on(self, sensors: Sensors, run_time_at_start: Real) -> Condition:
        """Tell whether the compressor is running, and has not yet done so for long enough."""
        return all_of(sensors.is_running, sensors.run_time - run_time_at_start < self.min_on_time)

    def speed(self, shortfall: Real, *, serves_tank: Condition) -> Real:
        """Return the speed of a compressor that is to run."""
        if self.speed_range is None:
            return RATED_SPEED
        slowest, fastest = self.speed_range
        share = clip(shortfall / (FULL_SPEED_SHORTFALL * self.shortfall_to_start), 0, 1)
        for_rooms = fastest if self.is_left_to_machine else slowest + share * (fastest - slowest)
        return where(serves_tank, clip(self.charge_speed, slowest, fastest), for_rooms)

    def granted(self, asked: Real) -> Real:
        """Return the speed for an override. A machine with a range keeps to that by itself."""
        return RATED_SPEED if self.speed_range is None else asked

    def T_out_set(self, rooms: RoomDemand) -> Real:
        """Return the set point of a machine with its own control, while it serves the rooms."""
        return (
            rooms.T_wanted + where(rooms.is_cooling, -1.0, 1.0) * rooms.shortfall / _CATCH_UP_TIME
        )
