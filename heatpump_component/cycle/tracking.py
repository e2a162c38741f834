"""Following a solution from one time step to the next, while its problem changes little.

The Jacobian dr/dx of the residuals costs three times as much as the residuals themselves, and it
hardly changes within a minute. So we remember its inverse H, and take quasi-Newton steps:

    x_new = x - H r(x)

After each, Broyden's update corrects H by what the step has shown:

    H_new = H + (dx - H dr) (dx^T H) / (dx^T H dr),  with dx = x_new - x and dr = r(x_new) - r(x)

H is worked out anew where the residuals are large or fall slowly. After a jump, such as a start,
and wherever these steps fail, `solver.solve` takes over.

Source: Broyden (1965), "A class of methods for solving nonlinear simultaneous equations",
Mathematics of Computation 19(92), 577-593. The tolerance and the thresholds are our choice.
"""

from dataclasses import dataclass, replace

from heatpump_component.core.schema.records import numbers
from heatpump_component.core.tracing import (
    Condition,
    absolute,
    all_of,
    iterate,
    maximum,
    negate,
    only_if,
    total,
    where,
)
from heatpump_component.core.tracing.derivatives import Matrix, Vector, dot, times
from heatpump_component.cycle import solver
from heatpump_component.cycle.solver import Problem, Trial, Unknowns

_TOLERANCE = solver.TOLERANCE / 5
"""Newton's method mostly ends far within its tolerance, but quasi-Newton steps only just within.
So they need a tighter one to be as accurate."""

_MOST_STEPS = 7
_LARGE_RESIDUAL = 1.0  # K
_JUMP = 10.0  # K, of the residuals
_SLOW_FALL = 0.3  # the residuals after a step, as a share of those before it
_SHORTEST_STEP = 1e-7  # K; what a shorter step shows of the slopes is drowned in rounding errors


@dataclass(frozen=True, kw_only=True)
class Tracked:
    trial: Trial
    inverse: Matrix
    """H, or zeros if it is not known."""
    is_stale: Condition
    """Whether H must be worked out anew before the next step."""
    needs_step: Condition

    def refined(self, problem: Problem) -> Unknowns:
        """Return the unknowns after one more step, which is a better guess at almost no cost."""
        step = times(self.inverse, numbers(self.trial.residuals))
        return solver.stepped(problem, self.trial.x, step)


def track(problem: Problem, guess: Unknowns, inverse: Matrix) -> Tracked:
    """Return the solution. The caller must report a failure if it has not converged."""
    first = solver.evaluated(problem, solver.within_bounds(problem, guess))
    is_near = all_of(inverse[0][0] != 0, first.squared_error < _JUMP**2)
    is_stale = first.squared_error > _LARGE_RESIDUAL**2
    # Even a guess within the tolerance gets a step, so that the smallest change has its effect.
    start = Tracked(trial=first, inverse=inverse, is_stale=is_stale, needs_step=is_near)
    found, has_ended = iterate(
        lambda now: now.needs_step, _improved, start, problem, limit=_MOST_STEPS
    )
    return only_if(negate(all_of(is_near, has_ended)), _solved, problem, guess, otherwise=found)


def _solved(problem: Problem, guess: Unknowns) -> Tracked:
    trial = solver.solve(problem, guess)
    inverse = _finite_or_zeros(_exact_inverse(problem, trial.x))
    return Tracked(trial=trial, inverse=inverse, is_stale=False, needs_step=False)


def _exact_inverse(problem: Problem, x: Unknowns) -> Matrix:
    return solver.linearised(problem, x).inverse


def _improved(now: Tracked, problem: Problem) -> Tracked:
    before = now.trial
    inverse = only_if(now.is_stale, _exact_inverse, problem, before.x, otherwise=now.inverse)
    after = solver.evaluated(problem, replace(now, inverse=inverse).refined(problem))
    dx = _difference(numbers(after.x), numbers(before.x))
    dr = _difference(numbers(after.residuals), numbers(before.residuals))
    return Tracked(
        trial=after,
        inverse=_finite_or_zeros(_broyden_update(inverse, dx, dr)),
        is_stale=after.squared_error > _SLOW_FALL**2 * before.squared_error,
        needs_step=negate(all_of(after.has_converged, after.squared_error < _TOLERANCE**2)),
    )


def _broyden_update(H: Matrix, dx: Vector, dr: Vector) -> Matrix:
    H_dr = times(H, dr)
    dx_H = times(tuple(zip(*H, strict=True)), dx)
    product = dot(dx, H_dr)
    # The product is about dx^T dx, if H is any good.
    scale = where(product > _SHORTEST_STEP**2, 1 / maximum(product, _SHORTEST_STEP**2), 0.0)
    return tuple(
        tuple(item + scale * miss * factor for item, factor in zip(row, dx_H, strict=True))
        for row, miss in zip(H, _difference(dx, H_dr), strict=True)
    )


def _finite_or_zeros(H: Matrix) -> Matrix:
    """A singular Jacobian has no inverse, and the state must never hold a NaN."""
    is_finite = absolute(total(numbers(H))) < solver.FINITE
    return where(is_finite, H, tuple((0.0,) * len(row) for row in H))


def _difference(a: Vector, b: Vector) -> Vector:
    return [one - other for one, other in zip(a, b, strict=True)]
