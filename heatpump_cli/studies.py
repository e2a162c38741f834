"""What `heatpump sweep` and `heatpump optimise` share: their options, and their table of cases.

A *study* is a plant together with the keys to vary. A *case* is that plant with one value for each
of those keys, and its result is one *row*: a flat dictionary of the varied keys and the summary.
"""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

from heatpump_cli.terminal import (
    number,
    print_table,
    tell,
)

if TYPE_CHECKING:
    from building_demo import Study

SourceArgument = Annotated[
    str,
    typer.Argument(
        metavar="[PLANT]",
        help="The plant to vary, or a study that also says what to vary: a file, or an "
        "example that `heatpump init` lists.",
    ),
]
VaryOption = Annotated[
    list[str] | None,
    typer.Option(
        "--vary",
        metavar="KEY=VALUES",
        help="Vary a key of the plant over a list (KEY=A,B,C), over evenly spaced values "
        "(KEY=LOW..HIGH:COUNT), or anywhere in a range (KEY=LOW..HIGH). May be "
        "repeated.",
    ),
]
StepOption = Annotated[
    float | None,
    typer.Option(
        metavar="SECONDS", help="The time step with which each case is simulated. [default: 60]"
    ),
]
EngineOption = Annotated[
    str | None,
    typer.Option(
        metavar="direct|native|fmu",
        help="What steps the heat pump: one compiled loop of machine and plant (direct), the "
        "FMU in C (native), or the Python FMU (fmu). [default: direct]",
    ),
]
WorkersOption = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        help="The number of processes that run cases on this computer. [default: one for "
        "each core]",
    ),
]
SchedulerOption = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS",
        help="Run the cases on the Dask cluster whose scheduler has this address, instead of "
        "on this computer.",
    ),
]

# The results that the printed table shows, each with the format of its numbers.
_FORMATS = {
    "spf.system": ".3f",
    "gain": "+.1%",
    "unmet_share": ".2%",
    "backup_share": ".1%",
    "economics.net_present_value": ",.0f",
}
# A study of variants, or of when the plant runs, shows these too.
_FORMATS_OF_COST = {
    "figures.cost": "z,.2f",
    "figures.CO2_kg": "z,.1f",
    "figures.cold_Kh": "z.1f",
    "figures.self_consumption": ".1%",
}
# The intervals that are printed, by the names that their columns have after "uncertainty.".
_INTERVALS = {
    "spf.system": ("system SPF", ".2f"),
    "running_cost": ("running cost", "z,.0f"),
    "difference.running_cost": ("less the first's", "+z,.0f"),
    "difference.payback_year": ("year of payback", ".0f"),
}
_MOST_PRINTED = 200  # rows


def study_of(
    source: str, vary: list[str] | None, settings: dict[str, Any], options: dict[str, Any]
) -> "Study":
    """Load a study or a plant, and let the command line override what its file says.

    `options` are fields of `RunOptions`, with `None` for each that the command line leaves out.
    """
    from building_demo import load_study
    from heatpump_component.core.io.documents import split_assignment

    study = load_study(source)
    varied = dict(split_assignment("--vary", text) for text in vary or [])
    given_options = {name: value for name, value in options.items() if value is not None}
    return replace(
        study,
        vary={**study.vary, **varied},
        settings={**study.settings, **settings},
        options=replace(study.options, **given_options),
    )


def print_cases(study: "Study", rows: list[dict[str, Any]]) -> None:
    """Print a line for each case: its varied keys, its main results, and a mark if doubtful."""
    from building_demo.studies.comfort import MOST_UNMET
    from building_demo.studies.reports.measures import LARGEST_UNMET, as_shown
    from building_demo.studies.timing import (
        concerns_timing,
        cost_in_words,
        net_present_value_in_words,
    )
    from building_demo.studies.variables import as_text, tidy

    variables = study.variables()
    printed_rows = [*map(as_shown, rows[:_MOST_PRINTED])]
    table = tidy(variables, printed_rows)
    varied_keys = list(table.columns[: len(variables)])
    shows_cost = study.variants or concerns_timing(study)
    formats = _FORMATS_OF_COST | _FORMATS if shows_cost else _FORMATS
    results = [name for name in formats if name in table and table[name].notna().any()]
    lines = [[*varied_keys, *(name.removeprefix("figures.") for name in results), ""]]
    for shown, row in zip(table.to_dict("records"), printed_rows, strict=True):
        values = [as_text(shown[key]) for key in varied_keys]
        figures = [number(shown[name], formats[name]) for name in results]
        lines.append([*values, *figures, "doubtful" if row.get("doubts") else ""])
    print_table(lines)
    if len(rows) > _MOST_PRINTED:
        print(f"... and {len(rows) - _MOST_PRINTED} more")
    if any(row.get(LARGEST_UNMET, 0) > MOST_UNMET for row in printed_rows):
        tell("unmet_share is that of the total demand. A case is judged by each demand alone.")
    if "figures.cost" in results:
        succeeded = table[table["error"].isna()]
        print(f"The cost is that {', '.join(cost_in_words(succeeded))}.")
        if "economics.net_present_value" in results:
            meaning = ", ".join(net_present_value_in_words(succeeded))
            print(f"The net present value is that {meaning}.")


def print_intervals(study: "Study", rows: list[dict[str, Any]]) -> None:
    """Print each option's intervals, if years were sampled."""
    from building_demo.studies.variables import value_text

    def ends(row: dict[str, Any], name: str, style: str) -> str:
        if not row["uncertainty.samples"] or row[f"uncertainty.{name}.p5"] is None:
            return "-"
        low, high = row[f"uncertainty.{name}.p5"], row[f"uncertainty.{name}.p95"]
        return f"{low:{style}} to {'never' if high is None else format(high, style)}"

    shown = {name: how for name, how in _INTERVALS.items() if f"uncertainty.{name}.p5" in rows[0]}
    if not shown:
        return
    (variable,) = study.variables()
    lines = [[], ["90 % intervals", *(title for title, _ in shown.values())]]
    for row in rows:
        cells = [ends(row, name, style) for name, (_, style) in shown.items()]
        lines.append([value_text(variable.quantity, row[variable.key]), *cells])
    print_table(lines)
