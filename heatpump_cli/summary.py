"""A simulation's result, as tables in the terminal. There is a column for each run compared."""

import itertools
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from building_demo import Result
from building_demo.design.record import Design
from building_demo.plant.flows import Use
from building_demo.results.listing import listed_figures, listed_flows, note_on_examples
from building_demo.results.operation import baseline_in_words, control_in_words
from building_demo.results.periods import in_words, is_one_year
from building_demo.results.spf import SERVICES, boundaries_of
from heatpump_cli.terminal import number, print_table

_Rows = list[list[str]]

_TEXT_WIDTH = 96  # characters
_YEARS_SHOWN = 1, 2, 5, 10, 20, 30, 40  # of a long run, besides its last


def print_summary(result: Result) -> None:
    """Print what was run, its SPFs and energies, its costs, and the gain on the baseline."""
    named_runs = result.side_by_side()
    runs = list(named_runs.values())
    _print_title(result)
    _print_design(result.design)
    print_table(
        [
            [],
            ["SPF", *named_runs],
            *_spf_rows(result, runs),
            *_energy_rows(runs),
            *_operation_rows(result, runs),
            *_yearly_rows(result, runs),
            *_figure_rows(result, runs),
        ]
    )
    if note := note_on_examples(result):
        print(f"  {note}")
    if economics := result.economics:
        _print_economics(economics, has_cooling=result.plant.cooling is not None)
    if result.baseline and result.gain is not None and len(runs) > 1:
        print(
            f"\nSystem SPF {result.spf['system']:.2f}, against {result.baseline.spf['system']:.2f} "
            f"without desuperheater and subcooler: {result.gain:+.1%}"
        )


def _print_title(result: Result) -> None:
    borehole_life = ""
    if result.plant.has_boreholes:
        years = len(result.yearly)
        span = "year 1" if years == 1 else f"years 1 to {years}"
        borehole_life = f" in {span} of the borehole"
    print(f"{result.plant.name} with {result.plant.machine.name}; {result.weather_name}")
    length = in_words(result.days)
    print(f"{length}{borehole_life}; steps of {result.step:.4g} s; engine {result.engine}")
    print(control_in_words(result))
    if baseline := baseline_in_words(result):
        print(baseline)
    if result.fmu:
        print(f"The machine is the file {result.fmu.path}, with SHA-256 {result.fmu.sha256}")
    if calibration := result.plant.machine.calibration:
        print(calibration.allowance_in_words)
    for line in result.lines_on_files:
        print(line)
    if result.site:
        site = {key.removesuffix("_C").replace("_", " "): T for key, T in result.site.items()}
        print("; ".join(f"{label} {T:g} degC" for label, T in site.items()))


def _print_design(design: Design) -> None:
    if design.derived:
        print("\nDerived, as the plant's file leaves it open")
    for reason, alike in itertools.groupby(design.derived, key=lambda derived: derived.reason):
        for derived in alike:
            print(f"  {derived.label}: {derived.value}  ({derived.key})")
        print(_wrapped(reason, indent=6))
    if design.size:
        print(f"\nSize of the machine: {design.size.verdict}")
        print(_wrapped(design.size.in_words, indent=2))


def _wrapped(text: str, indent: int) -> str:
    return textwrap.indent(textwrap.fill(text, _TEXT_WIDTH - indent), " " * indent)


def _spf_rows(result: Result, runs: Sequence[Result]) -> _Rows:
    def label(name: str, meaning: str) -> str:
        return f"{name.replace('_', ' ')}, {meaning}" if name in SERVICES else f"{name:<8}{meaning}"

    return [
        _row(label(name, meaning), ".2f", [run.spf[name] for run in runs])
        for name, meaning in boundaries_of(result.spf).items()
    ]


