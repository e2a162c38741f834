"""Tables of quantities: the one reader of points, data sheets, weather, draws and loads.

The caller says which columns it knows, each with its declaration. The reader finds them in the
header, in any order, converts them to SI and checks their ranges. Every message names its line.

>>> known = {"P_el": Quantity(unit="W", shown="W", low=0, about="Electric power"), "note": None}
>>> table = parse_table(TableFile(b"Note;p-el [kW]\\nfirst;1,5\\nsecond;\\n"), known)
>>> table.columns["P_el"].tolist()
[1500.0, nan]
>>> list(table.rows())
[(2, {'note': 'first', 'P_el': 1500.0}), (3, {'note': 'second'})]

Without a unit in the header, a column is in its declaration's shown unit. A cell may also carry a
unit of its own.
"""

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from heatpump_component.core.errors import HeatPumpWarning, InputError, located, quoted, suggestion
from heatpump_component.core.io import headings
from heatpump_component.core.io.cells import Cells, LateTexts, gather
from heatpump_component.core.io.plain_csv import read_plain
from heatpump_component.core.io.sheets import (
    BEGINS_LIKE_NUMBER,
    MOST_ROWS,
    Fits,
    IsKnown,
    Row,
    Sheet,
    TableFile,
)
from heatpump_component.core.io.table_options import NO_OPTIONS, TableOptions
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.units import converts, typed_unit

Columns: TypeAlias = Mapping[str, Quantity | None]
"""The columns that a table may hold: the declaration of each by its name, or `None` for text."""

_EXAMPLE_COLUMNS = 3  # how many known columns a message offers
_ENDS_IN_UNIT = re.compile(r"\d ?[^\d\s.,eE]")
_LOOKS_LIKE_UNIT = re.compile(
    r"^[\[°%€£$-]|^(deg.|[kM]?Wh?|[kMG]J|K|h|hr|(?i:hours)|s|L|m3|m³)$|/(h|hr|s|min|m2|m²|[kM]Wh)$"
    r"|^(?i:MBH|(k|MM)?Btuh?|tons?|therms?|gal|gpm|cfm|psi[ag]?)$"
)


@dataclass(frozen=True)
class Table:
    """The known columns that a file holds."""

    lines: Any
    """An array of the line in the file on which each row stands."""
    columns: dict[str, Any]
    """By name, an array of SI values with NaN for an empty cell, or an array of texts."""

    def rows(self) -> Iterator[tuple[int, dict[str, Any]]]:
        """Yield each row's line, and its values by name, without those of empty cells."""
        columns = (column.tolist() for column in self.columns.values())
        for line, *values in zip(self.lines.tolist(), *columns, strict=True):
            named = zip(self.columns, values, strict=True)
            yield line, {name: value for name, value in named if not _is_empty(value)}


def _is_empty(value: float | str) -> bool:
    return value == "" or value != value  # only NaN differs from itself


