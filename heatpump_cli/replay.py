"""`heatpump replay`: drive a machine through a monitoring log, and calibrate it on one."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from heatpump_cli.options import (
    ColumnOption,
    DecimalMarkOption,
    JsonOption,
    SetOption,
    SheetOption,
    TimeZoneOption,
    table_arguments,
)
from heatpump_cli.terminal import number, plain_messages, print_json, print_table, tell

if TYPE_CHECKING:
    from building_demo import Replay

_MOST_DEPARTURES = 5  # in the terminal; the report and the JSON have all


def replay(
    log: Annotated[
        Path,
        typer.Argument(
            help="A table with time, evaporator.T_in, condenser.T_out, condenser.Q_flow and, to "
            "compare with, P_el. The feeds of emoncms and HeatpumpMonitor are known by their names."
        ),
    ],
    machine: Annotated[
        str,
        typer.Option(
            "--machine",
            metavar="MACHINE",
            help="The heat pump: a machine file, such as `heatpump fit` makes of its certificate, "
            "or a preset.",
        ),
    ],
    boundary: Annotated[
        str,
        typer.Option(
            metavar="H1|H2|H3|H4",
            help="What the log's meter includes: compressor and controls (H1), also the fans or "
            "the source's pump (H2), also a backup heater (H3), also the circulation pump (H4).",
        ),
    ] = "H4",
    calibrate: Annotated[
        bool,
        typer.Option("--calibrate", help="Fit the machine to the log first. It needs -o."),
    ] = False,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="The calibrated machine's new file."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Write the HTML report, the JSON summary and the CSV tables into this folder.",
        ),
    ] = None,
    start: Annotated[
        str | None,
        typer.Option("--from", metavar="DATE", help="The first day, month or time to replay."),
    ] = None,
    end: Annotated[
        str | None,
        typer.Option("--to", metavar="DATE", help="The last day or month, or the time to stop at."),
    ] = None,
    inputs: Annotated[
        list[str] | None,
        typer.Option(
            "--input",
            metavar="KEY=VALUE",
            help="A constant for an input that the log lacks, such as evaporator.T_in=5. May be "
            "repeated.",
        ),
    ] = None,
    pump_power: Annotated[
        str | None,
        typer.Option(
            metavar="WATTS",
            help="The power of the circulation pump. [default: 100 W for each kg/s of rated flow]",
        ),
    ] = None,
    source_pump_power: Annotated[
        str | None,
        typer.Option(
            metavar="WATTS",
            help="The power of a brine or well pump. [default: about 150 W for each kg/s]",
        ),
    ] = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
    columns: ColumnOption = None,
    sheets: SheetOption = None,
    decimal_mark: DecimalMarkOption = None,
    time_zone: TimeZoneOption = None,
    stamps: Annotated[
        str | None,
        typer.Option(
            metavar="start|end",
            help="Whether a row's time is the start or the end of its step. [default: the start]",
        ),
    ] = None,
    longest_gap: Annotated[
        str | None,
        typer.Option(
            metavar="HOURS",
            help="The longest time across which a missing temperature is interpolated. "
            "[default: 6]",
        ),
    ] = None,
) -> None:
    """Drive a machine through a monitoring log, and predict its electricity.

    The machine delivers the log's heat at the log's temperatures. The log's power is only compared
    with, unless --calibrate fits the machine to it.

    Example: heatpump replay log.csv --machine mine.toml --out results
    """
    import building_demo
    from building_demo.monitoring.files import check_folder
    from building_demo.results.report_names import OF_REPLAY
    from heatpump_component import InputError, load_machine, save_machine
    from heatpump_component.core.io.documents import parse_settings, split_assignment
    from heatpump_component.core.io.files import check_destination
    from heatpump_component.machine_file import find_machine

    with plain_messages():
        if calibrate and not output:
            raise InputError("--calibrate needs a file for the new machine, as in -o mine.toml")
        if output and not calibrate:
            raise InputError(
                "-o is for the machine of --calibrate; for the results, use --out DIR instead"
            )
        loaded = load_machine(machine, parse_settings(settings or []))
        read = [log, find_machine(machine)]
        if output:
            check_destination(output, read)
        if out:
            check_folder(out, [*read, *([output] if output else [])])
        result = building_demo.replay(
            log,
            loaded,
            boundary=boundary,
            calibrate=calibrate,
            start=start,
            end=end,
            inputs=dict(split_assignment("--input", text) for text in inputs or []),
            pump_power=pump_power,
            source_pump_power=source_pump_power,
            time_zone=time_zone,
            stamps=stamps,
            longest_gap=longest_gap,
            **table_arguments(columns, sheets, decimal_mark),
        )
        if output:
            save_machine(result.machine, output)
        if as_json:
            print_json(result.summary())
        else:
            _print_replay(result)
        if output:
            tell(f"Wrote {output}")
        if out:
            written = building_demo.write_replay(result, out)
            tell(f"Wrote {', '.join(path.name for path in written)} to {out}")
            tell(f"The report is {(out / OF_REPLAY.name_in(out)).absolute()}")


def _print_replay(result: "Replay") -> None:
    from building_demo.monitoring import listing

    print(
        f"{result.machine.name} through {result.log.name}, at the boundary {result.boundary.name}"
    )
    print(result.understood)
    _print_months(result)
    print_table(
        [
            [],
            ["The prediction, in detail", ""],
            *([f"  {a}", b] for a, b in listing.breakdown(result)),
        ]
    )
    if errors := result.step_errors:
        print(
            f"\nStepped at the logged speed, the supply is {number(errors['supply_K'], '.2f')} K "
            f"RMS off, and {number(errors['supply_with_flow_K'], '.2f')} K while water flows."
        )
    if calibrated := result.calibrated:
        print_table([[], ["Calibration", "before", "after", ""], *listing.changes(calibrated)])
        print(
            f"A day's electricity was {calibrated.error_before:.1%} off on average, and is now "
            f"{calibrated.error:.1%} off, on the data that were fitted."
        )
    if result.departures:
        print(f"\nThe unit departs from {result.yardstick}:")
        for departure in result.departures[:_MOST_DEPARTURES]:
            print(f"  {departure}")
        if (more := len(result.departures) - _MOST_DEPARTURES) > 0:
            print(f"  and at {more} other time(s), which the report of --out names")
    elif result.has_power:
        print(f"\nThe unit does not depart from {result.yardstick} for long or by much.")


def _print_months(result: "Replay") -> None:
    from building_demo.monitoring import tables

    # Each column's heading, its name in the table, and its format.
    predicted = [
        ("hours", "hours", ",.0f"),
        ("heat [kWh]", tables.HEAT, "z,.1f"),
        ("electricity [kWh]", tables.ELECTRICITY, ",.1f"),
        ("SPF", "spf", ".2f"),
    ]
    measured = [
        ("measured [kWh]", tables.MEASURED, ",.1f"),
        ("measured SPF", "measured_spf", ".2f"),
        ("error", "error", "+z.1%"),
    ]
    shown = predicted + measured * result.has_power
    months = list(result.monthly.iterrows()) if len(result.monthly) > 1 else []
    rows = [
        [str(label), *(number(row[name], style) for _, name, style in shown)]
        for label, row in [*months, ("All", result.totals)]
    ]
    print_table([[], ["", *(heading for heading, _, _ in shown)], *rows])
