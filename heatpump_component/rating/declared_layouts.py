"""Telling the layouts of declared points apart, by the header of the file.

declared_table     a row for each climate and application, or hplib's row for each model
declared_export    the Heat Pump KEYMARK's own export, with a line for each coded value
declared_fiche     a product fiche as typed in, with a line for each item
"""

from pathlib import Path
from types import ModuleType

from heatpump_component.core.io.sheets import Sheet, TableFile
from heatpump_component.core.io.table_options import NO_OPTIONS, TableOptions
from heatpump_component.rating import declared_export, declared_fiche, declared_table
from heatpump_component.rating.declared_columns import Listing

_LAYOUTS = declared_export, declared_fiche, declared_table


def read_listings(path: Path, options: TableOptions = NO_OPTIONS) -> list[Listing]:
    """Return the parts of a file in any layout. The caller adds the file's name to an error."""
    file = TableFile.read(path, options)
    sheet = _find(file)
    layout = _layout(sheet.header) if sheet else None
    # The messages of the table say which columns are expected.
    listings: list[Listing] = (layout or declared_table).listings(file)
    file.tell_sheet(sheet.title if sheet else None)
    return listings


def has_known_layout(path: Path, options: TableOptions = NO_OPTIONS) -> bool:
    sheet = _find(TableFile.read(path, options))
    return sheet is not None and _layout(sheet.header) is not None


def is_heading(text: str) -> bool:
    return any(layout.is_heading(text) for layout in _LAYOUTS)


def _find(file: TableFile) -> Sheet | None:
    return file.find(is_heading, fits=lambda header: _layout(header) is not None)


def _layout(header: list[str]) -> ModuleType | None:
    return next((layout for layout in _LAYOUTS if layout.is_header(header)), None)
