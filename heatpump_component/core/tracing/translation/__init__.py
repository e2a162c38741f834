"""From a traced graph to C.

CasADi can write C itself, but it knows no `if` and no `while`. Its C copies arrays into and out of
a function for each of them, computes both sides of every `where`, and in every step works out anew
what depends on the parameters alone. So we translate the graph ourselves, in stages:

    reading    turns the graph and all that it calls into `nodes`, with real branches and loops
    algebra    meanwhile folds constants, and drops operations that change nothing
    series     finds what a series of steps can leave out
    ordering   puts each node into the innermost block that needs it
    writing    spells the blocks out as C `statements`, and keeps what is fixed in a `memory`

No stage reorders a sum or a product, so the C rounds as the graph does.
"""

from heatpump_component.core.tracing.translation.writing import translated

__all__ = ["translated"]
