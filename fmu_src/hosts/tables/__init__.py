"""The export of tables and curves, for hosts that are to run no code of ours.

`conditions` says where the machine is tabulated, `samples` solves it there, and `performance_map`
arranges the results on a grid. `csv_map`, `ibpsa` and `eir_curves` each turn that map into one
format, and evaluate the format as its host does. `accuracy` compares this with the model.
"""

from fmu_src.hosts.tables.export import export_tables

__all__ = ["export_tables"]
