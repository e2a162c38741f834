"""One heated zone as three heat capacities: the room air, the building's mass and the emitter.

    outdoors --(G_direct)-- air --(G_inner)-- mass --(G_outer)-- outdoors
                             |
                          emitter <-- heating

    C_emitter dT_emitter/dt = heating - emitted
    C_air dT_air/dt         = emitted + gains + (1 - s) sunshine
                              - G_direct (T_air - T_outdoor) - G_inner (T_air - T_mass)
    C_mass dT_mass/dt       = s sunshine + G_inner (T_air - T_mass) - G_outer (T_mass - T_outdoor)

The design load fixes the house's conductance G. Half of it is windows and ventilation, and the
other half passes through the mass:

    G        = design_load / (set_point - design_temperature)
    G_direct = G (0.5 + venting)
    G_inner  = 15 G
    1 / G_inner + 1 / G_outer = 1 / (0.5 G)

Venting is 0 with shut windows. Over the 2 K above `venting_temperature` it rises to 4, provided
that it is cooler outdoors.

The emitter is a floor, radiators or a fan coil, lumped at the temperature of its return water:

    emitted = design_load ((T_emitter - T_air) / (T_return_design - set_point))^n

An emitter that is colder than the air takes heat by the same law.

    T_...            temperatures; T_return_design is the emitter's at the design load [K]
    C_...            heat capacities [J/K]
    G_...            conductances [W/K]
    heating          heat flow from the plant into the emitter; negative in cooling [W]
    gains, sunshine  heat flows from people and appliances, and through the windows [W]
    s                share of the sunshine that lands on the mass, 0.5
    n                the emitter's exponent [-]

A step is solved by the implicit Euler method. The venting and the emitter's conductance are those
of the step's start, which makes the step linear.

Source: the network is our own, made of plain energy balances. The emitter's power law has the form
by which EN 442-2 rates radiators, but with the return temperature in place of the water's mean. All
constants and defaults are our estimates for a detached house of about 140 m2.
Range: any step. There is one zone, with no moisture, no wind and no loss to the ground or the sky.
"""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from building_demo.inputs.weather import Weather
from building_demo.parts.thermal_network import Equivalent
from heatpump_component.core.schema.declarations import (
    Quantity,
    choice,
    declared_field,
    file,
    quantity,
    temperature,
    temperature_difference,
)
from heatpump_component.core.schema.units import (
    KILOWATT_HOUR,
    ZERO_CELSIUS,
    Unit,
    converts,
    typed_unit,
)
from heatpump_component.core.tracing import Real, absolute, clip, exp, log, maximum, minimum, where
from heatpump_component.core.tracing.kernel import Array

# Our estimates.
_DIRECT_SHARE = 0.5  # of the house's conductance, which is windows and ventilation
_SUN_ON_MASS = 0.5  # share of the sunshine that lands on the mass; the rest warms the air
_INNER_CONDUCTANCE = 15.0  # between air and mass, in multiples of the house's conductance
_OPEN_WINDOWS = 4.0  # what open windows add, in multiples of the house's conductance
_VENTING_BAND = 2.0  # K above the venting temperature, at which the windows are fully open
_VALVES_SHUT_AT = 1.0  # K above the set point, at which the emitter's valves are shut
_VALVE_BAND = 0.5  # K over which those valves go from open to shut

USUAL_GAS_EFFICIENCY = 0.85  # of an older boiler, by the gross calorific value
GAS_A_CUBIC_METRE = 11 * KILOWATT_HOUR  # J, gross; natural gas is billed at 10 to 11.5 kWh

_LEAST_ANNUAL_HEAT, _MOST_ANNUAL_HEAT = 300 * KILOWATT_HOUR, 1e7 * KILOWATT_HOUR  # J
_PER_YEAR = re.compile(r"(?i)\s*(/\s*|\s(per|a)\s+)(a|y|yr|year)\s*$")

# Numerical guards.
_ROUNDING = 1e-9  # K; rooms that are held at a limit may seem this far below it
_LEAST_BASE = 1e-12  # keeps the logarithm in a power finite


