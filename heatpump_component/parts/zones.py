"""Exchangers in which the refrigerant changes phase, split into zones at its dew and bubble points.

Each zone is a counterflow exchanger, and the zones share the exchanger's conductance:

    sum(Q_zone / LMTD_zone) = UA,  with  LMTD = (dT_b - dT_a) / log(dT_b / dT_a)

    Q_zone, Q_flow  heat flow in one zone, and in all together [W]
    dT_a, dT_b      temperature differences between refrigerant and stream at a zone's two ends [K]
    UA              conductance of the whole exchanger [W/K]

In this form the equation is undefined as soon as a solver's guess makes a difference negative. So
we ask another question. Shift all the differences by the same amount, until the smallest of them is
some positive *pinch*. For which pinch does the shifted profile need exactly the UA that there is?

    sum(share_zone / LMTD_zone(pinch)) = UA / Q_flow,  with  share_zone = Q_zone / Q_flow
    margin = smallest actual difference - pinch

The *margin* [K] is defined for every guess. It is positive if the exchanger could pass more heat
than it is asked to, and nearly linear in the temperatures. Where it is zero, the first equation
holds.

Source: Sedlář et al., "Model of a Heat Pump with Heat Output at Three Levels", for the zones. The
LMTD is that of Bergman et al. (2011), "Introduction to Heat Transfer". The margin is our own.
Range: counterflow below the critical pressure, at one pressure. Unless the exchanger has a `Law`,
all zones have the same heat transfer coefficient. One LMTD for a zone assumes that the heat
capacity is constant within it. That of vapour rises towards the dew point, so a desuperheater's
heat comes out a few percent too high; docs/validation.md has the figures.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from heatpump_component.core.tracing import (
    Condition,
    Real,
    absolute,
    all_of,
    clip,
    exp,
    iterate,
    log,
    maximum,
    minimum,
    subroutine,
    where,
)
from heatpump_component.core.tracing.derivatives import with_slope_of
from heatpump_component.parts.secondary_side import SecondarySide
from heatpump_component.properties import Saturation

LEAST_ENTHALPY_CHANGE = 1e-3
"""J/kg. Callers keep an exchanger's ends this far apart, so that its zones have shares."""

# A blend's temperature is not linear in enthalpy while it boils. It gets more zones, ending here.
_INNER_QUALITIES = 0.25, 0.5, 0.75

# These steer the search for the pinch, and have no physical meaning.
_LEAST_PINCH = 1e-9  # K
_MOST_STEPS = 31
_WIDEST_START = 1000  # the first estimate is at least the mean difference over this
_CLOSE_ENOUGH = 0.01  # a relative change, after which one more step is exact enough
_LARGEST_FALL = 30  # in the logarithm of the pinch, in one step
_NEARLY_EQUAL = 1e-4  # relative; closer differences take their arithmetic mean as the LMTD


@dataclass(frozen=True)
class ZoneEnd:
    """The refrigerant at one end of a zone."""

    h: Real
    T: Real


@dataclass(frozen=True)
class Margin:
    kelvin: Real
    """Positive if the exchanger could pass more heat than it is asked to."""
    has_converged: Condition = True


def condensing_margin(
    side: SecondarySide, at: Saturation, inlet: ZoneEnd, outlet: ZoneEnd, scaled_duty: Real
) -> Margin:
    """Return the margin of an exchanger in which the refrigerant, at `at`, warms the stream."""
    inner = [_clipped(end, outlet, inlet) for end in _bubble_to_dew(at)]
    zones = ["liquid", *["two_phase"] * (len(inner) - 1), "vapour"]
    return _margin(side, [outlet, *inner, inlet], zones, scaled_duty, sign=1)


def evaporating_margin(
    side: SecondarySide, at: Saturation, inlet: ZoneEnd, outlet: ZoneEnd, scaled_duty: Real
) -> Margin:
    """Return the margin of an exchanger in which the refrigerant, at `at`, cools the stream."""
    # The refrigerant enters already boiling, so there is no liquid zone and no bubble point.
    inner = [_clipped(end, inlet, outlet) for end in reversed(_bubble_to_dew(at)[1:])]
    zones = ["vapour", *["two_phase"] * len(inner)]
    return _margin(side, [outlet, *inner, inlet], zones, scaled_duty, sign=-1)


def _bubble_to_dew(at: Saturation) -> list[ZoneEnd]:
    qualities = () if at.bow is None else _INNER_QUALITIES
    enthalpies = [at.h_bubble + quality * (at.h_dew - at.h_bubble) for quality in qualities]
    inner = [ZoneEnd(h, at.T_two_phase(h)) for h in enthalpies]
    return [ZoneEnd(at.h_bubble, at.T_bubble), *inner, ZoneEnd(at.h_dew, at.T_dew)]


