"""The plant's FMU, against `simulate` and `Simulation`. All quick tests share one build."""

import contextlib
import json
import re
import struct
import subprocess
import time
import zipfile
from dataclasses import replace

import fmpy
import numpy as np
import pytest
from fmpy.fmi1 import FMICallException
from fmpy.fmi2 import FMU2Model
from fmpy.validation import validate_fmu
from typer.testing import CliRunner

from building_demo import Simulation, build_plant_fmu, load_plant, simulate
from building_demo.control.cooling import Cooling
from building_demo.parts.vessel import Vessel
from building_demo.plant_file import EXAMPLES
from building_demo.plant_fmu import packing
from building_demo.plant_fmu.variables import LISTED, RENAMED, plant_variables
from building_demo.results.observing import possible_observations
from c_host import build_host, compile_c, run_host
from fmu_host import Host
from fmu_src.references import line_of
from heatpump_cli.app import app
from heatpump_component import InputError, RunError
from support import python, quietly

# It holds what has a meaning in XML, in HTML, in C, in a printf format and in FMI's log.
ODD_NAME = '"Häuschen" <b> & 100 %s \\ #r1# ??/ */'
DAYS, DAY, HOUR = 20, 86400, 3600
NONE_SET = dict.fromkeys(
    [
        *("tank.set_point", "house.set_point", "heating.T_supply_set", "speed"),
        *("to_tank", "backup", "blocked", "sg_ready"),
    ],
    -1,
)
# Seconds, and the overrides that hold for them. They cross a midnight, and use every input.
SCENARIO = [
    (900, {"speed": 0.6, "to_tank": 1, "tank.set_point": 330.0}),
    (60, {}),
    (7200, {"blocked": 1}),
    (1800, {"backup": 1, "to_tank": 0}),
    (1800, {"backup": 1, "to_tank": 0}),
    (40020, {"house.set_point": 296.0, "heating.T_supply_set": 312.0}),
    (43200, {"sg_ready": 4}),
    (600, {"speed": 0}),
    (3600, {}),
]


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    prices = tmp_path_factory.mktemp("private") / "prices.csv"
    quarters = np.random.default_rng(1).uniform(-0.1, 0.6, 96 * DAYS)
    lines = (f"{900 * index},{price:.4f}\n" for index, price in enumerate(quarters))
    prices.write_text("time [s],price\n" + "".join(lines))
    settings = {"name": ODD_NAME, "pv.peak_power": "6 kW", "household.annual_demand": "3000 kWh"}
    return load_plant("house", settings | {"economics.price_file": str(prices)})


@pytest.fixture(scope="module")
def fmu(plant, tmp_path_factory):
    return quietly(build_plant_fmu, plant, tmp_path_factory.mktemp("fmu") / "plant.fmu", days=DAYS)


class PlantHost(Host):
    def start(self, at=0):
        self.time = at
        self.slave.setupExperiment(startTime=at)
        self.slave.enterInitializationMode()
        self.slave.exitInitializationMode()
        return self

    def advance(self, seconds, overrides=None):
        self.set(NONE_SET | (overrides or {}))
        self.slave.doStep(self.time, seconds)
        self.time += seconds
        return self.outputs()

    def play(self, scenario=SCENARIO):
        return [self.advance(*call) for call in scenario]


@pytest.fixture
def new_host(fmu, tmp_path):
    """The folder's name would break an FMU that read its resources carelessly."""
    with contextlib.ExitStack() as stack:
        folders = (tmp_path / f"Wärme 100%25 {number}" for number in range(9))
        yield lambda: stack.enter_context(PlantHost(fmu, next(folders)))


@pytest.fixture
def host(new_host):
    return new_host().start()


