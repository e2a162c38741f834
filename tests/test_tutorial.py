"""The tutorial runs as it is written, and says what its reader will see."""

import json

import pandas as pd
import pytest

import tutorial

PAGE = tutorial.PAGE.read_text("utf-8")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("client")


@pytest.fixture(scope="module")
def quotations(folder):
    return tutorial.follow(PAGE, folder)


@pytest.mark.slow
def test_the_quoted_figures_are_those_printed(quotations):
    figures = tutorial.all_figures(PAGE, quotations)
    assert figures
    assert [figure for figure in figures if not figure.agrees] == [], "run: make tutorial"


@pytest.mark.slow
@pytest.mark.usefixtures("quotations")
def test_what_the_words_claim_holds(folder):
    summary = json.loads((folder / "report" / "summary.json").read_text("utf-8"))
    assert len(summary["cautions"]) == 1
    assert "outside the range of its calibration" in summary["cautions"][0]
    assert round(20 * summary["extrapolation_hours"] / summary["run_hours"]) == 1

    options = pd.read_csv(folder / "options" / "sweep.csv")
    assert options["doubts"].isna().all()
    assert options["cautions"].str.contains("So small a share is usual").all()

    hour = pd.read_csv(folder / "mine.csv").iloc[-1]
    assert hour["time"] == 3600
    assert hour["condenser.Q_flow"] > 3 * hour["P_el"] > 0


SMALL_PAGE = """
## 2. A step
```toml
# small.toml
```
```sh
heatpump simulate \\
    small.toml  # a comment
```
```text
  H1  3.20
...
  cost [EUR]  1,400 (-2.0%)
```
Expect **1,400 EUR**, and not 1,400 GBP.
"""


def small_figures(folder, output, page=SMALL_PAGE):
    def execute(words, folder):
        assert words == ["heatpump", "simulate", "small.toml"]
        assert (folder / "small.toml").exists()
        return output

    return tutorial.all_figures(page, tutorial.follow(page, folder, execute))


@pytest.mark.parametrize(
    ("output", "wrong"),
    [
        ("H1 3.21 H2 3.00\ncost\n[EUR] 1,404 (-2.3%)", []),
        ("H1 3.23 cost [EUR] 1,400 (-2.0%)", ["3.20"]),
        ("H1 3.20 cost [EUR] 1,410 (+2.0%)", ["1,400", "-2.0", "1,400"]),
    ],
)
def test_figures_may_differ_only_by_the_scatter(output, wrong, tmp_path):
    assert [one.quoted for one in small_figures(tmp_path, output) if not one.agrees] == wrong


def test_other_words_or_a_figure_from_nowhere_are_noticed(tmp_path):
    with pytest.raises(AssertionError, match="the tutorial quotes"):
        small_figures(tmp_path, "H2 3.20 cost [EUR] 1,400 (-2.0%)")
    with pytest.raises(AssertionError, match="repeats no figure"):
        small_figures(tmp_path, "H1 3.20 cost [EUR] 1,400 (-2.0%)", SMALL_PAGE + "**7 years**")


def test_renewing_changes_the_quoted_and_the_bold_figures(tmp_path):
    figures = small_figures(tmp_path, "H1 3.20 cost [EUR] 950 (-2.0%)")
    assert tutorial.renewed(SMALL_PAGE, figures) == SMALL_PAGE.replace("1,400", "950", 2)
