"""How sure a result is: the intervals of its figures, and what drives them.

`studies/uncertainty` samples the years and makes this record. Figures go by their dotted names in
the summary, such as "spf.system".
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

PERCENTILES = 5, 50, 95


class Interval(NamedTuple):
    """Nine in ten sampled years lie between `p5` and `p95`, and half of them below `p50`.

    The year of a payback that never comes is infinite.
    """

    p5: float
    p50: float
    p95: float

    @classmethod
    def of(cls, values: Any) -> "Interval":
        """Return the interval of the samples' values.

        Of n sorted values, the k-th stands for the share (k - 1/2) / n, which is the middle of its
        stratum in a Latin hypercube. NumPy's default rule would make the interval too narrow.

        >>> Interval.of(range(1, 101))
        Interval(p5=5.5, p50=50.5, p95=95.5)
        >>> Interval.of([*range(1, 90), *[np.inf] * 11])
        Interval(p5=5.5, p50=50.5, p95=inf)
        """
        ordered = np.sort(np.asarray(values, dtype=float))
        places = np.clip(np.array(PERCENTILES) * len(ordered) / 100 - 0.5, 0, len(ordered) - 1)
        # Not by `np.percentile`, whose differences turn an infinite value into NaN.
        found = [
            np.interp(place % 1, [0, 1], ordered[[int(place), int(np.ceil(place))]])
            if np.isfinite(ordered[int(np.ceil(place))])
            else np.inf
            for place in places
        ]
        return cls(*map(float, found))


class Source(NamedTuple):
    """Something that is not known, and is therefore sampled."""

    name: str
    label: str
    """What it is, in a client's words."""
    spread: str
    """The range that holds nine in ten of its values, in words."""
    basis: str
    """Where that range comes from."""


class Driver(NamedTuple):
    """A source, and the share of a figure's variance that it explains."""

    name: str
    label: str
    share: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Uncertainty:
    """What the sampled years say of a result."""

    samples: int
    """The number of sampled years that ran."""
    seed: int
    intervals: Mapping[str, Interval]
    """By the names of the figures. A figure that the result lacks is left out."""
    drivers: Mapping[str, tuple[Driver, ...]]
    """For each figure, its sources by falling share. Empty if the samples are too few to tell."""
    sources: tuple[Source, ...]
    cautions: tuple[str, ...]
    """The reasons to doubt the intervals."""
    table: pd.DataFrame
    """A row for each sample, indexed by its number: each source's draw in standard deviations,
    under the source's name, and then each figure."""
    failed: int = 0
    """The number of sampled years that did not run."""
    spreads: Mapping[str, float] = field(default_factory=dict)
    """The spreads that do not follow from the plant's numbers: the user's, and that of a bill."""

    def summary(self) -> dict[str, Any]:
        """Return plain data, in which each figure stands as it does in a result's summary."""
        intervals = {
            name: [end if np.isfinite(end) else None for end in interval]
            for name, interval in self.intervals.items()
        }
        drivers = {
            name: [driver._asdict() for driver in ranked] for name, ranked in self.drivers.items()
        }
        return {
            "samples": self.samples,
            "failed": self.failed,
            "seed": self.seed,
            **_nested(intervals),
            "drivers": _nested(drivers),
            "sources": [source._asdict() for source in self.sources],
            "cautions": list(self.cautions),
        }


def _nested(by_dotted_name: Mapping[str, Any]) -> dict[str, Any]:
    nested: dict[str, Any] = {}
    for name, value in by_dotted_name.items():
        section, _, key = name.rpartition(".")
        (nested.setdefault(section, {}) if section else nested)[key] = value
    return nested
