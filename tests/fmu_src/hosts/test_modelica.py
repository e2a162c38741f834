"""The Modelica library: its files, and its runs in OpenModelica."""

import itertools
import os
import re
import subprocess
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path
from string import Template

import numpy as np
import pandas as pd
import pytest

from fmu_src.hosts.host_model import host_model
from fmu_src.hosts.modelica import export_modelica
from fmu_src.hosts.modelica.syntax import identifier, package_name
from heatpump_component import HeatPump, Inputs, Status, Stream, load_machine
from hosts import ODD_NAME, STEPS, expected, heavy_host, history, scenario_machine

HERE = Path(__file__).parent
START = 86417.0
DURATION = sum(dt for _, dt in STEPS)
DROP = {"pressure_drop": 12e3, "m_flow_rated": 0.25}
STRING = r'"(?:\\.|[^"\\])*"'


def brine_machine(name="uceeb"):
    return load_machine("uceeb-prototype", {"name": name})


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("library")
    export_modelica(brine_machine(ODD_NAME), folder)
    return folder / package_name(ODD_NAME)


def test_each_package_lists_just_the_classes_that_it_holds(library):
    packages = list(library.rglob("package.mo"))
    assert len(packages) == 3
    for package in packages:
        folder = package.parent
        held = {path.stem for path in folder.glob("*.mo") if path != package}
        held |= {path.parent.name for path in folder.glob("*/package.mo")}
        assert sorted((folder / "package.order").read_text().split()) == sorted(held)
    assert 'uses(Modelica(version="4.0.0"))' in (library / "package.mo").read_text("utf-8")


def test_any_name_gives_an_identifier_of_its_own():
    names = [ODD_NAME, "model", "Modelica", "7", "热泵", "冷机", "-", "+", "x" * 250, "x" * 249]
    packages = {package_name(name) for name in names}
    assert len(packages) == len(names)
    assert all(re.fullmatch(r"HeatPump_[A-Za-z0-9_]{1,47}", package) for package in packages)


@pytest.mark.parametrize("file", ["package.mo", "HeatPump.mo"])
def test_the_name_stays_text_in_strings_and_help_pages(library, file):
    source = (library / file).read_text("utf-8")
    texts = [re.sub(r"\\(.)", r"\1", literal[1:-1]) for literal in re.findall(STRING, source)]
    assert ODD_NAME in texts[0]
    assert "Wärme" not in re.sub(STRING, "", source)

    shown, page = [], HTMLParser()
    page.handle_data = shown.append
    page.feed(next(text for text in texts if text.startswith("<html>")))
    assert ODD_NAME in shown


def test_the_dialog_follows_the_declarations(library):
    source = (library / "HeatPump.mo").read_text("utf-8")
    assert re.search(
        r'parameter Real compressor_swept_volume\(final unit="m3/s", displayUnit="m3/h", min=.*\n'
        r'.*\n.*Dialog\(tab="Compressor"',
        source,
    )
    assert re.search(r"parameter Real condenser_pressure_drop\(.*\) = 0\n", source)
    declared = re.findall(r"^  (?:parameter )?[\w.]+ (\w+)", source, re.MULTILINE)
    for variable in host_model(brine_machine()).variables:
        is_from_a_fluid_port = variable.name.endswith((".T_in", ".m_flow"))
        name = identifier(variable.name).partition("[")[0]
        assert declared.count(name) == (0 if is_from_a_fluid_port else 1), name


def test_naming_a_platform_changes_nothing_and_says_so(library, tmp_path):
    notices = []
    paths = export_modelica(brine_machine(ODD_NAME), tmp_path, ["win64"], notices.append)
    assert ["every platform" in notice for notice in notices] == [True]
    for path in paths:
        assert path.read_bytes() == (library.parent / path.relative_to(tmp_path)).read_bytes()


# ---- In OpenModelica ----


def omc(folder, commands):
    """Run a script with the stand-in for the Standard Library, and return what it printed."""
    lines = [f'loadFile("{(HERE / "modelica_stand_in.mo").as_posix()}")', *commands]
    (folder / "test.mos").write_text("".join(f"{x}; getErrorString();\n" for x in lines), "utf-8")
    environment = os.environ | {"CC": "cc", "CXX": "c++"}
    command = [heavy_host("omc"), "test.mos"]
    run = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    assert not re.search("Error|INCONSISTENT|not fully specified", run.stdout), run.stdout
    return run.stdout


