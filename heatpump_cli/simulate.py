"""`heatpump simulate`: run a plant through a year, print its summary and write its report."""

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
from heatpump_cli.studies import SchedulerOption, WorkersOption
from heatpump_cli.terminal import (
    plain_messages,
    print_json,
    tell,
)
from heatpump_cli.uncertainty import (
    SeedOption,
    SpreadOption,
    UncertaintyOption,
    print_uncertainty,
    spreads_of,
)


def simulate(
    plant: Annotated[
        str,
        typer.Argument(help="The plant: a plant file, or an example that `heatpump init` lists."),
    ] = "house",
    machine: MachineOption = None,
    weather: WeatherOption = None,
    days: DaysOption = None,
    years: YearsOption = None,
    step: Annotated[
        float,
        typer.Option(
            metavar="SECONDS",
            help="The time step of the simulation. It is shortened, with a warning, if the plant "
            "needs that.",
        ),
    ] = 60,
    interval: Annotated[
        float,
        typer.Option(
            metavar="SECONDS",
            help="The time between two rows of the time series that --out writes.",
        ),
    ] = 3600,
    engine: Annotated[
        str,
        typer.Option(
            metavar="fmu|native|direct",
            help="What steps the heat pump: the Python FMU (fmu), the FMU in C (native), or one "
            "compiled loop of machine and plant (direct), which is the fastest.",
        ),
    ] = "fmu",
    baseline: Annotated[
        bool,
        typer.Option(
            help="Also run the baseline, which is the same plant without desuperheater and "
            "subcooler, to show what those two gain."
        ),
    ] = True,
    compare: Annotated[
        bool,
        typer.Option(
            "--compare",
            help="Compare four variants of the plant: with neither desuperheater nor subcooler, "
            "with each alone, and with both.",
        ),
    ] = False,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Write the HTML report, the JSON summary and the CSV series into this folder.",
        ),
    ] = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
    columns: ColumnOption = None,
    sheets: SheetOption = None,
    decimal_mark: DecimalMarkOption = None,
    time_zone: TimeZoneOption = None,
    first_year: FirstYearOption = None,
    fmu: Annotated[
        Path | None,
        typer.Option(
            "--fmu",
            metavar="FILE",
            help="Run the plant around this FMU, which `heatpump fmu` has built, in place of the "
            "plant's own machine.",
        ),
    ] = None,
    uncertainty: UncertaintyOption = None,
    spreads: SpreadOption = None,
    seed: SeedOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
) -> None:
    """Run a plant through a year.

    It prints the seasonal performance factor (SPF), beside that of the baseline.

    Example: heatpump simulate house --set tank.volume=500 --out results
    """
    import building_demo
    import fmu_src
    from building_demo.plant_file import inputs_of
    from heatpump_cli.summary import print_summary
    from heatpump_component import InputError
    from heatpump_component.core.schema.units import HOUR

    with plain_messages():
        on_tables = table_settings(columns, sheets, decimal_mark, time_zone, first_year)
        changes = plant_settings(machine, weather, settings, on_tables)
        if fmu and machine:
            raise InputError("--fmu and --machine are both given; expected one of them")
        built = fmu_src.read_fmu(fmu).machine if fmu else None
        loaded = building_demo.load_plant(plant, changes, machine=built)
        sampling = _sampling(uncertainty, spreads, seed, workers, scheduler)
        if out:  # refuse a bad folder now, and not after the whole run
            from building_demo.results.files import check_folder
            from building_demo.results.report_names import OF_RUN

            check_folder(
                out,
                [*inputs_of(plant, changes, machine=built), *filter(None, [fmu])],
                is_hourly=interval == HOUR,
                has_baseline=baseline or compare,
            )
        with progress_bar("Simulating") as progress:
            result = building_demo.simulate(
                loaded,
                days=days,
                years=years,
                step=step,
                interval=interval,
                engine=engine,
                baseline=baseline,
                compare=compare,
                progress=progress,
                fmu=fmu,
            )
        if sampling:
            with progress_bar("Sampling years") as progress:
                result = building_demo.with_uncertainty(result, **sampling, progress=progress)
        if as_json:
            print_json(result.summary())
        else:
            print_summary(result)
            if sampling:
                print_uncertainty(result)
        if out:
            written = building_demo.write_results(result, out)
            tell(f"Wrote {', '.join(path.name for path in written)} to {out}")
            tell(f"The report is {(out / OF_RUN.name_in(out)).absolute()}")


def _sampling(
    samples: int | None,
    spreads: list[str] | None,
    seed: int | None,
    workers: int | None,
    scheduler: str | None,
) -> dict[str, Any]:
    """Return the arguments of `with_uncertainty`, or refuse them before the plant's own run."""
    from heatpump_component import InputError

    flags = {"--spread": spreads, "--seed": seed, "--workers": workers, "--scheduler": scheduler}
    if samples is None:
        if given := [flag for flag, value in flags.items() if value is not None]:
            raise InputError(f"{given[0]} is given; expected it only with --uncertainty N")
        return {}
    from building_demo.studies.uncertainty import check_sampling

    arguments: dict[str, Any] = {
        "samples": samples,
        "spreads": spreads_of(spreads),
        "seed": 1 if seed is None else seed,
        "workers": workers,
        "scheduler": scheduler,
    }
    check_sampling(**arguments)
    return arguments
