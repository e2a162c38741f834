"""The forms that a fit gives to a compressor's efficiency, and their polynomials for its file.

Over the pressure ratio PR, it is the curve of a usual scroll compressor, times a smooth correction
to its odds:

    usual = 0.7 * exp(-0.25 * ln(PR / 3.2)**2)
    odds = usual / (0.92 - usual) * exp(sum of c_k * T_k(x))
    eta_isentropic = 0.92 * odds / (1 + odds)

T_k is the Chebyshev polynomial of order k, and x runs from -1 to 1 with ln(PR) over the range of
pressure ratios. Whatever the c_k, this curve stays between 0 and 0.92. A machine file holds a
polynomial in PR, so we fit one to the curve by least squares.

Over the speed, it is a parabola whose peak is 1:

    speed_efficiency = 1 - penalty * (speed / nominal_speed - best)**2

Source: both forms and their numbers are our own estimates.
Range: the pressure ratios and speeds of the data.
"""

from collections.abc import Sequence

import numpy as np

from heatpump_component.fitting.fitter import Array

TERM_COUNT = 5

_USUAL_PEAK_EFFICIENCY = 0.7
_USUAL_PEAK_RATIO = 3.2
_USUAL_FALL_OFF = 0.25
_BEST_EFFICIENCY = 0.92
_CURVE_NODES = 40  # at which the polynomial is fitted to the curve


class RatioCurve:
    """The isentropic efficiency over a range of pressure ratios, as so many coefficients."""

    def __init__(self, lowest: float, highest: float, coefficient_count: int) -> None:
        # Chebyshev nodes crowd towards the ends, where a polynomial would otherwise swing.
        x = np.cos(np.linspace(0, np.pi, _CURVE_NODES))
        ratios = np.sqrt(lowest * highest) * (highest / lowest) ** (x / 2)
        from_peak = np.log(ratios / _USUAL_PEAK_RATIO)
        usual = _USUAL_PEAK_EFFICIENCY * np.exp(-_USUAL_FALL_OFF * from_peak**2)
        self._usual_odds = usual / (_BEST_EFFICIENCY - usual)
        self._chebyshev = np.polynomial.chebyshev.chebvander(x, TERM_COUNT - 1)
        # Powers of PR / highest stay below 1, which keeps the least squares well conditioned.
        powers = np.vander(ratios / highest, coefficient_count, increasing=True)
        self._to_polynomial = (
            np.linalg.pinv(powers) / np.c_[highest ** np.arange(coefficient_count)]
        )

    def polynomial(self, terms: Sequence[float]) -> Array:
        """Return the coefficients of the powers of PR, lowest first, for these c_k."""
        odds = self._usual_odds * np.exp(self._chebyshev @ terms)
        coefficients: Array = self._to_polynomial @ (_BEST_EFFICIENCY * odds / (1 + odds))
        return coefficients


def speed_polynomial(best: float, penalty: float, nominal_speed: float) -> list[float]:
    """Return the coefficients of the powers of the speed, lowest first.

    >>> speed_polynomial(best=0.5, penalty=0.5, nominal_speed=2)
    [0.875, 0.25, -0.125]
    """
    return [1 - penalty * best**2, 2 * penalty * best / nominal_speed, -penalty / nominal_speed**2]
