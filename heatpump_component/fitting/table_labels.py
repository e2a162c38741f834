"""What one cell of a maker's table says: as a label, as a number, or as the value of a condition.

>>> read_label("Max. Heizleistung [kW]").facts[QUANTITY]
'condenser.Q_flow'
>>> read_label("Flow temperature 35 °C").facts[T_SUPPLY]
308.15
>>> read_label("T_air_C").conditions
('evaporator.T_in',)

A label counts as understood only if every word of it is, so that no other power passes for ours:

>>> read_label("Sound power").is_understood
False
"""

import functools
import itertools
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from heatpump_component.core.errors import InputError, quoted
from heatpump_component.core.io.separators import agreed_mark
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.numbers import LONGEST_TEXT, split_number
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.fitting.table_words import (
    ANSWERS,
    CONDITION,
    CONDITIONS,
    DEFROST,
    FREQUENCY,
    HEAT,
    IS_BARE_W,
    LEVEL,
    MEDIUM,
    MEDIUM_OF_LETTER,
    PHRASES,
    POWER,
    QUANTITY,
    SPEED,
    SPEED_UNIT,
    T_RETURN,
    T_SOURCE,
    T_SUPPLY,
    TEMPERATURE_UNIT,
    TEMPERATURES,
    WET_BULB,
    Facts,
)
from heatpump_component.rating.points import POINT_COLUMNS

_LONGEST_LABEL = 300  # characters; a longer text is prose
_GREATEST_RISE = 20  # K from return to supply in a label such as W30/35; our choice
_GREATEST_WET_BULB_DROP = 12  # K below the dry bulb; our choice
_MOST_BARE_KILOWATTS = 500  # a heat or power without a unit could be in W above this; our choice
_COLDEST_SUPPLY = ZERO_CELSIUS + 20  # K; cooling is rated at 7 and 18 degC, and heating from 25
_FREQUENCY = Quantity(unit="1", shown="1", low=0, high=100_000, about="Speed in rps, Hz or rpm")
_LOAD = Quantity(unit="1", shown="%", low=0.01, high=3, about="Level as a share of full load")

_GAP = re.compile(r"[-\u2010-\u2015\u2212/*]*|n[./]?a\.?|#n/a|k\. ?a\.", re.IGNORECASE)
_NUMBER = re.compile(r"[-+\u2212\u2013]?[.,]?\d[\d.,'’\s]*(e[-+]?\d+)?\s*([°º]?[CF]|[kM]?W)?", re.I)
_FOOTNOTE_MARK = re.compile(r"\s*(\(?\*+\d?\)?|(?<![ms])[¹²³⁴]+[)⁾]?|\s\d\))(?=\s|$)")
_BULB = r"[-+\u2212\u2013]?\d\d?(?:[.,]\d)?"
_TWO_BULBS = re.compile(rf"({_BULB}) ?\(({_BULB})\)")

_RESPELLINGS = [
    (r"[\u2010-\u2015\u2212]", "-"),
    (r"ä|ae", "a"),
    (r"ü|(?<=[kr])ue", "u"),
    (r"℃", "°c"),
    (r"[°º]\s*", "°"),
    (r"\b(din )?en ?(14511|14825|255)(-\d)?(:\d{4})?", " "),  # the standard of the test
    (r"(δt|\bdt|\bdelta t)[ =]*\d+ ?k", " "),  # the water's rise, which the fit assumes
    (r"db ?\((°[cf] ?)?wb\)", "db"),  # each wet bulb then follows in brackets
    (r"\(wb( ?[-+]?\d[^)]*\)|$)", " "),  # the end of "(WB 6)" is lost as a footnote's mark
    (r"[_\[\]:=]|\.(?!\d)|(?<=[a-z])-(?=[a-z])", " "),
    (r"\b(nenn|mindest)|s?(?=temperatur|temp\b)", r"\1 "),  # German compounds
    (r"\s+", " "),
]
"""Patterns and their replacements, which turn lower-case text into the spelling of `PHRASES`."""


