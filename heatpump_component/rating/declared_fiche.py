"""Declared points of one model, typed in as a product fiche prints them.

The fiche is the information table of Regulation 813/2013 (Annex II, table 2). Our form of it has a
line for each item, and a column for each climate and application. A column may be left empty.

    item,unit,average 35,average 55
    model,,Example 6
    Pdh at -7,kW,5.3,5.3
    COPd at -7,,3.02,2.30
"""

import re
import warnings
from typing import NamedTuple

from heatpump_component.core.errors import HeatPumpWarning, InputError, located, quoted, suggestion
from heatpump_component.core.io.headings import bare_name
from heatpump_component.core.io.separators import agreed_mark
from heatpump_component.core.io.sheets import TableFile
from heatpump_component.rating.climates import CLIMATES
from heatpump_component.rating.declared_columns import (
    HEATING_POINTS,
    IDLE_COLUMNS,
    STATEMENTS,
    Entry,
    Listing,
    Model,
    is_blank,
    read_cells,
)

_POINTS = {name: f"{T:+}" for name, T in HEATING_POINTS.items()} | {"biv": "Tbiv", "TOL": "TOL"}
_ITEMS = {
    **{name: name for name in ("manufacturer", "model", "type", "refrigerant", "SCOP", "Cdh")},
    "unit": "reversible",
    "eta_s_pct": "eta_s",
    "Prated_kW": "Prated",
    "Tbiv_C": "Tbiv",
    "TOL_C": "TOL",
    "WTOL_C": "WTOL",
    **{name: name.removesuffix("_W") for name in IDLE_COLUMNS},
    **{f"Pdh_{name}_kW": f"Pdh at {point}" for name, point in _POINTS.items()},
    **{f"COPd_{name}": f"COPd at {point}" for name, point in _POINTS.items()},
    **{f"Cdh_{name}": f"Cdh at {_POINTS[name]}" for name in HEATING_POINTS},
}
"""The form's item for each of our names."""

_WORDS = "manufacturer", "model", "type", "refrigerant", "unit"
_SHARED = *_WORDS, "WTOL_C", *IDLE_COLUMNS
"""What belongs to the unit as a whole. An empty cell takes the first value on its line."""

_UNUSED_ITEMS = "psup", "qhe", "lwa", "pcych", "copcyc"  # a fiche has them, but we need none
_OTHER_HEADINGS = "item", "unit", "meaning", "description", "note", "notes", "comment"
_CASE = re.compile(
    rf"(?P<before>{'|'.join(CLIMATES)})?w?(?P<application>\d\d)c?(?P<after>{'|'.join(CLIMATES)})?"
)
_CASE_HEADINGS = [f"{climate} {T}" for climate in CLIMATES for T in (35, 55)]


class _Case(NamedTuple):
    climate: str
    application: int


class _Line(NamedTuple):
    number: int
    item: str
    unit: str
    texts: dict[_Case, str]
    """The cells that are not blank."""


def _spelling(item: str) -> str:
    """Return an item's name without what does not matter, but with a temperature's minus sign.

    >>> _spelling("COP (Tj = - 7 °C)") == _spelling("COPd at -7") != _spelling("COPd at +7")
    True
    >>> _spelling("Pdh at 7C") == _spelling("Pdh at +7")
    True
    """
    text = re.sub("[\u2212\u2013]", "-", item.lower()).replace("\N{GREEK SMALL LETTER ETA}", "eta")
    text = re.sub(r"(?<![a-z])(at|tj)(?![a-z])|(°|deg) ?c|-(?! *\d)|[^a-z\d-]", "", text)
    return re.sub(r"(?<=\d)c$", "", text).replace("copd", "cop")


_NAMES = {_spelling(item): name for name, item in _ITEMS.items()}
_NAMES |= {_spelling("Pdesignh"): "Prated_kW"}


def _case(heading: str) -> _Case | None:
    """Read a heading such as "colder 35" or "55 °C". Without a climate, it is the average one."""
    match = _CASE.fullmatch(re.sub(r"climate|deg|[\W_]", "", heading.lower()))
    if match is None:
        return None
    return _Case(match["before"] or match["after"] or "average", int(match["application"]))


def is_heading(text: str) -> bool:
    return bare_name(text) in _OTHER_HEADINGS or _is_full_case(text)


def is_header(cells: list[str]) -> bool:
    has_items = "item" in map(bare_name, cells)
    return any(map(_case if has_items else _is_full_case, cells))


def _is_full_case(heading: str) -> bool:
    """A temperature without a climate does not mark a fiche, since other tables have those too."""
    return _case(heading) is not None and any(climate in heading.lower() for climate in CLIMATES)


