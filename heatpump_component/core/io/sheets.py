"""The header and the rows of a table, from a CSV or XLSX file as people and spreadsheets save them.

Such a file may begin with titles and notes, and a CSV file may use any of several delimiters. We
find the *header* by trying each line near the top, with each delimiter, and taking the one in which
the caller recognises most column names. Headings that the user has named get our names first.

>>> file = TableFile(b"Rig 2, March\\nT;P\\n35;1,5\\n\\n# a note\\n55;2,1\\n")
>>> sheet = file.find(is_known=lambda cell: cell in ("T", "P"))
>>> sheet.header, list(sheet.rows())
(['T', 'P'], [(3, ['35', '1,5']), (6, ['55', '2,1'])])

Nothing here interprets a cell; `cells` does that.
"""

import functools
import itertools
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from heatpump_component.core.errors import InputError, Notice, quoted
from heatpump_component.core.io.archives import is_workbook, read_data
from heatpump_component.core.io.chunks import (
    LONGEST_HEADER,
    Chunk,
    chunks_of_csv,
    chunks_of_workbook,
    lines_of_table,
    loosely_split,
    with_content,
)
from heatpump_component.core.io.files import MEGABYTE, decode, lines_of
from heatpump_component.core.io.headings import listed, renamed, renamed_header, with_unit
from heatpump_component.core.io.table_options import NO_OPTIONS, TableOptions
from heatpump_component.core.io.workbooks import Row as Row
from heatpump_component.core.io.workbooks import Worksheet, worksheets
from heatpump_component.core.schema.keys import Pairs

# Our limits, which admit ten years at steps of a minute.
MOST_ROWS = 6_000_000
LARGEST_FILE = 600 * MEGABYTE

BEGINS_LIKE_NUMBER = re.compile(r"[-+\u2212(]?[.,]?\d(?!/[a-z])")  # but 1/s is a unit

_DELIMITERS = ";\t|,"  # in a tie the comma comes last, since it may also be a decimal mark
_MOST_TITLE_LINES = 50  # how far down the header is looked for
_FIRST_ROWS = 10  # below the header, which a reader may look at before it reads them all

IsKnown: TypeAlias = Callable[[str], bool]
"""Tells whether a cell names a column."""

Fits: TypeAlias = Callable[[list[str]], bool]
"""Tells whether a header has the columns that make it the table which is sought."""


@dataclass
class Sheet:
    """One table: its header, and the rows below it, which can be read once."""

    title: str | None
    """The name of a workbook's sheet, if it has several."""
    delimiter: str
    """Between the cells of a CSV file. It is empty for a workbook or a single column."""
    header_line: int
    header: list[str]
    """The headings, with our names for those that the user has named."""
    typed_header: list[str]
    """The headings as the file has them."""
    first_rows: list[Row]
    _later_rows: Iterator[Chunk]

    def take_units(self) -> None:
        """Take the first row for a second row of the header, which holds the units."""
        self.header_line, units = self.first_rows.pop(0)
        self.header = [*map(with_unit, self.header, units), *self.header[len(units) :]]

    def chunks(self) -> Iterator[Chunk]:
        """Yield the rows that are neither empty nor a comment, many at a time."""
        first = [line for line, _ in self.first_rows], [cells for _, cells in self.first_rows]
        return (chunk for chunk in itertools.chain([first], self._later_rows) if chunk[0])

    def rows(self) -> Iterator[Row]:
        """Yield the same rows one by one."""
        for lines, rows in self.chunks():
            for line, cells in zip(lines, rows, strict=True):
                yield line, list(map(str.strip, cells))


