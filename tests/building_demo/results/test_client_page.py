"""The words of the client's page, against the result's own figures and sums by hand."""

import html
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from building_demo import load_plant, simulate
from building_demo.results import cautions, intervals
from building_demo.results.client import care
from building_demo.results.client.sheet import Sheet
from building_demo.results.pages import page
from building_demo.results.uncertainty import Driver, Interval, Source, Uncertainty
from building_demo.results.uses import by_use
from heatpump_component.calibration import Calibration
from support import quietly

JARGON = r"\bH[1-4]\b|\de[-+]\d|degC|[a-z]\.[a-zA-Z_]{2}|\w_\w|--\w|\[\w+\]|\b(nan|inf|baseline)\b"


def run(name="house", settings=None, **options):
    return quietly(simulate, load_plant(name, settings), engine="direct", **options)


def words(result):
    """Return the page's text, on one line."""
    markup = page("client.html", result=result, sheet=Sheet.of(result))
    text = " ".join(html.unescape(re.sub("<.*?>", " ", markup)).split())
    assert not re.findall(JARGON, text)
    return text.replace("\N{MINUS SIGN}", "-")


def priced(result, **prices):
    economics = replace(result.plant.economics, **prices)
    return replace(result, plant=replace(result.plant, economics=economics))


def sampled(result, ends, cautions=()):
    drivers = Driver("a", "the weather", 0.6), Driver("b", "the taps", 0.3), Driver("c", "luck", 0)
    uncertainty = Uncertainty(
        samples=100,
        seed=1,
        intervals={name: Interval(*interval) for name, interval in ends.items()},
        drivers={"spf.system": drivers},
        sources=(Source("a", "the weather", "±1 K", "Our estimate"),),
        cautions=cautions,
        table=pd.DataFrame(),
    )
    return replace(result, uncertainty=uncertainty)


@pytest.fixture(scope="module")
def year():
    return run()


@pytest.fixture(scope="module")
def days():
    return run(days=3)


def test_without_intervals_it_rounds_and_says_so(year):
    text = words(year)
    assert f"Each kWh of electricity gives about {year.spf.system:.1f} kWh of heat." in text
    assert f"Bill a year about {round(0.3 * year.energy_kWh.electricity, -1):.0f} EUR" in text
    assert f"raises the efficiency by about {100 * year.gain:.0f} %." in text
    assert "No range was computed" in text
    assert text.endswith("Prepared by Date Signature")
    assert f"{year.spf.system:.2f}" not in text


def test_it_states_what_was_assumed(year):
    assumed = words(year).partition("What was assumed")[2]
    for stated in ("5 kW", "35 °C", "to 20 °C", "300 L at 50 °C", "Chemnitz", "6 kW", "120 m"):
        assert stated in assumed
    assert "0.30 EUR a kWh" in assumed
    # Profile L has 11.655 kWh a day, which warm so much water from 12.1 to 45 degC.
    assert f"{round(11.655 * 3600 / (4.18 * 32.9), -1):.0f} L a day at 45 °C" in assumed
    assert "*" not in assumed


def test_it_states_what_decides_money_and_health(year):
    prices = {"investment": 12345, "investment_per_UA": 0, "other_investment": 3210}
    result = priced(year, against="boiler", boiler_efficiency=0.88, fuel_price=0.07, **prices)
    assumed = words(result).partition("What was assumed")[2]
    for stated in (
        "Purchase 12,345 EUR",
        "A boiler, 88 % efficient, for 3,210 EUR",
        "fuel 0.07 EUR a kWh, by net calorific value",
        "conducts 2.4 W/(m·K)",
        "returning at 30 °C",
        "no disinfection",
    ):
        assert stated in assumed
    assert "EUR without the extra heat recovery" in words(year)
    hot = replace(year.plant, tank=replace(year.plant.tank, set_point=333.15))
    assert "no disinfection" not in words(replace(year, plant=hot))


