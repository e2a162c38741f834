"""From a log's rows to periods and calls, against calculations by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from building_demo.monitoring.calls import calls_of
from building_demo.monitoring.log import HEAT, POWER, RETURN, SOURCE, SUPPLY, Log
from building_demo.monitoring.periods import periods_of
from support import kelvin

RATED = 8000  # W; a hard run gives 6 kW


def log_of(heat, supply, step=3600, starts=None, **others):
    heat = np.array(heat, dtype=float)
    columns = {HEAT: heat, SUPPLY: kelvin(np.array(supply, dtype=float)) + 0 * heat}
    return Log(
        name="log",
        starts=step * np.array(range(len(heat)) if starts is None else starts, dtype=float),
        durations=np.full(len(heat), float(step)),
        columns=columns | {SOURCE: np.full(len(heat), kelvin(5))} | others,
        step=step,
        has_dates=False,
        understood="",
    )


def calls_in(log, period):
    """Return the hours, heat flow and supply in degC of each call of one period."""
    calls = calls_of(periods_of(log, RATED), RATED)
    rows = np.transpose([calls.duration / 3600, calls.Q_flow, calls.T_supply - kelvin(0)])
    return rows[calls.period == period]


def test_steady_hours_are_taken_as_they_are():
    log = log_of([2000, 3000, 2500, 2000], [33, 34, 35, 34])
    assert calls_in(log, 2) == pytest.approx(np.array([[1, 2500, 35]]))


def test_a_hot_water_run_is_found_within_space_heating():
    # A quarter of an hour at 6 kW and 50 degC, and the rest at 2 kW and 30 degC.
    log = log_of([2000, 2000, 3000, 2000, 2000], [30, 30, 35, 30, 30])
    assert calls_in(log, 2) == pytest.approx(np.array([[0.25, 6000, 50], [0.75, 2000, 30]]))


def test_a_hot_water_run_is_found_within_standstill():
    log = log_of([0, 0, 3000, 0, 0], [20, 20, 32, 24, 20])
    assert calls_in(log, 2) == pytest.approx(np.array([[0.5, 6000, 44]]))


def test_a_short_run_is_no_hotter_than_a_tank_is_charged():
    log = log_of([0, 0, 600, 0, 0], [20, 20, 32, 24, 20])
    assert calls_in(log, 2) == pytest.approx(np.array([[0.1, 6000, 52]]))


def test_the_first_and_the_last_hour_of_a_run_are_partly_standstill():
    log = log_of([0, 3000, 4000, 4000, 4000, 4000, 1000, 0], [20, 27, 36, 36, 36, 36, 30, 25])
    assert calls_in(log, 1) == pytest.approx(np.array([[0.5, 6000, 34]]))
    assert calls_in(log, 6) == pytest.approx(np.array([[0.25, 4000, 36]]))


def test_nothing_is_inferred_across_a_gap():
    log = log_of([0, 3000, 3000, 3000], [20, 35, 35, 35], starts=[0, 9, 10, 11])
    assert calls_in(log, 1) == pytest.approx(np.array([[1, 3000, 35]]))


def test_a_return_that_is_hotter_than_the_supply_is_believed():
    log = log_of([3000] * 3, 30, **{RETURN: np.full(3, kelvin(40))})
    assert calls_in(log, 1) == pytest.approx(np.array([[1, 3000, 40]]))


def test_a_fine_log_nets_its_defrost_and_weights_its_supply_by_heat():
    # By the minute: rest, heating, a defrost with a minute of no heat after it, and hotter heating.
    heat = [0] * 15 + [3000] * 20 + [-3000] * 4 + [0] + [6000] * 20
    supply = [20] * 15 + [30] * 20 + [22] * 5 + [45] * 20
    periods = periods_of(log := log_of(heat, supply, step=60), RATED)
    assert periods.start_count.tolist() == [1]
    assert calls_in(log, 0) == pytest.approx(np.array([[44 / 60, 168_000 / 44, 40]]))


def test_a_period_needs_most_of_its_power():
    power = np.full(120, 600.0)
    power[[3, *range(70, 80)]] = np.nan
    periods = periods_of(log_of([2000] * 120, 35, step=60, **{POWER: power}), RATED)
    assert periods.electricity == pytest.approx([600 * 3600, np.nan], nan_ok=True)


def test_cooling_is_told_from_a_defrost_and_from_a_pump_that_loses_heat():
    periods = periods_of(log_of([-2000, -600, -100], [14, 28, 14]), RATED)
    assert periods.is_cooling.tolist() == [True, False, False]


@given(
    rows=st.lists(
        st.tuples(st.sampled_from([0, 0, -80, 5, 390]) | st.floats(1, 2e4), st.floats(5, 70)),
        min_size=1,
        max_size=12,
    ),
    step=st.sampled_from([60, 900, 1800, 3600]),
)
def test_the_calls_of_any_log_hold_its_heat_and_fit_into_its_time(rows, step):
    periods = periods_of(log_of(*zip(*rows, strict=True), step=step), RATED)
    calls = calls_of(periods, RATED)

    def by_period(values):
        return np.bincount(calls.period, values, len(periods.starts))

    assert by_period(calls.Q_flow * calls.duration) == pytest.approx(periods.heat.clip(0))
    assert (by_period(calls.duration) <= periods.durations + 1e-6).all()
    assert ((calls.T_supply > kelvin(4.9)) & (calls.T_supply < kelvin(70.1))).all()
