"""The manual stays true: its commands and programs run, and its links lead somewhere."""

import importlib
import re
import unicodedata

import pytest

import tutorial
from docs import write_api, write_reference
from support import ROOT, python

MANUAL = sorted((ROOT / "docs").glob("*.md"))
PAGES = [*sorted(ROOT.glob("*.md")), *MANUAL]
PACKAGES = "heatpump_component", "building_demo", "fmu_src", "heatpump_cli"
PUBLIC_SUBPACKAGES = (
    "building_demo.simulation",
    "building_demo.environment",
    "heatpump_component.properties",
    "heatpump_component.core.tracing",
)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


def entries(name):
    """Return the bold heads of the bullets of the glossary or the list of references."""
    return re.findall(r"^- \*\*(.+?)\*\*", (ROOT / "docs" / name).read_text("utf-8"), re.M)


def alphabetical_key(entry):
    """Sort word by word, ignoring case, accents and punctuation, and numbers by their value."""
    plain = unicodedata.normalize("NFKD", entry).encode("ascii", "ignore").decode().lower()
    return [word.zfill(8) if word.isdigit() else word for word in re.findall(r"\w+", plain)]


@pytest.mark.parametrize("writer", [write_reference, write_api], ids=lambda one: one.PAGE.name)
def test_the_generated_page_is_current(writer):
    assert writer.PAGE.read_text("utf-8") == writer.page(), "run: make reference"


def test_the_api_page_has_every_public_name():
    page = write_api.page()
    packages = *PACKAGES, *PUBLIC_SUBPACKAGES
    names = [name for package in packages for name in importlib.import_module(package).__all__]
    assert [name for name in names if f"`{name}`" not in page] == []
    assert "\nResult.plot(" in page  # which is inherited


def test_every_public_name_has_a_docstring():
    assert write_api.undocumented() == []


def test_missing_docstrings_are_found(tmp_path, monkeypatch):
    """A dataclass gets a `__doc__` from Python, and a subclass inherits one. Neither counts."""
    (tmp_path / "bare_package.py").write_text(
        "import dataclasses\n"
        "__all__ = ['Tank', 'Leak', 'fill']\n"
        "@dataclasses.dataclass\n"
        "class Tank:\n"
        "    @property\n"
        "    def volume(self): ...\n"
        "class Leak(ValueError): ...\n"
        "def fill(): 'Fill it.'\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(write_api, "SECTIONS", [write_api.Section("Bare", "bare_package", "")])
    assert write_api.undocumented() == ["Tank", "Tank.volume", "Leak"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, heading in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if heading:
            titles = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.M)
            assert heading in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


def test_the_readme_links_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [page.name for page in MANUAL if f"](docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("name", ["glossary.md", "references.md"])
def test_entries_are_alphabetical_and_unique(name):
    found = entries(name)
    assert found
    assert found == sorted(set(found), key=alphabetical_key)


def test_each_cited_work_is_in_the_references():
    """A citation counts as listed if one entry holds its year and the author named before it."""
    listed = (ROOT / "docs" / "references.md").read_text("utf-8").split("\n- ")
    sources = [
        path
        for name in PACKAGES
        for end in ("py", "toml")
        for path in (ROOT / name).rglob(f"*.{end}")
    ]
    citation = r"([A-Z]\w+)(?:\s+et\s+al\.)?[\s#]+(\((?:19|20)\d\d\))"
    cited = [
        (path.name, author, year)
        for path in PAGES + sources
        if path.name != "references.md"
        for author, year in re.findall(citation, path.read_text("utf-8"))
    ]
    assert ("layers.py", "Leer", "(1977)") in cited
    assert [
        (name, author, year)
        for name, author, year in cited
        if not any(author in entry and year in entry for entry in listed)
    ] == []


def test_no_description_leans_on_the_one_before_it():
    """A host lists an FMU's variables in any order, so "Likewise" would refer to nothing."""
    reference = (ROOT / "docs" / "reference.md").read_text("utf-8")
    descriptions = re.findall(r"^\| `.*\| (.*) \|$", reference, re.M)
    leaning = r"(Likewise|The same|Ditto|As above|Its|Their|It|Of|And|Or)\b"
    assert descriptions
    assert [text for text in descriptions if not text or re.match(leaning, text)] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page, "(?:sh|python)") and page != tutorial.PAGE],
    ids=lambda page: page.name,
)
def test_commands_and_programs_run(page, tmp_path):
    commands, modules = tutorial.commands_in("".join(blocks(page, "sh"))), tutorial.MODULES
    runs = [["-m", modules[name], *rest] for name, *rest in commands if name in modules]
    for arguments in runs + [["-c", program] for program in blocks(page, "python")]:
        done = python(*arguments, cwd=tmp_path)
        assert done.returncode == 0, (arguments, done.stderr)
