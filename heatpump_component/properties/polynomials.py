"""Polynomials in one and two variables, and their least-squares fit."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from heatpump_component.core.tracing import Real, polynomial

Curve: TypeAlias = Sequence[float]
"""Coefficients in x, the constant first."""

Surface: TypeAlias = Sequence[Curve]
"""Coefficients in y, each a curve in x."""

Samples: TypeAlias = NDArray[np.float64]


def surface(coefficients: Surface, x: Real, y: Real) -> Real:
    return polynomial([polynomial(curve, x) for curve in coefficients], y)


def scaled(value: Real, first: float, last: float) -> Real:
    """Map `first` to -1 and `last` to 1, where plain powers are well conditioned."""
    return (value - (first + last) / 2) * (2 / (last - first))


def chebyshev_points(first: float, last: float, count: int) -> Samples:
    """Return points that crowd towards both ends, where a polynomial would otherwise stray."""
    shares: Samples = (1 - np.cos(np.linspace(0, np.pi, count))) / 2
    return first + (last - first) * shares


def fit_curve(x: Samples, values: Samples, tolerance: float, highest: int = 15) -> Curve:
    """Return the lowest polynomial within an absolute tolerance, or else the highest."""
    for degree in range(2, highest + 1):
        coefficients = np.polynomial.polynomial.polyfit(x, values, degree)
        if np.abs(np.polynomial.polynomial.polyval(x, coefficients) - values).max() < tolerance:
            break
    return list(coefficients.tolist())


def fit_surface(x: Samples, y: Samples, values: Samples, tolerance: float) -> Surface:
    """Return the lowest surface within a relative tolerance, or else that of total degree 14."""
    for degree in range(3, 15):
        powers = [(j, i) for j in range(degree + 1) for i in range(degree + 1 - j)]
        terms = np.column_stack([y**j * x**i / values for j, i in powers])
        coefficients = np.linalg.lstsq(terms, np.ones_like(values), rcond=None)[0]
        if np.abs(terms @ coefficients - 1).max() < tolerance:
            break
    remaining = iter(coefficients.tolist())
    return [[next(remaining) for _ in range(degree + 1 - j)] for j in range(degree + 1)]
