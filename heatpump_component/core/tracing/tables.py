"""Numbers that belong to a kernel's structure, and yet are given to it at run time.

A fluid is chosen by its name, which is structure, so its hundreds of coefficients would become
constants of the C. Each fluid would then need a compilation of its own. A `Table` takes the name's
place in the structure. All tables of one shape share their C, and differ only in an array that the
kernel is handed.
"""

import contextlib
import contextvars
import functools
from collections.abc import Iterator, Sequence
from typing import Any

import casadi

from heatpump_component.core.tracing.constructs import (
    NEVER_INLINED,
    TableConstruct,
    new_name,
    noted,
)
from heatpump_component.core.tracing.operations import Real


class Table:
    """A base class for the one table that a kernel's structure may hold.

    A subclass is hashable, and tells tables apart by `==`. Its `repr` is part of the key under
    which the C is cached, so it names the shape: all that tracing may ask of it, but its numbers.
    """

    @property
    def numbers(self) -> Sequence[float]:
        raise NotImplementedError

    @property
    def is_traced(self) -> bool:
        """Whether this thread is tracing a kernel of this table, and so must use its `symbols`."""
        return _traced_table.get() == self

    @functools.cached_property
    def symbols(self) -> Sequence[Real]:
        """Unlike other symbols, these may be used in any branch without being its operands."""
        return tuple(casadi.SX.sym("table", len(self.numbers)).elements())

    @functools.cached_property
    def _substitution(self) -> tuple[Any, Any]:
        """The symbols, and a call that gives their numbers without showing them to CasADi."""
        values = casadi.SX(list(self.numbers))
        look_up = casadi.Function(new_name(), [casadi.SX.sym("unused")], [values], NEVER_INLINED)
        return casadi.vertcat(*self.symbols), noted(look_up, TableConstruct())(casadi.SX(0))


_traced_table = contextvars.ContextVar[Table | None]("traced_table", default=None)


@contextlib.contextmanager
def tracing_with(table: Table | None) -> Iterator[None]:
    """Mark the time in which a kernel with this table is traced."""
    before = _traced_table.set(table)
    try:
        yield
    finally:
        _traced_table.reset(before)


def with_look_ups(expression: Any) -> Any:
    """Return an expression that looks the table's numbers up, in place of using its symbols."""
    table = _traced_table.get()
    return casadi.substitute(expression, *table._substitution) if table else expression


def table_in(structure: Any) -> Table | None:
    """Return the table that a structure holds, if any."""
    tables = set(_tables_in(structure))
    assert len(tables) <= 1, "a kernel has one table at most"
    return tables.pop() if tables else None


def _tables_in(structure: Any) -> Iterator[Table]:
    if isinstance(structure, Table):
        yield structure
    elif isinstance(structure, tuple):
        for part in structure:
            yield from _tables_in(part)
