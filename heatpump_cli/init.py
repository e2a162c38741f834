"""`heatpump init`: list the files that come with the package, or write one out to be edited."""

import re
from pathlib import Path
from typing import Annotated

import typer

from heatpump_cli.terminal import plain_messages, tell

_NAME_WIDTH = 24  # characters, for the column of names in the list
_GEOMETRY_KEY = re.compile(r"\b(plates|tubes|fins) =")


def init(
    name: Annotated[
        str | None,
        typer.Argument(help="The preset or example to write out. Leave it out to list them all."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="The file to write, which must not exist yet. [default: the bundled file's "
            "name, such as house.toml]",
        ),
    ] = None,
) -> None:
    """List the presets and examples, or write one out to edit.

    Example: heatpump init house
    """
    from heatpump_component import InputError
    from heatpump_component.core.errors import quoted, suggestion
    from heatpump_component.core.io.files import check_destination, write_atomically

    groups = _bundled_files()
    if name is None:
        _print_list(groups)
        return

    bundled = {known: path for group in groups.values() for known, path in group.items()}
    with plain_messages():
        if name not in bundled:
            raise InputError(
                f"{quoted(name)} is not one of {', '.join(bundled)}.{suggestion(name, bundled)}"
            )
        source = bundled[name]
        destination = output or Path(source.name)
        check_destination(destination)
        if destination.exists():
            raise InputError(f"{destination} exists already; choose another name with -o")
        write_atomically(destination, _text_to_edit(source))
        tell(f"Wrote {destination}")


def _bundled_files() -> dict[str, dict[str, Path]]:
    """Return the path of each bundled file by its name, grouped under the titles of the list."""
    from building_demo.monitoring import LOGS
    from building_demo.plant_file import EXAMPLES
    from building_demo.studies.study import STUDIES
    from fmu_src.hosts import HOST_EXAMPLES
    from heatpump_component.core.io.documents import bundled_names
    from heatpump_component.fitting import TABLES
    from heatpump_component.machine_file import PRESETS
    from heatpump_component.sizing import DUTIES

    def toml_files(folder: Path) -> dict[str, Path]:
        return {name: folder / f"{name}.toml" for name in bundled_names(folder)}

    return {
        "Machines": toml_files(PRESETS),
        "Plants": toml_files(EXAMPLES),
        "Controllers": {path.name: path for path in sorted(EXAMPLES.glob("controllers/*.py"))},
        "Studies": toml_files(STUDIES),
        "Duties": toml_files(DUTIES),
        "Tables": {path.name: path for path in sorted(TABLES.glob("*.csv"))},
        "Logs": {path.name: path for path in sorted(LOGS.glob("*.csv"))},
        "Hosts": HOST_EXAMPLES,
    }


def _print_list(groups: dict[str, dict[str, Path]]) -> None:
    """Print each name with the first line of its file's opening comment or docstring."""
    from heatpump_component.core.io.templates import heading_of

    for title, group in groups.items():
        print(title)
        for name, path in group.items():
            description = heading_of(path).splitlines()[0].lstrip('#/" ')
            print(f"  {name:<{_NAME_WIDTH}}{description}")


def _text_to_edit(source: Path) -> str:
    """Return a machine or a plant in full, with every key explained, and any other file as it is.

    A machine that states an exchanger's geometry is also left as it is. Loading it replaces the
    geometry by the conductance derived from it, and the user would rather edit the geometry.
    """
    from building_demo.plant_file import EXAMPLES, example_text
    from heatpump_component.core.io.templates import heading_of
    from heatpump_component.machine_file import PRESETS, load_machine, machine_file_text

    text = source.read_text("utf-8")
    if source.parent == PRESETS and not _GEOMETRY_KEY.search(text):
        return machine_file_text(load_machine(source), heading_of(source))
    if source.parent == EXAMPLES:
        return example_text(source)
    return text
