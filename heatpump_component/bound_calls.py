"""Running a machine's kernel again and again from Python, for little more than its own time.

Finding and binding a kernel takes ten times as long as running it, so a bound call is kept. Checks
are left to the kernel where it makes them anyway.
"""

import struct
from collections.abc import Callable, Sequence
from typing import Any

from heatpump_component.core.schema.records import numbers, structure
from heatpump_component.core.tracing import Kernel
from heatpump_component.core.tracing.kernel import Array
from heatpump_component.machine import Machine
from heatpump_component.ports import Inputs
from heatpump_component.stepping.input_checks import check_inputs, feature_check

_write_inputs = struct.Struct(f"{len(numbers(Inputs()))}d").pack_into  # faster than NumPy is


class _BoundCall:
    """A call, and what is known of the machine whose numbers it holds."""

    def __init__(self, machine: Machine, kernel: Kernel[Any], parameters: Any) -> None:
        self.machine = machine
        self.structure = structure(machine)
        self.has_features_for = feature_check(machine)
        self.call = kernel.bind(parameters)


class BoundCalls:
    """Calls of a kernel `(parameters, start, inputs[, dt])`, for whichever machine is given.

    A run takes a call out of the idle ones, and puts it back when it has copied the result. So
    threads never share one, and no run depends on another.
    """

    def __init__(
        self, kernel_for: Callable[[Machine], Kernel[Any]], parameters_of: Callable[[Machine], Any]
    ) -> None:
        self._kernel_for = kernel_for
        self._parameters_of = parameters_of
        self._idle: list[_BoundCall] = []

    def run(
        self,
        machine: Machine,
        start: Array | Sequence[float],
        inputs: Inputs,
        values: tuple[float, ...],
        dt: float | None = None,
    ) -> Array:
        """Return the numbers of the result. `values` are the `plain_numbers` of the inputs.

        An input that is out of range either raises, or gives the status `INVALID_INPUT`.
        """
        try:
            bound = self._idle.pop()
        except IndexError:
            bound = self._bind(machine, inputs)
        if bound.machine is not machine:
            bound = self._change_machine(bound, machine, inputs)
        try:
            if not bound.has_features_for(values):
                check_inputs(machine, inputs)
            call = bound.call
            arguments = call.arguments
            arguments[1][:] = start
            try:
                _write_inputs(arguments[2].data, 0, *values)
            except struct.error:  # an integer that is too large for a float
                check_inputs(machine, inputs)
                raise
            if dt is not None:
                arguments[3][0] = dt
            call.run()
            return call.result.copy()
        finally:
            self._idle.append(bound)

    def _bind(self, machine: Machine, inputs: Inputs) -> _BoundCall:
        check_inputs(machine, inputs)  # so that a refusal does not wait for the compiler
        return _BoundCall(machine, self._kernel_for(machine), self._parameters_of(machine))

    def _change_machine(self, bound: _BoundCall, machine: Machine, inputs: Inputs) -> _BoundCall:
        if structure(machine) != bound.structure:
            return self._bind(machine, inputs)
        bound.call.arguments[0][:] = numbers(self._parameters_of(machine))
        bound.machine = machine
        return bound
