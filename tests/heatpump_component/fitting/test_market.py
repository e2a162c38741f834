"""Certificates of makers that the priors have not seen, against the validation page."""

import functools
from dataclasses import dataclass, replace

import numpy as np
import pytest

import curve_fits
import population
from heatpump_component import HeatPump, InputError, RunError
from heatpump_component.fitting import population as shipped
from heatpump_component.fitting.calibrate import calibrate
from heatpump_component.fitting.data_sheet import DataSheet
from heatpump_component.fitting.publications import evidence_of
from heatpump_component.rating.results import rate
from heatpump_component.standard_points import DUTY
from support import as_claimed

DRAWN = 250


@dataclass
class Judged:
    """The mean errors in COP of the machine, a share of Carnot's COP, and a plane in log COP."""

    errors: list
    SCOP_errors: list
    is_doubtful: bool
    at_plain_outlets: float
    """The machine's error if no outlet is raised for cycling."""


def yardsticks(sheet, seen, asked):
    fits = [
        curve_fits.carnot_share(sheet, seen, asked),
        curve_fits.log_polynomial(sheet, sheet.COP, seen, asked, degree=1),
    ]
    return [np.abs(errors).mean() for errors in fits]


def mean_error(machine, points, name="COP"):
    """Run each point at its declared heat, as a user would. One that trips misses by 100 %."""
    asked = [replace(p, values={**p.values, DUTY: p.values["condenser.Q_flow"]}) for p in points]
    ratings = rate(HeatPump(machine), asked, with_defrost=True)
    return np.mean([abs((r.values[name] or 0) / r.point.values[name] - 1) for r in ratings])


def at_plain_outlets(certificate):
    """A unit that never exceeds its load never cycles."""
    records = [replace(record, design_load=1e9) for record in certificate.records]
    return evidence_of(replace(certificate, records=records)).points


def on_own_points(certificate):
    """Return `None` if the certificate gives no machine. Any other exception is a traceback."""
    if certificate.refrigerant is None:
        return None
    try:
        result = calibrate(evidence_of(certificate), cross_validate=False)
    except (InputError, RunError):
        return None
    every = np.full(len(result.errors), True)
    return Judged(
        errors=[
            mean_error(result.machine, result.sheet.points),
            *yardsticks(result.sheet, every, every),
        ],
        SCOP_errors=[1 if check.error is None else check.error for check in result.seasonal],
        at_plain_outlets=mean_error(result.machine, at_plain_outlets(certificate)),
        is_doubtful=bool(result.machine.cautions()),
    )


def in_other_climates(certificate):
    machine = calibrate(
        evidence_of(population.in_climates(certificate, "average")), cross_validate=False
    ).machine
    records = sorted(certificate.records, key=lambda record: record.climate != "average")
    sheet = DataSheet(evidence_of(replace(certificate, records=records)))
    seen = np.array([point.label.startswith("average") for point in sheet.points])
    unseen = [point for point, is_seen in zip(sheet.points, seen, strict=True) if not is_seen]
    in_heat = mean_error(machine, unseen, "condenser.Q_flow")
    return [mean_error(machine, unseen), *yardsticks(sheet, seen, ~seen), in_heat]


def has_other_climates(certificate):
    return {record.climate for record in certificate.records} > {"average"}


@functools.cache
def judged():
    return [on_own_points(certificate) for certificate in population.judged_set()[:DRAWN]]


def check(row, figures):
    print(f"{row}: {'; '.join(f'{figure:.1%}' for figure in figures)}")
    assert list(figures) == as_claimed(row, len(figures)), "measure the page's row again"


@pytest.mark.validation
@pytest.mark.long
def test_nearly_every_certificate_gives_a_machine():
    assert len(judged()) == DRAWN
    machines = [one for one in judged() if one]
    assert len(machines) >= 0.97 * DRAWN
    check("Give a machine", [len(machines) / DRAWN])
    check("Machines with a warning", [np.mean([one.is_doubtful for one in machines])])


@pytest.mark.validation
@pytest.mark.long
def test_the_machines_meet_their_own_points():
    errors = [one.errors for one in judged() if one]
    assert np.median(errors, axis=0)[0] <= 0.03
    check("COP on their own points, median", np.median(errors, axis=0))
    check("COP on their own points, 90th", np.percentile(errors, 90, axis=0))
    plain = [one.at_plain_outlets for one in judged() if one]
    check("The same at the standard's plain outlets", [np.median(plain)])


@pytest.mark.validation
@pytest.mark.long
def test_the_machines_have_the_declared_scop():
    errors = np.concatenate([one.SCOP_errors for one in judged() if one])
    print(f"{len(errors)} cases, with a median bias of {np.median(errors):+.1%}")
    assert np.median(np.abs(errors)) <= 0.02
    check("SCOP at the declared design load, median", [np.median(np.abs(errors))])
    check("SCOP at the declared design load, 90th", [np.percentile(np.abs(errors), 90)])


@pytest.mark.validation
@pytest.mark.long
def test_the_average_climate_predicts_the_others():
    drawn = zip(population.judged_set(), judged(), strict=False)
    errors = [in_other_climates(one) for one, fits in drawn if fits and has_other_climates(one)]
    print(f"{len(errors)} machines declare another climate")
    median, high = np.percentile(errors, [50, 90], axis=0)
    assert median[0] <= 0.06
    check("COP in the other climates, median", median[:3])
    check("COP in the other climates, 90th", high[:3])
    check("Heat in the other climates", [median[3], high[3]])


@pytest.mark.validation
@pytest.mark.long
@pytest.mark.parametrize("has_air_source", [True, False])
def test_the_shipped_priors_are_those_that_the_method_gives(has_air_source):
    found = population.learn(has_air_source=has_air_source)
    for name, (centre, width) in (shipped.AIR if has_air_source else shipped.LIQUID).items():
        assert abs(found[name].distance(centre)) < 0.1 * width, name
        assert found[name].width == pytest.approx(width, rel=0.1), name
    if has_air_source:
        machines = map(evidence_of, population.learning_set(has_air_source=True))
        assert population.turndown(machines, found) == pytest.approx(shipped.TURNDOWN, abs=0.01)


@pytest.mark.slow
def test_a_sample_of_the_market_meets_the_targets():
    """One refrigerant needs few kernels. The limits are the targets for the whole market."""
    sample = [one for one in population.judged_set() if one.refrigerant == "R290"]
    sample = [one for one in sample if one.source == "air"][:15]
    assert len(sample) == 15
    results = [on_own_points(certificate) for certificate in sample]
    ours, carnot, plane = np.median([one.errors for one in results], axis=0)
    assert ours < min(0.03, carnot, plane)
    assert np.median(np.abs(np.concatenate([one.SCOP_errors for one in results]))) < 0.02


@pytest.mark.slow
def test_nothing_that_is_judged_has_taught_the_priors():
    taught = [one for air in (True, False) for one in population.learning_set(has_air_source=air)]
    makers = " ".join({one.manufacturer for one in population.judged_set()})
    assert "DAIKIN" in makers
    assert "Enertech CTC AB" in {one.manufacturer for one in taught}
    assert "CTC" not in makers  # the same company under a shorter name
    taught_points = list(map(population.average_points, taught))
    for points in map(population.average_points, population.judged_set()):
        assert max(len(points & other) for other in taught_points) < len(points) / 2
