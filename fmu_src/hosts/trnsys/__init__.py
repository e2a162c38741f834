"""The machine as a component of TRNSYS 18."""

from fmu_src.hosts.trnsys.type3157 import INPUTS, OPTIONAL_INPUTS, OUTPUTS, Type3157

__all__ = ["INPUTS", "OPTIONAL_INPUTS", "OUTPUTS", "Type3157"]
