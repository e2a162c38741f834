"""The heat pump for other simulation programs, which are called hosts. This holds no physics.

- `build_fmu` writes the Python FMU, which runs the installed package through `HeatPumpSlave`.
- `build_native_fmu` writes the native FMU, which holds the machine as C and needs no Python.
- `read_fmu` tells which machine an FMU of either kind holds.
- `Type3157` lets TRNSYS call the machine from a Python script.

Both FMUs follow FMI 2.0, and take their variables from `variables.py`.
"""

from fmu_src.build import build_fmu, has_python_fmu
from fmu_src.built_fmu import BuiltFmu, read_fmu
from fmu_src.hosts.trnsys import Type3157
from fmu_src.native.build import build_native_fmu
from fmu_src.python_fmu import HeatPumpSlave

__all__ = [
    "BuiltFmu",
    "HeatPumpSlave",
    "Type3157",
    "build_fmu",
    "build_native_fmu",
    "has_python_fmu",
    "read_fmu",
]
