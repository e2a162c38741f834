"""The parts of the refrigerant circuit, as a machine file describes them."""

from dataclasses import dataclass, replace
from typing import Any

from heatpump_component.core.schema.declarations import (
    choice,
    quantity,
    section,
    temperature,
    temperature_difference,
)
from heatpump_component.core.tracing import Condition, Real, where
from heatpump_component.parts.compressors.compressor import Compressor
from heatpump_component.parts.exchanger import Exchanger
from heatpump_component.parts.gas_engine import GasEngine
from heatpump_component.parts.lines import Lines
from heatpump_component.parts.suction_exchanger import SuctionExchanger
from heatpump_component.ports import EXCHANGERS, Inputs


@dataclass(frozen=True, kw_only=True)
class Circuit:
    """The parts through which the refrigerant flows, and the drive of the compressor."""

    refrigerant: str = choice(
        about="The refrigerant: a fluid or a blend that CoolProp knows, such as R290 or R454B"
    )
    superheat: Real = temperature_difference(
        low=0,
        high=40,
        default=5.0,
        about="Superheat of the gas above its dew point, after the evaporator and any lines",
    )
    subcooling: Real = temperature_difference(
        low=0,
        high=30,
        default=2.0,
        about="Subcooling of the liquid below its bubble point, after the condenser",
    )
    flash_gas: Real = quantity(
        low=0,
        high=0.5,
        default=0.0,
        about="Share of vapour, by mass, that leaves a condenser which is short of refrigerant",
    )
    min_pressure_ratio: Real = quantity(
        low=1.05,
        high=5,
        default=1.5,
        about="Least pressure ratio, which the expansion valve needs even at a small lift (the "
        "default is our estimate)",
    )
    max_evaporating_temperature: Real | None = temperature(
        celsius=(-20, 150),
        default=None,
        about="Highest evaporating dew point, at which the expansion valve throttles however warm "
        "the stream is (its maximum operating pressure); if left out, there is no such limit",
    )
    compressor: Compressor = section(about="The compressor")
    evaporator: Exchanger = section(about="The exchanger that takes heat from the source")
    condenser: Exchanger = section(about="The exchanger that gives heat at the middle temperature")
    desuperheater: Exchanger | None = section(
        default=None,
        about="An exchanger before the condenser, which gives the hottest heat; optional",
    )
    subcooler: Exchanger | None = section(
        default=None,
        about="An exchanger after the condenser, which gives the coolest heat; optional",
    )
    suction_exchanger: SuctionExchanger | None = section(
        default=None, about="An exchanger in which the liquid warms the suction gas; optional"
    )
    lines: Lines | None = section(
        default=None, about="Pipes, four-way valve and the coils' pressure drop; all optional"
    )
    engine: GasEngine | None = section(
        default=None, about="A gas engine that drives the compressor in place of a motor; optional"
    )

    def allowed_speed(self, inputs: Inputs, asked: Real, is_reversed: Condition) -> Real:
        """Return the speed at which the compressor runs, if it does, when one is asked for."""
        compressor = self.compressor
        heating = compressor.heating_speed(asked, inputs.evaporator.T_in, inputs.condenser.T_in)
        return where(is_reversed, compressor.held_speed(asked), heating)

    def with_fans(self, inputs: Inputs, compressor_speed: Real | None = None) -> Inputs:
        """Return the inputs with the flows of air that the built-in fans give.

        A fan may follow the compressor, whose speed is by default the one that is asked for.
        """
        speed = inputs.speed if compressor_speed is None else compressor_speed
        blown: dict[str, Any] = {
            port: exchanger.blown(inputs[port], speed)
            for port in EXCHANGERS
            if (exchanger := self.exchanger(port))
        }
        return replace(inputs, **blown)

    def exchanger(self, port: str) -> Exchanger | None:
        """Return the refrigerant's exchanger at a port, or `None` if there is none."""
        part = getattr(self, port)
        return part if isinstance(part, Exchanger) else None

    def has_port(self, port: str) -> bool:
        return getattr(self, port) is not None
