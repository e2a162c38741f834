"""The greatest speed that an inverter allows, which depends on the temperatures.

Controllers slow the compressor down in mild weather, where its full output would be of no use and
too much for the exchangers, and at a large lift, where it would draw too much current:

    greatest = highest * share_by_source(T_source) * share_by_lift(T_sink - T_source)

    greatest, highest  the greatest speed here, and the upper end of `speed_range` [-]
    T_source, T_sink   temperatures of the streams that enter evaporator and condenser [K]

Each share is a list of points, joined by straight lines and constant beyond its ends. The limit
follows the inlets, which are known before the cycle is solved, so it adds no unknown.

Source: our own form, after makers' tables of the greatest capacity.
Range: heating. The greatest speed is never below the lower end of `speed_range`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from heatpump_component.core.errors import InputError
from heatpump_component.core.rules import Rule
from heatpump_component.core.schema.declarations import (
    quantity,
    temperature,
    temperature_difference,
)
from heatpump_component.core.tracing import Real, all_of, clip

_CURVES = {"T_source": "share_by_source", "lift": "share_by_lift"}


@dataclass(frozen=True, kw_only=True)
class SpeedLimit:
    T_source: tuple[Real, ...] = temperature(
        celsius=(-60, 150),
        about="Temperatures of the entering source at which the speed limit is stated, ascending",
    )
    share_by_source: tuple[Real, ...] = quantity(
        low=0.01,
        high=1,
        about="Greatest speed at each T_source, as a share of the upper end of speed_range",
    )
    lift: tuple[Real, ...] | None = temperature_difference(
        low=-200,
        high=200,
        default=None,
        about="Differences between the inlets of condenser and evaporator at which a further "
        "limit on the speed is stated, ascending; if left out, there is none",
    )
    share_by_lift: tuple[Real, ...] | None = quantity(
        low=0.01, high=1, default=None, about="Factor on the greatest speed at each lift"
    )

    def share(self, T_source: Real, T_sink: Real) -> Real:
        """Return the greatest speed as a share of the highest.

        >>> SpeedLimit(T_source=(270, 290), share_by_source=(1, 0.5)).share(280, 300)
        0.75
        """
        share = _interpolate(T_source, self.T_source, self.share_by_source)
        if self.lift and self.share_by_lift:
            share *= _interpolate(T_sink - T_source, self.lift, self.share_by_lift)
        return share

    def check(self) -> None:
        for x, y in _CURVES.items():
            x_count, y_count = (len(getattr(self, key) or ()) for key in (x, y))
            if x_count != y_count:
                raise InputError(
                    f"compressor.speed_limit has {x_count} values of {x} and {y_count} of {y}; "
                    "expected as many of one as of the other"
                )

    def rules(self) -> Iterator[Rule]:
        for key in _CURVES:
            steps = pairwise(getattr(self, key) or ())
            yield Rule(
                all_of(*(low < high for low, high in steps)),
                f"compressor.speed_limit.{key} is not in order; expected each value above the last",
            )


def _interpolate(x: Real, xs: tuple[Real, ...], ys: tuple[Real, ...]) -> Real:
    """Join the points by straight lines. A sum of ramps needs no search, so it can be traced."""
    return ys[0] + sum(
        (y1 - y0) * clip((x - x0) / (x1 - x0), 0, 1)
        for (x0, y0), (x1, y1) in pairwise(zip(xs, ys, strict=True))
    )
