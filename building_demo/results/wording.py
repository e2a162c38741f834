"""Numbers and names as a client reads them: with their units, and no more digits than are known."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from building_demo.results.pages import typeset
from building_demo.results.uncertainty import Interval
from heatpump_component.core.schema.units import ZERO_CELSIUS

NOTABLE_SHARE = 5e-4
"""A smaller share rounds to nothing in `percent`."""

_EMITTERS = {"floor": "Floor heating", "air": "Indoor unit"}
_JOINT = "\N{NO-BREAK SPACE}"  # a line never ends between a number and its unit
_FEWEST_STEPS = 5  # of rounding, that a difference must span; our choice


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


@dataclass(frozen=True)
class Rounding:
    """One place for figures that a reader will add or subtract, so that the sums come out.

    >>> bills = Rounding.of(3336, 2694)
    >>> bills(3336), bills(2694), bills(bills.difference(3336, 2694))
    ('3,340', '2,690', '650')
    """

    decimals: int
    """As `round` takes them: -1 stands for tens."""

    @classmethod
    def of(cls, *figures: float) -> "Rounding":
        """Keep three digits of the largest figure from 1,000, two from 10, and one from 1."""
        largest = max(map(abs, figures))
        if largest < 1:
            return cls(2)
        power = int(np.log10(largest))
        return cls(-max(power - 2, int(power >= 2)))

    @classmethod
    def to_compare(cls, *figures: float) -> "Rounding":
        """Keep one more digit if a difference between the figures would otherwise be blurred.

        >>> Rounding.to_compare(891, 1291)(891), Rounding.to_compare(891, 904)(891)
        ('890', '891')
        """
        decimals = cls.of(*figures).decimals
        gaps = np.diff(sorted(figures)) * 10.0**decimals
        is_blurred = ((gaps > 0.1) & (gaps < _FEWEST_STEPS)).any()
        return cls(min(decimals + int(is_blurred), 2))

    def __call__(self, value: float) -> str:
        return _with_minus(f"{self.number(value):z,.{2 if self.decimals > 0 else 0}f}")

    def number(self, value: float) -> float:
        return round(float(value), self.decimals)

    def difference(self, value: float, other: float) -> float:
        """Return the difference that a reader finds between the two rounded figures."""
        return self.number(value) - self.number(other)

    def parts(self, values: Sequence[float], total: float) -> list[float]:
        """Round the parts of a total so that they add up to it, by the largest remainders.

        >>> Rounding(-1).parts([14, 13, 23], total=50)
        [20.0, 10.0, 20.0]
        """
        step = 10.0**-self.decimals
        counts = np.floor(np.divide(values, step))
        missing = round(self.number(total) / step - counts.sum())
        counts[np.argsort(counts * step - values)[: max(missing, 0)]] += 1
        return [float(count * step) for count in counts]


def in_full(stated: float) -> str:
    """Return a sum that was stated, such as a purchase price, which rounding would falsify."""
    return Rounding(0)(stated)


def with_unit(number: str, unit: str) -> str:
    return f"{number}{_JOINT}{unit}"


def celsius(T: float) -> str:
    """Return a temperature in kelvin to a whole degree, or to a half if that is nearly exact."""
    degrees = round(T - ZERO_CELSIUS, 1)
    decimals = 1 if degrees % 1 == 0.5 else 0
    return with_unit(_with_minus(f"{degrees:z.{decimals}f}"), "°C")


def kilowatts(watts: float) -> str:
    return with_unit(rounded(watts / 1000, digits=2 if watts < 1e4 else 3), "kW")


def litres(cubic_metres: float) -> str:
    return with_unit(f"{1000 * cubic_metres:,.0f}", "L")


def kilowatt_hours(kWh: float) -> str:
    return with_unit(rounded(kWh), "kWh")


def span(ends: Interval | None, shown: Callable[[float], str]) -> str:
    """Return the ends of an interval, or nothing if there is none or they read alike."""
    if ends is None or shown(ends.p5) == shown(ends.p95):
        return ""
    return f"{shown(ends.p5)} to {shown(ends.p95)}"


def years(count: float) -> str:
    if np.isinf(count):
        return "never"
    return "1 year" if round(count) == 1 else f"{count:.0f} years"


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
    sentence = re.sub(r"(-?[\d.]+) degC", lambda x: celsius(ZERO_CELSIUS + float(x[1])), sentence)
    return re.sub(r"([\d.,]+) (kW)", lambda x: with_unit(x[1], x[2]), typeset(sentence))


def listed(words: Sequence[str]) -> str:
    """Join words as a sentence does.

    >>> listed(["a"]), listed(["a", "b", "c"])
    ('a', 'a, b and c')
    """
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _with_minus(number: str) -> str:
    return number.replace("-", "\N{MINUS SIGN}")
