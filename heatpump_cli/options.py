"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

MachineOption = Annotated[
    str | None,
    typer.Option(
        "--machine", metavar="M", help="A machine file or preset. [default: uceeb-prototype]"
    ),
]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key of the file; repeatable."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON instead of tables.")]
PlotOption = Annotated[
    Path | None, typer.Option("--plot", metavar="FILE", help="Draw a PNG, SVG or PDF.")
]