def listings(file: TableFile) -> list[Listing]:
    """Return the one model, with an entry for each column that is filled in."""
    lines = _lines(file)
    cases = {case for name, line in lines.items() if name not in _SHARED for case in line.texts}
    if not cases:
        raise InputError('has no values; expected at least one column, such as "average 35"')
    numeric = [line for name, line in lines.items() if name not in _WORDS]
    numbers = (text for line in numeric for text in line.texts.values())
    decimal_mark = agreed_mark(numbers) or file.options.mark
    ordered = sorted(cases, key=lambda case: (list(CLIMATES).index(case.climate), case))
    first = _texts(lines, ordered[0])
    first_line = min(line.number for line in lines.values())
    model = Model(first_line, first.get("manufacturer", ""), first.get("model", ""))
    entries = [_entry(lines, case, decimal_mark) for case in ordered]
    return [Listing(model, entries.copy)]


def _lines(file: TableFile) -> dict[str, _Line]:
    """Return the lines by our name for their item."""
    sheet = file.find(is_heading, fits=is_header)
    assert sheet  # its header is how the layout was told
    header, path = sheet.header, file.name
    places = _places(header, sheet.header_line, path)
    lines: dict[str, _Line] = {}
    for number, cells in sheet.rows():
        if any(cells[len(header) :]):
            raise InputError(
                f"line {number}: has {len(cells)} cells; expected {len(header)}. "
                "Write numbers with a decimal point, and put a text with a comma in quotes"
            )
        by_heading = dict(zip(map(bare_name, header), cells, strict=False))
        item, _, unit_in_item = by_heading.get("item", "").partition("[")
        unit = unit_in_item.strip("] ") or by_heading.get("unit", "").strip("[]() ")
        texts = {
            case: cells[place]
            for case, place in places.items()
            if place < len(cells) and not is_blank(cells[place])
        }
        name = _NAMES.get(_spelling(item))
        if name is None:
            if texts and _spelling(item) not in _UNUSED_ITEMS:
                hint = suggestion(item, _ITEMS.values())
                _warn(f"{path}: line {number}: the item {quoted(item)}", hint)
            continue
        if name in lines:
            raise InputError(f"line {number}: {item} is on line {lines[name].number} already")
        line = _Line(number, item.strip(), "" if is_blank(unit) else unit, texts)
        if name in _WORDS:
            _check_word(line)
        lines[name] = line
    return lines


def _places(header: list[str], line: int, path: object) -> dict[_Case, int]:
    """Return the index of the column for each climate and application."""
    if "item" not in map(bare_name, header):
        raise InputError(f'line {line}: has no column item, for names such as "COPd at -7"')
    places = {}
    for index, heading in enumerate(header):
        case = _case(heading)
        if case in places:
            raise InputError(f"line {line}: the column {quoted(heading)} appears twice")
        if case:
            places[case] = index
        elif heading and bare_name(heading) not in _OTHER_HEADINGS:
            hint = suggestion(heading, _CASE_HEADINGS)
            _warn(f"{path}: line {line}: the column {quoted(heading)}", hint)
    return places


def _check_word(line: _Line) -> None:
    """Refuse a name or a word that is in the column of units, or that differs between columns."""
    if line.unit and not line.texts:
        raise InputError(
            f"line {line.number}: {line.item} has the unit {quoted(line.unit)} and no value; "
            "move it to the first column of values"
        )
    if len({text.lower() for text in line.texts.values()}) > 1:
        texts = " and ".join(map(quoted, dict.fromkeys(line.texts.values())))
        raise InputError(f"line {line.number}: {line.item} is {texts}; expected one for the file")


def _warn(subject: str, hint: str) -> None:
    warnings.warn(f"{subject} is not known and is ignored.{hint}", HeatPumpWarning, stacklevel=1)


def _texts(lines: dict[str, _Line], case: _Case) -> dict[str, str]:
    """Return the cells of one column by our names, with those that it shares with the others."""
    texts = {}
    for name, line in lines.items():
        if case in line.texts:
            texts[name] = line.texts[case]
        elif name in _SHARED and line.texts:
            texts[name] = next(iter(line.texts.values()))
    return texts


def _entry(lines: dict[str, _Line], case: _Case, decimal_mark: str | None) -> Entry:
    units = {name: line.unit for name, line in lines.items()}
    cells, faults = read_cells(_texts(lines, case), units, dict.fromkeys(lines, decimal_mark))
    headings = {name: f"{line.item} on line {line.number}" for name, line in lines.items()}
    entry = Entry(
        place=f'column "{case.climate} {case.application}"',
        climate=case.climate,
        application=case.application,
        cells=cells | {"application_C": case.application},
        faults=faults,
        headings=_ITEMS | {"application_C": "the application"} | headings,
    )
    # A user typed this cell and can mend it. That is better than a fit without its whole column.
    with located(entry.place):
        entry.refuse_faults(but=STATEMENTS)
    return entry
