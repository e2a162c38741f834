"""The report's charts. `flow_diagram.py` draws its diagram of energy flows."""

import calendar
import datetime
from collections.abc import Iterator
from typing import Any

import numpy as np

from building_demo.plant import ledger
from building_demo.plant.flows import Use
from building_demo.results.periods import (
    HOURS_IN_DAY,
    calendar_months,
    day_numbers,
    month_numbers,
    row_hours,
)
from building_demo.results.readings import CELSIUS, KWH, TANK_SENSORS
from building_demo.results.result import Result
from heatpump_component.core.figures import COLOURS, figure
from heatpump_component.core.io.clock import MONTH_LENGTHS
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.rating.limits import limit_lines

WIDTH = 4.7
"""The inches of every figure. Its text is then legible on a phone, and in half the width of A4."""

LEGEND = {
    "frameon": False,
    "ncols": 3,
    "loc": "outside upper center",
    "fontsize": 9,
    "columnspacing": 0.9,
}

_COOLEST_HEATS = "subcooler", "condenser"  # these go at the bottom of a stack
_LEAST_HEAT = 1e-3  # kWh; a heater that gave less is not drawn
_LEAST_LIFT = 0.1  # K; at rest the machine's two dew points are equal
_AROUND_ENVELOPE = 15  # K that are shown
_MOST_POINTS = 5000  # more would only make the page larger
_MOST_NAMED_MONTHS = 8  # more have room only for their initials
_DAYS_IN_YEAR = 365
_COMMON_YEAR = 2001  # any year of 365 days, to give the days their dates
_LINE_STYLES = "--", ":", "-.", (0, (6, 6))


def heaters(result: Result) -> list[str]:
    """Return the names of the exchangers and heaters that gave any heat."""
    energy = result.energy_kWh
    made = [flow.name for flow in ledger.flows(Use.MADE) if not flow.needs_cooling]
    stacked = dict.fromkeys([*_COOLEST_HEATS, *made])
    return [name for name in stacked if abs(energy.get(name, 0)) > _LEAST_HEAT]


def monthly_energies(result: Result) -> Any:
    """Draw each calendar month's heat and electricity, as the mean over the years of the run."""
    whole, axes = figure(WIDTH, 3.1)
    months = result.monthly.groupby(calendar_months(result.monthly.index)).sum()
    hours = np.bincount(calendar_months(month_numbers(result.series)) - 1, row_hours(result.series))
    # A month that the run's last year only began counts as that part of a month.
    times_run = hours / (HOURS_IN_DAY * np.array(MONTH_LENGTHS[: len(hours)]))
    months = months.div(np.maximum(times_run, 1), axis=0)
    for heat, bottom, style in _stacked(_heat_columns(result, months)):
        axes.bar(months.index, heat, 0.7, bottom=bottom, **style)
    axes.plot(months[f"electricity{KWH}"], "o-", color=COLOURS["electricity"], label="electricity")
    letters = 3 if len(months) <= _MOST_NAMED_MONTHS else 1
    axes.set_xticks(months.index, [calendar.month_abbr[month][:letters] for month in months.index])
    axes.set_ylabel("kWh a month")
    whole.legend(**LEGEND)
    return whole


def two_days(result: Result) -> Any:
    """Draw the tank and the heat flows on the coldest and the warmest day of the first year."""
    series = result.series
    day_of_row = day_numbers(series)
    whole_days = min(max(int(result.days), 1), _DAYS_IN_YEAR)  # a mere night would seem the coldest
    T_daily = series[f"T_outdoor{CELSIUS}"].groupby(day_of_row).mean().iloc[:whole_days]
    whole, axes = figure(WIDTH, 3.8, 2, 2, sharex=True, sharey="row")
    for (tank, heat), day in zip(axes.T, (T_daily.idxmin(), T_daily.idxmax()), strict=True):
        rows, interval = series[day_of_row == day], row_hours(series)[day_of_row == day]
        hours = rows.index - HOURS_IN_DAY * (day - 1)
        for name, height in TANK_SENSORS.items():
            colour, label = _blue_to_red(height), name.removeprefix("T_")
            T_layer = rows[f"tank.{name}{CELSIUS}"]
            tank.plot(hours, T_layer, _line_or_dot(rows), color=colour, label=label)
        powers = {name: kWh / interval for name, kWh in _heat_columns(result, rows).items()}
        edges = [hours[0] - interval[0], *hours]
        for power, bottom, style in _stacked(powers):  # a bar for each row would be slow to draw
            heat.stairs(bottom + power, edges, baseline=bottom, fill=True, linewidth=0, **style)
        date = datetime.date(_COMMON_YEAR, 1, 1) + datetime.timedelta(days=int(day) - 1)
        tank.set_title(f"{date.day} {date:%b}, {T_daily[day]:z.0f} °C outdoors", fontsize=10)
        heat.set(xlabel="Hour", xlim=(0, HOURS_IN_DAY), xticks=range(0, HOURS_IN_DAY + 1, 6))
    rows_of_panels = ("Tank layers, °C", "upper"), ("Heat, kW", "lower")
    for (left, _), (label, side) in zip(axes, rows_of_panels, strict=True):
        left.set_ylabel(label)
        in_one_row = {"loc": f"outside {side} center", "ncols": 5, "handlelength": 1}
        whole.legend(*left.get_legend_handles_labels(), **LEGEND | in_one_row)
    return whole


