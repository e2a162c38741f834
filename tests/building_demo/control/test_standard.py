"""The built-in controller's rules, on floats and with sensors that the test sets."""

from dataclasses import replace

import pytest

from building_demo import load_plant
from building_demo.control.interface import ALL_PUMPS_OFF
from building_demo.control.overrides import Overrides
from building_demo.control.sink_rules import rules_for
from building_demo.inputs.surroundings import Surroundings
from building_demo.parts.sinks import IndoorUnit
from building_demo.plant.assembly import standard_controller
from controller_bench import COLD_ROOMS, COLD_TANK, SATISFIED, WINTER, Loops, commands_over
from heatpump_component.core.schema.records import by_name, rebuild
from support import kelvin


@pytest.fixture(scope="module")
def controller():
    return standard_controller(load_plant("house"), 60.0)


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


def with_overrides(**given):
    return {"overrides": rebuild(Overrides(), (by_name(Overrides()) | given).values())}


def test_an_overridden_supply_holds_in_any_season(controller):
    summer, given = Surroundings(T_outdoor=kelvin(25)), {"heating.T_supply_set": kelvin(45)}
    last = commands_over(30, controller, summer, **with_overrides(**given))[-1]
    assert (last.T_supply_set, last.speed, last.to_tank) == (kelvin(45), 1, False)


def test_the_valve_serves_only_the_side_that_it_is_turned_to(controller):
    def last(to_tank, **readings):
        commands = commands_over(60, controller, **readings, **with_overrides(to_tank=to_tank))[-1]
        return commands.speed, commands.to_tank, commands.backup_on

    assert last(1, **COLD_ROOMS) == (0, True, False)
    assert last(0, **COLD_TANK) == (0, False, False)
    assert last(1, T_tank_stop=kelvin(47)) == (1, True, False)


def test_a_stopped_compressor_does_not_call_the_backup(controller):
    history = commands_over(100, controller, **COLD_ROOMS, **with_overrides(speed=0))
    assert not any(commands.speed or commands.backup_on for commands in history)


def test_blocked_hours_hold_against_a_speed_unless_they_are_lifted(controller):
    blocked = replace(WINTER, blocked=1.0)
    (held,) = commands_over(1, controller, blocked, **with_overrides(speed=1, backup=1))
    (lifted,) = commands_over(1, controller, blocked, **with_overrides(speed=1, blocked=0))
    assert (held.speed, held.backup_on, lifted.speed) == (0, False, 1)


def test_a_given_speed_takes_the_place_of_the_machines_own_control(controller):
    following = replace(controller, speed=replace(controller.speed, is_left_to_machine=True))
    following = replace(following, speed=replace(following.speed, speed_range=(0.3, 1.2)))
    (own,) = commands_over(1, following)
    (given,) = commands_over(1, following, **with_overrides(speed=0.4))
    assert (own.T_out_set > 0, given.T_out_set, given.speed) == (True, 0, 0.4)


def test_a_fixed_speed_machine_takes_any_speed_as_on(controller):
    assert commands_over(1, controller, **with_overrides(speed=0.4))[0].speed == 1


def test_preheating_by_an_override_does_not_call_the_backup(controller):
    warmer = with_overrides(**{"house.set_point": kelvin(23)})
    assert not commands_over(200, controller, **COLD_ROOMS, **warmer)[-1].backup_on


@pytest.mark.parametrize("given", [{"speed": 0}, {"house.set_point": kelvin(14)}])
def test_a_given_load_does_not_call_against_an_override(given):
    dairy, loaded = load_plant("dairy"), replace(WINTER, heating_load=1e3)
    controller = standard_controller(dairy, 60.0)
    cold = {"T_air": dairy.house.set_point - dairy.house.comfort_band, "T_supply": kelvin(90)}
    full = {"T_tank_start": kelvin(90), "T_tank_stop": kelvin(90)}
    (usual,) = commands_over(1, controller, loaded, **cold, **full)
    (held,) = commands_over(1, controller, loaded, **cold, **full, **with_overrides(**given))
    assert (usual.speed > 0, usual.backup_on, held.speed, held.backup_on) == (True, True, 0, False)


def test_a_strategy_stores_cold_in_the_cooling_season():
    controller = standard_controller(load_plant("air-source-house"), 60.0)

    def supply_wanted(urge):
        summer = Surroundings(T_outdoor=kelvin(30), urge=urge)
        state = controller.initial_state(summer)
        for T_air in (24.1, 23.5):
            state, _ = controller.step(state, replace(SATISFIED, T_air=kelvin(T_air)), summer)
        return state.demands.rooms.T_wanted

    assert supply_wanted(1.0) < supply_wanted(0.0) < supply_wanted(-1.0)


def test_rooms_are_not_cooled_for_following_an_overridden_set_point():
    cooling = standard_controller(load_plant("air-source-house"), 60.0)
    (usual,) = commands_over(1, cooling, T_air=kelvin(25))
    warm = with_overrides(**{"house.set_point": kelvin(25)})
    (wanted,) = commands_over(1, cooling, T_air=kelvin(25), **warm)
    assert (usual.is_cooling_season, wanted.is_cooling_season) == (True, False)


@pytest.mark.parametrize(("urge", "T_air"), [(1.0, 20.8), (-1.0, 19.2)])
def test_an_urge_moves_the_supply_only_within_the_comfort_band(controller, urge, T_air):
    def raised_by(T_air):
        with_urge = commands_over(1, controller, replace(WINTER, urge=urge), T_air=kelvin(T_air))
        without = commands_over(1, controller, T_air=kelvin(T_air))
        return with_urge[0].T_supply_set - without[0].T_supply_set

    assert urge * raised_by(20) > 2
    assert raised_by(T_air) == 0


def test_storing_calls_the_backup_only_if_the_rooms_are_cold(controller):
    storing = replace(WINTER, urge=1.0)
    assert not commands_over(200, controller, storing, **COLD_ROOMS)[-1].backup_on
    assert commands_over(200, controller, storing, **COLD_ROOMS, T_air=kelvin(19))[-1].backup_on


def test_a_buffer_stores_heat_that_its_mixing_valve_holds_back():
    controller = standard_controller(load_plant("retrofit", {"control.band_share": 0}), 60.0)
    (usual,) = commands_over(1, controller)
    warm_enough = {"T_supply": usual.T_supply_set + 1}
    assert commands_over(60, controller, **warm_enough)[-1].speed == 0
    storing = commands_over(60, controller, replace(WINTER, urge=1.0), **warm_enough)[-1]
    assert (storing.speed, storing.T_supply_set) == (1, usual.T_supply_set)


def test_the_backup_does_not_boost_the_tank(controller):
    controller = replace(controller, targets=replace(controller.targets, tank_boost=20.0))
    storing = Surroundings(T_outdoor=kelvin(20), urge=1.0)
    readings = {"T_tank_stop": kelvin(40), "has_tripped": True}
    state = controller.initial_state(storing)
    for _ in range(2):
        state, commands = controller.step(state, replace(SATISFIED, **readings), storing)
    assert commands.backup_on
    for _ in range(5):  # nor does the machine try again, only to be stopped again
        state, commands = controller.step(
            state, replace(SATISFIED, T_tank_stop=kelvin(50)), storing
        )
        assert (commands.backup_on, commands.speed) == (False, 0)
