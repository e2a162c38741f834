"""Keys: the declared fields of a record, as a file sees them.

A declaration gives a field's unit, range and meaning, and the dataclass gives its type and default.
A `Key` joins the two, which is all that is needed to read the field from a file or to document it.

A key is one of four things: a *section*, whose field holds another record; a *list*, whose field
holds a tuple of numbers or texts; a table of texts under names that the user chooses, whose field
holds `Pairs`; or a single value. Its *dotted name* is the path to it through the sections, such as
`compressor.map.power`. A field without a declaration is not a key, so no file can set it.
"""

import dataclasses
import functools
import typing
from collections.abc import Mapping
from typing import Any, TypeAlias

from heatpump_component.core.errors import InputError, quoted
from heatpump_component.core.schema.declarations import (
    Choice,
    Declaration,
    Quantity,
    declaration_of,
)

LONGEST_LIST = 50  # values

Pairs: TypeAlias = tuple[tuple[str, str], ...]
"""Names and their texts. Unlike a dictionary this is hashable, and a name may be repeated."""


@dataclasses.dataclass(frozen=True)
class Key:
    """One declared field of a record."""

    declaration: Declaration
    type: Any
    """The field's type. For an optional field, `X | None`, this is `X`."""
    default: Any
    """The field's default, or `dataclasses.MISSING` if it is required."""

    @property
    def is_section(self) -> bool:
        return dataclasses.is_dataclass(self.type)

    @property
    def is_list(self) -> bool:
        return typing.get_origin(self.type) is tuple

    @property
    def is_pairs(self) -> bool:
        return bool(self.type == Pairs)

    def read(self, typed: Any) -> Any:
        """Return the checked value of a key that is not a section, from what a file states.

        A list may be given as a single value, without brackets.
        """
        if typed is None:
            return None
        if self.is_pairs:
            return pairs_of(typed)
        if isinstance(self.declaration, Choice):
            options = self.declaration.options
            return _texts_of(typed) if self.is_list else self._read_choice(typed, options)
        assert isinstance(self.declaration, Quantity)
        if not self.is_list:
            return self.declaration.read(typed)
        items = typed if isinstance(typed, list | tuple) else [typed]
        if not 1 <= len(items) <= LONGEST_LIST:
            raise InputError(f"has {len(items)} values; expected 1 to {LONGEST_LIST}")
        return tuple(self.declaration.read(item) for item in items)

    def _read_choice(self, typed: Any, options: tuple[str, ...]) -> Any:
        """Return an option as it is declared, in any case and with spaces for its hyphens."""
        if not isinstance(typed, self.type):
            expected = "true or false" if self.type is bool else "a text in quotes"
            raise InputError(f"is {quoted(typed)}; expected {expected}")
        if not options:
            return typed
        for option in options:
            if option.lower() == "-".join(typed.lower().split()):
                return option
        raise InputError(f"is {quoted(typed)}; expected one of {', '.join(options)}")


def pairs_of(table: Any) -> Pairs:
    """Return the pairs of a table in which each name has a text, or a list of texts.

    TOML takes a name with a point for a table within the table, which is undone here.

    >>> pairs_of({"time": ["Zeit", "ts"], "condenser": {"T_out": "flow"}})
    (('time', 'Zeit'), ('time', 'ts'), ('condenser.T_out', 'flow'))
    """
    if not isinstance(table, Mapping):
        raise InputError(f'is {quoted(table)}; expected a table of entries such as NAME = "TEXT"')
    pairs: list[tuple[str, str]] = []
    for name, value in table.items():
        if isinstance(value, Mapping):
            pairs += [(f"{name}.{inner}", text) for inner, text in pairs_of(value)]
        elif value is not None:
            pairs += [(str(name), text) for text in _texts_of(value)]
    return tuple(pairs)


def _texts_of(typed: Any) -> tuple[str, ...]:
    """Read one text or a list of them. A whole number counts as one, as in a sheet called 2024."""
    items = typed if isinstance(typed, list | tuple) else [typed]
    are_texts = all(type(item) in (str, int) and str(item).strip() for item in items)
    if not (are_texts and 1 <= len(items) <= LONGEST_LIST):
        raise InputError(f"is {quoted(typed)}; expected a text in quotes, or a list of them")
    return tuple(map(str, items))


_type_hints = functools.cache(typing.get_type_hints)  # slow, and asked for by each check


def keys_of(record_type: Any) -> dict[str, Key]:
    """Return a record's own keys by name, in the order of its fields."""
    hints = _type_hints(record_type)
    keys = {}
    for field in dataclasses.fields(record_type):
        if declaration := declaration_of(field):
            hint = hints[field.name]
            if type(None) in typing.get_args(hint):
                hint = typing.get_args(hint)[0]
            keys[field.name] = Key(declaration, hint, field.default)
    return keys


def keys_in_file_order(record_type: Any) -> dict[str, Key]:
    """Return a record's own keys with the sections last, which is the order that TOML needs."""
    return dict(sorted(keys_of(record_type).items(), key=lambda item: item[1].is_section))


def dotted_keys(record_type: Any, prefix: str = "") -> dict[str, Key]:
    """Return the keys of a record and of all its sections, by their dotted names."""
    found = {}
    for name, key in keys_of(record_type).items():
        found[prefix + name] = key
        if key.is_section:
            found |= dotted_keys(key.type, f"{prefix}{name}.")
    return found
