"""Tables of quantities: the one reader of points, data sheets, weather, draws and loads.

The caller says which columns it knows, each with its declaration. The reader finds them in the
header, in any order, converts them to SI and checks their ranges. Every message names its line.

>>> known = {"P_el": Quantity(unit="W", shown="W", low=0, about="Electric power"), "note": None}
>>> table = parse_table(b"Note;p-el [kW]\\nfirst;1,5\\nsecond;\\n", known)
>>> table.columns["P_el"].tolist()
[1500.0, nan]
>>> list(table.rows())
[(2, {'note': 'first', 'P_el': 1500.0}), (3, {'note': 'second'})]

In a column's name, case, spaces, points, hyphens and underscores do not matter. Its unit follows in
brackets, or stands in a second row of the header; without either, it is the declaration's shown
unit. A cell may also carry a unit of its own.
"""

import itertools
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from heatpump_component.core.errors import (
    HeatPumpWarning,
    InputError,
    located,
    quoted,
    suggestion,
)
from heatpump_component.core.io import sheets
from heatpump_component.core.io.files import read_bytes
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.numbers import LONGEST_TEXT, evident_decimal_mark

Columns: TypeAlias = Mapping[str, Quantity | None]
"""The columns that a table may hold: the declaration of each by its name, or `None` for text."""

_CHUNK_ROWS = 50_000  # rows converted at a time, since texts take far more memory than numbers
_EXAMPLE_COLUMNS = 3  # how many known columns a message offers

_BEGINS_LIKE_NUMBER = re.compile(r"[-+\u2212(]?[.,]?\d(?!/[a-z])")  # but 1/s is a unit
_LOOKS_LIKE_UNIT = re.compile(r"^[\[°%-]|^(deg.|k?W|K|h|s)$|/[hs]$")

# A column of cells, one on each line, that hold nothing but numbers.
_PLAIN_WITH_COMMA = re.compile(r"[-0-9,\n]*")
_PLAIN_WITH_POINT = re.compile(r"[-+0-9.eE\n]*")


@dataclass(frozen=True)
class Table:
    """The known columns that a file holds."""

    lines: Any
    """An array of the line in the file on which each row stands."""
    columns: dict[str, Any]
    """By name, an array of SI values with NaN for an empty cell, or an array of texts."""
    units: dict[str, str]
    """By name, the unit as the header spells it, or an empty text if it gives none."""

    def rows(self) -> Iterator[tuple[int, dict[str, Any]]]:
        """Yield each row's line, and its values by name, without those of empty cells."""
        columns = (column.tolist() for column in self.columns.values())
        for line, *values in zip(self.lines.tolist(), *columns, strict=True):
            named = zip(self.columns, values, strict=True)
            yield line, {name: value for name, value in named if not _is_empty(value)}

    def full(self, name: str) -> Any:
        """Return a column of numbers, and refuse the table if it lacks the column or any cell."""
        if name not in self.columns:
            raise InputError(f"has no column {name}")
        is_gap = np.isnan(self.columns[name])
        if is_gap.any():
            raise InputError(f"line {self.lines[is_gap.argmax()]}: {name} is empty; fill the gap")
        return self.columns[name]


def _is_empty(value: float | str) -> bool:
    return value == "" or value != value  # only NaN differs from itself


def read_table(
    path: Path, known: Columns, *, most_rows: int = sheets.MOST_ROWS, warn: bool = True
) -> Table:
    """Read the known columns of a CSV or XLSX file. With `warn`, warn of each other column."""
    with located(path):
        data = read_bytes(path, sheets.LARGEST_FILE)
        return parse_table(data, known, most_rows=most_rows, warn_as=path if warn else None)


def parse_table(
    data: bytes, known: Columns, *, most_rows: int = sheets.MOST_ROWS, warn_as: object = None
) -> Table:
    """Read the known columns from the content of a file.

    `warn_as` is what a warning of an unknown column calls the file. Without it, there is none.
    """
    rows, places, units, width = find_table(data, known, warn_as)
    return convert(rows, places, units, known, width, most_rows)


def find_table(
    data: bytes, known: Columns, warn_as: object = None
) -> tuple[Iterator[sheets.Row], dict[str, int], dict[str, str], int]:
    """Return the rows as texts, and the `places`, `units` and `width` that `convert` takes."""
    names = {_simplified(name): name for name in known}

    def is_known(heading: str) -> bool:
        return bare_name(heading) in names

    rows = sheets.read_rows(data, is_known)
    first = next(rows, None)
    if first is None:
        examples = [f"{name} [{quantity.shown}]" for name, quantity in known.items() if quantity]
        raise InputError(
            f"has no header with known columns, such as: {', '.join(examples[:_EXAMPLE_COLUMNS])}"
        )
    line, header = first

    second = next(rows, None)
    if second and _is_row_of_units(second[1]):
        line, unit_cells = second
        header = [*map(_with_unit, header, unit_cells), *header[len(unit_cells) :]]
    elif second:
        rows = itertools.chain([second], rows)

    with located(f"line {line}"):
        places, units = _find_columns(header, names, known, warn_as)
    return rows, places, units, len(header)


def bare_name(heading: str) -> str:
    """Return a heading in the form in which it is compared: simplified, and without its unit."""
    typed_name, _ = _name_and_unit(heading)
    return _simplified(typed_name)


def _simplified(name: str) -> str:
    """Return a column's name without those differences of spelling that do not matter."""
    return re.sub(r"[\s._-]", "", name).lower()


