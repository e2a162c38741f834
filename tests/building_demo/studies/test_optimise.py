"""The search for the best plant, against a sweep of the same range."""

from dataclasses import replace

import pandas as pd
import pytest

from building_demo import RunOptions, Study, load_plant, optimise, simulate, sweep
from building_demo.plant_file import write_plant
from heatpump_component import InputError, RunError
from support import quietly

SHORT = RunOptions(days=3, baseline=False)


def test_the_optimum_is_the_coolest_tank_that_is_still_comfortable(tmp_path):
    """The plant has no desuperheater, as that would heat the tank beyond a low set point."""
    plain = {"machine.desuperheater": None, "machine.subcooler": None}
    study = Study(vary={"tank.set_point": "36..56"}, settings=plain, options=SHORT)
    best = quietly(optimise, study, runs=25)
    grid = pd.DataFrame(sweep(replace(study, vary={"tank.set_point": "36..56:11"})))
    comfortable = grid["unmet_shares.hot_water"] <= 0.01
    assert best.row["unmet_shares.hot_water"] <= 0.01
    assert 0.99 * grid["spf.system"][comfortable].max() < best.row["spf.system"]
    assert best.row["spf.system"] < grid["spf.system"].max()

    write_plant(best.plant, tmp_path / "best.toml", "# The best")
    again = quietly(simulate, load_plant(tmp_path / "best.toml"), **vars(SHORT))
    assert again.spf.system == pytest.approx(best.row["spf.system"])
    with pytest.raises(RunError, match="is acceptable: the best leaves"):
        optimise(replace(study, settings=plain | {"draws.scale": 10}), runs=10)


def test_a_figure_is_a_goal_and_one_of_the_last_columns():
    study = Study(vary={"economics.electricity_price": [0.2, 0.4]}, options=SHORT)
    row = quietly(optimise, study, goal="cost", runs=10).row
    assert row["figures.cost"] == pytest.approx(0.2 * row["energy_kWh.electricity"])
    assert list(row).index("figures.cost") == list(row).index("doubts") + 1
    with pytest.raises(InputError, match=r"the plant has no section \[pv\]"):
        optimise(study, goal="self_consumption")
