"""The keys for what a client knows: how they are read, and what is derived from them by rule."""

from dataclasses import replace

import pytest

from building_demo import Advice, Plant, load_plant
from building_demo.design import building, occupants
from building_demo.design.draft import Draft
from building_demo.inputs.draws import Draws
from building_demo.parts.house import House
from building_demo.plant.open_emitter import KIND, RETURN, SUPPLY
from building_demo.plant.open_keys import is_open, keys_to_derive, value_of
from building_demo.plant.timeline import Timeline
from building_demo.plant_file import EXAMPLES, example_text, write_plant
from building_demo.simulation import designed
from building_demo.simulation.judging import check_before_run
from heatpump_component import InputError
from support import kelvin

KWH = 3.6e6
YEAR = 365 * 86400
DEMAND, GAS, PEOPLE = "house.annual_demand", "house.annual_gas", "draws.people"
AGAINST = "economics.against"
CURVE = {
    "house.design_temperature": -10,
    "heating.curve_outdoor": [20, -20],
    "heating.curve_supply": [30, 50],
}


def plant_of(tmp_path, text):
    (file := tmp_path / "mine.toml").write_text(text)
    return load_plant(file)


def without_search(settings, source="client-house"):
    """Design a plant whose heat loss is known, and which has no boreholes, so no year is run."""
    plant = load_plant(source, {"ground.kind": "water", **settings})
    return designed(replace(plant, known_heat_loss=200.0))


@pytest.mark.parametrize(
    ("key", "typed", "kWh"),
    [
        (DEMAND, 15000, 15000),
        (DEMAND, "15 MWh", 15000),
        (DEMAND, "15 000 kWh/a", 15000),
        (GAS, 20000, 20000),
        (GAS, "2000 m3 per year", 22000),
        (GAS, "2000 m³", 22000),
        (GAS, "700 therm", 20515),  # a therm is 29.307 kWh
    ],
)
def test_units_of_a_year(key, typed, kWh):
    assert value_of(load_plant("house", {key: typed}), key) == pytest.approx(kWh * KWH, rel=1e-3)


@pytest.mark.parametrize(
    ("source", "setting", "gone"),
    [
        ("retrofit", {DEMAND: 15000}, "house.design_load"),
        ("dairy", {GAS: 90000}, "house.constant_load"),
        ("flats", {PEOPLE: 30}, "draws.profile"),
        ("client-house", {"house.design_load": 7}, DEMAND),
        ("client-house", {GAS: 20000}, DEMAND),
        ("client-house", {"draws.profile": "XL"}, PEOPLE),
    ],
)
def test_a_setting_replaces_its_rival_in_the_file(source, setting, gone):
    assert gone in load_plant(source).stated_keys
    assert gone not in load_plant(source, setting).stated_keys


def test_the_old_boiler_goes_with_its_gas(tmp_path):
    plant_of(tmp_path, "[house]\nannual_gas = 20000\ngas_efficiency = 0.7")
    assert load_plant(tmp_path / "mine.toml", {DEMAND: 9000}).house.gas_efficiency is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[house]\nannual_demand = 9000\ndesign_load = 5", "annual_demand and house.design_load"),
        ("[house]\nannual_demand = 9000\nannual_gas = 9000", "annual_demand and house.annual_gas"),
        ("[draws]\npeople = 3\nprofile = 'L'", "draws.people and draws.profile are both given"),
        ("[draws]\npeople = 3\nflats = 12", "expected the people of all flats together"),
        ("[house]\ngas_efficiency = 0.8", "expected it only with house.annual_gas"),
        ("[house]\nannual_demand = 15", "is 15 kWh; expected 300 kWh to"),
        ("[house]\nannual_demand = '15,000 kWh'", "write 15000 if the comma separates thousands"),
        ("[house]\nannual_demand = '15.000 kWh'", 'is 15 kWh; .* Did you mean "15000 kWh"'),
        ("[draws]\npeople = 0", "draws.people is 0; .* set draws.scale = 0"),
        ("[house]\nannual_demand = '1500 m3'", "expected a unit that converts to J"),
        ("[ground]\nborehole_length = 'atuo'", 'is "atuo"; expected 10 m to 1000 m, or "auto"'),
    ],
)
def test_refusals_name_the_file(tmp_path, text, message):
    with pytest.raises(InputError, match=f"mine.toml: .*{message}"):
        plant_of(tmp_path, text)


def test_a_plant_in_python_gives_up_its_design_load():
    plant = load_plant("retrofit")
    both = replace(plant.house, annual_demand=15000 * KWH)
    with pytest.raises(InputError, match="both given"):
        replace(plant, house=both).check()
    replace(plant, house=replace(both, design_load=None)).check()


