"""Linear interpolation on a grid, which all three formats use."""

from collections.abc import Sequence

import numpy as np

from fmu_src.hosts.tables.conditions import Array


def interpolate(axes: Sequence[Array], table: Array, points: Sequence[Array]) -> Array:
    """Interpolate along each axis, and go on in a straight line beyond its ends.

    The result is NaN if a node that has any weight is NaN.

    >>> axes, table = [np.array([0, 10]), np.array([0, 1])], np.array([[0.0, 1], [10, 11]])
    >>> interpolate(axes, table, [np.array([5, 20]), np.array([0.5, 0])]).tolist()
    [5.5, 20.0]
    """
    corners: list[tuple[tuple[Array, ...], Array]] = [((), 1.0)]
    for axis, x in zip(axes, points, strict=True):
        sides = _neighbours(axis, x)
        corners = [((*at, i), weight * share) for at, weight in corners for i, share in sides]
    return sum(np.where(weight == 0, 0.0, weight * table[at]) for at, weight in corners)


def _neighbours(axis: Array, x: Array) -> list[tuple[Array, Array]]:
    """Return the index and the weight of each node that the values at `x` are taken from."""
    if len(axis) == 1:
        return [(0, 1.0)]
    lower = np.clip(np.searchsorted(axis, x) - 1, 0, len(axis) - 2)
    share = (x - axis[lower]) / (axis[lower + 1] - axis[lower])
    return [(lower, 1 - share), (lower + 1, share)]
