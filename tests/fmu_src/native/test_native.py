"""The native FMU in each host. One scenario must give the Python API's energies everywhere."""

import json
import os
import re
import shutil
import struct
import subprocess
import zipfile
from pathlib import Path

import fmpy
import numpy as np
import pandas as pd
import pytest
from fmpy.fmi1 import FMICallException
from fmpy.fmi2 import fmi2Error
from fmpy.validation import validate_fmu

from c_host import build_host, compile_c, run_host, scenario_text
from fmu_host import BACKFLOW, Host, step_to_the_stop_time_and_beyond, try_noise_and_backflow
from fmu_src import build_fmu, build_native_fmu
from fmu_src.hosts import HOST_EXAMPLES
from fmu_src.native import toolchain
from fmu_src.native.fmi2 import FMI_HEADERS
from heatpump_component import HeatPump, InputError, Inputs, RunError, Stream, load_machine
from heatpump_component.core.schema.records import by_name, rebuild
from hosts import heavy_host
from support import ROOT, inputs, python
from wine import wine_environment

# It holds what has a meaning in XML, in C, in a printf format and in FMI's log.
ODD_NAME = '"Wärme" <b> & 100 %s %n \\ #r1# ??/ */'
ENERGIES = ["evaporator.Q", "condenser.Q", "desuperheater.Q", "subcooler.Q", "E_el", "Q_loss"]
# The scenario: inputs, and the minutes for which they hold.
PHASES = [
    (inputs(), 10),
    (inputs(speed=0), 3),
    (inputs(sink=40), 10),
    (inputs(sink=72), 4),  # trips the high-pressure switch
    (inputs(), 10),
]
STEPS = [(given, 60.0) for given, minutes in PHASES for _ in range(minutes)]
LIBRARY = "binaries/linux64/HeatPump.so"


@pytest.fixture(scope="module")
def machine():
    return load_machine("uceeb-prototype", {"name": ODD_NAME})


@pytest.fixture(scope="module")
def fmu(machine, tmp_path_factory):
    return build_native_fmu(machine, tmp_path_factory.mktemp("native") / "HeatPump.fmu")


@pytest.fixture(scope="module")
def expected(machine):
    """The `ENERGIES` at the end of the scenario, from the Python API."""
    heat_pump = HeatPump(machine)
    outputs = [heat_pump.step(*step) for step in STEPS][-1]
    assert (outputs.starts, outputs.stops.high_pressure) == (3, 1)
    return pytest.approx([by_name(outputs)[name] for name in ENERGIES], rel=1e-6)


def python_with_test_helpers(*arguments):
    return python(*arguments, PYTHONPATH=f"{ROOT}:{ROOT}/tests")


def in_script(interpreter, code, fmu):
    """Run code in another process, and return the list of numbers that it prints last.

    The code finds the scenario's inputs in `steps`, `ENERGIES` in `names`, and the FMU in `path`.
    """
    steps = json.dumps([by_name(given) for given, _ in STEPS])
    prelude = f"import json\nsteps, names, path = json.loads({steps!r}), {ENERGIES}, {str(fmu)!r}\n"
    done = interpreter("-c", prelude + code)
    assert done.returncode == 0, done.stderr
    return json.loads(re.findall(r"^\[[\d., ]+\]$", done.stdout, re.M)[-1])


def test_fmpy_finds_no_fault_and_the_name_stays_text(fmu):
    assert validate_fmu(str(fmu)) == []
    description = fmpy.read_model_description(fmu)
    assert description.modelName == ODD_NAME
    assert description.modelExchange is not None


def test_under_fmpy(fmu, expected, tmp_path):
    with Host(fmu, tmp_path) as host:
        host.begin(STEPS[0][0])
        outputs = [host.run(given, dt, dt) for given, dt in STEPS][-1]
    assert [outputs[name] for name in ENERGIES] == expected


