"""What the plant aims at just now, given its schedules, its strategy, SG Ready and any overrides.

Each of these takes the place of those before it:

1. The plant file's set points, with the rooms' lowered by the setback.
2. The urge of `strategies.py`, which runs from -1 (put heating off) to 1 (store heat).
3. SG Ready: state 1 blocks the heat pump, and states 3 and 4 are an urge of 1. State 4 also starts
   the compressor without waiting for the degree-minutes or the tank's hysteresis.
4. The overrides of a user's controller.

An urge moves the targets like this:

    rooms   by urge * control.band_share * house.comfort_band. The heating curve moves with them,
            and so the floor or the radiators take up or give off heat
    buffer  by urge * control.buffer_boost above the heating curve, but never below it
    tank    by control.tank_boost from an urge of `_URGE_TO_CHARGE` on, and it is then kept full.
            Its set point is never lowered, since the taps would run cold

Source: the four states are those of the SG Ready label of the Bundesverband Waermepumpe. What the
plant makes of them, and all numbers, are our own.
"""

from dataclasses import dataclass
from enum import IntEnum

from building_demo.control.overrides import Overrides, is_set, overridden, switched
from building_demo.inputs.surroundings import Surroundings
from heatpump_component.core.tracing import (
    Condition,
    Real,
    all_of,
    any_of,
    maximum,
    negate,
    where,
)

_URGE_TO_CHARGE = 0.5


class SgReady(IntEnum):
    """The states of the SG Ready signal."""

    BLOCKED = 1
    NORMAL = 2
    STORE = 3
    STORE_AT_ONCE = 4


@dataclass(frozen=True, kw_only=True)
class RoomTargets:
    """What heating aims at. Temperatures are in kelvin."""

    T_set: Real
    """The room temperature that is wanted for its own sake."""
    shift: Real
    """How much warmer the rooms are to be so as to store heat; negative to put heating off."""
    buffer_boost: Real
    T_supply_override: Real
    is_held_back: Condition
    """An override may give the rooms less heat than the plant file asks for."""
    starts_at_once: Condition


@dataclass(frozen=True, kw_only=True)
class TankTargets:
    """What the tank's thermostat aims at."""

    T_set: Real
    boost: Real
    """How much hotter the tank is to be so as to store heat."""
    is_kept_full: Condition
    """A charge begins when the stop sensor has cooled, without waiting for the start sensor."""
    starts_at_once: Condition
    is_barred: Condition
    """It is outside the hours in which the tank may be charged."""


@dataclass(frozen=True, kw_only=True)
class Targets:
    rooms: RoomTargets
    tank: TankTargets
    is_blocked: Condition
    """The compressor and an electric backup are cut off."""


@dataclass(frozen=True, kw_only=True)
class TargetRules:
    """The rules at the top of this module, with the numbers of one plant."""

    T_room_set: Real
    T_tank_set: Real
    largest_room_shift: Real
    buffer_boost: Real
    tank_boost: Real

    def targets(self, outside: Surroundings, overrides: Overrides) -> Targets:
        sg_ready = overridden(outside.sg_ready, overrides.sg_ready)
        urge = where(sg_ready >= SgReady.STORE, 1.0, outside.urge)
        at_once = sg_ready == SgReady.STORE_AT_ONCE
        is_blocked = any_of(outside.blocked > 0, sg_ready == SgReady.BLOCKED)
        return Targets(
            rooms=self._rooms(outside, overrides, urge, at_once),
            tank=self._tank(outside, overrides, urge, at_once),
            is_blocked=switched(is_blocked, overrides.blocked),
        )

    def _rooms(
        self, outside: Surroundings, overrides: Overrides, urge: Real, at_once: Condition
    ) -> RoomTargets:
        T_room, T_supply = overrides.house.set_point, overrides.heating.T_supply_set
        urge = where(any_of(is_set(T_room), is_set(T_supply)), 0.0, urge)
        return RoomTargets(
            T_set=overridden(self.T_room_set - outside.setback, T_room),
            shift=urge * self.largest_room_shift,
            buffer_boost=maximum(urge, 0) * self.buffer_boost,
            T_supply_override=T_supply,
            is_held_back=any_of(
                all_of(is_set(T_room), T_room < self.T_room_set),
                is_set(T_supply),
                overrides.speed == 0,
                overrides.to_tank > 0,
            ),
            starts_at_once=at_once,
        )

    def _tank(
        self, outside: Surroundings, overrides: Overrides, urge: Real, at_once: Condition
    ) -> TankTargets:
        stores = urge >= _URGE_TO_CHARGE
        is_ordered = overrides.to_tank > 0
        T_set = overrides.tank.set_point
        return TankTargets(
            T_set=overridden(self.T_tank_set, T_set),
            boost=where(all_of(stores, negate(is_set(T_set))), self.tank_boost, 0.0),
            is_kept_full=stores,
            starts_at_once=any_of(at_once, is_ordered),
            is_barred=all_of(outside.tank_is_barred > 0, negate(is_ordered)),
        )
