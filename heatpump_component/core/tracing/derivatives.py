"""Derivatives: exact in a kernel, by finite differences on floats."""

from collections.abc import Callable

import casadi
import numpy as np

from heatpump_component.core.records import Record, numbers, rebuild
from heatpump_component.core.tracing.graphs import as_vector, from_vector, symbolic
from heatpump_component.core.tracing.operations import is_traced

_NUDGE = 1e-6


def newton_step(equations: Callable[[Record], Record], x: Record) -> Record:
    """Return the Newton step to subtract from `x`. A singular Jacobian makes it not finite."""
    if not is_traced(*numbers(x)):
        return _newton_step_on_floats(equations, x)
    unknowns, symbols = symbolic(x)
    residuals = as_vector(equations(unknowns))
    jacobian = casadi.jacobian(residuals, symbols, {"allow_reverse": False})
    step = casadi.densify(casadi.inv_minor(jacobian) @ residuals)
    return from_vector(x, casadi.substitute(step, symbols, as_vector(x)))


def _newton_step_on_floats(equations: Callable[[Record], Record], x: Record) -> Record:
    here, residuals = np.array(numbers(x)), np.array(numbers(equations(x)))
    nudged = (rebuild(x, point.tolist()) for point in here + _NUDGE * np.eye(here.size))
    jacobian = np.transpose([(numbers(equations(point)) - residuals) / _NUDGE for point in nudged])
    try:
        return rebuild(x, np.linalg.solve(jacobian, residuals).tolist())
    except np.linalg.LinAlgError:
        return rebuild(x, [np.inf] * here.size)
