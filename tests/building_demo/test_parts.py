"""Ground, house, draws, weather and SPF, each against a known answer."""

import csv
from dataclasses import replace

import numpy as np
import pandas as pd
import pygfunction
import pytest

from building_demo.inputs.draws import Draws
from building_demo.inputs.tapping_profiles import PROFILES
from building_demo.inputs.timeline import Timeline
from building_demo.inputs.weather_files import WeatherSource
from building_demo.plant.ground import Ground
from building_demo.plant.house import Emitter, House, HouseState, step_house
from building_demo.results.spf import seasonal_factors
from heatpump_component import InputError
from heatpump_component.properties import liquid
from support import kelvin, shared_file

DAY, YEAR = 86400, 365 * 86400
GROUND = Ground(borehole_length=100)


def wall_temperatures(dt, duration):
    borehole = GROUND.over_steps_of(dt, liquid("MEG-30%"))
    state, walls = borehole.undisturbed(), []
    for _ in range(round(duration / dt)):
        state, _ = borehole.step(state, 3000)
        walls.append(borehole.T_wall(state))
    return np.array(walls)


def test_the_wall_cools_steadily_at_any_step():
    runs = [wall_temperatures(dt, DAY) for dt in (1, 60, 3600)]
    assert all((np.diff(walls) < 0).all() for walls in runs)
    assert np.ptp([walls[-1] for walls in runs]) < 0.1


@pytest.mark.validation
def test_the_wall_follows_the_g_function_for_fifty_years():
    times = np.array([DAY, 7 * DAY, 30 * DAY, YEAR, 10 * YEAR, 50 * YEAR])
    hole = pygfunction.boreholes.Borehole(100, 1.5, 0.075, 0, 0)
    g = pygfunction.gfunction.gFunction(hole, 2.4 / 2.2e6, times, boundary_condition="UHTR").gFunc
    exact = kelvin(10) - 30 * g / (2 * np.pi * 2.4)
    early, late = wall_temperatures(3600, 30 * DAY), wall_temperatures(DAY, 50 * YEAR)
    errors = np.r_[early[times[:3] // 3600 - 1], late[times[3:] // DAY - 1]] - exact
    print(f"borehole wall against pygfunction: {np.abs(errors).max():.3f} K")
    assert np.abs(errors).max() < 0.1


def test_a_slow_brine_never_leaves_warmer_than_the_ground():
    borehole = replace(GROUND, m_flow=0.01, borehole_resistance=0.1).over_steps_of(
        60, liquid("water")
    )
    state = borehole.undisturbed()
    for _ in range(200):
        state, _ = borehole.step(state, 1000)
    assert borehole.T_supply(state, 1000) <= kelvin(10)


def test_the_design_load_holds_the_design_temperatures():
    house, emitter = House(), Emitter()
    state = HouseState(T_air=kelvin(10), T_mass=kelvin(10), T_emitter=kelvin(10))
    for _ in range(2000):
        weather = {"gains": 0, "sunshine": 0, "T_outdoor": kelvin(-14)}
        state, flows = step_house(house, emitter, state, heating=5000, dt=3600, **weather)
    assert (state.T_air, state.T_emitter) == pytest.approx((kelvin(20), kelvin(30)), abs=1e-3)
    assert (flows.emitted, flows.lost) == pytest.approx((5000, 5000), rel=1e-6)
    assert emitter.T_supply_for(house, kelvin(-14)) == pytest.approx(kelvin(35))


@pytest.mark.parametrize("steps", [24, 288, 1440, 24 * 17])
def test_daily_draws_are_those_of_the_regulation_at_any_step(steps):
    totals = {"S": 2.1, "M": 5.845, "L": 11.655, "XL": 19.07, "XXL": 24.53}
    for profile, total in totals.items():
        assert Draws(profile=profile).daily_power(steps).mean() * 24 / 1000 == pytest.approx(total)


def test_each_tap_against_another_transcription():
    with shared_file("draws/eu814_tapping_profiles.csv").open() as file:
        rows = list(csv.DictReader(file))
    theirs = [
        (r["profile"], r["time"], float(r["Q_tap_kWh"]), float(r["flow_l_min"])) for r in rows
    ]
    ours = [
        (
            name,
            f"{time // 3600:02.0f}:{time % 3600 / 60:02.0f}",
            round(Q / 3.6e6, 3),
            round(flow * 6e4),
        )
        for name, taps in PROFILES.items()
        for time, Q, flow in sorted(taps)
    ]
    assert ours == theirs


def weather_file(tmp_path, edit, encoding="utf-8"):
    header, rows = WeatherSource().path.read_text("utf-8").split("***\n")
    rows = edit([row.split() for row in rows.splitlines()])
    path = tmp_path / "weather.dat"
    path.write_text(header + "***\n" + "\n".join(map(" ".join, rows)), encoding=encoding)
    return WeatherSource(file=str(path))


def test_the_hour_named_13_is_the_one_after_noon(tmp_path):
    def sun_at_13(rows):
        return [
            [*row[:13], *["100" if row[4] == "13" else "0"] * 2, *row[15:]] for row in rows[:24]
        ]

    weather = weather_file(tmp_path, sun_at_13, "latin-1").load()
    gains = Timeline(weather, House().solar_gain(weather), Draws(), 60).days(0, 1)[:, 1]
    assert np.flatnonzero(gains).tolist() == list(range(12 * 60, 13 * 60))
    south, west, north, east = weather.facade_irradiance[:, 12]
    assert south > west > north == east


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda rows: [*rows[:5], [*rows[5][:8], "99.9", *rows[5][9:]]], "line 44: t is 99.9"),
        (lambda rows: rows[:5] + rows[6:], "line 44 is out of sequence"),
        (lambda rows: [*rows[:5], rows[5][:7]], "line 44 is .* expected 19 numbers"),
        (lambda rows: [], "has 0 hours"),
    ],
)
def test_bad_weather_names_its_line(tmp_path, edit, message):
    with pytest.raises(InputError, match=f"weather.dat: {message}"):
        weather_file(tmp_path, edit).load()


def test_every_region_loads():
    for region in range(1, 16):
        weather = WeatherSource(file=f"dwd-{region}").load()
        assert weather.hours == 8760
        assert 47 < weather.latitude < 55


def test_spf_boundaries():
    names = "condenser desuperheater subcooler compressor standby source_pump backup other_pumps"
    names = [*names.split(), "space_heating", "hot_water"]
    busy, idle = (
        [7000, 1200, 800, 1950, 50, 200, 500, 100, 6000, 3100],
        [0, 0, 0, 0, 7, 0, 0, 0, 0, 9],
    )
    factors = seasonal_factors(pd.DataFrame([busy, idle], columns=names))
    assert factors.iloc[0].round(2).tolist() == [4.50, 4.09, 3.52, 3.39, 3.25]
    assert factors.iloc[1].isna().all()
