"""The model that all hosts share, and its library for ctypes."""

import runpy

import pytest
from CoolProp.HumidAirProp import HAPropsSI

from fmu_host import Host
from fmu_src import build_fmu, build_native_fmu
from fmu_src.hosts import host_model as module
from fmu_src.hosts.folder import ExportFolder
from fmu_src.hosts.host_model import host_model
from fmu_src.hosts.library import PYTHON_FILE, library_files
from heatpump_component import HeatPump, load_machine
from heatpump_component.core.schema.records import by_name, rebuild
from hosts import ENERGIES, STEPS, expected, scenario_machine
from support import inputs, kelvin


@pytest.fixture(scope="module")
def library(prototype, tmp_path_factory):
    folder = tmp_path_factory.mktemp("library") / "Wärme pumpe"
    ExportFolder(folder, "ctypes", prototype.name).write(library_files(host_model(prototype)))
    return runpy.run_path(str(folder / PYTHON_FILE))


def test_it_repeats_a_step_and_gives_the_apis_results(library, prototype):
    unit, heat_pump = library["HeatPump"](), HeatPump(prototype)
    for name, value in by_name(inputs()).items():
        if unit.has(name):
            unit.set(name, value)
    unit.start()
    for index in range(3):
        saved = unit.save()
        unit.set("condenser.T_in", kelvin(75))
        unit.step(60 * index, 60)
        unit.restore(saved)
        unit.step(60 * index, 60)
        ours = by_name(heat_pump.step(inputs(), 60))
    outputs = [name for name, role in unit.roles.items() if role == "output"]
    assert {name: unit.get(name) for name in outputs} == pytest.approx(
        {name: ours[name] for name in outputs}
    )
    assert unit.units["P_el"] == "W"


def test_each_refusal_gives_its_reason(library, tmp_path):
    unit, error = library["HeatPump"](), library["HeatPumpError"]
    unit.start()
    unit.set("condenser.m_flow", -1)
    for call, reason in [
        (lambda: unit.step(120, 60), "at t = 120 s, condenser.m_flow is -1 kg/s"),
        (lambda: unit.set("P_el", 1), "P_el is an output"),
        (lambda: unit.get("COP"), "no variable COP"),
        (lambda: unit.restore(unit.save()[:-1]), "damaged"),
        (lambda: library["HeatPump"](tmp_path), "export again with --platform"),
    ]:
        with pytest.raises(error, match=reason):
            call()


@pytest.mark.parametrize(
    ("humidity", "dry", "wet"),
    [(module.USUAL_OUTDOOR_HUMIDITY, 7, 6), (module.USUAL_INDOOR_HUMIDITY, 27, 19)],
)
def test_the_usual_humidities_are_those_of_the_rating_points(humidity, dry, wet):
    theirs = HAPropsSI("R", "T", kelvin(dry), "B", kelvin(wet), "P", 101325)
    assert humidity == pytest.approx(theirs, abs=0.005)


@pytest.mark.slow
def test_no_air_starts_dry():
    starts = {v.name: v.start for v in host_model(load_machine("r32-split")).inputs}
    assert not [name for name in starts if "X_in" in name]
    assert starts["evaporator.relative_humidity"] == module.USUAL_OUTDOOR_HUMIDITY
    assert starts["condenser.relative_humidity"] == module.USUAL_INDOOR_HUMIDITY


@pytest.mark.slow
@pytest.mark.parametrize("build", [build_fmu, build_native_fmu])
def test_both_fmus_run_the_hosts_scenario(build, tmp_path):
    machine = scenario_machine()
    start = host_model(machine).start
    steps = [(rebuild(start, (by_name(start) | given).values()), dt) for given, dt in STEPS]
    with Host(build(machine, tmp_path / "a.fmu"), tmp_path / "unpacked") as host:
        assert "condenser.Q_flow_set" not in host.variables
        assert float(host.variables["condenser.T_out_set"].start) == kelvin(35)
        host.begin(steps[0][0])
        for given, dt in steps:
            saved = host.saved()  # the control's memory must be in a saved state too
            host.run(given, 900, 900)
            host.restore(saved)
            outputs = host.run(given, dt, dt)
    assert {name: outputs[name] for name in ENERGIES} == pytest.approx(expected(), rel=1e-6)
