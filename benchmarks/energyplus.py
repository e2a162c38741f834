"""The exported example in EnergyPlus, against the same building with EnergyPlus's own heat pump.

That heat pump has only a condenser, so its model lacks the desuperheater's loop and tank.
Each run is a whole process, and is measured by its processor time.
"""

import resource
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Comparison, output_of
from fmu_src.hosts.energyplus import export_energyplus
from fmu_src.hosts.energyplus.export import filled, template_values
from fmu_src.hosts.energyplus.idf import idf_object
from fmu_src.hosts.host_model import host_model
from heatpump_component import Machine, load_machine

_ROUNDS = 5
_THEIR_KIND = "HeatPump:PlantLoop:EIR:Heating"
_RUN_WITHOUT_US = """
import sys
from pyenergyplus.api import EnergyPlusAPI
api = EnergyPlusAPI()
sys.exit(api.runtime.run_energyplus(api.state_manager.new_state(), sys.argv[1:]))
"""


def measure() -> Iterator[Comparison | str]:
    from pyenergyplus.dataset import weather_files

    machine = load_machine("generic-r290-air", {"control.follows": "T_out"})
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        export_energyplus(machine, folder)
        (folder / "theirs.idf").write_text(_with_their_heat_pump(machine))
        against = f"The same building with `{_THEIR_KIND}`"
        for period, flags in (("A January", ()), ("A year", ("--annual",))):
            options = "-w", weather_files["usa_il_chicago"], "-d", folder / "output", *flags
            commands = (
                (sys.executable, folder / "run_energyplus.py", folder / "example.idf", *options),
                (sys.executable, "-c", _RUN_WITHOUT_US, *options, folder / "theirs.idf"),
            )
            # They take turns, so that a busy spell of the computer slows both.
            rounds = [[_processor_time(*command) for command in commands] for _ in range(_ROUNDS)]
            ours, theirs = (min(times) for times in zip(*rounds, strict=True))
            task = f"{period} of the example in EnergyPlus"
            yield Comparison(task, ours, against, theirs, "at most", 3)


def _processor_time(*command: str | Path) -> float:
    def so_far() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = so_far()
    output_of(*command)
    return so_far() - before


def _with_their_heat_pump(machine: Machine) -> str:
    """Return the example with a heat pump of the same size, whose curves are round guesses."""
    values = template_values(host_model(machine))
    condenser = values["ports"]["condenser"]
    values |= {"ports": {"condenser": condenser}, "port_kind": _THEIR_KIND}
    heat_pump = idf_object(
        _THEIR_KIND,
        *(condenser.name, condenser.inlet, f"{condenser.name} Outlet"),
        *("AirSource", "Air Inlet", "Air Outlet", "", "", ""),
        *(condenser.m_flow / 1000, 1, "", values["example"].capacity, 2.5, 1),
        *("Capacity", "Input", "Part Load"),
    )
    others = [
        idf_object("OutdoorAir:NodeList", "Air Inlet"),
        idf_object("Curve:Biquadratic", "Capacity", 1.2, 0, 0, 0.025, 0, 0, 0, 70, -40, 40),
        idf_object("Curve:Biquadratic", "Input", 0.1, 0.017, 0, -0.018, 0, 0, 0, 70, -40, 20),
        idf_object("Curve:Quadratic", "Part Load", 1, 0, 0, 0, 1),
    ]
    parts = "building", "plant", "reports"
    return "".join([*(filled(f"{part}.idf.jinja", values) for part in parts), heat_pump, *others])
