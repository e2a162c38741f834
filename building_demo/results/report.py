"""The report: one HTML page that needs no other file."""

import shlex

import numpy as np

from building_demo.plant.flows import Flow, Use
from building_demo.plant_file import plant_file_text
from building_demo.results import operation, plots
from building_demo.results.cautions import cautions
from building_demo.results.flow_diagram import energy_flows
from building_demo.results.listing import METER, listed_figures, listed_flows, note_on_examples
from building_demo.results.pages import embedded, page
from building_demo.results.periods import in_words, is_one_year
from building_demo.results.result import Result
from building_demo.results.spf import boundaries_of
from building_demo.results.timing_plot import has_timing, timing
from heatpump_component.machine_file import machine_file_text

# The title, the caption and the drawing function of each figure.
_FIGURES = [
    ("Month by month", "Heat by exchanger, and all electricity.", plots.monthly_energies),
    (
        "Where the energy goes",
        "In kWh over the whole run, without pumps, fans and cooling.",
        energy_flows,
    ),
    ("A winter and a summer day", "The coldest and the warmest.", plots.two_days),
    (
        "The compressor's work",
        "Samples of the running machine, within its limits.",
        plots.operating_points,
    ),
    ("The source", "Its temperature through the run.", plots.source_temperature),
]
_TIMING = ("When the electricity is used", "The mean day, in the site's standard time.", timing)


def report(result: Result) -> str:
    """Return the page for a result."""
    runs = result.side_by_side()
    listed = listed_flows(runs.values())
    drawings = [_TIMING, *_FIGURES] if has_timing(result) else _FIGURES
    return page(
        "report.html",
        result=result,
        runs=runs,
        economics=result.economics,
        boundaries=boundaries_of(result.spf),
        energy_rows=_energy_rows(listed),
        meter_title=METER,
        meter_flows=listed[METER],
        length=in_words(result.days),
        is_scaled=not is_one_year(result.days),
        control=operation.control_in_words(result),
        baseline_in_words=operation.baseline_in_words(result),
        has_cost_tile=result.is_overridden or operation.timing_matters(result.plant),
        scope_of_cost=operation.scope_of_cost(result.plant),
        listed_figures=listed_figures(result),
        figures_of_runs=[run.figures for run in runs.values()],
        note_on_examples=note_on_examples(result),
        cautions=list(cautions(result)),
        figures=[(title, caption, embedded(draw(result))) for title, caption, draw in drawings],
        command=_command(result),
        files={
            "plant.toml": plant_file_text(result.plant, "# The plant", "machine.toml"),
            "machine.toml": machine_file_text(result.plant.machine, "# The machine"),
        },
    )


def _energy_rows(listed: dict[str, list[Flow]]) -> dict[str, str]:
    """Return a label for each flow in the table: what was bought and for what, then the demand."""
    rows: dict[str, str] = {}
    for flows in (listed["Electricity"], listed["Fuel"]):
        rows |= {flow.name: flow.title.capitalize() for flow in flows if flow.use is Use.TOTAL}
        rows |= {flow.name: f"of which {flow.title}" for flow in flows if flow.use is Use.BOUGHT}
    return rows | {flow.name: flow.title.capitalize() for flow in listed["Demand"]}


def _command(result: Result) -> str:
    """Return the command that repeats a run."""
    words = ["heatpump", "simulate", "plant.toml"]
    words += ["--fmu", result.fmu.path.name] if result.fmu else ["--engine", result.engine]
    words += ["--days", f"{np.ceil(result.days):.0f}"]
    words += ["--step", f"{result.step:.12g}"]
    if result.variants:
        words.append("--compare")
    return shlex.join(words)
