"""The points of a maker's matrix: its results, gathered by the conditions that they share."""

import re
import warnings
from dataclasses import dataclass, field
from typing import Any

from heatpump_component.core.errors import HeatPumpWarning, InputError, located, quoted
from heatpump_component.core.io import sheets
from heatpump_component.core.io.sheets import TableFile
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.fitting.matrix import EXAMPLE, Matrix, Result
from heatpump_component.fitting.table_labels import (
    check_heating,
    is_number,
    read_label,
    read_result,
)
from heatpump_component.fitting.table_words import (
    COOLING_CAPACITY,
    COP,
    DEFROST,
    FREQUENCY,
    HEAT,
    IS_BARE_POWER,
    IS_COOLING,
    LEVEL,
    MEDIUM,
    POWER,
    POWER_UNIT,
    QUANTITY,
    SPEED,
    T_RETURN,
    T_SOURCE,
    T_SUPPLY,
    Facts,
    Level,
)
from heatpump_component.rating.points import POINT_COLUMNS

_QUALIFIERS = (LEVEL, SPEED, FREQUENCY, DEFROST)
"""What tells apart the points that have the same temperatures."""

_PAIR_OF_NUMBERS = re.compile(r"\d+[.,]\d+ ?/ ?\d+([.,]\d+)?")
_LEAST_NUMBERS = 4  # on a sheet that holds a table, and not just a cover's figures
_MOST_POINTS = 2000  # as many as a fit takes
_MOST_WARNINGS = 10


@dataclass
class _Point:
    line: int
    conditions: Facts
    results: dict[str, Result] = field(default_factory=dict)

    @property
    def is_complete(self) -> bool:
        return len(self.results.keys() & {HEAT, POWER, COP}) >= 2

    @property
    def label(self) -> str:
        """The line and the conditions, such as "line 3, A-7/W35"."""
        source, supply = (self.conditions[name] - ZERO_CELSIUS for name in (T_SOURCE, T_SUPPLY))
        letter = self.conditions.get(MEDIUM, "")[:1].upper()
        point = f"{letter}{source:g}{'' if letter else ' degC'}/W{supply:g}"
        if FREQUENCY in self.conditions:
            point += " at {:g} {}".format(*self.conditions[FREQUENCY])
        return f"line {self.line}, {point}"


def read_matrix(file: TableFile, most_cells: int) -> dict[str, Facts]:
    """Return the facts of each point by its label. Warn of what is left out."""
    title, rows = _the_table(file.whole_sheets(_is_recognised, most_cells))
    matrix = Matrix(rows, file.options.mark)
    heating = [result for result in matrix.results if not result.facts.get(IS_COOLING)]
    gathered = _gather(heating)
    points = [point for point in gathered if point.is_complete]
    if not points:
        _refuse_pairs_of_numbers(rows)
        line = gathered[0].line if gathered else min(matrix.ignored.values(), default=rows[0][0])
        raise InputError(
            f"line {line}: found no point of heating with two of heat, power and COP"
            f"{matrix.not_understood()}. {EXAMPLE}"
        )

    notes = [
        f"line {line}: the label {quoted(text)} is not understood and is ignored"
        for text, line in matrix.ignored.items()
    ]
    notes += [
        f"line {result.line}: the points of cooling are left out"
        for result in matrix.results
        if result.facts.get(IS_COOLING)
    ][:1]
    notes += dict.fromkeys(
        _why_left_out(point, matrix) for point in gathered if not point.is_complete
    )

    labelled: dict[str, Facts] = {}
    for point in points:
        label = _unique(point.label, labelled)
        labelled[label] = _facts_of(point, matrix.decimal_mark)
    file.tell_sheet(title)
    for note in notes[:_MOST_WARNINGS]:
        warnings.warn(f"{file.name}: {note}.", HeatPumpWarning, stacklevel=1)
    return labelled


def _is_recognised(cell: str) -> bool:
    label = read_label(cell)
    return is_number(cell) or (label.is_understood and bool(label.facts or label.conditions))


def _the_table(
    rows_by_sheet: dict[str | None, list[sheets.Row]],
) -> tuple[str | None, list[sheets.Row]]:
    """Return the title and the rows of the one sheet that holds a table."""

    def is_table(rows: list[sheets.Row]) -> bool:
        cells = [cell for _, row in rows for cell in row if cell]
        has_quantity = any(QUANTITY in read_label(cell).facts for cell in cells)
        return has_quantity and sum(map(is_number, cells)) >= _LEAST_NUMBERS

    names = [name for name, rows in rows_by_sheet.items() if is_table(rows)]
    if len(names) > 1:
        refusal = sheets.SeveralSheets.called(list(map(str, names)))
        raise InputError(f"{refusal}, or put those of one heat pump under one another")
    name = max(names or rows_by_sheet, key=lambda name: len(rows_by_sheet[name]), default=None)
    if not rows_by_sheet.get(name):
        raise InputError(f"is empty. {EXAMPLE}")
    return name, rows_by_sheet[name]


