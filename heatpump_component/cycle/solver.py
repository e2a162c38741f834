"""A solver that always answers: Newton's method, and bisection where that does not settle.

It knows no cycle. A `Problem` declares its unknowns as a record of numbers, each with two bounds
and one residual that rises with it. The solver looks for

    clip(residual, x - high, x - low) = 0    for each unknown x

This holds at a root of the residual, and also at a bound that the residual pushes against. So there
is always a solution, and one at a bound is no failure. The problem says what it means.

From a near solution Newton's method takes one or two steps, and from cold about three. If it has
not converged after 15, the problem's fallback runs: a nest of searches in one unknown each, which
is slow but sure. All unknowns and residuals are scaled to kelvin, so that one tolerance serves.

Source: our own.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Protocol

from heatpump_component.core.schema.records import numbers, rebuild
from heatpump_component.core.tracing import (
    Condition,
    Real,
    absolute,
    all_of,
    branch,
    clip,
    iterate,
    negate,
    subroutine,
    where,
)
from heatpump_component.core.tracing.derivatives import Linearisation, Vector, linearisation, times

TOLERANCE = 1e-4
"""On the root of the sum of the squared residuals, in kelvin."""

FINITE = 1e100
"""A step below this is a number, whereas a singular Jacobian gives infinity or NaN."""

_NEWTON_STEPS = 15
_LONGEST_STEP = 25.0  # K, of any unknown in one Newton step
_HALVINGS = 56  # close a bracket down to the last digit of a float
_SUBSTITUTIONS = 63
_INNER_TOLERANCE = TOLERANCE / 1e4  # of an unknown that is solved anew for each trial of another

Unknowns = Any
"""A frozen dataclass of numbers. Residuals and bounds are records of the same class."""


class Problem(Protocol):
    """Equations to solve. A problem is itself a record, so that its numbers can be traced."""

    def bounds(self) -> tuple[Unknowns, Unknowns]:
        """Return the lowest and the highest value of each unknown."""

    def evaluate(self, x: Unknowns) -> tuple[Unknowns, Any]:
        """Return the residuals, and a record of results that has the field `has_converged`."""

    def fallback(self) -> "Search":
        """Return the search that solves for all unknowns without a guess."""


@dataclass(frozen=True, kw_only=True)
class Trial:
    """A problem, evaluated at one value of its unknowns."""

    x: Unknowns
    residuals: Unknowns
    result: Any

    @property
    def squared_error(self) -> Real:
        return sum(residual * residual for residual in numbers(self.residuals))

    @property
    def has_converged(self) -> Condition:
        return all_of(self.squared_error < TOLERANCE**2, self.result.has_converged)


def solve(problem: Problem, guess: Unknowns) -> Trial:
    """Return the solution. The caller must report a failure if it has not converged."""
    found = _newton(problem, guess)
    return branch(
        found.has_converged,
        lambda _, found: found,
        lambda problem, _: _fall_back(problem),
        problem,
        found,
    )


def trial_at(problem: Problem, x: Unknowns) -> Trial:
    """Evaluate a problem with its bounds, in a form that can be differentiated."""

    def bounded(residual: Real, value: Real, low: Real, high: Real) -> Real:
        return clip(residual, value - high, value - low)

    residuals, result = problem.evaluate(x)
    return Trial(x=x, residuals=_each(bounded, residuals, x, *problem.bounds()), result=result)


evaluated = subroutine(trial_at)
"""`trial_at`, compiled only once for the many places that evaluate the problem."""


@subroutine
def linearised(problem: Problem, x: Unknowns) -> Linearisation:
    """Return the residuals, and the inverse of their Jacobian."""
    return linearisation(lambda x: trial_at(problem, x).residuals, x)


def within_bounds(problem: Problem, x: Unknowns) -> Unknowns:
    return _each(clip, x, *problem.bounds())


def stepped(problem: Problem, x: Unknowns, step: Vector) -> Unknowns:
    """Return the unknowns less a Newton step, which is limited in length and by the bounds."""

    def moved(value: Real, step: Real) -> Real:
        # A singular Jacobian gives no step, and the fallback then takes over.
        limited = clip(step, -_LONGEST_STEP, _LONGEST_STEP)
        return where(absolute(step) < FINITE, value - limited, value)

    return within_bounds(problem, _each(moved, x, tuple(step)))


def _each(function: Callable[..., Real], *records: Unknowns) -> Unknowns:
    """Apply a function to each unknown's numbers in several records."""
    return rebuild(records[0], map(function, *map(numbers, records)))


