"""A sample's saving against its baseline, at the comfort of the plants as they are stated.

Both were set up for the stated draws. With larger ones, one of them may run out of hot water first,
and would then seem to save money. So each pays for the heat that it newly leaves unmet:

    saving = saving as run + (gap - gap of the stated plants) * price

    gap    the heat that the baseline leaves unmet in a year, less that of the plant [kWh]
    price  the baseline's cost of a useful kWh in that sample

A boiler is priced for the very heat that the plant gave, and needs no such correction.

Source: our own rule.
"""

from collections.abc import Mapping
from typing import Any

from building_demo.plant.economics import Economics
from building_demo.results.costs import KWH_PER_MWH, appraisal
from building_demo.simulation.options import DAYS_IN_YEAR


def at_stated_comfort(
    row: Mapping[str, Any], stated: Mapping[str, Any], prices: Economics | None
) -> dict[str, Any]:
    """Return a sample's row with the fair saving. `stated` is the row of the plant as stated."""
    cost_per_MWh = row.get("economics.alternative.cost_per_MWh")
    if not (prices and prices.against == "baseline" and cost_per_MWh):
        return dict(row)
    newly_unmet = (_gap(row) - _gap(stated)) * DAYS_IN_YEAR / row["days"]
    saving = row["economics.annual_saving"] + newly_unmet * cost_per_MWh / KWH_PER_MWH
    fair = appraisal(prices, row["economics.extra_investment"], saving)
    return {**row, **{f"economics.{name}": value for name, value in fair.items()}}


def _gap(row: Mapping[str, Any]) -> float:
    names = "energy_kWh.unmet_space_heating", "energy_kWh.unmet_hot_water"
    return float(sum(row[f"baseline.{name}"] - row[name] for name in names))
