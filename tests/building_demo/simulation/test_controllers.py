"""A user's controller, through `simulate` and through `Simulation`."""

import datetime
import pickle
import re
import threading

import numpy as np
import pandas as pd
import pytest

from building_demo import Mode, Simulation, load_plant, simulate
from building_demo.simulation.override_values import OverrideReader
from heatpump_component import InputError, RunError
from support import kelvin, quietly

PRICES = [0.1 + 0.01 * hour for hour in range(24)]
DAY = 86400


@pytest.fixture(scope="module")
def house():
    return load_plant("house", {"economics.electricity_price": PRICES})


@pytest.fixture(scope="module")
def started(house):
    simulation = Simulation(house)
    return simulation, simulation.state


@pytest.fixture
def run(started):
    simulation, start = started
    simulation.state = start
    return simulation


def simulated(plant, controller=None, **options):
    options = {"days": 2, "engine": "direct", "baseline": False} | options
    return quietly(simulate, plant, controller=controller, **options)


def restless(seen):
    """Sets each override in turn, and something else at every call."""
    call = round(seen.time / 900)
    return [
        {"speed": 1, "to_tank": False},
        {"tank.set_point": kelvin(54), "house.set_point": seen.house.T_air + 0.1},
        {"heating.T_supply_set": np.float32(kelvin(33))},
        {"backup": np.True_, "speed": 0},
        {"blocked": 1, "speed": None},
        {"sg_ready": np.array([4])},
        None,
    ][call % 7]


@pytest.mark.parametrize("interval", [60, 900, 5400, 3 * DAY])
def test_a_controller_that_overrides_nothing_gives_the_built_in_result(house, interval):
    times = []
    result = simulated(house, lambda seen: times.append(seen.time), control_interval=interval)
    pd.testing.assert_frame_equal(result.series, simulated(house).series, check_exact=True)
    assert times == list(range(0, 2 * DAY, interval))


def test_overrides_that_repeat_the_files_settings_change_nothing(house):
    def every_other_time(seen):
        same = {"tank.set_point": house.tank.set_point, "house.set_point": house.house.set_point}
        return same | {"blocked": 0, "sg_ready": 2} if seen.time % 1800 else {}

    assert simulated(house, every_other_time).series.equals(simulated(house).series)


def test_stepping_gives_what_simulate_gives_and_the_balance_closes(house, run):
    while run.time < 2 * DAY:
        run.advance(900, restless(run.seen))
    result = quietly(run.result)
    assert result.series.equals(simulated(house, restless).series)
    assert result.balance_error < 1e-9
    assert result.energy_kWh.backup > 10


@pytest.mark.slow
def test_a_controller_gives_the_same_through_the_fmu(house):
    through_fmu = simulated(house, restless, engine="fmu", days=1).series
    direct = simulated(house, restless, days=1).series
    pd.testing.assert_frame_equal(through_fmu, direct, rtol=1e-6, atol=1e-6)


def test_restoring_a_state_replays_exactly_and_forgets_the_other_future(house, run):
    run.advance(28 * DAY + 420, {"tank.set_point": kelvin(53)})  # shortly before a chunk is read
    kept, seen_then = run.state, run.seen
    first = [run.advance(900, restless(run.seen)) for _ in range(200)]
    first_result = quietly(run.result)

    for simulation in (run, Simulation(house)):
        simulation.state = kept
        simulation.advance(3 * DAY, {"blocked": 1})
        simulation.state = pickle.loads(pickle.dumps(kept))
        assert simulation.seen == seen_then
        assert [simulation.advance(900, restless(simulation.seen)) for _ in range(200)] == first
        assert quietly(simulation.result).series.equals(first_result.series)


@pytest.mark.parametrize(
    "other", [{"settings": {"economics.electricity_price": 0.9}}, {"step": 30}]
)
def test_the_state_of_another_simulation_is_refused(run, other):
    plant = load_plant("house", {"economics.electricity_price": PRICES} | other.get("settings", {}))
    with pytest.raises(InputError, match="state is that of another simulation"):
        Simulation(plant, step=other.get("step", 60)).state = run.state


