"""`heatpump simulate`"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from heatpump_cli.options import JsonOption, MachineOption, SetOption
from heatpump_cli.terminal import (
    number,
    plain_messages,
    print_json,
    print_table,
    progress_bar,
    tell,
)

if TYPE_CHECKING:
    from building_demo import Result

_ENERGIES = {
    "Heat [kWh]": ["evaporator", "desuperheater", "condenser", "subcooler", "backup"],
    "Electricity [kWh]": [
        "compressor",
        "standby",
        "source_pump",
        "other_pumps",
        "backup_electricity",
        "electricity",
    ],
    "Fuel [kWh]": ["fuel"],
    "Demand [kWh]": ["space_heating", "hot_water", "unmet_space_heating", "unmet_hot_water"],
}
_LABELS = {
    "electricity": "total",
    "fuel": "total",
    "backup_electricity": "backup",
    "evaporator": "evaporator (taken in)",
}


def simulate(
    plant: Annotated[str, typer.Argument(help="A plant file or example.")] = "house",
    machine: MachineOption = None,
    weather: Annotated[
        str | None,
        typer.Option(metavar="F", help="A weather file, or a DWD region as dwd-9."),
    ] = None,
    days: Annotated[
        int | None, typer.Option(metavar="N", help="From 1 January; a year if left out.")
    ] = None,
    years: Annotated[
        int | None, typer.Option(metavar="N", help="Up to 50, as the borehole cools.")
    ] = None,
    step: Annotated[float, typer.Option(metavar="SECONDS", help="Of the simulation.")] = 60,
    interval: Annotated[
        float, typer.Option(metavar="SECONDS", help="Between rows of the series.")
    ] = 3600,
    engine: Annotated[
        str,
        typer.Option(
            metavar="fmu|native|direct",
            help="One of the two FMUs, or one compiled loop.",
        ),
    ] = "fmu",
    baseline: Annotated[
        bool, typer.Option(help="Also run it without desuperheater and subcooler.")
    ] = True,
    compare: Annotated[
        bool, typer.Option("--compare", help="Run plain, desuperheater, subcooler and both.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write report, summary and CSV here.")
    ] = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Run a plant through a year, and show its SPF beside the baseline's.

    Example: heatpump simulate house --set tank.volume=500 --out results
    """
    import building_demo
    from building_demo.plant_file import files_of
    from building_demo.results.files import REPORT, check_folder
    from heatpump_component.core.documents import parse_settings

    with plain_messages():
        files = {
            key: name for key, name in (("machine", machine), ("weather.file", weather)) if name
        }
        loaded = building_demo.load_plant(plant, files | parse_settings(settings or []))
        if out:
            check_folder(out, [*map(Path, [plant, machine or plant, *files_of(loaded).values()])])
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
            )
        if as_json:
            print_json(result.summary())
        else:
            _print_summary(result)
        if out:
            written = building_demo.write_results(result, out)
            tell(f"Wrote {', '.join(path.name for path in written)} to {out}")
            tell(f"The report is {(out / REPORT).absolute()}")


def _print_summary(result: "Result") -> None:
    from building_demo.results.spf import BOUNDARIES

    names, runs = zip(*result.side_by_side().items(), strict=True)
    years = len(result.yearly)

    def row(label: str, style: str, value: Callable[..., float], *arguments: object) -> list[str]:
        return [f"  {label}", *(number(value(run, *arguments), style) for run in runs)]

    def heading(title: str) -> list[list[str]]:
        return [[], [title, *[""] * len(runs)]]

    rows = [[], ["SPF", *names]]
    for name, meaning in BOUNDARIES.items():
        rows.append(row(f"{name:<7}{meaning}", ".2f", lambda run, name: run.spf[name], name))
    for title, keys in _ENERGIES.items():
        if not any(run.energy_kWh[keys].any() for run in runs):
            continue
        rows += heading(title)
        for key in keys:
            label = _LABELS.get(key, key.replace("_", " "))
            rows.append(row(label, "z.0f", lambda run, key: run.energy_kWh[key], key))
    rows += [
        *heading("Operation"),
        row("starts", ".0f", lambda run: run.totals["starts"]),
        row("running hours", ".0f", lambda run: run.totals["run_hours"]),
        row("protection stops", "d", lambda run: run.stops.sum()),
        row("unmet demand", ".2%", lambda run: run.unmet_share()),
        row("cold hours", ".0f", lambda run: run.totals["cold_hours"]),
        row("backup share of heat", ".2%", lambda run: run.backup_share),
        row("energy balance error", ".0e", lambda run: run.balance_error),
    ]
    if years > 1:
        shown = sorted({year for year in (1, 2, 5, 10, 20, 30, 40) if year < years} | {years})
        for title, column in (
            ("System SPF", "spf.system"),
            ("Borehole wall, mean [degC]", "ground.T_wall [degC]"),
        ):
            rows += heading(title)
            rows += [
                row(f"year {year}", ".2f", lambda run, at: run.yearly.loc[at], (year, column))
                for year in shown
            ]

    life = " in year 1" if years == 1 else f" in years 1 to {years}"
    life = f"{life} of the borehole" if result.plant.ground.has_boreholes else ""
    print(f"{result.plant.name} with {result.plant.machine.name}; {result.weather_name}")
    print(f"{result.days} days{life}; steps of {result.step:.4g} s; engine {result.engine}")
    print_table(rows)
    if result.baseline and result.gain is not None:
        print(
            f"\nSystem SPF {result.spf['system']:.2f}, against {result.baseline.spf['system']:.2f} "
            f"without desuperheater and subcooler: {result.gain:+.1%}"
        )
