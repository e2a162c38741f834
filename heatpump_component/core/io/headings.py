"""A column's heading: the name and the unit that it holds, and messages about headings.

In a name, case, spaces, points, hyphens, slashes and underscores do not matter. The unit follows
in brackets, or stands in a second row of the header. A heading that the user names may also end in
its unit, as `heat_kWh` does.
"""

import re
from collections.abc import Callable, Collection, Iterable, Sequence

from heatpump_component.core.errors import quoted, suggestion
from heatpump_component.core.schema.keys import Pairs

_MOST_LISTED = 40  # headings in one message
_UNIT_AT_END = re.compile(
    r"(?<=[^\W_])(?<![ _][kKM])[ _,/-]+"  # a lone k or M could be the unit's prefix
    r"(?P<unit>[kM]?Wh?|[kMG]J|[°º]?[CF]|K|%|L|m[3³]|[kM]?Pa|Hz"
    r"|(?i:kwh?|wh?|deg[CF]|(kg|l|m[3³])/(s|min|h)|k?btu(/hr?)?|kj/hr?|w/m[2²]"
    r"|(€|£|eur|gbp|usd|chf|ct|cent|p|k?g( ?co[2₂](eq?)?)?)(/|[ _]per[ _])[km]wh"  # prices and CO2
    r"|(eur|gbp|usd|chf|ct|cent)_[km]wh"
    r"|mbh|gal|[gl]pm|cfm|psig?|bar|rpm))$"
)
_FOR_ENERGY = re.compile(r"(?i).[/ _][km]wh$")  # the unit of a price or a CO2 factor


def name_and_unit(heading: str) -> tuple[str, str]:
    """Split a heading. If it has both kinds of bracket, the unit is in the square ones.

    >>> name_and_unit("P_el (kW)"), name_and_unit("COP"), name_and_unit("Q_flow [W](Hourly)")
    (('P_el', 'kW'), ('COP', ''), ('Q_flow', 'W'))
    """
    name, *rest = re.split(r"[\[(]", heading.strip(' "#\n'), maxsplit=1)
    in_square_brackets = re.search(r"\[([^\]]*)\]", heading)
    unit = in_square_brackets[1] if in_square_brackets else "".join(rest).rstrip("]) ")
    return name.strip(), unit.strip()


def own_unit(heading: str) -> str:
    """Return the unit of one of the user's headings, in brackets or as its last word.

    >>> [own_unit(text) for text in ("heat_kwh", "Temp_F", "Flow in L/min", "T (C)", "Q k Wh")]
    ['kwh', 'F', 'L/min', 'C', '']

    After a unit that cannot be a part of the name, brackets hold a remark:

    >>> own_unit("Carbon intensity gCO₂eq/kWh (direct)"), own_unit("Sensor C (degF)")
    ('gCO₂eq/kWh', 'degF')
    """
    name, unit = name_and_unit(heading)
    at_end = _UNIT_AT_END.search(name)
    last_word = at_end["unit"] if at_end else ""
    is_remark = _FOR_ENERGY.search(last_word) and not _FOR_ENERGY.search(unit)
    return last_word if is_remark or not unit else unit


def bare_name(heading: str) -> str:
    """Return a heading in the form in which it is compared: simplified, and without its unit."""
    return _simplified(name_and_unit(heading)[0])


def _simplified(text: str) -> str:
    return re.sub(r'[\s._/"#-]', "", text).lower()


def with_unit(heading: str, unit_cell: str) -> str:
    """Add a unit to a heading, unless the heading has one already."""
    unit = unit_cell.strip("[]() ")
    return heading if name_and_unit(heading)[1] or unit in ("", "-") else f"{heading} [{unit}]"


def is_called(heading: str, typed: str) -> bool:
    """Tell whether the user means this heading. They may leave its unit out."""
    return _simplified(typed) in (_simplified(heading), bare_name(heading))


def renamed(heading: str, columns: Pairs) -> str:
    """Return our name for a heading that the user has named, and any other heading as it is.

    A unit that goes with our name overrides that of the heading.

    >>> [renamed(h, (("P_el", "Power"), ("COP [1]", "eta"))) for h in ("power (W)", "eta", "x")]
    ['P_el [W]', 'COP [1]', 'x']
    """
    name = next((name for name, typed in columns if heading and is_called(heading, typed)), None)
    return heading if name is None else with_unit(name, own_unit(heading))


def renamed_header(header: Sequence[str], columns: Pairs) -> list[str]:
    """Rename a header's cells. A column that the user has named displaces any that has its name."""
    is_named = [any(cell and is_called(cell, typed) for _, typed in columns) for cell in header]
    cells = [renamed(cell, columns) for cell in header]
    taken = {bare_name(cell) for cell, named in zip(cells, is_named, strict=True) if named}
    return [
        "" if bare_name(cell) in taken and not named else cell
        for cell, named in zip(cells, is_named, strict=True)
    ]


def recogniser(names: Iterable[str]) -> Callable[[str], bool]:
    """Return a function that tells whether a heading has one of these names."""
    bare_names = set(map(bare_name, names))
    return lambda heading: bare_name(heading) in bare_names


def listed(texts: Sequence[str]) -> str:
    """Return headings or other names of the user's as a message shows them."""
    more = len(texts) - _MOST_LISTED
    return ", ".join(map(quoted, texts[:_MOST_LISTED])) + (f" and {more} more" if more > 0 else "")


def passed_over(headings: Sequence[str], known: Collection[str], read: Iterable[str] = ()) -> str:
    """Return the one sentence that names all the columns of a table that are not used.

    Of the `known` names, none that has been `read` is offered for a slip of the pen.
    """
    is_known, is_read = recogniser(known), recogniser(read)
    names = [name for name in known if not is_read(name)]
    typed_names = (name_and_unit(text)[0] for text in headings[:_MOST_LISTED] if not is_known(text))
    hint = next(filter(None, (suggestion(name, names) for name in typed_names)), "")
    if len(headings) > 1:
        return f"the columns {listed(headings)} are ignored.{hint}"
    reason = "" if is_known(headings[0]) else "is not known and "
    return f"the column {listed(headings)} {reason}is ignored.{hint}"


def how_to_name(found: Sequence[str], example: str) -> str:
    """Return the sentences that end a message on a missing column. `example` is our heading."""
    if not found:
        return f'Put a header above the values, with a heading such as "{example}"'
    if any(map(own_unit, found)):  # ours would override it
        example = name_and_unit(example)[0]
    return f'Its headings are {listed(found)}. Name yours, as in --column "{example}=HEADING"'
