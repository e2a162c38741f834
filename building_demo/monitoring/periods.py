"""A log's rows as periods of about an hour, which a replay takes one at a time.

A row of 20 minutes or more is a period of its own. Finer rows are gathered by the hour, so that the
heat which the real unit took back for its defrosts is netted against the heat around them: the
machine must deliver the net heat, with defrosts of its own. Fine rows also tell what an hour's mean
hides: for how long heat was given, at which temperatures, and how often the unit started. A short
log of a unit that never defrosts, as from a test rig, is gathered by 10 minutes instead.

    heat = sum(Q_flow * duration)
    T    = sum(T * max(Q_flow, 0) * duration) / sum(max(Q_flow, 0) * duration)

Source: the rules and thresholds are our own.
"""

from dataclasses import dataclass

import numpy as np

from building_demo.monitoring.log import FLOW, HEAT, POWER, SUPPLY, Log
from heatpump_component.core.schema.units import DAY, HOUR, MINUTE, ZERO_CELSIUS
from heatpump_component.fitting.fitter import Array

SHORT_PERIOD = 10 * MINUTE  # s

_FINE_STEP = 20 * MINUTE  # s; shorter rows are gathered
_SHORT_LOG = 3 * DAY  # s
_RUNNING_SHARE = 0.05  # of the rated heat; less than this is only a heat meter's noise
_SHORTEST_REST = 3 * MINUTE  # s; the heat also passes through zero around a defrost
_LEAST_METERED = 0.9  # of a period, for its mean power to count
_COOLED_BELOW = ZERO_CELSIUS + 20  # K; no defrost keeps an hour's mean supply this cold


@dataclass(frozen=True, kw_only=True, eq=False)
class Periods:
    """Each array has an item for each period. Times are in s, and energies in J."""

    starts: Array
    durations: Array
    heat: Array
    """The net heat, which may be negative."""
    electricity: Array
    """As measured, or NaN if the log lacks it for much of the period."""
    means: dict[str, Array]
    """The log's other columns: weighted by heat or, in a period without any, by time."""
    mean_flow: Array
    """At the condenser, over the whole period, in kg/s; NaN if it is not logged."""
    is_cooling: Array
    are_short: bool
    """Whether they last `SHORT_PERIOD`."""
    run_time: Array | None = None
    """For how long heat was given or taken back, if the rows are fine enough to show that."""
    start_count: Array | None = None
    """How often that began, if the rows are fine enough to show it."""

    @property
    def Q_flow(self) -> Array:
        mean: Array = self.heat / self.durations
        return mean


def least_heat(Q_flow_rated: float) -> float:
    """Return the heat flow below which a unit of this size counts as standing still."""
    return _RUNNING_SHARE * Q_flow_rated


def periods_of(log: Log, Q_flow_rated: float, *, defrosts: bool = True) -> Periods:
    is_fine = log.step < _FINE_STEP
    are_short = bool(is_fine and not defrosts and np.ptp(log.starts) < _SHORT_LOG)
    length = SHORT_PERIOD if are_short else HOUR
    numbers = log.starts // length if is_fine else np.arange(len(log.starts))
    firsts = np.flatnonzero(np.diff(numbers, prepend=-np.inf))

    def total(values: Array) -> Array:
        return np.add.reduceat(values, firsts, dtype=float)

    def mean(values: Array, weights: Array, least_known: float = 0) -> Array:
        """Pass over NaN, unless the known values have too small a share of the weights."""
        known = np.where(np.isnan(values), 0, weights)
        weight = total(known)
        weight[weight <= least_known * total(weights)] = np.nan
        return total(np.nan_to_num(values) * known) / weight

    Q_flow, unknown = log.columns[HEAT], np.full(len(log.starts), np.nan)
    durations, heat = total(log.durations), total(Q_flow * log.durations)
    given = np.maximum(Q_flow, 0) * log.durations
    has_heat = np.repeat(total(given) > 0, np.diff(firsts, append=len(given)))
    weights = np.where(has_heat, given, log.durations)
    others = log.columns.keys() - {HEAT, POWER, FLOW}
    means = {name: mean(log.columns[name], weights) for name in others}

    takes_heat = heat < -least_heat(Q_flow_rated) * durations
    is_chilled = mean(log.columns[SUPPLY], log.durations) < _COOLED_BELOW
    is_active = abs(Q_flow) > least_heat(Q_flow_rated)
    return Periods(
        starts=log.starts[firsts],
        durations=durations,
        heat=heat,
        electricity=durations
        * mean(log.columns.get(POWER, unknown), log.durations, _LEAST_METERED),
        means=means,
        mean_flow=mean(log.columns.get(FLOW, unknown), log.durations),
        is_cooling=means["mode"] > 0.5 if "mode" in means else takes_heat & is_chilled,
        are_short=are_short,
        run_time=total(is_active * log.durations) if is_fine else None,
        start_count=total(_begins_a_run(log, is_active)) if is_fine else None,
    )


def _begins_a_run(log: Log, is_active: Array) -> Array:
    """Mark each row that is the first to give heat after a rest. A defrost is no rest."""
    rows = np.flatnonzero(is_active & (log.columns[HEAT] > 0))
    rested = np.cumsum(~is_active * log.durations)[rows]
    begins = np.zeros(len(is_active), dtype=bool)
    begins[rows] = np.diff(rested, prepend=0) >= _SHORTEST_REST
    return begins
