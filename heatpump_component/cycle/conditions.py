"""What the surroundings impose on the circuit: the compressor's speed and the entering streams.

A port keeps its name when the cycle is reversed, so in cooling the refrigerant condenses in the
port `evaporator`. The cycle's equations name the two main exchangers by their present role instead,
and so they are the same in both directions. This module translates from ports to roles.
"""

from dataclasses import dataclass, replace

from heatpump_component.core.tracing import Condition, Real, maximum
from heatpump_component.cycle.circuit import Circuit
from heatpump_component.parts.secondary_side import SecondarySide, secondary_side
from heatpump_component.ports import Inputs

TRICKLE = 1e-6
"""The flow, in kg/s, below which an exchanger counts as having none."""


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """`evaporator` and `condenser` are roles here, and not ports."""

    speed: Real
    evaporator: SecondarySide
    condenser: SecondarySide
    desuperheater: SecondarySide | None
    subcooler: SecondarySide | None
    evaporator_lacks_flow: Condition
    condenser_lacks_flow: Condition
    evaporating_port: str
    condensing_port: str
    T_outdoors: Real
    """Around the outdoor part of the lines, as `T_indoors` is around the indoor part."""
    T_indoors: Real


def main_ports(is_reversed: bool) -> tuple[str, str]:
    """Return the port in which the refrigerant evaporates, and the one in which it condenses."""
    return ("condenser", "evaporator") if is_reversed else ("evaporator", "condenser")


def conditions_of(
    circuit: Circuit, inputs: Inputs, speed: Real, is_reversed: bool = False
) -> Conditions:
    evaporating_port, condensing_port = main_ports(is_reversed)

    def main_side(port: str) -> SecondarySide:
        # These two must take whatever heat is left, which needs some flow to divide by.
        stream = replace(inputs[port], m_flow=maximum(inputs[port].m_flow, TRICKLE))
        return secondary_side(getattr(circuit, port), stream)

    def optional_side(port: str) -> SecondarySide | None:
        exchanger = circuit.exchanger(port)
        return None if exchanger is None else secondary_side(exchanger, inputs[port])

    def T_air_at(port: str) -> Real:
        """A coil stands in the air that it takes in, and any other exchanger in the room."""
        return inputs[port].T_in if getattr(circuit, port).is_air else inputs.T_room

    return Conditions(
        speed=circuit.allowed_speed(inputs, speed, is_reversed),
        evaporator=main_side(evaporating_port),
        condenser=main_side(condensing_port),
        desuperheater=optional_side("desuperheater"),
        subcooler=optional_side("subcooler"),
        evaporator_lacks_flow=inputs[evaporating_port].m_flow < TRICKLE,
        condenser_lacks_flow=inputs[condensing_port].m_flow < TRICKLE,
        evaporating_port=evaporating_port,
        condensing_port=condensing_port,
        T_outdoors=T_air_at("evaporator"),
        T_indoors=T_air_at("condenser"),
    )
