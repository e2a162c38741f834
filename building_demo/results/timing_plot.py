"""The report's chart of when electricity is used, against its price and the PV's yield."""

import calendar
from typing import Any

import numpy as np
import pandas as pd

from building_demo.results import periods
from building_demo.results.plots import LEGEND, WIDTH
from building_demo.results.result import Result
from heatpump_component.core.figures import COLOURS, figure

# They are shown by their months, as either is the summer of one hemisphere.
_SEASONS = (12, 1, 2), (6, 7, 8)
_USES = {
    "household": COLOURS["other"],
    "space heating": COLOURS["condenser"],
    "hot water": COLOURS["desuperheater"],
    "cooling and standby": COLOURS["cooling"],
}
_PV_COLOUR = "#2e8b46"


def has_timing(result: Result) -> bool:
    """Tell whether the hour of use matters to this plant, and its series shows that hour."""
    plant = result.plant
    matters = result.price_varies or plant.pv or plant.control.strategy != "standard"
    return bool(matters and result.series.index[0] <= 1)


def mean_days(result: Result) -> dict[str, pd.DataFrame]:
    """Return the mean kW and price in each hour of the day, for each season of the run."""
    series = result.series
    energy, hours = periods.energies(series), periods.row_hours(series)
    for_heat = energy.electricity_for_space_heating + energy.electricity_for_hot_water
    integrals = pd.DataFrame(
        {
            "household": energy.get("household", 0.0),
            "space heating": energy.electricity_for_space_heating,
            "hot water": energy.electricity_for_hot_water,
            "cooling and standby": energy.electricity - for_heat,
            "PV": energy.get("pv", 0.0),
            "price": series["price"] * hours,
            "hours": hours,
        }
    )
    months = periods.calendar_months(periods.month_numbers(series))
    hour_of_day = periods.hours_of_day(periods.middle_hours(series))
    days = {}
    for season in _SEASONS:
        if (is_in := np.isin(months, season)).any():
            sums = integrals[is_in].groupby(hour_of_day[is_in]).sum()
            shown = [month for month in season if month in months]
            names = calendar.month_name if len(shown) == 1 else calendar.month_abbr
            title = ", ".join(names[month] for month in shown)
            days[title] = sums.drop(columns="hours").div(sums["hours"], axis=0)
    return days


def timing(result: Result) -> Any:
    """Draw the mean day of each season: the electricity used and the PV, and below it the price."""
    days, rows = mean_days(result), 2 if result.price_varies else 1
    layout = {"sharex": True, "sharey": "row", "squeeze": False, "height_ratios": [5, 2][:rows]}
    whole, axes = figure(WIDTH, 2.4 + rows, rows, len(days), **layout)
    for column, (title, day) in zip(axes.T, days.items(), strict=True):
        edges = np.arange(len(day) + 1)
        top = np.zeros(len(day))
        for use, colour in _USES.items():
            if use != "household" or result.plant.household:
                label = use if result.plant.cooling else use.removeprefix("cooling and ")
                column[0].bar(day.index + 0.5, day[use], 0.9, top, color=colour, label=label)
                top = top + day[use].to_numpy()
        line = {"baseline": None, "linewidth": 2}
        if result.plant.pv:
            column[0].stairs(day["PV"], edges, color=_PV_COLOUR, label="PV", **line)
        if result.price_varies:
            column[1].stairs(day["price"], edges, color=COLOURS["electricity"], **line)
            column[1].axhline(0, color=COLOURS["other"], linewidth=0.8)
        column[0].set_title(title, fontsize=10)
        hours = range(0, periods.HOURS_IN_DAY + 1, 6)
        column[-1].set(xlabel="Hour", xlim=(0, periods.HOURS_IN_DAY), xticks=hours)
    axes[0, 0].set_ylabel("Electricity, kW")
    if result.price_varies:
        axes[1, 0].set_ylabel(f"{result.figures['currency']}/kWh", parse_math=False)
    handles = axes[0, 0].get_legend_handles_labels()
    whole.legend(*handles, **LEGEND)
    return whole
