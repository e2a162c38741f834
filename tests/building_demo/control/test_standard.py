"""The built-in controller's rules, on floats and with sensors that the test sets."""

from dataclasses import dataclass, replace

import pytest

from building_demo import load_plant
from building_demo.control.interface import ALL_PUMPS_OFF, Sensors
from building_demo.control.sink_rules import rules_for
from building_demo.inputs.surroundings import Surroundings
from building_demo.parts.sinks import IndoorUnit
from building_demo.plant.assembly import standard_controller
from support import kelvin

WINTER = Surroundings(T_outdoor=kelvin(-5))
COLD_ROOMS = {"T_supply": kelvin(20)}
COLD_TANK = {"T_tank_start": kelvin(40), "T_tank_stop": kelvin(35)}


@dataclass(frozen=True)
class Loops:
    """Stands in for `LoopSensors`, with the same water in both small loops."""

    water: float = kelvin(15)
    at_return: float = kelvin(50)
    ports = "desuperheater", "subcooler", "condenser"

    def T_to_machine(self, port):
        return kelvin(40)

    def T_unheated(self, port):
        return self.water

    def T_at_return(self, port):
        return self.at_return


SATISFIED = Sensors(
    T_air=kelvin(20),
    T_supply=kelvin(40),
    T_from_rooms=kelvin(28),
    T_tank_start=kelvin(52),
    T_tank_stop=kelvin(51),
    loops=Loops(),
    disinfection_begins=False,
    disinfection_is_pending=False,
    T_discharge=kelvin(70),
    is_running=False,
    has_tripped=False,
    run_time=0.0,
)


@pytest.fixture(scope="module")
def controller():
    return standard_controller(load_plant("house"), 60.0)


def commands_over(minutes, controller, outside=WINTER, **readings):
    state, history = controller.initial_state(outside), []
    for _ in range(minutes):
        state, commands = controller.step(state, replace(SATISFIED, **readings), outside)
        history.append(commands)
    return history


def test_at_rest_the_condensers_pump_runs_only_in_the_season(controller):
    (winter,) = commands_over(1, controller)
    (summer,) = commands_over(1, controller, Surroundings(T_outdoor=kelvin(20)))
    assert (winter.speed, winter.pumps) == (0, replace(ALL_PUMPS_OFF, condenser=True))
    assert (summer.speed, summer.pumps) == (0, ALL_PUMPS_OFF)


def test_degree_minutes_start_the_compressor_and_later_the_backup(controller):
    T_wanted = commands_over(1, controller)[0].T_supply_set
    history = commands_over(110, controller, T_supply=T_wanted - 7)
    assert [commands.speed > 0 for commands in history].index(True) == 120 // 7
    assert [commands.backup_on for commands in history].index(True) == (120 + 600) // 7


def test_tank_and_rooms_take_turns(controller):
    history = commands_over(90, controller, **COLD_ROOMS, **COLD_TANK)
    assert [history[minute].to_tank for minute in (15, 50, 80)] == [True, False, True]


@pytest.mark.parametrize(
    ("loops", "expected"),
    [
        (Loops(), (True, True)),
        (Loops(water=kelvin(36)), (True, False)),
        (Loops(water=kelvin(66)), (False, False)),
        (Loops(at_return=kelvin(70)), (False, False)),
    ],
)
def test_a_small_pump_runs_only_while_it_can_move_heat(controller, loops, expected):
    pumps = commands_over(2, controller, **COLD_TANK, loops=loops, is_running=True)[-1].pumps
    assert (pumps.desuperheater, pumps.subcooler) == expected


def test_a_blocked_hour_stops_compressor_and_electric_backup(controller):
    history = commands_over(100, controller, replace(WINTER, blocked=1.0), **COLD_ROOMS)
    assert not any(commands.speed or commands.backup_on for commands in history)


def test_beside_an_indoor_unit_the_backup_heats_the_tank(controller):
    split = replace(controller, sink_rules=rules_for(IndoorUnit()))
    (commands,) = commands_over(1, split, **COLD_TANK)
    assert (commands.speed, commands.backup_on, commands.to_tank) == (0, True, True)
