"""The figures by which the cases of a sweep or a search are ranked, and their words."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from building_demo.results.periods import in_words, is_one_year
from building_demo.studies import comfort

LARGEST_UNMET = "largest_unmet_share"


@dataclass(frozen=True)
class Measure:
    """One column of a case's row."""

    column: str
    name: str
    """Its name within a sentence."""
    unit: str = ""
    style: str = "z,.0f"
    is_better_high: bool = False
    is_sum: bool = False
    """Whether it grows with the length of the run."""

    @property
    def heading(self) -> str:
        return f"{self.name}, {self.unit}" if self.unit else self.name

    @property
    def best(self) -> str:
        return f"{'highest' if self.is_better_high else 'lowest'} {self.name}"

    def number(self, value: Any) -> str:
        return "none" if pd.isna(value) else format(value, self.style)

    def text(self, value: Any) -> str:
        return self.number(value) if pd.isna(value) else f"{self.number(value)} {self.unit}".strip()


_MONEY = "money"  # stands for the currency, until the cases are known
_SMALL_SUM = 100  # below this, a whole number would hide the differences between cases

_MEASURES = [
    Measure("spf.system", "system SPF", style=".2f", is_better_high=True),
    Measure("gain", "gain over the baseline", style="+z.1%", is_better_high=True),
    Measure("economics.net_present_value", "net present value", _MONEY, is_better_high=True),
    Measure("energy_kWh.electricity", "electricity", "kWh", is_sum=True),
    Measure("figures.cost", "cost of energy", _MONEY, is_sum=True),
    Measure("figures.CO2_kg", "CO₂", "kg", is_sum=True),
    Measure("figures.peak_power_kW", "peak power", "kW", ".2f"),
    Measure("figures.peak_import_kW", "peak power from the grid", "kW", ".2f"),
    Measure("figures.starts", "number of starts"),
    Measure("figures.cold_Kh", "shortfall of room temperature", "K h", is_sum=True),
    Measure("figures.warm_Kh", "excess of room temperature", "K h", is_sum=True),
    Measure("figures.unmet_hot_water_kWh", "unmet hot water", "kWh", is_sum=True),
    Measure("figures.self_consumption", "self-consumption", style=".1%", is_better_high=True),
    Measure("figures.self_sufficiency", "self-sufficiency", style=".1%", is_better_high=True),
    Measure(LARGEST_UNMET, "largest unmet share of one demand", style=".1%"),
    Measure("backup_share", "heat from the backup", style=".1%"),
]


def as_shown(row: Mapping[str, Any]) -> dict[str, Any]:
    """Return a case's row for a reader.

    It gets the unmet share by which cases are excluded. A machine without desuperheater and
    subcooler is its own baseline, so that its gain is exactly zero, and is left out.
    """
    if row["error"]:
        return dict(row)
    return {**row, LARGEST_UNMET: comfort.largest_unmet_share(row), "gain": row["gain"] or None}


def measures_of(table: pd.DataFrame) -> dict[str, Measure]:
    """Return the measures that a table of cases has, by their columns, in its currency."""
    measures = {}
    for measure in _MEASURES:
        if measure.column not in table or table[measure.column].isna().all():
            continue
        if measure.unit == _MONEY:
            measure = replace(measure, unit=" or ".join(table["figures.currency"].unique()))
        if measure.is_sum and table[measure.column].astype(float).abs().max() < _SMALL_SUM:
            measure = replace(measure, style="z.2f")
        measures[measure.column] = measure
    return measures


def period_in_words(days: float) -> str:
    """Return the time over which sums were taken, to follow one of them."""
    return "a year" if is_one_year(days) else f"in {in_words(days)}"
