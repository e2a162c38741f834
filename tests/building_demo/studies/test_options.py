"""Options side by side: which may be called best, what the client is told, and how sure it is."""

import json
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from building_demo import RunOptions, Study, load_study, sweep
from building_demo.control.cooling import Cooling
from building_demo.results.uncertainty import Interval
from building_demo.studies.options import Comparison, compares_options, comparison_of
from building_demo.studies.reports.side_by_side import answer, tables
from building_demo.studies.uncertainty.sources import NAMES
from heatpump_component import InputError
from study_pages import part_of, text_of

SHORT = RunOptions(days=5, baseline=False)
VARIANTS = {
    "floor": {},
    "<b>hot</b> radiators": {"emitter.design_supply_temperature": 45},
    "cold house": {"emitter.design_supply_temperature": 23, "emitter.design_return_temperature": 22}
    | {"house.mass_capacity": 1, "backup.power": 0, "machine.compressor.swept_volume": "1.5 m3/h"},
    "thermostat down": {"house.set_point": 17},
    "impossible": {"tank.volume": 1e9},
}
PRICES = Study(vary={"economics.electricity_price": [0.4, 0.2]}, options=SHORT)


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    out = tmp_path_factory.mktemp("options")
    rows = sweep(Study(variants=VARIANTS, options=SHORT), out=out, workers=1)
    return rows, (out / "report.html").read_text("utf-8")


@pytest.fixture(scope="module")
def year():
    """The example house for a year at two prices, the second of which halves the bill."""
    study = replace(PRICES, options=RunOptions(step=300, baseline=False))
    return comparison_of(study, sweep(study, workers=1), with_baselines=False)


def with_rows(comparison, *changes):
    pairs = zip(comparison.options, changes, strict=True)
    return Comparison([replace(option, row=option.row | change) for option, change in pairs])


def priced(bill, investment):
    return {"economics.annual_cost": bill, "economics.investment": investment}


def test_an_option_that_gives_less_or_fails_is_never_the_best(swept):
    rows, page = swept
    assert max(rows[2]["figures.cost"], rows[3]["figures.cost"]) < rows[0]["figures.cost"]
    said = text_of(part_of(page, "answer"))
    assert "Option A (floor) is the cheapest to run" in said
    assert "less than option B (<b>hot</b> radiators)" in said
    assert "Option C lets the rooms get too cold" in said
    assert "Option D keeps the rooms cooler" in said
    assert "Option E could not be calculated" in said
    assert "tank.volume is 1e+09 L" in text_of(part_of(page, "option-E"))
    assert "<b>hot" not in page


def test_the_client_is_told_what_differs_what_is_shared_and_how_short_the_run_was(swept):
    _, page = swept
    own, shared = (text_of(part_of(page, name)) for name in ("options", "assumed"))
    assert "water of up to 45 °C" in own
    assert "Heated to 17 °C" in own
    assert "Heat capacity of the house's walls and ceilings: 1 MJ/K" in own
    assert all(words in shared for words in ("300 L at 50 °C", "0.30 EUR a kWh", "Chemnitz"))
    assert "300 L" not in own
    client = text_of(part_of(page, "client"))
    assert client.endswith("Prepared by Date Signature")
    assert "Only the first 5 days of the year were simulated" in client
    assert [word for word in ("H1", "H4", "K h", "baseline", "Pays back") if word in client] == []
    assert page.count("<svg") == 4


def test_the_payback_is_that_of_the_annuity_formula(year):
    """3,000 at 3 % is repaid by 400 a year after -ln(1 - 0.03 * 3000 / 400) / ln(1.03) years."""
    comparison = with_rows(year, priced(1400, 20_000), priced(1000, 23_000))
    exact = -np.log(1 - 0.03 * 3000 / 400) / np.log(1.03)
    lines = dict(tables.for_client(comparison))
    assert lines["Pays back against A in"][1].value == f"{np.ceil(exact):.0f} years"
    assert lines["Saving against A, EUR"][1].value == "400"
    assert "option B also costs least over 20 years" in answer.explanation(comparison)[1]


