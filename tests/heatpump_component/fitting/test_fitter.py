"""The fitter on a closed-form model, whose parameters and hidden speeds are known."""

from dataclasses import replace

import numpy as np
import pytest

from heatpump_component.fitting import fitter
from heatpump_component.fitting.fitter import FitProblem, Observations, Prior, fit

SIZE, LOSS, IDLE = 3.0, 0.4, 0.2
SCATTER = 1e-3
SHARED = [
    Prior(name="size", centre=2.0, width=0.5, is_scale=True),
    Prior(name="loss", centre=0.3, width=0.1, z_bounds=(-2, 6)),
    Prior(name="idle", centre=0.1, width=0.5, is_scale=True),
]
SPEED = Prior(name="speed", centre=1.0, width=0.5, is_scale=True)


def toy_model(lift):
    """heat = size * speed,  power = loss * lift * speed**2 + idle,  noise = speed**3."""

    def model(shared, row_unknowns):
        size, loss, idle = shared
        speed = row_unknowns[:, 0]
        return np.transpose([size * speed, loss * lift * speed**2 + idle, speed**3])

    return model


def toy_problem(rows):
    """Return a problem with exact observations, and the speeds that it hides."""
    random = np.random.default_rng(1)
    speeds = random.uniform(0.4, 1.6, (rows, 1))
    model = toy_model(lift=random.uniform(1, 3, rows))
    exact = model([SIZE, LOSS, IDLE], speeds)
    observations = Observations(values=exact, scatter=SCATTER, suspect_error=0.06)
    problem = FitProblem(
        shared=SHARED, row_unknowns=[SPEED], observations=observations, model=model
    )
    return problem, speeds


@pytest.mark.parametrize("rows", [8, 300])
def test_shared_parameters_and_each_rows_hidden_speed_are_found(rows):
    problem, speeds = toy_problem(rows)
    found = fit(problem)
    # The priors pull by about (scatter / width)**2, which is far less than the scatter.
    assert found.shared == pytest.approx([SIZE, LOSS, IDLE], rel=SCATTER / 10)
    assert found.row_unknowns == pytest.approx(speeds, rel=SCATTER / 10)
    assert found.cross_validated == pytest.approx(problem.observations.values, rel=SCATTER / 10)
    assert not found.is_suspect.any()
    assert found.has_converged


def test_a_misprint_is_left_out_and_its_row_still_gets_a_speed():
    problem, speeds = toy_problem(12)
    problem.observations.values[5, 1] *= 2
    found = fit(problem)
    assert np.flatnonzero(found.is_suspect).tolist() == [5]
    assert found.shared == pytest.approx([SIZE, LOSS, IDLE], rel=SCATTER / 10)
    assert found.row_unknowns[5] == pytest.approx(speeds[5], rel=0.15)


def test_a_bound_holds_against_the_data():
    problem, _ = toy_problem(8)
    bounded = [SHARED[0], replace(SHARED[1], z_bounds=(-2, 0.9)), SHARED[2]]
    assert fit(replace(problem, shared=bounded)).shared[1] == pytest.approx(0.39, rel=1e-4)


@pytest.mark.parametrize("hides_speeds", [False, True])
def test_a_product_has_the_exact_mean_and_width_of_normal_errors(hides_speeds):
    """heat = size * speed is linear in the logarithms, where the posterior has a closed form."""
    heats = np.exp([[0.30], [0.34], [0.28], [0.32]])
    scatter, size_width, speed_width = 0.05, 0.5, 0.2

    def model(shared, row_unknowns):
        speed = row_unknowns if hides_speeds else np.ones_like(heats)
        return shared[0] * speed

    problem = FitProblem(
        shared=[Prior(name="size", centre=1, width=size_width, is_scale=True)],
        row_unknowns=[replace(SPEED, width=speed_width)] if hides_speeds else [],
        observations=Observations(values=heats, scatter=scatter, suspect_error=1),
        model=model,
    )
    found = fit(problem)

    variance = scatter**2 + (speed_width**2 if hides_speeds else 0)  # of one row, about the size
    precision = 1 / size_width**2 + len(heats) / variance
    assert np.log(found.shared) == pytest.approx(np.log(heats).sum() / variance / precision, 1e-3)
    assert found.widths_left == pytest.approx(precision**-0.5 / size_width, rel=1e-4)

    # Without its row, the size is the mean of the others. A hidden speed takes up most of the rest.
    others = (np.log(heats).sum() - np.log(heats)) / variance / (precision - 1 / variance)
    unseen = (others - np.log(heats)) * scatter**2 / variance
    assert np.log(found.cross_validated / heats) == pytest.approx(unseen, abs=1e-4)


def test_rows_that_are_known_to_be_wrong_do_not_hide_a_misprint():
    problem, _ = toy_problem(12)
    problem.observations.values[:6, 1] *= 3
    problem.observations.values[8, 1] *= 1.5
    observations = replace(problem.observations, is_usable=np.arange(12) >= 6)
    found = fit(replace(problem, observations=observations))
    assert np.flatnonzero(found.is_suspect).tolist() == [0, 1, 2, 3, 4, 5, 8]
    assert found.shared == pytest.approx([SIZE, LOSS, IDLE], rel=SCATTER)


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(fitter, "_MOST_EVALUATIONS", 2)
    assert not fit(toy_problem(8)[0]).has_converged


def test_a_value_that_is_not_stated_does_not_count():
    problem, speeds = toy_problem(12)
    problem.observations.values[::2, 1] = problem.observations.values[1::2, 2] = np.nan
    found = fit(problem, cross_validate=False)
    assert found.shared == pytest.approx([SIZE, LOSS, IDLE], rel=SCATTER)
    assert found.row_unknowns == pytest.approx(speeds, rel=SCATTER)
    assert found.cross_validated is None
