"""The export for TRNSYS: the compiled Type under Wine, the script under Python 3.10, and the files.

Nothing here takes a position or a conversion from the exporter. They come from the exported deck
and proforma, as a user's would.
"""

import json
import re
import shutil
import subprocess
from dataclasses import dataclass, replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.image import imread

from fmu_src.hosts.host_model import host_model
from fmu_src.hosts.trnsys import export_trnsys
from fmu_src.hosts.trnsys.compiled_type import type_sources
from fmu_src.hosts.trnsys.component import component_of
from fmu_src.hosts.trnsys.export import text_files
from fmu_src.native import toolchain
from heatpump_component import HeatPump, InputError, RunError, Status, load_machine
from heatpump_component.core.schema.records import by_name, rebuild
from hosts import DT, ENERGIES, ODD_NAME, STEPS, expected, heavy_host, scenario_machine
from wine import run_program, wine_environment

HERE = Path(__file__).parent
NUMBER = 4321
MINGW = "x86_64-w64-mingw32-gcc"

# A value in the unit is the SI value times this, or in the case of C, less 273.15.
PER_SI = {"kg/hr": 3600, "kJ/hr": 3.6, "kJ": 1e-3, "kPa": 1e-3, "hr": 1 / 3600, "-": 1, "deltaC": 1}
PER_SI |= {"% (base 100)": 100, "kJ/hr.K": 3.6, "m^3/hr": 3600, "kJ/K": 1e-3}

# The second unit of the deck differs in these parameters, whose values are SI.
SECOND = {"condenser.UA": 1100.0, "protection.min_off_time": 420.0, "standby_power": 25.0}


def in_unit(value, unit):
    return value - 273.15 if unit == "C" else value * PER_SI[unit]


@dataclass(frozen=True)
class Unit:
    """A heat pump in a deck. Its values are by name, in the order and the units of the deck."""

    number: int
    type_number: int
    parameters: dict
    inputs: dict
    units: dict

    def changed(self, values, si):
        return values | {name: in_unit(x, self.units[name]) for name, x in si.items()}


class Export:
    """The files of an export, read as text."""

    def __init__(self, folder):
        self.folder = folder
        self.deck = self.file("Examples/*.dck").read_text("cp1252")
        self.unit = read_unit(self.deck)
        self.proforma = ElementTree.parse(self.file("Studio/Proformas/*/*.xml")).getroot()
        self.variables = [{x.tag: x.text for x in v} for v in self.proforma.find("variables")]
        self.outputs = {v["name"]: v["unit"] for v in self.variables if v["role"] == "output"}

    def file(self, pattern):
        (path,) = self.folder.glob(pattern)
        return path

    def named(self, line):
        return dict(zip(self.outputs, map(float, line.split()), strict=True))


def read_unit(deck):
    """Read the first unit. Its counts must fit the lines that follow them."""
    lines = (line for line in deck.splitlines() if line and not line.startswith("*"))
    _, number, _, type_number, *_ = next(x for x in lines if x.startswith("UNIT")).split()
    units = {}

    def count(keyword):
        return int(next(lines).removeprefix(keyword))

    def values(count):
        found = {}
        for position in range(1, count + 1):
            pattern = rf"(\S+) +! {position} (.+?)(?: \[(.+)\])?"
            value, name, units[name] = re.fullmatch(pattern, next(lines)).groups()
            found[name] = value if "," in value else float(value)
        return found

    parameters = values(count("PARAMETERS"))
    connections = values(count("INPUTS"))
    inputs = values(len(connections))
    assert connections == dict.fromkeys(inputs, "0,0")
    assert next(lines).startswith(("UNIT", "LABELS"))
    return Unit(int(number), int(type_number), parameters, inputs, units)


def read_tmf(text):
    """Return a proforma's variables, its Type's number, and the last rows of its lists."""
    lines = text.splitlines()
    assert lines[:2] == ["#ESI!", "4.0"]
    first = 46  # in a proforma whose texts have one line each
    fields = "name symbol - definition - type role - min max boundaries default - unit dimension"
    roles = {"1": "input", "2": "output", "3": "parameter"}
    variables = []
    for index in range(int(lines[first - 1])):
        found = dict(zip(fields.split(), lines[first + 15 * index :], strict=False))
        del found["-"]
        variables.append(found | {"role": roles[found["role"]], "order": str(index + 1)})
    rest = lines[first + 15 * len(variables) :]
    assert rest[6] == "*** trnModel specific properties ***"
    return variables, int(rest[8]), [int(x) for x in rest[-27::7]]