def test_an_override_acts_in_the_very_next_step_and_only_until_the_next_call(run):
    run.advance(3600, {"speed": 0})
    before, after = run.seen, run.advance(60, {"backup": 1, "to_tank": 1, "speed": 0})
    assert (after.backup - before.backup, after.mode) == (pytest.approx(6000 * 60), Mode.HOT_WATER)
    assert run.advance(60).backup == after.backup


def test_the_machines_timers_hold_against_a_controller(house):
    result = simulated(
        house, lambda seen: {"speed": seen.time % 120 / 60}, control_interval=60, interval=60
    )
    is_on = result.series["speed"].to_numpy() > 0
    switches = np.flatnonzero(np.diff(is_on))
    seconds, was_on = 60 * np.diff(switches), is_on[switches[1:]]
    protection = house.machine.protection
    assert seconds[was_on].min() == protection.min_on_time
    assert seconds[~was_on].min() >= protection.min_off_time
    assert result.stops.sum() == 0  # the pumps have followed the compressor


def test_the_machines_protection_holds_against_a_controller(house):
    result = simulated(house, lambda _: {"speed": 1, "to_tank": 1, "backup": 0}, days=1)
    assert result.stops.sum() > 0
    assert result.totals["run_hours"] < 12


def test_comfort_is_judged_against_the_files_set_point(house):
    result = simulated(house, lambda _: {"house.set_point": kelvin(16)}, interval=60)
    below_band = (19 - result.series["house.T_air [degC]"]).clip(lower=0)
    assert result.totals["cold_Kh"] == pytest.approx(below_band.sum() / 60)
    assert result.totals["cold_Kh"] > 10
    assert result.energy_kWh.unmet_space_heating > 0


def test_observations_are_the_series_columns_in_si(run):
    seen = run.advance(5 * 3600)
    result = quietly(run.result)
    for column, at_end in result.series.iloc[-1].items():
        name, _, unit = column.partition(" ")
        if unit == "[degC]":
            assert seen[name] == pytest.approx(kelvin(at_end))
        elif unit == "[kWh]":
            assert seen[name] == pytest.approx(3.6e6 * result.series[column].sum(), abs=1e-3)
        elif name in ("speed", "mode"):
            assert seen[name] == at_end
        elif name not in ("price", "CO2_factor") and unit != "[kW]":
            assert seen[name] == pytest.approx(result.series[column].sum())
    assert (seen.tank.T_top, seen.condenser) == (seen["tank.T_top"], seen["condenser"])
    assert seen.condenser.T_out == seen["condenser.T_out"]
    assert (seen.date, seen.price) == (datetime.datetime(2001, 1, 1, 5), pytest.approx(PRICES[5]))
    assert pickle.loads(pickle.dumps(seen)) == dict(seen)


def test_the_forecast_is_what_then_happens(run):
    forecast = run.advance(1800).forecast(30, interval=60)
    assert forecast.index[[0, -1]].tolist() == [1800, 1800 + 30 * 3600 - 60]
    for time in forecast.index[::97]:
        before = run.advance(time - run.time) if time > run.time else run.seen
        ahead = forecast.loc[time]
        assert run.advance(60).T_outdoor == pytest.approx(ahead.T_outdoor)
        assert [before.price, before.solar_gain] == pytest.approx([ahead.price, ahead.solar_gain])


def test_a_days_forecast_is_the_mean_of_its_hours(run):
    by_hour, by_day = (run.seen.forecast(48, x)["T_outdoor"].to_numpy() for x in (3600, DAY))
    assert by_day == pytest.approx(by_hour.reshape(2, 24).mean(axis=1))


def test_an_indoor_unit_refuses_a_supply_temperature():
    with pytest.raises(InputError, match="an indoor air unit has no supply; expected house"):
        OverrideReader(load_plant("split-flat")).numbers({"heating.T_supply_set": 310})


