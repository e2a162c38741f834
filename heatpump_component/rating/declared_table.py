"""Declared points in a table with a column for each cell, in our layout or in hplib's.

Ours follows the Heat Pump KEYMARK's records, with one climate and one application in a row. A row
of hplib's database holds both applications of the average climate, and of cooling.
"""

import functools
import itertools
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from heatpump_component.core.errors import InputError, located, quoted, suggestion
from heatpump_component.core.io import sheets
from heatpump_component.core.io.cells import refuse_totals
from heatpump_component.core.io.headings import bare_name, how_to_name
from heatpump_component.core.io.sheets import TableFile
from heatpump_component.core.io.tables import find_header
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.rating.climates import COOLING, SEASONS
from heatpump_component.rating.declared_columns import (
    COLUMNS,
    COOLING_CELLS,
    COOLING_POINTS,
    HEATING_CELLS,
    IDLE_COLUMNS,
    STATEMENTS,
    Entry,
    Listing,
    Model,
    read_cells,
)
from heatpump_component.rating.points import MOST_POINTS
from heatpump_component.rating.sinks import WATER

_HPLIB_POINTS = {"A": "minus7", "B": "2", "C": "7", "D": "12", "biv": "tbiv", "TOL": "tol"}
_HPLIB_LIMITS_APPLICATION = 35  # degC; its one Tbiv, TOL and WTOL are of this application


def _hplib_headings(suffix: str) -> dict[str, str]:
    """Return hplib's heading for each of ours, at the low (`l`) or high (`h`) application."""
    headings = {"model": "models", "type": "types", "refrigerant": "refrigerants"}
    headings |= {"Tbiv_C": "t_biv", "TOL_C": "TOL", "WTOL_C": "wtols"}
    headings |= {"SCOP": f"scop_{suffix}", "eta_s_pct": f"eta_{suffix}"}
    headings |= dict(zip(IDLE_COLUMNS, ("poffs", "ptos", "psbs", "pcks"), strict=True))
    headings |= {"Prated_kW": f"p_rated_{suffix}", "Pdesignc_kW": f"p_design_cools_{suffix}"}
    for ours, theirs in _HPLIB_POINTS.items():
        headings[f"Pdh_{ours}_kW"] = f"p_th_{theirs}_{suffix}"
        headings[f"COPd_{ours}"] = f"cop_{theirs}_{suffix}"
    for ours, T in COOLING_POINTS.items():
        headings |= {f"Pdc_{ours}_kW": f"pdcs_{T}_{suffix}", f"EERd_{ours}": f"eer_{T}_{suffix}"}
    return headings


_HPLIB = {(35, 7): _hplib_headings("l"), (55, 18): _hplib_headings("h")}
"""hplib's headings, by the applications in heating and in cooling that they stand for."""

_WITHOUT_UNIT = {
    name: name.rpartition("_")[0]
    for name, quantity in COLUMNS.items()
    if quantity and quantity.shown != "1"
}
"""Each heading without its unit. A table may use it, or add another unit, as in `P_TO [kW]`."""

_OTHER_COLUMNS = [
    *("charge", "date", "SEER", "Psup_kW", "Qhe_kWh"),
    *("manufacturers", "titel", "dates", "mass_of_refrigerants", "supp_energy_types"),
    *(
        f"{name}_{suffix}"
        for name in ("spl_indoor", "spl_outdoor", "seers", "p_sups", "rated_airflows")
        for suffix in "lh"
    ),
]
"""Columns of both layouts that no entry holds."""

_OUR_NAMES = {name: name for name in COLUMNS} | {
    heading: name
    for headings in (_WITHOUT_UNIT, *_HPLIB.values())
    for name, heading in headings.items()
}
"""Our name for each heading that holds a cell of an entry."""

_KNOWN: dict[str, Quantity | None] = {
    # A statement passes as text here, so that an odd unit in its heading refuses no table.
    **{
        heading: None if name in STATEMENTS else COLUMNS[name]
        for heading, name in _OUR_NAMES.items()
    },
    **dict.fromkeys(_OTHER_COLUMNS),
}
_BARE_HEADINGS = {bare_name(heading) for heading in _KNOWN}
_BARE_POINT_HEADINGS = {
    bare_name(heading)
    for heading, name in _OUR_NAMES.items()
    if name in HEATING_CELLS or name in COOLING_CELLS
}
_BARE_HPLIB_HEADINGS = {
    bare_name(headings[name])
    for headings in _HPLIB.values()
    for name in HEATING_CELLS | COOLING_CELLS
    if name in headings
}


def is_heading(text: str) -> bool:
    return bare_name(text) in _BARE_HEADINGS


def is_header(cells: list[str]) -> bool:
    """Say whether a header has a column for a test point, which no other kind of table has."""
    return any(bare_name(cell) in _BARE_POINT_HEADINGS for cell in cells)


@dataclass(frozen=True)
class _Header:
    """How to read a table's rows. The keys are the table's own headings."""

    places: dict[str, int]
    units: dict[str, str]
    width: int
    decimal_marks: dict[str, str | None]

    def text(self, row: list[str], heading: str) -> str:
        place = self.places.get(heading, len(row))
        return row[place] if place < len(row) else ""

    def read(
        self, row: list[str], headings: Mapping[str, str]
    ) -> tuple[dict[str, Any], dict[str, str]]:
        """Return a row's cells and faults by our names. `headings` has those that differ."""
        if len(row) <= max(self.places.values()) or any(row[self.width :]):
            raise InputError(f"has {len(row)} cells; expected {self.width}")
        texts = {}
        units = {}
        marks = {}
        for name in COLUMNS:
            heading = headings.get(name, name)
            if heading in self.places:
                texts[name] = row[self.places[heading]]
                units[name] = self.units[heading]
                marks[name] = self.decimal_marks.get(heading)
        return read_cells(texts, units, marks)


