"""The sheets of an XLSX workbook, with each cell as the text that a CSV file would hold."""

import contextlib
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

from heatpump_component.core.errors import InputError
from heatpump_component.core.io.files import MEGABYTE

Row: TypeAlias = tuple[int, list[str]]
"""The number of a line in the file, counted from 1, and its cells."""

_LARGEST_UNPACKED = 600 * MEGABYTE
_HALF_A_SECOND = datetime.timedelta(seconds=0.5)
_ONE_SECOND = datetime.timedelta(seconds=1)
_SECOND_DAY = datetime.datetime(1900, 1, 2)  # of a spreadsheet's calendar

# In a sheet's XML: the end of a formula, and the value that is stored behind it.
_FORMULA = rb"(?:</f>|<f [^<>]*/>)"
_STORED_ZERO = re.compile(_FORMULA + rb"<v>0</v>")
_STORED_VALUE = re.compile(_FORMULA + rb"<v>(?!0?</v>)")


@dataclass(frozen=True)
class Worksheet:
    title: str
    is_visible: bool
    _sheet: Any

    def rows(self) -> Iterator[Row]:
        """Yield every row. A workbook does not store the empty cells at the end of one."""
        with _refusing_damage():
            self._sheet.reset_dimensions()  # some programs write wrong ones
            for line, cells in enumerate(self._sheet.iter_rows(), start=1):
                yield line, list(map(_text_of, cells))


def worksheets(data: bytes) -> list[Worksheet]:
    """Return a workbook's sheets. A formula reads as its stored value, or else as its own text."""
    import openpyxl

    with _refusing_damage(), warnings.catch_warnings(action="ignore"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(part.file_size for part in archive.infolist()) > _LARGEST_UNPACKED:
            limit = _LARGEST_UNPACKED / MEGABYTE
            raise InputError(f"unpacks to more than the limit of {limit:g} MB")
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=_stores_results(archive)
        )
        return [Worksheet(s.title, s.sheet_state == "visible", s) for s in book.worksheets]


@contextlib.contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in any of the layers beneath openpyxl
        reason = " ".join(str(error).split())
        raise InputError(f"is not a readable XLSX workbook ({reason})") from None


def _stores_results(archive: zipfile.ZipFile) -> bool:
    """Tell whether a spreadsheet has worked the formulas out.

    A library that writes workbooks cannot. It stores no results, or stores zeros and asks the
    spreadsheet to calculate everything on loading.
    """
    has_zeros = False
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            xml = archive.read(name)
            if _STORED_VALUE.search(xml):
                return True
            has_zeros = has_zeros or bool(_STORED_ZERO.search(xml))
    return has_zeros and b'fullCalcOnLoad="1"' not in archive.read("xl/workbook.xml")


def _text_of(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.datetime) and value < _SECOND_DAY:  # the clock time 24:00
        value = value - _SECOND_DAY + datetime.timedelta(days=2)
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    # A time is stored as a fraction of a day, so it is rounded to the nearest second.
    if isinstance(value, datetime.datetime):
        return f"{value + _HALF_A_SECOND:%Y-%m-%d %H:%M:%S}"
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value / _ONE_SECOND), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, float) and "%" in (cell.number_format or ""):
        return f"{100 * value:.12e} %"
    if isinstance(value, float) and not value.is_integer():
        return f"{value:.16e}"  # a spelling that no decimal comma elsewhere makes ambiguous
    return str(value).strip()
