"""The units of a price, such as ct/kWh or EUR/MWh, in a table's heading or in a key."""

import re

from heatpump_component import InputError
from heatpump_component.core.errors import quoted
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.units import Unit, converts

_PER_ENERGY = re.compile(r"(?i)(?P<amount>.*?)[ _]*(?:/|per|pro|_| |^)[ _]*(?P<prefix>[km]) ?wh")
_KILOWATT_HOURS = {"kwh": 1.0, "mwh": 1e3}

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
LIKE_THE_EURO = "EUR", "GBP", "CHF", "USD", "CAD", "AUD", "NZD", "$"
LEAST_USUAL_PRICE, LARGEST_USUAL_PRICE = 0.002, 1.5


class PriceKey(Quantity):
    """A key that holds the price of a kWh. It is shown as a plain number, and may have a unit."""

    def typed_unit(self, text: str) -> Unit:
        return super().typed_unit(text) if is_plain(text) else price_unit(text)


def is_plain(unit: str) -> bool:
    """Tell whether a unit is none, or one that any plain number may have, such as %."""
    return not unit or (not per_energy(unit)[1] and converts(unit, "1"))


def price_unit(text: str, currency: str = "") -> Unit:
    """Return the conversion to whole coins for a kWh. `currency` is the plant's, of any name.

    >>> price_unit("ct/kWh").to_si(19), price_unit("EUR/MWh").to_si(80)
    (0.19, 0.08)
    """
    amount, kilowatt_hours = per_energy(text)
    _, worth = money(amount, text, currency)
    return Unit("1", worth / (kilowatt_hours or 1))


def currency_of(unit: str, currency: str) -> str:
    """Return the code of a unit's currency. If it tells none, that is the plant's `currency`."""
    return money(per_energy(unit)[0], unit, currency)[0] or code_of(currency)


def code_of(currency: str) -> str:
    """Return a currency's name in the form in which it is compared, such as EUR for €."""
    return _SIGNS.get(currency.lower(), currency.upper())


def is_price_unit(unit: str, currency: str) -> bool:
    """Tell whether a unit can only be that of a price, unlike MWh, EUR or lbs/MWh."""
    amount, kilowatt_hours = per_energy(unit)
    names = *_SIGNS, *_SIGNS_OF_SEVERAL, *_HUNDREDTHS, *LIKE_THE_EURO, currency
    is_money = _simplified(amount) in map(str.lower, names) or re.fullmatch("[A-Z]{3}", amount)
    return bool(kilowatt_hours and is_money and amount.lower() not in ("", "1", *_KILOWATT_HOURS))


def money(amount: str, unit: str, currency: str) -> tuple[str, float]:
    """Return the currency of an amount such as "ct", if it tells, and its worth in that."""
    name = _simplified(amount)
    if amount == "GBp":  # the exchanges' sign for pence
        name = "p"
    if name in _HUNDREDTHS:
        return _HUNDREDTHS[name], 0.01
    if name in _SIGNS_OF_SEVERAL or amount.lower() == currency.lower():
        return "", 1.0
    if name in _SIGNS or (re.fullmatch("[a-z]{3}", name) and name not in _KILOWATT_HOURS):
        return code_of(name), 1.0
    raise InputError(
        f"has the unit {quoted(unit)}; expected one such as {currency or 'EUR'}/kWh, ct/kWh or "
        "EUR/MWh"
    )


def per_energy(unit: str) -> tuple[str, float | None]:
    """Return what a unit counts, and for how many kWh, if it says so.

    >>> per_energy("EUR/MWh"), per_energy("ct per kWh"), per_energy("EUR")
    (('EUR', 1000.0), ('ct', 1.0), ('EUR', None))
    """
    match = _PER_ENERGY.fullmatch(unit.strip())
    if match is None:
        return unit.strip(), None
    return match["amount"], _KILOWATT_HOURS[match["prefix"].lower() + "wh"]


def _simplified(amount: str) -> str:
    return re.sub(r"\b[ -]\b| ", "", amount.lower())
