"""A machine with `[control]`: it holds its set point, and cycles by the formula of its module."""

from dataclasses import replace

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given, settings
from hypothesis import strategies as st

from heatpump_component import (
    HeatPump,
    InputError,
    Inputs,
    Status,
    Stream,
    load_machine,
    rate_points,
)
from heatpump_component.core.schema.records import by_name
from heatpump_component.machine_file import machine_file_text
from heatpump_component.transient.thermal_mass import heat_capacity_of
from hosts import scenario_machine
from support import claimed, imbalance, inputs, kelvin

TOP_SPEED, LEAST_SPEED, FLOW = 1.5, 0.35, 0.25  # the first two are generic-r290-brine's
STEPS = [1, 10, 60, 300, 900]
DAY = 86400


@pytest.fixture(scope="module")
def machine():
    return load_machine("generic-r290-brine", {"control.follows": "T_out"})


def asked(T_set, sink=30, speed=TOP_SPEED, **others):
    plain = inputs(sink=sink, speed=speed, **{"desuperheater_flow": 0} | others)
    return replace(plain, condenser=replace(plain.condenser, T_out_set=kelvin(T_set)))


def run(heat_pump, held, duration, dt):
    return [heat_pump.step(held, dt) for _ in range(round(duration / dt))]


def heat_flow(sink, T_set):
    """Return what heats the water from `sink` to `T_set`, by CoolProp."""
    h_in, h_out = (PropsSI("H", "T", kelvin(T), "P", 2e5, "Water") for T in (sink, T_set))
    return FLOW * (h_out - h_in)


@pytest.mark.validation
@pytest.mark.parametrize("dt", STEPS)
def test_the_supply_is_held_while_the_inlets_jump(machine, dt):
    heat_pump = HeatPump(machine)
    heat_pump.step(asked(35), 300)  # the start-up, in which the heat is still building up
    jumps = [{}, {"sink": 32.5}, {"source": 8}, {"condenser_flow": 0.12, "sink": 26}]
    jumps += [{"desuperheater_flow": 0.02, "source": -3}]
    outputs = [x for jump in jumps for x in run(heat_pump, asked(35, **jump), 900, dt)]
    error = max(abs(x.condenser.T_out - kelvin(35)) for x in outputs)
    print(f"steps of {dt} s: the supply is within {error:.4f} K")
    assert error < claimed("Of 1 s, 10 s")[0]
    assert len({round(x.compressor_speed, 2) for x in outputs}) == len(jumps)
    assert outputs[-1].starts == 1


