"""The urges of the strategies, and what docs/gain.md says that they save."""

import runpy

import numpy as np
import pytest

import tuning
from building_demo import load_plant
from building_demo.control import strategies
from building_demo.inputs.series import Series
from building_demo.plant_file import EXAMPLES
from building_demo.results.costs import appraisal, investment_in_parts
from support import ROOT, cells

PAGE = (ROOT / "docs" / "gain.md").read_text("utf-8")
PEAKS = tuple(0.6 if 6 <= hour < 9 or 17 <= hour < 21 else 0.2 for hour in range(24))
CASES = {
    "A flat price": {},
    "Peaks": {"economics.electricity_price": PEAKS},
    "PV": {"pv.peak_power": 8, "household.annual_demand": 3500, "economics.feed_in_price": 0.08},
}
HOURS = (np.arange(24) + 0.9) * 3600  # in the last quarter of each hour


def by_hour(values):
    return Series(np.array(values, dtype=float), 3600).means


def euros(cell):
    """The thermostats' switching moves a bill by a few euros from one compiler to the next."""
    return pytest.approx(float(cell.removesuffix(" EUR")), rel=0.005)


def test_price_stores_before_a_peak_and_waits_within_it():
    urge = strategies.price_urge(by_hour(PEAKS), HOURS)
    assert (urge[[4, 5, 15, 16]] == 1).all()
    assert (urge[[7, 8, 19, 20]] == -1).all()
    assert (urge[[9, 10, 21, 22]] == 0).all()
    # At 0:45 one of the next 6 hours is dear but for a quarter, and 3 of the 12 from 1:00 on.
    assert urge[0] == pytest.approx((0.4 / 6) / (0.5 * (0.2 + 0.4 * 3 / 12)))


@pytest.mark.parametrize("prices", [[0.3] * 24, [0.0] * 24, [-0.1] * 24, [0.3, 0.31] * 12])
def test_a_price_that_hardly_changes_gives_no_urge(prices):
    assert not strategies.price_urge(by_hour(prices), HOURS).any()


def test_a_tariff_on_the_dead_bands_edge_gives_the_same_urge_each_day():
    times = (np.arange(96 * 300) + 0.5) * 900
    by_day = strategies.price_urge(by_hour([0.1] * 6 + [0.4] * 18), times).reshape(-1, 96)
    assert (by_day == by_day[0]).all()


def test_negative_prices_are_the_cheapest():
    urge = strategies.price_urge(by_hour([0.05] * 12 + [-0.1] * 2 + [0.05] * 10), HOURS)
    assert urge[[10, 13, 16]].tolist() == [-1, 1, 0]


def test_pv_stores_in_a_surplus_and_waits_for_it():
    urge = strategies.pv_urge(by_hour([-300] * 10 + [2000] * 6 + [-300] * 8), 1000, HOURS)
    assert urge.tolist() == pytest.approx([-0.5] * 10 + [1] * 6 + [-0.5] * 8)
    assert not strategies.pv_urge(by_hour([-300] * 24), 1000, HOURS).any()


def test_the_urge_does_not_depend_on_how_time_is_cut():
    price = by_hour(np.random.default_rng(1).normal(0.2, 0.1, 24 * 7))
    times = np.arange(-1440, 2880) * 60.0 + 30
    in_parts = [strategies.price_urge(price, part) for part in np.split(times, 3)]
    np.testing.assert_allclose(np.concatenate(in_parts), strategies.price_urge(price, times))


@pytest.mark.validation
@pytest.mark.parametrize(
    ("example", "case", "strategy"),
    [
        ("house", "Peaks", "price"),
        ("house", "PV", "pv"),
        *(
            pytest.param(example, case, strategy, marks=pytest.mark.long)
            for example in ("air-source-house", "retrofit")
            for case, strategy in (("Peaks", "price"), ("PV", "pv"))
        ),
    ],
)
def test_what_a_strategy_saves_at_equal_comfort(example, case, strategy):
    usual, moved = (
        tuning.year(example, CASES[case] | {"control.strategy": name})
        for name in ("standard", strategy)
    )
    saving = 1 - moved.figures["cost"] / usual.figures["cost"]
    print(example, case, usual.figures, moved.figures, f"{saving:.1%}", moved.spf.system)
    before, after, share, spf = cells(PAGE, f"`{example}` | {case} | `{strategy}`")
    assert [usual.figures["cost"], moved.figures["cost"]] == [euros(before), euros(after)]
    assert 100 * saving == pytest.approx(float(share.removesuffix(" %")), abs=0.6)
    assert [float(x) for x in spf.split(" to ")] == pytest.approx(
        [usual.spf.system, moved.spf.system], abs=0.015
    )
    assert saving >= 0.1 or strategy == "pv"
    assert round(moved.figures["cold_Kh"], 3) == 0
    assert moved.figures["warm_Kh"] <= 1.03 * usual.figures["warm_Kh"] + 0.1
    assert moved.unmet_share("hot_water") <= tuning.MOST_UNMET
    assert moved.balance_error < 1e-9
    if strategy == "pv":
        assert moved.figures["self_consumption"] > usual.figures["self_consumption"]


@pytest.mark.validation
@pytest.mark.long
@pytest.mark.parametrize(
    ("case", "strategy"),
    [
        ("A flat price", "standard"),
        ("Peaks", "standard"),
        ("Peaks", "price"),
        ("PV", "standard"),
        ("PV", "pv"),
    ],
)
def test_whether_the_exchangers_pay_with_both_sides_tuned(case, strategy):
    *heights, of_plant, of_baseline, saving, payback = cells(PAGE, f"{case} | `{strategy}`")
    bills = []
    for side, cell in zip(({}, tuning.PLAIN), heights, strict=True):
        stated = dict(zip(tuning.HEIGHTS, map(float, cell.split(", ")), strict=True))
        start = CASES[case] | {"control.strategy": strategy} | side | stated
        found, cheapness = tuning.tuned("house", start, tuning.SIMPLE_STEPS, tuning.cheapness)
        assert found == start
        bills.append(1 / cheapness)
    house = load_plant("house")
    prices = house.economics
    extra = prices.investment - prices.other_investment + investment_in_parts(prices, house)
    year = appraisal(prices, extra, bills[1] - bills[0])["payback_year"]
    print(case, strategy, bills, year)
    assert bills == [euros(of_plant), euros(of_baseline)]
    assert (f"{bills[1] - bills[0]:.0f} EUR", f"Year {year}" if year else "Never") == (
        saving,
        payback,
    )


@pytest.mark.validation
@pytest.mark.long
def test_the_controllers_to_beat():
    page = (ROOT / "docs" / "gymnasium.md").read_text("utf-8")
    plant = load_plant("house", CASES["Peaks"])
    results = [
        tuning.year("house", CASES["Peaks"] | {"control.strategy": name}, days=31)
        for name in ("standard", "price")
    ]
    for script in ("rule.py", "predictive.py"):
        results.append(runpy.run_path(str(EXAMPLES / "controllers" / script))["run"](plant, 31))
    rows = []
    for result in results:
        figures = result.figures
        saving = 1 - figures["cost"] / results[0].figures["cost"]
        share = f" {100 * saving:.0f} % " if saving else " "
        T_air = figures["heating_room_temperature_C"]
        comfort = f"{T_air:.1f} °C | {figures['cold_Kh'] + figures['warm_Kh']:.3f} K h"
        rows.append(f"| {figures['cost']:.2f} |{share}| {figures['starts']} | {comfort} |")
        assert figures["unmet_hot_water_kWh"] < 1e-6
    print(*rows, sep="\n")
    assert [row for row in rows if row not in page] == []
