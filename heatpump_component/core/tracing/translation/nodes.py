"""A kernel as a graph of nodes, each of which stands for a number or for a piece of work.

A node is *fixed* if it depends only on constants, the kernel's table and its parameters, which are
its first argument. Fixed nodes are computed once, and not in every step.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field

_serial_numbers = itertools.count()


@dataclass(eq=False, slots=True, kw_only=True)
class Node:
    operands: Sequence["Node"] = ()
    is_fixed: bool = False
    is_truth: bool = False
    """Whether the number is always 0 or 1."""
    loop_depth: int = 0
    """The number of loops around it. It must not move into a further one."""
    serial: int = field(default_factory=_serial_numbers.__next__)
    """Higher than that of every operand, so it gives an order in which to compute."""


@dataclass(eq=False, slots=True, kw_only=True)
class Constant(Node):
    value: float


@dataclass(eq=False, slots=True, kw_only=True)
class Item(Node):
    """A number in one of the arrays that a function is given."""

    array: str
    index: int


@dataclass(eq=False, slots=True, kw_only=True)
class Operation(Node):
    code: int
    """CasADi's code for it, such as `OP_ADD`."""


@dataclass(eq=False, slots=True, kw_only=True)
class Select(Node):
    """One of two numbers. The operands are the condition, and the numbers if true and if false."""


@dataclass(eq=False, slots=True, kw_only=True)
class Branch(Node):
    """A choice between two lists of numbers. The only operand is the condition."""

    if_true: Sequence[Node]
    if_false: Sequence[Node]
    stores: tuple[Sequence[Node], Sequence[Node]] = (), ()
    """What each side does besides, if true and if false."""


@dataclass(eq=False, slots=True, kw_only=True)
class Carried(Node):
    """A number that one pass of a loop hands to the next."""


@dataclass(eq=False, slots=True, kw_only=True)
class Loop(Node):
    """Passes that go on while the first carried number is true. The operands are the start."""

    carried: Sequence[Carried]
    advanced: Sequence[Node]
    """What the carried numbers are after one pass."""
    limit: int


@dataclass(eq=False, slots=True)
class Subroutine:
    """A function of its own, whose `Item`s lie in the array `arguments`."""

    results: Sequence[Node]


@dataclass(eq=False, slots=True, kw_only=True)
class SubroutineCall(Node):
    subroutine: Subroutine


@dataclass(eq=False, slots=True, kw_only=True)
class Outcome(Node):
    """One of the numbers that a branch, a loop or a call gives, which is its only operand."""

    index: int


@dataclass(eq=False, slots=True, kw_only=True)
class Store(Node):
    """Writing the only operand to a place, such as `result[3]`."""

    place: str
