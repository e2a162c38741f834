"""Prices, CO2 factors, SG Ready, PV and household, from a plant's keys to its series."""

import numpy as np
import pandas as pd
import pytest
from demandlib.bdew import H25

from building_demo import load_plant
from building_demo.inputs.household import Household
from building_demo.plant.electricity_inputs import electricity_series
from building_demo.plant.plant_inputs import CO2, HOUSEHOLD, PRICES, SG_READY, WEATHER, PlantInputs
from building_demo.plant_file import files_of, write_plant
from heatpump_component import InputError

HOUR, DAY = 3600, 86400


@pytest.fixture
def read(tmp_path):
    """Return the series and the inputs of `house`. A table or a text of lines becomes a file."""

    def read(settings):
        settings = dict(settings)
        for key, value in settings.items():
            text = value.to_csv(index=False) if isinstance(value, pd.DataFrame) else value
            if isinstance(text, str) and "\n" in text:
                settings[key] = str(tmp_path / f"{key}.csv")
                (tmp_path / f"{key}.csv").write_text(text, encoding="utf-8")
        plant = load_plant("house", settings)
        inputs = PlantInputs(plant)
        return electricity_series(plant, inputs), inputs

    return read


def table(heading, values, start="2023-01-01", step="h", rows=48, **keywords):
    times = pd.date_range(start, periods=rows, freq=step, **keywords)
    return pd.DataFrame({"time": times, heading: np.resize(values, rows)})


def means(series, count, step=HOUR, start=0):
    return series.means(start + np.arange(count + 1.0) * step)


def doubts(inputs, days=2):
    return " ".join(inputs.understanding(days).doubts)


def test_without_files_the_keys_give_the_series(read):
    series, inputs = read({})
    assert (series, inputs.calendar_year) == ({"price": 0.3, "CO2_factor": 0.35}, None)
    series, _ = read(
        {"economics.electricity_price": list(range(24)), "economics.electricity_CO2": 1}
    )
    assert means(series["price"], 3, start=DAY + 5 * HOUR) == pytest.approx([5, 6, 7])
    assert series["CO2_factor"] == 1


@pytest.mark.parametrize(
    ("heading", "values", "currency"),
    [
        ("price", [0.25, -0.05], "EUR"),
        ("price [EUR/MWh]", [250, -50], "EUR"),
        ("Price (€/kWh)", [0.25, -0.05], "EUR"),
        ("price [ct/kWh]", [25, -5], "EUR"),
        ("price [Euro-Cent per kWh]", [25, -5], "EUR"),
        ("price [p/kWh]", [25, -5], "GBP"),
        ("price [öre/kWh]", [25, -5], "SEK"),
        ("price [Kč/MWh]", [250, -50], "CZK"),
        ("price [EUR/MWh]", ["250,00 €", "-50 EUR"], "EUR"),
        ("price", ["€0.25", "-5 ct"], "EUR"),
    ],
)
def test_prices_are_converted_and_held(read, heading, values, currency):
    keys = {"economics.currency": currency, "economics.price_surcharge": 0.1}
    series, inputs = read({PRICES: table(heading, values), **keys})
    assert means(series["price"], 4, step=1800) == pytest.approx([0.35, 0.35, 0.05, 0.05])
    assert doubts(inputs) == ""


@pytest.mark.parametrize("heading", ["Preis in ct/kWh", "spot_ct_kwh"])
def test_a_named_column_may_end_in_its_unit(read, heading):
    series, _ = read({PRICES: table(heading, [25]), "columns.price": heading})
    assert series["price"].values == pytest.approx(0.25)


