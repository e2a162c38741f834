"""What each port does to its stream: at a steady point, and over a step.

The refrigerant's heat reaches a stream through the exchanger's thermal mass (see `thermal_mass`),
and the stream leaves with the enthalpy h of that mass:

    heat into the stream = m_flow * (h - h_in) - latent heat

A step has up to three periods: rest, running and rest. h is its mean over all three, so the heat
that is reported is exactly what the stream has carried away.

An engine's port has no thermal mass, so its heat reaches the stream at once.
"""

from dataclasses import dataclass, replace

from heatpump_component.core.tracing import Condition, Real, all_of, maximum, where
from heatpump_component.machine import Machine
from heatpump_component.outputs import PortFlow
from heatpump_component.parts.exchanger import Exchanger
from heatpump_component.ports import PORTS, Inputs, Ports, Stream, for_each_port, into_stream
from heatpump_component.properties.moist_air import AIR
from heatpump_component.status import Status
from heatpump_component.stepping.input_checks import fluid_at
from heatpump_component.stepping.operation import Powers, is_cooling
from heatpump_component.stepping.state import State
from heatpump_component.transient.mist import Outlet, with_mist
from heatpump_component.transient.sequencer import Schedule
from heatpump_component.transient.thermal_mass import LEAST_FLOW, ThermalMass, thermal_mass

LEAST_TIME = 1e-30  # s; keeps a step of no length from dividing by zero


@dataclass(frozen=True, kw_only=True)
class Exchange:
    """What one port does to its stream, and in a step also to its thermal mass."""

    flow: PortFlow
    latent: Real = 0.0
    """The part of the heat that comes from condensing moisture, in W."""
    has_converged: Condition = True
    h_end: Real = 0.0
    """The enthalpy of the thermal mass at the end of the step."""
    Q_lost: Real = 0.0
    """Heat that the thermal mass has lost to the room during the step, in J."""
    E_stored: Real = 0.0
    """Heat that the thermal mass has gained during the step, in J."""


@dataclass(frozen=True, kw_only=True)
class StartUp:
    """The share by which the heat flows fall short of their steady values during a run."""

    time_constant: Real
    initial: Real
    mean: Real


def steady_exchanges(machine: Machine, inputs: Inputs, powers: Powers) -> Ports[Exchange]:
    def exchange(port: str) -> Exchange:
        if (exchanger := machine.exchanger(port)) is None:
            return _without_mass(machine, port, inputs[port], powers.Q_flow[port])
        lump = thermal_mass(exchanger, inputs[port], inputs.T_room)
        h = lump.h_steady(powers.sensible(port))
        return _past_mass(port, inputs[port], lump, h, powers.latent[port], exchanger)

    return for_each_port(exchange)


def step_exchanges(
    machine: Machine,
    state: State,
    inputs: Inputs,
    dt: Real,
    schedule: Schedule,
    powers: Powers,
    start_up: StartUp,
) -> Ports[Exchange]:
    def exchange(port: str) -> Exchange:
        running_share = share_of(dt, schedule.run)
        if (exchanger := machine.exchanger(port)) is None:
            return _without_mass(machine, port, inputs[port], powers.Q_flow[port] * running_share)
        lump = thermal_mass(exchanger, inputs[port], inputs.T_room)
        h = where(state.has_begun, state.h[port], lump.h_in)
        # Without a flow the inlet has no effect, and a kernel then skips working out its enthalpy.
        lump = replace(lump, h_in=where(lump.m_flow > 0, lump.h_in, h))
        before = lump.rest(h, schedule.rest_before)
        Q_flow = powers.sensible(port)
        during = lump.run(
            before.end, Q_flow, start_up.initial, start_up.time_constant, schedule.run
        )
        after = lump.rest(during.end, schedule.rest_after)
        h_mean = (
            h
            + share_of(dt, schedule.rest_before) * (before.mean - h)
            + running_share * (during.mean - h)
            + share_of(dt, schedule.rest_after) * (after.mean - h)
        )
        latent = powers.latent[port] * (1 - start_up.mean) * running_share
        return replace(
            _past_mass(port, inputs[port], lump, h_mean, latent, exchanger),
            h_end=after.end,
            Q_lost=lump.Q_flow_to_room(h_mean) * dt,
            E_stored=lump.mass * (after.end - h),
        )

    return for_each_port(exchange)


def share_of(dt: Real, duration: Real) -> Real:
    """Return a duration as a share of the step `dt`."""
    return duration / maximum(dt, LEAST_TIME)


def unless_failed(status: Real, exchanges: Ports[Exchange]) -> Real:
    """Return the status, or `NOT_CONVERGED` if the outlet of any port was not found."""
    has_converged = all_of(*(exchanges[port].has_converged for port in PORTS))
    return where(has_converged, status, Status.NOT_CONVERGED)


def latent_cooling(machine: Machine, inputs: Inputs, exchanges: Ports[Exchange]) -> Real:
    """Return the part of the cooling that dries the air indoors.

    Moisture that a defrost condenses indoors is left out: it evaporates again afterwards.
    """
    return where(is_cooling(machine, inputs), exchanges.condenser.latent, 0.0)


def _past_mass(
    port: str, stream: Stream, lump: ThermalMass, h: Real, latent: Real, exchanger: Exchanger
) -> Exchange:
    """Return the exchange with a thermal mass whose mean enthalpy is `h`."""
    outlet = Outlet(T=lump.fluid.T(h), latent=latent)
    if lump.fluid is AIR:
        outlet = with_mist(stream, outlet, exchanger.p_air)
    Q_flow = into_stream(port) * (lump.Q_flow_to_stream(h) - latent)
    return Exchange(
        flow=PortFlow(T_out=outlet.T, Q_flow=Q_flow, dp=exchanger.dp(stream.m_flow)),
        latent=outlet.latent,
        has_converged=outlet.has_converged,
    )


def _without_mass(machine: Machine, port: str, stream: Stream, Q_flow: Real) -> Exchange:
    """Return the exchange at an engine's port, or at a port that the machine lacks."""
    if not machine.has_port(port):
        return Exchange(flow=PortFlow(T_out=stream.T_in))
    fluid = fluid_at(machine, port)
    T_out = fluid.T(fluid.h(stream.T_in) + Q_flow / (stream.m_flow + LEAST_FLOW))
    return Exchange(flow=PortFlow(T_out=T_out, Q_flow=Q_flow))
