"""A result shows its summary in a notebook, and plots itself."""

from dataclasses import replace

import pandas as pd
import pytest

from building_demo import Uncertainty, load_plant, simulate
from building_demo.results.uncertainty import Interval
from heatpump_component import InputError
from support import quietly


@pytest.fixture(scope="module")
def result():
    return quietly(simulate, load_plant("house", {"name": "<i>A & B"}), days=2, engine="direct")


def test_the_summary_has_both_runs_and_the_cautions(result):
    page = result._repr_html_()
    for figure in (result.spf.system, result.baseline.spf.system, result.spf.hot_water):
        assert f"<td>{figure:.2f}</td>" in page
    assert "legionella" in page
    assert "&lt;i&gt;A &amp; B" in page
    assert "cooling" not in page
    assert "interval" not in page
    assert repr(result).endswith(f"2 days: system SPF {result.spf.system:.2f}>")


def test_the_summary_has_the_intervals(result):
    uncertainty = Uncertainty(
        samples=2,
        seed=1,
        intervals={"spf.system": Interval(4.1, 4.5, 5.0)},
        drivers={},
        sources=(),
        cautions=("Too few.",),
        table=pd.DataFrame(),
    )
    page = replace(result, uncertainty=uncertainty)._repr_html_()
    assert "<td>4.10 to 5.00</td>" in page
    assert "Too few." in page


@pytest.mark.parametrize("chart", ["months", "flows", "days", "compressor", "source", "timing"])
def test_each_chart_shows_without_pyplot(result, chart):
    figure = result.plot(chart)
    assert figure.axes
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_an_unknown_chart_is_refused(result):
    with pytest.raises(InputError, match='chart is "pie"; expected one of months, flows'):
        result.plot("pie")
