"""`heatpump optimise`: search for the best values of a plant's keys, and write that plant."""

from pathlib import Path
from typing import Annotated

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
    study_of,
)
from heatpump_cli.terminal import (
    plain_messages,
    print_json,
    tell,
)


def optimise(
    source: SourceArgument = "house",
    vary: VaryOption = None,
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="The plant file to write for the best plant. Its machine file is written beside "
            "it.",
        ),
    ] = Path("optimum.toml"),
    goal: Annotated[
        str,
        typer.Option(
            metavar="spf|npv|FIGURE",
            help="What to maximise: the system's seasonal performance factor (spf), the net "
            "present value (npv), self_consumption or self_sufficiency. Or what to minimise over "
            "the days run: cost, CO2_kg, peak_power_kW, peak_import_kW, starts, cold_Kh, warm_Kh "
            "or unmet_hot_water_kWh.",
        ),
    ] = "spf",
    max_unmet: Annotated[
        float,
        typer.Option(
            metavar="PERCENT",
            help="Reject a plant that leaves more than this share of any one demand unmet, such "
            "as that for hot water.",
        ),
    ] = 1,
    runs: Annotated[
        int, typer.Option(metavar="N", help="About how many plants the search may simulate.")
    ] = 100,
    machine: MachineOption = None,
    weather: WeatherOption = None,
    days: DaysOption = None,
    years: YearsOption = None,
    step: StepOption = None,
    engine: EngineOption = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Write the HTML report and each finished case into this folder. The same command "
            "then resumes an interrupted search.",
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
) -> None:
    """Search for the best plant, and write its file.

    The search stays within the values of --vary, and within the comfort limit of --max-unmet.

    Example: heatpump optimise house --vary tank.volume=150..500 --vary tank.set_point=46..55
    """
    import building_demo
    from building_demo.plant_file import machine_file_beside, write_plant
    from building_demo.results.report_names import OF_SEARCH
    from building_demo.studies.optimise import GOALS
    from building_demo.studies.trials import on_count
    from heatpump_component.core.io.files import check_destination
    from heatpump_component.core.io.templates import comment_lines

    with plain_messages():
        options = {"days": days, "years": years, "step": step, "engine": engine}
        on_tables = table_settings(columns, sheets, decimal_mark, time_zone, first_year)
        study = study_of(
            source, vary, plant_settings(machine, weather, settings, on_tables), options
        )
        for path in (output, machine_file_beside(output)):
            check_destination(path, [Path(source), *study.inputs()])
        with progress_bar("Optimising") as progress:
            best = building_demo.optimise(
                study,
                goal=goal,
                max_unmet=max_unmet / 100,
                runs=runs,
                out=out,
                workers=workers,
                scheduler=scheduler,
                progress=progress,
            )
        heading = comment_lines(f"The best of {best.runs} plants for the goal {goal}.")
        if best.row["doubts"]:
            heading += comment_lines(f"Its figures are doubtful. {best.row['doubts']}")
        write_plant(best.plant, output, "\n".join(heading))
        if as_json:
            print_json(best.row)
        else:
            print_cases(study, [best.row])
            if (column := GOALS[goal]).startswith("figures."):
                print(f"{column} is {best.row[column]:.6g}")
        if why := on_count(best.runs, runs):
            tell(why)
        tell(f"Wrote {output} and {machine_file_beside(output)}")
        if out:
            tell(f"The report is {(out / OF_SEARCH.name_in(out)).absolute()}")