def _respelled(text: str) -> str:
    text = text.casefold()
    for pattern, replacement in _RESPELLINGS:
        text = re.sub(pattern, replacement, text)
    return text.strip()


_PHRASES = PHRASES | {
    spelling: {CONDITION if name in CONDITIONS else QUANTITY: name}
    for name in POINT_COLUMNS
    for spelling in (_respelled(name), _respelled(name).replace(" ", ""))
    if spelling not in PHRASES
}
_ANY_PHRASE = "|".join(map(re.escape, sorted(_PHRASES, key=len, reverse=True)))
_DEGREES = r"[-+]?\d{1,3}(?:[.,]\d{1,2})?(?!\d)"
_TOKEN = re.compile(
    rf"""
    (?: (?<![a-z.-]) (?P<letter>[ablsw]) \ ? (?![-+]?(?:0\d|\d{{3}})) )?  # not a model's A08
    (?! 1/(?:s|min) ) (?P<number>{_DEGREES}|\d+)
    (?: \ ? (?:[-/]|(?P<bracket>\()) (?P<second>{_DEGREES}) (?(bracket)\)) )?  # as in W30/35
    | (?P<phrase>{_ANY_PHRASE}) (?![a-z])
    | (?P<slash>[\\/])
    | (?P<unknown>[^\W\d]+)
    """,
    re.VERBOSE,
)


@dataclass(frozen=True)
class Label:
    """What a text says about the numbers beside or under it."""

    facts: Facts = field(default_factory=dict)
    conditions: tuple[str, ...] = ()
    """The conditions that it names without a value. "Outdoor \\ Flow" names two."""
    is_understood: bool = True


def is_gap(cell: str) -> bool:
    """Tell whether a cell is empty, or holds a dash or the like in place of a number."""
    return _GAP.fullmatch(cell) is not None


def is_number(cell: str) -> bool:
    """Tell whether a cell holds a number, with at most a unit of temperature or power."""
    return len(cell) <= LONGEST_TEXT and bool(_NUMBER.fullmatch(without_footnote_mark(cell)))


def without_footnote_mark(cell: str) -> str:
    """Remove a mark such as the star of "6,79*"."""
    return _FOOTNOTE_MARK.sub("", cell) if len(cell) <= _LONGEST_LABEL else cell


def decimal_mark_of(cells: Iterable[str]) -> str | None:
    """Return the decimal mark of a table, if some of its numbers prove one and none the other."""
    numbers = filter(is_number, cells)
    return agreed_mark({re.sub(r"^[^\d.,]|[^\d.,].*", "", cell) for cell in numbers})


@functools.lru_cache(maxsize=4096)
def read_label(text: str) -> Label:
    """Return what a text says. A fact that it states in two ways is left out."""
    if len(text) > _LONGEST_LABEL:
        return Label(is_understood=False)
    if re.fullmatch(r"[\d.]+e[-+]\d+ %", text):  # as a workbook's cell is spelled
        text = f"{float(split_number(text)[0]):.4g} %"
    spelled = _respelled(without_footnote_mark(text))
    tokens = list(_TOKEN.finditer(spelled))
    said = [dict(_PHRASES.get(token["phrase"], {})) for token in tokens]
    if lone_letter := re.fullmatch(r"(?:betriebspunkt )?([abw]) \(?°c\)?", spelled):
        return _letter_label(lone_letter[1])
    if text == "DB":  # the dry bulb; "dB" is a unit of sound
        return _letter_label("a")

    is_understood = not any(token["unknown"] for token in tokens) and not _may_be_inlet(spelled)
    for index, token in enumerate(tokens):
        if token["number"]:
            try:
                said[index] = _number_in_label(tokens, said, index, is_understood)
            except InputError:
                is_understood = False

    facts: Facts = {}
    contradicted = {CONDITION}
    for key, value in (item for part in said for item in part.items()):
        if facts.setdefault(key, value) != value and key != CONDITION:
            contradicted.add(key)
            is_understood = False
    named = dict.fromkeys(part[CONDITION] for part in said if CONDITION in part)
    stated = {*facts, SPEED} if FREQUENCY in facts or LEVEL in facts else set(facts)
    conditions = tuple(name for name in named if name not in stated)
    if LEVEL in facts and QUANTITY not in facts and _limits_a_temperature(said):
        return Label(is_understood=False)
    if len(conditions) > 1 and not any(token["slash"] for token in tokens):
        is_understood = False  # "air flow" is neither of the two temperatures
    if len(conditions) == 1 and QUANTITY in facts:
        is_understood = False  # "source capacity" is neither a temperature nor the heat
    facts = {key: value for key, value in facts.items() if key not in contradicted}
    return Label(facts, conditions, is_understood)


