"""Reading and writing plant files, and finding the bundled examples.

The key `machine` names a preset or a machine file. To change some of that machine's keys, a file
has a section `[machine]` instead, which holds the name as `base` beside the changed keys.

There are two formats. In format 2, those of the `SITE_KEYS` that a file leaves out follow its
weather, and `DEFAULTS_OF_FORMAT_2` replace three of the records' defaults. In format 1 every key
has its record's default. A file that states no format is in format 1, unless it states a client's
facts, which no release of that format knew.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from building_demo.plant import open_keys
from building_demo.plant.open_keys import value_of, with_values
from building_demo.plant.plant import BASELINE_OF_FORMAT_1, Plant
from building_demo.plant.plant_inputs import check_columns
from building_demo.plant.site import SITE_KEYS, at_site
from heatpump_component import InputError, Machine, load_machine
from heatpump_component.core.errors import located, quoted
from heatpump_component.core.io.documents import (
    Document,
    apply_settings,
    build_record,
    dotted_keys,
    find_file,
    flat,
    read_document,
    read_versioned,
)
from heatpump_component.core.io.file_sets import write_together
from heatpump_component.core.io.files import read_bytes
from heatpump_component.core.io.sheets import LARGEST_FILE
from heatpump_component.core.io.templates import commented_file, heading_of
from heatpump_component.core.schema.declarations import Choice
from heatpump_component.core.schema.units import MINUTE
from heatpump_component.machine_file import DEFAULT_MACHINE, find_machine, machine_file_text
from heatpump_component.parts.volume_flows import to_mass_flows
from heatpump_component.ports import SINKS

FORMAT = 2
EXAMPLES = Path(__file__).parent / "examples"
DEFAULT_PLANT = "house"
_PLANT_KEYS = dotted_keys(Plant)
FILE_KEYS = [
    key
    for key, declared in _PLANT_KEYS.items()
    if isinstance(declared.declaration, Choice) and declared.declaration.is_path
]
"""The dotted keys whose values are paths."""

DEFAULTS_OF_FORMAT_2 = {
    # Monitored homes call for these two: docs/validation.md, "Whole plants, from design data".
    "tank.usual_coil": True,
    "heating.degree_minutes": 120 * MINUTE,  # K s
    # SAP 2012, Table 3: insulated primary pipes lose 0.75 kWh a day, which is 1 W/K at 30 K.
    "tank.pipe_UA_loss": 1.0,  # W/K
}
"""The records keep the released defaults, so that a plant built in Python keeps its results."""


def load_plant(
    source: str | Path = DEFAULT_PLANT,
    settings: Mapping[str, Any] | None = None,
    *,
    machine: Machine | None = None,
) -> Plant:
    """Read a plant file, or the bundled example of that name.

    `settings` change dotted keys, with values as the file would state them. The machine's keys
    start with `machine.`. Paths in the file are relative to the file, and paths in `settings` to
    the working folder. A `machine` takes the place of the file's, with all the file says of that.
    """
    path = find_file(source, EXAMPLES, "plant")
    settings = dict(settings or {})
    plant_settings = {key: value for key, value in settings.items() if not _is_machine_key(key)}
    if machine and (of_machine := [key for key in settings if _is_machine_key(key)]):
        raise InputError(
            f"{of_machine[0]} is set, but the machine of an FMU runs as it was built; set only "
            "keys of the plant, or build the FMU again"
        )
    name_in_errors = path.stem if path.parent == EXAMPLES else path

    with located(name_in_errors):
        version, document = read_versioned(path, FORMAT, _unstated_format)
        document = {"name": path.stem} | document
        if machine:
            document.pop("machine", None)
        else:
            machine_file, machine_settings = _pop_machine(document, path.parent, settings)
        _refuse_machine_keys(plant_settings)
        displaced = open_keys.displaced_by(plant_settings) & flat(document).keys()
        apply_settings(document, dict.fromkeys(displaced) | plant_settings)
        stated = sorted(key for key, value in flat(document).items() if value is not None)
        open_keys.refuse_rivals(stated)
        is_format_1 = version < 2
        if is_format_1:
            _complete_baseline_of_format_1(document)

    # The machine and the weather are read outside `located`, as their errors name their own files.
    machine = machine or load_machine(machine_file, machine_settings)
    with located(name_in_errors):
        to_mass_flows(document, Plant, fluids_of_flows(machine))
        plant = build_record(Plant, document, machine=machine)
        plant = replace(plant, stated_keys=tuple(stated))
        check_columns(plant)
        if plant.economics:
            plant.economics.check_currencies(document.get("economics") or {})
        plant = _with_paths_resolved(plant, path.parent, settings)
        plant.weather.refuse_unknown_place()
    if is_format_1:
        outdated = _left_out(document, [*SITE_KEYS, *_defaults_of_format_2(plant)])
        plant = replace(plant, outdated_defaults=tuple(outdated))
    else:
        plant = _with_defaults_of_format_2(plant, document)
    with located(name_in_errors):
        plant.check()
    return plant


def fluids_of_flows(machine: Machine) -> dict[str, str]:
    """Return the fluid of each key of a plant that holds a mass flow."""
    fluids = {f"loops.{port}.m_flow": machine.fluid_at(port) for port in SINKS}
    return fluids | {"ground.m_flow": machine.evaporator.fluid, "circulation.m_flow": "water"}


def files_of(plant: Plant) -> dict[str, str]:
    """Return the user's files that a plant reads, by their keys. A DWD region is no such file."""
    paths = {key: value_of(plant, key) for key in FILE_KEYS}
    if plant.weather.region is not None:
        del paths["weather.file"]
    return {key: path for key, path in paths.items() if path is not None}


