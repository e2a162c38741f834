"""Which inputs the machine refuses, and how it reads the ones that it accepts.

- A host's solver gives numbers such as -1e-12 where it means zero. A flow, speed or humidity
  within `NOISE` of zero is zero. A real backflow is refused.
- Nothing enters a port that has no flow, so its temperature and humidity are never refused. Many
  hosts send 0 K there. A temperature that the port's fluid can have still says how warm the
  standing fluid is; the room's temperature stands in for any other.
- A relative humidity above zero takes the place of the humidity ratio `X_in`.
- A set point at its default is none, so the machine runs at `speed` as if it had no control.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from operator import attrgetter, itemgetter
from typing import Any

import numpy as np

from heatpump_component.core.errors import InputError
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.records import by_name, leaves, numbers, rebuild
from heatpump_component.core.tracing import Condition, Real, all_of, any_of, minimum, where
from heatpump_component.machine import Machine
from heatpump_component.ports import NO_SET_POINT, PORTS, Inputs, Stream
from heatpump_component.properties import SecondaryFluid, secondary_fluid
from heatpump_component.properties.moist_air import humidity_ratio

NOISE = 1e-6
"""In kg/s for a flow, and as a share for a speed or a humidity. It is the usual tolerance of a
host's solver, and a milligram a second carries no heat that could matter."""

NONE_REFUSED = -1

_QUANTITIES = {name: declared for name, _, declared in leaves(Inputs()) if declared}
# These mean nothing at a port without flow.
_CARRIED_BY_THE_FLOW = "T_in", "X_in", "relative_humidity"

_numbers_of_inputs = attrgetter(*_QUANTITIES)
_DEFAULTS = _numbers_of_inputs(Inputs())
_PLAIN_TYPES = frozenset({float, int, bool, np.float64, np.int64, np.bool_})
_OPTIONAL_POSITIONS = {
    name: position
    for position, name in enumerate(_QUANTITIES)
    if name.rpartition(".")[2] in (*NO_SET_POINT, "mode")
}
"""The inputs that are refused if they ask for a control or a mode which the machine lacks."""


def first_refused(machine: Machine, inputs: Inputs) -> Real:
    """Return the position in `numbers(inputs)` of the first refused input, or `NONE_REFUSED`."""
    first: Real = NONE_REFUSED
    for position, is_accepted in reversed(list(enumerate(_acceptance(machine, inputs)))):
        first = where(is_accepted, first, position)
    return first


def plain_numbers(inputs: Inputs) -> tuple[float, ...] | None:
    """Return `numbers(inputs)` quickly, or `None` if any is an array, no number or missing."""
    if not isinstance(inputs, Inputs):
        return None
    try:
        values: tuple[float, ...] = _numbers_of_inputs(inputs)
    except AttributeError:
        return None
    if _PLAIN_TYPES.issuperset(map(type, values)):
        return values
    # A narrower type, such as `float32`, would be compared with a limit in its own precision.
    values = tuple(float(x) if isinstance(x, np.floating | np.integer) else x for x in values)
    return values if _PLAIN_TYPES.issuperset(map(type, values)) else None


def feature_check(machine: Machine) -> Callable[[tuple[float, ...]], bool]:
    """Return a quick test that `plain_numbers` ask for no set point or mode that a machine lacks.

    Of all refusals, only these are not made by `first_refused`, and so not by a kernel.
    """
    lacking = itemgetter(*(at for name, at in _OPTIONAL_POSITIONS.items() if not machine.has(name)))
    defaults = lacking(_DEFAULTS)
    return lambda values: lacking(values) == defaults


def check_inputs(machine: Machine, inputs: Inputs) -> None:
    """Raise an `InputError` that names the first refused input. Any input may be an array."""
    values = plain_numbers(inputs)
    is_usual = (
        values is not None
        and all(map(Quantity.admits, _QUANTITIES.values(), values))
        and feature_check(machine)(values)
    )
    if not is_usual:
        _check_each_input(machine, inputs)


