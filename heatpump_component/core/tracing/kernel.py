"""Kernels: a Python function on records, traced and compiled into a function on arrays.

The compiled function takes one array for each argument of the Python function, and fills one array
with the result. Each array holds the `numbers` of a record. There are two ways to run it.

Calling the kernel converts records to arrays and back, which is convenient:

>>> def fill(flow, level, dt):
...     return level + flow * dt
>>> kernel = kernel_of(fill, 0.0, 0.0, 0.0, returns=0.0)
>>> kernel(2.0, 100.0, 60.0)
220.0

Binding it gives a `Call`, whose arrays are changed in place between runs, which is fast:

>>> call = kernel.bind(2.0, 100.0, 60.0)
>>> call.arguments[2][0] = 30.0
>>> call.run()
>>> call.result.tolist()
[160.0]

A kernel of the form `step(parameters, state, inputs) -> state` can also make many steps in one
call, without returning to Python between them:

>>> call = kernel.bind_batch(3, 2.0, 100.0, (10.0, 20.0, 30.0))
>>> call.run()
>>> call.result.tolist()
[120.0, 160.0, 220.0]

Nothing is traced or compiled until a kernel is first used, and then only if the cache lacks it.
"""

import ctypes
import functools
from collections.abc import Callable, Hashable, Sequence
from typing import Any, Generic, TypeAlias, TypeVar

import casadi
import numpy as np
from numpy.typing import NDArray

from heatpump_component.core.schema.records import numbers, rebuild, structure
from heatpump_component.core.tracing.compiler import SERIES_FUNCTION, Compiled, c_source, compiled
from heatpump_component.core.tracing.graphs import as_vector, graph, symbolic
from heatpump_component.core.tracing.origin import origin_of

Array: TypeAlias = NDArray[np.float64]
Result = TypeVar("Result")

_kernels: dict[Hashable, "Kernel[Any]"] = {}
"""The kernels of this process, by their function and the structure of its arguments."""


class Call:
    """A kernel with arrays of its own: fill `arguments` in place, `run()`, and read `result`.

    CasADi is given the arrays' addresses once, so they must be written into and never replaced.
    A run then has an overhead of under a microsecond, where an ordinary CasADi call has hundreds.
    """

    def __init__(self, function: Any) -> None:
        ends = np.cumsum([function.numel_in(index) for index in range(function.n_in())])
        self.memory = np.zeros(ends[-1])
        """The numbers of all arguments, one argument after another."""
        self.arguments = np.split(self.memory, ends[:-1])
        """One view into `memory` for each argument."""
        self.result = np.zeros(function.numel_out(0))
        # The function and its buffer are kept so that they live as long as `run` does.
        self._function = function
        self._buffer, run = function.buffer()
        self.run: Callable[[], None] = run
        for index, argument in enumerate(self.arguments):
            self._buffer.set_arg(index, argument.data)
        self._buffer.set_res(0, self.result.data)


