"""What users stored in format 1 still opens. The files are regression data: never rewrite them."""

import json

import pytest

from building_demo import load_plant, load_study
from fmu_src.instance import Instance
from fmu_src.manifest import read_manifest
from heatpump_component import size_exchangers
from support import DATA

STORED = DATA / "format_1"


def test_machine_plant_and_study():
    plant = load_plant(STORED / "plant.toml")
    assert (plant.tank.volume, plant.machine.subcooler.UA) == pytest.approx((0.3, 270))
    assert plant.economics.investment == 20500
    study = load_study(STORED / "study.toml")
    assert study.plant_of({}).tank.volume == pytest.approx(0.4)


def test_a_sizing_file():
    assert size_exchangers(STORED / "sizing.toml")["shell-and-tube"].geometry.count == 65


def test_a_built_fmu_runs_on_from_its_saved_state():
    """The state was saved after two minutes of running at the start values."""
    manifest = read_manifest(STORED)
    (instance := Instance(manifest)).restore(json.loads((STORED / "state.json").read_text()))
    instance.step(60)
    references = [manifest.names.index(name) for name in ("run_time", "starts", "E_el", "P_el")]
    run_time, starts, E_el, P_el = instance.get(references)
    assert (run_time, starts, E_el) == pytest.approx((180, 1, 180 * P_el), rel=0.01)