def _clipped(end: ZoneEnd, low: ZoneEnd, high: ZoneEnd) -> ZoneEnd:
    """Keep a zone's end within the exchanger. A zone that lies outside it becomes empty."""
    return ZoneEnd(clip(end.h, low.h, high.h), clip(end.T, low.T, high.T))


@dataclass(frozen=True, kw_only=True)
class _Profile:
    """The shape of the temperature differences along an exchanger, whatever its pinch."""

    shares: tuple[Real, ...]
    """Each zone's share of the heat flow."""
    above_smallest: tuple[Real, ...]
    """The temperature difference at each zone's end, less the smallest of them."""
    mean_difference: Real
    """Q_flow / UA. The harmonic mean of the zones' LMTDs, weighted by `shares`, must equal it."""


def _margin(
    side: SecondarySide, ends: Sequence[ZoneEnd], zones: Sequence[str], scaled_duty: Real, sign: int
) -> Margin:
    """The ends and zones are in the order in which the stream meets them.

    `sign` is 1 if the stream is warmed, and -1 if it is cooled.
    """
    heat_so_far = [(end.h - ends[0].h) / (ends[-1].h - ends[0].h) for end in ends[1:-1]] + [1.0]
    h_gain = side.h_gain(sign * scaled_duty)
    T_stream = [side.T_in] + [side.fluid.T(side.h_in + part * h_gain) for part in heat_so_far]
    differences = [sign * (end.T - T) for end, T in zip(ends, T_stream, strict=True)]
    smallest = minimum(*differences)

    shares = [after - before for before, after in pairwise([0.0, *heat_so_far])]
    mean_resistance = 1.0
    if side.resistances:
        # A zone with twice the resistance needs as much area as one with twice the heat.
        shares = [share * side.resistances[zone] for share, zone in zip(shares, zones, strict=True)]
        mean_resistance = sum(shares)
    profile = _Profile(
        shares=tuple(share / mean_resistance for share in shares),
        above_smallest=tuple(difference - smallest for difference in differences),
        mean_difference=mean_resistance * scaled_duty * (1 - side.stream_share) + _LEAST_PINCH,
    )
    estimate, has_converged = _estimate_pinch(profile, smallest)
    # Derivatives do not pass through a subroutine, so only this last Newton step is differentiated.
    # Next to the root that gives the exact slope, at a fraction of the cost.
    pinch = with_slope_of(estimate.pinch, _newton_step(estimate, profile).pinch)
    return Margin(smallest - pinch, has_converged)


@dataclass(frozen=True)
class _Estimate:
    pinch: Real
    is_rough: Condition


@subroutine
def _estimate_pinch(profile: _Profile, guess: Real) -> tuple[_Estimate, Condition]:
    start = clip(guess, profile.mean_difference / _WIDEST_START, profile.mean_difference)
    first = _newton_step(_Estimate(start, is_rough=True), profile)
    return iterate(lambda now: now.is_rough, _newton_step, first, profile, limit=_MOST_STEPS)


def _newton_step(estimate: _Estimate, profile: _Profile) -> _Estimate:
    """Take one Newton step on the equation 1 / sum(share / LMTD(pinch)) = mean_difference.

    Its left side rises with the pinch and is concave, so steps upwards never overshoot. Long
    steps downwards are taken in the logarithm of the pinch, which keeps it positive.
    """
    pinch = maximum(estimate.pinch, _LEAST_PINCH)
    inverse_mean = falling_slope = 0.0
    for share, ends in zip(profile.shares, pairwise(profile.above_smallest), strict=True):
        dT_a, dT_b = ends[0] + pinch, ends[1] + pinch
        inverse_mean += share * _inverse_log_mean(dT_a, dT_b)
        falling_slope += share / (dT_a * dT_b)  # d(1 / LMTD) / d(pinch) is -1 / (dT_a * dT_b)
    shortfall = profile.mean_difference * inverse_mean - 1
    relative_step = shortfall * inverse_mean / (falling_slope * pinch)
    falls_far = relative_step < -_CLOSE_ENOUGH
    fall = exp(clip(relative_step, -_LARGEST_FALL, 0))
    stepped = pinch * where(falls_far, fall, 1 + relative_step)
    is_rough = all_of(absolute(relative_step) > _CLOSE_ENOUGH, stepped > _LEAST_PINCH)
    return _Estimate(stepped, is_rough)


def _inverse_log_mean(dT_a: Real, dT_b: Real) -> Real:
    nearly_equal = absolute(dT_b - dT_a) < _NEARLY_EQUAL * dT_a
    # `where` computes both sides, so the unused one must not divide by zero either.
    gap = where(nearly_equal, 1.0, dT_b - dT_a)
    return where(nearly_equal, 2 / (dT_a + dT_b), log(dT_b / dT_a) / gap)