def test_a_market_export_with_periods_and_summer_time(read):
    times = pd.date_range("2024-01-01", "2025-01-01", freq="h", tz="Europe/Berlin")
    stamps = times.strftime("%d.%m.%Y %H:%M")
    periods = stamps[:-1] + " - " + stamps[1:]
    export = pd.DataFrame({"MTU (CET/CEST)": periods, "Day-ahead [EUR/MWh]": times.hour[:-1]})
    series, inputs = read({PRICES: export, "columns.price": "Day-ahead"})
    assert means(series["price"], 1, start=12 * HOUR) == pytest.approx(0.012)
    assert means(series["price"], 1, start=180 * DAY + 12 * HOUR) == pytest.approx(0.013)
    assert (inputs.calendar_year, doubts(inputs, 365)) == (2024, "")


def test_quarter_hours_among_hours_are_not_averaged(read):
    quarters = table("price", [0.1, 0.2, 0.3, 0.4], start="2023-01-03", step="15min", rows=8)
    series, inputs = read({PRICES: pd.concat([table("price", [0.5, 0.6]), quarters])})
    found = means(series["price"], 5, step=900, start=2 * DAY - 900)
    assert found == pytest.approx([0.6, 0.1, 0.2, 0.3, 0.4])
    assert "uneven steps of 15 min to 1 h" in doubts(inputs)
    assert "lacks" not in doubts(inputs)


def test_a_gap_in_prices_is_told_or_refused(read):
    prices = table("price", np.arange(48) / 100)
    series, inputs = read({PRICES: prices.drop([3, 4])})
    assert means(series["price"], 4, start=2 * HOUR) == pytest.approx([0.02, 0.02, 0.02, 0.05])
    assert "lacks 2 h in 1 gap" in doubts(inputs)
    with pytest.raises(InputError, match="gap of 7 h"):
        read({PRICES: prices.drop(range(3, 10))})


@pytest.mark.parametrize(
    ("key", "heading", "values", "message"),
    [
        (PRICES, "price", [85, 90], "suggests cents or a MWh"),
        (PRICES, "price [EUR]", [28, 30], "suggests cents or a MWh"),
        (PRICES, "price [kW]", [0.3], 'has the unit "kW"'),
        (PRICES, "price [EUR/MWh]", ["2.8-", "3"], 'line 2: price has the unit "-"'),
        (CO2, "CO2_factor", [380], "If these are grams"),
        (CO2, "CO2_factor [g]", [380], "kg/kWh or g/kWh"),
        (SG_READY, "sg_ready", [2, 2.5], "line 3: sg_ready is 2.5; expected a whole number"),
        (SG_READY, "sg_ready", [1, 0], "line 3: sg_ready is 0; expected 1 to 4"),
    ],
)
def test_bad_values_are_refused(read, key, heading, values, message):
    with pytest.raises(InputError, match=message):
        read({key: table(heading, values)})


@pytest.mark.parametrize(
    ("settings", "doubt"),
    [
        ({PRICES: table("price [p/kWh]", [25])}, "in GBP, but economics.currency"),
        ({PRICES: table("price [EUR/kWh]", [85])}, "check its unit"),
        ({PRICES: table("price [EUR/MWh]", [0.3])}, "check its unit"),
        ({PRICES: table("price", [2500]), "economics.currency": "CZK"}, "State the unit"),
        ({HOUSEHOLD: table("P_el", [400])}, "If these are watts"),
        ({"pv.peak_power": 8, "pv.azimuth": 0}, "face away from the sun"),
    ],
)
def test_odd_values_are_doubted(read, settings, doubt):
    assert doubt in doubts(read(settings)[1])


@pytest.mark.parametrize(
    ("key", "heading"),
    [(PRICES, "price"), (CO2, "CO2_factor"), (HOUSEHOLD, "P_el"), (SG_READY, "sg_ready")],
)
def test_a_week_is_too_short_for_a_year(read, key, heading):
    _, inputs = read({key: table(heading, [1], rows=168)})
    inputs.check_length(7)
    with pytest.raises(InputError, match="has 168 hours"):
        inputs.check_length(365)


@pytest.mark.parametrize(
    ("unit", "value"), [("kg/kWh", 0.38), ("g/kWh", 380), ("gCO₂eq/kWh", 380), ("t/MWh", 0.38)]
)
def test_CO2_factors_are_converted(read, unit, value):
    series, _ = read({CO2: table(f"CO2_factor [{unit}]", [value])})
    assert series["CO2_factor"].values == pytest.approx(0.38)


