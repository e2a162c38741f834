"""The house, from its annual demand or its gas bill.

    demand     = gas * efficiency - 1.25 * heat at the taps
    floor area = max(20 m2 a dwelling + 30 m2 a person, heat of a year / (150 kWh/m2))

The second term of the demand is left out if the boiler made no hot water. Gains, windows and heat
capacities are those of the default house of 140 m2, in proportion to the floor area.

The heat loss G [W/K] that gives the demand is found by simulating. A balance of each day guides
that search:

    demand = sum over the days of max(G (T_set - T_outdoor) - gains - sunshine, 0) * 1 d

Source: plain energy balances. All constants are our estimates, unless they say otherwise.
Range: homes. The weather of the bill's year is taken to be that of the plant.
"""

import numpy as np

from building_demo.design.draft import Draft, degC, kWh
from building_demo.parts.house import GAS_A_CUBIC_METRE, USUAL_GAS_EFFICIENCY, House
from building_demo.plant.open_emitter import KIND, RETURN, SUPPLY, emitter_values
from building_demo.plant.open_keys import is_left_out, value_of
from building_demo.plant.plant import Plant
from building_demo.plant.timeline import Timeline
from heatpump_component import InputError
from heatpump_component.core.schema.units import DAY, KILOWATT_HOUR, YEAR

_NET_OVER_GROSS = 802.3 / 890.3  # the two heats of combustion of methane, in kJ/mol
_OLD_STORAGE_LOSS = 0.25  # of the heat at the taps, lost by the old tank and its pipes
_LEAST_HEATING_SHARE = 0.1  # of a boiler's heat; a smaller rest is lost in the guess of hot water

_DEFAULT_AREA = 140.0  # m2, of the house that the defaults describe
_AREA_A_DWELLING = 20.0  # m2
_AREA_A_PERSON = 30.0  # m2
_AREA_OF_A_FLAT = 80.0  # m2
_MOST_HEAT_AN_AREA = 150 * KILOWATT_HOUR  # J/m2 a year

_BY_AREA = {
    "house.internal_gains": "Heat from people and appliances",
    "house.window_area": "Windows to the south, west, north and east",
    "house.air_capacity": "Heat capacity of air and furniture",
    "house.mass_capacity": "Heat capacity of walls and ceilings",
}

_CONDUCTANCES = np.geomspace(1, 1e6, 600)  # W/K; from a hut to more than any design load allows


def derive_demand(draft: Draft, Q_flow_taps: float) -> float:
    """Return the space heating of a year [J], given the mean heat flow at the taps [W]."""
    house = draft.given.house
    if house.annual_gas is None:
        assert house.annual_demand is not None
        return house.annual_demand

    efficiency, heat = _gas_efficiency(house), _known_heat(house)
    if house.gas_efficiency is None:
        reason = "It is our estimate for an older boiler, as a share of the kWh on the bill."
        draft.explain("house.gas_efficiency", f"{100 * efficiency:g} %", "Old boiler", reason)
    heats_water = house.gas_heats_water is not False
    for_water = (1 + _OLD_STORAGE_LOSS) * Q_flow_taps * YEAR if heats_water else 0.0
    if heat - for_water < _LEAST_HEATING_SHARE * heat:
        raise InputError(
            f"house.annual_gas is {kWh(house.annual_gas)}, which gives {kWh(heat)} of heat, but "
            f"hot water alone takes about {kWh(for_water)}; expected more gas, fewer draws.people, "
            f'or house.gas_heats_water = false. Did you mean "{house.annual_gas / KILOWATT_HOUR:g}'
            ' m3"?'
        )
    water = f"Hot water took {kWh(for_water)} of that" if heats_water else "It made no hot water"
    draft.explain(
        "house.annual_demand",
        kWh(heat - for_water),
        "Space heating in a year",
        f"The old boiler turned {kWh(house.annual_gas)} of gas, or about "
        f"{house.annual_gas / GAS_A_CUBIC_METRE:,.0f} m3, into {kWh(heat)} of heat. {water}. Last "
        "year's weather is taken as the typical year.",
    )
    if draft.given.economics:
        reason = "The house has been heated by one, as its gas bill shows."
        draft.offer("economics.against", "boiler", "Costs are compared with", reason)
    if draft.plant.economics and draft.plant.economics.against == "boiler":
        draft.offer(
            "economics.boiler_efficiency",
            efficiency / _NET_OVER_GROSS,
            "Boiler in the comparison of costs",
            f"It is the old boiler's {100 * efficiency:g} %, restated for the net calorific "
            "value, by which costs are reckoned.",
        )
    return heat - for_water