@dataclass(frozen=True)
class _UsualEmitter:
    """Our estimates for one kind of emitter."""

    supply_celsius: float
    return_celsius: float
    exponent: float
    specific_capacity: float
    """The heat capacity for each watt of design load [J/(K W)]."""


_USUAL_EMITTERS = {
    "floor": _UsualEmitter(35, 30, exponent=1.1, specific_capacity=2000),
    "radiators": _UsualEmitter(55, 45, exponent=1.3, specific_capacity=200),
    "old-radiators": _UsualEmitter(65, 55, exponent=1.3, specific_capacity=300),
    "large-radiators": _UsualEmitter(45, 38, exponent=1.3, specific_capacity=300),
    "air": _UsualEmitter(40, 30, exponent=1.0, specific_capacity=20),
}
WATER_EMITTERS = "floor", "large-radiators", "radiators", "old-radiators"
"""The kinds that a known temperature of the water may stand for, from the coolest."""


class _Annual(Quantity):
    """The energy of a year, whose unit may say so, as "kWh/a" on an energy certificate does."""

    def typed_unit(self, text: str) -> Unit:
        return super().typed_unit(_PER_YEAR.sub("", text))


class _Gas(_Annual):
    """An energy that may also be typed as a volume of natural gas."""

    def typed_unit(self, text: str) -> Unit:
        text = _PER_YEAR.sub("", text)
        if not converts(text, self.unit) and converts(text, "m3"):
            return Unit(self.unit, GAS_A_CUBIC_METRE * typed_unit(text, "m3").factor)
        return super().typed_unit(text)


def _annual_energy(declaration: type[Quantity], about: str) -> Real | None:
    declared = declaration(
        unit="J", shown="kWh", low=_LEAST_ANNUAL_HEAT, high=_MOST_ANNUAL_HEAT, about=about
    )
    field: Real | None = declared_field(declared, None)
    return field


def _heat_capacity(about: str, default: float | None) -> Real:
    field: Real = quantity("J/K", shown="MJ/K", low=1e4, high=1e12, default=default, about=about)
    return field


