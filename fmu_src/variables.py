"""An FMU's variables, all derived from the declarations of the inputs, outputs and machine."""

from dataclasses import dataclass
from typing import Literal

from fmu_src.references import references_of
from heatpump_component import Inputs, Machine, Outputs, State
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.records import leaves, positions

Causality = Literal["input", "output", "parameter"]

_PATH_PREFIXES = {"parameter": "machine.", "output": "state.outputs.", "input": "inputs."}


@dataclass(frozen=True)
class Variable:
    """One number that a host can read or set."""

    name: str
    causality: Causality
    quantity: Quantity
    """The declaration: unit, range and description."""
    start: float | None
    """The value until the host sets another. An output has none."""
    reference: int
    """The value reference, by which an FMI host addresses the variable."""
    is_discrete: bool = False
    """It jumps from value to value although it is no integer, so a host must not interpolate it."""

    @property
    def path(self) -> str:
        """The variable's dotted name within `KernelArguments`."""
        return _PATH_PREFIXES[self.causality] + self.name


@dataclass(frozen=True)
class KernelArguments:
    """The arguments of the step kernel, as one record, in the order in which it takes them.

    Its numbers, one after another, are all that an instance of either FMU needs to run.
    """

    machine: Machine
    state: State = State()
    inputs: Inputs = Inputs()
    dt: float = 0.0

    def span(self, argument: Literal["machine", "state", "inputs"]) -> range:
        """Return where the numbers of one argument lie among those of all four."""
        offsets = [x for path, x in positions(self).items() if path.startswith(f"{argument}.")]
        return range(offsets[0], offsets[-1] + 1)


def variables_of(machine: Machine, start: Inputs) -> list[Variable]:
    """Return a machine's variables in the order of their value references.

    Every declared number of the machine is a parameter. Inputs and outputs appear only if they mean
    something to this machine: one without a fan has no `fan_speed`.
    """
    records: dict[Causality, object] = {"input": start, "output": Outputs(), "parameter": machine}
    found = {}
    for causality, record in records.items():
        for name, value, quantity in leaves(record):
            if quantity is not None and (causality == "parameter" or machine.has(name)):
                start_value = None if causality == "output" else float(value)
                found[name] = causality, quantity, start_value
    return [
        Variable(name, *found[name], reference=reference)
        for name, reference in references_of(found).items()
        if name in found
    ]
