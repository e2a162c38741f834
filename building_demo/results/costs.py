"""What a plant costs a year, and whether it pays against its alternative.

    annual cost       = cost of the electricity imported - exported * feed_in_price
                        + fuel * fuel_price + service
    cost of a MWh     = (annual cost - the house's bill without the plant) / useful heat and cold
    net present value = -extra investment + sum over n = 1 to `years` of saving / (1 + r)^n

    saving  the alternative's annual cost less the plant's
    r       `economics.discount_rate`

Import and export are those of the house's one meter, so they include any household and PV. CO2 and
primary energy count the import and the fuel, with no credit for the export.

The year of payback is the first by whose end that sum is no longer negative.

Assumptions: prices stay constant, and each year's saving comes at its end.

Source: the usual definition of the net present value.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from building_demo.plant.economics import Economics
from building_demo.plant.grid import Rates
from building_demo.plant.plant import Plant
from heatpump_component.core.schema.units import KILOWATT_HOUR

_LONGEST_PAYBACK = 100  # years; beyond this we say that a plant never pays back
_HOURS_IN_DAY = 24
_DAYS_IN_YEAR = 365
_W_PER_KW = 1000
KWH_PER_MWH = 1000
_LITRES_PER_M3 = 1000


@dataclass(frozen=True, kw_only=True)
class Exchange:
    """The kWh that pass the house's meter in some time."""

    imported: Any
    """An array, with the sum for each hour of the day."""
    exported: float = 0.0
    import_cost: float = 0.0
    """The sum over all steps, at the price of each. It is used only with a file of prices."""
    import_CO2: float = 0.0
    """The kilograms, summed over all steps. They are used only with a file of CO2 factors."""

    def __add__(self, other: "Exchange") -> "Exchange":
        return Exchange(**{name: own + vars(other)[name] for name, own in vars(self).items()})

    def scaled(self, factor: float) -> "Exchange":
        return Exchange(**{name: factor * own for name, own in vars(self).items()})


@dataclass(frozen=True, kw_only=True)
class Exchanges:
    """What passes the meter of the same house, with each way of heating it and with none."""

    with_plant: Exchange
    with_boiler: Exchange
    without_plant: Exchange

    def scaled(self, factor: float) -> "Exchanges":
        return Exchanges(**{name: own.scaled(factor) for name, own in vars(self).items()})


@dataclass(frozen=True, kw_only=True)
class CoolingUsage:
    """The part of a `Usage` that cooled the rooms, and the cold that reached them, in kWh."""

    electricity: Any
    """An array, with the year's sum for each hour of the day."""
    fuel: float
    cold: float


@dataclass(frozen=True, kw_only=True)
class Usage:
    """What a plant buys and gives in a year, in kWh and hours."""

    electricity: Any
    """An array, with the year's sum for each hour of the day."""
    fuel: float
    heat: float
    """The heat that a boiler would have to make in the plant's place."""
    cold: float
    """The heat taken from the source, which is of use where that source needs cooling."""
    run_hours: float
    cooling: CoolingUsage | None = None
    exchanges: Exchanges | None = None
    """From the steps of a run. Without them, the meter counts the plant's electricity alone."""


def energy_cost(prices: Economics, exchange: Exchange, fuel: float) -> float:
    """Return the cost of the electricity and the kWh of fuel bought, less what was sold."""
    by_tariff = np.sum(exchange.imported * np.array(prices.electricity_price))
    cost = Rates.of(prices).cost(
        of_import=exchange.import_cost if prices.price_file else by_tariff,
        exported=KILOWATT_HOUR * exchange.exported,
        fuel=KILOWATT_HOUR * fuel,
    )
    return float(cost)


def emissions(prices: Economics, exchange: Exchange, fuel: float) -> float:
    """Return the kilograms of CO2 for the electricity and the kWh of fuel bought."""
    by_factor = prices.electricity_CO2 * np.sum(exchange.imported)
    of_import = exchange.import_CO2 if prices.CO2_file else by_factor
    return float(Rates.of(prices).CO2(of_import=of_import, fuel=KILOWATT_HOUR * fuel))


