"""A transient, physical model of a heat pump with desuperheater, condenser and subcooler."""

from heatpump_component.core.errors import HeatPumpWarning, InputError, RunError
from heatpump_component.heat_pump import HeatPump
from heatpump_component.machine import Machine
from heatpump_component.machine_file import load_machine
from heatpump_component.model import State
from heatpump_component.outputs import OperatingPoint, Outputs
from heatpump_component.ports import Inputs, Stream
from heatpump_component.transient.status import Status

__all__ = [
    "HeatPump",
    "HeatPumpWarning",
    "InputError",
    "Inputs",
    "Machine",
    "OperatingPoint",
    "Outputs",
    "RunError",
    "State",
    "Status",
    "Stream",
    "load_machine",
]
