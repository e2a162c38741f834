"""The machine's equations as two pure functions: `step` in time, and `steady` for a point.

The cycle is quasi-steady. After a start its heat flows approach their steady values with a time
constant while the power is there at once, and each reaches its stream through a thermal mass.
"""

from dataclasses import dataclass, replace

from heatpump_component.core.decay import decay
from heatpump_component.core.records import leaves
from heatpump_component.core.tracing import (
    Condition,
    Real,
    all_of,
    branch,
    clip,
    maximum,
    negate,
    where,
)
from heatpump_component.cycle.circuit import Cycle, Unknowns, conditions_of
from heatpump_component.cycle.exchanger import law_covers
from heatpump_component.cycle.solver import COLD_START, Solution, solve
from heatpump_component.machine import Machine
from heatpump_component.outputs import Gauges, OperatingPoint, Outputs, PortFlow, PortMeter, Stops
from heatpump_component.ports import PORTS, Inputs, Ports, for_each_port, into_stream
from heatpump_component.properties import liquid, refrigerant
from heatpump_component.transient import sequencer
from heatpump_component.transient.protection import verdict
from heatpump_component.transient.sequencer import SLOWEST, Schedule, Sequencer
from heatpump_component.transient.status import STOPS, Status
from heatpump_component.transient.thermal_mass import thermal_mass

_LEAST_TIME = 1e-30  # s
_NO_HEAT: Ports[Real] = for_each_port(lambda _: 0.0)


@dataclass(frozen=True, kw_only=True)
class State:
    """All that the machine remembers, so that a copy is a rollback."""

    outputs: Outputs = Outputs()
    sequencer: Sequencer = Sequencer()
    shortfall: Real = 0.0
    """The share by which the heat flows still lag since the last start."""
    h: Ports[Real] = _NO_HEAT
    """Enthalpy of each thermal mass."""
    has_begun: Condition = False
    """Until the first step, the masses are at whatever temperatures enter."""
    guess: Unknowns = COLD_START


@dataclass(frozen=True, kw_only=True)
class _Duty:
    """What the circuit does while the compressor runs."""

    Q_flow: Ports[Real] = _NO_HEAT
    power: Real = 0.0
    shell_loss: Real = 0.0
    gauges: Gauges = Gauges()
    extrapolated: Condition = False


def step(machine: Machine, state: State, inputs: Inputs, dt: Real) -> State:
    """Return the state, with its outputs, after `dt` seconds of held inputs.

    A step of no length from `State()` gives the initial outputs. If the status says
    `INVALID_INPUT` or `NOT_CONVERGED`, the step has failed and the caller must discard it.
    """
    is_valid = all_of(*(all_of(q.low <= x, x <= q.high) for _, x, q in leaves(inputs) if q))
    tries = all_of(is_valid, state.sequencer.tries_to_run(inputs.speed, dt))
    state = branch(tries, _step_with_compressor, _step_at_rest, machine, state, inputs, dt)
    status = where(is_valid, state.outputs.status, Status.INVALID_INPUT)
    return replace(state, outputs=replace(state.outputs, status=status))


def _step_at_rest(machine: Machine, state: State, inputs: Inputs, dt: Real) -> State:
    schedule = sequencer.rest(machine.protection, state.sequencer, inputs.speed, dt)
    return _follow(machine, state, inputs, dt, schedule, _Duty())


def _step_with_compressor(machine: Machine, state: State, inputs: Inputs, dt: Real) -> State:
    speed = state.sequencer.running_speed(inputs.speed)
    solution, status = _try_to_run(machine, inputs, speed, state.guess)
    schedule = sequencer.attempt(machine.protection, state.sequencer, inputs.speed, status, dt)
    duty = where(status == Status.RUNNING, _duty(machine, inputs, solution.cycle), _Duty())
    return _follow(machine, replace(state, guess=solution.next_guess), inputs, dt, schedule, duty)


def _try_to_run(
    machine: Machine, inputs: Inputs, speed: Real, guess: Unknowns
) -> tuple[Solution, Real]:
    solution = solve(machine, conditions_of(machine, inputs, speed), guess)
    return solution, verdict(machine.protection, machine, inputs, solution)


def _duty(machine: Machine, inputs: Inputs, cycle: Cycle) -> _Duty:
    within_data = [cycle.compression.within_map]
    for port in PORTS:
        if exchanger := machine.exchanger(port):
            lump = thermal_mass(exchanger, inputs[port], inputs.T_room)
            T_out = lump.liquid.T(lump.h_steady(into_stream(port) * cycle.Q_flow[port]))
            covered = all_of(lump.liquid.covers(inputs[port].T_in), lump.liquid.covers(T_out))
            covered = all_of(
                covered, law_covers(exchanger, inputs[port].m_flow, cycle.compression.m_flow)
            )
            within_data.append(where(inputs[port].m_flow > 0, covered, True))
    return _Duty(
        Q_flow=cycle.Q_flow,
        power=cycle.compression.power,
        shell_loss=cycle.compression.shell_loss,
        gauges=Gauges(
            T_evaporating=cycle.T_evaporating,
            T_condensing=cycle.T_condensing,
            T_discharge=cycle.T_discharge,
            p_evaporating=cycle.p_evaporating,
            p_condensing=cycle.p_condensing,
            m_flow_refrigerant=cycle.compression.m_flow,
            compressor_speed=cycle.compression.speed,
        ),
        extrapolated=negate(all_of(*within_data)),
    )


