"""The seasonal coefficient of performance by the bin method of EN 14825.

Bins and part-load points follow public transcriptions of the standard, and the hours of the idle
modes are confirmed only by certified records; the standard itself was not at hand.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from heatpump_component.core.errors import InputError

DEFAULT_DEGRADATION = 0.9

_NO_LOAD = 16  # degC
_FULL_LOAD = 0.9  # a unit within 10 % of the load does not cycle
_PRIMARY_ENERGY_FACTOR = 2.5
_CONTROL_PENALTY, _SOURCE_PUMP_PENALTY = 0.03, 0.05


@dataclass(frozen=True, kw_only=True)
class Climate:
    """Temperatures are in degrees Celsius, as in the standard."""

    T_design: int
    hours: tuple[int, ...]
    """In bins of 1 K, from the design temperature up."""
    equivalent_hours: int
    thermostat_off_hours: int
    summer_hours: int
    """For which a unit that cannot cool is off."""
    T_bivalent_highest: int
    outlets: dict[int, dict[int, int]]
    """Water leaving at each test point's outdoor temperature, for each application."""

    def load_share(self, T: Any) -> Any:
        return (T - _NO_LOAD) / (self.T_design - _NO_LOAD)


def _hours(text: str) -> tuple[int, ...]:
    return tuple(map(int, text.split()))


CLIMATES = {
    "average": Climate(
        T_design=-10,
        hours=_hours(
            "1 25 23 24 27 68 91 89 165 173 240 280 320 357 356 303 330 326 348 335 315 215 "
            "169 151 105 74"
        ),
        equivalent_hours=2066,
        thermostat_off_hours=178,
        summer_hours=3672,
        T_bivalent_highest=2,
        outlets={35: {-7: 34, 2: 30, 7: 27, 12: 24}, 55: {-7: 52, 2: 42, 7: 36, 12: 30}},
    ),
    "warmer": Climate(
        T_design=2,
        hours=_hours("3 22 63 63 175 162 259 360 428 430 503 444 384 294"),
        equivalent_hours=1336,
        thermostat_off_hours=754,
        summer_hours=4416,
        T_bivalent_highest=7,
        outlets={35: {2: 35, 7: 31, 12: 26}, 55: {2: 55, 7: 46, 12: 34}},
    ),
    "colder": Climate(
        T_design=-22,
        hours=_hours(
            "1 6 13 17 19 26 39 41 35 52 37 41 43 54 90 125 169 195 278 306 454 385 490 533 "
            "380 228 261 279 229 269 233 230 243 191 146 150 97 61"
        ),
        equivalent_hours=2465,
        thermostat_off_hours=106,
        summer_hours=2208,
        T_bivalent_highest=-7,
        outlets={
            35: {-15: 32, -7: 30, 2: 27, 7: 25, 12: 24},
            55: {-15: 49, -7: 44, 2: 37, 7: 32, 12: 28},
        },
    ),
}


@dataclass(frozen=True)
class TestPoint:
    T_outdoor: float
    capacity: float
    COP: float
    degradation: float = DEFAULT_DEGRADATION

    def COP_at(self, load: float) -> float:
        """A water-heating unit that cycles still draws a share of its power while it rests."""
        ratio = load / self.capacity
        if ratio >= _FULL_LOAD:
            return self.COP
        return self.COP * ratio / (self.degradation * ratio + 1 - self.degradation)


@dataclass(frozen=True, kw_only=True)
class Declared:
    """What a test report declares. Powers are in watts."""

    label: str
    climate: str
    application: float | None
    design_load: float
    points: list[TestPoint]
    """Of two at one temperature, the first counts."""
    T_bivalent: float | None
    """From here up the unit is declared to carry the load. `None` leaves that to the capacities."""
    T_limit: float
    has_source_pump: bool
    is_reversible: bool
    P_thermostat_off: float = 0.0
    P_crankcase: float = 0.0
    P_off: float = 0.0


def seasonal(declared: Declared) -> dict[str, Any]:
    """Return SCOP, the seasonal space-heating efficiency and the bins, as plain data."""
    climate = CLIMATES[declared.climate]
    points = {point.T_outdoor: point for point in reversed(declared.points)}
    if len(points) < 2 or max(points) >= _NO_LOAD:
        raise InputError(f"expected test points at two or more temperatures below {_NO_LOAD} degC")
    tested, T = sorted(points), climate.T_design + np.arange(len(climate.hours))
    load = declared.design_load * climate.load_share(T)
    capacity = _through(T, tested, [points[at].capacity for at in tested])
    COPs = [points[at].COP_at(declared.design_load * climate.load_share(at)) for at in tested]
    COP = np.maximum(_through(T, tested, COPs), 1.0)
    heat = np.where(T >= declared.T_limit, np.clip(capacity, 0, load), 0)
    if declared.T_bivalent is not None:
        heat = np.where(T >= max(declared.T_bivalent, declared.T_limit), load, heat)
    hours = np.array(climate.hours)
    SCOP_on = hours @ load / (hours @ (heat / COP + load - heat))

    summer = 0 if declared.is_reversible else climate.summer_hours
    idle = climate.thermostat_off_hours * (
        declared.P_thermostat_off + declared.P_crankcase
    ) + summer * (declared.P_off + declared.P_crankcase)
    demand = declared.design_load * climate.equivalent_hours
    SCOP = demand / (demand / SCOP_on + idle)
    penalty = _CONTROL_PENALTY + _SOURCE_PUMP_PENALTY * declared.has_source_pump
    columns = {
        "T_outdoor_C": T,
        "hours": hours,
        "load": load,
        "heat": heat,
        "backup": load - heat,
        "COP": COP,
    }
    return {
        "name": declared.label,
        "climate": declared.climate,
        "application_C": declared.application,
        "design_load": declared.design_load,
        "SCOP": float(SCOP),
        "SCOP_on": float(SCOP_on),
        "seasonal_efficiency": float(SCOP / _PRIMARY_ENERGY_FACTOR - penalty),
        "electricity_kWh": float(demand / SCOP / 1000),
        "bins": [
            dict(zip(columns, row, strict=True))
            for row in zip(*(c.tolist() for c in columns.values()), strict=True)
        ],
    }


def _through(x: Any, known: list[float], values: list[float]) -> Any:
    """Interpolate, and above the last point go on along the last segment."""
    slope = (values[-1] - values[-2]) / (known[-1] - known[-2])
    return np.interp(x, known, values) + slope * np.maximum(x - known[-1], 0)
