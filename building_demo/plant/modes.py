"""What the plant is doing, as the column `mode` of a result's series tells it."""

from enum import IntEnum

from building_demo.plant.flows import Step
from heatpump_component import Status
from heatpump_component.core.tracing import Real, all_of, where


class Mode(IntEnum):
    """The compressor decides the mode if it runs, and otherwise the backup."""

    OFF = 0
    HEATING = 1
    HOT_WATER = 2
    COOLING = 3
    DEFROSTING = 4


def mode_of(step: Step) -> Real:
    """Return the `Mode` at the end of a step."""
    commands, machine = step.commands, step.machine
    of_backup = where(commands.to_tank, Mode.HOT_WATER, Mode.HEATING)
    of_compressor = where(step.condenser_serves_tank, Mode.HOT_WATER, Mode.HEATING)
    mode = where(step.Q_flow_backup > 0, of_backup, Mode.OFF)
    mode = where(machine.is_running, of_compressor, mode)
    mode = where(all_of(machine.is_running, commands.machine_cools), Mode.COOLING, mode)
    return where(machine.status == Status.DEFROSTING, Mode.DEFROSTING, mode)
