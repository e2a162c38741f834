"""Recovering the limits of an entry that has borrowed them from another application.

hplib's database states Tbiv, TOL and WTOL once, for 35 degC. Its point "biv" for 55 degC was
measured at that application's own bivalence point, which differs in about one model in six. A fit
must know the point's temperature, so we recover it:

1. If the point repeats another point's capacity and COP, it is the same test.
2. Otherwise the capacity equals the load there, which gives the temperature. Rounded figures make
   this uncertain, so the borrowed temperature stays if it is near.

Source: our own rules, checked against the same models' certificates. TOL hardly ever differs.
"""

from dataclasses import replace

from heatpump_component.rating.climates import CLIMATES
from heatpump_component.rating.declared_columns import HEATING_POINTS, Entry

_NEAR = 0.75  # K


def with_own_limits(entry: Entry) -> Entry:
    """Return an entry with its own bivalence point, and with no WTOL below its application."""
    if not entry.has_borrowed_limits:
        return entry
    cells = dict(entry.cells)
    if {"Tbiv_C", "TOL_C"} <= cells.keys() and cells.get("Prated_kW") and cells.get("Pdh_biv_kW"):
        cells["Tbiv_C"] = _T_bivalent(entry)
    if cells.get("WTOL_C", 0) < entry.application:
        cells.pop("WTOL_C", None)
    return replace(entry, cells=cells)


def _T_bivalent(entry: Entry) -> float:
    """Return the outdoor temperature of the point "biv", in degC."""
    cells = entry.cells
    climate = CLIMATES[entry.climate]
    T_limit = max(cells["TOL_C"], climate.T_design)
    borrowed: float = cells["Tbiv_C"]

    def test(point: str) -> tuple[float | None, float | None]:
        return cells.get(f"Pdh_{point}_kW"), cells.get(f"COPd_{point}")

    temperatures = {"A": HEATING_POINTS["A"], "B": HEATING_POINTS["B"], "TOL": T_limit}
    if same := [float(T) for point, T in temperatures.items() if test(point) == test("biv")]:
        return borrowed if borrowed in same else same[0]

    share_per_kelvin = climate.load_share(1) - climate.load_share(0)
    T = (cells["Pdh_biv_kW"] / cells["Prated_kW"] - climate.load_share(0)) / share_per_kelvin
    is_possible = T_limit < round(T) <= climate.T_bivalent_highest
    return float(round(T)) if is_possible and abs(T - borrowed) > _NEAR else borrowed
