"""The search for the machine that best explains the evidence.

It joins the rows of `data_sheet`, the machines of `family` and their `response` into a problem for
the `fitter`. Each row that states no speed gets its own as an unknown. Its heat then gives that
speed, and only its COP tells about the machine.

Source: the scatters and thresholds are our estimates.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from heatpump_component.fitting import population
from heatpump_component.fitting.data_sheet import DataSheet
from heatpump_component.fitting.evidence import Evidence, Row, Speed
from heatpump_component.fitting.family import MachineFamily
from heatpump_component.fitting.fitter import Array, Fit, FitProblem, Observations, Prior, fit
from heatpump_component.fitting.priors import ESTIMATED, Usual, usual_values
from heatpump_component.fitting.response import COLUMN, MachineResponse
from heatpump_component.machine import Machine


@dataclass(frozen=True, kw_only=True)
class _Noise:
    """How far published values lie from a model that is as good as ours can be, as shares."""

    heat: float
    """The standard deviation of the heat."""
    electric: float
    """That of the power or the COP."""
    suspect: float
    """An error that only a misprint explains."""
    has_outliers: bool = False


_ONE_SPEED = _Noise(heat=0.01, electric=0.01, suspect=0.06)
_ONE_SPEED_WITH_FROST = _Noise(heat=0.015, electric=0.015, suspect=0.12)
_ONE_SPEED_CERTIFIED = _Noise(heat=0.02, electric=0.02, suspect=0.4, has_outliers=True)
_STATED_SPEED = _Noise(heat=0.1, electric=0.035, suspect=0.4)
# Each such row is a test of its own, with settings that its maker chose and does not state.
_INFERRED_SPEED = _Noise(heat=0.005, electric=0.015, suspect=0.4, has_outliers=True)
_SMALL_HEAT_SCATTER = 0.03  # of a desuperheater or a subcooler

_SPEED_WIDTH = 0.4  # of the logarithm of an unknown speed; so wide that the row's heat decides


@dataclass(frozen=True, kw_only=True)
class Candidate:
    """The outcome of one search."""

    sheet: DataSheet
    family: MachineFamily
    fit: Fit

    @property
    def machine(self) -> Machine:
        """The machine, still without a range of speeds."""
        return self.family.machine(self.fit.shared)

    @property
    def speeds(self) -> Array:
        """Each row's speed, stated or inferred."""
        return _speeds(self.sheet, self.fit.row_unknowns)


def search(
    evidence: Evidence, usual: Mapping[str, Usual] | None = None, *, cross_validate: bool = True
) -> Candidate:
    """Fit a machine to the evidence, by default with the priors that suit it."""
    sheet = DataSheet(evidence)
    family = MachineFamily(sheet, usual or _usual_for(sheet))
    includes_defrost = [row.includes_defrost for row in evidence.rows]
    response = MachineResponse(family.base, sheet.inputs, includes_defrost)

    def model(shared: Array, row_unknowns: Array) -> Array:
        return response.predict(family.numbers(shared), _speeds(sheet, row_unknowns))

    problem = FitProblem(
        shared=family.priors,
        row_unknowns=_unknown_speeds(sheet),
        observations=_observations(sheet),
        model=model,
        tolerance=1e-4 if sheet.is_inverter else 1e-5,
    )
    return Candidate(sheet=sheet, family=family, fit=fit(problem, cross_validate=cross_validate))


def _speeds(sheet: DataSheet, row_unknowns: Array) -> Array:
    return row_unknowns[:, 0] if row_unknowns.size else sheet.speeds


def _usual_for(sheet: DataSheet) -> Mapping[str, Usual]:
    """Return the priors that were learnt from certificates, made wider for a maker's table.

    Tables reach further than certificates. One of a single speed gets our first estimates, since it
    is precise enough to need no more, and most certified units are inverters.
    """
    is_certified = [row.is_certified for row in sheet.evidence.rows]
    if not (sheet.is_inverter or any(is_certified)):
        return ESTIMATED
    usual = usual_values(population.AIR if sheet.base.has_air_source else population.LIQUID)
    if all(is_certified):
        return usual
    return {
        name: replace(one, width=max(one.width, ESTIMATED[name].width))
        for name, one in usual.items()
    }


def _unknown_speeds(sheet: DataSheet) -> list[Prior]:
    """A larger compressor that turns more slowly is the same, so we fix one: size or a speed."""
    is_unknown = sheet.is_inferred.copy()
    is_unknown[sheet.nominal] &= sheet.knows_size
    if not is_unknown.any():
        return []
    widths = _SPEED_WIDTH * is_unknown
    return [Prior(name="speed", centre=sheet.speeds, width=widths, is_scale=True, z_bounds=(-3, 3))]


def _noise(sheet: DataSheet, row: Row) -> _Noise:
    if sheet.is_inverter:
        return _STATED_SPEED if row.speed is Speed.STATED else _INFERRED_SPEED
    if row.is_certified:
        return _ONE_SPEED_CERTIFIED
    return _ONE_SPEED_WITH_FROST if sheet.base.frost else _ONE_SPEED


def _observations(sheet: DataSheet) -> Observations:
    """Observe the heats, and one of power and COP, since the other follows from them.

    Where the speed or the test varies, heat and power err together, so the COP is the one to take.
    """
    rows = sheet.evidence.rows
    is_certified = np.array([row.is_certified for row in rows])
    values = sheet.results.copy()
    power, COP = values[:, COLUMN["power"]], values[:, COLUMN["COP"]]
    takes_power = np.where(is_certified | sheet.is_inverter, np.isnan(COP), ~np.isnan(power))
    power[~takes_power] = COP[takes_power] = np.nan

    noises = [_noise(sheet, row) for row in rows]
    scatter = np.full(values.shape, _SMALL_HEAT_SCATTER)
    scatter[:, COLUMN["heat"]] = [noise.heat for noise in noises]
    scatter[:, COLUMN["power"]] = scatter[:, COLUMN["COP"]] = [noise.electric for noise in noises]

    # The errors of a table's rows are not independent. Beside a certificate, the whole table gets
    # the same weight as that, or it would drown it.
    if certified_count := np.count_nonzero(is_certified):
        scatter[~is_certified] *= np.sqrt(max((len(rows) - certified_count) / certified_count, 1))
    return Observations(
        values=values,
        scatter=scatter,
        suspect_error=max(noise.suspect for noise in noises),
        has_outliers=any(noise.has_outliers for noise in noises),
        is_usable=~sheet.is_impossible,
    )
