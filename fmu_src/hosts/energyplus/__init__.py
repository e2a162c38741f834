"""The export for EnergyPlus: IDF objects, the library, a driver for the Python API, and an example.

`wiring` says how each of the machine's variables meets EnergyPlus, and `example` sizes the
example's building. `export` fills the templates with both. `idf` writes the text format.
"""

from fmu_src.hosts.energyplus.export import export_energyplus

__all__ = ["export_energyplus"]
