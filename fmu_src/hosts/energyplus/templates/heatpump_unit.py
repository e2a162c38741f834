"""One heat pump in a running EnergyPlus. `run_energyplus.py` uses this.

EnergyPlus calls each port many times in a system time step, until its loops have converged. So the
machine takes trial steps, each from its state at the end of the last time step, and only the last
trial is kept. `heatpump_unit.json` tells which variables the machine has.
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
COOLING_MODE = 1
ESSENTIAL_PORTS = "evaporator", "condenser"

# A new trial is made if a flow has changed by more than this share.
FLOW_TOLERANCE = 1e-3
# It is also made if an inlet, or the rise that the load asks for, has moved by more than these
# kelvins since the first trial, the second, and so on. A machine that is about to start or stop
# would never settle, so after three trials its heat all but stands, and the loops converge to that.
INLET_TOLERANCES = 0.03, 0.1, 3.0, 6.0, 12.0
SPECIFIC_HEAT = 4200.0  # J/(kg K), to turn a load into such a rise


class Port:
    """A PlantComponent:UserDefined, and its stream in the latest trial."""

    def __init__(self, unit: Unit, name: str) -> None:
        def handle(reading: str) -> int:
            kind, key = f"{reading} for Plant Connection 1", f"{unit.name} {name}"
            return int(unit.exchange.get_internal_variable_handle(unit.state, kind, key))

        self.inlet_temperature = handle("Inlet Temperature")
        self.inlet_flow = handle("Inlet Mass Flow Rate")
        self.load_request = handle("Load Request")
        self.T_in = 0.0  # degC
        self.m_flow = 0.0
        self.Q_flow = 0.0
        self.Q_flow_received = 0.0
        """What the loop got at its last call. A later trial may have changed `Q_flow`."""
        self.calls = 0  # in this time step


class Unit:
    """The heat pump whose IDF objects begin with `name`, and whose export is in `folder`."""

    def __init__(self, api: Any, state: Any, name: str, folder: Path) -> None:
        self.exchange, self.state, self.name = api.exchange, state, name
        self.read = api.exchange.get_internal_variable_value
        self.wiring = json.loads((folder / "heatpump_unit.json").read_text("utf-8"))
        self.machine = HeatPump(folder)
        self.follows_load = self.machine.has(DUTY)
        self.ports: dict[str, Port] = {}
        """The ports that EnergyPlus has called. Nothing flows through any other."""
        self.handles: dict[str, int] = {}
        self.begin_environment()

    def begin_environment(self) -> None:
        """Forget the machine's state, so that the next step starts it at rest."""
        self.saved: bytes | None = None
        self.time = 0.0  # s, since the warm-up days
        self.totals_at_start = dict.fromkeys(self.wiring["totals"], 0.0)
        self.received = dict.fromkeys(self.wiring["ports"], 0.0)
        """The heat that each port's loop has got, in J, with the sign of the port's own meter."""
        self.begin_step()

    def begin_step(self) -> None:
        self.trials = 0
        self.failure = ""
        for port in self.ports.values():
            port.calls = 0

    def simulate_port(self, name: str) -> None:
        """Bring the heat flows up to date with what enters a port."""
        if name not in self.ports:
            self.ports[name] = Port(self, name)
        port = self.ports[name]
        port.calls += 1
        # In each iteration EnergyPlus calls twice: to collect the wishes for flow, and then with the
        # flows that it has settled on.
        if port.calls % 2 == 0:
            m_flow = self.read(self.state, port.inlet_flow)
            # A step's first iteration begins with all flows at zero, which means no stopped pump.
            is_known = m_flow > 0 or port.calls > 2
            if is_known and abs(m_flow - port.m_flow) > FLOW_TOLERANCE * m_flow:
                port.m_flow = m_flow
                self._try_step()
            elif name == "condenser" and self._inlets_have_moved():
                self._try_step()
        port.Q_flow_received = port.Q_flow

    def end_step(self) -> bool:
        """Keep the last trial and report it. Return False if EnergyPlus did not run its plant."""
        if not any(port.calls for port in self.ports.values()):
            return False
        for port in ESSENTIAL_PORTS:
            if port in self.wiring["ports"] and port not in self.ports:
                raise HeatPumpError(f"its {port} is on no plant loop; expected it on a branch")
        if not self.trials:
            self._try_step()
        if self.failure:
            raise HeatPumpError(self.failure)
        self.saved = self.machine.save()
        self._report()
        if self.exchange.warmup_flag(self.state):
            self.totals_at_start = {name: self.machine.get(name) for name in self.totals_at_start}
        else:
            self.time += self.dt
            for name, port in self.ports.items():
                self.received[name] += port.Q_flow_received * self.dt
        self.begin_step()
        return True

    def totals(self) -> dict[str, float]:
        """Return the machine's meters and counters since the warm-up days, in SI units."""
        self.machine.restore(self.saved)
        return {name: self.machine.get(name) - at for name, at in self.totals_at_start.items()}

    def _inlets_have_moved(self) -> bool:
        if not self.trials:
            return True
        tolerance = INLET_TOLERANCES[min(self.trials, len(INLET_TOLERANCES)) - 1]
        for port in self.ports.values():
            moved = abs(self.read(self.state, port.inlet_temperature) - port.T_in)
            if port.m_flow and moved > tolerance:
                return True
        if self.follows_load:
            capacity_rate = self.ports["condenser"].m_flow * SPECIFIC_HEAT
            return abs(self._load() - self.load) > tolerance * capacity_rate
        return False

    def _load(self) -> float:
        """Return the load that the operation scheme asks for, if the machine's mode serves it."""
        load: float = self.read(self.state, self.ports["condenser"].load_request)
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
        for name, port in self.ports.items():
            port.Q_flow = 0.0 if self.failure else self.machine.get(f"{name}.Q_flow")
            self._write(f"_{name}_Q_flow", port.Q_flow)

    def _read_sensors(self) -> None:
        value = self.exchange.get_ems_global_value
        self.sensed = {
            name: value(self.state, self._handle(suffix)) * scale + offset
            for name, suffix, scale, offset in self.wiring["inputs"]
        }
        self.mode = self.sensed.get("mode", 0)
        self.dt = self.exchange.system_time_step(self.state) * HOUR

    def _set_inputs(self) -> None:
        set_input = self.machine.set
        if self.sensed.get(SET_POINT, 0) < 0:  # EnergyPlus's mark for none is -999 degC
            raise HeatPumpError(
                "the condenser's outlet node has no set point; expected a SetpointManager for it"
            )
        for name, value in self.sensed.items():
            set_input(name, value)
        for name in self.wiring["ports"]:
            port = self.ports.get(name)
            set_input(f"{name}.m_flow", port.m_flow if port else 0.0)
            if port:
                port.T_in = self.read(self.state, port.inlet_temperature)
                set_input(f"{name}.T_in", port.T_in + ZERO_CELSIUS)
        has_sink = "condenser" in self.ports and self.ports["condenser"].m_flow > 0
        if not has_sink:
            set_input("speed", 0.0)
        if self.follows_load:
            self.load = self._load() if has_sink else 0.0
            set_input(DUTY, self.load)

    def _report(self) -> None:
        get = self.machine.get
        for name, suffix, scale, offset in self.wiring["outputs"]:
            self._write(suffix, (get(name) - offset) / scale)
        for power, suffix, mode in self.wiring["meters"]:
            self._write(suffix, get(power) * self.dt if mode == self.mode else 0.0)

    def _write(self, suffix: str, value: float) -> None:
        self.exchange.set_ems_global_value(self.state, self._handle(suffix), value)

    def _handle(self, suffix: str) -> int:
        """Return the handle of the EMS variable whose name is the unit's and this suffix."""
        if suffix not in self.handles:
            handle = self.exchange.get_ems_global_handle(self.state, self.name + suffix)
            if handle <= 0:
                raise HeatPumpError(
                    f"the model has no EMS variable {self.name}{suffix}; expected all the objects "
                    "of this export's heatpump.idf"
                )
            self.handles[suffix] = handle
        return self.handles[suffix]
