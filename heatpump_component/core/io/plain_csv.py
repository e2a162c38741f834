"""A short cut for long logs: pandas reads a CSV file ten times faster than we can cell by cell.

It is taken only where it must give what `cells` and `stamps` would: the file has one row on each
line, plain numbers whose decimal mark is clear, and stamps by ISO 8601 with at most one offset.
Any other file, and any fault in this one, is left to them.
"""

import csv
import io
import re
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from heatpump_component.core.io import separators
from heatpump_component.core.io.archives import is_workbook
from heatpump_component.core.io.sheets import MOST_ROWS, Sheet, TableFile

SMALLEST_FILE = 1_000_000  # bytes; a smaller one is read quickly enough

_SAMPLED_LINES = 500
_LONGEST_LINE = 10_000  # bytes
_ISO_STAMP = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(Z|[-+]\d\d:?\d\d)?")
_NUMBER_OR_GAP = re.compile(r"(-?\d+([.,]\d+)?([eE][-+]?\d+)?|NaN|nan|NA|null)?")


def read_plain(file: TableFile, sheet: Sheet, places: Mapping[str, int]) -> dict[str, Any] | None:
    """Return each column as pandas reads it, or `None` if the file is not that plain.

    The rows are on the lines that follow the header, without a gap.
    """
    data, delimiter = file.data, sheet.delimiter or ";"
    if len(data) < SMALLEST_FILE or is_workbook(data):
        return None
    start = 0
    for _ in range(sheet.header_line):
        start = data.find(b"\n", start) + 1
    sample = _sample(data, start, delimiter, places, len(sheet.header))
    if not (start and sample):
        return None
    stamped = [name for name, texts in sample.items() if _has_one_iso_layout(texts)]
    numbers = {name: "\n".join(texts) for name, texts in sample.items() if name not in stamped}
    if not all(_NUMBER_OR_GAP.fullmatch(text) for name in numbers for text in sample[name]):
        return None

    mark = separators.agreed_mark(numbers.values()) or "."
    columns = _read(data, start, delimiter, mark, places, stamped)
    if columns is None or file.options.mark not in (None, mark):
        return None
    last_bytes = data[-_LONGEST_LINE:]
    line_count = file.line_ends - last_bytes.count(b"\n") + last_bytes.rstrip().count(b"\n") + 1
    row_count = line_count - sheet.header_line
    has_even_rows = data.count(delimiter.encode(), start) == row_count * (len(sheet.header) - 1)
    if not has_even_rows or {len(column) for column in columns.values()} != {row_count}:
        return None
    unproven = [name for name in numbers if not _proves_its_mark(numbers[name], columns[name])]
    # Once it is read, 6.000 cannot be told from 6. A fraction of a second does not count.
    round_thousands = re.escape(mark).encode() + rb"000(?!\d)(?<!:\d\d.000)"
    if unproven and re.search(round_thousands, data):
        return None
    is_clear = (_has_clear_mark(numbers[name], columns[name], delimiter) for name in unproven)
    return columns if all(is_clear) else None


def _sample(
    data: bytes, start: int, delimiter: str, places: Mapping[str, int], width: int
) -> dict[str, list[str]] | None:
    """Return the cells of some lines from all over the file, if each is a whole row."""
    lines = []
    for position in np.linspace(start - 1, len(data) - _LONGEST_LINE, _SAMPLED_LINES, dtype=int):
        _, *following = data[position : position + _LONGEST_LINE].split(b"\n", 2)
        lines += [line.decode("latin-1").strip("\r") for line in following[:1]]
    try:
        rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return None
    if set(map(len, rows)) != {width}:
        return None
    return {name: [cells[place] for cells in rows] for name, place in places.items()}


def _has_one_iso_layout(texts: list[str]) -> bool:
    matches = list(map(_ISO_STAMP.fullmatch, texts))
    return all(matches) and len({match[1] for match in matches if match}) == 1


def _read(
    data: bytes,
    start: int,
    delimiter: str,
    mark: str,
    places: Mapping[str, int],
    stamped: list[str],
) -> dict[str, Any] | None:
    import pandas as pd

    source = io.BytesIO(data)
    source.seek(start)
    try:
        with warnings.catch_warnings(action="ignore"):
            table = pd.read_csv(
                source,
                sep=delimiter,
                skipinitialspace=True,
                decimal=mark,
                header=None,
                usecols=list(places.values()),
                dtype={place: float for name, place in places.items() if name not in stamped},
                parse_dates=[places[name] for name in stamped],
                date_format="ISO8601",
                encoding="latin-1",
                nrows=MOST_ROWS,
            )
    except ValueError:
        return None
    columns = {name: table[place] for name, place in places.items()}
    are_times = (columns[name].dtype.kind == "M" and not columns[name].hasnans for name in stamped)
    return columns if all(are_times) else None


def _proves_its_mark(sample: str, column: Any) -> bool:
    """A number of a thousand or more shows that the column's thousands are not grouped."""
    return bool(separators.proven_marks(sample) or column.abs().max() >= 1000)


def _has_clear_mark(sample: str, column: Any, delimiter: str) -> bool:
    """Tell whether `separators` would surely agree with the mark that the column was read with."""
    sizes = np.abs(column.dropna().to_numpy())
    is_whole = sizes == np.round(sizes)
    if is_whole.all() or sizes[~is_whole].min() < 1:
        return True
    # Every number with a point may be one like 3.457.
    has_bare_numbers = bool(re.search(r"(?m)^-?\d+$", sample))
    largest_whole = sizes[is_whole].max(initial=0)
    is_unlike_thousands = not separators.is_nearer_to_thousands(
        largest_whole, sizes[~is_whole].min()
    )
    return delimiter == "," and not has_bare_numbers and is_unlike_thousands
