"""Work that is skipped, repeated or shared, in Python and in a kernel alike.

On floats, each function here is the plain `if`, `while` or call that it stands for. On symbols it
has more to do, because a graph is a straight list of operations, all of which always run. So the
function that holds the work is traced on its own, into a separate graph, and the caller's graph
gets one operation that calls it: under a condition, repeatedly, or from several places.

The *operands* are the records that are handed on to such a function. A separate graph knows only
its own arguments, so every traced value that the function uses must be among its operands:

    only_if(is_on, lambda flow: 2 * flow, flow, otherwise=0.0)    # right
    only_if(is_on, lambda: 2 * flow, otherwise=0.0)               # wrong

The second line works on floats, but in tracing CasADi refuses it because of "free" variables.
Constants and structure may come from an enclosing scope.
"""

import functools
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar, cast

import casadi

from heatpump_component.core.schema.records import Record, numbers, structure
from heatpump_component.core.tracing.constructs import (
    NEVER_INLINED,
    BranchConstruct,
    LoopConstruct,
    SubroutineConstruct,
    new_name,
    noted,
)
from heatpump_component.core.tracing.graphs import (
    as_vector,
    from_vector,
    graph,
    needed,
    pick,
    symbolic,
)
from heatpump_component.core.tracing.holding import held, holding
from heatpump_component.core.tracing.operations import Condition, is_traced, negate, symbol

Function = TypeVar("Function", bound=Callable[..., Any])


def branch(
    condition: Condition,
    if_true: Callable[..., Record],
    if_false: Callable[..., Record],
    *operands: Any,
) -> Record:
    """Call just one of two functions on the operands. Both must return the same structure.

    >>> branch(False, lambda x: 1 / x, lambda x: x + 1, 0.0)
    1.0
    """
    if not is_traced(condition):
        return if_true(*operands) if condition else if_false(*operands)

    # Trace both sides on the same stand-ins, each into a graph of its own.
    stand_ins, symbols = symbolic(operands)
    with holding(None):
        template = if_true(*stand_ins)
        results = [as_vector(template), as_vector(if_false(*stand_ins))]
    used = needed(symbols, *results)
    argument = pick(symbols.elements(), used)
    sides = [graph("side", [argument], [result]) for result in results]

    # A switch takes (condition, argument) and runs one side. It is wrapped so that it stays a call.
    switch = casadi.Function.if_else("switch", *sides)
    arguments = switch.mx_in()
    wrapped = casadi.Function(new_name(), arguments, switch.call(arguments), NEVER_INLINED)
    wrapped = noted(wrapped, BranchConstruct(*sides))
    return from_vector(template, wrapped(condition, pick(numbers(operands), used)))


def only_if(
    condition: Condition, work: Callable[..., Record], *operands: Any, otherwise: Record
) -> Record:
    """Return `work(*operands)` if the condition holds. If not, skip it and return `otherwise`.

    `otherwise` has the structure of the work's result, and may hold traced values.

    >>> only_if(False, lambda x: 1 / x, 0.0, otherwise=7.0)
    7.0
    """

    def do_work(_otherwise: Record, *operands: Any) -> Record:
        return work(*operands)

    def skip_work(otherwise: Record, *_operands: Any) -> Record:
        return otherwise

    return branch(condition, do_work, skip_work, otherwise, *operands)


def iterate(
    keep_going: Callable[[Record], Condition],
    advance: Callable[..., Record],
    start: Record,
    *operands: Any,
    limit: int,
) -> tuple[Record, Condition]:
    """Run a `while` loop of at most `limit` passes:

        value = start
        while keep_going(value):
            value = advance(value, *operands)

    Return the last value, and whether it has converged. It has not if the limit ended the loop
    while `keep_going` still held, and the caller must then report the failure.

    >>> iterate(lambda x: x > 1, lambda x: x / 2, 8.0, limit=3)
    (1.0, True)
    >>> iterate(lambda x: x > 1, lambda x: x / 2, 8.0, limit=2)
    (2.0, False)
    """
    if not is_traced(*numbers((start, operands))):
        value = start
        for _ in range(limit):
            if not keep_going(value):
                break
            value = advance(value, *operands)
        return value, negate(keep_going(value))

    def with_flag(value: Record) -> Any:
        """Return the vector that one pass hands to the next: `keep_going`, then the value."""
        return casadi.vertcat(symbol(keep_going(value)), as_vector(value))

    # Trace one pass. The `True` reserves the first element of the carried vector for the flag.
    (_, value_stand_in), carried_symbols = symbolic((True, start))
    stand_ins, symbols = symbolic(operands)
    with holding(None):
        advanced = with_flag(advance(value_stand_in, *stand_ins))
    used = needed(symbols, advanced)
    one_pass = graph("body", [carried_symbols, pick(symbols.elements(), used)], [advanced])

    whole_loop = noted(_repeat_while_flagged(one_pass, limit), LoopConstruct(one_pass, limit))
    finished = whole_loop(with_flag(start), pick(numbers(operands), used))
    return from_vector(start, finished[1:]), negate(finished[0])