def over_time(name):
    """Return one of the scenario's inputs as a Modelica expression."""
    end, branches = START, []
    for value, steps in itertools.groupby(STEPS, key=lambda step: step[0][name]):
        end += sum(dt for _, dt in steps)
        branches.append(f"if time < {end} then {value} else ")
    return "".join(branches[:-1]) + str(value)


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    """Return the folder of the built model `Rig`, with the results of one run."""
    heavy_host("omc")
    folder = tmp_path_factory.mktemp("rig")
    machines = {"air": scenario_machine(), "brine": brine_machine()}
    packages = {key: package_name(machine.name) for key, machine in machines.items()}
    for key, machine in machines.items():
        export_modelica(machine, folder / f"Wärme pumpe {key}")
    inputs = {identifier(name): over_time(name) for name in STEPS[0][0]}
    template = Template((HERE / "modelica_rig.mo").read_text())
    model = template.substitute(packages | inputs | DROP, start=START, duration=DURATION)
    (folder / "Rig.mo").write_text(model)
    times = f"startTime={START}, stopTime={START + DURATION}, numberOfIntervals={len(STEPS)}"
    printed = omc(
        folder,
        [
            *(f'loadFile("Wärme pumpe {key}/{name}/package.mo")' for key, name in packages.items()),
            *(f"checkModel({name}.HeatPump)" for name in packages.values()),
            'loadFile("Rig.mo")',
            f'simulate(Rig, {times}, outputFormat="csv", cflags="-O0")',
        ],
    )
    assert "The simulation finished successfully" in printed, printed
    return folder


@pytest.fixture(scope="module")
def results(rig):
    return pd.read_csv(rig / "Rig_res.csv")


def part(results, name):
    """Return the columns of one component, by the time since the start."""
    columns = results.set_index(results["time"] - START).filter(regex=rf"^{name}\.")
    return columns.rename(columns=lambda column: column.removeprefix(f"{name}."))


@pytest.mark.slow
@pytest.mark.validation
def test_the_scenario_gives_the_energies_of_the_python_api(results):
    last, ours = part(results, "scenario").iloc[-1], expected()
    metered = {name: last[f"heatPump.{identifier(name)}"] for name in ours}
    outside = {name: last[name] for name in ("condenser.Q", "desuperheater.Q", "E_el")}
    for where, theirs in (("meters", metered), ("fluids and P_el", outside)):
        worst = max(abs(theirs[name] / ours[name] - 1) for name in theirs)
        print(f"Modelica library, {where}: energies within {worst:.1e}")
        assert worst < 0.005
    for counter in ("starts", "defrosts"):
        assert last[f"heatPump.{counter}"] == history()[-1][counter]


@pytest.mark.slow
def test_a_reversed_stream_is_heated_as_a_forward_one(results):
    forward, backward = (part(results, name).iloc[-1] for name in ("forward", "backward"))
    given = Inputs(evaporator=Stream(278.15, 0.3), condenser=Stream(303.15, 0.25))
    ours = HeatPump(brine_machine()).step(given, DURATION)
    assert forward["condenser.Q"] == pytest.approx(ours.condenser.Q, rel=0.005)
    assert forward["evaporator.Q"] == pytest.approx(-ours.evaporator.Q, rel=0.005)
    assert backward["condenser.Q"] == pytest.approx(forward["condenser.Q"], rel=1e-9)


@pytest.mark.slow
def test_a_failing_pump_neither_overheats_the_outlet_nor_loses_heat(results):
    failing = part(results, "failing")
    stopped = failing.loc[1211:2399].iloc[-1]
    assert stopped["heatPump.status"] == Status.NO_FLOW
    # The machine notices at once, and not at its next regular sample.
    assert stopped["heatPump.run_time"] == pytest.approx(1210, abs=0.01)
    assert failing.loc[4700:4800, "heatPump.status"].eq(Status.RUNNING).all()

    # The held heat would warm the trickle by over 1000 K.
    assert 5 < failing.loc[4800.3:4801, "condenser.dT"].max() < 15
    assert failing["condenser.dT"].max() < 80
    assert failing["heatPump.condenser.Q_pending"].abs().max() > 1e3
    last = failing.iloc[-1]
    assert last["heatPump.status"] == Status.RUNNING
    assert last["condenser.Q"] == pytest.approx(last["heatPump.condenser_Q"], rel=1e-6)


