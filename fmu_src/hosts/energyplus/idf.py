"""Writing IDF, the text format of EnergyPlus's input.

An object is its kind followed by its fields, with commas between them and a semicolon at the end.
An exclamation mark begins a comment. The format has no quoting, so a user's text must be cleaned
before it becomes a name.
"""

import re
import textwrap
import unicodedata

Value = str | float
"""The content of one field. An empty text leaves the field to EnergyPlus's default."""

VERSION = "25.2"
"""The release of EnergyPlus whose order of fields the exports follow."""

_LONGEST_NAME = 40  # EnergyPlus allows 100 characters, and we append the names of parts and nodes
_LABEL_COLUMN = 40
_COMMENT_WIDTH = 98


def safe_name(text: str) -> str:
    """Return a name of plain ASCII, which can stand in any field and in EnergyPlus's reports.

    >>> safe_name('Wärmepumpe "8 kW"; new!')
    'Warmepumpe 8 kW new'
    """
    letters = unicodedata.normalize("NFKD", text)
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    words = re.findall(r"[A-Za-z0-9][A-Za-z0-9_.-]*", unaccented)
    return " ".join(words)[:_LONGEST_NAME].strip() or "Heat Pump"


def comment(text: str) -> str:
    """Return any text as lines of comment. A line break in the text cannot end the comment."""
    lines = textwrap.wrap(" ".join(text.split()), _COMMENT_WIDTH)
    return "".join(f"! {line}\n" for line in lines)


def idf_object(kind: str, *fields: Value | tuple[str, Value]) -> str:
    """Return one object, followed by an empty line. A field is a value, or a label and a value.

    >>> print(idf_object("Timestep", ("Number of Timesteps per Hour", 6)).strip())
    Timestep,
      6;                                     !- Number of Timesteps per Hour
    """
    lines = [f"{kind},"]
    for position, field in enumerate(fields, start=1):
        label, value = field if isinstance(field, tuple) else ("", field)
        line = f"  {field_text(value)}{';' if position == len(fields) else ','}"
        lines.append(f"{line:<{_LABEL_COLUMN}} !- {label}" if label else line)
    return "\n".join(lines) + "\n\n"


def field_text(value: Value) -> str:
    """Return a value as it stands in a field. A text must be safe already."""
    if isinstance(value, str):
        assert not re.search(r"[,;!\r\n]", value), f"{value!r} would break out of its field"
        return value
    assert abs(value) < float("inf"), f"{value} cannot stand in an IDF"
    return f"{value:.10g}"


def with_aligned_labels(text: str) -> str:
    """Return IDF text in which the labels of fields, which begin with `!-`, form a column."""
    return re.sub(
        r"^([^!\n]*[,;]) +!- ", lambda line: f"{line[1]:<{_LABEL_COLUMN}} !- ", text, flags=re.M
    )
