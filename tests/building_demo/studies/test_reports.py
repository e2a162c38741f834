"""The reports of sweeps and searches, their files, and every kind of report in a browser."""

import html
import re
import shlex
import shutil
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import browser
from building_demo import RunOptions, Study, load_study, optimise, sweep
from building_demo.studies.reports.reproduction import study_file_text
from building_demo.studies.reports.search_page import bound_of
from building_demo.studies.reports.sweep_page import sweep_page
from building_demo.studies.variables import cases_of, row_of, variables_of
from heatpump_cli.app import app
from heatpump_component import RunError
from study_pages import part_of, text_of
from support import DATA, contents_of, quietly

SHORT = RunOptions(days=3, baseline=False)
PRICE = "economics.electricity_price"
GRID = Study(vary={"tank.volume": "300,400,1e9", "draws.scale": "1,20"}, options=SHORT)
SEARCH = Study(vary={PRICE: "0.1,0.2,0.5"}, options=SHORT)


def page_in(folder, name="report.html"):
    return (folder / name).read_text("utf-8")


@pytest.fixture(scope="module")
def grid(tmp_path_factory):
    out = tmp_path_factory.mktemp("grid")
    return out, sweep(GRID, out=out, workers=1)


@pytest.fixture(scope="module")
def search(tmp_path_factory):
    out = tmp_path_factory.mktemp("search")
    return out, quietly(optimise, SEARCH, goal="cost", runs=10, out=out, workers=1)


def made_up(study, row, spf_of):
    """Return a study's rows without running it: copies of one row, with a known SPF."""
    variables = study.variables()
    rows = [row_of(variables, case, row) for case in cases_of(variables, study.samples, study.seed)]
    return [each | {"spf.system": spf_of(each)} for each in rows]


def test_a_sweep_names_its_best_comfortable_case_and_its_troubles(grid):
    out, rows = grid
    page = page_in(out)
    best = max((1, 3), key=lambda number: rows[number - 1]["spf.system"])
    assert rows[1]["unmet_shares.hot_water"] > 0.01
    assert text_of(part_of(page, "answer")).startswith(f"Case {best}, with tank.volume = ")
    assert sorted(re.findall(r"<b>(\d+)</b>", part_of(page, "best"))) == ["1", "3"]
    assert "Cases 5, 6. house: tank.volume is 1e+09 L" in text_of(part_of(page, "error"))
    assert "The plant leaves" in text_of(part_of(page, "doubts"))
    assert "Only the first 3 days" in page


def test_the_unmet_share_that_is_shown_is_the_one_that_excludes(grid):
    shares = {"unmet_share": 0.001, "unmet_shares.hot_water": 0.008}
    best = text_of(part_of(sweep_page(GRID, [grid[1][0] | shares]), "best"))
    assert "Largest unmet share of one demand" in best
    assert best.endswith("0.8%")


def test_a_cold_case_does_not_win_however_efficient(grid):
    rows = [grid[1][0], grid[1][1] | {"spf.system": 9.0}]
    assert "Only case 1 ran and meets" in sweep_page(GRID, rows)
    assert "No case meets the demand" in sweep_page(GRID, rows[1:])
    assert "No case ran" in sweep_page(GRID, [{"tank.volume": 1, "draws.scale": 1, "error": "No."}])


def test_effects_are_those_of_a_known_plane_and_each_variant_has_its_best(grid):
    study = Study(variants={"low": {}, "high": {}}, vary={"tank.volume": "200..400:5"})

    def spf_of(row):
        return 3 + 0.5 * (row["variant"] == "high") + row["tank.volume"]

    page = sweep_page(study, made_up(study, grid[1][0], spf_of))
    assert re.findall(r"<td>([\d.]+)</td></tr>", part_of(page, "keys")) == ["0.50", "0.20"]
    assert "variant moves the system SPF most" in page
    assert re.findall(r"<b>(\d+)</b>", part_of(page, "variants")) == ["10", "5"]


@pytest.mark.slow
def test_the_largest_sweep_gives_a_small_page(grid):
    vary = {"tank.volume": "200..400", "tank.set_point": "45..55", "backup.power": "1..6"}
    study = Study(vary=vary, samples=100_000)
    rows = made_up(study, grid[1][0], lambda row: 3 + row["tank.volume"])
    for number, row in enumerate(rows[::2]):
        row["doubts"] = f"The plant had {number} stops."
    page = sweep_page(study, rows)
    assert len(page) < 600_000
    assert "and 49,994 more" in page


