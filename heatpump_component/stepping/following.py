"""A step of a machine with its own control, as far as the control's next switch.

The control stands between the host and the compressor. It turns the set point into the speed that
a machine without control would be given, and says for how long that speed holds. So a pause or a
restart falls at its own moment, however long the host's step is.

The time to a switch is predicted from the steady heat flow, while the surplus adds up the heat
that the stream really receives. After a start or a defrost the prediction therefore comes early,
and the next part of the step makes up the rest.

The control also has a flow switch. A pump takes time to run up and down, and meanwhile even the
least speed may be forbidden. If so, and a main flow is below half its rated one, the control rests
with the status `NO_FLOW`. That is no protection stop, so a start follows as soon as the flow does.

`transient/control.py` has the rules of cycling, and `speed_search` finds the speed.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from heatpump_component.core.tracing import (
    Condition,
    Real,
    all_of,
    any_of,
    clip,
    maximum,
    minimum,
    negate,
    only_if,
    where,
)
from heatpump_component.cycle.kinds import Guess
from heatpump_component.machine import Machine
from heatpump_component.parts.exchanger import Exchanger
from heatpump_component.ports import Inputs
from heatpump_component.status import Status
from heatpump_component.stepping.input_checks import has_set_point, with_fans_at
from heatpump_component.stepping.operation import is_cooling
from heatpump_component.stepping.speed_search import (
    RATED_SPEED,
    Trial,
    direction,
    find_speed,
    heat_to_outlet,
    wanted_heat,
)
from heatpump_component.stepping.state import Progress, State, StepConstants
from heatpump_component.transient.control import LEAST_HEAT_FLOW, ControlState
from heatpump_component.transient.sequencer import SLOWEST

Advance = Callable[[StepConstants, State, Real], Progress]
"""Takes a step, or its part up to an event, at the speed that the inputs hold."""

_SWITCH_TOLERANCE = 0.5  # s; a switch that is due sooner than this happens at once
_LONGEST_DEFROST = 600.0  # s; our estimate, which bounds the heat that cycling makes up for
_SWITCHING_FLOW = 0.5  # of the rated flow; our estimate


@dataclass(frozen=True, kw_only=True)
class _Decision:
    """What the control asks of the compressor, and for how long."""

    speed: Real
    duration: Real
    control: ControlState
    counts_surplus: Condition
    """False while the machine modulates. It then gives what is wanted, or all that it can."""


def advance_following(advance: Advance, held: StepConstants, state: State, dt: Real) -> Progress:
    """Advance by `dt`, or up to the next switch of the control or event of a defrost."""
    machine, inputs = held.machine, held.inputs
    follows = all_of(held.is_valid, has_set_point(machine, inputs), inputs.speed >= SLOWEST)
    wanted = wanted_heat(machine, inputs)
    control = _before_search(held, state.control, wanted)

    calls = all_of(follows, wanted > LEAST_HEAT_FLOW, negate(control.is_pausing))
    waiting = Trial(speed=inputs.speed, guess=state.guess), True
    searches = all_of(calls, state.sequencer.tries_to_run(inputs.speed, dt))
    trial, is_found = only_if(searches, _search, held, state, dt, otherwise=waiting)

    as_given = _Decision(
        speed=inputs.speed, duration=dt, control=ControlState(), counts_surplus=False
    )
    awaits_flow = all_of(searches, negate(trial.is_allowed), _is_short_of_flow(machine, inputs))
    calls = all_of(calls, negate(awaits_flow))
    decision = where(follows, _decide(held, control, wanted, calls, trial, dt), as_given)

    if speeds := machine.compressor.speed_range:
        # If the minimum on time keeps the compressor from resting, it runs at its least speed.
        slowed = replace(state.sequencer, speed=minimum(state.sequencer.speed, speeds[0]))
        state = replace(state, sequencer=where(follows, slowed, state.sequencer))
    running_speed = state.sequencer.running_speed(decision.speed)
    asked = with_fans_at(machine, replace(inputs, speed=decision.speed), running_speed)
    part = replace(held, inputs=asked)
    progress = advance(part, replace(state, guess=trial.guess), decision.duration)

    after, elapsed = progress.state, decision.duration - progress.time_left
    gained = where(decision.counts_surplus, _excess(part, after) * elapsed, 0.0)
    shows_switch = all_of(awaits_flow, after.outputs.status == Status.OFF)
    status = where(shows_switch, Status.NO_FLOW, after.outputs.status)
    status = where(is_found, status, Status.NOT_CONVERGED)
    after = replace(
        after,
        outputs=replace(after.outputs, status=status),
        control=replace(decision.control, surplus=decision.control.surplus + gained),
    )
    return Progress(after, dt - decision.duration + progress.time_left)


def at_set_point(machine: Machine, inputs: Inputs, guess: Guess) -> tuple[Inputs, Condition]:
    """Return the inputs with the speed at which the control settles, and whether it was found."""
    follows = all_of(has_set_point(machine, inputs), inputs.speed >= SLOWEST)
    calls = all_of(follows, wanted_heat(machine, inputs) > LEAST_HEAT_FLOW)
    idle = Trial(speed=where(follows, 0.0, inputs.speed), guess=guess), True
    trial, is_found = only_if(
        calls, find_speed, machine, inputs, RATED_SPEED, guess, otherwise=idle
    )
    return with_fans_at(machine, replace(inputs, speed=trial.speed), trial.speed), is_found


def _before_search(held: StepConstants, control: ControlState, wanted: Real) -> ControlState:
    """Drop any surplus or debt that cycling cannot explain, and end a pause that is over.

    A resting machine passes a little heat between room and water, which would add up for months.
    """
    machine = held.machine
    assert machine.control
    longest_rest = machine.protection.min_off_time + _LONGEST_DEFROST
    longest_run = machine.protection.min_on_time + machine.control.shortest_cycle / 2
    surplus = clip(control.surplus, -wanted * longest_rest, control.Q_flow_running * longest_run)
    cools = is_cooling(machine, held.inputs)
    keeps_mode = where(cools, control.is_cooling, negate(control.is_cooling))
    control = replace(control, surplus=where(keeps_mode, surplus, 0.0), is_cooling=cools)
    # A run that ends because nothing is wanted leaves a surplus too, which is used up first.
    has_paused = any_of(control.is_pausing, wanted <= LEAST_HEAT_FLOW)
    is_pausing = all_of(has_paused, control.time_to_restart(wanted) > _SWITCH_TOLERANCE)
    return replace(control, is_pausing=is_pausing)


def _is_short_of_flow(machine: Machine, inputs: Inputs) -> Condition:
    """A built-in fan has no flow switch, and without a rated flow only a standstill is short."""
    pumped = {"evaporator": machine.evaporator, "condenser": machine.condenser}
    return any_of(
        *(
            inputs[port].m_flow <= _SWITCHING_FLOW * _rated_flow(exchanger)
            for port, exchanger in pumped.items()
            if exchanger.fan_power is None
        )
    )


def _rated_flow(exchanger: Exchanger) -> Real:
    return 0.0 if exchanger.m_flow_rated is None else exchanger.m_flow_rated


def _search(held: StepConstants, state: State, dt: Real) -> tuple[Trial, Condition]:
    machine, sequencer = held.machine, state.sequencer
    open_share = machine.frost.open_share(state.frost, dt) if machine.frost else 1.0
    first_speed = where(sequencer.is_running, sequencer.speed, RATED_SPEED)
    return find_speed(machine, held.inputs, first_speed, state.guess, open_share)


def _decide(
    held: StepConstants,
    control: ControlState,
    wanted: Real,
    calls: Condition,
    trial: Trial,
    dt: Real,
) -> _Decision:
    """Choose between resting, running at the least speed until a pause, and modulating."""
    assert held.machine.control
    cycles = all_of(calls, trial.gives_too_much)
    modulates = all_of(calls, trial.is_allowed, negate(cycles))
    to_pause = held.machine.control.time_to_pause(
        control.surplus, trial.Q_flow, trial.Q_flow_wanted
    )
    is_pausing = any_of(control.is_pausing, all_of(cycles, to_pause <= _SWITCH_TOLERANCE))
    to_switch = where(is_pausing, control.time_to_restart(wanted), where(cycles, to_pause, dt))
    surplus = where(modulates, maximum(control.surplus, 0), control.surplus)
    Q_flow = where(trial.is_allowed, trial.Q_flow, control.Q_flow_running)
    return _Decision(
        speed=where(all_of(calls, negate(is_pausing)), trial.speed, 0.0),
        duration=minimum(maximum(to_switch, _SWITCH_TOLERANCE), dt),
        control=replace(control, surplus=surplus, is_pausing=is_pausing, Q_flow_running=Q_flow),
        counts_surplus=negate(modulates),
    )


def _excess(held: StepConstants, after: State) -> Real:
    """Return the mean heat flow of a part of a step, less the wanted one."""
    machine, inputs, port = held.machine, held.inputs, after.outputs.condenser
    if machine.has("condenser.Q_flow_set"):
        given = direction(machine, inputs) * port.Q_flow
    else:
        given = heat_to_outlet(machine, inputs, port.T_out)
    return given - wanted_heat(machine, inputs)
