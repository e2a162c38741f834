"""The columns of a table as the texts that were typed, and their conversion to checked SI values.

Each column is held as one text with a cell on each line. For millions of rows that takes a tenth
of the memory of single cells, and a regular expression can search it at once.
"""

import functools
import operator
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from heatpump_component.core.errors import InputError
from heatpump_component.core.io import separators
from heatpump_component.core.io.chunks import Chunk
from heatpump_component.core.schema.declarations import Quantity

_PLAIN_NUMBERS = re.compile(r"[-+0-9.eE\n]*")
_NO_VALUE = re.compile(
    r"^(?:nan|na|n/a|n\.a\.|null|none|nat|unavailable|unknown|-+|\u2013|#[a-z/0]+[!?]?)$",
    re.IGNORECASE | re.MULTILINE,
)
"""What loggers, statistics programs and spreadsheets write for a missing value."""

_TOTAL = re.compile(r"(?i)(grand |sub)?(totals?|sum|summe|gesamt|mean|average of .*):?")


@dataclass(frozen=True, kw_only=True)
class Cells:
    """Some columns of a table, by our names for them."""

    lines: Any
    """An array of the line in the file on which each row stands."""
    texts: Mapping[str, str]
    parsed: Mapping[str, Any] = field(default_factory=dict)
    """The columns as pandas has read them, if it could. Their texts then serve only a message."""
    units: Mapping[str, str] = field(default_factory=dict)
    """The unit of each column that states one, as the header spells it."""
    numeric: Sequence[str] = ()
    """The columns that hold numbers, and so can show one another's decimal mark."""
    delimiter: str = ""
    stated_mark: str | None = None
    """The decimal mark, if the user or the file's format states it."""

    def column(self, name: str) -> list[str]:
        return self.texts[name].split("\n")

    def decimal_mark(self, name: str, quantity: Quantity | None = None, unit: str = "") -> Any:
        """Return the decimal mark of a column, or refuse the column if that is not clear."""

        def is_possible(number: float) -> bool:
            return not quantity or bool(quantity.admits(quantity.typed_unit(unit).to_si(number)))

        try:
            return separators.decimal_mark(
                self.texts[name],
                stated=self.stated_mark,
                others=(self.texts[other] for other in self.numeric if other != name),
                is_possible=is_possible,
                delimiter=self.delimiter,
            )
        except separators.UnclearNumber as error:
            raise InputError(f"line {self.lines[error.row]}: {name} {error}") from None

    def numbers(
        self, name: str, quantity: Quantity, unit: str | None = None, *, has_gaps: bool = False
    ) -> Any:
        """Return an array of a column's SI values, with NaN for an empty cell.

        `unit` overrides that of the heading. In a column that `has_gaps`, a word such as "n/a"
        counts as an empty cell.
        """
        unit = self.units.get(name, "") if unit is None else unit
        if name in self.parsed and self.parsed[name].dtype == float and not quantity.whole:
            values = _in_si(self.parsed[name].to_numpy(), quantity, unit)
            if values is not None:
                return values
        mark = self.decimal_mark(name, quantity, unit)
        text = self.texts[name]
        if has_gaps and (not _PLAIN_NUMBERS.fullmatch(text) or "-\n" in text + "\n"):
            text = _NO_VALUE.sub("", text)
        values = _convert_at_once(text, quantity, unit, mark)
        if values is not None:
            return values

        # Cell by cell, which reads any spelling and names the line of a fault.
        cells = text.split("\n")
        value_of = dict.fromkeys(cells, np.nan)
        for cell in filter(None, value_of):
            try:
                value_of[cell] = quantity.read(cell, unit, mark)
            except InputError as error:
                raise InputError(f"line {self.lines[cells.index(cell)]}: {name} {error}") from None
        return np.fromiter(map(value_of.__getitem__, cells), float, len(cells))


class LateTexts(Mapping[str, str]):
    """The texts of columns, which are gathered only when one of them is first asked for."""

    def __init__(self, names: Iterable[str], read: Callable[[], Mapping[str, str]]) -> None:
        self._names = list(names)
        self._read = functools.cache(read)

    def __getitem__(self, name: str) -> str:
        return self._read()[name]

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def gather(
    chunks: Iterable[Chunk], places: Mapping[str, int], width: int, most_rows: int
) -> tuple[Any, dict[str, str]]:
    """Return the `lines` and `texts` of `Cells`, for the columns at these places in each row.

    No row may have content beyond `width` cells.
    """
    line_chunks = []
    text_chunks: dict[str, list[str]] = {name: [] for name in places}
    last_place = max(places.values())
    count = 0
    for lines, rows in chunks:
        lengths = set(map(len, rows))
        if min(lengths) <= last_place or max(lengths) > width:
            for line, cells in zip(lines, rows, strict=True):
                if len(cells) <= last_place or "".join(cells[width:]).strip():
                    raise InputError(f"line {line}: has {len(cells)} cells; expected {width}")
        count += len(rows)
        if count > most_rows:
            raise InputError(f"has more than the limit of {most_rows:,} rows")
        line_chunks.append(np.fromiter(lines, np.int32, len(lines)))
        for name, place in places.items():
            column = map(operator.itemgetter(place), rows)
            text_chunks[name].append("\n".join(map(str.strip, column)))
    if not count:
        raise InputError("has 0 rows of values; expected at least one")
    refuse_totals(lines[-1], rows[-1])
    return np.concatenate(line_chunks), {name: "\n".join(text_chunks.pop(name)) for name in places}


def refuse_totals(line: int, cells: Sequence[str]) -> None:
    """Refuse a table's last row if it sums the others up, as it could pass for one of them."""
    if any(_TOTAL.fullmatch(cell.strip()) for cell in cells):
        raise InputError(
            f"line {line}: is a row of totals; expected only single rows, so remove it"
        )


def _convert_at_once(text: str, quantity: Quantity, unit: str, mark: str | None) -> Any:
    """Convert a column quickly if all its cells are plain numbers in range; else return `None`."""
    if mark == ",":
        text = "" if "." in text else text.replace(",", ".")
    if quantity.whole or not (text and _PLAIN_NUMBERS.fullmatch(text)):
        return None
    cells = text.split("\n")
    try:
        typed: Any = np.array(
            [cell or "nan" for cell in cells] if "" in cells else cells, dtype=float
        )
    except ValueError:
        return None
    return _in_si(typed, quantity, unit)


def _in_si(typed: Any, quantity: Quantity, unit: str) -> Any:
    """Return an array of numbers in SI units, or `None` if one of them is out of range."""
    with np.errstate(over="ignore"):
        values: Any = quantity.typed_unit(unit).to_si(typed)
    ends = np.array([np.fmin.reduce(values), np.fmax.reduce(values)])  # these pass over NaN
    if quantity.admits(ends).all() or np.isnan(ends).all():
        return values
    is_rounding = quantity.admits(quantity.rounded_into_range(ends)).all()
    return np.clip(values, quantity.low, quantity.high) if is_rounding else None
