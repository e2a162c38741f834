"""Space heating: a heating curve sets the supply, and degree-minutes start the compressor.

    T_damped'    = (T_outdoor - T_damped) / _OUTDOOR_DAMPING
    T_supply_set = min(curve(load at T_damped) + room_influence * (T_room_set - T_air),
                       design supply temperature + 10 K)
    shortfall'   = error

    T_air      the rooms' air, and T_room_set its set point [K]
    T_damped   outdoor temperature, as slowly as the house feels it [K]
    curve      supply temperature at which the emitter carries a load: `Emitter.T_supply_for` [K]
    error      for a water circuit T_supply_set - T_supply; see `sink_rules.py` [K]
    shortfall  the degree-minutes [K s]
    '          the derivative in time, taken by the explicit Euler method

Rules:

- It is the heating season while T_damped is below `heating.limit`, or while the rooms are more
  than half of `house.comfort_band` too cold. Out of season the shortfall is zero.
- The rooms call for the compressor when the shortfall reaches `heating.degree_minutes`, and until
  it is back at zero.
- The shortfall is bounded, so that it cannot wind up. With `start` for `heating.degree_minutes`, it
  stays above -start / 2. It stays below 2 start + `backup.degree_minutes` in heating, below 4 start
  in cooling, and below start while the compressor is barred.
- If the plant file gives the load, the curve follows that load without an upper limit, and the
  season lasts as long as there is a load. It is owed in full, even above the design load or in a
  peak too short for the degree-minutes. So the rooms also call when they have used up a share of
  the comfort band.
- In the season of `cooling.py` the error has the other sign, and a call is one for cooling.

Source: the rules are our own version of the usual degree-minute control, and all numbers are our
estimates.
"""

from dataclasses import dataclass

from building_demo.control.cooling import Cooling
from building_demo.control.demands import RoomDemand
from building_demo.control.interface import Sensors
from building_demo.control.sink_rules import SinkRules
from building_demo.control.speed import FULL_SPEED_SHORTFALL
from building_demo.control.switching import degree_minutes, latch
from building_demo.inputs.surroundings import Surroundings
from building_demo.parts.house import Emitter, House
from heatpump_component.core.schema.declarations import quantity, temperature
from heatpump_component.core.schema.units import DAY, ZERO_CELSIUS
from heatpump_component.core.tracing import Condition, Real, any_of, clip, minimum, where

_OUTDOOR_DAMPING = DAY / 2  # s
_HIGHEST_BOOST = 10.0  # K; how far the set supply may exceed the emitter's design supply
_BAND_THAT_CALLS = 0.5  # share of the comfort band, with a given load


@dataclass(frozen=True, kw_only=True)
class Heating:
    """The section `[heating]` of a plant file."""

    limit: Real = temperature(
        celsius=(0, 30),
        default=ZERO_CELSIUS + 15,
        about="Damped outdoor temperature above which heating stops, unless the rooms get cold",
    )
    room_influence: Real = quantity(
        low=0,
        high=20,
        default=4.0,
        about="Kelvin by which the supply is raised for each kelvin that the rooms are too cold",
    )
    degree_minutes: Real = degree_minutes(
        default=60,
        about="Time integral of the supply temperature's shortfall that starts the compressor; "
        "left out of a file of format 2, it is 120 K.min",
    )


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
        sink: SinkRules,
        *,
        compressor_is_barred: Condition,
    ) -> RoomDemand:
        """Return the rooms' demand after a step."""
        T_damped = before.T_outdoor_damped
        T_damped += (outside.T_outdoor - T_damped) * self.dt / _OUTDOOR_DAMPING
        room_deficit = self.house.set_point - sensors.T_air

        if self.house.has_given_load:
            has_load = outside.heating_load > 0
            T_supply_set = self._T_on_curve(outside.heating_load, room_deficit)
            band_used = room_deficit / self.house.comfort_band
        else:
            has_load = T_damped < self.settings.limit
            T_supply_set = minimum(
                self._T_on_curve(self.house.load_at(T_damped), room_deficit),
                self.emitter.design_supply_temperature + _HIGHEST_BOOST,
            )
            band_used = 0.0
        in_season = any_of(has_load, room_deficit > self.house.comfort_band / 2)
        error = sink.error(supply=T_supply_set - sensors.T_supply, room=room_deficit)

        is_cooling: Condition = False
        if self.cooling:
            room_excess = sensors.T_air - self.cooling.set_point
            supply_excess = sensors.T_supply - self.cooling.T_supply_set(room_excess)
            is_cooling = self.cooling.is_in_season(before.is_cooling, room_excess)
            error = where(is_cooling, sink.error(supply=supply_excess, room=room_excess), error)
            in_season = any_of(in_season, is_cooling)

        # The count starts afresh at each change between heating and cooling.
        carried_over = where(is_cooling == before.is_cooling, before.shortfall, 0.0)
        shortfall = self._bounded(carried_over + error * self.dt, is_cooling, compressor_is_barred)
        shortfall = where(in_season, shortfall, 0.0)
        starts = any_of(shortfall >= self.settings.degree_minutes, band_used > _BAND_THAT_CALLS)
        return RoomDemand(
            T_outdoor_damped=T_damped,
            shortfall=shortfall,
            T_supply_set=T_supply_set,
            band_used=band_used,
            in_season=in_season,
            is_cooling=is_cooling,
            calls=latch(before.calls, on=starts, off=shortfall <= 0),
        )

    def T_supply_wanted(self, rooms: RoomDemand, sensors: Sensors) -> Real:
        """Return the set supply temperature of the present season, be it heating or cooling."""
        if self.cooling is None:
            return rooms.T_supply_set
        in_cooling = self.cooling.T_supply_set(sensors.T_air - self.cooling.set_point)
        return where(rooms.is_cooling, in_cooling, rooms.T_supply_set)

    def _T_on_curve(self, load: Real, room_deficit: Real) -> Real:
        T_for_load = self.emitter.T_supply_for(self.house, load)
        return T_for_load + self.settings.room_influence * room_deficit

    def _bounded(
        self, shortfall: Real, is_cooling: Condition, compressor_is_barred: Condition
    ) -> Real:
        """Hold the shortfall near the range in which it still changes what the plant does."""
        start = self.settings.degree_minutes
        highest = where(is_cooling, FULL_SPEED_SHORTFALL * start, self.shortfall_for_backup + start)
        # What a blocked hour leaves undone is no reason for the backup, or to overheat afterwards.
        highest = where(compressor_is_barred, start, highest)
        return clip(shortfall, -start / 2, highest)
