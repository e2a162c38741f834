"""Makes sure that a timed process, and each of its workers, runs the tree that is meant.

Python imports this module as it starts, if this folder is in PYTHONPATH. Without it, an installed
copy of the project could stand in for a release unnoticed.
"""

import os
import sys
from importlib.machinery import PathFinder

_PACKAGES = "building_demo", "fmu_src", "heatpump_cli", "heatpump_component"


class _Guard:
    @staticmethod
    def find_spec(name, path=None, target=None):
        if name not in _PACKAGES:
            return None
        spec, tree = PathFinder.find_spec(name), os.environ["BENCHMARK_TREE"]
        if spec is None or spec.origin != f"{tree}/{name}/__init__.py":
            sys.exit(f"{name} is imported from {spec and spec.origin}; expected it from {tree}")
        with open(os.environ["BENCHMARK_PROCESSES"], "a") as log:  # noqa: PTH123 (starts sooner)
            print(os.getpid(), file=log)
        return spec


sys.meta_path.insert(0, _Guard)
