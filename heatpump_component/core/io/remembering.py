"""Keeping a function's results in the cache, where it is slow or its library is slow to import.

pvlib and pygfunction each load most of SciPy. That takes about as long as simulating a year, and
gives a result which is the same in every run with that weather or that field of boreholes.
"""

import functools
import io
import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from typing import ParamSpec, TypeVar

from heatpump_component.core.io.cache import cached_file, digest, source_digest, versions_of

SUFFIX = ".pickle"

# A study may leave thousands of these small files, which would slow the search for any other.
_FOLDER = "results"

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


def remembered(
    *libraries: str, key: Callable[..., object] | None = None
) -> Callable[[Callable[Arguments, Returned]], Callable[Arguments, Returned]]:
    """Decorate a pure function, which calls these installed libraries besides NumPy.

    A result is used again only for the same arguments, the same versions of the libraries, and the
    same source of the function's whole package and of this one. Arguments and results must be
    picklable. A `key` takes the same arguments, and returns what is to be compared in their place.
    """

    def decorate(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
        names = sorted({module.partition(".")[0] for module in (function.__module__, __name__)})
        folders = [Path(sys.modules[name].__path__[0]) for name in names]

        @functools.wraps(function)
        def recall(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Returned:
            recipe = [
                function.__module__,
                *map(source_digest, folders),
                versions_of("numpy", *libraries),
                _digest_of_values(key(*args, **kwargs) if key else (args, kwargs)),
            ]
            path = cached_file(
                f"{_FOLDER}/{function.__name__}",
                "\n".join(recipe),
                SUFFIX,
                lambda: pickle.dumps(function(*args, **kwargs)),
            )
            result: Returned = pickle.loads(path.read_bytes())
            return result

        return recall

    return decorate


def _digest_of_values(values: object) -> str:
    buffer = io.BytesIO()
    pickler = pickle.Pickler(buffer)
    pickler.fast = True  # or the bytes would also depend on which equal values are one object
    pickler.dump(values)
    return digest(buffer.getvalue())
