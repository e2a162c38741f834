"""The machine as a component of TRNSYS 18.

- `export_trnsys` writes a compiled Type and a script for Type 3157, which do not need this package.
- `Type3157` runs the installed package from a script, with positions that suit every machine.
"""

from fmu_src.hosts.trnsys.component import DEFAULT_TYPE_NUMBER
from fmu_src.hosts.trnsys.export import export_trnsys
from fmu_src.hosts.trnsys.type3157 import INPUTS, OPTIONAL_INPUTS, OUTPUTS, Type3157

__all__ = [
    "DEFAULT_TYPE_NUMBER",
    "INPUTS",
    "OPTIONAL_INPUTS",
    "OUTPUTS",
    "Type3157",
    "export_trnsys",
]
