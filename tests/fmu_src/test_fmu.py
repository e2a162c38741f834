"""The Python FMU as a built file, run through FMPy.

Each scenario has a process of its own, because a fault in pythonfmu's library can crash its host.
"""

import csv
import functools
import gc
import inspect
import itertools
import json
import shutil
import sys
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import fmpy
import pytest
from fmpy.fmi1 import FMICallException
from fmpy.validation import validate_fmu

from fmu_host import BACKFLOW, Host, step_to_the_stop_time_and_beyond, try_noise_and_backflow
from fmu_src import build_fmu
from fmu_src.start_values import start_inputs
from heatpump_component import HeatPump, Status, load_machine
from heatpump_component.core.schema.records import by_name
from support import ROOT, imbalance, inputs, kelvin, python

SEARCH_PATH = f"{ROOT}:{ROOT}/tests:{ROOT}/tests/fmu_src"
ON, OFF = inputs(), inputs(speed=0)
ENERGIES = ["evaporator.Q", "condenser.Q", "desuperheater.Q", "subcooler.Q", "E_el"]
ODD_NAME = '<b>"Wärme" & 100 %</b> */'


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fmus")
    build_fmu(load_machine(), folder / "r410a.fmu")
    propane = {"refrigerant": "R290", "name": ODD_NAME, "subcooler": None}
    build_fmu(load_machine("uceeb-prototype", propane), folder / "r290.fmu")
    return folder


def in_own_process(scenario):
    """Turn `scenario(load)` into a test that runs it in a new Python process.

    `load(name)` gives a `Host` for one of the `built` FMUs. The scenario may return a list of texts
    that must appear on the process's standard error.
    """

    def test(built, tmp_path):
        code = (
            f"import test_fmu; test_fmu.{scenario.__name__}.play({str(built)!r}, {str(tmp_path)!r})"
        )
        done = python("-c", code, cwd=tmp_path, PYTHONPATH=SEARCH_PATH)
        print(done.stdout, end="")
        assert done.returncode == 0, done.stderr
        expected = tmp_path / "expected.json"
        for words in json.loads(expected.read_text()) or []:
            assert words in done.stderr

    def play(built, folder):
        count = itertools.count()
        expected = scenario(
            lambda name="r410a": Host(f"{built}/{name}.fmu", f"{folder}/{next(count)}")
        )
        Path(folder, "expected.json").write_text(json.dumps(expected))

    # The test takes the scenario's name, but keeps its own arguments, which pytest fills in.
    signature = inspect.signature(test)
    functools.update_wrapper(test, scenario)
    test.__signature__ = signature
    test.play = play
    return test


def test_it_validates(built):
    assert validate_fmu(str(built / "r410a.fmu")) == validate_fmu(str(built / "r290.fmu")) == []


def test_its_variables_are_declared(built):
    description = fmpy.read_model_description(built / "r290.fmu")
    variables = {variable.name: variable for variable in description.modelVariables}
    assert all(v.description and (v.unit or v.type == "Integer") for v in variables.values())
    T_in = variables["subcooler.T_in"]
    assert (T_in.unit, T_in.displayUnit, T_in.min, T_in.max) == ("K", "degC", "213.15", "423.15")
    xml = ElementTree.fromstring(zipfile.ZipFile(built / "r290.fmu").read("modelDescription.xml"))
    assert xml.find(".//*[@name='superheat']/Real").get("relativeQuantity") == "true"
    assert variables["compressor.volumetric_efficiency[1]"].start == "-0.0377"
    assert "subcooler.UA" not in variables
    (celsius,) = next(u for u in description.unitDefinitions if u.name == "K").displayUnits
    assert celsius.factor * 300 + celsius.offset == pytest.approx(26.85)


def test_a_name_stays_text(built):
    assert fmpy.read_model_description(built / "r290.fmu").modelName == ODD_NAME
    page = zipfile.ZipFile(built / "r290.fmu").read("documentation/index.html").decode()
    assert "&lt;b&gt;" in page
    assert "<b>" not in page
    assert "condenser.T_out" in page


def test_it_holds_the_licences(built):
    with zipfile.ZipFile(built / "r410a.fmu") as archive:
        ours, theirs, headers = (
            archive.read(f"documentation/licenses/{name}.txt").decode()
            for name in ("license", "pythonfmu", "fmi-headers")
        )
    assert (ROOT / "LICENSE").read_text("utf-8") in ours
    assert "NTNU" in theirs
    assert "Redistributions in binary form" in headers


