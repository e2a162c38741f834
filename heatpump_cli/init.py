"""`heatpump init`"""

from pathlib import Path
from typing import Annotated

import typer

from heatpump_cli.terminal import plain_messages, tell


def init(
    name: Annotated[
        str | None, typer.Argument(help="A preset or example; none lists them.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Where to write it. [default: NAME.toml]"
        ),
    ] = None,
) -> None:
    """List the presets and examples, or write one out as a commented file.

    Example: heatpump init house
    """
    from building_demo.plant_file import EXAMPLES, load_plant, plant_file_text
    from heatpump_component import InputError, load_machine
    from heatpump_component.core.documents import bundled_names
    from heatpump_component.core.errors import quoted, suggestion
    from heatpump_component.core.files import check_destination, write_atomically
    from heatpump_component.core.templates import heading_of
    from heatpump_component.machine_file import PRESETS, machine_file_text

    folders = {"Machines": PRESETS, "Plants": EXAMPLES}
    bundled = {
        name: folder / f"{name}.toml"
        for folder in folders.values()
        for name in bundled_names(folder)
    }
    if name is None:
        for title, folder in folders.items():
            print(title)
            for known in bundled_names(folder):
                print(f"  {known:<17}{heading_of(bundled[known]).splitlines()[0].lstrip('#')}")
        return

    with plain_messages():
        if name not in bundled:
            raise InputError(
                f"{quoted(name)} is not one of {', '.join(bundled)}.{suggestion(name, bundled)}"
            )
        source, destination = bundled[name], output or Path(f"{name}.toml")
        check_destination(destination)
        if destination.exists():
            raise InputError(f"{destination} exists already; choose another name with -o")
        if source.parent == PRESETS:
            text = machine_file_text(load_machine(source), heading_of(source))
        else:
            text = plant_file_text(load_plant(source), heading_of(source))
        write_atomically(destination, text)
        tell(f"Wrote {destination}")
