"""`heatpump simulate`"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from heatpump_cli.options import (
    DaysOption,
    JsonOption,
    MachineOption,
    SetOption,
    WeatherOption,
    YearsOption,
    plant_settings,
)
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
    "Heat [kWh]": ["evaporator", "desuperheater", "condenser", "subcooler", "engine", "backup"],
    "Electricity [kWh]": [
        "compressor",
        "standby",
        "source_pump",
        "other_pumps",
        "backup_electricity",
        "electricity",
    ],
    "Fuel [kWh]": ["fuel"],
    "Demand [kWh]": [
        "space_heating",
        "space_cooling",
        "hot_water",
        "unmet_space_heating",
        "unmet_hot_water",
    ],
}
_IF_ANY = "engine", "fuel", "space_cooling"
_LABELS = {
    "source_pump": "source pump or fans",
    "electricity": "total",
    "fuel": "total",
    "backup_electricity": "backup",
    "evaporator": "evaporator (taken in)",
}


def simulate(
    plant: Annotated[str, typer.Argument(help="A plant file or example.")] = "house",
    machine: MachineOption = None,
    weather: WeatherOption = None,
    days: DaysOption = None,
    years: YearsOption = None,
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
    from building_demo.plant_file import inputs_of
    from building_demo.results.files import REPORT, check_folder

    with plain_messages():
        changes = plant_settings(machine, weather, settings)
        loaded = building_demo.load_plant(plant, changes)
        if out:
            check_folder(out, inputs_of(plant, changes))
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
    from building_demo.results.spf import boundaries_of

    names, runs = zip(*result.side_by_side().items(), strict=True)
    years = len(result.yearly)

    def row(label: str, style: str, value: Callable[..., float], *arguments: object) -> list[str]:
        return [f"  {label}", *(number(value(run, *arguments), style) for run in runs)]

    def heading(title: str) -> list[list[str]]:
        return [[], [title, *[""] * len(runs)]]

    rows = [[], ["SPF", *names]]
    for name, meaning in boundaries_of(result.spf).items():
        rows.append(row(f"{name:<8}{meaning}", ".2f", lambda run, name: run.spf[name], name))
    for title, keys in _ENERGIES.items():
        keys = [
            key
            for key in keys
            if key not in _IF_ANY or any(run.energy_kWh.get(key) for run in runs)
        ]
        rows += heading(title) if keys else []
        for key in keys:
            label = _LABELS.get(key, key.replace("_", " "))
            rows.append(row(label, "z.0f", lambda run, key: run.energy_kWh[key], key))
    rows += [
        *heading("Operation"),
        row("starts", ".0f", lambda run: run.totals["starts"]),
        *(
            [row("defrosts", ".0f", lambda run: run.totals["defrosts"])]
            if result.plant.machine.frost
            else []
        ),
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
    life = f"{life} of the borehole" if result.plant.has_boreholes else ""
    print(f"{result.plant.name} with {result.plant.machine.name}; {result.weather_name}")
    print(f"{result.days} days{life}; steps of {result.step:.4g} s; engine {result.engine}")
    print_table(rows)
    if economics := result.economics:
        _print_economics(economics)
    if result.baseline and result.gain is not None and result.baseline.plant != result.plant:
        print(
            f"\nSystem SPF {result.spf['system']:.2f}, against {result.baseline.spf['system']:.2f} "
            f"without desuperheater and subcooler: {result.gain:+.1%}"
        )


def _print_economics(found: dict[str, Any]) -> None:
    sides = {"plant": found} | (
        {found["against"]: found["alternative"]} if "alternative" in found else {}
    )
    labels = {
        "annual_cost": f"cost [{found['currency']}]",
        "cost_per_MWh": f"cost of a useful MWh [{found['currency']}]",
        "primary_energy_kWh": "primary energy [kWh]",
        "CO2_kg": "CO2 [kg]",
    }
    rows = (
        [f"  {label}", *(number(side[key], ".0f") for side in sides.values())]
        for key, label in labels.items()
    )
    print_table(
        [[], [f"A year like these {found['from_days']} days, at the file's prices", *sides], *rows]
    )
    if "verdict" in found:
        print(
            f"  {found['verdict']}: {found['extra_investment']:,.0f} more to buy, net present "
            f"value {found['net_present_value']:,.0f} {found['currency']}"
        )
