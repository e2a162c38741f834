"""The keys of everyday control: heating curve, setback, hours and speed for the tank, SG Ready."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from building_demo import Advice, Mode, load_plant, simulate
from building_demo.inputs.surroundings import Surroundings
from building_demo.plant import wiring
from building_demo.plant.assembly import initial_state, plant_model, standard_controller
from building_demo.plant.machine_signals import MachineSignals
from building_demo.plant.timeline import COLUMNS, Timeline
from building_demo.simulation.options import check_boost
from controller_bench import COLD_ROOMS, COLD_TANK, SATISFIED, WINTER, commands_over
from heatpump_component import HeatPumpWarning, InputError, Outputs
from support import kelvin, quietly

CURVE = {"heating.curve_outdoor": [15, 0, -14], "heating.curve_supply": [24, 33, 38]}


def controller_of(settings, plant="house"):
    return standard_controller(load_plant(plant, settings), 60.0)


def minutes_of(settings, days=2):
    plant = load_plant("house", settings)
    return quietly(simulate, plant, days=days, interval=60, engine="direct", baseline=False)


@pytest.mark.parametrize(("outdoors", "supply"), [(-20, 38), (-7, 35.5), (0, 33), (10, 27)])
def test_a_stated_curve_is_straight_between_its_points(outdoors, supply):
    (commands,) = commands_over(1, controller_of(CURVE), Surroundings(T_outdoor=kelvin(outdoors)))
    assert commands.T_supply_set == pytest.approx(kelvin(supply))


def test_a_setback_moves_the_curve_as_a_lower_set_point_would():
    """With rooms 2 K cooler, -2 degC outdoors is what 0 degC was, and the supply is 2 K cooler."""
    night = Surroundings(T_outdoor=kelvin(-2), setback=2.0)
    (commands,) = commands_over(1, controller_of(CURVE), night, T_air=kelvin(18))
    assert commands.T_supply_set == pytest.approx(kelvin(33 - 2))


def test_a_weekly_setback_saves_heat_on_its_days_and_is_no_discomfort():
    usual = minutes_of({}, days=3)
    lowered = minutes_of({"heating.setback_hours": "Tue-Wed", "heating.setback": "4 K"}, days=3)
    monday, later = slice(None, 24), slice(24, None)
    heat, air = "heat_for_space_heating [kWh]", "house.T_air [degC]"
    assert lowered.series[heat].loc[monday].sum() > 0.9 * usual.series[heat].loc[monday].sum()
    assert lowered.series[heat].loc[later].sum() < 0.6 * usual.series[heat].loc[later].sum()
    assert lowered.series[air].min() < 19
    assert lowered.totals["cold_Kh"] == lowered.energy_kWh.unmet_space_heating == 0


def test_recovering_from_a_setback_saves_without_the_backup():
    usual, lowered = (
        minutes_of(settings, days=7) for settings in ({}, {"heating.setback_hours": "21-4"})
    )
    assert lowered.energy_kWh.backup == 0
    assert lowered.energy_kWh.electricity < usual.energy_kWh.electricity


def test_rooms_that_do_not_recover_from_a_setback_get_the_backup():
    """At 18.3 degC they are 1 K too cold, which the allowance of 2 K covers for 4 h."""
    controller, night = controller_of({}), replace(WINTER, setback=2.0)
    sensors = replace(SATISFIED, **COLD_ROOMS, T_air=kelvin(18.3))
    state, _ = controller.step(controller.initial_state(night), sensors, night)
    is_on = []
    for _ in range(300):
        state, commands = controller.step(state, sensors, WINTER)
        is_on.append(commands.backup_on)
    assert 240 < is_on.index(True) < 270


def test_the_tank_is_charged_only_within_its_hours():
    def hours_of_charging(settings):
        series = minutes_of(settings).series
        return series.index[series["mode"] == Mode.HOT_WATER] % 24

    # The controller decides after a step, and the compressor may have to fill its minimum time.
    late = (load_plant("house").machine.protection.min_on_time + 60) / 3600
    within = hours_of_charging({"tank.hours": "13-15"})
    assert 13 < within.min() < within.max() <= 15 + late < hours_of_charging({}).max()


def test_a_disinfection_ignores_the_tanks_hours():
    barred = Surroundings(T_outdoor=kelvin(20), tank_is_barred=1.0)
    (usual,) = commands_over(1, controller_of({}), barred, **COLD_TANK)
    (due,) = commands_over(1, controller_of({}), barred, **COLD_TANK, disinfection_is_pending=True)
    assert (usual.speed, due.speed, due.to_tank) == (0, 1, True)


def test_the_tank_is_charged_at_its_own_speed():
    controller = controller_of({"tank.charge_speed": 0.6}, "air-source-house")
    (for_tank,) = commands_over(1, controller, **COLD_TANK)
    for_rooms = commands_over(100, controller, **COLD_ROOMS)[-1]
    assert (for_tank.speed, for_rooms.speed) == (0.6, controller.speed.speed_range[1])


def test_sg_ready_from_a_file_blocks_and_stores(tmp_path):
    states = np.full(8760, 2)
    states[6:10], states[12:16] = 1, 4
    path = tmp_path / "signal.csv"
    path.write_text("time [h],sg_ready\n" + "".join(f"{h},{x}\n" for h, x in enumerate(states)))
    usual, result = minutes_of({}, days=1), minutes_of({"control.sg_ready_file": str(path)}, days=1)
    series = result.series
    assert series["compressor [kWh]"].loc[6.2:10].sum() == pytest.approx(0, abs=1e-9)
    assert usual.series["compressor [kWh]"].loc[6.2:10].sum() > 1
    assert series["speed"].loc[12.1:13].min() == 1
    assert series["tank.T_middle [degC]"].loc[12:16].max() >= 50 + 3


@pytest.mark.parametrize(
    ("plant", "settings", "message"),
    [
        ("house", {"heating.curve_supply": [35, 25]}, "curve_outdoor has 0 values and heating.cu"),
        ("house", CURVE | {"heating.curve_outdoor": [0, 0, 5]}, "is 0, 0, 5 degC; expected temp"),
        ("house", CURVE | {"heating.curve_supply": [38, 33, 24]}, "lower for the coldest weather"),
        ("split-flat", CURVE, "heating.curve_supply is given, but an indoor air unit"),
        ("house", {"heating.setback_hours": "night"}, 'heating.setback_hours is "night"; expected'),
        ("dairy", {"heating.setback_hours": "22-6"}, "only without a given load"),
        ("house", {"tank.charge_speed": 0.5}, "only for a machine that has a compressor.speed_r"),
        ("air-source-house", {"tank.charge_speed": 2.9}, "tank.charge_speed is 2.9; expected 0."),
        ("house", {"tank.hours": ";"}, 'tank.hours is ";"; expected at least one window'),
        ("house", {"control.strategy": "pv"}, "pv.peak_power is missing"),
    ],
)
def test_a_setting_that_could_not_act_is_refused(plant, settings, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load_plant(plant, settings)


def test_a_setback_without_hours_gets_advice():
    with pytest.warns(Advice) as given:
        simulate(
            load_plant("house", {"heating.setback": 4}), days=3, engine="direct", baseline=False
        )
    assert any("no effect without heating.setback_hours" in str(x.message) for x in given)


def test_a_boost_beyond_the_machine_is_told_before_the_run():
    plant = load_plant("house", {"control.strategy": "price", "control.tank_boost": 25})
    with pytest.warns(HeatPumpWarning, match="tank_boost is 25 K, which takes the tank beyond"):
        check_boost(plant)
    check_boost(load_plant("house", {"control.strategy": "price"}))


def test_a_given_load_that_is_unmet_is_discomfort():
    plant, outside = load_plant("dairy"), replace(WINTER, heating_load=1e6, T_mains=kelvin(10))
    model = plant_model(plant, 600.0)
    state = initial_state(plant, model, outside)
    state = wiring.step(model, state, MachineSignals.of(Outputs()), outside)
    unmet = state.meters["unmet_space_heating"]
    assert state.meters.too_cold == pytest.approx(unmet / plant.house.conductance)
    assert unmet > 0


def test_a_dated_file_moves_no_disinfection_of_a_released_plant(tmp_path):
    """The 1st of January 2023 was a Sunday."""
    hours = pd.date_range("2023-01-01", periods=8760, freq="h", name="time")
    pd.Series(5.0, hours, name="T_outdoor").to_csv(tmp_path / "weather.csv")

    def day_of_disinfection(settings):
        plant = load_plant("flats", settings | {"weather.file": str(tmp_path / "weather.csv")})
        return Timeline(plant).days(0, 7, 3600)[:, COLUMNS["disinfecting"]].argmax() // 24

    sunday = {"legionella.weekday": "Sunday"}
    assert day_of_disinfection(sunday) == 6
    assert day_of_disinfection(sunday | {"tank.hours": "Mon-Sun 4-22"}) == 0
