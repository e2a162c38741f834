"""The plots of a study's report. Each is one small panel, so that a phone can stack them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from building_demo.results.pages import capital, embedded, typeset
from building_demo.results.plots import WIDTH
from building_demo.studies.plots import Panels, plain_texts
from building_demo.studies.reports.case_table import CaseTable
from building_demo.studies.reports.measures import Measure
from building_demo.studies.variables import tidy
from heatpump_component.core.figures import COLOURS, figure

MOST_POINTS = 1000
"""In one panel. More would only cover each other, and make the page large."""

_MOST_PANELS = 6
_SIZE = WIDTH, 2.8  # inches
_MOST_MARKERS = 150  # that are drawn as shapes; more are drawn as pixels, which take less room
_BEST = {
    "linestyle": "",
    "marker": "o",
    "markersize": 13,
    "markerfacecolor": "none",
    "markeredgewidth": 2,
    "color": COLOURS["desuperheater"],
}


class Chart(NamedTuple):
    """The arguments of the templates' macro `plot`."""

    title: str
    caption: str
    picture: str


def against_keys(
    cases: CaseTable, measures: Sequence[Measure], *, is_grid: bool, best: int | None
) -> list[Chart]:
    """Draw the first measures against each varied key, with a ring around the best case."""
    numbers = sorted({*_thinned(cases.ran.index), *filter(None, [best])})
    table = tidy(cases.variables, [cases.row(number) for number in numbers]).set_axis(numbers)
    keys = list(table.columns[: len(cases.variables)])
    panels = Panels(table, keys, is_grid and len(numbers) == len(cases.ran))
    pairs = [(measure, key) for measure in measures for key in panels.x_keys]
    whole_measures = _MOST_PANELS - _MOST_PANELS % len(panels.x_keys)
    with plain_texts():
        return [_against_key(panels, *pair, best) for pair in pairs[:whole_measures]]


def progress(cases: CaseTable, goal: Measure, start: float | None) -> Chart:
    """Draw the goal's value for each plant in the order of trial, and the best so far."""
    whole, panel = figure(*_SIZE)
    values = cases.ran[goal.column].astype(float)
    is_accepted = values.index.isin(cases.comfortable.index)
    for chosen, label, colour in (
        (is_accepted, "meets the demand", COLOURS["evaporator"]),
        (~is_accepted, "does not", COLOURS["other"]),
    ):
        if chosen.any():
            shown = values[_thinned(values.index[chosen])]
            panel.plot(shown.index, shown, ".", color=colour, label=label)
    accepted = values[is_accepted].dropna()
    if len(accepted):
        records = (
            accepted.cummax() if goal.is_better_high else accepted.cummin()
        ).drop_duplicates()
        steps = [*records.index, len(cases.all)], [*records, records.iloc[-1]]
        panel.step(*steps, where="post", color=_BEST["color"], label="best so far")
    if start is not None:
        panel.axhline(start, linestyle="--", color=COLOURS["electricity"], label="starting plant")
    panel.set_xlabel("Plants tried")
    panel.xaxis.get_major_locator().set_params(integer=True)
    whole.legend(frameon=False, loc="outside lower center", ncols=2)
    return Chart("The search's progress", capital(goal.heading), _finished(whole, panel, goal))


def _against_key(panels: Panels, measure: Measure, key: str, best: int | None) -> Chart:
    whole, panel = figure(*_SIZE)
    panels.draw(panel, key, measure.column)
    if best:
        case = panels.table.loc[[best]]
        panel.plot(case[key], case[measure.column].astype(float), **_BEST)
    panel.set_xlabel(typeset(key))
    if panels.line_key:
        whole.legend(
            title=typeset(panels.line_key).replace(" ", "\n"),
            frameon=False,
            fontsize="small",
            title_fontsize="small",
            loc="outside right upper",
        )
    return Chart(capital(measure.heading), "", _finished(whole, panel, measure))


def _finished(whole: Any, panel: Any, measure: Measure) -> str:
    if measure.style.endswith("%"):
        panel.yaxis.set_major_formatter("{x:z.1%}")
    else:
        panel.ticklabel_format(axis="y", style="plain", useOffset=False)
    for line in panel.lines:
        line.set_rasterized(len(line.get_xdata()) > _MOST_MARKERS)
    return embedded(whole)


def _thinned(numbers: pd.Index) -> list[int]:
    """Choose at random but always alike. Every n-th case of a grid could miss most of a key."""
    chosen = np.random.default_rng(0).permutation(len(numbers))[:MOST_POINTS]
    return list(numbers[np.sort(chosen)])
