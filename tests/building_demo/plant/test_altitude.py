"""Thin air: the site's altitude, from the weather to the outdoor coil."""

import pytest

from building_demo import load_plant, simulate
from heatpump_component import HeatPump, Inputs, Stream, load_machine
from heatpump_component.core.schema.records import by_name
from heatpump_component.properties.moist_air import humidity_ratio
from support import imbalance, kelvin, quietly


def test_the_standard_atmosphere_sets_the_pressure_unless_the_machine_states_one():
    plant = load_plant("air-source-house")
    # The U.S. Standard Atmosphere of 1976 has 84,560 Pa at 1500 m.
    assert plant.at_altitude(1500).machine.evaporator.air_pressure == pytest.approx(84_560, abs=1)
    stated = load_plant("air-source-house", {"machine.evaporator.air_pressure": 90})
    assert stated.at_altitude(1500) == stated
    assert load_plant("house").at_altitude(1500) == load_plant("house")


def test_a_fan_moves_the_same_volume_of_thinner_air():
    """By the fan laws, mass flow and power both follow the density. The vapour does not thin."""

    def outputs(pressure):
        machine = load_machine("generic-r290-air", {"evaporator.air_pressure": f"{pressure} Pa"})
        air = Stream(kelvin(10), 1.0, humidity_ratio(kelvin(10), 0.9, pressure))
        inputs = Inputs(speed=1.0, evaporator=air, condenser=Stream(kelvin(30), 0.3))
        heat_pump = HeatPump(machine)
        after = heat_pump.step(inputs, 600)
        assert imbalance(by_name(after)) < 1e-9
        return machine.evaporator.blown(air, 1.0).m_flow, heat_pump.steady(inputs)

    (flow_low, low), (flow_high, high) = outputs(101_325), outputs(0.8 * 101_325)
    assert (flow_high / flow_low, high.P_fan / low.P_fan) == pytest.approx((0.8, 0.8))
    assert high.T_evaporating < low.T_evaporating - 0.3


def test_a_run_takes_the_altitude_of_its_weather():
    def spf_at(**settings):
        plant = load_plant("air-source-house", {f"weather.{k}": x for k, x in settings.items()})
        result = quietly(simulate, plant, days=5, step=300, engine="direct", baseline=False)
        assert result.plant == plant
        return result.spf["system"]

    assert spf_at() == spf_at(altitude=418)  # that of Chemnitz
    assert spf_at(altitude=3000) != pytest.approx(spf_at(altitude=0), rel=1e-3)
