"""The heat stored in an exchanger's metal and in the fluid that it holds.

Both are lumped into one well-mixed mass of the secondary fluid, whose state is that of the outlet:

    mass dh/dt = Q_flow (1 - shortfall exp(-t / tau)) - m_flow (h - h_in) - loss_flow (h - h_room)
    mass = heat_capacity / cp
    loss_flow = UA_loss / cp

    h, h_in, h_room  the fluid's enthalpy at the outlet, inlet and room temperature [J/kg]
    heat_capacity    of the metal and the fluid together [J/K]
    UA_loss          conductance from the exchanger to the room [W/K]
    h_steady         the enthalpy at which h would settle [J/kg]
    m_flow           mass flow of the stream [kg/s]
    cp               the fluid's mean specific heat capacity [J/(kg K)]
    Q_flow           sensible heat that the steady cycle gives; negative if it cools [W]
    shortfall        share of Q_flow that is still missing at t = 0; it is 1 at a start [-]
    tau              time constant with which the cycle builds up after a start [s]

Written in enthalpy, the equation is linear. So it is solved exactly, any step is stable, and the
heat that reaches the stream is exactly its flow times its change of enthalpy:

    h(t) = h_steady + (h(0) - h_steady) exp(-k t)
           - shortfall Q_flow / (m_flow + loss_flow) * k (exp(-t / tau) - exp(-k t)) / (k - 1 / tau)
    k = (m_flow + loss_flow) / mass

Assumptions: the stream and Q_flow are constant over the interval. The heat of condensing moisture
passes straight to the refrigerant, and cools neither the air nor the metal, so it is not in Q_flow.

Source: a plain energy balance. The lag after a start is our own model.
Range: any flow, including none.
"""

from dataclasses import dataclass

from heatpump_component.core.decay import Relaxation, lagged_decay, relax
from heatpump_component.core.tracing import Real, log, maximum, where
from heatpump_component.parts.exchanger import Exchanger
from heatpump_component.ports import Stream
from heatpump_component.properties import SecondaryFluid, secondary_fluid

_HEAT_CAPACITY_PER_UA = 7.0  # (J/K) / (W/K), if none is stated; our estimate for brazed plates

LEAST_FLOW = 1e-30  # kg/s
"""A numerical guard: added to a flow, it allows dividing by it when the stream stands still."""
NEVER = 1e30  # s
"""Stands for the time to an event that does not come."""

# Numerical guards against division by zero.
_LEAST_MASS = 1e-12  # kg
_LEAST_ENTHALPY = 1e-30  # J/kg


@dataclass(frozen=True, kw_only=True)
class ThermalMass:
    """The constants of the equation above. The state, h, is passed to each method."""

    fluid: SecondaryFluid
    mass: Real
    m_flow: Real
    h_in: Real
    loss_flow: Real
    h_room: Real

    def Q_flow_to_stream(self, h: Real) -> Real:
        return self.m_flow * (h - self.h_in)

    def Q_flow_to_room(self, h: Real) -> Real:
        return self.loss_flow * (h - self.h_room)

    def h_steady(self, Q_flow: Real) -> Real:
        """Return the enthalpy at which the mass settles while the refrigerant gives this heat."""
        return self.h_in + (Q_flow - self.Q_flow_to_room(self.h_in)) / self._total_flow

    def rest(self, h: Real, duration: Real) -> Relaxation:
        """Return the final and the mean enthalpy of an interval with the compressor off."""
        return relax(h, self.h_steady(0.0), self._time_constants_in(duration))

    def run(self, h: Real, Q_flow: Real, shortfall: Real, tau: Real, duration: Real) -> Relaxation:
        """Return the final and the mean enthalpy of an interval with the compressor running."""
        k_t = self._time_constants_in(duration)
        with_full_heat = relax(h, self.h_steady(Q_flow), k_t)
        # The equation is linear, so the response to the missing heat can be subtracted.
        h_missing = shortfall * Q_flow / self._total_flow
        response = lagged_decay(k_t, duration / tau)
        return Relaxation(
            end=with_full_heat.end - h_missing * response.end,
            mean=with_full_heat.mean - h_missing * response.mean,
        )

    def time_to_cool(self, h: Real, h_lowest: Real, Q_flow: Real) -> Real:
        """Return the time in which a constant heat flow takes the enthalpy down to `h_lowest`.

            t = ln((h - h_steady) / (h_lowest - h_steady)) / k

        It is `NEVER` if the mass settles above `h_lowest`, and else zero if it is already below.
        """
        still_to_fall = maximum(h - h_lowest, 0)
        settles_below_by = h_lowest - self.h_steady(Q_flow)
        k_t = log(1 + still_to_fall / maximum(settles_below_by, _LEAST_ENTHALPY))
        return where(settles_below_by > 0, k_t * self.mass / self._total_flow, NEVER)

    @property
    def _total_flow(self) -> Real:
        return self.m_flow + self.loss_flow + LEAST_FLOW

    def _time_constants_in(self, duration: Real) -> Real:
        """Return k t."""
        return duration * self._total_flow / self.mass


def heat_capacity_of(exchanger: Exchanger) -> Real:
    """Return the heat capacity that an exchanger states, or else the usual one for its UA."""
    if exchanger.heat_capacity is None:
        return exchanger.UA * _HEAT_CAPACITY_PER_UA
    return exchanger.heat_capacity


def thermal_mass(exchanger: Exchanger, stream: Stream, T_room: Real) -> ThermalMass:
    """Return an exchanger's thermal mass, with this stream entering it."""
    fluid = secondary_fluid(exchanger.fluid)
    return ThermalMass(
        fluid=fluid,
        mass=maximum(heat_capacity_of(exchanger) / fluid.cp, _LEAST_MASS),
        m_flow=stream.m_flow,
        h_in=fluid.h(stream.T_in),
        loss_flow=exchanger.UA_loss / fluid.cp,
        h_room=fluid.h(T_room),
    )
