"""The Gymnasium environment, against Gymnasium's checker and against `simulate`."""

import warnings

import gymnasium
import numpy as np
import pytest
from gymnasium.error import ResetNeeded
from gymnasium.utils.env_checker import check_env

from building_demo import Simulation, load_plant, simulate
from building_demo.environment import CostAndComfort, PlantEnv
from heatpump_component import HeatPumpWarning, InputError, RunError
from support import kelvin, python, quietly

ID = "building_demo.environment:HeatPumpPlant-v0"
PRICES = [0.6 if 6 <= hour < 9 or 17 <= hour < 21 else 0.2 for hour in range(24)]
HOUR, DAY = 3600, 86400


@pytest.fixture(scope="module")
def house():
    return load_plant("house", {"economics.electricity_price": PRICES})


def episode(env, action, **reset):
    """Return the rewards of an episode under one action, and its last info."""
    env.reset(**reset)
    rewards, truncated = [], False
    while not truncated:
        observation, reward, terminated, truncated, info = env.step(action)
        assert observation in env.observation_space
        assert not terminated
        rewards.append(reward)
    return rewards, info


def unscaled(env, observation):
    ranges = env.observation_ranges.items()
    return {
        name: low + (high - low) * (float(x) + 1) / 2
        for x, (name, (low, high)) in zip(observation, ranges, strict=True)
    }


def test_gymnasiums_checker_passes_without_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.filterwarnings("ignore", module="pvlib")  # it calls deprecated parts of pandas
        check_env(gymnasium.make(ID, plant="house", start_days=range(1, 9)).unwrapped)


def test_the_rewards_sum_to_the_results_figures(house):
    """The rooms and the tank are left to go cold, so that each term counts."""
    weights = CostAndComfort(per_kelvin_hour=3, per_unmet_kWh=7)
    env = PlantEnv(house, days=2, actions=["blocked"], reward=weights)
    rewards, info = episode(env, [1])
    figures = quietly(env.result).figures
    assert len(rewards) == 2 * 96
    assert min(figures[name] for name in ("cost", "cold_Kh", "unmet_hot_water_kWh")) > 0.1
    discomfort = figures["cold_Kh"] + figures["warm_Kh"]
    expected = figures["cost"] + 3 * discomfort + 7 * figures["unmet_hot_water_kWh"]
    assert sum(rewards) == pytest.approx(-expected, rel=1e-9)
    for name in set(info) - {"time", "clipped"}:
        assert info[name] == pytest.approx(figures[name], rel=1e-9), name


def test_the_default_reward_counts_warm_rooms_too():
    crowded = load_plant("house", {"house.internal_gains": "8 kW"})
    env = PlantEnv(crowded, days=1, start_days=170, actions=["blocked"], observations=["price"])
    rewards, info = episode(env, [1])
    assert info["warm_Kh"] > 1
    expected = info["cost"] + info["warm_Kh"] + 2 * info["unmet_hot_water_kWh"]
    assert sum(rewards) == pytest.approx(-expected)


def test_the_middle_action_is_the_built_in_controller_on_any_day(house):
    env = PlantEnv(house, days=1, reward=lambda before, after: after.cost - before.cost)
    hourly = simulate(house, days=5, engine="direct", baseline=False).series["cost"]
    for day in (3, 5, 1):  # beyond the days that are kept, and back among them
        episode(env, [1, -1])  # must leave no trace
        costs, info = episode(env, [0, 0], options={"start_day": day})
        expected = hourly.iloc[24 * (day - 1) : 24 * day]
        assert np.reshape(costs, (24, 4)).sum(axis=1) == pytest.approx(expected, abs=1e-9)
        assert (info["time"], info["cost"]) == pytest.approx((day * DAY, expected.sum()))


def test_a_seed_decides_the_day_and_no_day_is_simulated_twice(house, monkeypatch):
    env = PlantEnv(house, start_days=[2, 4, 6])
    first = [env.reset(seed=seed) for seed in range(12)]
    assert {info["time"] / DAY + 1 for _, info in first} == {2, 4, 6}
    monkeypatch.delattr(Simulation, "advance")
    for seed, (observation, info) in enumerate(first):
        again = env.reset(seed=seed)
        assert (again[0].tolist(), again[1]) == (observation.tolist(), info)


def test_the_observation_has_its_documented_order_and_scale(house):
    chosen = {"price": None, "house.T_air": None, "electricity": (0, 2e8)}
    env = PlantEnv(house, control_interval=3 * HOUR, observations=chosen, forecast_hours=4)
    env.reset(options={"start_day": 2})
    env.step([0, 0])
    before = env.seen
    observation, *_ = env.step([0, 0])
    year = 2 * np.pi * 1.25 / 365
    expected = {"day.sin": 1, "day.cos": 0, "year.sin": np.sin(year), "year.cos": np.cos(year)}
    expected |= {"price": 0.6, "house.T_air": env.seen["house.T_air"]}
    expected |= {"electricity": env.seen.electricity - before.electricity}
    expected |= {"price+0h": 0.6, "price+1h": 0.6, "price+2h": 0.6, "price+3h": 0.2}
    assert list(env.observation_ranges) == list(expected)
    assert env.observation_ranges["price"] == pytest.approx((0, 0.6))
    assert unscaled(env, observation) == pytest.approx(expected, rel=1e-5, abs=1e-6)  # float32