def test_a_log_of_events_holds_each_state_in_the_sites_time(read):
    events = "time,sg_ready\n2023-01-01T10:07Z,1\n2023-01-01T12:00Z,4\n2023-02-10T05:00Z,1\n"
    series, inputs = read({SG_READY: events})
    minutes = means(series["sg_ready"], 365 * 1440, step=60)
    changes = np.flatnonzero(np.diff(minutes)) + 1
    assert changes.tolist() == [11 * 60 + 7, 13 * 60, 40 * 1440 + 6 * 60]
    assert minutes[[0, *changes]].tolist() == [2, 1, 4, 1]
    inputs.check_length(365)
    assert doubts(inputs, 42) == ""
    assert "last row is on day 41 of the run. From then on sg_ready stays 1" in doubts(inputs, 365)


def test_a_log_of_events_that_begins_late_or_has_several_years(read):
    _, inputs = read({SG_READY: "time,sg_ready\n2023-03-01 10:00,1\n2023-03-01 12:00,2\n"})
    assert "first row is on day 60" in doubts(inputs)
    years = "time,sg_ready\n2022-01-01 00:00,3\n2022-11-05 07:00,4\n2023-12-30 12:00,2\n"
    series, inputs = read({SG_READY: years, "tables.first_year": 2023})
    assert (inputs.calendar_year, series["sg_ready"].values[0]) == (2023, 4)


def test_a_table_of_states_with_a_late_row_makes_up_no_state(read):
    states = table("sg_ready", [1, 1, 4, 4])
    states.loc[2, "time"] += pd.Timedelta(minutes=20)
    series, _ = read({SG_READY: states})
    assert set(series["sg_ready"].values) == {1, 4}
    assert means(series["sg_ready"], 3, step=1200, start=2 * HOUR) == pytest.approx([1, 4, 4])


def test_the_prices_choose_the_calendar_before_other_tables(read):
    household = {HOUSEHOLD: table("P_el [W]", [400], start="2019-01-01")}
    assert read(household)[1].calendar_year == 2019
    assert read({**household, PRICES: table("price", [0.3])})[1].calendar_year == 2023


def test_a_households_meter(read):
    series, _ = read({HOUSEHOLD: table("P_el [kWh meter]", 7000 + 0.4 * np.arange(48))})
    assert series["P_household"].values == pytest.approx(400)


@pytest.mark.parametrize(("year", "march_1"), [(None, "2001-03-01"), (2024, "2024-03-01")])
def test_the_standard_profile_has_the_runs_weekdays(read, year, march_1):
    dated = {PRICES: table("price", [0.3], start=f"{year}-01-01")} if year else {}
    series, _ = read({"household.annual_demand": "4380 kWh", **dated})
    assert series["P_household"].duration == 365 * DAY
    assert series["P_household"].values.mean() == pytest.approx(500)
    week = means(series["P_household"], 7 * 96, step=900, start=59 * DAY)
    expected = H25(pd.date_range(march_1, periods=7 * 96, freq="15min")).to_numpy()
    assert week / week.mean() == pytest.approx(expected / expected.mean())


def test_in_the_south_the_seasons_turn_and_the_weekdays_stay():
    days = Household().standard_profile(None, is_southern=True).values.reshape(365, 96).mean(axis=1)
    assert days.sum() * 24 == pytest.approx(3.5e6)
    assert days[181:212].mean() > 1.1 * days[:31].mean()
    assert days[:7].argmax() == 6  # Sunday


def test_keys_that_would_be_ignored_are_refused():
    with pytest.raises(InputError, match="both given"):
        Household(file="a.csv", annual_demand=1e10).check()
    with pytest.raises(InputError, match=r"only with economics\.price_file"):
        load_plant("house", {"economics.price_surcharge": 0.2})


