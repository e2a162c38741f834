"""The engineer's view of a result's uncertainty: a table of intervals, and a chart of drivers."""

import textwrap
from typing import Any, NamedTuple

import numpy as np

from building_demo.results.figure_labels import LABELS
from building_demo.results.plots import LEGEND, WIDTH
from building_demo.results.result import Result
from heatpump_component.core.figures import COLOURS, figure
from heatpump_component.core.io.documents import flat

# The figures whose drivers are drawn, with their colours. The first of them gives the order.
_CHARTED = {
    "spf.system": ("system SPF", COLOURS["evaporator"]),
    "figures.cost": ("cost of energy", COLOURS["condenser"]),
    "gain": ("gain", COLOURS["subcooler"]),
}
_LEAST_SHARE = 0.02  # a source that explains less of every figure is not drawn
_LABEL_LENGTH = 28  # characters in a line
_ROW_HEIGHT = 0.4  # inches


class IntervalRow(NamedTuple):
    label: str
    cells: list[str]
    """The plant as it is stated, and then the three percentiles."""


def interval_rows(result: Result) -> list[IntervalRow]:
    """Return a row for each figure with an interval, unless that figure is always zero."""
    if result.uncertainty is None:
        return []
    stated, currency = flat(result.summary()), result.figures["currency"]
    rows = []
    for name, ends in result.uncertainty.intervals.items():
        label = LABELS[name]
        cells = [label.cell(value) for value in (stated.get(name), *ends)]
        if set(cells) != {label.cell(0.0)}:
            rows.append(IntervalRow(label.heading(currency), cells))
    return rows


def driver_shares(result: Result) -> dict[str, dict[str, float]]:
    """Return the share of each source, by its label, for each figure that the chart shows."""
    drivers = result.uncertainty.drivers if result.uncertainty else {}
    return {
        name: {driver.label: driver.share for driver in drivers[name]}
        for name in _CHARTED
        if drivers.get(name)
    }


def ranked_drivers(result: Result) -> Any:
    """Draw the sources by the share of the variance that they explain, the largest at the top."""
    shares = driver_shares(result)
    labels = [
        label
        for label in next(iter(shares.values()))
        if any(of_figure.get(label, 0) >= _LEAST_SHARE for of_figure in shares.values())
    ]
    whole, axes = figure(WIDTH, 1 + _ROW_HEIGHT * len(labels))
    rows, thickness = np.arange(len(labels)), 0.8 / len(shares)
    for index, (name, of_figure) in enumerate(shares.items()):
        title, colour = _CHARTED[name]
        places = rows + thickness * (index - (len(shares) - 1) / 2)
        lengths = [100 * of_figure.get(label, 0) for label in labels]
        axes.barh(places, lengths, thickness, color=colour, label=title)
    axes.set_yticks(rows, [textwrap.fill(label, _LABEL_LENGTH) for label in labels], fontsize=9)
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    axes.set_xlabel("Share of the variance, %")
    whole.legend(**LEGEND)
    return whole
