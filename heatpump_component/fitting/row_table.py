"""A maker's table with one header, and one point on each row below it.

It is the table of `rating.points.read_points`, with more ways to head a column, and with columns
for the level, the defrost, a speed as a frequency, and points in notation.
"""

import itertools
import re
from dataclasses import dataclass

from heatpump_component.core.errors import InputError, located, quoted
from heatpump_component.core.io import sheets
from heatpump_component.core.io.cells import refuse_totals
from heatpump_component.core.io.headings import bare_name, name_and_unit
from heatpump_component.core.io.sheets import TableFile
from heatpump_component.core.io.tables import Header
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.fitting.table_labels import (
    check_heating,
    is_gap,
    is_number,
    read_condition,
    read_label,
    read_result,
)
from heatpump_component.fitting.table_words import (
    COP,
    DEFROST,
    FREQUENCY,
    HEAT,
    IS_BARE_POWER,
    IS_COOLING,
    LEVEL,
    POWER,
    POWER_UNIT,
    QUANTITY,
    SPEED,
    T_RETURN,
    T_SOURCE,
    T_SUPPLY,
    TEMPERATURES,
    Facts,
)
from heatpump_component.parts.volume_flows import is_volume_flow
from heatpump_component.rating.points import POINT_COLUMNS

VOLUME_FLOW = "volume_flow"
_VOLUME_FLOW = Quantity(unit="m3/s", shown="m3/h", low=0, high=10, about="Volume flow at a port")

# Only to tell thousands from decimals: no heat pump's data lie outside these.
_POWER_RANGE = Quantity(unit="W", shown="kW", low=100, high=5e5, about="Heat or electric power")
_USUAL_RANGES = {
    HEAT: _POWER_RANGE,
    POWER: _POWER_RANGE,
    COP: Quantity(unit="1", shown="1", low=0, high=100, about="Coefficient of performance"),
}

_NOTATION = "point"  # the name of a column with cells such as A7/W35
_RESULTS = {HEAT, POWER, COP, "EER", "evaporator.Q_flow"}
_QUALIFIERS = {*TEMPERATURES, SPEED, FREQUENCY, LEVEL, DEFROST}
"""The keys by which a label tells one point from another."""


_OWN_NAMES = {bare_name(name): name for name in POINT_COLUMNS}


@dataclass(frozen=True)
class _Column:
    name: str
    heading: str
    unit: str
    facts: Facts
    has_own_name: bool = False
    """It is headed by a name of `POINT_COLUMNS`, and not by a maker's words."""


def read_row_table(file: TableFile, most_lines: int) -> dict[str, Facts] | None:
    """Return the facts of each point by its label, or `None` if the table has another layout.

    A volume flow stands under the name `VOLUME_FLOW` in place of `m_flow`, in m3/s.
    """
    sheet = file.find(is_heading, fits=_names_results)
    if sheet is None:
        return None
    if sheet.first_rows and _is_row_of_units(sheet.first_rows[0][1]):
        sheet.take_units()
    rows = list(itertools.islice(sheet.rows(), most_lines))
    if len(rows) == most_lines:
        raise InputError(f"has more than the limit of {most_lines:,} lines")
    header = sheet.header
    columns = _find_columns(header, rows)
    if not _has_a_point_on_each_row(header, columns, rows):
        return None
    with located(f"line {sheet.header_line}"):
        _check_columns(list(columns.values()))

    rows = [(line, cells) for line, cells in rows if not _lacks_results(cells, columns)]
    if not rows:
        raise InputError("has 0 rows of values; expected at least one")
    refuse_totals(*rows[-1])
    found = Header(file, sheet, {column.name: place for place, column in columns.items()})
    marks = _decimal_marks(found, columns, rows)
    points = {}
    for line, cells in rows:
        with located(f"line {line}"):
            if len(cells) <= max(columns) or any(cells[len(header) :]):
                raise InputError(f"has {len(cells)} cells; expected {len(header)}")
            points[f"line {line}"] = _read_row(cells, columns, marks)
    file.tell_sheet(sheet.title)
    found.warn_of_others(POINT_COLUMNS)
    return points


def is_heading(text: str) -> bool:
    return _column(text) is not None


def _names_results(header: list[str]) -> bool:
    """Tell a table's header from a line of notes, which may hold one of the same words."""
    columns = filter(None, map(_column, header))
    return sum(column.name in _RESULTS or column.has_own_name for column in columns) >= 2


def _decimal_marks(
    header: Header, columns: dict[int, _Column], rows: list[sheets.Row]
) -> dict[str, str | None]:
    cells = header.cells_of(rows, [name for name in header.places if name != _NOTATION])
    marks = {}
    for column in columns.values():
        if column.name != _NOTATION:
            quantity = _USUAL_RANGES.get(column.name)
            marks[column.name] = cells.decimal_mark(column.name, quantity, column.unit)
    return marks


def _is_row_of_units(cells: list[str]) -> bool:
    looks_like_unit = r"^[\[(°%-]|^(deg.|[kM]?W|K|C|Hz|rps|rpm)$|/(h|s|min)$"
    has_unit = any(re.search(looks_like_unit, cell) for cell in cells)
    return has_unit and not any(map(is_number, cells)) and not any(map(_is_notation, cells))


def _is_notation(cell: str) -> bool:
    label = read_label(cell)
    return label.is_understood and {T_SOURCE, T_SUPPLY} <= label.facts.keys()


