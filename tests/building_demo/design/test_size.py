"""The machine against the house: its heat, the bivalence point and the verdict."""

import re

import numpy as np
import pytest

from building_demo import Advice, load_plant, simulate
from building_demo.design.design_day import DesignConditions, DesignDay
from building_demo.design.size import size_of
from building_demo.plant.timeline import Timeline
from heatpump_component import HeatPump, InputError, Inputs, Stream
from heatpump_component.core.schema.records import numbers, rebuild
from heatpump_component.standard_points.frost_cycles import FrostTest
from support import DATA, kelvin, quietly

LOAD = "house.design_load"
TOO_HOT = {"emitter.design_supply_temperature": 80, "emitter.design_return_temperature": 70}


def arguments(source, settings=None):
    plant = load_plant(source, settings)
    return plant, DesignConditions.of(plant, Timeline(plant))


def size(source, settings=None):
    return size_of(*arguments(source, settings))


def test_the_prototype_gives_its_published_heat():
    """Sedlář and others measured 5.4 kW at B0/W35, where the floor of the example works."""
    found = size("house", {LOAD: 5.2, "loops.condenser.m_flow": 0.261, "ground.m_flow": 0.228})
    assert found.heat == pytest.approx(5400, rel=0.03)


def test_the_load_has_hot_water_and_blocked_hours():
    """Profile L has 11.655 kWh a day. The worst day is blocked for 6 h."""
    found = size("house", {"blocked_hours": "Mon-Fri 11-13; Sat 8-14"})
    assert found.design_load == pytest.approx(5000)
    assert found.load == pytest.approx((5000 + 11655 / 24) * 24 / 18)


def test_a_bivalence_point_by_hand():
    """With a level curve the brine machine's heat is nearly constant, so two lines cross."""
    level = {"heating.curve_outdoor": [-20, 20], "heating.curve_supply": [35, 35]}
    found = size("house", {LOAD: 7, "house.design_temperature": -15, "draws.scale": 0, **level})
    assert found.bivalence_temperature == pytest.approx(kelvin(20 - found.heat / 200), abs=0.3)


@pytest.mark.slow
def test_defrosts_cost_what_a_stepped_test_shows():
    day = DesignDay(*arguments("air-source-house", {"weather.altitude": 0}))
    T = kelvin(0)
    inputs = Inputs(
        evaporator=Stream(T, relative_humidity=0.85),
        condenser=Stream(day.T_supply(T) - day.heating(T) / (0.29 * 4179), 0.29),
        speed=1.7,
    )
    arrays = rebuild(inputs, [np.array([x], dtype=float) for x in numbers(inputs)])
    test = FrostTest(HeatPump(day.plant.machine)).measure(arrays)
    assert test.mean.condenser.Q_flow[0] < 0.92 * test.with_clean_coil.condenser.Q_flow[0]
    assert day.heat(T) == pytest.approx(test.mean.condenser.Q_flow[0], rel=0.03)


@pytest.mark.parametrize(
    ("source", "settings", "verdict", "words"),
    [
        *(
            (name, {}, "fits", "Its size fits")
            for name in ("house", "flats", "split-flat", "dairy")
        ),
        ("house", {LOAD: 2}, "too large", "Choose a machine that gives"),
        ("house", {LOAD: 6.5}, "fits", "only on the coldest days"),
        ("house", {LOAD: 6.5, "backup.mode": "monovalent"}, "too small", "or a backup of"),
        ("house", {LOAD: 10}, "too small", "It is too small. The electric backup may have to help"),
        ("house", {LOAD: 10, "backup.kind": "boiler"}, "fits", "bivalent"),
        ("house", {LOAD: 10, "backup.bivalence_temperature": 4}, "fits", "bivalent"),
        ("house", {LOAD: 20}, "too small", "Even with the backup"),
        (
            "house",
            {LOAD: 30, "backup.power": 30, "backup.bivalence_temperature": 15},
            "too small",
            "electric backup",
        ),
        ("retrofit", {}, "fits", "bivalent"),
        ("house", TOO_HOT, "too small", "hottest water that it can make"),
        ("house", TOO_HOT | {"backup.mode": "monovalent"}, "too small", "larger radiators"),
        ("air-source-house", {"house.design_temperature": -50}, "too small", "cold of its source"),
    ],
)
def test_verdicts(source, settings, verdict, words):
    found = size(source, settings)
    assert found.verdict == verdict
    assert words in found.in_words


@pytest.mark.parametrize("source", ["house", "air-source-house"])
@pytest.mark.parametrize("backup", [{"backup.power": 20}, {"backup.mode": "monovalent"}])
@pytest.mark.parametrize("load", [1.5, 14])
def test_the_recommended_sizes_fit_and_smaller_ones_do_not(source, backup, load):
    """To scale the machine by a factor is to scale the house by its inverse."""

    def with_load(kW):
        return size(source, {LOAD: kW, "draws.scale": 0, "loops.condenser.m_flow": 0.6, **backup})

    misfit = with_load(load)
    least, most = map(float, re.search(r"gives (\S+) to (\S+) kW at", misfit.in_words).groups())
    assert least < load
    verdicts = [
        with_load(load * misfit.heat / 1e3 / kW).verdict for kW in (0.8 * least, least, most)
    ]
    assert verdicts == ["too small", "fits", "fits"]


def test_a_load_from_a_table_has_no_verdict():
    assert size("house", {"house.load_file": str(DATA / "load_with_peak.csv")}) is None


def test_a_misfit_is_advice_and_stands_in_the_summary():
    with pytest.warns(Advice) as caught:
        result = simulate(load_plant("house", {LOAD: 2}), days=1, engine="direct", baseline=False)
    assert result.design.size.in_words in [str(warning.message) for warning in caught]
    design = result.summary()["design"]
    assert (design["derived"], design["size"]["verdict"]) == ([], "too large")


def test_the_backup_begins_near_the_bivalence_point():
    """A year knows nothing of the steady calculation, and has gains that it leaves out."""
    no_gains = {"house.internal_gains": 0, "house.solar_factor": 0, "tank.inside": False}
    plant = load_plant("house", {LOAD: 9, "ground.borehole_length": 170, **no_gains})
    result = quietly(simulate, plant, days=60, engine="direct", baseline=False)
    days = result.series.groupby((result.series.index - 1) // 24).mean()
    above = days["T_outdoor [degC]"] - (result.design.size.bivalence_temperature - kelvin(0))
    assert days["backup [kWh]"][above > 4].mean() < 0.1
    assert days["backup [kWh]"][above < -3].mean() > 0.5


def test_no_machine_is_judged_with_brine_warmer_than_the_ground():
    with pytest.raises(InputError, match=r"is 25 degC; expected less than ground\.temperature"):
        load_plant("house", {"ground.min_brine_temperature": 25})
