"""`heatpump scop`: SCOP and SEER by EN 14825, of a machine or of declared points."""

from pathlib import Path
from typing import Annotated, Any

import typer

from heatpump_cli.options import (
    ColumnOption,
    DecimalMarkOption,
    JsonOption,
    MachineOption,
    SetOption,
    SheetOption,
    machine_of,
    table_arguments,
)
from heatpump_cli.terminal import number, plain_messages, print_json, print_table

_LONGEST_NAME = 40  # characters of a model's name that the table shows

# The heading and the number format for each key of a bin.
_BIN_COLUMNS = {
    "T_outdoor_C": ("Outdoors [degC]", "d"),
    "hours": ("hours", "d"),
    "load": ("load [W]", ".0f"),
    "heat": ("heat pump [W]", ".0f"),
    "backup": ("backup [W]", "z.0f"),
    "COP": ("COP", ".2f"),
}


def scop(
    machine: MachineOption = None,
    table: Annotated[
        Path | None,
        typer.Option(
            metavar="F", help="Rate a table of declared test points, instead of a machine."
        ),
    ] = None,
    climate: Annotated[
        str | None,
        typer.Option(
            metavar="average|warmer|colder|cooling",
            help="Rate only this heating climate, or only cooling.",
        ),
    ] = None,
    application: Annotated[
        int | None,
        typer.Option(
            metavar="35|55|7|18", help="Rate only this outlet temperature of the water, in degC."
        ),
    ] = None,
    design_load: Annotated[
        str | None,
        typer.Option(
            metavar="KW",
            help="The building's load at the design temperature, in kW. By default it is what the "
            "machine can carry.",
        ),
    ] = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
    degradation: Annotated[
        float | None,
        typer.Option(
            metavar="CD",
            help="The degradation coefficient, Cdh or Cdc, of units for water whose row in --table "
            "has none. [default: 0.9]",
        ),
    ] = None,
    columns: ColumnOption = None,
    sheets: SheetOption = None,
    decimal_mark: DecimalMarkOption = None,
) -> None:
    """Find SCOP and SEER by EN 14825.

    It rates a machine, or a table of declared points. There is one row for each climate and water
    temperature. The first row's bins follow.

    Example: heatpump scop --climate colder --application 55
    """
    from heatpump_component import InputError
    from heatpump_component.core.errors import located
    from heatpump_component.core.io.table_options import table_options
    from heatpump_component.rating.declared import read_declared
    from heatpump_component.rating.points import LOAD
    from heatpump_component.rating.seasons import check_selection, declare_selected, rate_cases

    with plain_messages():
        check_selection(climate, application, prefix="--")
        if table and (machine or settings or design_load):
            raise InputError("--table declares its own machines; leave out the options for one")
        if degradation is not None and not table:
            raise InputError("--degradation goes with --table; a machine's follows from its power")

        if table:
            cases = read_declared(
                table,
                climate=climate,
                application=application,
                degradation=degradation,
                options=table_options(**table_arguments(columns, sheets, decimal_mark)),
            )
        else:
            with located("--design-load"):
                load = LOAD.read(design_load) if design_load else None
            cases = declare_selected(machine_of(machine, settings), climate, application, load)
        ratings = rate_cases(cases, prefix="--")
        if as_json:
            print_json(ratings)
        else:
            _print_ratings(ratings)
            print("\nThe bins of the first row:")
            _print_bins(ratings[0]["bins"])


def _print_ratings(ratings: list[dict[str, Any]]) -> None:
    rows = [
        ["", "climate", "water [degC]", "load [kW]", "SCOP", "SEER", "efficiency", "kWh a year"]
    ]
    for rating in ratings:
        name_on_one_line = " ".join(rating["name"].split())
        rows.append(
            [
                name_on_one_line[:_LONGEST_NAME],
                rating["climate"],
                number(rating["application_C"], ".0f"),
                f"{rating['design_load'] / 1000:.1f}",
                number(rating.get("SCOP"), ".2f"),
                number(rating.get("SEER"), ".2f"),
                f"{rating['seasonal_efficiency']:.0%}",
                f"{rating['electricity_kWh']:.0f}",
            ]
        )
    print_table(rows)


def _print_bins(bins: list[dict[str, Any]]) -> None:
    rows = [[heading for heading, _ in _BIN_COLUMNS.values()]]
    for one in bins:
        rows.append([number(one[key], style) for key, (_, style) in _BIN_COLUMNS.items()])
    print_table(rows)
