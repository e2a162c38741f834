"""Figures and bills, against a run with a row for each step that is netted and priced by hand."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from building_demo import Simulation, load_plant, simulate, write_results
from building_demo.inputs.run_calendar import RunCalendar
from building_demo.plant.timeline import Timeline
from building_demo.results import periods, timing_plot
from building_demo.results.cautions import advice, doubts
from building_demo.results.metering import metering_of
from building_demo.results.report import report
from heatpump_cli.summary import print_summary
from heatpump_component import InputError
from support import quietly

DAYS = 4
FEED_IN, BOILER_KW, SERVICE = 0.08, 0.2, 150
QUARTERS = np.arange(96 * 365)
PRICES = np.round(0.2 + 0.3 * np.sin(QUARTERS / 7), 4)  # some are negative
FACTORS = np.round(0.4 + 0.2 * np.cos(QUARTERS / 11), 4)
TARIFF = [0.1] * 6 + [0.4] * 18
SOLAR = {
    "pv.peak_power": "10 kW",
    "household.annual_demand": "3000 kWh",
    "economics.feed_in_price": FEED_IN,
    "economics.against": "boiler",
    "economics.boiler_power": f"{BOILER_KW} kW",
    "economics.service": SERVICE,
}


def run(settings, days=DAYS, baseline=False, **options):
    plant = load_plant("house", settings)
    return quietly(simulate, plant, days=days, engine="direct", baseline=baseline, **options)


def repriced(result, **prices):
    economics = replace(result.plant.economics, **prices)
    return replace(result, plant=replace(result.plant, economics=economics))


@pytest.fixture(scope="module")
def settings(tmp_path_factory):
    folder = tmp_path_factory.mktemp("grid")
    for name, values in (("price", PRICES), ("CO2_factor", FACTORS)):
        table = pd.DataFrame({"time [s]": 900 * QUARTERS, name: values})
        table.to_csv(folder / f"{name}.csv", index=False)
    files = {"price_file": folder / "price.csv", "CO2_file": folder / "CO2_factor.csv"}
    return SOLAR | {f"economics.{key}": str(path) for key, path in files.items()}


@pytest.fixture(scope="module")
def hourly(settings):
    return run(settings)


@pytest.fixture(scope="module")
def steps(settings):
    """The kWh, the price and the CO2 factor of each minute."""
    series = run(settings, interval=60).series
    table = periods.energies(series)[["electricity", "household", "pv"]]
    quarters = np.arange(len(table)) // 15
    return table.assign(price=PRICES[quarters], factor=FACTORS[quarters], hour=quarters // 4)


def by_hand(steps, heating):
    """Return import, export, cost and CO2 of the house, if its heating takes these kWh."""
    net = heating + steps.household - steps.pv
    imported, exported = net.clip(lower=0), -net.clip(upper=0)
    cost = imported @ steps.price - FEED_IN * exported.sum()
    return imported.sum(), exported.sum(), cost, imported @ steps.factor


def test_the_figures_are_netted_and_priced_in_each_step(hourly, steps):
    imported, exported, cost, CO2 = by_hand(steps, steps.electricity)
    used = steps.electricity + steps.household
    expected = {
        "cost": cost,
        "CO2_kg": CO2,
        "peak_power_kW": 60 * steps.electricity.max(),
        "peak_import_kW": 60 * (used - steps.pv).max(),
        "self_consumption": 1 - exported / steps.pv.sum(),
        "self_sufficiency": 1 - imported / used.sum(),
    }
    figures = hourly.summary()["figures"]
    assert {name: figures[name] for name in expected} == pytest.approx(expected, rel=1e-9)
    assert hourly.totals["cost"] == pytest.approx(cost, rel=1e-9)


def test_netting_by_the_hour_would_overstate_the_self_consumption(hourly, steps):
    hours = steps.groupby("hour").sum()
    by_hour = np.minimum(hours.pv, hours.electricity + hours.household).sum() / hours.pv.sum()
    print(by_hour, hourly.figures["self_consumption"])
    assert by_hour > hourly.figures["self_consumption"] + 0.01


def test_plant_and_boiler_share_the_house_its_pv_and_its_prices(hourly, steps):
    found, in_year, energy = hourly.economics, 365 / DAYS, hourly.energy_kWh
    of_house = in_year * by_hand(steps, 0.0)[2]
    heat = in_year * energy[["space_heating", "hot_water", "tank_loss", "heat_in_store"]].sum()
    for side, heating, fuel, service in (
        (found, steps.electricity, 0.0, SERVICE),
        (found["alternative"], BOILER_KW / 60, heat / 0.95, 0.0),
    ):
        imported, _, cost, CO2 = in_year * np.array(by_hand(steps, heating))
        annual_cost = cost + 0.11 * fuel + service
        assert side["annual_cost"] == pytest.approx(annual_cost)
        assert side["cost_per_MWh"] == pytest.approx(1000 * (annual_cost - of_house) / heat)
        assert side["CO2_kg"] == pytest.approx(CO2 + 0.2 * fuel)
        assert side["primary_energy_kWh"] == pytest.approx(1.9 * imported + 1.1 * fuel)
    assert found["annual_cost_without_plant"] == pytest.approx(of_house)


def test_the_boilers_chiller_is_netted_in_the_hours_in_which_the_plant_cooled(hourly, steps):
    chiller = np.tile(np.repeat([0.0, 1.5, 0.0], [11, 6, 7]), DAYS)  # kWh in each hour
    series = hourly.series.assign(**{"cooling_compressor [kWh]": chiller})
    found = metering_of(hourly.plant, Timeline(hourly.plant), series, 60).exchanges.with_boiler
    imported, exported, _, CO2 = by_hand(steps, (BOILER_KW + np.repeat(chiller, 60)) / 60)
    ours = found.imported.sum(), found.exported, found.import_CO2
    assert ours == pytest.approx((imported, exported, CO2))


def test_the_saving_on_the_baseline_is_the_difference_of_the_two_meters(settings):
    result = run(settings | {"economics.against": "baseline"}, days=2, baseline=True)
    saved = result.baseline.series["cost"].sum() - result.series["cost"].sum()
    assert result.economics["annual_saving"] == pytest.approx(saved * 365 / 2)


def test_a_result_is_repriced_as_a_new_run_would_be(hourly):
    prices = {"electricity_price": tuple(TARIFF), "feed_in_price": 0.02, "electricity_CO2": 0.1}
    fresh = run(SOLAR | {f"economics.{key}": value for key, value in prices.items()})
    stored = pickle.loads(pickle.dumps(hourly))
    found = repriced(stored, price_file=None, CO2_file=None, **prices)
    for column in ("cost", "CO2_kg"):
        assert found.figures[column] == pytest.approx(fresh.series[column].sum())
    assert found.economics["annual_saving"] == pytest.approx(fresh.economics["annual_saving"])
    assert len(pickle.dumps(hourly.metering)) < 5000


@pytest.mark.parametrize(
    "change", [{"price_surcharge": 0.1}, {"CO2_file": "other.csv"}, {"boiler_power": 1.0}]
)
def test_what_only_the_steps_could_follow_is_not_repriced(hourly, change):
    with pytest.raises(InputError, match=f"economics.{next(iter(change))} is .* again"):
        repriced(hourly, **change).summary()


def test_a_month_has_the_highest_peak_and_the_mean_price(hourly, steps):
    month = hourly.monthly.loc[1]
    assert month["peak_power [kW]"] == pytest.approx(60 * steps.electricity.max())
    assert month["price"] == pytest.approx(PRICES[: 96 * DAYS].mean())
    assert not {"mode", "speed"} & set(month.index)


def test_only_whole_years_of_sunshine_and_prices_go_without_advice(hourly):
    def is_advised(result):
        assert not any("scaled" in text for text in doubts(result))
        return any("costs of a year are scaled" in text for text in advice(result))

    def lasting(days):
        return replace(hourly, series=hourly.series.set_axis(hourly.series.index * days / DAYS))

    assert [is_advised(lasting(days)) for days in (4, 364, 500, 730)] == [True, False, True, False]
    assert not is_advised(run({}))


def test_a_price_strategy_without_cheap_hours_gets_advice():
    def is_advised(price):
        result = run({"control.strategy": "price", "economics.electricity_price": price}, days=1)
        return any("never changes" in text for text in advice(result))

    assert [is_advised(price) for price in (0.3, [0.3] * 24, TARIFF)] == [True, True, False]


def test_the_mean_day_of_the_report(hourly, steps):
    ((title, day),) = timing_plot.mean_days(hourly).items()
    expected = steps.groupby(steps.hour % 24).mean()
    used = day.drop(columns=["PV", "price"]).sum(axis=1).to_numpy()
    assert title == "January"
    assert used == pytest.approx(60 * (expected.electricity + expected.household).to_numpy())
    assert day["PV"].to_numpy() == pytest.approx(60 * expected.pv.to_numpy(), abs=1e-9)
    assert day["price"].to_numpy() == pytest.approx(expected.price.to_numpy())


def test_the_summary_shows_the_meter_and_owns_up_to_example_prices(hourly, capsys):
    plain = run({"economics": "none"}, days=1)
    assert plain.figures["cost"] == pytest.approx(0.3 * plain.energy_kWh.electricity)
    assert "self_consumption" not in plain.figures
    assert not timing_plot.has_timing(plain)
    for result in (plain, hourly):
        print_summary(result)
        text = capsys.readouterr().out
        assert f"{result.figures['cost']:.2f}" in text
        assert ("only an example" in text) == (result is plain)
        assert ("to the grid" in text) == (result is hourly)


def test_dates_skip_the_leap_day(hourly):
    assert hourly.dates.equals(pd.date_range("2001-01-01 01:00", periods=24 * DAYS, freq="h"))
    late = hourly.series.set_axis(hourly.series.index + 58 * 24)
    dates = replace(hourly, series=late, calendar=RunCalendar(2024)).dates
    assert list(map(str, dates[22:24])) == ["2024-02-28 23:00:00", "2024-03-01 00:00:00"]


@pytest.mark.parametrize(
    ("minutes", "name", "last_date"),
    [(15, "series.csv", "2001-01-01T00:15:00"), (3312, "hourly.csv", "2001-01-03T07:12:00")],
)
def test_a_run_may_end_within_a_row(settings, steps, minutes, name, last_date, tmp_path):
    simulation = quietly(Simulation, load_plant("house", settings))
    simulation.advance(60 * minutes)
    result, so_far = quietly(simulation.result), steps.iloc[:minutes]
    write_results(result, tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text())

    cost, in_year = by_hand(so_far, so_far.electricity)[2], 365 * 1440 / minutes
    assert summary["days"] == pytest.approx(minutes / 1440)
    assert summary["figures"]["cost"] == pytest.approx(cost)
    assert summary["economics"]["annual_cost"] == pytest.approx(in_year * cost + SERVICE)
    of_house = summary["economics"]["annual_cost_without_plant"]
    assert of_house == pytest.approx(in_year * by_hand(so_far, 0.0)[2])
    assert (summary["figures"]["self_consumption"] is None) == (so_far.pv.sum() == 0)
    assert result.totals["price"] == pytest.approx(so_far.price.mean())
    assert pd.read_csv(tmp_path / name).iloc[-1, -1] == last_date
    assert minutes > 1440 or not any("starts" in text for text in summary["cautions"])
    assert "When the electricity is used" in (tmp_path / "report.html").read_text()


def test_a_short_last_row_has_its_own_middle_day_and_month():
    series = pd.DataFrame(index=[*range(24, 745, 24), 745.0])
    assert periods.middle_hours(series)[-2:].tolist() == [732, 744.5]
    assert periods.day_numbers(series)[-2:].tolist() == [31, 32]
    assert periods.month_numbers(series)[-2:].tolist() == [1, 2]


def test_a_currency_stays_text_in_the_report():
    result = run({"economics.currency": r"<$\x$>", "economics.electricity_price": TARIFF}, days=1)
    assert r"Cost of energy, &lt;$\x$&gt;" in report(result)