@pytest.mark.parametrize(
    ("second", "words"),
    [
        (priced(1000, 40_000), "Counting the purchase too, option A costs least"),
        (priced(1000, 0), "No purchase price was given for option B"),
        (priced(1000, 20_000), "the same purchase price"),
        (priced(1395, 23_000), "The options cost much the same to run"),
        (
            priced(1000, 1) | {"unmet_shares.hot_water": 0.02},
            "Only option A (electricity price 0.4)",
        ),
        (priced(1000, 1) | {"energy_kWh.hot_water": 0}, "It also has less heat to supply"),
    ],
)
def test_the_answer_claims_no_more_than_is_known(year, second, words):
    comparison = with_rows(year, priced(1400, 20_000), second)
    assert words in " ".join([answer.headline(comparison), *answer.explanation(comparison)])


def test_a_setback_is_cooler_but_a_preheated_house_sets_no_standard(year):
    rooms = "figures.heating_room_temperature_C"
    preheated = with_rows(year, {rooms: 22.0}, {rooms: 20.1})
    assert len(preheated.ranked) == 2
    set_back = with_rows(year, {rooms: 20.5}, {rooms: 19.3})
    assert [option.letter for option in set_back.ranked] == ["A"]


def with_savings(comparison, savings):
    """Return two options, of which the second saves so much in each sampled year."""

    def sampled(option, bills):
        table = pd.DataFrame({"economics.annual_cost": bills})
        intervals = {name: Interval.of(values) for name, values in table.items()}
        found = SimpleNamespace(table=table, intervals=intervals)
        return replace(option, result=replace(option.result, uncertainty=found))

    first, second = with_rows(comparison, priced(1400, 20_000), priced(1300, 20_250)).options
    bills = np.linspace(900, 1900, len(savings))
    return Comparison([sampled(first, bills), sampled(second, bills - savings)])


def told(comparison):
    return text_of(" ".join([answer.headline(comparison), *answer.explanation(comparison)]))


def test_an_order_that_the_samples_reverse_is_not_certain(year):
    comparison = with_savings(year, 8 * [100] + 2 * [-100])
    assert "A is cheaper than option B in 2 of the 10 simulated cases" in told(comparison)
    assert "from an extra cost of 100 EUR to a saving of 100 EUR" in told(comparison)
    assert comparison.payback_interval(comparison.options[1]) == (3, 3, np.inf)


def test_cases_are_counted_and_a_trifle_is_no_saving(year):
    assert "That holds in all 16 simulated cases." in told(with_savings(year, 16 * [100]))
    trifle = with_savings(year, 14 * [131] + 2 * [-0.89])
    assert "from no saving to one of 130 EUR" in told(trifle)


def test_the_difference_between_makes_is_told_with_care(year):
    first, second = year.options
    plant = second.result.plant
    plant = replace(plant, machine=replace(plant.machine, name="another make"))
    makes = Comparison([first, replace(second, result=replace(second.result, plant=plant))])
    assert "could go either way" in told(makes)
    assert "is the cheapest" not in told(makes)
    assert "The ranges allow for that" in told(with_savings(makes, 16 * [100]))
    assert "heat pumps differ" not in told(with_savings(year, 16 * [100]))


def test_two_makes_do_not_share_their_errors():
    """Under two names, even one machine differs from itself about as much as it varies."""
    variants = {"one": {}, "same": {"tank.volume": 300}, "other": {"machine.name": "other"}}
    spreads = dict.fromkeys(NAMES, 0) | {"fit": 0.05}
    study = Study(variants=variants, options=SHORT)
    _, same, other = sweep(study, uncertainty=10, spreads=spreads, workers=1)

    def width(row, name):
        return row[f"uncertainty.{name}.p95"] - row[f"uncertainty.{name}.p5"]

    assert width(same, "difference.spf.system") == 0
    assert width(other, "difference.spf.system") > 0.5 * width(other, "spf.system") > 0


def test_an_option_does_not_win_by_cooling_less(year):
    def cooled_to(option, celsius):
        plant = replace(option.result.plant, cooling=Cooling(set_point=273.15 + celsius))
        return replace(option, result=replace(option.result, plant=plant))

    dear, cheap = year.options
    for lax in (cooled_to(cheap, 30), cheap):
        comparison = Comparison([lax, cooled_to(dear, 24)])
        assert [option.letter for option in comparison.ranked] == [comparison.first.letter] == ["A"]
        assert "Option B keeps the rooms warmer than another" in told(comparison)


