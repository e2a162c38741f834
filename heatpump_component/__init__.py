"""A transient, physical model of a heat pump with desuperheater, condenser and subcooler."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from heatpump_component.core.errors import HeatPumpWarning, InputError, RunError
from heatpump_component.heat_pump import HeatPump
from heatpump_component.machine import Machine
from heatpump_component.machine_file import load_machine
from heatpump_component.model import State
from heatpump_component.outputs import OperatingPoint, Outputs
from heatpump_component.ports import Inputs, Stream
from heatpump_component.transient.status import Status

if TYPE_CHECKING:
    from heatpump_component.design.exchangers.sizing import Assessment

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
    "size_exchangers",
]


def size_exchangers(
    source: str | Path, settings: Mapping[str, Any] | None = None
) -> dict[str, "Assessment"]:
    """Size or rate each candidate of a sizing file or example. The first call loads CoolProp."""
    from heatpump_component.design.exchangers.files import size_file

    return size_file(source, settings)