@pytest.mark.parametrize("preset", ["generic-r290-air", "r32-split"])
def test_the_air_of_the_start_values_is_not_supersaturated(preset):
    from CoolProp.CoolProp import HAPropsSI  # not at the top: each scenario imports this file

    start = start_inputs(load_machine(preset))
    assert start.evaporator.X_in > 0
    for stream in (start.evaporator, start.condenser):
        assert stream.X_in <= HAPropsSI("W", "T", stream.T_in, "P", 101325, "R", 1)


def test_the_guid_follows_the_content(built, tmp_path):
    def guid(settings):
        path = build_fmu(load_machine("uceeb-prototype", settings), tmp_path / "again.fmu")
        return fmpy.read_model_description(path).guid

    assert guid({}) == fmpy.read_model_description(built / "r410a.fmu").guid
    assert guid({}) != guid({"condenser.UA": 1501})


def test_plain_fmpy_simulate_shows_a_working_heat_pump(built, tmp_path):
    done = python(
        "-m", "fmpy", "simulate", built / "r410a.fmu", "--output-file", tmp_path / "o.csv"
    )
    assert done.returncode == 0, done.stderr
    with (tmp_path / "o.csv").open() as file:
        last = {name: float(value) for name, value in list(csv.DictReader(file))[-1].items()}
    assert (last["time"], last["status"]) == (3600, Status.RUNNING)
    heats = [last[f"{port}.Q_flow"] for port in ("desuperheater", "condenser", "subcooler")]
    assert min(heats) > 500
    assert 4 < sum(heats) / last["P_el"] < 5.5


def test_a_missing_package_is_named(built, tmp_path):
    code = "import sys, fmpy; sys.modules['fmu_src'] = None; fmpy.simulate_fmu(sys.argv[1])"
    done = python("-c", code, built / "r410a.fmu", cwd=tmp_path)
    assert done.returncode == 1
    assert "needs the Python package heatpump-fmu" in done.stderr


@in_own_process
def test_lifecycles_repeat_and_share_nothing(load):
    def alone(name):
        with load(name) as host:
            outputs = host.begin(ON).run(ON, 600, 60)
        gc.collect()
        return outputs

    first = alone("r410a")
    assert all(alone("r410a") == first for _ in range(8))
    with load("r290") as propane, load("r410a") as blend:
        propane.begin(ON), blend.begin(ON)
        for _ in range(10):
            in_turn = propane.run(ON, 60, 60), blend.run(ON, 60, 60)
    assert in_turn == (alone("r290"), first)
    assert in_turn[0]["p_condensing"] < 0.6 * first["p_condensing"]


@in_own_process
def test_it_equals_the_python_api(load):
    heat_pump = HeatPump(load_machine("uceeb-prototype", {"condenser.UA": 900}))
    with load() as host:
        host.begin(ON, {"condenser.UA": 900, "desuperheater.UA": 180})
        for held in (ON, OFF, inputs(sink=45), inputs(sink=70), ON):
            ours = by_name(heat_pump.step(held, 250))
            expected = {name: x for name, x in ours.items() if heat_pump.machine.has(name)}
            assert host.run(held, 250, 250) == pytest.approx(expected, rel=1e-12)


@in_own_process
def test_outputs_before_any_step(load):
    with load() as host:
        outputs = host.begin(inputs(speed=0, sink=45)).outputs()
        assert outputs["condenser.T_out"] == pytest.approx(kelvin(45), abs=1e-6)
        assert outputs["condenser.Q_flow"] == outputs["condenser.Q"] == outputs["status"] == 0


@in_own_process
def test_reset(load):
    with load() as host:
        first = host.begin(ON).run(ON, 300, 100)
        host.slave.reset()
        assert host.begin(ON, {"superheat": 8}).run(ON, 300, 100) != first
        host.slave.reset()
        assert host.begin(ON).run(ON, 300, 100) == first


@in_own_process
def test_energy_belongs_to_its_step(load):
    totals = []
    for dt in (10, 60, 300):
        with load() as host:
            before = host.begin(OFF).run(OFF, 600, dt)
            assert before["E_el"] == before["E_standby"]
            host.run(ON, 1200, dt)
            totals.append(host.run(OFF, 1800, dt))
    for outputs in totals:
        assert outputs["run_time"] == 1200
        assert outputs == pytest.approx(totals[0], rel=0.005, abs=1e-3)


@pytest.mark.validation
@in_own_process
def test_energies_hardly_depend_on_the_step(load):
    totals = []
    for dt in (1, 10, 60, 900, 3600):
        with load() as host:
            host.begin(ON)
            for held in (ON, OFF, inputs(sink=50), inputs(sink=70), inputs(source=8, speed=0.5)):
                outputs = host.run(held, 3600, dt)
            totals.append(outputs)
    spread = max(
        abs(outputs[name] / totals[0][name] - 1) for outputs in totals for name in ENERGIES
    )
    balance = max(map(imbalance, totals))
    print(f"FMU, steps of 1 s to 1 h: energies within {spread:.0e}, balance {balance:.0e}")
    assert spread < 5.5e-7
    assert balance < 1e-12  # each of the 18,000 additions to a meter may round by 1e-16
    assert {(outputs["starts"], outputs["stops.high_pressure"]) for outputs in totals} == {(3, 12)}


