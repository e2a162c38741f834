"""Flow, buoyancy and conduction in a column of layers, against exact solutions and bounds."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import isotonic_regression
from scipy.special import erf
from scipy.stats import binom

from building_demo.parts.layers import Conduction, Span, T_leaving, flow_down, mix_inversions
from building_demo.parts.tank import Tank

columns = st.lists(st.floats(5, 90), min_size=1, max_size=30).map(tuple)


@given(columns)
def test_mixing_is_the_isotonic_regression(layers):
    """The nearest column that warms upwards, by least squares, is the exactly mixed one."""
    assert mix_inversions(layers) == pytest.approx(isotonic_regression(layers).x, abs=1e-7)


@given(columns, st.floats(0, 1), st.floats(0, 1), st.floats(1e-6, 40), st.floats(5, 90))
def test_flow_conserves_energy_and_makes_no_new_extreme(layers, a, b, amount, T_in):
    span = Tank(layers=len(layers)).span(min(a, b), max(a, b))
    after = flow_down(layers, span, amount, T_in)
    passed = min(amount, span.end - span.first)
    gained = passed * (T_in - T_leaving(layers, span, amount))
    assert sum(after) - sum(layers) == pytest.approx(gained, abs=1e-9)
    assert min(*layers, T_in) - 1e-9 <= min(after) <= max(after) <= max(*layers, T_in) + 1e-9
    assert (after[: span.first], after[span.end :]) == (layers[: span.first], layers[span.end :])


def test_a_front_stays_sharp():
    layers = (20.0,) * 20
    for _ in range(100):
        layers = flow_down(layers, Span(0, 20), 0.1, 60)
    upwind = 20 + 40 * binom.sf(np.arange(20), 100, 0.1)  # the exact result without slopes
    width, upwind_width = (sum(21 < T < 59 for T in column) for column in (layers, upwind))
    assert width <= upwind_width / 2


@pytest.mark.parametrize("count", range(1, 8))
def test_conduction_solves_its_equations_for_any_count_of_layers(count):
    layers, fourier = np.random.default_rng(count).uniform(280, 350, count), 0.7
    differences = np.diff(np.eye(count), axis=0)
    exact = np.linalg.solve(np.eye(count) + fourier * differences.T @ differences, layers)
    assert Conduction.of(count, fourier).apply(tuple(layers)) == pytest.approx(exact, rel=1e-14)


def test_conduction_against_the_error_function():
    layers = (20.0,) * 50 + (60.0,) * 50
    for _ in range(400):
        layers = Conduction.of(100, fourier=0.1).apply(layers)
    # A step in an endless column, after a Fourier number of 400 * 0.1 in all.
    exact = 40 + 20 * erf((np.arange(100) - 49.5) / (2 * np.sqrt(40)))
    assert layers == pytest.approx(exact, abs=0.03)
