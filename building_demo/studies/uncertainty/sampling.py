"""The draws of the sampled years, and the plant that each of them gives.

The draws are a Latin hypercube: each source takes the middle of each of its N equally likely strata
once. Among few samples, the sources would correlate by chance. So each column is put into the order
of its counterpart in the nearest matrix whose columns are orthogonal.

Every source has its column whether a plant uses it or not, so one seed gives all plants the same
draws, and two plants can be compared sample by sample.
"""

import functools
import numbers
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from building_demo.plant.plant import Plant
from building_demo.studies.uncertainty.sources import Unknown
from heatpump_component import InputError

FEWEST_SAMPLES, MOST_SAMPLES = 2, 10_000

_REORDERINGS = 5  # after which the order hardly changes
_RETREATS = np.linspace(1, 0.1, 10)  # shares of a draw, which are tried until its plant is possible


def check_samples(samples: int, seed: int = 0) -> None:
    """Refuse a number of sampled years, or a seed, before any work is done."""
    if not (isinstance(samples, numbers.Integral) and FEWEST_SAMPLES <= samples <= MOST_SAMPLES):
        raise InputError(
            f"uncertainty is {samples!r}; expected a number of sampled years from "
            f"{FEWEST_SAMPLES} to {MOST_SAMPLES:,}, such as 100"
        )
    if not (isinstance(seed, numbers.Integral) and seed >= 0):
        raise InputError(f"seed is {seed!r}; expected a whole number, 0 or more")


def draws(names: Sequence[str], samples: int, seed: int) -> pd.DataFrame:
    """Return a row for each sample, with each source's draw in standard deviations."""
    from scipy.linalg import polar
    from scipy.special import ndtri
    from scipy.stats import qmc

    z = ndtri(qmc.LatinHypercube(len(names), scramble=False, seed=seed).random(samples))
    strata = np.sort(z[:, 0])
    if samples > len(names):  # fewer rows leave no room for orthogonal columns
        for _ in range(_REORDERINGS):
            orthogonal, _ = polar(z)
            z = strata[orthogonal.argsort(axis=0).argsort(axis=0)]
    return pd.DataFrame(z, columns=list(names)).rename_axis("sample")


def sampled_plant(
    plant: Plant, unknowns: Sequence[Unknown], draw: Mapping[str, float]
) -> tuple[Plant, dict[str, float]]:
    """Return the plant of one sample, and the draws that it really has.

    A draw may give an impossible plant, such as a compressor that is better than ideal. It then
    shrinks, by a tenth at a time, until the plant is possible.
    """
    whole = functools.reduce(lambda so_far, x: x.applied(so_far, draw[x.name]), unknowns, plant)
    if _is_possible(whole):
        return whole, dict(draw)
    taken = {}
    for unknown in unknowns:
        tries = (draw[unknown.name] * _RETREATS).tolist()
        z = next((z for z in tries if _is_possible(unknown.applied(plant, z))), 0.0)
        plant, taken[unknown.name] = unknown.applied(plant, z), z
    return plant, taken


def _is_possible(plant: Plant) -> bool:
    try:
        plant.check()
    except InputError:
        return False
    return True
