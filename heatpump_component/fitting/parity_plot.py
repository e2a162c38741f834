"""The picture of a fit: the machine's heat and COP against the published ones."""

from typing import Any

import numpy as np

from heatpump_component.core.figures import COLOURS, figure
from heatpump_component.fitting.response import COLUMN
from heatpump_component.fitting.result import FitResult

_BAND = 0.05  # relative error that is shaded on either side of the diagonal
_BAND_COLOUR = "#e6e9ed"
_OVERHANG = 0.1  # share by which the diagonal reaches beyond the points

# For each panel: its column of the results, its title, its unit, and that unit in SI.
_PANELS = ("heat", "Heat", ", kW", 1000), ("power", "Power", ", kW", 1000), ("COP", "COP", "", 1)


def parity_plot(result: FitResult) -> Any:
    """Return a figure with a panel each for heat, power and COP. Suspect rows are crosses."""
    whole, panels = figure(12, 4.1, rows=1, columns=len(_PANELS))
    is_suspect = result.is_suspect
    for axes, (name, title, unit, in_si) in zip(panels, _PANELS, strict=True):
        data = result.sheet.results[:, COLUMN[name]] / in_si
        model = data * (1 + result.errors[:, COLUMN[name]])
        axes.set(xlabel=f"{title} as published{unit}", ylabel=f"{title} of the model{unit}")
        if np.isnan(model).all():
            continue

        ends = np.array([(1 - _OVERHANG) * np.nanmin(model), (1 + _OVERHANG) * np.nanmax(model)])
        label = f"within {100 * _BAND:g} %"
        axes.fill_between(
            ends, (1 - _BAND) * ends, (1 + _BAND) * ends, color=_BAND_COLOUR, label=label
        )
        axes.plot(ends, ends, color=COLOURS["other"], linewidth=0.8)
        for rows, marker, colour, label in (
            (~is_suspect, "o", COLOURS["evaporator"], "fitted"),
            (is_suspect, "x", COLOURS["desuperheater"], "suspect"),
        ):
            if rows.any():
                axes.plot(data[rows], model[rows], marker, markersize=4, color=colour, label=label)
    panels[0].legend(frameon=False)
    return whole
