"""The origin of a kernel: a text that changes whenever tracing could give another graph.

A kernel's C is cached under its origin, so that a later process need not trace it again. For the
cache never to be stale, the origin holds:

- the function's name, and the structure of its arguments;
- a digest of all the Python source of this package, and of each package that defines the function
  or one of its records' classes;
- the versions of the property libraries, because fitted properties are constants in the graph.

Any edit to such a package therefore causes a new trace. It causes no new compilation unless the C
comes out differently (see `compiler`).
"""

import functools
import secrets
import sys
from collections.abc import Callable, Hashable, Iterator
from pathlib import Path
from typing import Any

from heatpump_component.core.io.cache import property_libraries, source_digest


def origin_of(function: Callable[..., Any], structure: Hashable) -> str:
    """Return the origin of a function's kernel, for arguments of this structure."""
    modules = {__name__, function.__module__, *_modules_in(structure)} - {"builtins"}
    packages = sorted({module.partition(".")[0] for module in modules})
    return "\n".join(
        [
            function.__module__,
            function.__qualname__,
            repr(structure),
            property_libraries(),
            *map(_digest_of_package, packages),
        ]
    )


def _modules_in(structure: Any) -> Iterator[str]:
    """Yield the module of each class that a structure names."""
    if isinstance(structure, type):
        yield structure.__module__
    elif isinstance(structure, tuple):
        for part in structure:
            yield from _modules_in(part)


@functools.cache
def _digest_of_package(name: str) -> str:
    """Return a digest of the source of a top-level package, or of a lone script."""
    file = getattr(sys.modules.get(name), "__file__", None)
    if file is None or not Path(file).is_file():
        # Code typed into a console has no source to compare, so it must never match the cache.
        return secrets.token_hex()
    path = Path(file)
    return source_digest(path.parent if path.name == "__init__.py" else path)