def check_files_agree(export):
    unit, variables = export.unit, export.variables
    for role, values in {"parameter": unit.parameters, "input": unit.inputs}.items():
        listed = [v for v in variables if v["role"] == role]
        assert [(v["name"], float(v["default"])) for v in listed] == list(values.items())
        for v in listed:
            assert float(v["min"]) <= float(v["default"]) <= float(v["max"]), v["name"]
            assert unit.units[v["name"]] == v["unit"] or v["unit"] == "any"
            assert v["unit"] != "any" or v["definition"].endswith(f"[{unit.units[v['name']]}]")

    last_rows = [len(x) - 1 for x in (unit.inputs, export.outputs, unit.parameters, [])]
    tmf = export.file("Studio/Proformas/*/*.tmf")
    assert read_tmf(tmf.read_text("cp1252")) == (variables, unit.type_number, last_rows)
    assert int(export.proforma.findtext("type")) == unit.type_number
    assert f"*$MODEL .\\{tmf.parent.name}\\{tmf.name}\n" in export.deck
    assert imread(tmf.with_name(export.proforma.findtext("icon"))).shape[:2] == (32, 32)

    printed = re.findall(rf"^{unit.number},(\d+) +! (\S+)", export.deck, re.MULTILINE)
    assert f"INPUTS {len(printed)}\n" in export.deck.partition("TYPE 25")[2]
    assert all(list(export.outputs)[int(position) - 1] == name for position, name in printed)

    script_deck = export.file("Type3157/*.dck").read_text("cp1252")
    of_script = read_unit(script_deck)
    assert (of_script.type_number, of_script.inputs) == (3157, unit.inputs)
    assert list(of_script.parameters.values()) == [0, len(unit.inputs), len(export.outputs), 1]
    assert f'LABELS 1\n"{export.file("Type3157/*.py").name}"' in script_deck


def export_of_texts(machine, folder):
    for name, content in text_files(component_of(host_model(machine), NUMBER)).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return Export(folder)


# ---- The files ----


def test_decks_and_proformas_agree_and_keep_a_name_as_text(tmp_path):
    machine = load_machine("uceeb-prototype", {"name": ODD_NAME})
    export = export_of_texts(machine, tmp_path)
    check_files_agree(export)
    assert export.proforma.findtext("object") == f"Heat pump {ODD_NAME}"
    assert [x for x in export.deck.splitlines() if "Wärme" in x] == [f"* Machine: {ODD_NAME}"]
    assert r"\<b\>" in export.file("README.md").read_text("utf-8").splitlines()[0]


def test_values_are_in_trnsys_units_and_flows_follow_outlets(prototype, tmp_path):
    export = export_of_texts(prototype, tmp_path)
    values = export.unit.parameters | export.unit.inputs
    assert values["condenser.T_in"] == 30
    assert values["superheat"] == prototype.superheat
    assert values["condenser.UA"] == pytest.approx(3.6 * prototype.condenser.UA)
    assert values["protection.min_off_time"] == pytest.approx(
        prototype.protection.min_off_time / 3600
    )
    names = list(export.outputs)
    for port in ("evaporator", "condenser", "desuperheater", "subcooler"):
        assert names[names.index(f"{port}.T_out") + 1] == f"{port}.m_flow"
        assert export.outputs[f"{port}.dp"] == "kPa"


def test_a_name_cannot_add_a_line(prototype):
    model = host_model(prototype)
    named = replace(model, machine=replace(prototype, name="a\nEND\r\x0cb"))
    assert component_of(named, NUMBER).title == "a END b"


