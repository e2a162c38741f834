"""Records: nested data, seen as a fixed structure that holds a flat list of numbers.

All parameters, states, inputs and outputs are records. People and equations use them by name, as
in `machine.condenser.UA`, but compiled code and the FMI standard know only arrays of numbers. This
module converts between the two views.

- A *record* is a number, a tuple of records, or a frozen dataclass whose fields are records.
- A *leaf* is one of its numbers, named by the path that leads to it. Truth values count as
  numbers. A leaf may also hold a symbol, while tracing, or a NumPy array of many cases.
- Its *structure* is everything else: the classes, the lengths of tuples, and any text, `None`,
  `Fixed` object or field that is declared `structural`.

A kernel is compiled for one structure, and receives the numbers at run time. So changing a number
never recompiles, whereas changing a brine's name or removing an exchanger does.

>>> @dataclasses.dataclass(frozen=True)
... class Tank:
...     fluid: str
...     volume: float
...     T: tuple[float, ...]
>>> tank = Tank("water", 0.3, (320.0, 300.0))
>>> by_name(tank)
{'volume': 0.3, 'T[0]': 320.0, 'T[1]': 300.0}
>>> numbers(tank)
[0.3, 320.0, 300.0]
>>> other = rebuild(tank, [0.5, 330.0, 310.0])
>>> other
Tank(fluid='water', volume=0.5, T=(330.0, 310.0))
>>> structure(other) == structure(tank)
True
"""

import dataclasses
import itertools
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from heatpump_component.core.errors import InputError
from heatpump_component.core.schema.declarations import Quantity, declaration_of

Record = TypeVar("Record")

_REAL_KINDS = "biuf"  # NumPy's codes for boolean, signed integer, unsigned integer and float


class Fixed:
    """A base class for objects that belong wholly to the structure, such as a fitted fluid.

    Their numbers become constants of a kernel. They must be hashable, and their `repr` must tell
    them apart, because it is part of the key under which the kernel is cached.
    """


class Leaf(NamedTuple):
    """One number of a record."""

    name: str
    """The path to it, such as `condenser.UA` or `compressor.volumetric_efficiency[1]`."""
    value: Any
    quantity: Quantity | None
    """The declaration of the field that holds it, if there is one."""


def leaves(record: Any, name: str = "", quantity: Quantity | None = None) -> Iterator[Leaf]:
    """Yield every leaf of a record, depth first, in the order in which the fields are defined.

    `name` and `quantity` are those of the record itself, if it is part of a larger one.
    """
    layout = _LAYOUTS[type(record)]
    if layout is _NUMBER:
        yield Leaf(name, record, quantity)
    elif layout is _TUPLE:
        for index, item in enumerate(record):
            yield from leaves(item, f"{name}[{index}]", quantity)
    elif isinstance(layout, _Fields):
        for field, declared in layout.numeric.items():
            path = f"{name}.{field}" if name else field
            yield from leaves(getattr(record, field), path, declared)


def numbers(record: Any) -> list[Any]:
    """Return the values of a record's leaves, in the order in which a kernel holds them."""
    found: list[Any] = []
    _collect_numbers((record,), found)
    return found


def _collect_numbers(parts: Iterable[Any], found: list[Any]) -> None:
    for part in parts:
        if type(part) is float or (layout := _LAYOUTS[type(part)]) is _NUMBER:
            found.append(part)
        elif isinstance(layout, _Fields):
            _collect_numbers(layout.numeric_parts(part), found)
        elif layout is _TUPLE:
            _collect_numbers(part, found)


def positions(record: Any) -> dict[str, int]:
    """Return the index in `numbers(record)` of each leaf, by its name."""
    return {leaf.name: index for index, leaf in enumerate(leaves(record))}


def by_name(record: Any) -> dict[str, Any]:
    """Return the value of each leaf, by its name."""
    return {leaf.name: leaf.value for leaf in leaves(record)}


def rebuild(template: Record, values: Iterable[Any]) -> Record:
    """Return a record with the template's structure and these numbers: the inverse of `numbers`.

    A kernel holds every number as a float, so a field declared `whole` is made an `int` again.
    """
    record: Record = _filled(template, None, iter(values))
    return record


def _filled(part: Any, quantity: Quantity | None, values: Iterator[Any]) -> Any:
    layout = _LAYOUTS[type(part)]
    if layout is _NUMBER:
        value = next(values)
        is_count = quantity is not None and quantity.whole and isinstance(value, float)
        return int(value) if is_count else value
    if isinstance(layout, _Fields):
        fields = dict(zip(layout.names, layout.parts(part), strict=True))
        for name, declared in layout.numeric.items():
            if (inner := fields[name]) is not None:
                fields[name] = _filled(inner, declared, values)
        return layout.make(fields)
    if layout is _TUPLE:
        return tuple([_filled(item, quantity, values) for item in part])
    return part


