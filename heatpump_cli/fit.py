"""`heatpump fit`: make a machine from what its maker publishes."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from heatpump_cli.options import (
    ColumnOption,
    DecimalMarkOption,
    JsonOption,
    PlotOption,
    SetOption,
    SheetOption,
    table_arguments,
)
from heatpump_cli.terminal import number, plain_messages, print_json, print_table, tell

if TYPE_CHECKING:
    from heatpump_component import Machine

_SHOWN = "heat", "power", "COP"
_LIMITS = {"min_source_temperature": "a source down to", "max_supply_temperature": "a supply up to"}
_TEXT_WIDTH = 100  # characters
_RUN_AT_ITS_HEAT = (
    "A row at part load is run at its own heat, so only its power and COP are a test."
)


def fit(
    table: Annotated[
        list[Path],
        typer.Argument(
            metavar="TABLE...",
            help="A certificate by EN 14825, a maker's table of heat and power, or both. "
            "`heatpump init certificate.csv` and `heatpump init data-sheet.csv` write examples.",
        ),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The machine file to write.")
    ],
    model: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Which of many certificates to take: the model's name, or some words of it.",
        ),
    ] = None,
    refrigerant: Annotated[
        str | None,
        typer.Option(
            metavar="R",
            help="The machine's refrigerant, such as R290 or R454B. A certificate states its own.",
        ),
    ] = None,
    source: Annotated[
        str | None,
        typer.Option(
            metavar="brine|water|air",
            help="What the machine takes its heat from. [default: what the data say, else brine]",
        ),
    ] = None,
    plot: PlotOption = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
    columns: ColumnOption = None,
    sheets: SheetOption = None,
    decimal_mark: DecimalMarkOption = None,
) -> None:
    """Fit a machine to a certificate or a maker's table, and write its machine file.

    A key given with --set is taken as known, and is not fitted. --plot draws the model's heat,
    power and COP against the data's.

    Example: heatpump fit certificate.csv -o mine.toml
    """
    from heatpump_component import fit_machine
    from heatpump_component.core import figures
    from heatpump_component.core.io.documents import parse_settings
    from heatpump_component.core.io.file_sets import write_together
    from heatpump_component.core.io.files import check_destination
    from heatpump_component.fitting.parity_plot import parity_plot
    from heatpump_component.machine_file import machine_file_text
    from heatpump_component.standard_points import DUTY

    with plain_messages():
        check_destination(output, inputs=table)
        if plot:
            figures.check_picture(plot, inputs=[*table, output])
        result = fit_machine(
            table,
            model=model,
            refrigerant=refrigerant,
            source=source,
            settings=parse_settings(settings or []),
            default_name=output.stem,
            **table_arguments(columns, sheets, decimal_mark),
        )
        files: dict[Path, str | bytes] = {output: machine_file_text(result.machine)}
        if plot:
            files[plot] = figures.rendered(parity_plot(result), plot.suffix[1:].lower())
        write_together(files)
        summary = result.summary()
        if as_json:
            print_json(summary)
        else:
            _print_points(summary)
            if any(DUTY in rating.point.values for rating in result.ratings):
                print(_RUN_AT_ITS_HEAT)
            _print_seasons(summary["seasonal"])
            most_heat = result.sheet.heat[~result.is_suspect].max()
            _print_machine(result.machine, most_heat, summary["unfixed"])
        tell(f"Wrote {output}")


def _print_points(summary: dict[str, Any]) -> None:
    from heatpump_component.core.schema.units import ZERO_CELSIUS

    def cells(fitted: dict[str, Any], unseen: dict[str, Any], style: str) -> list[str]:
        return [number(errors[name], style) for errors in (fitted, unseen) for name in _SHOWN]

    unseen_headings = (f"{name}, unseen" for name in _SHOWN)
    rows = [["Model less data", "source", "sink", "speed", *_SHOWN, *unseen_headings, ""]]
    for point in summary["points"]:
        T_sink = point.get("condenser.T_out", point.get("condenser.T_in"))
        temperatures = [f"{T - ZERO_CELSIUS:.1f}" for T in (point["evaporator.T_in"], T_sink)]
        speed = f"{point['model']['compressor_speed']:.2f}"
        errors = cells(point["error"], point["cross_validated_error"], "+z.1%")
        remark = "suspect" if point["point"] in summary["suspects"] else ""
        rows.append([point["point"], *temperatures, speed, *errors, remark])
    means = cells(summary["mean_error"], summary["mean_cross_validated_error"], ".1%")
    print_table([*rows, [], ["Mean size", "", "", "", *means, ""]])
    print("\nUnseen: cross-validated, from a fit without that row.")


def _print_seasons(checks: list[dict[str, Any]]) -> None:
    if not checks:
        return
    rows = [[], ["Climate", "water [degC]", "load [kW]", "SCOP", "declared", "error"]]
    for check in checks:
        rows.append(
            [
                check["climate"],
                number(check["application_C"], ".0f"),
                f"{check['design_load'] / 1000:.1f}",
                number(check["SCOP"], ".2f"),
                number(check["declared_SCOP"], ".2f"),
                number(check["error"], "+z.1%"),
            ]
        )
    print_table(rows)


def _print_machine(machine: "Machine", most_heat: float, unfixed: list[str]) -> None:
    from heatpump_component.cycle.limits import in_celsius

    assert machine.calibration
    speeds = machine.compressor.speed_range
    facts = [
        f"speeds of {speeds[0]:.2f} to {speeds[1]:.2f}" if speeds else "one speed",
        f"{machine.standby_power:g} W on standby",
    ]
    for key, words in _LIMITS.items():
        if (T := getattr(machine.protection, key)) is not None:
            remark = " (assumed)" if f"protection.{key}" in unfixed else ""
            facts.append(f"{words} {in_celsius(T)}{remark}")
    paragraphs = [
        f"{machine.name} gives up to {most_heat / 1000:,.1f} kW at these points, from "
        f"{machine.evaporator.fluid} and with {machine.refrigerant}. It has {', '.join(facts)}.",
        f"The data cover {machine.calibration.covered}.",
        f"{machine.calibration.allowance_in_words} That holds in replay, simulate and FMUs, as "
        "units in real homes do so. Set the key to 0 for none.",
    ]
    if unfixed:
        paragraphs.append(
            f"The data say little of these keys, which rest on priors: {', '.join(unfixed)}."
        )
    print()
    for paragraph in paragraphs:
        print(textwrap.fill(paragraph, _TEXT_WIDTH, break_on_hyphens=False))
