"""A machine corrected to a log, by the same fitter as `heatpump fit` uses.

1. A fine log with the water's inlet and flow first gives the start-up time, the condenser's heat
   capacity and its standing loss. The observations are the supply temperatures of `transients`.
2. The electricity at standstill gives the standby power.
3. The rest of the electricity, in `day_sums`, gives the other numbers of `adjustments`.

The fits are robust: a day with an immersion heater, say, is not left out, but hardly pulls.

Source: the scatters and thresholds are our estimates.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from building_demo.monitoring import adjustments, transients
from building_demo.monitoring.calls import Calls
from building_demo.monitoring.consumption import Prediction
from building_demo.monitoring.day_sums import STANDSTILL, STEADY, UNSTEADY, DaySums
from building_demo.monitoring.installation import Installation
from building_demo.monitoring.log import HEAT, SOURCE, SUPPLY
from building_demo.monitoring.periods import Periods, least_heat
from building_demo.monitoring.transients import FineSteps
from building_demo.plant.flows import Boundary
from heatpump_component import InputError, Machine, RunError
from heatpump_component.calibration import (
    OPTIONAL_PARTS,
    Calibration,
    Covered,
    names_in,
    one_line,
)
from heatpump_component.core.schema.units import HOUR
from heatpump_component.fitting.fitter import (
    UNFIXED_WIDTH,
    Array,
    Fit,
    FitProblem,
    Observations,
    Prior,
    fit,
    without_negligible,
)
from heatpump_component.standard_points.duty import speed_range
from heatpump_component.transient.thermal_mass import heat_capacity_of

_LEAST_RUNNING = HOUR / 2  # s of calls with a measured power
_USELESS_ERROR = 0.25  # a machine that misses the days by more on average is not given out

_SUPPLY_SCATTER = 1.5  # K; larger than the errors, as those of neighbouring steps are alike

_RARE_SHARE = 0.01  # of the calls at each end of a range, which do not count as covered


@dataclass(frozen=True, kw_only=True)
class Change:
    """One fitted number, in its SI unit."""

    name: str
    before: float
    after: float
    is_fixed: bool
    """False if the log says so little of it that it still rests on its start."""


@dataclass(frozen=True, kw_only=True)
class Calibrated:
    machine: Machine
    changes: tuple[Change, ...]
    error_before: float
    """The mean size of the error in a day's electricity, before the calibration and after it."""
    error: float


@dataclass(frozen=True, kw_only=True, eq=False)
class LogEvidence:
    """All that a replay has made of a log."""

    description: str
    boundary: Boundary
    installation: Installation
    periods: Periods
    calls: Calls
    steps: FineSteps | None


def calibrate(machine: Machine, evidence: LogEvidence) -> Calibrated:
    periods, calls = evidence.periods, evidence.calls
    running = calls.duration[periods.electricity[calls.period] > 0].sum()
    if running < _LEAST_RUNNING:
        raise InputError(
            f"has heat and a measured P_el for {running / HOUR:.2g} h; expected at least "
            f"{_LEAST_RUNNING / HOUR:g} h to calibrate on"
        )
    given = machine = _prepared(machine, evidence)
    changes: list[Change] = []
    fits = []
    if evidence.steps:
        machine, changes, found = _fitted_to_supply(machine, evidence, evidence.steps)
        fits.append(found)

    prediction = Prediction(machine, evidence.installation, periods, calls)
    Q_flow_rated = evidence.installation.Q_flow_rated
    days = DaySums(periods, calls, Q_flow_rated)

    def sums_of(machine: Machine) -> Array:
        return days.sums(prediction.consumption(machine).electricity(evidence.boundary))

    for priors_of, kinds in (
        (adjustments.for_standstill, [STANDSTILL]),
        (adjustments.for_running, [STEADY, UNSTEADY]),
    ):
        priors = priors_of(machine, Q_flow_rated)
        machine, more_changes, found = _fitted(machine, priors, days.observed(kinds), sums_of)
        changes += more_changes
        fits.append(found)
    error = days.error(sums_of(machine))
    if error > _USELESS_ERROR:
        raise RunError(
            f"No machine like {machine.name} explains this log: the best misses its electricity by "
            f"{error:.0%} on average. Check the machine, the units and --boundary."
        )
    has_converged = all(one.has_converged for one in fits)
    machine = _recorded(machine, evidence, changes, error, has_converged)
    try:
        machine.check()
    except InputError as fault:
        raise RunError(f"No possible machine explains this log: {fault}") from None
    return Calibrated(
        machine=machine,
        changes=tuple(changes),
        error_before=days.error(sums_of(given)),
        error=error,
    )


