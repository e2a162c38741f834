"""Reading a CasADi graph, and all that it calls, into nodes.

A graph is a list of instructions, which read and write numbered registers. We run that list with
nodes in the registers. The graphs of a branch or a loop are run on their caller's nodes, and so
become part of it.
"""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import casadi

from heatpump_component.core.tracing.constructs import (
    BranchConstruct,
    LoopConstruct,
    SubroutineConstruct,
    TableConstruct,
    construct_of,
)
from heatpump_component.core.tracing.translation.algebra import ZERO, Scope, constant
from heatpump_component.core.tracing.translation.nodes import (
    Branch,
    Carried,
    Constant,
    Item,
    Loop,
    Node,
    Outcome,
    Subroutine,
    SubroutineCall,
)


def array_of(argument: int) -> str:
    """Return the name in C of one of a kernel's arguments."""
    return f"arguments[{argument}]"


class Reader:
    """Reads one kernel. If it `skips_subroutines`, it knows nothing of their results."""

    def __init__(self, skips_subroutines: bool = False) -> None:
        self._skips_subroutines = skips_subroutines
        self._fixed: dict[Hashable, Node] = {}
        self._subroutines: dict[Hashable, Subroutine] = {}
        self._table: list[Node] = []

    @property
    def subroutines(self) -> list[Subroutine]:
        """Those found so far, each after all that it calls."""
        return list(self._subroutines.values())

    def kernel(self, graph: Any, lasting: Iterable[int] = ()) -> list[Node]:
        """Return a kernel's results. `lasting` are the positions of fixed numbers in the state."""
        arguments = [
            _items(array_of(number), graph.numel_in(number), are_fixed=number == 0)
            for number in range(graph.n_in())
        ]
        for index in lasting:
            arguments[1][index].is_fixed = True
        return self._results(graph, arguments, Scope(self._fixed))

    def _results(self, graph: Any, arguments: Sequence[Sequence[Node]], scope: Scope) -> list[Node]:
        results: list[Node] = [ZERO] * graph.numel_out(0)
        registers: dict[int, Node] = {}
        expressions = graph.instructions_sx()
        for number in range(graph.n_instructions()):
            code = graph.instruction_id(number)
            reads, writes = graph.instruction_input(number), graph.instruction_output(number)
            if code == casadi.OP_CONST:
                registers[writes[0]] = constant(graph.instruction_constant(number))
            elif code == casadi.OP_INPUT:
                registers[writes[0]] = arguments[reads[0]][reads[1]]
            elif code == casadi.OP_OUTPUT:
                results[writes[1]] = registers[reads[0]]
            elif code == casadi.OP_CALL:
                operands = [registers[register] for register in reads]
                outcomes = self._call(expressions[number].which_function(), operands, scope)
                registers.update(zip(writes, outcomes, strict=True))
            else:
                registers[writes[0]] = scope.operation(code, *map(registers.__getitem__, reads))
        return results

    def _call(self, function: Any, operands: list[Node], scope: Scope) -> Sequence[Node]:
        match construct_of(function):
            case BranchConstruct() as sides:
                return self._branch(sides, scope.truth(operands[0]), operands[1:], scope)
            case LoopConstruct(one_pass, limit):
                count = one_pass.numel_in(0)
                return self._loop(one_pass, limit, operands[:count], operands[count:], scope)
            case SubroutineConstruct(body) if self._skips_subroutines:
                return [Node() for _ in range(body.numel_out(0))]
            case SubroutineConstruct(body):
                return self._subroutine(body, operands, scope)
            case TableConstruct():
                self._table = self._table or _items("table", function.numel_out(0), are_fixed=True)
                return self._table

    def _branch(
        self, sides: BranchConstruct, condition: Node, operands: list[Node], scope: Scope
    ) -> list[Node]:
        if isinstance(condition, Constant):
            side = sides.if_true if condition.value else sides.if_false
            return self._results(side, [operands], scope)
        if_true, if_false = (self._results(side, [operands], scope.inner()) for side in sides)
        branch = Branch(
            operands=[condition], if_true=if_true, if_false=if_false, loop_depth=scope.loop_depth
        )
        return [
            one if one is other else _outcome(branch, index, one.is_truth and other.is_truth)
            for index, (one, other) in enumerate(zip(if_true, if_false, strict=True))
        ]

    def _loop(
        self, one_pass: Any, limit: int, start: list[Node], operands: list[Node], scope: Scope
    ) -> list[Node]:
        inside = scope.inner(is_loop=True)
        carried = [Carried(is_truth=index == 0) for index in range(len(start))]
        goes_on, *advanced = self._results(one_pass, [carried, operands], inside)
        loop = Loop(
            operands=[scope.truth(start[0]), *start[1:]],
            carried=carried,
            advanced=[inside.truth(goes_on), *advanced],
            limit=limit,
            loop_depth=scope.loop_depth,
        )
        return [_outcome(loop, index, number.is_truth) for index, number in enumerate(carried)]

    def _subroutine(self, body: Any, operands: list[Node], scope: Scope) -> list[Node]:
        """Only varying operands are passed. So other fixed operands need another subroutine."""
        varying = [operand for operand in operands if not operand.is_fixed]
        key = body.name(), *(operand if operand.is_fixed else None for operand in operands)
        if key not in self._subroutines:
            items = iter(_items("arguments", len(varying), are_fixed=False))
            arguments = [operand if operand.is_fixed else next(items) for operand in operands]
            results = self._results(body, [arguments], Scope(self._fixed))
            self._subroutines[key] = Subroutine(results)
        subroutine = self._subroutines[key]
        call = SubroutineCall(subroutine=subroutine, operands=varying, loop_depth=scope.loop_depth)

        def outcome(index: int, result: Node) -> Node:
            if result.is_fixed:
                return result
            if isinstance(result, Item):  # an operand, handed straight back
                return varying[result.index]
            return _outcome(call, index, is_truth=False)

        return [outcome(index, result) for index, result in enumerate(subroutine.results)]


def _items(array: str, count: int, are_fixed: bool) -> list[Node]:
    return [Item(array=array, index=index, is_fixed=are_fixed) for index in range(count)]


def _outcome(work: Node, index: int, is_truth: bool) -> Outcome:
    return Outcome(operands=[work], index=index, is_truth=is_truth, loop_depth=work.loop_depth)
