"""Moist air, as an ideal mixture of dry air and water vapour.

    p_saturation = 611.2 exp(17.62 t / (243.12 + t))   over water, for t >= 0
    p_saturation = 611.2 exp(22.46 t / (272.62 + t))   over ice, for t < 0
    p_vapour     = relative_humidity p_saturation
    X            = 0.622 p_vapour / (p - p_vapour)

    t  temperature, degC
    p  pressure of the air, by default that at sea level; all pressures are in Pa
    X  humidity ratio, kg of vapour per kg of dry air

So below 0 degC a relative humidity refers to ice.

Source: the Magnus formulas of WMO (2008), "Guide to Meteorological Instruments and Methods of
Observation", annex 4.B, without its enhancement factor. X follows from the ideal gas law.
Range: -45 to 60 degC over water, and from -65 degC over ice.
"""

from heatpump_component.core.schema.units import ATMOSPHERE, ZERO_CELSIUS
from heatpump_component.core.tracing import Real, clip, exp, maximum, where
from heatpump_component.properties.secondary_fluids import SecondaryFluid

EVAPORATION_HEAT = 2.5e6  # J/kg, of water at 0 degC: the handbook value, rounded
MELTING_HEAT = 0.334e6  # J/kg, of ice at 0 degC: the handbook value, rounded

AIR = SecondaryFluid(
    name="air",
    T_freezing=ZERO_CELSIUS - 100,
    T_max=ZERO_CELSIUS + 150,
    cp=1006.0,
    deviation=[0.0, 0.0],
    density=1.25,
    viscosity=1.77e-5,
    conductivity=0.025,
)
"""Dry air with constant properties: rounded handbook values at 10 degC and sea level.

Its `T_freezing` is only the zero of its enthalpy, set below any weather.
"""

_MOLAR_MASS_RATIO = 0.622  # water over dry air: 18.015 / 28.966

# Numerical guards, in degC, for the temperatures that a solver may try. They keep the formulas
# clear of their poles, and the vapour's pressure below that of the air.
_COLDEST = -100
_HOTTEST = 80


def humidity_ratio(T: Real, relative_humidity: Real = 1.0, p: Real = ATMOSPHERE) -> Real:
    """Return the kilograms of vapour for each kilogram of dry air; by default, at saturation.

    >>> round(humidity_ratio(293.15), 4)
    0.0147
    """
    t = clip(T - ZERO_CELSIUS, _COLDEST, _HOTTEST)
    over_ice = 22.46 * t / (272.62 + t)
    over_water = 17.62 * t / (243.12 + t)
    p_vapour = relative_humidity * 611.2 * exp(where(t < 0, over_ice, over_water))
    return _MOLAR_MASS_RATIO * p_vapour / (p - p_vapour)


def from_wet_bulb(T: Real, T_wet: Real) -> Real:
    """Return the humidity ratio of air with a dry-bulb and a wet-bulb temperature.

    This is the energy balance of adiabatic saturation, without the vapour's own heat capacity:

        X = X_saturated(T_wet) - cp_air (T - T_wet) / EVAPORATION_HEAT

    >>> round(from_wet_bulb(300.15, 292.15), 4)
    0.0105
    """
    return maximum(humidity_ratio(T_wet) - AIR.cp * (T - T_wet) / EVAPORATION_HEAT, 0)
