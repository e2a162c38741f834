"""Tables of quantities, read from CSV as people and spreadsheets save it."""

import csv
import io
import re
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from heatpump_component.core.declarations import Quantity
from heatpump_component.core.errors import (
    HeatPumpWarning,
    InputError,
    located,
    quoted,
    suggestion,
)
from heatpump_component.core.files import MEGABYTE, read_text
from heatpump_component.core.numbers import evident_decimal_mark

LARGEST_FILE = 20 * MEGABYTE
MOST_ROWS = 100_000

_DELIMITERS = ",;\t|"
_MOST_TITLE_LINES = 50


@dataclass(frozen=True)
class Row:
    line: int
    values: dict[str, float]
    """In SI units, without the cells that are empty."""


@dataclass(frozen=True)
class _Column:
    name: str
    unit: str
    quantity: Quantity


def read_table(path: Path, quantities: Mapping[str, Quantity]) -> list[Row]:
    """Read the columns named in `quantities`, each headed like `P_el [kW]`."""
    with located(path):
        lines = read_text(path, LARGEST_FILE).split("\n")
        start, delimiter = _find_header(lines, quantities)
        (_, header), *records = _records(lines, start, delimiter)
        if not 1 <= len(records) <= MOST_ROWS:
            raise InputError(f"has {len(records)} rows of values; expected 1 to {MOST_ROWS}")
        with located(f"line {start + 1}"):
            columns = _columns(header, quantities, path)
        mark = _decimal_mark(cells[i] for _, cells in records for i in columns if i < len(cells))
        rows = []
        for line, cells in records:
            with located(f"line {line}"):
                if any(cells[len(header) :]) or len(cells) <= max(columns):
                    raise InputError(
                        f"has {len(cells)} cells; expected {len(header)}, as the header"
                    )
                rows.append(Row(line, _values(cells, columns, mark)))
        return rows


def _find_header(lines: list[str], quantities: Mapping[str, Quantity]) -> tuple[int, str]:
    """Return the line and the delimiter with which most known column names appear."""
    known = set(map(_plain, quantities))

    def score(candidate: tuple[int, str]) -> int:
        cells = lines[candidate[0]].split(candidate[1])
        return sum(_plain(_name_and_unit(cell)[0]) in known for cell in cells)

    candidates = [
        (i, mark) for i in range(min(len(lines), _MOST_TITLE_LINES)) for mark in _DELIMITERS
    ]
    best = max(candidates, key=score)
    if score(best) == 0:
        examples = ", ".join(f"{name} [{q.shown}]" for name, q in list(quantities.items())[:3])
        raise InputError(f"has no header with known columns, such as: {examples}")
    return best


def _records(lines: list[str], start: int, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    text = io.StringIO("\n".join(lines[start:]))
    reader = csv.reader(text, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            stripped = [cell.strip() for cell in cells]
            if any(stripped) and (reader.line_num == 1 or not stripped[0].startswith("#")):
                yield start + reader.line_num, stripped
    except csv.Error as error:
        raise InputError(f"line {start + reader.line_num}: is not valid CSV ({error})") from None


def _columns(
    header: list[str], quantities: Mapping[str, Quantity], path: Path
) -> dict[int, _Column]:
    names = {_plain(name): name for name in quantities}
    columns: dict[int, _Column] = {}
    for index, heading in enumerate(header):
        typed, unit = _name_and_unit(heading)
        name = names.get(_plain(typed))
        if name is None:
            if typed:
                ignored = f"{path}: the column {quoted(heading)} is not known and is ignored."
                warnings.warn(
                    ignored + suggestion(typed, quantities), HeatPumpWarning, stacklevel=1
                )
        elif any(column.name == name for column in columns.values()):
            raise InputError(f"the column {name} appears twice")
        else:
            try:
                quantities[name].typed_unit(unit)
            except InputError as error:
                raise InputError(f"{name} {error}") from None
            columns[index] = _Column(name, unit, quantities[name])
    if not columns:
        raise InputError("the header has unbalanced quotes")
    return columns


def _values(cells: list[str], columns: dict[int, _Column], mark: str | None) -> dict[str, float]:
    values = {}
    for index, column in columns.items():
        try:
            if cells[index]:
                values[column.name] = column.quantity.read(cells[index], column.unit, mark)
        except InputError as error:
            raise InputError(f"{column.name} {error}") from None
    return values


def _name_and_unit(heading: str) -> tuple[str, str]:
    name, *unit = re.split(r"[\[(]", heading.strip(' "#'), maxsplit=1)
    return name.strip(), "".join(unit).rstrip("]) ")


def _plain(name: str) -> str:
    return re.sub(r"[\s._-]", "", name).lower()


def _decimal_mark(cells: Iterator[str]) -> str | None:
    """Return the decimal mark of the table, if its numbers agree on one."""
    marks = {evident_decimal_mark(cell.lstrip("+-")) for cell in cells} - {None}
    return marks.pop() if len(marks) == 1 else None
