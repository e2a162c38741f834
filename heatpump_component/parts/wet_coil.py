"""An evaporator in moist air, on whose surface water condenses or freezes.

The coil has one surface temperature, between the air's inlet and the refrigerant's dew point:

    T_surface = T_in + max(air_share, effectiveness) * (T_refrigerant - T_in)
    effectiveness = 1 - exp(-UA / (m_flow * cp))

The `max` keeps the surface at least as cold as the air that would leave a dry coil.

On a psychrometric chart, the air moves in a straight line from its inlet towards saturated air at
T_surface. Each kelvin of cooling thus removes the same amount of moisture, and the total heat is
the sensible heat times a constant factor:

    wet_factor = 1 + r * (X_in - X_saturated(T_surface)) / (cp * (T_in - T_surface))

If the surface is above the air's dew point, the factor is 1. A wet coil acts as a dry coil whose
air has that many times the heat capacity, and that many times the film coefficient:

    C_wet = wet_factor * m_flow * cp
    1 / UA_wet = (air_share / wet_factor + 1 - air_share) / UA
    condensate = (1 - 1 / wet_factor) * Q_flow / r

    T_in, X_in      temperature [K] and humidity ratio [kg/kg] of the entering air
    X_saturated(T)  humidity ratio of saturated air [kg/kg]
    T_refrigerant   dew point of the evaporating refrigerant [K]
    m_flow, cp      mass flow [kg/s] and specific heat capacity [J/(kg K)] of the air
    UA, UA_wet      conductance of the dry and of the wet coil [W/K]
    air_share       part of the dry coil's resistance that lies in the film of air, 0.75
    C_wet           apparent capacity rate of the moist air [W/K]
    Q_flow          total heat flow from the air, sensible and latent [W]
    condensate      water that the coil takes from the air [kg/s]
    r               heat of evaporation of water, 2.5e6 J/kg

Source: our own derivation, from the straight-line law of air conditioning. That law holds if heat
and vapour cross the film alike, which is a Lewis number of 1. `air_share` is our estimate.
Range: air at sea level, and a coil that is wholly wet or wholly dry. A coil that is wet only near
its cold end gets too little heat and far too little condensate; docs/validation.md has the figures.
An inlet above saturation counts as saturated. The heat of freezing is left out, and what frost does
is in `transient.frost`.
"""

from dataclasses import dataclass, replace

from heatpump_component.core.tracing import Real, exp, maximum, minimum
from heatpump_component.parts.secondary_side import SecondarySide
from heatpump_component.properties.moist_air import EVAPORATION_HEAT, humidity_ratio

_AIR_SHARE = 0.75  # of a dry coil's resistance; our estimate
_LEAST_DIFFERENCE = 0.01  # K; keeps a surface as warm as the air from dividing by zero


@dataclass(frozen=True, kw_only=True)
class WetCoil:
    side: SecondarySide
    """The dry side that passes the same heat, and whose stream leaves at the same temperature."""
    latent_share: Real = 0.0
    """The share of the heat that comes from condensing moisture."""
    T_surface: Real = 0.0

    def condensate(self, Q_flow: Real) -> Real:
        """Return the moisture, in kg/s, that the coil takes from the air with this total heat."""
        return self.latent_share * Q_flow / EVAPORATION_HEAT


def wet_coil(side: SecondarySide, T_refrigerant: Real) -> WetCoil:
    """Return an evaporator's side as moisture changes it. A side with a liquid stays as it is."""
    if not side.exchanger.is_air:
        return WetCoil(side=side)
    effectiveness = 1 - exp(-side.UA / side.capacity_rate)
    T_surface = side.T_in + maximum(_AIR_SHARE, effectiveness) * (T_refrigerant - side.T_in)

    p_air = side.exchanger.p_air
    X_in = minimum(side.X_in, humidity_ratio(side.T_in, p=p_air))
    drying = maximum(X_in - humidity_ratio(T_surface, p=p_air), 0)
    cooling = maximum(side.T_in - T_surface, _LEAST_DIFFERENCE)
    wet_factor = 1 + EVAPORATION_HEAT * drying / (side.fluid.cp * cooling)

    UA_wet = side.UA / (_AIR_SHARE / wet_factor + 1 - _AIR_SHARE)
    return WetCoil(
        side=replace(side, UA=UA_wet, m_flow=side.m_flow * wet_factor),
        latent_share=1 - 1 / wet_factor,
        T_surface=T_surface,
    )
