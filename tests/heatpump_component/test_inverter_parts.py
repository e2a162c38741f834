"""What an inverter adds to the machine. The equations run on floats here, so nothing compiles."""

from dataclasses import replace

import CoolProp.CoolProp as coolprop
import pytest

from heatpump_component import InputError, Inputs, State, Status, Stream, load_machine, model
from heatpump_component.core.schema.records import by_name
from heatpump_component.cycle.kinds import COLD_START
from heatpump_component.properties import refrigerant
from heatpump_component.rating.states import exchanger_profiles, states_at
from support import imbalance, kelvin

SPEED_LIMIT = {
    "compressor.speed_limit.T_source": [0, 20],
    "compressor.speed_limit.share_by_source": [1, 0.5],
    "compressor.speed_limit.lift": [40, 60],
    "compressor.speed_limit.share_by_lift": [1, 0.8],
}
CALIBRATION = {
    "calibration.refrigerant": "propane",
    "calibration.heating.T_source": [-7, 12],
    "calibration.heating.T_supply": [25, 55],
    "calibration.heating.speed": [0.3, 1.2],
}


def unit(**settings):
    keys = {key.replace("__", "."): value for key, value in settings.items()}
    lossless = {"desuperheater": None, "condenser.UA_loss": 0}
    return load_machine("generic-r290-air", lossless | keys)


def at(outdoors=7, water=30, speed=1.0, mode=0):
    return Inputs(
        evaporator=Stream(kelvin(outdoors)),
        condenser=Stream(kelvin(water), 0.29),
        speed=speed,
        mode=mode,
    )


def steady(machine, inputs):
    return model.steady((machine, False), COLD_START, inputs)[1]


@pytest.mark.parametrize("speed", [0.3, 1.5])
def test_the_drive_costs_the_same_watts_at_any_speed_and_heats_nothing(speed):
    without, lossy = (steady(m, at(speed=speed)) for m in (unit(), unit(compressor__drive_loss=40)))
    assert lossy.P_el - without.P_el == pytest.approx(40)
    assert lossy.condenser.Q_flow == pytest.approx(without.condenser.Q_flow)
    assert steady(unit(compressor__drive_loss=40), at(speed=0)).P_el == 15  # standby alone


def test_friction_follows_the_square_of_the_speed():
    without, lossy = (
        steady(m, at(speed=1.5)) for m in (unit(), unit(compressor__friction_loss=40))
    )
    assert lossy.P_el - without.P_el == pytest.approx(90)
    assert lossy.condenser.Q_flow == pytest.approx(without.condenser.Q_flow)


def test_the_fan_follows_the_speed_at_which_the_compressor_really_runs():
    follows = unit(evaporator__fan_speed_exponent=0.5)
    asked_too_slowly = steady(follows, at(speed=0.1))
    set_by_hand = replace(at(speed=0.3), evaporator=Stream(kelvin(7), fan_speed=0.3**0.5))
    assert asked_too_slowly.P_fan == pytest.approx(55 * 0.3**1.5)
    assert by_name(asked_too_slowly) == pytest.approx(by_name(steady(unit(), set_by_hand)))


def test_the_fan_keeps_its_speed_through_the_minimum_on_time():
    follows = unit(evaporator__fan_speed_exponent=1)
    running = model.step(follows, State(), at(speed=1.2), 60)
    assert model.step(follows, running, at(speed=0), 60).outputs.P_fan == pytest.approx(55 * 1.2**3)


@pytest.mark.parametrize(
    ("outdoors", "water", "mode", "share"),
    [(-5, 30, 0, 1), (10, 30, 0, 0.75), (30, 40, 0, 0.5), (-5, 45, 0, 0.9), (30, 15, 1, 1)],
)
def test_the_greatest_speed_follows_both_temperatures_in_heating(outdoors, water, mode, share):
    point = steady(unit(**SPEED_LIMIT), at(outdoors, water, speed=3, mode=mode))
    assert point.compressor_speed == pytest.approx(1.7 * share)


def test_a_leak_costs_flow_but_no_power_at_the_same_pressures():
    fluid = refrigerant("R290")
    low, high = fluid.saturation(kelvin(0)), fluid.saturation(kelvin(50))
    tight, leaky = (
        machine.compressor.compress(fluid, fluid.superheated(low, 5), low, high, 0.5)
        for machine in (unit(), unit(compressor__leakage=0.002))
    )
    ratio = coolprop.PropsSI("P", "T", kelvin(50), "Q", 1, "R290") / low.p
    assert leaky.m_flow / tight.m_flow == pytest.approx(0.5 / (0.5 + 0.04 * (ratio - 1)), rel=1e-3)
    assert leaky.power == pytest.approx(tight.power)


