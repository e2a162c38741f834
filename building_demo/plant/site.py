"""The keys of a plant whose defaults follow its site, and notices on values that do not suit it.

`inputs/climate.py` derives the site's climate from a year of weather.
"""

import operator
from collections.abc import Collection, Iterator
from typing import Any

from building_demo.inputs.climate import Climate, climate_of
from building_demo.inputs.weather import Weather
from building_demo.plant.open_keys import with_values
from building_demo.plant.plant import Plant
from heatpump_component.core.io.documents import dotted_keys
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.units import DAY, YEAR, ZERO_CELSIUS, shown_unit

# For each key, the field of `Climate` that suggests its value.
_FROM_CLIMATE = {
    "ground.temperature": "T_ground",
    "draws.mains_temperature": "T_mains",
    "draws.mains_swing": "mains_swing",
    "draws.mains_coldest_day": "mains_coldest_time",
    "house.design_temperature": "T_design",
}
SITE_KEYS = (*_FROM_CLIMATE, "house.window_area")

_KEYS = dotted_keys(Plant)

# The bounds on suggested mains water are our estimates.
_COLDEST_MAINS = ZERO_CELSIUS + 1  # K; the pipes lie below the frost
_MAINS_BELOW_TAPS = 1.0  # K; the least by which the mains stay colder than the taps

# Our estimates of what is worth a notice. Real sites depart from the correlations too.
_LARGEST_DIFFERENCE = {"ground.temperature": 3.0, "draws.mains_temperature": 5.0}  # K
_SLIGHTEST_SWING = 1.0  # K; mains water that swings less has no seasons to speak of
_LARGEST_SHADY_RATIO = 1.5  # the area of the shady side's windows over the sunny side's

_HOW_TO_FOLLOW = "Left out of a plant file of format 2, it follows the weather."


def at_site(plant: Plant, weather: Weather, keys: Collection[str]) -> Plant:
    """Return the plant with these of the `SITE_KEYS` set to what its weather suggests."""
    values: dict[str, Any] = {}
    if climate := climate_of(weather.T_outdoor):
        values = {key: _suggested(key, climate) for key in _FROM_CLIMATE}
        values |= _bounded_mains(plant, climate, keys)
    if weather.latitude < 0 and "house.window_area" in keys:
        sunny, west, shady, east = plant.house.window_area
        values["house.window_area"] = shady, west, sunny, east
    return with_values(plant, {key: value for key, value in values.items() if key in keys})


def contradictions(plant: Plant, weather: Weather) -> Iterator[str]:
    """Yield a notice for each value in use that does not suit the plant's weather."""
    if climate := climate_of(weather.T_outdoor):
        yield from _against_climate(plant, climate)
    else:
        yield from _unchecked_defaults(plant)
    south, _, north, _ = plant.house.window_area
    faces_the_shade = weather.latitude < 0 and south > _LARGEST_SHADY_RATIO * north
    if faces_the_shade and not plant.house.has_given_load:
        yield (
            f"house.window_area has {south:g} m2 to the south and {north:g} m2 to the north, but "
            f"in the southern hemisphere the north is the sunny side. {_HOW_TO_FOLLOW}"
        )


def keys_in_use(plant: Plant) -> list[str]:
    """Return the keys of the ground, mains and design temperatures, if they bear on the results."""
    uses = {
        "ground.temperature": not (plant.machine.has_air_source or plant.ground.temperature_file),
        "draws.mains_temperature": plant.draws.scale > 0,
        "house.design_temperature": not plant.house.has_given_load,
    }
    return [key for key, is_used in uses.items() if is_used]


def _bounded_mains(plant: Plant, climate: Climate, keys: Collection[str]) -> dict[str, float]:
    """Return a mean and a swing that keep the mains between freezing and the taps all year."""
    mean_key, swing_key = "draws.mains_temperature", "draws.mains_swing"
    warmest = plant.draws.temperature - _MAINS_BELOW_TAPS
    suggested_mean = _as_typed(mean_key, min(_suggested(mean_key, climate), warmest))
    mean = suggested_mean if mean_key in keys else plant.draws.mains_temperature
    swing = min(climate.mains_swing, mean - _COLDEST_MAINS, warmest - mean)
    return {mean_key: suggested_mean, swing_key: _as_typed(swing_key, swing)}


def _against_climate(plant: Plant, climate: Climate) -> Iterator[str]:
    for key in _keys_to_check(plant):
        if key not in _LARGEST_DIFFERENCE:
            continue
        expected = _suggested(key, climate)
        if abs(_value(plant, key) - expected) > _LARGEST_DIFFERENCE[key]:
            suggestion = _quantity(key).show(expected, digits=3)
            yield f"{_stated(plant, key)}, but the weather suggests {suggestion}. {_HOW_TO_FOLLOW}"
    if plant.draws.scale > 0 and _mains_are_out_of_season(plant, climate):
        coldest_day = climate.mains_coldest_time / DAY
        yield (
            f"{_stated(plant, 'draws.mains_coldest_day')}, but the weather suggests "
            f"{coldest_day:.0f} d for the coldest mains water. {_HOW_TO_FOLLOW}"
        )


def _unchecked_defaults(plant: Plant) -> Iterator[str]:
    defaults = [_stated(plant, key) for key in _keys_to_check(plant) if _is_default(plant, key)]
    if defaults:
        yield (
            "The weather is shorter than a year and cannot tell the site's climate, so "
            f"{', '.join(defaults)}, as in central Europe."
        )


def _keys_to_check(plant: Plant) -> list[str]:
    """Return the keys in use, less the temperature that a user has stated for a source of water.

    That water may come from any process, so the weather says nothing about it.
    """
    is_process = not (plant.has_boreholes or _is_default(plant, "ground.temperature"))
    return [key for key in keys_in_use(plant) if not (is_process and key == "ground.temperature")]


def _mains_are_out_of_season(plant: Plant, climate: Climate) -> bool:
    """Tell whether the mains are coldest more than a quarter of a year from when they should be."""
    shift = (plant.draws.mains_coldest_day - climate.mains_coldest_time) % YEAR
    has_seasons = min(plant.draws.mains_swing, climate.mains_swing) > _SLIGHTEST_SWING
    return has_seasons and YEAR / 4 < shift < 3 * YEAR / 4


def _suggested(key: str, climate: Climate) -> float:
    return _as_typed(key, getattr(climate, _FROM_CLIMATE[key]))


def _as_typed(key: str, value: float) -> float:
    """Hold a value within its key's range, and round it so that a file can state it exactly."""
    quantity = _quantity(key)
    held = min(max(value, quantity.low), quantity.high)
    return quantity.read(round(shown_unit(quantity.shown).from_si(held), 1))


def _value(plant: Plant, key: str) -> float:
    value: float = operator.attrgetter(key)(plant)
    return value


def _stated(plant: Plant, key: str) -> str:
    return f"{key} is {_quantity(key).show(_value(plant, key))}"


def _is_default(plant: Plant, key: str) -> bool:
    return bool(_value(plant, key) == _KEYS[key].default)


def _quantity(key: str) -> Quantity:
    declaration = _KEYS[key].declaration
    assert isinstance(declaration, Quantity)
    return declaration
