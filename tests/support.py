"""Small helpers that several test files share."""

import contextlib
import os
import re
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

from heatpump_component import HeatPumpWarning, Inputs, Notice, Stream

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
LOSSLESS = DATA / "lossless.toml"


def kelvin(celsius):
    return celsius + 273.15


def inputs(source=0, sink=30, desuperheater=40, subcooler=10, speed=1.0, **flows):
    """Return inputs from inlet temperatures in degC; `condenser_flow=0` and the like set flows."""
    return Inputs(
        speed=speed,
        evaporator=Stream(kelvin(source), flows.get("evaporator_flow", 0.3)),
        condenser=Stream(kelvin(sink), flows.get("condenser_flow", 0.25)),
        desuperheater=Stream(kelvin(desuperheater), flows.get("desuperheater_flow", 0.02)),
        subcooler=Stream(kelvin(subcooler), flows.get("subcooler_flow", 0.03)),
    )


def imbalance(outputs):
    """Return the machine's energy balance over its throughput, from outputs by name."""
    entering = outputs["evaporator.Q"] + outputs["E_el"] + outputs.get("E_fuel", 0)
    names = "condenser.Q", "desuperheater.Q", "subcooler.Q", "Q_loss", "E_stored"
    leaving = [*(outputs[name] for name in names), outputs.get("engine.Q", 0)]
    return abs(entering - sum(leaving)) / max(abs(entering), *map(abs, leaving), 1.0)


def python(*arguments, cwd=None, **environment):
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=cwd,
        env=os.environ | {name: str(value) for name, value in environment.items()},
        capture_output=True,
        text=True,
        timeout=400,
        check=False,
    )


def quietly(function, *arguments, **keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", HeatPumpWarning)
        warnings.simplefilter("ignore", Notice)
        return function(*arguments, **keywords)


def shared_file(name):
    """Return public reference data that the project may not redistribute.

    Without it the test is skipped; but in CI it fails, so that no claim goes unchecked there.
    """
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up(f"../shared/data/{name} is missing; docs/validation.md says where it comes from")
    return path


def cells(page, row):
    """Return the other cells of the one table row in `page` whose first cells are `row`."""
    (found,) = re.findall(rf"^\| {re.escape(row)} \|(.*)\|$", page, re.M)
    return [cell.strip() for cell in found.split("|")]


def cells_of(row):
    """Return the rest of the one table row of docs/validation.md that starts with these words."""
    page = (ROOT / "docs" / "validation.md").read_text("utf-8")
    found = re.findall(rf"^\| {re.escape(row)}[^|]*\|(.*)", page, re.M)
    assert len(found) == 1, f"{len(found)} rows of docs/validation.md start with {row!r}"
    return found[0]


def claimed(row):
    """Return the limits that one table row of docs/validation.md sets for a test.

    `row` is the start of the row's first cell. Each figure in % or K in the other cells gives one
    limit, from left to right. The limit is the largest value that still rounds to the figure, so
    "0.24 %" gives 0.00245, and "1.8 K" gives 1.85.
    """
    return [
        float(f"{whole}.{decimals}5") / (100 if unit == "%" else 1)
        for whole, decimals, unit in re.findall(r"(\d+)\.?(\d*) (%|K\b)", cells_of(row))
    ]


def as_claimed(row, count=None, after=0):
    """Return some percentages of a row, to compare with. A search may move a last digit by one."""
    texts = re.findall(r"(\N{MINUS SIGN}?)(\d+\.?\d*) %", cells_of(row))[after:][:count]
    return pytest.approx([float(x) / (-100 if minus else 100) for minus, x in texts], abs=0.0015)


def contents_of(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@contextlib.contextmanager
def files_limited_to(size):
    """Make a write beyond so many bytes fail, as on a full disk."""
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
