"""The prices and factors by which a plant's results are turned into costs, primary energy and CO2.

The price and the CO2 factor of electricity also take part in the simulation: each step is billed at
its own, and a strategy or a user's controller may act on them. All else is applied to the results.
Every default is only an example, and no quotation.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from building_demo.inputs.grid_files import HIGHEST_PRICE, LOWEST_PRICE
from building_demo.inputs.price_units import (
    LARGEST_USUAL_PRICE,
    LIKE_THE_EURO,
    PriceKey,
    code_of,
    currency_of,
    is_plain,
)
from heatpump_component import InputError
from heatpump_component.core.errors import quoted
from heatpump_component.core.schema.declarations import (
    check_name,
    choice,
    declared_field,
    file,
    quantity,
)
from heatpump_component.core.schema.keys import keys_of
from heatpump_component.core.schema.numbers import split_number
from heatpump_component.core.tracing import Real

_HOURS_A_DAY = 24
_MOST_MONEY = 1e13


def _money(about: str) -> Real:
    field: Real = quantity(low=0, high=_MOST_MONEY, default=0.0, about=about)
    return field


def _price(*, about: str, default: Any, low: float = 0, high: float = _MOST_MONEY) -> Any:
    return declared_field(PriceKey(unit="1", shown="1", low=low, high=high, about=about), default)


@dataclass(frozen=True, kw_only=True)
class Economics:
    """The section `[economics]` of a plant file. Prices are for the trade's units, not for SI."""

    currency: str = choice(
        default="EUR",
        about="Name of the currency in which all prices are stated; it is only a label",
    )
    against: str = choice(
        default="baseline",
        options=("baseline", "boiler"),
        about="Alternative with which the plant's costs are compared: the same plant without "
        "desuperheater and subcooler (baseline), or a boiler",
    )
    investment: Real = _money("Investment in the plant, without the parts that are priced by size")
    investment_per_UA: Real = _money(
        "Further investment for each W/K of the desuperheater's and the subcooler's UA"
    )
    investment_per_litre: Real = _money(
        "Further investment for each litre of tank, preheat tank and buffer; "
        "the baseline pays it too, for the vessels that it has"
    )
    investment_per_metre: Real = _money(
        "Further investment for each metre of borehole; the baseline pays it too"
    )
    other_investment: Real = _money("Investment in the alternative that economics.against names")
    electricity_price: tuple[Real, ...] = _price(
        low=LOWEST_PRICE,
        high=HIGHEST_PRICE,
        default=(0.3,),
        about="Price of a kWh of electricity: one value, or 24 for the hours of the day",
    )
    price_file: str | None = file(
        about="Table of the price of electricity at any step, in a column price; it takes the "
        "place of economics.electricity_price"
    )
    price_surcharge: Real = _price(
        low=LOWEST_PRICE,
        high=HIGHEST_PRICE,
        default=0.0,
        about="Grid fees and taxes for a kWh, added to the prices of economics.price_file",
    )
    feed_in_price: Real = _price(
        low=LOWEST_PRICE,
        high=HIGHEST_PRICE,
        default=0.0,
        about="Price that is earned for a kWh that the PV feeds into the grid",
    )
    fuel_price: Real = _price(
        default=0.11, about="Price of a kWh of fuel, by its lower heating value"
    )
    cold_price: Real = _price(
        default=0.0,
        about="Price that the boiler alternative pays for each kWh of the cold that the heat "
        "pump's source side gives; 0 if that cold has no use",
    )
    service: Real = _money("Fixed cost of servicing the plant for a year")
    service_per_hour: Real = _money("Further cost of service for each hour that the heat pump runs")
    boiler_service: Real = _money("Cost of servicing the alternative boiler for a year")
    boiler_efficiency: Real = quantity(
        low=0.3,
        high=1.15,
        default=0.95,
        about="Annual efficiency of the alternative boiler, by the fuel's lower heating value",
    )
    boiler_power: Real = quantity(
        "W",
        low=0,
        high=1e6,
        default=0.0,
        about="Electric power of the alternative boiler, as the mean over the whole year",
    )
    years: int = quantity(
        whole=True,
        low=1,
        high=100,
        default=20,
        about="Number of years whose savings count towards the net present value",
    )
    discount_rate: Real = quantity(
        shown="%", low=0, high=1, default=0.03, about="Annual rate at which savings are discounted"
    )
    electricity_primary: Real = quantity(
        low=0, high=10, default=1.9, about="Primary energy factor of electricity"
    )
    fuel_primary: Real = quantity(
        low=0, high=10, default=1.1, about="Primary energy factor of the fuel"
    )
    electricity_CO2: Real = quantity(
        low=0, high=5, default=0.35, about="Kilograms of CO2 emitted for a kWh of electricity"
    )
    CO2_file: str | None = file(
        about="Table of the CO2 emitted for a kWh of electricity, in a column CO2_factor; it takes "
        "the place of economics.electricity_CO2"
    )
    fuel_CO2: Real = quantity(
        low=0, high=5, default=0.2, about="Kilograms of CO2 emitted for a kWh of fuel"
    )

    def check(self) -> None:
        """Refuse an unprintable currency, a tariff of the wrong length, or a surcharge on none."""
        check_name(self.currency, "economics.currency")
        count = len(self.electricity_price)
        if count not in (1, _HOURS_A_DAY):
            raise InputError(f"economics.electricity_price has {count} values; expected 1 or 24")
        if self.price_surcharge and self.price_file is None:
            raise InputError(
                f"economics.price_surcharge is {self.price_surcharge:g}; expected it only with "
                "economics.price_file, as economics.electricity_price is the whole price"
            )

    def check_currencies(self, typed_section: Mapping[str, Any]) -> None:
        """Refuse a price whose unit names another currency. Only the typed text still tells."""
        ours = code_of(self.currency)
        for name in _PRICE_KEYS:
            typed = typed_section.get(name)
            for item in typed if isinstance(typed, list | tuple) else [typed]:
                unit = split_number(item)[1] if isinstance(item, str) else ""
                if not is_plain(unit) and currency_of(unit, self.currency) != ours:
                    raise InputError(
                        f"economics.{name} is {quoted(item)}; expected a price in "
                        f"economics.currency, {quoted(self.currency)}, as none is converted"
                    )

    def doubts(self) -> Iterator[str]:
        """Yield a sentence for each price that looks like cents, if we know the currency's size."""
        if code_of(self.currency) not in LIKE_THE_EURO:
            return
        for name in _PRICE_KEYS:
            prices = np.atleast_1d(getattr(self, name))
            is_used = name != "electricity_price" or not self.price_file
            if is_used and np.median(np.abs(prices)) > LARGEST_USUAL_PRICE:
                typical = np.median(prices)
                yield (
                    f"economics.{name} is {typical:g} {self.currency} for a kWh"
                    f"{' in the median' if len(prices) > 1 else ''}. If these are cents, write "
                    f'{typical / 100:g} or "{typical:g} ct/kWh".'
                )

    def notices(self) -> Iterator[str]:
        """Yield a sentence if a file displaces a price that is not the default."""
        if self.price_file and tuple(self.electricity_price) != Economics.electricity_price:
            yield (
                "economics.electricity_price is ignored, as economics.price_file takes its place. "
                "To add to the file's prices, give economics.price_surcharge."
            )


_PRICE_KEYS = [
    name for name, key in keys_of(Economics).items() if isinstance(key.declaration, PriceKey)
]