@pytest.mark.parametrize("number", [56, 200, 3157, 10_000, -1, True, 250.0, "250"])
def test_a_type_number_that_cannot_serve_is_refused(prototype, tmp_path, number):
    with pytest.raises(InputError, match="expected a whole number from 201 to 9999"):
        export_trnsys(prototype, tmp_path / "out", type_number=number)
    assert not list(tmp_path.iterdir())


def test_without_zig_mingw_serves_and_without_both_they_are_named(prototype, tmp_path, monkeypatch):
    monkeypatch.setattr(toolchain, "THIS_PLATFORM", "linux64")
    monkeypatch.setattr(toolchain, "zig", list)
    monkeypatch.setattr(toolchain, "compilers", lambda: [["cc"]])
    monkeypatch.setattr(shutil, "which", lambda name: name if name == MINGW else None)
    assert toolchain.choose_compilers(["win64"]) == {"win64": [[MINGW]]}
    monkeypatch.setattr(shutil, "which", lambda _: None)
    with pytest.raises(RunError, match=r"install MinGW-w64 .*pip install ziglang"):
        export_trnsys(prototype, tmp_path / "out")
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
@pytest.mark.long
@pytest.mark.filterwarnings("ignore::heatpump_component.HeatPumpWarning")
@pytest.mark.parametrize(
    ("preset", "follows"),
    [
        *[(name, None) for name in ("gas-engine-air", "gas-engine-water", "uceeb-plates")],
        *[(name, None) for name in ("generic-r290-air", "generic-r290-brine", "r32-split")],
        ("r32-split", "Q_flow"),
    ],
)
def test_every_kind_of_machine_has_files_that_agree(preset, follows, tmp_path):
    machine = load_machine(preset, {"control.follows": follows} if follows else {})
    export = export_of_texts(machine, tmp_path)
    check_files_agree(export)
    check_trnsystor_reads(export)


# ---- Commands for the mock of TRNSYS, and for the stand-in of Type 3157 ----


def call(kind, unit, inputs=None, time=0.0, step=DT / 3600):
    values = (inputs or unit.inputs).values()
    return f"call {kind} {unit.number} {time} {step} {len(values)} {' '.join(map(str, values))}"


def beginning(*units):
    return [
        *(
            f"parameters {x.number} {len(x.parameters)} {' '.join(map(str, x.parameters.values()))}"
            for x in units
        ),
        *(call(kind, x) for kind in ("version", "first", "start", "end") for x in units),
    ]


def wrong_guesses(inputs):
    """Return inputs that would trip a switch, stop the machine, be refused, and be no numbers."""
    changes = [
        {"condenser.T_in": 85, "condenser.T_out_set": 90, "speed": 1},
        {"condenser.m_flow": 0},
        {"evaporator.T_in": -999, "condenser.m_flow": -5},
        {"condenser.T_in": "nan", "condenser.m_flow": "inf", "speed": 1e308},
    ]
    return [inputs | change for change in changes]


def scenario(*units):
    """Return the commands of the shared scenario, in which the units take turns."""
    units = [replace(x, inputs=x.changed(x.inputs, STEPS[0][0])) for x in units]
    commands = beginning(*units)
    for index, (given, dt) in enumerate(STEPS, start=1):
        assert dt == DT  # TRNSYS's step is constant
        inputs, time = units[0].changed(units[0].inputs, given), index * DT / 3600
        for guess in [*wrong_guesses(inputs), inputs, inputs]:
            commands += [call("iteration", x, guess, time) for x in units]
        commands += [call("end", x, inputs, time) for x in units]
    return commands + [f"show {x.number}" for x in units] + [call("last", x) for x in units]


def example(export):
    hours, step = (float(re.search(f"{x} = (.+)", export.deck)[1]) for x in ("STOP", "STEP"))
    times = step * np.arange(1, round(hours / step) + 1)
    unit = export.unit
    calls = [call(kind, unit, None, time, step) for time in times for kind in ("iteration", "end")]
    return [*beginning(unit), *calls, f"show {unit.number}", call("last", unit)]


def failing_step(unit):
    """Return a step that is sound, and one that is accepted with an impossible input."""
    wild = unit.inputs | {"condenser.T_in": 999, "condenser.m_flow": 123}
    show = f"show {unit.number}"
    return [
        *beginning(unit),
        *(call("iteration", unit, None, DT / 3600), call("end", unit), show),
        *(call("iteration", unit, wild, 2 * DT / 3600), show, call("end", unit, wild)),
        call("last", unit),
    ]


