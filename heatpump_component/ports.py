"""The five ports of the machine, and the streams that enter them.

A port is a place where the machine exchanges heat with a stream of water, brine or air. At four
of them the heat is the refrigerant's. At the fifth it is the waste heat of a gas engine.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from heatpump_component.core.schema.declarations import quantity, temperature
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.core.tracing import Real

Item = TypeVar("Item")

SINKS = ("condenser", "desuperheater", "subcooler")
"""The ports that take the refrigerant's heat while the machine heats."""
EXCHANGERS = ("evaporator", *SINKS)
"""The ports through which refrigerant flows. Each has an `Exchanger` and a thermal mass."""
PORTS = (*EXCHANGERS, "engine")

ROOM_TEMPERATURE = ZERO_CELSIUS + 20

NO_SET_POINT = {"T_out_set": 423.15, "Q_flow_set": 1e9}
"""At the top of its range, a set point is none, and leaves the compressor to the input `speed`."""


@dataclass(frozen=True, kw_only=True)
class Exchangers(Generic[Item]):
    """One item for each of the `EXCHANGERS`."""

    evaporator: Item
    condenser: Item
    desuperheater: Item
    subcooler: Item

    def __getitem__(self, port: str) -> Item:
        item: Item = getattr(self, port)
        return item


@dataclass(frozen=True, kw_only=True)
class Ports(Exchangers[Item]):
    """One item for each of the `PORTS`."""

    engine: Item


def for_each_exchanger(item: Callable[[str], Item]) -> Exchangers[Item]:
    return Exchangers(**{port: item(port) for port in EXCHANGERS})


def for_each_port(item: Callable[[str], Item]) -> Ports[Item]:
    return Ports(**{port: item(port) for port in PORTS})


def into_stream(port: str) -> int:
    """Return the sign with which a port's reported heat warms the port's stream.

    Heat is reported as positive in its usual direction: out of the evaporator's stream, and into
    every other.
    """
    return -1 if port == "evaporator" else 1


@dataclass(frozen=True)
class Stream:
    """Water, brine or air that enters a port."""

    T_in: Real = temperature(
        celsius=(-60, 150), default=ROOM_TEMPERATURE, about="Temperature of the entering stream"
    )
    m_flow: Real = quantity(
        "kg/s", low=0, high=1e4, default=0.0, about="Mass flow of the stream; zero is allowed"
    )
    X_in: Real = quantity(
        low=0,
        high=0.5,
        default=0.0,
        about="Humidity ratio of the entering air, in kg of vapour for each kg of dry air",
    )
    fan_speed: Real = quantity(
        low=0, high=3, default=1.0, about="Speed of the built-in fan, as a share of its rated speed"
    )
    relative_humidity: Real = quantity(
        low=0,
        high=1.1,  # weather files allow up to 110 % in fog
        default=0.0,
        about="Relative humidity of the entering air, over ice below 0 degC; 1 or more is "
        "saturated. Unless it is 0, it takes the place of X_in",
    )
    T_out_set: Real = temperature(
        celsius=(-60, 150),
        default=NO_SET_POINT["T_out_set"],
        about="Supply temperature that the machine's own control holds",
    )
    Q_flow_set: Real = quantity(
        "W",
        shown="kW",
        low=0,
        high=NO_SET_POINT["Q_flow_set"],
        default=NO_SET_POINT["Q_flow_set"],
        about="Heat flow that the machine's own control gives, or in cooling takes; 0 is off",
    )


@dataclass(frozen=True, kw_only=True)
class Inputs(Ports[Stream]):
    """All that the surroundings set. The inputs stay constant during a step."""

    evaporator: Stream = Stream()
    condenser: Stream = Stream()
    desuperheater: Stream = Stream()
    subcooler: Stream = Stream()
    engine: Stream = Stream()
    speed: Real = quantity(
        low=0,
        high=3,
        default=1.0,
        about="Compressor speed that is asked for, as a share of the rated speed; 0 is off. For a "
        "machine with its own control, it is the most that is allowed",
    )
    T_room: Real = temperature(
        celsius=(-60, 80), default=ROOM_TEMPERATURE, about="Temperature of the air around the unit"
    )
    mode: Real = quantity(
        whole=True, low=0, high=1, default=0, about="Operating mode: 0 is heating, 1 is cooling"
    )