def test_the_python_fmu_under_fmpy(machine, expected, tmp_path):
    code = f"""
from fmu_host import Host
from heatpump_component import Inputs
from heatpump_component.core.schema.records import rebuild
steps = [rebuild(Inputs(), step.values()) for step in steps]
host = Host(path, {str(tmp_path / "unpacked")!r}).begin(steps[0])
print(json.dumps([*map([host.run(step, 60, 60) for step in steps][-1].get, names)]))
"""
    path = build_fmu(machine, tmp_path / "python.fmu")
    assert in_script(python_with_test_helpers, code, path) == expected


def test_model_exchange_holds_the_outputs_one_period_late(fmu, machine):
    start = {name: x for name, x in by_name(inputs()).items() if machine.has(name)}
    start["sample_period"] = 30
    rows = fmpy.simulate_fmu(
        str(fmu), fmi_type="ModelExchange", start_values=start, stop_time=100, output_interval=10
    )
    heat_pump = HeatPump(machine)
    held = [0, *(heat_pump.step(inputs(), 30).condenser.Q_flow for _ in range(3))]
    between = np.isin(rows["time"], [10, 40, 70, 100])
    assert rows["condenser.Q_flow"][between] == pytest.approx(held)


def test_parameters_act_and_are_checked(fmu, tmp_path, capfd):
    with Host(fmu, tmp_path) as host:
        host.begin(inputs(), {"condenser.UA": 700})
        smaller = HeatPump(load_machine("uceeb-prototype", {"condenser.UA": 700}))
        assert host.run(inputs(), 60, 60)["P_el"] == pytest.approx(smaller.step(inputs(), 60).P_el)
        with pytest.raises(FMICallException):
            host.set({"condenser.UA": 800})
        host.slave.reset()
        with pytest.raises(FMICallException):
            host.begin(inputs(), {"condenser.UA": -1})
    assert "condenser.UA is -1 W/K; expected 0 W/K to 1e+09 W/K" in capfd.readouterr().out


@pytest.mark.parametrize(
    "changes",
    [
        {"compressor.isentropic_efficiency[1]": 5},
        {"compressor.pressure_ratio_range[0]": 50},
        {"protection.low_pressure": 90e5},
        {"flash_gas": 0.1},
    ],
    ids=lambda changes: next(iter(changes)),
)
def test_initialisation_refuses_what_a_machine_file_would(fmu, machine, changes, tmp_path, capfd):
    with pytest.raises(InputError) as refusal:
        rebuild(machine, (by_name(machine) | changes).values()).check()
    with Host(fmu, tmp_path) as host:
        with pytest.raises(FMICallException):
            host.begin(inputs(), changes)
        assert str(refusal.value) in capfd.readouterr().out
        host.set({name: by_name(machine)[name] for name in changes})
        host.slave.exitInitializationMode()


def test_initialisation_refuses_a_bad_input(fmu, tmp_path, capfd):
    with Host(fmu, tmp_path) as host, pytest.raises(FMICallException) as failure:
        host.begin(inputs(sink=-273.15))
    assert failure.value.status == fmi2Error
    assert "condenser.T_in is 0 K; expected 213.15 K" in capfd.readouterr().out


def test_noise_and_idle_ports_pass_and_a_backflow_is_named(fmu, tmp_path, capfd):
    with Host(fmu, tmp_path) as host:
        try_noise_and_backflow(host)
    assert BACKFLOW in capfd.readouterr().out