@dataclass(frozen=True)
class TableFile:
    """The content of a file, and what the user has said about it."""

    data: bytes
    options: TableOptions = NO_OPTIONS
    name: object = "the table"
    """What a warning calls the file. To an error the caller adds that, with `errors.located`."""

    @classmethod
    def read(
        cls, path: Path, options: TableOptions = NO_OPTIONS, largest: int = LARGEST_FILE
    ) -> "TableFile":
        return cls(read_data(path, largest), options, path)

    @functools.cached_property
    def line_ends(self) -> int:
        return self.data.count(b"\n")

    @functools.cached_property
    def sheets(self) -> list[Worksheet]:
        """All sheets of a workbook, or none for a CSV file."""
        return worksheets(self.data) if is_workbook(self.data) else []

    def find(self, is_known: IsKnown, fits: Fits | None = None) -> Sheet | None:
        """Return the table, or `None` if no line near the top names a column.

        A header that `fits` goes before one that merely has more known names, such as a cover's.
        """
        columns = tuple(pair for pair in self.options.columns if is_known(pair[0]))
        search = _HeaderSearch(is_known, fits, columns)
        return self._in_workbook(search) if is_workbook(self.data) else self._in_csv(search)

    def tell_sheet(self, title: str | None) -> None:
        """Name the sheet that was read, if the file has several."""
        if title is not None:
            warnings.warn(f"{self.name}: reading the sheet {quoted(title)}.", Notice, stacklevel=1)

    def top_cells(self) -> set[str]:
        """Return every text near the top of the file that could be a heading."""
        if is_workbook(self.data):
            return {cell for top in self.tops() for cells in top for cell in cells if cell}
        splits = itertools.product(_top(lines_of_table(self.data)), _DELIMITERS)
        return {cell for line, mark in splits for cell in loosely_split(line, mark) if cell}

    def tops(self) -> list[list[list[str]]]:
        """Return the first rows of each sheet that may be read, without knowing any column."""
        if is_workbook(self.data):
            return [[cells for _, cells in _top(sheet.rows())] for sheet in self._eligible_sheets()]
        top = [line for line in _top(lines_of_table(self.data)) if line.strip()]
        delimiter = next((mark for mark in _DELIMITERS if top and mark in top[-1]), ";")
        return [[loosely_split(line, delimiter) for line in top]]

    def headings(self) -> list[str]:
        """Return what seem to be the headings: the fullest row of words above the numbers."""
        found: list[str] = []
        for top in self.tops():
            rows = [[cell for cell in cells if cell] for cells in top]
            is_numeric = [any(map(BEGINS_LIKE_NUMBER.match, cells)) for cells in rows]
            words = [cells for cells, numeric in zip(rows, is_numeric, strict=True) if not numeric]
            if any(is_numeric) or len(rows) == 1:
                found.extend(max([[], *words], key=lambda cells: len(cells)))
        return list(dict.fromkeys(found))

    def whole_sheets(self, is_known: IsKnown, most_cells: int) -> dict[str | None, list[Row]]:
        """Return all rows of a small file that has no single header, by the title of their sheet.

        Empty rows and columns are left out, and the rows of a sheet are equally long. A CSV file is
        one sheet, whose delimiter is the one that gives most cells for which `is_known` holds.
        """
        columns = self.options.columns
        if is_workbook(self.data):
            return {
                self._title(sheet): _rectangle(sheet.rows(), columns, most_cells)
                for sheet in self._eligible_sheets()
            }
        top = decode(self.data)[:LONGEST_HEADER].split("\n")

        def known_count(delimiter: str) -> int:
            lines = (loosely_split(line, delimiter) for line in top if delimiter in line)
            return sum(is_known(cell) for cells in lines for cell in cells)

        chunks = chunks_of_csv(lines_of(self.data), max(_DELIMITERS, key=known_count), 0)
        rows = (row for lines, cells in chunks for row in zip(lines, cells, strict=True))
        return {None: _rectangle(rows, columns, most_cells)}

    def _eligible_sheets(self) -> list[Worksheet]:
        """Return the sheets that the user has chosen, or if there are none the visible ones."""
        wanted = [title.strip().lower() for title in self.options.sheet or ()]
        chosen = [sheet for sheet in self.sheets if sheet.title.strip().lower() in wanted]
        return chosen or [sheet for sheet in self.sheets if sheet.is_visible]

    def _title(self, sheet: Worksheet) -> str | None:
        return sheet.title if len(self.sheets) > 1 else None

    def _in_csv(self, search: "_HeaderSearch") -> Sheet | None:
        line_count = self.line_ends or self.data.count(b"\r")
        if line_count > MOST_ROWS + _MOST_TITLE_LINES:
            raise InputError(f"has {line_count:,} lines; expected at most {MOST_ROWS:,} rows")
        lines = lines_of_table(self.data)
        top = _top(lines)
        guesses = {
            (index, delimiter): loosely_split(line, delimiter)
            for index, line in enumerate(top)
            for delimiter in _DELIMITERS
        }
        ranks = {guess: search.rank(cells) for guess, cells in guesses.items()}
        if not any(known_count for _, known_count in ranks.values()):
            return None
        index, delimiter = max(ranks, key=lambda at: (ranks[at], -at[0], len(guesses[at])))
        above = guesses.get((index - 1, delimiter), [])
        chunks = chunks_of_csv(itertools.chain(top[index:], lines), delimiter, index)
        return search.sheet(None, delimiter, above, chunks)

    def _in_workbook(self, search: "_HeaderSearch") -> Sheet | None:
        found = search.best_of(self._eligible_sheets())
        if not any(is_fit for is_fit, _ in found.values()) and not self.options.sheet:
            hidden = search.best_of([sheet for sheet in self.sheets if not sheet.is_visible])
            if titles := [sheet.title for sheet, (is_fit, _) in hidden.items() if is_fit]:
                raise InputError(
                    f"has the columns only on the hidden sheet {listed(titles)}; to read that, "
                    f"give --sheet {quoted(titles[0])}"
                )
        if not found:
            return None
        fitting = [sheet.title for sheet, (is_fit, _) in found.items() if is_fit]
        if len(fitting) > 1:
            raise SeveralSheets.called(fitting)
        sheet = max(found, key=lambda sheet: found[sheet][0])
        _, index = found[sheet]
        rows = sheet.rows()
        above = [cells for _, cells in itertools.islice(rows, index)]
        chunks = chunks_of_workbook(rows)
        return search.sheet(self._title(sheet), "", above[-1] if above else [], chunks)


