"""Loading and writing plant files, and the plants that are refused."""

import shutil

import numpy as np
import pytest

from building_demo import Plant, load_plant
from building_demo.inputs.water import WATER_CP
from building_demo.inputs.weather_files import WeatherSource
from building_demo.parts.tank import Tank
from building_demo.plant.assembly import plant_model
from building_demo.plant.site import SITE_KEYS, at_site, with_values
from building_demo.plant_file import DEFAULTS_OF_FORMAT_2, plant_file_text, write_plant
from heatpump_component import InputError
from heatpump_component.core.schema.records import by_name
from support import LOSSLESS
from tuning import heights_of


def test_the_defaults_are_the_example(prototype):
    example = load_plant("house", {"economics": None, "baseline": None, "tank.usual_coil": None})
    defaults = at_site(Plant(machine=prototype), example.weather.load(), SITE_KEYS)
    assert by_name(example) == pytest.approx(by_name(with_values(defaults, DEFAULTS_OF_FORMAT_2)))


def coil_losses_and_control(plant):
    """Return the coil's UA and the tank's loss in W/K, and the degree-minutes, as they are run."""
    model = plant_model(plant, 1.0)
    loop, tank = model.hot_water.loop("condenser"), model.hot_water.tank
    coil_UA = -np.log(getattr(loop, "remainder", 1)) * loop.m_flow * WATER_CP
    UA_loss = tank.loss_share * tank.layer_capacity * plant.tank.layers
    return coil_UA, UA_loss, model.controller.heating.shortfall_to_start / 60


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", (0, 2, 60)),
        ("format = 1", (0, 2, 60)),
        ("format = 1\nloops.condenser.coil_UA = 900", (900, 2, 60)),
        ("format = 2", (3000 * 0.25, 3, 120)),
        ("format = 2\nloops.condenser.m_flow = 0.5", (3000 * 0.5, 3, 120)),
        ("format = 2\nloops.condenser.coil_UA = 900\nheating.degree_minutes = 60", (900, 3, 60)),
        ("format = 2\ntank.usual_coil = false\ntank.pipe_UA_loss = 0", (0, 2, 120)),
    ],
)
def test_each_format_has_its_defaults_and_keeps_them_when_written(text, expected, tmp_path):
    (file := tmp_path / "plant.toml").write_text(f"{text}\ntank.UA_loss = 2")
    plant = load_plant(file)
    write_plant(plant, tmp_path / "copy.toml", "# A heading")
    for one in (plant, load_plant(tmp_path / "copy.toml")):
        assert coil_losses_and_control(one) == pytest.approx(expected, rel=1e-5)


def test_a_plant_built_in_python_has_the_released_defaults(prototype):
    plant = Plant(machine=prototype, tank=Tank(UA_loss=2))
    assert coil_losses_and_control(plant) == pytest.approx((0, 2, 60), rel=1e-5)


def test_a_split_unit_keeps_the_defaults_of_format_1():
    plant = load_plant("split-flat", {"tank.UA_loss": 2})
    assert coil_losses_and_control(plant) == pytest.approx((0, 2, 60), rel=1e-5)


@pytest.mark.parametrize("version", [1, 2])
def test_the_baseline_keeps_the_plants_own_ports_and_sensors(version, tmp_path):
    text = f"format = {version}\ntank.stop_sensor = 0.55\nloops.condenser.leaves_at = 0.45"
    (file := tmp_path / "plant.toml").write_text(text)
    plant = load_plant(file)
    baseline = plant.as_baseline()
    assert baseline.machine == plant.machine.plain()
    assert (baseline.tank, baseline.loops) == (plant.tank, plant.loops)


@pytest.mark.parametrize(("version", "expected"), [(1, (0.2, 0.5, 0.6)), (2, (0.3, 0.6, 0.7))])
def test_a_baseline_that_is_stated_in_part(version, expected, tmp_path):
    (file := tmp_path / "plant.toml").write_text(f"format = {version}\nbaseline.stop_sensor = 0.35")
    heights = heights_of(load_plant(file).as_baseline())
    assert tuple(heights.values()) == (*expected, 0.35)


