"""The report's diagram of where the energy goes.

Boxes stand for the heat pump, the backup, and the tanks and circuits. A band is as thick as its
energy, and points the way in which that flows. Each band is a meter of the ledger, except the heat
that stays in machine and brine, which is what the heat pump's other bands leave. Pumps whose heat
the plant does not get are left out.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from building_demo.plant import ledger
from building_demo.plant.flows import Boundary, Carrier, Use
from building_demo.results.plots import WIDTH
from building_demo.results.result import Result
from building_demo.results.sums import total
from heatpump_component.core.figures import COLOURS, figure

HEAT_PUMP, BACKUP, STORES = "heat pump", "backup", "tanks and circuits"

_LEAST_SHARE = 1e-3  # of the energy that enters; a thinner band is not drawn

# The labels' unit, its kWh and their format, from so many kWh that enter. All labels then fit.
_UNITS = {1e8: ("GWh", 1e6, ",.1f"), 1e5: ("MWh", 1e3, ",.1f"), 100: ("kWh", 1, ",.0f")}
_SMALLEST_UNIT = "kWh", 1, ".2f"

# The layout, in inches from the top left corner.
_FULL_THICKNESS = 2.0  # of all the energy that enters
_THINNEST = 0.015
_LABEL_HEIGHT = 0.26
_LABEL_INSET = 0.05
_TIP = 0.07
_BOX_WIDTH = 0.24
_BOX_GAP = 0.12
_LEAST_HEIGHTS = {HEAT_PUMP: 0.9, BACKUP: 0.6, STORES: 1.35}  # that hold the boxes' names
_HEATERS_LEFT, _STORES_LEFT = 1.25, 3.0
_LOSS_LENGTH = 1.0  # a loss ends well before the tanks
_FONT_SIZE = 9


class Band(NamedTuple):
    """A flow between two boxes, of which `None` is the world outside. It may be negative."""

    label: str
    kWh: float
    start: str | None
    end: str | None
    colour: str = COLOURS["other"]


def bands(result: Result) -> list[Band]:
    """Return all the flows of a run, however small, in the order in which they are drawn."""
    return [*_of_heat_pump(result), *_of_backup(result), *_of_stores(result)]


def energy_flows(result: Result) -> Any:
    """Draw the diagram for a whole run."""
    flows = bands(result)
    entering = sum(abs(band.kWh) for band in flows if band.start is None)
    entering = max(entering, *(abs(band.kWh) for band in flows)) or 1.0
    shown = [band for band in flows if abs(band.kWh) >= _LEAST_SHARE * entering]
    whole, axes = figure(WIDTH, 1)
    sheet = _Sheet(axes, entering)

    top, heats = 0.0, []
    for heater in (HEAT_PUMP, BACKUP):
        inflows = [band for band in shown if band.end == heater]
        outflows = [band for band in shown if band.start == heater]
        if inflows or outflows:
            sheet.stack(inflows, top)
            extents = sheet.stack(outflows, top)
            heats += [ends for band, ends in zip(outflows, extents, strict=True) if band.end]
            height = max(sheet.height(inflows), sheet.height(outflows))
            top = sheet.box(heater, _HEATERS_LEFT, top, height) + _BOX_GAP

    uses = [band for band in shown if band.start == STORES]
    first, last = (heats[0][0], heats[-1][1]) if heats else (0.0, 0.0)
    sheet.stack(uses, first)
    bottom = sheet.box(STORES, _STORES_LEFT, first, max(last - first, sheet.height(uses)))

    bottom = max(bottom, top) + _LABEL_HEIGHT
    remark = f"In {sheet.unit[0]}"
    if result.plant.cooling:
        remark += ". The source's is less what cooling returns to it"
    axes.text(_LABEL_INSET, bottom - _LABEL_INSET, remark, size=_FONT_SIZE, style="italic")
    whole.set_layout_engine(None)
    whole.set_figheight(bottom)
    axes.set(position=(0, 0, 1, 1), xlim=(0, WIDTH), ylim=(bottom, 0))
    axes.axis("off")
    return whole


def _of_heat_pump(result: Result) -> list[Band]:
    energy = result.energy_kWh
    consumers = [flow for flow in ledger.flows(Use.BOUGHT) if flow.is_within(Boundary.H2)]

    def bought(carrier: Carrier) -> float:
        return float(total(energy, [flow for flow in consumers if flow.carrier is carrier]))

    inflows = [
        Band("source", energy.ground, None, HEAT_PUMP, COLOURS["evaporator"]),
        Band("electricity", bought(Carrier.ELECTRICITY), None, HEAT_PUMP, COLOURS["electricity"]),
        Band("fuel", bought(Carrier.FUEL), None, HEAT_PUMP, COLOURS["engine"]),
    ]
    cooling = energy.get("cooling", 0.0)
    heats = {
        "condenser": energy.condenser + cooling,  # its meter runs backwards in cooling
        **{name: energy[name] for name in ("desuperheater", "subcooler", "engine")},
        "cooling": -cooling,
    }
    left = sum(band.kWh for band in inflows) - sum(heats.values()) - energy.machine_loss
    return [
        *inflows,
        Band("losses", energy.machine_loss, HEAT_PUMP, None),
        Band("kept" if left >= 0 else "given up", left, HEAT_PUMP, None),
        *(Band(name, kWh, HEAT_PUMP, STORES, COLOURS[name]) for name, kWh in heats.items()),
    ]


def _of_backup(result: Result) -> list[Band]:
    energy = result.energy_kWh
    return [
        Band("electricity", energy.backup_electricity, None, BACKUP, COLOURS["electricity"]),
        Band("fuel", energy.backup_fuel, None, BACKUP, COLOURS["engine"]),
        Band("heat", energy.backup, BACKUP, STORES, COLOURS["backup"]),
        Band("flue loss", energy.boiler_loss, BACKUP, None),
    ]


def _of_stores(result: Result) -> list[Band]:
    energy = result.energy_kWh
    cold = ledger.flows(Use.DELIVERED, Use.DRYING, carrier=Carrier.COLD)
    stored = energy.heat_in_store - energy.get("cold_in_store", 0.0)
    return [
        Band("rooms", energy.space_heating, STORES, None, COLOURS["condenser"]),
        Band("hot water", energy.hot_water, STORES, None, COLOURS["desuperheater"]),
        Band("cooling", -total(energy, cold), STORES, None, COLOURS["cooling"]),
        Band("losses", total(energy, ledger.flows(Use.STORAGE_LOSS)), STORES, None),
        Band("stored" if stored >= 0 else "from store", stored, STORES, None),
    ]


class _Sheet(NamedTuple):
    """Draws on axes whose unit is the inch. Each label has a row of its own, so none collide."""

    axes: Any
    entering: float

    @property
    def unit(self) -> tuple[str, float, str]:
        fitting = (unit for least, unit in _UNITS.items() if self.entering >= least)
        return next(fitting, _SMALLEST_UNIT)

    def thickness(self, band: Band) -> float:
        return max(_FULL_THICKNESS * abs(band.kWh) / self.entering, _THINNEST)

    def height(self, stacked: Sequence[Band]) -> float:
        return sum(_LABEL_HEIGHT + self.thickness(band) for band in stacked)

    def stack(self, stacked: Sequence[Band], top: float) -> list[tuple[float, float]]:
        """Draw bands below each other, and return where each begins and ends, with its label."""
        extents = []
        for band in stacked:
            bottom = top + self.height([band])
            self._draw(band, top + _LABEL_HEIGHT, bottom)
            extents.append((top, bottom))
            top = bottom
        return extents

    def box(self, name: str, left: float, top: float, height: float) -> float:
        """Draw a box beside bands of this height, and return its bottom."""
        top, bottom = top + _LABEL_HEIGHT / 2, top + height + _LABEL_INSET
        bottom = max(bottom, top + _LEAST_HEIGHTS[name])
        style = {"facecolor": "#f3f5f8", "edgecolor": "#55606d", "linewidth": 0.8}
        self.axes.fill_between([left, left + _BOX_WIDTH], top, bottom, **style)
        middle = left + _BOX_WIDTH / 2, (top + bottom) / 2
        self.axes.text(*middle, name, rotation=90, ha="center", va="center", size=_FONT_SIZE)
        return bottom

    def _draw(self, band: Band, top: float, bottom: float) -> None:
        left, right = _span(band)
        tail, tip = (left, right) if band.kWh > 0 else (right, left)
        neck, middle = tip - np.sign(band.kWh) * _TIP, (top + bottom) / 2
        half_head = max(bottom - top, _TIP) / 2  # even the thinnest band shows its direction
        x = [tail, neck, neck, tip, neck, neck, tail]
        y = [top, top, middle - half_head, middle, middle + half_head, bottom, bottom]
        self.axes.fill(x, y, color=band.colour, alpha=0.75, linewidth=0)
        _, kWh_in_unit, style = self.unit
        amount = format(abs(band.kWh) / kWh_in_unit, style)
        place = left + _LABEL_INSET, middle - half_head - _LABEL_INSET
        self.axes.text(*place, f"{band.label} {amount}", size=_FONT_SIZE)


def _span(band: Band) -> tuple[float, float]:
    """Return the left and the right end of a band."""
    if band.start is None:
        return 0.0, _HEATERS_LEFT
    if band.start == STORES:
        return _STORES_LEFT + _BOX_WIDTH, WIDTH
    left = _HEATERS_LEFT + _BOX_WIDTH
    return left, _STORES_LEFT if band.end else left + _LOSS_LENGTH