def answers(command, commands, **options):
    """Return the lines that a program prints, by their first words."""
    text = "\n".join(commands) + "\n"
    done = run_program(command, text, **options)
    found = {"status": done.returncode, "fatal": [], "order": []}
    for line in done.stdout.splitlines():
        word, _, rest = line.partition(" ")
        found.setdefault(word, []).append(rest)
        found["order"].append(word)
    assert done.returncode == 0 or "trap" in found, done.stdout[-500:] + done.stderr
    return found


@pytest.fixture(scope="module")
def export(tmp_path_factory):
    folder = tmp_path_factory.mktemp("trnsys") / "Wärme pumpe"
    paths = export_trnsys(scenario_machine(), folder, type_number=NUMBER)
    assert all(path.is_file() for path in paths)
    return Export(folder)


@pytest.fixture(scope="module")
def two_units(export):
    first = export.unit
    return first, replace(first, number=7, parameters=first.changed(first.parameters, SECOND))


@pytest.fixture(scope="module")
def outputs_of_second():
    changes = {
        name: f"{x} {unit}"
        for (name, x), unit in zip(SECOND.items(), ["W/K", "s", "W"], strict=True)
    }
    model = host_model(load_machine("generic-r290-air", {"control.follows": "T_out", **changes}))
    start = by_name(host_model(scenario_machine()).start)
    steps = [(rebuild(model.start, (start | given).values()), dt) for given, dt in STEPS]
    heat_pump = HeatPump(model.machine)
    heat_pump.step(steps[0][0], 0)
    *_, outputs = (heat_pump.step(*step) for step in steps)
    return by_name(steps[-1][0]) | by_name(outputs)


def check_scenario(export, lines, outputs_of_second):
    first, second = map(export.named, lines)
    assert {name: 1000 * first[name] for name in ENERGIES} == pytest.approx(expected(), rel=1e-6)
    assert second["E_el"] > 1.01 * first["E_el"]
    for name, unit in export.outputs.items():
        assert second[name] == pytest.approx(in_unit(outputs_of_second[name], unit), rel=1e-6), name


def check_example(export, line):
    readme = export.file("README.md").read_text("utf-8")
    promised = {x: float(y) for x, y in re.findall(r"^   \| `(\w+)` \| (\S+) \|", readme, re.M)}
    found = {name.replace(".", "_"): x for name, x in export.named(line).items()}
    assert promised["E_el"] > 0
    assert {name: found[name] for name in promised} == pytest.approx(promised, rel=1e-5)  # 6 digits


def check_failing_step(export, found):
    sound, failed = map(export.named, found["outputs"])
    assert failed == sound | {"status": Status.INVALID_INPUT}
    assert found["order"][-3:] == ["outputs", "outputs", "fatal"]
    (message,) = found["fatal"]
    assert "at t = 60 s, condenser.T_in is 1272.15 K; expected 213.15 K to 423.15 K" in message


# ---- The compiled Type ----


@pytest.fixture(scope="module")
def trnsys(export, tmp_path_factory):
    """Return a function that runs the exported Type in the mock, and returns its answers."""
    wine, mingw = heavy_host("wine"), heavy_host(MINGW)
    folder = tmp_path_factory.mktemp("mock")
    compiler = [mingw, "-O1", "-Wall", "-Werror", HERE / "trnsys_mock.c"]
    subprocess.run([*compiler, "-shared", "-o", "TRNDll64.dll"], cwd=folder, check=True)
    launcher = ["-DLAUNCHER", "TRNDll64.dll", "-o", "trnsys.exe"]
    subprocess.run([*compiler, *launcher], cwd=folder, check=True)
    environment = wine_environment(folder)
    exported = export.file(f"UserLib/ReleaseDLLs/Type{NUMBER}.dll").read_bytes()
    shutil.copy(export.file("Type3157/*/binaries/win64/heatpump.dll"), folder)

    def run(commands, dll=exported):
        (folder / "type.dll").write_bytes(dll)
        commands = [f"load TYPE{NUMBER} type.dll", *commands]
        return answers([wine, "trnsys.exe"], commands, cwd=folder, env=environment)

    return run


