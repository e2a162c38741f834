"""Space heating: the heating curve sets the supply, and degree-minutes start the compressor.

    T_damped'  = (T_outdoor - T_damped) / _OUTDOOR_DAMPING
    shortfall' = error

    T_damped   outdoor temperature, as slowly as the house feels it [K]
    error      for a water circuit, how far the supply is below `heating_curve.py`; see
               `sink_rules.py` [K]
    shortfall  the degree-minutes [K s]
    '          the derivative in time, taken by the explicit Euler method

Rules:

- It is the heating season while T_damped is below `heating.limit`, while the rooms are more than
  half of `house.comfort_band` too cold, or while a user's controller sets the supply. Out of season
  the shortfall is zero.
- The rooms call for the compressor when the shortfall reaches `heating.degree_minutes`, and until
  it is back at zero.
- The shortfall is bounded, so that it cannot wind up. With `start` for `heating.degree_minutes`, it
  stays above -start / 2. It stays below 2 start + `backup.degree_minutes` in heating, below 4 start
  in cooling, and below start while the compressor is barred or heating is put off.
- `targets.py` shifts the rooms' set point to store heat, or to put heating off. The shift is
  dropped while the rooms have used up `_BAND_FOR_STORING` or `_BAND_FOR_WAITING` of the comfort
  band on that side.
- A set point that has moved is no reason for the backup, be that by a shift, a setback or an
  override. So meanwhile, and for `_CATCH_UP_TIME` afterwards, the shortfall stays below what calls
  the backup, until the rooms are `_BAND_FOR_BACKUP` below `house.set_point`. They may be colder
  by as much as the set point was lowered, and that allowance then shrinks at `_RECOVERY_RATE`.
- If the plant file gives the load, the season lasts as long as there is a load. It is owed in full,
  even above the design load or in a peak too short for the degree-minutes. So the rooms also call
  when they have used up a share of the comfort band, unless a user's controller holds them back.
- In the season of `cooling.py` the error and the shift have the other sign, and a call is one for
  cooling.

Source: the rules are our own version of the usual degree-minute control, and all numbers are our
estimates.
"""

from dataclasses import dataclass

from building_demo.control.cooling import Cooling
from building_demo.control.demands import CatchUp, RoomDemand
from building_demo.control.heating_curve import HeatingCurve
from building_demo.control.interface import Sensors
from building_demo.control.overrides import is_set, overridden
from building_demo.control.sink_rules import SinkRules
from building_demo.control.speed import FULL_SPEED_SHORTFALL
from building_demo.control.switching import latch
from building_demo.control.targets import RoomTargets
from building_demo.inputs.surroundings import Surroundings
from heatpump_component.core.schema.units import DAY, HOUR
from heatpump_component.core.tracing import (
    Condition,
    Real,
    all_of,
    any_of,
    clip,
    maximum,
    minimum,
    negate,
    where,
)

_OUTDOOR_DAMPING = DAY / 2  # s
_CATCH_UP_TIME = DAY / 2  # s
_RECOVERY_RATE = 0.25 / HOUR  # K/s

# Shares of the comfort band. Rooms go on cooling for a while after heating has begun again.
_BAND_THAT_CALLS = 0.5  # with a given load
_BAND_FOR_STORING = 0.7
_BAND_FOR_WAITING = 0.5
_BAND_FOR_BACKUP = 0.7