def _fitted(
    machine: Machine,
    priors: Sequence[Prior],
    observations: Observations,
    predict: Callable[[Machine], Array],
) -> tuple[Machine, list[Change], Fit]:
    def machine_with(values: Array) -> Machine:
        named = zip((prior.name for prior in priors), values.tolist(), strict=True)
        return adjustments.adjusted(machine, dict(named))

    problem = FitProblem(
        shared=priors,
        observations=observations,
        model=lambda values, _: predict(machine_with(values)),
        tolerance=1e-4,
    )
    found = fit(problem, cross_validate=False)
    values = without_negligible(found.shared, priors)
    changes = [
        Change(name=prior.name, before=prior.centre, after=value, is_fixed=left <= UNFIXED_WIDTH)
        for prior, value, left in zip(
            priors, values.tolist(), found.widths_left.tolist(), strict=True
        )
    ]
    return machine_with(values), changes, found


def _fitted_to_supply(
    machine: Machine, evidence: LogEvidence, steps: FineSteps
) -> tuple[Machine, list[Change], Fit]:
    Q_flow_rated = evidence.installation.Q_flow_rated
    if not steps.has_speed:
        steps = transients.with_speeds_from_power(steps, machine)
    # The real unit's defrosts cannot be matched in time, so the machine gets none of its own.
    measured = np.where(
        steps.logged[HEAT] < -least_heat(Q_flow_rated), np.nan, steps.logged[SUPPLY]
    )
    observations = Observations(
        values=measured[:, None],
        scatter=_SUPPLY_SCATTER / steps.logged[SUPPLY].mean(),
        suspect_error=np.inf,
        has_outliers=True,
    )

    def supply_of(machine: Machine) -> Array:
        T_supply, _ = transients.stepped(transients.without_frost(machine), steps)
        return T_supply[:, None]

    priors = adjustments.for_transients(machine, Q_flow_rated)
    _, changes, found = _fitted(machine, priors, observations, supply_of)
    if not steps.has_speed and machine.compressor.speed_range:
        # The size has then only made up for an error in the COP, which is fitted next.
        changes = [change for change in changes if change.name != adjustments.SIZE]
    values = {change.name: change.after for change in changes}
    return adjustments.adjusted(machine, values), changes, found


def _prepared(machine: Machine, evidence: LogEvidence) -> Machine:
    """Return the same machine, with the sections and keys that the calibration may change."""
    periods, calls = evidence.periods, evidence.calls
    record = machine.fit or Calibration(
        field_allowance=machine.field_allowance,
        source=f"the machine {machine.name}",
        refrigerant=machine.refrigerant,
        parts=", ".join(part for part in OPTIONAL_PARTS if getattr(machine, part)),
    )

    def covered(values: Array, before: tuple[float, ...]) -> tuple[float, float]:
        ends = [*np.quantile(values, [_RARE_SHARE, 1 - _RARE_SHARE]).round(2).tolist(), *before]
        return min(ends), max(ends)

    known = record.heating
    heating = Covered(
        T_source=covered(periods.means[SOURCE][calls.period], known.T_source if known else ()),
        T_supply=covered(calls.T_supply, known.T_supply if known else ()),
        speed=known.speed if known else speed_range(machine),
    )
    condenser = machine.condenser
    if evidence.steps:
        condenser = replace(condenser, heat_capacity=heat_capacity_of(condenser))
    return replace(machine, condenser=condenser, calibration=replace(record, heating=heating))


def _recorded(
    machine: Machine,
    evidence: LogEvidence,
    changes: list[Change],
    error: float,
    has_converged: bool,
) -> Machine:
    """Return the machine with the log in its section `[calibration]`."""
    assert machine.calibration
    record = machine.calibration
    keys = {adjustments.key_of(change.name) for change in changes}
    fixed = {adjustments.key_of(change.name) for change in changes if change.is_fixed}
    transient = keys & {"startup_time_constant", "condenser.heat_capacity", "condenser.UA_loss"}
    unfixed = dict.fromkeys([*names_in(record.unfixed), *sorted(transient)])
    unsettled = "" if has_converged else " Its search on a log stopped before it had settled."
    record = replace(
        record,
        source=one_line(f"{evidence.description}, starting from {record.source or 'a fit'}"),
        COP_error=round(error, 4),
        doubts=one_line(record.doubts + unsettled),
        unfixed=", ".join(key for key in unfixed if key not in fixed),
    )
    return replace(machine, calibration=record)
