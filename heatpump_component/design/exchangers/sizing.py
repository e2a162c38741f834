"""Required area, sizing and rating. Desuperheating assumes a dry wall, to be safe."""

import bisect
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.optimize import brentq

from heatpump_component.core.errors import InputError
from heatpump_component.core.units import ZERO_CELSIUS
from heatpump_component.design.exchangers.duty import SIDES, Cell, Duty, Flow, cells_of
from heatpump_component.design.exchangers.geometry import Geometry
from heatpump_component.design.exchangers.plates import MOST_PLATES, Plates
from heatpump_component.design.exchangers.tubes import LONGEST_TUBE, SHORTEST_TUBE, Tubes

_NEAR_DEW_POINT = 20.0  # K


@dataclass(frozen=True, kw_only=True)
class Assessment:
    """One exchanger at one duty. Coefficients are means over the required area."""

    geometry: Geometry
    required_area: float
    U: float
    mean_difference: float
    m_flow: dict[str, float]
    pressure_drop: dict[str, float]
    zones: dict[str, dict[str, float]]
    warnings: list[str]
    rating: dict[str, float] = field(default_factory=dict)
    """With the installed area: `Q_flow` at the same inlets, or the `T_dew` for the duty."""

    @property
    def is_large_enough(self) -> bool:
        return self.geometry.area >= self.required_area * (1 + self.geometry.margin)

    def flat(self) -> dict[str, Any]:
        sizes = {
            "area": self.geometry.area,
            "volume": self.geometry.volume,
            **self.geometry.dimensions(),
        }
        return sizes | {name: value for name, value in vars(self).items() if name != "geometry"}


def assess(geometry: Geometry, flows: dict[str, Flow], cells: list[Cell]) -> Assessment:
    fixed = geometry.wall_resistance + sum(geometry.fouling(side, flows[side]) for side in SIDES)
    doubts, rows = [*geometry.check(flows)], []
    for cell in cells:
        heat_flux, before = 500 * cell.LMTD, 0.0
        while abs(heat_flux - before) > 1e-5 * heat_flux:  # films go with a power of it below 1
            films = [
                geometry.film(side, flows[side], cell.states[side], heat_flux) for side in SIDES
            ]
            before, heat_flux = heat_flux, cell.LMTD / (fixed + sum(1 / film.h for film in films))
        drops = (geometry.friction(side, flows[side], cell.states[side]) for side in SIDES)
        totals = cell.Q_flow / heat_flux, cell.Q_flow, cell.Q_flow / cell.LMTD
        rows.append([*totals, *(film.h for film in films), *drops])
        for side, film in zip(SIDES, films, strict=True):
            doubts += [f"{side} side: {film.beyond_range}"] if film.beyond_range else []
    area, Q_flow, UA, h_hot, h_cold, *friction = np.transpose(rows)

    def pressure_drop(side: str, drops: Any) -> float:
        density = 2 / sum(1 / cells[end].states[side].density for end in (0, -1))
        at_the_ends = geometry.end_losses(side, flows[side], density)
        return float(np.average(drops, weights=area)) + at_the_ends

    def zone(within: Any) -> dict[str, float]:
        totals = {"area": area[within].sum(), "Q_flow": Q_flow[within].sum()}
        films = {
            f"h_{side}": np.average(h[within], weights=area[within])
            for side, h in zip(SIDES, (h_hot, h_cold), strict=True)
        }
        return {name: float(x) for name, x in (totals | films).items()}

    names = np.array([cell.zone for cell in cells])
    T_dew, coldest = flows["hot"].medium.T_dew, cells[-1].states["cold"].T
    if T_dew and coldest < T_dew + _NEAR_DEW_POINT:
        doubts.append(
            f"the wall comes near the flue gas's dew point, {T_dew - ZERO_CELSIUS:.0f} degC"
        )
    return Assessment(
        geometry=geometry,
        required_area=float(area.sum()),
        U=float(UA.sum() / area.sum()),
        mean_difference=float(Q_flow.sum() / UA.sum()),
        m_flow={side: flow.m_flow for side, flow in flows.items()},
        pressure_drop=dict(zip(SIDES, map(pressure_drop, SIDES, friction), strict=True)),
        zones={name: zone(names == name) for name in dict.fromkeys(names.tolist())},
        warnings=list(dict.fromkeys(doubts)),
    )


