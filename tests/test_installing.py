"""The product as a stranger gets it: a wheel, in a new environment outside the checkout."""

import json
import os
import subprocess

import pytest

from support import ROOT, python


@pytest.mark.slow
def test_the_wheel_runs_the_main_job_without_a_compiler(tmp_path):
    built = python("-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
    assert built.returncode == 0, built.stderr
    python("-m", "venv", tmp_path / "env")
    programs, work = tmp_path / "env" / "bin", tmp_path / "Wärme pumpe"
    install = [programs / "pip", "install", "--quiet", "--no-compile", *tmp_path.glob("*.whl")]
    subprocess.run(install, check=True, capture_output=True)
    work.mkdir()
    bare = os.environ | {"PATH": str(programs), "HEATPUMP_CACHE": str(tmp_path / "cache")}

    def heatpump(*words):
        command = [programs / "heatpump", *words]
        options = {"capture_output": True, "text": True, "timeout": 400}
        done = subprocess.run(command, cwd=work, env=bare, **options)
        assert done.returncode == 0, done.stderr
        return done

    assert heatpump("init").stdout == python("-m", "heatpump_cli", "init").stdout
    heatpump("init", "house")
    done = heatpump("simulate", "house.toml", "--days", "7", "--json", "--out", "results")
    assert done.stderr.count("No C compiler was found") == 1
    assert (work / "results" / "report.html").exists()
    compiled = python("-m", "heatpump_cli", "simulate", "--days", 7, "--json", "--engine", "direct")
    assert json.loads(done.stdout)["spf"] == pytest.approx(json.loads(compiled.stdout)["spf"])