@pytest.mark.parametrize(
    "build", [build_fmu, pytest.param(build_native_fmu, marks=pytest.mark.slow)]
)
def test_supersaturated_air_frosts_as_saturated_air_does(build, tmp_path):
    """The start value of X_in suits 7 degC, so it is more than air at 1 degC can hold."""
    path = build(load_machine("generic-r290-air"), tmp_path / "air.fmu")
    code = f"""
from fmu_host import Host
from heatpump_component import Inputs, Stream
from heatpump_component.properties.moist_air import humidity_ratio
host, results = Host(path, {str(tmp_path / "unpacked")!r}), []
start, saturated = float(host.variables["evaporator.X_in"].start), humidity_ratio(274.15)
assert start > 1.2 * saturated
for X_in in (start, saturated):
    given = Inputs(evaporator=Stream(274.15, X_in=X_in), condenser=Stream(303.15, 0.3))
    host.slave.reset()
    results += map(host.begin(given).run(given, 14400, 60).get, ["defrosts", "Q_defrost", "E_el"])
print(json.dumps(results))
"""
    results = in_script(python_with_test_helpers, code, path)
    assert results[0] > 1
    assert results[:3] == pytest.approx(results[3:], rel=1e-9)


def test_a_step_past_the_stop_time_is_refused(fmu, tmp_path, capfd):
    with Host(fmu, tmp_path) as host:
        host.slave.setupExperiment(startTime=0, stopTime=0.3)
        host.slave.enterInitializationMode()
        host.slave.exitInitializationMode()
        step_to_the_stop_time_and_beyond(host)
        assert host.outputs()["run_time"] == pytest.approx(0.3)
        host.slave.reset()
        assert host.begin(inputs()).run(inputs(), 60, 60)["run_time"] == 60
    assert "would end at 0.4 s, after the stop time of 0.3 s" in capfd.readouterr().out


def test_it_holds_the_licences(fmu):
    with zipfile.ZipFile(fmu) as archive:
        ours = archive.read("documentation/licenses/license.txt").decode()
        assert b"MODELISAR" in archive.read("documentation/licenses/fmi-headers.txt")
    assert (ROOT / "LICENSE").read_text("utf-8") in ours


def test_the_sources_link_twice_with_the_standard_prefix_and_no_other_name(fmu, tmp_path):
    """FMPy's copy of the headers ignores the prefix, so the standard's definition is put back."""
    headers = shutil.copytree(FMI_HEADERS, tmp_path / "headers")
    header, no_prefix = headers / "fmi2Functions.h", "#define fmi2FullName(name) name"
    assert no_prefix in header.read_text("utf-8")
    with_prefix = """
        #define PASTE(a, b) a##b
        #define JOIN(a, b) PASTE(a, b)
        #define fmi2FullName(name) JOIN(FMI2_FUNCTION_PREFIX, name)"""
    header.write_text(header.read_text("utf-8").replace(no_prefix, with_prefix), "utf-8")
    folder = Path(fmpy.extract(fmu, tmp_path / "unpacked"), "sources")
    (listed,) = fmpy.read_model_description(fmu).buildConfigurations[0].sourceFileSets
    command = ["cc", "-O0", "-c", f"-I{headers}", *(folder / name for name in listed.sourceFiles)]
    for prefix, options in (("HeatPump_", []), ("Other_", ["-DFMI2_FUNCTION_PREFIX=Other_"])):
        subprocess.run([*command, *options, "-o", tmp_path / f"{prefix}.o"], check=True)
        listing = subprocess.check_output(["nm", "-gP", "--defined-only", tmp_path / f"{prefix}.o"])
        names = [line.split()[0] for line in listing.decode().splitlines()]
        assert [name for name in names if not name.startswith(f"{prefix}fmi2")] == []
    (tmp_path / "main.c").write_text("""
        const char *HeatPump_fmi2GetVersion(void), *Other_fmi2GetVersion(void);
        int main(void) { return *HeatPump_fmi2GetVersion() + *Other_fmi2GetVersion() - 2 * '2'; }
    """)
    program = compile_c(tmp_path / "both", tmp_path / "main.c", *tmp_path.glob("*.o"), "-lm")
    subprocess.run([program], check=True)


