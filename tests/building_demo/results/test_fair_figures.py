"""No figure flatters the plant, and what a reader must know is said beside it."""

import numpy as np
import pandas as pd
import pytest

from building_demo import Advice, load_plant, simulate
from building_demo.results.cautions import advice, doubts
from building_demo.results.report import report
from heatpump_cli.summary import print_summary
from support import DATA, quietly, shared_file


def run(name, settings=None, **keywords):
    keywords = {"engine": "direct", "baseline": False} | keywords
    return quietly(simulate, load_plant(name, settings), **keywords)


def miami():
    return {"weather.file": str(shared_file("weather/12839.tm2.gz"))}


@pytest.mark.parametrize("settings", [{"emitter.heat_capacity": 100}, {"tank.volume": 5000}])
def test_stored_heat_is_not_free(settings):
    result = run("house", settings, days=3)
    energy = result.energy_kWh
    delivered = energy.space_heating + energy.hot_water
    assert abs(energy.heat_in_store) > 0.03 * delivered
    assert result.spf.system == pytest.approx(
        result.spf.H4 * delivered / (delivered + energy.tank_loss)
    )


def test_stored_heat_does_not_flatter_the_costs():
    usual, heavy = (run("house", {"emitter.heat_capacity": x}, days=3) for x in (None, 100))
    assert heavy.economics["cost_per_MWh"] == pytest.approx(300 / heavy.spf.H4)
    assert [text for text in doubts(heavy) if "the costs of a year do not" in text]
    assert list(doubts(usual)) == []


def test_the_baseline_that_the_release_wrote_into_every_file_gets_a_notice():
    heights = {"leaves_at": 0.2, "returns_at": 0.5, "start_sensor": 0.6, "stop_sensor": 0.3}
    for settings, count in (({"baseline": heights}, 1), ({"baseline": None}, 0)):
        result = run("house", settings, days=1, baseline=True)
        assert sum("overstates the gain" in text for text in advice(result)) == count


@pytest.mark.slow
def test_an_engines_lost_heat_is_pointed_out():
    for m_flow, count in ((0.12, 1), (0.8, 0)):
        result = run("gas-air-source", {"loops.condenser.m_flow": m_flow}, days=5)
        assert sum("of the engine's heat are lost" in text for text in advice(result)) == count


def test_space_heating_is_never_negative_in_any_hour():
    assert run("house", step=300).series["space_heating [kWh]"].min() >= 0


@pytest.mark.slow
def test_a_cooled_floor_gives_no_negative_heating():
    weather = {"weather.file": str(DATA / "weather_hot_and_mild.csv")}
    result = run("air-source-house", weather, days=30)
    assert result.series[["space_heating [kWh]", "space_cooling [kWh]"]].min().min() >= 0
    assert result.energy_kWh.space_cooling > 100


def test_the_peaks_of_a_given_load_are_met():
    result = run("house", {"house.load_file": str(DATA / "load_with_peak.csv")}, days=10)
    assert result.energy_kWh.space_heating == pytest.approx(145)
    assert result.energy_kWh.unmet_space_heating == 0


@pytest.mark.parametrize(
    ("kW", "hours", "backup", "is_met"),
    [(11, 6, 9, True), (12, 24, 12, True), (25, 2, 40, True), (25, 6, 6, False)],
)
def test_a_given_load_is_unmet_only_when_the_plant_gives_all_it_can(
    kW, hours, backup, is_met, tmp_path
):
    load = np.where(np.arange(8760) % 24 < hours, kW, 0.5)
    pd.DataFrame({"Q_flow [kW]": load}).to_csv(file := tmp_path / "load.csv", index=False)
    settings = {"house.load_file": str(file), "backup.power": backup, "draws.scale": 0}
    result = run("house", settings | {"tank.UA_loss": 0}, days=5, interval=60)
    energy, series = result.energy_kWh, result.series
    assert energy.space_heating + energy.unmet_space_heating == pytest.approx(load[:120].sum())
    assert (energy.unmet_space_heating < 1e-6) == is_met
    short = series[series["unmet_space_heating [kWh]"] > 1e-6]
    assert short["backup [kWh]"].tolist() == pytest.approx([backup / 60] * len(short))


@pytest.mark.slow
def test_unmet_cooling_and_hot_hours_stand_beside_the_spf(capsys):
    large = {"house.design_load": 20, "house.window_area": [40, 20, 12, 20]}
    result = run("air-source-house", miami() | large | {"house.internal_gains": 1500}, step=180)
    summary, excess = result.summary(), result.series["house.T_air [degC]"] - 24
    assert summary["hot_hours"] == pytest.approx((excess > 1).sum(), rel=0.02)
    lacking = result.plant.house.conductance * excess[excess > 1].sum() / 1000
    assert summary["energy_kWh"]["unmet_cooling"] == pytest.approx(lacking, rel=0.02)
    assert min(summary["unmet_share"], summary["unmet_shares"]["cooling"]) > 0.1
    assert any("of the cooling unmet" in text for text in doubts(result))
    print_summary(result)
    for text in (capsys.readouterr().out, report(result)):
        assert "hot hours" in text
        assert "unmet cooling" in text.lower()


@pytest.mark.slow
def test_a_boiler_is_not_compared_with_the_cooling_that_it_does_not_give():
    result = run("air-source-house", miami() | {"economics.against": "boiler"}, step=180)
    energy = result.energy_kWh
    cooling = energy.cooling_compressor + energy.cooling_source_pump + energy.cooling_other_pumps
    gas = energy[["space_heating", "hot_water", "tank_loss", "heat_in_store"]].sum() / 0.95
    assert cooling > energy.electricity / 2
    saving = 0.11 * gas - 0.3 * (energy.electricity - cooling)
    assert result.economics["annual_saving"] == pytest.approx(saving)


@pytest.mark.slow
def test_only_sensible_heat_cools_the_room():
    result = run("split-flat", {"house.internal_gains": 3600}, days=10)
    energy = result.energy_kWh
    assert energy.latent_cooling > 0.02 * energy.cooling  # far more than the tolerance below
    sensible = energy.cooling - energy.latent_cooling
    assert energy.space_cooling + energy.cold_in_store == pytest.approx(sensible, rel=1e-3)


def test_the_house_is_told_of_its_starts_and_its_lukewarm_tank():
    restless = load_plant("house", {"heating.degree_minutes": 60})
    with pytest.warns(Advice) as heard:
        result = simulate(restless, engine="direct", baseline=False)
    starts, hygiene = (str(warning.message) for warning in heard)
    assert f"{result.totals.starts:,.0f} starts" in starts
    assert "lower part of the tank averages 31 degC" in hygiene
    assert result.summary()["cautions"] == [starts, hygiene]
    assert hygiene.replace("degC", "°C") in report(result)
    assert list(doubts(result)) == []


def test_a_calm_plant_with_a_hot_tank_gets_no_advice():
    hot = {"loops.condenser.leaves_at": 0, "tank.stop_sensor": 0.05, "tank.start_sensor": 0.2}
    calm = {"heating.degree_minutes": 400, "tank.volume": 800}
    assert list(advice(run("house", hot | calm, days=28))) == []
