"""From the schedule of a step to its outputs: start-up, means and meters.

After a start the compressor draws its full power at once, while the heat flows take time:

    Q_flow(t) = Q_flow_steady * (1 - exp(-t / startup_time_constant))

The compressor's work that gives no heat meanwhile counts as a loss, so cycling costs efficiency:

    Q_loss = standby + losses of drive and fans + missing work of start-up + losses to the room

    Q_flow, Q_flow_steady  heat flow at a port, and its value in the steady cycle [W]
    t                      time since the start [s], which is also the unit of the time constant
    Q_loss                 energy that has reached no stream [J]

A fitted machine also takes its `field_allowance` on all electricity but standby, and loses it.

Source: our own. A first-order lag is the simplest model of a start, and its default is an estimate.
Range: any step. The lag is integrated exactly, so the results hardly depend on the step's length.
"""

from dataclasses import replace
from typing import Any

from heatpump_component.core.decay import decay
from heatpump_component.core.tracing import Real, clip, maximum, where
from heatpump_component.machine import Machine
from heatpump_component.outputs import Gauges, Outputs, PortMeter, Stops
from heatpump_component.ports import PORTS, Inputs, for_each_exchanger, for_each_port
from heatpump_component.properties import refrigerant
from heatpump_component.status import STOPS, Status
from heatpump_component.stepping.exchange import (
    LEAST_TIME,
    StartUp,
    latent_cooling,
    share_of,
    step_exchanges,
    unless_failed,
)
from heatpump_component.stepping.input_checks import fluid_at
from heatpump_component.stepping.operation import Operation, is_cooling
from heatpump_component.stepping.state import State
from heatpump_component.transient.sequencer import Schedule

_MEAN_POWERS = "P_el", "P_fan", "P_fuel", "Q_flow_latent"


def gauges_at_rest(machine: Machine, T_evaporator: Real) -> Gauges:
    """At rest the pressures even out, and the refrigerant is saturated in the evaporator."""
    fluid = refrigerant(machine.refrigerant)
    T = clip(T_evaporator, fluid.range.T_dew_min, fluid.range.T_dew_max)
    p = fluid.saturation(T).p
    return Gauges(T_evaporating=T, T_condensing=T, T_discharge=T, p_evaporating=p, p_condensing=p)


def metered(
    machine: Machine,
    state: State,
    inputs: Inputs,
    dt: Real,
    schedule: Schedule,
    operation: Operation,
) -> State:
    """Take the thermal masses and the meters through a step whose schedule is known."""
    powers, last = operation.powers.in_the_field(machine.field_allowance), state.outputs
    time_constant = maximum(machine.startup_time_constant, LEAST_TIME)
    shortfall = where(schedule.starts > 0, 1.0, state.shortfall)
    fading = decay(schedule.run / time_constant)
    start_up = StartUp(time_constant=time_constant, initial=shortfall, mean=shortfall * fading.mean)
    exchanges = step_exchanges(machine, state, inputs, dt, schedule, powers, start_up)

    T_evaporator = fluid_at(machine, "evaporator").T(exchanges.evaporator.h_end)
    gauges = where(schedule.end.is_running, operation.gauges, gauges_at_rest(machine, T_evaporator))
    running_share = share_of(dt, schedule.run)
    E_standby = machine.standby_power * dt
    running_loss = (powers.lost + powers.into_gas * start_up.mean) * schedule.run
    room_loss = sum(exchanges[port].Q_lost for port in PORTS)
    # Just after a change of mode, the condenser may still be giving off its stored heat.
    taken_from_sink = maximum(-exchanges.condenser.flow.Q_flow, 0)
    cooling = where(is_cooling(machine, inputs), taken_from_sink, 0.0)
    drying = latent_cooling(machine, inputs, exchanges)
    extrapolation_time = where(operation.extrapolated, schedule.run, 0.0)

    def meter(port: str) -> PortMeter:
        flow = exchanges[port].flow
        return PortMeter(**vars(flow), Q=last[port].Q + flow.Q_flow * dt)

    def stops(reason: Status) -> Real:
        counted: Real = getattr(last.stops, reason.label)
        return counted + where(schedule.end.status == reason, schedule.stops, 0.0)

    outputs = replace(
        last,
        **vars(for_each_port(meter)),
        **vars(gauges),
        status=unless_failed(schedule.end.status, exchanges),
        P_el=machine.standby_power + powers.electric * running_share,
        P_fan=powers.fans * running_share,
        P_fuel=powers.fuel * running_share,
        E_el=last.E_el + E_standby + powers.electric * schedule.run,
        E_standby=last.E_standby + E_standby,
        E_fan=last.E_fan + powers.fans * schedule.run,
        E_fuel=last.E_fuel + powers.fuel * schedule.run,
        Q_cooling=last.Q_cooling + cooling * dt,
        Q_flow_latent=drying,
        Q_latent=last.Q_latent + drying * dt,
        Q_loss=last.Q_loss + E_standby + running_loss + room_loss,
        E_stored=last.E_stored + sum(exchanges[port].E_stored for port in PORTS),
        run_time=last.run_time + schedule.run,
        extrapolation_time=last.extrapolation_time + extrapolation_time,
        starts=last.starts + schedule.starts,
        stops=Stops(**{reason.label: stops(reason) for reason in STOPS}),
    )
    return replace(
        state,
        outputs=outputs,
        sequencer=schedule.end,
        shortfall=shortfall * fading.end,
        h=for_each_exchanger(lambda port: exchanges[port].h_end),
        has_begun=True,
    )


def joined(machine: Machine, earlier: Outputs, later: Outputs, later_share: Real) -> Outputs:
    """Join two parts of a step: the later part's outputs, with each mean taken over both parts."""

    def mean(first: Real, second: Real) -> Real:
        return first + later_share * (second - first)

    def mixed_outlet(port: str) -> PortMeter:
        fluid = fluid_at(machine, port)
        first, second = earlier[port], later[port]
        T_out = fluid.T(mean(fluid.h(first.T_out), fluid.h(second.T_out)))
        return replace(second, T_out=T_out, Q_flow=mean(first.Q_flow, second.Q_flow))

    means: dict[str, Any] = {port: mixed_outlet(port) for port in PORTS}
    means |= {name: mean(getattr(earlier, name), getattr(later, name)) for name in _MEAN_POWERS}
    return replace(later, **means)
