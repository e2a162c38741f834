"""The calls for heat within each period, which its means may hide.

A *call* is a time in which the building takes heat at one rate and one supply temperature. A fine
log shows its calls. But an hour's mean mixes a run with standstill, or a hot-water run with space
heating, and then shows a supply that is too cold and a heat flow that is too small. So we take such
a period as a mix of a run and of a base, which is the state before it:

    Q_flow = share * Q_flow_run + (1 - share) * Q_flow_base
    T      = share * T_run      + (1 - share) * T_base

    Q_flow, T  the period's mean heat flow [W] and supply temperature [K]
    share      of the period that the run takes [-]

These are two equations for three unknowns, so each kind of period needs one more assumption:

    Period                              Base             Run                          T_run at most
    In a peak of the supply, up to 2 h  before the peak  3/4 of the rated heat        52 degC
    The first of a longer run           standstill       3/4 of the rated heat        the next one's
    The last of a longer run            standstill       as in the period before

Source: our own rules, shaped on the six homes of docs/validation.md. The 3/4 is the median at which
the teaching group of its fleet charges hot-water tanks.
Range: the parts are estimates, but their heat always adds up to the period's.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from building_demo.monitoring.log import RETURN, SUPPLY
from building_demo.monitoring.periods import Periods, least_heat
from heatpump_component.core.schema.units import HOUR, ZERO_CELSIUS
from heatpump_component.fitting.fitter import Array

HARD_RUN = 0.75  # of the rated heat
_LEAST_SHARE = 1e-9  # a numerical guard

# Our estimates.
_LONGEST_PEAK = 2 * HOUR  # s
_LEAST_PEAK = 2.0  # K above the supply both before and after it
_HOTTEST_RUN = ZERO_CELSIUS + 52  # K


@dataclass(frozen=True, kw_only=True, eq=False)
class Calls:
    """Each array has an item for each call. A period has up to two."""

    period: Array
    """The index of the call's period."""
    duration: Array
    Q_flow: Array
    T_supply: Array
    start_count: Array
    """The starts that the log itself shows or implies, without the machine's own cycling."""


class _Part(NamedTuple):
    """A part of each period."""

    share: Array
    heat: Array
    """As a mean over the whole period, in W."""
    T_supply: Array
    start_count: Array


def calls_of(periods: Periods, Q_flow_rated: float) -> Calls:
    """Return the calls of all periods with net heat. Their heat adds up to that of the periods."""
    # Where the two sensors contradict the heat meter, the water was at least as hot as the hotter.
    T = np.fmax(periods.means[SUPPLY], periods.means.get(RETURN, np.nan))
    Q_flow = np.where(periods.is_cooling, 0, np.maximum(periods.Q_flow, 0))
    if periods.run_time is None or periods.start_count is None:
        parts = _hidden_parts(periods, Q_flow, T, Q_flow_rated)
    else:
        # Heat outside the runs is a meter's noise or a warm pipe's, so it gets the least time.
        share = np.maximum(periods.run_time / periods.durations, Q_flow / Q_flow_rated)
        parts = [_Part(np.minimum(share, 1), Q_flow, T, periods.start_count)]

    shares, heats, temperatures, starts = map(np.concatenate, zip(*parts, strict=True))
    is_call = heats > 0
    period = np.tile(np.arange(len(T)), len(parts))[is_call]
    return Calls(
        period=period,
        duration=shares[is_call] * periods.durations[period],
        Q_flow=heats[is_call] / shares[is_call],
        T_supply=temperatures[is_call],
        start_count=starts[is_call],
    )


def _hidden_parts(periods: Periods, Q_flow: Array, T: Array, Q_flow_rated: float) -> list[_Part]:
    """Return the run and the base of each period. In a steady one, the base has no share."""
    is_still = Q_flow < least_heat(Q_flow_rated)
    before, after = _neighbours(periods, -1), _neighbours(periods, 1)
    is_peak, before_peak = _peaks(periods, T, is_still)
    is_first = ~is_peak & is_still[before]
    is_last = ~is_peak & ~is_first & is_still[after]

    base = np.where(is_peak, before_peak, before)
    Q_flow_base = np.where(is_peak & ~is_still[base], np.minimum(Q_flow[base], Q_flow), 0)
    Q_flow_hard = HARD_RUN * Q_flow_rated
    Q_flow_run = np.select([is_peak | is_first, is_last], [Q_flow_hard, Q_flow[before]], Q_flow)
    T_limit = np.select([is_peak, is_first, is_last], [_HOTTEST_RUN, T[after], T[before]], T)
    T_limit = np.maximum(T_limit, T)

    share = _at_most_one(Q_flow - Q_flow_base, Q_flow_run - Q_flow_base)
    # A run may give no more heat than its base, and then only the temperatures show its share.
    share_at_limit = _at_most_one(np.maximum(T - T[base], 0), T_limit - T[base])
    share = np.where(Q_flow_base > 0, np.maximum(share, share_at_limit), share)
    T_run = np.clip(T[base] + (T - T[base]) / np.maximum(share, _LEAST_SHARE), T, T_limit)
    T_run = np.where(is_last & (share < 1), T_limit, T_run)
    # A sensor on a pipe lags, so that of a run late in the period peaks only in the next.
    T_run = np.where(is_peak, np.maximum(T_run, T[after]), T_run)

    of_base = (1 - share) * Q_flow_base
    starts = (~is_still & is_still[before]).astype(float)
    return [
        _Part(share, Q_flow - of_base, T_run, starts),
        _Part(1 - share, of_base, T[base], np.zeros_like(starts)),
    ]


def _peaks(periods: Periods, T: Array, is_still: Array) -> tuple[Array, Array]:
    """Tell which periods are in a peak of the supply, and give the coldest period before each."""
    reach = max(round(_LONGEST_PEAK / np.median(periods.durations)), 1)
    earlier, later = (
        np.array([_neighbours(periods, direction * n) for n in range(1, reach + 1)])
        for direction in (-1, 1)
    )
    # Row n of each tells whether that happens within n + 1 periods.
    has_risen = np.logical_or.accumulate(T[earlier] < T - _LEAST_PEAK)
    will_end = np.logical_or.accumulate((T[later] < T - _LEAST_PEAK) | is_still[later])
    coldest = np.take_along_axis(earlier, T[earlier].argmin(axis=0, keepdims=True), axis=0)[0]
    return np.logical_or.reduce(has_risen & will_end[::-1]), coldest


def _neighbours(periods: Periods, offset: int) -> Array:
    """Return the index so many periods on. Across a gap, a period stands in for its neighbour."""
    here = np.arange(len(periods.starts))
    other = np.clip(here + offset, 0, len(here) - 1)
    farthest = (abs(offset) + 0.5) * np.median(periods.durations)
    return np.where(abs(periods.starts[other] - periods.starts) <= farthest, other, here)


def _at_most_one(part: Array, whole: Array) -> Array:
    ratio: Array = np.divide(part, whole, out=np.ones_like(part), where=part < whole)
    return ratio