class Kernel(Generic[Result]):
    """A traced function. Get one from `kernel_of`, which makes each only once in a process."""

    def __init__(self, function: Callable[..., Result], examples: Sequence[Any], returns: Result):
        # The prefix keeps a function named `step` from colliding with the C library's.
        self.name = f"heatpump_{function.__name__.strip('_')}"
        self.template = returns
        """A record with the structure of the result."""
        self._python_function = function
        self._examples = examples
        self._origin = origin_of(function, structure(tuple(examples)))

    def __call__(self, *records: Any) -> Result:
        call = self.bind(*records)
        call.run()
        return rebuild(self.template, call.result.tolist())

    def c_source(self) -> str:
        """Return C that defines the function `name`, in CasADi's calling convention."""
        return c_source(self.name, self._origin, self._trace)

    def bind(self, *records: Any) -> Call:
        """Return a call whose arguments start as these records. Any left out start as zeros."""
        return _call_of(self._function, records)

    def bind_series(self, count: int, *records: Any) -> Call:
        """Return a call that runs a kernel `step(parameters, state, inputs)` `count` times over.

        The call's three arguments are the parameters, the first state, and the inputs of all
        steps, one after another. Each step takes its state from the leading numbers of the
        previous step's result. The call's result is that of the last step.
        """
        call = _call_of(self._series(count), records)
        if self._compiled.library:
            call.run = _loop_in_c(self._compiled, call, count)
        return call

    def bind_batch(self, count: int, *records: Any) -> Call:
        """Return a call like that of `bind_series`, whose result holds those of all the steps."""
        return _call_of(self._batch(count), records)

    def _trace(self) -> Any:
        """Call the Python function on symbols, and return its graph."""
        stand_ins, symbols = zip(*map(symbolic, self._examples), strict=True)
        result = self._python_function(*stand_ins)
        assert structure(result) == structure(self.template)
        return graph(self.name, list(symbols), [as_vector(result)])

    @functools.cached_property
    def _compiled(self) -> Compiled:
        return compiled(self.name, self._origin, self._trace)

    @property
    def _function(self) -> Any:
        return self._compiled.function

    @functools.cache  # noqa: B019 (kernels live as long as the process)
    def _series(self, count: int) -> Any:
        arguments, results = self._chain_of_steps(count)
        return casadi.Function("series", arguments, results[-1:])

    @functools.cache  # noqa: B019
    def _batch(self, count: int) -> Any:
        arguments, results = self._chain_of_steps(count)
        return casadi.Function("batch", arguments, [casadi.vertcat(*results)])

    def _chain_of_steps(self, count: int) -> tuple[list[Any], list[Any]]:
        """Return symbols for the three arguments of a series, and for the result of each step.

        They are of CasADi's kind `MX`, which stands for a whole vector. The chain is only a list
        of calls to the compiled step, so CasADi runs it as it is, and nothing more is compiled.
        """
        parameters_size, state_size, inputs_size = map(self._function.numel_in, range(3))
        parameters = casadi.MX.sym("parameters", parameters_size)
        start = casadi.MX.sym("start", state_size)
        series = casadi.MX.sym("series", inputs_size * count)
        results = []
        previous = start
        for inputs in casadi.vertsplit(series, inputs_size):
            previous = self._function(parameters, previous[:state_size], inputs)
            results.append(previous)
        return [parameters, start, series], results


def kernel_of(function: Callable[..., Result], *examples: Any, returns: Result) -> Kernel[Result]:
    """Return the kernel of a function, given an example of each argument and of the result.

    Only the structure of the examples counts, not their numbers. The result needs an example too,
    because a kernel from the cache is loaded without ever calling the function.
    """
    key = function, structure(examples)
    if key not in _kernels:
        _kernels[key] = Kernel(function, examples, returns)
    return _kernels[key]


def _loop_in_c(step: Compiled, call: Call, count: int) -> Callable[[], None]:
    """Return a faster `run` for a call of `bind_series`, which uses the library's own loop."""
    function = step.function
    sizes = (
        call.result.size,
        function.sz_arg(),
        function.sz_res(),
        function.sz_iw(),
        function.sz_w(),
    )
    scratch = [np.zeros(size + 1) for size in sizes]  # no item of these is larger than a float
    # Each pointer keeps its array alive.
    pointers = [x.ctypes.data_as(ctypes.c_void_p) for x in (*call.arguments, call.result, *scratch)]
    loop = ctypes.CDLL(str(step.library))[SERIES_FUNCTION]
    loop.restype = None
    counts = map(ctypes.c_longlong, (count, function.numel_in(2)))
    return functools.partial(loop, *counts, *pointers)


def _call_of(function: Any, records: Sequence[Any]) -> Call:
    call = Call(function)
    for argument, record in zip(call.arguments, records, strict=False):
        argument[:] = numbers(record)
    return call