@pytest.fixture
def heatpump(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: CliRunner().invoke(app, line.split(), catch_exceptions=False)


def as_outputs(seen):
    """Return an observation with its forecasts, under the names of the FMU's outputs."""
    outputs = {(RENAMED | {"time": "plant_time"}).get(name, name): x for name, x in seen.items()}
    for name, column in seen.forecast(24).items():
        outputs |= {f"forecast.{name}[{hour}]": x for hour, x in enumerate(column)}
    return outputs


def deviation_from_direct(path, plant, days):
    """Return the largest deviation in any hour, as a share of its column's largest value."""
    series = quietly(simulate, plant, days=days, engine="direct", baseline=False).series
    rows = fmpy.simulate_fmu(path, stop_time=days * DAY, output_interval=HOUR)
    deviations = []
    for heading, expected in series.items():
        name, _, unit = heading.partition(" [")
        name = RENAMED.get(name, name)
        if unit == "kWh]":
            found = np.diff(rows[name]) / 3.6e6
        elif unit == "degC]":
            found = rows[name][1:] - 273.15
        else:
            continue
        deviations.append(np.abs(found - expected).max() / max(expected.abs().max(), 1.0))
    assert len(deviations) > 40
    assert rows["starts"][-1] == series["starts"].sum() > 0
    return np.max(deviations)


def refusal(host, capsys, *call):
    """Return the log of a step that must fail, and leave the whole state as it was."""
    host.set(NONE_SET | dict(*call[1:]))
    before = host.saved()
    with pytest.raises(FMICallException):
        host.advance(*call)
    assert host.saved() == before
    return capsys.readouterr().out


def test_it_validates_and_tells_what_it_holds(fmu, plant):
    assert validate_fmu(str(fmu)) == []
    description = fmpy.read_model_description(fmu)
    assert (description.modelName, description.modelExchange) == (ODD_NAME, None)
    inputs = {x.name: float(x.start) for x in description.modelVariables if x.causality == "input"}
    assert inputs == NONE_SET
    with zipfile.ZipFile(fmu) as archive:
        page = archive.read("documentation/index.html").decode()
        assert "prices.csv" in page
        assert "&lt;b&gt; &amp;" in page
        assert "MIT" in archive.read("documentation/licenses/license.txt").decode()
        assert json.loads(archive.read("resources/heatpump-plant.json"))["format"] == 1
        folder = plant.economics.price_file.removesuffix("prices.csv").encode()
        assert not any(folder in archive.read(name) for name in archive.namelist())


def test_without_overrides_it_equals_direct(fmu, plant):
    assert deviation_from_direct(fmu, plant, DAYS) < 1e-6


def test_under_changing_overrides_it_equals_a_simulation(host, plant):
    """A forecast is a difference of long sums, so its last digits depend on its first hour."""
    run = quietly(Simulation, plant)
    assert host.outputs() == pytest.approx(as_outputs(run.seen), rel=1e-9, abs=1e-9)
    to_the_end = (DAYS * DAY - sum(seconds for seconds, _ in SCENARIO), {})
    for call in [*SCENARIO, to_the_end]:
        expected = as_outputs(run.advance(*call))
        assert host.advance(*call) == pytest.approx(expected, rel=1e-9, abs=1e-9)
    assert expected["backup_heat"] > 0
    assert expected["pv"] > 0


def test_any_communication_step_works_and_no_remainder_is_lost(new_host):
    even, odd = new_host().start(), new_host().start()
    start = odd.outputs()
    assert odd.advance(59.9, {"speed": 0.5}) == start
    assert odd.advance(0.1)["plant_time"] == 60
    for _ in range(1200):  # their sum misses 120 by a rounding error
        odd.slave.doStep(odd.time, 0.1)
        odd.time += 0.1
    assert odd.outputs()["plant_time"] == 180
    assert odd.advance(7 * 97)["plant_time"] == 840
    assert odd.advance(7200 - odd.time) == even.advance(7200)


def test_up_to_a_later_start_the_built_in_controller_runs(new_host):
    expected = new_host().start().advance(2 * DAY + 30)
    late = new_host()
    late.slave.setupExperiment(startTime=3 * DAY)
    late.outputs()
    late.slave.setupExperiment(startTime=2 * DAY + 30)
    late.set({"blocked": 1})
    assert late.outputs() == expected  # read before initialisation
    assert late.start(2 * DAY + 30).outputs() == expected
    assert late.advance(30)["plant_time"] == 2 * DAY + 60


@pytest.mark.parametrize("start", [-60, DAYS * DAY + 1])
def test_a_start_outside_the_packed_days_is_refused(new_host, capsys, start):
    with pytest.raises(FMICallException):
        new_host().start(start)
    assert f"the start time is {start} s; expected 0 to 1728000 s" in capsys.readouterr().out


def test_states_and_reset_replay_exactly_and_instances_are_apart(host, new_host):
    first = host.play(SCENARIO[:3])
    host.advance(25, {"speed": 1})
    saved, then = host.saved(), host.time
    rest = host.play()

    other = new_host().start()
    other.advance(5 * DAY, {"sg_ready": 3})
    for instance in (host, other):
        instance.restore(saved)
        instance.time = then
    for call, expected in zip(SCENARIO, rest, strict=True):
        assert host.advance(*call) == other.advance(*call) == expected

    host.slave.reset()
    assert host.start().play(SCENARIO[:3]) == first
    with pytest.raises(FMICallException):
        host.restore(saved[:200] + bytes([saved[200] ^ 1]) + saved[201:])


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("tank.set_point", 55, "tank.set_point is 55 K; expected 303.15 K to 363.15 K, or -1 to"),
        ("speed", float("nan"), "speed is nan; expected 0 to 3, or -1"),
        ("speed", -0.5, "speed is -0.5; expected 0 to 3, or -1"),
        ("sg_ready", 0, "sg_ready is 0; expected 1 to 4, or -1"),
        ("blocked", 2, "blocked is 2; expected 0 to 1, or -1"),
    ],
)
def test_a_bad_override_fails_the_step(host, capsys, name, value, words):
    host.advance(120)
    log = refusal(host, capsys, 10, {name: value})
    assert f"at t = 120 s, {words}" in log
    assert log.count("\n") == 1
    assert host.advance(60)["plant_time"] == 180


