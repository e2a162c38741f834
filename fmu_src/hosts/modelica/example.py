"""The sizes of the example's tank and load, which follow from the machine's rated heat flow.

The example is at the conditions of the machine's start values. All sizes are our own choice, made
so that the machine starts a few times in the six hours that are simulated.
"""

from dataclasses import dataclass

from fmu_src.hosts.host_model import HostModel
from fmu_src.start_values import start_inputs
from heatpump_component import HeatPump
from heatpump_component.core.schema.units import HOUR, ZERO_CELSIUS
from heatpump_component.properties import secondary_fluid

_LOAD_SHARE = 0.5  # of the rated heat flow
_CHARGING_TIME = 900.0  # s in which the rated heat flow would cross the thermostat's band
_TANK_BAND = 5.0  # K
_ROOM_BAND = 1.0  # K
_T_ROOM = ZERO_CELSIUS + 20  # K; takes the load from a tank
_T_OUTDOORS = ZERO_CELSIUS + 7  # K; takes the load from a room


@dataclass(frozen=True, kw_only=True)
class Example:
    T_on: float
    """The store starts at this temperature, below which a thermostat asks for heat."""
    T_off: float
    T_load: float
    """The temperature of what takes the load."""
    UA_load: float
    heat_capacity: float
    """Of the store, which is a tank or, for a machine that heats air, a room."""
    volume: float
    """Of the tank."""
    duration: float = 6 * HOUR


def example_of(model: HostModel) -> Example:
    machine, T_on = model.machine.without_control(), model.start.condenser.T_in
    rated = HeatPump(machine).steady(start_inputs(machine), ignore_protection=True).condenser.Q_flow
    band, T_load = (_ROOM_BAND, _T_OUTDOORS) if machine.condenser.is_air else (_TANK_BAND, _T_ROOM)
    fluid = secondary_fluid(machine.condenser.fluid)
    heat_capacity = rated * _CHARGING_TIME / band
    return Example(
        T_on=T_on,
        T_off=T_on + band,
        T_load=T_load,
        UA_load=_rounded(_LOAD_SHARE * rated / (T_on + band / 2 - T_load)),
        heat_capacity=_rounded(heat_capacity),
        volume=_rounded(heat_capacity / (fluid.cp * fluid.density)),
    )


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")