def test_a_written_plant_reads_back(tmp_path):
    (tmp_path / "copy.toml").write_text(plant_file_text(load_plant(), "# A heading", None))
    assert by_name(load_plant(tmp_path / "copy.toml")) == pytest.approx(by_name(load_plant()))


def test_paths_are_relative_to_the_file(tmp_path):
    shutil.copy(LOSSLESS, tmp_path / "mine.toml")
    shutil.copy(WeatherSource(file="dwd-3").path, tmp_path / "here.dat")
    text = '[machine]\nbase = "mine.toml"\ncondenser.UA = 999\n[weather]\nfile = "here.dat"'
    (tmp_path / "plant.toml").write_text(text)
    plant = load_plant(
        tmp_path / "plant.toml", {"machine.superheat": 7, "loops.subcooler.m_flow": 0.02}
    )
    machine = plant.machine
    assert (machine.name, machine.condenser.UA, machine.superheat) == ("mine", 999, 7)
    assert (plant.loops.subcooler.m_flow, plant.loops.subcooler.returns_at) == (0.02, 0.3)
    assert "Hamburg" in plant.weather.load().name


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (
            {"tank.volume": "300 m3"},
            'tank.volume is 300 m3; expected 10 L to 50000 L. Did you mean "300 L"',
        ),
        ({"tank.volum": 300}, 'Did you mean "tank.volume"'),
        ({"tank.layers": 201}, "expected 1 to 200"),
        ({"tank.layers": 2.5}, "whole number"),
        ({"tank.inside": "yes"}, "true or false"),
        ({"tank.stop_sensor": 0.2}, "tank.stop_sensor is 0.2; .* would never trip"),
        ({"baseline.stop_sensor": 0.1}, "baseline.stop_sensor .* would never trip"),
        ({"loops.subcooler.leaves_at": 0.5}, "returns_at is 0.3; expected more"),
        ({"emitter.design_supply_temperature": 28}, "expected more than emitter.design_return"),
        ({"draws.profile": "XS"}, "S, M, L, XL, XXL"),
        ({"draws.mains_temperature": 10, "draws.mains_swing": 12}, "freezing"),
        ({"house.window_area": [1, 2]}, "expected four"),
        ({"ground.pipe_diameter": 80}, "two pipes"),
        ({"machine": "uceeb"}, "neither a file nor a bundled machine"),
        ({"refrigerant": "R32"}, 'Did you mean "machine.refrigerant"'),
        ({"machine.subcooler.UA": None}, "It is required, so none cannot remove it"),
        ({"machine.condenser.UA": -1}, "condenser.UA is -1"),
    ],
)
def test_bad_plants(settings, message):
    with pytest.raises(InputError, match=message):
        load_plant("house", settings)


def test_a_written_plant_explains_the_keys_of_the_sections_that_it_lacks():
    text = plant_file_text(load_plant("house"), "# A heading", None)
    pv, household = text.partition("\n# [pv]\n")[2].split("\n# [household]\n")
    assert {"# peak_power =", '# tilt = "30 deg"'} <= set(pv.splitlines())
    assert "# annual_demand =" in household.splitlines()


def test_setting_an_element_leaves_the_callers_list_alone():
    settings = {"house.window_area": [1, 2, 3, 4], "house.window_area[1]": 9}
    assert load_plant("house", settings).house.window_area == (1, 9, 3, 4)
    assert settings["house.window_area"] == [1, 2, 3, 4]


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("place", ["London", "St. Albans", "dwd-16"])
def test_a_place_that_is_not_bundled_gets_the_list_of_stations(tmp_path, version, place):
    (file := tmp_path / "mine.toml").write_text(f'format = {version}\nweather.file = "{place}"')
    with pytest.raises(InputError, match=f'mine.toml: weather.file is "{place}".*Potsdam.*epw'):
        load_plant(file)
