"""A counterflow exchanger between the refrigerant and a stream of water or brine."""

from dataclasses import dataclass

from heatpump_component.core.declarations import choice, quantity
from heatpump_component.core.tracing import Real, maximum
from heatpump_component.ports import Stream
from heatpump_component.properties import Liquid, liquid

_LEAST_UA = 1e-12  # W/K; keeps an exchanger with neither area nor flow from dividing 0 by 0


@dataclass(frozen=True, kw_only=True)
class Exchanger:
    UA: Real = quantity("W/K", low=0, high=1e9, about="Conductance, the same at every flow")
    fluid: str = choice(default="water", about='"water", or glycol by mass: "MEG-30%", "MPG-25%"')
    m_flow_rated: float | None = quantity(
        "kg/s",
        low=1e-4,
        high=1e4,
        default=None,
        structural=True,
        about="Flow at rating points, and the FMU's start value; left out, that of EN 14511",
    )
    heat_capacity: Real | None = quantity(
        "J/K",
        shown="kJ/K",
        low=0,
        high=1e10,
        default=None,
        about="Metal and the liquid in it; left out, UA times 7 s (an estimate)",
    )
    UA_loss: Real = quantity("W/K", low=0, high=1e4, default=0.0, about="Loss to the room")


@dataclass(frozen=True, kw_only=True)
class WaterSide:
    """An exchanger together with the water or brine that enters it."""

    liquid: Liquid
    UA: Real
    m_flow: Real
    T_in: Real
    h_in: Real

    @property
    def capacity_rate(self) -> Real:
        return self.m_flow * self.liquid.cp

    @property
    def water_share(self) -> Real:
        """The part of a duty's `drive` that is the water's own change in temperature."""
        return self.UA / (self.UA + self.capacity_rate)

    @property
    def conductance(self) -> Real:
        """Wall and stream in series, UA C / (UA + C) in W/K.

        A duty divided by this is its *drive*: a temperature difference that stays finite and
        meaningful as the flow, or the area, goes to zero.
        """
        return self.capacity_rate * self.water_share


def water_side(exchanger: Exchanger, stream: Stream) -> WaterSide:
    fluid = liquid(exchanger.fluid)
    return WaterSide(
        liquid=fluid,
        UA=maximum(exchanger.UA, _LEAST_UA),
        m_flow=stream.m_flow,
        T_in=stream.T_in,
        h_in=fluid.h(stream.T_in),
    )