def test_a_forecast_has_hourly_means(run):
    prices = run.advance(1800).forecast(2)["price"]
    assert prices.tolist() == pytest.approx([np.mean(PRICES[:2]), np.mean(PRICES[1:3])])


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"tank.setpoint": 320}, '"tank.setpoint" is no override; expected one of tank.set_point,'),
        ({"tank.set_point": 55}, "tank.set_point is 55 K; expected 303.15 K to 363.15 K. Did you"),
        ({"speed": float("nan")}, "speed is nan; expected 0 to 3"),
        ({"speed": -1}, "speed is -1; expected 0 to 3"),
        ({"speed": 10**400}, "speed is inf; expected 0 to 3"),
        ({"speed": "fast"}, 'speed is "fast"; expected a number, 0 to 3'),
        ({"speed": np.ones(2)}, "speed is array([1., 1.]); expected a number"),
        ({"sg_ready": 2.5}, "sg_ready is 2.5; expected 1, 2, 3 or 4"),
        ({"to_tank": 0.5}, "to_tank is 0.5; expected 0 or 1"),
        ({"tank": {"set_point": 328}}, '"tank" is no override; expected one of tank.set_point,'),
        (0.5, "the overrides are 0.5; expected a dictionary"),
    ],
)
def test_a_bad_override_gets_its_time_and_its_key_and_changes_nothing(run, overrides, message):
    before = run.advance(5400)
    with pytest.raises(InputError, match=re.escape(f"1 January at 01:30 (t = 5400 s) {message}")):
        run.advance(900, overrides)
    assert run.seen == before


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (lambda seen: 1 / 0, "ZeroDivisionError: division by zero"),
        (lambda seen: seen.tank.T_tpo, '"tank.T_tpo" is not observed. Did you mean "tank.T_top"?'),
        (lambda seen: seen["house.T_air [degC]"], 'Did you mean "house.T_air"?'),
        (lambda seen: seen.hour, "Did you mean seen.date.hour?"),
        (lambda seen: seen.forecast(-1), "the forecast's hours is -1; expected more than 0"),
    ],
)
def test_a_failing_controller_gets_one_message_with_the_time(house, fault, message):
    with pytest.raises(RunError, match=r"^On 2 January at 00:00 .* the controller failed") as error:
        simulated(house, lambda seen: fault(seen) if seen.time >= DAY else {})
    assert message in str(error.value)
    assert error.value.__cause__ is not None


@pytest.mark.parametrize("function", [simulate, Simulation])
def test_the_name_of_a_plant_is_refused_with_what_to_write(function):
    with pytest.raises(InputError, match=r"plant is 'house'; expected a Plant, such as load_plant"):
        function("house")


def test_a_backup_that_the_plant_lacks_is_refused():
    with pytest.raises(InputError, match="backup is 1, but the plant has no backup heater"):
        simulated(load_plant("house", {"backup.power": 0}), lambda _: {"backup": True})


@pytest.mark.parametrize("seconds", [0, -60, 90, float("nan"), float("inf"), "15 min", 1e12])
def test_a_time_that_is_no_number_of_steps_is_refused(run, seconds):
    with pytest.raises(InputError, match=r"the time to advance is .*a multiple of the step, 60 s"):
        run.advance(seconds)


def test_the_step_is_shortened_to_divide_the_control_interval(house):
    times = []
    result = simulated(house, lambda seen: times.append(seen.time), control_interval=90, days=1)
    assert (result.step, times[:3]) == (45, [0, 90, 180])
    with pytest.raises(InputError, match=r"control_interval is 0\.5; expected a whole number"):
        simulated(house, restless, control_interval=0.5)


def test_water_that_freezes_ends_the_advance_and_undoes_it():
    run = Simulation(load_plant("house", {"house.mass_capacity": 1, "house.internal_gains": 0}))
    with pytest.raises(RunError, match=r"On \d+ \w+ at .* the water in the emitter froze"):
        run.advance(60 * DAY, {"blocked": 1})
    assert run.time == 0


def test_the_baseline_runs_under_its_own_copy_of_the_controller(house):
    calls = []

    def off_on_the_second_day(seen):
        calls.append(seen.time)
        return {"blocked": len(calls) > 96}

    result = simulated(house, off_on_the_second_day, baseline=True)
    assert len(calls) == 2 * 96
    for each in (result, result.baseline):
        hours = each.series["run_hours"]
        assert hours.loc[:24].sum() > 5
        assert hours.loc[26:].sum() == 0

    lock = threading.Lock()
    with pytest.raises(InputError, match=r"cannot be copied for the baseline .* baseline=False"):
        simulated(house, lambda _: {"blocked": lock.locked()}, baseline=True)