def _may_be_inlet(spelled: str) -> bool:
    """In "water in", unlike "water temperature in °C", the word "in" matters."""
    return bool(re.search(r"(?<!leaving )\b(water|tw) (in\b|temp\w* in$)", spelled))


def _letter_label(letter: str) -> Label:
    """Return what "A °C" or "W °C" says of the plain numbers beside it."""
    if letter == "w":
        return Label(conditions=(T_SUPPLY,))
    return Label({MEDIUM: MEDIUM_OF_LETTER[letter]}, (T_SOURCE,))


def _limits_a_temperature(said: list[Facts]) -> bool:
    """Tell whether a level word stands before a temperature, as in "max. flow temperature"."""
    return any(
        LEVEL in word and following.get(CONDITION) in TEMPERATURES
        for word, following in itertools.pairwise(said)
    )


def _number_in_label(
    tokens: list[re.Match[str]], said: list[Facts], index: int, is_understood: bool
) -> Facts:
    """Return what a number within a label states, going by its letter, unit and neighbours."""
    token = tokens[index]
    before = [part for part in said[:index] if part and not _is_unit(part)]
    after = [part for part in said[index + 1 :] if part]
    unit = said[index + 1] if index + 1 < len(said) else {}
    condition = before[-1].get(CONDITION) if before else None

    if letter := token["letter"]:
        is_followed_by_water = any(other["letter"] == "w" for other in tokens[index + 1 :])
        if letter != "w" or is_followed_by_water or condition == T_SOURCE:
            return _temperature(token, T_SOURCE, "degC") | {MEDIUM: MEDIUM_OF_LETTER[letter]}
        return _temperature(token, T_SUPPLY, "degC") | {IS_BARE_W: True}
    if SPEED_UNIT in unit and (is_understood or condition in (SPEED, LEVEL)):  # not "230 V 50 Hz"
        is_speed = condition == SPEED or unit[SPEED_UNIT] != "%" or {CONDITION: SPEED} in after
        return read_condition(SPEED if is_speed else LEVEL, token[0], unit)
    if TEMPERATURE_UNIT in unit and condition is None and len(after) > 1:  # "35 °C flow"
        condition = after[1].get(CONDITION)
    if condition in TEMPERATURES and (is_understood or TEMPERATURE_UNIT in unit):
        units = [part[TEMPERATURE_UNIT] for part in (unit, *said) if TEMPERATURE_UNIT in part]
        return _temperature(token, condition, units[0] if units else "degC")
    raise InputError("has a number without a meaning")


def _is_unit(facts: Facts) -> bool:
    return facts.keys() <= {TEMPERATURE_UNIT, SPEED_UNIT}


def _temperature(token: re.Match[str], name: str, unit: str) -> Facts:
    """Read a temperature. A second one is the return, or else a wet bulb that we do not need."""
    first = POINT_COLUMNS[name].read(token["number"], unit)
    if name != T_SUPPLY or not token["second"]:
        return {name: first}
    T_return, T_supply = sorted((first, POINT_COLUMNS[name].read(token["second"], unit)))
    if T_supply - T_return > _GREATEST_RISE:
        raise InputError("has two temperatures that are no supply and return")
    return {T_RETURN: T_return, T_SUPPLY: T_supply}


