"""A result's sums as a client thinks of them: for a year, in round numbers, and with a range."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from building_demo.inputs.weather import HOURS_IN_YEAR
from building_demo.plant.economics import Economics
from building_demo.results.periods import HOURS_IN_DAY, in_words
from building_demo.results.result import Result
from building_demo.results.uncertainty import Interval
from building_demo.results.wording import Rounding, kilowatt_hours, rounded, span, with_unit


@dataclass(frozen=True)
class Outlook:
    """A run of whole years is told as its mean year. Any other is never scaled to one."""

    result: Result

    @property
    def years(self) -> int:
        """The number of years that were run, or 0 if they are not whole."""
        years, rest = divmod(self.result.days * HOURS_IN_DAY, HOURS_IN_YEAR)
        return 0 if rest else int(years)

    @property
    def period(self) -> str:
        """The words that follow a sum."""
        return "a year" if self.years else f"in {self.length}"

    @property
    def length(self) -> str:
        return "1 day" if self.result.days == 1 else in_words(self.result.days)

    @property
    def prices(self) -> Economics:
        return self.result.plant.economics or Economics()

    @property
    def bought(self) -> str:
        """The kinds of energy that the plant buys."""
        if self.result.plant.machine.engine:
            return "gas and electricity"
        return "electricity and fuel" if self.result.energy_kWh.fuel > 0 else "electricity"

    def in_period(self, of_run: float) -> float:
        return of_run / (self.years or 1)

    def energy(self, kWh_of_run: float) -> str:
        return kilowatt_hours(self.in_period(kWh_of_run))

    def money(self, amount: float, shown: Callable[[float], str]) -> str:
        return with_unit(shown(amount), self.prices.currency)

    def interval(self, name: str) -> Interval | None:
        uncertainty = self.result.uncertainty
        return uncertainty.intervals.get(name) if uncertainty else None

    def range_of(self, name: str, shown: Callable[[float], str] = rounded, times: float = 1) -> str:
        """Return the ends of a figure's interval, or nothing if it has none or they read alike."""
        ends = self.interval(name)
        if ends is None or not np.isfinite(ends).all():
            return ""
        return span(Interval(*sorted(times * end for end in ends)), shown)

    def range_of_sum(self, name: str) -> str:
        return self.range_of(name, times=self.in_period(1))


def amount_of_money(amount: float) -> str:
    """Return an amount in round numbers, which are whole unless it is less than 1.

    >>> [amount_of_money(amount) for amount in (891.16, 7.2, 0.072)]
    ['890', '7', '0.07']
    """
    return Rounding.of(amount)(amount)


def in_brackets(words: str) -> str:
    """Return what may follow a figure in a sentence, if there is anything."""
    return f" ({words})" if words else ""
