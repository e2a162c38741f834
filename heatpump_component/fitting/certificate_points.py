"""What a certificate of EN 14825 says of a machine: points to fit, and keys that carry over.

A certificate gives heat and COP at some outdoor temperatures, and neither speeds nor flows. The
water's temperatures are the standard's. A unit whose heat exceeds the load cycles, and must then
have the standard's outlet on average. So while it runs, its outlet should be warmer. But a
certificate does not say whether it was, or at which flow, and certificates are explained about
equally well with all of that rise and with none. We take a third, which is far from neither:

    T_out = T_standard + max(heat - load, 0) / (m_flow * cp) / 3
    m_flow = most_heat / (cp * 5 K)

    T_out, T_standard  the water's outlet in the test, and the standard's for that point [K]
    heat, load         the declared heat, and the building's load at that point [W]
    m_flow, cp         the water's flow [kg/s] and its specific heat capacity [J/(kg K)]
    most_heat          the greatest heat that is declared at 7 degC outdoors or below [W]

Source: EN 14825, for a fixed flow and a variable outlet. That flow, the third, and the rules that
tell an inverter and a fixed outlet, are our own.
Range: heating. Temperatures are in degrees Celsius where they are the certificate's.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.fitting.evidence import Row, Speed, is_slip, rounded_flow
from heatpump_component.properties import secondary_fluid
from heatpump_component.rating.certificates import Certificate
from heatpump_component.rating.en14825 import Declared, TestPoint
from heatpump_component.rating.sinks import WATER
from heatpump_component.standard_points import Point
from heatpump_component.standard_points.en14511 import (
    NOMINAL_OUTDOOR_CELSIUS,
    NOMINAL_RISE,
    SOURCES,
)

SUPPLY_LIMIT = "protection.max_supply_temperature"
SOURCE_LIMIT = "protection.min_source_temperature"

_CYCLING_SHARE = 1 / 3

# A compressor of one speed gives more heat in milder weather. This allows for a test's scatter.
_LEAST_STEP_AT_ONE_SPEED = 0.93
_SAME_COP = 1.03  # all points of a liquid source with a fixed outlet agree within this factor

# Many certificates give the end of their tests as a limit, although the unit goes further. We then
# take what is usual among the others; our estimates.
_USUAL_SOURCE_LIMIT = -25  # degC
_USUAL_SUPPLY_LIMIT = 65  # degC


def certified_rows(certificate: Certificate, source: str) -> list[Row]:
    """Return one row for each test. A test that is declared twice, as at the limit, counts once."""
    speed = Speed.FOR_DUTY if _is_inverter(certificate) else Speed.STATED
    flow = _water_flow(certificate)
    rows: dict[Any, Row] = {}
    for record in certificate.records:
        for test, point in _points(record, source, flow):
            key = round(point.values["condenser.T_out"]), test.T_outdoor, test.capacity, test.COP
            rows.setdefault(key, Row(point=point, speed=speed, is_certified=True))
    return list(rows.values())


def certified_keys(certificate: Certificate, source: str) -> dict[str, Any]:
    """Return the keys of the machine file that the certificate gives, as settings."""
    records = certificate.records
    keys: dict[str, Any] = {
        "reversible": certificate.is_reversible,
        "standby_power": float(np.median([_standby_power(record) for record in records])),
        "condenser.m_flow_rated": _water_flow(certificate),
    }
    supply_limit = max(record.T_supply_limit or 0 for record in records)
    if supply_limit > max(record.application or 0 for record in records):
        keys[SUPPLY_LIMIT] = supply_limit
    coldest = min(records, key=_operating_limit)
    if SOURCES[source].follows_weather and _operating_limit(coldest) != coldest.season.T_design:
        keys[SOURCE_LIMIT] = _operating_limit(coldest)
    return keys


def usual_limits(source: str) -> dict[str, Any]:
    """Return the limits of a unit whose certificate gives only the ends of its tests."""
    for_air = {SOURCE_LIMIT: _USUAL_SOURCE_LIMIT} if SOURCES[source].follows_weather else {}
    return {SUPPLY_LIMIT: _USUAL_SUPPLY_LIMIT, **for_air}


def has_fixed_outlet(record: Declared, is_air_source: bool) -> bool:
    """Certificates do not say so. But with a liquid source, all its points are then the same."""
    COPs = [test.COP for test in record.points]
    return not is_air_source and max(COPs) < _SAME_COP * min(COPs)


def _points(record: Declared, source: str, flow: float) -> Iterator[tuple[TestPoint, Point]]:
    label = f"{record.climate} {record.application:g}"
    assert record.application
    is_fixed = has_fixed_outlet(record, SOURCES[source].follows_weather)
    for test in sorted(record.points, key=lambda test: test.T_outdoor):
        T_standard = WATER.temperature(record.season, int(record.application), test.T_outdoor)
        load = record.design_load * record.season.load_share(test.T_outdoor)
        rise = max(test.capacity - load, 0) / (flow * secondary_fluid("water").cp)
        rise = min(rise, 2 * NOMINAL_RISE)  # more comes only from a misprinted heat
        T_out = record.application if is_fixed else T_standard + _CYCLING_SHARE * rise
        values = {
            "evaporator.T_in": SOURCES[source].T_in(test.T_outdoor),
            "condenser.T_out": ZERO_CELSIUS + T_out,
            "condenser.Q_flow": test.capacity,
            "COP": test.COP,
        }
        yield test, Point(f"{label}, {test.name or f'{test.T_outdoor:g} degC'}", values)


def _is_inverter(certificate: Certificate) -> bool:
    """Tell whether the heat falls towards mild weather in at least half of the records."""

    def slows_down(record: Declared) -> bool:
        heats = np.array([test.capacity for test in sorted(record.points, key=_outdoors)])
        return bool((heats < _LEAST_STEP_AT_ONE_SPEED * np.maximum.accumulate(heats)).any())

    return 2 * sum(map(slows_down, certificate.records)) >= len(certificate.records)


def _outdoors(test: TestPoint) -> float:
    return test.T_outdoor


def _water_flow(certificate: Certificate) -> float:
    tests = [test for record in certificate.records for test in record.points]
    heats = list({test.capacity for test in tests if test.T_outdoor <= NOMINAL_OUTDOOR_CELSIUS})
    most_heat = max(heat for heat, slips in zip(heats, is_slip(heats), strict=True) if not slips)
    return rounded_flow(most_heat / (secondary_fluid("water").cp * NOMINAL_RISE))


def _standby_power(record: Declared) -> float:
    """Take the standby power, or if that is not declared, the next of the other idle powers."""
    return record.P_standby or record.P_off or record.P_thermostat_off


def _operating_limit(record: Declared) -> float:
    return record.T_limit if record.T_limit_declared is None else record.T_limit_declared
