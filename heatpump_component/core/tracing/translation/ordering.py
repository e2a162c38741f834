"""Putting a function's nodes into nested blocks, each node as deep as its uses allow.

What only one side of a choice needs is then computed only when that side is taken. This holds for
a `where` as much as for a `branch`. What nothing needs is left out.

A block is filled from its end. A node may be put in once all its uses are, which we tell by
counting them. A node with further uses elsewhere is left to the surrounding block.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from heatpump_component.core.tracing.translation.nodes import (
    Branch,
    Loop,
    Node,
    Outcome,
    Select,
    Store,
)

_DEEPEST_SELECT = 24  # blocks within blocks; C guarantees 127, and a chain of selects has no end


@dataclass(frozen=True, slots=True)
class Statement:
    node: Node
    blocks: Sequence[Sequence["Statement"]] = ()
    """The two sides of a branch or a select, or the body of a loop."""


class Uses:
    """How often each node is used on the way to some results. Given nodes are not counted."""

    def __init__(self, results: Iterable[Node], is_given: Callable[[Node], bool]) -> None:
        self.counts: Counter[Node] = Counter()
        self.outcomes: defaultdict[Node, list[int]] = defaultdict(list)
        """For each branch, loop and call, the indices of the outcomes that are used."""
        to_visit = list(results)
        while to_visit:
            node = to_visit.pop()
            if not is_given(node):
                self.counts[node] += 1
                if self.counts[node] == 1:
                    to_visit += node.operands
                    to_visit += self._inner_results(node)

    def _inner_results(self, node: Node) -> Sequence[Node]:
        """Return what the blocks of a branch or a loop must compute, now that a node is used."""
        if isinstance(node, Loop):
            return node.advanced
        if isinstance(node, Branch):
            return [*node.stores[0], *node.stores[1]]
        if isinstance(node, Outcome):
            work = node.operands[0]
            self.outcomes[work].append(node.index)
            if isinstance(work, Branch):
                return work.if_true[node.index], work.if_false[node.index]
        return ()


class Ordering:
    """The statements of one function. `is_given` tells the nodes that it need not compute."""

    def __init__(self, results: Sequence[Node], is_given: Callable[[Node], bool]) -> None:
        self._is_given = is_given
        self.uses = Uses(results, is_given)
        self.statements, _ = self._block(results, depth=0, loop_depth=0)

    def _block(
        self, results: Iterable[Node], depth: int, loop_depth: int
    ) -> tuple[list[Statement], Counter[Node]]:
        """Return the statements for some results, and their uses of nodes that lie further out."""
        placed_uses: Counter[Node] = Counter()
        ready: list[tuple[int, int, Node]] = []

        def use(node: Node, count: int = 1) -> None:
            if self._is_given(node):
                return
            placed_uses[node] += count
            if placed_uses[node] == self.uses.counts[node] and node.loop_depth >= loop_depth:
                del placed_uses[node]
                heapq.heappush(ready, (*_urgency(node), node))

        def inner_block(results: Iterable[Node], loop_depth: int) -> list[Statement]:
            statements, outer_uses = self._block(results, depth + 1, loop_depth)
            for node, count in outer_uses.items():
                use(node, count)
            return statements

        for result in results:
            use(result)
        backwards = []
        while ready:
            *_, node = heapq.heappop(ready)
            operands, blocks = node.operands, []
            if isinstance(node, Select) and depth < _DEEPEST_SELECT:
                operands = node.operands[:1]
                blocks = [inner_block([side], loop_depth) for side in node.operands[1:]]
            elif isinstance(node, Branch):
                for side, stores in zip((node.if_true, node.if_false), node.stores, strict=True):
                    outcomes = [side[index] for index in self.uses.outcomes[node]]
                    blocks.append(inner_block([*outcomes, *stores], loop_depth))
            elif isinstance(node, Loop):
                blocks = [inner_block(node.advanced, node.loop_depth + 1)]
            for operand in operands:
                use(operand)
            backwards.append(Statement(node, blocks))
        return backwards[::-1], placed_uses


def _urgency(node: Node) -> tuple[int, int]:
    """Return a key that is lowest for the node that should come last.

    CasADi's own order keeps few numbers alive at once, so we follow it. For the same reason a
    result is stored as soon as it is known.
    """
    follows = node.operands[0] if isinstance(node, Store) else node
    return -follows.serial, -node.serial