@dataclass(frozen=True)
class Header:
    """A table whose known columns have been found, and whose rows are still to be read."""

    file: TableFile
    sheet: Sheet
    places: dict[str, int]
    """The index of each known column in a row."""
    period_ends: tuple[int, ...] = ()
    """The index of each column that only repeats the time of the next row."""

    @property
    def units(self) -> dict[str, str]:
        """By name, the unit as the header spells it, or an empty text if it gives none."""
        header = self.sheet.header
        return {name: headings.name_and_unit(header[at])[1] for name, at in self.places.items()}

    @property
    def passed_over(self) -> list[str]:
        """The headings of all other columns, but for the `period_ends`."""
        used = *self.places.values(), *self.period_ends
        typed = enumerate(self.sheet.typed_header)
        return [text for at, text in typed if at not in used and headings.bare_name(text)]

    def check_units(self, known: Columns) -> None:
        """Refuse a wrong unit now, so that it is blamed on the header's line."""
        for name, unit in self.units.items():
            try:
                if quantity := known[name]:
                    quantity.typed_unit(unit)
            except InputError as error:
                raise InputError(f"line {self.sheet.header_line}: {name} {error}") from None

    def doubts_on_units(self, known: Columns) -> Iterator[str]:
        """Yield a sentence on each column that the user has named with a doubtful unit, or none."""
        first_row = self.sheet.first_rows[0][1] if self.sheet.first_rows else []
        for name, unit in self.units.items():
            place, quantity = self.places[name], known.get(name)
            typed = self.sheet.typed_header[place]
            is_named = any(headings.is_called(typed, text) for _, text in self.file.options.columns)
            if not (quantity and is_named):
                continue
            own, shown = headings.own_unit(typed), quantity.shown
            cell_has_unit = _ENDS_IN_UNIT.search("".join(first_row[place : place + 1]))
            if not (unit or cell_has_unit or shown == "1"):
                yield (
                    f"The column {quoted(typed)} states no unit, so it is read in {shown}; state "
                    f'it, as in --column "{name} [{shown}]=HEADING".'
                )
            elif own and _contradict(unit, own, quantity):
                yield f"The column {quoted(typed)} is read in {unit} as told, and not in {own}."

    def warn_of_others(self, known: Columns) -> None:
        """Warn of doubtful units, and name the columns that are not read, all in one warning."""
        for doubt in self.doubts_on_units(known):
            warnings.warn(f"{self.file.name}: {doubt}", HeatPumpWarning, stacklevel=1)
        if self.passed_over:
            message = headings.passed_over(self.passed_over, known, self.places)
            warnings.warn(f"{self.file.name}: {message}", HeatPumpWarning, stacklevel=1)

    def cells(self, numeric: Sequence[str], most_rows: int = MOST_ROWS) -> Cells:
        """Read the rows. `numeric` names the columns that hold numbers."""
        lines, texts = gather(self.sheet.chunks(), self.places, len(self.sheet.header), most_rows)
        return self._cells(lines, texts, numeric)

    def cells_of_log(self, numeric: Sequence[str]) -> Cells:
        """Do the same for a table that may have millions of rows, and whose cells may be gaps."""
        parsed = read_plain(self.file, self.sheet, self.places)
        if parsed is None:
            return self.cells(numeric)
        first_line = self.sheet.header_line + 1
        lines = np.arange(first_line, first_line + len(next(iter(parsed.values()))), dtype=np.int32)
        texts = LateTexts(self.places, lambda: self.cells(numeric).texts)
        return replace(self._cells(lines, texts, numeric), parsed=parsed)

    def cells_of(self, rows: Sequence[Row], numeric: Sequence[str]) -> Cells:
        """Do the same for rows that have been read already, and that may be short."""
        texts = {
            name: "\n".join("".join(cells[place : place + 1]) for _, cells in rows)
            for name, place in self.places.items()
        }
        return self._cells([line for line, _ in rows], texts, numeric)

    def _cells(self, lines: Any, texts: Mapping[str, str], numeric: Sequence[str]) -> Cells:
        return Cells(
            lines=lines,
            texts=texts,
            units=self.units,
            numeric=[name for name in numeric if name in texts],
            delimiter=self.sheet.delimiter,
            stated_mark=self.file.options.mark,
        )


def read_table(
    path: Path, known: Columns, options: TableOptions = NO_OPTIONS, most_rows: int = MOST_ROWS
) -> Table:
    """Read the known columns of a CSV or XLSX file, and warn of the others."""
    with located(path):
        return parse_table(TableFile.read(path, options), known, most_rows)


def parse_table(file: TableFile, known: Columns, most_rows: int = MOST_ROWS) -> Table:
    """Do the same for a file that has been read already."""
    header = find_header(file, known)
    header.check_units(known)
    cells = header.cells([name for name in known if known[name]], most_rows)
    columns = {}
    for name in cells.texts:
        if quantity := known[name]:
            columns[name] = cells.numbers(name, quantity)
        else:
            columns[name] = np.array(cells.column(name), dtype=object)
    file.tell_sheet(header.sheet.title)
    header.warn_of_others(known)
    return Table(cells.lines, columns)


def find_header(file: TableFile, known: Columns, fits: Fits | None = None) -> Header:
    """Find the known columns. A file without any is refused, with the headings that it has."""
    sheet = file.find(headings.recogniser(known), fits)
    if sheet is None:
        raise unknown_layout(file, known)
    return header_of(file, sheet, known)


