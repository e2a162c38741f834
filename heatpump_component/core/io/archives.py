"""A data file as it was downloaded: plain, gzipped, or in a ZIP archive beside other files."""

import io
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from heatpump_component.core.errors import InputError
from heatpump_component.core.io.files import MEGABYTE, read_bytes
from heatpump_component.core.io.headings import listed

_ZIP_SIGNATURE = b"PK\3\4"
_PART_OF_EVERY_WORKBOOK = "[Content_Types].xml"

# The first of these that an archive has is read. A download of weather holds the same year in
# several formats, and notes on it as text.
_SUFFIXES = ".epw", ".mos", ".tm2", ".dat", ".csv", ".xlsx", ".txt"

# What a damaged, encrypted or oddly compressed archive raises.
_SIGNS_OF_DAMAGE = zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError


def read_data(path: Path, largest: int) -> bytes:
    """Return the content of a file, or of the one data file in it. Refuse more than `largest`."""
    data = read_bytes(path, largest)
    if not is_workbook(data):
        return data
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if _PART_OF_EVERY_WORKBOOK in archive.namelist():
                return data
            with archive.open(_data_file(archive.namelist())) as member:
                content = member.read(largest + 1)
    except InputError:
        raise
    except _SIGNS_OF_DAMAGE as error:
        raise InputError(f"is not a readable XLSX workbook or ZIP archive ({error})") from None
    if len(content) > largest:
        raise InputError(f"unpacks to more than the limit of {largest / MEGABYTE:g} MB")
    return content


def is_workbook(data: bytes) -> bool:
    """Tell whether what `read_data` returned is an XLSX file, which is itself a ZIP archive."""
    return data.startswith(_ZIP_SIGNATURE)


def _data_file(names: list[str]) -> str:
    # macOS adds a hidden twin of each file.
    names = [name for name in names if not PurePosixPath(name).name.startswith(".")]
    for suffix in _SUFFIXES:
        found = [name for name in names if name.lower().endswith(suffix)]
        if len(found) > 1:
            raise InputError(f"is an archive of {listed(found)}; unpack the one that is meant")
        if found:
            return found[0]
    raise InputError(
        f"is an archive with no file that ends in {', '.join(_SUFFIXES)} "
        "(from a spreadsheet, save it as CSV or XLSX)"
    )