def size(duty: Duty, candidate: Plates | Tubes) -> Assessment:
    """Size a candidate that lacks its count or length, and rate it either way."""
    flows = duty.flows()
    cells = cells_of(flows, duty.cells)

    def exceeded(found: Assessment) -> list[str]:
        limits = {side: getattr(duty, side).max_pressure_drop or np.inf for side in SIDES}
        return [
            f"{side}.max_pressure_drop"
            for side in SIDES
            if found.pressure_drop[side] > limits[side]
        ]

    def trial(**changes: Any) -> Assessment:
        return assess(replace(candidate, **changes), flows, cells)

    if candidate.is_sized:
        found = trial()
    elif isinstance(candidate, Plates):
        found = _fewest_plates(trial, exceeded)
    else:
        found = _shortest_tubes(candidate, trial, exceeded)
    remarks = [f"{key} is exceeded" for key in exceeded(found)]
    if not (rating := rate(duty, found.geometry)):
        remarks.append("it cannot pass the duty at any dew point")
    return replace(found, rating=rating, warnings=found.warnings + remarks)


def _fewest_plates(
    trial: Callable[..., Assessment], exceeded: Callable[[Assessment], list[str]]
) -> Assessment:
    """More plates lower the flow in each channel, but still always help."""
    counts = range(3, MOST_PLATES + 1, 2)
    first = bisect.bisect_left(
        counts, True, key=lambda n: (t := trial(count=n)).is_large_enough and not exceeded(t)
    )
    if first == len(counts):
        lacking = exceeded(trial(count=counts[-1])) or ["the duty"]
        raise InputError(
            f"even {counts[-1]} plates do not meet {lacking[0]}; choose larger plates or ports"
        )
    return trial(count=counts[first])


def _shortest_tubes(
    candidate: Tubes, trial: Callable[..., Assessment], exceeded: Callable[[Assessment], list[str]]
) -> Assessment:
    def spare(length: float, count: int) -> float:
        found = trial(length=length, count=count)
        return found.geometry.area - found.required_area * (1 + candidate.margin)

    count = candidate.count
    while count < 30 * candidate.count:
        if spare(LONGEST_TUBE, count) < 0:
            raise InputError(f"{count} tubes would be longer than {LONGEST_TUBE:g} m; take more")
        length = SHORTEST_TUBE
        if spare(length, count) <= 0:
            length = brentq(spare, length, LONGEST_TUBE, (count,), xtol=1e-4)
        if not (limits := exceeded(found := trial(length=length + 2e-4, count=count))):
            return found
        if candidate.shell_diameter:
            break
        count = int(1.1 * count) + 1
    raise InputError(f"no count of tubes in this shell meets {limits[0]}")


def rate(duty: Duty, geometry: Geometry) -> dict[str, float]:
    """Return the duty or the dew point at which the installed area is just enough, if any."""
    flows = duty.flows()
    side = next((side for side in SIDES if flows[side].changes_phase), None)
    T_in = {name: flow.medium.at_h(flow.h_in).T for name, flow in flows.items()}

    def flows_at(x: float) -> dict[str, Flow]:
        if side:
            return duty.at_dew_point(side, x).flows()
        return {
            name: replace(f, h_out=f.h_in + x * (f.h_out - f.h_in)) for name, f in flows.items()
        }

    def is_enough(x: float) -> bool:
        try:
            changed = flows_at(x)
            cells = cells_of(changed, duty.cells)
            return assess(geometry, changed, cells).required_area <= geometry.area
        except ValueError:
            return False  # temperatures cross, or a stream leaves its fluid's range

    if side is None:
        cooling = T_in["hot"] - flows["hot"].medium.at_h(flows["hot"].h_out).T
        enough, too_little = 0.0, 2 * (T_in["hot"] - T_in["cold"]) / cooling
    else:
        too_little, way = T_in["cold" if side == "hot" else "hot"], 1 if side == "hot" else -1
        enough = next((T for T in too_little + way * np.arange(2.0, 80, 2) if is_enough(T)), np.nan)
    if np.isnan(enough):
        return {}
    for _ in range(18):
        middle = (enough + too_little) / 2
        enough, too_little = (middle, too_little) if is_enough(middle) else (enough, middle)
    return {"T_dew": float(enough)} if side else {"Q_flow": enough * duty.Q_flow}
