"""Writing a record out again: as a commented file for people, or as an exact document.

In a commented file, which is what `heatpump init` writes, each key stands below its description and
its range. A key that is left out is there too, as a comment, so that the user sees what can be set.

>>> from dataclasses import dataclass
>>> from heatpump_component.core.schema.declarations import quantity
>>> @dataclass(frozen=True)
... class Tank:
...     volume: float = quantity("m3", shown="L", low=0.01, high=2, about="Water in the tank")
...     height: float | None = quantity("m", default=None, about="Height of the tank")
>>> print(commented_file(Tank(0.3), "# My tank", format=1), end="")
# My tank
<BLANKLINE>
format = 1
<BLANKLINE>
# Water in the tank
# Allowed: 10 L to 2000 L
volume = "300 L"
<BLANKLINE>
# Height of the tank
# height =
"""

import dataclasses
import json
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from heatpump_component.core.io.documents import Document
from heatpump_component.core.schema.declarations import UNBOUNDED, Choice, Quantity
from heatpump_component.core.schema.keys import Key, Pairs, keys_in_file_order, keys_of

_COMMENT_WIDTH = 88  # characters, so that a comment fits an editor's window

_SHOWN_DIGITS = 10
"""Significant digits in a commented file: enough for any input, and few enough to hide the rounding
errors of converting to SI and back."""


def exact_document(record: Any) -> Document:
    """Return a document in SI units from which `build_record` makes the very same record."""
    document: Document = {}
    for name, key in keys_of(type(record)).items():
        value = getattr(record, name)
        if value is None:
            continue
        if key.is_section:
            document[name] = exact_document(value)
        elif key.is_pairs:
            document[name] = _texts_by_name(value)
        elif not isinstance(key.declaration, Quantity):
            document[name] = value
        elif key.is_list:
            document[name] = [_exact_text(item, key.declaration) for item in value]
        else:
            document[name] = _exact_text(value, key.declaration)
    return document


def _texts_by_name(pairs: Pairs) -> dict[str, list[str]]:
    return {name: [text for other, text in pairs if other == name] for name, _ in pairs}


def _exact_text(value: float, quantity: Quantity) -> str:
    """Seventeen digits restore any float. The unit is stated, or the shown one would be assumed."""
    unit = "" if quantity.unit == "1" else quantity.unit
    return f"{float(value):.16e} {unit}"


def commented_file(
    record: Any, heading: str, *, has_all_keys: bool = False, **first_keys: str | int
) -> str:
    """Return the text of a TOML file that states a record, with every key explained.

    `heading` is the comment at the top. `first_keys`, such as `format`, are keys of the file that
    are not fields of the record. With `has_all_keys`, a section that is left out also shows its
    keys and their defaults, as comments. That would make a machine's file three times as long.
    """
    first_lines = [f"{name} = {_plain_toml(value)}" for name, value in first_keys.items()]
    lines = _lines_of(type(record), record, "", has_all_keys)
    return "\n".join([heading, "", *first_lines, *lines]) + "\n"


def comment_lines(text: str) -> list[str]:
    """Return a text as lines of TOML comment. A name such as "MEG-30%" is never broken."""
    return textwrap.wrap(
        text,
        _COMMENT_WIDTH,
        initial_indent="# ",
        subsequent_indent="# ",
        break_long_words=False,
        break_on_hyphens=False,
    )


def heading_of(path: Path) -> str:
    """Return the comment with which a bundled file begins, up to the first empty line."""
    return path.read_text("utf-8").partition("\n\n")[0]


def toml_value(key: Key, value: Any) -> str:
    """Return the value of a key as a file states it, with a number in its shown unit."""
    if key.is_pairs:
        entries = (map(_plain_toml, entry) for entry in _texts_by_name(value).items())
        return f"{{ {', '.join(map(' = '.join, entries))} }}"
    if not isinstance(key.declaration, Quantity):
        return _plain_toml(value)
    if key.is_list:
        return f"[{', '.join(_toml_number(item, key.declaration) for item in value)}]"
    return _toml_number(value, key.declaration)


def _toml_number(value: float, quantity: Quantity) -> str:
    text = quantity.show(value, digits=_SHOWN_DIGITS)
    return text if quantity.shown == "1" else f'"{text}"'


def _plain_toml(value: object) -> str:
    """TOML spells texts, lists of them, integers, true and false as JSON does."""
    return json.dumps(value, ensure_ascii=False)


def allowed_values(key: Key) -> str:
    """Return a key's range or its options in words, or an empty text if it has neither."""
    if isinstance(key.declaration, Quantity):
        return key.declaration.allowed
    if isinstance(key.declaration, Choice):
        return ", ".join(key.declaration.options)
    return ""


def _lines_of(record_type: Any, record: Any, prefix: str, has_all_keys: bool) -> Iterator[str]:
    """Yield the lines of a record's keys and sections. `prefix` begins its dotted names.

    The record of a section that is left out is `None`, and all its lines are comments.
    """
    for name, key in keys_in_file_order(record_type).items():
        value = None if record is None else getattr(record, name)
        # An empty line shows which key a comment belongs to, and a second one sets off a section.
        yield from ["", ""] if key.is_section else [""]
        yield from comment_lines(key.declaration.about)
        if _is_restricted(key):
            yield from comment_lines(f"Allowed: {allowed_values(key)}")
        if key.is_section:
            yield f"# [{prefix}{name}]" if value is None else f"[{prefix}{name}]"
            if has_all_keys or value is not None:
                yield from _lines_of(key.type, value, f"{prefix}{name}.", has_all_keys)
        elif value is not None:
            yield f"{name} = {toml_value(key, value)}"
        elif record is None and key.default not in (None, (), dataclasses.MISSING):
            yield f"# {name} = {toml_value(key, key.default)}"
        else:
            yield f"# {name} ="


def _is_restricted(key: Key) -> bool:
    """Tell whether a key has limits or options that are worth a line of comment."""
    if isinstance(key.declaration, Quantity):
        return key.declaration.low > -UNBOUNDED or key.declaration.high < UNBOUNDED
    return bool(allowed_values(key))