def test_intervals_and_what_drives_them(year):
    result = sampled(
        year,
        {
            "spf.system": (3.91, 4.5, 5.27),
            "spf.hot_water": (4.04, 4.6, 5.5),
            "economics.annual_cost": (702, 900, 1163),
            "economics.annual_saving": (-12.3, 45, 59),
            "economics.payback_year": (17, 24, np.inf),
            "unmet_share": (0, 0, 1e-9),
        },
    )
    text = words(result)
    for expected in (
        "expect 3.9 to 5.3.",
        "(4.0 to 5.5)",
        "range 700 to 1,160",
        "(10 extra to 60 saved)",
    ):
        assert expected in text
    assert "at best in 17 years, but possibly never" in text
    assert "What matters most is the weather, and then the taps." in text
    assert "No range" not in text

    rows = dict(intervals.interval_rows(result))
    assert rows["System SPF"] == [f"{year.spf.system:.2f}", "3.91", "4.50", "5.27"]
    assert rows["Year of payback"][1:] == ["17", "24", "never"]
    assert "Unmet demand" not in rows
    (axes,) = intervals.ranked_drivers(result).axes
    assert [label.get_text() for label in axes.get_yticklabels()] == ["the weather", "the taps"]
    assert [bar.get_width() for bar in axes.patches] == pytest.approx([60, 30])


def test_the_uses_add_up_and_give_the_factors(year):
    uses, energy = by_use(year), year.energy_kWh
    for use in ("space_heating", "hot_water"):
        assert uses[use].heat / uses[use].bought == pytest.approx(year.spf[use])
    assert uses["system"] == (energy.space_heating + energy.hot_water, energy.electricity)
    assert uses["losses"].heat == pytest.approx(-energy.tank_loss - energy.heat_in_store)
    # Neither use pays for the standby of a machine at rest, or for a pump that runs on.
    at_rest = energy.standby * (1 - year.totals.run_hours / 8760)
    assert at_rest < uses["neither"].bought < energy.standby + energy.other_pumps


def test_only_example_prices_are_marked(year):
    assert "at example prices" in words(year)
    assert "prices of electricity and the purchase are those of our examples" in words(year)
    own = priced(year, electricity_price=(0.317,), investment=21700)
    assert "example" not in words(own)
    assert "price of fuel is that of our examples" in words(priced(own, against="boiler"))


def test_a_clients_own_price_may_equal_one_of_ours(year):
    renamed = replace(year, plant=replace(year.plant, name="Main Street 3"))
    assert "at example prices" in words(renamed)
    assert "example" not in words(priced(renamed, investment=21000))


@pytest.mark.parametrize(
    ("prices", "expected"),
    [
        ({"investment": 0, "other_investment": 0}, "No purchase prices were given"),
        ({"investment": 0}, "No purchase price was given for this plant"),
        ({"investment": 20000, "fuel_price": 0.01}, "It costs the same to buy."),
        ({"other_investment": 0}, "The boiler is taken to be there already"),
        ({"investment": 1e6}, "that never pays back"),
        ({"investment": 15000}, "It costs 5,000 EUR less to buy."),
        ({"investment": 15000, "fuel_price": 0.01}, "less to buy, but that is used up in time"),
        ({"fuel_price": 0.01}, "Extra cost a year about 740 EUR against a boiler"),
        # The boiler burns 14,130 / 0.95 kWh for 1,636, and so 745 are saved in each year.
        ({"investment": 22000, "discount_rate": 0}, "pays back in about 3 years."),
    ],
)
def test_each_outcome_against_a_boiler(year, prices, expected):
    assert expected in words(priced(year, against="boiler", investment_per_UA=0, **prices))


def test_a_backup_that_takes_over_is_not_denied(year):
    backup = replace(year.plant.backup, mode="alternative", bivalence_temperature=276.15)
    told = words(replace(year, plant=replace(year.plant, backup=backup)))
    assert "the backup takes over below 3 °C" in told
    assert "needs no help" not in told


