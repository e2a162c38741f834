"""Reading an FMU that is already built: which machine it holds, and which kind of FMU it is."""

import hashlib
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path

from fmu_src.description import MODEL_IDENTIFIER
from fmu_src.manifest import MANIFEST_FILE, PLANT_MANIFEST_FILE, parse_manifest
from fmu_src.python_fmu import SCRIPT_NAME_FILE
from heatpump_component import InputError, Machine
from heatpump_component.core.errors import located
from heatpump_component.core.io.files import MEGABYTE

LARGEST_FMU = 200 * MEGABYTE  # unpacked; ours take about 15 MB with the binaries of all platforms

_MANIFEST = f"resources/{MANIFEST_FILE}"
_PYTHON_MARK = f"resources/{SCRIPT_NAME_FILE}"


@dataclass(frozen=True, kw_only=True)
class BuiltFmu:
    """An FMU file that heatpump-fmu has built, in this or an earlier release."""

    path: Path
    machine: Machine
    """The machine that it holds."""
    is_native: bool
    """Whether it runs without Python."""
    platforms: tuple[str, ...]
    """The platforms for which it holds a binary, such as `linux64`."""
    sha256: str
    """The digest of the file, by which a result can be traced to it."""


def read_fmu(path: str | Path) -> BuiltFmu:
    """Describe an FMU, without running any of its code."""
    path = Path(path)
    with located(path):
        try:
            with path.open("rb") as file, zipfile.ZipFile(file) as archive:
                names = _checked_names(archive)
                manifest = parse_manifest(archive.read(_MANIFEST))
                file.seek(0)
                digest = hashlib.file_digest(file, "sha256").hexdigest()
        except OSError as error:
            raise InputError(f"cannot be read ({error.strerror or error})") from None
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
            raise InputError(
                "is not an FMU, or is damaged; expected a file that heatpump fmu has written"
            ) from None
        machine = manifest.load_machine()
        machine.check()
    binaries = [Path(name) for name in names if name.startswith("binaries/")]
    return BuiltFmu(
        path=path,
        machine=machine,
        is_native=_PYTHON_MARK not in names,
        platforms=tuple(sorted({x.parent.name for x in binaries if x.stem == MODEL_IDENTIFIER})),
        sha256=digest,
    )


def _checked_names(archive: zipfile.ZipFile) -> list[str]:
    """Return the names in an archive that is one of our FMUs, whole and of a sensible size."""
    names = archive.namelist()
    if f"resources/{PLANT_MANIFEST_FILE}" in names:
        raise InputError(
            "holds a whole plant; expected the FMU of a machine, which heatpump fmu writes "
            "without --plant"
        )
    if sum(member.file_size for member in archive.infolist()) > LARGEST_FMU:
        raise InputError(f"unpacks to more than the limit of {LARGEST_FMU / MEGABYTE:g} MB")
    if _MANIFEST not in names or "modelDescription.xml" not in names:
        raise InputError(
            f"lacks {_MANIFEST} or its model description; expected an FMU that heatpump fmu has "
            "written"
        )
    if archive.testzip() is not None:
        raise zipfile.BadZipFile
    return names