@pytest.mark.parametrize("dt", [1, 900])
def test_a_new_set_point_is_approached_without_overshoot(machine, dt):
    heat_pump = HeatPump(machine)
    heat_pump.step(asked(33), 600)
    supply = np.array([x.condenser.T_out for x in run(heat_pump, asked(36), 1800, dt)])
    assert supply.max() < kelvin(36.001)
    assert supply[60 // dt :].min() > kelvin(35.8)


def test_the_speed_is_the_one_that_a_rating_finds(machine):
    """The rating's search is another algorithm, on the machine without control."""
    stated = {"condenser.T_in": kelvin(30), "condenser.m_flow": FLOW, "evaporator.m_flow": 0.3}
    point = stated | {"evaporator.T_in": kelvin(0), "condenser.Q_flow_set": heat_flow(30, 34)}
    (rated,) = rate_points(machine, [point])
    held = asked(34, subcooler_flow=0)
    heat_pump = HeatPump(machine)
    heat_pump.step(held, 600)
    for found in (heat_pump.step(held, 60), heat_pump.steady(held)):
        assert found.compressor_speed == pytest.approx(rated["compressor_speed"], rel=2e-3)
        assert found.P_el == pytest.approx(rated["P_el"], rel=2e-3)  # our cp against CoolProp's


@pytest.mark.parametrize("most", [TOP_SPEED, 0.6])
def test_speed_is_the_most_that_is_allowed(machine, most):
    outputs = HeatPump(machine).step(asked(50, speed=most), 900)
    assert outputs.compressor_speed == most
    assert outputs.condenser.T_out < kelvin(40)


@pytest.mark.parametrize("held", [asked(35, speed=0), asked(25), asked(35, condenser_flow=0)])
def test_it_rests_if_it_is_switched_off_or_no_heat_is_wanted(machine, held):
    outputs = HeatPump(machine).step(held, 3600)
    assert (outputs.status, outputs.starts, outputs.stops.no_flow) == (Status.OFF, 0, 0)
    assert HeatPump(machine).steady(held).status == Status.OFF


@pytest.mark.parametrize("share", [0.2, 0.5, 0.7])
@pytest.mark.parametrize("dt", [200, 900, DAY])
def test_below_the_least_speed_it_cycles_and_the_mean_is_right(machine, share, dt):
    """The period is that of transient/control.py, with the lag of the condenser's thermal mass."""
    heat_pump = HeatPump(replace(machine, startup_time_constant=0.0))
    least = heat_pump.steady(inputs(speed=LEAST_SPEED, desuperheater_flow=0)).condenser
    T_set = 30 + share * (least.T_out - kelvin(30))
    outputs = run(heat_pump, asked(T_set), DAY, dt)
    lag = heat_capacity_of(machine.condenser) / heat_flow(30, 31)
    period = (machine.control.shortest_cycle / 4 + lag) / (share * (1 - share))
    assert outputs[-1].starts == pytest.approx(DAY / period, abs=1.5)
    # The last cycle is unfinished, and may hold up to a quarter of the shortest cycle's heat.
    surplus = outputs[-1].condenser.Q - share * least.Q_flow * DAY
    assert -0.01 < surplus / (least.Q_flow * machine.control.shortest_cycle) < 0.27
    assert {x.compressor_speed for x in outputs} <= {0, LEAST_SPEED}


def test_the_timers_hold_and_what_they_withhold_is_made_up(machine):
    slow = replace(machine.protection, min_on_time=1800.0, min_off_time=2400.0)
    heat_pump = HeatPump(replace(machine, protection=slow))
    outputs = run(heat_pump, asked(31), 5 * DAY, 300)
    assert outputs[-1].starts <= 5 * DAY / (1800 + 2400) + 1
    assert outputs[-1].condenser.Q == pytest.approx(heat_flow(30, 31) * 5 * DAY, rel=0.005)


def test_a_warm_room_in_summer_does_not_delay_the_first_call(machine):
    heat_pump = HeatPump(machine)
    heat_pump.step(asked(35), 900)
    heat_pump.step(replace(asked(15, sink=20), T_room=kelvin(28)), 120 * DAY)
    assert heat_pump.step(asked(35), machine.control.shortest_cycle).starts == 2


def test_the_minimum_on_time_is_spent_at_the_least_speed(machine):
    heat_pump = HeatPump(machine)
    assert heat_pump.step(asked(50), 10).compressor_speed == TOP_SPEED
    assert heat_pump.step(asked(35, sink=36), 60).compressor_speed == LEAST_SPEED
    assert heat_pump.step(asked(35, sink=36), 600).run_time == machine.protection.min_on_time


@pytest.mark.parametrize("dt", [60, 900])
@pytest.mark.parametrize(("UA_load", "cycles"), [(250, False), (60, True)])
def test_in_a_closed_loop_the_mean_supply_is_the_set_point(machine, dt, UA_load, cycles):
    """The water returns from a mixed volume of 400 L, which loses heat to a room of 20 degC."""
    heat_pump, T_volume, supply = HeatPump(machine), 33.0, []
    for _ in range(DAY // 2 // dt):
        outputs = heat_pump.step(asked(35, sink=T_volume), dt)
        T_volume += (outputs.condenser.Q_flow - UA_load * (T_volume - 20)) * dt / (400 * 4180)
        supply.append(outputs.condenser.T_out - kelvin(35))
    settled = np.array(supply[len(supply) // 4 :])
    assert abs(settled.mean() if cycles else abs(settled).max()) < 0.05
    assert (outputs.starts > 10) == cycles


def test_it_slows_down_at_a_limit_and_stops_only_if_that_cannot_help(machine):
    switch = replace(machine.protection, high_pressure=20e5)
    heat_pump = HeatPump(replace(machine, protection=switch))
    assert heat_pump.steady(inputs(sink=52, speed=TOP_SPEED)).status == Status.HIGH_PRESSURE
    last = run(heat_pump, asked(70, sink=52), 3600, 60)[-1]
    assert (last.status, last.starts, last.stops.high_pressure) == (Status.RUNNING, 1, 0)
    assert LEAST_SPEED < last.compressor_speed < TOP_SPEED
    assert 19.99e5 < last.p_condensing <= 20e5
    assert heat_pump.step(asked(70, sink=60), 60).status == Status.HIGH_PRESSURE


@pytest.mark.parametrize("port", ["condenser", "evaporator"])
def test_a_pump_that_runs_up_and_down_causes_no_stop(machine, port):
    heat_pump = HeatPump(machine)

    def ramp(shares):
        return [heat_pump.step(asked(55, 50, **{f"{port}_flow": 0.3 * x}), 1) for x in shares]

    up = ramp(np.linspace(0.01, 1, 30))
    assert (up[0].status, up[-1].status) == (Status.NO_FLOW, Status.RUNNING)
    heat_pump.step(asked(55, 50), 600)
    last = ramp(np.linspace(1, 0.001, 30))[-1]
    assert (last.compressor_speed, last.starts) == (0, 1)
    assert not any(by_name(last.stops).values())


def test_without_a_set_point_it_is_the_machine_without_control(machine):
    ours, plain = HeatPump(machine), HeatPump(machine.without_control())
    for held in (inputs(speed=0.7), inputs(speed=0), inputs(sink=80)):
        assert by_name(ours.step(held, 400)) == pytest.approx(by_name(plain.step(held, 400)))


SINK, RISE, SPEED = st.floats(5, 80), st.floats(-5, 12), st.floats(0, 2)
PHASE = st.tuples(SINK, RISE, SPEED, st.floats(0, 0.5), st.floats(0, 2e4))


@settings(max_examples=40)
@given(st.lists(PHASE, min_size=1, max_size=6))
def test_any_history_converges_and_closes_the_balance(machine, history):
    heat_pump = HeatPump(machine)
    for sink, rise, speed, flow, dt in history:
        held = asked(sink + rise, sink, speed, condenser_flow=flow, desuperheater_flow=0.01)
        assert imbalance(by_name(heat_pump.step(held, dt))) < 1e-9


def test_a_set_point_that_nothing_follows_is_refused(machine, prototype):
    with pytest.raises(InputError, match=r'T_out_set is given.*control.follows = "T_out"'):
        HeatPump(prototype).step(asked(35), 60)
    duty = replace(inputs(), condenser=Stream(kelvin(30), FLOW, Q_flow_set=3e3))
    with pytest.raises(InputError, match=r'Q_flow_set is given.*control.follows = "Q_flow"'):
        HeatPump(machine).steady(duty)
    for T_set in (0, 35):
        with pytest.raises(InputError, match=rf"condenser\.T_out_set is {T_set} K"):
            HeatPump(machine).step(asked(T_set - 273.15), 60)
    with pytest.raises(InputError, match=r'control\.follows is "T_supply"'):
        load_machine("uceeb-prototype", {"control.follows": "T_supply"})
    with pytest.raises(InputError, match=r'control\.follows is "speed"'):
        HeatPump(prototype.with_control("speed"))


def test_the_section_survives_its_file(machine, tmp_path):
    changed = replace(machine, control=replace(machine.control, shortest_cycle=1800.0))
    (tmp_path / "m.toml").write_text(machine_file_text(changed, "# A machine"), "utf-8")
    assert load_machine(tmp_path / "m.toml").control == changed.control


@pytest.mark.slow
@pytest.mark.parametrize("dt", [5, 900])
def test_an_air_source_holds_its_supply_as_it_frosts_and_in_cooling(dt):
    heat_pump = HeatPump(scenario_machine())

    def held(outdoors, sink, T_set, mode):
        air = Stream(kelvin(outdoors), relative_humidity=0.9)
        water = Stream(kelvin(sink), 0.29, T_out_set=kelvin(T_set))
        return Inputs(evaporator=air, condenser=water, speed=1.7, mode=mode)

    heat_pump.step(held(1, 31.5, 35, 0), 300)
    outputs = [x for x in run(heat_pump, held(1, 31.5, 35, 0), 7200, dt) if x.defrosts == 0]
    assert max(abs(x.condenser.T_out - kelvin(35)) for x in outputs) < 0.2
    assert outputs[-1].compressor_speed > 1.02 * outputs[0].compressor_speed
    assert heat_pump.state.outputs.defrosts > 0

    heat_pump.step(held(33, 22, 18, 1), 600)
    outputs = run(heat_pump, held(33, 22, 18, 1), 1800, dt)
    assert max(abs(x.condenser.T_out - kelvin(18)) for x in outputs) < 0.002


@pytest.mark.slow
def test_a_machine_with_one_speed_cycles_to_a_duty_which_includes_drying_the_air(prototype):
    coil = replace(prototype.condenser, fluid="air", UA=700.0)
    to_air = replace(prototype.plain(), condenser=coil, reversible=True)
    heat_pump = HeatPump(to_air.with_control("Q_flow"))

    def duty(Q_flow, mode):
        room = Stream(kelvin(27), 0.5, relative_humidity=0.6, Q_flow_set=Q_flow)
        return Inputs(evaporator=Stream(kelvin(15), 0.3), condenser=room, speed=2, mode=mode)

    heating = run(heat_pump, duty(2000.0, mode=0), 5 * DAY, 900)
    assert heating[-1].condenser.Q == pytest.approx(2000 * 5 * DAY, rel=0.003)
    assert {x.compressor_speed for x in heating} == {0, 1}
    assert run(heat_pump, duty(0.0, mode=0), 1800, 900)[-1].status == Status.OFF
    cooled = heat_pump.step(duty(2500.0, mode=1), 5 * DAY)
    assert cooled.Q_cooling == pytest.approx(2500 * 5 * DAY, rel=0.005)
    assert cooled.Q_latent > 0.1 * cooled.Q_cooling
