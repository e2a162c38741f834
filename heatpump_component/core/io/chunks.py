"""The rows of a CSV file or of a worksheet, many at a time, each with the number of its line."""

import csv
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from heatpump_component.core.errors import InputError
from heatpump_component.core.io.files import lines_of
from heatpump_component.core.io.workbooks import Row

_COMMENT = re.compile(r"#(?!(N/A|NV|[A-Z/0]+[!?])\s*$)")  # but #DIV/0! is a spreadsheet's value
LONGEST_HEADER = 10_000  # characters of a line that are searched for column names
_CHUNK_ROWS = 2000  # at a time, so that a long file never stands in memory as single cells

_TOP_LINES = 60  # by the last of which the titles and the header are over
_ALIGNED_NUMBERS = re.compile(r"[-+]?\d[\d.eE+-]*( +[-+]?\d[\d.eE+-]*)+")  # as TRNSYS prints
_GROUPED_NUMBER = re.compile(r"-?\d{1,3}( \d{3})+(\.\d+)?")
_BETWEEN_CELLS = re.compile(r" +(?![ \[(])")  # a unit in brackets stays with its heading

Chunk: TypeAlias = tuple[Sequence[int], Sequence[list[str]]]
"""The lines and the cells of some rows. A cell may still end in blanks."""


def lines_of_table(data: bytes) -> Iterator[str]:
    """Yield the lines of a CSV file. Columns that are aligned with spaces get tabs between them."""
    lines = lines_of(data)
    top = list(itertools.islice(lines, _TOP_LINES))
    lines = itertools.chain(top, lines)
    last = next(filter(None, map(str.strip, reversed(top))), "")[:LONGEST_HEADER]
    if not _ALIGNED_NUMBERS.fullmatch(last) or _GROUPED_NUMBER.fullmatch(last):
        return lines
    return (_BETWEEN_CELLS.sub("\t", line.strip(" \n")) + "\n" for line in lines)


def loosely_split(line: str, delimiter: str) -> list[str]:
    """Split any line, even a title with a stray quote."""
    line = line[:LONGEST_HEADER].rstrip("\n")
    if line.count('"') % 2:
        return [cell.strip(' "') for cell in line.split(delimiter)]
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    return list(map(str.strip, cells))


def chunks_of_csv(lines: Iterator[str], delimiter: str, lines_before: int) -> Iterator[Chunk]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    last_line = lines_before
    try:
        while rows := list(itertools.islice(reader, _CHUNK_ROWS)):
            numbers: Sequence[int] = range(last_line + 1, lines_before + reader.line_num + 1)
            if len(numbers) != len(rows):  # a quoted cell holds a line break
                heights = (1 + "".join(cells).count("\n") for cells in rows)
                numbers = list(itertools.accumulate(heights, initial=last_line))[1:]
                rows = [[cell.replace("\n", " ") for cell in cells] for cells in rows]
            last_line = numbers[-1]
            yield numbers, rows
    except csv.Error as error:
        line = lines_before + reader.line_num
        raise InputError(f"line {line}: is not valid CSV ({error})") from None


def chunks_of_workbook(rows: Iterator[Row]) -> Iterator[Chunk]:
    """Yield the rows from the header on, each at least as long as the header."""
    width = 0
    while chunk := list(itertools.islice(rows, _CHUNK_ROWS)):
        width = width or len(chunk[0][1])
        padded = (cells + [""] * (width - len(cells)) for _, cells in chunk)
        on_one_line = [[cell.replace("\n", " ") for cell in cells] for cells in padded]
        yield [line for line, _ in chunk], on_one_line


def with_content(chunk: Chunk) -> Chunk:
    """Leave out the rows that are empty or a comment."""
    lines, rows = chunk
    if all(rows):  # the usual case, which is told quickly: every row begins with a value
        beginnings = {cells[0][:1] for cells in rows}
        if beginnings.isdisjoint(["", "#", "\t"]):
            return chunk
    kept = [
        index
        for index, cells in enumerate(rows)
        if "".join(cells).strip() and not _COMMENT.match(cells[0])
    ]
    return [lines[index] for index in kept], [rows[index] for index in kept]
