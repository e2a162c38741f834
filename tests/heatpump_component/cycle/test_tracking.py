"""A tracked solution is the one that Newton's method finds from cold, for less work."""

from dataclasses import astuple, dataclass, replace

import numpy as np
import pytest

from heatpump_component import HeatPump
from heatpump_component.core.schema.records import numbers
from heatpump_component.cycle import solver, tracking
from heatpump_component.cycle.kinds import Trend
from heatpump_component.cycle.solver import TOLERANCE, Bisection
from support import inputs

UNKNOWN = (0.0, 0.0), (0.0, 0.0)


@dataclass(frozen=True)
class Pair:
    x: float
    y: float


@dataclass(frozen=True)
class Result:
    has_converged: bool = True


@dataclass(frozen=True)
class Cubic:
    """Its solution is x = root, y = root^2 / 10."""

    root: float

    def bounds(self):
        return Pair(-50.0, -50.0), Pair(50.0, 50.0)

    def evaluate(self, at):
        gap = at.x - self.root
        return Pair(gap + gap**3 / 10, at.y - at.x**2 / 10), Result()

    def fallback(self):
        return Bisection("x", inner=(Bisection("y"),))


def assert_solves(problem, found):
    assert found.trial.has_converged
    exact = problem.root, problem.root**2 / 10
    assert astuple(found.trial.x) == pytest.approx(exact, abs=2 * TOLERANCE)


def test_a_slow_change_needs_only_the_first_jacobian(monkeypatch):
    found = tracking.track(Cubic(1.0), Pair(0.0, 0.0), UNKNOWN)
    monkeypatch.delattr(solver, "linearised")
    for root in np.linspace(1, 5, 200).tolist():
        found = tracking.track(Cubic(root), found.trial.x, found.inverse)
        assert_solves(Cubic(root), found)


@pytest.mark.parametrize("size", [0.0, -1.0, 1e-9, 1e6, np.nan])
@pytest.mark.parametrize("root", [1.01, 3.0, 20.0])
def test_a_useless_inverse_costs_only_time(size, root):
    found = tracking.track(Cubic(root), Pair(1.0, 0.1), ((size, 0.0), (size, size)))
    assert_solves(Cubic(root), found)
    assert np.isfinite(found.inverse).all()


def test_a_machine_on_a_random_walk_gives_what_one_without_a_trend_gives(prototype):
    """Either solver may be off by its tolerance, and a kelvin is worth less than 5 % of power."""
    chance = np.random.default_rng(1)
    tracked, fresh = HeatPump(prototype), HeatPump(prototype)
    for _ in range(500):
        source, sink, tank = chance.normal([0, 35, 45], 10.0 ** chance.uniform(-4, 0.5))
        held = inputs(source=source, sink=sink, desuperheater=tank)
        fresh.state = replace(tracked.state, trend=Trend())
        ours, expected = tracked.step(held, 60), fresh.step(held, 60)
        assert ours.P_el == pytest.approx(expected.P_el, rel=2 * 0.05 * TOLERANCE)
        assert ours.T_condensing == pytest.approx(expected.T_condensing, abs=2 * TOLERANCE)
    assert ours.run_time == 500 * 60
    assert any(numbers(tracked.state.trend))


def test_a_change_far_below_the_tolerance_still_has_its_effect(prototype):
    """A host that differentiates the machine by finite differences relies on that."""
    heat_pump = HeatPump(prototype)
    for _ in range(5):
        heat_pump.step(inputs(), 60)
    settled = heat_pump.state

    def power(warmer_by):
        heat_pump.state = settled
        return heat_pump.step(inputs(source=warmer_by), 60).P_el

    tiny, usual = ((power(change) - power(0)) / change for change in (1e-6, 1e-2))
    assert tiny == pytest.approx(usual, rel=0.01)