def test_another_fmu_refuses_the_state(fmu, tmp_path, capfd):
    other = build_native_fmu(load_machine(), tmp_path / "other.fmu")
    with Host(fmu, tmp_path / "a") as ours, Host(other, tmp_path / "b") as theirs:
        saved = ours.begin(inputs()).saved()
        with pytest.raises(FMICallException):
            theirs.begin(inputs()).restore(saved)
    assert "belongs to another FMU" in capfd.readouterr().out


def test_a_c_host_in_a_folder_with_an_umlaut(fmu, expected, tmp_path):
    library = Path(fmpy.extract(fmu, tmp_path / "Wärme pumpe"), LIBRARY)
    host, scenario = build_host(tmp_path / "host"), scenario_text(fmu, STEPS, ENERGIES)
    log, energies = run_host([host, library, "misuse"], scenario)
    assert energies == expected
    assert "fmi2DoStep is not allowed before initialisation" in log
    assert "at t = 120 s, evaporator.T_in is 35 K; expected 213.15 K to 423.15 K" in log
    assert log.startswith(ODD_NAME.replace("#", "##"))  # this host does not undo FMI's doubling
    dynamic = subprocess.run(["readelf", "-d", library], capture_output=True, text=True, check=True)
    assert set(re.findall(r"\[(lib\w+)", dynamic.stdout)) <= {"libc", "libm"}


def test_missing_compilers_and_platforms_are_named(monkeypatch, machine, tmp_path):
    with pytest.raises(InputError, match='Did you mean "win64"'):
        build_native_fmu(machine, tmp_path / "a.fmu", ["windows64"])
    monkeypatch.setattr(toolchain, "zig", list)
    monkeypatch.setenv("HEATPUMP_CC", "none")
    for platforms in ([], ["win32"]):
        with pytest.raises(RunError, match="pip install ziglang"):
            build_native_fmu(machine, tmp_path / "a.fmu", platforms)
    assert not list(tmp_path.iterdir())


def test_the_example_rig_passes(fmu):
    shutil.copy(HOST_EXAMPLES["test_rig.py"], fmu.parent)
    assert "2 passed" in python("-m", "pytest", "test_rig.py", cwd=fmu.parent).stdout


@pytest.mark.slow
def test_a_thousand_lives_in_two_threads_under_the_sanitizers(fmu, expected, tmp_path):
    sources = Path(fmpy.extract(fmu, tmp_path / "Wärme pumpe"), "sources")
    flags = "-fsanitize=address,undefined", "-fno-sanitize-recover=all"
    files = *sources.glob("*.c"), "-lm"
    library = compile_c(sources / "unit.so", "-O0", "-shared", "-fPIC", *flags, *files)
    host = build_host(tmp_path / "host", "-pthread", *flags)
    for task in ("stress", "misuse"):
        assert run_host([host, library, task], scenario_text(fmu, STEPS, ENERGIES))[1] == expected


