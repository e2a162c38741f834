"""Reading and writing machine files.

A *machine file* is the TOML description of one heat pump; its keys are the declared fields of
`Machine`. A *preset* is a machine file that comes with the package, and is named without its folder
and suffix. *Settings* change keys of either while it is read:

>>> load_machine("uceeb-prototype", {"condenser.UA": "2 kW/K"}).condenser.UA
2000.0
"""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from heatpump_component.calibration import names_in
from heatpump_component.core.errors import HeatPumpWarning, located
from heatpump_component.core.io.documents import (
    apply_settings,
    build_record,
    find_file,
    read_document,
)
from heatpump_component.core.io.files import check_destination, write_atomically
from heatpump_component.core.io.templates import comment_lines, commented_file
from heatpump_component.machine import Machine
from heatpump_component.parts.volume_flows import fluids_of_rated_flows, to_mass_flows
from heatpump_component.sizing.machine_exchangers import resolve_geometries

FORMAT = 1
"""The version of the file format that this release writes, and the newest that it reads."""

PRESETS = Path(__file__).parent / "presets"
DEFAULT_MACHINE = "uceeb-prototype"


def load_machine(
    source: str | Path = DEFAULT_MACHINE, settings: Mapping[str, Any] | None = None
) -> Machine:
    """Return the checked machine that a machine file or a preset describes.

    `settings` change dotted keys as the file would state them: `{"condenser.UA": "2 kW/K"}`.
    The value `None` removes a key, or a whole section such as an exchanger.
    """
    path = find_machine(source)
    is_preset = path.parent == PRESETS
    with located(path.stem if is_preset else path):
        # A machine is named after its file, unless the file states a name.
        document = {"name": path.stem} | read_document(path, FORMAT)
        apply_settings(document, settings or {})
        to_mass_flows(document, Machine, fluids_of_rated_flows(document))
        resolve_geometries(document)  # derives the UA of exchangers given by their geometry
        machine = build_record(Machine, document)
        machine.check()
    _warn_of_changed_estimates(machine, settings or {})
    return machine


def find_machine(source: str | Path, folder: Path = Path()) -> Path:
    """Return the file that a path, relative to `folder`, or the name of a preset stands for."""
    return find_file(source, PRESETS, "machine", folder)


def machine_file_text(machine: Machine, heading: str | None = None) -> str:
    """Return a machine's file, with every key explained. `heading` is its opening comment."""
    if heading is None:
        origin = machine.fit.summary if machine.fit else machine.name
        heading = "\n".join(comment_lines(origin))
    return commented_file(machine, heading, format=FORMAT)


def save_machine(machine: Machine, path: str | Path) -> None:
    """Write a machine's file, from which `load_machine` reads it again."""
    machine.check()
    check_destination(Path(path))
    write_atomically(Path(path), machine_file_text(machine))


def _overlaps(key: str, others: list[str]) -> bool:
    """Tell whether a key is one of these, a part of one, or the section that holds one."""
    name = key.partition("[")[0] + "."
    return any(name.startswith(f"{other}.") or f"{other}.".startswith(name) for other in others)


def _warn_of_changed_estimates(machine: Machine, settings: Mapping[str, Any]) -> None:
    """A change to a key that the fit could not fix starts from a value that is only usual."""
    unfixed = names_in(machine.calibration.unfixed) if machine.calibration else []
    if changed := [key for key in settings if _overlaps(key, unfixed)]:
        message = (
            f"The machine's data did not fix {', '.join(changed)}, so the effect of a change there "
            "rests on priors."
        )
        warnings.warn(message, HeatPumpWarning, stacklevel=3)
