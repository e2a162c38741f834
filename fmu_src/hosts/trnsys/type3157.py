"""The machine as a component of TRNSYS 18, through Type 3157, which calls a Python script.

TRNSYS repeats each time step until all its components agree: it calls `Iteration` several times,
and then `EndOfTimeStep` once. So every iteration starts from the state at the end of the last time
step. Values are in TRNSYS's usual units: hours, degrees Celsius, kg/h and kJ/h.

`examples/heat_pump_type.py` is the script, and binds the methods here to TRNSYS's names for them.
"""

from pathlib import Path
from typing import Any

from heatpump_component import HeatPump, Inputs, Outputs, State, load_machine
from heatpump_component.core.errors import InputError, located
from heatpump_component.core.schema.records import by_name, leaves, rebuild
from heatpump_component.core.schema.units import HOUR, ZERO_CELSIUS, Unit
from heatpump_component.ports import EXCHANGERS
from heatpump_component.stepping.input_checks import as_read

# A deck (TRNSYS's input file) connects by position, so these lists may grow only at their ends.
INPUTS = [
    "speed",
    *(f"{port}.{name}" for port in EXCHANGERS for name in ("T_in", "m_flow")),
    "T_room",
]
OPTIONAL_INPUTS = [
    "mode",
    *(f"{port}.{name}" for port in ("evaporator", "condenser") for name in ("X_in", "fan_speed")),
    *("engine.T_in", "engine.m_flow"),
]
OUTPUTS = [
    *(f"{port}.{name}" for port in EXCHANGERS for name in ("T_out", "m_flow", "Q_flow")),
    *("P_el", "status", "starts", "T_evaporating", "T_condensing", "T_discharge"),
    *("engine.T_out", "engine.m_flow", "engine.Q_flow", "P_fuel"),
]

_KILOJOULE = 1000  # J

# For each SI unit that TRNSYS does not use, the conversion from the one that it uses instead.
_TRNSYS_UNITS = {
    "K": Unit("K", offset=ZERO_CELSIUS),  # degC
    "kg/s": Unit("kg/s", 1 / HOUR),  # kg/h
    "W": Unit("W", _KILOJOULE / HOUR),  # kJ/h
}
_UNIT_OF = {
    name: _TRNSYS_UNITS.get(quantity.unit, Unit(quantity.unit))
    for record in (Inputs(), Outputs())
    for name, _, quantity in leaves(record)
    if quantity
}


class Type3157:
    """One heat pump in a deck.

    `module` is the name of the script, and `machine` a preset or a machine file. TRNSYS passes each
    method a dictionary `data`, in which `data[module]` holds this component's inputs and outputs.
    """

    def __init__(self, module: str, machine: str | Path) -> None:
        self._module = module
        self._heat_pump = HeatPump(load_machine(machine))
        self._committed = State()  # at the end of the last time step

    def initialization(self, data: dict[str, Any]) -> None:
        """Refuse a deck that gives too few inputs, or asks for too many outputs."""
        input_count = len(data[self._module]["inputs"])
        output_count = len(data[self._module]["outputs"])
        if input_count < len(INPUTS) or output_count > len(OUTPUTS):
            raise InputError(
                f"{self._module}: the deck gives {input_count} inputs and {output_count} outputs; "
                f"expected at least {len(INPUTS)} and at most {len(OUTPUTS)}"
            )

    def start_time(self, data: dict[str, Any]) -> None:
        """Start the thermal masses at the inlet temperatures, and give the initial outputs."""
        self._committed = State()
        self._step(data[self._module], 0.0)
        self.end_of_time_step(data)

    def iteration(self, data: dict[str, Any]) -> None:
        """Try the present time step with the present inputs."""
        component = data[self._module]
        self._step(component, component["simulation time step"] * HOUR)

    def end_of_time_step(self, data: dict[str, Any]) -> None:
        """Accept the last iteration as the start of the next time step."""
        self._committed = self._heat_pump.state

    def last_call_of_simulation(self, data: dict[str, Any]) -> None:
        """Do nothing: TRNSYS needs this function, but there is nothing to close."""

    def _step(self, component: dict[str, Any], dt: float) -> None:
        """Step by `dt` seconds from the committed state, and write the component's outputs."""
        connected = zip(INPUTS + OPTIONAL_INPUTS, component["inputs"], strict=False)
        given = {name: _UNIT_OF[name].to_si(float(x)) for name, x in connected}
        defaults = by_name(Inputs())
        inputs = rebuild(Inputs(), (given.get(name, x) for name, x in defaults.items()))

        self._heat_pump.state = self._committed
        with located(f"{self._module} (in SI units)"):
            outputs = self._heat_pump.step(inputs, dt)

        # Flows are outputs in TRNSYS, so they are handed on as the machine has read them.
        values = by_name(as_read(self._heat_pump.machine, inputs)) | by_name(outputs)
        for index, name in enumerate(OUTPUTS[: len(component["outputs"])]):
            component["outputs"][index] = _UNIT_OF[name].from_si(values[name])
