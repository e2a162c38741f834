"""Our C gives what the Python function gives, whatever work it moves or leaves out."""

import random
import re
import subprocess
from dataclasses import dataclass

import numpy as np
import pytest

from heatpump_component import HeatPumpWarning
from heatpump_component.core.schema.records import Fixed
from heatpump_component.core.tracing import (
    absolute,
    all_of,
    any_of,
    branch,
    clip,
    exp,
    expm1,
    floor,
    iterate,
    jacobian,
    kernel_of,
    maximum,
    minimum,
    negate,
    newton_step,
    polynomial,
    sqrt,
    subroutine,
    total,
    where,
)
from heatpump_component.core.tracing.compiler import compilers
from heatpump_component.core.tracing.kernel import Kernel
from heatpump_component.core.tracing.tables import Table

STATE_SIZE = 8


@subroutine
def shared(a, b):
    """Its results are a computed number, an operand and a constant."""
    return where(a < b, a * b, a - b), b, 2.0


def random_condition(chance, pool):
    a, b, c = (chance.choice(pool) for _ in range(3))
    return chance.choice(
        [a < b, negate(a <= c), all_of(a < b, c > 0), any_of(a > b, c < 0), floor(a) == 0]
    )


def random_number(chance, pool, depth):
    """Return a new number from those in the pool. Each block is the same on every call."""
    a, b, seed = chance.choice(pool), chance.choice(pool), chance.random()
    condition, operands = random_condition(chance, pool), tuple(chance.sample(pool, 4))

    def side(offset):
        return lambda *operands: random_block(seed + offset, operands, 3, depth - 1)

    def repeated():
        def advance(carried, *operands):
            count, *values = carried
            return count + 1, *random_block(seed, (*values, *operands), 3, depth - 1)

        start = floor(a), *operands[:3]
        last, has_ended = iterate(lambda now: now[0] < 2, advance, start, *operands, limit=3)
        return last[1] + last[3] * has_ended

    plain = [
        lambda: a + b,
        lambda: a * b,
        lambda: a / (1 + b * b),
        lambda: minimum(a, b, 0.5) - maximum(a, 1.0),
        lambda: sqrt(absolute(a)) + expm1(-absolute(b)),
        lambda: where(condition, a, b),
        lambda: where(condition, 1.0, 0.0) / (1 + where(a < b, 1.0, 0.0)),
        lambda: condition * a + 0.0,
        lambda: sum(shared(a, b)),
    ]
    nested = [lambda: sum(branch(condition, side(0), side(1), *operands)[1:]), repeated]
    return clip(chance.choice(plain + 2 * nested if depth else plain)(), -3.0, 3.0)


def random_block(seed, operands, count, depth):
    chance, pool = random.Random(seed), [*operands, 0.0, 1.0]
    for _ in range(4 + 2 * count):
        pool.append(random_number(chance, pool, depth))
    return tuple(chance.choice(pool) for _ in range(count))


def random_step(parameters, state, inputs):
    """A seed is text, so that each gets a kernel of its own."""
    seed, *numbers = parameters
    changed = random_block(len(seed), (*numbers, *state[:-1], *inputs), STATE_SIZE - 3, depth=2)
    # Of the last four, one never changes, one only in the first step, and one is never read.
    return *changed[1:], state[-4], numbers[0] + 1, state[0] + inputs[0], changed[0] + state[-2]


@pytest.mark.parametrize("seed", ["x" * length for length in range(1, 9)])
def test_random_programs_give_the_floats_results_to_the_last_digit(seed):
    chance = np.random.default_rng(len(seed))
    state = (0.0,) * STATE_SIZE
    kernel = kernel_of(random_step, (seed, 0.0, 0.0), state, (0.0, 0.0), returns=state)
    series, batch = kernel.bind_series(12), kernel.bind_batch(12)
    for _ in range(10):  # with new parameters for the same calls
        numbers, start, rows = (chance.uniform(-2, 2, size) for size in (2, STATE_SIZE, (12, 2)))
        states = [tuple(start.tolist())]
        for row in rows.tolist():
            states.append(random_step((seed, *numbers.tolist()), states[-1], row))
        for call in (series, batch):
            call.memory[:] = [*numbers, *start, *rows.flat]
            call.run()
        spaced = kernel.stepper((seed, *numbers)).advance(start, rows, result_count=3)
        assert batch.result.tolist() == np.ravel(states[1:]).tolist()
        assert series.result.tolist() == list(states[-1])
        assert spaced.tolist() == np.array(states[4::4]).tolist()


def tank_step(parameters, state, inflow):
    rate, dt = parameters
    level, _gauge = state
    level = level * exp(-rate * dt) + where(inflow > 0, sqrt(absolute(inflow)), 0.0)
    return level, floor(level)


TANK = (0.1, 2.0), (5.0, 0.0), 0.0


