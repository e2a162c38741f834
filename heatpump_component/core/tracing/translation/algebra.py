"""Making nodes, each in its simplest form and only once.

CasADi simplifies within one graph. More becomes possible when the sides of a branch are joined to
their caller: a constant may reach them, and they may repeat what the caller has computed already.
"""

import functools
from collections.abc import Hashable

import casadi

from heatpump_component.core.tracing.translation.nodes import Constant, Node, Operation, Select

_GIVE_TRUTH = {
    *(casadi.OP_LT, casadi.OP_LE, casadi.OP_EQ, casadi.OP_NE),
    *(casadi.OP_NOT, casadi.OP_AND, casadi.OP_OR),
}


@functools.cache
def constant(value: float) -> Constant:
    """Equal constants are one node, which comes before all others."""
    value = value + 0.0  # the cache takes -0.0 for 0.0, so neither may depend on which came first
    return Constant(value=value, is_fixed=True, is_truth=value in (0, 1), serial=-1)


ZERO, ONE = constant(0.0), constant(1.0)


class Scope:
    """The nodes that exist at one place in a function, by what they compute.

    A side of a branch sees those of its surroundings, but not those of any other side. Fixed nodes
    exist everywhere in the kernel.
    """

    def __init__(self, fixed: dict[Hashable, Node], loop_depth: int = 0) -> None:
        self.loop_depth = loop_depth
        self._fixed = fixed
        self._varying: dict[Hashable, Node] = {}

    def inner(self, is_loop: bool = False) -> "Scope":
        scope = Scope(self._fixed, self.loop_depth + is_loop)
        scope._varying = self._varying.copy()
        return scope

    def operation(self, code: int, *operands: Node) -> Node:
        """Return the node for one of CasADi's operations on one or two numbers."""
        first, last = operands[0], operands[-1]
        if isinstance(first, Constant) and isinstance(last, Constant):
            return _folded(code, first, last, is_unary=len(operands) == 1)
        if simpler := self._simplified(code, first, last):
            return simpler
        is_fixed = first.is_fixed and last.is_fixed
        known = self._fixed if is_fixed else self._varying
        key = code, operands
        if key not in known:
            known[key] = Operation(
                code=code,
                operands=operands,
                is_fixed=is_fixed,
                is_truth=code in _GIVE_TRUTH,
                loop_depth=self.loop_depth,
            )
        return known[key]

    def select(self, condition: Node, if_true: Node, if_false: Node) -> Node:
        """Return the node for `if_true if condition else if_false`."""
        if isinstance(condition, Constant):
            return if_true if condition.value else if_false
        if if_true is if_false:
            return if_true
        if isinstance(condition, Operation) and condition.code == casadi.OP_NOT:
            return self.select(condition.operands[0], if_false, if_true)
        operands = self.truth(condition), if_true, if_false
        is_fixed = all(operand.is_fixed for operand in operands)
        known = self._fixed if is_fixed else self._varying
        if operands not in known:
            known[operands] = Select(
                operands=operands,
                is_fixed=is_fixed,
                is_truth=if_true.is_truth and if_false.is_truth,
                loop_depth=self.loop_depth,
            )
        return known[operands]

    def truth(self, number: Node) -> Node:
        """Return 1 for any number but 0."""
        return number if number.is_truth else self.operation(casadi.OP_NE, number, ZERO)

    def _simplified(self, code: int, a: Node, b: Node) -> Node | None:
        """Return what an operation on `a` and `b` comes to, if it needs no node of its own."""
        if code == casadi.OP_IF_ELSE_ZERO:
            return self.select(a, b, ZERO)
        if code == casadi.OP_ADD:
            return _other_than(ZERO, a, b) or self._joined_selects(a, b)
        if code == casadi.OP_MUL:
            if a.is_truth and b.is_truth:
                return self.operation(casadi.OP_AND, a, b)
            return ZERO if ZERO in (a, b) else _other_than(ONE, a, b)
        if code == casadi.OP_SUB and a is b:
            return ZERO
        if (code == casadi.OP_SUB and b is ZERO) or (code == casadi.OP_DIV and b is ONE):
            return a
        if code == casadi.OP_LT and a is ZERO:
            return self._is_positive(b)
        if code in (casadi.OP_AND, casadi.OP_OR):
            return self._logic(code, a, b)
        return None

    def _logic(self, code: int, a: Node, b: Node) -> Node | None:
        if not (a.is_truth and b.is_truth):
            return self.operation(code, self.truth(a), self.truth(b))
        decisive, neutral = (ZERO, ONE) if code == casadi.OP_AND else (ONE, ZERO)
        return decisive if decisive in (a, b) else _other_than(neutral, a, b)

    def _is_positive(self, number: Node) -> Node | None:
        """Code that must also work on arrays writes `a or b` as `a + b > 0`."""
        if number.is_truth:
            return number
        is_sum = isinstance(number, Operation) and number.code == casadi.OP_ADD
        if is_sum and all(term.is_truth for term in number.operands):
            return self.operation(casadi.OP_OR, *number.operands)
        return None

    def _joined_selects(self, a: Node, b: Node) -> Node | None:
        """CasADi writes `where(c, x, y)` as `(x if c else 0) + (0 if c else y)`. Undo that."""
        if not (isinstance(a, Select) and isinstance(b, Select) and a.operands[0] is b.operands[0]):
            return None
        for one, other in ((a, b), (b, a)):
            condition, x, zero_if_false = one.operands
            _, zero_if_true, y = other.operands
            if zero_if_false is ZERO and zero_if_true is ZERO:
                return self.select(condition, x, y)
        return None


def _other_than(neutral: Node, a: Node, b: Node) -> Node | None:
    """Return one operand, if the other is the number that leaves it as it is."""
    return b if a is neutral else a if b is neutral else None


def _folded(code: int, a: Constant, b: Constant, is_unary: bool) -> Constant:
    value = casadi.DM.unary(code, a.value) if is_unary else casadi.DM.binary(code, a.value, b.value)
    return constant(float(value))