def annual(prices: Economics, usage: Usage) -> dict[str, Any]:
    """Return a year's cost, primary energy and CO2 of the plant."""
    service = prices.service + prices.service_per_hour * usage.run_hours
    exchange = _exchanges(prices, usage).with_plant
    return _bill(prices, usage, exchange, fuel=usage.fuel, other_costs=service)


def annual_of_boiler(prices: Economics, usage: Usage) -> dict[str, Any]:
    """Return the figures of `annual` for a boiler that gives the same heat.

    Any cold from the source that is used must then be bought. Where the plant cools the rooms, a
    chiller beside the boiler does so for the same energy.
    """
    fuel_of_chiller = usage.cooling.fuel if usage.cooling else 0.0
    return _bill(
        prices,
        usage,
        _exchanges(prices, usage).with_boiler,
        fuel=usage.heat / prices.boiler_efficiency + fuel_of_chiller,
        other_costs=prices.boiler_service + prices.cold_price * usage.cold,
    )


def annual_without_plant(prices: Economics, usage: Usage) -> float:
    """Return the year's bill for household and PV alone."""
    return energy_cost(prices, _exchanges(prices, usage).without_plant, fuel=0.0)


def _exchanges(prices: Economics, usage: Usage) -> Exchanges:
    if usage.exchanges:
        return usage.exchanges
    of_boiler = np.full(_HOURS_IN_DAY, _DAYS_IN_YEAR * prices.boiler_power / _W_PER_KW)
    of_chiller = usage.cooling.electricity if usage.cooling else 0.0
    return Exchanges(
        with_plant=Exchange(imported=usage.electricity),
        with_boiler=Exchange(imported=of_boiler + of_chiller),
        without_plant=Exchange(imported=np.zeros(_HOURS_IN_DAY)),
    )


def _bill(
    prices: Economics, usage: Usage, exchange: Exchange, *, fuel: float, other_costs: float
) -> dict[str, Any]:
    cost = energy_cost(prices, exchange, fuel) + other_costs
    added_cost = cost - annual_without_plant(prices, usage)
    useful = usage.heat
    if prices.cold_price:
        useful += usage.cold
    if usage.cooling:
        useful += usage.cooling.cold
    imported = float(np.sum(exchange.imported))
    return {
        "annual_cost": cost,
        "cost_per_MWh": KWH_PER_MWH * added_cost / useful if useful > 0 else None,
        "primary_energy_kWh": prices.electricity_primary * imported + prices.fuel_primary * fuel,
        "CO2_kg": emissions(prices, exchange, fuel),
    }


def investment_in_parts(prices: Economics, plant: Plant) -> float:
    """Return the part of the investment that grows with exchangers, vessels and boreholes."""
    machine, ground = plant.machine, plant.ground
    UA = sum(part.UA for part in (machine.desuperheater, machine.subcooler) if part)
    volume = sum(vessel.volume for vessel in (plant.tank, plant.preheat, plant.buffer) if vessel)
    drilled = ground.rows * ground.columns * ground.borehole_length if plant.has_boreholes else 0.0
    return (
        prices.investment_per_UA * UA
        + prices.investment_per_litre * _LITRES_PER_M3 * volume
        + prices.investment_per_metre * drilled
    )


def appraisal(prices: Economics, extra_investment: float, saving: float) -> dict[str, Any]:
    """Return the discounted cash flow from year 0, its sum, and the year of payback."""
    years = np.arange(1.0, _LONGEST_PAYBACK + 1)
    cash_flow = np.r_[-extra_investment, saving / (1 + prices.discount_rate) ** years]
    is_ahead = np.cumsum(cash_flow) >= 0
    payback_year = int(is_ahead.argmax()) if is_ahead[-1] else None
    considered = cash_flow[: prices.years + 1]
    return {
        "extra_investment": extra_investment,
        "annual_saving": saving,
        "discounted_cash_flow": considered.tolist(),
        "net_present_value": float(considered.sum()),
        "payback_year": payback_year,
        "verdict": _verdict(payback_year, prices.years),
    }


def _verdict(payback_year: int | None, years: int) -> str:
    if payback_year is None:
        return "Never pays back"
    if payback_year == 0:
        return "Costs less from the start"
    if payback_year > years:
        return f"Pays back in year {payback_year}, after the {years} years considered"
    return f"Pays back in year {payback_year}"
