"""The refrigerant after each part of a single-stage cycle, for tables and diagrams."""

from dataclasses import replace

from heatpump_component.cycle.single_stage import SingleStage, Unknowns
from heatpump_component.parts.line_flow import Station

_OPTIONAL_PARTS = "desuperheater", "subcooler", "suction_exchanger"


def stations_of(problem: SingleStage, x: Unknowns) -> list[Station]:
    """Return a station after each part that the circuit has, from the compressor's inlet round."""
    found = problem.go_round(x)
    lines, hot = found.lines, found.hot
    discharge = lines.hot_gas.inlet
    if problem.circuit.compressor.T_discharge_held is not None:
        discharge = replace(discharge, h=hot.hot_gas.h)
    stations = [
        discharge,
        *lines.hot_gas.stations,
        Station("desuperheater", hot.at, hot.liquid.h + found.condenser.Q_flow / hot.m_flow),
        Station("condenser", hot.at, hot.liquid.h),
        Station("subcooler", hot.at, found.subcooler.outlet.h),
        lines.liquid.inlet,
        *lines.liquid.stations,
        lines.wet.inlet,
        *lines.wet.stations,
        *lines.suction.stations,
        Station("suction_exchanger", found.low, found.suction.h),
    ]
    absent = [part for part in _OPTIONAL_PARTS if getattr(problem.circuit, part) is None]
    *others, compressor_inlet = (station for station in stations if station.after not in absent)
    return [compressor_inlet, *others]
