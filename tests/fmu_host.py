"""A small FMPy host that speaks in variable names."""

import fmpy
from fmpy.fmi2 import FMU2Slave

from heatpump_component.core.records import by_name


class Host:
    def __init__(self, path, folder):
        self.path = path
        self.description = fmpy.read_model_description(path)
        self.variables = {variable.name: variable for variable in self.description.modelVariables}
        self.slave = FMU2Slave(
            guid=self.description.guid,
            unzipDirectory=fmpy.extract(path, folder),
            modelIdentifier=self.description.coSimulation.modelIdentifier,
            instanceName="unit",
        )
        self.slave.instantiate()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.slave.freeInstance()

    def begin(self, inputs, parameters=None):
        self.time = 0.0
        self.slave.setupExperiment(startTime=0)
        self.set(parameters or {})
        self.slave.enterInitializationMode()
        self.set_inputs(inputs)
        self.slave.exitInitializationMode()
        return self

    def set(self, values):
        for name, value in values.items():
            variable = self.variables[name]
            setter = self.slave.setReal if variable.type == "Real" else self.slave.setInteger
            setter([variable.valueReference], [value])

    def set_inputs(self, inputs):
        """An FMU has only the inputs that mean something to its machine."""
        self.set({name: x for name, x in by_name(inputs).items() if name in self.variables})

    def run(self, inputs, duration, dt):
        self.set_inputs(inputs)
        for _ in range(round(duration / dt)):
            self.slave.doStep(self.time, dt)
            self.time += dt
        return self.outputs()

    def outputs(self):
        getters = {"Real": self.slave.getReal, "Integer": self.slave.getInteger}
        outputs = [v for v in self.variables.values() if v.causality == "output"]
        return {v.name: getters[v.type]([v.valueReference])[0] for v in outputs}

    def saved(self):
        return self.slave.serializeFMUstate(self.slave.getFMUstate())

    def restore(self, saved):
        self.slave.setFMUstate(self.slave.deSerializeFMUstate(saved))
