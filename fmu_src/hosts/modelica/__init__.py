"""A machine as a Modelica library with fluid ports, for OpenModelica and Dymola."""

from fmu_src.hosts.modelica.export import export_modelica

__all__ = ["export_modelica"]
