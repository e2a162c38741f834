"""The picture of a sweep."""

from pathlib import Path
from typing import Any

import pandas as pd

from heatpump_component.core.figures import figure, save

_HEADLINES = {
    "spf.system": "System SPF",
    "gain": "Gain over the baseline",
    "unmet_share": "Unmet demand",
    "economics.net_present_value": "Net present value",
}
_MOST_LINES, _MOST_KEYS = 8, 6


def draw(table: pd.DataFrame, keys: list[str], is_grid: bool, path: Path) -> None:
    """Draw each headline against each key; a grid of two keys as lines over the first."""
    import matplotlib

    texts = {key: table[key].astype(str) for key in keys if table[key].dtype.kind not in "if"}
    table = table.assign(**texts)
    shown = [name for name in _HEADLINES if name in table and table[name].notna().any()] or ["gain"]
    has_few_lines = len(keys) == 1 or (len(keys) == 2 and table[keys[1]].nunique() <= _MOST_LINES)
    as_lines = is_grid and has_few_lines
    across, by = (keys[:1], keys[1:]) if as_lines else (keys[:_MOST_KEYS], [])
    with matplotlib.rc_context({"text.parse_math": False}):
        size = 3.2 * len(shown) + 1, 3.2 * len(across)
        whole, axes = figure(*size, len(across), len(shown), squeeze=False)
        for row, key in zip(axes, across, strict=True):
            for one, name in zip(row, shown, strict=True):
                for label, part in table.groupby(by[0], sort=False) if by else [(None, table)]:
                    style = "o-" if as_lines else "."
                    one.plot(part[key], part[name].astype(float), style, markersize=4, label=label)
                _label(one, key, name)
        if by:
            entries = axes[0][0].get_legend_handles_labels()
            whole.legend(*entries, title=by[0], frameon=False, loc="outside right center")
        save(whole, path)


def _label(axes: Any, key: str, name: str) -> None:
    axes.set(xlabel=key, title=_HEADLINES[name])
    if name in ("gain", "unmet_share"):
        axes.yaxis.set_major_formatter("{x:.1%}")
    if name == "unmet_share":
        axes.set_ylim(-0.0005, max(0.01, axes.get_ylim()[1]))
