"""The machine's equations as two pure functions: `step` in time, and `steady` for a point.

The cycle is quasi-steady: the refrigerant settles at once to the inputs of each step. What takes
time lies around the cycle. A step goes through these stages:

1. `input_checks` refuses impossible inputs, and cleans the others of a host's noise.
2. `operation` solves the steady cycle, and tests it against the machine's limits.
3. `sequencer` applies the minimum on and off times, which gives the step's periods of rest and run.
4. `defrosting` gives a share of the run to defrosts, if the machine has a coil that frosts.
5. `metering` passes the heat through start-up and thermal masses, and adds it to the meters.

In a machine with its own control, `following` chooses the speed before the second stage.
"""

from collections.abc import Callable
from dataclasses import replace

from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.core.tracing import (
    Condition,
    Real,
    all_of,
    branch,
    iterate,
    maximum,
    negate,
    subroutine,
    where,
)
from heatpump_component.cycle.kinds import Guess
from heatpump_component.machine import Machine
from heatpump_component.outputs import OperatingPoint
from heatpump_component.ports import Inputs, for_each_port
from heatpump_component.status import Status
from heatpump_component.stepping.defrosting import metered_with_frost
from heatpump_component.stepping.exchange import (
    latent_cooling,
    share_of,
    steady_exchanges,
    unless_failed,
)
from heatpump_component.stepping.following import advance_following, at_set_point
from heatpump_component.stepping.input_checks import (
    NONE_REFUSED,
    as_read,
    first_refused,
    has_temperature,
)
from heatpump_component.stepping.metering import gauges_at_rest, joined, metered
from heatpump_component.stepping.operation import Attempt, Operation, attempt
from heatpump_component.stepping.speed_search import shared_attempt
from heatpump_component.stepping.state import Progress, State, StepConstants
from heatpump_component.transient import frost, sequencer
from heatpump_component.transient.sequencer import SLOWEST

_MOST_PARTS = 2**24 - 1  # of one step; enough for decades of cycling, or of defrosts cut short


def step(machine: Machine, state: State, inputs: Inputs, dt: Real) -> State:
    """Return the state, with its outputs, after `dt` seconds of held inputs.

    A step of no length from `State()` gives the initial outputs. If the status says
    `INVALID_INPUT` or `NOT_CONVERGED`, the step has failed and the caller must discard it.
    """
    refused = first_refused(machine, inputs)
    is_valid = refused == NONE_REFUSED
    # With the fan at rest, a host may send any number as the air's temperature. If that number is
    # impossible, we take 0 degC, at which no frost thaws.
    knows_outdoors = has_temperature(machine, inputs, "evaporator")
    T_outdoors = where(knows_outdoors, inputs.evaporator.T_in, ZERO_CELSIUS)
    read = as_read(machine, inputs, state.sequencer.running_speed(inputs.speed))
    held = StepConstants(machine, read, T_outdoors, is_valid)
    has_events = machine.frost or machine.control
    state = _in_parts(held, state, dt) if has_events else _advance(held, state, dt).state
    status = where(is_valid, state.outputs.status, Status.INVALID_INPUT)
    return replace(state, outputs=replace(state.outputs, status=status), refused_input=refused)


def _in_parts(held: StepConstants, state: State, dt: Real) -> State:
    """Take a step of a machine that frosts, or has its own control.

    A defrost that protection cuts short changes the schedule of the rest of the step, and so does
    a switch of the control. So the step is taken in parts, each up to the next such event. Most
    steps have just one part.
    """

    def keep_going(progress: Progress) -> Condition:
        has_failed = progress.state.outputs.status == Status.NOT_CONVERGED
        return all_of(progress.time_left > 0, negate(has_failed))

    def advance(last: Progress, held: StepConstants, dt: Real) -> Progress:
        now = _advance_once(held, last.state, last.time_left)
        share = share_of(dt - now.time_left, last.time_left - now.time_left)
        outputs = joined(held.machine, last.state.outputs, now.state.outputs, share)
        return replace(now, state=replace(now.state, outputs=outputs))

    first = _advance_once(held, state, dt)
    last, has_ended = iterate(keep_going, advance, first, held, dt, limit=_MOST_PARTS)
    status = where(has_ended, last.state.outputs.status, Status.NOT_CONVERGED)
    return replace(last.state, outputs=replace(last.state.outputs, status=status))


