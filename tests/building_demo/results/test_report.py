import html
import re
import shlex

import numpy as np
import pytest
from matplotlib.image import imread

import browser
from building_demo import (
    load_plant,
    replay,
    simulate,
    with_uncertainty,
    write_replay,
    write_results,
)
from building_demo.plant_file import EXAMPLES
from building_demo.results.client.care import reworded
from made_logs import EXAMPLE
from support import python, quietly

NAME = '<script>document.title="x"</script> & $a^b$ =1+1'


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    settings = {
        "name": NAME,
        "machine.name": NAME,
        "tank.volume": 400,
        "machine.condenser.UA": 1200,
    }
    result = quietly(simulate, load_plant("house", settings), days=3, engine="direct", compare=True)
    assert list(result.side_by_side()) == ["plain", "desuperheater", "subcooler", "both"]
    assert result.variants["subcooler"].energy_kWh.desuperheater == 0
    assert result.variants["desuperheater"].energy_kWh.desuperheater > 0
    return write_results(result, tmp_path_factory.mktemp("report"))[0].parent


def test_the_report_holds_the_inputs_that_reproduce_it(folder, tmp_path):
    blocks = dict(
        re.findall(r'<pre id="(.*?)">(.*?)</pre>', (folder / "report.html").read_text(), re.S)
    )
    command = shlex.split(html.unescape(blocks.pop("command")))
    for name, text in blocks.items():
        (tmp_path / name).write_text(html.unescape(text))
    done = python("-m", "heatpump_cli", *command[1:], "--json", cwd=tmp_path)
    assert done.stdout == (folder / "summary.json").read_text(), done.stderr


@pytest.mark.slow
def test_in_a_browser_the_pictures_load_and_names_stay_text(folder):
    page = folder / "report.html"
    script = """[
        [...document.images].map(image => image.naturalWidth > 0),
        document.querySelector("h1").textContent,
        document.scripts.length,
    ]"""
    assert browser.evaluate(page, script) == [[True] * 5, NAME, 0]
    assert not re.search(r'(src|href)="(?!data:)|url\(|@import', page.read_text())
    assert browser.sideways_overflow(page) == []


def printed(page):
    """Return the text of each sheet, after checking how it prints and how it reads on a phone."""
    assert browser.sideways_overflow(page) == []
    pdf = page.with_suffix(".pdf")
    sheets = browser.print_to_pdf(page, pdf)
    headings = {html.unescape(text) for text in re.findall("<h[123].*?>(.*?)<", page.read_text())}
    for text, picture in zip(sheets, browser.sheet_pictures(pdf, 30), strict=True):
        *_, last_line, _page_number = filter(None, map(str.strip, text.splitlines()))
        assert last_line not in headings
        ink = imread(picture).min(axis=(1, 2)) < 0.9
        assert len(ink) == pytest.approx(30 * 297 / 25.4, abs=1)  # the height of A4
        above_footer = ink[: int(0.95 * len(ink))]
        assert np.flatnonzero(above_footer)[-1] > len(ink) / 4, f"{picture.name} is nearly empty"
    return sheets


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.toml")))
def test_the_clients_page_is_one_sheet(name, tmp_path):
    result = quietly(simulate, load_plant(name), engine="direct")
    if name == "client-house":
        result = quietly(with_uncertainty, result, 24, workers=1)
    write_results(result, tmp_path)
    first, second, *rest = printed(tmp_path / "report.html")
    assert "no guarantee" in first
    assert "Signature" in first
    assert second.split()[:3] == ["For", "the", "engineer"]
    if result.uncertainty:
        for heading in ("What was derived", "What was sampled", "What drives the intervals"):
            assert heading in "".join(rest)
        assert [note for note in result.uncertainty.cautions if not reworded(note)] == []


@pytest.mark.slow
def test_a_replay_prints_and_reads_on_a_phone(tmp_path):
    write_replay(quietly(replay, EXAMPLE, "generic-r290-air"), tmp_path)
    assert "Measured SPF" in printed(tmp_path / "report.html")[0]


@pytest.mark.slow
def test_the_check_for_a_phone_finds_what_is_too_wide(tmp_path):
    (page := tmp_path / "wide.html").write_text('<!DOCTYPE html><p style="width: 400px">Wide</p>')
    assert "P: Wide" in browser.sideways_overflow(page)