def _energy_rows(runs: Sequence[Result]) -> _Rows:
    energies = [run.energy_kWh for run in runs]
    rows = []
    for title, flows in listed_flows(runs).items():
        if flows:
            rows += _heading(f"{title} [kWh]", runs)
        for flow in flows:
            label = "total" if flow.use is Use.TOTAL else flow.title
            rows.append(_row(label, "z.0f", [energy[flow.name] for energy in energies]))
    return rows


def _operation_rows(result: Result, runs: Sequence[Result]) -> _Rows:
    def total(label: str, column: str) -> list[str]:
        return _row(label, ".0f", [run.totals[column] for run in runs])

    rows = _heading("Operation", runs)
    if result.plant.machine.frost:
        rows.append(total("defrosts", "defrosts"))
    rows += [
        total("running hours", "run_hours"),
        _row("protection stops", "d", [run.stops.sum() for run in runs]),
        _row("unmet demand", ".2%", [run.unmet_share() for run in runs]),
        total("cold hours", "cold_hours"),
    ]
    if result.plant.cooling:
        rows.append(total("hot hours", "hot_hours"))
    rows += [
        _row("backup share of heat", ".2%", [run.backup_share for run in runs]),
        _row("energy balance error", ".0e", [run.balance_error for run in runs]),
    ]
    return rows


def _figure_rows(result: Result, runs: Sequence[Result]) -> _Rows:
    figures = [run.figures for run in runs]
    rows = _heading(f"In these {in_words(result.days)}", runs)
    for key, (label, unit, style) in listed_figures(result).items():
        with_unit = f"{label} [{unit}]" if unit else label
        rows.append(_row(with_unit, style, [of_run[key] for of_run in figures]))
    return rows


def _yearly_rows(result: Result, runs: Sequence[Result]) -> _Rows:
    """Return how SPF and borehole change over a run of several years."""
    last_year = len(result.yearly)
    if last_year == 1:
        return []
    years = [*(year for year in _YEARS_SHOWN if year < last_year), last_year]
    columns = {"System SPF": "spf.system", "Borehole wall, mean [degC]": "ground.T_wall [degC]"}
    rows = []
    for title, column in columns.items():
        rows += _heading(title, runs)
        for year in years:
            rows.append(_row(f"year {year}", ".2f", [run.yearly.loc[year, column] for run in runs]))
    return rows


def _print_economics(economics: dict[str, Any], *, has_cooling: bool) -> None:
    sides = {"plant": economics}
    if "alternative" in economics:
        sides[economics["against"]] = economics["alternative"]
    currency = economics["currency"]
    labels = {
        "annual_cost": f"cost [{currency}]",
        "cost_per_MWh": f"cost of a useful MWh [{currency}]",
        "primary_energy_kWh": "primary energy [kWh]",
        "CO2_kg": "CO2 [kg]",
    }
    days = economics["from_days"]
    scaling = "" if is_one_year(days) else f", scaled from {in_words(days)}"
    title = f"A year{scaling}, at the file's prices"
    rows = [
        _row(label, ".0f", [side[key] for side in sides.values()]) for key, label in labels.items()
    ]
    print_table([[], [title, *sides], *rows])
    if (of_house := economics.get("annual_cost_without_plant")) is not None:
        print(
            f"  The bill is the whole house's, and would be {of_house:z,.0f} {currency} without "
            "the plant; a useful MWh bears only the rest"
        )
    if has_cooling and economics["against"] == "boiler":
        print("  The boiler has a chiller beside it, which cools for the same energy as the plant")
    if "verdict" in economics:
        print(
            f"  {economics['verdict']}: {economics['extra_investment']:,.0f} more to buy, net "
            f"present value {economics['net_present_value']:,.0f} {currency}"
        )


def _heading(title: str, runs: Sequence[Result]) -> _Rows:
    """Return an empty line, and a title with an empty cell for each run."""
    return [[], [title, *("" for _ in runs)]]


def _row(label: str, style: str, values: Iterable[float]) -> list[str]:
    return [f"  {label}", *(number(value, style) for value in values)]
