"""What the rows of a table stand for, if it states neither speeds nor levels.

First, is the unit an inverter? A certificate or another table may tell. If not, we try a compressor
of one speed. If that is a poor fit, or has to leave out many rows, we infer a speed for each row.
If it is neither good nor poor, we do so only if the speeds then differ by more than the scatter of
a table could explain.

Second, an inverter's rows for heating count as its greatest speeds. They count as part loads if
their heat falls towards mild weather. Beside other data, they also do if they are the few nominal
points of a brochure, or if those data need clearly higher speeds.

Source: these rules and their thresholds are our own.
"""

from dataclasses import replace

import numpy as np

from heatpump_component.calibration import POOR_ERROR
from heatpump_component.fitting.data_sheet import DataSheet
from heatpump_component.fitting.evidence import Evidence, Speed
from heatpump_component.fitting.fitter import Array
from heatpump_component.fitting.result import mean_sizes
from heatpump_component.fitting.review import TOO_MANY_SUSPECTS
from heatpump_component.fitting.search import search
from heatpump_component.fitting.speeds import allowed_speed_ratios

_GOOD_AT_ONE_SPEED = 0.03  # mean error in heat and in power
_INVERTER_SPAN = 1.25  # the fastest row's speed over the slowest's, at least
_ENOUGH_TO_TRIM = 5  # rows

_MOST_BROCHURE_SOURCES = 3  # source temperatures, such as -7, 2 and 7 degC
_CLEARLY_FASTER = 0.1  # in the mean; a certificate and a table differ by up to 8 % at one point

_INVERTER = (
    "One speed does not explain the table, so the machine is taken for an inverter, and each row's "
    "speed is inferred. If it has just one, give --set compressor.speed_range=none."
)
_GREATEST = (
    "A table states no speeds, so its rows are taken as the most heat that the machine can give. "
    'If they are not, add a column "level" with "nominal" in each row.'
)
_PART_LOADS = (
    "A table states no speeds, and its rows are taken as part loads, so the machine may give more "
    'heat. If they are the most that it can give, add a column "level" with "max" in each row.'
)


def with_speeds_inferred_if_needed(evidence: Evidence) -> tuple[Evidence, list[str]]:
    """Return the evidence, and a sentence for each thing that is assumed of its speeds."""
    if not _is_open(evidence).any():
        return evidence, []
    if not all(row.is_silent_on_speed for row in evidence.rows):
        return _beside_other_data(evidence)
    insists_on_one_speed = evidence.settings.get("compressor.speed_range", ()) is None
    if evidence.records or insists_on_one_speed:
        return evidence, []
    if _follows_load(evidence):
        inferred = replace(_taken_as(Speed.FOR_DUTY, evidence), has_least_speed=True)
    else:
        inferred = _taken_as(Speed.GREATEST, replace(evidence, has_least_speed=False))
    if _is_explained_by_one_speed(evidence, inferred):
        return evidence, []
    return inferred, [_INVERTER]


def _is_open(evidence: Evidence) -> Array:
    """Return a mask of the rows on which we must decide."""
    return np.array([row.is_silent_on_speed and not row.is_certified for row in evidence.rows])


def _heats(sheet: DataSheet) -> Array:
    """Return a mask of the open rows that heat."""
    rows: Array = _is_open(sheet.evidence) & ~sheet.is_cooling & ~sheet.is_impossible
    return rows


def _taken_as(speed: Speed, evidence: Evidence) -> Evidence:
    """A machine's limit of speed holds only in heating, so a row that cools runs at its duty."""
    marked = zip(evidence.rows, _is_open(evidence), DataSheet(evidence).is_cooling, strict=True)
    rows = [
        replace(row, speed=Speed.FOR_DUTY if cools else speed) if is_open else row
        for row, is_open, cools in marked
    ]
    return replace(evidence, rows=rows)


def _follows_load(evidence: Evidence) -> bool:
    """At full speed, a warmer source gives more heat. Rows that give less must follow a load."""
    sheet = DataSheet(evidence)
    rows = _heats(sheet)
    if not rows.any() or np.ptp(sheet.T_source[rows]) == 0:
        return False
    return bool(np.cov(sheet.T_source[rows], sheet.heat[rows])[0, 1] < 0)


def _beside_other_data(evidence: Evidence) -> tuple[Evidence, list[str]]:
    """Decide for the table of a unit that other data show to be an inverter."""
    sheet = DataSheet(evidence)
    rows = _heats(sheet)
    is_brochure = len(set(sheet.T_source[rows].round())) <= _MOST_BROCHURE_SOURCES
    has_greatest = any(row.speed is Speed.GREATEST for row in evidence.rows)
    if not (is_brochure or has_greatest or _follows_load(evidence)):
        greatest = _taken_as(Speed.GREATEST, evidence)
        found = search(greatest, cross_validate=False)
        ratios = allowed_speed_ratios(found.sheet, found.speeds, ~found.fit.is_suspect)
        if np.abs(ratios[rows] - 1).mean() < _CLEARLY_FASTER:
            return greatest, [_GREATEST]
    return _taken_as(Speed.FOR_DUTY, evidence), [_PART_LOADS]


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
