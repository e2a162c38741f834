"""A secondary fluid's temperature as a function of its enthalpy, and the inverse.

    T(h) = T_freezing + h / cp + deviation(x)
    x    = 2 h / (cp (T_max - T_freezing)) - 1,  held within -1 to 1

    h          enthalpy above that at T_freezing, J/kg
    cp         mean specific heat capacity from T_freezing to T_max, J/(kg K)
    deviation  a small polynomial for the change of heat capacity with temperature, K

Pressure has no effect. Density, viscosity and conductivity are constants.

Source: the form is our own. `fit_secondary_fluid` fits water and brines to CoolProp, and
`moist_air` states the values for air.
Range: T_freezing to T_max. Beyond it the straight line goes on, so a solver may try any value.
"""

import functools
from dataclasses import dataclass

import numpy as np

from heatpump_component.core.schema.records import Fixed
from heatpump_component.core.tracing import Condition, Real, all_of, clip, polynomial
from heatpump_component.properties.polynomials import Curve, chebyshev_points, fit_curve, scaled

_INVERSE_TOLERANCE = 1e-10  # K
_INVERSE_SAMPLES = 60
_HIGHEST_INVERSE_DEGREE = 24


@dataclass(frozen=True, kw_only=True, eq=False)
class SecondaryFluid(Fixed):
    """Water, a glycol brine or dry air. All values are SI."""

    name: str
    T_freezing: float
    """The lower end of the range, where the enthalpy is zero. Water and brines freeze there."""
    T_max: float
    """The upper end of the range."""
    cp: float
    """The mean specific heat capacity over the range."""
    deviation: Curve
    """By how many kelvin the fluid is warmer than a constant `cp` would make it."""
    density: float
    """Taken at 10 degC for water and air, and at 0 degC for a brine."""
    viscosity: float
    """The dynamic viscosity, at the same temperature as the density."""
    conductivity: float
    """The thermal conductivity, at the same temperature as the density."""

    def T(self, h: Real) -> Real:
        """Return the temperature at an enthalpy."""
        return self.T_freezing + h * (1 / self.cp) + polynomial(self.deviation, self._x(h))

    def h(self, T: Real) -> Real:
        """Return the enthalpy at a temperature. T(h) gives that temperature back within 1e-9 K."""
        coldest, hottest = self._ends
        x = clip(scaled(T, coldest, hottest), -1, 1)
        return self.cp * (T - self.T_freezing - polynomial(self._deviation_by_T, x))

    def covers(self, T: Real) -> Condition:
        """Tell whether a temperature is within the range."""
        return all_of(self.T_freezing <= T, self.T_max >= T)

    def _x(self, h: Real) -> Real:
        return clip(scaled(h, 0, self._h_max), -1, 1)

    @property
    def _h_max(self) -> float:
        return self.cp * (self.T_max - self.T_freezing)

    @functools.cached_property
    def _ends(self) -> tuple[float, float]:
        """The temperatures beyond which the deviation stays as it is."""
        return self.T(0.0), self.T(self._h_max)

    @functools.cached_property
    def _deviation_by_T(self) -> Curve:
        """The same deviation as a polynomial in the temperature, so that `h` needs no iteration."""
        h = chebyshev_points(0, self._h_max, _INVERSE_SAMPLES)
        T = np.array([self.T(sample) for sample in h.tolist()])
        x = np.array([scaled(sample, *self._ends) for sample in T.tolist()])
        deviation = np.array([polynomial(self.deviation, self._x(sample)) for sample in h.tolist()])
        return fit_curve(x, deviation, _INVERSE_TOLERANCE, _HIGHEST_INVERSE_DEGREE)