@dataclass(frozen=True, kw_only=True)
class House:
    """The section `[house]` of a plant file."""

    design_load: Real = quantity(
        "W",
        shown="kW",
        low=100,
        high=1e7,
        default=5e3,
        about="Heat loss of the house at the design outdoor temperature, before any gains",
    )
    annual_demand: Real | None = _annual_energy(
        _Annual,
        "Heat for the rooms in a year, without hot water. It takes the place of house.design_load, "
        "and keys that are left out are then sized to the machine, the house and the people",
    )
    annual_gas: Real | None = _annual_energy(
        _Gas,
        'Gas that the old boiler burnt in a year, as on the bill: in kWh, or as "1900 m3" of '
        "11 kWh each. It takes the place of house.annual_demand",
    )
    gas_efficiency: Real | None = quantity(
        low=0.3,
        high=1,
        default=None,
        about="Share of house.annual_gas that the old boiler turned into heat, by the gross "
        "calorific value as on the bill; left out, 0.85",
    )
    gas_heats_water: bool | None = choice(
        default=None, about="Whether house.annual_gas also made the hot water; left out, it did"
    )
    floor_area: Real | None = quantity(
        "m2",
        low=10,
        high=1e5,
        default=None,
        about="Heated floor area, to which gains, windows and heat capacities are scaled unless "
        "they are stated; left out, 140 m2, or a guess from the annual demand and the people",
    )
    design_temperature: Real = temperature(
        celsius=(-50, 10),
        default=ZERO_CELSIUS - 14,
        about="Outdoor temperature at which the house has its design load; "
        "left out, it follows the weather, and only in format 1 has a fixed default",
    )
    load_file: str | None = file(
        about="Table of the heating load through the year, in a column Q_flow; "
        "left out, the load is computed from the house's losses, gains and sunshine"
    )
    constant_load: Real | None = quantity(
        "W",
        shown="kW",
        low=0,
        high=1e7,
        default=None,
        about="Heating load that stays the same all year, such as that of a process; left out, "
        "the load is computed from the house's losses, gains and sunshine",
    )
    set_point: Real = temperature(
        celsius=(12, 28), default=ZERO_CELSIUS + 20, about="Room temperature that heating aims at"
    )
    comfort_band: Real = temperature_difference(
        low=0.1,
        high=5,
        default=1.0,
        about="How far the rooms may miss the set point of heating or cooling before the demand "
        "counts as unmet",
    )
    internal_gains: Real = quantity(
        "W",
        low=0,
        high=1e7,
        default=350.0,
        about="Constant heat that people and appliances give to the rooms",
    )
    window_area: tuple[Real, ...] = quantity(
        "m2",
        low=0,
        high=1e5,
        default=(10.0, 5.0, 3.0, 5.0),
        about="Areas of the windows that face south, west, north and east; "
        "left out, the largest faces the equator",
    )
    solar_factor: Real = quantity(
        low=0,
        high=1,
        default=0.3,
        about="Share of the sunshine on the windows that passes glass, frames and shading",
    )
    venting_temperature: Real = temperature(
        celsius=(20, 50),
        default=ZERO_CELSIUS + 24,
        about="Room temperature above which people open the windows, if it is cooler outdoors",
    )
    air_capacity: Real = _heat_capacity("Heat capacity of the rooms' air and furniture", 3e6)
    mass_capacity: Real = _heat_capacity("Heat capacity of the house's walls and ceilings", 35e6)

    @property
    def conductance(self) -> Real:
        """The steady heat loss for each kelvin between the rooms and outdoors [W/K]."""
        return self.design_load / (self.set_point - self.design_temperature)

    @property
    def has_given_load(self) -> bool:
        """Whether a table or a constant gives the load, in place of losses and gains."""
        return self.load_file is not None or self.constant_load is not None

    def load_at(self, T_outdoor: Real) -> Real:
        """Return the steady heat loss [W] of rooms at the set point, before any gains."""
        return self.conductance * (self.set_point - T_outdoor)

    def solar_gain(self, weather: Weather) -> Array:
        """Return the sunshine [W] that enters the rooms, in each interval of the weather."""
        gain: Array = self.solar_factor * np.dot(self.window_area, weather.facade_irradiance)
        return gain

    def unmet_power(self, miss: Real) -> Real:
        """Return the heating or cooling [W] that rooms lack if they miss a set point by `miss` [K].

        Within the comfort band they lack nothing. Beyond it, the whole miss counts.
        """
        return where(miss > self.comfort_band, self.conductance * miss, 0.0)


