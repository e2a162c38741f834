"""The tariff in words, and which prices are not the client's own but our examples."""

import functools
import tomllib
from typing import Any

import numpy as np

from building_demo.plant.economics import Economics
from building_demo.plant.plant import Plant
from building_demo.plant_file import EXAMPLES
from building_demo.results.client.outlook import Outlook
from building_demo.results.wording import with_unit


def tariff(outlook: Outlook) -> str:
    prices, plant = outlook.prices, outlook.result.plant
    hourly = outlook.result.series["price"] if prices.price_file else prices.electricity_price
    low, high = _price(np.min(hourly)), _price(np.max(hourly))
    varies = ", changing with the time" if low != high else ""
    amount = f"{low} to {high}" if varies else low

    def a_kWh(price: str) -> str:
        return f"{with_unit(price, prices.currency)} a kWh"

    parts = [f"Electricity {a_kWh(amount)}{varies}"]
    if _buys_fuel(outlook):
        parts.append(f"fuel {a_kWh(_price(prices.fuel_price))}, by net calorific value")
    if plant.pv:
        parts.append(f"feed-in {a_kWh(_price(prices.feed_in_price))}")
    if prices.cold_price:
        parts.append(f"bought cold {a_kWh(_price(prices.cold_price))}")
    return "; ".join(parts)


def examples_used(outlook: Outlook) -> list[str]:
    """Return what still has our default's price or a bundled plant's, and so no quotation's."""
    prices = outlook.prices
    is_appraised = outlook.years and "alternative" in (outlook.result.economics or {})
    keys = {
        "electricity": None if prices.price_file else "electricity_price",
        "fuel": "fuel_price" if _buys_fuel(outlook) else None,
        "the purchase": "investment" if prices.investment and is_appraised else None,
    }
    plant = outlook.result.plant
    return [name for name, key in keys.items() if key and _is_example(plant, prices, key)]


def _buys_fuel(outlook: Outlook) -> bool:
    return bool(outlook.result.energy_kWh.fuel > 0 or outlook.prices.against == "boiler")


def _is_example(plant: Plant, prices: Economics, key: str) -> bool:
    """A client's own price may well equal one of ours, so the value alone does not tell."""

    def has(name: str, value: Any) -> bool:
        return np.array_equal(np.atleast_1d(getattr(prices, name)), np.atleast_1d(value))

    default = getattr(Economics, key)
    examples = [
        table.get(key, default)
        for name, table in _bundled().items()
        if name == plant.name or (table and all(has(*item) for item in table.items()))
    ]
    if f"economics.{key}" not in plant.stated_keys:
        examples.append(default)
    return any(has(key, example) for example in examples)


@functools.cache
def _bundled() -> dict[str, dict[str, Any]]:
    """Return the plain numbers under `[economics]` of each bundled plant, by its name."""
    files = {path.stem: tomllib.loads(path.read_text("utf-8")) for path in EXAMPLES.glob("*.toml")}
    return {
        name: {key: x for key, x in file.get("economics", {}).items() if not isinstance(x, str)}
        for name, file in files.items()
    }


def _price(value: float) -> str:
    """Return a price with two decimals, or with up to four if it has them.

    >>> _price(0.3), _price(2.303), _price(0.28751), _price(25)
    ('0.30', '2.303', '0.2875', '25.00')
    """
    return np.format_float_positional(round(float(value), 4), min_digits=2)