def header_of(file: TableFile, sheet: Sheet, known: Columns) -> Header:
    """Find the known columns in a table that has been found already."""
    if sheet.first_rows and _is_row_of_units(sheet.first_rows[0][1]):
        sheet.take_units()
    names = {headings.bare_name(name): name for name in known}
    places: dict[str, int] = {}
    for place, heading in enumerate(sheet.header):
        if name := names.get(headings.bare_name(heading)):
            if name in places:
                raise InputError(f"line {sheet.header_line}: the column {name} appears twice")
            places[name] = place
    if not places:
        # The search for the header ignores a stray quote, and it did find a known name here.
        raise InputError(f"line {sheet.header_line}: the header has unbalanced quotes")
    return Header(file, sheet, places)


def unknown_layout(file: TableFile, known: Columns) -> InputError:
    """Return the refusal of a file that lacks our headings."""
    examples = [f"{name} [{quantity.shown}]" for name, quantity in known.items() if quantity]
    examples = examples[:_EXAMPLE_COLUMNS] or list(known)[:_EXAMPLE_COLUMNS]
    return InputError(
        f"has no header with known columns, such as: {', '.join(examples)}. "
        + headings.how_to_name(file.headings(), examples[0])
    )


def check_options(
    options: TableOptions,
    paths: Sequence[Path],
    names: Sequence[str],
    is_known: IsKnown | None = None,
) -> None:
    """Refuse a column or a sheet that the user names, and that we or all these files lack."""
    check_names(options, names, is_known)
    for complaint in unused_options(options, paths):
        raise InputError(f"{' and '.join(map(str, paths)) or 'no table is given'}: {complaint}")


def check_names(
    options: TableOptions, names: Sequence[str], is_known: IsKnown | None = None
) -> None:
    """Refuse a column's name that is none of `names`. With `is_known`, these are only examples."""
    for name, _ in options.columns:
        if not (is_known or headings.recogniser(names))(name):
            hint = suggestion(headings.name_and_unit(name)[0], names)
            raise InputError(
                f"{quoted(name)} is not a known column; expected NAME=HEADING with our name first, "
                f"such as {', '.join(names[:_EXAMPLE_COLUMNS])}.{hint}"
            )


def unused_options(options: TableOptions, paths: Sequence[Path]) -> Iterator[str]:
    """Yield a complaint for each heading or sheet that the user names and no file has."""
    if not (options.columns or options.sheet):
        return
    titles, cells, found = [], set(), []
    for path in dict.fromkeys(paths):
        with located(path):
            file = TableFile.read(path, options)
            titles += [sheet.title for sheet in file.sheets]
            cells |= file.top_cells()
            found += file.headings()
    for title in options.sheet or ():
        if title.strip().lower() not in (other.strip().lower() for other in titles):
            have = f"the sheets are {headings.listed(titles)}" if titles else "expected a workbook"
            yield f"there is no sheet {quoted(title)}; {have}"
    for _, typed in options.columns:
        if not any(headings.is_called(cell, typed) for cell in cells):
            have = f"; the headings are {headings.listed(found)}" if found else ""
            yield f"there is no heading {quoted(typed)}{have}"


def _contradict(unit: str, own: str, quantity: Quantity) -> bool:
    """Tell whether two spellings are of different units. An unknown one contradicts nothing."""
    units = [
        typed_unit(text, si)
        for text in (unit, own)
        for si in dict.fromkeys([quantity.unit, "J", "m3"])  # a log may hold amounts
        if converts(text, si)
    ]
    return len(units) == 2 and not (
        units[0].si == units[1].si and np.isclose(units[0].to_si(1), units[1].to_si(1), atol=0)
    )


def _is_row_of_units(cells: list[str]) -> bool:
    """Tell whether no cell begins like a number, and at least one can only be a unit."""
    has_number = any(map(BEGINS_LIKE_NUMBER.match, cells))
    return not has_number and any(map(_LOOKS_LIKE_UNIT.search, cells))
