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