def test_time_must_run_on_within_the_packed_days(host, capsys):
    assert "packed ends at 1728000 s" in refusal(host, capsys, DAYS * DAY + 1)
    host.advance(600)
    host.time = 0
    with pytest.raises(FMICallException):
        host.advance(60)
    assert "the step begins at t = 0 s; expected 600 s" in capsys.readouterr().out


def test_model_exchange_is_refused(host):
    model = FMU2Model(
        guid=host.description.guid,
        unzipDirectory=host.slave.unzipDirectory,
        modelIdentifier="HeatPumpPlant",
    )
    with pytest.raises(Exception, match="Failed to instantiate"):
        model.instantiate()


def with_number(host, name, value):
    """Put a number into the plant's state, through a saved state with a valid checksum."""
    with zipfile.ZipFile(host.path) as archive:
        source = archive.read("sources/model.h").decode().partition("MODEL_START_VALUES[]")[2]
    names = re.findall(r"/\* (\S+) \*/", source)
    body = bytearray(host.saved()[:-8])
    struct.pack_into("d", body, len(body) - 8 * (len(names) - names.index(name)), value)
    checksum = 14695981039346656037
    for byte in body:
        checksum = (checksum ^ byte) * 1099511628211 % 2**64
    host.restore(bytes(body) + struct.pack("Q", checksum))


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("inputs.condenser.m_flow", -1, "at t = 0 s, the heat pump refused an input"),
        ("meters.import_cost", float("nan"), "at t = 60 s, an iteration in the plant"),
        ("hot_water.tank[0]", 5000, "at t = 60 s, the water in a tank or in the emitter had"),
    ],
)
def test_an_impossible_state_fails_the_step(host, capsys, name, value, words):
    with_number(host, f"system.plant.{name}", value)
    assert words in refusal(host, capsys, 60)


def test_water_freezes_when_it_does_in_python(tmp_path, capsys):
    cold = load_plant("house", {"house.design_load": "12 kW"})
    with pytest.raises(RunError, match="froze") as failure:
        quietly(Simulation, cold).advance(60 * DAY, {"blocked": 1})
    moment = re.search(r"t = \d+ s", str(failure.value))[0]
    path = quietly(build_plant_fmu, cold, tmp_path / "cold.fmu", days=60)
    with PlantHost(path, tmp_path / "cold") as host:
        log = refusal(host.start(), capsys, 60 * DAY, {"blocked": 1})
    assert f"at {moment}, the water" in log


def test_unpacking_gives_every_bit_back(tmp_path, monkeypatch):
    random = np.random.default_rng(2)
    columns = [
        np.frombuffer(random.bytes(8 * 1440)),
        np.repeat([0.0, -0.0, 1e-320, -1e308, np.inf, 0.3], 240),
        np.linspace(-3, 280, 1440),
        random.choice([0.0, 0.0, 0.0, 1.0], 1440),
        np.zeros(1440),
    ]
    monkeypatch.setattr(packing, "_days", lambda *_: [columns])
    (tmp_path / "surroundings.h").write_text(packing.packed_source(None, 0, 60))
    (tmp_path / "main.c").write_text(
        '#include <stdio.h>\n#include "unpacking.c"\nstatic Unpacked days;\n'
        "int main(void) { for (int i = 0; i < 5 * 1440; i++)"
        " { double x = packed_value(&days, i % 1440 - 1440, i / 1440); uint64_t bits;"
        ' memcpy(&bits, &x, 8); printf("%llu ", (unsigned long long)bits); } }'
    )
    folders = f"-I{tmp_path}", f"-I{EXAMPLES.parent / 'plant_fmu'}"
    program = compile_c(tmp_path / "main", tmp_path / "main.c", *folders)
    printed = subprocess.run([program], capture_output=True, check=True).stdout
    assert list(map(int, printed.split())) == np.concatenate(columns).view(np.uint64).tolist()


def test_it_runs_in_a_c_host_without_python(host, tmp_path):
    scenario = [(seconds, x) for seconds, x in SCENARIO if set(x) <= {"speed", "house.set_point"}]
    expected = host.play(scenario)[-1]["electricity"]
    speed, electricity = (host.variables[x].valueReference for x in ("speed", "electricity"))
    words = [host.description.guid, 1, speed, 1, electricity, len(scenario)]
    words += [word for seconds, x in scenario for word in (seconds, x.get("speed", -1))]
    library = f"{host.slave.unzipDirectory}/binaries/linux64/HeatPumpPlant.so"
    command = [build_host(tmp_path / "host", "-ldl", "-pthread"), library, "stress"]
    assert run_host(command, " ".join(map(str, words))) == ("", [expected])