def rebuilder(template: Record) -> Callable[[Sequence[float]], Record]:
    """Return `rebuild` for one template and a list of floats, which is several times faster.

    The template is walked only once, to write a Python expression that builds the whole record.

    >>> rebuilder((0.0, "R290", (0.0, 0.0)))([1.0, 2.0, 3.0])
    (1.0, 'R290', (2.0, 3.0))
    """
    constants: dict[str, Any] = {}
    indices = itertools.count()

    def constant(value: Any) -> str:
        name = f"constant_{len(constants)}"
        constants[name] = value
        return name

    def expression(part: Any, quantity: Quantity | None) -> str:
        layout = _LAYOUTS[type(part)]
        if layout is _NUMBER:
            value = f"values[{next(indices)}]"
            return f"int({value})" if quantity and quantity.whole else value
        if isinstance(layout, _Fields):
            fields = {name: constant(getattr(part, name)) for name in layout.names}
            for name, declared in layout.numeric.items():
                fields[name] = expression(getattr(part, name), declared)
            items = ", ".join(f"{name!r}: {value}" for name, value in fields.items())
            return f"{constant(layout.make)}({{{items}}})"
        if layout is _TUPLE:
            return f"({''.join(f'{expression(item, quantity)}, ' for item in part)})"
        return constant(part)

    source = f"lambda values: {expression(template, None)}"
    function: Callable[[Sequence[float]], Record] = eval(source, constants)
    return function


def structure(record: Any) -> Any:
    """Return a hashable key that is equal for records that differ in their numbers alone.

    >>> structure((1.5, "R290"))
    (<class 'float'>, ('R290',))
    """
    layout = _LAYOUTS[type(record)]
    if layout is _NUMBER:
        return float
    if isinstance(layout, _Fields):
        parts = [type(record), *layout.parts(record)]
        for position in layout.numeric_positions:
            part = parts[1 + position]
            parts[1 + position] = float if type(part) is float else structure(part)
        return tuple(parts)
    return tuple(map(structure, record)) if layout is _TUPLE else (record,)


def check_ranges(record: Any) -> None:
    """Refuse the first number, or element of an array, that is outside its declared range."""
    for name, value, quantity in leaves(record):
        if quantity is None or (isinstance(value, float) and quantity.admits(value)):
            continue
        values = np.asarray(value)
        if values.dtype.kind not in _REAL_KINDS:
            raise InputError(f"{name} is {value!r}; expected a number in {quantity.unit}")
        refused = values[~quantity.admits(values.astype(float))]
        if refused.size:
            raise InputError(f"{name} {quantity.complaint(float(refused.flat[0]))}")


class _Fields:
    """What the walks through a record need to know of one dataclass."""

    def __init__(self, record_type: Any) -> None:
        declarations = {f.name: declaration_of(f) for f in dataclasses.fields(record_type)}
        self.names = tuple(declarations)
        self.numeric = {
            name: declared if isinstance(declared, Quantity) else None
            for name, declared in declarations.items()
            if declared is None or not declared.structural
        }
        """The fields that may hold leaves, each with its `Quantity` if it declares one."""
        self.numeric_positions = [self.names.index(name) for name in self.numeric]
        self.parts = _getter_of(self.names)
        self.numeric_parts = _getter_of(tuple(self.numeric))
        self.make = _maker_of(record_type)


# The layouts of all that is not a dataclass.
_NUMBER, _TUPLE, _STRUCTURE = "number", "tuple", "structure"


class _Layouts(dict[type, _Fields | str]):
    """The layout of each type, found once. Looking it up is quicker than calling a cache."""

    def __missing__(self, part_type: type) -> _Fields | str:
        layout: _Fields | str = _NUMBER
        if issubclass(part_type, str | Fixed | None):
            layout = _STRUCTURE
        elif issubclass(part_type, tuple):
            layout = _TUPLE
        elif dataclasses.is_dataclass(part_type):
            layout = _Fields(part_type)
        self[part_type] = layout
        return layout


_LAYOUTS = _Layouts()


def _getter_of(names: tuple[str, ...]) -> Callable[[Any], Iterable[Any]]:
    """Return a function that reads these attributes. `attrgetter` gives a tuple only of several."""
    if len(names) > 1:
        return operator.attrgetter(*names)
    return lambda record: [getattr(record, name) for name in names]


def _maker_of(record_type: Any) -> Callable[[dict[str, Any]], Any]:
    """Return a function that makes a record, given a dictionary of all its fields to keep."""
    if hasattr(record_type, "__post_init__") or any(
        vars(base).get("__slots__") for base in record_type.__mro__
    ):
        return lambda fields: record_type(**fields)

    # The constructor of a frozen dataclass sets one field at a time, which is much slower.
    new, set_attribute = object.__new__, object.__setattr__

    def make(fields: dict[str, Any]) -> Any:
        record = new(record_type)
        set_attribute(record, "__dict__", fields)
        return record

    return make
