"""Options that several commands share, and what turns them into arguments of the Python API.

Each option is a type annotation that Typer reads, so a command takes one by writing a parameter
such as `machine: MachineOption = None`.
"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from heatpump_component import Machine

MachineOption = Annotated[
    str | None,
    typer.Option(
        "--machine",
        metavar="MACHINE",
        help="The heat pump: a machine file, or a preset that `heatpump init` lists. "
        "[default: the plant's own if there is a plant, else uceeb-prototype]",
    ),
]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Change one key of the machine, plant or sizing file for this run. A key of a "
        "section is written section.key, and the value none removes it. May be "
        "repeated.",
    ),
]
InputOption = Annotated[
    list[str] | None,
    typer.Option(
        "--input",
        metavar="KEY=VALUE",
        help="Set one input of the machine, such as speed=0.7 or condenser.m_flow=0.3. May "
        "be repeated.",
    ),
]
CoolingOption = Annotated[
    bool, typer.Option("--cooling", help="Run a reversible machine in cooling mode.")
]
StatesOption = Annotated[
    bool,
    typer.Option(
        "--states",
        help="Also print the refrigerant's pressure, temperature, enthalpy and entropy after "
        "each component.",
    ),
]
JsonOption = Annotated[
    bool, typer.Option("--json", help="Print the results as JSON instead of tables.")
]
PlotOption = Annotated[
    Path | None,
    typer.Option(
        "--plot",
        metavar="FILE",
        help="Draw the results into this file, whose name ends in .png, .svg or .pdf.",
    ),
]
WeatherOption = Annotated[
    str | None,
    typer.Option(
        "--weather",
        metavar="FILE",
        help="Use this weather instead of the plant's: a weather file, or a German test "
        "reference year from dwd-1 to dwd-15.",
    ),
]
DaysOption = Annotated[
    int | None,
    typer.Option(
        "--days",
        metavar="N",
        help="Simulate this many days from 1 January. [default: a whole year]",
    ),
]
YearsOption = Annotated[
    int | None,
    typer.Option(
        "--years",
        metavar="N",
        help="Simulate this many years in a row, up to 50, to follow the cooling of the "
        "ground around a borehole.",
    ),
]
ColumnOption = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="NAME=HEADING",
        help="Say which of a table's headings is one of our columns, as in "
        '"P_el [W]=heatpump_elec". May be repeated.',
    ),
]
SheetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--sheet",
        metavar="NAME",
        help="The sheet to read in a workbook. May be repeated for several workbooks. [default: "
        "the one visible sheet that has the columns]",
    ),
]
DecimalMarkOption = Annotated[
    str | None,
    typer.Option(
        "--decimal-mark",
        metavar="point|comma",
        help="The decimal mark of a table's column whose numbers, such as 3.457, do not show it.",
    ),
]
TimeZoneOption = Annotated[
    str | None,
    typer.Option(
        "--time-zone",
        metavar="ZONE",
        help="The zone of a table's times that state none, such as Europe/Berlin for a clock with "
        "summer time, or UTC. [default: a clock without summer time]",
    ),
]
FirstYearOption = Annotated[
    int | None,
    typer.Option(
        "--first-year",
        metavar="YEAR",
        help="The calendar year to begin with, in the files that hold several. [default: the first "
        "whole one]",
    ),
]


def table_arguments(
    columns: list[str] | None, sheets: list[str] | None, decimal_mark: str | None
) -> dict[str, Any]:
    """Return what `--column`, `--sheet` and `--decimal-mark` say, as a function's arguments."""
    from heatpump_component.core.io.table_options import parse_columns

    return {"columns": parse_columns(columns or []), "sheet": sheets, "decimal_mark": decimal_mark}


def table_settings(
    columns: list[str] | None,
    sheets: list[str] | None,
    decimal_mark: str | None,
    time_zone: str | None,
    first_year: int | None,
) -> dict[str, Any]:
    """Return what those, `--time-zone` and `--first-year` change in a plant."""
    stated = table_arguments(columns, sheets, decimal_mark)
    headings = {f"columns.{name}": texts for name, texts in stated.pop("columns").items()}
    stated |= {"time_zone": time_zone, "first_year": first_year}
    return headings | {
        f"tables.{key}": value for key, value in stated.items() if value is not None and value != []
    }


def machine_of(source: str | None, settings: list[str] | None) -> "Machine":
    """Load the machine that `--machine` names, with the changes of `--set`. Show any cautions."""
    from heatpump_component.core.io.documents import parse_settings
    from heatpump_component.machine_file import DEFAULT_MACHINE, load_machine

    machine = load_machine(source or DEFAULT_MACHINE, parse_settings(settings or []))
    machine.warn_of_cautions()
    return machine


def plant_settings(
    machine: str | None, weather: str | None, settings: list[str] | None, on_tables: dict[str, Any]
) -> dict[str, Any]:
    """Return what `--machine`, `--weather`, `table_settings` and `--set` change. `--set` wins."""
    from heatpump_component.core.io.documents import parse_settings

    files = {}
    if machine:
        files["machine"] = machine
    if weather:
        files["weather.file"] = weather
    return files | on_tables | parse_settings(settings or [])
