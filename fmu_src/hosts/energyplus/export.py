"""Writing the export's files."""

import importlib.metadata
import json
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from fmu_src.hosts.energyplus import idf
from fmu_src.hosts.energyplus.example import example_for
from fmu_src.hosts.energyplus.wiring import UNIT_NAME, wiring_of
from fmu_src.hosts.folder import ExportFolder
from fmu_src.hosts.host_model import HostModel, host_model
from fmu_src.hosts.library import library_files
from fmu_src.hosts.templating import templates_of
from heatpump_component import InputError, Machine
from heatpump_component.ports import SINKS
from heatpump_component.properties import secondary_fluid

_TEMPLATES = Path(__file__).parent / "templates"
_SCRIPTS = "run_energyplus.py", "heatpump_unit.py", "check_example.py"
_FILLED = "heatpump.idf", "example.idf", "README.md"
_GLYCOLS = {"MEG": "EthyleneGlycol", "MPG": "PropyleneGlycol"}


def export_energyplus(
    machine: Machine,
    folder: str | Path,
    platforms: Iterable[str] = (),
    notice: Callable[[str], None] = lambda _: None,
) -> list[Path]:
    """Write what EnergyPlus needs to run a machine, with an example, and return the files' paths.

    `platforms` are `linux64`, `win64`, `win32`, `darwin64` or `all`; with none, the library is
    built for this computer. `notice` is given messages for the user.
    """
    _check_sinks(machine)
    destination = ExportFolder(Path(folder), "energyplus", machine.name, notice)
    if machine.control is None:
        notice(
            'The machine has no [control], so this export gives it follows = "T_out": it holds '
            "the set point of its outlet node."
        )
        machine = machine.with_control("T_out")
    model = host_model(machine)
    texts = text_files(model, notice)
    return destination.write({**texts, **library_files(model, platforms, notice)})


def text_files(model: HostModel, notice: Callable[[str], None] = lambda _: None) -> dict[str, str]:
    """Return all files but the library's, by name."""
    values = template_values(model)
    if not values["example"].reaches_T_charging:
        notice(
            f"The machine cannot supply {values['example'].T_charging:g} degC in cold weather, so "
            "the example's backup heater will make much of the hot water."
        )
    description = {"machine": model.machine.name, **values["wiring"].described()}
    return {
        **{name: filled(f"{name}.jinja", values) for name in _FILLED},
        **{name: (_TEMPLATES / name).read_text("ascii") for name in _SCRIPTS},
        "heatpump_unit.json": json.dumps(description, indent=1) + "\n",
    }


def template_values(model: HostModel) -> dict[str, Any]:
    wiring = wiring_of(model)
    return {
        "machine": model.machine,
        "unit": UNIT_NAME,
        "wiring": wiring,
        "ports": {connection.port: connection for connection in wiring.connections},
        "example": example_for(model),
        "version": idf.VERSION,
        "release": importlib.metadata.version("heatpump-fmu"),
    }


def filled(template: str, values: dict[str, Any]) -> str:
    """Return a template's text. A machine's name must pass the filter `comment` or `safe_name`."""
    filters: dict[str, Any] = {
        "comment": lambda text: idf.comment(text).rstrip(),
        "safe_name": idf.safe_name,
        "density": lambda fluid: secondary_fluid(fluid).density,
        "glycol": _glycol,
    }
    templates = templates_of(
        __package__,
        filters,
        finalize=lambda value: f"{value:.6g}" if isinstance(value, float) else value,
    )
    text = templates.get_template(template).render(values)
    return idf.with_aligned_labels(text) if ".idf" in template else text


def _glycol(fluid: str) -> tuple[str, float] | None:
    """Return EnergyPlus's name of a brine's glycol and its share, or nothing for water."""
    found = re.fullmatch(r"(MEG|MPG)-([\d.]+)%", secondary_fluid(fluid).name)
    return (_GLYCOLS[found[1]], float(found[2]) / 100) if found else None


def _check_sinks(machine: Machine) -> None:
    for port in SINKS:
        if (exchanger := machine.exchanger(port)) and exchanger.is_air:
            raise InputError(
                f'{port}.fluid is "air"; expected water or a brine, because in EnergyPlus the '
                "machine gives its heat to plant loops. The FMU and the other exports can heat air"
            )