def contents_of(plant: Plant) -> dict[str, bytes]:
    """Return the content of each of `files_of`, by its key."""
    contents = {}
    for key, name in files_of(plant).items():
        with located(name):
            contents[key] = read_bytes(Path(name), LARGEST_FILE)
    return contents


def with_files(plant: Plant, paths: Mapping[str, Path]) -> Plant:
    """Return the plant with other paths for these of the `FILE_KEYS`."""
    return with_values(plant, {key: str(path) for key, path in paths.items()})


def inputs_of(
    source: str | Path, settings: Mapping[str, Any], *, machine: Machine | None = None
) -> list[Path]:
    """Return every file that a plant is loaded from or reads, none of which may be overwritten."""
    plant = load_plant(source, settings, machine=machine)
    path = find_file(source, EXAMPLES, "plant")
    paths = [path]
    if machine is None:
        machine_file, _ = _pop_machine(read_document(path, FORMAT), path.parent, settings)
        paths.append(machine_file)
    return [*paths, *map(Path, files_of(plant).values())]


def machine_file_beside(path: Path) -> Path:
    """Return where `write_plant` puts the machine of the plant file at `path`."""
    return path.with_name(f"{path.stem}-machine.toml")


def write_plant(plant: Plant, path: Path, heading: str) -> None:
    """Write a plant's file, and its machine's file beside it. If one fails, neither is written."""
    # The new file may be in another folder, from which relative paths would lead nowhere.
    plant = with_files(plant, {key: Path(name).absolute() for key, name in files_of(plant).items()})
    machine_file = machine_file_beside(path)
    write_together(
        {
            machine_file: machine_file_text(plant.machine, heading),
            path: plant_file_text(plant, heading, machine_file.name),
        }
    )


def plant_file_text(plant: Plant, heading: str, machine: str | None) -> str:
    """Return a commented file of the plant. `machine` is the value of that key, if it has one.

    What the plant leaves to be derived, the file leaves out too.
    """
    plant = with_values(plant, dict.fromkeys(open_keys.keys_to_derive(plant)))
    machine_key = {"machine": machine} if machine else {}
    return commented_file(plant, heading, has_all_keys=True, format=FORMAT, **machine_key)