def test_pv_peaks_at_the_sites_noon(read):
    series, _ = read({"pv.peak_power": 8})
    by_hour = means(series["P_pv"], 8760).reshape(365, 24).mean(axis=0)
    # At Chemnitz, 12.9 degrees east, the sun is highest at 12:09.
    assert np.average(np.arange(24) + 0.5, weights=by_hour) == pytest.approx(12.15, abs=0.25)


def test_pv_needs_sunshine_and_a_place_even_with_a_given_load(read):
    plant = {"pv.peak_power": 8, "house.constant_load": 3}
    weather = table("T_outdoor", [5])
    with pytest.raises(InputError, match=r"weather\.file\.csv: has no sunshine, which pv needs"):
        read({**plant, WEATHER: weather})
    sunny = weather.assign(global_horizontal=np.resize([0] * 9 + [200] * 6 + [0] * 9, 48))
    with pytest.raises(InputError, match=r"weather\.latitude and weather\.longitude are needed"):
        read({**plant, WEATHER: sunny})
    sunny["global_horizontal"] = sunny["global_horizontal"].where(sunny.index != 11)
    _, inputs = read({**plant, WEATHER: sunny, "weather.latitude": 50, "weather.longitude": 15})
    assert "global_horizontal has uneven steps" in doubts(inputs)


def test_a_written_plant_keeps_its_keys_and_finds_its_files(tmp_path):
    (tmp_path / "a.toml").write_text(
        '[pv]\npeak_power = 8\nazimuth = "135°"\n[household]\n[economics]\nprice_file = "p.csv"\n',
        encoding="utf-8",
    )
    plant = load_plant(tmp_path / "a.toml")
    assert files_of(plant) == {PRICES: str(tmp_path / "p.csv")}
    (tmp_path / "out").mkdir()
    write_plant(plant, tmp_path / "out" / "b.toml", "# A copy")
    copy = load_plant(tmp_path / "out" / "b.toml")
    assert (copy.pv, copy.household, copy.economics) == (plant.pv, Household(), plant.economics)


@pytest.mark.parametrize(
    ("key", "typed", "advice"),
    [
        ("economics.electricity_price", 30, 'write 0.3 or "30 ct/kWh"'),
        ("economics.electricity_price", [20] * 6 + [40] * 18, "40 EUR for a kWh in the median"),
        ("economics.price_surcharge", 19, 'write 0.19 or "19 ct/kWh"'),
        ("economics.feed_in_price", 8, "write 0.08"),
        ("economics.fuel_price", 11, "write 0.11"),
        ("household.annual_demand", 4, '"4 MWh"'),
        ("household.annual_demand", 4e6, '"4000000 Wh"'),
        ("pv.peak_power", 8000, '"8000 Wp"'),
    ],
)
def test_a_key_in_the_wrong_unit_is_doubted_unless_the_plant_suits_it(read, key, typed, advice):
    settings = {key: typed} | ({PRICES: table("price", [0.1])} if "surcharge" in key else {})
    (doubt,) = read(settings)[1].understanding(2).doubts
    assert doubt.startswith(key)
    assert advice in doubt
    suited = {"economics.currency": "HUF", "house.design_load": 0.1 if typed == 4 else 1000}
    assert doubts(read(settings | suited)[1]) == ""


@pytest.mark.parametrize("typed", ["19 ct/kWh", "190 €/MWh", "0,19 EUR per kWh", "0.19", "19 %"])
def test_the_key_of_a_price_takes_a_unit(typed):
    settings = {"economics.feed_in_price": typed, "economics.electricity_price": [typed]}
    economics = load_plant("house", settings).economics
    assert (economics.feed_in_price, *economics.electricity_price) == pytest.approx((0.19, 0.19))


@pytest.mark.parametrize(
    ("typed", "message"),
    [("19 p/kWh", "expected a price in economics.currency"), ("19 kW", "such as EUR/kWh, ct/kWh")],
)
def test_the_key_of_a_price_refuses_other_currencies_and_units(typed, message):
    with pytest.raises(InputError, match=rf"economics\.electricity_price .*{message}"):
        load_plant("house", {"economics.electricity_price": [typed]})


