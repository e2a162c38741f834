"""The tariff in words, and which prices are not the client's own but our examples."""

import functools
import tomllib
from typing import Any

import numpy as np

from building_demo.plant.economics import Economics
from building_demo.plant_file import EXAMPLES
from building_demo.results.client.outlook import Outlook
from building_demo.results.wording import with_unit


def tariff(outlook: Outlook) -> str:
    prices, plant = outlook.prices, outlook.result.plant
    hourly = outlook.result.series["price"] if prices.price_file else prices.electricity_price
    low, high = _price(np.min(hourly)), _price(np.max(hourly))
    varies = ", changing with the time" if low != high else ""
    amount = f"{low} to {high}" if varies else low
    parts = [f"Electricity {with_unit(amount, prices.currency)} a kWh{varies}"]
    if _buys_fuel(outlook):
        parts.append(f"fuel {_price(prices.fuel_price)}")
    if plant.pv:
        parts.append(f"feed-in {_price(prices.feed_in_price)}")
    if prices.cold_price:
        parts.append(f"bought cold {_price(prices.cold_price)}")
    return "; ".join(parts)


def examples_used(outlook: Outlook) -> list[str]:
    """Return what is priced as in our defaults or in a bundled plant, and so by no quotation."""
    prices = outlook.prices
    is_appraised = outlook.years and "alternative" in (outlook.result.economics or {})
    keys = {
        "electricity": None if prices.price_file else "electricity_price",
        "fuel": "fuel_price" if _buys_fuel(outlook) else None,
        "the purchase": "investment" if prices.investment and is_appraised else None,
    }
    return [name for name, key in keys.items() if key and _is_example(prices, key)]


def _buys_fuel(outlook: Outlook) -> bool:
    return bool(outlook.result.energy_kWh.fuel > 0 or outlook.prices.against == "boiler")


def _is_example(prices: Economics, key: str) -> bool:
    examples = [getattr(Economics, key), *(table[key] for table in _bundled() if key in table)]
    own = np.atleast_1d(getattr(prices, key))
    return any(np.array_equal(own, np.atleast_1d(example)) for example in examples)


@functools.cache
def _bundled() -> list[dict[str, Any]]:
    files = (tomllib.loads(path.read_text("utf-8")) for path in EXAMPLES.glob("*.toml"))
    return [file.get("economics", {}) for file in files]


def _price(value: float) -> str:
    """Return a price with two decimals, or with up to four if it has them.

    >>> _price(0.3), _price(2.303), _price(0.28751), _price(25)
    ('0.30', '2.303', '0.2875', '25.00')
    """
    return np.format_float_positional(round(float(value), 4), min_digits=2)
