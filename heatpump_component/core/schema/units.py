"""Units: the few that the program itself shows, and through pint any other that a user types.

Inside the model every number is in SI units, and this module converts at the edges. Units are
spelled as in FMI: a point multiplies, a digit is a power, and "1" is no unit, as in "J/(m3.K)".

A typed unit is first respelled in that way, and looked up among `SHOWN_UNITS`. Only one that is not
there goes to the library pint, which takes most of a second to load. pint never sees a user's text
as it was typed, because it would read "4,5 kW" as 45 kW and "1450 rpm" as 151.8 Hz.
"""

import functools
import re
from dataclasses import dataclass
from typing import Any

from heatpump_component.core.errors import InputError, quoted

ZERO_CELSIUS = 273.15  # K
MINUTE = 60.0  # s
HOUR = 3600.0  # s
DAY = 86400.0  # s
YEAR = 365 * DAY  # s; a simulated year has no leap day
KILOWATT_HOUR = 3.6e6  # J
ATMOSPHERE = 101325.0  # Pa, the standard pressure at sea level
VOLUME_FLOW = "m3/s"
DEGREE = "deg"  # of an angle, which is held in degrees as pvlib takes it


@dataclass(frozen=True)
class Unit:
    """A conversion: a number in this unit is `number * factor + offset` in the unit `si`."""

    si: str
    factor: float = 1.0
    offset: float = 0.0

    def to_si(self, number: float) -> float:
        return number * self.factor + self.offset

    def from_si(self, value: float) -> float:
        return (value - self.offset) / self.factor


SHOWN_UNITS = {
    "degC": Unit("K", offset=ZERO_CELSIUS),
    "%": Unit("1", 0.01),
    "%/K": Unit("1/K", 0.01),
    "bar": Unit("Pa", 1e5),
    "kPa": Unit("Pa", 1e3),
    "kW": Unit("W", 1e3),
    "kWh": Unit("J", KILOWATT_HOUR),
    "kJ/K": Unit("J/K", 1e3),
    "MJ/K": Unit("J/K", 1e6),
    "MJ/(m3.K)": Unit("J/(m3.K)", 1e6),
    "min": Unit("s", MINUTE),
    "h": Unit("s", HOUR),
    "d": Unit("s", DAY),
    "K.min": Unit("K.s", MINUTE),
    "rpm": Unit("1/s", 1 / MINUTE),
    "mm": Unit("m", 1e-3),
    "L": Unit("m3", 1e-3),
    "m3/h": Unit("m3/s", 1 / HOUR),
    "L/h": Unit("m3/s", 1e-3 / HOUR),
}
"""The units other than SI in which a declaration may show its value."""

_RESPELLINGS = [
    (r"(?i)(°|º|deg(rees?)?[ _]?)\s*c(elsius)?\b|℃|^c$|^celsius$", "degC"),
    (r"(?i)(°|º|deg(rees?)?[ _]?)\s*f(ahrenheit)?\b|℉|^f$|^fahrenheit$", "degF"),
    (r"(?i)^rpm$", "1/min"),  # pint counts radians, and would multiply by 2 pi
    (r"(?i)^(°|º|deg(rees?)?)$", DEGREE),
    (r"(?i)^([kM]?W)[ _]?p(eak)?$", r"\1"),  # the peak power of PV modules
    (r"(?i)\bbtu", "Btu"),
    (r"(?i)\bsq\.? ?ft\b", "ft2"),
    (r"(?i)\b(k?W)-?h(r|ours?)?\b", r"\1h"),
    (r"(?<=[A-Za-z0-9²³])-(?=[A-Za-z])", "."),  # Btu/hr-ft-F
    (r"\^|\*\*", ""),  # m^3 and m**3 become m3
    (r"²", "2"),
    (r"³", "3"),
    (r"(m[23]?|kg)(K)\b", r"\1.\2"),  # W/mK is per metre and kelvin, not per millikelvin
    (r"\bKmin\b", "K.min"),
    (r"\s*/\s*", "/"),
    (r"\s*[*·⋅]\s*|\s+", "."),  # any sign of multiplication, and a bare space
    # Within a unit, a degree is a difference, and F and C are not farad and coulomb.
    (r"(?<=[./(])(deg)?F\b", "delta_degF"),
    (r"(?<=[./(])(deg)?C\b", "K"),
]
"""Patterns and their replacements, which in this order turn a typed unit into our spelling."""

_TRADE_UNITS = {
    "btuh": "Btu/h",
    "kbtuh": "kBtu/h",
    "mbh": "kBtu/h",  # the Roman numeral M, for a thousand
    "mmbtu": "MBtu",
    "mmbtu/h": "MBtu/h",
    "mmbtu/hr": "MBtu/h",
    **dict.fromkeys(["ton", "tons", "tr", "rt"], "refrigeration_ton"),
    "gpm": "gallon/min",
    "gph": "gallon/h",
    "cfm": "ft3/min",
    "lpm": "L/min",
    "lph": "L/h",
    "hours": "h",  # TRNSYS writes it in capitals
    "psia": "psi",
    "bara": "bar",
    **dict.fromkeys(["in.wc", "inwc", "in.wg", "inwg", "inh2o"], "inch_water"),
    **dict.fromkeys(["ft.wc", "ftwc", "ft.wg", "ftwg", "fth2o"], "foot_water"),
}
"""Abbreviations of the trade, in lower case, which pint lacks or takes for something else."""

