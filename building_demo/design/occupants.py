"""The hot water that a number of people draw, and a tank for it.

    volume drawn in a day = 36 L for each dwelling + 25 L for each person
    heat drawn            = volume * 4.19 kJ/(L K) * 37 K
    tank                  = 250 L * (heat drawn in a day / 5.845 kWh)^0.7

The taps open as in the tapping profile whose energy is nearest to a dwelling's, scaled to fit.

Source: SAP 2012, Table 1b for the volume, and the mean of Table 1d for the rise. The tank is our
estimate. It grows more slowly than the draws, as more people spread them over the day.
Range: homes. Real households of one size differ by a factor of two and more.
"""

import numpy as np

from building_demo.design.draft import Draft, kWh
from building_demo.inputs.tapping_profiles import PROFILES
from building_demo.plant.open_keys import is_left_out
from building_demo.plant.plant import Plant
from heatpump_component.core.schema.units import DAY, YEAR

_LITRES_A_DWELLING = 36.0  # a day
_LITRES_A_PERSON = 25.0  # a day
_HEAT_A_LITRE = 4190 * 37.0  # J

# Our estimates.
_LARGEST_HOUSEHOLD = 8  # people; more are taken to live in flats
_PEOPLE_A_FLAT = 2.5
_TANK_FOR_PROFILE_M = 0.25  # m3
_TANK_EXPONENT = 0.7
_SMALLEST_TANK = 0.15  # m3
_TANK_STEP = 0.05  # m3 between the sizes that are sold

_DAILY_HEAT = {name: sum(tap.energy for tap in taps) for name, taps in PROFILES.items()}  # J


def derive_draws(draft: Draft) -> None:
    """Put a scaled tapping profile in the place of `draws.people`."""
    people = draft.given.draws.people
    assert people is not None
    if people > _LARGEST_HOUSEHOLD:
        reason = f"{people:g} people are taken to live in flats of {_PEOPLE_A_FLAT:g} each."
        draft.offer("draws.flats", round(people / _PEOPLE_A_FLAT), "Flats", reason)
    draws = draft.plant.draws
    litres = _LITRES_A_DWELLING + _LITRES_A_PERSON * people / draws.flats
    heat = litres * _HEAT_A_LITRE
    profile = min(_DAILY_HEAT, key=lambda name: abs(np.log(heat / _DAILY_HEAT[name])))
    draft.set(
        "draws.profile",
        profile,
        "Daily pattern of hot water",
        "It is the standard tapping profile that is nearest to the use of one household.",
    )
    scaled = "" if draws.scale == 1 else f", times the stated {draws.scale:g}"
    draft.set(
        "draws.scale",
        draws.scale * heat / _DAILY_HEAT[profile],
        "Hot water, as a multiple of that pattern",
        f"{people:g} {'person draws' if people == 1 else 'people draw'} about "
        f"{litres * draws.flats:,.0f} L a day, or {kWh(heat * draws.flats * YEAR / DAY)} a year, "
        f"by the British standard SAP 2012{scaled}.",
    )


def hot_water_load(plant: Plant) -> float:
    """Return the mean heat flow [W] that is wanted at the taps."""
    draws = plant.draws
    return float(draws.power(draws.read(plant.table_options)).values.mean())


def size_tank(draft: Draft, Q_flow_taps: float) -> None:
    """Size the tank for this mean heat flow [W], and own up to draws that nobody stated."""
    keys = "draws.people", "draws.profile", "draws.file", "draws.scale"
    if all(is_left_out(draft.given, key) for key in keys):
        draft.explain(
            "draws.profile",
            draft.plant.draws.profile,
            "Daily pattern of hot water",
            f"The number of people is not stated, so the taps draw {kWh(Q_flow_taps * YEAR)} a "
            "year, as a large family would.",
        )
    daily = Q_flow_taps * DAY
    volume = _TANK_FOR_PROFILE_M * (daily / _DAILY_HEAT["M"]) ** _TANK_EXPONENT
    draft.offer(
        "tank.volume",
        max(_TANK_STEP * round(volume / _TANK_STEP), _SMALLEST_TANK),
        "Hot-water tank",
        f"It is a usual size for {kWh(daily)} of hot water a day.",
    )