def test_a_search_is_set_against_its_start_and_warns_of_a_bound(search):
    """The bill is proportional to the price, which is 0.3 in the starting plant."""
    out, optimum = search
    page = page_in(out)
    assert optimum.settings == {PRICE: 0.1}
    assert "so the change is -66.7%" in text_of(part_of(page, "answer"))
    assert f"lies at the lower bound of {PRICE}" in page
    assert "Only the first 3 days" in page
    assert part_of(page, "best").count("<b>") <= 3


@pytest.mark.parametrize(
    ("values", "litres", "bound"),
    [
        ("200..400", 205, "lower"),
        ("200..400", 220, None),
        ("200..400", 395, "upper"),
        ("400,200,300", 400, "upper"),
        ("400,200,300", 300, None),
        ("200,400", 400, None),
    ],
)
def test_what_lies_at_a_bound(values, litres, bound):
    (variable,) = variables_of({"tank.volume": values})
    assert bound_of(variable, {"tank.volume": variable.in_si(litres)}) == bound


@pytest.mark.slow
def test_a_search_that_finds_nothing_leaves_no_earlier_optimum_in_its_report(search, tmp_path):
    out = shutil.copytree(search[0], tmp_path / "out")
    with pytest.raises(RunError, match="acceptable"):
        optimise(replace(SEARCH, settings={"draws.scale": 20}), runs=10, out=out, workers=1)
    assert "there is no optimum" in page_in(out)


def test_a_report_of_another_kind_is_kept(grid, tmp_path):
    out = shutil.copytree(DATA / "earlier_run", tmp_path / "out")
    shutil.copytree(grid[0] / "cases", out / "cases")
    of_one_run = page_in(out)
    sweep(GRID, out=out, workers=1)
    assert page_in(out) == of_one_run
    assert "cases compared" in page_in(out, "sweep.html")
    (out / "report.html").unlink()
    sweep(GRID, out=out, workers=1)
    assert contents_of(out).keys() & {"report.html", "sweep.html"} == {"report.html"}


@pytest.mark.slow
def test_a_reports_own_command_gives_its_table_again(grid, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = page_in(grid[0])
    Path("study.toml").write_text(html.unescape(part_of(page, "study.toml")), "utf-8")
    words = shlex.split(text_of(part_of(page, "command")))
    assert CliRunner().invoke(app, [*words[1:], "--workers", "1"]).exit_code == 0
    pd.testing.assert_frame_equal(*map(pd.read_csv, ["again/sweep.csv", grid[0] / "sweep.csv"]))


def test_any_study_survives_its_file(tmp_path):
    study = Study(
        variants={'a "b".c\n': {"machine": "r32-split", "machine.superheat": 4.5}, "ü": {}},
        settings={"baseline": None, "house.window_area[0]": 3, "tank.inside": False},
        vary={"name": "x;y", "house.window_area": [[1, 2, 3, 4]]},
        samples=7,
        seed=3,
        options=RunOptions(years=2, step=30.0),
    )
    (tmp_path / "study.toml").write_text(study_file_text(study), "utf-8")
    assert replace(load_study(tmp_path / "study.toml"), plant=study.plant) == study


@pytest.mark.slow
def test_the_bundled_options_and_their_signature_take_one_sheet(tmp_path):
    sweep(load_study("client-options"), out=tmp_path, workers=1)
    first, second, *_ = browser.print_to_pdf(tmp_path / "report.html", tmp_path / "report.pdf")
    assert "Signature" in first
    assert second.split()[:3] == ["For", "the", "engineer"]


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["options", "grid", "search"])
def test_each_kind_prints_on_a4_and_fits_a_phone(kind, request, tmp_path):
    if kind == "options":
        long_names = {
            f"Sole-Wasser-Wärmepumpenanlage_mit_Warmwasserspeicher_{litres} and a longer name": {
                "tank.volume": litres
            }
            for litres in (200, 250, 300, 350, 400)
        }
        sweep(Study(variants=long_names, options=SHORT), out=tmp_path, workers=1, uncertainty=10)
    page = (tmp_path if kind == "options" else request.getfixturevalue(kind)[0]) / "report.html"
    assert not re.search(r'(src|href)="(?!data:|#)|url\((?!#)|<script', page.read_text("utf-8"))
    assert browser.sideways_overflow(page) == []
    sheets = browser.print_to_pdf(page, tmp_path / "report.pdf")
    assert "Only the first 3 days" in sheets[0]
    assert "heatpump" in sheets[-1]
    assert len(sheets) <= (7 if kind == "options" else 3)
    if kind == "options":
        assert "CO₂" in sheets[0]
        assert any(sheet.lstrip().startswith("For the engineer") for sheet in sheets[1:3])
