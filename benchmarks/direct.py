"""The years of three bundled plants on the engine `direct`, against release 0.1.0.

The example's is also compared with a year of the heat pump water heater of OCHRE, a building
simulator in Python.
"""

import os
from collections.abc import Iterator
from functools import partial

from benchmarks.release import Tree, against_release
from benchmarks.timing import ROOT, Comparison, reported_time

_OCHRE_PYTHON = os.environ.get("OCHRE_PYTHON", ROOT / ".venv" / "ochre" / "bin" / "python")


def measure() -> Iterator[Comparison | str]:
    example = _year_of("house")
    yield example
    ochre = reported_time(_OCHRE_PYTHON, "ochre_year.py")
    against = "A year of OCHRE's water heater"
    yield Comparison(example.work, example.seconds, against, ochre, "faster", 60)
    yield from map(_year_of, ("air-source-house", "flats"))


def _year_of(plant: str) -> Comparison:
    year_time = partial(Tree.year_time, plant=plant, count=2)
    work = f"A year of `{plant}` on `direct`"
    return against_release(work, year_time, rounds=2, times_faster=2.5)
