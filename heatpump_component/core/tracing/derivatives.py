"""Newton steps for a system of equations, and the sensitivities of its solution.

The system is r(x) = 0, with as many *residuals* r as *unknowns* x. Both are records. On symbols
CasADi differentiates the graph of r exactly; on floats we take finite differences.

In a kernel the matrix dr/dx is inverted without pivoting, which would need branches: by minors
(Cramer's rule) if it is small, and otherwise by a QR decomposition.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import casadi
import numpy as np

from heatpump_component.core.schema.records import Record, numbers, rebuild
from heatpump_component.core.tracing.control import subroutine
from heatpump_component.core.tracing.graphs import as_vector, from_vector, symbolic
from heatpump_component.core.tracing.holding import HeldResults, holding
from heatpump_component.core.tracing.operations import Real, is_traced

_DIFFERENCE_STEP = 1e-6
"""The step of a finite difference, in each unknown's own unit. It is our choice, for unknowns of
about 1 to 1000: far above their rounding errors, and far below the scale of any curvature."""

_MOST_FOR_MINORS = 4  # unknowns; the cost of minors grows with the factorial of their number

Vector: TypeAlias = Sequence[Real]
Matrix: TypeAlias = tuple[tuple[Real, ...], ...]
"""Its rows."""


@dataclass(frozen=True)
class Linearisation:
    """A system of equations near one value of its unknowns."""

    residuals: tuple[Real, ...]
    inverse: Matrix
    """(dr/dx)^-1."""


def newton_step(equations: Callable[[Record], Record], x: Record) -> Record:
    """Return the step of Newton's method, which is to be subtracted from `x`:

        step = (dr/dx)^-1 r(x),  where r = equations(x)

    If dr/dx is singular, the step is not finite. `equations` may use traced values from an
    enclosing scope, since it becomes part of the caller's graph.

    >>> round(newton_step(lambda x: x**2 - 2, 1.0), 4)
    -0.5
    """
    at_x = linearisation(equations, x)
    return rebuild(x, times(at_x.inverse, at_x.residuals))


def linearisation(equations: Callable[[Record], Record], x: Record) -> Linearisation:
    """Return r(x) and (dr/dx)^-1, under the conditions of `newton_step`."""
    if not is_traced(*numbers(x)):
        return _linearisation_on_floats(equations, x)
    # CasADi differentiates only by plain symbols, and `x` may hold whole expressions. So all is
    # derived for fresh symbols, and `x` is put in their place afterwards.
    unknowns, symbols = symbolic(x)
    with holding(constants := HeldResults()):
        residuals = as_vector(equations(unknowns))
    dr_dx = casadi.jacobian(residuals, symbols, {"allow_reverse": False})
    inverse = casadi.densify(_inverse(dr_dx))  # with its zeros written out
    found = Linearisation(
        residuals=tuple(residuals.elements()),
        inverse=tuple(tuple(row.elements()) for row in casadi.vertsplit(inverse)),
    )
    at_unknowns = constants.restored_in(as_vector(found))
    return from_vector(found, casadi.substitute(at_unknowns, symbols, as_vector(x)))


def with_slope_of(value: Real, closer: Real) -> Real:
    """Return the result of a subroutine, with the derivatives of `closer`, a better estimate of it.

    That is for a value which an iteration has found, and whose derivatives one more pass gives. A
    kernel leaves that pass out wherever it needs no derivatives. On floats, this returns `closer`.
    """
    if not is_traced(closer):
        return closer
    return value + (closer - _held(closer))


@subroutine
def _held(value: Real) -> Real:
    """Return a value without its derivatives."""
    return value


def dot(a: Vector, b: Vector) -> Real:
    """Return the scalar product of two vectors."""
    return sum(one * other for one, other in zip(a, b, strict=True))


def times(matrix: Matrix, vector: Vector) -> Vector:
    """Return the product of a matrix and a vector.

    >>> times(((1, 2), (3, 4)), (10, 1))
    [12, 34]
    """
    return [dot(row, vector) for row in matrix]


def _inverse(matrix: Any) -> Any:
    return casadi.inv_minor(matrix) if matrix.size1() <= _MOST_FOR_MINORS else casadi.inv(matrix)


def _linearisation_on_floats(equations: Callable[[Record], Record], x: Record) -> Linearisation:
    here = np.array(numbers(x))
    residuals = np.array(numbers(equations(x)))
    columns = []
    for shifted in here + _DIFFERENCE_STEP * np.eye(here.size):
        shifted_residuals = numbers(equations(rebuild(x, shifted.tolist())))
        columns.append((shifted_residuals - residuals) / _DIFFERENCE_STEP)
    try:
        inverse = np.linalg.inv(np.transpose(columns))
    except np.linalg.LinAlgError:
        inverse = np.full((here.size, here.size), np.inf)
    return Linearisation(tuple(residuals.tolist()), tuple(map(tuple, inverse.tolist())))


def jacobian(
    equations: Callable[[Any, Record], tuple[Record, Any]], parameters: Any, root: Record
) -> tuple[Real, ...]:
    """Return how the results of a solved system change with its parameters. Only for tracing.

    `equations(p, x)` returns the residuals r and the results y, for parameters p and unknowns x.
    `root` is the x at which r = 0. When p changes, the root moves so that r stays 0, and the
    implicit function theorem gives the total derivative, from partial ones on the right:

        dy/dp = ∂y/∂p - W ∂r/∂p,  where W = ∂y/∂x (∂r/∂x)^-1

    The tuple holds the derivatives of the first result by every parameter, then those of the
    second result, and so on.
    """
    parameter_stand_ins, p = symbolic(parameters)
    unknown_stand_ins, x = symbolic(root)
    with holding(constants := HeldResults()):
        r, y = map(as_vector, equations(parameter_stand_ins, unknown_stand_ins))
    W = casadi.jacobian(y, x) @ _inverse(casadi.jacobian(r, x))

    # dy/dp is the derivative of y - W r with W held constant, so a fresh symbol takes W's place
    # meanwhile. Reverse-mode differentiation then costs one pass for each of the few results, where
    # forward mode would cost one for each of the many parameters.
    W_held = casadi.SX.sym("held", *W.shape)
    dy_dp = casadi.jacobian(y - W_held @ r, p, {"allow_forward": False})
    dy_dp = casadi.densify(casadi.substitute(dy_dp, W_held, casadi.densify(W)))
    dy_dp = constants.restored_in(dy_dp)
    dy_dp = casadi.substitute(dy_dp, casadi.vertcat(p, x), as_vector((parameters, root)))
    return tuple(casadi.vec(dy_dp.T).elements())