def loop(
    keep_going: Callable[[Record], Condition],
    advance: Callable[..., Record],
    start: Record,
    *operands: Any,
    limit: int,
) -> Record:
    """Run the loop of `iterate`, and return only its last value.

    Prefer `iterate`: this does not tell the caller if the limit cut the loop short.
    """
    return iterate(keep_going, advance, start, *operands, limit=limit)[0]


def _repeat_while_flagged(one_pass: Any, limit: int) -> Any:
    """Return a function that repeats `one_pass(carried, operands)` while `carried[0]` is true.

    CasADi has no `while`. It could be imitated by `limit` copies of "if flag: one pass", but the
    code would be long, and a loop that ends early would still test the flag `limit` times. So the
    passes are grouped into blocks of 1, 2, 4... passes, which one test can skip together with all
    that follows. For a limit of 7:

        if flag:
            one pass
            if flag:
                block of 2
                if flag:
                    block of 4

    A block tests the flag and then calls two blocks of half its size, down to single passes. The
    length of the code grows with the logarithm of the limit, and so does the cost of leaving early.
    """
    # `MX` is CasADi's kind of symbol for a whole vector, which suits calls between functions.
    carried = casadi.MX.sym("x", one_pass.numel_in(0))
    operands = casadi.MX.sym("x", one_pass.numel_in(1))
    skip = casadi.Function("skip", [carried, operands], [carried])

    def if_flagged(*functions: Any) -> Any:
        """Return a function that runs these one after another if the flag is set."""
        if len(functions) == 1:
            work = functions[0]
        else:
            result = carried
            for function in functions:
                result = function(result, operands)
            work = casadi.Function("chain", [carried, operands], [result])
        switch = casadi.Function.if_else("switch", work, skip)
        switched = switch(carried[0], carried, operands)
        return casadi.Function(new_name(), [carried, operands], [switched], NEVER_INLINED)

    @functools.cache  # blocks of one size are one function, which is written out once
    def block(passes: int) -> Any:
        if passes == 1:
            return if_flagged(one_pass)
        return if_flagged(block(passes // 2), block(passes - passes // 2))

    def doubling_blocks(first_size: int, passes: int) -> Any:
        if passes <= first_size:
            return block(passes)
        first = one_pass if first_size == 1 else block(first_size)
        return if_flagged(first, doubling_blocks(2 * first_size, passes - first_size))

    return doubling_blocks(1, limit)


class _TracedSubroutine(NamedTuple):
    function: Any
    """The CasADi function, from the used numbers of the operands to those of the result."""
    template: Any
    """A record with the structure of the result."""
    used: list[int]
    """The positions, among the operands' numbers, of those that the function takes."""


def subroutine(function: Function) -> Function:
    """Decorate a function so that a kernel holds its code once, however often it is called.

    Tracing otherwise records a function's operations anew at each call, which makes the C long
    and slow to compile. The function must be called with positional arguments only.

    Derivatives do not pass through a subroutine: to `newton_step` its results are constants.
    """
    traced_by_structure: dict[Hashable, _TracedSubroutine] = {}

    @functools.wraps(function)
    def call(*operands: Any) -> Any:
        values = numbers(operands)
        if not is_traced(*values):
            return function(*operands)
        key = structure(operands)
        if key not in traced_by_structure:
            traced_by_structure[key] = _trace_subroutine(function, operands)
        traced = traced_by_structure[key]
        return from_vector(traced.template, held(traced.function(pick(values, traced.used))))

    return cast(Function, call)


def _trace_subroutine(function: Callable[..., Any], operands: tuple[Any, ...]) -> _TracedSubroutine:
    stand_ins, symbols = symbolic(operands)
    with holding(None):
        template = function(*stand_ins)
    result = as_vector(template)
    used = needed(symbols, result)
    argument = pick(symbols.elements(), used)
    shared = graph(new_name(), [argument], [result], **NEVER_INLINED)
    return _TracedSubroutine(noted(shared, SubroutineConstruct(shared)), template, used)
