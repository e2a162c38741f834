"""One heat pump in a running EnergyPlus. `run_energyplus.py` uses this.

EnergyPlus calls the condenser many times in a system time step, until its loops have converged. So
the machine takes trial steps, each from its state at the end of the last time step, and only the
last trial is kept. A trial hands its heat flows to the programs in heatpump.idf, which form the
outlets. `heatpump_unit.json` tells which variables the machine has.
"""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from heatpump_library import HeatPump, HeatPumpError  # type: ignore[import-not-found]

ZERO_CELSIUS = 273.15
HOUR = 3600.0
DUTY = "condenser.Q_flow_set"
SET_POINT = "condenser.T_out_set"
NO_SET_POINT = 0.0, -999.0  # degC; a node without a set point shows either
COOLING_MODE = 1
ESSENTIAL_PORTS = "evaporator", "condenser"

# A new trial is made if a flow has changed by more than this share.
FLOW_TOLERANCE = 1e-3
# It is also made if an inlet, or the rise that the load asks for, has moved by more than these
# kelvins since the first trial, the second, and so on. A machine that is about to start or stop
# would never settle, so after three trials its heat all but stands, and the loops converge to that.
INLET_TOLERANCES = 0.03, 0.1, 3.0, 6.0, 12.0
SPECIFIC_HEAT = 4200.0  # J/(kg K), to turn a load into such a rise

# In a step, the machine falls short if its outlet misses the set point by more than these kelvins,
# or if it gives less than this share of the load.
LARGEST_MISS = 2.0
LEAST_SHARE_OF_LOAD = 0.8


class Port:
    """The handles of one PlantComponent:UserDefined, and its stream in the latest trial."""

    def __init__(self, unit: Unit, name: str) -> None:
        self.name = name
        self.inlet_temperature = unit.reading(name, "Inlet Temperature")
        self.inlet_flow = unit.reading(name, "Inlet Mass Flow Rate")
        self.load_request = unit.reading(name, "Load Request")
        self.heat_flow = unit.variable(f"_{name}_Q_flow")
        self.specific_heat = unit.reading(name, "Inlet Specific Heat")
        self.outlet_temperature = unit.variable(f"_{name}_outlet")
        self.T_in = 0.0  # degC
        self.m_flow = 0.0


