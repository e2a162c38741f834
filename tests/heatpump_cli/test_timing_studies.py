"""A study of when the plant runs shows its cost, and any other study does not."""

import pandas as pd
import pytest

from building_demo import RunOptions, Study, optimise
from building_demo.studies import plots
from building_demo.studies.timing import concerns_timing
from heatpump_component import HeatPumpWarning


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"vary": {"tank.volume": "200,300"}}, False),
        ({"vary": {"control.strategy": "standard,price"}}, True),
        ({"variants": {"night": {"heating.setback_hours": "22-5"}}}, True),
        ({"settings": {"economics.electricity_price": [0.1] * 6 + [0.4] * 18}}, True),
        ({"settings": {"household.annual_demand": 3000}}, True),
    ],
)
def test_which_studies_concern_timing(keys, expected):
    assert concerns_timing(Study(**keys)) == expected


def test_table_and_plot_show_the_cost_and_a_short_run_is_not_doubtful(heatpump, monkeypatch):
    drawn = []
    monkeypatch.setattr(plots, "rendered", lambda whole, _: drawn.append(whole) or b"")
    words = "--set", "pv.peak_power=5", "--set", "economics.against=boiler", "--days", 7
    words += "--workers", 1, "--no-baseline", "--out", "o"
    done = heatpump("sweep", "--vary", "control.strategy=standard,pv", *words)
    heading, first, _, *notes = done.stdout.splitlines()
    table = pd.read_csv("o/sweep.csv")
    assert heading.split()[1:5] == ["cost", "CO2_kg", "cold_Kh", "self_consumption"]
    assert first.split()[1] == f"{table['figures.cost'][0]:.2f}"
    assert notes == [
        "The cost is that of 7 days, in EUR, less feed-in.",
        "The net present value is that against a boiler, scaled from 7 days.",
    ]
    assert table["doubts"].isna().all()
    assert table["cautions"].str.contains("scaled from 7 days").all()
    older = [name for name in table if not name.startswith("design.")]
    assert list(table)[len(older) - 1] == "control.user_controller"

    cost, *_, net_present_value = drawn[0].axes
    assert list(cost.lines[0].get_ydata()) == pytest.approx(table["figures.cost"].tolist())
    assert net_present_value.get_title().endswith("scaled from 7 days")


def test_scaled_costs_are_a_doubt_only_to_a_search_that_goes_by_them(tmp_path):
    study = Study(
        vary={"control.strategy": "standard,pv"},
        settings={"pv.peak_power": 5, "economics.against": "boiler"},
        options=RunOptions(days=7),
    )
    search = {"runs": 10, "workers": 1, "out": tmp_path}
    with pytest.warns(HeatPumpWarning, match="doubtful. The costs of a year are scaled from 7"):
        assert "scaled" in optimise(study, goal="npv", **search).row["doubts"]
    assert optimise(study, goal="cost", **search).row["doubts"] == ""
