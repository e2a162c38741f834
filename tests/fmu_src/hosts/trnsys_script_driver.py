"""Stands in for Type 3157. It obeys the commands of `trnsys_mock.c`, with a script for each unit.

The arguments are the number of outputs, and then pairs of a unit's number and its script.
"""

import importlib.util
import sys
from pathlib import Path

FUNCTIONS = {
    "first": "Initialization",
    "start": "StartTime",
    "iteration": "Iteration",
    "end": "EndOfTimeStep",
    "last": "LastCallOfSimulation",
}


def load(path):
    spec = importlib.util.spec_from_file_location(Path(path).stem, path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def main(output_count, *pairs):
    packages = [x for x in ("numpy", "fmu_src", "casadi") if importlib.util.find_spec(x)]
    print("python", *sys.version_info[:2], *packages)
    scripts = dict(zip(pairs[::2], map(load, pairs[1::2]), strict=True))
    data = {script.__name__: {"outputs": [0.0] * int(output_count)} for script in scripts.values()}
    for command, *words in map(str.split, sys.stdin):
        if command == "show":
            print("outputs", *data[scripts[words[0]].__name__]["outputs"])
        elif command == "call" and words[0] in FUNCTIONS:
            kind, unit, _time, step, _count, *inputs = words
            given = {"inputs": list(map(float, inputs)), "simulation time step": float(step)}
            data[scripts[unit].__name__].update(given)
            try:
                getattr(scripts[unit], FUNCTIONS[kind])(data)
            except Exception as error:  # Type 3157 logs any, and ends the simulation
                print("fatal", kind, type(error).__name__, error)


if __name__ == "__main__":
    main(*sys.argv[1:])
