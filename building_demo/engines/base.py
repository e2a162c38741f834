"""What every engine offers.

Engines keep records as flat arrays of their `numbers`. They find each number by its dotted name,
so the order of a record's fields does not matter to them.
"""

from dataclasses import dataclass
from typing import Protocol

from building_demo.plant.model import PlantState
from heatpump_component import Inputs, Outputs
from heatpump_component.core.schema.records import positions
from heatpump_component.core.tracing.kernel import Array


@dataclass(frozen=True, kw_only=True)
class Snapshot:
    """Plant and machine at one time."""

    plant: PlantState
    machine: Outputs


class FailedStep(Exception):
    """The heat pump failed with these inputs, after `steps_before` good steps of the same call."""

    def __init__(self, steps_before: int, inputs: Inputs) -> None:
        super().__init__(steps_before, inputs)
        self.steps_before = steps_before
        self.inputs = inputs


class SimulationEngine(Protocol):
    """Something that steps a machine and its plant together, and keeps their state."""

    plant_numbers: Array
    """The numbers of the `PlantState`. Between two calls, they may be changed in place."""

    def take_steps(self, rows: Array) -> None:
        """Take a step for each row of `Surroundings`, or raise `FailedStep`."""
        ...

    def take_blocks(self, rows: Array, count: int) -> Array:
        """Take the first or more of `count` equal blocks of steps, and return a `snapshot` of each.

        If a later block than the first would fail, the engine stops before it.
        """
        ...

    def snapshot(self) -> Array:
        """Return the numbers of a `Snapshot` of the present, as a new array."""
        ...


def slice_of(record: object, field: str) -> slice:
    """Return where the numbers of a nested record lie among those of the whole.

    >>> from heatpump_component.core.schema.records import numbers
    >>> from heatpump_component import Stream
    >>> inputs = Inputs(condenser=Stream(T_in=300.0))
    >>> numbers(inputs)[slice_of(inputs, "condenser")] == numbers(inputs.condenser)
    True
    """
    found = [place for name, place in positions(record).items() if name.startswith(f"{field}.")]
    assert found == list(range(found[0], found[-1] + 1)), field
    return slice(found[0], found[-1] + 1)
