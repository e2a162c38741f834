"""What a kernel keeps between calls, so as not to work it out again.

It holds nothing but the results of pure functions, with the arguments that they belong to. So it
changes no result, and is no part of a model's state.
"""

from heatpump_component.core.tracing.translation.nodes import Node, Store

# C has no empty arrays, so each has one item more than it needs.
_STRUCTURE = """\
typedef struct {{
  double numbers[{number_count} + 1];
  unsigned char truths[{truth_count} + 1];
  struct {{ double x, y; }} last[{recalled_count} + 1];
  unsigned char is_prepared; /* for the following numbers */
  double parameters[{parameter_count} + 1], lasting[{lasting_count} + 1];
}} {name}_Memory;"""


class Memory:
    """Gives out places in the structure, which the C calls `memory`."""

    def __init__(self) -> None:
        self._numbers: dict[Node, str] = {}
        self._truths: dict[Node, str] = {}
        self._recalled_count = 0

    def place_of(self, fixed: Node) -> str:
        """Return the C from which a step reads a fixed node."""
        array, places = ("truths", self._truths) if fixed.is_truth else ("numbers", self._numbers)
        return places.setdefault(fixed, f"memory->{array}[{len(places)}]")

    def recalled_expm1(self, x: str) -> str:
        """Return C for `expm1(x)`, which calls that only if `x` differs from the last time.

        The models use it for decays over a step, whose rates seldom change. A zeroed memory is
        right from the start, since expm1(0) is 0.
        """
        last = f"memory->last[{self._recalled_count}]"
        self._recalled_count += 1
        return f"{x} == {last}.x ? {last}.y : ({last}.y = expm1({last}.x = {x}))"

    def filling(self) -> list[Store]:
        """Return the nodes that fill all places given out so far."""
        places = self._numbers | self._truths
        return [Store(operands=[node], place=place) for node, place in places.items()]

    def structure(self, name: str, parameter_count: int, lasting_count: int) -> str:
        """Return the C that defines the structure, for the kernel of this name."""
        return _STRUCTURE.format(
            name=name,
            number_count=len(self._numbers),
            truth_count=len(self._truths),
            recalled_count=self._recalled_count,
            parameter_count=parameter_count,
            lasting_count=lasting_count,
        )
