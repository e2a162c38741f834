"""A plant that starts from its annual demand: the demand is met, and derived only once."""

import json
from dataclasses import replace

import pytest
from fmpy import read_model_description

from building_demo import (
    Plant,
    RunOptions,
    Simulation,
    Study,
    build_plant_fmu,
    load_plant,
    simulate,
    sweep,
)
from building_demo.inputs.draws import Draws
from building_demo.parts.house import House
from building_demo.plant.open_keys import is_open
from building_demo.plant_file import write_plant
from building_demo.simulation import designed, designing
from fmu_src import build_fmu
from heatpump_cli.summary import print_summary
from heatpump_component import InputError, RunError, load_machine
from support import DATA, ROOT, cells, quietly

KWH = 3.6e6
DEMAND, PEOPLE, KIND = "house.annual_demand", "draws.people", "emitter.kind"
AIR = {"machine": "generic-r290-air"}
FACTS = {DEMAND: 11000, PEOPLE: 3}
SETBACK = {"heating.setback_hours": "22-6", "heating.setback": 5}

# The rows of the table in docs/design.md.
CASES = {
    "`client-house` as it is": ("client-house", 15000, {}),
    "A passive house with floor heating": ("client-house", 1500, {KIND: "floor"}),
    "Old radiators and an air source, on the Fichtelberg": (
        "client-house",
        25000,
        AIR | {KIND: "old-radiators", "weather.file": "Fichtelberg"},
    ),
    "Floor heating with a night setback of 5 K": (
        "client-house",
        15000,
        AIR | SETBACK | {KIND: "floor"},
    ),
    "A machine with its own control, in steps of 120 s": (
        "client-house",
        12000,
        AIR | {"machine.control.follows": "T_out", KIND: "large-radiators"},
    ),
    "A machine that gives a fifth of the load": ("client-house", 60000, AIR | {KIND: "floor"}),
    "`retrofit`: a buffer, a boiler and blocked hours": ("retrofit", 18000, {}),
    "`split-flat`: an indoor unit that also cools": ("split-flat", 3000, {PEOPLE: 1}),
    "`flats`, with 30 people": ("flats", 40000, {PEOPLE: 30}),
    "A gas engine": ("client-house", 60000, {"machine": "gas-engine-air"}),
}


def run(plant, **options):
    return quietly(simulate, plant, **{"engine": "direct", "baseline": False, **options})


@pytest.fixture(scope="module")
def year():
    return run(load_plant("house", FACTS | {"ground.borehole_length": "auto"}), baseline=True)


@pytest.fixture
def no_trial_years(year, monkeypatch):
    monkeypatch.setattr(designing, "_Search", None)


@pytest.mark.validation
@pytest.mark.long
@pytest.mark.parametrize("case", CASES)
def test_the_demand_is_met(case):
    source, demand, settings = CASES[case]
    step = 120 if "120 s" in case else 60
    result = run(load_plant(source, {DEMAND: demand, **settings}), step=step)
    load, error = result.plant.house.design_load / 1e3, result.energy_kWh.space_heating / demand - 1
    print(f"| {case} | {demand:,} kWh | {load:.1f} kW | {100 * error:+.1f} % |")
    assert abs(error) < 0.02
    row = cells((ROOT / "docs" / "design.md").read_text("utf-8"), case)
    _, its_load, its_error = (c.split()[0].replace("\N{MINUS SIGN}", "-") for c in row)
    assert float(its_load) == pytest.approx(load, rel=0.01, abs=0.06)
    assert float(its_error) == pytest.approx(100 * error, abs=0.5)  # the search's tolerance


def test_the_year_meets_the_demand_and_says_how(year, capsys):
    assert year.energy_kWh.space_heating == pytest.approx(11000, rel=0.02)
    design = json.loads(json.dumps(year.summary(), allow_nan=False))["design"]
    first = design["derived"][0]
    assert first["key"] == "house.design_load"
    assert first["value"] == f"{year.plant.house.design_load / 1e3:g} kW"
    print_summary(year)
    printed = " ".join(capsys.readouterr().out.split())
    assert all(derived["reason"] in printed for derived in design["derived"])
    assert design["size"]["in_words"] in printed


def test_the_baseline_has_the_same_house_and_boreholes(year):
    plant, baseline = year.plant, year.baseline.plant
    assert (baseline.house, baseline.ground) == (plant.house, plant.ground)


