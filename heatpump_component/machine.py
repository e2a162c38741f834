"""The machine: a refrigerant circuit with its controls."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace

from heatpump_component.calibration import Calibration
from heatpump_component.core.errors import HeatPumpWarning, InputError
from heatpump_component.core.rules import Rule, enforce
from heatpump_component.core.schema.declarations import check_name, choice, quantity, section
from heatpump_component.core.schema.records import check_ranges
from heatpump_component.core.schema.units import HOUR
from heatpump_component.core.tracing import Real, all_of, any_of
from heatpump_component.cycle.circuit import Circuit
from heatpump_component.ports import EXCHANGERS, NO_SET_POINT, PORTS
from heatpump_component.properties import refrigerant, saturated_phases, secondary_fluid
from heatpump_component.transient.control import Control
from heatpump_component.transient.frost import Frost
from heatpump_component.transient.protection import Protection

_LEAST_MAIN_UA = 0.1  # W/K; unlike the small exchangers, these two cannot be left out by a UA of 0


@dataclass(frozen=True, kw_only=True)
class Machine(Circuit):
    """A heat pump, as its file describes it. All numbers are SI."""

    name: str = choice(
        default="heat pump", about="Name of the machine, shown in results and in the FMU"
    )
    startup_time_constant: Real = quantity(
        "s",
        low=0,
        high=HOUR,
        default=30.0,
        about="Time constant with which the heat flows build up after a start (the default is our "
        "estimate)",
    )
    standby_power: Real = quantity(
        "W",
        low=0,
        high=1e5,
        default=0.0,
        about="Electric power that the machine's controls draw at all times, running or not",
    )
    protection: Protection = section(
        default=Protection(),
        about="Limits that stop the compressor, and its timers; the range of the refrigerant's "
        "properties is always a limit too",
    )
    reversible: bool = choice(
        default=False, about="Whether the machine can also cool, which the input mode then asks for"
    )
    frost: Frost | None = section(
        default=None, about="Frost on an evaporator in air, and its defrosting; optional"
    )
    control: Control | None = section(
        default=None,
        about="The machine's own control, which sets the speed so as to follow a supply "
        "temperature or a duty; optional",
    )
    calibration: Calibration | None = section(
        default=None,
        about="Source, errors and range of the data to which the machine was fitted, and its field "
        "allowance; written by heatpump fit and heatpump replay --calibrate",
    )

    @property
    def has_air_source(self) -> bool:
        return self.evaporator.is_air

    def has(self, name: str) -> bool:
        """Tell whether an input or output, by its dotted name, means anything to this machine."""
        port, _, field = name.rpartition(".")
        if field in NO_SET_POINT:
            return self.control is not None and name == self.control.set_point
        if port in PORTS:
            return self._port_has(port, field)
        has_air_sink = self.condenser.is_air
        needs = {
            ("mode", "Q_cooling"): self.reversible,
            ("Q_flow_latent", "Q_latent"): self.reversible and has_air_sink,
            ("P_fan", "E_fan"): self.has_air_source or has_air_sink,
            ("defrosts", "Q_defrost"): self.frost is not None,
            ("P_fuel", "E_fuel"): self.engine is not None,
        }
        return all(is_there for fields, is_there in needs.items() if field in fields)

    def _port_has(self, port: str, field: str) -> bool:
        # Every FMU has the variables of all four exchangers, so that a host's wiring still fits
        # when a desuperheater or a subcooler is removed.
        if port not in EXCHANGERS and not self.has_port(port):
            return False
        exchanger = self.exchanger(port)
        has_air = exchanger is not None and exchanger.is_air
        has_fan = exchanger is not None and exchanger.fan_power is not None
        needs = {
            "X_in": has_air,
            "relative_humidity": has_air,
            "fan_speed": has_fan,
            "m_flow": not has_fan,
            "dp": port in EXCHANGERS and not has_air,
        }
        return needs.get(field, True)

    @property
    def field_allowance(self) -> Real:
        """The share by which it takes more electricity in a building than in a laboratory."""
        return self.calibration.field_allowance if self.calibration else 0.0

    @property
    def fit(self) -> Calibration | None:
        """The section `[calibration]`, if the machine was fitted to any data."""
        return self.calibration if self.calibration and self.calibration.is_of_a_fit else None

    def with_field_allowance(self, share: float) -> "Machine":
        """Return the machine with another `field_allowance`."""
        if share == self.field_allowance:
            return self
        calibration = replace(self.calibration or Calibration(), field_allowance=share)
        return replace(self, calibration=calibration)

    def with_control(self, follows: str) -> "Machine":
        """Return the machine with its own control, which follows `"T_out"` or `"Q_flow"`."""
        return replace(self, control=replace(self.control or Control(follows=""), follows=follows))

    def without_control(self) -> "Machine":
        """Return the machine that runs at whatever speed it is given."""
        return replace(self, control=None) if self.control else self

    def plain(self) -> "Machine":
        """Return the same machine without desuperheater and subcooler."""
        return replace(self, desuperheater=None, subcooler=None)

    def check(self) -> None:
        """Refuse numbers that are out of range or contradict each other, and unknown fluids."""
        check_ranges(self)
        check_name(self.name)
        self._check_fluids()
        self.compressor.check()
        for port in EXCHANGERS:
            if present := self.exchanger(port):
                present.check(port)
        if self.lines:
            self.lines.check()
        if self.frost and not self.has_air_source:
            raise InputError('frost is given; expected it only with evaporator.fluid = "air"')
        if self.lines and self.compressor.T_discharge_held is not None:
            raise InputError(
                "compressor.T_discharge_held and [lines] are both given; expected one of them, "
                "since the lines carry one flow of refrigerant throughout"
            )
        if self.engine and self.compressor.drive_loss is not None:
            raise InputError(
                "compressor.drive_loss is given; expected it only without [engine], which has "
                "auxiliary_power instead"
            )
        if self.control:
            self.control.check()
        if self.calibration:
            self.calibration.check()
        enforce(self.rules())

    def cautions(self) -> list[str]:
        """Return what must be said beside any result of a fitted machine."""
        if (fit := self.fit) is None:
            return []
        one_speed = fit.assumed_one_speed(self.compressor.speed_range)
        return [*fit.poor_fit(), *one_speed, *fit.what_ifs(self)]

    def warn_of_cautions(self) -> None:
        for caution in self.cautions():
            warnings.warn(caution, HeatPumpWarning, stacklevel=3)

    def fluid_at(self, port: str) -> str:
        """Return the name of the fluid at a port. Without an exchanger it is water."""
        exchanger = self.exchanger(port)
        return exchanger.fluid if exchanger else "water"

    def _check_fluids(self) -> None:
        key = "refrigerant"
        try:
            fluid = refrigerant(self.refrigerant)
            if self.lines:
                saturated_phases(fluid.name)  # friction needs viscosities, which some fluids lack
            for port in EXCHANGERS:
                if present := self.exchanger(port):
                    key = f"{port}.fluid"
                    secondary_fluid(present.fluid)
        except InputError as error:
            raise InputError(f"{key} {error}") from None

    def rules(self) -> Iterator[Rule]:
        """Yield the conditions that the machine's numbers must meet together.

        A host can change these numbers, so the native FMU compiles the same rules.
        """
        for port, exchanger in (("evaporator", self.evaporator), ("condenser", self.condenser)):
            yield Rule(
                exchanger.UA >= _LEAST_MAIN_UA,
                f"{port}.UA is %g W/K; expected {_LEAST_MAIN_UA} W/K or more",
                (exchanger.UA,),
            )
        low, high = self.protection.low_pressure, self.protection.high_pressure
        yield Rule(
            low < high,
            "protection.low_pressure is %g bar; expected less than protection.high_pressure, "
            "%g bar",
            (low / 1e5, high / 1e5),
        )
        yield from self.compressor.rules(refrigerant(self.refrigerant))
        for port in EXCHANGERS:
            if present := self.exchanger(port):
                yield from present.rules(port)
        if self.calibration:
            yield from self.calibration.rules()
        if self.engine:
            yield from self.engine.rules()
        cools_no_liquid = self.subcooler is None and self.suction_exchanger is None
        yield Rule(
            any_of(self.flash_gas == 0, all_of(self.subcooling == 0, cools_no_liquid)),
            "flash_gas is %g; expected it only with a subcooling of 0, "
            "and neither subcooler nor suction_exchanger",
            (self.flash_gas,),
        )
