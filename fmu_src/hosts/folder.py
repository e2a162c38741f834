"""Writing an export into a folder: all of its files or none, and never over a user's work.

Users edit what is exported, such as an example or a deck, and then export again. So each export
leaves a list of its files with their digests. A later export replaces or removes only files that
are still as they were written. An edited file is kept if the new export would write just what the
last one did, and otherwise the export is refused.
"""

import contextlib
import hashlib
import json
from collections.abc import Mapping
from pathlib import Path, PurePosixPath, PureWindowsPath

from heatpump_component import InputError
from heatpump_component.core.errors import located
from heatpump_component.core.io.file_sets import write_together
from heatpump_component.core.io.files import MEGABYTE, check_destination, read_text

LIST_FILE = "heatpump-export.json"
FORMAT = 1

_LARGEST_LIST = MEGABYTE


def check_export_folder(folder: str | Path) -> None:
    """Refuse, before any slow work, a folder that no export could be written into."""
    check_destination(Path(folder, LIST_FILE))
    _earlier_digests(Path(folder))


def write_export(folder: str | Path, files: Mapping[str, str | bytes]) -> list[Path]:
    """Write files, which are named by their paths within the folder, and return their paths."""
    folder = Path(folder)
    check_export_folder(folder)
    earlier = _earlier_digests(folder)
    digests = {name: _digest(content) for name, content in files.items()}

    to_write = {}
    for name, content in files.items():
        path = folder / name
        check_destination(path)
        if not path.exists() or _digest_of_file(path) in (digests[name], earlier.get(name)):
            to_write[path] = content
        elif digests[name] != earlier.get(name):
            reason = "has been edited since" if name in earlier else "is not from"
            raise InputError(
                f"{path} {reason} an earlier export, and would be overwritten; move it, or choose "
                "another folder"
            )
    stale = [
        folder / name
        for name, digest in earlier.items()
        if name not in files and _digest_of_file(folder / name) == digest
    ]
    listing = json.dumps({"format": FORMAT, "files": digests}, indent=1)
    write_together({**to_write, folder / LIST_FILE: listing + "\n"}, remove=stale)
    _remove_emptied_folders(folder, stale)
    return [folder / name for name in files]


def _earlier_digests(folder: Path) -> dict[str, str]:
    """Return the digest of each file of the last export into this folder, by its name."""
    path = folder / LIST_FILE
    if not path.exists():
        return {}
    with located(str(path)):
        try:
            listing = json.loads(read_text(path, _LARGEST_LIST))
            is_newer, digests = listing["format"] > FORMAT, dict(listing["files"])
        except (ValueError, TypeError, KeyError, RecursionError):
            raise InputError(
                "is not the list of an earlier export's files; move it, or choose another folder"
            ) from None
        if is_newer:
            raise InputError("comes from a newer release; upgrade, or choose another folder")
    return {name: digest for name, digest in digests.items() if _is_within_folder(name)}


def _is_within_folder(name: object) -> bool:
    """The list is a file that anyone can edit, and must not make us remove files elsewhere."""
    if not isinstance(name, str):
        return False
    paths = PurePosixPath(name), PureWindowsPath(name)
    return not any(path.anchor or ".." in path.parts for path in paths)


def _remove_emptied_folders(folder: Path, removed: list[Path]) -> None:
    parents = {parent for path in removed for parent in path.parents if folder in parent.parents}
    for parent in sorted(parents, reverse=True):  # the deepest first
        with contextlib.suppress(OSError):  # it still holds something
            parent.rmdir()


def _digest(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def _digest_of_file(path: Path) -> str:
    """Return an empty text, which matches no digest, for a file that cannot be read."""
    with contextlib.suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return ""
