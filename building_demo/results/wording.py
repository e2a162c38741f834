"""Numbers and names as a client reads them: with their units, and no more digits than are known."""

import re
from collections.abc import Sequence

import numpy as np

from building_demo.results.pages import typeset
from heatpump_component.core.schema.units import ZERO_CELSIUS

_EMITTERS = {"floor": "Floor heating", "air": "Indoor unit"}
_JOINT = "\N{NO-BREAK SPACE}"  # a line never ends between a number and its unit


def rounded(value: float, digits: int | None = None) -> str:
    """Return a number to these significant digits: by default two.

    A number from 100 that begins with a 1 gets three, as two could be 5 % off.

    >>> [rounded(value) for value in (891.16, 13681, 2970.5, 4.26, 0.0412, 0, 99.7)]
    ['890', '13,700', '3,000', '4.3', '0.041', '0', '100']
    >>> rounded(2970.5, digits=3)
    '2,970'
    """
    digits = digits or (3 if abs(value) >= 100 and f"{abs(value):e}".startswith("1") else 2)
    text = np.format_float_positional(abs(value), digits, fractional=False, trim="-")
    whole, point, decimals = text.partition(".")
    return _with_minus(f"{'-' * bool(value < 0)}{int(whole):,}{point}{decimals}")


def with_unit(number: str, unit: str) -> str:
    return f"{number}{_JOINT}{unit}"


def celsius(T: float) -> str:
    """Return a temperature in kelvin to a whole degree, or to half of one if it is stated so."""
    degrees = round(T - ZERO_CELSIUS, 6)
    decimals = 1 if degrees % 1 == 0.5 else 0
    return with_unit(_with_minus(f"{degrees:z.{decimals}f}"), "°C")


def kilowatts(watts: float) -> str:
    return with_unit(rounded(watts / 1000, digits=2 if watts < 1e4 else 3), "kW")


def litres(cubic_metres: float) -> str:
    return with_unit(f"{1000 * cubic_metres:,.0f}", "L")


def kilowatt_hours(kWh: float) -> str:
    return with_unit(rounded(kWh), "kWh")


def percent(share: float) -> str:
    """Return a share in whole per cent, or with one decimal if it is below 2 %."""
    return with_unit(_with_minus(f"{100 * share:z.{1 if abs(share) < 0.02 else 0}f}"), "%")


def emitter(kind: str) -> str:
    """Return the name of a kind of emitter.

    >>> emitter("floor"), emitter("old-radiators")
    ('Floor heating', 'Old radiators')
    """
    return _EMITTERS.get(kind, kind.replace("-", " ").capitalize())


def printed(sentence: str) -> str:
    """Return a sentence for the terminal with its temperatures and powers set like all others."""
    quantity = r"(-?[\d.,]+) (°C|kW)"
    return re.sub(quantity, lambda x: with_unit(_with_minus(x[1]), x[2]), typeset(sentence))


def listed(words: Sequence[str]) -> str:
    """Join words as a sentence does.

    >>> listed(["a"]), listed(["a", "b", "c"])
    ('a', 'a, b and c')
    """
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _with_minus(number: str) -> str:
    return number.replace("-", "\N{MINUS SIGN}")
