"""What every engine offers."""

from dataclasses import dataclass
from typing import Protocol

from building_demo.plant.model import PlantState
from heatpump_component import Outputs
from heatpump_component.core.tracing.kernel import Array


@dataclass(frozen=True)
class Snapshot:
    plant: PlantState
    machine: Outputs


class Engine(Protocol):
    def advance(self, blocks: Array) -> Array:
        """Take a step for each row of `Surroundings` in each block.

        Return the numbers of a `Snapshot` at the end of each block.
        """
        ...
