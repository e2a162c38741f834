"""`heatpump scop`"""

from pathlib import Path
from typing import Annotated, Any

import typer

from heatpump_cli.options import JsonOption, MachineOption, SetOption
from heatpump_cli.terminal import number, plain_messages, print_json, print_table, warn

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
        Path | None, typer.Option(metavar="F", help="Declared points, as in KEYMARK records.")
    ] = None,
    climate: Annotated[
        str | None, typer.Option(metavar="average|warmer|colder", help="Only this one.")
    ] = None,
    application: Annotated[
        int | None, typer.Option(metavar="35|55", help="Only low or medium temperature.")
    ] = None,
    design_load: Annotated[
        str | None, typer.Option(metavar="KW", help="Left out, what the machine can carry.")
    ] = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Rate a machine, or declared test points, by EN 14825. The bins of the first case follow.

    Example: heatpump scop --climate colder --application 55
    """
    from heatpump_component import HeatPump, InputError, load_machine
    from heatpump_component.core.documents import parse_settings
    from heatpump_component.core.errors import located, quoted
    from heatpump_component.design.declared import DESIGN_LOAD, declare, read_declared
    from heatpump_component.design.en14825 import CLIMATES, seasonal
    from heatpump_component.machine_file import DEFAULT_MACHINE

    with plain_messages():
        if climate not in (None, *CLIMATES) or application not in (None, 35, 55):
            raise InputError(
                f"--climate is {quoted(climate)} and --application {application}; expected one of "
                f"{', '.join(CLIMATES)}, and 35 or 55"
            )
        if table and (machine or settings or design_load):
            raise InputError("--table declares its own machines; leave out the options for one")
        if table:
            cases = [
                case
                for case in read_declared(table)
                if climate in (None, case.climate) and application in (None, case.application)
            ]
        else:
            with located("--design-load"):
                load = DESIGN_LOAD.read(design_load) if design_load else None
            loaded = load_machine(machine or DEFAULT_MACHINE, parse_settings(settings or []))
            cases = []
            for T in [application] if application else (35, 55):
                for name in [climate] if climate else CLIMATES:
                    try:
                        cases.append(declare(HeatPump(loaded), name, T, load))
                    except InputError as error:
                        warn(error)
        if not cases:
            raise InputError("there is no case to rate")
        ratings = list(map(seasonal, cases))
        print_json(ratings) if as_json else _print_ratings(ratings)


def _print_ratings(ratings: list[dict[str, Any]]) -> None:
    rows = [["", "climate", "water [degC]", "load [kW]", "SCOP", "efficiency", "kWh a year"]]
    rows += [
        [
            " ".join(rating["name"].split())[:40],
            rating["climate"],
            number(rating["application_C"], ".0f"),
            f"{rating['design_load'] / 1000:.1f}",
            f"{rating['SCOP']:.2f}",
            f"{rating['seasonal_efficiency']:.0%}",
            f"{rating['electricity_kWh']:.0f}",
        ]
        for rating in ratings
    ]
    print_table(rows)
    print("\nThe bins of the first row:")
    bins = (
        [format(row[key], style) for key, (_, style) in _BIN_COLUMNS.items()]
        for row in ratings[0]["bins"]
    )
    print_table([[title for title, _ in _BIN_COLUMNS.values()], *bins])
