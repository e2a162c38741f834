"""No plant leaves the bounds of physics: random ones, and those that once did."""

import itertools

import numpy as np
import pytest

import random_plants
from building_demo import load_plant, simulate
from building_demo.parts import layers, mixing_valve
from building_demo.parts.ground import Ground
from building_demo.parts.vessel import Vessel
from heatpump_component import InputError, RunError
from heatpump_component.properties import secondary_fluid
from random_plants import STRUCTURES
from support import claimed, kelvin, quietly

SLOW = pytest.mark.slow
NOISE = 0.01
"""Of an SPF over 60 days, when the thermostats switch at other moments."""


def run(name, settings=None, **keywords):
    keywords = {"engine": "direct", "baseline": False} | keywords
    return quietly(simulate, load_plant(name, settings), **keywords)


def faults(case):
    """Return the bounds that a plant breaks, and the improvements that make it worse.

    Where a loss exceeds `NOISE`, the comparison is repeated with slightly different thermostats,
    and only the mean counts.
    """
    found, usual = random_plants.broken_bounds(case), case.result()
    for name, changes in random_plants.improvements(case).items():
        if loss(name, usual, case.result(**changes)) > NOISE:
            pairs = [(case.result(**x), case.result(**x, **changes)) for x in case.jitters()]
            if (mean := np.mean([loss(name, *pair) for pair in pairs])) > NOISE:
                found.append(f"{name} lowers the SPF by {mean:.1%}")
    return found


def loss(name, usual, better):
    """Return the share by which an improvement lowers the SPF of heating and cooling together.

    A lower supply temperature also overheats the rooms less. Where standby and tank losses
    dominate, that lowers the SPF with nothing amiss, so it is a loss only if more energy is bought.

    A stronger machine heats its water further in one pass, so it can trip earlier in a charge and
    leave more to the backup. Where the stops grow, it is a loss only if H2 falls too. Hotter water
    also takes less of an engine's heat, so that heat counts whether it is used or not.
    """

    def spf(result):
        energy = result.energy_kWh
        heat, cold = energy.space_heating + energy.hot_water, energy.get("space_cooling", 0)
        bought = np.nansum([heat / result.spf.system, cold / result.spf.get("cooling", np.nan)])
        return (heat + cold + result.unused_engine_heat) / bought, bought

    (spf_before, bought_before), (spf_after, bought_after) = spf(usual), spf(better)
    lost = 1 - spf_after / spf_before
    if better.stops.sum() > usual.stops.sum():
        lost = min(lost, 1 - better.spf.H2 / usual.spf.H2)
    return min(lost, bought_after / bought_before - 1) if "supply" in name else lost


@pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=[SLOW] if seed % 3 else []) for seed in range(12)]
)
def test_a_sample_of_random_plants(seed, tmp_path):
    """Each structure compiles its own kernel, so the quick tests take only the first."""
    assert faults(random_plants.random_case(seed, STRUCTURES[:3], tmp_path)) == []


@pytest.mark.validation
@pytest.mark.long
@pytest.mark.parametrize("seed", range(300))
def test_random_plants_of_every_kind(seed, tmp_path):
    assert faults(random_plants.random_case(seed, STRUCTURES, tmp_path)) == []


def test_a_slow_field_is_no_better_than_ground_water():
    field = {"ground.m_flow": 0.2, "ground.rows": 3, "ground.columns": 3, "ground.temperature": 10}
    field |= {"heating.degree_minutes": 60, "tank.pipe_UA_loss": 0}  # the bound is for these
    water = run("house", field | {"ground.kind": "water"}, days=10)
    assert run("house", field, days=10).spf.H1 <= water.spf.H1 <= 5.81


@pytest.mark.parametrize("m_flow", [0.01, 0.2, 2])
@pytest.mark.parametrize("Q_flow", [4000, -4000])
def test_brine_never_passes_the_ground_from_the_first_step_on(m_flow, Q_flow):
    borehole = Ground(m_flow=m_flow, rows=3, columns=3).over_steps_of(
        60, secondary_fluid("MEG-30%")
    )
    state = borehole.undisturbed()
    for minute in range(600):
        assert np.sign(Q_flow) * (borehole.T_supply(state, Q_flow) - kelvin(10)) <= 1e-9
        state, _ = borehole.step(state, Q_flow * (minute % 60 < 20))


