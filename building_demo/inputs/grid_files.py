"""Tables of what a kWh from the grid costs and emits. Each value holds until the next row."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from building_demo.inputs.price_units import (
    LARGEST_USUAL_PRICE,
    LEAST_USUAL_PRICE,
    LIKE_THE_EURO,
    code_of,
    currency_of,
    is_price_unit,
    money,
    per_energy,
    price_unit,
)
from building_demo.inputs.series_files import SeriesFile, read_held
from heatpump_component import InputError
from heatpump_component.core.errors import located, quoted
from heatpump_component.core.io.table_options import TableOptions
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.numbers import split_number
from heatpump_component.core.schema.units import Unit, converts, typed_unit

PRICE, CO2_FACTOR = "price", "CO2_factor"
LOWEST_PRICE, HIGHEST_PRICE = -1e6, 1e9  # for a kWh, in any currency

_NAME_OF_GAS = re.compile(r"(?i)[ _]*CO[2₂][ _-]*(eq?|äq)?\.?")


@dataclass(frozen=True, kw_only=True)
class _Price(Quantity):
    """The price of a kWh, whose unit may be any currency or its hundredth, for a kWh or a MWh."""

    currency: str

    def typed_unit(self, text: str) -> Unit:
        return price_unit(text, self.currency)

    def read(self, typed: object, unit: str = "", decimal_mark: str | None = None) -> float:
        """A spreadsheet puts a currency in each cell. The heading still says for what energy."""
        if isinstance(typed, str):
            number, own_unit = split_number(typed.lstrip("€£$ "), decimal_mark)
            amount, own_energy = per_energy(own_unit)
            if amount and not own_energy:
                money(amount, own_unit, self.currency)  # a refusal quotes the cell's own words
                is_for_MWh = (per_energy(unit)[1] or 1) > 1
                own_unit = f"{amount}/{'MWh' if is_for_MWh else 'kWh'}"
            typed, unit = number, own_unit or unit
        return super().read(typed, unit, decimal_mark)


class _CO2Factor(Quantity):
    """The kilograms of CO2 for a kWh, whose unit may be any mass for a kWh or a MWh."""

    def typed_unit(self, text: str) -> Unit:
        if not _is_CO2_unit(text or self.shown):
            raise InputError(f"has the unit {quoted(text)}; expected one such as kg/kWh or g/kWh")
        mass, kilowatt_hours = _mass_per_energy(text or self.shown)
        return Unit(self.unit, typed_unit(mass, "kg").factor / (kilowatt_hours or 1))

    def _typed_complaint(self, number: float, unit: str, may_be_thousands: bool) -> str:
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
    table = read_held(path, PRICE, price, options, lambda unit: is_price_unit(unit, currency))
    with located(path):
        return table.with_doubts(*_doubts_on_prices(table, price))


def read_CO2_factors(path: Path, options: TableOptions) -> SeriesFile:
    """Read the kilograms of CO2 that are emitted for a kWh."""
    factor = _CO2Factor(unit="1", shown="kg/kWh", low=0, high=5, about="CO2 of electricity")
    return read_held(path, CO2_FACTOR, factor, options, _is_CO2_unit)


def _mass_per_energy(unit: str) -> tuple[str, float | None]:
    amount, kilowatt_hours = per_energy(unit)
    return _NAME_OF_GAS.sub("", amount).lower(), kilowatt_hours


def _is_CO2_unit(unit: str) -> bool:
    mass, kilowatt_hours = _mass_per_energy(unit)
    # To pint, the ct of a price is a carat.
    return bool(kilowatt_hours and not mass.startswith("ct") and converts(mass, "kg"))


def _doubts_on_prices(table: SeriesFile, price: _Price) -> Iterator[str]:
    """Yield doubts on currency and size. Without a unit, refuse prices that are far too large."""
    amount, kilowatt_hours = per_energy(table.unit)
    ours, theirs = code_of(price.currency), currency_of(table.unit, price.currency)
    if theirs != ours:
        yield (
            f"Its prices are in {theirs}, but economics.currency is {quoted(price.currency)}. "
            "Currencies are not converted."
        )
    median = float(np.median(np.abs(table.series.values)))
    is_large, is_like_the_euro = median > LARGEST_USUAL_PRICE, theirs in LIKE_THE_EURO
    size = f"is {median:.3g} {theirs} for a kWh in the median"
    if is_large and not (amount and kilowatt_hours):
        advice = (
            f'{PRICE} {size}, which suggests cents or a MWh. State the unit, as in "{PRICE} '
            f'[{theirs}/MWh]", "{PRICE} [ct/kWh]" or "{PRICE} [{theirs}/kWh]"'
        )
        if is_like_the_euro:
            raise InputError(advice)
        yield f"{advice}."
    elif (is_large and is_like_the_euro) or 0 < median < LEAST_USUAL_PRICE:
        yield f"{PRICE} {size}; check its unit."
