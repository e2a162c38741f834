"""The built-in controller, which joins the rules of the other modules.

In each step it asks, in this order:

1. What does the plant aim at just now?            `targets.py`
2. What do the rooms and the tank need?            `heating.py`, `cooling.py`, `hot_water.py`
3. Is the backup to help?                          `backup.py`
4. Who is served, and by which heater?             `sink_rules.py`
5. Does the compressor run, and how fast?          `speed.py`
6. Which pumps run?                                `pumps.py`

While the compressor only runs on to fill its minimum time, the three-way valve stays where it was.

The set points among the `Overrides` change the answer to the first question. The others replace the
answers to the fourth and the fifth, but for the minimum time.
"""

from dataclasses import dataclass, replace

from building_demo.control.backup import BackupRules
from building_demo.control.demands import Demands, RoomDemand
from building_demo.control.heating import HeatingRules
from building_demo.control.hot_water import HotWaterRules
from building_demo.control.interface import Commands, Sensors
from building_demo.control.overrides import HeatingOverrides, Overrides, switched
from building_demo.control.pumps import PumpRules
from building_demo.control.sink_rules import SinkRules
from building_demo.control.speed import SpeedRules
from building_demo.control.targets import TargetRules, Targets
from building_demo.inputs.surroundings import Surroundings
from heatpump_component.core.tracing import Condition, Real, all_of, any_of, negate, where


@dataclass(frozen=True, kw_only=True)
class StandardState:
    """All that the built-in controller remembers from one step to the next."""

    demands: Demands
    contested_time: Real = 0.0
    """How long rooms and tank have both been calling, in seconds, within one round of turns."""
    run_time_at_start: Real = 0.0
    """The compressor's total running time when it last stood still, in seconds."""
    compressor_on: Condition = False
    to_tank: Condition = False


@dataclass(frozen=True, kw_only=True)
class StandardController:
    """A `Controller` with a heating curve, degree-minutes and a tank thermostat."""

    targets: TargetRules
    heating: HeatingRules
    hot_water: HotWaterRules
    backup: BackupRules
    sink_rules: SinkRules
    speed: SpeedRules
    pumps: PumpRules
    priority_time: Real
    """The length of a turn, in seconds, while rooms and tank both call."""
    dt: Real

    def initial_state(self, outside: Surroundings) -> StandardState:
        return StandardState(demands=Demands(rooms=RoomDemand(T_outdoor_damped=outside.T_outdoor)))

    def step(
        self, state: StandardState, sensors: Sensors, outside: Surroundings
    ) -> tuple[StandardState, Commands]:
        overrides = sensors.overrides
        if not self.sink_rules.sink.serves_tank(to_tank=True):  # an indoor unit has no supply
            overrides = replace(overrides, heating=HeatingOverrides())
        targets = self.targets.targets(outside, overrides)
        demands = self._demands(state, sensors, outside, targets)
        rooms = demands.rooms
        contested_time = self._contested_time(state)
        heard = self._heard(demands, overrides)
        dispatch = self.sink_rules.dispatch(
            heard,
            is_tanks_turn=contested_time < self.priority_time,
            has_backup=self.backup.exists,
        )

        run_time_at_start = where(sensors.is_running, state.run_time_at_start, sensors.run_time)
        must_run_on = self.speed.must_run_on(sensors, run_time_at_start)
        is_wanted = switched(dispatch.needs_compressor, overrides.speed)
        compressor_on = any_of(all_of(is_wanted, negate(targets.is_blocked)), must_run_on)
        to_tank = where(heard.any_calls, dispatch.to_tank, all_of(must_run_on, state.to_tank))
        to_tank = switched(to_tank, overrides.to_tank)
        serves_tank = self.sink_rules.sink.serves_tank(to_tank)
        is_speed_given = overrides.speed > 0
        own_speed = self.speed.speed(rooms.shortfall, serves_tank=serves_tank)
        speed = where(is_speed_given, self.speed.granted(overrides.speed), own_speed)
        needs_backup = switched(dispatch.needs_backup, overrides.backup)

        commands = Commands(
            speed=where(compressor_on, speed, 0.0),
            machine_cools=all_of(compressor_on, rooms.is_cooling, negate(serves_tank)),
            to_tank=to_tank,
            T_supply_set=where(rooms.in_season, rooms.T_supply_set, 0.0),
            is_cooling_season=rooms.is_cooling,
            backup_on=all_of(needs_backup, self.backup.may_run(is_blocked=targets.is_blocked)),
        )
        if self.speed.is_left_to_machine:
            for_rooms = self.speed.T_out_set(rooms)
            follows_speed = any_of(serves_tank, is_speed_given)
            commands = replace(commands, T_out_set=where(follows_speed, 0.0, for_rooms))
        pumps = self.pumps.pumps(
            commands,
            sensors,
            in_season=rooms.in_season,
            serves_tank=serves_tank,
            is_starting=negate(state.compressor_on),
        )
        after = StandardState(
            demands=demands,
            contested_time=contested_time,
            run_time_at_start=run_time_at_start,
            compressor_on=compressor_on,
            to_tank=to_tank,
        )
        return after, replace(commands, pumps=pumps)

    def _demands(
        self, state: StandardState, sensors: Sensors, outside: Surroundings, targets: Targets
    ) -> Demands:
        before, overrides = state.demands, sensors.overrides
        is_barred = any_of(
            targets.is_blocked,
            before.backup.is_alone,
            overrides.speed == 0,
            self._serves_only_tank(overrides),
        )
        rooms = self.heating.step(
            before.rooms,
            sensors,
            outside,
            targets.rooms,
            self.sink_rules,
            compressor_is_barred=is_barred,
        )
        is_left_to_backup = any_of(before.backup.helps_tank, before.backup.is_alone)
        tank = self.hot_water.step(
            before.tank, sensors, targets.tank, is_left_to_backup=is_left_to_backup
        )
        tripped_on_tank = all_of(state.to_tank, sensors.has_tripped)
        backup = self.backup.step(
            before.backup, rooms, tank, outside, tripped_on_tank=tripped_on_tank
        )
        return Demands(rooms=rooms, tank=tank, backup=backup)

    def _heard(self, demands: Demands, overrides: Overrides) -> Demands:
        """Return the demands without the call of a side from which the valve is turned away."""
        rooms, tank = demands.rooms, demands.tank
        rooms_call = all_of(rooms.calls, negate(self._serves_only_tank(overrides)))
        tank_calls = all_of(tank.calls, overrides.to_tank != 0)
        return replace(
            demands, rooms=replace(rooms, calls=rooms_call), tank=replace(tank, calls=tank_calls)
        )

    def _serves_only_tank(self, overrides: Overrides) -> Condition:
        return self.sink_rules.sink.serves_tank(overrides.to_tank > 0)

    def _contested_time(self, state: StandardState) -> Real:
        """Count the time in which both have called. It restarts after one turn for each."""
        rooms, tank = state.demands.rooms, state.demands.tank
        time = state.contested_time + where(rooms.calls, self.dt, 0.0)
        return where(all_of(tank.calls, time < 2 * self.priority_time), time, 0.0)