def _name_and_unit(heading: str) -> tuple[str, str]:
    """Split a heading at its first bracket.

    >>> _name_and_unit("P_el (kW)"), _name_and_unit("COP")
    (('P_el', 'kW'), ('COP', ''))
    """
    name, *unit = re.split(r"[\[(]", heading.strip(' "#\n'), maxsplit=1)
    return name.strip(), "".join(unit).rstrip("]) ")


def _is_row_of_units(cells: list[str]) -> bool:
    """Tell whether no cell begins like a number, and at least one can only be a unit."""
    has_number = any(map(_BEGINS_LIKE_NUMBER.match, cells))
    return not has_number and any(map(_LOOKS_LIKE_UNIT.search, cells))


def _with_unit(heading: str, unit_cell: str) -> str:
    """Add the unit from a second row to a heading, unless the heading has one already."""
    unit = unit_cell.strip("[]() ")
    _, own_unit = _name_and_unit(heading)
    return heading if own_unit or unit in ("", "-") else f"{heading} [{unit}]"


def _find_columns(
    header: list[str], names: Mapping[str, str], known: Columns, warn_as: object
) -> tuple[dict[str, int], dict[str, str]]:
    """Return the index and the typed unit of each known column that is in the header.

    `names` leads from the simplified name of a known column to its proper name.
    """
    places = {}
    units = {}
    for index, heading in enumerate(header):
        typed_name, unit = _name_and_unit(heading)
        name = names.get(_simplified(typed_name))
        if name is None:
            if typed_name and warn_as:
                ignored = f"{warn_as}: the column {quoted(heading)} is not known and is ignored."
                hint = suggestion(typed_name, known)
                warnings.warn(ignored + hint, HeatPumpWarning, stacklevel=1)
            continue
        if name in places:
            raise InputError(f"the column {name} appears twice")
        try:
            if quantity := known[name]:
                quantity.typed_unit(unit)  # so that a wrong unit is blamed on the header's line
        except InputError as error:
            raise InputError(f"{name} {error}") from None
        places[name] = index
        units[name] = unit
    if not places:
        # The search for the header ignores quotes, and it did find a known name on this line.
        raise InputError("the header has unbalanced quotes")
    return places, units


def convert(
    records: Iterator[sheets.Row],
    places: Mapping[str, int],
    units: Mapping[str, str],
    known: Columns,
    width: int,
    most_rows: int,
) -> Table:
    """Turn rows of texts into checked columns. A format with no header of ours can start here.

    `records` are the rows, without any header. `places` gives the index of each column's cell in a
    row, and `units` the unit of its numbers. No row may have content beyond `width` cells.
    """
    line_chunks: list[Any] = []
    column_chunks: dict[str, list[Any]] = {name: [] for name in places}
    last_place = max(places.values())
    decimal_mark = None
    while chunk := list(itertools.islice(records, _CHUNK_ROWS)):
        for line, cells in chunk:
            if len(cells) <= last_place or any(cells[width:]):
                raise InputError(f"line {line}: has {len(cells)} cells; expected {width}")
        lines = np.array([line for line, _ in chunk])
        line_chunks.append(lines)
        if sum(map(len, line_chunks)) > most_rows:
            raise InputError(f"has more than the limit of {most_rows:,} rows")

        texts = {name: [cells[place] for _, cells in chunk] for name, place in places.items()}
        if decimal_mark is None:
            numeric = {text for name in places if known[name] for text in texts[name]}
            decimal_mark = agreed_decimal_mark(numeric)
        for name, column in texts.items():
            if quantity := known[name]:
                values = _convert_at_once(column, quantity, units[name], decimal_mark)
                if values is None:
                    values = _convert_each(column, lines, name, quantity, units[name], decimal_mark)
            else:
                values = np.array(column, dtype=object)
            column_chunks[name].append(values)
    if not line_chunks:
        raise InputError("has 0 rows of values; expected at least one")
    columns = {name: np.concatenate(chunks) for name, chunks in column_chunks.items()}
    return Table(np.concatenate(line_chunks), columns, dict(units))


def agreed_decimal_mark(texts: set[str]) -> str | None:
    """Return the decimal mark of a table, if some of its numbers prove one and none the other."""
    marks = {evident_decimal_mark(text[:LONGEST_TEXT].lstrip("+-")) for text in texts} - {None}
    return marks.pop() if len(marks) == 1 else None


def _convert_at_once(
    texts: Sequence[str], quantity: Quantity, unit: str, decimal_mark: str | None
) -> Any:
    """Convert a column quickly if all its cells are plain numbers in range; else return `None`."""
    joined = "\n".join(texts)
    plain = _PLAIN_WITH_COMMA if decimal_mark == "," else _PLAIN_WITH_POINT
    if quantity.whole or not plain.fullmatch(joined):
        return None
    try:
        typed: Any = np.array(joined.replace(",", ".").split("\n"), dtype=float)
    except ValueError:
        return None
    if len(typed) != len(texts):  # a quoted cell holds a line break
        return None
    values = quantity.typed_unit(unit).to_si(typed)
    return values if quantity.admits(values).all() else None


def _convert_each(
    texts: Sequence[str],
    lines: Any,
    name: str,
    quantity: Quantity,
    unit: str,
    decimal_mark: str | None,
) -> Any:
    """Convert a column cell by cell, which reads any spelling and names the line of a fault."""
    value_of = {"": np.nan}
    for line, text in zip(lines, texts, strict=True):
        if text not in value_of:
            try:
                value_of[text] = quantity.read(text, unit, decimal_mark)
            except InputError as error:
                raise InputError(f"line {line}: {name} {error}") from None
    return np.array([value_of[text] for text in texts], dtype=float)
