"""The kinds of cycle: what each provides, which kind a circuit is, and its solution.

A step or a steady point reaches its cycle only through this module. A new kind is one file with a
class that follows `CycleProblem`. It is then named here twice: in `problem_of`, and in `Guess`.
"""

import operator
from dataclasses import dataclass, replace
from typing import Any, Protocol

from heatpump_component.core.schema.records import numbers, rebuild
from heatpump_component.core.tracing import Condition, Real, absolute, maximum, where
from heatpump_component.core.tracing.derivatives import Matrix
from heatpump_component.cycle import single_stage, solver, tracking
from heatpump_component.cycle.circuit import Circuit
from heatpump_component.cycle.conditions import Conditions
from heatpump_component.cycle.limits import Limit
from heatpump_component.cycle.result import Cycle
from heatpump_component.cycle.solver import Problem, Trial, Unknowns


class CycleProblem(Problem, Protocol):
    """The equations of one kind of cycle under given conditions. Its result is a `Cycle`."""

    def origin(self) -> Unknowns:
        """Return the value from which a `Guess` counts each unknown."""

    def limits(self, cycle: Any) -> list[Limit]:
        """Return a flag for each end of the range in which the equations hold."""


def problem_of(circuit: Circuit, conditions: Conditions) -> CycleProblem:
    """Return the kind of cycle that the circuit's parts make."""
    return single_stage.SingleStage(circuit, conditions)


@dataclass(frozen=True, kw_only=True)
class Guess(single_stage.Unknowns):
    """Where the solver starts. It inherits the unknowns of every kind of cycle.

    So the machine's state has the same fields whatever its cycle, and each kind uses its own.
    Kinds that give an unknown the same name share that field, so they must give it one default.
    """


COLD_START = Guess()

_UNKNOWN_COUNT = len(numbers(COLD_START))
_LARGEST_DRIFT = 1.5  # K in a step; a larger change is a jump, which says nothing of the next step


@dataclass(frozen=True, kw_only=True)
class Trend:
    """What the solver keeps from one time step to the next, beside its guess, to save time.

    A kind of cycle uses as many leading items, rows and columns as it has unknowns.
    """

    drift: tuple[Real, ...] = (0.0,) * _UNKNOWN_COUNT
    """By how much the guess for each unknown changed in the last step."""
    inverse: Matrix = ((0.0,) * _UNKNOWN_COUNT,) * _UNKNOWN_COUNT
    """The approximate inverse of the Jacobian, which `tracking` calls H."""


@dataclass(frozen=True, kw_only=True)
class Solution:
    x: Unknowns
    cycle: Cycle
    has_converged: Condition
    next_guess: Guess
    next_trend: Trend | None = None


def solve_cycle(problem: CycleProblem, guess: Guess, trend: Trend | None = None) -> Solution:
    """Solve the cycle, starting from `COLD_START` or from an earlier solution's `next_guess`.

    If that solution is of the last time step, its `next_trend` makes this one faster.
    """
    _check_cold_start(type(problem.origin())(), type(guess)())
    if trend is not None:
        return _tracked(problem, guess, trend)
    found = solver.solve(problem, unknowns_at(problem, guess))
    return _solution(found, _guess_for(problem, found.x, guess))


def _tracked(problem: CycleProblem, guess: Guess, trend: Trend) -> Solution:
    """Expect the guess to drift as it did in the last step, and track the solution from there."""
    start = unknowns_at(problem, guess)
    count = len(numbers(start))
    expected = rebuild(start, map(operator.add, numbers(start), trend.drift))
    found = tracking.track(problem, expected, tuple(row[:count] for row in trend.inverse[:count]))

    best = found.refined(problem)
    drift = tuple(map(operator.sub, numbers(best), numbers(start)))
    is_drift = maximum(*map(absolute, drift)) < _LARGEST_DRIFT
    unused = (0.0,) * (_UNKNOWN_COUNT - count)
    next_trend = Trend(
        drift=where(is_drift, drift + unused, Trend().drift),
        inverse=(*(row + unused for row in found.inverse), *Trend().inverse[count:]),
    )
    return _solution(found.trial, _guess_for(problem, best, guess), next_trend)


def _solution(found: Trial, next_guess: Guess, next_trend: Trend | None = None) -> Solution:
    return Solution(
        x=found.x,
        cycle=found.result,
        has_converged=found.has_converged,
        next_guess=next_guess,
        next_trend=next_trend,
    )


def _guess_for(problem: CycleProblem, x: Unknowns, others: Guess) -> Guess:
    """Return the guess that stands for `x`. The unknowns of other kinds keep their values."""
    origin = vars(problem.origin())
    return replace(others, **{name: getattr(x, name) - zero for name, zero in origin.items()})


def _check_cold_start(of_kind: Unknowns, inherited: Guess) -> None:
    """Fail if one kind's default has hidden another's, which inheritance would do in silence."""
    hidden = [name for name, start in vars(of_kind).items() if getattr(inherited, name) != start]
    assert not hidden, f"two kinds of cycle give different defaults to {hidden}; rename one"


def unknowns_at(problem: CycleProblem, guess: Guess) -> Unknowns:
    """Return the values of a problem's unknowns that a guess stands for."""
    origin = problem.origin()
    return replace(origin, **{name: getattr(guess, name) + x for name, x in vars(origin).items()})
