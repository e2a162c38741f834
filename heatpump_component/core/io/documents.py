"""TOML documents: finding and reading a file, and changing its keys.

A file becomes a record in three steps:

    file --read_document--> document --apply_settings--> document --build_record--> record

A *document* is a file's content as nested dictionaries, with each value still as the user typed it.
*Settings* are changes to it, by dotted key, from `--set` or from a program. They are applied before
anything is checked, so a setting is read and refused exactly as the same line in the file would be.

>>> document = {"tank": {"volume": "300 L"}, "subcooler": {"UA": 80}}
>>> apply_settings(document, parse_settings(["tank.volume=500 L", "subcooler=none"]))
>>> document
{'tank': {'volume': '500 L'}, 'subcooler': None}

TOML has no null, so the text "none" stands for `None`: the key or section is then left out.

This module also offers `build_record` of `validation`, and `keys_of` and `dotted_keys` of
`schema.keys`, so that the reader of a kind of file finds all that it needs in one place.
"""

import re
import tomllib
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from heatpump_component.core.errors import InputError, quoted, suggestion
from heatpump_component.core.io.files import MEGABYTE, read_text
from heatpump_component.core.io.validation import build_record
from heatpump_component.core.schema.keys import dotted_keys, keys_of

__all__ = [
    "Document",
    "apply_settings",
    "build_record",
    "bundled_names",
    "dotted_keys",
    "find_file",
    "flat",
    "keys_of",
    "parse_settings",
    "read_document",
    "read_versioned",
    "split_assignment",
    "with_removals",
]

Document: TypeAlias = dict[str, Any]

LARGEST_FILE = 1 * MEGABYTE

_LABELS = "name", "currency"
"""The keys that take any text, so that for them "none" is a value like any other."""

_LIST_ELEMENT = re.compile(r"(?P<name>\w+)\[(?P<index>\d{1,3})\]")


def find_file(name: str | Path, bundled: Path, kind: str, folder: Path = Path()) -> Path:
    """Return the file that a user means by a name.

    The name is first tried as a path, relative to `folder`, and then as that of a file that comes
    with the package, in the folder `bundled`. `kind` is what a message calls such a file.
    """
    names = bundled_names(bundled)
    try:
        if (folder / name).is_file():
            return folder / name
    except (OSError, ValueError):
        pass  # not even a possible file name
    if str(name) in names:
        return bundled / f"{name}.toml"
    raise InputError(
        f"{name} is neither a file nor a bundled {kind} ({', '.join(names)})."
        f"{suggestion(str(name), names)}"
    )


def bundled_names(folder: Path) -> list[str]:
    """Return the names of the TOML files in a folder, without their suffix."""
    return sorted(path.stem for path in folder.glob("*.toml"))


def read_document(path: Path, newest_format: int) -> Document:
    """Read a TOML file, for a caller that treats all formats up to the newest alike."""
    _, document = read_versioned(path, newest_format)
    return document


def read_versioned(
    path: Path, newest_format: int, unstated: Callable[[Document], int] = lambda _: 1
) -> tuple[int, Document]:
    """Return the version that a TOML file states in its key `format`, and the rest of the file.

    `unstated` tells the version of a file without that key. One from a later release is refused.
    """
    document = _parse(read_text(path, LARGEST_FILE))
    if not document:
        raise InputError(f"is empty; expected at least: format = {newest_format}")
    version = document.pop("format") if "format" in document else unstated(document)
    if type(version) is not int:  # `isinstance` would accept true and false
        raise InputError(f"format is {quoted(version)}; expected a whole number, without quotes")
    if not 1 <= version <= newest_format:
        raise InputError(
            f"format is {quoted(version)}; this release reads formats up to {newest_format}"
        )
    return version, document


def _parse(text: str) -> Document:
    try:
        document: Document = with_removals("", tomllib.loads(text))
    except (ValueError, RecursionError) as error:
        shown_line = ""
        if place := re.search(r"at line (\d+)", str(error)):
            line = text.splitlines()[int(place[1]) - 1]
            shown_line = f": {quoted(line.strip())}"
        raise InputError(
            f'is not valid TOML. {error}{shown_line}. A setting reads: key = "4.5 kW"'
        ) from None
    return document


def with_removals(key: str, value: Any) -> Any:
    """Return the value of a key or section, with `None` in place of each text "none".

    >>> with_removals("machine", {"name": "none", "subcooler": "none"})
    {'name': 'none', 'subcooler': None}
    """
    if isinstance(value, dict):
        return {name: with_removals(name, item) for name, item in value.items()}
    is_none = isinstance(value, str) and value.strip().lower() == "none"
    is_label = key.rpartition(".")[2] in _LABELS
    return None if is_none and not is_label else value


def parse_settings(assignments: Iterable[str]) -> dict[str, Any]:
    """Read `KEY=VALUE` texts. A value is TOML or, failing that, plain text; `none` removes a key.

    >>> parse_settings(["tank.volume=300 L", "range=[1.5, 6]", "subcooler=none"])
    {'tank.volume': '300 L', 'range': [1.5, 6], 'subcooler': None}
    """
    settings = {}
    for assignment in assignments:
        key, text = split_assignment("--set", assignment)
        try:
            settings[key] = tomllib.loads(f"value = {text}")["value"]
        except (ValueError, RecursionError):
            settings[key] = None if text.lower() == "none" else text
    return settings


def split_assignment(option: str, assignment: str) -> tuple[str, str]:
    """Return the two sides of `KEY=VALUE`. `option` is the flag that a message should name."""
    key, equals, text = (part.strip() for part in assignment.partition("="))
    if not (key and equals):
        raise InputError(f"{option} is {quoted(assignment)}; expected KEY=VALUE")
    return key, text


def apply_settings(document: Document, settings: Mapping[str, Any]) -> None:
    """Change a document in place.

    A key is dotted, as `condenser.UA`, and may name one element of a list, as
    `compressor.volumetric_efficiency[1]`.
    """
    for key, typed in settings.items():
        value = with_removals(key, typed)
        section = _section_of(key, document, settings)
        name = key.rpartition(".")[2]
        if element := _LIST_ELEMENT.fullmatch(name):
            items = section.get(element["name"])
            index = int(element["index"])
            if not isinstance(items, list) or index >= len(items):
                raise InputError(f"{key} is not in the file; set the whole list instead")
            # A new list, since the old one may be the caller's, from an earlier setting.
            section[element["name"]] = [*items[:index], value, *items[index + 1 :]]
        else:
            section[name] = value


def _section_of(key: str, document: Document, settings: Mapping[str, Any]) -> Document:
    """Return the section that holds a dotted key, and create it if the document lacks it."""
    path = key.split(".")[:-1]
    section = document
    for depth, name in enumerate(path, start=1):
        if section.get(name) is None:
            dotted_name = ".".join(path[:depth])
            if name in section and dotted_name in settings:
                raise InputError(f"{key} cannot be set, because {dotted_name} is set to none")
            section[name] = {}
        section = section[name]
        if not isinstance(section, dict):
            raise InputError(f"{key} cannot be set, because {name} is not a section")
    return section


def flat(table: Document, prefix: str = "") -> Document:
    """Return nested dictionaries as one, with dotted keys.

    >>> flat({"tank": {"volume": 300}, "name": "house"})
    {'tank.volume': 300, 'name': 'house'}
    """
    found: Document = {}
    for name, value in table.items():
        if isinstance(value, dict):
            found |= flat(value, f"{prefix}{name}.")
        else:
            found[prefix + name] = value
    return found
