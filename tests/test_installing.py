"""The product as a stranger gets it: from a wheel or a git URL, outside the checkout."""

import itertools
import json
import os
import shutil
import sys
import sysconfig
import tomllib
import zipfile
from pathlib import Path

import pytest

import tutorial
from support import ROOT, python
from tutorial import run

pytestmark = pytest.mark.slow

_BUILD = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["hatch"]["build"]
PACKAGES = _BUILD["targets"]["wheel"]["packages"]
WITHOUT_CHECKOUT = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


@pytest.fixture(scope="module")
def files():
    """The project's files as they are now, whether or not they are committed."""
    listed = run(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"], ROOT)
    return [name for name in listed.split("\0") if (ROOT / name).is_file()]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run([sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT], folder)
    (built,) = folder.glob("*.whl")
    return built


@pytest.fixture
def git_url(tmp_path, files):
    """A repository of the present files, since pip would take only the checkout's last commit."""
    repository = tmp_path / "repository"
    for name in files:
        (repository / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, repository / name)
    author = "-c", "user.name=Test", "-c", "user.email=", "-c", "commit.gpgsign=false"
    for words in (["init"], ["add", "--all"], [*author, "commit", "--message", "All files"]):
        run(["git", *words], repository)
    return f"git+{repository.as_uri()}"


def install(source, folder, *options):
    """Install into a new environment, and return its folder of programs."""
    run([sys.executable, "-m", "venv", "env"], folder)
    programs = folder / "env" / "bin"
    command = [programs / "pip", "install", "--quiet", "--no-compile", *options, source]
    run(command, folder, WITHOUT_CHECKOUT)
    return programs


def borrow_dependencies(environment):
    """Add this Python's libraries. Their `.pth` files, which lead to the checkout, are not read."""
    (libraries,) = environment.glob("lib/python*/site-packages")
    (libraries / "borrowed.pth").write_text(sysconfig.get_path("purelib"))


def test_the_wheel_holds_every_file_of_the_packages(wheel, files):
    with zipfile.ZipFile(wheel) as archive:
        held = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert held == {name for name in files if name.partition("/")[0] in PACKAGES}


@pytest.mark.parametrize("source", ["wheel", "git_url"])
def test_the_tutorial_runs_outside_the_checkout(source, request, tmp_path):
    programs = install(request.getfixturevalue(source), tmp_path, "--no-deps")
    borrow_dependencies(programs.parent)
    work = tmp_path / "work"
    work.mkdir()

    def execute(words, folder):
        name, *arguments = with_few_samples(words)
        program = [programs / name] if name == "heatpump" else [programs / "python", "-m", name]
        return run([*program, *arguments], folder, WITHOUT_CHECKOUT)

    homes = f"(__import__(name).__file__ for name in {PACKAGES})"
    script = f"import sys; print(*sys.path, *{homes}, sep='\\n')"
    places = run([programs / "python", "-c", script], work, WITHOUT_CHECKOUT).splitlines()
    assert ROOT not in map(Path, places)
    assert all(Path(home).is_relative_to(programs.parent) for home in places[-len(PACKAGES) :])

    tutorial.follow(tutorial.PAGE.read_text("utf-8"), work, execute)
    written = "report/report.html", "options/report.html", "mine.fmu", "mine.csv"
    assert [name for name in written if not (work / name).is_file()] == []


def with_few_samples(words):
    """Keep the test cheap. `test_tutorial.py` checks the figures, with all the samples."""
    pairs = itertools.pairwise(["", *words])
    return ["2" if before == "--uncertainty" else word for before, word in pairs]


def test_the_wheel_runs_the_main_job_without_a_compiler(wheel, tmp_path):
    """This environment has only the dependencies that the wheel declares."""
    programs, work = install(wheel, tmp_path), tmp_path / "Wärme pumpe"
    work.mkdir()
    bare = WITHOUT_CHECKOUT | {"PATH": str(programs), "HEATPUMP_CACHE": str(tmp_path / "cache")}

    def heatpump(*words):
        return run([programs / "heatpump", *words], work, bare)

    assert heatpump("init") == tutorial.in_this_python(["heatpump", "init"], work)
    heatpump("init", "house")
    printed = heatpump("simulate", "house.toml", "--days", "7", "--out", "results")
    assert printed.count("No C compiler was found") == 1
    assert (work / "results" / "report.html").exists()
    interpreted = json.loads((work / "results" / "summary.json").read_text("utf-8"))
    compiled = python("-m", "heatpump_cli", "simulate", "--days", 7, "--json", "--engine", "direct")
    assert interpreted["spf"] == pytest.approx(json.loads(compiled.stdout)["spf"])
