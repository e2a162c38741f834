"""Telling the layouts of declared points apart, by the header of the file.

declared_table     a row for each climate and application, or hplib's row for each model
declared_export    the Heat Pump KEYMARK's own export, with a line for each coded value
declared_fiche     a product fiche as typed in, with a line for each item
"""

from pathlib import Path
from types import ModuleType

from heatpump_component.core.io import sheets
from heatpump_component.core.io.files import read_bytes
from heatpump_component.rating import declared_export, declared_fiche, declared_table
from heatpump_component.rating.declared_columns import Listing

_LAYOUTS = declared_export, declared_fiche, declared_table


def read_listings(path: Path) -> list[Listing]:
    """Return the parts of a file in any layout. The caller adds the file's name to an error."""
    data = read_bytes(path, sheets.LARGEST_FILE)
    layout = _layout(data) or declared_table  # whose messages say which columns are expected
    listings: list[Listing] = layout.listings(data, path)
    return listings


def has_known_layout(path: Path) -> bool:
    return _layout(read_bytes(path, sheets.LARGEST_FILE)) is not None


def _layout(data: bytes) -> ModuleType | None:
    def is_known(heading: str) -> bool:
        return any(layout.is_heading(heading) for layout in _LAYOUTS)

    _, header = next(sheets.read_rows(data, is_known), (0, []))
    return next((layout for layout in _LAYOUTS if layout.is_header(header)), None)