def after_saving(host):
    return [host.run(ON, 120, 60) for _ in range(8)]


@in_own_process
def test_saved_state_holds_timers_and_meters(load):
    with load() as host:
        host.begin(ON, {"protection.min_off_time": 600}).run(ON, 300, 60)
        host.run(OFF, 120, 60)
        saved, first = host.saved(), after_saving(host)
        assert [outputs["status"] for outputs in first] == [2, 2, 2, 2, 1, 1, 1, 1]
        host.restore(saved)
        assert after_saving(host) == first
    code = f"""
import json, test_fmu
with test_fmu.Host({host.path!r}, {str(Path("elsewhere").absolute())!r}) as host:
    host.begin(test_fmu.OFF).restore({saved!r})
    print(json.dumps(test_fmu.after_saving(host)))
"""
    assert json.loads(python("-c", code).stdout) == first


@in_own_process
def test_foreign_and_damaged_states_are_refused(load):
    with load("r290") as other:
        foreign = other.begin(ON).saved()
    for state in (foreign, foreign[:50], b"[]"):
        with load() as host, pytest.raises(FMICallException):
            host.begin(ON).restore(state)
        gc.collect()
    with load() as host:
        assert host.begin(ON).run(ON, 60, 60)["status"] == Status.RUNNING
    return ["belongs to another FMU", "damaged"]


@in_own_process
def test_a_bad_input_fails_the_step_and_the_host_lives(load):
    with load() as host:
        good = host.begin(ON).run(ON, 120, 60)
        for celsius in (float("nan"), 35 - 273.15):
            with pytest.raises(FMICallException):
                host.run(inputs(sink=celsius), 60, 60)
            assert host.outputs() == good | {"status": Status.INVALID_INPUT}
        assert host.run(ON, 60, 60)["run_time"] == 180
    return [f"t = 120 s failed: condenser.T_in is {T} K; expected 213.15 K to" for T in ("nan", 35)]


@in_own_process
def test_noise_and_idle_ports_pass_and_a_backflow_is_named(load):
    with load() as host:
        try_noise_and_backflow(host)
    return [BACKFLOW]


@in_own_process
def test_a_step_outside_the_simulation_fails(load):
    with load() as host:
        host.slave.setupExperiment(startTime=0, stopTime=0.3)
        with pytest.raises(FMICallException):
            host.slave.doStep(0, 0.1)
        host.slave.enterInitializationMode()
        with pytest.raises(FMICallException):
            host.slave.doStep(0, 0.1)
        host.slave.exitInitializationMode()
        step_to_the_stop_time_and_beyond(host)
        saved = host.saved()
        host.slave.terminate()
        with pytest.raises(FMICallException):
            host.slave.doStep(0, 0.1)
        assert host.outputs()["run_time"] == pytest.approx(0.3)
        host.restore(saved)
        host.slave.doStep(0, 0.1)
    return ["before initialisation", "after the stop time of 0.3 s", "after termination"]


@in_own_process
def test_misuse_is_refused(load):
    for misuse in (
        lambda host: host.begin(ON, {"condenser.UA": -5}),
        lambda host: host.begin(ON, {"compressor.isentropic_efficiency[0]": -2}),
        lambda host: host.begin(inputs(sink=-273.15)),
        lambda host: host.begin(ON).slave.exitInitializationMode(),
        lambda host: host.begin(ON).set({"condenser.UA": 900}),
        lambda host: host.begin(ON).set({"P_el": 1}),
        lambda host: host.begin(ON).slave.getReal([9999]),
        lambda host: host.begin(ON).slave.doStep(0, -1),
    ):
        with load() as host, pytest.raises(FMICallException):
            misuse(host)
        gc.collect()
    return [
        "condenser.UA is -5",
        "efficiency gives",
        "is fixed",
        "is an output",
        "9999",
        "is -1 s",
        "condenser.T_in is 0 K",
        "has ended already",
    ]


@in_own_process
def test_pythonfmu_is_told_to_let_go_before_the_host_exits(load):
    """Otherwise it frees its state twice. That seldom aborts the host, so we watch for the call."""
    with load() as host:
        host.begin(ON).run(ON, 60, 60)
    shutil.rmtree(host.slave.unzipDirectory)
    sys.addaudithook(lambda event, what: event == "ctypes.dlsym" and print(what, file=sys.stderr))
    return ["finalizePythonInterpreter"]
