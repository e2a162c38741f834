"""What the Modelica model shows of a machine: its ports, signals and parameters.

Water and brine pass through fluid ports. Air is given as signals: most machines move it with their
own fan, and the machine itself works out the frost and the moisture that the air leaves behind.
"""

import dataclasses
from dataclasses import dataclass
from functools import cached_property

from fmu_src.hosts.host_model import HostModel
from fmu_src.hosts.modelica.declarations import Declared, declared
from fmu_src.hosts.modelica.syntax import identifier, number
from heatpump_component.core.schema.declarations import Quantity, declaration_of
from heatpump_component.parts.exchanger import USUAL_DROP_EXPONENT, Exchanger
from heatpump_component.ports import PORTS, ROOM_TEMPERATURE, into_stream
from heatpump_component.properties import SecondaryFluid, secondary_fluid

_OUTPUT_CONNECTORS = "P_el", "P_fuel", "Q_flow", "Q_flow_latent", "status"
_SET_IN_THE_PASSAGE = "T_in", "m_flow"
_DROP_KEYS = {
    "pressure_drop": "Pressure drop of the water or brine at m_flow_rated; 0 is none",
    "m_flow_rated": "Flow of the water or brine at which pressure_drop holds",
    "pressure_drop_exponent": "Exponent with which pressure_drop follows the flow",
}
"""The keys of the pressure drop, as they are described if the machine states none."""

# An input that moves by more than these is sampled at once. They are our choice: small enough to
# catch a pump that stops, and large enough that a modulating controller causes few events.
_TEMPERATURE_CHANGE = 1.0  # K
_RELATIVE_CHANGE = 0.25  # of the value that was sampled
_LEAST_CHANGE = 0.01  # of the start value, so that noise about zero is no change


@dataclass(frozen=True, kw_only=True)
class Liquid:
    """A port with water or brine."""

    port: str
    fluid: SecondaryFluid
    T_start: float
    m_flow_start: float

    @property
    def is_water(self) -> bool:
        return self.fluid is secondary_fluid("water")

    @property
    def cp(self) -> float:
        """The specific heat capacity at the temperature at which this port usually works."""
        return round(float(self.fluid.h(self.T_start + 0.5) - self.fluid.h(self.T_start - 0.5)))

    @property
    def sign(self) -> str:
        """The sign with which the port's reported heat warms its stream."""
        return "" if into_stream(self.port) > 0 else "-"


