"""The machine as a component of TRNSYS 18, through Type 3157, which calls a Python script.

TRNSYS repeats each time step until all its components agree: it calls `Iteration` several times,
and then `EndOfTimeStep` once. So every iteration starts from the state at the end of the last time
step. Values are in TRNSYS's usual units: see `units.py`.

`examples/heat_pump_type.py` is the script, and binds the methods here to TRNSYS's names for them.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from fmu_src.hosts.host_model import with_usual_humidity
from fmu_src.hosts.trnsys.units import trnsys_unit
from heatpump_component import HeatPump, Inputs, Outputs, State, load_machine
from heatpump_component.core.errors import InputError, located
from heatpump_component.core.schema.records import by_name, leaves, rebuild
from heatpump_component.core.schema.units import HOUR
from heatpump_component.ports import EXCHANGERS
from heatpump_component.stepping.input_checks import as_read, has_set_point

_SET_POINTS = ("condenser.T_out_set", "condenser.Q_flow_set")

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
    *("evaporator.relative_humidity", "condenser.relative_humidity"),
    *_SET_POINTS,
]
OUTPUTS = [
    *(f"{port}.{name}" for port in EXCHANGERS for name in ("T_out", "m_flow", "Q_flow")),
    *("P_el", "status", "starts", "T_evaporating", "T_condensing", "T_discharge"),
    *("engine.T_out", "engine.m_flow", "engine.Q_flow", "P_fuel"),
    *(f"{port}.dp" for port in EXCHANGERS),
]

_UNIT_OF = {
    name: trnsys_unit(name, quantity).conversion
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
        self._defaults = by_name(with_usual_humidity(self._heat_pump.machine, Inputs()))
        self._committed = State()  # at the end of the last time step

    def initialization(self, data: dict[str, Any]) -> None:
        """Refuse a deck that gives too few inputs or an idle set point, or too many outputs."""
        input_count = len(data[self._module]["inputs"])
        output_count = len(data[self._module]["outputs"])
        if input_count < len(INPUTS) or output_count > len(OUTPUTS):
            raise InputError(
                f"{self._module}: the deck gives {input_count} inputs and {output_count} outputs; "
                f"expected at least {len(INPUTS)} and at most {len(OUTPUTS)}"
            )
        machine = self._heat_pump.machine
        given = [name for name in (INPUTS + OPTIONAL_INPUTS)[:input_count] if name in _SET_POINTS]
        if given and not any(machine.has(name) for name in given):
            follows = given[-1].removeprefix("condenser.").removesuffix("_set")
            raise InputError(
                f"{self._module}: the deck gives {given[-1]}, but {machine.name} does not follow "
                f'it; expected control.follows = "{follows}" in the machine file'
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
        machine, inputs = self._heat_pump.machine, self._inputs(component["inputs"])
        self._heat_pump.state = self._committed
        with located(f"{self._module} (in SI units)"):
            outputs = self._heat_pump.step(inputs, dt)

        # Flows are outputs in TRNSYS, so they are handed on as the machine has read them.
        speed = outputs.compressor_speed if has_set_point(machine, inputs) else inputs.speed
        values = by_name(as_read(machine, inputs, speed)) | by_name(outputs)
        for index, name in enumerate(OUTPUTS[: len(component["outputs"])]):
            component["outputs"][index] = _UNIT_OF[name].from_si(values[name])

    def _inputs(self, numbers: Iterable[float]) -> Inputs:
        """Return the deck's inputs in SI units, and the defaults for those that it leaves out."""
        connected = zip(INPUTS + OPTIONAL_INPUTS, numbers, strict=False)
        given = {name: _UNIT_OF[name].to_si(float(x)) for name, x in connected}
        for port in EXCHANGERS:
            if f"{port}.X_in" in given:  # the usual relative humidity would take its place
                given.setdefault(f"{port}.relative_humidity", 0.0)
        for name in _SET_POINTS:  # a deck must fill the first to reach the second
            if not self._heat_pump.machine.has(name):
                given.pop(name, None)
        return rebuild(Inputs(), (self._defaults | given).values())
