"""Reading the test points of EN 14825 from a table, as certificates declare them.

`declared_layouts` turns a file into entries. Here each entry becomes a `Declared`, which the bin
method can rate. Certificates have slips, so a doubtful cell does not refuse the table. We
mend what we safely can, and note each *doubt*, which the user gets as a warning.

Temperatures are in degrees Celsius, and powers in W.
"""

import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from heatpump_component.core.errors import HeatPumpWarning, InputError, located, quoted
from heatpump_component.core.io.table_options import NO_OPTIONS, TableOptions
from heatpump_component.core.io.tables import check_options
from heatpump_component.rating.climates import CLIMATES, COOLING, SEASONS
from heatpump_component.rating.declared_checks import PointCells, contradictions, placeholder
from heatpump_component.rating.declared_columns import (
    COLUMNS,
    COOLING_POINTS,
    HEATING_POINTS,
    STATEMENTS,
    Entry,
)
from heatpump_component.rating.declared_layouts import is_heading, read_listings
from heatpump_component.rating.declared_words import is_reversible, source_pump_and_sink
from heatpump_component.rating.en14825 import Declared, SCOP_from_efficiency, TestPoint
from heatpump_component.rating.sinks import DEGRADATION_DIVIDE, SeasonalSink

_NEEDED_HEATING_POINTS = "TOL", "A", "B", "C", "D"  # as far as the climate and the limit have them


def read_declared(
    path: Path,
    *,
    climate: str | None = None,
    application: float | None = None,
    degradation: float | None = None,
    options: TableOptions = NO_OPTIONS,
) -> list[Declared]:
    """Read a table of declared points, and warn of each entry that has a doubtful cell.

    `climate` and `application` select entries. `degradation` is the Cdh or Cdc of a unit for
    water that declares none.
    """
    if climate is not None and climate not in SEASONS:
        raise InputError(f"the climate is {quoted(climate)}; expected one of {', '.join(SEASONS)}")
    if degradation is not None and not DEGRADATION_DIVIDE <= degradation <= 1:
        raise InputError(f"the degradation is {degradation:g}; expected {DEGRADATION_DIVIDE} to 1")
    found = []
    messages = []
    check_options(options, [path], list(COLUMNS), is_heading)
    with located(path):
        entries = [entry for listing in read_listings(path, options) for entry in listing.read()]
    for entry in entries:
        place = f"{path}: {entry.place}"
        with located(place):
            entry.refuse_faults(but=STATEMENTS)
            if climate in (None, entry.climate) and application in (None, entry.application):
                declared = declared_of(entry, degradation)
                found.append(declared)
                messages += [f"{place}: {doubt}" for doubt in declared.warnings]
    for message in dict.fromkeys(messages):  # the entries of one row may share a doubt
        warnings.warn(message, HeatPumpWarning, stacklevel=2)
    return found


def declared_of(entry: Entry, assumed_degradation: float | None = None) -> Declared:
    """Return what an entry declares, with its doubts as `warnings`."""
    has_source_pump, sink = source_pump_and_sink(entry)
    says_reversible = is_reversible(entry)
    doubts: list[str] = []
    stated = {} if entry.climate == COOLING else entry.cells
    SCOP = stated.get("SCOP")
    if SCOP is None and "eta_s_pct" in stated:
        SCOP = SCOP_from_efficiency(stated["eta_s_pct"], has_source_pump)

    load_column = _design_load_column(entry)
    if entry.climate == COOLING:
        T_bivalent = None
        T_limit = -np.inf
        points = _cooling_points(entry)
        if "unit" in entry.cells and not says_reversible:
            doubts.append(f"{entry.show('unit')}, but it has points for cooling; both count")
    else:
        _require(entry, "Tbiv_C", "TOL_C")
        entry = _with_usable_limit(entry, doubts)
        T_bivalent = entry.cells["Tbiv_C"]
        T_limit = max(entry.cells["TOL_C"], CLIMATES[entry.climate].T_design)
        points = _heating_points(entry, T_limit)

    points = _without_placeholders(entry, points, doubts)
    if found := list(contradictions(entry, points, load_column)):
        doubts.append(f"{'; '.join(found)}. The record is rated as written")
    test_points = [
        TestPoint(
            T_outdoor=point.T_outdoor,
            capacity=entry.cells[point.capacity],
            COP=entry.cells[point.COP],
            degradation=_degradation(entry, point, sink, assumed_degradation, doubts),
            name=point.name,
        )
        for point in points
    ]
    return Declared(
        label=entry.cells.get("model", entry.place),
        climate=entry.climate,
        sink=sink,
        application=entry.application,
        design_load=entry.cells[load_column],
        points=test_points,
        T_bivalent=T_bivalent,
        T_limit=T_limit,
        T_limit_declared=stated.get("TOL_C"),
        T_supply_limit=stated.get("WTOL_C"),
        declared_SCOP=SCOP,
        has_source_pump=has_source_pump,
        is_reversible=says_reversible or entry.climate == COOLING,
        P_thermostat_off=entry.cells.get("P_TO_W", 0.0),
        P_crankcase=entry.cells.get("P_CK_W", 0.0),
        P_off=entry.cells.get("P_OFF_W", 0.0),
        P_standby=entry.cells.get("P_SB_W"),
        warnings=tuple(f"{doubt}." for doubt in dict.fromkeys(doubts)),
    )


