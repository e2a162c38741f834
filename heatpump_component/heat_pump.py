"""The Python API: a machine with its state, running on the compiled kernels."""

from dataclasses import replace
from functools import cache, cached_property
from typing import Any, NoReturn, cast

import numpy as np

from heatpump_component import model
from heatpump_component.bound_calls import BoundCalls
from heatpump_component.core.errors import InputError, RunError
from heatpump_component.core.schema.records import (
    by_name,
    leaves,
    numbers,
    positions,
    rebuild,
    rebuilder,
)
from heatpump_component.core.tracing import Kernel, kernel_of
from heatpump_component.core.tracing.kernel import Array
from heatpump_component.cycle.kinds import COLD_START, Guess
from heatpump_component.machine import Machine
from heatpump_component.outputs import OperatingPoint, Outputs
from heatpump_component.ports import Inputs
from heatpump_component.properties.catalogue import refrigerant, refrigerant_table
from heatpump_component.status import FIRST_FAILURE, Status
from heatpump_component.stepping.input_checks import check_inputs, has_set_point, plain_numbers
from heatpump_component.stepping.state import State

LONGEST_STEP = 1e9  # s, about 30 years
_BATCH = 64  # steady points in one call of the kernel, which spreads the cost of the call
INPUT_NAMES = list(by_name(Inputs()))

_COLD_START = np.array(numbers(COLD_START), dtype=float)
_STATUS_IN_STATE = positions(State())["outputs.status"]
_STATUS_IN_POINT = positions(OperatingPoint())["status"]

_state_from = rebuilder(State())
_outputs_from = rebuilder(Outputs())  # they are the leading numbers of a state
_single_point_from = rebuilder(OperatingPoint())


def nameless(machine: Machine) -> Machine:
    """Return the machine without name and origin, so that all of one build share a kernel.

    Its refrigerant loses its name too, and becomes a table of numbers.
    """
    calibration = machine.calibration.numbers_only() if machine.calibration else None
    table = refrigerant_table(refrigerant(machine.refrigerant), machine.lines is not None)
    return replace(machine, name="", calibration=calibration, refrigerant=cast(str, table))


def step_kernel(machine: Machine) -> Kernel[State]:
    """Return `model.step`, compiled for machines of this structure."""
    return kernel_of(model.step, nameless(machine), State(), Inputs(), 0.0, returns=State())


def steady_kernel(machine: Machine) -> Kernel[tuple[Guess, OperatingPoint]]:
    """Return `model.steady`, compiled for machines of this structure."""
    result = COLD_START, OperatingPoint()
    return kernel_of(model.steady, (nameless(machine), False), COLD_START, Inputs(), returns=result)


def check_step(dt: float) -> None:
    if not 0 <= dt <= LONGEST_STEP:
        raise InputError(f"the step is {dt:g} s; expected 0 to {LONGEST_STEP:g} s")


def not_converged(inputs: object) -> RunError:
    return RunError(f"The cycle solver did not converge, which is a bug. Its inputs were {inputs}")