@dataclass(frozen=True, kw_only=True)
class Emitter:
    """The section `[emitter]` of a plant file. Call `completed` before using its numbers."""

    kind: str = choice(
        default="floor",
        options=tuple(_USUAL_EMITTERS),
        about="Kind of emitter, which gives the values of the emitter's keys that are left out; "
        "a split unit needs air",
    )
    design_supply_temperature: Real = temperature(
        celsius=(22, 90),
        default=None,
        about="Temperature of the water that enters the emitter at the design load; "
        "left out, 35 degC for a floor, 40 degC for air, and 45, 55 or 65 degC for large, usual or "
        "old radiators",
    )
    design_return_temperature: Real = temperature(
        celsius=(21, 80),
        default=None,
        about="Temperature of the water that leaves the emitter at the design load; "
        "left out, 30 degC for a floor or air, and 38, 45 or 55 degC for large, usual or old "
        "radiators; in a plant that starts from its demand or gas, it follows a stated supply",
    )
    exponent: Real = quantity(
        low=1,
        high=1.5,
        default=None,
        about="Exponent by which the emitter's output grows with its excess over the room "
        "temperature; left out, 1.1 for a floor, 1.3 for radiators and 1 for air",
    )
    heat_capacity: Real = _heat_capacity(
        "Heat capacity of the emitter and its water; left out, for each kW of design load, "
        "2 MJ/K for a floor, 0.2 MJ/K for radiators, 0.3 MJ/K for large or old ones, and 0.02 MJ/K "
        "for air",
        None,
    )

    def completed(self, house: House) -> "Emitter":
        """Return the emitter with the usual values of its kind for the keys that are left out."""
        usual = _USUAL_EMITTERS[self.kind]
        values: dict[str, Any] = {
            "design_supply_temperature": ZERO_CELSIUS + usual.supply_celsius,
            "design_return_temperature": ZERO_CELSIUS + usual.return_celsius,
            "exponent": usual.exponent,
            "heat_capacity": usual.specific_capacity * house.design_load,
        }
        left_out = {key: value for key, value in values.items() if getattr(self, key) is None}
        return replace(self, **left_out)

    def capacity_rate(self, house: House) -> Real:
        """Return m_flow * cp [W/K] of a circuit that carries the design load at design spread."""
        return house.design_load / self._design_spread

    def conductance(self, house: House, excess: Real) -> Real:
        """Return emitted / excess [W/K] for an emitter that is `excess` warmer than the air."""
        design_excess = self._design_excess(house)
        relative = _power(absolute(excess) / design_excess, self.exponent - 1)
        return relative * house.design_load / design_excess

    def T_supply_for(self, house: House, Q_flow: Real) -> Real:
        """Return the supply temperature that carries a steady load: the heating curve.

        It is the power law solved for the return temperature, plus the spread at the design flow.
        """
        part_load = maximum(Q_flow, 0) / house.design_load
        excess = self._design_excess(house) * _power(part_load, 1 / self.exponent)
        return house.set_point + excess + self._design_spread * part_load

    @property
    def _design_spread(self) -> Real:
        return self.design_supply_temperature - self.design_return_temperature

    def _design_excess(self, house: House) -> Real:
        return self.design_return_temperature - house.set_point


@dataclass(frozen=True, kw_only=True)
class HouseState:
    """The temperatures of the three heat capacities."""

    T_air: Real
    T_mass: Real
    T_emitter: Real

    def energy(self, house: House, emitter: Emitter) -> Real:
        """Return the heat [J] in the three capacities, counted from 0 K."""
        return (
            house.air_capacity * self.T_air
            + house.mass_capacity * self.T_mass
            + emitter.heat_capacity * self.T_emitter
        )


@dataclass(frozen=True, kw_only=True)
class HouseFlows:
    """Mean heat flows over a step [W]."""

    emitted: Real
    """From the emitter to the rooms; with a given load, the part of the load that was served."""
    lost: Real
    """From the house to outdoors; with a given load, the same as `emitted`."""
    unmet: Real
    """The heating that the rooms lacked."""


def step_house(
    house: House,
    emitter: Emitter,
    state: HouseState,
    *,
    heating: Real,
    gains: Real,
    sunshine: Real,
    T_outdoor: Real,
    dt: Real,
    setback: Real = 0.0,
) -> tuple[HouseState, HouseFlows]:
    """Advance the three heat capacities by one step, by the equations at the top of this file.

    Heating is unmet against a set point that is lowered by `setback` [K].
    """
    window_opening = clip((state.T_air - house.venting_temperature) / _VENTING_BAND, 0, 1)
    venting = where(T_outdoor < state.T_air, _OPEN_WINDOWS * window_opening, 0.0)
    G = house.conductance
    G_direct = G * (_DIRECT_SHARE + venting)
    G_inner = G * _INNER_CONDUCTANCE
    G_outer = G / (1 / (1 - _DIRECT_SHARE) - 1 / _INNER_CONDUCTANCE)
    G_emitter = emitter.conductance(house, state.T_emitter - state.T_air)

    # First each node, with all that touches it other than the two other nodes.
    emitter_node = _emitter_node(emitter, state, heating, dt)
    mass_node = (
        Equivalent.of_capacity(house.mass_capacity, state.T_mass, dt)
        .heated(_SUN_ON_MASS * sunshine)
        .parallel_to(Equivalent(G_outer, T_outdoor))
    )
    air_node = (
        Equivalent.of_capacity(house.air_capacity, state.T_air, dt)
        .heated(gains + (1 - _SUN_ON_MASS) * sunshine)
        .parallel_to(Equivalent(G_direct, T_outdoor))
    )

    # Emitter and mass both hang on the air, so the air is solved first, and they follow from it.
    T_air = (
        air_node.parallel_to(emitter_node.behind(G_emitter))
        .parallel_to(mass_node.behind(G_inner))
        .T
    )
    T_mass = mass_node.parallel_to(Equivalent(G_inner, T_air)).T
    T_emitter = emitter_node.parallel_to(Equivalent(G_emitter, T_air)).T

    return HouseState(T_air=T_air, T_mass=T_mass, T_emitter=T_emitter), HouseFlows(
        emitted=G_emitter * (T_emitter - T_air),
        lost=G_direct * (T_air - T_outdoor) + G_outer * (T_mass - T_outdoor),
        unmet=house.unmet_power(house.set_point - setback - T_air),
    )


