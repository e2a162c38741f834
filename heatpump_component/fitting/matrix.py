"""The numbers of a maker's matrix, each with what its labels say.

One rule covers the layouts: a number takes its temperatures, its quantity and its level from the
labels of its row and its column and, where those are silent, from the titles above it.

    Heating capacity [kW]                    a title, which holds until another replaces it
    Flow temperature   35           45       a header, whose cells spread right over empty ones
    Outdoor            max   min    max      another; its first cell names the numbers below it
    -7                 6.5   2.1    6.1      results, after the labels of their row

A plain number is itself a label if a label beside or above it names a condition, as here for 35, 45
and -7. `matrix_points` then gathers the results into points.
"""

import re
from dataclasses import dataclass, field

from heatpump_component.core.errors import InputError, located, quoted
from heatpump_component.core.io.sheets import Row
from heatpump_component.fitting.table_labels import (
    Label,
    decimal_mark_of,
    is_gap,
    is_number,
    read_condition,
    read_label,
)
from heatpump_component.fitting.table_words import (
    CONDITIONS,
    FREQUENCY,
    IS_BARE_POWER,
    IS_BARE_W,
    IS_COOLING,
    LEVEL,
    MEDIUM,
    POWER_UNIT,
    QUANTITY,
    SPEED_UNIT,
    T_SOURCE,
    T_SUPPLY,
    TEMPERATURE_UNIT,
    Facts,
)

EXAMPLE = (
    'A layout that works has the lines "W35;A-7;A2;A7", "Heating capacity kW;6.5;6.8;8.0" and '
    '"COP;2.7;3.7;4.9"'
)

_FOOTNOTE = re.compile(r"[*#¹²³⁴]|\(?\d\)|\(\*|(notes?|hinweis|anmerkung)\b", re.IGNORECASE)
_NEEDED = {
    T_SOURCE: "source temperature",
    T_SUPPLY: "water temperature",
    QUANTITY: "quantity, such as heating capacity",
}
_INCIDENTAL = {IS_COOLING, IS_BARE_W, MEDIUM, POWER_UNIT, SPEED_UNIT, TEMPERATURE_UNIT}
"""The keys that say nothing of which point or quantity a label is about."""


@dataclass(frozen=True)
class Result:
    """A number of the matrix that is not a label."""

    line: int
    cell: str
    facts: Facts


@dataclass
class _Labels:
    """What the labels of one row, or of one column, say together."""

    facts: Facts = field(default_factory=dict)
    condition: str | None = None
    """What the plain numbers are that follow, if they are not results."""
    unknown: list[str] = field(default_factory=list)
    """The texts that are not understood."""
    is_foreign: bool = False
    """One of those is about a quantity that is not ours, such as "Sound power"."""

    def add(self, text: str) -> None:
        label = read_label(text)
        if not label.is_understood:
            self.unknown.append(text)
            self.is_foreign |= QUANTITY in label.facts or bool(label.conditions)
            return
        self.facts = self.facts | label.facts
        if label.conditions or QUANTITY in label.facts:
            self.condition = label.conditions[0] if label.conditions else None


