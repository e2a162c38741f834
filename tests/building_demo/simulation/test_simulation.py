"""Whole plants. Years run on the direct engine, which is held to the co-simulation's results."""

import functools
import json
import re

import numpy as np
import pytest

from building_demo import load_plant, simulate
from building_demo.inputs.weather_files import WeatherSource
from heatpump_component import HeatPumpWarning, InputError
from support import claimed, quietly

STEPS = [30, 300]


def run(settings=None, **keywords):
    keywords = {"engine": "direct", "baseline": False} | keywords
    return simulate(load_plant("house", settings), **keywords)


@functools.cache
def year(step=60):
    return run(step=step, baseline=True)


@pytest.mark.validation
def test_the_example_is_comfortable_and_its_balance_closes():
    for result in (year(), year().baseline):
        print(f"example: unmet {result.unmet_share():.2%}, balance {result.balance_error:.0e}")
        assert result.unmet_share("hot_water") < 0.01
        assert result.unmet_share("space_heating") < 0.01
        assert result.backup_share < 0.01
        assert result.stops.sum() == 0
        assert result.balance_error < 1e-12
        wanted = result.energy_kWh.hot_water + result.energy_kWh.unmet_hot_water
        assert wanted == pytest.approx(365 * 11.655)
    assert year().baseline.energy_kWh[["desuperheater", "subcooler"]].tolist() == [0, 0]
    assert year().gain > 0


@pytest.mark.validation
@pytest.mark.parametrize("step", STEPS)
def test_the_spf_hardly_depends_on_the_step(step):
    assert year(step).step == step
    for ours, usual in ((year(step), year()), (year(step).baseline, year().baseline)):
        changes = (ours.spf / usual.spf - 1).abs()
        of_all, by_use = changes[:"system"].max(), changes["space_heating":].max()
        print(f"SPF at {step} s against 60 s: {of_all:.2%}, and {by_use:.2%} by use")
        assert of_all < claimed("Annual SPF at 30 s")[STEPS.index(step)]
        assert by_use < claimed("The same for the SPFs of space heating")[STEPS.index(step)]


@pytest.mark.validation
@pytest.mark.slow
def test_the_spf_hardly_depends_on_the_layers():
    change = run({"tank.layers": 40}).spf.system / year().spf.system - 1
    print(f"system SPF with 40 layers against 20: {change:+.2%}")
    assert abs(change) < claimed("Annual SPF with 40 layers")[0]


@pytest.mark.validation
@pytest.mark.parametrize("engine", ["fmu", pytest.param("native", marks=pytest.mark.slow)])
def test_the_engines_agree(engine):
    coupled = run(engine=engine)
    difference = (coupled.spf / year().spf - 1).abs().max()
    print(f"SPF of the engines {engine} and direct: {difference:.0e}")
    assert difference < 1e-12
    assert coupled.balance_error < 1e-12


def test_the_services_share_all_the_heat_and_all_but_the_idle_electricity():
    energy, hours = year().energy_kWh, year().totals.run_hours
    made = energy[["condenser", "desuperheater", "subcooler", "backup"]].sum()
    assert energy.heat_for_space_heating + energy.heat_for_hot_water == pytest.approx(made)
    assert energy.heat_for_hot_water == pytest.approx(energy.hot_water + energy.tank_loss, rel=2e-3)
    idle = energy.electricity - energy.electricity_for_space_heating
    idle -= energy.electricity_for_hot_water
    standby = year().plant.machine.standby_power
    assert standby < 1000 * idle / (8760 - hours) < standby + 25  # the pump runs on in winter
    assert list(year().monthly)[:5] == ["spf.H1", "spf.H2", "spf.H3", "spf.H4", "spf.system"]
    assert list(year().monthly)[-2:] == ["spf.space_heating", "spf.hot_water"]


def test_tables_add_up():
    result = year()
    assert (len(result.series), result.monthly.index.tolist()) == (8760, list(range(1, 13)))
    assert result.monthly["hot_water [kWh]"].tolist()[:2] == pytest.approx(
        [31 * 11.655, 28 * 11.655]
    )
    assert result.monthly["electricity [kWh]"].sum() == pytest.approx(result.energy_kWh.electricity)
    mean = WeatherSource().load().T_outdoor.values.mean() - 273.15
    assert result.summary()["weather"]["mean_temperature_C"] == pytest.approx(mean, abs=0.01)
    assert (
        result.series["hot_water [kWh]"].iloc[:7].sum()
        == 0
        < result.series["hot_water [kWh]"].iloc[7]
    )


@pytest.mark.parametrize("interval", [60, 900, 86400])
def test_the_interval_changes_only_the_rows(interval):
    result = run(days=3, interval=interval)
    assert len(result.series) == 3 * 86400 / interval
    assert result.energy_kWh.tolist() == pytest.approx(run(days=3).energy_kWh.tolist(), abs=1e-9)


def test_the_borehole_cools_over_the_years():
    years = run(years=3, step=300).yearly
    assert (np.diff(years["ground.T_wall [degC]"]) < 0).all()
    assert years["spf.system"].iloc[0] == pytest.approx(year(300).spf.system)
    assert years["spf.system"].iloc[2] < years["spf.system"].iloc[0]