def _check_each_input(machine: Machine, inputs: Inputs) -> None:
    """Do what `check_inputs` does for any inputs, which is ten times slower than for usual ones."""
    given = by_name(inputs) if isinstance(inputs, Inputs) else {}
    for name, quantity in _QUANTITIES.items():
        if name not in given:
            raise InputError(
                f"{name} is not given; expected a number, in Inputs with a Stream for each port"
            )
        if np.asarray(given[name]).dtype.kind not in "biuf":
            raise InputError(f"{name} is {given[name]!r}; expected a number in {quantity.unit}")
    try:
        columns = np.broadcast_arrays(*(np.asarray(x, dtype=float) for x in given.values()))
    except ValueError:
        shapes = [f"{name} {np.shape(x)}" for name, x in given.items() if np.ndim(x)]
        raise InputError(f"the inputs do not broadcast together: {', '.join(shapes)}") from None
    acceptance = _acceptance(machine, rebuild(inputs, columns))
    for (name, quantity), column, is_accepted in zip(
        _QUANTITIES.items(), columns, acceptance, strict=True
    ):
        if (refused := column[~is_accepted]).size:
            raise InputError(f"{name} {quantity.complaint(float(refused.flat[0]))}")
    if np.any(np.asarray(inputs.mode) >= NOISE) and not machine.reversible:
        raise InputError(f"mode is 1, but {machine.name} cannot cool; expected reversible = true")
    for name, column in zip(given, columns, strict=True):
        field = name.rpartition(".")[2]
        if (
            field in NO_SET_POINT
            and not machine.has(name)
            and np.any(column != NO_SET_POINT[field])
        ):
            raise InputError(
                f"{name} is given, but {machine.name} does not follow it; expected a set point "
                f'only at the condenser, with control.follows = "{field.removesuffix("_set")}"'
            )


def has_set_point(machine: Machine, inputs: Inputs) -> Any:
    """Tell whether the machine has its own control, and is given something to follow."""
    if machine.control is None:
        return False
    field = f"{machine.control.follows}_set"
    return getattr(inputs.condenser, field) != NO_SET_POINT[field]


def as_read(machine: Machine, inputs: Inputs, speed: Real | None = None) -> Inputs:
    """Return accepted inputs as the equations take them, with the flows of built-in fans.

    A fan may follow the compressor. That is asked for `speed`, or by default for the inputs' own.
    """

    def without_noise(x: Real, declared: Quantity) -> Real:
        return where(x < NOISE, 0.0, x) if declared.low == 0 else x

    denoised = rebuild(inputs, map(without_noise, numbers(inputs), _QUANTITIES.values()))

    def stream(port: str) -> Stream:
        T_in = where(has_temperature(machine, inputs, port), inputs[port].T_in, inputs.T_room)
        X_in, exchanger = denoised[port].X_in, machine.exchanger(port)
        if exchanger and exchanger.is_air:
            humidity = minimum(denoised[port].relative_humidity, 1)
            X_in = where(humidity > 0, humidity_ratio(T_in, humidity, exchanger.p_air), X_in)
        X_in = where(_is_idle(machine, inputs, port), 0.0, X_in)
        return replace(denoised[port], T_in=T_in, X_in=X_in)

    streams: dict[str, Any] = {port: stream(port) for port in PORTS}
    read = replace(denoised, **streams)
    return with_fans_at(machine, read, read.speed if speed is None else speed)


def with_fans_at(machine: Machine, inputs: Inputs, speed: Real) -> Inputs:
    """Return the inputs with the flows of built-in fans, while the compressor is asked for this."""
    allowed = machine.allowed_speed(inputs, speed, is_reversed=inputs.mode > 0)
    return machine.with_fans(inputs, allowed)


def has_temperature(machine: Machine, inputs: Inputs, port: str) -> Condition:
    """Tell whether a port's `T_in` is meant: the port has a flow, or the value is possible."""
    T_in, declared = inputs[port].T_in, _QUANTITIES[f"{port}.T_in"]
    is_possible = all_of(declared.low <= T_in, fluid_at(machine, port).covers(T_in))
    return any_of(_flow_input(machine, inputs, port) >= NOISE, is_possible)


def _acceptance(machine: Machine, inputs: Inputs) -> Iterator[Any]:
    """Yield whether each input is accepted. NaN is in no range.

    Products and sums stand for `and` and `or`, as they work on floats, arrays and symbols alike.
    """
    for (name, quantity), x in zip(_QUANTITIES.items(), numbers(inputs), strict=True):
        port, _, field = name.rpartition(".")
        is_high_enough = x > -NOISE if quantity.low == 0 else x >= quantity.low
        is_ignored = _is_idle(machine, inputs, port) if field in _CARRIED_BY_THE_FLOW else False
        if field in NO_SET_POINT:
            is_ignored = not machine.has(name)
        yield is_high_enough * (x <= quantity.high) + is_ignored > 0


def _is_idle(machine: Machine, inputs: Inputs, port: str) -> Condition:
    """Tell whether nothing enters a port.

    That includes a backflow, so that its refusal names the flow and not the temperature.
    """
    return _flow_input(machine, inputs, port) < NOISE


def _flow_input(machine: Machine, inputs: Inputs, port: str) -> Real:
    """Return the input that sets a port's flow."""
    return inputs[port].fan_speed if machine.has(f"{port}.fan_speed") else inputs[port].m_flow


def fluid_at(machine: Machine, port: str) -> SecondaryFluid:
    """Return what flows through a port; without an exchanger, water."""
    exchanger = machine.exchanger(port)
    return secondary_fluid(exchanger.fluid if exchanger else "water")
