"""One call of the Python API, against release 0.1.0.

The time includes what a caller does around it: building new `Inputs`, and reading an output.
"""

from collections.abc import Iterator
from functools import partial

from benchmarks.release import Tree, against_release
from benchmarks.timing import Comparison

_CALLS = {
    "`HeatPump.step`, with new inputs and reading an output": "step(inputs, dt=60)",
    "A single `HeatPump.steady`, likewise": "steady(inputs)",
}

# The compressor runs, and the condenser's inlet swings by 3 K, so that every call has to solve.
_PROGRAM = """
import math, timeit
from heatpump_component import HeatPump, Inputs, Stream, load_machine
heat_pump = HeatPump(load_machine("uceeb-prototype"))
inlets = [308.15 + 3 * math.cos(2 * math.pi * minute / 60) for minute in range(120)]
def lap():
    for T_in in inlets:
        inputs = Inputs(evaporator=Stream(273.15, 0.3), condenser=Stream(T_in, 0.25))
        assert heat_pump.{call}.condenser.Q_flow > 1000
lap()
print(min(timeit.repeat(lap, "import gc; gc.enable()", number=1, repeat=10)) / len(inlets))
"""


def measure() -> Iterator[Comparison | str]:
    for work, call in _CALLS.items():
        yield against_release(work, partial(_call_time, call), rounds=3, times_faster=15)


def _call_time(call: str, tree: Tree) -> float:
    return float(tree.python("-c", _PROGRAM.format(call=call)))
