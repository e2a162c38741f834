"""The refrigerant's states around the circuit at a steady point, and their two diagrams."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from heatpump_component.core.figures import COLOURS, figure
from heatpump_component.core.units import ZERO_CELSIUS
from heatpump_component.cycle.circuit import conditions_of
from heatpump_component.cycle.solver import COLD_START, solve
from heatpump_component.machine import Machine
from heatpump_component.ports import PORTS, Inputs, into_stream
from heatpump_component.properties import Refrigerant, Saturation, liquid, refrigerant


@dataclass(frozen=True)
class StatePoint:
    after: str
    """The part that the refrigerant has just left."""
    at: Saturation
    h: float
    T: float

    def flat(self) -> dict[str, Any]:
        return {"after": self.after, "p": self.at.p, "T": self.T, "h": self.h}

    def row(self) -> list[str]:
        shown = self.at.p / 1e5, self.T - ZERO_CELSIUS, self.h / 1e3
        return [self.after, *(f"{value:.2f}" for value in shown)]


def temperature_at(fluid: Refrigerant, at: Saturation, h: float) -> float:
    if h >= at.h_bubble:
        return fluid.T_at_enthalpy(at, h)
    subcoolings = np.linspace(0, 1, 60) ** 2 * (at.T_bubble - fluid.range.T_liquid_min)
    falling = [-fluid.h_subcooled(at, dT) for dT in subcoolings.tolist()]
    return at.T_bubble - float(np.interp(-h, falling, subcoolings))


def states_at(machine: Machine, inputs: Inputs) -> tuple[list[StatePoint], float]:
    """Return the states from the compressor's outlet once around, and the mass flow."""
    cycle = solve(machine, conditions_of(machine, inputs, inputs.speed), COLD_START).cycle
    fluid, compression = refrigerant(machine.refrigerant), cycle.compression
    low, high = fluid.saturation(cycle.T_evaporating), fluid.saturation(cycle.T_condensing)
    m_flow, h_evaporated = compression.m_flow, fluid.superheated(low, machine.superheat).h
    path = [("compressor", high, compression.h_discharge)]
    for port in ("desuperheater", "condenser", "subcooler"):
        if cycle.Q_flow[port] > 1e-3 * compression.power:
            path.append((port, high, path[-1][2] - cycle.Q_flow[port] / m_flow))
    h_throttled = h_evaporated - cycle.Q_flow.evaporator / m_flow
    if machine.suction_exchanger:
        path.append(("suction exchanger, liquid", high, h_throttled))
    path += [("valve", low, h_throttled), ("evaporator", low, h_evaporated)]
    if machine.suction_exchanger:
        h_suction = compression.h_discharge - (compression.power - compression.shell_loss) / m_flow
        path.append(("suction exchanger, gas", low, h_suction))
    return [StatePoint(name, at, h, temperature_at(fluid, at, h)) for name, at, h in path], m_flow


def diagrams(machine: Machine, points: dict[str, Inputs]) -> Any:
    """Draw log p-h and temperature-heat, in one row for each labelled point."""
    whole, axes = figure(11, 4.2 * len(points), len(points), 2, squeeze=False)
    fluid = refrigerant(machine.refrigerant)
    dome = [
        fluid.saturation(T) for T in np.linspace(fluid.range.T_dew_min, fluid.range.T_dew_max, 80)
    ]
    for (left, right), (label, inputs) in zip(axes, points.items(), strict=True):
        states, m_flow = states_at(machine, inputs)
        for line in ("h_bubble", "h_dew"):
            left.semilogy(
                [getattr(at, line) / 1e3 for at in dome],
                [at.p / 1e5 for at in dome],
                color=COLOURS["other"],
            )
        given = 0.0
        for start, end in zip(states[-1:] + states[:-1], states, strict=True):
            colour = COLOURS.get(end.after, COLOURS["electricity"])
            left.plot(
                [start.h / 1e3, end.h / 1e3],
                [start.at.p / 1e5, end.at.p / 1e5],
                "o-",
                color=colour,
                markersize=4,
            )
            if end.after not in PORTS or not (exchanger := machine.exchanger(end.after)):
                continue
            h, stream, water = (
                np.linspace(start.h, end.h, 120),
                inputs[end.after],
                liquid(exchanger.fluid),
            )
            heat = m_flow * np.abs(h - start.h)
            x = (heat + (given if into_stream(end.after) > 0 else 0)) / 1e3
            given += heat[-1]
            gained = m_flow * (h - end.h) / stream.m_flow
            T_water = [water.T(water.h(stream.T_in) + dh) for dh in gained]
            T = [temperature_at(fluid, end.at, value) for value in h.tolist()]
            right.plot(x, np.array(T) - ZERO_CELSIUS, color=colour, label=end.after)
            right.plot(x, np.array(T_water) - ZERO_CELSIUS, "--", color=colour, linewidth=1)
        left.set(xlabel="Enthalpy, kJ/kg", ylabel="Pressure, bar")
        left.set_title(f"{label}, {machine.refrigerant}", parse_math=False)
        left.yaxis.set_major_formatter("{x:g}")
        left.yaxis.set_minor_formatter(lambda x, _: f"{x:g}" if f"{x:e}"[0] in "25" else "")
        right.set(
            xlabel="Heat, kW", ylabel="Temperature, °C", title="Refrigerant, and streams dashed"
        )
        right.legend(frameon=False)
    return whole
