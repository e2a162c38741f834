"""Reading text as people save it, and writing a file whole or not at all.

Every read has a limit on its size, so that a wrong file gives a message and does not fill the
memory. The message does not name the file: the caller adds that, with `errors.located`.

Every write goes first to a *draft*, which is a hidden file beside the destination. The finished
draft is then renamed, which the operating system does in one step.
"""

import codecs
import contextlib
import gzip
import io
import itertools
import os
import secrets
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from heatpump_component.core.errors import InputError

MEGABYTE = 1_000_000  # bytes

_GZIP_SIGNATURE = b"\x1f\x8b"
_DOS_END_OF_FILE = "\x1a"
_MARKS_OF_UTF_16 = codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE
_BLOCK = 200_000  # bytes that are decoded at a time


def read_bytes(path: Path, largest: int) -> bytes:
    """Return a file's content, unpacked if it is gzipped. Refuse more than `largest` bytes."""
    try:
        with path.open("rb") as file:
            is_packed = file.peek(len(_GZIP_SIGNATURE)).startswith(_GZIP_SIGNATURE)
            is_huge = os.fstat(file.fileno()).st_size > largest
            source = gzip.GzipFile(fileobj=file) if is_packed else file
            # The size of a pipe or of unpacked content shows only in reading one byte too many.
            data = b"" if is_huge else source.read(largest + 1)
    except (OSError, EOFError, ValueError, zlib.error) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot be read ({reason})") from None
    if is_huge or len(data) > largest:
        raise InputError(f"is larger than the limit of {largest / MEGABYTE:g} MB")
    return data


def read_text(path: Path, largest: int) -> str:
    """Return the text of a file of at most `largest` bytes."""
    return decode(read_bytes(path, largest))


def decode(data: bytes) -> str:
    """Return text with plain line ends, whether it is UTF-8, UTF-16 or Windows-1252."""
    if data.startswith(_MARKS_OF_UTF_16):
        text = data.decode("utf-16", errors="replace")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("is not a text file (from a spreadsheet, save it as CSV or XLSX)")
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix(_DOS_END_OF_FILE)


def lines_of(data: bytes) -> Iterator[str]:
    """Return the lines that `decode` would give. Only as much is decoded as is asked for."""

    def blocks() -> Iterator[io.StringIO]:
        start = 0
        while start < len(data):
            end = data.find(b"\n", start + _BLOCK) + 1 or len(data)
            yield io.StringIO(decode(data[start:end]))
            start = end

    if data.startswith(_MARKS_OF_UTF_16):  # its line ends are not single bytes
        data = decode(data).encode()
    return itertools.chain.from_iterable(blocks())


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write a file so that a reader, or a crash, finds either the old content or the new."""
    draft = draft_beside(path)
    try:
        write_draft(path, draft, content)
        with writing(path):
            draft.replace(path)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def draft_beside(path: Path) -> Path:
    """Return an unused name for a draft. It is beside the path, as a rename cannot change disks."""
    return path.parent / f".{secrets.token_hex(8)}.part"


def write_draft(path: Path, draft: Path, content: str | bytes) -> None:
    """Write the draft that is to become `path`, with any missing folders. Text becomes UTF-8."""
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content.encode() if isinstance(content, str) else content)


@contextlib.contextmanager
def writing(path: Path) -> Iterator[None]:
    """Make any `OSError` inside the block name `path`, the file that the user asked for.

    By itself the error would name the draft or, if the disk is full, no file at all.
    """
    try:
        yield
    except OSError as error:
        reason = f"cannot be written ({error.strerror or error})"
        raise OSError(error.errno, reason, str(path)) from None


def is_among(path: Path, files: Iterable[Path]) -> bool:
    """Tell whether a path leads to one of some files, under whatever name, or will do so."""
    if not path.exists():
        return os.path.realpath(path) in map(os.path.realpath, files)
    return any(file.exists() and path.samefile(file) for file in files)


def check_destination(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work is done, an output that cannot be written or is one of the inputs."""
    if path.is_dir():
        raise InputError(f"{path} is a folder; expected the name of a file to write")
    if is_among(path, inputs):
        raise InputError(f"{path} is one of the inputs; choose another name to write to")
    # Missing folders will be created, so it is the nearest existing one that must be writable.
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise InputError(f"{path} cannot be written, because {folder} is not a writable folder")
