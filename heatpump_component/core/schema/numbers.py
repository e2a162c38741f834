"""Numbers as people type them: with a decimal point or comma, grouped thousands, and a unit behind.

The difficulty is that a point and a comma can each be the decimal mark or separate thousands. Most
spellings prove which is meant: in "4,5" and "1.500,5" the comma can only be decimal. Only a lone
mark before exactly three digits, as in "1,500" or "1.500", proves nothing. Then the decimal mark of
the surrounding column decides (see `io.separators`). For a single value, as in a TOML file, a point
is taken as decimal, and a comma is refused.
"""

import re

from heatpump_component.core.errors import InputError, quoted

LONGEST_TEXT = 100  # characters

_NUMBER = re.compile(
    r"""
    (?P<sign>[+-]?)
    (?P<digits>
        (?:\d|[.,]\d)                       # a digit, or a mark and a digit as in .5
        (?:[\d.,]|[ '’](?=\d{3}(?!\d)))*    # a space or apostrophe only before three digits
    )
    (?P<exponent>[eE][+-]?\d+)?
    """,
    re.VERBOSE,
)
_WHOLE_PART = re.compile(r"\d*|[1-9]\d{0,2}([ '’.,]\d{3})+")  # plain, or in groups of three
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")

_TO_ASCII = str.maketrans(
    {
        "\N{MINUS SIGN}": "-",
        "\N{EN DASH}": "-",
        "\N{FULLWIDTH FULL STOP}": ".",
        "\N{NO-BREAK SPACE}": " ",
        "\N{THIN SPACE}": " ",
        "\N{NARROW NO-BREAK SPACE}": " ",
    }
)
"""Characters that come along when a number is copied from a typeset data sheet."""


def split_number(text: str, decimal_mark: str | None = None) -> tuple[float, str]:
    """Return the number at the start of a text, and the rest of the text.

    `decimal_mark` serves only if the number's own spelling does not prove one.

    >>> split_number("4,5 kW")
    (4.5, 'kW')
    >>> split_number("1 500 W/K")
    (1500.0, 'W/K')
    >>> split_number("1,500", decimal_mark=",")
    (1.5, '')
    """
    refuse_formula(text)
    if len(text) > LONGEST_TEXT:
        raise InputError(f"is {quoted(text)}; expected at most {LONGEST_TEXT} characters")
    plain = text.translate(_TO_ASCII).strip()
    match = _NUMBER.match(plain)
    if match is None:
        raise InputError(f"is {quoted(text)}; expected a number")
    sign, digits, exponent = match.groups(default="")
    rest = plain[match.end() :].strip()

    mark = evident_decimal_mark(digits) or decimal_mark
    if mark is None and "," in digits:
        raise InputError(
            f"is {quoted(text)}, which is ambiguous; write {digits.replace(',', '')} "
            f"if the comma separates thousands, or else {float(digits.replace(',', '.')):g}"
        )
    whole, _, fraction = digits.partition(mark or ".")
    if not _WHOLE_PART.fullmatch(whole) or "." in fraction or "," in fraction:
        raise InputError(f"is {quoted(text)}; expected a number")
    return float(f"{sign}{_digits_only(whole)}.{_digits_only(fraction)}{exponent}"), rest


def may_group_thousands(text: str) -> bool:
    """Tell whether the mark in a text's number could be decimal or separate thousands.

    >>> may_group_thousands("15.000 kWh"), may_group_thousands("15.0 kWh")
    (True, False)
    """
    match = _NUMBER.match(text.translate(_TO_ASCII).strip())
    return bool(match and _AMBIGUOUS.fullmatch(match["digits"]))


def refuse_formula(text: str) -> None:
    """Refuse the cell of a workbook whose formulas were never worked out."""
    if text.startswith("="):
        raise InputError(
            f"is the formula {quoted(text)}; this file's formulas have no stored values, so open "
            "it in a spreadsheet and save it again"
        )


def evident_decimal_mark(digits: str) -> str | None:
    """Return the decimal mark that a number's spelling proves, if it proves one.

    >>> [evident_decimal_mark(digits) for digits in ("0,008", "1,500", "1.500,5", "1,500,000")]
    [',', None, ',', '.']
    """
    marks: list[str] = re.findall(r"[.,]", digits)
    if not marks or _AMBIGUOUS.fullmatch(digits):
        return None
    last = marks[-1]
    if marks.count(last) > 1:  # a mark that repeats separates thousands, so the other is decimal
        return "." if last == "," else ","
    return last


def _digits_only(text: str) -> str:
    return re.sub(r"\D", "", text)
