"""The electricity of a photovoltaic array, from the weather."""

from dataclasses import dataclass

from heatpump_component.core.schema.declarations import quantity
from heatpump_component.core.tracing import Real


@dataclass(frozen=True, kw_only=True)
class PV:
    """The section `[pv]` of a plant file."""

    peak_power: Real = quantity(
        "W", shown="kW", low=0, high=1e7, about="Rated power of all the PV modules together"
    )
