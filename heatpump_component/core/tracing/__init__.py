"""Equations that run as ordinary Python on floats, and as compiled C after tracing.

What tracing is
---------------
A *symbol* is a placeholder for a number, which we take from the library CasADi. Arithmetic on
symbols computes nothing: `x + y` returns a new symbol that remembers "the sum of x and y". So
calling a Python function on symbols leaves behind a *graph* of every operation that the function
did. That call is *tracing*. CasADi can differentiate a graph exactly, and we translate it to C.

A *kernel* is a function that has been traced, compiled and loaded. It gives the results of the
Python function, at the speed of C. Here is one function, run in both ways:

>>> def heater_power(T, T_set):
...     return where(T < T_set, 100 * (T_set - T), 0.0)
>>> heater_power(18.0, 20.0)
200.0
>>> kernel = kernel_of(heater_power, 0.0, 0.0, returns=0.0)
>>> kernel(18.0, 20.0), kernel(21.0, 20.0)
(200.0, 0.0)

Arguments and results are *records*: numbers, or nested tuples and frozen dataclasses of them (see
`core.schema.records`). The zeros given to `kernel_of` are examples that show only the records'
*structure*. A kernel serves any numbers in that structure, so changing one never recompiles.

Writing code that can be traced
-------------------------------
A symbol has no value yet, so Python's `if`, `while`, `and`, `or` and `not` cannot ask for one. The
functions of `math` and NumPy do not record themselves either, and those of `math` return NaN for a
symbol without any error. The operators `+ - * / **` and the comparisons work as usual.

    In place of                 Write
    a if condition else b       where(condition, a, b), where both a and b may be computed
    if ...: else: ...           branch(...) or only_if(...), which skip the side not taken
    while ...:                  iterate(...)
    and, or, not                all_of, any_of, negate
    min, max, abs               minimum, maximum, absolute
    math.exp and the like       exp, log, sqrt and the others of this package

Python's `if` and `for` remain right for questions of structure, such as whether a machine has a
subcooler. They run once, during tracing, and leave nothing of themselves in the kernel.

The modules, in the order to read them
--------------------------------------
    operations    arithmetic and logic that take floats and symbols alike
    graphs        conversion between records and CasADi's vectors of symbols
    control       branches, loops and subroutines; `constructs` notes what each stands for
    derivatives   Newton steps and sensitivities; `holding` keeps subroutines out of them
    tables        numbers of the structure, such as a fluid's, that a kernel takes at run time
    kernel        tracing a function, and calling the result
    translation/  from a graph to C
    compiler      from C to a loaded library, which is cached under the kernel's `origin`
    runners       running that library, or else CasADi's interpreter
    embedding     the same C for other programs, such as an FMU

No other package imports CasADi.
"""

from heatpump_component.core.tracing.control import branch, iterate, loop, only_if, subroutine
from heatpump_component.core.tracing.derivatives import jacobian, newton_step
from heatpump_component.core.tracing.kernel import Call, Kernel, kernel_of
from heatpump_component.core.tracing.operations import (
    Condition,
    Real,
    absolute,
    all_of,
    any_of,
    ceil,
    clip,
    exp,
    expm1,
    floor,
    log,
    maximum,
    minimum,
    negate,
    polynomial,
    sqrt,
    total,
    where,
)

__all__ = [
    "Call",
    "Condition",
    "Kernel",
    "Real",
    "absolute",
    "all_of",
    "any_of",
    "branch",
    "ceil",
    "clip",
    "exp",
    "expm1",
    "floor",
    "iterate",
    "jacobian",
    "kernel_of",
    "log",
    "loop",
    "maximum",
    "minimum",
    "negate",
    "newton_step",
    "only_if",
    "polynomial",
    "sqrt",
    "subroutine",
    "total",
    "where",
]
