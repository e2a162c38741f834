"""Arithmetic and logic that work alike on floats and on symbols.

Each function looks at its arguments. If all are plain numbers, it computes the result in Python.
If any is a symbol (CasADi's type `SX`), it returns a symbol that records the operation.

>>> maximum(1.0, 2.0)
2.0
>>> maximum(casadi.SX.sym("x"), 2.0)
SX(fmax(x,2))

Two traps concern `minimum`, `maximum` and `clip`:

- They may swallow a NaN, so they are no test that a value is finite. Whether they do depends on
  the order of the arguments, and differs between Python, CasADi's interpreter and compiled code.
- Where two arguments are equal, CasADi gives each of them half of the derivative.
"""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import casadi

from heatpump_component.core.schema.records import Record, numbers, rebuild

Real: TypeAlias = float
"""A float or, while tracing, the symbol that stands for one."""

Condition: TypeAlias = bool
"""A truth value or, while tracing, the symbol that stands for one. A kernel holds it as 0 or 1."""

_LONGEST_FOR_HORNER = 4  # terms


def is_traced(*values: Any) -> bool:
    """Tell whether any of the values is a symbol."""
    return any(isinstance(value, casadi.SX) for value in values)


def symbol(value: Any) -> Any:
    """Return a symbol as it is, and a number as a symbolic constant."""
    return value if isinstance(value, casadi.SX) else casadi.SX(float(value))


def _of_one_value(on_float: Callable[[float], float], on_symbol: Any) -> Callable[[Real], Real]:
    """Join Python's and CasADi's version of a function of one value."""

    def operation(x: Real) -> Any:
        return on_symbol(x) if isinstance(x, casadi.SX) else float(on_float(x))

    return operation


def _in_pairs(combine: Callable[[Any, Any], Any], values: Sequence[Any]) -> Any:
    """Combine the two halves of some values, so that a processor can work on both at once."""
    if len(values) == 1:
        return values[0]
    half = (len(values) + 1) // 2
    return combine(_in_pairs(combine, values[:half]), _in_pairs(combine, values[half:]))


def _of_many_values(on_floats: Callable[..., Any], on_two_symbols: Any) -> Callable[..., Any]:
    """Join Python's version of a function of many values with CasADi's, which takes only two."""

    def operation(*values: Any) -> Any:
        if is_traced(*values):
            return _in_pairs(on_two_symbols, values)
        return on_floats(values)

    return operation


exp = _of_one_value(math.exp, casadi.exp)
expm1 = _of_one_value(math.expm1, casadi.expm1)  # exp(x) - 1, accurate also for small x
log = _of_one_value(math.log, casadi.log)
sqrt = _of_one_value(math.sqrt, casadi.sqrt)
floor = _of_one_value(math.floor, casadi.floor)
ceil = _of_one_value(math.ceil, casadi.ceil)
absolute = _of_one_value(abs, casadi.fabs)

minimum: Callable[..., Real] = _of_many_values(min, casadi.fmin)
maximum: Callable[..., Real] = _of_many_values(max, casadi.fmax)
all_of: Callable[..., Condition] = _of_many_values(all, casadi.logic_and)
any_of: Callable[..., Condition] = _of_many_values(any, casadi.logic_or)


def negate(condition: Condition) -> Condition:
    """Return `not condition`."""
    negated: Condition = casadi.logic_not(condition) if is_traced(condition) else not condition
    return negated


def clip(x: Real, low: Real, high: Real) -> Real:
    """Return `x`, held between two limits. If the limits cross, `high` wins."""
    return minimum(maximum(x, low), high)


def where(condition: Condition, if_true: Record, if_false: Record) -> Record:
    """Choose between two numbers, or between two records of the same structure.

    Python computes both before the choice is made, so neither may divide by zero or otherwise fail.
    A kernel skips what only the other side needs. To be sure of that, use `branch` or `only_if`.

    >>> where(2 > 1, (1.0, 10.0), (2.0, 20.0))
    (1.0, 10.0)
    """
    if not is_traced(condition):
        return if_true if condition else if_false
    pairs = zip(numbers(if_true), numbers(if_false), strict=True)
    chosen = (casadi.if_else(condition, symbol(one), symbol(other)) for one, other in pairs)
    return rebuild(if_true, chosen)


def total(values: Sequence[Real]) -> Real:
    """Return the sum of many values, faster in a kernel than `sum` and no less accurate."""
    result: Real = _in_pairs(operator.add, values) if values else 0.0
    return result


def polynomial(coefficients: Sequence[Real], x: Real) -> Real:
    """Evaluate c[0] + c[1] x + c[2] x^2 + ...

    A long one is first halved by Estrin's scheme: with d[i] = c[2 i] + c[2 i + 1] x, it becomes a
    polynomial in x^2. A processor works on all d[i] at once, whereas in Horner's scheme, which
    does the rest, each operation waits for the last.

    >>> polynomial([1, 2, 3], 10), polynomial([1, 2, 3, 4, 5, 6, 7], 10)
    (321, 7654321)
    """
    while len(coefficients) > _LONGEST_FOR_HORNER:
        pairs = zip(coefficients[::2], coefficients[1::2], strict=False)
        odd_one_out = coefficients[-1:] if len(coefficients) % 2 else ()
        coefficients = [*(low + high * x for low, high in pairs), *odd_one_out]
        x = x * x
    value = coefficients[-1]
    for coefficient in reversed(coefficients[:-1]):
        value = value * x + coefficient
    return value