def test_a_results_plant_derives_nothing_again(year, no_trial_years):
    assert not is_open(year.plant)
    assert designed(year.plant) is year.plant
    changed = replace(year.plant, tank=replace(year.plant.tank, volume=0.4))
    changed = replace(changed, house=replace(changed.house, design_load=4000.0))
    result = run(changed, days=1, baseline=True)
    assert result.plant == changed
    keys = [derived.key for derived in result.design.derived]
    assert "ground.borehole_length" in keys
    assert "house.design_load" not in keys


def test_its_file_gives_the_same_year(year, no_trial_years, tmp_path):
    write_plant(year.plant, tmp_path / "copy.toml", "# A copy")
    again = run(load_plant(tmp_path / "copy.toml"))
    assert again.energy_kWh.to_dict() == pytest.approx(year.energy_kWh.to_dict(), rel=1e-6)


def test_short_and_stepped_runs_take_the_design_from_the_cache(year, no_trial_years):
    plant = load_plant("house", FACTS | {"ground.borehole_length": "auto"})
    assert run(plant, days=2).plant == year.plant
    stepped = quietly(Simulation, plant)
    stepped.advance(3600)
    assert quietly(stepped.result).design.derived == year.design.derived


@pytest.mark.slow
def test_gymnasium_and_the_fmus(year, tmp_path):
    from building_demo.environment import PlantEnv

    plant = load_plant("house", FACTS | {"ground.borehole_length": "auto"})
    assert quietly(PlantEnv, plant).plant == year.plant
    built = [
        quietly(build_plant_fmu, one, tmp_path / f"{name}.fmu", days=1)
        for name, one in (("open", plant), ("numeric", year.plant))
    ]
    assert len({read_model_description(str(path)).guid for path in built}) == 1
    fmu = build_fmu(plant.machine, tmp_path / "machine.fmu")
    other = replace(plant, machine=load_machine("generic-r290-air"))
    assert run(other, days=1, engine="fmu", fmu=fmu).plant.house == year.plant.house


@pytest.mark.slow
def test_a_plant_in_python_and_a_file_of_format_1_agree(prototype, tmp_path):
    house, draws = House(annual_demand=9000 * KWH), Draws(people=2)
    result = run(Plant(machine=prototype, house=house, draws=draws))
    assert result.energy_kWh.space_heating == pytest.approx(9000, rel=0.02)
    (file := tmp_path / "plant.toml").write_text("format = 1")
    assert designed(load_plant(file, {DEMAND: 9000, PEOPLE: 2})) == result.plant


@pytest.mark.slow
def test_a_weak_plant_does_not_make_the_house_leakier():
    def year_with(mode):
        return run(load_plant("house", {DEMAND: 36000, "backup.mode": mode, "backup.power": 12}))

    weak, strong = year_with("monovalent"), year_with("parallel")
    assert weak.plant.house.design_load == pytest.approx(strong.plant.house.design_load, rel=0.06)
    assert any("of their annual demand of 36,000 kWh" in c for c in weak.summary()["cautions"])


def test_a_search_that_does_not_converge_fails(monkeypatch):
    monkeypatch.setattr(designing, "_MOST_YEARS", 1)
    plant = load_plant("house", {DEMAND: 400})
    with pytest.raises(RunError, match="No heat loss gives the annual demand of 400 kWh"):
        designing._Search(plant).run()


def test_weather_of_less_than_a_year_is_refused():
    settings = {"weather.file": str(DATA / "weather_hot_and_mild.csv"), **FACTS}
    with pytest.raises(InputError, match="finding the heat loss takes a whole year"):
        run(load_plant("house", settings), days=1)


def test_the_cases_of_a_study_are_one_house():
    variants = {
        "as it is": {},
        "setback": SETBACK,
        "air": AIR,
        "by its load": {"house.design_load": 4},
    }
    study = Study(plant="house", settings=FACTS, variants=variants)
    base, setback, air, stated = (study.plant_of({"variant": name}) for name in variants)
    assert base.house == setback.house == air.house
    assert (base.loops.condenser.m_flow, air.loops.condenser.m_flow) == (0.261, 0.29)
    assert stated.house.design_load == 4000


@pytest.mark.slow
def test_a_sweep_has_a_house_for_each_demand():
    vary = {DEMAND: [8000, 12000], "heating.setback_hours": ["", "22-6"]}
    study = Study(plant="house", vary=vary, options=RunOptions(baseline=False))
    rows = sweep(study, workers=1)
    small, small_setback, large, large_setback = (r["energy_kWh.space_heating"] for r in rows)
    assert [small, large] == pytest.approx([8000, 12000], rel=0.02)
    assert small_setback < 0.99 * small
    assert large_setback < 0.99 * large
