"""Tables of what a kWh from the grid costs and emits. Each value holds until the next row."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from building_demo.inputs.series_files import SeriesFile, read_series
from heatpump_component import InputError
from heatpump_component.core.errors import located, quoted
from heatpump_component.core.io.table_options import TableOptions
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.numbers import split_number
from heatpump_component.core.schema.units import Unit, converts, typed_unit

PRICE, CO2_FACTOR = "price", "CO2_factor"
LOWEST_PRICE, HIGHEST_PRICE = -1e6, 1e9  # for a kWh, in any currency

_PER_ENERGY = re.compile(r"(?i)(?P<amount>.*?)[ _]*(?:/|per|pro|_| |^)[ _]*(?P<prefix>[km]) ?wh")
_KILOWATT_HOURS = {"kwh": 1.0, "mwh": 1e3}
_NAME_OF_GAS = re.compile(r"(?i)[ _]*CO[2₂][ _-]*(eq?|äq)?\.?")

_SIGNS = {"€": "EUR", "euro": "EUR", "euros": "EUR", "£": "GBP", "kč": "CZK", "zł": "PLN"}
_SIGNS_OF_SEVERAL = "", "1", "$", "kr", "kr.", "¥", "fr", "fr."
_HUNDREDTHS = {
    **dict.fromkeys(["c", "ct", "ct.", "cts", "cent", "cents", "¢", "öre", "øre", "ore"], ""),
    **dict.fromkeys(["eurct", "eurcent", "eurocent", "eurocents", "€ct", "€cent", "c€"], "EUR"),
    **dict.fromkeys(["p", "pence", "gbx"], "GBP"),
    **dict.fromkeys(["rp", "rp.", "rappen"], "CHF"),
}
"""Each with its currency, if it is of only one."""

# Our estimates. In these currencies, the median price of a kWh lies between the two limits.
_LIKE_THE_EURO = "EUR", "GBP", "CHF", "USD", "CAD", "AUD", "NZD", "$"
_LEAST_USUAL_PRICE, _LARGEST_USUAL_PRICE = 0.002, 1.5


@dataclass(frozen=True, kw_only=True)
class _Price(Quantity):
    """The price of a kWh, whose unit may be any currency or its hundredth, for a kWh or a MWh."""

    currency: str

    def typed_unit(self, text: str) -> Unit:
        amount, kilowatt_hours = _split(text)
        _, worth = self.money(amount, text)
        return Unit(self.unit, worth / (kilowatt_hours or 1))

    def read(self, typed: object, unit: str = "", decimal_mark: str | None = None) -> float:
        """A spreadsheet puts a currency in each cell. The heading still says for what energy."""
        if isinstance(typed, str):
            number, own_unit = split_number(typed.lstrip("€£$ "), decimal_mark)
            amount, own_energy = _split(own_unit)
            if amount and not own_energy:
                self.money(amount, own_unit)  # a refusal quotes the cell's own words
                own_unit = (
                    f"{amount}/{'MWh' if _split(unit)[1] == _KILOWATT_HOURS['mwh'] else 'kWh'}"
                )
            typed, unit = number, own_unit or unit
        return super().read(typed, unit, decimal_mark)

    def money(self, amount: str, unit: str) -> tuple[str, float]:
        """Return the currency of an amount such as "ct", if it tells, and its worth in that."""
        name = re.sub(r"\b[ -]\b| ", "", amount.lower())
        if amount == "GBp":  # the exchanges' sign for pence
            name = "p"
        if name in _HUNDREDTHS:
            return _HUNDREDTHS[name], 0.01
        if name in _SIGNS_OF_SEVERAL or amount.lower() == self.currency.lower():
            return "", 1.0
        if name in _SIGNS or (re.fullmatch("[a-z]{3}", name) and name not in _KILOWATT_HOURS):
            return _SIGNS.get(name, name.upper()), 1.0
        raise InputError(
            f"has the unit {quoted(unit)}; expected one such as {self.shown}, ct/kWh or EUR/MWh"
        )


class _CO2Factor(Quantity):
    """The kilograms of CO2 for a kWh, whose unit may be any mass for a kWh or a MWh."""

    def typed_unit(self, text: str) -> Unit:
        amount, kilowatt_hours = _split(text or self.shown)
        mass = _NAME_OF_GAS.sub("", amount).lower()
        if not (kilowatt_hours and converts(mass, "kg")):
            raise InputError(f"has the unit {quoted(text)}; expected one such as kg/kWh or g/kWh")
        return Unit(self.unit, typed_unit(mass, "kg").factor / kilowatt_hours)

    def _typed_complaint(self, number: float, unit: str) -> str:
        complaint = f"is {number:g} {unit}; expected {self.allowed}"
        if unit == self.shown and self.admits(number / 1e3):
            return f'{complaint}. If these are grams, head the column "{CO2_FACTOR} [g/kWh]"'
        return complaint


def read_prices(path: Path, currency: str, options: TableOptions) -> SeriesFile:
    """Read the price of a kWh. `currency` is the plant's, and no other is converted to it."""
    price = _Price(
        unit="1",
        shown=f"{currency}/kWh",
        low=LOWEST_PRICE,
        high=HIGHEST_PRICE,
        currency=currency,
        about="Price of electricity",
    )
    table = read_series(path, {PRICE: price}, options, is_held=True)
    with located(path):
        return table.with_doubts(*_doubts_on_prices(table, price))


def read_CO2_factors(path: Path, options: TableOptions) -> SeriesFile:
    """Read the kilograms of CO2 that are emitted for a kWh."""
    factor = _CO2Factor(unit="1", shown="kg/kWh", low=0, high=5, about="CO2 of electricity")
    return read_series(path, {CO2_FACTOR: factor}, options, is_held=True)


def _split(unit: str) -> tuple[str, float | None]:
    """Return what a unit counts, and for how many kWh, if it says so.

    >>> _split("EUR/MWh"), _split("ct per kWh"), _split("EUR")
    (('EUR', 1000.0), ('ct', 1.0), ('EUR', None))
    """
    match = _PER_ENERGY.fullmatch(unit.strip())
    if match is None:
        return unit.strip(), None
    return match["amount"], _KILOWATT_HOURS[match["prefix"].lower() + "wh"]


def _doubts_on_prices(table: SeriesFile, price: _Price) -> Iterator[str]:
    """Yield doubts on currency and size. Without a unit, refuse prices that are far too large."""
    amount, kilowatt_hours = _split(table.unit)
    ours = _SIGNS.get(price.currency.lower(), price.currency.upper())
    theirs = price.money(amount, table.unit)[0] or ours
    if theirs != ours:
        yield (
            f"Its prices are in {theirs}, but economics.currency is {quoted(price.currency)}. "
            "Currencies are not converted."
        )
    median = float(np.median(np.abs(table.series.values)))
    is_large, is_like_the_euro = median > _LARGEST_USUAL_PRICE, theirs in _LIKE_THE_EURO
    size = f"is {median:.3g} {theirs} for a kWh in the median"
    if is_large and not (amount and kilowatt_hours):
        advice = (
            f'{PRICE} {size}, which suggests cents or a MWh. State the unit, as in "{PRICE} '
            f'[{theirs}/MWh]", "{PRICE} [ct/kWh]" or "{PRICE} [{theirs}/kWh]"'
        )
        if is_like_the_euro:
            raise InputError(advice)
        yield f"{advice}."
    elif (is_large and is_like_the_euro) or 0 < median < _LEAST_USUAL_PRICE:
        yield f"{PRICE} {size}; check its unit."