def test_the_only_column_whose_unit_fits_is_taken(read):
    carbon = "Carbon intensity gCO₂eq/kWh (direct)"
    export = table("Preis [ct/kWh]", [25]).assign(**{carbon: 380, "Last [MWh]": 9})
    series, inputs = read({PRICES: export, CO2: export})
    assert series["price"].values == pytest.approx(0.25)
    assert series["CO2_factor"].values == pytest.approx(0.38)
    assert 'from the column "Preis [ct/kWh]", as only its unit' in str(
        inputs.tables[PRICES].account
    )
    assert doubts(inputs) == ""
    assert read({PRICES: export.assign(price=0.4)})[0]["price"].values == pytest.approx(0.4)


def test_no_column_is_guessed_among_several_or_against_the_users_word(read):
    export = table("DE [EUR/MWh]", [80])
    with pytest.raises(InputError, match="Name yours"):
        read({PRICES: export.assign(**{"AT [EUR/MWh]": 90})})
    with pytest.raises(InputError, match="Name yours"):
        read({PRICES: export, "columns.price": "AT"})
    with pytest.raises(InputError, match="Name yours"):
        read({PRICES: table("CO2 [lbs/MWh]", [800])})


def test_a_remark_in_place_of_a_unit_is_refused_with_the_remedy(read):
    settings = {CO2: table("Carbon (direct)", [380])}
    with pytest.raises(InputError, match=r'"direct".*"CO2_factor \[UNIT\]" = "HEADING"'):
        read(settings | {"columns.CO2_factor": "Carbon"})
    series, _ = read(settings | {"columns.CO2_factor [g/kWh]": "Carbon"})
    assert series["CO2_factor"].values == pytest.approx(0.38)


def test_the_ends_of_periods_earn_no_notice_but_other_times_do(read):
    export = table("price", [0.3]).rename(columns={"time": "Datum von"})
    for hours, count in (1, 0), (5, 1):
        export["Datum bis"] = export["Datum von"] + pd.Timedelta(hours=hours)
        assert len(read({PRICES: export})[1].understanding(2).notices) == count


@pytest.mark.parametrize(
    ("zone", "words"), [("Europe/Berlin", "Europe/Berlin, with its summer time"), ("CET", "UTC+1")]
)
def test_the_account_tells_whether_the_clock_has_summer_time(read, zone, words):
    events = "time,sg_ready\n2023-01-01 10:00,1\n2023-01-01 12:00,2\n"
    _, inputs = read({PRICES: table("price", [0.3]), SG_READY: events, "tables.time_zone": zone})
    assert str(inputs.tables[PRICES].account).endswith(f"at their start in {words}")
    assert str(inputs.tables[SG_READY].account).endswith(f"the next, stamped in {words}")


@pytest.mark.parametrize(
    ("key", "heading"), [(CO2, "CO2_factor"), (HOUSEHOLD, "P_el"), (SG_READY, "sg_ready")]
)
def test_files_of_different_years_are_doubted(read, key, heading):
    prices = {PRICES: table("price", [0.3], start="2025-01-01")}
    assert doubts(read(prices | {key: table(heading, [1], start="2025-01-01")})[1]) == ""
    _, inputs = read(prices | {key: table(heading, [1], start="2024-01-01")})
    assert f"{key}.csv is of 2024, but {PRICES}.csv of 2025" in doubts(inputs)


def test_a_tariff_beside_a_price_file_gets_a_notice(read):
    prices, tariff = {PRICES: table("price", [0.3])}, {"economics.electricity_price": [0.2] * 24}
    (notice,) = read(prices | tariff)[1].understanding(2).notices
    assert notice.startswith("economics.electricity_price is ignored")
    assert [read(alone)[1].understanding(2).notices for alone in (prices, tariff)] == [(), ()]