@pytest.mark.slow
def test_two_units_match_the_python_api_twice(export, trnsys, two_units, outputs_of_second):
    commands = scenario(*two_units)
    found = trnsys(commands + commands)
    assert (found["status"], found["fatal"]) == (0, [])
    check_scenario(export, found["outputs"][:2], outputs_of_second)
    assert found["outputs"][2:] == found["outputs"][:2]


@pytest.mark.slow
def test_the_example_deck_fits_the_type_and_gives_the_readmes_results(export, trnsys):
    check_files_agree(export)
    found = trnsys(example(export))
    assert {name: int(number) for name, number in map(str.split, found["declared"])} == {
        "version": 17,
        "mode": 1,
        "parameters": len(export.unit.parameters),
        "inputs": len(export.unit.inputs),
        "outputs": len(export.outputs),
        **dict.fromkeys(["derivatives", "controls", "static", "dynamic"], 0),
    }
    assert export.unit.inputs["evaporator.relative_humidity"] == 87
    check_example(export, *found["outputs"])


@pytest.mark.slow
def test_the_mock_traps_a_type_without_the_mask(export, trnsys):
    sources = {x.name: x.read_text("ascii") for x in export.file("SourceCode/*").iterdir()}
    sources["traps.h"] = sources["traps.h"].replace("= 0x1F80", "= __builtin_ia32_stmxcsr()")
    layer = toolchain.Layer("type", "type.c", host_exports="TRNDll64.def")
    (compiler,) = toolchain.choose_compilers(["win64"])["win64"]
    unmasked = toolchain.build_library(layer, sources, "win64", compiler, print)
    assert "trap" in trnsys(scenario(export.unit), unmasked)


@pytest.mark.slow
def test_the_scripts_windows_library_masks_the_traps_too(trnsys):
    names = [variable.name for variable in host_model(scenario_machine()).variables]
    found = trnsys([f"library heatpump.dll {names.index('condenser.T_in')}"])
    assert found.get("statuses") == ["0 0 3"], found  # NaN is a bad input


@pytest.mark.slow
def test_an_impossible_input_is_fatal_only_once_the_step_is_accepted(export, trnsys):
    found = trnsys(failing_step(export.unit))
    check_failing_step(export, found)
    position = list(export.unit.inputs).index("condenser.T_in") + 1
    assert re.fullmatch(rf"input {position} .* The deck gives 999 \[C\]\.", found["fatal"][0])


@pytest.mark.slow
def test_a_wrong_deck_is_named_in_the_log(export, trnsys):
    unit = export.unit
    limits = {"protection.discharge_temperature": 30}, {"evaporator.T_in": -60}
    decks = [
        replace(unit, parameters=unit.parameters | {"superheat": -1}),
        replace(unit, parameters=unit.parameters | {"compressor.speed_range[0]": 2.5}),
        replace(unit, inputs=unit.inputs | {"evaporator.relative_humidity": 120}),
        replace(unit, parameters=unit.parameters | {"one more": 1}),
        replace(unit, parameters=unit.parameters | limits[0], inputs=unit.inputs | limits[1]),
    ]
    ending = [call("iteration", unit), call("end", unit), call("last", unit)]
    found = trnsys([line for deck in decks for line in beginning(deck) + ending])
    in_range, rule, initial_input, count = found["fatal"]  # the limits themselves are allowed
    position = list(unit.parameters).index("superheat") + 1
    assert re.match(rf"parameter {position} .*superheat is -1 K; expected 0 K to 40 K", in_range)
    assert re.match(rf"type {NUMBER} .*speed_range", rule)
    assert initial_input.endswith("The deck gives 120 [% (base 100)].")
    assert f"gives {len(unit.parameters) + 1} parameters" in count
    assert ODD_NAME in count