def size_building(draft: Draft) -> None:
    """Scale gains, windows and heat capacities to the floor area."""
    house = draft.given.house
    area = house.floor_area or _usual_floor_area(draft.plant)
    if house.floor_area is None and any(is_left_out(draft.given, key) for key in _BY_AREA):
        reason = "It is a guess from the household and its use of heat."
        draft.explain("house.floor_area", f"{area:.0f} m2", "Heated floor area", reason)
    for key, label in _BY_AREA.items():
        value = np.multiply(value_of(draft.given, key), area / _DEFAULT_AREA)
        draft.offer(key, value, label, f"This is usual for {area:,.0f} m2 of floor.")


def derive_emitter(draft: Draft) -> None:
    """Complete the emitter from what is known of its water, or note what its kind stands for."""
    given, values = draft.given, emitter_values(draft.given)
    if KIND in values:
        reason = "Of all kinds, its usual water is nearest to the stated temperature."
        draft.set(KIND, values[KIND], "Kind of emitter", reason)
    kind = draft.plant.emitter.kind.replace("floor", "floor heating").replace("-", " ")
    label = "Heating water on the coldest day"
    if SUPPLY in values:
        reason = f"This is usual for {kind} with the stated return."
        if given.heating.curve_supply:
            reason = f"The heating curve gives it at {degC(given.house.design_temperature)}."
        draft.set(SUPPLY, values[SUPPLY], label, reason)
    if RETURN in values:
        supply = degC(draft.plant.emitter.design_supply_temperature)
        reason = f"This is usual for {kind} with a supply of {supply}."
        draft.set(RETURN, values[RETURN], "Return water on the coldest day", reason)
    if draft.plant.emitter.design_supply_temperature is None and not given.machine.condenser.is_air:
        doubt = ", which is assumed as no emitter is stated" * is_left_out(given, KIND)
        supply = degC(draft.plant.completed().emitter.design_supply_temperature)
        draft.explain(SUPPLY, supply, label, f"This is usual for {kind}{doubt}.")


class DailyBalance:
    """The rough demand of a house for any design load, and the inverse of that."""

    def __init__(self, house: House, timeline: Timeline) -> None:
        midnights = np.arange(0, YEAR + 1, DAY)
        lack = house.set_point - timeline.forecast("T_outdoor", midnights)
        gains = house.internal_gains + timeline.means("solar_gain", midnights)
        demands = np.maximum(np.outer(_CONDUCTANCES, lack) - gains, 0).sum(axis=1) * DAY
        if not demands.any():
            raise InputError(
                f"no day of the weather is colder than house.set_point, {degC(house.set_point)}; "
                "expected a weather in which a house needs heating"
            )
        rising = slice(max(np.count_nonzero(demands == 0) - 1, 0), None)
        self._demands = demands[rising]
        self._loads = _CONDUCTANCES[rising] * (house.set_point - house.design_temperature)

    def demand(self, design_load: float) -> float:
        return float(np.interp(design_load, self._loads, self._demands))

    def design_load(self, demand: float) -> float:
        return float(np.interp(demand, self._demands, self._loads))


def _gas_efficiency(house: House) -> float:
    return house.gas_efficiency or USUAL_GAS_EFFICIENCY


def _known_heat(house: House) -> float:
    """Return the stated demand, or all the heat that the old boiler made, in joules."""
    return house.annual_demand or (house.annual_gas or 0.0) * _gas_efficiency(house)


def _usual_floor_area(plant: Plant) -> float:
    draws = plant.draws
    if draws.people is not None:
        lived_in = _AREA_A_DWELLING * draws.flats + _AREA_A_PERSON * draws.people
    else:
        lived_in = _DEFAULT_AREA if draws.flats == 1 else _AREA_OF_A_FLAT * draws.flats
    return round(max(lived_in, _known_heat(plant.house) / _MOST_HEAT_AN_AREA), -1)
