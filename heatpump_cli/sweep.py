"""`heatpump sweep`: run a plant for many values of its keys, and tabulate the results."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from heatpump_cli.options import (
    ColumnOption,
    DaysOption,
    DecimalMarkOption,
    FirstYearOption,
    JsonOption,
    MachineOption,
    SetOption,
    SheetOption,
    TimeZoneOption,
    WeatherOption,
    YearsOption,
    plant_settings,
    table_settings,
)
from heatpump_cli.progress import progress_bar
from heatpump_cli.studies import (
    EngineOption,
    SchedulerOption,
    SourceArgument,
    StepOption,
    VaryOption,
    WorkersOption,
    print_cases,
    print_intervals,
    study_of,
)
from heatpump_cli.terminal import (
    plain_messages,
    print_json,
    tell,
    warn,
)
from heatpump_cli.uncertainty import SpreadOption, spreads_of

_MOST_WARNINGS = 20  # cases that are named, for each kind of trouble


def sweep(
    source: SourceArgument = "house",
    vary: VaryOption = None,
    samples: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Run this many cases, spread over the varied keys as a Latin hypercube, instead "
            "of every combination of their values.",
        ),
    ] = None,
    machine: MachineOption = None,
    weather: WeatherOption = None,
    days: DaysOption = None,
    years: YearsOption = None,
    step: StepOption = None,
    engine: EngineOption = None,
    baseline: Annotated[
        bool | None,
        typer.Option(
            help="Also run each case without desuperheater and subcooler, to show what those two "
            "gain. [default: baseline]",
            show_default=False,
        ),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Write the HTML report, the table, the plot and each finished case into this "
            "folder. The same command then resumes an interrupted sweep.",
        ),
    ] = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
    columns: ColumnOption = None,
    sheets: SheetOption = None,
    decimal_mark: DecimalMarkOption = None,
    time_zone: TimeZoneOption = None,
    first_year: FirstYearOption = None,
    uncertainty: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="For up to six options: also run N years of each, with other values of what is "
            "not known. This gives intervals for each option, and for its difference from the "
            "first.",
        ),
    ] = None,
    spreads: SpreadOption = None,
) -> None:
    """Run a plant for many values of its keys, on all cores.

    Example: heatpump sweep house --vary tank.volume=200,300,400 --out study
    """
    import building_demo
    from building_demo.results.report_names import OF_SWEEP
    from building_demo.studies.sweep import PLOT, TABLE
    from heatpump_component import RunError
    from heatpump_component.core.io.files import check_destination

    with plain_messages():
        options = {
            "days": days,
            "years": years,
            "step": step,
            "engine": engine,
            "baseline": baseline,
        }
        on_tables = table_settings(columns, sheets, decimal_mark, time_zone, first_year)
        study = study_of(
            source, vary, plant_settings(machine, weather, settings, on_tables), options
        )
        if samples is not None:
            study = replace(study, samples=samples)
        if out:
            for name in (TABLE, PLOT):
                check_destination(out / name, [Path(source)])
        with progress_bar("Sweeping") as progress:
            rows = building_demo.sweep(
                study,
                out=out,
                workers=workers,
                scheduler=scheduler,
                progress=progress,
                uncertainty=uncertainty,
                spreads=spreads_of(spreads),
            )
        if as_json:
            print_json(rows)
        else:
            print_cases(study, rows)
            print_intervals(study, rows)
        _warn_of_cases(rows)
        all_failed = all(row["error"] for row in rows)
        if out:
            written = TABLE if all_failed else f"{TABLE} and {PLOT}"
            tell(f"Wrote {written} to {out}")
            tell(f"The report is {(out / OF_SWEEP.name_in(out)).absolute()}")
        if all_failed:
            raise RunError(f"No case ran: {rows[0]['error']}")


def _warn_of_cases(rows: list[dict[str, Any]]) -> None:
    """Name the cases that failed or are doubtful, and count those that come with advice."""
    for key, verb in (
        ("error", "failed"),
        ("doubts", "is doubtful"),
        ("uncertainty.cautions", "has doubtful intervals"),
    ):
        troubled = [(index, row[key]) for index, row in enumerate(rows, start=1) if row.get(key)]
        for index, reason in troubled[:_MOST_WARNINGS]:
            warn(f"case {index} {verb}: {reason}")
        if (more := len(troubled) - _MOST_WARNINGS) > 0:
            warn(f"the same holds for {more} more cases; see the key {key} in the table or JSON.")
    # A case's cautions are its doubts and its advice together.
    if advised := sum(row.get("cautions") != row.get("doubts") for row in rows):
        tell(f"{advised} of the cases come with advice; see the key cautions in the table or JSON.")