@pytest.mark.validation
def test_the_outlet_of_a_cycling_borehole_against_plug_flow():
    """The reference moves the brine in 200 cells, each with its share of the grout.

    The model's resistance counts from the mean of inlet and outlet. Along the reference's
    exponential profile, the conductances are scaled to give the same steady outlet.
    """
    brine, ground, cells = secondary_fluid("MEG-30%"), Ground(), 200
    rate, capacity = ground.m_flow * brine.cp, ground.over_steps_of(60, brine).brine_capacity
    dt = capacity / cells / rate
    borehole = ground.over_steps_of(dt, brine)
    ntu = borehole.G_grout_to_brine / 2 / rate
    conductance = borehole.G_grout_to_brine * np.log((2 + ntu) / (2 - ntu)) / ntu
    state, errors = borehole.undisturbed(), []
    pipe, grout = np.full((2, cells), kelvin(10))
    for time in np.arange(0, 86400, dt):
        if Q_flow := 4500 * (time % 3600 < 1500):
            errors.append(borehole.T_supply(state, Q_flow) - pipe[-1])
            pipe = np.r_[pipe[-1] - Q_flow / rate, pipe[:-1]]
        to_brine = conductance * (grout - pipe) * dt
        from_wall = conductance * (borehole.T_wall(state) - grout) * dt
        pipe += to_brine / capacity
        grout += (from_wall - to_brine) / borehole.grout_capacity
        state, _ = borehole.step(state, Q_flow)
    print(f"borehole outlet against plug flow: {np.mean(errors):+.2f} K on average")
    assert abs(np.mean(errors)) < claimed("Outlet of a cycling")[0]


@pytest.mark.parametrize(
    ("name", "settings", "limit"),
    [
        pytest.param("retrofit", {"backup.power": 60}, 80, marks=SLOW),
        pytest.param(
            "retrofit", {"backup.power": 600, "backup.max_temperature": 65}, 65, marks=SLOW
        ),
        ("house", {"loops.condenser.m_flow": 0.0001}, 80),
        ("house", {"tank.set_point": 88, "backup.power": 60}, 98),
    ],
)
def test_the_backup_has_a_limit_of_supply_temperature(name, settings, limit):
    plain = {"machine.desuperheater.UA": 0} if name == "retrofit" else {}
    result = run(name, settings | plain, days=10, interval=60)
    hottest = result.series.filter(regex="^(tank|buffer|emitter)\\.").max().max()
    assert result.energy_kWh.backup > 0
    assert hottest <= limit
    assert hottest > limit - 10 or "loops.condenser.m_flow" in settings


def test_a_backup_that_could_never_end_a_charge_is_refused():
    with pytest.raises(InputError, match=r"backup\.max_temperature is 45 degC; expected more than"):
        load_plant("house", {"backup.max_temperature": 45})


def test_water_that_freezes_ends_the_run():
    unheated = {"blocked_hours": "0-24", "house.internal_gains": 0, "house.design_load": 20}
    with pytest.raises(RunError, match=r"On \d+ \w+.* the water in the \w+ froze"):
        run("house", unheated, days=40)


@pytest.mark.parametrize("engine", ["direct", "fmu"])
def test_a_refused_input_is_named_with_its_time_and_value(engine):
    greenhouse = {"house.solar_factor": 1, "house.window_area": [2500, 30, 0, 30]}
    with pytest.raises(RunError) as failure:
        run("house", greenhouse, step=300, engine=engine)
    when = r"On \d+ December of the warm-up at \d\d:\d\d \(t = -\d+ s\)"
    assert failure.match(rf"{when} .* T_room is 3[56]\d\.\d+ K; expected 213\.15 K to 353\.15 K")


def test_the_valve_delivers_exactly_where_hot_water_barely_suffices():
    vessel, column = Vessel().over_steps_of(60), (10.0,) * 18 + (10.4, 70.0)
    wanted = 60.2 * vessel.layer_capacity
    assert vessel.draw(column, wanted, 25, 10)[1] == pytest.approx(wanted, rel=1e-9)


def test_a_tank_that_is_colder_than_the_mains_does_not_cool_the_tap():
    column = (20.0,) * 20
    assert Vessel().over_steps_of(60).draw(column, 1e6, 40, 30) == (column, 0)


def test_an_iteration_of_the_plant_that_ends_at_its_limit_gives_no_number(monkeypatch):
    monkeypatch.setattr(mixing_valve, "_MOST_TRIALS", 1)
    vessel, column = Vessel().over_steps_of(60), tuple(np.linspace(10, 70, 20))
    assert np.isnan(vessel.draw(column, 300 * vessel.layer_capacity, 25, 10)[1])
    monkeypatch.setattr(layers, "_pool", lambda unmixed: unmixed)
    assert np.isnan(vessel.stand(column[::-1], 20)[0]).all()


def test_a_lost_number_ends_the_run_with_its_time(monkeypatch):
    from building_demo.engines.direct import DirectEngine

    hours = itertools.count(1 - 14 * 24)

    def take_blocks(engine, rows, count, take_blocks=DirectEngine.take_blocks):
        snapshots = take_blocks(engine, rows, count)
        snapshots[[next(hours) >= 6 for _ in snapshots], 40] = np.nan
        return snapshots

    monkeypatch.setattr(DirectEngine, "take_blocks", take_blocks)
    with pytest.raises(RunError, match=r"On 1 January at 06:00 .* had not converged"):
        run("house", days=1)
