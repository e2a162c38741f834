"""SCOP and SEER by the bin method of EN 14825.

A unit declares its capacity and COP at a few outdoor temperatures. The season has bins j, each
with a temperature T_j, hours h_j and a load (see `climates`). In cooling, read EER for COP.

1. At each test point, a unit with more capacity than load cycles on and off. With the capacity
   ratio CR = load / capacity and the degradation coefficient Cd, its COP falls to

       COP * CR / (Cd * CR + 1 - Cd)     if it heats or cools water
       COP * (1 - Cd * (1 - CR))         if it heats or cools air

   A unit with CR >= 0.9 counts as meeting the load, and keeps its COP.

2. Capacity and COP are interpolated linearly to each bin. An electric backup gives the rest:

       heat_j = 0                        below the operating limit
              = load_j                   from the bivalence point up, and always in cooling
              = min(capacity_j, load_j)  otherwise
       backup_j = load_j - heat_j

3. The seasonal COP while the unit is active, which leaves out all idle power, is

       SCOP_on = sum(h_j * load_j) / sum(h_j * (heat_j / COP_j + backup_j))

4. The annual demand Q and the idle electricity E_idle, both in Wh, give the SCOP:

       Q = design_load * H_equivalent
       E_idle = H_thermostat_off * (P_thermostat_off + P_crankcase)
                + H_out_of_season * (P_resting + P_crankcase)
       SCOP = Q / (Q / SCOP_on + E_idle)

   The hours H are in `sinks`. Out of season a unit rests switched off in heating, and on standby
   in cooling. A reversible unit has no such hours in heating, since its summer counts as cooling.

5. The seasonal efficiency refers to primary energy:

       efficiency = SCOP / 2.5 - 0.03 - (0.05 if the source needs a pump)

Source: EN 14825, with the EU's ecodesign Regulations 813/2013 (heating water), 2016/2281 (cooling
water) and 206/2012 (heating and cooling air). The floor on an extrapolated COP is our own.
Range: electric units. Temperatures are in degrees Celsius, as in the standard, and powers in W.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from heatpump_component.core.errors import InputError
from heatpump_component.rating.climates import COOLING, SEASONS, Season
from heatpump_component.rating.sinks import WATER, SeasonalSink

_LEAST_RATIO_WITHOUT_CYCLING = 0.9  # the standard lets a test miss its load by 10 %
_BACKUP_COP = 1.0
_PRIMARY_ENERGY_FACTOR = 2.5  # the Regulations' conversion coefficient CC
_CONTROL_CORRECTION = 0.03  # the standard's F(1), for temperature controls
_SOURCE_PUMP_CORRECTION = 0.05  # the standard's F(2), for a pump for brine or ground water


@dataclass(frozen=True)
class TestPoint:
    T_outdoor: float
    capacity: float
    COP: float
    """In cooling, the EER."""
    degradation: float | None = None
    """Cd, for the formula of the unit's sink. `None` is that sink's default."""
    name: str = ""
    """What a certificate calls the point: "A" to "D", "m15" (-15 degC), "biv" or "TOL"."""
    is_extrapolated: bool = False
    """Whether it lies beyond the data of the machine's model."""

    def COP_at(self, load: float, sink: SeasonalSink) -> float:
        """Return the COP with which the unit meets a load, by cycling if it must."""
        capacity_ratio = load / self.capacity
        if capacity_ratio >= _LEAST_RATIO_WITHOUT_CYCLING:
            return self.COP
        degradation = sink.default_degradation if self.degradation is None else self.degradation
        return sink.cycling_COP(self.COP, capacity_ratio, degradation)


@dataclass(frozen=True, kw_only=True)
class Declared:
    """What a test report declares for one season and application."""

    label: str
    climate: str
    """The name of one of the `SEASONS`."""
    sink: SeasonalSink = WATER
    application: float | None
    """The water's outlet temperature at the design load. Here it is only a label."""
    design_load: float
    points: list[TestPoint]
    """Of two at one temperature, the first counts."""
    T_bivalent: float | None = None
    """From here up the unit is declared to carry the load. `None` leaves that to the capacities."""
    T_limit: float = -np.inf
    """The operating limit (TOL), below which the heat pump stands."""
    T_limit_declared: float | None = None
    """TOL as a certificate writes it. Unlike `T_limit`, it may lie below the design temperature."""
    T_supply_limit: float | None = None
    """The highest outlet temperature of the water (WTOL). Some makers repeat the application."""
    declared_SCOP: float | None = None
    """The SCOP that a certificate states, or that follows from its seasonal efficiency."""
    has_source_pump: bool
    is_reversible: bool
    P_thermostat_off: float = 0.0
    P_crankcase: float = 0.0
    P_off: float = 0.0
    P_standby: float | None = None
    """It counts in cooling only. `None` stands for `P_off`."""
    warnings: tuple[str, ...] = ()
    """What a reader of the rating must know, such as a doubtful cell or a trip."""

    @property
    def is_cooling(self) -> bool:
        return self.climate == COOLING

    @property
    def season(self) -> Season:
        return SEASONS[self.climate]


