"""A machine as every exported host sees it: its variables, their start values, and its C sources.

The variables are the FMU's, except that a host gives air as a relative humidity and never as
`X_in`. Its start value is humid, so that a host which says nothing still sees frost.
"""

from dataclasses import dataclass, replace
from typing import Any

from fmu_src.manifest import guid_of, manifest_of
from fmu_src.native.sources import runtime_sources
from fmu_src.variables import Causality, KernelArguments, Variable, variables_of
from heatpump_component import Inputs, Machine
from heatpump_component.ports import EXCHANGERS

USUAL_OUTDOOR_HUMIDITY = 0.87
"""Relative humidity of the rating point A7 in EN 14511, whose wet bulb is 6 degC."""
USUAL_INDOOR_HUMIDITY = 0.47
"""Relative humidity of the standard's indoor air in cooling: 27 degC, with a wet bulb of 19."""


@dataclass(frozen=True, kw_only=True)
class HostModel:
    machine: Machine
    start: Inputs
    """The inputs that hold until the host sets others."""
    variables: list[Variable]
    """A variable's position in this list is its index in the runtime."""
    id: str
    """A GUID that derives from the machine's description. It marks the model's saved states."""

    @property
    def inputs(self) -> list[Variable]:
        return self._with_causality("input")

    @property
    def outputs(self) -> list[Variable]:
        return self._with_causality("output")

    @property
    def parameters(self) -> list[Variable]:
        return self._with_causality("parameter")

    def sources(self) -> dict[str, str]:
        """Return the runtime and this model as C, by file name. This traces the kernels."""
        arguments = KernelArguments(self.machine, inputs=self.start)
        return runtime_sources(arguments, self.variables, self.id)

    def _with_causality(self, causality: Causality) -> list[Variable]:
        return [variable for variable in self.variables if variable.causality == causality]


def host_model(machine: Machine) -> HostModel:
    """Return the model of a machine, which is checked first."""
    machine.check()
    manifest = manifest_of(machine)
    start = with_usual_humidity(machine, manifest.start_inputs())
    variables = [v for v in variables_of(machine, start) if not v.name.endswith(".X_in")]
    return HostModel(
        machine=machine, start=start, variables=variables, id=guid_of(f"host {manifest.guid}")
    )


def with_usual_humidity(machine: Machine, inputs: Inputs) -> Inputs:
    """Return the inputs with the usual relative humidity, in place of `X_in`, for all air."""
    humid: dict[str, Any] = {
        port: replace(
            inputs[port],
            X_in=0.0,
            relative_humidity=(
                USUAL_OUTDOOR_HUMIDITY if port == "evaporator" else USUAL_INDOOR_HUMIDITY
            ),
        )
        for port in EXCHANGERS
        if machine.has(f"{port}.relative_humidity")
    }
    return replace(inputs, **humid)
