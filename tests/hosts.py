"""What the tests of all hosts share: the programs that they need, and one scenario."""

import functools
import os
import shutil

import pytest

from fmu_src.hosts.host_model import host_model
from heatpump_component import HeatPump, load_machine
from heatpump_component.core.schema.records import by_name, rebuild
from support import ROOT

# It holds what has a meaning in XML, C, printf, Modelica, IDF, a TRNSYS deck and FMI's log.
ODD_NAME = '"Wärme" <b> & 100 %s %n \\ #r1# ??/ */ a,b; !c'
DT = 60.0
ENERGIES = ["evaporator.Q", "condenser.Q", "desuperheater.Q", "E_el", "Q_defrost"]


def _phase(minutes, T_in=30, T_set=35, speed=1.7):
    given = {
        "speed": speed,
        "evaporator.T_in": 274.15,
        "evaporator.relative_humidity": 0.9,
        "condenser.T_in": 273.15 + T_in,
        "condenser.m_flow": 0.29,
        "condenser.T_out_set": 273.15 + T_set,
        "desuperheater.T_in": 313.15,
        "desuperheater.m_flow": 0.01,
    }
    return [(given, DT)] * minutes


STEPS = [
    *_phase(100),  # modulates, frosts and defrosts
    *_phase(10, speed=0),
    *_phase(60, T_in=34.3),  # cycles below its least speed
    *_phase(10, T_in=82, T_set=88),  # too hot even for the least speed
    *_phase(90, T_in=39, T_set=45),
]
"""Pairs of inputs, by name and in SI units, and a duration. Others keep their start values."""


def heavy_host(name):
    """Return a program that `.ci/install-hosts` provides. CI must not skip for lack of it."""
    folder = ROOT / ".venv" / "hosts"
    path = os.pathsep.join([f"{folder}/modelica/bin", os.environ["PATH"]])
    if not (found := shutil.which(name, path=path) or shutil.which(folder / name)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return found


def scenario_machine(name=ODD_NAME):
    return load_machine("generic-r290-air", {"control.follows": "T_out", "name": name})


@functools.cache
def history():
    """Return the Python API's outputs, by name, after each step of the scenario.

    The machine starts with the first step's inputs, as it does in a host.
    """
    model = host_model(scenario_machine())
    heat_pump, start = HeatPump(model.machine), by_name(model.start)
    steps = [(rebuild(model.start, (start | given).values()), dt) for given, dt in STEPS]
    heat_pump.step(steps[0][0], 0)
    return [by_name(heat_pump.step(*step)) for step in steps]


def expected():
    """Return the `ENERGIES` at the end of the scenario, by name, from the Python API."""
    last = history()[-1]
    assert last["starts"] >= 4
    assert last["defrosts"] >= 2
    assert sum(count for name, count in last.items() if name.startswith("stops.")) >= 1
    return {name: last[name] for name in ENERGIES}
