"""Which of point and comma is a column's decimal mark, and which groups its thousands.

Most numbers prove it by their own spelling (see `schema.numbers`), but not "3.457" or "3,457". For
those, the first of these that gives an answer decides:

1. the other numbers of the column;
2. the user's option `decimal_mark`;
3. the numbers of the other columns, if they agree;
4. the column's range, if only one of the two readings lies within it;
5. commas between the cells, which go with decimal points, unless the column looks grouped.

Otherwise the column is refused. A *column* is here one text, with a cell on each line.
"""

import re
from collections.abc import Callable, Iterable
from typing import TypeAlias

from heatpump_component.core.errors import InputError, quoted
from heatpump_component.core.schema.numbers import evident_decimal_mark

_SIGN = r"^[-+\u2212]?"
_UNCLEAR = r"[1-9]\d{0,2}[.,]\d{3}(?![\d.,]|[eE][-+]?\d)"

# A number with an exponent proves nothing, as a workbook's cells are spelled so in any language.
_UNCLEAR_NUMBER = re.compile(rf"{_SIGN}({_UNCLEAR}).*", re.MULTILINE)
_CLEAR_NUMBER = re.compile(
    rf"{_SIGN}(?!{_UNCLEAR})([\d '’]{{0,20}}[.,][\d.,]{{0,40}}\d)(?![\d.,]|[eE][-+]?\d)",
    re.MULTILINE,
)
_WHOLE_NUMBER = re.compile(rf"{_SIGN}(\d{{1,20}})(?![\d.,]| \d)", re.MULTILINE)

_THOUSAND = 1000

IsPossible: TypeAlias = Callable[[float], bool]
"""Tells whether a number, as it is typed, lies in a column's range."""


def proven_marks(column: str) -> set[str]:
    """Return the decimal marks that the numbers of a column prove by their spelling.

    >>> proven_marks("3.457\\n950"), proven_marks("3.457\\n1.234,5")
    (set(), {','})
    """
    present = [mark for mark in ".," if mark in column]
    marks: set[str] = set()
    for number in _CLEAR_NUMBER.finditer(column) if present else ():
        marks.add(evident_decimal_mark(number[1]) or "")
        if len(marks) == len(present):  # a long column need not be read to its end
            break
    return marks - {""}


def agreed_mark(columns: Iterable[str]) -> str | None:
    """Return the decimal mark of a table, if some of its numbers prove one and none the other."""
    marks = set[str]().union(*map(proven_marks, columns))
    return marks.pop() if len(marks) == 1 else None


def decimal_mark(
    column: str,
    *,
    stated: str | None = None,
    others: Iterable[str] = (),
    is_possible: IsPossible = lambda _: True,
    delimiter: str = "",
) -> str | None:
    """Return a column's decimal mark, or `None` if none of its numbers needs to be told one.

    `stated` is the user's choice, and `others` are the table's other columns of numbers.
    """
    marks = proven_marks(column)
    if len(marks) == 1:
        return marks.pop()
    unclear = _UNCLEAR_NUMBER.search(column) if "." in column or "," in column else None
    if unclear is None:
        return None
    if mark := stated or (None if marks else agreed_mark(others)):
        return mark

    typed = unclear[1]
    mark = "." if "." in typed else ","
    as_decimal = float(typed.replace(",", "."))
    whole_numbers = {int(text) for text in set(_WHOLE_NUMBER.findall(column))}
    is_ungrouped = max(whole_numbers, default=0) >= _THOUSAND
    if not marks and is_ungrouped:
        return mark
    has_own_unit = unclear[0].rstrip() != unclear[0][: unclear.end(1) - unclear.start()]
    if not has_own_unit and is_possible(as_decimal) != is_possible(_THOUSAND * as_decimal):
        return mark if is_possible(as_decimal) else {".": ",", ",": "."}[mark]
    if (delimiter, mark) == (",", ".") and not _looks_grouped(column, whole_numbers):
        return mark
    raise UnclearNumber(unclear[0], typed, row=column.count("\n", 0, unclear.start()))


class UnclearNumber(InputError):
    """A number could have decimals or thousands. `row` is its index in the column."""

    def __init__(self, cell: str, digits: str, row: int) -> None:
        as_decimal, as_thousands = digits.replace(",", "."), re.sub("[.,]", "", digits)
        decimal, other = ("point", "comma") if "." in digits else ("comma", "point")
        super().__init__(
            f"is {quoted(cell)}, which is ambiguous; give --decimal-mark {decimal} if it means "
            f"{as_decimal}, or --decimal-mark {other} if it means {as_thousands}"
        )
        self.row = row


def _looks_grouped(column: str, whole_numbers: set[int]) -> bool:
    """Tell whether the whole numbers of a column suggest that its points group thousands.

    One sign is a whole number nearer in size to thousands than to units, as 950 is beside 3.457.
    The other is a zero at the end, as in 3.450: a program that pads decimals would write 0.000.
    """
    if not whole_numbers:
        return False
    numbers = {digits for digits in _UNCLEAR_NUMBER.findall(column) if "." in digits}
    is_padded = any(digits.endswith("0") for digits in numbers)
    return is_padded or is_nearer_to_thousands(max(whole_numbers), min(map(float, numbers)))


def is_nearer_to_thousands(whole_number: float, as_decimal: float) -> bool:
    """Tell whether a whole number is nearer, as a ratio, to a thousand times another than to it."""
    return bool(whole_number > _THOUSAND**0.5 * as_decimal)