def _advance(held: StepConstants, state: State, dt: Real) -> Progress:
    """Advance by `dt`, or up to the next event of a defrost that protection limits."""
    tries_to_run = all_of(held.is_valid, state.sequencer.tries_to_run(held.inputs.speed, dt))
    return branch(tries_to_run, _advance_with_compressor, _advance_at_rest, held, state, dt)


@subroutine  # called in two places, and compiled once
def _advance_once(held: StepConstants, state: State, dt: Real) -> Progress:
    if held.machine.control:
        return advance_following(_advance, held, state, dt)
    return _advance(held, state, dt)


def _advance_at_rest(held: StepConstants, state: State, dt: Real) -> Progress:
    machine, inputs = held.machine, held.inputs
    schedule = sequencer.rest(machine.protection, state.sequencer, inputs.speed, dt)
    if machine.frost:
        state = replace(state, frost=frost.thawed(state.frost, held.T_outdoors, dt))
    return Progress(metered(machine, state, inputs, dt, schedule, Operation()))


def _advance_with_compressor(held: StepConstants, state: State, dt: Real) -> Progress:
    machine, inputs = held.machine, held.inputs
    speed = state.sequencer.running_speed(inputs.speed)
    open_share = machine.frost.open_share(state.frost, dt) if machine.frost else 1.0
    # A search for the speed solves at many speeds, and so leaves no trend to follow.
    trend = None if machine.control else state.trend
    found = _attempt_of(machine)(machine, inputs, speed, state.guess, open_share, trend)
    schedule = sequencer.attempt(
        machine.protection, state.sequencer, inputs.speed, found.status, dt
    )
    operation = where(found.status == Status.RUNNING, found.operation, Operation())
    state = replace(state, guess=found.next_guess, trend=found.next_trend or state.trend)
    if machine.frost is None:
        return Progress(metered(machine, state, inputs, dt, schedule, operation))
    return metered_with_frost(held, state, dt, schedule, operation)


def _attempt_of(machine: Machine) -> Callable[..., Attempt]:
    return shared_attempt if machine.control else attempt


def steady(
    parameters: tuple[Machine, Condition], guess: Guess, inputs: Inputs
) -> tuple[Guess, OperatingPoint]:
    """Return the next guess, and the point at which `step` settles if the inputs are held.

    The parameters are the machine, and whether to show a cycle even if protection would stop it.
    The coil is taken as free of frost, and there is no field allowance. A machine that would cycle
    is shown at its least speed.
    """
    machine, ignores_protection = parameters
    is_valid = first_refused(machine, inputs) == NONE_REFUSED
    inputs = as_read(machine, inputs)
    is_found: Condition = True
    if machine.control:
        inputs, is_found = at_set_point(machine, inputs, guess)
    found = _attempt_of(machine)(machine, inputs, maximum(inputs.speed, SLOWEST), guess, 1.0, None)
    status = where(inputs.speed >= SLOWEST, found.status, Status.OFF)
    status = where(is_found, status, Status.NOT_CONVERGED)
    status = where(is_valid, status, Status.INVALID_INPUT)
    is_shown = where(ignores_protection, True, status == Status.RUNNING)
    operation = where(is_shown, found.operation, Operation())
    powers = operation.powers

    exchanges = steady_exchanges(machine, inputs, powers)
    flows = for_each_port(lambda port: exchanges[port].flow)
    gauges = where(is_shown, operation.gauges, gauges_at_rest(machine, flows.evaporator.T_out))
    return found.next_guess, OperatingPoint(
        **vars(flows),
        **vars(gauges),
        status=unless_failed(status, exchanges),
        P_el=machine.standby_power + powers.electric,
        P_fan=powers.fans,
        P_fuel=powers.fuel,
        extrapolated=operation.extrapolated,
        Q_flow_latent=latent_cooling(machine, inputs, exchanges),
    )
