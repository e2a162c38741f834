"""Showing how far a command has come, and what a first run is waiting for.

A terminal gets a live display, which is gone when the work is done. A log, in which that would be
clutter, gets plain lines. Both are on standard error.
"""

import collections
import contextlib
import functools
import sys
import threading
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

    from heatpump_component.core.io.waiting import Wait

_LOGGED_STAGES = 4  # lines of progress that a run writes to a log
_ONLY_ONCE = "first run only"

# What is being done, for each kind of file in the cache. Any other kind is the name of a kernel.
_WORK = {
    "refrigerant": "Fitting the refrigerant's properties",
    "phases": "Fitting the refrigerant's saturated phases",
    "secondary-fluid": "Fitting the properties of water or brine",
    "law": "Deriving an exchanger's UA from its geometry",
    "results/_design_of_plant": "Designing the plant by trial years",
    "native": "Compiling the equations for export",
}
_EQUATIONS = {
    "heatpump_coupled_step": "the plant's equations",
    "heatpump_override": "the controller's equations",
    "heatpump_observe": "the controller's equations",
}


@contextlib.contextmanager
def progress_bar(title: str) -> Iterator[Callable[[float], None]]:
    """Yield a function that takes the share of the work that is done, from 0 to 1, and shows it.

    A terminal shows a bar, and a log gets a line at each quarter.
    """
    if not sys.stderr.isatty():
        logged_stage = 0

        def log(share: float) -> None:
            nonlocal logged_stage
            stage = int(_LOGGED_STAGES * share)
            if stage > logged_stage:
                logged_stage = stage
                _log(f"{title}: {share:.0%}")

        yield log
        return

    row = _add_row(title)
    try:
        yield lambda share: _display().update(row, total=1, completed=share)
    finally:
        _remove_row(row)


@contextlib.contextmanager
def waits_shown() -> Iterator[None]:
    """Within the block, say what is being made for the cache. With a full cache, say nothing."""
    from heatpump_component.core.io.waiting import reported_to

    is_terminal = sys.stderr.isatty()
    logged: set[str] = set()
    rows: dict[str, list[TaskID]] = collections.defaultdict(list)
    one_thread_at_a_time = threading.Lock()

    def show(wait: "Wait", begins: bool) -> None:
        if (work := _in_words(wait)) is None:
            return
        with one_thread_at_a_time:
            if is_terminal and begins:
                rows[work].append(_add_row(f"{work} ({_ONLY_ONCE})"))
            elif is_terminal:
                _remove_row(rows[work].pop(0))
            elif work not in logged:
                logged.add(work)
                _log(f"{work} ({_ONLY_ONCE})")

    try:
        with reported_to(show):
            yield
    finally:  # a worker that was ended has not said that its wait is over
        for unfinished in rows.values():
            while unfinished:
                _remove_row(unfinished.pop())


def _in_words(wait: "Wait") -> str | None:
    """Return what is being done, or `None` for work that is too short to mention."""
    from heatpump_component.core.io import remembering

    if wait.kind in _WORK:
        return _WORK[wait.kind]
    if wait.suffix == remembering.SUFFIX:
        return None
    equations = _EQUATIONS.get(wait.kind, "the heat pump's equations")
    return f"{'Preparing' if wait.suffix == '.c' else 'Compiling'} {equations}"


def _log(line: str) -> None:
    sys.stderr.write(f"{line}\n")  # in one piece, since another thread may be writing too


@functools.cache
def _display() -> "Progress":
    """Return the live display. A terminal can hold only one, so bars and waits share it."""
    from rich import console, progress

    return progress.Progress(
        "{task.description}",
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        console=console.Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )


def _add_row(description: str) -> "TaskID":
    _display().start()
    return _display().add_task(description, total=None)


def _remove_row(row: "TaskID") -> None:
    """The display ends with its last row, so that it is never in the way of the results."""
    _display().remove_task(row)
    if not _display().tasks:
        _display().stop()
