"""The per-user cache of work that is slow to repeat, such as fitted fluids and compiled kernels.

A caller describes what it wants by a *recipe*: a text that holds everything on which the content
depends. A cached file is named

    <kind>-<digest of the recipe>-<digest of the content><suffix>

The first digest finds the file. When the recipe changes so does the name, and therefore nothing in
the cache is ever stale. The second digest shows whether the file is damaged, in which case it is
made again. It also means that processes which fill the cache at the same time cannot spoil each
other's work: two files of one name have the same content.
"""

import atexit
import contextlib
import contextvars
import functools
import hashlib
import importlib.metadata
import os
import shutil
import tempfile
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

import platformdirs

from heatpump_component.core.errors import HeatPumpWarning
from heatpump_component.core.io.files import write_atomically
from heatpump_component.core.io.waiting import Wait, waiting_for

FOLDER_VARIABLE = "HEATPUMP_CACHE"
"""The environment variable that moves the cache to another folder."""

_LONGEST_WAIT = 600  # s, for another process that is making the same file
_DIGEST_LENGTH = 20  # hexadecimal digits, or 80 bits: too many for two contents to agree by chance

# The files that may be made are those whose suffix ends like this; by default, all.
_may_make = contextvars.ContextVar("may_make", default="")


class NotCached(Exception):
    """The cache lacks a file that was asked for within `only_cached`."""


def cache_folder() -> Path:
    """Return the folder of the cache, which need not exist yet."""
    return Path(os.environ.get(FOLDER_VARIABLE) or platformdirs.user_cache_dir("heatpump-fmu"))


def cached_file(
    kind: str, recipe: str, suffix: str, make: Callable[[], bytes], is_slow: bool = True
) -> Path:
    """Return a file that holds what `make` returns, and call `make` only if there is none yet.

    `recipe` holds all that the content depends on. `kind` begins the file's name. If `make`
    `is_slow`, the wait for it is reported.
    """
    stem = f"{kind}-{digest(recipe.encode())}"
    if path := _find_intact(stem, suffix):
        return path
    if not suffix.endswith(_may_make.get()):
        raise NotCached(stem)
    reporting = waiting_for(Wait(kind, suffix)) if is_slow else contextlib.nullcontext()
    with reporting, _locked_if_possible(stem):
        if path := _find_intact(stem, suffix):  # another process made it while we waited
            return path
        content = make()
        name = f"{stem}-{digest(content)}{suffix}"
        try:
            path = cache_folder() / name
            write_atomically(path, content)
        except OSError:
            path = _temporary_cache_folder() / name
            write_atomically(path, content)
        return path


@contextlib.contextmanager
def only_cached(*, except_for: str) -> Iterator[None]:
    """Within the block, this thread raises `NotCached` rather than make a file.

    `except_for` is the suffix of files that are quick to make, and are made as usual.
    """
    token = _may_make.set(except_for)
    try:
        yield
    finally:
        _may_make.reset(token)


def _find_intact(stem: str, suffix: str) -> Path | None:
    """Return a cached file whose content matches the digest in its name, if there is one."""
    with contextlib.suppress(OSError):
        for path in cache_folder().glob(f"{stem}-*{suffix}"):
            if path.stem.endswith(digest(path.read_bytes())):
                return path
    return None


@contextlib.contextmanager
def _locked_if_possible(stem: str) -> Iterator[None]:
    """Wait for any process that is making the same file, and then make others wait.

    The lock only saves duplicate work. So if it fails or times out, we go on without it.
    """
    import filelock

    with contextlib.ExitStack() as held:
        with contextlib.suppress(OSError):
            cache_folder().mkdir(parents=True, exist_ok=True)
            lock = filelock.FileLock(cache_folder() / f"{stem}.lock", timeout=_LONGEST_WAIT)
            held.enter_context(lock)
        yield


@functools.cache
def source_digest(place: Path) -> str:
    """Return a digest of a Python file, or of all below a folder, to put into a recipe."""
    files = sorted(place.rglob("*.py")) if place.is_dir() else [place]
    return digest(b"".join(file.read_bytes() for file in files))


def property_libraries() -> str:
    """Return the versions of the libraries that give properties and correlations, for a recipe."""
    return versions_of("CoolProp", "fluids", "ht")


def versions_of(*libraries: str) -> str:
    """Return the versions of installed libraries, without importing them."""
    return " ".join(map(importlib.metadata.version, libraries))


def digest(content: bytes) -> str:
    """Return a short text that identifies the content."""
    return hashlib.sha256(content).hexdigest()[:_DIGEST_LENGTH]


@functools.cache
def _temporary_cache_folder() -> Path:
    """Return a folder that stands in for the cache until this process ends, and warn once."""
    warnings.warn(
        f"The cache {cache_folder()} cannot be written, so every run fits and compiles anew. "
        f"Set {FOLDER_VARIABLE} to a writable folder.",
        HeatPumpWarning,
        stacklevel=1,
    )
    folder = tempfile.mkdtemp(prefix="heatpump-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
