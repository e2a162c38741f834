"""`heatpump simulate --fmu`, and plants around a machine with its own control."""

import hashlib
import json
import zipfile

import pytest

from building_demo import load_plant, simulate
from fmu_host import Host
from fmu_src import build_fmu, build_native_fmu, built_fmu, read_fmu
from heatpump_component import HeatPumpWarning, load_machine
from hosts import scenario_machine
from support import DATA, inputs, quietly

SHORT = "--days", 2, "--no-baseline", "--json"


@pytest.fixture(scope="module")
def native(tmp_path_factory):
    machine = load_machine("uceeb-prototype", {"name": "handed over", "condenser.UA": 900})
    return build_native_fmu(machine, tmp_path_factory.mktemp("given") / "Wärme pumpe.fmu")


def repacked(source, path, changes):
    """Copy an FMU with other contents for some members. `None` leaves a member out."""
    with zipfile.ZipFile(source) as whole, zipfile.ZipFile(path, "w") as copy:
        for name in whole.namelist():
            if (content := changes.get(name, whole.read(name))) is not None:
                copy.writestr(name, content)
    return path


def test_the_plant_runs_around_the_file(heatpump, native):
    given = json.loads(heatpump("simulate", "--fmu", native, *SHORT).stdout)
    words = "simulate", "--engine", "native", "--set", "machine.condenser.UA=900", *SHORT
    assert given["energy_kWh"] == json.loads(heatpump(*words).stdout)["energy_kWh"]
    assert (given["machine"], given["engine"]) == ("handed over", "native")
    assert given["fmu"]["sha256"] == hashlib.sha256(native.read_bytes()).hexdigest()


def test_it_is_the_files_binary_that_runs(heatpump, native, tmp_path):
    """The description names another machine than the binary holds, which changes no result."""
    manifest = json.loads(zipfile.ZipFile(native).read("resources/heatpump.json"))
    manifest["machine"]["condenser"]["UA"] = "5000 W/K"
    edited = {"resources/heatpump.json": json.dumps(manifest)}
    paths = native, repacked(native, tmp_path / "edited.fmu", edited)
    assert read_fmu(paths[1]).machine.condenser.UA == 5000
    runs = [json.loads(heatpump("simulate", "--fmu", path, *SHORT).stdout) for path in paths]
    assert runs[0]["energy_kWh"] == runs[1]["energy_kWh"]


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"resources/heatpump.json": None}, "expected an FMU that heatpump fmu has written"),
        ({"resources/heatpump.json": "{"}, "heatpump.json is damaged"),
        ({"resources/heatpump.json": '{"format": 99}'}, "has format 99"),
        ({"binaries/linux64/HeatPump.so": None}, "no binary for this computer"),
    ],
)
def test_a_foreign_or_damaged_fmu_is_named(heatpump, native, tmp_path, changes, complaint):
    done = heatpump("simulate", "--fmu", repacked(native, tmp_path / "odd.fmu", changes))
    assert done.exit_code == 2
    assert "odd.fmu" in done.stderr
    assert complaint in " ".join(done.stderr.split())


def test_other_refusals(heatpump, native, tmp_path, monkeypatch):
    (tmp_path / "cut.fmu").write_bytes(native.read_bytes()[:5000])
    for words, complaint in [
        (["missing.fmu"], "missing.fmu: cannot be read"),
        (["cut.fmu"], "cut.fmu: is not an FMU, or is damaged"),
        ([native, "--machine", "generic-r290-air"], "--fmu and --machine are both given"),
        ([native, "--set", "machine.superheat=3"], "machine.superheat is set, but"),
        ([native, "--engine", "direct"], "runs on the engine native"),
    ]:
        done = heatpump("simulate", "--fmu", *words)
        assert (done.exit_code, complaint in " ".join(done.stderr.split())) == (2, True), words
    monkeypatch.setattr(built_fmu, "LARGEST_FMU", 1000)
    assert "unpacks to more than" in heatpump("simulate", "--fmu", native).stderr


@pytest.mark.parametrize("stored", sorted(DATA.glob("release_*/fmus/*")), ids=lambda x: x.name)
def test_a_released_fmu_tells_its_machine(stored, tmp_path):
    with zipfile.ZipFile(tmp_path / "old.fmu", "w") as archive:
        for path in stored.rglob("*.*"):
            archive.write(path, path.relative_to(stored))
    manifest = json.loads((stored / "resources/heatpump.json").read_bytes())
    found = read_fmu(tmp_path / "old.fmu")
    assert (found.machine.name, found.is_native) == (manifest["machine"]["name"], False)


@pytest.mark.slow
def test_a_python_fmu_with_a_baseline_and_a_report(heatpump, prototype, tmp_path):
    """The FMU has first run in a host here, which must not mislead the baseline's process."""
    with Host(build_fmu(prototype, tmp_path / "given.fmu"), tmp_path / "unpacked") as host:
        host.begin(inputs())
    (tmp_path / "plant.toml").write_text('machine = "not-handed-over.toml"\n')
    done = heatpump("simulate", "plant.toml", "--fmu", "given.fmu", "--days", 2, "--out", "out")
    assert done.exit_code == 0, done.stderr
    summary = json.loads((tmp_path / "out/summary.json").read_bytes())
    assert (summary["engine"], summary["fmu"]["file"]) == ("fmu", "given.fmu")
    assert summary["baseline"]["fmu"] is None
    assert summary["spf"]["system"] > summary["baseline"]["spf"]["system"]
    assert "--fmu given.fmu" in (tmp_path / "out/report.html").read_text("utf-8")


@pytest.mark.slow
def test_a_machine_with_its_own_control_heats_a_house_in_every_engine(tmp_path):
    machine = scenario_machine("controlled")
    plant = load_plant("air-source-house", {"weather.file": "dwd-11"}, machine=machine)
    path = build_native_fmu(machine, tmp_path / "a.fmu")
    with pytest.warns(HeatPumpWarning, match="runs with the air of sea level"):
        given = simulate(plant, fmu=path, days=20, baseline=False)
    runs = [
        quietly(simulate, given.plant, engine=engine, days=20, baseline=False)
        for engine in ("direct", "fmu")
    ]
    for run in runs:
        assert run.energy_kWh.to_dict() == pytest.approx(given.energy_kWh.to_dict(), rel=1e-6)
