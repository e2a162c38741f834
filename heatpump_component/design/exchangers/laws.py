"""From an exchanger's geometry to the cheap law that the kernel evaluates at every step.

Each film's resistance is sampled over its own flow, at the properties of a rating point, and
fitted as a cubic in the logarithms. The pressure drop of the water becomes a power of its flow.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from heatpump_component.core.documents import Document
from heatpump_component.design.exchangers.duty import Flow
from heatpump_component.design.exchangers.geometry import Geometry
from heatpump_component.properties.transport import ChangingPhase, medium

_RATIOS = np.geomspace(0.3, 3, 21)
_QUALITIES = {True: np.linspace(0.25, 0.98, 9), False: np.linspace(0.05, 0.95, 9)}  # by is_heated
_MAIN_ZONES = {"desuperheater": "vapour", "subcooler": "liquid"}


def law_of(
    geometry: Geometry,
    port: str,
    *,
    refrigerant: str,
    T_dew: float,
    m_flow_refrigerant: float,
    fluid: str,
    T_fluid: float,
    m_flow: float,
) -> tuple[Document, list[str]]:
    """Return the keys of the exchanger's section, in SI units, and any doubts."""
    is_heated = port == "evaporator"
    own, other = ("cold", "hot") if is_heated else ("hot", "cold")
    cycle = ChangingPhase(refrigerant, None, T_dew)
    flows = {
        own: Flow(medium=cycle, m_flow=m_flow_refrigerant, h_in=0, h_out=0, is_heated=is_heated),
        other: Flow(
            medium=medium(fluid, None, None),
            m_flow=m_flow,
            h_in=0,
            h_out=0,
            is_heated=not is_heated,
        ),
    }
    water, latent_heat = flows[other].medium.at_T(T_fluid), cycle.vapour.h - cycle.liquid.h
    # The two-phase zone takes most of the area and most of the latent heat.
    heat_flux = m_flow_refrigerant * latent_heat * (0.8 if is_heated else 1.15) / geometry.area
    zones: dict[str, list[Any]] = {
        "water": [water],
        "vapour": [cycle.at_T(T_dew + (2 if is_heated else 15))],
        "two_phase": [cycle.at_h(cycle.liquid.h + x * latent_heat) for x in _QUALITIES[is_heated]],
        "liquid": [cycle.at_T(cycle.liquid.T - (12 if port == "subcooler" else 1))],
    }
    doubts = [*geometry.check(flows)]

    def resistance(zone: str, ratio: float) -> float:
        side = other if zone == "water" else own
        flow = replace(flows[side], m_flow=ratio * flows[side].m_flow)
        films = [geometry.film(side, flow, state, ratio * heat_flux) for state in zones[zone]]
        if ratio == 1 and zone in ("water", _MAIN_ZONES.get(port, "two_phase")):
            doubts.extend(film.beyond_range for film in films if film.beyond_range)
        return float(np.mean([1 / film.h for film in films]))

    def pressure_drop(ratio: float) -> float:
        flow = replace(flows[other], m_flow=ratio * m_flow)
        return geometry.friction(other, flow, water) + geometry.end_losses(
            other, flow, water.density
        )

    def curve(value: Callable[[float], float], degree: int) -> list[float]:
        fitted = np.polynomial.polynomial.polyfit(
            np.log(_RATIOS), np.log([*map(value, _RATIOS)]), degree
        )
        return list(fitted.tolist())

    wall = geometry.wall_resistance
    total = wall + resistance("water", 1) + resistance(_MAIN_ZONES.get(port, "two_phase"), 1)
    curves = {zone: curve(lambda ratio: resistance(zone, ratio) / total, 3) for zone in zones}  # noqa: B023
    keys = {
        "UA": geometry.area / total,
        "m_flow_rated": m_flow,
        "m_flow_refrigerant_rated": m_flow_refrigerant,
        "law": {"wall": wall / total, **curves},
    }
    if (drop := pressure_drop(1)) > 0:
        keys |= {
            "pressure_drop": f"{drop:.6e} Pa",
            "pressure_drop_exponent": curve(pressure_drop, 1)[1],
        }
    return keys, list(dict.fromkeys(doubts))
