"""An air source: moisture, frost, defrost and cooling."""

from dataclasses import replace

import numpy as np
import pytest
from CoolProp.CoolProp import HAPropsSI
from hypothesis import given
from hypothesis import strategies as st

from cold_starts import audit, random_cases
from heatpump_component import HeatPump, InputError, Inputs, Status, Stream, load_machine
from heatpump_component.core.schema.records import by_name
from heatpump_component.outputs import Stops
from heatpump_component.properties import secondary_fluid
from heatpump_component.properties.moist_air import from_wet_bulb, humidity_ratio
from heatpump_component.rating.results import rate
from heatpump_component.standard_points import Point
from heatpump_component.standard_points.inputs import as_stated
from support import claimed, imbalance, kelvin, quietly


@pytest.fixture(scope="module")
def unit():
    return load_machine("generic-r290-air")


def weather(T, humidity=0.85, water=30, fan_speed=1.0, **others):
    air = Stream(kelvin(T), X_in=humidity_ratio(kelvin(T), humidity), fan_speed=fan_speed)
    return Inputs(evaporator=air, condenser=Stream(kelvin(water), 0.29), **others)


@pytest.mark.parametrize("T", [-20, -5, 2, 15, 35])
def test_moist_air_against_coolprop(T):
    exact = HAPropsSI("W", "T", kelvin(T), "R", 0.8, "P", 101325)
    assert humidity_ratio(kelvin(T), 0.8) == pytest.approx(exact, rel=0.01)
    exact = HAPropsSI("W", "T", kelvin(T + 22), "B", kelvin(T + 21), "P", 101325)
    assert from_wet_bulb(kelvin(T + 22), kelvin(T + 21)) == pytest.approx(exact, rel=0.015)


def test_condensation_adds_heat_that_does_not_cool_the_air(unit):
    dry, humid = (HeatPump(unit).steady(weather(12, humidity)) for humidity in (0.2, 0.95))
    sensible = [1006 * (kelvin(12) - point.evaporator.T_out) for point in (dry, humid)]
    assert sensible[0] == pytest.approx(dry.evaporator.Q_flow)
    assert sensible[1] < dry.evaporator.Q_flow < humid.evaporator.Q_flow
    left = humidity_ratio(kelvin(12), 0.95) - (humid.evaporator.Q_flow - sensible[1]) / 2.5e6
    assert left == pytest.approx(humidity_ratio(humid.evaporator.T_out), rel=0.04)  # saturated


def test_a_fan_costs_the_cube_of_its_speed(unit):
    point = HeatPump(unit).steady(weather(7, fan_speed=np.array([0, 0.5, 1, 2])))
    assert point.status[0] == Status.NO_FLOW
    assert point.P_fan[1:] == pytest.approx([55 / 8, 55, 440])
    assert np.diff(point.condenser.Q_flow).min() > 0


@pytest.mark.validation
def test_frost_costs_most_in_humid_air_a_little_above_freezing(unit):
    def cost(T, humidity):
        point = Point("here", as_stated(weather(T, humidity)))
        (mean,) = rate(HeatPump(unit), [point], with_defrost=True)
        return 1 - mean.values["COP"] / HeatPump(unit).steady(weather(T, humidity)).COP

    humid = {T: cost(T, 0.9) for T in (-15, -7, -3, 0, 2, 4, 7, 12)}
    print("COP lost to frost:", {T: f"{share:.1%}" for T, share in humid.items()})
    assert 0 <= max(humid, key=humid.get) <= 4
    assert humid[12] == pytest.approx(0, abs=1e-3)
    assert cost(2, 0.6) < humid[2] / 2


def test_a_defrost_takes_its_heat_from_the_water(unit):
    heat_pump = HeatPump(unit)
    course = [heat_pump.step(weather(2, 0.95), 5) for _ in range(1440)]
    melting = [outputs for outputs in course if outputs.status == Status.DEFROSTING]
    last = course[-1]
    assert min(outputs.condenser.T_out for outputs in melting) < kelvin(28)
    assert min(outputs.evaporator.Q_flow for outputs in melting) < 0
    assert melting[1].P_fan == 0
    assert last.starts == 1 < last.defrosts
    melted = last.defrosts * 2 * 334e3 / 0.5
    assert 0.7 * melted < last.Q_defrost < melted  # the compressor gives the rest
    assert imbalance(by_name(last)) < 1e-6