@pytest.mark.slow
def test_the_last_call_frees_the_memory(trnsys, two_units):
    begin, end = beginning(*two_units), [call("last", unit) for unit in two_units]
    warm_up = [*begin, *end, "memory"]  # the C library keeps what it allocates on first use
    found = trnsys([*warm_up, "memory", *begin, "memory", *begin, "memory", *end, "memory"])
    _, before, running, begun_again, after = map(int, found["memory"])
    assert before == after < running == begun_again


@pytest.mark.slow
@pytest.mark.long
def test_mingw_builds_the_type_too(export, trnsys, two_units, outputs_of_second, tmp_path):
    """It follows the README's recipe, on the sources that are exported."""
    folder = shutil.copytree(export.file("SourceCode/*"), tmp_path / "source")
    recipe = re.search(r"```sh\n(.+?)```", export.file("README.md").read_text("utf-8"), re.DOTALL)
    for line in recipe[1].splitlines():
        subprocess.run((MINGW.removesuffix("gcc") + line).split(), cwd=folder, check=True)
    sources = type_sources(component_of(host_model(scenario_machine()), NUMBER))
    layer = toolchain.Layer("type", "type.c", host_exports="TRNDll64.def")
    by_toolchain = toolchain.build_library(layer, sources, "win64", [MINGW], print)
    for dll in ((folder / f"Type{NUMBER}.dll").read_bytes(), by_toolchain):
        check_scenario(export, trnsys(scenario(*two_units), dll)["outputs"], outputs_of_second)


# ---- The script for Type 3157 ----


def type3157(export, commands, *second):
    python = heavy_host("python3.10/bin/python")
    scripts = [export.unit.number, export.file("Type3157/heat_pump_*.py"), *second]
    command = [python, "-I", "-B", HERE / "trnsys_script_driver.py", len(export.outputs), *scripts]
    found = answers(list(map(str, command)), commands)
    assert found["python"] == ["3 10"]  # and none of our packages
    return found


@pytest.mark.slow
def test_two_scripts_match_the_python_api_twice(export, two_units, outputs_of_second):
    script = export.file("Type3157/heat_pump_*.py")
    text = script.read_text("ascii")
    for name in SECOND:
        text = re.sub(rf'("{name}": )[^,]+', rf"\g<1>{two_units[1].parameters[name]}", text)
    second = script.with_name("second.py")
    second.write_text(text, "ascii")
    try:
        found = type3157(export, 2 * scenario(*two_units), two_units[1].number, second)
    finally:
        second.unlink()
    assert found["fatal"] == []
    check_scenario(export, found["outputs"][:2], outputs_of_second)
    assert found["outputs"][2:] == found["outputs"][:2]


@pytest.mark.slow
def test_the_script_runs_the_example_and_names_mistakes(export):
    unit = export.unit
    check_example(export, *type3157(export, example(export))["outputs"])
    check_failing_step(export, type3157(export, failing_step(unit)))
    (message,) = type3157(export, [call("first", unit, {"speed": 1})])["fatal"]
    assert (
        f"gives 1 inputs and {len(export.outputs)} outputs; expected {len(unit.inputs)}" in message
    )


# ---- The proforma in another program ----

_READ_WITH_TRNSYSTOR = """
import json, sys, unittest.mock
sys.modules["outdated"] = unittest.mock.Mock()  # on import it would ask the internet for updates
from trnsystor import TrnsysModel
model = TrnsysModel.from_xml(sys.argv[1])
lists = model.parameters, model.inputs, model.outputs
print(json.dumps([model.type_number, *([[x.name, x.value.m] for x in y.values()] for y in lists)]))
"""


def check_trnsystor_reads(export):
    python, xml = heavy_host("trnsystor/bin/python"), export.file("Studio/Proformas/*/*.xml")
    done = subprocess.run([python, "-I", "-c", _READ_WITH_TRNSYSTOR, xml], capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    number, parameters, inputs, outputs = json.loads(done.stdout)
    assert number == export.unit.type_number
    assert list(map(tuple, parameters)) == list(export.unit.parameters.items())
    assert list(map(tuple, inputs)) == list(export.unit.inputs.items())
    assert [name for name, _ in outputs] == list(export.outputs)


@pytest.mark.slow
def test_trnsystor_reads_the_proforma(export):
    check_trnsystor_reads(export)
