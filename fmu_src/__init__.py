"""The heat pump as an FMI 2.0 co-simulation FMU. This package holds no physics."""

from fmu_src.build import build_fmu, has_python_fmu
from fmu_src.python_fmu import HeatPumpSlave

__all__ = ["HeatPumpSlave", "build_fmu", "has_python_fmu"]
