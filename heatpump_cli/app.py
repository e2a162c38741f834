"""The commands, gathered into one program."""

import atexit
import gc
import io
import os
import sys
from typing import Annotated

import typer

from heatpump_cli.export import export
from heatpump_cli.fit import fit
from heatpump_cli.fmu import fmu
from heatpump_cli.init import init
from heatpump_cli.match import match
from heatpump_cli.optimise import optimise
from heatpump_cli.point import point
from heatpump_cli.replay import replay
from heatpump_cli.scop import scop
from heatpump_cli.simulate import simulate
from heatpump_cli.size import size
from heatpump_cli.sweep import sweep
from heatpump_cli.tune import tune

# Imports make many objects and little garbage. Python's default of 700 would search them again and
# again, for a tenth of a short command's time.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,  # plain help, in which square brackets are not markup
    pretty_exceptions_enable=False,
)
# In the order in which `--help` lists them.
for command in (
    *(simulate, point, fmu, export, init, fit, replay),
    *(match, tune, scop, size, sweep, optimise),
):
    app.command()(command)


def _show_version(asked: bool) -> None:
    if asked:
        import importlib.metadata

        print(importlib.metadata.version("heatpump-fmu"))
        raise typer.Exit


@app.callback()
def _heatpump(
    version: Annotated[
        bool,
        typer.Option(
            "--version",
            callback=_show_version,
            is_eager=True,
            help="Print the version number and exit.",
        ),
    ] = False,
) -> None:
    """Model a heat pump with desuperheater and subcooler: steady points, FMUs and whole years.

    Example: heatpump simulate house
    """


def main() -> None:
    """Run the command that the process was started with, and exit with its status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name must not fail on a legacy code page
    # Our matrices are small. On a busy computer, OpenBLAS's threads wait for each other so long
    # that fitting a refrigerant takes ten times the time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", os.environ.get("OMP_NUM_THREADS", "1"))
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # the system frees the memory faster than a last collection would
    app(prog_name="heatpump")
