"""Frost on the outdoor coil, and the reversal that melts it. All defaults are our estimates.

The coil's life is a cycle: from 0 to 1 frost grows to its limit, and from 1 to 2 it is melted. A
step may hold any number of such cycles.
"""

from dataclasses import dataclass, replace

from heatpump_component.core.declarations import quantity
from heatpump_component.core.tracing import Condition, Real, clip, floor, maximum, minimum, where
from heatpump_component.core.units import HOUR, ZERO_CELSIUS
from heatpump_component.properties.moist_air import MELTING_HEAT

_NEVER = 1e9  # s
_THAW = 3 * HOUR  # for a full load of frost, with air 1 K above freezing


@dataclass(frozen=True, kw_only=True)
class FrostState:
    phase: Real = 0.0
    to_fill: Real = _NEVER
    """How long a clean coil would take to reach its limit, at the last step's rate."""


@dataclass(frozen=True, kw_only=True)
class FrostCourse:
    phase: Real
    defrost_time: Real = 0.0
    defrosts: Real = 0.0


@dataclass(frozen=True, kw_only=True)
class Frost:
    limit: Real = quantity("kg", low=0.01, high=1e4, about="Frost at which a defrost begins")
    blocking: Real = quantity(
        low=0, high=0.9, default=0.5, about="Share of UA that is lost by then"
    )
    defrost_efficiency: Real = quantity(
        low=0.05, high=1, default=0.5, about="Share of the coil's heat that melts frost"
    )

    def open_share(self, state: FrostState, dt: Real) -> Real:
        """Return the share of UA that is left, on average over the coming step."""

        def integral(loads: Real) -> Real:
            return (floor(loads) + (loads - floor(loads)) ** 2) / 2

        start, growth = minimum(state.phase, 1), maximum(dt / state.to_fill, 1e-6)
        return 1 - self.blocking * (integral(start + growth) - integral(start)) / growth

    def time_to_fill(self, condensate: Real, T_surface: Real) -> Real:
        freezing = condensate * clip(ZERO_CELSIUS - T_surface, 0, 1)
        return self.limit / maximum(freezing, self.limit / _NEVER)

    def time_to_melt(self, Q_flow: Real) -> Real:
        return self.limit * MELTING_HEAT / (self.defrost_efficiency * maximum(Q_flow, 1.0))


def is_due(phase: Real, to_fill: Real, run: Real) -> Condition:
    return phase + run / to_fill >= 1


def advance(phase: Real, to_fill: Real, to_melt: Real, run: Real) -> FrostCourse:
    """Follow the cycle while the compressor runs."""
    period = to_fill + to_melt
    start = minimum(phase, 1) * to_fill + maximum(phase - 1, 0) * to_melt
    laps = floor((start + run) / period)
    end = start + run - laps * period
    return FrostCourse(
        phase=minimum(end / to_fill, 1) + maximum(end - to_fill, 0) / to_melt,
        defrost_time=laps * to_melt + maximum(end - to_fill, 0) - maximum(start - to_fill, 0),
        defrosts=laps + where(end >= to_fill, 1.0, 0.0) - where(phase >= 1, 1.0, 0.0),
    )


def thawed(state: FrostState, T_air: Real, duration: Real) -> FrostState:
    """Return the state after a rest, in which mild air melts the frost for nothing."""
    phase, melted = state.phase, maximum(T_air - ZERO_CELSIUS, 0) * duration / _THAW
    return replace(state, phase=where(phase < 1, maximum(phase - melted, 0), phase))