def test_the_c_does_each_piece_of_work_only_where_it_is_needed():
    source = kernel_of(tank_step, *TANK, returns=(0.0, 0.0)).embeddable_source()
    preparation, computation = source.split("static void heatpump_tank_step_compute")
    assert ("exp(" in preparation, "exp(" in computation) == (True, False)
    assert re.search(r"if \(v\d+\) {[^}]*sqrt\(", computation)
    assert re.search(r"if \(is_kept\[0\]\) {[^}]*floor\(", computation)


def test_the_interpreter_takes_the_same_series(monkeypatch):
    rows = np.array([[4.0], [-1.0], [9.0], [0.0]])

    def states():
        kernel = Kernel(tank_step, TANK, (0.0, 0.0))
        return kernel.stepper(TANK[0]).advance(np.array(TANK[1]), rows, 2).tolist()

    compiled = states()
    monkeypatch.setenv("HEATPUMP_CC", "none")
    assert states() == compiled


def test_embedded_c_is_standard_and_draws_no_warning(tmp_path):
    state = (0.0,) * STATE_SIZE
    kernel = kernel_of(random_step, ("x", 0.0, 0.0), state, (0.0, 0.0), returns=state)
    (tmp_path / "kernel.c").write_text(kernel.embeddable_source())
    strict = "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-DHP_KERNEL_LINKAGE="
    command = [*compilers()[0], *strict, "-c", "kernel.c"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.stderr == ""


def last_that_fits(_, limit):
    chosen = -1.0
    for step in range(400):
        chosen = where(limit < 400 - step, chosen * 1.5, float(step))
    return chosen


def test_a_long_chain_of_choices_stays_within_the_nesting_that_c_guarantees():
    kernel = kernel_of(last_that_fits, 0.0, 0.0, returns=0.0)
    assert all(kernel(0.0, x) == last_that_fits(0.0, x) for x in (0.0, 300.0))
    indents = [len(line) - len(line.lstrip()) for line in kernel.embeddable_source().splitlines()]
    assert max(indents) / 2 < 127


def test_a_kernel_of_another_form_takes_no_series():
    with pytest.raises(ValueError, match="lacks the form step"):
        kernel_of(last_that_fits, 0.0, 0.0, returns=0.0).bind_series(3)


@pytest.mark.parametrize("count", range(1, 18))
def test_polynomials_and_totals_of_any_length(count):
    coefficients = list(range(1, count + 1))
    assert polynomial(coefficients, 3) == sum(c * 3**power for power, c in enumerate(coefficients))
    assert total(coefficients) == count * (count + 1) // 2


@subroutine
def squares(a, b):
    return a * a, b * b


def with_held_squares(x):
    return newton_step(lambda x: (squares(*x)[0] * x[0] - 1, squares(*x)[1] * x[1] - 1), x)


def slopes_with_held_square(p, root):
    return jacobian(lambda p, x: (squares(x, p)[1] * x - p, x), p, root)


def test_a_subroutines_result_is_a_constant_to_derivatives():
    """For r = c x - 1 with c = x^2 held, the step is r / c. For c x = p, dx/dp is 1 / c."""
    step = kernel_of(with_held_squares, (0.0, 0.0), returns=(0.0, 0.0))((2.0, 4.0))
    assert step == pytest.approx((7 / 4, 63 / 16))
    slopes = kernel_of(slopes_with_held_square, 0.0, 0.0, returns=(0.0,))(2.0, 0.5)
    assert slopes == pytest.approx((1 / 4,))


def step_through_a_branch(x):
    return newton_step(lambda x: branch(x > 0, lambda x: x * x - 4, lambda x: x - 4, x), x)


def test_a_derivative_of_a_branch_runs_in_the_interpreter_and_says_so():
    with pytest.warns(HeatPumpWarning, match="has no translation to C"):
        assert kernel_of(step_through_a_branch, 0.0, returns=0.0)(4.0) == 12 / 8


@dataclass(frozen=True, repr=False)
class Line(Table, Fixed):
    coefficients: tuple[float, float]

    def __repr__(self):
        return "Line"

    @property
    def numbers(self):
        return self.coefficients


def root_of(line, start):
    """The table is read in a branch and under a derivative, though it is an operand of neither."""

    def step(x):
        return x - newton_step(lambda x: polynomial(line.symbols, x), x)

    return branch(start > 0, step, lambda x: x, start)


@pytest.mark.parametrize("compiler", ["", "none"])
def test_tables_of_one_shape_share_their_files(compiler, tmp_path, monkeypatch):
    monkeypatch.setenv("HEATPUMP_CACHE", str(tmp_path))
    monkeypatch.setenv("HEATPUMP_CC", compiler)
    for coefficients, root in {(6.0, -2.0): 3, (0.0, 1.0): 0}.items():
        line = Line(coefficients)
        assert Kernel(root_of, (line, 0.0), 0.0)(line, 1.0) == root
    assert len(list(tmp_path.glob("*-*-*"))) == (0 if compiler else 2)
