"""The cells of a table as texts, from a CSV or XLSX file as people and spreadsheets save them.

Such a file may begin with titles and notes, and a CSV file may use any of several delimiters. We
find the *header* by trying each line near the top, with each delimiter, and taking the one in which
the caller recognises most column names.

>>> data = b"Rig 2, March\\nT;P\\n35;1,5\\n\\n# a note\\n55;2,1\\n"
>>> list(read_rows(data, is_known=lambda cell: cell in ("T", "P")))
[(2, ['T', 'P']), (3, ['35', '1,5']), (6, ['55', '2,1'])]

Nothing here interprets a cell; `tables` does that.
"""

import csv
import datetime
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

from heatpump_component.core.errors import InputError
from heatpump_component.core.io.files import MEGABYTE, decode

# Our limits, which admit ten years at steps of a minute.
MOST_ROWS = 6_000_000
LARGEST_FILE = 600 * MEGABYTE

_DELIMITERS = ",;\t|"
_MOST_TITLE_LINES = 50  # how far down the header is looked for
_LONGEST_HEADER = 10_000  # characters of a line that are searched for column names
_ZIP_SIGNATURE = b"PK\3\4"  # an XLSX file is a ZIP archive
_HALF_A_SECOND = datetime.timedelta(seconds=0.5)

Row: TypeAlias = tuple[int, list[str]]
"""The number of a line in the file, counted from 1, and its cells."""


def read_rows(data: bytes, is_known: Callable[[str], bool]) -> Iterator[Row]:
    """Yield the header, and then each row that is neither empty nor a comment.

    `is_known` tells whether a cell names a column. If none near the top does, nothing is yielded.
    """
    read = _rows_of_workbook if data.startswith(_ZIP_SIGNATURE) else _rows_of_csv
    rows = read(data, is_known)
    yield from itertools.islice(rows, 1)  # the header may begin with #, as NumPy writes it
    for line, cells in rows:
        if any(cells) and not cells[0].startswith("#"):
            yield line, cells


def _rows_of_csv(data: bytes, is_known: Callable[[str], bool]) -> Iterator[Row]:
    """Yield all rows from the header on."""
    line_count = max(data.count(b"\n"), data.count(b"\r"))
    if line_count > MOST_ROWS + _MOST_TITLE_LINES:
        raise InputError(f"has {line_count:,} lines; expected at most {MOST_ROWS:,} rows")
    # One line at a time, because a list of millions of lines would take much memory.
    lines = (match[0] for match in re.finditer(r".*\n|.+", decode(data)))
    top = list(itertools.islice(lines, _MOST_TITLE_LINES))
    known_counts = {
        (index, delimiter): sum(map(is_known, line[:_LONGEST_HEADER].split(delimiter)))
        for index, line in enumerate(top)
        for delimiter in _DELIMITERS
    }
    if not any(known_counts.values()):
        return
    header_index, delimiter = max(known_counts, key=lambda guess: known_counts[guess])
    from_header = itertools.chain(top[header_index:], lines)
    reader = csv.reader(from_header, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            yield header_index + reader.line_num, list(map(str.strip, cells))
    except csv.Error as error:
        line = header_index + reader.line_num
        raise InputError(f"line {line}: is not valid CSV ({error})") from None


def _rows_of_workbook(data: bytes, is_known: Callable[[str], bool]) -> Iterator[Row]:
    """Yield all rows from the header on, of the first sheet that has a header."""
    try:
        for sheet in _open_workbook(data).worksheets:
            sheet.reset_dimensions()  # some programs write wrong ones
            rows = enumerate((list(map(_text_of, row)) for row in sheet.iter_rows()), start=1)
            top = list(itertools.islice(rows, _MOST_TITLE_LINES))
            known_counts = [sum(map(is_known, cells)) for _, cells in top]
            if not any(known_counts):
                continue
            header_index = known_counts.index(max(known_counts))
            _, header = top[header_index]
            for line, cells in itertools.chain(top[header_index:], rows):
                # A workbook does not store the empty cells at the end of a row.
                yield line, cells + [""] * (len(header) - len(cells))
            return
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in any of the layers beneath openpyxl
        raise InputError(f"is not a readable XLSX workbook ({error})") from None


def read_sheets(
    data: bytes, is_known: Callable[[str], bool], most_cells: int
) -> dict[str, list[Row]]:
    """Return all rows of a small file that has no single header, by the name of their sheet.

    Empty rows and columns are left out, and the rows of a sheet are equally long. A CSV file is
    one sheet, whose delimiter is the one that gives most cells for which `is_known` holds.
    """
    if not data.startswith(_ZIP_SIGNATURE):
        return {"": _rectangle(_all_rows_of_csv(decode(data), is_known), most_cells)}
    try:
        rows_by_sheet = {}
        for sheet in _open_workbook(data).worksheets:
            sheet.reset_dimensions()
            rows = enumerate((list(map(_text_of, row)) for row in sheet.iter_rows()), start=1)
            rows_by_sheet[sheet.title] = _rectangle(rows, most_cells)
        return rows_by_sheet
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in any of the layers beneath openpyxl
        raise InputError(f"is not a readable XLSX workbook ({error})") from None


def _all_rows_of_csv(text: str, is_known: Callable[[str], bool]) -> Iterator[Row]:
    top = text[:_LONGEST_HEADER].split("\n")

    def known_count(delimiter: str) -> int:
        cells = (cell for line in top if delimiter in line for cell in line.split(delimiter))
        return sum(is_known(cell.strip(' "')) for cell in cells)

    # In a tie the comma comes last, since it may also be a decimal mark.
    delimiter = max(reversed(_DELIMITERS), key=known_count)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            yield reader.line_num, list(map(str.strip, cells))
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: is not valid CSV ({error})") from None


def _rectangle(rows: Iterator[Row], most_cells: int) -> list[Row]:
    """Return the rows that have content, each with the columns that have content in any row."""
    filled: list[tuple[int, dict[int, str]]] = []
    places: set[int] = set()
    for line, cells in rows:
        if content := {place: cell for place, cell in enumerate(cells) if cell}:
            filled.append((line, content))
            places.update(content)
        if len(filled) * len(places) > most_cells:
            raise InputError(f"has more than the limit of {most_cells:,} cells")
    ordered = sorted(places)
    return [(line, [content.get(place, "") for place in ordered]) for line, content in filled]


def _open_workbook(data: bytes) -> Any:
    """Return a workbook in which each formula reads as the value that was saved with it."""
    import openpyxl

    parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
    if sum(part.file_size for part in parts) > LARGEST_FILE:
        raise InputError(f"unpacks to more than the limit of {LARGEST_FILE / MEGABYTE:g} MB")
    with warnings.catch_warnings(action="ignore"):
        return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)


def _text_of(cell: Any) -> str:
    """Return a workbook's cell as the text that a CSV file would hold."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.datetime):
        # A time is stored as a fraction of a day, so it is rounded to the nearest second.
        return f"{value + _HALF_A_SECOND:%Y-%m-%d %H:%M:%S}"
    if isinstance(value, float) and "%" in (cell.number_format or ""):
        return f"{100 * value:.12e} %"
    if isinstance(value, float) and not value.is_integer():
        return f"{value:.16e}"  # a spelling that no decimal comma elsewhere makes ambiguous
    return str(value).strip()