def _newton(problem: Problem, start: Unknowns) -> Trial:
    def advance(x: Unknowns, problem: Problem) -> Trial:
        at_x = linearised(problem, x)
        return evaluated(problem, stepped(problem, x, times(at_x.inverse, at_x.residuals)))

    last, _ = iterate(  # the trial itself says whether it has converged
        lambda trial: negate(trial.has_converged),
        lambda trial, problem: advance(trial.x, problem),
        advance(within_bounds(problem, start), problem),
        problem,
        limit=_NEWTON_STEPS,
    )
    return last


def _fall_back(problem: Problem) -> Trial:
    lowest, _ = problem.bounds()
    x = problem.fallback().run(problem, lowest)
    found = evaluated(problem, x)
    # A trickle of water magnifies the inner unknowns' last errors, which Newton's method removes.
    return where(found.has_converged, found, _newton(problem, x))


class Search(Protocol):
    """A way to solve for some unknowns while the others are held."""

    def run(self, problem: Problem, x: Unknowns) -> Unknowns:
        """Return the best values found. The caller tests the residuals."""


@dataclass(frozen=True, kw_only=True)
class _Bracket:
    low: Real
    high: Real
    x: Unknowns
    residual: Real


@dataclass(frozen=True)
class Bisection:
    """Bisect one unknown between its bounds. For each trial, run the inner searches in turn."""

    unknown: str
    inner: tuple[Search, ...] = ()

    def run(self, problem: Problem, x: Unknowns) -> Unknowns:
        def halve(bracket: _Bracket, problem: Problem) -> _Bracket:
            middle = (bracket.low + bracket.high) / 2
            x = replace(bracket.x, **{self.unknown: middle})
            for search in self.inner:
                x = search.run(problem, x)
            residual = getattr(evaluated(problem, x).residuals, self.unknown)
            return _Bracket(
                low=where(residual > 0, bracket.low, middle),
                high=where(residual > 0, middle, bracket.high),
                x=x,
                residual=residual,
            )

        def keep_going(bracket: _Bracket) -> Condition:
            return absolute(bracket.residual) > _INNER_TOLERANCE

        low, high = (getattr(bound, self.unknown) for bound in problem.bounds())
        whole = _Bracket(low=low, high=high, x=x, residual=high - low)
        last, _ = iterate(keep_going, halve, whole, problem, limit=_HALVINGS)
        return last.x


@dataclass(frozen=True)
class Substitution:
    """Fixed-point iteration, for an unknown whose residual is x - f(x), where f changes slowly."""

    unknown: str

    def run(self, problem: Problem, x: Unknowns) -> Unknowns:
        def substitute(last: tuple[Unknowns, Real], problem: Problem) -> tuple[Unknowns, Real]:
            x, _ = last
            residual = getattr(evaluated(problem, x).residuals, self.unknown)
            return replace(x, **{self.unknown: getattr(x, self.unknown) - residual}), residual

        def keep_going(last: tuple[Unknowns, Real]) -> Condition:
            return absolute(last[1]) > _INNER_TOLERANCE

        low, high = (getattr(bound, self.unknown) for bound in problem.bounds())
        (x, _), _ = iterate(keep_going, substitute, (x, high - low), problem, limit=_SUBSTITUTIONS)
        return x
