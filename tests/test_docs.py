"""The manual stays true: its commands and programs run, and its links lead somewhere."""

import re
import runpy
import shlex

import pytest

from support import ROOT, python

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = {"heatpump": "heatpump_cli", "fmpy": "fmpy"}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


def test_the_reference_is_current():
    writer = runpy.run_path(str(ROOT / "docs" / "write_reference.py"))
    assert writer["PAGE"].read_text("utf-8") == writer["page"](), "run: make reference"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, heading in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if heading:
            titles = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.M)
            assert heading in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "(?:sh|python)")], ids=lambda page: page.name
)
def test_commands_and_programs_run(page, tmp_path):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    commands = [words for line in lines if (words := shlex.split(line, comments=True))]
    runs = [["-m", MODULES[name], *rest] for name, *rest in commands if name in MODULES]
    for arguments in runs + [["-c", program] for program in blocks(page, "python")]:
        done = python(*arguments, cwd=tmp_path)
        assert done.returncode == 0, (arguments, done.stderr)
