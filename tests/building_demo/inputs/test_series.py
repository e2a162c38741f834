"""A series repeats, and its means conserve energy."""

import numpy as np
import pytest

from building_demo.inputs.series import Series
from heatpump_component import InputError

DAY = 86400


def test_means_conserve_the_sum_across_the_end():
    series = Series(np.array([1.0, 2.0, 6.0]), interval=10)
    assert series.means(np.array([-10.0, 5, 25, 65])) == pytest.approx([65 / 15, 55 / 20, 125 / 40])


def test_days_before_new_year_do_not_count_towards_a_run():
    december_and_january = Series(np.ones(62), DAY, start=-31 * DAY)
    december_and_january.check_length(31, "a.csv")
    with pytest.raises(InputError, match=r"a.csv has 744 hours from the 1st of January"):
        december_and_january.check_length(32, "a.csv")


@pytest.mark.parametrize("step", [60.0, 3600 / 7, 97.0])
def test_many_times_at_once_give_what_a_few_at_a_time_do(step):
    """Only many times take the short cut. These pass the series' end, in its thirtieth repeat."""
    series = Series(np.random.default_rng(1).normal(size=50), interval=3600, start=-500.0)
    times = 30 * series.duration - DAY + step * np.arange(2001)
    pieces = [times[first : first + 101] for first in range(0, 2000, 100)]
    means = np.concatenate([series.means(piece) for piece in pieces])
    assert series.means(times) == pytest.approx(means, abs=1e-9)
    for value_at in (series.at, series.held_at):
        values = np.concatenate([value_at(piece[:-1]) for piece in pieces])
        assert value_at(times[:-1]) == pytest.approx(values, abs=1e-9)
        assert value_at(times[-2::-1]) == pytest.approx(values[::-1], abs=1e-9)
