"""The two ways in which a call can fail, and the one way in which it can warn."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A file, setting or argument is not acceptable. The message says what would be."""


class RunError(RuntimeError):
    """The input was acceptable, but the work could not be finished."""


class HeatPumpWarning(UserWarning):
    """The work was done, but not quite as asked or not within the models' ranges."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file name, line or key in front of any `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return a question that offers the known word nearest to a mistyped one, or nothing.

    >>> suggestion("volum", ["volume", "height"])
    ' Did you mean "volume"?'
    """
    by_lower_case = {name.lower(): name for name in reversed(list(known))}
    nearest = difflib.get_close_matches(word.lower()[:100], by_lower_case, n=1)
    return f' Did you mean "{by_lower_case[nearest[0]]}"?' if nearest else ""


def quoted(text: object) -> str:
    """Return a user's text as a message shows it: on one line, and cut if it is long."""
    printable = "".join(letter if letter.isprintable() else " " for letter in str(text)[:61])
    return f'"{printable[:57]}..."' if len(printable) > 60 else f'"{printable}"'
