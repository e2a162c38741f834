"""How a result shows itself: as a line at the prompt, and as a table and charts in a notebook."""

import importlib
from html import escape
from typing import TYPE_CHECKING, Any, cast

import pandas as pd

from building_demo.results.cautions import cautions
from building_demo.results.figure_labels import LABELS
from building_demo.results.periods import in_words
from heatpump_component import InputError
from heatpump_component.core.errors import quoted
from heatpump_component.core.figures import rendered
from heatpump_component.core.io.documents import flat

if TYPE_CHECKING:
    from building_demo.results.result import Result

_ROWS = (
    *("spf.system", "spf.space_heating", "spf.hot_water", "spf.cooling", "gain"),
    *("energy_kWh.space_heating", "energy_kWh.hot_water", "energy_kWh.electricity"),
    *("figures.cost", "unmet_share", "backup_share", "starts"),
)

# The module and the function that draw each chart. They are imported only when one is asked for.
_CHARTS = {
    "months": ("plots", "monthly_energies"),
    "flows": ("flow_diagram", "energy_flows"),
    "days": ("plots", "two_days"),
    "compressor": ("plots", "operating_points"),
    "source": ("plots", "source_temperature"),
    "timing": ("timing_plot", "timing"),
}


class InNotebook:
    """The methods of a `Result` that show it."""

    def __repr__(self) -> str:
        result = cast("Result", self)
        return f"<Result of {_title(result)}: system SPF {result.spf['system']:.2f}>"

    def _repr_html_(self) -> str:
        result = cast("Result", self)
        notes = [*cautions(result), *(result.uncertainty.cautions if result.uncertainty else ())]
        paragraphs = [f"<p><b>Caution:</b> {escape(note)}</p>" for note in notes]
        title = f"<p><b>{escape(_title(result))}</b></p>"
        return "\n".join([title, _table(result).to_html(border=0), *paragraphs])

    def plot(self, chart: str = "months") -> Any:
        """Return one of the report's charts as a Matplotlib figure, which a notebook shows.

        `chart` is "months", "flows", "days", "compressor", "source" or "timing".
        """
        if chart not in _CHARTS:
            raise InputError(f"chart is {quoted(chart)}; expected one of {', '.join(_CHARTS)}")
        module, function = _CHARTS[chart]
        draw = getattr(importlib.import_module(f"{__package__}.{module}"), function)
        whole = draw(self)
        # Without this, a notebook draws a figure only after pyplot has been used.
        whole._repr_png_ = lambda: rendered(whole, "png")
        return whole


def _title(result: "Result") -> str:
    return f"{result.plant.name} with {result.plant.machine.name}, {in_words(result.days)}"


def _table(result: "Result") -> pd.DataFrame:
    """Return the headline figures as text, with a column for each run and one for the intervals."""
    runs = result.side_by_side()
    summaries = {name: flat(run.summary(is_variant=True)) for name, run in runs.items()}
    intervals = result.uncertainty.intervals if result.uncertainty else {}
    currency = result.figures["currency"]
    rows = {}
    for figure in _ROWS:
        label, values = LABELS[figure], {name: of.get(figure) for name, of in summaries.items()}
        cells = {name: label.cell(value) for name, value in values.items() if value is not None}
        if ends := intervals.get(figure):
            cells["90 % interval"] = f"{label.cell(ends.p5)} to {label.cell(ends.p95)}"
        if cells:
            rows[label.heading(currency)] = cells
    return pd.DataFrame(list(rows.values()), index=list(rows)).fillna("")