def listings(file: TableFile) -> list[Listing]:
    """Return a listing for each row."""
    sheet = file.find(is_heading, fits=is_header)
    is_hplib = sheet is not None and any(bare_name(h) in _BARE_HPLIB_HEADINGS for h in sheet.header)
    # Our Tbiv and hplib's t_biv count as one spelling, so only one of them can be known.
    known = dict(_KNOWN)
    del known["Tbiv" if is_hplib else "t_biv"]
    found = find_header(file, known, fits=is_header)
    if not is_header(found.sheet.header):
        advice = how_to_name(file.headings(), "Pdh_A [kW]")
        raise InputError(f"has no column of a test point, such as Pdh_A or COPd_A. {advice}")
    found.check_units(known)
    if not is_hplib:  # its full database has many more columns, which are no slips of the user's
        found.warn_of_others(known)
    rows = list(itertools.islice(found.sheet.rows(), MOST_POINTS + 1))
    if not rows:
        raise InputError("has 0 rows of values; expected at least one")
    if len(rows) > MOST_POINTS:
        raise InputError(f"has more than the limit of {MOST_POINTS:,} rows")
    refuse_totals(*rows[-1])
    numeric = [heading for heading in found.places if known[heading]]
    cells = found.cells_of(rows, numeric)
    marks = {name: cells.decimal_mark(name, known[name], cells.units[name]) for name in numeric}
    header = _Header(found.places, found.units, len(found.sheet.header), marks)
    return list((_hplib_listings if is_hplib else _our_listings)(header, rows))


def _our_listings(header: _Header, rows: list[sheets.Row]) -> Iterator[Listing]:
    """Rows with the same names are one model, until a climate and application is repeated."""
    headings = {name: short for name, short in _WITHOUT_UNIT.items() if short in header.places}
    for name, short in headings.items():
        if name in header.places and name not in STATEMENTS:
            raise InputError(f"the column {name} appears twice, also as {short}")
    case_headings = "climate", headings.get("application_C", "application_C")
    repeats: Counter[tuple[str, ...]] = Counter()
    models: dict[tuple[str, str, int], Model] = {}
    for line, row in rows:
        manufacturer, name = header.text(row, "manufacturer"), header.text(row, "model")
        case = manufacturer, name, *(header.text(row, key).lower() for key in case_headings)
        repeats[case] += 1
        first_seen = Model(line, manufacturer, name)
        model = models.setdefault((manufacturer, name, repeats[case]), first_seen)
        yield Listing(model, functools.partial(_our_entries, header, line, row, headings))


def _our_entries(
    header: _Header, line: int, row: list[str], headings: dict[str, str]
) -> list[Entry]:
    """Return one entry, or two if the row has points for both heating and cooling."""
    place = f"line {line}"
    with located(place):
        cells, faults = header.read(row, headings)
        climate = _climate(cells.get("climate", "average"))
    application = cells.get("application_C")
    cools = climate == COOLING or _has_any(cells, faults, COOLING_CELLS)
    heats = climate != COOLING and (_has_any(cells, faults, HEATING_CELLS) or not cools)
    entry = functools.partial(Entry, place=place, cells=cells, faults=faults, headings=headings)
    entries = []
    if heats:
        entries.append(entry(climate=climate, application=application))
    if cools:
        # A row has one application. If the row also heats, it is for cooling only if it is cold.
        is_for_cooling = not heats or application in WATER.cooling_applications
        entries.append(entry(climate=COOLING, application=application if is_for_cooling else None))
    return entries


def _climate(typed: str) -> str:
    climate = typed.lower().removesuffix("climate").strip()
    if climate not in SEASONS:
        raise InputError(
            f"climate is {quoted(typed)}; expected one of {', '.join(SEASONS)}."
            f"{suggestion(typed, SEASONS)}"
        )
    return climate


def _hplib_listings(header: _Header, rows: list[sheets.Row]) -> Iterator[Listing]:
    """Each row is a model. Its own name is in `titel`, and `models` holds its subtype."""
    for line, row in rows:
        subtype = header.text(row, "models")
        name = header.text(row, "titel") or subtype
        model = Model(line, header.text(row, "manufacturers"), name, subtype)
        yield Listing(model, functools.partial(_hplib_entries, header, line, row))


def _hplib_entries(header: _Header, line: int, row: list[str]) -> list[Entry]:
    """Return up to four entries: heating and cooling, each at two applications."""
    place = f"line {line}"
    with located(place):
        both = {case: header.read(row, headings) for case, headings in _HPLIB.items()}
    # hplib does not say whether a unit is reversible. We take it to be if it declares cooling.
    is_reversible = any(_has_any(cells, faults, COOLING_CELLS) for cells, faults in both.values())
    entries = []
    for (T_heating, T_cooling), (cells, faults) in both.items():
        cells.setdefault("unit", "reversible" if is_reversible else "heating only")
        headings = _HPLIB[T_heating, T_cooling]
        entry = functools.partial(Entry, place=place, cells=cells, faults=faults, headings=headings)
        if _has_any(cells, faults, HEATING_CELLS):
            borrows = T_heating != _HPLIB_LIMITS_APPLICATION
            entries.append(
                entry(climate="average", application=T_heating, has_borrowed_limits=borrows)
            )
        if _has_any(cells, faults, COOLING_CELLS):
            entries.append(entry(climate=COOLING, application=T_cooling))
    return entries


def _has_any(cells: dict[str, Any], faults: dict[str, str], names: Iterable[str]) -> bool:
    """Say whether any of these cells is given, and not zero."""
    return any(cells.get(name) or name in faults for name in names)
