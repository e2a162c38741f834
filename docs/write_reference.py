"""Write reference.md, the tables of all keys, variables and observations: `make reference`.

Every cell comes from the declaration of a record's field (`core.schema.declarations`). To change a
description, a default or a range, edit that declaration and run this again.
"""

import dataclasses
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from building_demo import Plant, load_plant
from building_demo.control.cooling import Cooling
from building_demo.control.overrides import Overrides
from building_demo.parts.vessel import Vessel
from building_demo.results.observing import possible_observations
from fmu_src.variables import variables_of
from heatpump_component import Inputs, Machine, load_machine
from heatpump_component.core.io.templates import allowed_values, toml_value
from heatpump_component.core.schema.keys import Key, keys_in_file_order
from heatpump_component.core.schema.records import leaves
from heatpump_component.sizing.duty import Duty
from heatpump_component.sizing.fins import Fins
from heatpump_component.sizing.plates import Plates
from heatpump_component.sizing.tubes import Tubes
from heatpump_component.transient.control import FOLLOWED

PAGE = Path(__file__).with_name("reference.md")
_FILES = {
    "Machine file": Machine,
    "Plant file": Plant,
    "Sizing file": Duty,
    "Plates": Plates,
    "Tubes": Tubes,
    "Fins": Fins,
}

_INTRODUCTION = [
    "This page is generated from the declarations in the source, by `make reference`.",
    "",
    "A name in square brackets is a section. A key that is not required and shows no default may",
    "be left out. A bare number in a file is in the unit that the key's default and range show.",
]
_USUAL_PRESET = "uceeb-prototype"
_OTHER_PRESETS = "r32-split", "gas-engine-air"  # between them, they have every optional part


def page() -> str:
    """Return the whole page as Markdown."""
    lines = ["# Reference", "", *_INTRODUCTION]
    for title, record_type in _FILES.items():
        lines += ["", f"## {title}", *_table_head("Key", "Default", "Allowed", "Meaning")]
        lines += _key_rows(record_type, section_default=None, prefix="", listed={})

    machine = load_machine(_USUAL_PRESET)
    usual = _variable_rows(machine)
    others = [*map(load_machine, _OTHER_PRESETS), *map(machine.with_control, FOLLOWED)]
    optional = {
        name: row
        for other in others
        for name, row in _variable_rows(other).items()
        if name not in usual
    }
    head = _table_head("Name", "Kind", "Unit", "Meaning")
    lines += ["", "## FMU variables", "", "The machine file's numbers are parameters too."]
    lines += [*head, *usual.values()]
    lines += ["", "Machines with air, cooling, an engine or their own control also have:"]
    lines += [*head, *optional.values()]
    return "\n".join([*lines, *_controller_tables()]) + "\n"


def _controller_tables() -> Iterator[str]:
    """Yield the overrides, and the observations of a plant that has every optional part."""
    yield from ["", "## Overrides", "", "A [controller](controllers.md) may set these."]
    yield from _table_head("Name", "Allowed", "Meaning")
    for name, _, quantity in leaves(Overrides()):
        assert quantity
        yield _row(name, quantity.allowed_in_si, quantity.about)

    plant = dataclasses.replace(load_plant("flats"), buffer=Vessel(), cooling=Cooling())
    yield from ["", "## Observations", ""]
    yield "A controller sees these, if the plant has their part. The result's series has most too."
    yield from _table_head("Name", "Unit", "Meaning")
    for reading in possible_observations(plant):
        yield _row(reading.name, reading.unit, reading.about)


def _key_rows(
    record_type: Any, section_default: Any, prefix: str, listed: dict[type, str]
) -> Iterator[str]:
    """Yield a row for each key of a record, and for each key of its sections.

    If the record is a section whose default is a whole record, `section_default`, its keys take
    their defaults from that. `listed` holds the name under which each kind of section was last
    listed. Another section of that kind only refers to it, unless it has defaults of its own.
    """
    for name, key in keys_in_file_order(record_type).items():
        is_inherited = dataclasses.is_dataclass(section_default)
        default = getattr(section_default, name) if is_inherited else key.default
        about = key.declaration.about
        if not key.is_section:
            yield _row(prefix + name, _default_cell(key, default), allowed_values(key), about)
            continue
        heading = f"[{prefix}{name}]"
        if key.type in listed and not dataclasses.is_dataclass(default):
            yield _row(heading, _default_cell(key, default), f"as `{listed[key.type]}`", about)
        else:
            listed[key.type] = heading
            yield _row(heading, _default_cell(key, default), "", about)
            yield from _key_rows(key.type, default, f"{prefix}{name}.", listed)


def _default_cell(key: Key, default: Any) -> str:
    if default is dataclasses.MISSING:
        return "required"
    if default is None or key.is_section:
        return ""
    return f"`{toml_value(key, default)}`"


def _variable_rows(machine: Machine) -> dict[str, str]:
    """Return a row for each variable of a machine's FMU that is not a parameter, by its name."""
    rows = {}
    for variable in variables_of(machine, Inputs()):
        if variable.causality != "parameter":
            quantity = variable.quantity
            unit = "integer" if quantity.whole else quantity.unit
            rows[variable.name] = _row(variable.name, variable.causality, unit, quantity.about)
    return rows


def _table_head(*titles: str) -> list[str]:
    return ["", f"| {' | '.join(titles)} |", "|---" * len(titles) + "|"]


def _row(name: str, *cells: str) -> str:
    """Return a row of a table. Markdown wraps a long cell, but a bar or line break would end it."""
    safe_cells = [" ".join(cell.split()).replace("|", r"\|") for cell in cells]
    return f"| `{name}` | {' | '.join(safe_cells)} |"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