def test_the_example_gives_what_its_rule_gives_in_python(fmu, plant):
    run = quietly(Simulation, plant)
    while run.time < DAYS * DAY:
        prices = run.seen.forecast(24)["price"].tolist()
        run.advance(900, {"house.set_point": 290.15} if prices[0] > 1.5 * min(prices) else {})
    done = python(EXAMPLES / "controllers" / "plant_fmu.py", fmu)
    built_in, rule = map(float, re.findall(r"cost +(\S+)", done.stdout))
    assert rule == round(run.seen.cost, 2) < built_in, done.stderr


def test_the_command_passes_on_its_options(heatpump, tmp_path):
    done = heatpump(
        "fmu --plant house --days 1 --step 45 --weather dwd-11 --set tank.volume=400 -o a.fmu"
    )
    assert done.exit_code == 0, done.output
    same = load_plant("house", {"weather.file": "dwd-11", "tank.volume": 400})
    expected = as_outputs(quietly(Simulation, same, step=45).advance(DAY - 45))
    with PlantHost(tmp_path / "a.fmu", tmp_path / "a") as host:
        assert host.start().advance(DAY - 45) == pytest.approx(expected, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("fmu --days 0 --weather dwd-3 -o a.fmu", "no use for --days, --weather; expected --plant"),
        ("fmu --plant house --days 3 --years 1 -o a.fmu", "days and years are both given"),
        ("fmu --plant house --step 0 -o a.fmu", "step is 0 s"),
        ("fmu --plant house --platform amiga -o a.fmu", 'platform is "amiga"'),
        ("fmu --plant house -o a.zip", "ends in .fmu"),
        ("fmu --plant house --set economics.price_file=p.fmu -o p.fmu", "is one of the inputs"),
        ("simulate --fmu {fmu}", "holds a whole plant; expected the FMU of a machine"),
    ],
)
def test_the_commands_refuse(heatpump, fmu, tmp_path, line, words):
    (tmp_path / "p.fmu").write_text("time [h],price\n0,0.3\n1,0.4\n")
    done = heatpump(line.format(fmu=fmu))
    assert done.exit_code == 2
    assert words in " ".join(done.output.split())
    assert [path.name for path in tmp_path.iterdir()] == ["p.fmu"]


def test_the_function_refuses_and_writes_nothing(plant, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="is one of the inputs"):
        build_plant_fmu(plant, plant.economics.price_file)
    with pytest.raises(InputError, match="expected enough for 21 days"):
        quietly(build_plant_fmu, plant, tmp_path / "a.fmu", days=DAYS + 1)
    monkeypatch.setattr(packing, "LARGEST_PACKED", 200_000)
    with pytest.raises(InputError, match=r"limit of 0.\d+ MB; expected at most") as failure:
        quietly(build_plant_fmu, plant, tmp_path / "a.fmu", days=DAYS)
    assert list(tmp_path.iterdir()) == []
    most = int(re.search(r"at most (\d+) days", str(failure.value))[1])
    assert quietly(build_plant_fmu, plant, tmp_path / "a.fmu", days=most).exists()


@pytest.mark.long
@pytest.mark.validation
@pytest.mark.parametrize("name", ["house", "air-source-house"])
def test_a_year_equals_direct(name, tmp_path):
    plant, path = load_plant(name), tmp_path / "year.fmu"
    quietly(build_plant_fmu, plant, path, days=1)  # so that compiling the kernels is not timed
    began = time.perf_counter()
    quietly(build_plant_fmu, plant, path)
    built = time.perf_counter()
    with PlantHost(path, tmp_path / "year") as host:
        host.start()
        loaded = time.perf_counter()
        for call in range(365 * 96):
            host.slave.doStep(900 * call, 900)
        ran = time.perf_counter()
    deviation = deviation_from_direct(path, plant, 365)
    print(
        f"{name}: deviation {deviation:.1e}, {path.stat().st_size / 1e6:.1f} MB, built in "
        f"{built - began:.1f} s, loaded in {loaded - built:.2f} s, a year in {ran - loaded:.1f} s"
    )
    assert deviation < 1e-6


def test_every_variable_has_its_place_among_the_value_references():
    """A plant with every optional part has them all. New names go at the end of that list."""
    plant = replace(load_plant("flats"), buffer=Vessel(), cooling=Cooling())
    declared = plant_variables(plant, possible_observations(plant)).as_declared()
    assert list(dict.fromkeys(line_of(variable.name) for variable in declared)) == LISTED
