"""A case whose figures are doubtful is marked wherever a study shows it."""

import pandas as pd
import pytest

from building_demo.studies.plots import figure_of

TABLE = pd.DataFrame(
    {
        "volume": [200.0, 200.0, 300.0, 300.0],
        "profile": ["S", "$L^$", "S", "$L^$"],
        "limit": [None, None, 5.0, 5.0],
        "spf.system": [4.1, 4.2, 4.3, 4.4],
        "gain": [0.05, 0.4, 0.06, 0.07],
        "cautions": ["Advice.", "Advice. Stops.", "Advice.", ""],
        "doubts": ["", "Stops.", "", ""],
    }
)


def crosses(whole):
    lines = [line for axes in whole.axes for line in axes.lines if line.get_marker() == "x"]
    return [list(line.get_ydata()) for line in lines]


@pytest.mark.parametrize(
    ("keys", "is_grid", "rows"),
    [
        (["volume"], True, 1),
        (["profile", "limit"], True, 1),
        (["volume", "profile", "limit"], True, 3),
        (["volume"], False, 1),
    ],
)
def test_every_panel_of_every_kind_of_plot_crosses_it_out(keys, is_grid, rows):
    whole = figure_of(TABLE, keys, is_grid)
    assert crosses(whole) == rows * [[4.2], [0.4]]
    assert whole.legends[-1].get_texts()[0].get_text().startswith("Doubtful")


def test_advice_alone_marks_nothing_and_a_removed_key_has_its_place():
    whole = figure_of(TABLE.assign(doubts=""), ["limit"], True)
    assert (crosses(whole), whole.legends) == ([], [])
    assert [label.get_text() for label in whole.axes[0].get_xticklabels()] == ["none", "5"]


def test_the_printed_table_and_the_rows_mark_it(heatpump):
    words = "--days", 20, "--workers", 1, "--no-baseline", "--out", "o"
    done = heatpump("sweep", "--vary", "draws.scale=1,10", *words)
    assert [line.endswith("doubtful") for line in done.stdout.splitlines()] == [False, False, True]
    assert "case 2 is doubtful: The plant leaves" in done.stderr
    table = pd.read_csv("o/sweep.csv")
    assert table["doubts"].notna().tolist() == [False, True]
    assert table["doubts"][1] in table["cautions"][1]


def test_a_doubtful_optimum_is_not_crowned_in_silence(heatpump, tmp_path):
    """A tank that is too cool has the best SPF, and the loose limit lets it win."""
    words = "--days", 20, "--runs", 10, "--max-unmet", 100, "--workers", 1
    done = heatpump(
        "optimise", "--vary", "tank.set_point=36,55", "--set", "draws.scale=1.7", *words
    )
    assert done.stdout.split()[-1] == "doubtful"
    assert "The best plant's figures are doubtful. The plant leaves" in done.stderr
    assert "without a doubt has tank.set_point=55" in done.stderr
    assert "# Its figures are doubtful." in (tmp_path / "optimum.toml").read_text()


def test_a_machine_without_extra_exchangers_shows_no_gain_but_its_files_keep_it(heatpump, tmp_path):
    plain = "--set", "machine.desuperheater=none", "--set", "machine.subcooler=none"
    words = "--vary", "tank.volume=200..400:7", "--days", 2, "--workers", 1, "--out", "o"
    assert "gain" not in heatpump("sweep", *plain, *words).stdout
    assert "Gain over" not in (tmp_path / "o" / "report.html").read_text("utf-8")
    assert pd.read_csv("o/sweep.csv")["gain"].tolist() == 7 * [0]


def test_a_search_says_why_it_tried_fewer_plants(heatpump, tmp_path):
    words = "--vary", "tank.volume=200..400", "--days", 2, "--runs", 12, "--workers", 1
    why = "tried 10 plants and not 12. It runs only whole generations"
    assert why in heatpump("optimise", *words, "--out", "o").stderr
    assert why in (tmp_path / "o" / "report.html").read_text("utf-8")
