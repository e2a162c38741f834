"""What each call in a graph stands for.

CasADi has no `if` and no `while`, so `control` builds them from calls of other functions. Its
interpreter runs those calls as they are. For the C, we want the plain statements back, and so each
such function is noted here, with the construct that it imitates.
"""

import itertools
from typing import Any, NamedTuple, TypeAlias

NEVER_INLINED = {"never_inline": True}
"""The option that keeps a call a call. Without it, CasADi would paste the function's operations
into its caller, and so evaluate both sides of a branch."""


class BranchConstruct(NamedTuple):
    """A function of a condition and a vector, which runs one of two graphs on the vector."""

    if_true: Any
    if_false: Any


class LoopConstruct(NamedTuple):
    """A function of a carried and a constant vector, which repeats a graph of the two.

    The first carried number tells whether to go on.
    """

    one_pass: Any
    limit: int


class SubroutineConstruct(NamedTuple):
    """A graph that is compiled once, however often it is called."""

    body: Any


class TableConstruct(NamedTuple):
    """A function whose results are the numbers of the kernel's `Table`."""


Construct: TypeAlias = BranchConstruct | LoopConstruct | SubroutineConstruct | TableConstruct


class UntranslatableError(Exception):
    """A graph calls a function that is none of ours, such as CasADi's derivative of a branch."""


_constructs: dict[str, Construct] = {}
_serial_numbers = itertools.count()


def new_name() -> str:
    """Return a name that no other CasADi function has."""
    return f"construct_{next(_serial_numbers)}"


def noted(function: Any, construct: Construct) -> Any:
    """Note what a function with a `new_name` stands for, and return the function."""
    _constructs[function.name()] = construct
    return function


def construct_of(function: Any) -> Construct:
    if function.name() not in _constructs:
        raise UntranslatableError(function.name())
    return _constructs[function.name()]
