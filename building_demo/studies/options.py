"""The options of a study side by side: which of them compete, and how each stands to the first.

A study *compares options* if its only axis is its variants, or a short list of one key's values.

An option competes for the lowest bill only if it ran, meets each demand, and keeps the rooms as
warm in winter and as cool in summer as the others do. Otherwise it would win by giving less.
"""

import functools
import string
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from building_demo.plant_file import FILE_KEYS
from building_demo.results import costs
from building_demo.results.client.outlook import Outlook
from building_demo.results.result import Result
from building_demo.results.uncertainty import Interval
from building_demo.results.wording import Rounding
from building_demo.simulation import simulate
from building_demo.studies import comfort
from building_demo.studies.reports.measures import as_shown
from building_demo.studies.study import VARIANT, Study
from building_demo.studies.variables import Variable, as_text, value_text
from heatpump_component.core.schema.units import ZERO_CELSIUS

MOST_OPTIONS = 6
"""So many columns fit a sheet of A4, and a phone."""

BILL = "running_cost"
"""The cost of a year's energy and service. If no whole years were run, that of the days' energy."""

_OTHER_DEMAND = 0.05  # share by which a demand differs before we say so; our choice
_HEAT_SERVICES = "space_heating", "hot_water"
_SUMS = (
    *("energy_kWh.", "figures.cost", "figures.CO2_kg", "figures.cold_Kh", "figures.warm_Kh"),
    *("figures.starts", "figures.backup_kWh", "figures.unmet_hot_water_kWh"),
    *("starts", "defrosts", "run_hours", "cold_hours", "hot_hours", "extrapolation_hours"),
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Option:
    """One case of a study that compares options."""

    letter: str
    name: str
    changes: Mapping[str, Any]
    """The keys by which it departs from the study's plant, as a file states them."""
    row: Mapping[str, Any]


@dataclass(frozen=True, kw_only=True, eq=False)
class Outcome(Option):
    """An option that did not fail."""

    result: Result
    sampling_error: str = ""
    """Why it has no intervals, although they were asked for."""

    @property
    def outlook(self) -> Outlook:
        return Outlook(self.result)

    @functools.cached_property
    def figures(self) -> dict[str, Any]:
        """Its row, with the `BILL`, and with the sums of several years as those of their mean."""
        return self._with_bill(as_shown(self.row))

    @functools.cached_property
    def samples(self) -> pd.DataFrame:
        """The same figures for each sampled year, if there are any."""
        if (uncertainty := self.result.uncertainty) is None:
            return pd.DataFrame()
        figures = {name: uncertainty.table[name] for name in uncertainty.intervals}
        return pd.DataFrame(self._with_bill(figures))

    @property
    def bill(self) -> float:
        return float(self.figures[BILL])

    @property
    def investment(self) -> float | None:
        """`None` unless it is known. Zero is the default, so it counts only if it is stated."""
        total = self.row.get("economics.investment")
        return total if total or "economics.investment" in self.changes else None

    @property
    def shortfalls(self) -> dict[str, float]:
        """The unmet share of each service that it fails to give."""
        shares = comfort.unmet_shares(self.row)
        return {service: share for service, share in shares.items() if share > comfort.MOST_UNMET}

    def demand(self, service: str) -> float:
        """Return the kWh that were asked of it for a service, whether or not it gave them."""
        return float(sum(self.figures[f"energy_kWh.{part}{service}"] for part in ("", "unmet_")))

    def extra_demands(self, other: "Outcome") -> dict[str, float]:
        """Return the share by which each demand exceeds another option's, where that is notable."""
        services = [service for service in _HEAT_SERVICES if other.demand(service) > 0]
        shares = {service: self.demand(service) / other.demand(service) - 1 for service in services}
        return {service: share for service, share in shares.items() if abs(share) > _OTHER_DEMAND}

    def interval(self, name: str) -> Interval | None:
        return Interval.of(self.samples[name]) if name in self.samples else None

    def is_cooler_than(self, other: "Outcome") -> bool:
        """Tell whether its rooms are kept cooler than those of another option.

        A lower set point counts, however little. So does a setback, if the rooms are noticeably
        cooler than the other's. Rooms that are warmer than their set point set no standard.
        """
        rooms, other_rooms = self.row[comfort.ROOMS], other.row[comfort.ROOMS]
        if other_rooms is None:  # the other was never heated
            return False
        set_point, other_set_point = (each.result.plant.house.set_point for each in (self, other))
        standard = min(other_set_point - ZERO_CELSIUS, other_rooms)
        is_noticeable = rooms is not None and rooms < standard - comfort.NOTICEABLY_COOLER
        return bool(set_point < other_set_point or is_noticeable)

    def cools_less_than(self, other: "Outcome") -> bool:
        """Tell whether another option cools the rooms further, or cools them at all."""
        own, others = self.result.plant.cooling, other.result.plant.cooling
        return bool(others and (own is None or own.set_point > others.set_point))

    @property
    def make(self) -> object:
        """Machines that differ in this rest on different data, and each has errors of its own."""
        machine = self.result.plant.machine
        return machine.name, machine.fit

    def _with_bill(self, figures: Mapping[str, Any]) -> dict[str, Any]:
        outlook = self.outlook
        found = {
            name: outlook.in_period(value) if name.startswith(_SUMS) else value
            for name, value in figures.items()
            if value is not None
        }
        has_service = outlook.years and "economics.annual_cost" in found
        return found | {BILL: found["economics.annual_cost" if has_service else "figures.cost"]}


@dataclass(frozen=True)
class Comparison:
    """All options of a study, in its order."""

    options: Sequence[Option]

    @property
    def ran(self) -> list[Outcome]:
        return [option for option in self.options if isinstance(option, Outcome)]

    @property
    def first(self) -> Outcome:
        """The option that the others are set against: the first that competes, or else ran."""
        return next((each for each in self.ran if not self.gives_less(each)), self.ran[0])

    @property
    def has_one_currency(self) -> bool:
        return len({option.outlook.prices.currency for option in self.ran}) == 1

    @property
    def has_several_makes(self) -> bool:
        return len({option.make for option in self.ran}) > 1

    @property
    def rounding(self) -> Rounding:
        """That of the bills, and of what a client is told of their differences."""
        return Rounding.to_compare(*(option.bill for option in self.ran))

    @property
    def ranked(self) -> list[Outcome]:
        """The options that compete, from the lowest bill to the highest."""
        competing = [option for option in self.ran if not self.gives_less(option)]
        return sorted(competing, key=lambda option: option.bill) if self.has_one_currency else []

    def gives_less(self, option: Outcome) -> bool:
        """Tell whether an option misses a demand, or gives less comfort than another."""
        return bool(option.shortfalls or self.other_rooms(option))

    def other_rooms(self, option: Outcome) -> str:
        """Return "cooler" or "warmer" if an option saves by that on one that misses no demand."""
        adequate = [other for other in self.ran if not other.shortfalls]
        if any(map(option.is_cooler_than, adequate)):
            return "cooler"
        return "warmer" if any(map(option.cools_less_than, adequate)) else ""

    def appraisal(self, option: Outcome) -> dict[str, Any] | None:
        """Return an option's payback against the first, or `None` if there is none to tell."""
        first = self.first
        if option is first or option not in self.ranked or not option.outlook.years:
            return None
        if option.investment is None or first.investment is None:
            return None
        extra_investment = option.investment - first.investment
        return costs.appraisal(first.outlook.prices, extra_investment, first.bill - option.bill)

    def differences(self, option: Outcome, other: Outcome, name: str) -> pd.Series | None:
        """Return an option's figure less the other's, in each sampled year that both have."""
        is_money = name in (BILL, "figures.cost")
        if option is other or (is_money and not self.has_one_currency):
            return None
        if name not in option.samples or name not in other.samples:
            return None
        return (option.samples[name] - other.samples[name]).dropna()

    def difference_interval(self, option: Outcome, name: str) -> Interval | None:
        """Return the interval of an option's figure less the first's."""
        differences = self.differences(option, self.first, name)
        return None if differences is None else Interval.of(differences)

    def payback_interval(self, option: Outcome) -> Interval | None:
        """Return the interval of the year in which an option has paid back against the first."""
        appraisal, extra_bills = self.appraisal(option), self.differences(option, self.first, BILL)
        if appraisal is None or extra_bills is None:
            return None
        prices, extra_investment = self.first.outlook.prices, appraisal["extra_investment"]
        years = [
            costs.appraisal(prices, extra_investment, saving=-extra_bill)["payback_year"]
            for extra_bill in extra_bills
        ]
        return Interval.of([np.inf if year is None else year for year in years])


def compares_options(study: Study) -> bool:
    """Tell whether a study's cases are few enough, and on one axis, to stand side by side."""
    variables = study.variables()
    is_one_list = study.samples is None and len(variables) == 1
    return is_one_list and 2 <= len(variables[0].values) <= MOST_OPTIONS


def comparison_of(
    study: Study, rows: Sequence[Mapping[str, Any]], *, with_baselines: bool
) -> Comparison:
    """Return the options for the rows of a study that compares options.

    Each is run once more here, since what a client is told needs more than a row holds.
    """
    (variable,) = study.variables()
    settings = replace(study.options, engine="direct", baseline=with_baselines)
    options = []
    for letter, value, row in zip(string.ascii_uppercase, variable.values, rows, strict=False):
        case = {variable.key: value}
        option = Option(
            letter=letter,
            name=_name_of(variable, value),
            changes=study.variants[value] if variable.key == VARIANT else case,
            row=row,
        )
        if not row["error"]:
            with warnings.catch_warnings(action="ignore"):  # the row holds them
                result = simulate(study.plant_of(case), **vars(settings))
            option = Outcome(**vars(option), result=result)
        options.append(option)
    return Comparison(options)


def _name_of(variable: Variable, value: Any) -> str:
    """Name an option by its value. A bare number gets its key, and a file loses its folder."""
    in_si = variable.in_si(value)
    if variable.quantity and not isinstance(in_si, int | float):
        return as_text(value)  # the key is removed, or its value was refused
    text = value_text(variable.quantity, in_si)
    if variable.quantity and variable.quantity.shown == "1":
        return f"{variable.key.rpartition('.')[2].replace('_', ' ')} {text}"
    if variable.key in ("machine", *FILE_KEYS):
        names = {PurePath(str(each)).name for each in variable.values}
        return PurePath(text).name if len(names) == len(variable.values) else text
    return text
