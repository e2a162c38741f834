"""The speed at which a machine with its own control meets its set point.

The cycle is quasi-steady, so the control needs no gains and no tuning. It solves

    Q_flow(speed) = Q_flow_wanted
    Q_flow_wanted = Q_flow_set,   or   m_flow * (h(T_out_set) - h(T_in))

    Q_flow  steady heat flow into the condenser's stream, or in cooling out of it [W]. For a
            supply temperature it is the sensible part alone
    h       specific enthalpy of the stream [J/kg], and m_flow its mass flow [kg/s]

The outlet then approaches its set point with the time constant of the exchanger's thermal mass,
whatever the inlet does and however long the steps are.

The speed stays between the compressor's least and the input `speed`. A compressor without a
`speed_range` has only its rated speed. As a real inverter does, the control slows down rather than
run into a limit of the protection, so the machine stops only if even its least speed is forbidden.

Source: the secant method, kept within a bracket by bisection.
"""

from dataclasses import dataclass

from heatpump_component.core.tracing import (
    Condition,
    Real,
    absolute,
    all_of,
    any_of,
    clip,
    iterate,
    maximum,
    minimum,
    negate,
    subroutine,
    where,
)
from heatpump_component.cycle.kinds import Guess
from heatpump_component.machine import Machine
from heatpump_component.ports import Inputs
from heatpump_component.status import Status
from heatpump_component.stepping.input_checks import fluid_at, with_fans_at
from heatpump_component.stepping.operation import Powers, attempt, is_cooling
from heatpump_component.transient.control import LEAST_HEAT_FLOW
from heatpump_component.transient.thermal_mass import thermal_mass

RATED_SPEED = 1.0

_HEAT_TOLERANCE = 1e-4  # of the wanted heat flow, which is 0.001 K of a rise of 10 K
_NARROWEST_BRACKET = 1e-3  # of the rated speed; the search comes this close to a limit
_MOST_TRIALS = 63  # bisection alone needs 12

shared_attempt = subroutine(attempt)
"""`attempt`, compiled once for the search and for the step that follows it."""


@dataclass(frozen=True, kw_only=True)
class Trial:
    """The machine at one speed."""

    speed: Real
    is_allowed: Condition = False
    """Protection lets the machine run there."""
    Q_flow: Real = 0.0
    Q_flow_wanted: Real = 0.0
    guess: Guess
    """The solution of its cycle."""

    @property
    def excess(self) -> Real:
        return self.Q_flow - self.Q_flow_wanted

    @property
    def gives_too_much(self) -> Condition:
        return self.excess > _HEAT_TOLERANCE * self.Q_flow_wanted


@dataclass(frozen=True, kw_only=True)
class _Bound:
    """One end of the bracket. At first it is an end of the speed range, and not yet tried."""

    speed: Real
    is_tried: Condition = False


@dataclass(frozen=True, kw_only=True)
class _Search:
    next_speed: Real
    low: _Bound
    high: _Bound
    latest: Trial
    """The latest trial that protection has allowed. Until there is one, it is the least speed."""
    is_done: Condition = False
    has_failed: Condition = False
    """The cycle of a trial was not solved."""


def wanted_heat(machine: Machine, inputs: Inputs) -> Real:
    """Return the heat flow that meets the set point. It is never negative, in cooling either."""
    stream = inputs.condenser
    if machine.has("condenser.Q_flow_set"):
        return stream.Q_flow_set
    return maximum(heat_to_outlet(machine, inputs, stream.T_out_set), 0)


def heat_to_outlet(machine: Machine, inputs: Inputs, T_out: Real) -> Real:
    """Return the sensible heat flow that gives this outlet, counted in the mode's direction."""
    fluid, stream = fluid_at(machine, "condenser"), inputs.condenser
    return direction(machine, inputs) * stream.m_flow * (fluid.h(T_out) - fluid.h(stream.T_in))


def direction(machine: Machine, inputs: Inputs) -> Real:
    """Return 1 in heating, and -1 in cooling."""
    return where(is_cooling(machine, inputs), -1.0, 1.0)


