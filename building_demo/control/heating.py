"""Space heating: a heating curve sets the supply, and degree-minutes start the compressor.

    T_damped'    = (T_outdoor - T_damped) / _OUTDOOR_DAMPING
    T_supply_set = min(curve(T_damped - lift) + lift + room_influence * (T_room_set - T_air),
                       the curve's highest temperature + 10 K)
    shortfall'   = error

    T_air      the rooms' air, and T_room_set what `targets.py` wants it to be [K]
    lift       how far T_room_set lies above `house.set_point`, for which the curve holds [K]
    T_damped   outdoor temperature, as slowly as the house feels it [K]
    curve      supply temperature for an outdoor temperature. It runs straight between the points
               that the plant file states. Without those, it is that at which the emitter carries
               the house's load, `Emitter.T_supply_for`, and is highest at the design load [K]
    error      for a water circuit T_supply_set - T_supply; see `sink_rules.py` [K]
    shortfall  the degree-minutes [K s]
    '          the derivative in time, taken by the explicit Euler method

Rules:

- It is the heating season while T_damped is below `heating.limit`, or while the rooms are more
  than half of `house.comfort_band` too cold, or while a user's controller sets the supply. Out of
  season the shortfall is zero.
- The rooms call for the compressor when the shortfall reaches `heating.degree_minutes`, and until
  it is back at zero.
- The shortfall is bounded, so that it cannot wind up. With `start` for `heating.degree_minutes`, it
  stays above -start / 2. It stays below 2 start + `backup.degree_minutes` in heating, below 4 start
  in cooling, and below start while the compressor is barred.
- Heat that is stored or put off is no reason for the backup. So meanwhile, and for `_CATCH_UP_TIME`
  afterwards, the shortfall stays below what calls the backup, and below start while heating is put
  off. All this ends once the rooms have used up `_BAND_FOR_SHIFTING` of the comfort band.
- If the plant file gives the load, the emitter's curve follows that without an upper limit, and the
  season lasts as long as there is a load. It is owed in full, even above the design load or in a
  peak too short for the degree-minutes. So the rooms also call when they have used up a share of
  the comfort band.
- In the season of `cooling.py` the error has the other sign, and a call is one for cooling.

Source: the rules are our own version of the usual degree-minute control, and all numbers are our
estimates.
"""

import itertools
from dataclasses import dataclass

from building_demo.control.cooling import Cooling
from building_demo.control.demands import RoomDemand
from building_demo.control.heating_settings import Heating
from building_demo.control.interface import Sensors
from building_demo.control.overrides import is_set, overridden
from building_demo.control.sink_rules import SinkRules
from building_demo.control.speed import FULL_SPEED_SHORTFALL
from building_demo.control.switching import latch
from building_demo.control.targets import RoomTargets
from building_demo.inputs.surroundings import Surroundings
from building_demo.parts.house import Emitter, House
from heatpump_component.core.schema.units import DAY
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
_HIGHEST_BOOST = 10.0  # K; how far the set supply may exceed the emitter's design supply
_BAND_THAT_CALLS = 0.5  # share of the comfort band, with a given load
_BAND_FOR_SHIFTING = 0.7  # share of the comfort band
_CATCH_UP_TIME = DAY / 2  # s


