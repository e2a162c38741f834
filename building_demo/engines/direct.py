"""Machine and plant in one compiled loop, with no FMU between them."""

from dataclasses import dataclass

import numpy as np

from building_demo.engines.base import FailedStep, Snapshot, slice_of
from building_demo.inputs.surroundings import Surroundings
from building_demo.plant import wiring
from building_demo.plant.machine_signals import MachineSignals
from building_demo.plant.model import PlantModel, PlantState
from heatpump_component import Machine, Outputs, State, Status
from heatpump_component import model as machine_model
from heatpump_component.core.schema.records import numbers, positions, rebuild
from heatpump_component.core.tracing import Real, kernel_of, maximum
from heatpump_component.core.tracing.kernel import Array
from heatpump_component.heat_pump import nameless
from heatpump_component.status import FIRST_FAILURE


@dataclass(frozen=True, kw_only=True)
class System:
    """The state of plant and machine together."""

    plant: PlantState
    machine: State
    highest_status: Real
    """The machine's highest so far, which shows after a call whether any of its steps failed."""


def coupled_step(models: tuple[Machine, PlantModel], now: System, outside: Surroundings) -> System:
    machine, plant = models
    heat_pump = machine_model.step(machine, now.machine, now.plant.inputs, plant.dt)
    return System(
        plant=wiring.step(plant, now.plant, MachineSignals.of(heat_pump.outputs), outside),
        machine=heat_pump,
        highest_status=maximum(now.highest_status, heat_pump.outputs.status),
    )


class DirectEngine:
    """A `SimulationEngine` that takes many steps in one call."""

    def __init__(self, machine: Machine, plant: PlantModel, start: PlantState) -> None:
        system = System(plant=start, machine=State(), highest_status=Status.OFF)
        self.models = nameless(machine), plant
        self.template = system
        self.kernel = kernel_of(coupled_step, self.models, system, Surroundings(), returns=system)
        self.system_numbers = np.array(numbers(system), dtype=float)
        """All that the engine remembers. Writing into it restores an earlier state."""
        self.plant_numbers = self.system_numbers[slice_of(system, "plant")]
        self._stepper = self.kernel.stepper(self.models)

        self._status_place = positions(system)["highest_status"]
        snapshot, places = Snapshot(plant=start, machine=Outputs()), np.arange(len(numbers(system)))
        self._snapshot_places = np.empty(len(numbers(snapshot)), dtype=int)
        """For each number of a snapshot, its place among those of the system."""
        for in_snapshot, in_system in (("plant", "plant"), ("machine", "machine.outputs")):
            source = places[slice_of(system, in_system)]
            self._snapshot_places[slice_of(snapshot, in_snapshot)] = source

    def take_steps(self, rows: Array) -> None:
        self.take_blocks(rows, 1)

    def take_blocks(self, rows: Array, count: int) -> Array:
        systems = self._stepper.advance(self.system_numbers, rows, count)
        if systems[-1, self._status_place] >= FIRST_FAILURE:
            systems = systems[systems[:, self._status_place] < FIRST_FAILURE]
            if not len(systems):
                raise self._failure_in(rows[: len(rows) // count])
        self.system_numbers[:] = systems[-1]
        return systems.take(self._snapshot_places, axis=1)

    def snapshot(self) -> Array:
        return self.system_numbers.take(self._snapshot_places)

    def _failure_in(self, rows: Array) -> FailedStep:
        """Find the step that failed, by taking these steps again and keeping every state."""
        after = self._stepper.advance(self.system_numbers, rows, len(rows))
        steps_before = int(np.argmax(after[:, self._status_place] >= FIRST_FAILURE))
        before = after[steps_before - 1] if steps_before else self.system_numbers
        return FailedStep(steps_before, rebuild(self.template, before.tolist()).plant.inputs)