class SeveralSheets(InputError):
    """More than one sheet of a workbook could be meant."""

    @classmethod
    def called(cls, titles: Sequence[str]) -> "SeveralSheets":
        example = quoted(titles[0])
        return cls(
            f"has tables on the sheets {listed(titles)}; choose one, as in --sheet {example}"
        )


@dataclass(frozen=True)
class _HeaderSearch:
    is_known: IsKnown
    fits: Fits | None
    columns: Pairs

    def rank(self, cells: list[str]) -> tuple[bool, int]:
        """Return whether a row fits as the header, and how many columns it names."""
        header = renamed_header(cells, self.columns) if self.columns else cells
        known_count = sum(map(self.is_known, header))
        return bool(known_count and (self.fits is None or self.fits(header))), known_count

    def best_of(self, sheets: list[Worksheet]) -> dict[Worksheet, tuple[bool, int]]:
        """Return, for each sheet that names a column, whether it fits and its header's index."""
        best = {}
        for sheet in sheets:
            ranks = [self.rank(cells) for _, cells in _top(sheet.rows())]
            if any(known_count for _, known_count in ranks):
                best[sheet] = *max(ranks), ranks.index(max(ranks))
        # Where any name will do, a cover sheet has one by chance, and a table has several.
        most = max((known_count for _, known_count, _ in best.values()), default=0)
        least = min(most, 2) if self.fits is None else 1
        return {sheet: (fits and count >= least, at) for sheet, (fits, count, at) in best.items()}

    def sheet(
        self, title: str | None, delimiter: str, above: list[str], chunks: Iterator[Chunk]
    ) -> Sheet:
        """Return the table whose header is the first row of `chunks`."""
        (header_line, *lines), (cells, *rows) = next(chunks)
        typed = list(map(str.strip, cells))
        for place, cell in enumerate(above[: len(typed)]):
            # A heading that is merged over two rows stands in the upper one.
            if not typed[place] and self.is_known(renamed(cell, self.columns)):
                typed[place] = cell
        lines_left, rows_left = with_content((lines, rows))
        first = zip(lines_left[:_FIRST_ROWS], rows_left, strict=False)
        rest = lines_left[_FIRST_ROWS:], rows_left[_FIRST_ROWS:]
        return Sheet(
            title=title,
            delimiter=delimiter if len(typed) > 1 else "",
            header_line=header_line,
            header=renamed_header(typed, self.columns),
            typed_header=typed,
            first_rows=[(line, list(map(str.strip, cells))) for line, cells in first],
            _later_rows=itertools.chain([rest], map(with_content, chunks)),
        )


def _top(items: Iterable[Any]) -> list[Any]:
    return list(itertools.islice(items, _MOST_TITLE_LINES))


def _rectangle(rows: Iterator[Row], columns: Pairs, most_cells: int) -> list[Row]:
    """Return the rows that have content, each with the columns that have content in any row."""
    filled: list[tuple[int, dict[int, str]]] = []
    places: set[int] = set()
    for line, cells in rows:
        texts = (renamed(cell.strip(), columns) for cell in cells)
        if content := {place: text for place, text in enumerate(texts) if text}:
            filled.append((line, content))
            places.update(content)
        if len(filled) * len(places) > most_cells:
            raise InputError(f"has more than the limit of {most_cells:,} cells")
    ordered = sorted(places)
    return [(line, [content.get(place, "") for place in ordered]) for line, content in filled]
