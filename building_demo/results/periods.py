"""A result's series, summed over longer periods such as months and years.

The series is indexed by the hour at which each interval ends. All its intervals are equally long,
except that the last is shorter if the run ended within it.
"""

from typing import Any

import numpy as np
import pandas as pd

from building_demo.inputs.weather import HOURS_IN_YEAR
from building_demo.results.readings import CELSIUS, KW, KWH, SETBACK
from building_demo.results.spf import SERVICES, seasonal_factors
from heatpump_component.core.io.clock import MONTH_LENGTHS

HOURS_IN_DAY = 24

_MONTH_ENDS = HOURS_IN_DAY * np.cumsum(MONTH_LENGTHS)  # hours of the year
_MOMENTARY = "speed", "mode", "sg_ready"  # states at one moment, whose samples have no useful mean
_AVERAGED = "price", "CO2_factor", "urge", SETBACK


def row_hours(series: pd.DataFrame) -> Any:
    """Return the length of each row's interval, in hours."""
    return np.diff(series.index.to_numpy(), prepend=0.0)


def middle_hours(series: pd.DataFrame) -> Any:
    """Return the middle of each row's interval, in hours from the start."""
    return series.index.to_numpy() - row_hours(series) / 2


def hours_of_day(hours: Any) -> Any:
    """Return the hour of the day, from 0 to 23, of each of these hours from the start."""
    return (hours % HOURS_IN_DAY).astype(int)


def by_hour_of_day(hours: Any, values: Any) -> Any:
    """Return the sum of the values for each hour of the day. `hours` holds the time of each."""
    return np.bincount(hours_of_day(hours), values, minlength=HOURS_IN_DAY)


def day_numbers(series: pd.DataFrame) -> Any:
    """Return each row's day, counted from 1."""
    return (middle_hours(series) // HOURS_IN_DAY).astype(int) + 1


def month_numbers(series: pd.DataFrame) -> Any:
    """Return each row's month, counted from 1 and on through the years."""
    years, hours = np.divmod(middle_hours(series), HOURS_IN_YEAR)
    return (len(MONTH_LENGTHS) * years + np.searchsorted(_MONTH_ENDS, hours)).astype(int) + 1


def calendar_months(months: Any) -> Any:
    """Return the month from 1 to 12 for each of these months from the start."""
    return (months - 1) % len(MONTH_LENGTHS) + 1


def year_numbers(series: pd.DataFrame) -> Any:
    """Return each row's year, counted from 1."""
    return (middle_hours(series) // HOURS_IN_YEAR).astype(int) + 1


def in_words(days: float) -> str:
    """Return the length of a run for people to read.

    >>> in_words(365), in_words(2.3), in_words(1 / 96)
    ('365 days', '2.3 days', '0.25 hours')
    """
    return f"{round(days, 2):g} days" if days >= 1 else f"{days * HOURS_IN_DAY:.3g} hours"


def is_one_year(days: float) -> bool:
    """Tell whether a run's sums are those of a year as they stand, without being scaled."""
    return bool(days * HOURS_IN_DAY == HOURS_IN_YEAR)


def summed(series: pd.DataFrame, periods: Any) -> pd.DataFrame:
    """Return SPFs, sums, peaks, and mean temperatures, prices and signals for each period.

    `periods` numbers each row's, and never falls. pandas would take ten times as long for this.
    """
    numbers, firsts = np.unique(periods, return_index=True)
    hours = row_hours(series)
    period_hours = np.add.reduceat(hours, firsts)
    table = {}
    for name, column in zip(series.columns.tolist(), series.to_numpy().T, strict=True):
        if name.endswith(KW):
            table[name] = np.maximum.reduceat(column, firsts)
        elif name.endswith(CELSIUS) or name in _AVERAGED:
            table[name] = np.add.reduceat(column * hours, firsts) / period_hours
        elif name not in _MOMENTARY:
            table[name] = np.add.reduceat(column, firsts)
    factors = {f"spf.{name}": spf for name, spf in seasonal_factors(energies_in(table)).items()}
    # The newer columns come last, so that a reader who counts finds the others in place.
    by_service = {f"spf.{service}": factors.pop(f"spf.{service}") for service in SERVICES}
    table = factors | table | by_service
    return pd.DataFrame(np.transpose(list(table.values())), index=numbers, columns=list(table))


def energies_in(table: Any) -> dict[str, Any]:
    """Return the energies among a table's columns or a row's cells, by the names of their flows."""
    return {name.removesuffix(KWH): kWh for name, kWh in table.items() if name.endswith(KWH)}


def energies(table: pd.DataFrame) -> pd.DataFrame:
    """Return a table's columns of energy, under the names of their flows."""
    columns = table[[name for name in table if name.endswith(KWH)]]
    return columns.rename(columns=lambda name: name.removesuffix(KWH))
