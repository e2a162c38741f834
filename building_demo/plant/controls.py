"""The controller: who asks for heat, who gets it, and when the backup helps.

Hot water is a thermostat with two sensors. Heating counts degree-minutes: the time integral of
the supply temperature's shortfall from the heating curve. All defaults are our estimates.
"""

from dataclasses import dataclass

from building_demo.plant.house import Emitter, House
from building_demo.plant.tank import Tank
from heatpump_component.core.declarations import quantity, temperature
from heatpump_component.core.tracing import (
    Condition,
    Real,
    all_of,
    any_of,
    clip,
    minimum,
    negate,
    where,
)
from heatpump_component.core.units import DAY, MINUTE, ZERO_CELSIUS

_OUTDOOR_DAMPING = DAY / 2  # the curve follows the weather as slowly as the house feels it
_HIGHEST_BOOST = 10.0  # K above the design supply temperature


def _degree_minutes(about: str, default: float) -> Real:
    field: Real = quantity(
        "K.s", shown="K.min", low=MINUTE, high=1e4 * MINUTE, default=default * MINUTE, about=about
    )
    return field


@dataclass(frozen=True, kw_only=True)
class Heating:
    limit: Real = temperature(
        celsius=(0, 30),
        default=ZERO_CELSIUS + 15,
        about="Outdoors, damped; above it the circuit stands, unless the rooms get cold",
    )
    room_influence: Real = quantity(
        low=0, high=20, default=4.0, about="Kelvin of supply for each kelvin that the room is cold"
    )
    degree_minutes: Real = _degree_minutes("Shortfall that starts the compressor", 60)


@dataclass(frozen=True, kw_only=True)
class Backup:
    power: Real = quantity(
        "W", shown="kW", low=0, high=1e7, default=6e3, about="Electric heater after the condenser"
    )
    degree_minutes: Real = _degree_minutes("Further shortfall at which it helps heating", 600)


@dataclass(frozen=True, kw_only=True)
class Sensors:
    T_outdoor: Real
    T_air: Real
    T_supply: Real
    T_tank_start: Real
    T_tank_stop: Real
    is_running: Condition
    has_tripped: Condition
    run_time: Real


@dataclass(frozen=True, kw_only=True)
class ControlState:
    T_outdoor_damped: Real
    shortfall: Real = 0.0
    """Degree-minutes, in K s."""
    in_season: Condition = False
    wants_heating: Condition = False
    wants_hot_water: Condition = False
    heating_needs_backup: Condition = False
    tank_needs_backup: Condition = False
    contested_time: Real = 0.0
    run_time_at_rest: Real = 0.0
    compressor_on: Condition = False
    to_tank: Condition = False

    @property
    def backup_on(self) -> Condition:
        return where(self.to_tank, self.tank_needs_backup, self.heating_needs_backup)


@dataclass(frozen=True, kw_only=True)
class Controller:
    house: House
    emitter: Emitter
    tank: Tank
    heating: Heating
    backup: Backup
    min_on_time: Real
    """The machine's. The call for heat is held that long, so that the pumps outlast the run."""

    def step(self, state: ControlState, sensors: Sensors, dt: Real) -> ControlState:
        damped = state.T_outdoor_damped
        damped += (sensors.T_outdoor - damped) * dt / _OUTDOOR_DAMPING
        room_deficit = self.house.set_point - sensors.T_air
        in_season = any_of(damped < self.heating.limit, room_deficit > self.house.comfort_band / 2)

        start = self.heating.degree_minutes
        backup_start = start + self.backup.degree_minutes
        shortfall = state.shortfall + (self._T_target(damped, room_deficit) - sensors.T_supply) * dt
        shortfall = where(in_season, clip(shortfall, -start / 2, backup_start + start), 0.0)
        wants_heating = _latch(state.wants_heating, on=shortfall >= start, off=shortfall <= 0)
        heating_needs_backup = _latch(
            state.heating_needs_backup,
            on=shortfall >= backup_start,
            off=shortfall <= backup_start - start,
        )

        wants_hot_water = _latch(
            state.wants_hot_water,
            on=sensors.T_tank_start < self.tank.set_point - self.tank.hysteresis,
            off=sensors.T_tank_stop >= self.tank.set_point,
        )
        gave_up = any_of(state.tank_needs_backup, all_of(state.to_tank, sensors.has_tripped))

        turn = self.tank.priority_time
        contested = state.contested_time + where(state.wants_heating, dt, 0.0)
        contested = where(all_of(state.wants_hot_water, contested < 2 * turn), contested, 0.0)
        tanks_turn = all_of(wants_hot_water, any_of(negate(wants_heating), contested < turn))

        run_time_at_rest = where(sensors.is_running, state.run_time_at_rest, sensors.run_time)
        must_run_on = all_of(
            sensors.is_running, sensors.run_time - run_time_at_rest < self.min_on_time
        )
        is_wanted = any_of(wants_heating, wants_hot_water)
        return ControlState(
            T_outdoor_damped=damped,
            shortfall=shortfall,
            in_season=in_season,
            wants_heating=wants_heating,
            wants_hot_water=wants_hot_water,
            heating_needs_backup=heating_needs_backup,
            tank_needs_backup=all_of(wants_hot_water, gave_up),
            contested_time=contested,
            run_time_at_rest=run_time_at_rest,
            compressor_on=any_of(is_wanted, must_run_on),
            to_tank=where(is_wanted, tanks_turn, all_of(must_run_on, state.to_tank)),
        )

    def _T_target(self, T_outdoor: Real, room_deficit: Real) -> Real:
        curve = self.emitter.T_supply_for(self.house, T_outdoor)
        highest = self.emitter.design_supply_temperature + _HIGHEST_BOOST
        return minimum(curve + self.heating.room_influence * room_deficit, highest)


def _latch(is_on: Condition, *, on: Condition, off: Condition) -> Condition:
    return any_of(on, all_of(is_on, negate(off)))
