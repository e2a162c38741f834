"""The keys of the pumped loops between the heat pump and the hot-water tank.

`connections.py` holds their equations. All defaults are our estimates for a detached house.
"""

from dataclasses import dataclass

from building_demo.parts.vessel import height_share
from heatpump_component.core.schema.declarations import quantity, section
from heatpump_component.core.tracing import Real


@dataclass(frozen=True, kw_only=True)
class Loop:
    """One loop, with a pump that is either off or runs at a fixed flow."""

    m_flow: Real = quantity(
        "kg/s", low=1e-4, high=1000, about="Mass flow of the loop while its pump runs"
    )
    pump_power: Real = quantity(
        "W", low=0, high=1e5, about="Electric power of the loop's pump, whose heat is lost"
    )
    leaves_at: Real = height_share("Place where the loop's water leaves the tank", 0.0)
    returns_at: Real = height_share("Place where the loop's water returns to the tank", 1.0)
    coil_UA: Real | None = quantity(
        "W/K",
        low=1,
        high=1e7,
        default=None,
        about="Conductance of an immersed coil between the loop's two heights; left out, the "
        "tank's own water flows, unless tank.usual_coil gives the condenser's loop a coil",
    )


@dataclass(frozen=True, kw_only=True)
class Loops:
    """The section `[loops]` of a plant file: one loop for each port that gives heat."""

    condenser: Loop = section(
        default=Loop(m_flow=0.25, pump_power=25.0, leaves_at=0.3, returns_at=0.6),
        about="The condenser's loop, which a three-way valve leads to the tank or to the emitter",
    )
    desuperheater: Loop = section(
        default=Loop(m_flow=0.008, pump_power=4.0, leaves_at=0.3, returns_at=1.0),
        about="The desuperheater's loop, which charges the tank during space heating too; a large "
        "flow would spoil the tank's stratification",
    )
    subcooler: Loop = section(
        default=Loop(m_flow=0.01, pump_power=4.0, leaves_at=0.0, returns_at=0.3),
        about="The subcooler's loop, which preheats the tank's coldest water, during space heating "
        "too",
    )

    def __getitem__(self, port: str) -> Loop:
        loop: Loop = getattr(self, port)
        return loop
