"""Which sources drive a figure: the share of its variance that each explains.

A plane is fitted to the samples by least squares, y = a + sum of b_j z_j + rest. The sources are
independent, so their parts of the variance add up:

    share_j = b_j**2 var(z_j) / (sum over k of b_k**2 var(z_k) + var(rest))

These are the squares of the standardised regression coefficients. They add up to less than 1 by
what no plane explains: curvature, and the scatter that thermostats cause.

Range: a figure that rises or falls with each source, and more samples than sources.
"""

import numpy as np
import pandas as pd

_SPARE_SAMPLES = 3  # beyond the plane's coefficients, to tell the rest from the sources
_ROUNDING = 1e-12


def samples_needed(source_count: int) -> int:
    """Return the fewest samples from which so many sources can be ranked."""
    return source_count + 1 + _SPARE_SAMPLES


def shares(draws: pd.DataFrame, figure: pd.Series) -> pd.Series:
    """Return each source's share of a figure's variance, the largest first.

    It is empty if the samples are too few, or if the figure does not vary.

    >>> draws = pd.DataFrame({"a": [1, -1] * 4, "b": [1, 1, -1, -1] * 2})
    >>> shares(draws, draws.a + 2 * draws.b).round(6).to_dict()
    {'b': 0.8, 'a': 0.2}
    """
    is_constant = figure.std() <= _ROUNDING * figure.abs().max()
    if is_constant or len(draws) < samples_needed(draws.shape[1]):
        return pd.Series(dtype=float)
    z, y = (draws - draws.mean()).to_numpy(), (figure - figure.mean()).to_numpy()
    slopes, *_ = np.linalg.lstsq(z, y)
    parts = slopes**2 * draws.var()
    rest = np.sum((y - z @ slopes) ** 2) / (len(y) - len(slopes) - 1)
    return (parts / (parts.sum() + rest)).sort_values(ascending=False)
