"""What the rows of a table stand for, if it states neither speeds nor levels.

First, is the unit an inverter? A certificate beside the table tells that. Without one, we try a
compressor of one speed. If that is a poor fit, or has to leave out many rows, we infer a speed for
each row. If it is neither good nor poor, we do so only if the speeds then differ by more than the
scatter of a table could explain.

Second, an inverter's rows count as its greatest speeds, unless the data show them to be part loads:
their heat falls towards mild weather, or the certificate has clearly more at the same temperatures.

Source: these rules and their thresholds are our own.
"""

from dataclasses import replace

import numpy as np

from heatpump_component.calibration import POOR_ERROR
from heatpump_component.fitting.data_sheet import DataSheet
from heatpump_component.fitting.evidence import Evidence, Row, Speed
from heatpump_component.fitting.fitter import Array
from heatpump_component.fitting.result import mean_sizes
from heatpump_component.fitting.review import TOO_MANY_SUSPECTS
from heatpump_component.fitting.search import search

_GOOD_AT_ONE_SPEED = 0.03  # mean error in heat and in power
_INVERTER_SPAN = 1.25  # the fastest row's speed over the slowest's, at least
_ENOUGH_TO_TRIM = 5  # rows

# A table's row stands for a certificate's point if its source is up to this much warmer, and its
# water about as warm. At the same point, the two differ by up to 8 %.
_NEAR_SOURCE = 3.5  # K
_NEAR_SUPPLY = 5.5  # K
_CLEARLY_MORE_HEAT = 1.1


def with_speeds_inferred_if_needed(evidence: Evidence) -> Evidence:
    """Return the evidence itself, unless its table is silent on speeds and is an inverter's."""
    table = [row for row in evidence.rows if not row.is_certified]
    if not table or not all(row.is_silent_on_speed for row in table):
        return evidence
    if evidence.records:
        is_inverter = not all(row.is_silent_on_speed for row in evidence.rows)
        return _as_inverter(evidence) if is_inverter else evidence
    if evidence.settings.get("compressor.speed_range", ()) is None:  # the user insists on one speed
        return evidence
    inferred = _as_inverter(evidence)
    return evidence if _is_explained_by_one_speed(evidence, inferred) else inferred


def _as_inverter(evidence: Evidence) -> Evidence:
    sheet = DataSheet(evidence)
    heats = ~sheet.is_cooling & ~sheet.is_impossible
    is_certified = np.array([row.is_certified for row in evidence.rows])
    table, certificate = heats & ~is_certified, heats & is_certified
    is_part_load = _follows_load(sheet, table) or _is_exceeded(sheet, table, by=certificate)

    def with_speed(row: Row) -> Row:
        speed = Speed.FOR_DUTY if is_part_load else Speed.GREATEST
        return row if row.is_certified else replace(row, speed=speed)

    return replace(
        evidence,
        rows=list(map(with_speed, evidence.rows)),
        has_least_speed=is_part_load or bool(evidence.records),
    )


def _follows_load(sheet: DataSheet, rows: Array) -> bool:
    """At full speed, a warmer source gives more heat. Rows that give less must follow a load."""
    if not rows.any() or np.ptp(sheet.T_source[rows]) == 0:
        return False
    return bool(np.cov(sheet.T_source[rows], sheet.heat[rows])[0, 1] < 0)


def _is_exceeded(sheet: DataSheet, rows: Array, by: Array) -> bool:
    """Tell whether one of the points `by` has clearly more heat than all the `rows` near it."""
    for point in np.flatnonzero(by):
        warmer = (sheet.T_source - sheet.T_source[point]).round()
        is_near = rows & (warmer >= 0) & (warmer < _NEAR_SOURCE)
        is_near &= np.abs(sheet.T_out - sheet.T_out[point]) < _NEAR_SUPPLY
        if is_near.any() and sheet.heat[point] > _CLEARLY_MORE_HEAT * sheet.heat[is_near].max():
            return True
    return False


def _is_explained_by_one_speed(evidence: Evidence, inferred: Evidence) -> bool:
    one_speed = search(evidence, cross_validate=False)
    sheet, is_suspect = one_speed.sheet, one_speed.fit.is_suspect
    errors = one_speed.fit.predictions / sheet.results - 1

    def miss(rows: Array) -> float:
        means = mean_sizes(errors, rows)
        return max(means["heat"] or 0.0, means["power"] or 0.0)

    if miss(~sheet.is_impossible) < _GOOD_AT_ONE_SPEED:
        return True
    if miss(~is_suspect) > POOR_ERROR:
        return False
    inverter = search(inferred, cross_validate=False)
    # One odd row must not make an inverter. But many are no misprints, if speeds explain them.
    explained = np.count_nonzero(is_suspect & ~inverter.fit.is_suspect)
    if explained > 1 and explained >= TOO_MANY_SUSPECTS * len(is_suspect):
        return False
    # For the same reason, the fastest row and the slowest do not count.
    speeds = np.sort(inverter.speeds[~inverter.fit.is_suspect])
    inner = speeds[1:-1] if len(speeds) >= _ENOUGH_TO_TRIM else speeds
    return bool(inner[-1] <= _INVERTER_SPAN * inner[0])