@dataclass(frozen=True, kw_only=True)
class HeatingRules:
    """The rules at the top of this module, with the numbers of one plant."""

    curve: HeatingCurve
    cooling: Cooling | None
    backup_degree_minutes: Real
    dt: Real

    @property
    def shortfall_to_start(self) -> Real:
        """The degree-minutes at which the rooms call, in K s."""
        return self.curve.settings.degree_minutes

    @property
    def shortfall_for_backup(self) -> Real:
        """The degree-minutes at which the backup joins in, in K s."""
        return self.shortfall_to_start + self.backup_degree_minutes

    def step(
        self,
        before: RoomDemand,
        sensors: Sensors,
        outside: Surroundings,
        target: RoomTargets,
        sink: SinkRules,
        *,
        compressor_is_barred: Condition,
    ) -> RoomDemand:
        """Return the rooms' demand after a step."""
        house, start, T_air = self.curve.house, self.shortfall_to_start, sensors.T_air
        T_damped = before.T_outdoor_damped
        T_damped += (outside.T_outdoor - T_damped) * self.dt / _OUTDOOR_DAMPING
        room_deficit = target.T_set - T_air
        shift = self._shift(target, room_deficit)

        T_on_curve = self.curve.T_supply_set(
            T_damped=T_damped,
            given_load=outside.heating_load,
            T_room_set=target.T_set + shift,
            T_air=T_air,
        )
        T_supply_set = overridden(T_on_curve, target.T_supply_override)
        T_wanted = T_supply_set + target.buffer_boost
        error = sink.error(supply=T_wanted - sensors.T_supply, room=room_deficit + shift)
        has_load, band_used = T_damped < self.curve.settings.limit, 0.0
        if house.has_given_load:
            has_load = outside.heating_load > 0
            band_used = (house.set_point - T_air) / house.comfort_band
            band_used = where(target.is_held_back, 0.0, band_used)
        is_cold = room_deficit > house.comfort_band / 2
        in_season = any_of(has_load, is_cold, is_set(target.T_supply_override))

        is_cooling: Condition = False
        if cooling := self.cooling:
            is_cooling = self._is_cooling(cooling, before, sensors, target)
            room_excess = T_air - cooling.set_point
            shift = where(is_cooling, self._shift(target, room_excess), shift)
            T_to_cool = cooling.T_supply_set(room_excess + shift)
            excess = sink.error(supply=sensors.T_supply - T_to_cool, room=room_excess + shift)
            T_wanted, error = where(is_cooling, (T_to_cool, excess), (T_wanted, error))
            in_season = any_of(in_season, is_cooling)

        catch_up = self._catch_up(before.catch_up, target, shift)
        T_for_backup = house.set_point - catch_up.allowance - _BAND_FOR_BACKUP * house.comfort_band
        highest = self._highest_shortfall(
            is_cooling=is_cooling,
            spares_backup=all_of(catch_up.time_left > 0, T_air > T_for_backup),
            is_waiting=any_of(compressor_is_barred, shift < 0),
        )
        # The count starts afresh at each change between heating and cooling.
        carried_over = where(is_cooling == before.is_cooling, before.shortfall, 0.0)
        shortfall = clip(carried_over + error * self.dt, -start / 2, highest)
        is_hurried = all_of(target.starts_at_once, error > 0, negate(before.calls))
        shortfall = where(in_season, where(is_hurried, maximum(shortfall, start), shortfall), 0.0)
        starts = any_of(shortfall >= start, band_used > _BAND_THAT_CALLS)
        return RoomDemand(
            T_outdoor_damped=T_damped,
            shortfall=shortfall,
            T_supply_set=T_supply_set,
            T_wanted=T_wanted,
            band_used=band_used,
            in_season=in_season,
            is_cooling=is_cooling,
            calls=latch(before.calls, on=starts, off=shortfall <= 0),
            catch_up=catch_up,
        )

    def _shift(self, target: RoomTargets, miss: Real) -> Real:
        """Return the shift for rooms that lack `miss` kelvin of heating, or of cooling."""
        band_used = miss / self.curve.house.comfort_band
        has_room = where(
            target.shift < 0, band_used < _BAND_FOR_WAITING, -band_used < _BAND_FOR_STORING
        )
        return where(has_room, target.shift, 0.0)

    def _catch_up(self, before: CatchUp, target: RoomTargets, shift: Real) -> CatchUp:
        lowered_by = self.curve.house.set_point - target.T_set
        has_moved = any_of(shift != 0, lowered_by != 0, is_set(target.T_supply_override))
        return CatchUp(
            time_left=where(has_moved, _CATCH_UP_TIME, maximum(before.time_left - self.dt, 0)),
            allowance=maximum(before.allowance - _RECOVERY_RATE * self.dt, lowered_by, 0),
        )

    def _is_cooling(
        self, cooling: Cooling, before: RoomDemand, sensors: Sensors, target: RoomTargets
    ) -> Condition:
        """Rooms are not cooled for being as warm as a user's controller wants them to be."""
        T_limit = where(
            is_set(sensors.overrides.house.set_point),
            maximum(cooling.set_point, target.T_set + self.curve.house.comfort_band),
            cooling.set_point,
        )
        is_hot = cooling.is_in_season(before.is_cooling, sensors.T_air - T_limit)
        return all_of(is_hot, negate(is_set(target.T_supply_override)))

    def _highest_shortfall(
        self, *, is_cooling: Condition, spares_backup: Condition, is_waiting: Condition
    ) -> Real:
        """Return the end of the range in which the shortfall still changes what the plant does."""
        start = self.shortfall_to_start
        full_speed = FULL_SPEED_SHORTFALL * start
        below_backup = minimum(full_speed, start + self.backup_degree_minutes / 2)
        highest = where(spares_backup, below_backup, self.shortfall_for_backup + start)
        # What a blocked hour leaves undone is no reason for the backup, or to overheat afterwards.
        return where(is_waiting, start, where(is_cooling, full_speed, highest))
