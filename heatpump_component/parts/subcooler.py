"""The subcooler, in which the liquid refrigerant from the condenser warms a cold stream.

    Q_flow = effectiveness * C_min * (T_liquid_in - T_stream_in)
    C_liquid = m_flow_refrigerant * (h_in - h_out) / (T_liquid_in - T_liquid_out)
    effectiveness = (1 - E) / (1 - E * C_min / C_max),  with  E = exp(UA / C_max - UA / C_min)

    Q_flow              heat flow from the liquid to the stream [W]
    T_...               temperature of each side at its inlet or outlet [K]
    m_flow_refrigerant  mass flow of the liquid [kg/s]
    h_in, h_out         enthalpy of the liquid at its inlet and outlet [J/kg]
    C_min, C_max        the smaller and the larger of C_liquid and the stream's capacity rate [W/K]
    UA                  conductance of the exchanger [W/K]

The effectiveness is that of counterflow, which `counterflow` evaluates. The liquid's heat capacity
changes with its temperature, so C_liquid depends on the outlet that is sought. Two passes settle
that: the first averages C_liquid over all the cooling that is possible, down to the stream's inlet,
and the second over the cooling that the first predicts. So the subcooler adds no unknown to the
cycle.

A stream that is warmer than the liquid takes nothing, and gives nothing.

Source: Sedlář et al., "Model of a Heat Pump with Heat Output at Three Levels", for the
part and its place in the circuit. The two passes are our own.
Range: refrigerant that enters as a liquid. `Machine.check` refuses flash gas before a subcooler.
"""

from dataclasses import dataclass

from heatpump_component.core.tracing import Real, maximum, minimum, where
from heatpump_component.parts.counterflow import (
    LEAST_CAPACITY_RATE,
    LEAST_INTERVAL,
    counterflow_conductance,
)
from heatpump_component.parts.secondary_side import SecondarySide
from heatpump_component.parts.zones import ZoneEnd
from heatpump_component.properties import Refrigerant, Saturation


@dataclass(frozen=True, kw_only=True)
class Subcooling:
    """The heat that the subcooler gives to its stream, and the liquid that leaves it."""

    Q_flow: Real
    outlet: ZoneEnd


def subcool(
    side: SecondarySide | None, fluid: Refrigerant, at: Saturation, inlet: ZoneEnd, m_flow: Real
) -> Subcooling:
    """Cool the liquid at the pressure `at`. A machine without a subcooler has no `side`."""
    if side is None:
        return Subcooling(Q_flow=0.0, outlet=inlet)
    side = side.with_refrigerant(m_flow, at.T_dew, "liquid")
    inlet_difference = maximum(inlet.T - side.T_in, 0)

    def C_liquid_over(cooling: Real) -> Real:
        cooling = maximum(cooling, LEAST_INTERVAL)
        h_out = fluid.h_subcooled(at, at.T_bubble - inlet.T + cooling)
        return maximum(m_flow * (inlet.h - h_out) / cooling, LEAST_CAPACITY_RATE)

    warming = maximum(inlet_difference, LEAST_INTERVAL)
    C_stream = side.m_flow * (side.fluid.h(side.T_in + warming) - side.h_in) / warming

    C_first = C_liquid_over(inlet_difference)
    Q_first = inlet_difference * counterflow_conductance(side.UA, C_first, C_stream)
    C_liquid = C_liquid_over(Q_first / C_first)
    # C_first bounds the heat at what the liquid gives if it cools right down to the stream's inlet.
    conductance = minimum(counterflow_conductance(side.UA, C_liquid, C_stream), C_first)
    # Without a flow the product is nil anyway. Saying so lets a kernel skip both passes.
    Q_flow = where(side.m_flow > 0, inlet_difference * conductance, 0.0)
    T_out = inlet.T - minimum(Q_flow / C_liquid, inlet_difference)
    return Subcooling(Q_flow=Q_flow, outlet=ZoneEnd(inlet.h - Q_flow / m_flow, T_out))