_GAUGE_UNITS = {"psig": "psi", "barg": "bar", "bar(g)": "bar", "kpag": "kPa"}
"""Pressures above that of the standard atmosphere."""

_FACTOR = re.compile(r"(?P<word>[A-Za-zµ_]{1,24})(?P<power>-?[1-4])?")
"""One factor of a unit, such as `kg`, `m3` or `s-1`."""


def shown_unit(name: str) -> Unit:
    """Return a unit that a declaration shows. A name that is not in `SHOWN_UNITS` is an SI unit."""
    return SHOWN_UNITS.get(name, Unit(name))


@functools.lru_cache(maxsize=256)
def typed_unit(text: str, si: str, *, difference: bool = False) -> Unit:
    """Return the unit that a user typed, which must convert to `si`.

    Everything after a slash is in the denominator, as in `J/kg K`. For a `difference`, the unit's
    offset is dropped.

    >>> typed_unit("m³/h", "m3/s").to_si(3600)
    1.0
    >>> typed_unit("°C", "K", difference=True).to_si(4)
    4.0
    """
    name = text.strip()
    if name in SHOWN_UNITS and SHOWN_UNITS[name].si == si and not difference:
        return SHOWN_UNITS[name]
    for pattern, replacement in _RESPELLINGS:
        name = re.sub(pattern, replacement, name)
    if si == "1" and name == "-":
        name = si
    if si == "Pa" and name.lower() in _GAUGE_UNITS:
        factor = typed_unit(_GAUGE_UNITS[name.lower()], si).factor
        return Unit(si, factor, 0.0 if difference else ATMOSPHERE)
    if name.lower().startswith("mbtu"):
        raise InputError(
            f"has the unit {quoted(text.strip())}, whose M may be a thousand or a million; "
            "write kBtu or MMBtu"
        )
    in_the_trade = _TRADE_UNITS.get(name.lower(), name)
    unit = _look_up(name, si) or _ask_pint(in_the_trade, si) or _ask_pint(name, si)
    # To pint an angle is a plain number, so it would take 30 % for 17 degrees, and 50 deg for 0.87.
    if unit is None or (si == DEGREE) != (name.lower() in (DEGREE, "rad")):
        expected = "a plain number" if si == "1" else f"a unit that converts to {si}"
        raise InputError(f"has the unit {quoted(text.strip())}; expected {expected}")
    return Unit(si, unit.factor) if difference else unit


def converts(text: str, si: str) -> bool:
    """Tell whether a typed unit converts to `si`. An empty text does not."""
    if not text.strip():
        return False
    try:
        typed_unit(text, si)
    except InputError:
        return False
    return True


def _look_up(name: str, si: str) -> Unit | None:
    """Find a name, in upper or lower case, among an SI unit and the shown units that fit it."""
    known = {shown.lower(): unit for shown, unit in SHOWN_UNITS.items() if unit.si == si}
    known[si.lower()] = Unit(si)
    return known.get(name.lower())


def _ask_pint(name: str, si: str) -> Unit | None:
    """Find a unit's factor and offset by letting pint convert 0 and 1; `None` if it cannot."""
    import pint

    source = _pint_expression(name)
    target = _pint_expression(si)
    if source is None:
        return None
    try:
        zero = float(_registry().convert(0.0, source, target))
        one = float(_registry().convert(1.0, source, target))
    except (pint.PintError, ValueError, ArithmeticError):
        return None
    return Unit(si, factor=one - zero, offset=zero) if one > zero else None


def _pint_expression(name: str) -> str | None:
    """Spell a unit for pint, or return `None` if it is more than words with small powers.

    pint evaluates what it is given, and would never finish an expression such as `9**9**9`.

    >>> _pint_expression("W/(m2.K)")
    'W * m**-2 * K**-1'
    """
    factors = []
    parts = name.replace("(", "").replace(")", "").split("/")
    for position, part in enumerate(parts):
        sign = 1 if position == 0 else -1
        for factor in part.split("."):
            if factor == "1":
                continue
            match = _FACTOR.fullmatch(factor)
            if match is None:
                return None
            power = sign * int(match["power"] or 1)
            factors.append(match["word"] if power == 1 else f"{match['word']}**{power}")
    return " * ".join(factors) or "dimensionless"


@functools.cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    registry.define("inch_water = 249.0889 Pa")  # the conventional one, by NIST SP 811
    registry.define("foot_water = 12 inch_water")
    return registry