def _refuse_pairs_of_numbers(rows: list[sheets.Row]) -> None:
    for line, cells in rows:
        for cell in filter(_PAIR_OF_NUMBERS.fullmatch, cells):
            raise InputError(
                f"line {line}: {quoted(cell)} is two numbers; give each its own cell. {EXAMPLE}"
            )


def _gather(results: list[Result]) -> list[_Point]:
    """Join the results that share their conditions, in the order of their first appearance."""
    points: dict[tuple[Any, ...], _Point] = {}
    heats: dict[tuple[float, float], list[_Point]] = {}  # the points with heat, by temperatures
    for result in results:
        quantity = result.facts[QUANTITY]
        keys = (T_SOURCE, T_SUPPLY, T_RETURN, MEDIUM, *_QUALIFIERS)
        conditions = {key: result.facts[key] for key in keys if key in result.facts}
        temperatures = conditions[T_SOURCE], conditions[T_SUPPLY]
        earlier = heats.setdefault(temperatures, [])
        if quantity != HEAT and (owner := _owner(result, earlier)):
            conditions = owner.conditions
        identity = (*temperatures, *map(conditions.get, (T_RETURN, *_QUALIFIERS)))
        point = points.setdefault(identity, _Point(result.line, conditions))
        if (first := point.results.setdefault(quantity, result)) is not result:
            raise InputError(
                f"line {result.line}: {quoted(result.cell)} is a second {quantity} for the point "
                f"of {point.label}, after {quoted(first.cell)}; label each with its level, "
                f"such as max or min, or remove one. {EXAMPLE}"
            )
        if quantity == HEAT:
            earlier.append(point)
        if len(points) > _MOST_POINTS:
            raise InputError(f"has more than the limit of {_MOST_POINTS:,} points")
    return list(points.values())


def _owner(result: Result, heats: list[_Point]) -> _Point | None:
    """Return the point to which a power or COP belongs: that of the last heat that it fits."""
    stated = {key: result.facts[key] for key in (T_RETURN, *_QUALIFIERS) if key in result.facts}
    fitting = [point for point in heats if stated.items() <= point.conditions.items()]
    if not fitting:
        return None
    last = fitting[-1]
    # After two heats in a row it could belong to either, but makers rate it at the nominal one.
    is_open = len(fitting) > 1 and len(fitting[-2].results) == len(last.results) == 1
    if is_open and last.conditions.get(LEVEL) is not Level.NOMINAL:
        raise InputError(
            f"line {result.line}: {quoted(result.cell)} could belong to the heat of line "
            f'{fitting[-2].line} or of line {last.line}; state its level, as in "COP max"'
        )
    return last


def _why_left_out(point: _Point, matrix: Matrix) -> str:
    """Return the warning for an incomplete point, or refuse it if a label may be at fault."""
    if HEAT in point.results:
        return f"line {point.line}: heat without a power or COP is left out"
    if point.results.keys() & {COOLING_CAPACITY, "EER"}:
        return f"line {point.line}: cooling capacity without heat is left out"
    cell = next(iter(point.results.values())).cell
    raise InputError(
        f"{point.label}: no heat goes with {quoted(cell)}{matrix.not_understood()}. {EXAMPLE}"
    )


def _unique(label: str, taken: dict[str, Facts]) -> str:
    """Number the points that share a line and their temperatures."""
    numbered = label
    count = 1
    while numbered in taken:
        count += 1
        numbered = f"{label} ({count})"
    return numbered


def _facts_of(point: _Point, decimal_mark: str | None) -> Facts:
    facts = dict(point.conditions)
    with located(point.label):
        check_heating(facts)
        if HEAT not in point.results and point.results[POWER].facts.get(IS_BARE_POWER):
            raise InputError(
                '"power" could be heat or electric power; write "Heating capacity" or "Power input"'
            )
    for name, result in point.results.items():
        if name != COOLING_CAPACITY:
            unit = result.facts.get(POWER_UNIT, "") if POINT_COLUMNS[name].unit == "W" else ""
            with located(f"line {result.line}"):
                facts[name] = read_result(name, result.cell, unit, decimal_mark)
    return facts
