"""The start values of an FMU's inputs, chosen so that an unconnected FMU shows a working machine.

The source is at its standard rating condition: brine at 0 degC, water at 10 degC or air at 7 degC.
The flows through evaporator and condenser are those of that rating point. A machine with its own
control is set to the supply temperature or the duty of that point, and may use its whole range.
"""

from dataclasses import replace
from typing import NamedTuple

from heatpump_component import HeatPump, Inputs, Machine, Stream
from heatpump_component.core.schema.records import numbers, rebuild
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.standard_points import Point, nominal_source, single_inputs
from heatpump_component.standard_points.duty import speed_range

_T_WATER_SINK = ZERO_CELSIUS + 30  # K, the inlet of the rating condition W35 in EN 14511
_T_AIR_SINK = ZERO_CELSIUS + 20  # K, the indoor air of the same standard
_DECIMALS = 4  # keeps the start values short in the model description


class _SideStream(NamedTuple):
    T_in: float  # K
    flow_share: float  # of the condenser's mass flow, used if the exchanger has no rated flow


# Our estimates of what a hot water tank sends: 0.008 and 0.01 kg/s beside a condenser's 0.25 kg/s.
_SIDE_STREAMS = {
    "desuperheater": _SideStream(T_in=ZERO_CELSIUS + 40, flow_share=0.032),
    "subcooler": _SideStream(T_in=ZERO_CELSIUS + 10, flow_share=0.04),
}


def start_inputs(machine: Machine) -> Inputs:
    """Return the inputs that hold until a host sets others."""
    T_sink = _T_AIR_SINK if machine.condenser.is_air else _T_WATER_SINK
    heat_pump = HeatPump(machine.without_control())
    point = Point("the FMU's start values", nominal_source(machine) | {"condenser.T_in": T_sink})
    rated = single_inputs(heat_pump, point)
    inputs = rebuild(rated, (round(value, _DECIMALS) for value in numbers(rated)))
    for port, side in _SIDE_STREAMS.items():
        if exchanger := machine.exchanger(port):
            usual_flow = round(side.flow_share * inputs.condenser.m_flow, _DECIMALS)
            stream = Stream(side.T_in, exchanger.m_flow_rated or usual_flow)
            inputs = replace(inputs, **{port: stream})  # type: ignore[arg-type]
    return _with_set_point(machine, heat_pump, inputs) if machine.control else inputs


def _with_set_point(machine: Machine, heat_pump: HeatPump, inputs: Inputs) -> Inputs:
    rated = heat_pump.steady(inputs, ignore_protection=True).condenser
    if machine.has("condenser.T_out_set"):
        whole_degrees = round(rated.T_out - ZERO_CELSIUS)
        condenser = replace(inputs.condenser, T_out_set=ZERO_CELSIUS + whole_degrees)
    else:
        condenser = replace(inputs.condenser, Q_flow_set=max(round(rated.Q_flow, -1), 0.0))
    _, highest_speed = speed_range(machine)
    return replace(inputs, condenser=condenser, speed=highest_speed)
