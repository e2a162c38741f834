"""A command says what a first run is waiting for, and a later run says nothing."""

import io
import json
import sys

import pytest

from building_demo.simulation.workers import local_workers
from heatpump_cli import progress
from heatpump_component import HeatPumpWarning
from heatpump_component.core.io.cache import cached_file
from heatpump_component.core.tracing import Kernel, absolute
from support import python


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("HEATPUMP_CACHE", str(tmp_path / "cache"))


def test_a_first_run_tells_of_its_waits_beside_clean_json(empty_cache):
    first, second = (python("-m", "heatpump_cli", "point", "B0/W35", "--json") for _ in range(2))
    assert "Fitting the refrigerant's properties (first run only)\n" in first.stderr
    assert "Compiling the heat pump's equations (first run only)\n" in first.stderr
    assert second.stderr == ""
    assert json.loads(first.stdout) == json.loads(second.stdout)


def test_without_a_compiler_no_compilation_is_announced(empty_cache, monkeypatch, capsys):
    monkeypatch.setenv("HEATPUMP_CC", "no-such-compiler-at-all")
    with progress.waits_shown(), pytest.warns(HeatPumpWarning, match="interpreter"):
        assert Kernel(absolute, [0.0], 0.0)(-2.0) == 2
    assert "Compiling" not in capsys.readouterr().err


def test_the_waits_of_workers_are_told_once(empty_cache, capsys):
    with progress.waits_shown(), local_workers(1) as workers:
        for recipe in "ab":
            workers.submit(cached_file, "heatpump_coupled_step", recipe, ".so", bytes).result()
    assert capsys.readouterr() == ("", "Compiling the plant's equations (first run only)\n")


def test_a_terminal_shows_a_wait_with_its_time_and_then_gets_its_cursor_back(
    empty_cache, monkeypatch
):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "100")
    progress._display.cache_clear()
    with progress.waits_shown():
        cached_file("heatpump_coupled_step", "a", ".c", bytes)
        assert sys.stderr is screen
    progress._display.cache_clear()
    shown, _, _ = screen.getvalue().rpartition("\x1b[?25h")
    assert "Preparing the plant's equations (first run only)" in shown
    assert "0:00:00" in shown


def test_a_warm_year_needs_no_worker_and_no_slow_library():
    command = "-m", "heatpump_cli", "simulate", "--engine", "direct", "--days", 2
    python(*command)
    imported = {
        line.split()[-1] for line in python("-X", "importtime", *command).stderr.splitlines()
    }
    assert "pandas" in imported
    assert not imported & {"CoolProp", "loky", "matplotlib", "pint", "pvlib", "scipy"}