@dataclass(frozen=True, kw_only=True)
class _Bins:
    """Arrays with one value for each bin of a season."""

    T_outdoor: Any
    hours: Any
    load: Any
    heat: Any
    COP: Any

    @property
    def backup(self) -> Any:
        return self.load - self.heat

    def active_COP(self) -> float:
        """Return SCOP_on, or SEER_on."""
        electricity = self.heat / self.COP + self.backup
        return float(self.hours @ self.load / (self.hours @ electricity))

    def rows(self) -> list[dict[str, Any]]:
        """Return the bins as plain data. One in which the heat pump stands has no COP."""
        COP: Any = self.COP.astype(object)
        COP[~(self.heat > 0)] = None
        columns = {
            "T_outdoor_C": self.T_outdoor.tolist(),
            "hours": self.hours.tolist(),
            "load": self.load.tolist(),
            "heat": self.heat.tolist(),
            "backup": self.backup.tolist(),
            "COP": COP.tolist(),
        }
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def seasonal(declared: Declared) -> dict[str, Any]:
    """Return SCOP or SEER, the seasonal efficiency and the bins, as plain data."""
    bins = _bins(declared)
    active_COP = bins.active_COP()
    demand = declared.design_load * declared.sink.hours[declared.climate].equivalent
    seasonal_COP = demand / (demand / active_COP + _idle_electricity(declared))
    corrections = _corrections(declared.has_source_pump)
    if declared.is_cooling:
        factors = {"SCOP": None, "SEER": seasonal_COP, "SEER_on": active_COP}
    else:
        factors = {"SCOP": seasonal_COP, "SCOP_on": active_COP}
    return {
        "name": declared.label,
        "climate": declared.climate,
        "application_C": declared.application,
        "design_load": declared.design_load,
        **factors,
        "seasonal_efficiency": seasonal_COP / _PRIMARY_ENERGY_FACTOR - corrections,
        "electricity_kWh": demand / seasonal_COP / 1000,
        "extrapolated": any(point.is_extrapolated for point in declared.points),
        "T_limit_C": declared.T_limit if np.isfinite(declared.T_limit) else None,
        "warnings": list(declared.warnings),
        "bins": bins.rows(),
    }


def SCOP_from_efficiency(efficiency: float, has_source_pump: bool) -> float:
    """Return the SCOP that has a given seasonal efficiency, by solving step 5 for it.

    >>> round(SCOP_from_efficiency(1.77, has_source_pump=False), 2)
    4.5
    """
    return (efficiency + _corrections(has_source_pump)) * _PRIMARY_ENERGY_FACTOR


def _corrections(has_source_pump: bool) -> float:
    """Return what step 5 takes off the seasonal efficiency."""
    return _CONTROL_CORRECTION + _SOURCE_PUMP_CORRECTION * has_source_pump


def _idle_electricity(declared: Declared) -> float:
    """Return E_idle, in Wh."""
    hours = declared.sink.hours[declared.climate]
    P_resting = declared.P_off
    if declared.is_cooling and declared.P_standby is not None:
        P_resting = declared.P_standby
    electricity = hours.thermostat_off * (declared.P_thermostat_off + declared.P_crankcase)
    if declared.is_cooling or not declared.is_reversible:
        electricity += hours.out_of_season * (P_resting + declared.P_crankcase)
    return electricity


def _bins(declared: Declared) -> _Bins:
    """Take steps 1 and 2 of the method."""
    season = declared.season
    points: dict[float, TestPoint] = {}
    for point in declared.points:
        points.setdefault(point.T_outdoor, point)
    T_tested = sorted(points)
    if len(T_tested) < 2 or min(season.load_share(T) for T in T_tested) <= 0:
        raise InputError("expected test points at two or more temperatures that have a load")
    capacities = [points[T].capacity for T in T_tested]
    COPs = [
        points[T].COP_at(declared.design_load * season.load_share(T), declared.sink)
        for T in T_tested
    ]

    T = season.bins
    load = declared.design_load * season.load_share(T)
    if declared.is_cooling:
        heat = load
        COP = np.interp(T, T_tested, COPs)  # beyond the test points, the nearest one's holds
    else:
        # Capacity is not extrapolated. If it falls towards mild weather, that is only because the
        # compressor slows down to follow the load.
        heat = _heat(declared, T, load, capacity=np.interp(T, T_tested, capacities))
        COP = _heating_COP(T, T_tested, COPs)
    return _Bins(T_outdoor=T, hours=np.array(season.hours), load=load, heat=heat, COP=COP)


def _heat(declared: Declared, T: Any, load: Any, capacity: Any) -> Any:
    """Return the heat pump's part of each bin's load."""
    heat = np.minimum(capacity, load)
    if declared.T_bivalent is not None:
        heat = np.where(T >= declared.T_bivalent, load, heat)
    return np.where(T >= declared.T_limit, heat, 0)


def _heating_COP(T: Any, T_tested: list[float], COPs: list[float]) -> Any:
    """Interpolate the COP, and above the warmest test go on along the last segment.

    A falling COP is extrapolated no lower than the backup's, or than the lowest that was tested.
    """
    slope = (COPs[-1] - COPs[-2]) / (T_tested[-1] - T_tested[-2])
    COP = np.interp(T, T_tested, COPs) + slope * np.maximum(T - T_tested[-1], 0)
    return np.maximum(COP, min(_BACKUP_COP, *COPs))
