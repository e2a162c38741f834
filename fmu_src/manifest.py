"""The manifest: the file in an FMU's `resources` that describes its machine and its variables.

The Python FMU runs whichever release of this package is installed, and the manifest is all that
the release learns about it. Variables are stored by name, so a later release may add or reorder its
own without disturbing the value references of an FMU that is already built.
"""

import dataclasses
import json
import uuid
from dataclasses import dataclass
from pathlib import Path

from fmu_src.start_values import start_inputs
from fmu_src.variables import Variable, variables_of
from heatpump_component import InputError, Inputs, Machine
from heatpump_component.core.io.documents import Document, build_record
from heatpump_component.core.io.templates import exact_document
from heatpump_component.core.schema.records import by_name, rebuild

MANIFEST_FILE = "heatpump.json"
PLANT_MANIFEST_FILE = "heatpump-plant.json"
"""The FMU of a whole plant has this file instead, and is known by it."""
FORMAT = 1
"""Raise it if the file changes so that earlier releases cannot read it."""


@dataclass(frozen=True, kw_only=True)
class Manifest:
    """The content of the file. The names of these fields are its JSON keys."""

    format: int
    guid: str
    machine: Document
    """The machine, with the keys of a machine file."""
    start: dict[str, float]
    """The start value of each input, by name."""
    names: list[str | None]
    """The variable that each value reference means, or `None` if that reference is unused."""

    def load_machine(self) -> Machine:
        return build_record(Machine, self.machine)

    def start_inputs(self) -> Inputs:
        """Return the start values. An input that is newer than the FMU takes its default."""
        defaults = by_name(Inputs())
        return rebuild(Inputs(), (self.start.get(name, x) for name, x in defaults.items()))

    def variables(self) -> list[Variable]:
        """Return the variables that the FMU was built with, under the references they had."""
        known = {v.name: v for v in variables_of(self.load_machine(), self.start_inputs())}
        stored = {name: reference for reference, name in enumerate(self.names) if name is not None}
        if unknown := [name for name in stored if name not in known]:
            raise InputError(
                f"this FMU has the variable {unknown[0]}, which the installed heatpump-fmu does "
                "not know; upgrade it"
            )
        return [dataclasses.replace(known[name], reference=x) for name, x in stored.items()]

    def text(self) -> str:
        return json.dumps(dataclasses.asdict(self), indent=1)


def manifest_of(machine: Machine) -> Manifest:
    """Return the manifest for a new FMU, with a GUID that derives from all the rest of it."""
    start = start_inputs(machine)
    names = {variable.reference: variable.name for variable in variables_of(machine, start)}
    content = Manifest(
        format=FORMAT,
        guid="",
        machine=exact_document(machine),
        start=by_name(start),
        names=[names.get(reference) for reference in range(max(names) + 1)],
    )
    return dataclasses.replace(content, guid=guid_of(content.text()))


def guid_of(content: str) -> str:
    """Return a GUID in braces, which is the same whenever the content is."""
    return f"{{{uuid.uuid5(uuid.NAMESPACE_OID, content)}}}"


def read_manifest(resources: Path) -> Manifest:
    """Read the manifest in the folder `resources` of an unpacked FMU."""
    return parse_manifest((resources / MANIFEST_FILE).read_bytes())


def parse_manifest(content: bytes) -> Manifest:
    try:
        stored = json.loads(content)
        if stored["format"] > FORMAT:
            raise InputError(
                f"this FMU has format {stored['format']}, and the installed heatpump-fmu reads "
                f"formats up to {FORMAT}; upgrade it"
            )
        manifest = Manifest(**stored)
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, RecursionError):
        manifest = None
    if manifest is None or not isinstance(manifest.machine, dict):
        raise InputError(f"this FMU's {MANIFEST_FILE} is damaged; build the FMU again")
    return manifest
