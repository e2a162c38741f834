"""Telling whoever listens that a run is waiting for something which the cache lacks.

The library itself prints nothing. A program that wants to show such waits, as the command line
does, gives a listener to `reported_to`. It hears of every thread of the process.
"""

import contextlib
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias


class Wait(NamedTuple):
    """A file of the cache that is being made, by the arguments of `cache.cached_file`."""

    kind: str
    suffix: str


Listener: TypeAlias = Callable[[Wait, bool], None]
"""It is called with `True` when a wait begins and with `False` when it ends, from any thread."""

_listeners: list[Listener] = []


def listen(listener: Listener) -> None:
    """Tell the listener of each wait, for as long as this process lives."""
    _listeners.append(listener)


@contextlib.contextmanager
def reported_to(listener: Listener) -> Iterator[None]:
    """Within the block, tell the listener of each wait."""
    listen(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def report(wait: Wait, begins: bool) -> None:
    """Tell all listeners that a wait begins or ends."""
    for listener in _listeners.copy():
        listener(wait, begins)


@contextlib.contextmanager
def waiting_for(wait: Wait) -> Iterator[None]:
    """Report the block as a wait."""
    report(wait, True)
    try:
        yield
    finally:
        report(wait, False)
