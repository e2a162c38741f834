"""The Type 3157 script, under a driver that follows TRNSYS's order of calls."""

import runpy

import numpy as np
import pytest

from fmu_src import Type3157
from fmu_src.hosts import HOST_EXAMPLES
from fmu_src.hosts.trnsys import INPUTS, OPTIONAL_INPUTS, OUTPUTS
from heatpump_component import HeatPump, InputError
from support import ROOT, inputs

DECK_INPUTS = [1, 0, 1080, 30, 900, 40, 72, 10, 108, 20]


def start(given):
    script = runpy.run_path(str(HOST_EXAMPLES["heat_pump_type.py"]))
    unit = {"inputs": np.array(given, float), "outputs": np.zeros(18), "simulation time step": 0.05}
    data = {"heat_pump_type": unit}
    for call in ("Initialization", "StartTime", "EndOfTimeStep"):
        script[call](data)
    return script, data, unit


def test_repeated_iterations_leave_no_trace(prototype):
    script, data, unit = start(DECK_INPUTS)
    assert unit["outputs"][3] == pytest.approx(30)
    heat_pump = HeatPump(prototype)
    for _ in range(5):
        for sink in (75, 50, 30):  # the first would trip the high-pressure switch
            unit["inputs"][3] = sink
            script["Iteration"](data)
        script["EndOfTimeStep"](data)
        ours = heat_pump.step(inputs(), 180)
    script["LastCallOfSimulation"](data)
    outputs = dict(zip(OUTPUTS, unit["outputs"], strict=False))
    assert outputs["condenser.Q_flow"] == pytest.approx(3.6 * ours.condenser.Q_flow)
    assert outputs["P_el"] == pytest.approx(3.6 * ours.P_el)
    assert outputs["condenser.T_out"] == pytest.approx(ours.condenser.T_out - 273.15)
    assert (outputs["condenser.m_flow"], outputs["starts"]) == pytest.approx((900, 1))


def test_noise_is_zero_and_a_backflow_is_named():
    script, data, unit = start([-1e-12, 0, 1080, 30, 900, -273.15, -1e-9, 10, 108, 20])
    script["Iteration"](data)
    outputs = dict(zip(OUTPUTS, unit["outputs"], strict=False))
    assert (outputs["status"], outputs["desuperheater.m_flow"]) == (0, 0)
    unit["inputs"][8] = -36
    with pytest.raises(InputError, match=r"subcooler\.m_flow is -0\.01 kg/s"):
        script["Iteration"](data)


def test_the_deck_gives_mode_inputs_outputs_and_iteration():
    page = (ROOT / "docs" / "hosts.md").read_text("utf-8")
    count, *lines = page.partition("\nPARAMETERS ")[2].partition("\nINPUTS")[0].splitlines()
    assert (count, [line.split()[0] for line in lines]) == ("4", ["0", str(len(INPUTS)), "18", "1"])


def test_a_deck_with_too_few_inputs_is_refused():
    with pytest.raises(InputError, match="gives 4 inputs"):
        start(DECK_INPUTS[:4])


def test_the_manual_lists_every_position():
    page = (ROOT / "docs" / "hosts.md").read_text("utf-8")
    for names in (INPUTS + OPTIONAL_INPUTS, OUTPUTS):
        for position, name in enumerate(names, start=1):
            assert f"| {position} | `{name}` |" in page


def test_the_released_positions_stay():
    assert (INPUTS + OPTIONAL_INPUTS)[10:17] == [
        *("mode", "evaporator.X_in", "evaporator.fan_speed", "condenser.X_in"),
        *("condenser.fan_speed", "engine.T_in", "engine.m_flow"),
    ]
    assert OUTPUTS[21] == "P_fuel"


def test_a_set_point_that_the_machine_does_not_follow_is_refused():
    with pytest.raises(InputError, match=r'gives condenser\.T_out_set.*control\.follows = "T_out"'):
        start([*DECK_INPUTS, 0, 0, 1, 0, 1, 20, 0, 0, 0, 35])


def mean_outputs(machine, given):
    """Return the outputs, by name, as means over three hours."""
    script = Type3157("unit", machine)
    unit = {"inputs": given, "outputs": np.zeros(len(OUTPUTS)), "simulation time step": 0.05}
    data, rows = {"unit": unit}, []
    script.initialization(data)
    script.start_time(data)
    for _ in range(60):
        script.iteration(data)
        script.end_of_time_step(data)
        rows.append(unit["outputs"].copy())
    return dict(zip(OUTPUTS, np.mean(rows, axis=0), strict=True))


@pytest.mark.slow
def test_air_is_humid_unless_the_deck_says_otherwise():
    def heat(*optional):
        given = [1, 2, 0, 30, 1000, 40, 0, 10, 0, 20, *optional]
        return mean_outputs("generic-r290-air", given)["condenser.Q_flow"]

    usual, dry = heat(), heat(0, 0)
    assert usual < 0.98 * dry  # frost costs heat
    assert heat(0, 0, 1, 0, 1, 20, 0, 87) == pytest.approx(usual)
    assert heat(0, 0.0038) == pytest.approx(usual, rel=0.02)  # 87 % at 2 degC


@pytest.mark.slow
def test_the_machine_follows_the_decks_set_point(tmp_path):
    path = tmp_path / "machine.toml"
    preset = ROOT / "heatpump_component" / "presets" / "generic-r290-air.toml"
    path.write_text(preset.read_text("utf-8") + '\n[control]\nfollows = "T_out"\n', "utf-8")
    given = [1.7, 12, 0, 30, 1000, 40, 0, 10, 0, 20, 0, 0, 1, 0, 1, 20, 0, 50, 0, 35]
    for unused in ([], [0]):  # the duty's set point, which this machine does not follow
        outputs = mean_outputs(path, given + unused)
        assert outputs["condenser.T_out"] == pytest.approx(35, abs=0.1)
