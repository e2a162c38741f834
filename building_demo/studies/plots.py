"""The picture of a sweep: a column of panels for each headline figure, and a row for each key."""

import struct
import textwrap
from contextlib import AbstractContextManager
from typing import Any

import pandas as pd

from building_demo.studies.timing import cost_in_words, net_present_value_in_words
from building_demo.studies.variables import as_text
from heatpump_component.core.figures import COLOURS, figure, rendered

_HEADLINES = {
    "spf.system": "System SPF",
    "gain": "Gain over the baseline",
    "unmet_share": "Unmet share of the total demand",
    "economics.net_present_value": "Net present value",
}
_SHOWN_IN_PERCENT = "gain", "unmet_share"
_UNMET_AXIS = -0.0005, 0.01  # the least that this axis shows, so that trifles look like trifles

_MOST_LINES = 8  # in one panel; with more, the cases are drawn as points
_MOST_KEYS = 6  # rows of panels
_MOST_NAMES = 12  # on an axis
_LINE = 14  # characters of a name on an axis or in a legend
_PANEL = 3.2  # inches, in width and in height
_LEGEND_WIDTH = 1.0  # inches
_PIXELS_AN_INCH = 120  # as `rendered` writes them
_PNG_SIZE_OFFSET = 16  # bytes before the width and the height in a PNG file

_CROSS = {
    "linestyle": "",
    "marker": "x",
    "markersize": 10,
    "markeredgewidth": 1.6,
    "color": COLOURS["electricity"],
}
_DOUBTFUL = "Doubtful: see the column doubts of the table"


def picture(
    table: pd.DataFrame, keys: list[str], is_grid: bool, *, with_cost: bool = False
) -> bytes:
    """Return the figure of `figure_of` as the content of a PNG file."""
    return rendered(figure_of(table, keys, is_grid, with_cost=with_cost), "png")


def is_picture(start: bytes) -> bool:
    """Tell from the start of a file whether `picture` made it, so that it may be replaced.

    It must be a PNG from Matplotlib, with the size of a whole number of panels.
    """
    if not (start.startswith(b"\x89PNG") and b"Software\0Matplotlib" in start):
        return False
    width, height = struct.unpack_from(">II", start, _PNG_SIZE_OFFSET)
    return _is_whole_panels(width - _LEGEND_WIDTH * _PIXELS_AN_INCH) and _is_whole_panels(height)


def figure_of(
    table: pd.DataFrame, keys: list[str], is_grid: bool, *, with_cost: bool = False
) -> Any:
    """Draw each headline figure of a sweep's table against each of the varied keys.

    A grid of one key is drawn as a line. A grid of two is drawn against the first key, with a line
    for each value of the second. Any other sweep is drawn as points. A case whose figures are
    doubtful is crossed out in every panel. `with_cost` puts the cost of the days run first.
    """
    panels = Panels(table, keys, is_grid)
    headlines = _titles(table, with_cost=with_cost)
    with plain_texts():
        width = _PANEL * len(headlines) + _LEGEND_WIDTH
        height = _PANEL * len(panels.x_keys)
        whole, axes = figure(width, height, len(panels.x_keys), len(headlines), squeeze=False)
        for row, key in zip(axes, panels.x_keys, strict=True):
            for panel, name in zip(row, headlines, strict=True):
                crosses = panels.draw(panel, key, name)
                panel.set_title(headlines[name])
        if panels.line_key:
            entries = axes[0][0].get_legend_handles_labels()
            whole.legend(*entries, title=panels.line_key, frameon=False, loc="outside right center")
        if crosses:
            whole.legend(crosses, [_DOUBTFUL], frameon=False, loc="outside lower center")
        # Matplotlib makes the ticks' labels only as it draws, which must be within the context.
        whole.draw_without_rendering()
    return whole


class Panels:
    """How the cases of a table are drawn against their keys: as lines or as points."""

    def __init__(self, table: pd.DataFrame, keys: list[str], is_grid: bool) -> None:
        self.table = table.assign(**{key: _axis_values(table[key]) for key in keys})
        line_count = self.table[keys[1]].nunique() if len(keys) == 2 else 1
        self.as_lines = is_grid and len(keys) <= 2 and line_count <= _MOST_LINES
        self.x_keys = keys[:1] if self.as_lines else keys[:_MOST_KEYS]
        self.line_key = keys[1] if self.as_lines and len(keys) == 2 else None

    def draw(self, panel: Any, key: str, name: str) -> list[Any]:
        """Draw the column `name` against a key, and return the crosses for a legend, if any."""
        table = self.table
        groups = table.groupby(self.line_key, sort=False) if self.line_key else [(None, table)]
        for label, cases in groups:
            style = "o-" if self.as_lines else "."
            panel.plot(
                cases[key],
                cases[name].astype(float),
                style,
                markersize=4,
                label=_wrapped(as_text(label)) if self.line_key else None,
            )
        doubtful = table[table["doubts"].fillna("") != ""] if "doubts" in table else table[:0]
        crosses = []
        if len(doubtful):
            crosses = panel.plot(doubtful[key], doubtful[name].astype(float), **_CROSS)
        _label(panel, key, name)
        if table[key].dtype.kind not in "if":
            _fit_names(panel)
        return crosses


def plain_texts() -> AbstractContextManager[None]:
    """Return a context within which a dollar sign in a user's text starts no formula."""
    import matplotlib

    context: AbstractContextManager[None] = matplotlib.rc_context({"text.parse_math": False})
    return context


def _is_whole_panels(pixels: float) -> bool:
    """Tell whether a length is that of one or more panels, to within a pixel."""
    panel = _PANEL * _PIXELS_AN_INCH
    count = max(round(pixels / panel), 1)
    return abs(pixels - count * panel) <= 1


def _axis_values(values: pd.Series) -> pd.Series:
    """Return a key's values as they are if all are numbers, and otherwise all as texts."""
    is_numeric = values.dtype.kind in "if"  # integers or floats
    if is_numeric and values.notna().all():
        return values
    return values.map(as_text)


def _titles(table: pd.DataFrame, *, with_cost: bool) -> dict[str, str]:
    """Return the title of each column that gets a panel."""
    names = [name for name in _HEADLINES if name in table and table[name].notna().any()]
    titles = {name: _HEADLINES[name] for name in names or ["gain"]}
    if not with_cost:
        return titles
    if (name := "economics.net_present_value") in titles:
        titles[name] = "\n".join([titles[name], *net_present_value_in_words(table)])
    return {"figures.cost": "Cost " + ",\n".join(cost_in_words(table)), **titles}


def _label(panel: Any, key: str, name: str) -> None:
    panel.set_xlabel(key)
    if name in _SHOWN_IN_PERCENT:
        panel.yaxis.set_major_formatter("{x:.1%}")
    if name == "unmet_share":
        bottom, top = _UNMET_AXIS
        panel.set_ylim(bottom, max(top, panel.get_ylim()[1]))


def _fit_names(panel: Any) -> None:
    """Make the names on an axis fit side by side. Of very many, only some are shown."""
    names = [label.get_text() for label in panel.get_xticklabels()]
    places = range(0, len(names), 1 + (len(names) - 1) // _MOST_NAMES)
    is_crowded = len(places) * min(max(map(len, names)), _LINE) > 3 * _LINE
    shown = [_wrapped(names[place]) for place in places]
    panel.set_xticks(places, shown, rotation=90 if is_crowded else 0, fontsize="small")


def _wrapped(name: str) -> str:
    return textwrap.fill(name, _LINE, max_lines=3, placeholder="…")