def test_a_tank_inside_heats_the_house_once():
    inside = run(days=28).energy_kWh
    outside = run({"tank.inside": False, "tank.room_temperature": 20}, days=28).energy_kWh
    assert outside.space_heating - inside.space_heating == pytest.approx(inside.tank_loss, rel=0.2)


def test_a_small_tank_leaves_taps_cold_and_says_so():
    with pytest.warns(HeatPumpWarning, match="of the hot water unmet"):
        result = run({"tank.volume": 80, "draws.profile": "XXL"}, days=5, step=30)
    assert result.unmet_share("hot_water") > 0.05


def test_a_set_point_beyond_the_machine():
    words = (
        r"tank\.set_point is 75 degC, which is beyond the machine uceeb-prototype \(high_pressure"
    )
    with pytest.raises(InputError, match=words):
        run({"tank.set_point": 75, "backup.power": 0})
    with pytest.warns(HeatPumpWarning) as heard:
        result = run({"tank.set_point": 75}, days=5)
    assert re.match(words, str(heard[0].message))
    assert result.energy_kWh.backup > 0
    assert result.spf.system < 0.85 * run(days=5).spf.system


def test_an_undersized_unit():
    small = {
        "house.design_load": 8,
        "house.internal_gains": 0,
        "machine.compressor.swept_volume": 2.4,
    }
    with pytest.warns(HeatPumpWarning, match="of the space heating unmet"):
        alone = run(small | {"backup.power": 0}, days=59).summary()
    helped = run(small, days=59).summary()
    assert alone["cold_hours"] > 200
    assert alone["energy_kWh"]["unmet_space_heating"] > 100
    assert helped["unmet_share"] < 0.01
    assert helped["backup_share"] > 0.05 > alone["backup_share"]
    assert helped["spf"]["system"] < alone["spf"]["system"]


def test_unequal_comfort_is_pointed_out():
    with pytest.warns(HeatPumpWarning) as heard:
        run({"baseline.start_sensor": 1, "baseline.stop_sensor": 0.95}, days=5, baseline=True)
    assert any("Comfort differs" in str(warning.message) for warning in heard)
    assert any("--set baseline=none" in str(warning.message) for warning in heard)


@pytest.mark.parametrize("step", [60, 300])
def test_the_coupling_is_calm_and_exact(step):
    result = run(days=7, step=step, interval=step)
    energy, series = result.energy_kWh, result.series
    stored = 2.45 * np.diff(series["ground.T_wall [degC]"].iloc[[0, -1]])  # kWh/K: grout and brine
    taken = energy.evaporator - energy.source_pump
    assert energy.ground - stored[0] == pytest.approx(taken, rel=0.005)
    running = (series["run_hours"] > 0).to_numpy()
    turns = np.diff(np.sign(np.diff(series["ground.T_brine [degC]"]))) != 0
    zigzags = turns[:-1] & turns[1:] & running[:-3] & running[1:-2] & running[2:-1] & running[3:]
    assert zigzags.sum() <= 0.02 * running.sum()  # a change between tank and floor may cause one


def test_a_step_too_long_for_a_loop_is_divided():
    notice = "327.3 s instead of 3600 s: .* condenser loop's connections"
    with pytest.warns(HeatPumpWarning, match=notice):
        assert run(days=2, step=3600).balance_error < 1e-6


def test_an_idle_plant_has_no_spf():
    idle = {
        "house.internal_gains": 8000,
        "draws.scale": 0,
        "tank.UA_loss": 0,
        "tank.pipe_UA_loss": 0,
        "tank.conductivity": 0,
    }
    summary = run(idle, days=1).summary()
    assert set(summary["spf"].values()) == {None}
    assert "NaN" not in json.dumps(summary)


def test_without_pythonfmu_the_direct_engine_steps_in(monkeypatch):
    monkeypatch.setattr("fmu_src.has_python_fmu", lambda: False)
    with pytest.warns(HeatPumpWarning, match="engine direct runs instead"):
        assert run(days=1, engine="fmu").engine == "direct"


def test_a_day_of_weather_is_not_a_year(tmp_path):
    lines = WeatherSource().path.read_text("utf-8").splitlines()
    (tmp_path / "day.dat").write_text("\n".join(lines[: lines.index("***") + 25]), "utf-8")
    settings = {"weather.file": str(tmp_path / "day.dat")}
    assert quietly(run, settings, days=1).days == 1
    with pytest.raises(InputError, match="has 24 hours from the 1st of January on; expected"):
        run(settings)


@pytest.mark.parametrize(
    "keywords",
    [
        {"days": 0},
        {"years": 51},
        {"days": 1, "years": 1},
        {"step": 0},
        {"step": float("nan")},
        {"interval": 700},
        {"interval": 1, "years": 1},
        {"engine": "steam"},
    ],
    ids=str,
)
def test_bad_options(keywords):
    with pytest.raises(InputError, match=next(iter(keywords))):
        run(**keywords)
