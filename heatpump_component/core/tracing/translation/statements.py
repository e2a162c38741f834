"""The body of one C function, with a variable for each node."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import casadi
import numpy as np

from heatpump_component.core.tracing.translation.memory import Memory
from heatpump_component.core.tracing.translation.nodes import (
    Branch,
    Carried,
    Constant,
    Item,
    Loop,
    Node,
    Operation,
    Outcome,
    Select,
    Store,
    Subroutine,
    SubroutineCall,
)
from heatpump_component.core.tracing.translation.ordering import Ordering, Statement

_OF_MATH_H = (
    "exp log log1p sqrt pow hypot floor ceil fabs fmod remainder copysign erf "
    "sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh"
)
_FUNCTIONS = {getattr(casadi, f"OP_{name.upper()}"): name for name in _OF_MATH_H.split()}

_ON_NUMBERS = {
    casadi.OP_ADD: "{0} + {1}",
    casadi.OP_SUB: "{0} - {1}",
    casadi.OP_MUL: "{0} * {1}",
    casadi.OP_DIV: "{0} / {1}",
    casadi.OP_NEG: "-{0}",
    casadi.OP_INV: "1.0 / {0}",
    casadi.OP_SQ: "{0} * {0}",
    casadi.OP_TWICE: "{0} + {0}",
    casadi.OP_CONSTPOW: "pow({0}, {1})",
    casadi.OP_SIGN: "{0} < 0 ? -1.0 : {0} > 0 ? 1.0 : {0}",
    # Each of these two is one instruction, whereas C's fmin and fmax are calls.
    casadi.OP_FMIN: "{0} < {1} ? {0} : {1}",
    casadi.OP_FMAX: "{0} > {1} ? {0} : {1}",
    casadi.OP_LT: "{0} < {1}",
    casadi.OP_LE: "{0} <= {1}",
    casadi.OP_EQ: "{0} == {1}",
    casadi.OP_NE: "{0} != {1}",
}
_ON_TRUTHS = {casadi.OP_NOT: "!{0}", casadi.OP_AND: "{0} & {1}", casadi.OP_OR: "{0} | {1}"}


def c_number(value: float) -> str:
    """Return a C literal of type double.

    >>> c_number(2), c_number(-0.5), c_number(float("inf"))
    ('2.0', '(-0.5)', 'INFINITY')
    """
    if np.isnan(value):
        return "NAN"
    size = "INFINITY" if np.isinf(value) else repr(abs(float(value)))
    return f"(-{size})" if value < 0 else size


class FunctionBody:
    """The lines that do the work of some nodes.

    Fixed nodes are read from the kernel's memory, except in the function that `prepares` them.
    """

    def __init__(
        self,
        work: Sequence[Node],
        memory: Memory,
        subroutine_names: Mapping[Subroutine, str],
        prepares: bool = False,
    ) -> None:
        self._memory, self._subroutine_names, self._prepares = memory, subroutine_names, prepares
        self._names: dict[Node, str] = {}
        self.called: set[Subroutine] = set()
        self._ordering = Ordering(work, self._is_given)
        self.lines = list(self._block(self._ordering.statements))

    def _is_given(self, node: Node) -> bool:
        is_read = node.is_fixed and not self._prepares
        return is_read or isinstance(node, Constant | Item | Carried)

    def _text(self, node: Node) -> str:
        """Return the C for a node that is known by now. For a truth, its type is an integer."""
        if node in self._names:
            return self._names[node]
        if isinstance(node, Constant):
            return str(int(node.value)) if node.is_truth else c_number(node.value)
        if node.is_fixed and not self._prepares:
            return self._memory.place_of(node)
        assert isinstance(node, Item)
        return f"{node.array}[{node.index}]"

    def _number(self, node: Node) -> str:
        """Return the C for a node, of type double."""
        if isinstance(node, Constant):
            return c_number(node.value)
        return f"(double){self._text(node)}" if node.is_truth else self._text(node)

    def _new_name(self, node: Node) -> str:
        self._names[node] = f"v{len(self._names)}"
        return self._names[node]

    def _block(self, statements: Sequence[Statement]) -> Iterator[str]:
        for statement in statements:
            match node := statement.node:
                case Operation():
                    expression = self._expression(node)
                    yield f"const {_type(node)} {self._new_name(node)} = {expression};"
                case Store():
                    yield f"{node.place} = {self._text(node.operands[0])};"
                case Outcome():
                    work = node.operands[0]
                    pattern = "{}[{}]" if isinstance(work, SubroutineCall) else "{}_{}"
                    self._names[node] = pattern.format(self._names[work], node.index)
                case Select():
                    yield from self._select(node, statement.blocks)
                case Branch():
                    yield from self._branch(node, statement.blocks)
                case Loop():
                    yield from self._loop(node, statement.blocks[0])
                case SubroutineCall():
                    yield from self._call(node)

    def _expression(self, node: Operation) -> str:
        if node.code in _ON_TRUTHS:
            return _ON_TRUTHS[node.code].format(*map(self._text, node.operands))
        operands = list(map(self._number, node.operands))
        if node.code == casadi.OP_EXPM1:
            return self._memory.recalled_expm1(*operands)
        if node.code in _FUNCTIONS:
            return f"{_FUNCTIONS[node.code]}({', '.join(operands)})"
        return _ON_NUMBERS[node.code].format(*operands)

    def _select(self, node: Select, blocks: Sequence[Sequence[Statement]]) -> Iterator[str]:
        condition, if_true, if_false = node.operands
        name = self._new_name(node)
        if any(blocks):
            yield f"{_type(node)} {name};"
            yield from self._if_else(condition, blocks, {name: if_true}, {name: if_false})
        else:
            choice = "{} ? {} : {}".format(*map(self._text, node.operands))
            yield f"const {_type(node)} {name} = {choice};"

    def _branch(self, node: Branch, blocks: Sequence[Sequence[Statement]]) -> Iterator[str]:
        name = self._new_name(node)
        if_true, if_false = {}, {}
        for index in sorted(self._ordering.uses.outcomes[node]):
            variable = f"{name}_{index}"
            if_true[variable], if_false[variable] = node.if_true[index], node.if_false[index]
            yield f"{_type(if_true[variable], if_false[variable])} {variable};"
        yield from self._if_else(node.operands[0], blocks, if_true, if_false)

    def _if_else(
        self, condition: Node, blocks: Sequence[Sequence[Statement]], *results: Mapping[str, Node]
    ) -> Iterator[str]:
        """Each side ends by giving its results to the variables of these names."""
        openings = f"if ({self._text(condition)}) {{", "} else {"
        for opening, block, of_side in zip(openings, blocks, results, strict=True):
            yield opening
            yield from indented(self._block(block))
            yield from (f"  {name} = {self._text(node)};" for name, node in of_side.items())
        yield "}"

    def _loop(self, node: Loop, body: Sequence[Statement]) -> Iterator[str]:
        name = self._new_name(node)
        for index, (carried, start) in enumerate(zip(node.carried, node.operands, strict=True)):
            self._names[carried] = f"{name}_{index}"
            yield f"{_type(carried)} {name}_{index} = {self._text(start)};"
        yield f"for (long {name} = 0; {name}_0 && {name} < {node.limit}; {name}++) {{"
        yield from indented(self._block(body))
        # A carried number may become another, so none is changed before all new ones are known.
        for index, (carried, advanced) in enumerate(zip(node.carried, node.advanced, strict=True)):
            yield f"  const {_type(carried)} {name}_next{index} = {self._text(advanced)};"
        yield from (f"  {name}_{index} = {name}_next{index};" for index in range(len(node.carried)))
        yield "}"

    def _call(self, node: SubroutineCall) -> Iterator[str]:
        name = self._new_name(node)
        self.called.add(node.subroutine)
        arguments = ", ".join(map(self._text, node.operands)) or "0"  # C has no empty arrays
        yield f"const double {name}_arguments[] = {{{arguments}}};"
        yield f"double {name}[{len(node.subroutine.results)}];"
        yield f"{self._subroutine_names[node.subroutine]}(memory, {name}_arguments, {name});"


def indented(lines: Iterable[str]) -> Iterator[str]:
    return (f"  {line}" for line in lines)


def _type(*nodes: Node) -> str:
    """Return the C type that can hold each of these nodes."""
    return "int" if all(node.is_truth for node in nodes) else "double"