def _column(heading: str) -> _Column | None:
    """Return the column that a heading names, if it names just one that a point can hold."""
    _, unit = name_and_unit(heading)
    label = read_label(heading)
    if name := _OWN_NAMES.get(bare_name(heading)):
        if name.endswith(".m_flow") and is_volume_flow(unit):
            name = name.replace("m_flow", VOLUME_FLOW)
        return _Column(name, heading, unit, label.facts, has_own_name=True)
    names = [*label.conditions, *filter(None, [label.facts.get(QUANTITY)])]
    if not label.is_understood or len(names) != 1 or label.facts.get(IS_COOLING):
        return None
    if names[0] not in (*POINT_COLUMNS, LEVEL, DEFROST):
        return None
    unit = label.facts.get(POWER_UNIT, "") if names[0] != COP else ""
    return _Column(names[0], heading, unit, label.facts)


def _find_columns(header: list[str], rows: list[sheets.Row]) -> dict[int, _Column]:
    """Return the known columns by their place. One with our own name displaces its synonyms."""
    found = {place: column for place, text in enumerate(header) if (column := _column(text))}
    own = {column.name for column in found.values() if column.has_own_name}
    columns = {
        place: column
        for place, column in found.items()
        if column.has_own_name or column.name not in own
    }
    if rows and T_SOURCE not in (column.name for column in columns.values()):
        for place, cell in enumerate(rows[0][1][: len(header)]):
            if _is_notation(cell):
                columns[place] = _Column(_NOTATION, header[place], "", {})
    return columns


def _has_a_point_on_each_row(
    header: list[str], columns: dict[int, _Column], rows: list[sheets.Row]
) -> bool:
    """Tell a table of rows from a matrix that happens to have some of its headings."""
    names = [column.name for column in columns.values()]
    if any(map(is_number, header)) and len(names) < 2:
        return False
    if any(column.has_own_name and column.name in TEMPERATURES for column in columns.values()):
        return True
    has_water = T_SUPPLY in names or T_RETURN in names
    if not (_NOTATION in names or (T_SOURCE in names and has_water)):
        return False
    results = [name for name in names if name in _RESULTS]
    if len(results) < 2 or len(set(results)) < len(results):
        return False
    if any(column.facts.keys() & _QUALIFIERS for column in columns.values()):
        return False  # as in "Max. heating capacity"
    if rows and not any(map(is_number, rows[0][1])) and not all(map(is_gap, rows[0][1][1:])):
        return False  # a second header, as with "inlet" and "outlet" under "Water temperature"
    return not any(_needs_other_rows(cells, min(columns)) for _, cells in rows)


def _needs_other_rows(cells: list[str], first_place: int) -> bool:
    """Tell whether a row begins with a merged cell, or is the title or header of a block."""
    if any(map(is_number, cells)):
        return not any(cells[: first_place + 1])
    subjects = {QUANTITY, LEVEL, SPEED, FREQUENCY, DEFROST, IS_COOLING}
    return any(subjects & read_label(cell).facts.keys() for cell in cells)


def _check_columns(columns: list[_Column]) -> None:
    by_name: dict[str, _Column] = {}
    for column in columns:
        if (first := by_name.setdefault(column.name, column)) is not column:
            raise InputError(
                f"the column {column.name} appears twice, "
                f"as {quoted(first.heading)} and {quoted(column.heading)}"
            )
        if column.has_own_name and column.name != SPEED and VOLUME_FLOW not in column.name:
            try:
                POINT_COLUMNS[column.name].typed_unit(column.unit)
            except InputError as error:
                raise InputError(f"{column.name} {error}") from None
    speed = by_name.get(SPEED)
    if speed and speed.unit not in ("", "1") and not read_label(speed.heading).is_understood:
        raise InputError(f"speed has the unit {quoted(speed.unit)}; expected rps, Hz, rpm or %")
    if POWER in by_name and IS_BARE_POWER in by_name[POWER].facts and HEAT not in by_name:
        raise InputError(
            f"{quoted(by_name[POWER].heading)} could be heat or electric power; "
            'write "Heating capacity" or "Power input"'
        )


def _lacks_results(cells: list[str], columns: dict[int, _Column]) -> bool:
    """Tell whether a row is a footnote, or a point at which the unit does not run."""
    places = [place for place, column in columns.items() if column.name in _RESULTS]
    if len(cells) <= min(places, default=0):
        return any(map(str.isalpha, "".join(cells))) and not any(map(is_number, cells))
    return bool(places) and all(place < len(cells) and is_gap(cells[place]) for place in places)


def _read_row(cells: list[str], columns: dict[int, _Column], marks: dict[str, str | None]) -> Facts:
    facts: Facts = {}
    for place, column in columns.items():
        if not is_gap(cells[place]):
            facts |= _read_cell(cells[place], column, marks.get(column.name))
    has_own_names = any(
        column.has_own_name and column.name == T_SUPPLY for column in columns.values()
    )
    if not (has_own_names or facts.get("mode")):
        check_heating(facts)
    return facts


def _read_cell(cell: str, column: _Column, decimal_mark: str | None) -> Facts:
    name = column.name
    if name == _NOTATION:
        if not _is_notation(cell):
            raise InputError(f"the point is {quoted(cell)}; expected one such as A7/W35 or B0/W55")
        return read_label(cell).facts
    if name in (SPEED, LEVEL, DEFROST) or (name in TEMPERATURES and not column.has_own_name):
        return read_condition(name, cell, column.facts, decimal_mark)
    if VOLUME_FLOW in name:
        try:
            return {name: _VOLUME_FLOW.read(cell, column.unit, decimal_mark)}
        except InputError as error:
            raise InputError(f"{name.replace(VOLUME_FLOW, 'm_flow')} {error}") from None
    unit = column.unit or (POINT_COLUMNS[name].shown if column.has_own_name else "")
    return {name: read_result(name, cell, unit, decimal_mark)}
