"""The test points of EN 14825, as certified records declare them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from heatpump_component.core.declarations import Quantity
from heatpump_component.core.errors import InputError, located, quoted
from heatpump_component.core.tables import read_table
from heatpump_component.core.units import ZERO_CELSIUS
from heatpump_component.design.en14825 import CLIMATES, DEFAULT_DEGRADATION, Declared, TestPoint
from heatpump_component.design.points import MOST_POINTS

_FIXED_POINTS = {"m15": -15, "A": -7, "B": 2, "C": 7, "D": 12}
_CELSIUS = Quantity(unit="K", shown="degC", low=ZERO_CELSIUS - 40, high=ZERO_CELSIUS + 90, about="")
_KILOWATTS = Quantity(unit="W", shown="kW", low=0, high=1e7, about="")
_SHARE = Quantity(unit="1", shown="1", low=0, high=1, about="")
_COLUMNS: dict[str, Quantity | None] = {
    "Prated_kW": _KILOWATTS,
    **dict.fromkeys(["Tbiv_C", "TOL_C", "application_C"], _CELSIUS),
    **{f"Pdh_{name}_kW": _KILOWATTS for name in (*_FIXED_POINTS, "biv", "TOL")},
    **{
        f"COPd_{name}": Quantity(unit="1", shown="1", low=0, high=30, about="")
        for name in (*_FIXED_POINTS, "biv", "TOL")
    },
    **dict.fromkeys(["Cdh", *(f"Cdh_{name}" for name in _FIXED_POINTS)], _SHARE),
    **{
        f"P_{mode}_W": Quantity(unit="W", shown="W", low=0, high=1e5, about="")
        for mode in ("OFF", "TO", "CK")
    },
    **dict.fromkeys(["model", "type", "climate", "unit"]),
}


def read_declared(path: Path) -> list[Declared]:
    """Read a table with the columns of the Heat Pump KEYMARK's records; others are ignored."""
    found = []
    for line, row in read_table(path, _COLUMNS, most_rows=MOST_POINTS, warn=False).rows():
        with located(f"{path}: line {line}"):
            found.append(_of_row(row, line))
    return found


def _of_row(row: Mapping[str, Any], line: int) -> Declared:
    if (name := row.get("climate", "average").lower()) not in CLIMATES:
        raise InputError(f"climate is {quoted(name)}; expected one of {', '.join(CLIMATES)}")
    climate = CLIMATES[name]
    celsius = {
        key: round(x - ZERO_CELSIUS, 6) for key, x in row.items() if _COLUMNS[key] is _CELSIUS
    }
    needed = ["Prated_kW", "Tbiv_C", "TOL_C", "Pdh_TOL_kW", "COPd_TOL"]
    for point in "BCD" if name == "warmer" else "ABCD":
        needed += [f"Pdh_{point}_kW", f"COPd_{point}"]
    if lacking := [key for key in needed if not row.get(key)]:
        raise InputError(f"{lacking[0]} is missing")
    T_limit = max(celsius["TOL_C"], climate.T_design)
    temperatures = {key: T for key, T in _FIXED_POINTS.items() if T in climate.outlets[35]}
    temperatures |= {"biv": celsius["Tbiv_C"], "TOL": T_limit}
    points = [
        TestPoint(
            T,
            row[f"Pdh_{key}_kW"],
            row[f"COPd_{key}"],
            row.get(f"Cdh_{key}", row.get("Cdh", DEFAULT_DEGRADATION)),
        )
        for key, T in temperatures.items()
        if row.get(f"Pdh_{key}_kW") and row.get(f"COPd_{key}") and T_limit <= T <= 12
    ]
    return Declared(
        label=row.get("model", f"line {line}"),
        climate=name,
        application=celsius.get("application_C"),
        design_load=row["Prated_kW"],
        points=points,
        T_bivalent=celsius["Tbiv_C"],
        T_limit=T_limit,
        has_source_pump="air" not in row.get("type", "air").lower(),
        is_reversible="revers" in row.get("unit", "").lower(),
        P_thermostat_off=row.get("P_TO_W", 0.0),
        P_crankcase=row.get("P_CK_W", 0.0),
        P_off=row.get("P_OFF_W", 0.0),
    )
