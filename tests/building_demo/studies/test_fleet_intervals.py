"""The intervals of `--uncertainty`, against the monitored systems and docs/validation.md."""

import re

import pytest

import fleet
import fleet_intervals
from building_demo.studies.uncertainty import sources
from support import cells_of

ROWS = {"": "The plant's SPF", "_space_heating": "Space heating", "_hot_water": "Hot water"}


def test_the_spread_of_the_supply_is_the_learnt_one():
    assert fleet_intervals.learnt_supply_spread() == pytest.approx(sources.SUPPLY_SPREAD, abs=0.005)


@pytest.mark.slow
def test_a_sample_of_teaching_systems():
    """One certificate needs one fit and one kernel. Nine in ten would miss 2 of 4 once in 20."""
    systems = fleet.systems().query("teaches and certificate == 'VWL 75/6 A 230V'")
    table = fleet_intervals.intervals(systems.index[:4], samples=16)
    _, within, _ = fleet_intervals.shares(table)
    assert within >= 0.75
    assert (table["p95"] / table["p5"]).between(1.2, 1.8).all()


@pytest.mark.validation
@pytest.mark.long
def test_the_spread_of_the_field_is_the_learnt_one():
    learnt = fleet_intervals.learnt_field_spread()
    print(f"field spread {learnt:.3f}")
    assert learnt == pytest.approx(sources.FIELD_SPREAD, abs=0.005)


@pytest.mark.validation
@pytest.mark.long
def test_the_judged_systems():
    """A system on the very end of its interval may fall either way on another processor."""
    table = fleet_intervals.intervals(fleet.systems().query("not teaches").index)
    for part, row in ROWS.items():
        count = table["measured" + part].count()
        found = [round(count * share) for share in fleet_intervals.shares(table, part)]
        print(f"{row}: of {count} below, within and above: {found}")
        below, within, _, above = map(int, re.findall(r"\d+", cells_of(f"{row}, at {count}")))
        assert found == pytest.approx([below, within, above], abs=2)
    assert 0.8 <= fleet_intervals.shares(table)[1] <= 0.95