@pytest.mark.parametrize(("people", "flats"), [(1, 1), (4, 1), (8, 1), (30, 12)])
def test_people_draw_what_sap_says(prototype, people, flats):
    """SAP 2012, Tables 1b to 1d, month by month. We leave out that winter draws more water."""
    days = 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31
    factors = 1.1, 1.06, 1.02, 0.98, 0.94, 0.9, 0.9, 0.94, 0.98, 1.02, 1.06, 1.1
    rises = 41.2, 41.4, 40.1, 37.6, 36.4, 33.9, 30.4, 33.4, 33.5, 36.3, 39.4, 39.9
    months = zip(days, factors, rises, strict=True)
    expected = 4190 * (36 * flats + 25 * people) * sum(n * f * dT for n, f, dT in months)
    plant = designed(Plant(machine=prototype, draws=Draws(people=people)))
    assert plant.draws.flats == flats
    assert occupants.hot_water_load(plant) * YEAR == pytest.approx(expected, rel=0.01)
    assert (plant.house, plant.tank.volume) == (House(), 0.3)


@pytest.mark.parametrize(
    ("settings", "kWh"),
    [
        ({}, 0.85 * 20000 - 1.25 * 2000),
        ({"house.gas_efficiency": "70 %"}, 0.7 * 20000 - 1.25 * 2000),
        ({"house.gas_heats_water": False}, 0.85 * 20000),
    ],
)
def test_gas_becomes_heat(settings, kWh):
    draft = Draft(load_plant("client-house", {GAS: 20000, **settings}))
    assert building.derive_demand(draft, 2000 * KWH / YEAR) == pytest.approx(kWh * KWH)
    assert "typical year" in draft.derived[DEMAND].reason


def test_the_boiler_of_the_comparison_is_the_old_one_by_the_net_value():
    """Methane's net calorific value is 50.0 MJ/kg, and its gross value 55.5 MJ/kg."""
    key, settings = "economics.boiler_efficiency", {GAS: 20000, "house.gas_efficiency": 0.8}
    assert value_of(without_search(settings), key) == pytest.approx(0.8 * 55.5 / 50.0, abs=1e-3)
    assert value_of(without_search(settings | {key: 0.95}), key) == 0.95


@pytest.mark.parametrize(
    ("settings", "against"),
    [({GAS: 20000}, "boiler"), ({GAS: 20000, AGAINST: "baseline"}, None), ({}, None)],
)
def test_a_gas_bill_is_compared_with_its_boiler(settings, against):
    plant = without_search({AGAINST: "none"} | settings)
    derived = {each.key: each.value for each in plant.derivation.derived}
    assert (derived.get(AGAINST), plant.economics.against) == (against, against or "baseline")
    assert ("economics.boiler_efficiency" in derived) == bool(against)


@pytest.mark.parametrize(
    ("settings", "idle"),
    [
        ({}, ["economics.fuel_price", "economics.boiler_service"]),
        ({"backup.kind": "boiler"}, ["economics.boiler_service"]),
        ({AGAINST: "boiler"}, []),
    ],
)
def test_prices_of_a_boiler_that_nothing_uses_get_advice(settings, idle, recwarn):
    prices = {"economics.fuel_price": 0.07, "economics.boiler_service": 100}
    plant = load_plant("house", prices | settings)
    check_before_run(plant, Timeline(plant), days=1, interval=3600)
    assert [str(w.message) for w in recwarn if w.category is Advice] == [
        f'{key} is set, but has no effect without {AGAINST} = "boiler".' for key in idle
    ]


def test_cubic_metres_without_their_unit_are_caught():
    with pytest.raises(InputError, match='Did you mean "1900 m3"'):
        designed(load_plant("client-house", {GAS: 1900}))


@pytest.mark.parametrize(
    ("kind", "supply"), [("Old radiators", 65), ("large-radiators", 45), ("floor", 35)]
)
def test_emitters_by_their_everyday_names(kind, supply):
    emitter = load_plant("client-house", {"emitter.kind": kind}).completed().emitter
    assert emitter.design_supply_temperature == kelvin(supply)


@pytest.mark.parametrize(
    ("settings", "kind", "supply", "back", "derived"),
    [
        ({SUPPLY: 45}, "radiators", 45, 37.9, {RETURN}),  # 20 + 25 * 25 / 35
        ({SUPPLY: 50}, "radiators", 50, 41.4, {RETURN}),
        ({SUPPLY: 55, KIND: "none"}, "radiators", 55, 45, {KIND, RETURN}),
        ({SUPPLY: 29, KIND: "none"}, "floor", 29, 26, {KIND, RETURN}),
        ({SUPPLY: 50, KIND: "floor"}, "floor", 50, 40, {RETURN}),
        ({RETURN: 55, KIND: "none"}, "old-radiators", 65, 55, {KIND, SUPPLY}),
        ({SUPPLY: 50, RETURN: 30}, "radiators", 50, 30, set()),
        (CURVE | {KIND: "none"}, "large-radiators", 45, 38, {KIND, SUPPLY, RETURN}),
        (CURVE | {SUPPLY: 55}, "radiators", 55, 45, {RETURN}),
    ],
)
def test_the_emitter_follows_its_known_water(settings, kind, supply, back, derived):
    plant = without_search(settings)
    emitter = plant.emitter
    assert emitter.kind == kind
    assert emitter.design_supply_temperature == pytest.approx(kelvin(supply))
    assert emitter.design_return_temperature == pytest.approx(kelvin(back))
    assert {each.key for each in plant.derivation.derived} & {KIND, SUPPLY, RETURN} == derived


