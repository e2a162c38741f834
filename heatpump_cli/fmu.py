"""`heatpump fmu`: package a machine, or a whole plant, as an FMU."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from heatpump_cli import options
from heatpump_cli.terminal import plain_messages, tell, warn


def fmu(
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", metavar="FILE", help="The FMU file to write, whose name ends in .fmu."
        ),
    ],
    machine: options.MachineOption = None,
    native: Annotated[
        bool,
        typer.Option(
            "--native",
            help="Build the FMU in plain C, so that the program that loads it needs no Python. "
            "A machine then offers Model Exchange as well as Co-Simulation.",
        ),
    ] = False,
    platforms: Annotated[
        list[str] | None,
        typer.Option(
            "--platform",
            metavar="PLATFORM",
            help="Compile the FMU for this platform: linux64, win64, win32, darwin64 or all. May "
            "be repeated, and implies --native. [default: this computer's]",
        ),
    ] = None,
    settings: options.SetOption = None,
    plant: Annotated[
        str | None,
        typer.Option(
            "--plant",
            metavar="PLANT",
            help="Pack this whole plant with its weather, for a controller under test: a plant "
            "file, or an example that `heatpump init` lists. It implies --native. All options "
            "below need it.",
        ),
    ] = None,
    weather: options.WeatherOption = None,
    days: options.DaysOption = None,
    years: options.YearsOption = None,
    step: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            help="The plant's own time step. It is shortened, with a warning, if the plant needs "
            "that. [default: 60]",
        ),
    ] = None,
    columns: options.ColumnOption = None,
    sheets: options.SheetOption = None,
    decimal_mark: options.DecimalMarkOption = None,
    time_zone: options.TimeZoneOption = None,
    first_year: options.FirstYearOption = None,
) -> None:
    """Build an FMI 2.0 FMU of a machine, or of a whole plant.

    Example: heatpump fmu --set refrigerant=R32 -o r32.fmu
    """
    with plain_messages():
        span = {"days": days, "years": years, "step": step}
        if plant is None:
            on_files = {"weather": weather, "column": columns or None, "sheet": sheets or None}
            on_text = {"decimal-mark": decimal_mark, "time-zone": time_zone}
            _refuse_without_plant(span | on_files | on_text | {"first-year": first_year})
            _pack_machine(output, machine, settings, native, platforms or [])
        else:
            on_tables = options.table_settings(columns, sheets, decimal_mark, time_zone, first_year)
            changes = options.plant_settings(machine, weather, settings, on_tables)
            _pack_plant(output, plant, changes, _given(span), platforms or [])
        tell(f"Wrote {output}")


def _pack_machine(
    output: Path, name: str | None, settings: list[str] | None, native: bool, platforms: list[str]
) -> None:
    from fmu_src import build_fmu, build_native_fmu, has_python_fmu
    from heatpump_component.machine_file import DEFAULT_MACHINE, find_machine

    source = name or DEFAULT_MACHINE
    _check_output(output, inputs=[find_machine(source)])
    machine = options.machine_of(source, settings)
    if native or platforms:
        build_native_fmu(machine, output, platforms, notice=tell)
    else:
        build_fmu(machine, output)
        if not has_python_fmu():
            warn("This FMU runs on x86 Linux and Windows, so not here; --native would.")


def _pack_plant(
    output: Path, source: str, changes: dict[str, Any], span: dict[str, Any], platforms: list[str]
) -> None:
    from building_demo import build_plant_fmu, load_plant
    from building_demo.plant_file import inputs_of

    _check_output(output, inputs_of(source, changes))
    build_plant_fmu(load_plant(source, changes), output, **span, platforms=platforms, notice=tell)


def _check_output(output: Path, inputs: list[Path]) -> None:
    from heatpump_component import InputError
    from heatpump_component.core.io.files import check_destination

    check_destination(output, inputs)
    if output.suffix.lower() != ".fmu":
        raise InputError(f"the output is {output}; expected a name that ends in .fmu")


def _given(values: Mapping[str, object]) -> dict[str, object]:
    return {name: value for name, value in values.items() if value is not None}


def _refuse_without_plant(values: Mapping[str, object]) -> None:
    from heatpump_component import InputError

    if flags := [f"--{name}" for name in _given(values)]:
        raise InputError(
            f"the FMU of a machine has no use for {', '.join(flags)}; expected --plant as well"
        )