def _require(entry: Entry, *names: str) -> None:
    for name in names:
        if name not in entry.cells:
            raise InputError(f"{entry.heading(name)} is missing")


def _design_load_column(entry: Entry) -> str:
    """Return the column that holds the design load, and refuse an entry that has none.

    Cooling has a column of its own. A row without points for heating may use `Prated_kW` instead.
    """
    name = "Prated_kW"
    if entry.climate == COOLING:
        has_heating_points = any(cell.startswith("Pdh") for cell in entry.cells)
        if "Pdesignc_kW" in entry.cells or has_heating_points or name not in entry.cells:
            name = "Pdesignc_kW"
    _require(entry, name)
    if not entry.cells[name]:
        raise InputError(f"{entry.show(name)}; expected the design load")
    return name


def _with_usable_limit(entry: Entry, doubts: list[str]) -> Entry:
    """Replace an operating limit that contradicts both the bivalence point and the Regulation.

    Certificates have such limits where the cell was copied from another climate.
    """
    climate = CLIMATES[entry.climate]
    T_bivalent = entry.cells["Tbiv_C"]
    if not climate.T_design <= T_bivalent <= climate.T_limit_highest < entry.cells["TOL_C"]:
        return entry
    doubts.append(
        f"{entry.show('TOL_C')}, but {entry.show('Tbiv_C')} and the {entry.climate} climate "
        f"allows a limit of at most {climate.T_limit_highest}; it is taken as {T_bivalent:g}"
    )
    return replace(entry, cells=entry.cells | {"TOL_C": T_bivalent})


def _cooling_points(entry: Entry) -> list[PointCells]:
    """Return the four points for cooling, all of which are needed."""
    points = [
        PointCells(key, T, f"Pdc_{key}_kW", f"EERd_{key}", (f"Cdc_{key}", "Cdc"))
        for key, T in COOLING_POINTS.items()
    ]
    for point in points:
        _require(entry, point.capacity, point.COP)
    return points


def _heating_points(entry: Entry, T_limit: float) -> list[PointCells]:
    """Return the declared points, from the operating limit up to the climate's warmest test."""
    tested = CLIMATES[entry.climate].test_temperatures
    temperatures: dict[str, float] = {key: T for key, T in HEATING_POINTS.items() if T in tested}
    temperatures |= {"biv": entry.cells["Tbiv_C"], "TOL": T_limit}
    points = {
        key: PointCells(key, T, f"Pdh_{key}_kW", f"COPd_{key}", (f"Cdh_{key}", "Cdh"))
        for key, T in temperatures.items()
        if T_limit <= T <= max(tested)
    }
    for key in _NEEDED_HEATING_POINTS:
        if key in points:
            _require(entry, points[key].capacity, points[key].COP)
    return [
        point
        for point in points.values()
        if point.capacity in entry.cells or point.COP in entry.cells
    ]


def _without_placeholders(
    entry: Entry, points: list[PointCells], doubts: list[str]
) -> list[PointCells]:
    measured = []
    for point in points:
        if doubt := placeholder(entry, point, points):
            doubts.append(f"{doubt}; the point is left out")
        else:
            measured.append(point)
    if len({point.T_outdoor for point in measured}) < 2:
        raise InputError("; ".join(["expected test points at two or more temperatures", *doubts]))
    return measured


def _degradation(
    entry: Entry, point: PointCells, sink: SeasonalSink, assumed: float | None, doubts: list[str]
) -> float:
    """Return the first Cd that suits the sink: a declared one, the assumed one, or the default."""
    for name in point.degradations:
        if name not in entry.cells:
            continue
        declared: float = entry.cells[name]
        if sink.is_usual_degradation(declared):
            return declared
        doubts.append(
            f"{entry.show(name)}, but a unit for {sink.name} has {sink.usual_degradation}; "
            "the cell is ignored"
        )
    if assumed is not None and sink.is_usual_degradation(assumed):
        return assumed
    return sink.default_degradation