def step_given_load(
    house: House, emitter: Emitter, state: HouseState, *, heating: Real, load: Real, dt: Real
) -> tuple[HouseState, HouseFlows]:
    """Advance a house by one step in which `load` [W] replaces its losses, gains and sunshine.

    Air and mass are then one heat capacity, which bridges the load's peaks and pauses:

        C_emitter dT_emitter/dt    = heating - bypass - opening emitted
        (C_air + C_mass) dT_air/dt = opening emitted + bypass + unmet - load

    The emitter's valves close above the set point, so that `opening` falls from 1 to 0.

    Bypass and unmet are zero unless the rooms would fall below the comfort band; then they hold the
    rooms at its lower end. The bypass is heat from the plant that serves the load at once, without
    warming the emitter first. We allow it because a given load is what a real emitter did deliver,
    however sudden. So only what the plant does not supply is unmet.
    """
    opening = clip((house.set_point + _VALVES_SHUT_AT - state.T_air) / _VALVE_BAND, 0, 1)
    G_emitter = opening * emitter.conductance(house, state.T_emitter - state.T_air)
    emitter_node = _emitter_node(emitter, state, heating, dt)
    room_capacity = house.air_capacity + house.mass_capacity
    room_node = Equivalent.of_capacity(room_capacity, state.T_air, dt).heated(-load)
    T_lowest = house.set_point - house.comfort_band

    def shortfall(room_node: Equivalent, emitter_node: Equivalent) -> Real:
        """Return the further heat flow that the rooms need to end the step at `T_lowest`."""
        rooms = room_node.parallel_to(emitter_node.behind(G_emitter))
        return where(rooms.T < T_lowest - _ROUNDING, (T_lowest - rooms.T) * rooms.conductance, 0.0)

    # This share of the bypass would have reached the rooms through the emitter within the step
    # anyway, so only the rest of it makes up the shortfall.
    emitted_share = G_emitter / (G_emitter + emitter_node.conductance)
    bypass_needed = shortfall(room_node, emitter_node) / (1 - emitted_share)
    bypass_available = maximum(heating - G_emitter * (state.T_emitter - T_lowest), 0)
    bypass = minimum(bypass_needed, bypass_available)
    room_node = room_node.heated(bypass)
    emitter_node = emitter_node.heated(-bypass)

    unmet = shortfall(room_node, emitter_node)
    T_air = room_node.heated(unmet).parallel_to(emitter_node.behind(G_emitter)).T
    T_emitter = emitter_node.parallel_to(Equivalent(G_emitter, T_air)).T
    served = load - unmet
    after = HouseState(T_air=T_air, T_mass=T_air, T_emitter=T_emitter)
    return after, HouseFlows(emitted=served, lost=served, unmet=unmet)


def _emitter_node(emitter: Emitter, state: HouseState, heating: Real, dt: Real) -> Equivalent:
    return Equivalent.of_capacity(emitter.heat_capacity, state.T_emitter, dt).heated(heating)


def _power(base: Real, exponent: Real) -> Real:
    """Return base ** exponent, for a base that may be zero."""
    return exp(exponent * log(maximum(base, _LEAST_BASE)))
