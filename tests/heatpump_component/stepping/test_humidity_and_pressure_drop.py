"""What a host gives as relative humidity, and what it gets as pressure drops."""

from dataclasses import replace

import pytest
from CoolProp.HumidAirProp import HAPropsSI

from heatpump_component import HeatPump, InputError, Inputs, Stream, load_machine
from heatpump_component.stepping.input_checks import as_read, check_inputs
from support import inputs, kelvin


@pytest.mark.parametrize(("T", "p"), [(-10, 101325), (2, 101325), (2, 80000), (30, 101325)])
def test_a_relative_humidity_takes_the_place_of_the_humidity_ratio(T, p):
    machine = load_machine("generic-r290-air", {"evaporator.air_pressure": f"{p} Pa"})
    air = Stream(kelvin(T), X_in=0.001, relative_humidity=0.8)
    expected = HAPropsSI("W", "T", kelvin(T), "R", 0.8, "P", p)
    # The Magnus formulas leave out the enhancement factor, which is about 0.5 %.
    assert as_read(machine, Inputs(evaporator=air)).evaporator.X_in == pytest.approx(expected, 0.01)
    unstated = Inputs(evaporator=replace(air, relative_humidity=0.0))
    assert as_read(machine, unstated).evaporator.X_in == 0.001


@pytest.mark.parametrize("fog", [1 + 1e-15, 1.03])
def test_fog_is_saturated_air(fog):
    machine = load_machine("generic-r290-air")
    foggy, saturated = (Inputs(evaporator=Stream(275, relative_humidity=x)) for x in (fog, 1))
    check_inputs(machine, foggy)
    assert as_read(machine, foggy).evaporator.X_in == as_read(machine, saturated).evaporator.X_in


def test_a_humidity_in_percent_is_refused():
    with pytest.raises(InputError, match=r"evaporator\.relative_humidity is 85; expected 0 to 1"):
        check_inputs(
            load_machine("generic-r290-air"), Inputs(evaporator=Stream(relative_humidity=85))
        )


@pytest.mark.slow
def test_the_pressure_drop_follows_the_flow():
    stated = {"condenser.pressure_drop": "20 kPa", "condenser.m_flow_rated": 0.2}
    stated |= {"evaporator.pressure_drop": "30 kPa", "evaporator.pressure_drop_exponent": 2}
    heat_pump = HeatPump(load_machine("uceeb-prototype", stated))
    held = inputs(condenser_flow=0.4, evaporator_flow=0.114, speed=0)
    for found in (heat_pump.step(held, 60), heat_pump.steady(held)):
        assert found.condenser.dp == pytest.approx(20e3 * 2**1.8)
        assert found.evaporator.dp == pytest.approx(30e3 / 4)
        assert found.desuperheater.dp == 0
    assert heat_pump.step(inputs(condenser_flow=-1e-12), 60).condenser.dp == 0


def test_only_ports_with_water_or_brine_report_a_pressure_drop():
    machine = load_machine("gas-engine-air")
    ports = "evaporator", "condenser", "engine"
    assert [machine.has(f"{port}.dp") for port in ports] == [False, True, False]
