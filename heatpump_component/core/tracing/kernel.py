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
from collections.abc import Callable, Hashable, Sequence
from typing import Any, Generic, TypeVar

import casadi
import numpy as np

from heatpump_component.core.schema.records import numbers, rebuild, structure
from heatpump_component.core.tracing.compiler import loaded_library, translated_source
from heatpump_component.core.tracing.graphs import ONE_THREAD_AT_A_TIME, as_vector, graph, symbolic
from heatpump_component.core.tracing.origin import origin_of
from heatpump_component.core.tracing.runners import Array as Array
from heatpump_component.core.tracing.runners import InterpreterRunner, LibraryRunner, Runner
from heatpump_component.core.tracing.tables import table_in, tracing_with

Result = TypeVar("Result")

_kernels: dict[Hashable, "Kernel[Any]"] = {}
"""The kernels of this process, by their function and the structure of its arguments."""


class Call:
    """A kernel with arrays of its own: fill `arguments` in place, `run()`, and read `result`.

    The kernel is given the arrays' addresses once, so they must be written into and never replaced.
    A run then has an overhead of under a microsecond.
    """

    def __init__(self, function: Any, steps: int = 1, result_count: int = 1) -> None:
        """`function` is a `Runner`, or a CasADi function. For `steps`, see `Kernel.bind_series`."""
        runner = InterpreterRunner(function) if isinstance(function, casadi.Function) else function
        *others, last = runner.argument_sizes
        ends = np.cumsum([*others, steps * last])
        self.memory = np.zeros(ends[-1])
        """The numbers of all arguments, one argument after another."""
        self.arguments = np.split(self.memory, ends[:-1])
        """One view into `memory` for each argument."""
        results = np.zeros((result_count, runner.result_size))
        self.result = results.reshape(-1)
        runner.attach(self.arguments, results, steps)
        self.run: Callable[[], None] = runner.run


class Stepper:
    """A kernel `step(parameters, state, inputs)` with its parameters, for series of any length."""

    def __init__(self, runner: Runner, parameters: Array) -> None:
        self._runner, self._parameters = runner, parameters

    def advance(self, state: Array, inputs: Array, result_count: int = 1) -> Array:
        """Take a step for each row of `inputs`. Return results evenly spaced up to the last."""
        steps, (_, state_size, inputs_size) = len(inputs), self._runner.argument_sizes
        # The kernel trusts these sizes, and would read beyond a shorter array.
        assert (state.shape, inputs.shape) == ((state_size,), (steps, inputs_size))
        arguments = [np.ascontiguousarray(x, dtype=float) for x in (state, inputs)]
        results = np.empty((result_count, self._runner.result_size))
        self._runner.attach([self._parameters, *arguments], results, steps)
        self._runner.run()
        return results


class Kernel(Generic[Result]):
    """A traced function. Get one from `kernel_of`, which makes each only once in a process."""

    def __init__(self, function: Callable[..., Result], examples: Sequence[Any], returns: Result):
        # The prefix keeps a function named `step` from colliding with the C library's.
        self.name = f"heatpump_{function.__name__.strip('_')}"
        self.template = returns
        """A record with the structure of the result."""
        self._python_function = function
        self._examples = examples
        self._sizes = [len(numbers(example)) for example in examples]
        self._result_size = len(numbers(returns))
        of_arguments = structure(tuple(examples))
        self._origin = origin_of(function, of_arguments)
        self._table = table_in(of_arguments)
        self._table_numbers = self._table.numbers if self._table else ()
        self._library: ctypes.CDLL | None = None
        self._interpreted: Any = None

    def __call__(self, *records: Any) -> Result:
        call = self.bind(*records)
        call.run()
        return rebuild(self.template, call.result.tolist())

    def c_source(self) -> str:
        """Return C that defines the function `name`, in CasADi's calling convention.

        It is for programs that load CasADi's functions. Ours use the faster `embeddable_source`.
        """
        with ONE_THREAD_AT_A_TIME:
            generator = casadi.CodeGenerator(self.name)
            generator.add(self._trace())
            return str(generator.dump())

    def embeddable_source(self) -> str:
        """Return C that defines the function `name`, as `embedding` describes it."""
        from heatpump_component.core.tracing.embedding import embedded

        source = translated_source(self.name, self._origin, self._trace)
        return embedded(self.name, source, self._table_numbers)

    def bind(self, *records: Any) -> Call:
        """Return a call whose arguments start as these records. Any left out start as zeros."""
        return self._call(records, steps=1, result_count=1)

    def bind_series(self, count: int, *records: Any) -> Call:
        """Return a call that runs a kernel `step(parameters, state, inputs)` `count` times over.

        The call's three arguments are the parameters, the first state, and the inputs of all
        steps, one after another. Each step takes its state from the leading numbers of the
        previous step's result. The call's result is that of the last step.
        """
        self._check_is_step()
        return self._call(records, steps=count, result_count=1)

    def bind_batch(self, count: int, *records: Any) -> Call:
        """Return a call like that of `bind_series`, whose result holds those of all the steps."""
        self._check_is_step()
        return self._call(records, steps=count, result_count=count)

    def stepper(self, parameters: Any) -> Stepper:
        """Return a way to run series like those of `bind_series`, straight on a caller's arrays."""
        self._check_is_step()
        values = np.empty(self._sizes[0])
        values[:] = numbers(parameters)
        return Stepper(self._runner(), values)

    def _check_is_step(self) -> None:
        if len(self._sizes) != 3 or self._sizes[1] > self._result_size:
            raise ValueError(f"{self.name} lacks the form step(parameters, state, inputs) -> state")

    def _call(self, records: Sequence[Any], steps: int, result_count: int) -> Call:
        call = Call(self._runner(), steps, result_count)
        for argument, record in zip(call.arguments, records, strict=False):
            argument[:] = numbers(record)
        return call

    def _runner(self) -> Runner:
        if self._library is None and self._interpreted is None:
            self._library = loaded_library(self.name, self._origin, self._trace)
        if self._library is not None:
            return LibraryRunner(self._library, self._table_numbers, self._sizes, self._result_size)
        with ONE_THREAD_AT_A_TIME:
            if self._interpreted is None:
                self._interpreted = self._trace()
            return InterpreterRunner(self._interpreted)

    def _trace(self) -> Any:
        """Call the Python function on symbols, and return its graph."""
        with tracing_with(self._table):
            stand_ins, symbols = zip(*map(symbolic, self._examples), strict=True)
            result = self._python_function(*stand_ins)
            assert structure(result) == structure(self.template)
            return graph(self.name, list(symbols), [as_vector(result)])


def kernel_of(function: Callable[..., Result], *examples: Any, returns: Result) -> Kernel[Result]:
    """Return the kernel of a function, given an example of each argument and of the result.

    Only the structure of the examples counts, not their numbers. The result needs an example too,
    because a kernel from the cache is loaded without ever calling the function.
    """
    key = function, structure(examples)
    if key not in _kernels:
        _kernels[key] = Kernel(function, examples, returns)
    return _kernels[key]