@pytest.mark.parametrize(("stated", "value", "other"), [(SUPPLY, 28, RETURN), (RETURN, 40, SUPPLY)])
def test_any_other_plant_is_told_to_state_both_temperatures(stated, value, other):
    with pytest.raises(InputError, match=f'State {other} too; .* emitter.kind "floor"'):
        load_plant("house", {stated: value})


def test_stated_keys_stand_even_at_their_defaults():
    settings = {PEOPLE: 6, "emitter.kind": "floor", "house.floor_area": 300}
    sized = without_search(settings)
    defaults = load_plant("client-house")
    keys = [key for key, _ in sized.derivation.values if key in keys_to_derive(defaults)]
    keys = [key for key in keys if key not in ("house.design_load", "draws.profile")]
    assert len([key for key in keys if value_of(sized, key) != value_of(defaults, key)]) >= 12

    in_shown_units = {"tank.volume": 300, "backup.power": 6}
    in_shown_units |= {"house.air_capacity": 3, "house.mass_capacity": 35}
    stated = {key: in_shown_units.get(key, value_of(defaults, key)) for key in keys}
    plant = without_search(settings | stated)
    assert {key: value_of(plant, key) for key in keys} == {k: value_of(defaults, k) for k in keys}
    assert not {derived.key for derived in plant.derivation.derived} & set(keys)


def test_a_machine_without_rated_flows_gets_those_of_the_standard():
    """The prototype gives 5.4 kW at B0/W35, and its rated flow warms the water by 5 K."""
    unrated = {f"machine.{port}.m_flow_rated": "none" for port in ("condenser", "evaporator")}
    plant = without_search({DEMAND: 9000, "emitter.kind": "radiators", **unrated}, "house")
    assert plant.loops.condenser.m_flow == pytest.approx(0.261, rel=0.05)
    assert plant.ground.m_flow == pytest.approx(0.228 * 5 / 3, rel=0.08)


def test_a_boiler_as_backup_covers_the_whole_load():
    electric, boiler = (without_search({"backup.kind": kind}) for kind in ("electric", "boiler"))
    assert electric.backup.power < boiler.house.design_load < boiler.backup.power


def test_every_derived_key_is_left_out_of_a_written_file(tmp_path):
    plant = load_plant("client-house", {GAS: 90000, PEOPLE: 20, "tank.volume": 300})
    write_plant(plant, tmp_path / "copy.toml", "# A copy")
    copy = load_plant(tmp_path / "copy.toml")
    assert keys_to_derive(copy) == keys_to_derive(plant)
    assert (copy.house, copy.ground, copy.tank) == (plant.house, plant.ground, plant.tank)
    derived = dict(without_search({GAS: 90000, PEOPLE: 20}).derivation.values)
    assert derived.keys() - keys_to_derive(plant) == {
        "tank.volume",
        "draws.scale",  # it multiplies what the people draw
        "ground.borehole_length",
    }


def test_only_the_clients_house_is_open():
    examples = sorted(EXAMPLES.glob("*.toml"))
    assert [path.stem for path in examples if is_open(load_plant(path))] == ["client-house"]
    assert len(example_text(EXAMPLES / "client-house.toml").splitlines()) < 40


@pytest.mark.parametrize("key", [DEMAND, GAS, "house.floor_area", PEOPLE])
def test_a_file_with_facts_and_no_format_is_of_format_2(tmp_path, key):
    plant = plant_of(tmp_path, f"{key} = 400")
    assert plant.tank.usual_coil
    assert plant == plant_of(tmp_path, f"format = 2\n{key} = 400")


@pytest.mark.parametrize(
    ("text", "settings", "is_format_1"),
    [
        ("format = 1\ndraws.people = 3", {}, True),
        ("draws.people = 'none'", {PEOPLE: 3}, True),
        ("name = 'old'", {"house.floor_area": 90}, True),
        ("draws.people = 3", {}, False),
    ],
)
def test_facts_with_the_defaults_of_format_1_get_advice(tmp_path, text, settings, is_format_1):
    (file := tmp_path / "mine.toml").write_text(text)
    plant = designed(load_plant(file, settings))
    assert plant.tank.usual_coil != is_format_1
    assert any("Write format = 2" in advice for advice in plant.derivation.advice) == is_format_1
