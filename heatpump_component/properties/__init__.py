"""Properties of refrigerants and secondary fluids: smooth functions fitted to CoolProp.

A secondary fluid is what exchanges heat with the refrigerant: water, a glycol brine or air.
A kernel cannot call CoolProp, so it is given the coefficients of these fits instead.

| Module | Holds |
|---|---|
| `catalogue` | Fluids by name, and the cache of their fits |
| `refrigerants`, `secondary_fluids`, `mixtures` | The fitted functions, with their equations |
| `refrigerant_tables` | A refrigerant's coefficients as a kernel takes them, at run time |
| `moist_air` | Dry air as a secondary fluid, and its humidity |
| `fit_*`, `polynomials` | How the coefficients are found and checked |
| `equation_of_state` | A refrigerant's exact states from CoolProp, which the fit samples |
| `transport`, `phases` | Unfitted states with viscosity and conductivity, for sizing exchangers |
"""

from heatpump_component.properties.catalogue import refrigerant, saturated_phases, secondary_fluid
from heatpump_component.properties.refrigerants import Refrigerant, Saturation, Vapour
from heatpump_component.properties.secondary_fluids import SecondaryFluid

# Release 0.1.0 has these names, so they stay. New code avoids them, as air is no liquid.
Liquid = SecondaryFluid
liquid = secondary_fluid

__all__ = [
    "Liquid",
    "Refrigerant",
    "Saturation",
    "SecondaryFluid",
    "Vapour",
    "liquid",
    "refrigerant",
    "saturated_phases",
    "secondary_fluid",
]