def test_liquid_holds_the_discharge_temperature_and_keeps_the_heat():
    inputs, cooled = at(-25, 45), unit(compressor__T_discharge_held=70)
    dry, wet = steady(unit(), inputs), steady(cooled, inputs)
    assert dry.T_discharge > kelvin(85)
    assert wet.T_discharge == pytest.approx(kelvin(70))
    # With less superheat the dew point must be a little higher, which is all that changes.
    assert wet.condenser.Q_flow == pytest.approx(dry.condenser.Q_flow, rel=0.01)

    states, m_flows = states_at(cooled, inputs)
    _, discharge, liquid, *_ = states
    h_gas = coolprop.PropsSI("H", "P", discharge.at.p, "T", kelvin(70), "R290")
    h_liquid = coolprop.PropsSI("H", "P", liquid.at.p, "T", liquid.T, "R290")
    assert m_flows["condenser"] * (h_gas - h_liquid) == pytest.approx(wet.condenser.Q_flow, 2e-3)
    assert m_flows["condenser"] > 1.05 * m_flows["evaporator"]
    condenser, _ = exchanger_profiles(cooled, inputs, states, m_flows)
    assert condenser.Q_flow[-1] == pytest.approx(wet.condenser.Q_flow, rel=1e-4)


def test_liquid_changes_nothing_below_its_temperature():
    held = steady(unit(compressor__T_discharge_held=120), at())
    assert by_name(held) == pytest.approx(by_name(steady(unit(), at())))


def test_the_valve_throttles_at_its_highest_dew_point():
    assert steady(unit(), at(30, 45)).T_evaporating > kelvin(15)
    throttled = steady(unit(max_evaporating_temperature=12), at(30, 45))
    assert (throttled.status, throttled.T_evaporating) == (
        Status.RUNNING,
        pytest.approx(kelvin(12)),
    )


@pytest.mark.parametrize(
    ("outdoors", "water", "status"),
    [(-15, 30, Status.RUNNING), (-15.5, 30, Status.ENVELOPE), (7, 47, Status.ENVELOPE)],
)
def test_the_declared_limits_stop_the_heating(outdoors, water, status):
    limits = {"protection.min_source_temperature": -15, "protection.max_supply_temperature": 50}
    assert steady(unit(**limits), at(outdoors, water)).status == status


def test_a_timer_defrosts_in_dry_air_and_the_balance_closes():
    keys = {"compressor.drive_loss": 40, "compressor.leakage": 0.002, **SPEED_LIMIT}
    keys |= {"compressor.T_discharge_held": 70, "evaporator.fan_speed_exponent": 0.5}
    untimed, timed = (
        model.step(machine, State(), at(-7, 40), 9 * 3600).outputs
        for machine in (unit(**keys), unit(**keys, frost__timer_interval=1))
    )
    # The coil is near -11 degC, where saturated air holds 39 % of its moisture at 0 degC.
    assert (untimed.defrosts, timed.defrosts) == (0, int(9 * 0.39))
    assert imbalance(by_name(timed)) < 1e-12


@pytest.mark.parametrize(
    ("inputs", "is_outside"),
    [
        (at(), False),
        (at(13.9), False),  # within the margin
        (at(15), True),
        (at(water=55), True),
        (at(speed=1.5), True),
        (at(10, 30, mode=1), True),
    ],
)
def test_running_outside_the_calibration_is_flagged(inputs, is_outside):
    assert steady(unit(**CALIBRATION), inputs).extrapolated == is_outside


def test_a_poor_fit_and_each_what_if_have_a_caution():
    assert unit(**CALIBRATION).cautions() == []
    (poor,) = unit(**CALIBRATION, calibration__COP_error=0.08).cautions()
    assert "poor fit" in poor
    assert "8.0%" in poor
    (added,) = load_machine("generic-r290-air", CALIBRATION).cautions()
    assert "without a desuperheater" in added
    assert "priors" in added
    (changed,) = unit(**CALIBRATION, refrigerant="R410A").cautions()
    assert "fitted with propane" in changed


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (SPEED_LIMIT | {"compressor.speed_limit.lift": [60, 40]}, "lift is not in order"),
        (SPEED_LIMIT | {"compressor.speed_limit.lift": None}, "0 values of lift and 2 of"),
        (SPEED_LIMIT | {"compressor.speed_range": None}, "speed_range"),
        ({"condenser.fan_speed_exponent": 1}, "condenser.fan_power is missing"),
        (CALIBRATION | {"calibration.heating.speed": [1]}, "heating.speed is not"),
        (CALIBRATION | {"calibration.source": "two\nlines"}, "not one line"),
    ],
)
def test_keys_that_do_not_go_together_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        unit(**settings)
