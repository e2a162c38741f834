"""What one step books to space heating and to hot water, against a calculation by hand."""

from dataclasses import replace

import pytest

from building_demo import load_plant
from building_demo.control.interface import Commands
from building_demo.inputs.surroundings import Surroundings
from building_demo.plant import wiring
from building_demo.plant.assembly import initial_state, plant_model
from building_demo.plant.machine_signals import MachineSignals, PortSignals
from heatpump_component import Inputs, Outputs, Status, Stream

DT = 60.0
WINTER = Surroundings(T_outdoor=265.0, T_mains=281.0)
HEATS = {"condenser": 4000.0, "desuperheater": 600.0, "subcooler": 400.0}  # W
# The machine takes 1000 W. The pumps of source, condenser and the small loops take 50, 25, 4 and 4.
RUNNING = 1083.0  # W


def booked(commands, heats=HEATS, P_el=1000.0, status=Status.RUNNING, example="house", **settings):
    """Return heat, electricity and fuel in watts: first of space heating, then of hot water."""
    plant = load_plant(example, settings)
    model = plant_model(plant, DT)
    streams = {port: Stream(300.0, plant.loops[port].m_flow) for port in heats}
    if status != Status.OFF:
        streams["evaporator"] = Stream(275.0, 0.3)
    state = initial_state(plant, model, WINTER)
    state = replace(state, commands=commands, inputs=Inputs(speed=commands.speed, **streams))
    ports = {port: PortSignals(Q_flow) for port, Q_flow in heats.items()}
    machine = replace(MachineSignals.of(Outputs()), P_el=P_el, status=status, **ports)
    meters = wiring.step(model, state, machine, WINTER).meters
    return [
        meters[f"{what}_for_{service}"] / DT
        for service in ("space_heating", "hot_water")
        for what in ("heat", "electricity", "fuel")
    ]


def test_a_charge_of_the_tank_is_all_hot_water():
    assert booked(Commands(speed=1, to_tank=True)) == pytest.approx([0, 0, 0, 5000, RUNNING, 0])


def test_the_small_exchangers_pay_their_share_of_space_heating():
    expected = [4000, 0.8 * RUNNING, 0, 1000, 0.2 * RUNNING, 0]
    assert booked(Commands(speed=1)) == pytest.approx(expected)


def test_the_backup_counts_only_where_the_valve_leads_it():
    commands = Commands(speed=1, backup_on=True)
    expected = [4000 + 6000, 0.8 * RUNNING + 6000, 0, 1000, 0.2 * RUNNING, 0]
    assert booked(commands) == pytest.approx(expected)
    boiler = {"backup.kind": "boiler", "backup.boiler_efficiency": 0.8}
    expected = [0, 0, 0, 5000 + 6000, RUNNING, 7500]
    assert booked(replace(commands, to_tank=True), **boiler) == pytest.approx(expected)


def test_a_defrost_counts_against_the_service_that_it_interrupts():
    heats = HEATS | {"condenser": -3000.0, "subcooler": 0.0}
    found = booked(Commands(speed=1), heats, status=Status.DEFROSTING)
    assert found == pytest.approx([-3000, RUNNING, 0, 600, 0, 0])


def test_standby_and_an_idle_pump_count_for_neither():
    found = booked(Commands(), {"condenser": 200.0}, P_el=10.0, status=Status.OFF)
    assert found == pytest.approx([200, 0, 0, 0, 0, 0])


def test_a_desuperheater_gives_its_heat_for_nothing_while_the_machine_cools():
    cooling = Commands(speed=1, machine_cools=True, is_cooling_season=True)
    heats = {"condenser": -4000.0, "desuperheater": 600.0}
    assert booked(cooling, heats, example="air-source-house") == pytest.approx([0, 0, 0, 600, 0, 0])
