"""Holding the results of subroutines constant while their caller is differentiated.

CasADi has options that mark a function as having no derivatives. But in release 3.8, its forward
mode then takes whatever number was last in that place for the derivative, and no error shows. So a
subroutine's caller gets fresh symbols instead, and the results are put in their place afterwards.
"""

import contextlib
import contextvars
from collections.abc import Iterator
from typing import Any

import casadi


class HeldResults:
    """The results of the subroutines that have been called in one graph."""

    def __init__(self) -> None:
        self._stand_ins: list[tuple[Any, Any]] = []

    def stand_in_for(self, result: Any) -> Any:
        symbols = casadi.SX.sym("held", result.numel())
        self._stand_ins.append((symbols, result))
        return symbols

    def restored_in(self, expression: Any) -> Any:
        """Undo all stand-ins, the last first, since a later call may use an earlier one's."""
        for symbols, result in reversed(self._stand_ins):
            expression = casadi.substitute(expression, symbols, result)
        return expression


_current = contextvars.ContextVar[HeldResults | None]("held_results", default=None)


@contextlib.contextmanager
def holding(results: HeldResults | None) -> Iterator[None]:
    """Collect the results of subroutines here. `None` suspends that, to trace another graph."""
    before = _current.set(results)
    try:
        yield
    finally:
        _current.reset(before)


def held(result: Any) -> Any:
    """Return a subroutine's result, or its stand-in if the caller is being differentiated."""
    results = _current.get()
    return results.stand_in_for(result) if results else result
