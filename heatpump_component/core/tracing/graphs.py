"""Conversion between our records and CasADi's vectors of symbols.

Our functions take records, whereas CasADi's take column vectors. Tracing any function therefore
has the same three steps: make a record of fresh symbols, call the function on it, and tell CasADi
which vector went in and which came out.

>>> stand_in, symbols = symbolic((0.0, 0.0))
>>> stand_in
(SX(x_0), SX(x_1))
>>> result = as_vector(stand_in[0] * stand_in[1])
>>> product = graph("product", [symbols], [result])
>>> float(product([3, 4]))
12.0

A *stand-in* is such a record of symbols. A *template* is a record of which only the structure
matters: it tells how to turn a vector back into a record.
"""

import contextlib
import threading
from collections.abc import Iterable, Iterator
from typing import Any

import casadi

from heatpump_component.core.schema.records import Record, numbers, rebuild
from heatpump_component.core.tracing.operations import symbol
from heatpump_component.core.tracing.tables import with_look_ups

ONE_THREAD_AT_A_TIME = threading.RLock()
"""Whoever makes or reads a graph holds this, since CasADi's symbols are not safe for threads."""


def symbolic(record: Record) -> tuple[Record, Any]:
    """Return a record of fresh symbols shaped like this one, and the same symbols as a vector."""
    vector = casadi.SX.sym("x", len(numbers(record)))
    return from_vector(record, vector), vector


def as_vector(record: Any) -> Any:
    """Return the numbers or symbols of a record as one column vector."""
    return stack(numbers(record))


def from_vector(template: Record, vector: Any) -> Record:
    """Return a record of the template's structure that holds the elements of a vector."""
    return rebuild(template, vector.elements())


def stack(values: Iterable[Any]) -> Any:
    """Return numbers and symbols as one column vector."""
    empty_column = casadi.SX(0, 1)  # so that the result is a column even without any value
    return casadi.vertcat(empty_column, *map(symbol, values))


def graph(name: str, arguments: list[Any], results: list[Any], **options: Any) -> Any:
    """Return the CasADi function that computes the result vectors from the argument vectors.

    Its option `cse` (common subexpression elimination) makes it compute equal expressions once.
    """
    results = list(map(with_look_ups, results))
    with _without_copy_elision() if len(arguments) > 1 else contextlib.nullcontext():
        return casadi.Function(name, arguments, results, {"cse": True, **options})


@contextlib.contextmanager
def _without_copy_elision() -> Iterator[None]:
    """Keep CasADi 3.8 from writing wrong C for a function of several vectors.

    If such a function passes consecutive items of its arguments on to another, the C passes a
    pointer instead of a copy. CasADi checks that the items' positions follow each other, but not
    that they lie in the same vector. So the callee can read another number, and no error shows.
    """
    before = casadi.GlobalOptions.getCopyElisionMinSize()
    casadi.GlobalOptions.setCopyElisionMinSize(-1)
    try:
        yield
    finally:
        casadi.GlobalOptions.setCopyElisionMinSize(before)


def needed(symbols: Any, *expressions: Any) -> list[int]:
    """Return the positions, within a vector of symbols, of those that the expressions depend on.

    An operand may be a whole machine, of which a branch reads a few numbers. Passing on only those
    saves the kernel from copying all the others at every call.
    """
    # On symbols `==` makes another symbol, so they are told apart by their hashes.
    used = {hash(variable) for variable in casadi.symvar(casadi.vertcat(*expressions))}
    return [index for index, variable in enumerate(symbols.elements()) if hash(variable) in used]


def pick(values: list[Any], indices: list[int]) -> Any:
    """Return the values at some positions as one column vector."""
    return stack(values[index] for index in indices)
