"""Derivatives: exact in a kernel, by finite differences on floats."""

from collections.abc import Callable
from typing import TypeVar

import casadi
import numpy as np

from heatpump_component.core.records import Record, numbers, rebuild
from heatpump_component.core.tracing.graphs import as_vector, from_vector, symbolic
from heatpump_component.core.tracing.operations import is_traced

Extra = TypeVar("Extra")

_NUDGE = 1e-6


def newton_step(
    equations: Callable[[Record], tuple[Record, Extra]], x: Record
) -> tuple[Record, Record, Extra]:
    """Return the Newton step to subtract from `x`, and both results of `equations(x)`.

    The first result holds the residuals. Where their Jacobian is singular, the step is not finite.
    """
    if not is_traced(*numbers(x)):
        return _newton_step_on_floats(equations, x)
    unknowns, symbols = symbolic(x)
    residuals, extra = equations(unknowns)
    jacobian = casadi.jacobian(as_vector(residuals), symbols, {"allow_reverse": False})
    step = from_vector(x, casadi.densify(casadi.inv_minor(jacobian) @ as_vector(residuals)))
    results = casadi.substitute(as_vector((step, residuals, extra)), symbols, as_vector(x))
    return from_vector((step, residuals, extra), results)


def _newton_step_on_floats(
    equations: Callable[[Record], tuple[Record, Extra]], x: Record
) -> tuple[Record, Record, Extra]:
    residuals, extra = equations(x)
    here, values = np.array(numbers(x)), np.array(numbers(residuals))
    nudged = (rebuild(x, point.tolist()) for point in here + _NUDGE * np.eye(here.size))
    jacobian = np.transpose([(numbers(equations(point)[0]) - values) / _NUDGE for point in nudged])
    try:
        step = np.linalg.solve(jacobian, values)
    except np.linalg.LinAlgError:
        step = np.full(here.size, np.inf)
    return rebuild(x, step.tolist()), residuals, extra
