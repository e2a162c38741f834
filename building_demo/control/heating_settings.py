"""The section `[heating]` of a plant file. `heating.py` holds the rules that act on it."""

from dataclasses import dataclass

import numpy as np

from building_demo.control.switching import degree_minutes
from heatpump_component import InputError
from heatpump_component.core.schema.declarations import (
    choice,
    quantity,
    temperature,
    temperature_difference,
)
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.core.tracing import Real


@dataclass(frozen=True, kw_only=True)
class Heating:
    """The section `[heating]` of a plant file."""

    limit: Real = temperature(
        celsius=(0, 30),
        default=ZERO_CELSIUS + 15,
        about="Damped outdoor temperature above which heating stops, unless the rooms get cold",
    )
    room_influence: Real = quantity(
        low=0,
        high=20,
        default=4.0,
        about="Kelvin by which the supply is raised for each kelvin that the rooms are too cold",
    )
    degree_minutes: Real = degree_minutes(
        default=60,
        about="Time integral of the supply temperature's shortfall that starts the compressor; "
        "left out of a file of format 2, it is 120 K.min",
    )
    curve_outdoor: tuple[Real, ...] | None = temperature(
        celsius=(-50, 30),
        default=None,
        about="Outdoor temperatures of the heating curve's points, such as [-14, 0, 15]; left "
        "out, the curve follows from the emitter and the house",
    )
    curve_supply: tuple[Real, ...] | None = temperature(
        celsius=(15, 90),
        default=None,
        about="Supply temperature at each of heating.curve_outdoor, such as [36, 31, 24]; the "
        "curve is straight between its points, and level beyond them",
    )
    setback_hours: str = choice(
        default="",
        about="Hours in which the rooms' set point is lowered by heating.setback, such as "
        '"22-5", or "Mon-Fri 22-5, 8-15; Sat-Sun 23-7"',
    )
    setback: Real = temperature_difference(
        low=0,
        high=12,
        default=2.0,
        about="How far the rooms' set point is lowered within heating.setback_hours",
    )

    def check(self) -> None:
        """Refuse a heating curve that is not one supply temperature for each outdoor one."""
        outdoor, supply = self.curve_outdoor or (), self.curve_supply or ()
        if len(outdoor) != len(supply) or len(outdoor) == 1:
            raise InputError(
                f"heating.curve_outdoor has {len(outdoor)} values and heating.curve_supply has "
                f"{len(supply)}; expected the same number of each, and at least 2"
            )
        steps = np.diff(outdoor)
        if not ((steps > 0).all() or (steps < 0).all()):
            shown = ", ".join(f"{T - ZERO_CELSIUS:g}" for T in outdoor)
            raise InputError(
                f"heating.curve_outdoor is {shown} degC; expected temperatures that rise or fall "
                "from each to the next"
            )
        if supply and supply[np.argmin(outdoor)] < supply[np.argmax(outdoor)]:
            raise InputError(
                "heating.curve_supply is lower for the coldest weather than for the mildest; "
                "expected its values in the order of heating.curve_outdoor"
            )