def test_all_but_the_totals_have_a_default_range_that_holds(house):
    """A value that is not zero at the start is no total, so a new gauge cannot be missed."""
    seen = Simulation(house).seen
    names = {*(name for name in seen if seen[name] != 0), *seen.forecast(1), "speed", "mode"}
    env = PlantEnv(house, days=1, observations=sorted(names))
    episode(env, [1, 1])  # clipping would warn, which is an error here


def test_clipping_warns_once_and_always_shows_in_the_info(house):
    env = PlantEnv(house, observations={"house.T_air": (kelvin(25), kelvin(30))})
    with pytest.warns(HeatPumpWarning, match="house.T_air is 293.* outside its range of 298.15"):
        env.reset()
    observation, *_, info = env.step([0, 0])
    assert (observation[-1], info["clipped"]) == (-1, ["house.T_air"])


@pytest.mark.parametrize(
    ("actions", "numbers", "expected"),
    [
        (["house.set_point"], [-1, 0, 1], [kelvin(17), kelvin(20), kelvin(23)]),
        ({"tank.set_point": (320, 330)}, [-1, 0.5, 1], [320, 327.5, 330]),
        (["sg_ready"], [-1, -0.51, -0.49, 0.01, 0.51, 1], [1, 1, 2, 3, 4, 4]),
        (["blocked"], [-0.01, 0.01], [0, 1]),
        (["speed"], [-0.1, 0.1, 1], [0, 0.55, 1]),
    ],
)
def test_actions_become_overrides(house, monkeypatch, actions, numbers, expected):
    env, given = PlantEnv(house, actions=actions), []
    env.reset()

    def advance(simulation, _, overrides):
        given.extend(overrides[name] for name in actions)
        return simulation.seen

    monkeypatch.setattr(Simulation, "advance", advance)
    for number in numbers:
        env.step([number])
    assert given == pytest.approx(expected)


def test_frozen_water_raises_and_a_reset_recovers():
    draughty = load_plant("house", {"house.design_load": "40 kW", "backup.power": "40 kW"})
    env = quietly(PlantEnv, draughty, days=60, control_interval=DAY, actions=["blocked"])
    start, _ = env.reset()
    with pytest.raises(RunError, match=r"On .* the water in .* froze"):
        quietly(episode, env, [1])
    assert env.reset()[0].tolist() == start.tolist()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"plant": 3}, "plant is 3; expected a Plant"),
        ({"days": 1.5}, "days is 1.5; expected a whole number, 1 to 365"),
        ({"step": "60"}, "step is '60'; expected a number"),
        ({"control_interval": 7000}, "control_interval is 7000 s; expected it to divide a day"),
        ({"control_interval": 90}, "control_interval is 90; .* multiple of the step, 60 s"),
        ({"start_days": [1, 0]}, "a day of start_days is 0; expected a whole number, 1 to 365"),
        ({"start_days": []}, "start_days is empty"),
        ({"forecast_hours": -1}, "forecast_hours is -1; expected a whole number, 0 to 168"),
        ({"reward": "cost"}, "reward is 'cost'; expected CostAndComfort"),
        ({"actions": "speed"}, "actions is 'speed'; expected a list"),
        ({"actions": ["sped"]}, 'actions names "sped"; .* Did you mean "speed"'),
        ({"actions": ["speed", "speed"]}, "actions names speed twice"),
        ({"actions": {"speed": (1, 0)}}, r"speed has the range \(1, 0\); expected \(low, high\)"),
        ({"actions": {"tank.set_point": (45, 55)}}, "actions: .* 45 K; .* Did you mean 318.15"),
        ({"observations": ["tank.Ttop"]}, 'Did you mean "tank.T_top"'),
        ({"observations": {"price": (0, np.inf)}}, "price has the range .* two finite numbers"),
        ({"observations": ["cost"]}, "cost is a total, .* no default range"),
    ],
)
def test_bad_arguments_get_one_message(house, arguments, message):
    with pytest.raises(InputError, match=message):
        PlantEnv(**{"plant": house} | arguments)


def test_bad_calls_get_one_message(house):
    env = PlantEnv(house, days=1, control_interval=DAY)
    with pytest.raises(ResetNeeded):
        env.step([0, 0])
    with pytest.raises(InputError, match=r"options is .*'day'.*start_day"):
        env.reset(options={"day": 3})
    env.reset()
    for action in ([0], [0, 1.01], [0, np.nan], "up", {"speed": 1}):
        with pytest.raises(InputError, match=r"-1 to 1 for each of house\.set_point, tank"):
            env.step(action)
    env.step([0, 0])
    with pytest.raises(ResetNeeded):
        env.step([0, 0])
    with pytest.raises(RunError, match="the reward is nan; expected a finite number"):
        episode(PlantEnv(house, reward=lambda *_: np.nan), [0, 0])
    with pytest.raises(InputError, match="per_kelvin_hour is -1; expected"):
        CostAndComfort(per_kelvin_hour=-1)


def test_only_the_environment_needs_gymnasium():
    program = (
        "import sys; sys.modules['gymnasium'] = None; import building_demo; print('imported'); "
        "import building_demo.environment"
    )
    done = python("-c", program)
    assert done.stdout == "imported\n"
    assert done.stderr.count("Traceback") == 1
    assert 'pip install ".[gym]"' in done.stderr.splitlines()[-1]
