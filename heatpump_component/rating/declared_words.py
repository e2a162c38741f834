"""The cells of declared points that hold words: the `type`, `unit` and `refrigerant`.

Certificates spell them in many ways, in English and in German. We compare them in lower case, with
all but their letters and digits removed.
"""

import re

from heatpump_component.core.errors import InputError
from heatpump_component.rating.declared_columns import Entry
from heatpump_component.rating.sinks import AIR, WATER, SeasonalSink

_REVERSIBLE = "reversible|reversibel|yes|true|1|heat(ing)?(and)?cool(ing)?|coolingandheating"
_HEATING_ONLY = "(non|not|ir|nicht)(reversible|reversibel)|no|false|0|(only)?heat(ing)?(only)?"

_TYPE = re.compile(
    r"""
    (?:  # the source
        (?P<brine>brine|glycol|ground|geothermal|sole|b|gshp)
        | (?P<water>(?:ground)?water|wasser|w|wshp)
        | (?P<air>(?:outdoor|outside|ambient|hybrid)?air|luft|a|ashp)
        | (?P<exhaust_air>exhaustair|abluft)
        | (?P<direct_expansion>direct(?:expansion|exchange|evaporation)|dx)
    )
    (?:source)? (?:to|2)?
    (?:  # the sink, which is water if it is left out
        (?P<to_air>(?:indoor|recycled)?air|luft|a)
        | water|wasser|w
    )?
    (?:heatpump)?
    """,
    re.VERBOSE,
)
_BETWEEN_TYPES = re.compile(r"\b(?:and|or)\b|[,;&+]")  # as in "Brine/Water and Water/Water"
_PUMPED_SOURCES = "brine", "water"
_SOURCES = *_PUMPED_SOURCES, "air", "exhaust_air", "direct_expansion"  # the groups of `_TYPE`

_REFRIGERANT_NUMBER = re.compile(
    r"\b(?:R|HFC|HFO|HC)[-\u2010-\u2013 ]?(\d{2,4})(?:[- ]?([a-z]{1,2})\b)?(\([EZ]\))?", re.I
)
_REFRIGERANT_NAMES = {"propane": "R290", "propan": "R290", "co2": "R744", "ammonia": "R717"}
_NO_REFRIGERANT = "", "other", "others", "unknown", "na", "nan", "none"


def is_reversible(entry: Entry) -> bool:
    """Say whether the `unit` cell declares a unit that also cools. An empty one does not."""
    word = re.sub("(unit|heatpump)$", "", _letters(entry.cells.get("unit", "")))
    if re.fullmatch(_REVERSIBLE, word):
        return True
    if word and not re.fullmatch(_HEATING_ONLY, word):
        raise InputError(f'{entry.show("unit")}; expected "reversible" or "heating only"')
    return False


def source_pump_and_sink(entry: Entry) -> tuple[bool, SeasonalSink]:
    """Return whether the source needs a pump, and the sink. An empty `type` is air to water."""
    kinds = [(source in _PUMPED_SOURCES, sink) for source, sink in _types(entry)]
    if any(kind != kinds[0] for kind in kinds):
        raise InputError(f"{entry.show('type')}, which are rated differently; give each a row")
    return kinds[0]


def source_of(entry: Entry) -> str | None:
    """Return "air", "brine", "water", "exhaust_air" or "direct_expansion", if there is a `type`.

    A unit for both brine and water declares its points with brine.
    """
    if "type" not in entry.cells:
        return None
    return min((source for source, _ in _types(entry)), key=_SOURCES.index)


def _types(entry: Entry) -> list[tuple[str, SeasonalSink]]:
    """Return each pair of source and sink that the `type` names."""
    types = []
    for part in _BETWEEN_TYPES.split(entry.cells.get("type", "air").lower()):
        match = _TYPE.fullmatch(_letters(part))
        if match is None:
            raise InputError(
                f'{entry.show("type")}; expected source/sink, as in "Brine/Water", with a source '
                "of air, brine, water or direct expansion, and a sink of water or air"
            )
        source = next(name for name in _SOURCES if match[name])
        types.append((source, AIR if match["to_air"] else WATER))
    return types


def refrigerant_name(typed: str) -> str | None:
    """Return a refrigerant's number as ISO 817 spells it, or else the text as it is.

    >>> [refrigerant_name(typed) for typed in ("R407c", "R-134A", "R 290 (propane)", "Other")]
    ['R407C', 'R134a', 'R290', None]
    """
    if _letters(typed) in _NO_REFRIGERANT:
        return None
    match = _REFRIGERANT_NUMBER.search(typed)
    if match is None:
        return _REFRIGERANT_NAMES.get(_letters(typed), typed)
    number, letters, isomer = match.groups(default="")
    is_blend = len(number) == 3 and number[0] in "45"
    return f"R{number}{letters.upper() if is_blend else letters.lower()}{isomer.upper()}"


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text.lower())
