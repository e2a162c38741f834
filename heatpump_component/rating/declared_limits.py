"""Recovering the limits of an entry that has borrowed them from another application.

hplib's database states Tbiv, TOL and WTOL once, for 35 degC. Its points "biv" and "TOL" for 55 degC
were measured at that application's own limits, which often differ. Where such a point repeats
another point's capacity and COP, it is the same test, and so has that point's temperature.
"""

from dataclasses import replace

from heatpump_component.rating.climates import CLIMATES
from heatpump_component.rating.declared_columns import HEATING_POINTS, Entry


def with_own_limits(entry: Entry) -> Entry:
    """Return an entry with the limits that its own points prove, and without an impossible WTOL."""
    if not entry.has_borrowed_limits or not {"Tbiv_C", "TOL_C"} <= entry.cells.keys():
        return entry
    cells = dict(entry.cells)
    if _is_same_test(entry, "TOL", "A"):
        cells["TOL_C"] = HEATING_POINTS["A"]
    for point in ("A", "B"):
        if _is_same_test(entry, "biv", point):
            cells["Tbiv_C"] = HEATING_POINTS[point]
            break
    else:
        if _is_same_test(entry, "biv", "TOL"):
            cells["Tbiv_C"] = max(cells["TOL_C"], CLIMATES[entry.climate].T_design)
    if cells.get("WTOL_C", 0) < entry.application:
        cells.pop("WTOL_C", None)
    return replace(entry, cells=cells)


def _is_same_test(entry: Entry, first: str, second: str) -> bool:
    one, other = (
        (entry.cells.get(f"Pdh_{point}_kW"), entry.cells.get(f"COPd_{point}"))
        for point in (first, second)
    )
    return all(one) and one == other