class HeatPump:
    """A machine that can be stepped through time, or asked for its steady state.

    >>> from heatpump_component import Inputs, Stream, load_machine
    >>> heat_pump = HeatPump(load_machine("uceeb-prototype"))
    >>> inputs = Inputs(evaporator=Stream(273.15, 0.3), condenser=Stream(303.15, 0.25))
    >>> round(heat_pump.steady(inputs).condenser.T_out - 273.15, 1)
    35.3
    >>> heat_pump.step(inputs, dt=60).starts
    1
    """

    def __init__(self, machine: Machine) -> None:
        machine.check()
        self.machine = machine
        self.state = State()

    @property
    def state(self) -> State:
        """All that the machine remembers. It is frozen: keep it, and assign it to roll back."""
        state = self._state
        return state.record if isinstance(state, _StateAsNumbers) else state

    @state.setter
    def state(self, state: State) -> None:
        self._state: State | _StateAsNumbers = state

    def step(self, inputs: Inputs, dt: float) -> Outputs:
        """Advance by `dt` seconds with the inputs held. A refused step changes nothing."""
        machine, state, values = self.machine, self._state, plain_numbers(inputs)
        if values is None or not 0 <= dt <= LONGEST_STEP:
            check_inputs(machine, inputs)
            check_step(dt)
            values = tuple(np.array(numbers(inputs), dtype=float))
        start = state.numbers if isinstance(state, _StateAsNumbers) else numbers(state)
        end = self._calls.step.run(machine, start, inputs, values, dt)
        results = end.tolist()
        if results[_STATUS_IN_STATE] >= FIRST_FAILURE:
            self._fail(inputs)
        self._state = _StateAsNumbers(end)
        return _outputs_from(results)

    def steady(self, inputs: Inputs, *, ignore_protection: bool = False) -> OperatingPoint:
        """Return where the machine settles; its state is neither used nor changed.

        This is the machine in a laboratory, without the `field_allowance` that `step` adds.
        Given a set point, a machine with its own control comes as near to it as its speeds allow.
        Any of the inputs may be arrays that broadcast together, and the result then holds arrays.
        With `ignore_protection`, a point whose status is a stop shows the cycle that caused it.
        """
        machine, values = self.machine, plain_numbers(inputs)
        if values is None:
            return self._steady_of_arrays(inputs, ignore_protection)
        calls = self._calls.steady(has_set_point(machine, inputs), bool(ignore_protection))
        results = calls.run(machine, _COLD_START, inputs, values).tolist()[len(_COLD_START) :]
        if results[_STATUS_IN_POINT] >= FIRST_FAILURE:
            self._fail(inputs)
        return _single_point_from(results)

    def _steady_of_arrays(self, inputs: Inputs, ignore_protection: bool) -> OperatingPoint:
        check_inputs(self.machine, inputs)
        columns = np.broadcast_arrays(*(np.asarray(x, dtype=float) for x in numbers(inputs)))
        rows = np.stack(columns, axis=-1).reshape(-1, len(columns))
        machine = _as_solved(self.machine, bool(np.any(has_set_point(self.machine, inputs))))
        results = _solve_rows(machine, rows, ignore_protection).T
        results = results.reshape(len(results), *columns[0].shape)
        point = _point_from(results[len(numbers(COLD_START)) :])
        if (failed := np.flatnonzero(np.equal(point.status, Status.NOT_CONVERGED))).size:
            raise not_converged(rebuild(inputs, rows[failed[0]].tolist()))
        return point

    def _fail(self, inputs: Inputs) -> NoReturn:
        check_inputs(self.machine, inputs)  # raises if an input was the cause
        raise not_converged(inputs)

    @cached_property
    def _calls(self) -> "_Calls":
        return _Calls()

    def __getstate__(self) -> dict[str, Any]:
        """Leave the bound calls out of a copy or a pickle, which binds its own."""
        kept = {name: x for name, x in vars(self).items() if name not in ("_calls", "_state")}
        return kept | {"state": self.state}

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        for name, value in attributes.items():
            setattr(self, name, value)


class _StateAsNumbers:
    """The state after a step. Most are only passed on to the next step, and never read."""

    def __init__(self, numbers: Array) -> None:
        self.numbers = numbers

    @cached_property
    def record(self) -> State:
        return _state_from(self.numbers.tolist())


class _Calls:
    """The bound calls of one `HeatPump`."""

    def __init__(self) -> None:
        self.step = BoundCalls(step_kernel, parameters_of=lambda machine: machine)
        self.steady = cache(_steady_calls)


def _steady_calls(is_controlled: bool, ignore_protection: bool) -> BoundCalls:
    return BoundCalls(
        lambda machine: steady_kernel(_as_solved(machine, is_controlled)),
        parameters_of=lambda machine: (_as_solved(machine, is_controlled), ignore_protection),
    )


def _as_solved(machine: Machine, is_controlled: bool) -> Machine:
    """Without a set point the control does nothing, and so needs no kernel of its own."""
    return machine if is_controlled else machine.without_control()


def _solve_rows(machine: Machine, rows: Any, ignore_protection: bool) -> Any:
    """Solve a row of inputs after another, each starting from the solution before.

    Each row of the result holds the numbers of a `Guess`, and then of an `OperatingPoint`.
    """
    size = _BATCH if len(rows) > _BATCH // 4 else 1
    call = steady_kernel(machine).bind_batch(size, (machine, ignore_protection), COLD_START)
    _, guess, batch = call.arguments
    # The last row is repeated to fill the last batch.
    padded = np.concatenate([rows, np.repeat(rows[-1:], -len(rows) % size, axis=0)])
    solved = call.result.reshape(size, -1)
    results = np.empty((len(padded), solved.shape[1]))
    for start in range(0, len(padded), size):
        batch[:] = padded[start : start + size].ravel()
        call.run()
        results[start : start + size] = solved
        guess[:] = solved[-1, : guess.size]
    return results[: len(rows)]


def _point_from(columns: Any) -> OperatingPoint:
    """Return a point of plain numbers, or of arrays if there are many. Counts are integers."""
    template = OperatingPoint()
    if columns.ndim == 1:
        return _single_point_from(columns.tolist())
    whole = (leaf.quantity is not None and leaf.quantity.whole for leaf in leaves(template))
    return rebuild(
        template, (x.astype(int) if w else x for x, w in zip(columns, whole, strict=True))
    )