class Matrix:
    """Reads rows of equal length from top to bottom, and remembers the labels that still hold."""

    def __init__(self, rows: list[Row], stated_mark: str | None = None) -> None:
        self.results: list[Result] = []
        self.ignored: dict[str, int] = {}
        """The texts that were not used, each with a line on which that happened."""
        all_cells = (cell for _, cells in rows for cell in cells)
        self.decimal_mark = decimal_mark_of(all_cells) or stated_mark

        self._titles: list[Facts] = []
        self._earlier_titles: list[Facts] = []  # those that already have results under them
        self._columns = [_Labels() for _ in rows[0][1]]
        self._group_starts: set[int] = set()  # places at which a header above has a cell
        self._is_in_header = False
        self._row_labels: list[str] = []  # the cells before the results of the last row
        self._axes: dict[tuple[str, ...], _Labels] = {}  # headers, by their cells or numbers
        self._unused_header: dict[str, int] = {}

        for self._line, cells in rows:
            with located(f"line {self._line}"):
                self._read(cells)
        self.ignored |= self._unused_header

    def _read(self, cells: list[str]) -> None:
        texts = [cell for cell in cells if cell]
        numbers = tuple(filter(is_number, cells))
        if _FOOTNOTE.match(texts[0]) and len(numbers) < 2:
            return
        if axis := self._axis_of(cells, numbers):
            if len(numbers) == 1:  # as in "Flow temperature;35"
                self._add_title(self._condition(axis, numbers[0]))
            else:
                self._axes[numbers] = self._axes[tuple(cells)] = axis
                self._add_header(cells, axis)
                self._unused_header = {texts[0]: self._line}
        elif numbers or self._is_idle_row(cells):
            self._add_results(cells)
        elif len(texts) == 1 and not _names_a_condition(read_label(texts[0])):
            self._add_title(read_label(texts[0]).facts)
        elif any(read_label(text).is_understood and not is_gap(text) for text in texts):
            self._add_header(cells, None)
        else:
            self._add_title(read_label(" ".join(texts)).facts)

    def _is_idle_row(self, cells: list[str]) -> bool:
        """Tell whether a row has dashes for results, so that its labels may hold for the next."""
        return is_gap(next(cell for cell in reversed(cells) if cell)) and not (
            self._is_in_header and any(POWER_UNIT in read_label(cell).facts for cell in cells[1:])
        )

    def _axis_of(self, cells: list[str], numbers: tuple[str, ...]) -> _Labels | None:
        """Return the label that names a row's numbers, if they are the values of one condition."""
        if not numbers:
            return None
        places = [place for place, cell in enumerate(cells) if is_number(cell)]
        above = [self._columns[place] for place in places]
        is_spanned = len(places) > 1 and len({labels.condition for labels in above}) == 1
        if self._is_in_header and is_spanned and above[0].condition:
            return _Labels(above[0].facts, above[0].condition)
        if tuple(cells) in self._axes:  # a header that repeats, without the label above it
            return self._axes[tuple(cells)]
        before = [cell for cell in cells[: places[0]] if cell]
        for text in (" ".join(before), *reversed(before)):
            label = read_label(text)
            if _names_a_condition(label):
                return _Labels(label.facts, label.conditions[-1])
        return self._axes.get(numbers)

    def _condition(self, labels: _Labels, cell: str) -> Facts:
        assert labels.condition
        return read_condition(labels.condition, cell, labels.facts, self.decimal_mark)

    def _add_title(self, facts: Facts) -> None:
        """Add a title, and drop those of earlier blocks that are about the same thing."""
        subjects = facts.keys() - _INCIDENTAL
        self._earlier_titles = [old for old in self._earlier_titles if not subjects & old.keys()]
        if facts:
            self._titles.append(facts)
            self._row_labels = []

    def _add_header(self, cells: list[str], axis: _Labels | None) -> None:
        """Add each cell to the labels of its column, and of the empty ones on its right."""
        if not self._is_in_header:
            self._columns = [_Labels() for _ in cells]
            self._group_starts = set()
            self._row_labels = []
            self._is_in_header = True
        merged = ""
        for place, (cell, column) in enumerate(zip(cells, self._columns, strict=True)):
            if cell or place in self._group_starts:
                merged = cell
                self._group_starts.add(place)
            if axis and is_number(merged):
                column.facts = column.facts | self._condition(axis, merged)
                column.condition = None
            elif axis and column.condition and read_label(merged).conditions == (axis.condition,):
                continue  # it names the numbers on its right, and the cell above those below it
            elif not is_gap(merged):
                column.add(merged)

    def _add_results(self, cells: list[str]) -> None:
        """Read a row from left to right: each label holds for the results that follow it."""
        self._is_in_header = False
        self._earlier_titles += self._titles
        self._titles = []
        first = next(place for place, cell in enumerate(cells) if cell)
        merged = self._row_labels[:first]  # empty cells at the start repeat those above
        cells = [*merged, *cells[len(merged) :]]
        places = [place for place, cell in enumerate(cells) if self._is_result(place, cell)]
        self._row_labels = cells[: min(places, default=len(cells))]

        block = {key: value for title in self._earlier_titles for key, value in title.items()}
        row = _Labels()
        for cell in cells[max(places, default=len(cells)) + 1 :]:  # such as a unit at the end
            if read_label(cell).facts.keys() <= _INCIDENTAL and read_label(cell).is_understood:
                row.add(cell)
        self._refuse_two_temperatures(cells)
        for place, (cell, column) in enumerate(zip(cells, self._columns, strict=True)):
            if is_gap(cell):
                continue
            if place in places:
                self._add_result(cell, block, row, column)
            elif column.condition and (column.condition == LEVEL or not _is_label(cell)):
                self._note_as_ignored(column.unknown)
                block |= column.facts
                row.facts = row.facts | self._condition(column, cell)
            elif _is_label(cell) or not places or self._is_left_of_results(place, places[0]):
                block |= column.facts  # the corner of a block is a title too
                row.add(cell)
            elif not column.unknown:
                raise InputError(
                    f"has {quoted(cell)} among its numbers; expected a number or a dash"
                )

    def _refuse_two_temperatures(self, cells: list[str]) -> None:
        """One label may span two columns, such as an inlet and an outlet, of which we need one."""
        stated: dict[tuple[str, str], str] = {}  # by condition and unit, within one block
        for cell, column in zip(cells, self._columns, strict=True):
            if column.condition is None:
                stated = {}
            elif column.condition in (T_SOURCE, T_SUPPLY) and is_number(cell):
                key = column.condition, column.facts.get(TEMPERATURE_UNIT, "degC")
                if (earlier := stated.setdefault(key, cell)) != cell:
                    raise InputError(
                        f"both {quoted(earlier)} and {quoted(cell)} stand under a label for the "
                        f"{_NEEDED[column.condition]}; keep only the source's inlet and the "
                        "water's outlet"
                    )

    def _note_as_ignored(self, texts: list[str]) -> None:
        for text in texts:
            self.ignored.setdefault(text, self._line)

    def _is_left_of_results(self, place: int, first_result: int) -> bool:
        """Tell whether a place is before the first result, and not headed like a result itself."""
        has_heading = place > 0 and place in self._group_starts
        is_for_results = has_heading and self._columns[place].facts.keys() & _NEEDED.keys()
        return place < first_result and not is_for_results

    def _is_result(self, place: int, cell: str) -> bool:
        return is_number(cell) and self._columns[place].condition is None

    def _add_result(self, cell: str, block: Facts, row: _Labels, column: _Labels) -> None:
        unknown = [*row.unknown, *column.unknown]
        self._note_as_ignored(unknown)
        has_own_quantity = QUANTITY in row.facts or QUANTITY in column.facts
        if row.is_foreign or column.is_foreign or (unknown and not has_own_quantity):
            return
        facts = _combined(cell, block, row.facts, column.facts)
        missing = [words for key, words in _NEEDED.items() if key not in facts]
        if missing and unknown:
            return
        if missing:
            raise InputError(
                f"no label gives {quoted(cell)} a {missing[0]}{self.not_understood()}. {EXAMPLE}"
            )
        self._unused_header = {}
        self.results.append(Result(self._line, cell, facts))

    def not_understood(self) -> str:
        """Return a clause for a refusal that names the first unknown labels, or an empty text."""
        texts = ", ".join(map(quoted, list(self.ignored)[:3]))
        return f" (not understood: {texts})" if texts else ""


def _is_label(cell: str) -> bool:
    return not is_number(cell) and read_label(cell).is_understood


def _names_a_condition(label: Label) -> bool:
    return label.is_understood and bool(label.conditions)


def _combined(cell: str, block: Facts, row: Facts, column: Facts) -> Facts:
    """Return the facts of a number. Its row and column overrule its block, but not each other."""
    layers = (block, row, column)
    facts = block | column | row
    if QUANTITY in row or QUANTITY in column:
        facts[IS_BARE_POWER] = IS_BARE_POWER in row or IS_BARE_POWER in column
    waters = {layer[T_SUPPLY] for layer in layers if IS_BARE_W in layer}
    if T_SOURCE not in facts and len(waters) == 2:
        return facts | {T_SOURCE: min(waters), T_SUPPLY: max(waters), MEDIUM: "water"}
    for key in (QUANTITY, *CONDITIONS, FREQUENCY, POWER_UNIT):
        if key in row and key in column and row[key] != column[key]:
            raise InputError(
                f"the row and the column of {quoted(cell)} differ in their "
                f"{_NEEDED.get(key, key)}. {EXAMPLE}"
            )
    return facts
