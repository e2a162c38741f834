"""The report's diagram of where the energy goes.

It has three columns of equal height: the sources, the heaters and the uses. Bands join them through
the machine and through the stores. Pumps, fans and cooling are left out.
"""

from typing import Any

import numpy as np

from building_demo.plant import ledger
from building_demo.plant.flows import Carrier, Use
from building_demo.results.plots import WIDTH, heaters
from building_demo.results.result import Result
from building_demo.results.sums import total
from heatpump_component.core.figures import COLOURS, figure

_LEAST_SHARE = 1e-3  # of its column; a thinner band is not drawn
_LEAST_FOR_WHOLE_KWH = 20  # kWh in a column; the labels of less have decimals

# The layout, in which a column is 1 high and the columns are 1 apart.
_GAP = 0.11  # between the bands of a column
_THINNEST_FOR_LABEL = 0.07  # a thinner band in the middle column has its label above it
_ALIGNMENTS = "right", "center", "left"  # of each column's labels

_COLOURS = COLOURS | {
    "source": COLOURS["evaporator"],
    "fuel": COLOURS["engine"],
    "space heating": COLOURS["condenser"],
    "hot water": COLOURS["desuperheater"],
}


def energy_flows(result: Result) -> Any:
    """Draw the diagram for a whole run."""
    columns = _columns(result)
    full_height = max(1.0, *(sum(column.values()) for column in columns))  # kWh
    whole, axes = figure(WIDTH, 4.2)
    for x, column in enumerate(columns):
        _draw_column(axes, x, column, full_height)
    for between, label in ((0.5, "heat pump and backup"), (1.5, "tanks and circuits")):
        box = {"facecolor": "white", "edgecolor": COLOURS["other"]}
        axes.text(between, 0.5, label, rotation=90, ha="center", va="center", bbox=box)
    axes.set(xlim=(-0.5, 2.7), ylim=(1.3, -0.3))
    axes.axis("off")
    return whole


def _columns(result: Result) -> list[dict[str, float]]:
    """Return the kWh of each band in each column, by its label."""
    energy = result.energy_kWh
    consumers = ledger.flows(Use.BOUGHT, carrier=Carrier.ELECTRICITY)
    # The source pump's heat enters the brine, so the source's band holds it already.
    heating = [flow for flow in consumers if flow.ends_in_plant and flow.name != "source_pump"]
    sources = {
        "source": energy.evaporator,
        "electricity": total(energy, heating),
        "fuel": energy.fuel,
    }
    heats = {name: energy[name] for name in heaters(result)}
    if "cooling" in energy:  # leave out the heat that cooling moved, and the work to move it
        heats["condenser"] = energy.condenser + energy.cooling
        sources["source"] += energy.cooling + energy.cooling_compressor
        sources["electricity"] -= energy.cooling_compressor
    supplied = sum(sources.values())
    heats["machine losses"] = supplied - sum(heats.values())
    delivered = ledger.flows(Use.DELIVERED, carrier=Carrier.HEAT)
    uses = {
        **{flow.title: energy[flow.name] for flow in delivered},
        "tank and pipe losses": total(energy, ledger.flows(Use.STORAGE_LOSS)),
        "machine losses": heats["machine losses"],
    }
    uses["stored"] = supplied - sum(uses.values())
    return [_visible(column) for column in (sources, heats, uses)]


def _visible(column: dict[str, float]) -> dict[str, float]:
    least = _LEAST_SHARE * sum(column.values())
    return {label: kWh for label, kWh in column.items() if least > 0 and kWh >= least}


def _draw_column(axes: Any, x: int, column: dict[str, float], full_height: float) -> None:
    """Draw bands that stand apart at `x`, and close up half-way to each neighbouring column."""
    along = np.linspace(0, 1, 30)
    s_curve = along * along * (3 - 2 * along)
    directions = [direction for direction in (-1, 1) if 0 <= x + direction < len(_ALIGNMENTS)]
    top_closed = 0.0
    for index, (label, kWh) in enumerate(column.items()):
        height = kWh / full_height
        top_apart = top_closed + _GAP * (index - (len(column) - 1) / 2)
        edge = top_apart + (top_closed - top_apart) * s_curve
        style = {"color": _COLOURS.get(label, COLOURS["other"]), "alpha": 0.6, "linewidth": 0}
        for direction in directions:
            axes.fill_between(x + direction * along / 2, edge, edge + height, **style)

        label_fits = height > _THINNEST_FOR_LABEL or x != 1
        label_x = x + (x - 1) * 0.02
        label_y = top_apart + height / 2 if label_fits else top_apart - 0.03
        amount = f"{kWh:,.0f}" if full_height >= _LEAST_FOR_WHOLE_KWH else f"{kWh:.2f}"
        axes.text(label_x, label_y, f"{label}  {amount}", ha=_ALIGNMENTS[x], va="center")
        top_closed += height
