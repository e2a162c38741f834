"""The heat pump as an FMI 2.0 FMU, and for TRNSYS. This package holds no physics."""

from fmu_src.build import build_fmu, has_python_fmu
from fmu_src.hosts.trnsys import Type3157
from fmu_src.native.build import build_native_fmu
from fmu_src.python_fmu import HeatPumpSlave

__all__ = ["HeatPumpSlave", "Type3157", "build_fmu", "build_native_fmu", "has_python_fmu"]
