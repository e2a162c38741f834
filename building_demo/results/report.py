"""The report: a sheet for the client and then the engineer's part, in one HTML file."""

import shlex

import numpy as np

from building_demo.plant.flows import Flow, Use
from building_demo.plant_file import plant_file_text
from building_demo.results import intervals, operation, plots
from building_demo.results.client.care import notes
from building_demo.results.client.sheet import Sheet
from building_demo.results.flow_diagram import energy_flows
from building_demo.results.listing import METER, listed_figures, listed_flows, note_on_examples
from building_demo.results.pages import embedded, page
from building_demo.results.periods import in_words, is_one_year
from building_demo.results.result import Result
from building_demo.results.spf import boundaries_of
from building_demo.results.timing_plot import has_timing, timing
from building_demo.results.uses import by_use
from heatpump_component.machine_file import machine_file_text

# The title, the caption and the drawing function of each figure.
_FIGURES = [
    ("Month by month", "Heat by exchanger, and all electricity.", plots.monthly_energies),
    (
        "Where the energy goes",
        "Over the whole run, without pumps but the source's.",
        energy_flows,
    ),
    (
        "The compressor's work",
        "Samples of the running machine, within its limits.",
        plots.operating_points,
    ),
    ("The source", "Its temperature through the run.", plots.source_temperature),
    ("A winter and a summer day", "The coldest and the warmest.", plots.two_days),
]
_TIMING = ("When the electricity is used", "The mean day, in the site's standard time.", timing)
_DRIVERS = (
    "What drives the intervals",
    "The share of each figure's variance that a source explains.",
    intervals.ranked_drivers,
)

# The label of each row on the uses, and where `by_use` has its number.
_USE_ROWS = [
    ("Heat made for space heating", "space_heating", "heat"),
    ("Heat made for hot water", "hot_water", "heat"),
    ("Bought for space heating", "space_heating", "bought"),
    ("Bought for hot water", "hot_water", "bought"),
    ("Bought for neither", "neither", "bought"),
]
_COOLING_ROW = "Bought for cooling", "cooling", "bought"

_PARTS = {"billion": 1e-9, "million": 1e-6, "thousand": 1e-3}


def report(result: Result) -> str:
    """Return the page for a result."""
    runs = result.side_by_side()
    listed = listed_flows(runs.values())
    drawings = [_DRIVERS] if intervals.driver_shares(result) else []
    drawings += [_TIMING, *_FIGURES] if has_timing(result) else _FIGURES
    return page(
        "report.html",
        result=result,
        sheet=Sheet.of(result),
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
        notes=notes(result),
        use_rows=[*_USE_ROWS, _COOLING_ROW] if result.plant.cooling else _USE_ROWS,
        uses_of_runs=[by_use(run) for run in runs.values()],
        interval_rows=intervals.interval_rows(result),
        balance=_balance_in_words(max(run.balance_error for run in runs.values())),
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


def _balance_in_words(error: float) -> str:
    """Return a sentence on the energy that the simulation lost or invented.

    >>> _balance_in_words(8e-14)
    'The energy balance closes to better than one part in a billion.'
    >>> _balance_in_words(0.02)
    'The energy balance is off by 2.0%.'
    """
    for name, part in _PARTS.items():
        if error < part:
            return f"The energy balance closes to better than one part in a {name}."
    return f"The energy balance is off by {error:.1%}."


def _command(result: Result) -> str:
    """Return the command that repeats a run."""
    words = ["heatpump", "simulate", "plant.toml"]
    words += ["--fmu", result.fmu.path.name] if result.fmu else ["--engine", result.engine]
    words += ["--days", f"{np.ceil(result.days):.0f}"]
    words += ["--step", f"{result.step:.12g}"]
    if result.variants:
        words.append("--compare")
    if sampled := result.uncertainty:
        words += ["--uncertainty", str(sampled.samples + sampled.failed)]
        words += ["--seed", str(sampled.seed)]
        for name, spread in sampled.spreads.items():
            words += ["--spread", f"{name}={spread:.12g}"]
    return shlex.join(words)