def example_text(path: Path) -> str:
    """Return a bundled example as a commented file with all its keys.

    The site keys that the example leaves out stay left out, so that they follow any other weather.
    A section `[machine]` must be the example's last, and is copied as it stands. An example that
    starts from a client's facts is meant to be short, and is copied whole.
    """
    plant = load_plant(path)
    if open_keys.starts_from_demand(plant):
        return path.read_text("utf-8")
    left_out = _left_out(read_document(path, FORMAT), SITE_KEYS)
    plant = with_values(plant, dict.fromkeys(left_out))
    _, machine_header, machine_keys = path.read_text("utf-8").partition("\n[machine]")
    machine_name = None if machine_header else plant.machine.name
    return plant_file_text(plant, heading_of(path), machine_name) + machine_header + machine_keys


def _is_machine_key(key: str) -> bool:
    return key == "machine" or key.startswith("machine.")


def _refuse_machine_keys(plant_settings: Mapping[str, Any]) -> None:
    """Other commands take a machine's keys as they are, so the prefix is easily forgotten."""
    for key in plant_settings:
        if key not in _PLANT_KEYS and key in dotted_keys(Machine):
            raise InputError(f'{quoted(key)} is not a known key. Did you mean "machine.{key}"?')


def _left_out(document: Document, keys: Iterable[str]) -> list[str]:
    stated = flat(document)
    return [key for key in keys if stated.get(key) is None]


def _unstated_format(document: Document) -> int:
    stated = flat(document)
    return 2 if any(stated.get(key) is not None for key in open_keys.FACT_KEYS) else 1


def _defaults_of_format_2(plant: Plant) -> Mapping[str, Any]:
    """Those defaults are of homes with a water circuit."""
    return {} if plant.machine.condenser.is_air else DEFAULTS_OF_FORMAT_2


def _with_defaults_of_format_2(plant: Plant, document: Document) -> Plant:
    defaults = _defaults_of_format_2(plant)
    plant = with_values(plant, {key: defaults[key] for key in _left_out(document, defaults)})
    if site_keys := _left_out(document, SITE_KEYS):
        plant = at_site(plant, plant.weather.load(plant.table_options), site_keys)
    return plant


def _complete_baseline_of_format_1(document: Document) -> None:
    """Fill a `[baseline]` that states some of its heights with that format's fixed defaults."""
    section = document.get("baseline")
    if isinstance(section, dict):
        stated = {key: value for key, value in section.items() if value is not None}
        document["baseline"] = vars(BASELINE_OF_FORMAT_1) | stated if stated else {}


def _with_paths_resolved(plant: Plant, folder: Path, settings: Mapping[str, Any]) -> Plant:
    """Put the plant file's folder before each path that the file itself states."""
    paths = {
        key: Path(name) if key in settings else folder / name
        for key, name in files_of(plant).items()
    }
    return with_files(plant, paths)


def _pop_machine(
    document: Document, folder: Path, settings: Mapping[str, Any]
) -> tuple[Path, Document]:
    """Take the machine out of a plant's document. Return its file, and the changes to its keys."""
    section = document.pop("machine", DEFAULT_MACHINE)
    changes = flat(section) if isinstance(section, dict) else {"base": section}
    for key, value in settings.items():
        if key in ("machine", "machine.base"):
            changes["base"] = value
            folder = Path()  # a path in the settings is relative to the working folder
        elif _is_machine_key(key):
            changes[key.removeprefix("machine.")] = value
    base = changes.pop("base", None)
    if not isinstance(base, str | Path):
        found = "missing" if base is None else quoted(base)
        raise InputError(
            f'machine.base is {found}; expected a file or a preset, such as "{DEFAULT_MACHINE}"'
        )
    return find_machine(base, folder), changes