def little_water(celsius, m_flow=0.06):
    return replace(weather(2, 0.9), condenser=Stream(kelvin(celsius), m_flow))


def course_of(heat_pump, held, duration, dt):
    return [heat_pump.step(held, dt) for _ in range(duration // dt)]


def test_a_defrost_is_cut_short_before_the_water_freezes(unit):
    """Unprotected, this water would leave at -3 degC. The limit is the margin of 2 K."""
    course = course_of(HeatPump(unit), little_water(20), 4000, dt=4)
    assert kelvin(2) <= min(outputs.condenser.T_out for outputs in course) < kelvin(2.5)
    stopped = [outputs for outputs in course if outputs.status == Status.FREEZING]
    assert 4 * len(stopped) == pytest.approx(unit.protection.min_off_time, abs=4)
    last = course[-1]
    assert (last.defrosts, last.stops.freezing, last.starts) == (1, 1, 2)
    assert 0 < last.Q_defrost < 0.7 * 2 * 334e3 / 0.5  # less than any whole defrost takes


@pytest.mark.parametrize("held", [little_water(20), little_water(3), little_water(1, 0.29)])
def test_defrosts_are_cut_short_alike_at_any_step(unit, held):
    def four_hours(dt):
        heat_pump = HeatPump(unit)
        first = heat_pump.step(held, 1)  # a step takes its rate of frosting from the one before
        return first, course_of(heat_pump, held, 14400, dt)[-1]

    def mean_powers(outputs):
        return outputs.condenser.Q / outputs.run_time, outputs.E_el / outputs.run_time

    fine = four_hours(60)[1]
    assert fine.stops.freezing >= 5
    for dt in (900, 14400):
        first, last = four_hours(dt)
        assert (last.stops, last.defrosts) == (fine.stops, fine.defrosts)
        # The mean UA of a long step moves each stop a little, which shifts the last one's rest.
        assert last.run_time == pytest.approx(fine.run_time, rel=0.01)
        assert mean_powers(last) == pytest.approx(mean_powers(fine), rel=0.005)
        assert imbalance(by_name(last)) < 1e-9

    # The last run was one step, whose outputs are means over all its stops and defrosts.
    water, stream, port = secondary_fluid("water"), held.condenser, last.condenser
    warming = stream.m_flow * (water.h(port.T_out) - water.h(stream.T_in))
    assert port.Q_flow == pytest.approx((port.Q - first.condenser.Q) / 14400) == warming
    assert last.P_el == pytest.approx((last.E_el - first.E_el) / 14400)


def test_frost_that_cannot_be_melted_stays_until_it_can_and_heating_goes_on(unit):
    heat_pump = HeatPump(unit)
    *_, before, cold = course_of(heat_pump, little_water(1, 0.29), 14400, dt=3600)
    frost = heat_pump.state.frost.load * unit.frost.limit
    assert cold.Q_defrost == 0
    assert cold.run_time - before.run_time > 1800
    assert frost > 2 * unit.frost.limit

    warm = heat_pump.step(weather(2, humidity=0), 7200)
    assert (warm.stops, heat_pump.state.frost.load) == (cold.stops, pytest.approx(0, abs=1e-4))
    melted = frost * 334e3 / 0.5
    assert 0.7 * melted < warm.Q_defrost < melted  # the compressor gives the rest


def test_a_limit_of_the_refrigerant_cuts_a_defrost_short_at_once(unit):
    """With this trickle, the defrost would evaporate far below the heating's 3.7 bar."""
    guarded = replace(unit, protection=replace(unit.protection, low_pressure=3e5))
    held = replace(little_water(5, 0.02), speed=0.6)
    outputs = HeatPump(guarded).step(held, 14400)
    assert outputs.stops.low_pressure == outputs.defrosts > 0 == outputs.Q_defrost


@pytest.mark.parametrize("water", [15, 35, 55])
@pytest.mark.parametrize("speed", [0.5, 1.7])
def test_ordinary_defrosts_run_to_their_end(unit, water, speed):
    outputs = HeatPump(unit).step(weather(-2, 0.95, water=water, speed=speed), 86400)
    assert (outputs.stops, outputs.starts) == (Stops(), 1)
    assert outputs.defrosts > 3


def test_very_humid_air_leaves_saturated_and_no_more(unit):
    given = weather(35, 1.0, fan_speed=0.15)
    port = HeatPump(unit).steady(given).evaporator
    latent = port.Q_flow - 0.15 * 1006 * (kelvin(35) - port.T_out)
    left = given.evaporator.X_in - latent / (0.15 * 2.5e6)
    assert left == pytest.approx(humidity_ratio(port.T_out), rel=1e-6)


def test_the_meter_of_cooling_does_not_run_backwards_on_stored_heat(unit):
    heat_pump = HeatPump(unit)
    heat_pump.step(weather(20), 600)
    outputs = heat_pump.step(weather(20, water=15, mode=1), 2)
    assert outputs.condenser.Q_flow > 0 == outputs.Q_cooling


@pytest.mark.validation
def test_a_frosty_day_hardly_depends_on_the_step(unit):
    def day(dt):
        heat_pump = HeatPump(unit)
        outputs = [heat_pump.step(weather(2, 0.9), dt) for _ in range(86400 // dt)][-1]
        return np.array([outputs.condenser.Q, outputs.E_el])

    errors = np.abs([day(dt) for dt in (300, 900, 3600)] / day(30) - 1).max(axis=1)
    print(f"frost, steps of 300, 900 and 3600 s against 30 s: {errors.round(4)}")
    assert errors.max() < claimed("A day of frost")[0]


def test_in_cooling_the_desuperheater_still_makes_hot_water(unit):
    summer = weather(35, 0.4, water=12, mode=1, desuperheater=Stream(kelvin(35), 0.01))
    point, outputs = HeatPump(unit).steady(summer), HeatPump(unit).step(summer, 3600)
    assert max(point.condenser.Q_flow, point.evaporator.Q_flow) < 0 < point.desuperheater.Q_flow
    assert point.desuperheater.T_out > kelvin(45)
    assert (point.COP, point.EER) == (0, pytest.approx(-point.condenser.Q_flow / point.P_el))
    assert outputs.Q_cooling == -outputs.condenser.Q
    assert HeatPump(unit).steady(weather(35, water=4, mode=1)).status == Status.FREEZING
    with pytest.raises(InputError, match="cannot cool"):
        HeatPump(load_machine()).steady(summer)


any_weather = st.builds(
    weather,
    T=st.floats(-30, 45),
    humidity=st.floats(0, 1),
    water=st.floats(3, 65),
    fan_speed=st.sampled_from([0, 0.01, 1, 3]),
    mode=st.sampled_from([0, 1]),
    speed=st.sampled_from([0, 0.3, 1.7]),
)


@given(steps=st.lists(st.tuples(any_weather, st.floats(1, 2e4)), min_size=1, max_size=8))
def test_the_balance_always_closes(unit, steps):
    heat_pump = HeatPump(unit)
    for held, dt in steps:
        outputs = by_name(heat_pump.step(held, dt))
        assert np.isfinite(list(outputs.values())).all()
        assert imbalance(outputs) < 1e-6


@pytest.mark.validation
def test_every_cold_start_converges_or_names_its_stop(unit):
    audit(unit, random_cases(unit, 20_000, seed=2))


@pytest.mark.slow
def test_a_coil_by_its_geometry():
    """By hand, with Schmidt's fin: Re 1034 gives 68 W/m2K, on 18.35 m2 that work at 90 %."""
    fins = {"width": 900, "height": 700, "rows": 2, "circuits": 6}
    settings = {"evaporator.UA": None, "evaporator.flow_exponent": None, "evaporator.fins": fins}
    coil = quietly(load_machine, "generic-r290-air", settings).evaporator
    assert coil.UA / coil.law.water.share(0.0, 0.0) == pytest.approx(1128, rel=0.02)
    assert 0.5 < coil.UA / 1128 < 0.9
    with pytest.raises(InputError, match="fins go with"):
        load_machine("uceeb-prototype", {"evaporator.UA": None, "evaporator.fins": fins})
