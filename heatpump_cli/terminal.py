"""Messages and tables.

Results go to standard output, and everything else to standard error, so that the output of a
command can be piped into another program. The exit status is 0 after success, 1 if a run failed,
and 2 if the input was refused.
"""

import contextlib
import errno
import json
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import typer

from heatpump_cli.progress import waits_shown

FAILED_RUN = 1
BAD_INPUT = 2

_NO_ROOM = errno.ENOSPC, errno.EFBIG, errno.EDQUOT  # disk full, file too large, quota used up


def tell(message: object) -> None:
    """Print a message that is not part of the results."""
    print(message, file=sys.stderr)


def warn(message: object) -> None:
    tell(f"Warning: {message}")


@contextlib.contextmanager
def plain_messages() -> Iterator[None]:
    """Run a command's work so that each warning, and any refusal or failure, shows as one line.

    A refusal or failure also sets the exit status. Any other exception is a bug of ours, and keeps
    its traceback.
    """
    from heatpump_component import HeatPumpWarning, InputError, Notice, RunError
    from heatpump_component.core.io.termination import tidy_termination

    with tidy_termination(), warnings.catch_warnings():
        warnings.simplefilter("default", HeatPumpWarning)
        warnings.simplefilter("default", Notice)
        warnings.showwarning = lambda text, kind, *_: (tell if kind is Notice else warn)(text)
        try:
            with waits_shown():
                yield
            sys.stdout.flush()  # so that a failure to write the results is caught here too
        except BrokenPipeError:
            raise  # a reader such as `head` has seen enough; Typer ends quietly
        except OSError as error:
            tell(f"Error: {_file_failure(error)}")
            raise typer.Exit(FAILED_RUN) from None
        except (InputError, RunError) as error:
            tell(f"Error: {error}")
            raise typer.Exit(BAD_INPUT if isinstance(error, InputError) else FAILED_RUN) from None


def _file_failure(error: OSError) -> str:
    """Return a message that says which file could not be written.

    Our own files are named in the error. If there is no room and no name, the file is either the
    standard output or another library's temporary file, and a trial write tells which.
    """
    import tempfile

    if error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}"
    if error.errno not in _NO_ROOM:
        return str(error)
    try:
        print(flush=True)
    except OSError:
        with contextlib.suppress(OSError):
            sys.stdout.close()  # or Python would try again on leaving, and print a traceback
        return f"the standard output cannot be written ({error.strerror})"
    return f"a temporary file in {tempfile.gettempdir()} cannot be written ({error.strerror})"


def print_json(data: object) -> None:
    """Print strict JSON, in which an undefined number must be `None` and not NaN."""
    print(json.dumps(data, indent=2, allow_nan=False))


def print_table(rows: Iterable[Sequence[str]]) -> None:
    """Print columns, the first flush left and the others flush right. An empty row is a gap."""
    rows = list(rows)
    filled_rows = [row for row in rows if row]
    widths = [max(map(len, column)) for column in zip(*filled_rows, strict=True)]
    for row in rows:
        if not row:
            print()
            continue
        first = row[0].ljust(widths[0])
        others = [cell.rjust(width) for cell, width in zip(row[1:], widths[1:], strict=True)]
        print("  ".join([first, *others]).rstrip())


def print_quantities(
    columns: Mapping[str, Mapping[str, Any]], rows: Iterable[tuple[str, str, str]]
) -> None:
    """Print several results side by side.

    `columns` holds each result under its title, as SI values by key. Each of `rows` is a key, the
    unit to show it in, and a format such as ".2f". A row that no result has is left out.
    """
    from heatpump_component.core.schema.units import shown_unit

    lines = [["", *columns]]
    for key, unit, style in rows:
        values = [column.get(key) for column in columns.values()]
        if all(value is None for value in values):
            continue
        label = key if unit == "1" else f"{key} [{unit}]"
        shown = [None if value is None else shown_unit(unit).from_si(value) for value in values]
        lines.append([label, *(number(value, style) for value in shown)])
    print_table(lines)


def number(value: float | None, style: str) -> str:
    """Format a number in a style such as `.2f`, or return a dash for `None` and NaN."""
    return "-" if value is None or value != value else format(value, style)