def operating_points(result: Result) -> Any:
    """Draw the dew points at which the compressor ran, and the machine's limits."""
    whole, axes = figure(WIDTH, 3.1)
    evaporating = result.series[f"T_evaporating{CELSIUS}"]
    condensing = result.series[f"T_condensing{CELSIUS}"]
    running = np.flatnonzero(condensing > evaporating + _LEAST_LIFT)
    shown = running[:: 1 + len(running) // _MOST_POINTS]
    x, y = evaporating.iloc[shown], condensing.iloc[shown]
    style = {"color": COLOURS["condenser"], "alpha": 0.4, "markersize": 4, "rasterized": True}
    axes.plot(x, y, ".", label="running", **style)

    lines = limit_lines(result.plant.machine)
    limits = {name: np.array(line) - ZERO_CELSIUS for name, line in lines.items()}
    for index, (name, line) in enumerate(limits.items()):
        dashes = "-" if name == "envelope" else _LINE_STYLES[index % len(_LINE_STYLES)]
        axes.plot(*line, color="#55606d", linestyle=dashes, label=name)
    # The other limits may lie far from the envelope, or from where the machine runs.
    if "envelope" in limits:
        for set_range, ends in zip((axes.set_xlim, axes.set_ylim), limits["envelope"], strict=True):
            set_range(min(ends) - _AROUND_ENVELOPE, max(ends) + _AROUND_ENVELOPE)
    elif running.size:
        axes.set_xlim(x.min() - 25, x.max() + 15)
        axes.set_ylim(y.min() - 12, y.max() + 22)
    axes.set(xlabel="Evaporating dew point, °C", ylabel="Condensing dew point, °C")
    whole.legend(**LEGEND | {"ncols": 2})
    return whole


def source_temperature(result: Result) -> Any:
    """Draw each day's mean and range of the source's temperature, beside the outdoor air's."""
    whole, axes = figure(WIDTH, 3.1)
    days = result.series.groupby(day_numbers(result.series))
    outdoors = days[f"T_outdoor{CELSIUS}"].mean()
    axes.plot(
        outdoors, _line_or_dot(outdoors), color=COLOURS["other"], linewidth=0.8, label="outdoors"
    )
    source, colour = days[f"ground.T_brine{CELSIUS}"], COLOURS["evaporator"]
    mean = source.mean()
    axes.fill_between(mean.index, source.min(), source.max(), color=colour, alpha=0.25, linewidth=0)
    axes.plot(mean, _line_or_dot(mean), color=colour, label="source: daily mean and range")
    axes.set(xlabel="Day", ylabel="°C")
    whole.legend(**LEGEND)
    return whole


def _heat_columns(result: Result, table: Any) -> dict[str, Any]:
    """Return each heater's column of a table, with the condenser's heating and cooling apart."""
    columns = {name: table[f"{name}{KWH}"] for name in heaters(result)}
    if "cooling" in result.energy_kWh and "condenser" in columns:
        cooling = table[f"cooling{KWH}"]
        columns["condenser"] = columns["condenser"] + cooling
        columns["cooling"] = -cooling
    return columns


def _stacked(columns: dict[str, Any]) -> Iterator[tuple[Any, Any, dict[str, str]]]:
    """Yield each column with its bottom and style. Negative values go down from zero."""
    top = 0.0
    for name, column in columns.items():
        bottom = np.where(column < 0, 0, top)
        yield column, bottom, {"color": COLOURS.get(name, COLOURS["other"]), "label": name}
        top = top + np.maximum(column, 0)


def _line_or_dot(points: Any) -> str:
    """A line through a single point would not show."""
    return "-" if len(points) > 1 else "o"


def _blue_to_red(share: float) -> tuple[float, float, float]:
    return 0.2 + 0.6 * share, 0.45 - 0.25 * share, 0.75 - 0.6 * share
