"""The picture of a sweep: a column of panels for each headline figure, and a row for each key."""

import struct
from typing import Any

import pandas as pd

from building_demo.studies.timing import cost_in_words, net_present_value_in_words
from heatpump_component.core.figures import COLOURS, figure, rendered

_HEADLINES = {
    "spf.system": "System SPF",
    "gain": "Gain over the baseline",
    "unmet_share": "Unmet demand",
    "economics.net_present_value": "Net present value",
}
_SHOWN_IN_PERCENT = "gain", "unmet_share"
_UNMET_AXIS = -0.0005, 0.01  # the least that this axis shows, so that trifles look like trifles

_MOST_LINES = 8  # in one panel; with more, the cases are drawn as points
_MOST_KEYS = 6  # rows of panels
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
    import matplotlib

    table = table.assign(**{key: _axis_values(table[key]) for key in keys})
    doubtful = table[table["doubts"].fillna("") != ""] if "doubts" in table else table[:0]
    headlines = _titles(table, with_cost=with_cost)

    has_few_lines = len(keys) == 1 or (len(keys) == 2 and table[keys[1]].nunique() <= _MOST_LINES)
    as_lines = is_grid and has_few_lines
    x_keys = keys[:1] if as_lines else keys[:_MOST_KEYS]
    line_key = keys[1] if as_lines and len(keys) == 2 else None
    groups = list(table.groupby(line_key, sort=False)) if line_key else [(None, table)]
    style = "o-" if as_lines else "."

    # Within this context, a dollar sign in a user's text starts no formula.
    with matplotlib.rc_context({"text.parse_math": False}):
        width = _PANEL * len(headlines) + _LEGEND_WIDTH
        height = _PANEL * len(x_keys)
        whole, panels = figure(width, height, len(x_keys), len(headlines), squeeze=False)
        for row, key in zip(panels, x_keys, strict=True):
            for panel, name in zip(row, headlines, strict=True):
                for label, cases in groups:
                    values = cases[name].astype(float)
                    panel.plot(cases[key], values, style, markersize=4, label=label)
                if len(doubtful):
                    crosses = panel.plot(doubtful[key], doubtful[name].astype(float), **_CROSS)
                _label(panel, key, name, headlines[name])
        if line_key:
            entries = panels[0][0].get_legend_handles_labels()
            whole.legend(*entries, title=line_key, frameon=False, loc="outside right center")
        if len(doubtful):
            whole.legend(crosses, [_DOUBTFUL], frameon=False, loc="outside lower center")
        # Matplotlib makes the ticks' labels only as it draws, which must be within the context.
        whole.draw_without_rendering()
    return whole


def as_text(value: Any) -> str:
    """Return a varied key's value for people to read. A removed key is "none", as in a file."""
    is_nan = value != value  # pandas turns `None` among numbers into NaN
    if value is None or is_nan:
        return "none"
    return f"{value:g}" if isinstance(value, float) else str(value)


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


def _label(panel: Any, key: str, name: str, title: str) -> None:
    panel.set(xlabel=key, title=title)
    if name in _SHOWN_IN_PERCENT:
        panel.yaxis.set_major_formatter("{x:.1%}")
    if name == "unmet_share":
        bottom, top = _UNMET_AXIS
        panel.set_ylim(bottom, max(top, panel.get_ylim()[1]))