@dataclass(frozen=True)
class Interface:
    model: HostModel

    @cached_property
    def ports(self) -> list[str]:
        return [port for port in PORTS if self.model.machine.has_port(port)]

    @cached_property
    def liquids(self) -> dict[str, Liquid]:
        machine, start = self.model.machine, self.model.start
        # An engine's port starts without flow, so it takes the condenser's stream as its scale.
        streams = {port: start[port] if start[port].m_flow else start.condenser for port in PORTS}
        return {
            port: Liquid(
                port=port,
                fluid=secondary_fluid(machine.fluid_at(port)),
                T_start=streams[port].T_in,
                m_flow_start=streams[port].m_flow,
            )
            for port in self.ports
            if not machine.has(f"{port}.relative_humidity")
        }

    @cached_property
    def parameters(self) -> list[Declared]:
        """The machine's parameters, and those of any pressure drop that it does not state."""
        own = declared(self.model.parameters)
        quantities = {field.name: declaration_of(field) for field in dataclasses.fields(Exchanger)}
        for port, liquid in self.liquids.items():
            values = 0.0, liquid.m_flow_start, USUAL_DROP_EXPONENT
            for (key, about), value in zip(_DROP_KEYS.items(), values, strict=True):
                quantity, name = quantities[key], f"{port}.{key}"
                assert isinstance(quantity, Quantity)
                described = dataclasses.replace(quantity, about=about)
                own.setdefault(name, Declared(name, described, value))
        sections = list(dict.fromkeys(_section(key) for key in own))
        return sorted(own.values(), key=lambda parameter: sections.index(_section(parameter.key)))

    @cached_property
    def command(self) -> Declared:
        """The input that tells the machine what to do."""
        control = self.model.machine.control
        return self._inputs[control.set_point if control else "speed"]

    @cached_property
    def signals(self) -> list[Declared]:
        """The inputs that do not come from a fluid port."""
        others = [
            signal
            for key, signal in self._inputs.items()
            if self._is_shown(key) and not self._is_of_a_liquid(key) and signal is not self.command
        ]
        return [self.command, *sorted(others, key=lambda signal: _section(signal.key))]

    @cached_property
    def required(self) -> list[Declared]:
        """The signals that must be connected. Any other has a parameter in its place."""
        return [x for x in self.signals if x is self.command or _field(x.key) == "T_in"]

    @cached_property
    def outputs(self) -> list[Declared]:
        return [x for key, x in declared(self.model.outputs).items() if self._is_shown(key)]

    @cached_property
    def output_connectors(self) -> list[Declared]:
        return [x for field in _OUTPUT_CONNECTORS for x in self.outputs if _field(x.key) == field]

    @property
    def runtime_parameters(self) -> list[str]:
        """The Modelica expression for each of the runtime's parameters, in its order."""
        return [_without_unit(identifier(variable.name)) for variable in self.model.parameters]

    @property
    def runtime_inputs(self) -> list[str]:
        """The Modelica expression for each of the runtime's inputs, in its order."""
        return [self._expression(signal) for signal in self._inputs.values()]

    @property
    def absolute_changes(self) -> list[str]:
        return [
            number(_TEMPERATURE_CHANGE)
            if variable.quantity.unit == "K"
            else f"{_LEAST_CHANGE * (variable.start or 1):.3g}"
            for variable in self.model.inputs
        ]

    @property
    def relative_changes(self) -> list[str]:
        return [
            number(0 if x.quantity.unit == "K" else _RELATIVE_CHANGE) for x in self.model.inputs
        ]

    @property
    def outputs_at_rest(self) -> list[str]:
        """Outputs for the time before the first sample. A medium would refuse 0 K."""
        return [number(ROOM_TEMPERATURE * (x.quantity.unit == "K")) for x in self.model.outputs]

    def reading(self, output: Declared) -> str:
        """Return the Modelica expression for an output."""
        if _field(output.key) == "dp":
            return f"{_section(output.key)}.dp"  # it follows the flow between the samples too
        value = f"machine.{'ahead' if output.is_mean else 'reached'}[{self.index(output.key)}]"
        return f"integer({value} + 0.5)" if output.quantity.whole else _without_unit(value)

    def index(self, key: str) -> int:
        """Return the place of an input among the inputs, or of an output among the outputs."""
        names = [variable.name for variable in self.model.outputs]
        return 1 + (names if key in names else list(self._inputs)).index(key)

    @cached_property
    def _inputs(self) -> dict[str, Declared]:
        return declared(self.model.inputs)

    def _expression(self, signal: Declared) -> str:
        if not self._is_shown(signal.key):
            return signal.literal
        if self._is_of_a_liquid(signal.key):
            return _without_unit(f"{_section(signal.key)}.{_field(signal.key)}")
        return _without_unit(signal.name if signal in self.required else f"{signal.name}_used")

    def _is_shown(self, key: str) -> bool:
        """The runtime also has variables for the exchangers that a machine lacks."""
        return _section(key) not in PORTS or _section(key) in self.ports

    def _is_of_a_liquid(self, key: str) -> bool:
        return _section(key) in self.liquids and _field(key) in _SET_IN_THE_PASSAGE


def _without_unit(expression: str) -> str:
    return f"unitless({expression})"


def _section(key: str) -> str:
    return key.partition(".")[0] if "." in key else ""


def _field(key: str) -> str:
    return key.rpartition(".")[2]
