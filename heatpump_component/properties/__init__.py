"""Properties of refrigerants, water and brines: smooth functions fitted to CoolProp."""

from heatpump_component.properties.catalogue import liquid, refrigerant, saturated_phases
from heatpump_component.properties.liquids import Liquid
from heatpump_component.properties.refrigerants import Refrigerant, Saturation, Vapour

__all__ = [
    "Liquid",
    "Refrigerant",
    "Saturation",
    "Vapour",
    "liquid",
    "refrigerant",
    "saturated_phases",
]
