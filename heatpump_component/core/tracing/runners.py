"""The two ways to run a kernel on arrays: as machine code, or in CasADi's interpreter.

Both take a series of steps, of which a single call is the shortest. After each step, its result
becomes the second argument, and the third moves on to the next step's inputs.
"""

import ctypes
import functools
from collections.abc import Callable, Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]

_LIBRARY_ENTRY = """
#ifdef _WIN32
#define EXPORTED __declspec(dllexport)
#else
#define EXPORTED
#endif

typedef struct {{
  const double *const *arguments;
  const double *table;
  double *results;
  {name}_Memory *memory;
  long long steps, steps_for_a_result, inputs_size;
}} Job;

EXPORTED size_t heatpump_memory_size(void) {{ return sizeof({name}_Memory); }}

EXPORTED void heatpump_run_job(const Job *job) {{
  double not_kept[2][{name}_RESULT_SIZE + 1], *next_kept = job->results;
  const double *arguments[{name}_ARGUMENT_COUNT + 2]; /* so that the third exists */
  memcpy(arguments, job->arguments, {name}_ARGUMENT_COUNT * sizeof *arguments);
  long long steps_to_result = job->steps_for_a_result;
  for (long long step = 0; step < job->steps; step++) {{
    double *result = not_kept[step % 2];
    int is_whole = step == 0; /* so that the second step can be prepared from its result */
    if (--steps_to_result == 0) {{
      result = next_kept;
      is_whole = 1;
      next_kept += {name}_RESULT_SIZE;
      steps_to_result = job->steps_for_a_result;
    }}
    if (step < 2) {name}_prepare(job->memory, arguments, job->table);
    {name}_compute(job->memory, arguments, result, &is_whole);
    arguments[1] = result;
    if (job->inputs_size) arguments[2] += job->inputs_size;
  }}
}}
"""


class _Job(ctypes.Structure):
    """The `Job` of the C above. One argument makes a faster call than many."""

    _fields_ = (
        *((name, ctypes.c_void_p) for name in ("arguments", "table", "results", "memory")),
        *((name, ctypes.c_longlong) for name in ("steps", "steps_for_a_result", "inputs_size")),
    )


def library_entry(name: str) -> str:
    """Return the C by which a `LibraryRunner` enters the kernel of this name."""
    return _LIBRARY_ENTRY.format(name=name)


class Runner(Protocol):
    """Runs one kernel, for one thread at a time."""

    argument_sizes: Sequence[int]
    result_size: int
    run: Callable[[], None]

    def attach(self, arguments: Sequence[Array], results: Array, steps: int) -> None:
        """Give the arrays for the following runs, each of them contiguous.

        `results` has a row for each result to keep, and those are spread evenly over the steps.
        """


class LibraryRunner:
    """Runs machine code. Other Python threads can work meanwhile."""

    def __init__(
        self,
        library: ctypes.CDLL,
        table: Sequence[float],
        argument_sizes: Sequence[int],
        result_size: int,
    ) -> None:
        self.argument_sizes, self.result_size = argument_sizes, result_size
        memory_size, run_job = library["heatpump_memory_size"], library["heatpump_run_job"]
        memory_size.restype, run_job.restype = ctypes.c_size_t, None
        self._table = np.array(table, dtype=float)
        self._memory = np.zeros(memory_size() // self._table.itemsize + 1)
        self._pointers = (ctypes.c_void_p * len(argument_sizes))()
        self._job = _Job(
            arguments=ctypes.addressof(self._pointers),
            table=self._table.ctypes.data,
            memory=self._memory.ctypes.data,
        )
        # The job knows its arrays only by their addresses. So it keeps them, and `run` keeps it.
        self._job.own_arrays = self._pointers, self._table, self._memory
        self.run: Callable[[], None] = functools.partial(run_job, ctypes.byref(self._job))

    def attach(self, arguments: Sequence[Array], results: Array, steps: int) -> None:
        job = self._job
        if steps < 1 or steps % len(results):
            raise ValueError(f"{steps} steps cannot give {len(results)} evenly spaced results")
        job.attached_arrays = arguments, results
        self._pointers[:] = [argument.ctypes.data for argument in arguments]
        job.results = results.ctypes.data
        job.steps, job.steps_for_a_result = steps, steps // len(results)
        job.inputs_size = self.argument_sizes[2] if steps > 1 else 0


class InterpreterRunner:
    """Runs a CasADi function, through a buffer that spares it the cost of an ordinary call."""

    def __init__(self, graph: Any) -> None:
        self._graph = graph  # kept alive for the buffer
        self._buffer, self._run_step = graph.buffer()
        self.argument_sizes: Sequence[int] = [graph.numel_in(i) for i in range(graph.n_in())]
        self.result_size: int = graph.numel_out(0)
        self._of_step = [np.zeros(size) for size in self.argument_sizes]
        self._result = np.zeros(self.result_size)
        for index, argument in enumerate(self._of_step):
            self._buffer.set_arg(index, argument.data)
        self._buffer.set_res(0, self._result.data)
        self.run: Callable[[], None] = self._run

    def attach(self, arguments: Sequence[Array], results: Array, steps: int) -> None:
        self._arguments, self._results, self._steps = arguments, results, steps

    def _run(self) -> None:
        for of_step, argument in zip(self._of_step, self._arguments, strict=True):
            of_step[:] = argument.flat[: of_step.size]
        steps_for_a_result = self._steps // len(self._results)
        for step in range(self._steps):
            if step:
                _, state, inputs = self._of_step
                state[:] = self._result[: state.size]
                inputs[:] = self._arguments[2].reshape(self._steps, -1)[step]
            self._run_step()
            self._results[step // steps_for_a_result] = self._result
