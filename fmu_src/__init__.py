"""The heat pump for other simulation programs, which are called hosts. This holds no physics.

- `build_fmu` writes the Python FMU, which runs the installed package through `HeatPumpSlave`.
- `build_native_fmu` writes the native FMU, which holds the machine as C and needs no Python.
- `read_fmu` tells which machine an FMU of either kind holds.
- `export_modelica`, `export_trnsys` and `export_energyplus` write what each of those hosts needs.
- `export_tables` writes performance maps, for a host that is to run no code of ours.
- `Type3157` lets TRNSYS call the machine from a Python script.

Both FMUs follow FMI 2.0, and take their variables from `variables.py`.
"""

from typing import TYPE_CHECKING

from heatpump_component.core.lazy_names import lazy_names

if TYPE_CHECKING:
    from fmu_src.build import build_fmu, has_python_fmu
    from fmu_src.built_fmu import BuiltFmu, read_fmu
    from fmu_src.hosts.energyplus import export_energyplus
    from fmu_src.hosts.modelica import export_modelica
    from fmu_src.hosts.tables import export_tables
    from fmu_src.hosts.trnsys import Type3157, export_trnsys
    from fmu_src.native.build import build_native_fmu
    from fmu_src.python_fmu import HeatPumpSlave
else:
    __getattr__, __dir__ = lazy_names(__name__)

__all__ = [
    "BuiltFmu",
    "HeatPumpSlave",
    "Type3157",
    "build_fmu",
    "build_native_fmu",
    "export_energyplus",
    "export_modelica",
    "export_tables",
    "export_trnsys",
    "has_python_fmu",
    "read_fmu",
]
