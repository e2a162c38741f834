"""From the evidence to a finished machine: the search, its speeds, its test and its record."""

from dataclasses import replace

import numpy as np

from heatpump_component.calibration import (
    OPTIONAL_PARTS,
    Calibration,
    Covered,
    one_line,
)
from heatpump_component.core.errors import InputError, RunError
from heatpump_component.core.schema.records import numbers
from heatpump_component.fitting import population, review
from heatpump_component.fitting.data_sheet import DataSheet
from heatpump_component.fitting.evidence import Evidence, Speed
from heatpump_component.fitting.fitter import UNFIXED_WIDTH, Array
from heatpump_component.fitting.response import COLUMN
from heatpump_component.fitting.result import FitResult, mean_sizes
from heatpump_component.fitting.search import Candidate, search
from heatpump_component.fitting.speeds import unseen_speed_ratios, with_speeds
from heatpump_component.fitting.unstated_speeds import with_speeds_inferred_if_needed
from heatpump_component.machine import Machine

_USELESS_ERROR = 0.25  # a machine with a larger mean error in COP is not given out


def calibrate(evidence: Evidence, *, cross_validate: bool = True) -> FitResult:
    """Return the machine that best explains the evidence, and how well it does so."""
    evidence, assumptions = with_speeds_inferred_if_needed(evidence)
    found = search(evidence, cross_validate=cross_validate)
    sheet, is_trusted = found.sheet, ~found.fit.is_suspect

    machine = replace(found.machine, reversible=sheet.base.reversible)
    machine, speeds = with_speeds(machine, sheet, found.speeds, is_trusted)
    # The section is there from the start, so that the test compiles what users will run.
    machine = replace(machine, calibration=_covered(machine, sheet, speeds, is_trusted))
    try:
        machine.check()
    except InputError as error:
        raise RunError(f"No possible machine explains these data: {error}") from None

    ratings = review.rate_rows(machine, sheet, speeds)
    errors = np.array([numbers(review.results_of(one)) for one in ratings]) / sheet.results - 1
    checks = review.seasonal_checks(machine, evidence.records)
    doubts = list(review.doubts(machine, ratings, found.fit.is_suspect, checks))
    doubts += review.doubts_on_heat(ratings, errors[:, COLUMN["heat"]], is_trusted)
    if not found.fit.has_converged:
        doubts.append("Its search stopped before it had settled, so a better one may exist.")
    heat_error, COP_error = _recorded_errors(evidence, errors, is_trusted)
    if COP_error > _USELESS_ERROR:
        raise RunError(
            f"No machine explains these data: the best misses their COP by {COP_error:.0%} on "
            f"average. Check the refrigerant, the source and the units. {' '.join(doubts)}".strip()
        )

    assert machine.calibration
    left_out = np.count_nonzero(found.fit.is_suspect)
    less_suspects = f", less {left_out} suspect point(s)" if left_out else ""
    record = replace(
        machine.calibration,
        source=one_line(evidence.description + less_suspects),
        heat_error=round(heat_error, 4),
        COP_error=round(COP_error, 4),
        field_allowance=population.FIELD_ALLOWANCE,
        doubts=one_line(" ".join(doubts)),
        unfixed=", ".join(_unfixed(found)),
    )
    return FitResult(
        machine=replace(machine, calibration=record),
        sheet=sheet,
        ratings=ratings,
        errors=errors,
        cross_validated=_unseen_errors(found) if cross_validate else np.full_like(errors, np.nan),
        is_suspect=found.fit.is_suspect,
        seasonal=checks,
        assumptions=assumptions,
    )


def _recorded_errors(evidence: Evidence, errors: Array, is_trusted: Array) -> tuple[float, float]:
    """Return the mean errors in heat and in COP, of the certificate or the tables if that is worse.

    A mean over all rows would let a long table hide a certificate that is missed.
    """
    is_certified = np.array([row.is_certified for row in evidence.rows])
    means = [mean_sizes(errors, is_trusted & rows) for rows in (is_certified, ~is_certified)]
    in_heat = max(mean["heat"] or 0.0 for mean in means)
    return in_heat, max(mean["COP"] or mean["power"] or 0.0 for mean in means)


def _covered(machine: Machine, sheet: DataSheet, speeds: Array, is_trusted: Array) -> Calibration:
    # The limit is a smooth fit, so a row's own speed may lie a little above the machine's range.
    speeds = np.clip(speeds, *(machine.compressor.speed_range or (0, np.inf)))

    def covered(rows: Array) -> Covered | None:
        def ends(values: Array) -> tuple[float, float]:
            return round(float(values[rows].min()), 3), round(float(values[rows].max()), 3)

        if not rows.any():
            return None
        return Covered(
            T_source=ends(sheet.T_source), T_supply=ends(sheet.T_out), speed=ends(speeds)
        )

    return Calibration(
        refrigerant=machine.refrigerant,
        parts=", ".join(part for part in OPTIONAL_PARTS if _was_running(part, machine, sheet)),
        heating=covered(is_trusted & ~sheet.is_cooling),
        cooling=covered(is_trusted & sheet.is_cooling),
    )


def _was_running(part: str, machine: Machine, sheet: DataSheet) -> bool:
    """An exchanger through which no row has a flow has not been fitted, even if it is there."""
    if machine.exchanger(part):
        return bool(np.any(sheet.inputs[part].m_flow))
    return getattr(machine, part) is not None


def _unfixed(found: Candidate) -> list[str]:
    priors = found.family.priors
    widths_left = {p.name: width for p, width in zip(priors, found.fit.widths_left, strict=True)}
    leading = found.family.leading_numbers
    keys = [key for key, name in leading.items() if widths_left[name] > UNFIXED_WIDTH]
    sheet = found.sheet
    if sheet.is_inferred.all() and "compressor.swept_volume" not in keys:
        keys.insert(0, "compressor.swept_volume")  # only its product with the speed is known
    if sheet.is_one_speed_assumed or (sheet.is_inverter and not sheet.evidence.has_least_speed):
        keys.append("compressor.speed_range")
    has_greatest = any(row.speed is Speed.GREATEST for row in sheet.evidence.rows)
    if sheet.is_inferred.all() and sheet.base.has_air_source and not has_greatest:
        keys.append("compressor.speed_limit")
    if sheet.base.compressor.T_discharge_held is not None:
        keys.append("compressor.T_discharge_held")
    if sheet.base.max_evaporating_temperature is not None:
        keys.append("max_evaporating_temperature")
    return [*(key for key in keys if not sheet.evidence.sets(key)), *sheet.evidence.assumed]


def _unseen_errors(found: Candidate) -> Array:
    """Heat and power also miss where the range and limit without a row deny it its speed."""
    assert found.fit.cross_validated is not None
    ratios = found.fit.cross_validated / found.sheet.results
    by_speed = unseen_speed_ratios(found.sheet, found.speeds, ~found.fit.is_suspect)
    for name in COLUMN.keys() - {"COP"}:
        ratios[:, COLUMN[name]] *= by_speed
    errors: Array = ratios - 1
    return errors
