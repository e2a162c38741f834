"""The machine: a refrigerant circuit with its controls."""

from dataclasses import dataclass, replace

from heatpump_component.core.declarations import check_name, choice, quantity, section
from heatpump_component.core.errors import InputError
from heatpump_component.core.records import check_ranges
from heatpump_component.core.tracing import Real
from heatpump_component.core.units import HOUR
from heatpump_component.cycle.circuit import Circuit, Cycle
from heatpump_component.ports import PORTS, Inputs
from heatpump_component.properties import liquid, refrigerant
from heatpump_component.transient.protection import Protection

_LEAST_MAIN_UA = 0.1  # W/K


@dataclass(frozen=True, kw_only=True)
class Machine(Circuit):
    """A heat pump, as its file describes it. All numbers are SI."""

    name: str = choice(default="heat pump", about="Shown in results and in the FMU")
    startup_time_constant: Real = quantity(
        "s", low=0, high=HOUR, default=30.0, about="Of the heat flows after a start (an estimate)"
    )
    standby_power: Real = quantity(
        "W", low=0, high=1e5, default=0.0, about="Drawn by the controls at all times"
    )
    protection: Protection = section(
        default=Protection(), about="Limits and timers; the fitted fluid's range is always a limit"
    )

    reversible = has_air_source = False

    def electric_power(self, cycle: Cycle, inputs: Inputs) -> Real:
        """Return what the running machine draws."""
        return self.standby_power + cycle.compression.power

    def plain(self) -> "Machine":
        """Return the same machine without desuperheater and subcooler."""
        return replace(self, desuperheater=None, subcooler=None)

    def check(self) -> None:
        """Refuse numbers that are out of range or contradict each other, and unknown fluids."""
        check_ranges(self)
        check_name(self.name)
        for port, exchanger in (("evaporator", self.evaporator), ("condenser", self.condenser)):
            if exchanger.UA < _LEAST_MAIN_UA:
                raise InputError(
                    f"{port}.UA is {exchanger.UA:g} W/K; expected {_LEAST_MAIN_UA} W/K or more"
                )
        for port in PORTS:
            if present := self.exchanger(port):
                present.check(port)
        low, high = self.protection.low_pressure, self.protection.high_pressure
        if low >= high:
            raise InputError(
                f"protection.low_pressure is {low / 1e5:g} bar; expected less than "
                f"protection.high_pressure, {high / 1e5:g} bar"
            )
        key = "refrigerant"
        try:
            refrigerant(self.refrigerant)
            for port in PORTS:
                if present := self.exchanger(port):
                    key = f"{port}.fluid"
                    liquid(present.fluid)
        except InputError as error:
            raise InputError(f"{key} {error}") from None
        self.compressor.check(refrigerant(self.refrigerant))
