"""A compressor that takes in some liquid, so that its discharge gas does not get too hot.

At a large lift, R32 and R410A would leave a dry compression far too hot for oil and motor. Real
units then inject liquid, or let the valve pass a little too much. We take the liquid from the
condenser's outlet, and mix just enough of it with the gas to hold the discharge temperature:

    m_flow_hot * (h_cooled - h_liquid) = m_flow * (h_dry - h_liquid)

    m_flow      mass flow through valve and evaporator [kg/s]
    m_flow_hot  that and the liquid: the flow through desuperheater and condenser [kg/s]
    h_dry       enthalpy at the end of the compression without liquid [J/kg]
    h_cooled    enthalpy at the held temperature and the discharge pressure [J/kg]
    h_liquid    enthalpy at the condenser's outlet [J/kg]

So the heat that is rejected stays the same, but less of it is hot enough for a desuperheater.

Assumption: the liquid does not change the compressor's power or its flow of suction gas.

Source: a plain energy balance.
Range: the gas keeps at least 10 K of superheat, even if it is then hotter than asked for.
"""

from dataclasses import replace

from heatpump_component.core.tracing import Real, maximum, minimum
from heatpump_component.parts.heat_rejection import HotSide
from heatpump_component.parts.zones import ZoneEnd

_LEAST_SUPERHEAT = 10.0  # K, so that no liquid is left; our choice

# The properties give a temperature from an enthalpy, which Newton's method inverts.
_NEWTON_STEPS = 3  # enough for 0.01 K, since a vapour's heat capacity changes slowly
_ENTHALPY_STEP = 100.0  # J/kg, for the finite difference that gives the heat capacity
_USUAL_HEAT_CAPACITY = 1200.0  # J/(kg K), for the first guess


def cooled_by_liquid(dry: HotSide, T_held: Real) -> HotSide:
    """Return the hot side with as much liquid as holds its gas at or below `T_held`."""
    fluid, at = dry.fluid, dry.at
    superheat = maximum(T_held - at.T_dew, _LEAST_SUPERHEAT)
    h_held = at.h_dew + _USUAL_HEAT_CAPACITY * superheat
    for _ in range(_NEWTON_STEPS):
        T = fluid.T_at_enthalpy(at, h_held)
        heat_capacity = _ENTHALPY_STEP / (fluid.T_at_enthalpy(at, h_held + _ENTHALPY_STEP) - T)
        h_held += heat_capacity * (at.T_dew + superheat - T)

    h_cooled = minimum(dry.hot_gas.h, h_held)
    return replace(
        dry,
        hot_gas=ZoneEnd(h_cooled, minimum(dry.hot_gas.T, at.T_dew + superheat)),
        m_flow=dry.Q_flow / (h_cooled - dry.liquid.h),
    )
