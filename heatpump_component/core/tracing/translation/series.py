"""What a series of steps can leave out.

A kernel of the form `step(parameters, state, inputs) -> state` is mostly run many times over, and
only few of its results are kept. That allows two savings:

- A number of the state is *lasting* if every step leaves it as it is, or gives it the same value.
  From the second step on, it is as fixed as a parameter.
- A result that the next step does not read, such as a gauge, is worked out only if it is kept.
"""

from collections.abc import Collection, Sequence
from typing import Any

from heatpump_component.core.tracing.translation.nodes import Branch, Item, Node, Outcome, Store
from heatpump_component.core.tracing.translation.ordering import Uses
from heatpump_component.core.tracing.translation.reading import Reader, array_of

STATE = array_of(1)
_IS_KEPT = Item(array="is_kept", index=0, is_truth=True)


def state_size(graph: Any) -> int:
    """Return the size of the state, or 0 for a kernel that does not have the form of a step."""
    is_step = graph.n_in() == 3 and graph.numel_in(1) <= graph.numel_out(0)
    return int(graph.numel_in(1)) if is_step else 0


def lasting_numbers(graph: Any) -> list[int]:
    """Return the positions in the state of the numbers that are lasting."""
    if not state_size(graph):
        return []
    results = Reader(skips_subroutines=True).kernel(graph)[: state_size(graph)]
    return [
        index
        for index, result in enumerate(results)
        if result.is_fixed or _place_in_state(result) == index
    ]


def storing(results: Sequence[Node], is_step: bool) -> list[Node]:
    """Return the nodes that store a function's results.

    The outcome of a branch is stored within its sides, which saves holding it in a variable.
    """
    is_read = _places_read(results) if is_step else range(len(results))
    outside: dict[int, Node] = {}
    within: dict[Branch, tuple[dict[int, Node], dict[int, Node]]] = {}
    for place, result in enumerate(results):
        if isinstance(result, Outcome) and isinstance(branch := result.operands[0], Branch):
            if_true, if_false = within.setdefault(branch, ({}, {}))
            if_true[place] = branch.if_true[result.index]
            if_false[place] = branch.if_false[result.index]
        else:
            outside[place] = result
    for branch, (if_true, if_false) in within.items():
        branch.stores = _stores(if_true, is_read), _stores(if_false, is_read)
    return [*within, *_stores(outside, is_read)]


def _stores(results: dict[int, Node], is_read: Collection[int]) -> list[Node]:
    always: list[Node] = []
    if_kept: list[Node] = []
    for place, result in results.items():
        store = Store(operands=[result], place=f"result[{place}]")
        (always if place in is_read else if_kept).append(store)
    if if_kept:
        always.append(Branch(operands=[_IS_KEPT], if_true=[], if_false=[], stores=(if_kept, [])))
    return always


def _places_read(results: Sequence[Node]) -> set[int]:
    """Return the positions in the state that a step reads, other than those of lasting numbers."""
    read = Uses(results, is_given=lambda node: node.is_fixed).counts
    return {place for node in read if (place := _place_in_state(node)) is not None}


def _place_in_state(node: Node) -> int | None:
    return node.index if isinstance(node, Item) and node.array == STATE else None