class Unit:
    """The heat pump whose IDF objects begin with `name`, and whose export is in `folder`."""

    def __init__(self, api: Any, state: Any, name: str, folder: Path) -> None:
        self.exchange, self.state, self.name = api.exchange, state, name
        # These three are called so often that the checks of their Python wrappers would cost much.
        self.read = api.api.getInternalVariableValue
        self.get_variable = api.api.getEMSGlobalVariableValue
        self.set_variable = api.api.setEMSGlobalVariableValue
        self.wiring = json.loads((folder / "heatpump_unit.json").read_text("utf-8"))
        self.machine = HeatPump(folder)
        self.follows_load = self.machine.has(DUTY)
        self.ports: list[Port] = []
        self.begin_environment()

    def begin_environment(self) -> None:
        """Forget the machine's state, so that the next step starts it at rest."""
        self.saved: bytes | None = None
        self.time = 0.0  # s, since the warm-up days
        self.time_short = 0.0  # s, in which it has run and fallen short
        self.totals_at_start = dict.fromkeys(self.wiring["totals"], 0.0)
        self.received = dict.fromkeys(self.wiring["ports"], 0.0)
        """The heat that each port's loop has got, in J, with the sign of the port's own meter."""
        self.begin_step()

    def begin_step(self) -> None:
        self.calls = self.trials = 0

    def simulate(self) -> None:
        """Bring the heat flows up to date with what enters the ports."""
        self.calls += 1
        # In each iteration EnergyPlus calls twice: first to collect the wishes for flow, and then
        # with the flows that it has settled on.
        if self.calls % 2:
            return
        if not self.ports:
            self._connect()
        if self._take_new_flows() or not self.trials or self._inlets_have_moved():
            self._try_step()

    def end_step(self) -> bool:
        """Keep the last trial and report it. Return False if EnergyPlus did not run its plant."""
        if not self.trials:
            return False
        if self.failure:
            raise HeatPumpError(self.failure)
        state, get = self.state, self.machine.get
        self.saved = self.machine.save()
        for name, handle, scale, offset in self.outputs:
            self.set_variable(state, handle, (get(name) - offset) / scale)
        for power, handle, mode in self.meters:
            self.set_variable(state, handle, get(power) * self.dt if mode == self.mode else 0.0)
        if self.exchange.warmup_flag(state):
            self.totals_at_start = {name: get(name) for name in self.totals_at_start}
        else:
            self.time += self.dt
            self.time_short += self.dt * self._falls_short()
            for port in self.ports:
                self.received[port.name] += self._heat_flow_to_loop(port) * self.dt
        self.begin_step()
        return True

    def totals(self) -> dict[str, float]:
        """Return the machine's meters and counters since the warm-up days, in SI units."""
        self.machine.restore(self.saved)
        return {name: self.machine.get(name) - at for name, at in self.totals_at_start.items()}

    def reading(self, port: str, what: str) -> int:
        """Return the handle of something that a port can read, or -1 if there is no such port."""
        kind, key = f"{what} for Plant Connection 1", f"{self.name} {port}"
        return int(self.exchange.get_internal_variable_handle(self.state, kind, key))

    def variable(self, suffix: str, is_needed: bool = True) -> int:
        """Return the handle of the EMS variable whose name is the unit's and a suffix, or 0."""
        handle = max(int(self.exchange.get_ems_global_handle(self.state, self.name + suffix)), 0)
        if is_needed and not handle:
            raise HeatPumpError(
                f"the model has no EMS variable {self.name}{suffix}; expected all the objects of "
                "this export's heatpump.idf"
            )
        return handle

    def _connect(self) -> None:
        """Look up the handles. The model may leave out the lesser ports and most outputs."""
        wiring = self.wiring
        for name in wiring["ports"]:
            self.machine.set(f"{name}.m_flow", 0.0)
            if name in ESSENTIAL_PORTS or self.reading(name, "Inlet Temperature") >= 0:
                self.ports.append(Port(self, name))
        (self.condenser,) = (port for port in self.ports if port.name == "condenser")
        self.inputs = [(name, self.variable(end), *rest) for name, end, *rest in wiring["inputs"]]
        self.meters = [(name, self.variable(end), mode) for name, end, mode in wiring["meters"]]
        self.outputs = [
            (name, handle, scale, offset)
            for name, suffix, scale, offset in wiring["outputs"]
            if (handle := self.variable(suffix, is_needed=False))
        ]

    def _heat_flow_to_loop(self, port: Port) -> float:
        """Return what a port's nodes show, which is out of date if a trial has come after them."""
        state, read = self.state, self.read
        rise = self.get_variable(state, port.outlet_temperature) - read(
            state, port.inlet_temperature
        )
        Q_flow: float = read(state, port.inlet_flow) * read(state, port.specific_heat) * rise
        return -Q_flow if port.name == "evaporator" else Q_flow

    def _falls_short(self) -> bool:
        get, sign = self.machine.get, -1 if self.mode == COOLING_MODE else 1
        if not get("compressor_speed"):
            return False
        if self.follows_load:
            return bool(sign * get("condenser.Q_flow") < LEAST_SHARE_OF_LOAD * self.load)
        return bool(sign * (self.sensed[SET_POINT] - get("condenser.T_out")) > LARGEST_MISS)

    def _take_new_flows(self) -> bool:
        is_first_iteration, has_changed = self.calls == 2, False
        for port in self.ports:
            m_flow = self.read(self.state, port.inlet_flow)
            # A step begins with all flows at zero, which does not yet mean that a pump has stopped.
            if m_flow == 0 and is_first_iteration:
                continue
            if abs(m_flow - port.m_flow) > FLOW_TOLERANCE * m_flow:
                port.m_flow, has_changed = m_flow, True
        return has_changed

    def _inlets_have_moved(self) -> bool:
        tolerance = INLET_TOLERANCES[min(self.trials, len(INLET_TOLERANCES)) - 1]
        for port in self.ports:
            moved = abs(self.read(self.state, port.inlet_temperature) - port.T_in)
            if port.m_flow and moved > tolerance:
                return True
        capacity_rate = self.condenser.m_flow * SPECIFIC_HEAT
        return self.follows_load and abs(self._load() - self.load) > tolerance * capacity_rate

    def _load(self) -> float:
        """Return the load that the operation scheme asks for, if the machine's mode serves it."""
        load: float = self.read(self.state, self.condenser.load_request)
        return max(-load if self.mode == COOLING_MODE else load, 0.0)

    def _try_step(self) -> None:
        """Step from the saved state with the latest inputs, and hand over the heat flows.

        A failure is no error yet, since EnergyPlus may still move on to other inlets.
        """
        if not self.trials:
            self._read_sensors()
        self.trials += 1
        self.failure = ""
        try:
            if self.saved:
                self.machine.restore(self.saved)
            self._set_inputs()
            if not self.saved:
                self.machine.start(self.time)
            self.machine.step(self.time, self.dt)
        except HeatPumpError as error:
            self.failure = str(error)
        for port in self.ports:
            Q_flow = 0.0 if self.failure else self.machine.get(f"{port.name}.Q_flow")
            self.set_variable(self.state, port.heat_flow, Q_flow)

    def _read_sensors(self) -> None:
        self.sensed = {
            name: self.get_variable(self.state, handle) * scale + offset
            for name, handle, scale, offset in self.inputs
        }
        self.mode = self.sensed.get("mode", 0)
        self.dt = self.exchange.system_time_step(self.state) * HOUR

    def _set_inputs(self) -> None:
        set_input = self.machine.set
        if self.follows_load:
            self.load = self._load()
            set_input(DUTY, self.load)
        elif round(self.sensed[SET_POINT] - ZERO_CELSIUS, 9) in NO_SET_POINT:
            raise HeatPumpError(
                "the condenser's outlet node has no set point, or one of exactly 0 C; expected a "
                "SetpointManager for it"
            )
        for name, value in self.sensed.items():
            set_input(name, value)
        for port in self.ports:
            port.T_in = self.read(self.state, port.inlet_temperature)
            set_input(f"{port.name}.T_in", port.T_in + ZERO_CELSIUS)
            set_input(f"{port.name}.m_flow", port.m_flow)
        if not self.condenser.m_flow:
            set_input("speed", 0.0)
