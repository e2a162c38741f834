"""The section `[control]` of a plant file: when to store heat, and how much.

`strategies.py` says when a strategy stores heat, and `targets.py` what that does to the set points.
All defaults are our estimates.
"""

from dataclasses import dataclass

from heatpump_component.core.schema.declarations import (
    choice,
    file,
    quantity,
    temperature_difference,
)
from heatpump_component.core.tracing import Real


@dataclass(frozen=True, kw_only=True)
class Control:
    """How the plant answers prices, its own PV and the grid's operator."""

    strategy: str = choice(
        default="standard",
        options=("standard", "pv", "price"),
        about="When heat is made: as it is needed (standard), while the PV has a surplus (pv), or "
        "in the cheap hours (price)",
    )
    sg_ready_file: str | None = file(
        about="Table of the grid's SG Ready signal, in a column sg_ready: 1 blocks the heat pump, "
        "2 is normal, 3 stores heat, and 4 starts to do so at once"
    )
    tank_boost: Real = temperature_difference(
        low=0,
        high=30,
        default=3.0,
        about="How far the tank's set point is raised while heat is stored",
    )
    buffer_boost: Real = temperature_difference(
        low=0,
        high=30,
        default=5.0,
        about="How far a buffer is heated beyond the heating curve while heat is stored",
    )
    band_share: Real = quantity(
        low=0,
        high=1,
        default=0.5,
        about="Share of house.comfort_band by which the rooms' set point is raised while heat is "
        "stored, and lowered while heating is put off",
    )
    surplus: Real | None = quantity(
        "W",
        shown="kW",
        low=10,
        high=1e7,
        default=None,
        about="Surplus of the PV over the household that the strategy pv takes as enough to run "
        "the heat pump; left out, a quarter of house.design_load",
    )
