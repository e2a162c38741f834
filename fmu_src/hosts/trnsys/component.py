"""A machine as TRNSYS sees it: numbered parameters, inputs and outputs, in TRNSYS's units.

The compiled Type, the script for Type 3157, the proforma and the decks all take their positions
from here, and so they agree.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from fmu_src.hosts.host_model import HostModel
from fmu_src.hosts.trnsys.units import TrnsysUnit, trnsys_unit
from fmu_src.variables import Variable
from heatpump_component import InputError, Machine
from heatpump_component.core.schema.declarations import UNBOUNDED
from heatpump_component.ports import PORTS

DEFAULT_TYPE_NUMBER = 4100
_TYPE_NUMBERS = range(201, 10_000)  # TRNSYS keeps the numbers up to 200 for its standard library
PYTHON_TYPE_NUMBER = 3157

_DIGITS = 12  # of a number in a deck
ROUNDING = 1e-11
"""How far, as a share of itself, a limit may be missed by a number that has so many digits."""


@dataclass(frozen=True)
class Slot:
    """One of a unit's parameters, inputs or outputs."""

    position: int
    """Counted from 1, as in a deck."""
    variable: Variable
    """Where the runtime holds the number. For a flow that is handed on, this is the input."""
    is_handed_on: bool = False

    @property
    def about(self) -> str:
        if self.is_handed_on:
            return "Mass flow of the stream that leaves this port, which is the one that entered"
        return self.variable.quantity.about.replace("from 0 to 1", "in per cent")

    @property
    def name(self) -> str:
        return self.variable.name

    @property
    def unit(self) -> TrnsysUnit:
        return trnsys_unit(self.name, self.variable.quantity)

    @property
    def start(self) -> str:
        """The value of a parameter, or the initial value of an input, as a deck gives it."""
        return "0" if self.variable.start is None else self.text(self.variable.start)

    @property
    def finite_limits(self) -> tuple[float, ...]:
        """The ends of the range in SI units, as far as it has any."""
        quantity = self.variable.quantity
        return tuple(float(x) for x in (quantity.low, quantity.high) if abs(x) != UNBOUNDED)

    def text(self, value: float) -> str:
        """Return an SI value as a number in the slot's unit."""
        return f"{self.unit.conversion.from_si(value):.{_DIGITS}g}"


@dataclass(frozen=True)
class Component:
    model: HostModel
    type_number: int
    parameters: list[Slot]
    inputs: list[Slot]
    outputs: list[Slot]

    @property
    def name(self) -> str:
        """The stem of the DLL's and the proforma's file names."""
        return f"Type{self.type_number}"

    @property
    def title(self) -> str:
        """The machine's name on one line, as decks and proformas are read line by line."""
        printable = (x if x.isprintable() else " " for x in self.model.machine.name)
        return " ".join("".join(printable).split())


def check_type_number(number: int) -> None:
    if not isinstance(number, int) or number not in _TYPE_NUMBERS or number == PYTHON_TYPE_NUMBER:
        raise InputError(
            f"the Type's number is {number!r}; expected a whole number from {_TYPE_NUMBERS[0]} to "
            f"{_TYPE_NUMBERS[-1]} that no other Type has, so not {PYTHON_TYPE_NUMBER}"
        )


def component_of(model: HostModel, type_number: int) -> Component:
    """Number a model's variables, port by port.

    In TRNSYS each component passes its flows on to the next. So an outlet temperature is followed
    by the flow that entered the port, unless the port has its own fan, and with it no such input.
    """
    inputs = {variable.name: variable for variable in model.inputs}
    outputs = []
    for variable in _port_by_port(model.machine, model.outputs):
        outputs.append(variable)
        port, _, field = variable.name.partition(".")
        if field == "T_out" and (flow := inputs.get(f"{port}.m_flow")):
            outputs.append(flow)
    return Component(
        model,
        type_number,
        parameters=_numbered(model.parameters),
        inputs=_numbered(_port_by_port(model.machine, model.inputs)),
        outputs=_numbered(outputs, are_outputs=True),
    )


def _port_by_port(machine: Machine, variables: list[Variable]) -> list[Variable]:
    """Return the variables of each port that the machine has, and then those of no port."""
    groups: dict[str, list[Variable]] = {port: [] for port in PORTS}
    of_no_port: list[Variable] = []
    for variable in variables:
        groups.get(variable.name.partition(".")[0], of_no_port).append(variable)
    return [x for port in PORTS if machine.has_port(port) for x in groups[port]] + of_no_port


def _numbered(variables: Iterable[Variable], are_outputs: bool = False) -> list[Slot]:
    return [
        Slot(position, variable, is_handed_on=are_outputs and variable.causality == "input")
        for position, variable in enumerate(variables, start=1)
    ]
