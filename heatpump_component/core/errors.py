"""The two ways in which a call can fail, how it can warn or inform, and their messages.

A message names the setting, its value and what is allowed. The code that finds a fault seldom knows
where the value came from, so it states the fault alone, and its callers put the place in front:

>>> with located("house.toml"), located("line 3"):
...     raise InputError("volume is -1 L; expected 10 L or more")
Traceback (most recent call last):
heatpump_component.core.errors.InputError: house.toml: line 3: volume is -1 L; expected 10 L or more

That is why many messages in `core` begin without a subject, as in "is empty; expected ...".
"""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

_LONGEST_COMPARED = 100  # characters; comparing a huge text with every known word would be slow
_LONGEST_QUOTE = 60  # characters
_ELLIPSIS = "..."


class InputError(ValueError):
    """A file, setting or argument is not acceptable. The message says what would be."""


class RunError(RuntimeError):
    """The input was acceptable, but the work could not be finished."""


class HeatPumpWarning(UserWarning):
    """The work was done, but not quite as asked or not within the models' ranges."""


class Notice(UserWarning):
    """Nothing is wrong, but the user should know of a choice that was made, such as of a sheet."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file name, line or key in front of any `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return a question that offers the known word nearest to a mistyped one, or an empty text.

    The question begins with a space, so that it can be appended to any message.

    >>> suggestion("volum", ["volume", "height"])
    ' Did you mean "volume"?'
    """
    # Reversed, so that the first wins among words that differ only in case.
    by_lower_case = {name.lower(): name for name in reversed(list(known))}
    nearest = difflib.get_close_matches(word.lower()[:_LONGEST_COMPARED], by_lower_case, n=1)
    return f' Did you mean "{by_lower_case[nearest[0]]}"?' if nearest else ""


def quoted(text: object) -> str:
    """Return a user's text as a message shows it: in quotes, on one line, and cut if it is long."""
    shown = str(text)
    if len(shown) > _LONGEST_QUOTE:
        shown = shown[: _LONGEST_QUOTE - len(_ELLIPSIS)] + _ELLIPSIS
    printable = "".join(letter if letter.isprintable() else " " for letter in shown)
    return f'"{printable}"'
