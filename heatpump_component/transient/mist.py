"""Mist in the air that leaves a coil.

On the psychrometric chart, a wet coil moves air in a straight line towards saturation at its
surface. After a stop, the coil's cold metal goes on cooling the air without drying it. Either can
take humid air across the saturation curve. The excess vapour then condenses as mist, and its heat
warms the air at constant enthalpy until the air is just saturated:

    X_coil = min(X_in, X_saturated(T_in)) - Q_flow_latent_coil / (m_flow * r)
    X_coil - cp * (T - T_coil) / r = X_saturated(T)
    Q_flow_latent = Q_flow_latent_coil + m_flow * cp * (T - T_coil)

    T_in, X_in      temperature [K] and humidity ratio [kg/kg] of the entering air
    T_coil, X_coil  the same as the coil alone would leave them
    X_saturated(T)  humidity ratio of saturated air [kg/kg]
    T               temperature of the air once the mist has formed [K]
    Q_flow_latent   heat that the air's moisture gives by condensing [W]
    m_flow, cp      mass flow [kg/s] and specific heat capacity [J/(kg K)] of the air
    r               heat of evaporation of water [J/kg]

The second equation is solved for T by Newton's method. Air that is not beyond saturation is left as
it is. Mist adds to the latent part of the coil's heat, but not to its total.

Assumptions: the air does not stay supersaturated. The mist is carried away, and leaves no frost.

Source: plain balances of water and energy.
Range: air at sea level, with a dew point below 80 degC.
"""

from dataclasses import dataclass

from heatpump_component.core.schema.units import ATMOSPHERE, ZERO_CELSIUS
from heatpump_component.core.tracing import (
    Condition,
    Real,
    absolute,
    iterate,
    maximum,
    minimum,
    newton_step,
)
from heatpump_component.ports import Stream
from heatpump_component.properties.moist_air import AIR, EVAPORATION_HEAT, humidity_ratio
from heatpump_component.transient.thermal_mass import LEAST_FLOW

# Numerical settings of Newton's method.
_TOLERANCE = 1e-9  # kg of vapour in a kg of air
_MOST_STEPS = 31
# The first step overshoots, and `humidity_ratio` is flat from 80 degC on. This limit keeps a trial
# below that, and is still above the dew point of any X_in that the inputs allow.
_HOTTEST_TRIAL = ZERO_CELSIUS + 79.9  # K


@dataclass(frozen=True, kw_only=True)
class Outlet:
    """A stream as it leaves an exchanger."""

    T: Real
    latent: Real
    """The heat flow that the stream's moisture has given by condensing, in W."""
    has_converged: Condition = True


@dataclass(frozen=True, kw_only=True)
class _Trial:
    """A trial value of the air's final temperature, with its residual."""

    T: Real
    X_excess: Real
    """The humidity ratio that the air would have there, less that of saturated air."""


def with_mist(air: Stream, outlet: Outlet, p_air: Real = ATMOSPHERE) -> Outlet:
    """Return the outlet of a stream of air, once any vapour beyond saturation has condensed."""
    X_entering = minimum(air.X_in, humidity_ratio(air.T_in, p=p_air))
    X_condensed = outlet.latent / (EVAPORATION_HEAT * air.m_flow + LEAST_FLOW)
    X_coil = X_entering - X_condensed

    # Unsaturated air starts with no excess, so it takes no step at all.
    start = _Trial(T=outlet.T, X_excess=maximum(X_coil - humidity_ratio(outlet.T, p=p_air), 0))
    final, has_converged = iterate(
        _is_off_saturation, _next_trial, start, outlet.T, X_coil, p_air, limit=_MOST_STEPS
    )
    heat_of_mist = air.m_flow * AIR.cp * (final.T - outlet.T)
    return Outlet(T=final.T, latent=outlet.latent + heat_of_mist, has_converged=has_converged)


def _is_off_saturation(trial: _Trial) -> Condition:
    return absolute(trial.X_excess) > _TOLERANCE


def _next_trial(trial: _Trial, T_coil: Real, X_coil: Real, p_air: Real) -> _Trial:
    def X_excess(T: Real) -> Real:
        return X_coil - AIR.cp * (T - T_coil) / EVAPORATION_HEAT - humidity_ratio(T, p=p_air)

    T = minimum(trial.T - newton_step(X_excess, trial.T), _HOTTEST_TRIAL)
    return _Trial(T=T, X_excess=X_excess(T))
