"""Kernels are compiled once and cached, and still run where that is impossible."""

import subprocess
import sys
import textwrap

import pytest

from support import python


@pytest.fixture
def script(tmp_path):
    path = tmp_path / "double.py"
    source = """
        from heatpump_component.core.tracing import kernel_of
        def double(x):
            return 2 * x
        print(kernel_of(double, 0.0, returns=0.0)(21.0))
    """
    path.write_text(textwrap.dedent(source))
    return path


def test_the_cache_survives_two_processes_filling_it(tmp_path, script, monkeypatch):
    monkeypatch.setenv("HEATPUMP_CACHE", str(tmp_path / "cache"))
    racers = [subprocess.Popen([sys.executable, script], stdout=subprocess.PIPE) for _ in range(2)]
    assert [racer.communicate()[0].strip() for racer in racers] == [b"42.0"] * 2
    warm = python(script, HEATPUMP_CC="no-such-compiler")
    assert (warm.stdout, warm.stderr) == ("42.0\n", "")


def test_the_cache_survives_truncated_files(tmp_path, script):
    python(script, HEATPUMP_CACHE=tmp_path / "cache")
    whole = {path: path.read_bytes() for path in (tmp_path / "cache").glob("*-*-*")}
    assert len(whole) == 2
    for path, content in whole.items():
        path.write_bytes(content[: len(content) // 2])
    again = python(script, HEATPUMP_CACHE=tmp_path / "cache")
    assert (again.stdout, again.stderr) == ("42.0\n", "")
    assert {path: path.read_bytes() for path in whole} == whole


def test_the_cache_notices_changed_source(tmp_path, script):
    python(script, HEATPUMP_CACHE=tmp_path / "cache")
    script.write_text(script.read_text().replace("2 * x", "3 * x"))
    assert python(script, HEATPUMP_CACHE=tmp_path / "cache").stdout == "63.0\n"


def test_a_home_folder_that_cannot_be_written(script):
    """Below a file, nobody can write, not even root."""
    done = python(script, HOME=script, XDG_CACHE_HOME="", HEATPUMP_CACHE="")
    assert done.stdout == "42.0\n"
    assert done.stderr.count("cannot be written") == 1


def test_without_a_compiler_the_interpreter_gives_the_same_and_says_so_once(tmp_path):
    source = """
        from heatpump_component import *
        machine = load_machine("uceeb-prototype", {"evaporator.fluid": "water"})
        heat_pump = HeatPump(machine.plain())
        inputs = Inputs(evaporator=Stream(285, 0.3), condenser=Stream(305, 0.25))
        print(heat_pump.steady(inputs).P_el, heat_pump.step(inputs, 100).E_el)
        from heatpump_component import model
        print(model.step(machine.plain(), State(), inputs, 100).outputs.E_el)
    """
    done = python(
        "-c", textwrap.dedent(source), HEATPUMP_CACHE=tmp_path, HEATPUMP_CC="no-such-compiler"
    )
    power, energy, energy_on_floats = map(float, done.stdout.split())
    assert energy == pytest.approx(100 * power) == pytest.approx(energy_on_floats)
    assert done.stderr.count("runs in an interpreter") == 1