@dataclass(frozen=True, kw_only=True)
class HeatingRules:
    """The rules at the top of this module, with the numbers of one plant."""

    settings: Heating
    cooling: Cooling | None
    house: House
    emitter: Emitter
    backup_degree_minutes: Real
    dt: Real

    @property
    def shortfall_for_backup(self) -> Real:
        """The degree-minutes at which the backup joins in, in K s."""
        return self.settings.degree_minutes + self.backup_degree_minutes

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
        T_damped = before.T_outdoor_damped
        T_damped += (outside.T_outdoor - T_damped) * self.dt / _OUTDOOR_DAMPING
        room_deficit = target.T_set - sensors.T_air
        band = self.house.comfort_band
        may_shift = room_deficit < _BAND_FOR_SHIFTING * band
        shift = where(may_shift, target.shift, maximum(target.shift, 0))

        T_on_curve = self._T_on_curve(T_damped, outside, target.T_set + shift, sensors.T_air)
        T_supply_set = overridden(T_on_curve, target.T_supply_override)
        has_given_load = self.house.has_given_load
        has_load = outside.heating_load > 0 if has_given_load else T_damped < self.settings.limit
        band_used = (self.house.set_point - sensors.T_air) / band if has_given_load else 0.0
        in_season = any_of(has_load, room_deficit > band / 2, is_set(target.T_supply_override))
        supply_deficit = T_supply_set + target.buffer_boost - sensors.T_supply
        error = sink.error(supply=supply_deficit, room=room_deficit + shift)

        is_cooling: Condition = False
        if self.cooling:
            is_cooling = self._is_cooling(before, sensors, target)
            # To store cold, the rooms are kept cooler.
            room_excess = sensors.T_air - self.cooling.set_point + shift
            supply_excess = sensors.T_supply - self.cooling.T_supply_set(room_excess)
            error = where(is_cooling, sink.error(supply=supply_excess, room=room_excess), error)
            in_season = any_of(in_season, is_cooling)

        time_left = maximum(before.catch_up_time - self.dt, 0)
        catch_up_time = where(shift != 0, _CATCH_UP_TIME, time_left)
        highest = self._highest_shortfall(
            is_cooling=is_cooling,
            spares_backup=all_of(catch_up_time > 0, may_shift),
            is_waiting=any_of(compressor_is_barred, shift < 0),
        )
        start = self.settings.degree_minutes
        # The count starts afresh at each change between heating and cooling.
        carried_over = where(is_cooling == before.is_cooling, before.shortfall, 0.0)
        shortfall = where(in_season, clip(carried_over + error * self.dt, -start / 2, highest), 0.0)
        is_hurried = all_of(target.starts_at_once, in_season, error > 0, negate(before.calls))
        shortfall = where(is_hurried, maximum(shortfall, start), shortfall)
        starts = any_of(shortfall >= start, band_used > _BAND_THAT_CALLS)
        return RoomDemand(
            T_outdoor_damped=T_damped,
            shortfall=shortfall,
            T_supply_set=T_supply_set,
            band_used=band_used,
            in_season=in_season,
            is_cooling=is_cooling,
            calls=latch(before.calls, on=starts, off=shortfall <= 0),
            buffer_boost=target.buffer_boost,
            catch_up_time=catch_up_time,
        )

    def T_supply_wanted(self, rooms: RoomDemand, sensors: Sensors) -> Real:
        """Return what the condenser is to supply in the present season, heating or cooling."""
        in_heating = rooms.T_supply_set + rooms.buffer_boost
        if self.cooling is None:
            return in_heating
        in_cooling = self.cooling.T_supply_set(sensors.T_air - self.cooling.set_point)
        return where(rooms.is_cooling, in_cooling, in_heating)

    def _T_on_curve(
        self, T_damped: Real, outside: Surroundings, T_room_set: Real, T_air: Real
    ) -> Real:
        house, emitter, settings = self.house, self.emitter, self.settings
        lift = T_room_set - house.set_point
        for_rooms = lift + settings.room_influence * (T_room_set - T_air)
        if settings.curve_outdoor and settings.curve_supply:
            T_curve = _between_points(
                T_damped - lift, settings.curve_outdoor, settings.curve_supply
            )
            T_highest = maximum(*settings.curve_supply)
        elif house.has_given_load:
            return emitter.T_supply_for(house, outside.heating_load) + for_rooms
        else:
            T_curve = emitter.T_supply_for(house, house.load_at(T_damped - lift))
            T_highest = emitter.design_supply_temperature
        return minimum(T_curve + for_rooms, T_highest + _HIGHEST_BOOST)

    def _is_cooling(self, before: RoomDemand, sensors: Sensors, target: RoomTargets) -> Condition:
        """Rooms are not cooled for being as warm as a user's controller wants them to be."""
        assert self.cooling
        T_limit = where(
            is_set(sensors.overrides.house.set_point),
            maximum(self.cooling.set_point, target.T_set + self.house.comfort_band),
            self.cooling.set_point,
        )
        is_hot = self.cooling.is_in_season(before.is_cooling, sensors.T_air - T_limit)
        return all_of(is_hot, negate(is_set(target.T_supply_override)))

    def _highest_shortfall(
        self, *, is_cooling: Condition, spares_backup: Condition, is_waiting: Condition
    ) -> Real:
        """Return the end of the range in which the shortfall still changes what the plant does."""
        start = self.settings.degree_minutes
        full_speed = FULL_SPEED_SHORTFALL * start
        below_backup = minimum(full_speed, start + self.backup_degree_minutes / 2)
        highest = where(spares_backup, below_backup, self.shortfall_for_backup + start)
        # What a blocked hour leaves undone is no reason for the backup, or to overheat afterwards.
        return where(is_waiting, start, where(is_cooling, full_speed, highest))


def _between_points(x: Real, xs: tuple[Real, ...], ys: tuple[Real, ...]) -> Real:
    """Return the height at `x` of straight lines between points, which is level beyond the ends.

    >>> [_between_points(x, (0.0, 10.0, 20.0), (40.0, 30.0, 25.0)) for x in (-5, 5, 14, 30)]
    [40.0, 35.0, 28.0, 25.0]
    """
    y = ys[0]
    for (x0, y0), (x1, y1) in itertools.pairwise(zip(xs, ys, strict=True)):
        y += (y1 - y0) * clip((x - x0) / (x1 - x0), 0, 1)
    return y
