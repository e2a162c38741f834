"""How each variable of a machine meets EnergyPlus. The IDF objects and the driver both follow this.

Each port with water or brine is a `PlantComponent:UserDefined` of its own. One object could hold
four connections, but no two of them on the same side of a loop, and a machine may have five ports.
Every other input is an EMS sensor, and the outputs are EMS variables. EMS is EnergyPlus's Energy
Management System, whose variables the Python API can read and write.
"""

from dataclasses import dataclass
from typing import Any

from fmu_src.hosts.host_model import HostModel
from fmu_src.variables import Variable
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.ports import PORTS

UNIT_NAME = "HeatPump1"
"""It begins the name of every object, so that replacing it gives a second heat pump."""

DUTY = "condenser.Q_flow_set"
_HEATING_MODE, _COOLING_MODE = 0, 1
# Of the condenser's flow. It is our estimate of a flow that a small exchanger warms by about 10 K.
_SIDE_FLOW_SHARE = 0.1

_MAIN_OUTPUTS = "P_el", "P_fuel", "condenser.T_out", "compressor_speed", "status"
_SENSED = {
    "evaporator.T_in": ("Environment", "Site Outdoor Air Drybulb Temperature"),
    "evaporator.relative_humidity": ("Environment", "Site Outdoor Air Relative Humidity"),
    "condenser.T_out_set": (f"{UNIT_NAME} Condenser Outlet", "System Node Setpoint Temperature"),
}
"""The key and name of EnergyPlus's variable for an input. Any other input gets a schedule."""


@dataclass(frozen=True)
class Connection:
    """A port on a plant loop."""

    port: str
    fluid: str
    m_flow: float
    """The design flow, in kg/s."""

    @property
    def name(self) -> str:
        return f"{UNIT_NAME} {self.port.capitalize()}"

    @property
    def inlet(self) -> str:
        """The inlet node. A gas engine follows the condenser, unless the user renames its node."""
        return f"{UNIT_NAME} Condenser Outlet" if self.port == "engine" else f"{self.name} Inlet"


@dataclass(frozen=True)
class Signal:
    """An input or output as an EMS variable. Its SI value is `scale` times that, plus `offset`."""

    variable: Variable
    unit: str
    scale: float = 1.0
    offset: float = 0.0

    @property
    def name(self) -> str:
        return self.variable.name

    @property
    def suffix(self) -> str:
        """What follows the unit's name in the EMS variable's, which must hold no dot."""
        return "_" + self.name.replace(".", "_")

    @property
    def start(self) -> float:
        assert self.variable.start is not None
        return (self.variable.start - self.offset) / self.scale

    @property
    def sensed(self) -> tuple[str, str] | None:
        return _SENSED.get(self.name)

    @property
    def is_main(self) -> bool:
        """Whether this output is always handed to EnergyPlus."""
        return self.name in _MAIN_OUTPUTS or self.name.endswith(".Q_flow")

    def described(self) -> tuple[str, str, float, float]:
        return self.name, self.suffix, self.scale, self.offset


@dataclass(frozen=True)
class Meter:
    """A power that EnergyPlus's meters add up, while the machine is in one mode."""

    power: str
    resource: str
    end_use: str
    mode: int

    @property
    def suffix(self) -> str:
        return f"_{self.end_use}_{self.resource}"


@dataclass(frozen=True, kw_only=True)
class Wiring:
    connections: list[Connection]
    inputs: list[Signal]
    outputs: list[Signal]
    meters: list[Meter]
    totals: list[Variable]
    """The machine's own meters and counters, which the driver writes for each environment."""

    def described(self) -> dict[str, Any]:
        """Return what the driver needs to know, as plain data."""
        return {
            "ports": [connection.port for connection in self.connections],
            "inputs": [signal.described() for signal in self.inputs],
            "outputs": [signal.described() for signal in self.outputs],
            "meters": [(meter.power, meter.suffix, meter.mode) for meter in self.meters],
            "totals": [variable.name for variable in self.totals],
        }


def wiring_of(model: HostModel) -> Wiring:
    machine = model.machine
    connections = [
        Connection(port, machine.fluid_at(port), _design_flow(model, port))
        for port in PORTS
        if machine.has_port(port) and not (port == "evaporator" and machine.has_air_source)
    ]
    from_plant = {f"{each.port}.{field}" for each in connections for field in ("T_in", "m_flow")}

    def is_used(variable: Variable) -> bool:
        port = variable.name.partition(".")[0]
        return port not in PORTS or machine.has_port(port)

    inputs = [v for v in model.inputs if is_used(v) and v.name not in {*from_plant, DUTY}]
    outputs = [v for v in model.outputs if is_used(v)]
    return Wiring(
        connections=connections,
        inputs=[_signal(variable) for variable in inputs],
        outputs=[_signal(variable) for variable in outputs if not _is_total(variable)],
        meters=_meters(model),
        totals=[variable for variable in outputs if _is_total(variable)],
    )


def _design_flow(model: HostModel, port: str) -> float:
    exchanger, condenser_flow = model.machine.exchanger(port), float(model.start.condenser.m_flow)
    if exchanger is None:  # a gas engine, which must not throttle the condenser before it
        return condenser_flow
    if port in ("desuperheater", "subcooler"):
        return float(exchanger.m_flow_rated or _SIDE_FLOW_SHARE * condenser_flow)
    return float(model.start[port].m_flow)


def _signal(variable: Variable) -> Signal:
    if variable.name.endswith(".relative_humidity"):
        return Signal(variable, "%", scale=0.01)
    if variable.quantity.unit == "K":
        return Signal(variable, "C", offset=ZERO_CELSIUS)
    return Signal(variable, "" if variable.quantity.unit == "1" else variable.quantity.unit)


def _is_total(variable: Variable) -> bool:
    is_counter = variable.quantity.whole and variable.name != "status"
    return is_counter or variable.quantity.unit in ("J", "s")


def _meters(model: HostModel) -> list[Meter]:
    resources = {"P_el": "Electricity", "P_fuel": "NaturalGas"}
    end_uses = {_HEATING_MODE: "Heating"}
    if model.machine.reversible:
        end_uses[_COOLING_MODE] = "Cooling"
    return [
        Meter(power, resource, end_use, mode)
        for power, resource in resources.items()
        if model.machine.has(power)
        for mode, end_use in end_uses.items()
    ]