def amount(text):
    return float(text.replace(",", "").replace("\N{MINUS SIGN}", "-") or 0)


@pytest.mark.parametrize("price", [0.2, 0.31, 0.52, 0.54, 0.91, 1.13, 7.7])
def test_a_reader_who_subtracts_the_bills_finds_the_saving(year, price):
    text = words(priced(year, against="boiler", electricity_price=(price,)))
    own, other, difference = (
        amount(re.search(rf"{before} about ([\d,]+) EUR", text)[1])
        for before in ("Bill a year", "would be", "this plant (?:saves|costs)")
    )
    assert abs(other - own) == difference
    assert own == pytest.approx(price * year.energy_kWh.electricity, rel=0.01)


def test_the_rounded_uses_add_up(year, days):
    for result in (year, year.baseline, days):
        *parts, total = Sheet.of(result).uses
        assert sum(amount(row.heat) for row in parts) == amount(total.heat)
        assert sum(amount(row.bought) for row in parts) == amount(total.bought)


def test_an_extra_cost_that_may_be_a_saving_has_no_negative_range(year):
    dear = priced(year, against="boiler", fuel_price=0.05)
    text = words(sampled(dear, {"economics.annual_saving": (-391, -150, 124)}))
    assert "range 120 saved to 390 extra" in text


def test_what_was_stated_is_shown_as_stated_and_each_temperature_one_way():
    settings = {"house.annual_demand": "15230 kWh", "house.design_temperature": -13.4}
    text = words(run("client-house", settings | {"ground.borehole_length": 150}, baseline=False))
    assert "Heat demand 15,230 kWh a year" in text
    assert set(re.findall(r"-13\S* °C", text)) == {"-13 °C"}


@pytest.mark.parametrize(
    ("cause", "remedy"),
    [("envelope", "lower tank.set_point"), ("freezing", "glycol"), ("no_flow", "[loops]")],
)
def test_a_protection_stop_comes_with_its_remedy(days, cause, remedy):
    stopped = replace(days, series=days.series.assign(**{f"stops.{cause}": 1}), baseline=None)
    (note,) = (note for note in care.notes(stopped) if "protection stops" in note)
    assert remedy in note


def test_a_short_run_is_not_passed_off_as_a_year(days):
    text = words(days)
    assert "in the 3 days simulated" in text
    assert f"Bill in 3 days about {0.3 * days.energy_kWh.electricity:.0f} EUR" in text
    assert not re.search("seasonal|pays back|saves|(kWh|EUR|Bill) a year", text)


def test_several_years_are_told_as_their_mean(year):
    later = year.series.set_axis(year.series.index + 8760)
    twice = replace(year, series=pd.concat([year.series, later]), baseline=None)
    once = replace(year, baseline=None)
    assert (Sheet.of(twice).cards, Sheet.of(twice).uses) == (
        Sheet.of(once).cards,
        Sheet.of(once).uses,
    )
    assert "means over 2 years" in words(twice)


def test_a_plant_that_made_no_heat_has_no_factor(days):
    series = days.series.copy()
    series[[name for name in series if name.endswith("[kWh]")]] = 0.0
    text = words(replace(days, series=series, baseline=None))
    assert "too little heat" in text
    assert "Performance factor" not in text


def test_a_plant_that_is_too_small_says_so_first():
    result = run(settings={"house.design_load": "14 kW", "backup.power": "1 kW"}, days=3)
    text = words(result)
    assert "does not meet the whole demand" in text
    assert "The heat pump is too small" in text
    assert "the bivalence point" in text
    assert f"about {100 * result.unmet_share('space_heating'):.0f} % of the heating" in text