def read_condition(name: str, cell: str, heading: Facts, decimal_mark: str | None = None) -> Facts:
    """Return what a cell states, where a label with the facts `heading` names its condition."""
    if name == WET_BULB:
        return {}
    cell = without_footnote_mark(cell)
    if name == T_SOURCE:
        cell = _without_wet_bulb(cell)
    try:
        if name == SPEED:
            return _speed(cell, heading.get(SPEED_UNIT, ""), decimal_mark)
        if name == LEVEL:
            return _level(cell, heading.get(SPEED_UNIT, ""), decimal_mark)
        if name == DEFROST:
            return _defrost(cell)
        value = POINT_COLUMNS[name].read(cell, heading.get(TEMPERATURE_UNIT, ""), decimal_mark)
    except InputError as error:
        raise InputError(f"{name} {error}") from None
    has_medium = name == T_SOURCE and MEDIUM in heading
    return {name: value, MEDIUM: heading[MEDIUM]} if has_medium else {name: value}


def _without_wet_bulb(cell: str) -> str:
    """Return the "7" of "7 (6)". A "45 (7)" is one temperature in two units, and stays as it is."""
    if not (bulbs := _TWO_BULBS.fullmatch(cell)):
        return cell
    dry, wet = (split_number(bulb)[0] for bulb in bulbs.groups())
    return bulbs[1] if 0 <= dry - wet <= _GREATEST_WET_BULB_DROP else cell


def _speed(cell: str, unit: str, decimal_mark: str | None) -> Facts:
    if LEVEL in (label := read_label(cell)).facts and cell[0].isalpha() and label.is_understood:
        return {LEVEL: label.facts[LEVEL]}
    number, own_unit = split_number(cell, decimal_mark)
    unit = read_label(own_unit).facts.get(SPEED_UNIT, own_unit) or unit
    if unit in ("rps", "Hz", "rpm"):
        return {FREQUENCY: (_FREQUENCY.read(number), unit)}
    try:
        return {SPEED: POINT_COLUMNS[SPEED].read(number, unit)}
    except InputError as error:
        raise InputError(f"{error}, or a heading with one of the units rps, Hz, rpm or %") from None


def _level(cell: str, unit: str, decimal_mark: str | None) -> Facts:
    if cell[0].isdigit() and (unit == "%" or cell.endswith("%")):
        return {LEVEL: round(100 * _LOAD.read(cell, "%", decimal_mark), 1)}
    label = read_label(cell)
    if not (label.is_understood and LEVEL in label.facts):
        raise InputError(f"is {quoted(cell)}; expected min, mid, nominal, max or a share like 50 %")
    return {key: label.facts[key] for key in (LEVEL, DEFROST) if key in label.facts}


def _defrost(cell: str) -> Facts:
    plain = re.sub(r"[.,]0+$", "", cell.lower())
    answer = ANSWERS.get(plain, read_label(cell).facts.get(DEFROST))
    if answer is None:
        raise InputError(f"is {quoted(cell)}; expected 1, 0, yes or no")
    return {DEFROST: answer}


def read_result(name: str, cell: str, unit: str, decimal_mark: str | None) -> float:
    """Return a result's SI value. A heat or power without a unit is in kW, if it cannot be in W."""
    cell = without_footnote_mark(cell)
    quantity = POINT_COLUMNS[name]
    try:
        if name in (HEAT, POWER) and not unit:
            number, own_unit = split_number(cell, decimal_mark)
            if not own_unit and number > _MOST_BARE_KILOWATTS:
                raise InputError(f"is {number:g} without a unit; add [W] or [kW] to its label")
            quantity = replace(quantity, shown="kW")
        return quantity.read(cell, unit, decimal_mark)
    except InputError as error:
        raise InputError(f"{name} {error}") from None


def check_heating(facts: Facts) -> None:
    """Refuse a point of cooling, or one whose two temperatures have changed places."""
    if T_SUPPLY in facts and facts[T_SUPPLY] < min(facts.get(T_SOURCE, 0), _COLDEST_SUPPLY):
        supply, source = (POINT_COLUMNS[name].show(facts[name]) for name in (T_SUPPLY, T_SOURCE))
        raise InputError(
            f"the water leaves at {supply}, colder than the source at {source}; expected a point "
            "of heating. Check which temperature is which, and remove any points of cooling"
        )
