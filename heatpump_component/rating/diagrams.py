"""Pictures of a steady cycle: the log p-h diagram, and temperature against heat."""

from typing import Any

import numpy as np

from heatpump_component.core.figures import COLOURS, figure
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.machine import Machine
from heatpump_component.ports import Inputs
from heatpump_component.properties import Refrigerant, refrigerant
from heatpump_component.rating.states import (
    ExchangerProfile,
    StatePoint,
    exchanger_profiles,
    legs_of,
    states_at,
)

_WIDTH = 11  # inches
_ROW_HEIGHT = 4.2  # inches
_DOME_POINTS = 80


def diagrams(machine: Machine, points: dict[str, Inputs]) -> Any:
    """Return a figure with both diagrams side by side, in one row for each labelled point."""
    whole, rows = figure(_WIDTH, _ROW_HEIGHT * len(points), len(points), 2, squeeze=False)
    for (left, right), (label, inputs) in zip(rows, points.items(), strict=True):
        states, m_flows = states_at(machine, inputs)
        _draw_pressure_enthalpy(left, refrigerant(machine.refrigerant), states)
        left.set_title(f"{label}, {machine.refrigerant}", parse_math=False)
        _draw_temperature_heat(right, exchanger_profiles(machine, inputs, states, m_flows))
    return whole


def _draw_pressure_enthalpy(axes: Any, fluid: Refrigerant, states: list[StatePoint]) -> None:
    dew_points = np.linspace(fluid.range.T_dew_min, fluid.range.T_dew_max, _DOME_POINTS)
    dome = [fluid.saturation(T) for T in dew_points]
    dome_bar = [at.p / 1e5 for at in dome]
    axes.semilogy([at.h_bubble / 1e3 for at in dome], dome_bar, color=COLOURS["other"])
    axes.semilogy([at.h_dew / 1e3 for at in dome], dome_bar, color=COLOURS["other"])
    for inlet, outlet in legs_of(states):
        axes.plot(
            [inlet.h / 1e3, outlet.h / 1e3],
            [inlet.at.p / 1e5, outlet.at.p / 1e5],
            "o-",
            color=COLOURS.get(outlet.after, COLOURS["electricity"]),
            markersize=4,
        )
    axes.set(xlabel="Enthalpy, kJ/kg", ylabel="Pressure, bar")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter(_minor_tick_label)


def _minor_tick_label(value: float, _position: int) -> str:
    """Label only 2 and 5 in each decade, so that the labels do not crowd."""
    first_digit = f"{value:e}"[0]
    return f"{value:g}" if first_digit in "25" else ""


def _draw_temperature_heat(axes: Any, profiles: list[ExchangerProfile]) -> None:
    """The sinks follow each other along the axis of heat. The evaporator starts again at zero."""
    heat_so_far = 0.0
    for profile in profiles:
        start = 0 if profile.role == "evaporator" else heat_so_far
        heat_so_far += profile.Q_flow[-1]
        kilowatts = (profile.Q_flow + start) / 1e3
        colour = COLOURS[profile.role]
        axes.plot(kilowatts, profile.T_refrigerant - ZERO_CELSIUS, color=colour, label=profile.role)
        axes.plot(kilowatts, profile.T_stream - ZERO_CELSIUS, "--", color=colour, linewidth=1)
    axes.set(xlabel="Heat, kW", ylabel="Temperature, °C", title="Refrigerant, and streams dashed")
    axes.legend(frameon=False)
