"""The g-function of a rectangular field of boreholes, as a sum of exponentials.

A g-function is the dimensionless response of the boreholes' mean wall temperature to a step in the
heat that is taken. For N equal boreholes it follows from the finite line source:

    g(t)      = 1/N * sum over all pairs (j, k) of h(d_jk, t)
    h(d, t)   = 1/(2 H) * integral from 1/sqrt(4 a t) to infinity of exp(-d^2 s^2) I(s) / s^2 ds
    I(s)      = 2 erfint(H s) + 2 erfint((H + 2 D) s) - erfint((2 H + 2 D) s) - erfint(2 D s)
    erfint(x) = integral from 0 to x of erf

    t     time since the step [s]
    d_jk  distance between boreholes j and k; for j = k, the borehole's radius [m]
    H, D  length of a borehole, and depth of its top below the surface [m]
    a     thermal diffusivity of the ground [m2/s]

pygfunction evaluates h. We then fit weights w_i >= 0 to fixed time constants tau_i [s], by
non-negative least squares:

    g(t) = sum over i of w_i (1 - exp(-t / tau_i))

Each term is a first-order lag, which remembers all earlier loads in one number. This is the model's
load aggregation: fifty years of history take 14 numbers, and every step costs the same.

Assumptions: uniform ground that only conducts, a surface at the undisturbed temperature, and the
same heat flow through each metre of every borehole.

Source: for h, Claesson and Javed (2011), "An analytical method to calculate borehole fluid
temperatures for time-scales from minutes to decades". The fit is our own.
Range: fitted from one minute to 51 years. A line source ignores what is inside the borehole, which
matters in the first hours; `ground.py` adds that.
"""

import functools
from typing import Any

import numpy as np

from heatpump_component.core.io.remembering import remembered
from heatpump_component.core.schema.units import MINUTE, YEAR
from heatpump_component.core.tracing.kernel import Array

FITTED_YEARS = 51
BURIED_DEPTH = 1.5  # m, from the surface to the top of a borehole; our estimate

# Our choice: evenly spaced in the logarithm of time, in which a g-function is smooth.
TIME_CONSTANTS = np.geomspace(30 * MINUTE, 60 * YEAR, 14)  # s
_FITTED_TIMES = np.geomspace(MINUTE, FITTED_YEARS * YEAR, 60)  # s


@functools.lru_cache(maxsize=64)
@remembered("pygfunction", "scipy")
def exponential_weights(
    *, length: float, diameter: float, diffusivity: float, rows: int, columns: int, spacing: float
) -> Array:
    """Return the weight w_i [-] of each of the `TIME_CONSTANTS`.

    No weight is negative, so under a steady load the wall only ever cools.
    """
    import pygfunction
    from scipy.optimize import nnls

    def borehole_at(x: float) -> Any:
        return pygfunction.boreholes.Borehole(length, BURIED_DEPTH, diameter / 2, x, 0)

    distances, pair_counts = _distances_between_boreholes(rows, columns)
    responses = [
        pygfunction.heat_transfer.finite_line_source(
            _FITTED_TIMES, diffusivity, borehole_at(0), borehole_at(distance)
        )
        for distance in spacing * distances
    ]
    g = pair_counts @ np.array(responses) / (rows * columns)
    exponentials = -np.expm1(-np.divide.outer(_FITTED_TIMES, TIME_CONSTANTS))
    weights: Array = nnls(exponentials, g)[0]
    return weights


def _distances_between_boreholes(rows: int, columns: int) -> tuple[Array, Any]:
    """Return each distance that occurs in the field, in spacings, and how many pairs have it."""
    positions = np.indices((rows, columns)).reshape(2, -1, 1)
    offsets = positions - positions.transpose(0, 2, 1)
    squared_distances, pair_counts = np.unique((offsets**2).sum(0), return_counts=True)
    return np.sqrt(squared_distances), pair_counts
