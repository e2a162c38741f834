"""The emitter of a plant that starts from its demand, from the one temperature that is known.

The kind is the one whose usual water is nearest. The other temperature keeps the kind's ratio of
the two excesses over the rooms, which is nearly what a larger or smaller emitter would do:

    (T_return - T_room) / (T_supply - T_room) = the same, at the kind's usual temperatures

Source: the rule is our own estimate.
"""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from building_demo.control.heating_curve import between_points
from building_demo.parts.house import WATER_EMITTERS, Emitter
from building_demo.plant.open_keys import is_left_out

if TYPE_CHECKING:
    from building_demo.plant.plant import Plant

KIND = "emitter.kind"
SUPPLY, RETURN = "emitter.design_supply_temperature", "emitter.design_return_temperature"


def emitter_values(plant: "Plant") -> dict[str, Any]:
    """Return those of the three keys that are left out, if any temperature of the water is known.

    A heating curve gives the supply, at the design temperature.
    """
    house, emitter, heating = plant.house, plant.emitter, plant.heating
    values: dict[str, Any] = {}
    T_supply, T_return = emitter.design_supply_temperature, emitter.design_return_temperature
    if T_supply is None and heating.curve_outdoor and heating.curve_supply:
        T_supply = between_points(
            house.design_temperature, heating.curve_outdoor, heating.curve_supply
        )
        values[SUPPLY] = T_supply
    if T_supply is None and T_return is None:
        return values

    def usual(kind: str) -> Emitter:
        return Emitter(kind=kind).completed(replace(house, design_load=0.0))

    def miss(kind: str) -> float:
        """Rounded, so that the cooler kind wins halfway between two."""
        if T_supply is None:
            return round(abs(usual(kind).design_return_temperature - T_return), 6)
        return round(abs(usual(kind).design_supply_temperature - T_supply), 6)

    kind = emitter.kind
    if is_left_out(plant, KIND) and not plant.machine.condenser.is_air:
        kind = values[KIND] = min(WATER_EMITTERS, key=miss)
    T_room, like = house.set_point, usual(kind)
    ratio = (like.design_return_temperature - T_room) / (like.design_supply_temperature - T_room)
    if T_return is None:
        values[RETURN] = T_room + ratio * (T_supply - T_room)
    elif T_supply is None:
        values[SUPPLY] = T_room + (T_return - T_room) / ratio
    return values