def _gauges_at_rest(machine: Machine, T_evaporator: Real) -> Gauges:
    fluid = refrigerant(machine.refrigerant)
    T = clip(T_evaporator, fluid.range.T_dew_min, fluid.range.T_dew_max)
    p = fluid.saturation(T).p
    return Gauges(T_evaporating=T, T_condensing=T, T_discharge=T, p_evaporating=p, p_condensing=p)


@dataclass(frozen=True, kw_only=True)
class _Passage:
    """One exchanger's part in a step."""

    flow: PortFlow
    h_end: Real = 0.0
    Q_lost: Real = 0.0
    E_stored: Real = 0.0


def _follow(
    machine: Machine, state: State, inputs: Inputs, dt: Real, schedule: Schedule, duty: _Duty
) -> State:
    """Take the thermal masses and the meters through a step whose course is known."""
    tau = maximum(machine.startup_time_constant, _LEAST_TIME)
    shortfall = where(schedule.starts > 0, 1.0, state.shortfall)
    start_up = decay(schedule.run / tau)

    def share(duration: Real) -> Real:
        return duration / maximum(dt, _LEAST_TIME)

    def passage(port: str) -> _Passage:
        if (exchanger := machine.exchanger(port)) is None:
            return _Passage(flow=PortFlow(T_out=inputs[port].T_in))
        lump = thermal_mass(exchanger, inputs[port], inputs.T_room)
        h = where(state.has_begun, state.h[port], lump.h_in)
        sign = into_stream(port)
        before = lump.rest(h, schedule.rest_before)
        during = lump.run(before.end, sign * duty.Q_flow[port], shortfall, tau, schedule.run)
        after = lump.rest(during.end, schedule.rest_after)
        h_mean = (
            h
            + share(schedule.rest_before) * (before.mean - h)
            + share(schedule.run) * (during.mean - h)
            + share(schedule.rest_after) * (after.mean - h)
        )
        return _Passage(
            flow=PortFlow(T_out=lump.liquid.T(h_mean), Q_flow=sign * lump.Q_flow_to_stream(h_mean)),
            h_end=after.end,
            Q_lost=lump.Q_flow_to_room(h_mean) * dt,
            E_stored=lump.mass * (after.end - h),
        )

    passages, last, status = for_each_port(passage), state.outputs, schedule.end.status
    T_evaporator = liquid(machine.evaporator.fluid).T(passages.evaporator.h_end)
    gauges = where(schedule.end.is_running, duty.gauges, _gauges_at_rest(machine, T_evaporator))
    E_standby = machine.standby_power * dt
    start_up_loss = (duty.power - duty.shell_loss) * shortfall * start_up.mean * schedule.run
    room_loss = duty.shell_loss * schedule.run + sum(passages[port].Q_lost for port in PORTS)

    def meter(port: str) -> PortMeter:
        flow = passages[port].flow
        return PortMeter(**vars(flow), Q=last[port].Q + flow.Q_flow * dt)

    def stops(reason: Status) -> Real:
        counted: Real = getattr(last.stops, reason.label)
        return counted + where(status == reason, schedule.stops, 0.0)

    outputs = Outputs(
        **vars(for_each_port(meter)),
        **vars(gauges),
        status=status,
        P_el=machine.standby_power + duty.power * share(schedule.run),
        E_el=last.E_el + E_standby + duty.power * schedule.run,
        E_standby=last.E_standby + E_standby,
        Q_loss=last.Q_loss + E_standby + start_up_loss + room_loss,
        E_stored=last.E_stored + sum(passages[port].E_stored for port in PORTS),
        run_time=last.run_time + schedule.run,
        extrapolation_time=last.extrapolation_time + where(duty.extrapolated, schedule.run, 0.0),
        starts=last.starts + schedule.starts,
        stops=Stops(**{reason.label: stops(reason) for reason in STOPS}),
    )
    return State(
        outputs=outputs,
        sequencer=schedule.end,
        shortfall=shortfall * start_up.end,
        h=for_each_port(lambda port: passages[port].h_end),
        has_begun=True,
        guess=state.guess,
    )


def steady(
    parameters: tuple[Machine, Condition], guess: Unknowns, inputs: Inputs
) -> tuple[Unknowns, OperatingPoint]:
    """Return the next guess, and the point at which `step` settles if the inputs are held.

    The parameters are the machine, and whether to show the cycle that protection would stop.
    """
    machine, overriding = parameters
    solution, status = _try_to_run(machine, inputs, maximum(inputs.speed, SLOWEST), guess)
    status = where(inputs.speed >= SLOWEST, status, Status.OFF)
    running = where(overriding, True, status == Status.RUNNING)
    duty = where(running, _duty(machine, inputs, solution.cycle), _Duty())

    def flow(port: str) -> PortFlow:
        if (exchanger := machine.exchanger(port)) is None:
            return PortFlow(T_out=inputs[port].T_in)
        lump, sign = thermal_mass(exchanger, inputs[port], inputs.T_room), into_stream(port)
        h = lump.h_steady(sign * duty.Q_flow[port])
        return PortFlow(T_out=lump.liquid.T(h), Q_flow=sign * lump.Q_flow_to_stream(h))

    flows = for_each_port(flow)
    gauges = where(running, duty.gauges, _gauges_at_rest(machine, flows.evaporator.T_out))
    return solution.next_guess, OperatingPoint(
        **vars(flows),
        **vars(gauges),
        status=status,
        P_el=machine.standby_power + duty.power,
        extrapolated=duty.extrapolated,
    )