@pytest.mark.slow
def test_fmpy_rebuilds_it_from_its_sources(fmu, expected, tmp_path):
    with zipfile.ZipFile(fmu) as whole, zipfile.ZipFile(tmp_path / "a.fmu", "w") as stripped:
        for name in set(whole.namelist()) - {LIBRARY}:
            stripped.writestr(name, whole.read(name))
    done = python("-m", "fmpy", "compile", "a.fmu", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    test_under_fmpy(tmp_path / "a.fmu", expected, tmp_path / "unpacked")


@pytest.mark.slow
def test_all_platforms_build_and_windows_runs_under_wine(machine, expected, tmp_path):
    wine, mingw = heavy_host("wine"), heavy_host("x86_64-w64-mingw32-gcc")
    fmu = build_native_fmu(machine, tmp_path / "all.fmu", ["all"])
    assert set(fmpy.supported_platforms(fmu)) == {"c-code", *toolchain.PLATFORMS}
    test_under_fmpy(fmu, expected, tmp_path)
    mac = (tmp_path / "binaries/darwin64/HeatPump.dylib").read_bytes()
    for processor, _, offset, _, _ in struct.iter_unpack(">5I", mac[8:48]):
        assert struct.unpack_from("<II", mac, offset) == (0xFEEDFACF, processor)
    arm = (tmp_path / "binaries/aarch64-darwin/HeatPump.dylib").read_bytes()
    assert struct.unpack_from("<II", arm) == (0xFEEDFACF, 0x0100000C)  # Mach-O for ARM64
    host = build_host(tmp_path / "host.exe", compiler=mingw)
    environment = wine_environment(tmp_path)
    command = [wine, host, f"Z:{tmp_path}/binaries/win64/HeatPump.dll", "misuse"]
    assert run_host(command, scenario_text(fmu, STEPS, ENERGIES), environment)[1] == expected


@pytest.mark.slow
def test_under_libcosim(fmu, expected):
    code = """
from libcosimpy.CosimExecution import CosimExecution
from libcosimpy.CosimManipulator import CosimManipulator
from libcosimpy.CosimObserver import CosimObserver
from libcosimpy.CosimSlave import CosimLocalSlave
run, slave = CosimExecution.from_step_size(60e9), CosimLocalSlave(path, "unit")
run.add_local_slave(slave)
run.add_manipulator(setter := CosimManipulator.create_override())
run.add_observer(getter := CosimObserver.create_last_value())
known = {variable.name.decode(): variable.reference for variable in run.slave_variables(0)}
given = [name for name in steps[0] if name in known]
for name in given:
    run.real_initial_value(0, known[name], steps[0][name])
for step in steps:
    setter.slave_real_values(0, [*map(known.get, given)], [*map(step.get, given)])
    assert run.step()
print(json.dumps(getter.last_real_values(0, [*map(known.get, names)])))
"""
    assert in_script(python, code, fmu) == expected


@pytest.mark.slow
def test_under_pyfmi(fmu, expected, tmp_path):
    code = """
import pyfmi
unit = pyfmi.load_fmu(path, kind="CS")
given = [name for name in steps[0] if name in unit.get_model_variables()]
unit.set(given, [*map(steps[0].get, given)])
unit.initialize()
for index, step in enumerate(steps):
    unit.set(given, [*map(step.get, given)])
    assert unit.do_step(60 * index, 60) == 0
print(json.dumps([float(unit.get(name)[0]) for name in names]))
"""

    def interpreter(*arguments):
        command = [heavy_host("pyfmi/bin/python"), *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    assert in_script(interpreter, code, fmu) == expected


@pytest.mark.slow
@pytest.mark.validation
def test_openmodelica_closes_the_loop_as_python_does(fmu, machine, tmp_path):
    omc = Path(heavy_host("omc"))
    for path in (fmu, HOST_EXAMPLES["TankLoop.mo"], HOST_EXAMPLES["TankLoop.mos"]):
        shutil.copy(path, tmp_path)
    environment = os.environ | {"CC": "cc", "CXX": "c++"}
    subprocess.run([omc, "TankLoop.mos"], cwd=tmp_path, env=environment, check=True)
    theirs = pd.read_csv(tmp_path / "TankLoop_res.csv").iloc[-1]

    heat_pump, T_tank, on, held = HeatPump(machine), 311.15, True, 0.0
    for _ in range(360):
        on = T_tank < 313.15 or (on and T_tank < 318.15)
        given = Inputs(speed=on, evaporator=Stream(278.15, 0.3), condenser=Stream(T_tank, 0.25))
        T_tank += (held - 2500) * 60 / (300 * 4180)
        held = (ours := heat_pump.step(given, 60)).condenser.Q_flow
    print(f"OpenModelica: electricity {theirs['heatPump.E_el'] / ours.E_el - 1:+.1e}")
    assert theirs["heatPump.starts"] == ours.starts > 3
    assert theirs["heatPump.E_el"] == pytest.approx(ours.E_el, rel=0.01)
    assert theirs["heatPump.condenser_Q"] == pytest.approx(ours.condenser.Q, rel=0.01)
