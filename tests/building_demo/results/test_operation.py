"""A result tells what ran the plant, why it ran when it did, and what a controller might hide."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from building_demo import Simulation, load_plant, simulate, write_results
from building_demo.plant.timeline import COLUMNS, Timeline
from building_demo.results.report import report
from building_demo.results.signals import signals
from heatpump_cli.summary import print_summary
from support import quietly

SIGNALS = ["urge", "sg_ready", "setback [K]"]


def run(settings, **options):
    options = {"days": 2, "engine": "direct", "baseline": False} | options
    return quietly(simulate, load_plant("house", settings), **options)


@pytest.fixture(scope="module")
def settings(tmp_path_factory):
    """SG Ready is 3 in the last quarter of each second hour, and 2 otherwise."""
    quarters = np.arange(96 * 365)
    table = pd.DataFrame({"time [s]": 900 * quarters, "sg_ready": 2 + (quarters % 8 == 7)})
    table.to_csv(file := tmp_path_factory.mktemp("grid") / "sg.csv", index=False)
    return {
        "control.strategy": "price",
        "control.sg_ready_file": str(file),
        "economics.electricity_price": [0.11] * 6 + [0.37] * 18,  # no urge on the dead band's edge
        "heating.setback_hours": "22:45-5",
        "pv.peak_power": 5,
        "household.annual_demand": 3000,
    }


@pytest.fixture(scope="module")
def steered(settings):
    return run(settings)


@pytest.fixture(scope="module")
def plain():
    return run({})


def shown(result, capsys):
    print_summary(result)
    return capsys.readouterr().out, report(result).replace("&#39;", "'")


def test_the_series_has_the_signals_that_the_plant_has(steered, plain):
    series = steered.series
    assert series["sg_ready"].tolist() == [2, 3] * 24
    assert series["setback [K]"].tolist() == pytest.approx(([2] * 5 + [0] * 17 + [0.5, 2]) * 2)
    assert series["urge"].loc[6] == 1  # the last cheap hour
    assert steered.totals["setback [K]"] == pytest.approx(2 * 6.25 / 24)
    assert steered.totals["urge"] == pytest.approx(series["urge"].mean())
    assert "sg_ready" not in steered.monthly
    assert plain.totals["CO2_factor"] == pytest.approx(0.35)
    assert not set(SIGNALS) & set(plain.series)


def test_a_long_row_has_the_mean_of_its_steps(steered):
    """Sixty days have more steps than are worked out at once."""
    timeline = Timeline(steered.plant)
    found = signals(steered.plant, timeline, 86400.0 * np.arange(61), 60.0)
    of_steps = timeline.days(0, 60, 60.0)[:, COLUMNS["urge"]]
    assert found["urge"] == pytest.approx(of_steps.reshape(60, -1).mean(axis=1))
    assert found["setback [K]"] == pytest.approx(2 * 6.25 / 24)
    assert set(found["sg_ready"]) == {3}


def test_a_short_last_row_has_the_signals_of_its_own_steps(settings):
    plant = load_plant("house", settings | {"economics.electricity_price": 0.3})
    simulation = quietly(Simulation, plant, interval=86400)
    simulation.advance(6 * 3600)
    row = quietly(simulation.result).series.iloc[-1]
    assert row[SIGNALS[1:]].tolist() == pytest.approx([3, 2 * 5 / 6])


def test_the_series_is_written_as_pandas_would_write_it(steered, tmp_path):
    write_results(steered, tmp_path)
    dated = steered.series.assign(date=steered.dates.strftime("%Y-%m-%dT%H:%M:%S"))
    expected = dated.to_csv(float_format="%.9g", lineterminator="\n")
    assert (tmp_path / "hourly.csv").read_text() == expected


def test_the_figures_show_the_backup_and_the_rooms_on_heating_days(plain):
    def figures(heating):
        columns = {
            "electricity_for_space_heating [kWh]": heating,
            "house.T_air [degC]": np.repeat([19.0, 20.0, 25.0], [12, 12, 24]),
            "backup [kWh]": 0.5,
        }
        return replace(plain, series=plain.series.assign(**columns)).figures

    in_first_hour = figures(np.eye(48)[0])
    assert list(in_first_hour.items())[-2:] == [
        ("backup_kWh", 24),
        ("heating_room_temperature_C", 19.5),
    ]
    assert figures(0.0)["heating_room_temperature_C"] is None
    assert plain.figures["heating_room_temperature_C"] == pytest.approx(20, abs=1)  # comfort band


def test_every_summary_names_what_ran_the_plant(steered, plain, capsys):
    assert steered.summary()["control"] == {
        "strategy": "price",
        "follows_sg_ready": True,
        "user_controller": False,
    }
    for text in shown(steered, capsys):
        assert "trategy price; follows SG Ready" in text
        assert "ost of energy, with household, less feed-in" in text
        assert "A year, scaled from 2 days" in text
    assert f"Cost of energy <b>{steered.figures['cost']:.2f}</b>" in text
    for text in shown(plain, capsys):
        assert "trategy standard" in text
        for words in ("SG Ready", "with household", "energy <b>", "The baseline is", "a user's"):
            assert words not in text.partition("To reproduce this run")[0]


def test_the_baseline_and_a_users_controller_are_explained(plain, capsys):
    baseline = replace(plain, plant=plain.plant.as_baseline())
    for text in shown(replace(plain, baseline=baseline, is_overridden=True), capsys):
        assert "without desuperheater and subcooler, under the same strategy and controller" in text
        assert "overridden by a user's controller" in text


def test_a_controller_is_named_once_it_has_overridden_anything():
    simulation = Simulation(load_plant("house"))

    def is_named():
        return quietly(simulation.result).summary()["control"]["user_controller"]

    simulation.advance(900)
    before = simulation.state
    assert not is_named()
    simulation.advance(60, {"speed": 0})
    simulation.advance(900)
    assert is_named()
    simulation.state = before
    assert not is_named()
    assert run({}, days=1, controller=lambda _: {"speed": 0}).is_overridden
