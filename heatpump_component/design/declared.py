"""The test points of EN 14825: read from certified records, or computed for a machine."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from heatpump_component.core.declarations import Quantity
from heatpump_component.core.errors import InputError, located, quoted
from heatpump_component.core.tables import read_table
from heatpump_component.core.units import ZERO_CELSIUS
from heatpump_component.design.en14825 import CLIMATES, DEFAULT_DEGRADATION, Declared, TestPoint
from heatpump_component.design.points import MOST_POINTS, Point, nominal_source, rated_flows
from heatpump_component.design.rating import rate
from heatpump_component.heat_pump import HeatPump
from heatpump_component.properties import liquid
from heatpump_component.transient.status import Status

DESIGN_LOAD = Quantity(unit="W", shown="kW", low=100, high=1e7, about="")

_USUAL_BIVALENCE = {"average": -7, "warmer": 2, "colder": -15}  # degC, for an air source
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


def declare(
    heat_pump: HeatPump, name: str, application: int, design_load: float | None
) -> Declared:
    """Test a machine with a variable outlet. By default its load is the most that it can carry."""
    machine, climate = heat_pump.machine, CLIMATES[name]
    outlets = {climate.T_design: application} | climate.outlets[application]
    slowest, fastest = machine.compressor.speed_range or (1.0, 1.0)
    flows = rated_flows(heat_pump, ZERO_CELSIUS + application)
    capacity_rate = flows["condenser.m_flow"] * liquid(machine.condenser.fluid).cp

    def test(T_outdoor: int, speed: float, load: float | None = None) -> dict[str, Any]:
        """With a load the inlet is given, so a unit that cycles has the outlet only on average."""
        T_out = ZERO_CELSIUS + outlets[T_outdoor]
        water = (
            {"condenser.T_in": T_out - load / capacity_rate} if load else {"condenser.T_out": T_out}
        )
        point = flows | water | nominal_source(machine, T_outdoor) | {"speed": speed}
        return rate(heat_pump, [Point(f"{name} climate at {T_outdoor} degC", point)])[0].values

    full = {T: test(T, fastest) for T in sorted(outlets)}
    running = [T for T, values in full.items() if values["status"] == Status.RUNNING]
    if len(running) < 2 or running[0] > climate.T_bivalent_highest:
        raise InputError(
            f"{machine.name} stops at the test points of the {name} climate at {application} degC; "
            "`heatpump point` names the limit"
        )
    T_sizing = max(running[0], _USUAL_BIVALENCE[name]) if machine.has_air_source else running[0]
    design_load = design_load or full[T_sizing]["condenser.Q_flow"] / climate.load_share(T_sizing)

    points = []
    for T in running:
        load, values = design_load * climate.load_share(T), full[T]
        for _ in range(8 if values["condenser.Q_flow"] > load else 0):
            speed = np.clip(values["speed"] * load / values["condenser.Q_flow"], slowest, fastest)
            if (trial := test(T, float(speed), load))["status"] == Status.RUNNING:
                values = trial
        degradation = 1 - machine.standby_power / values["P_el"]
        points.append(TestPoint(T, values["condenser.Q_flow"], values["COP"], degradation))
    return Declared(
        label=machine.name,
        climate=name,
        application=application,
        design_load=design_load,
        points=points,
        T_bivalent=None,
        T_limit=running[0],
        has_source_pump=not machine.has_air_source,
        is_reversible=machine.reversible,
        P_thermostat_off=machine.standby_power,
        P_off=machine.standby_power,
    )
