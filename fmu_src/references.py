"""Value references: the numbers by which a host addresses an FMU's variables.

Hosts store them, so a variable must keep its reference in every later release. They therefore
follow the list in `value_references.txt`, which only grows at its end, and not the order of any
record's fields. An FMU numbers, from 0, those listed variables that its machine has.
"""

from collections.abc import Iterable
from pathlib import Path

SAMPLE_PERIOD = "sample_period"
"""A parameter of the native FMU alone. The Python FMU skips its reference, so that both agree."""


def listed_beside(module_file: str) -> list[str]:
    """Return the lines of the `value_references.txt` in a module's folder."""
    lines = Path(module_file).with_name("value_references.txt").read_text("ascii").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


LISTED = listed_beside(__file__)


def references_of(names: Iterable[str]) -> dict[str, int]:
    """Return the value reference of each of a machine's variables, and of `SAMPLE_PERIOD`.

    >>> references_of(["Q_latent", "P_el", "speed"])
    {'speed': 0, 'P_el': 1, 'sample_period': 2, 'Q_latent': 3}
    """
    return numbered([*names, SAMPLE_PERIOD], LISTED)


def numbered(names: Iterable[str], listed: list[str]) -> dict[str, int]:
    """Number variables from 0, in the order of a list.

    A name that is not listed yet comes last, and a test fails until it is listed.
    """
    ranks = {line: rank for rank, line in enumerate(listed)}
    # The items of a list share one rank. The sort is stable, which keeps them in their order.
    ordered = sorted(names, key=lambda name: ranks.get(line_of(name), len(listed)))
    return {name: reference for reference, name in enumerate(ordered)}


def line_of(name: str) -> str:
    """Return the line of `value_references.txt` that stands for a variable.

    >>> line_of("compressor.speed_range[1]")
    'compressor.speed_range[]'
    """
    stem, bracket, _ = name.partition("[")
    return f"{stem}[]" if bracket else name