def test_a_machine_without_extra_exchangers_has_no_gain_to_tell(days):
    plain = replace(days.baseline, baseline=days.baseline)
    assert not re.search("desuperheater|subcooler|heat recovery", words(plain))


def test_our_cautions_have_words_of_their_own(days):
    """The wordings go by the cautions' first words, so this fails if those drift."""
    troubles = {"stops.freezing": 1, "missed_disinfections": 1, "extrapolation_hours": 0.5}
    troubles |= {f"unmet_{use} [kWh]": 1.0 for use in ("space_heating", "hot_water", "cooling")}
    series = days.series.assign(**troubles, **{"heat_in_store [kWh]": 1.0})
    control = replace(days.plant.control, strategy="price")
    result = replace(days, series=series, plant=replace(days.plant, control=control))
    notes = care.notes(result)
    assert len(notes) >= 13
    assert [note for note in notes if not care.reworded(note)] == []
    assert "about 32 % of the heating" in words(result)  # 72 kWh, beside 152 that arrived


@pytest.mark.parametrize(
    ("is_fitted", "share", "is_doubt", "expected"),
    [
        (True, 0.0001, False, "for a tiny part of its running time, which is usual"),
        (True, 0.14, False, "for about 14 % of its running time, which is usual"),
        (True, 0.16, True, "For about 16 % of its running time"),
        (True, 0.999, True, "nearly always works under conditions that its data do not cover"),
        (False, 0.05, True, "For about 5 % of its running time"),
    ],
)
def test_hours_outside_the_data_weigh_by_their_share(
    days, monkeypatch, is_fitted, share, is_doubt, expected
):
    if is_fitted:
        monkeypatch.setattr(type(days.plant.machine), "fit", Calibration())
    series = days.series.assign(extrapolation_hours=share * days.series["run_hours"])
    result = replace(days, series=series, baseline=None)
    stated = f"That is {share:.1%} of its running hours."
    assert (stated in " ".join(cautions.doubts(result))) == is_doubt
    assert (stated in " ".join(cautions.advice(result))) != is_doubt
    assert expected in words(result)


def test_no_caution_is_dropped_even_if_it_is_new(days, monkeypatch):
    monkeypatch.setattr(cautions, "_doubts_on_costs", lambda _: ["x.y is 1e-9 degC"])
    files = replace(days.files, doubts=("load.csv has a gap",), notices=("a_b is ignored",))
    result = sampled(replace(days, files=files), {}, cautions=("spf.H1 is odd",))
    notes, points = care.notes(result), care.points(result)
    assert sorted(n for point in points for n in point.notes) == [*range(1, len(notes) + 1)]
    (other,) = (point for point in points if "further reason to doubt" in point.words)
    assert [notes[n - 1] for n in other.notes] == ["x.y is 1e-9 degC", "spf.H1 is odd"]
    assert all(" ".join(point.words.split()) in words(result) for point in points)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "settings", "expected"),
    [
        ("dairy", {}, ["kWh of gas and electricity", "Gas a year", "servicing", "None is drawn"]),
        ("retrofit", {}, ["kWh of electricity and fuel", "The boiler makes", "alone below -8 °C"]),
        ("split-flat", {}, ["Cooling, counted apart", "cooled to 25 °C", "An indoor unit"]),
        (
            "house",
            {"pv.peak_power": "6 kW", "household.annual_demand": 3000},
            ["House’s bill", "The solar panels give", "household’s other electricity"],
        ),
        ("client-house", {}, ["15,000 kWh a year", "4 people", " m*", "sized for 25 years"]),
        (
            "client-house",
            {"house.annual_gas": "21000 kWh", "ground.borehole_length": 150},
            ["kWh* a year, from a bill for 21,000 kWh of gas", "1 of 150 m,"],
        ),
    ],
)
def test_other_kinds_of_plant(name, settings, expected):
    text = words(run(name, settings, baseline=False))
    assert [phrase for phrase in expected if phrase not in text] == []