def test_a_cheaper_purchase_says_when_it_is_used_up(year):
    lines = tables.for_client(with_rows(year, priced(1000, 5000), priced(1120, 4700)))
    (payback,) = [line for line in lines if line.label.startswith("Pays back")]
    assert payback.cells[1][:2] == ("cheaper to buy", "but dearer in all after 3 years")


@pytest.mark.parametrize(
    ("saving", "value", "words"),
    [
        (50, -2280, "a boiler costs less than any option over 20 years, purchase included"),
        (-50, -2280, "about 2,280 EUR less than option B. It is also cheaper to run."),
        (-50, 100, "But a boiler is cheaper to run than any option."),
        (50, 100, None),
    ],
)
def test_a_boiler_that_beats_all_options_is_named(year, saving, value, words):
    boiler = {"economics.against": "boiler", "economics.annual_saving": saving}
    first = priced(1400, 20_000) | boiler | {"economics.net_present_value": value - 900}
    second = priced(1000, 23_000) | boiler | {"economics.net_present_value": value}
    text = told(with_rows(year, first, second))
    assert words in text if words else "boiler" not in text


def test_the_saving_is_the_difference_of_the_bills_shown(year):
    comparison = with_rows(year, priced(3336, 20_000), priced(2694, 23_456))
    lines = {
        label: [cell.value for cell in cells] for label, cells in tables.for_client(comparison)
    }
    assert lines["Bill a year, EUR"] == ["3,340", "2,690"]
    assert lines["Saving against A, EUR"][1] == "650"
    assert lines["Purchase, EUR"] == ["20,000", "23,456"]
    assert "about 650 EUR" in told(comparison)


def test_no_option_is_best_if_all_are_cold(year):
    cold = {"unmet_shares.space_heating": 0.05}
    assert answer.headline(with_rows(year, cold, cold)).startswith("No option meets")


def test_bills_in_different_currencies_are_not_ranked(tmp_path):
    sweep(replace(PRICES, vary={"economics.currency": "EUR,GBP"}), out=tmp_path, workers=1)
    page = text_of((tmp_path / "report.html").read_text("utf-8"))
    assert "priced in different currencies" in page
    assert "Saving against A" not in page


@pytest.mark.slow
def test_options_share_each_sample_and_old_columns_stay_in_place(tmp_path):
    """At half the price, each sample's bill is half, and its SPF is the same."""
    sweep(PRICES, out=tmp_path, workers=1)
    before = list(pd.read_csv(tmp_path / "sweep.csv"))
    first, second = sweep(PRICES, out=tmp_path, workers=1, uncertainty=10)
    json.dumps([first, second], allow_nan=False)
    assert list(pd.read_csv(tmp_path / "sweep.csv"))[: len(before)] == before

    def interval(row, name):
        return [row[f"uncertainty.{name}.{end}"] for end in Interval._fields]

    low, middle, high = interval(first, "running_cost")
    assert low < first["figures.cost"] < high
    saved = [-high / 2, -middle / 2, -low / 2]
    assert interval(second, "difference.running_cost") == pytest.approx(saved)
    assert interval(second, "difference.spf.system") == [0, 0, 0]
    assert interval(first, "difference.spf.system") == [None] * 3
    page = text_of((tmp_path / "report.html").read_text("utf-8"))
    assert "expect a saving of" in page
    assert "The order is not certain" not in page
    assert "--uncertainty 10" in page


@pytest.mark.parametrize(
    ("vary", "keywords", "message"),
    [
        ("200,300", {"uncertainty": 50_001}, "make 100,002 runs; expected at most 100,000"),
        ("200..400:7", {"uncertainty": 10}, "only for 2 to 6 options"),
        ("200,300", {"uncertainty": 0}, "is 0; expected"),
        ("200,300", {"spreads": {"demand": 0.1}}, "only with a number for uncertainty"),
    ],
)
def test_sampling_is_refused_before_anything_runs(tmp_path, vary, keywords, message):
    with pytest.raises(InputError, match=message):
        sweep(Study(vary={"tank.volume": vary}), out=tmp_path, **keywords)
    assert list(tmp_path.iterdir()) == []


def test_only_one_short_axis_makes_options():
    bundled = load_study("client-options")
    assert compares_options(bundled)
    assert not compares_options(replace(bundled, samples=3))
    assert not compares_options(replace(bundled, vary={"tank.volume": [200, 300]}))
