"""Writing an export into a folder: all of its files or none, and never over a user's work.

Users edit what is exported, such as an example or a deck, and then export again. So each export
leaves a list of its files with their digests. A later export replaces or removes only files that
are still as they were written. An edited file is kept if the new export would write just what the
last one did, and otherwise the export is refused. So is one for another host or machine.
"""

import contextlib
import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath, PureWindowsPath

from heatpump_component import InputError
from heatpump_component.core.errors import located, quoted
from heatpump_component.core.io.file_sets import write_together
from heatpump_component.core.io.files import MEGABYTE, check_destination, read_text

LIST_FILE = "heatpump-export.json"
FORMAT = 1

_LARGEST_LIST = MEGABYTE


@dataclass(frozen=True)
class ExportFolder:
    """The folder for one machine's export. Making it refuses a wrong one before any slow work."""

    path: Path
    host: str
    machine_name: str
    notice: Callable[[str], None] = lambda _: None
    """Is told of each file that is kept as the user left it, or removed."""

    def __post_init__(self) -> None:
        check_destination(self.path / LIST_FILE)
        self._earlier_digests()

    def write(self, files: Mapping[str, str | bytes]) -> list[Path]:
        """Write files, named by their paths within the folder, and return those written."""
        earlier = self._earlier_digests()
        digests = {name: _digest(content) for name, content in files.items()}
        kept = [name for name in files if self._must_keep(name, digests[name], earlier.get(name))]
        to_write = {self.path / name: files[name] for name in files if name not in kept}
        stale = [
            self.path / name
            for name, digest in earlier.items()
            if name not in files and _digest_of_file(self.path / name) == digest
        ]
        listing = {"format": FORMAT, "host": self.host, "machine": self.machine_name}
        text = json.dumps(listing | {"files": digests}, indent=1) + "\n"
        write_together({**to_write, self.path / LIST_FILE: text}, remove=stale)
        _remove_emptied_folders(self.path, stale)

        for name in kept:
            self.notice(f"Kept {self.path / name}, which you have edited.")
        for path in stale:
            self.notice(f"Removed {path}, which belonged to the earlier export alone.")
        return list(to_write)

    def _must_keep(self, name: str, new_digest: str, earlier_digest: str | None) -> bool:
        """Tell whether a file holds the user's edits. Refuse if it would also have to change."""
        path = self.path / name
        check_destination(path)
        if not path.exists() or _digest_of_file(path) in (new_digest, earlier_digest):
            return False
        if new_digest == earlier_digest:
            return True
        reason = "has been edited since" if earlier_digest else "is not from"
        raise InputError(
            f"{path} {reason} an earlier export, and would be overwritten; move it, or choose "
            "another folder"
        )

    def _earlier_digests(self) -> dict[str, str]:
        """Return the digest of each file of the last export into this folder, by its name."""
        path = self.path / LIST_FILE
        if not path.exists():
            return {}
        with located(str(path)):
            text = read_text(path, _LARGEST_LIST)
        try:
            listing = json.loads(text)
            is_known = listing["format"] <= FORMAT
            host, machine, digests = listing["host"], listing["machine"], dict(listing["files"])
        except (ValueError, TypeError, KeyError, RecursionError):
            is_known = False
        if not is_known:
            raise InputError(
                f"{path}: is damaged, or comes from a newer release; move it, or choose another "
                "folder"
            )
        if (host, machine) != (self.host, self.machine_name):
            raise InputError(
                f"{self.path} holds the export of {quoted(machine)} for {quoted(host)}; expected a "
                "folder of its own for each machine and host"
            )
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
