"""The commands, as a user runs them."""

import functools
import json
import signal
import subprocess
import sys

import pandas as pd
import pytest
from fmpy.validation import validate_fmu

from building_demo.plant_file import EXAMPLES, load_plant
from heatpump_cli.app import app
from heatpump_component import rate_points, rate_seasonal
from heatpump_component.core.io.documents import bundled_names
from heatpump_component.core.schema.records import by_name
from heatpump_component.machine_file import PRESETS, load_machine
from support import LOSSLESS, python, quietly


def test_help_loads_no_model():
    done = python("-X", "importtime", "-m", "heatpump_cli", "--help")
    assert "simulate" in done.stdout
    assert "numpy" not in done.stderr


@pytest.mark.parametrize("command", [one.callback.__name__ for one in app.registered_commands])
def test_each_help_has_an_example(heatpump, command):
    assert f"Example: heatpump {command} " in heatpump(command, "--help").stdout


def test_a_point_with_warm_caches_loads_nothing_heavy(heatpump):
    heatpump("point", "B0/W35")
    done = python("-X", "importtime", "-m", "heatpump_cli", "point", "B0/W35")
    assert "running" in done.stdout
    assert not [
        name for name in ("CoolProp", "pint", "pandas", "scipy") if f" {name}" in done.stderr
    ]


def test_points_as_json(heatpump):
    done = heatpump("point", "B0/W35", "B0/W55/10", "B0/W75", "--json")
    usual, cooled, tripped = json.loads(done.stdout)
    assert usual["condenser.Q_flow"] == pytest.approx(5455, rel=0.005)  # the paper's equations
    assert (cooled["subcooler.m_flow"], cooled["status"]) == (0.03, 1)
    assert (tripped["COP"], tripped["status"], done.exit_code) == (None, 10, 0)
    assert "B0/W75: high_pressure stop" in done.stderr


def test_a_duty_with_defrosting_is_what_python_gives(heatpump):
    words = "point", "A2/W35", "--machine", "generic-r290-air", "--with-defrost"
    words += "--input", "condenser.Q_flow_set=5"
    duty = {"condenser.Q_flow_set": 5e3}
    (found,) = rate_points("generic-r290-air", "A2/W35", inputs=duty, with_defrost=True)
    assert json.loads(heatpump(*words, "--json").stdout) == [found]
    rows = [line.split() for line in heatpump(*words).stdout.splitlines()]
    for name in "compressor_speed", "defrosts_per_hour":
        assert [name, f"{found[name]:.3f}"] in rows


def test_a_scop_is_what_python_gives(heatpump):
    done = heatpump("scop", "--climate", "warmer", "--design-load", 5, "--json")
    found = rate_seasonal("uceeb-prototype", climate="warmer", design_load=5e3)
    assert json.loads(done.stdout) == found


def test_a_table_is_compared(heatpump, tmp_path):
    (tmp_path / "t.csv").write_text(
        "evaporator.T_in [degC];evaporator.m_flow [kg/h];condenser.T_in;condenser.m_flow;"
        "P_el [kW]\n"
        "0;1080;25;0,25;1,14071\n0;1080;40;0,25;2\n"
    )
    arguments = "point", "--machine", LOSSLESS, "--table", "t.csv"
    exact, off = json.loads(heatpump(*arguments, "--json").stdout)
    assert exact["deviation.P_el"] == pytest.approx(0, abs=1)
    assert off["deviation.P_el"] == pytest.approx(1626.1 - 2000, abs=1)
    assert heatpump(*arguments).stdout.split()[-3:] == ["-18.69", "line", "3"]


def test_init_lists_writes_and_never_overwrites(heatpump, tmp_path):
    assert "uceeb-prototype" in heatpump("init").stdout
    assert heatpump("init", "uceeb-prototype", "-o", "mine.toml").exit_code == 0
    same = [
        heatpump("point", "--json", *words).stdout for words in ([], ["--machine", "mine.toml"])
    ]
    assert same[0] == same[1]
    (tmp_path / "house.toml").write_text("mine")
    assert heatpump("init", "house").exit_code == 2
    assert (tmp_path / "house.toml").read_text() == "mine"


