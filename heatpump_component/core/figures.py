"""The look that all plots share, and saving them.

Matplotlib is imported only when a figure is made, because it is slow to load and most runs draw
nothing. In the signatures here, `whole` is a whole Matplotlib figure, as opposed to its axes.
"""

import io
from pathlib import Path
from typing import Any

from heatpump_component.core.errors import InputError
from heatpump_component.core.io.files import check_destination, write_atomically

COLOURS = {
    "desuperheater": "#c8372d",
    "condenser": "#ef9b3a",
    "subcooler": "#4aa89a",
    "evaporator": "#3b78b5",
    "cooling": "#7fb8de",
    "engine": "#8a5a3c",
    "backup": "#7d5ba6",
    "electricity": "#2b333d",
    "other": "#a3acb7",
}
"""The colour of each flow of energy, which is the same in every plot."""

_GRID_COLOUR = "#e6e9ed"
_DOTS_PER_INCH = 120
_SUFFIXES = ".png", ".svg", ".pdf"


def figure(width: float, height: float, rows: int = 1, columns: int = 1, **sharing: Any) -> Any:
    """Return a figure of a size in inches, and its axes, without pyplot's global state.

    `sharing` goes to Matplotlib's `subplots`, as in `sharex=True`.
    """
    from matplotlib.figure import Figure

    whole = Figure(figsize=(width, height), layout="constrained")
    axes = whole.subplots(rows, columns, **sharing)
    for panel in whole.axes:
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(color=_GRID_COLOUR, linewidth=0.6)
        panel.set_axisbelow(True)
    return whole, axes


def rendered(whole: Any, kind: str) -> bytes:
    """Return a figure as the content of a file of the kind "png", "svg" or "pdf"."""
    buffer = io.BytesIO()
    if kind == "svg":
        _lay_out_as_svg(whole)
    whole.savefig(buffer, format=kind, dpi=_DOTS_PER_INCH)
    return buffer.getvalue()


def _lay_out_as_svg(whole: Any) -> None:
    """Settle the layout. Left to `savefig`, that would draw the whole figure an extra time."""
    if engine := whole.get_layout_engine():
        from matplotlib.backends.backend_svg import FigureCanvasSVG

        FigureCanvasSVG(whole)  # which measures the texts
        engine.execute(whole)
        whole.set_layout_engine(None)


def check_picture(path: Path, inputs: list[Path]) -> None:
    """Refuse, before any work is done, a path to which `save` could not or must not write."""
    check_destination(path, inputs)
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"the plot is {path}; expected a name that ends in {', '.join(_SUFFIXES)}")


def save(whole: Any, path: Path) -> None:
    """Write a figure in the format that the path's suffix names."""
    write_atomically(path, rendered(whole, path.suffix[1:].lower()))