def find_speed(
    machine: Machine, inputs: Inputs, first_speed: Real, guess: Guess, open_share: Real = 1.0
) -> tuple[Trial, Condition]:
    """Return the allowed trial that comes nearest to the set point, and whether it was found.

    If protection forbids every speed, the result is the least one: not allowed, and with no heat.
    """
    if speeds := machine.compressor.speed_range:
        least = speeds[0]
        most = machine.allowed_speed(inputs, inputs.speed, is_cooling(machine, inputs))
    else:
        least = most = minimum(inputs.speed, RATED_SPEED)
    start = _Search(
        next_speed=clip(first_speed, least, most),
        low=_Bound(speed=least),
        high=_Bound(speed=most),
        latest=Trial(speed=least, guess=guess),
    )
    last, has_ended = iterate(
        lambda search: negate(search.is_done),
        _try_next,
        start,
        machine,
        inputs,
        open_share,
        limit=_MOST_TRIALS,
    )
    return last.latest, all_of(has_ended, negate(last.has_failed))


def _try_next(search: _Search, machine: Machine, inputs: Inputs, open_share: Real) -> _Search:
    speed, before = search.next_speed, search.latest
    inputs = with_fans_at(machine, inputs, speed)
    found = shared_attempt(machine, inputs, speed, before.guess, open_share, None)
    is_allowed = found.status == Status.RUNNING
    trial = Trial(
        speed=speed,
        is_allowed=is_allowed,
        Q_flow=_steady_heat(machine, inputs, found.operation.powers),
        Q_flow_wanted=wanted_heat(machine, inputs),
        guess=found.next_guess,
    )

    # A forbidden speed counts as too fast, unless a higher one is known to be allowed.
    is_below_allowed = all_of(before.is_allowed, speed < before.speed)
    is_too_slow = where(is_allowed, trial.excess < 0, is_below_allowed)
    tried = _Bound(speed=speed, is_tried=True)
    low, high = where(is_too_slow, (tried, search.high), (search.low, tried))

    middle = (low.speed + high.speed) / 2
    after_forbidden = where(before.is_allowed, middle, low.speed)
    proposed = where(is_allowed, _secant(trial, before), after_forbidden)
    leaves_bracket = any_of(
        all_of(low.is_tried, proposed <= low.speed), all_of(high.is_tried, proposed >= high.speed)
    )
    is_met = all_of(is_allowed, absolute(trial.excess) <= _HEAT_TOLERANCE * trial.Q_flow_wanted)
    has_failed = found.status == Status.NOT_CONVERGED
    width = high.speed - low.speed
    is_narrow = any_of(width <= 0, all_of(low.is_tried, high.is_tried, width <= _NARROWEST_BRACKET))
    return _Search(
        next_speed=where(leaves_bracket, middle, clip(proposed, low.speed, high.speed)),
        low=low,
        high=high,
        latest=where(is_allowed, trial, before),
        is_done=any_of(is_met, is_narrow, has_failed),
        has_failed=has_failed,
    )


def _secant(now: Trial, before: Trial) -> Real:
    """Return the speed without excess. Lacking a slope, take the heat as proportional to speed."""
    speed_change = now.speed - before.speed
    slope = (now.excess - before.excess) / where(speed_change == 0, 1.0, speed_change)
    has_slope = all_of(before.is_allowed, slope > LEAST_HEAT_FLOW)
    proportional = maximum(now.Q_flow, LEAST_HEAT_FLOW) / now.speed
    return now.speed - now.excess / where(has_slope, slope, proportional)


def _steady_heat(machine: Machine, inputs: Inputs, powers: Powers) -> Real:
    """Return the heat flow that the control compares with the wanted one."""
    lump = thermal_mass(machine.condenser, inputs.condenser, inputs.T_room)
    into_stream = lump.Q_flow_to_stream(lump.h_steady(powers.sensible("condenser")))
    if machine.has("condenser.Q_flow_set"):
        into_stream -= powers.latent.condenser
    return direction(machine, inputs) * into_stream