@pytest.mark.parametrize(
    ("name", "load"),
    [(name, load_machine) for name in bundled_names(PRESETS)]
    + [(name, load_plant) for name in bundled_names(EXAMPLES)],
)
def test_what_init_writes_is_the_bundled_file(heatpump, name, load):
    heatpump("init", name, "-o", "copy.toml")
    assert by_name(quietly(load, "copy.toml")) == pytest.approx(by_name(quietly(load, name)))


def test_from_a_data_sheet_to_a_scop(heatpump):
    heatpump("init", "data-sheet.csv")
    words = "data-sheet.csv", "--refrigerant", "R410A", "--set", "standby_power=10", "--json", "-o"
    assert heatpump("fit", *words, "data-sheet.csv").exit_code == 2
    assert json.loads(heatpump("fit", *words, "m.toml").stdout)["mean_error"]["heat"] < 0.01
    fitted, original = (
        [row["SCOP"] for row in json.loads(heatpump("scop", "--json", *machine).stdout)]
        for machine in (["--machine", "m.toml"], [])
    )
    assert fitted == pytest.approx(original, rel=0.03)


def test_fmu(heatpump, tmp_path):
    assert heatpump("fmu", "--set", "superheat=6", "-o", "new/unit.fmu").exit_code == 0
    assert validate_fmu(str(tmp_path / "new" / "unit.fmu")) == []


def test_simulate_from_a_written_file(heatpump, tmp_path):
    heatpump("init", "house")
    done = python(
        "-m", "heatpump_cli", "simulate", "house.toml", "--days", 2, "--json", "--out", "o"
    )
    summary = json.loads(done.stdout)
    assert "100%" in done.stderr
    assert summary == json.loads((tmp_path / "o" / "summary.json").read_text())
    assert (summary["format"], summary["engine"]) == (1, "fmu")
    for part in (summary, summary["baseline"]):
        assert set(part["spf"]) == {"H1", "H2", "H3", "H4", "system", "space_heating", "hot_water"}
        assert {"starts", "run_hours", "balance_error", "weather"} <= set(part)
    hourly = pd.read_csv(tmp_path / "o" / "hourly.csv")
    monthly = pd.read_csv(tmp_path / "o" / "monthly.csv")
    assert hourly["time [h]"].tolist() == list(range(1, 49))
    for name, value in summary["energy_kWh"].items():
        assert hourly[f"{name} [kWh]"].sum() == pytest.approx(value, abs=1e-5)
        assert monthly[f"{name} [kWh]"].sum() == pytest.approx(value, abs=1e-5)


def test_simulate_prints_its_tables(heatpump):
    words = "--years", 2, "--step", 300, "--engine", "direct", "--set", "name=[red]Café"
    shown = heatpump("simulate", *words, "--no-baseline").stdout
    assert shown.startswith("[red]Café with uceeb-prototype; Chemnitz")
    assert "years 1 to 2 of the borehole" in shown
    assert "baseline" not in shown


@pytest.mark.parametrize("engine", ["fmu", "direct"])
def test_ctrl_c_ends_a_run_and_writes_nothing(tmp_path, engine):
    words = [
        "simulate",
        "--years",
        "3" if engine == "fmu" else "20",
        "--step",
        "300",
        "--engine",
        engine,
    ]
    # With a kernel missing from the cache, the first line would tell of that wait instead.
    python("-m", "heatpump_cli", "simulate", "--days", 1, "--engine", engine)
    command = [sys.executable, "-m", "heatpump_cli", *words, "--out", tmp_path / "o"]
    heed = functools.partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # also in the background
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=heed) as process:
        assert "Simulating" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == 130
    assert not (tmp_path / "o").exists()


@pytest.mark.parametrize(
    "command",
    [
        "point B0/X35",
        "point --machine nothing.toml",
        "point --table nothing.csv",
        "point --set superheat",
        "fmu -o .",
        "fmu -o machine.toml",
        "point --input sped=1",
        "point A2/W35",
        "scop --climate arctic",
        "size nothing.toml",
        "match nothing.csv",
        "sweep --vary tank.volme=1,2",
        "optimise house",
        "init cottage",
        "simulate cottage",
        "simulate --weather nothing.dat",
        "simulate --set tank.volume=300m3",
        "simulate --days -1",
        f"simulate --out {LOSSLESS}",
    ],
)
def test_bad_input_gets_one_line_and_status_2(heatpump, tmp_path, command):
    done = heatpump(*command.split(maxsplit=2))
    assert (done.exit_code, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert not list(tmp_path.iterdir())
