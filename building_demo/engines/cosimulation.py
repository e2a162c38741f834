"""A co-simulation master: FMPy steps the FMU, which it knows by its public variables alone.

In each step the master sets the FMU's inputs, steps it, reads the few outputs that the plant needs,
and runs the plant's kernel. All other outputs are read only for a snapshot.
"""

import contextlib
from collections.abc import Iterator

import numpy as np

from building_demo.engines.base import FailedStep, Snapshot, slice_of
from building_demo.engines.fmu_instance import FmuInstance, fmu_instance
from building_demo.inputs.surroundings import Surroundings
from building_demo.plant import wiring
from building_demo.plant.machine_signals import MachineSignals
from building_demo.plant.model import PlantModel, PlantState
from fmu_src import BuiltFmu
from heatpump_component import Inputs, Machine, Outputs
from heatpump_component.core.schema.records import numbers, rebuild
from heatpump_component.core.tracing import kernel_of
from heatpump_component.core.tracing.kernel import Array


@contextlib.contextmanager
def cosimulation(
    source: Machine | BuiltFmu, plant: PlantModel, start: PlantState, is_native: bool
) -> Iterator["CosimulationEngine"]:
    """Yield an engine on a machine's FMU, or on an FMU file, for the length of a `with` block."""
    with fmu_instance(source, is_native=is_native) as fmu:
        yield CosimulationEngine(fmu, plant, start)


class CosimulationEngine:
    """A `SimulationEngine` in which values pass straight between the FMU and the plant's kernel."""

    def __init__(self, fmu: FmuInstance, plant: PlantModel, start: PlantState) -> None:
        self._fmu = fmu
        self._dt = plant.dt
        self._steps_done = 0

        signals = MachineSignals.of(Outputs())
        arguments = plant, start, signals, Surroundings()
        self._call = kernel_of(wiring.step, *arguments, returns=start).bind(*arguments)
        _, self.plant_numbers, signal_numbers, self._surroundings = self._call.arguments

        # These are views, so each follows the array of which it is a part.
        snapshot = Snapshot(plant=start, machine=Outputs())
        self._snapshot = np.zeros(len(numbers(snapshot)))
        self._plant_in_snapshot = self._snapshot[slice_of(snapshot, "plant")]
        self._inputs = self.plant_numbers[slice_of(start, "inputs")]

        self._set_inputs = fmu.setter(Inputs(), self._inputs)
        self._get_signals = fmu.getter(signals, signal_numbers)
        self._get_outputs = fmu.getter(Outputs(), self._snapshot[slice_of(snapshot, "machine")])

        fmu.slave.setupExperiment(startTime=0.0)
        fmu.slave.enterInitializationMode()
        self._set_inputs()
        fmu.slave.exitInitializationMode()

    def snapshot(self) -> Array:
        self._get_outputs()
        self._plant_in_snapshot[:] = self.plant_numbers
        return self._snapshot.copy()

    def take_blocks(self, rows: Array, count: int) -> Array:
        self.take_steps(rows[: len(rows) // count])
        return self.snapshot()[np.newaxis]

    def take_steps(self, rows: Array) -> None:
        if self._fmu.interrupted.is_set():
            raise KeyboardInterrupt
        # The loop runs half a million times a year, so it looks nothing up.
        set_inputs, get_signals = self._set_inputs, self._get_signals
        do_step, component = self._fmu.slave.dll.fmi2DoStep, self._fmu.slave.component
        step_plant, next_state = self._call.run, self._call.result
        state, surroundings, dt = self.plant_numbers, self._surroundings, self._dt

        for number, row in enumerate(rows, start=self._steps_done):
            if set_inputs() or do_step(component, number * dt, dt, True) or get_signals():
                inputs = rebuild(Inputs(), self._inputs.tolist())
                raise FailedStep(number - self._steps_done, inputs)
            surroundings[:] = row
            step_plant()
            state[:] = next_state
        self._steps_done += len(rows)
