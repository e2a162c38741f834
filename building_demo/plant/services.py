"""How the energy that a plant buys is shared between space heating and hot water.

    bought for hot water     = s P_heat_pump + v P_backup
    bought for space heating = (1 - s) P_heat_pump + (1 - v) P_backup

    P_heat_pump  electricity of the machine and of all pumps but the circulation's, or the fuel of
                 a gas engine [W]
    P_backup     electricity or fuel of the backup heater [W]
    v            1 while the three-way valve leads to the tank, and otherwise 0
    s            the tank's share of the heat pump's heat. It is 1 while the condenser charges the
                 tank. While the condenser heats the rooms, it is the share of desuperheater and
                 subcooler, or 0 in a defrost. While only the backup runs, it is v

A service is charged only while the compressor or the backup is switched on. So neither pays for
standby, for a pump that runs between two cycles, or for the circulation of hot water. Nor does
either pay for cooling, even if a desuperheater then heats the tank.

Source: the split by the valve, without idle time, is how a monitor with one heat meter and one
electricity meter counts. Sharing in proportion to the heat is our own rule.
"""

from building_demo.plant.flows import Step
from heatpump_component.core.tracing import Real, any_of, maximum, where

_LEAST_HEAT_FLOW = 1e-9  # W; a numerical guard against dividing by zero


def heat_for_space_heating(step: Step) -> Real:
    """Return the heat flow that condenser, engine and backup send to the emitter or the buffer."""
    return where(step.is_for_cooling, 0.0, step.Q_flow_to_heating)


def heat_for_hot_water(step: Step) -> Real:
    """Return the heat flow that all exchangers and the backup send to the hot-water tanks."""
    return step.Q_flow_to_tank + _from_small_exchangers(step)


def electricity(step: Step, *, for_hot_water: bool) -> Real:
    """Return the electric power that is spent on hot water, or else on space heating."""
    heat_pump = step.machine.P_el + step.P_source_pump + step.P_loop_pumps
    return _share(step, heat_pump, step.backup.P_el(step.Q_flow_backup), for_hot_water)


def fuel(step: Step, *, for_hot_water: bool) -> Real:
    """Return the fuel in watts that is burnt for hot water, or else for space heating."""
    return _share(step, step.machine.P_fuel, step.backup.P_fuel(step.Q_flow_backup), for_hot_water)


def _share(step: Step, P_heat_pump: Real, P_backup: Real, for_hot_water: bool) -> Real:
    compressor_is_on = any_of(step.commands.speed > 0, step.machine.is_running)
    is_on = any_of(compressor_is_on, step.commands.backup_on)
    P_heat_pump = where(step.is_for_cooling, 0.0, where(is_on, P_heat_pump, 0.0))
    share = where(compressor_is_on, _tanks_share(step), where(step.commands.to_tank, 1.0, 0.0))
    hot_water = share * P_heat_pump + where(step.commands.to_tank, P_backup, 0.0)
    return hot_water if for_hot_water else P_heat_pump + P_backup - hot_water


def _tanks_share(step: Step) -> Real:
    to_tank = maximum(_from_small_exchangers(step), 0.0)
    to_rooms = step.machine.condenser.Q_flow + step.machine.engine.Q_flow - step.Q_flow_dumped
    beside_rooms = where(to_rooms > 0, to_tank / maximum(to_tank + to_rooms, _LEAST_HEAT_FLOW), 0.0)
    return where(step.condenser_serves_tank, 1.0, beside_rooms)


def _from_small_exchangers(step: Step) -> Real:
    return step.machine.desuperheater.Q_flow + step.machine.subcooler.Q_flow