@pytest.mark.slow
def test_the_pressure_drop_is_the_machines_in_both_directions(results):
    sweep = part(results, "sweep")
    m_flow, dp = sweep["condenser.m_flow"].to_numpy(), sweep["condenser.dp"].to_numpy()
    machine = load_machine("uceeb-prototype", {"condenser.m_flow_rated": DROP["m_flow_rated"]})
    exchanger = replace(machine.condenser, pressure_drop=DROP["pressure_drop"])
    ours = np.sign(m_flow) * exchanger.dp(abs(m_flow))

    is_smoothed = abs(m_flow) < 0.02 * DROP["m_flow_rated"]
    assert is_smoothed.sum() > 2
    assert dp[~is_smoothed] == pytest.approx(ours[~is_smoothed], rel=1e-9)
    assert dp == pytest.approx(ours, abs=2)  # Pa
    assert (np.diff(dp) > -1e-6).all()
    assert sweep["heatPump.condenser_dp"].to_numpy() == pytest.approx(dp, abs=1e-6)
    assert (sweep["evaporator.dp"] == 0).all()  # the machine states none there
    last = sweep.iloc[-1]
    assert last["condenser.Q"] == pytest.approx(last["heatPump.condenser_Q"], rel=1e-5)


@pytest.mark.slow
def test_the_examples_hold_their_temperatures(results):
    thermostat = part(results, "thermostat").loc[1800:]
    assert thermostat["tankTemperature.T"].between(302.9, 308.4).all()  # the band is 30 to 35 degC
    assert thermostat["heatPump.starts"].iloc[-1] >= 3
    # This is the medium at the port, and not the machine's own output, which knows no sampling.
    passage = part(results, "setPoint.heatPump.condenser")
    supply = (passage["T_in"] + passage["dh_forward"] / 4180).loc[1800:]
    assert supply.to_numpy() == pytest.approx(308.15, abs=0.2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("setting", "message"),
    [
        (
            "forward.speed=7",
            "forward.heatPump.machine: at t = 86417 s, speed is 7; expected 0 to 3",
        ),
        ("sweep.heatPump.condenser_UA=0", "condenser.UA is 0 W/K; expected 0.1 W/K or more"),
    ],
)
def test_a_bad_value_ends_the_simulation_with_its_reason(rig, setting, message):
    command = [rig / "Rig", f"-override={setting}", "-r=refused.csv"]
    run = subprocess.run(command, cwd=rig, capture_output=True, text=True)
    assert run.returncode != 0
    assert message in run.stdout


@pytest.mark.slow
@pytest.mark.long
@pytest.mark.parametrize(
    ("preset", "settings"),
    [("r32-split", {}), ("gas-engine-air", {}), ("uceeb-plates", {"control.follows": "Q_flow"})],
)
@pytest.mark.filterwarnings("ignore:At its rated flows")
def test_the_example_runs_for_other_kinds_of_machine(preset, settings, tmp_path):
    export_modelica(load_machine(preset, settings), tmp_path)
    printed = omc(tmp_path, ['runScript("simulate.mos")'])
    assert "The simulation finished successfully" in printed, printed
    last = pd.read_csv(tmp_path / "results" / "Heating_res.csv").iloc[-1]
    assert last["time"] == 6 * 3600
    assert last["heatPump.starts"] >= 3
    taken = last.filter(regex=r"^heatPump\.(evaporator_Q|E_el|E_fuel)$").sum()
    sinks = "(condenser|desuperheater|subcooler|engine)_Q"
    given = last.filter(regex=rf"^heatPump\.({sinks}|Q_loss|E_stored)$").sum()
    assert given == pytest.approx(taken, rel=1e-9)
    assert last["heatPump.condenser_Q"] > 0.5 * given
