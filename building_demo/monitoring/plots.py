"""The charts of a replay's report. Each draws the measurement too, if the log has one."""

from typing import Any

import numpy as np
import pandas as pd

from building_demo.monitoring import tables
from building_demo.monitoring.result import Replay
from building_demo.results.plots import LEGEND, WIDTH
from heatpump_component.core.figures import COLOURS, figure

_MEASURED = {"color": COLOURS["electricity"], "label": "measured"}
_PREDICTED = {"color": COLOURS["condenser"], "label": "predicted"}
_FEWEST_DAYS = 4  # a shorter log is drawn by its periods
_MOST_LABELS = 6
_BAR_WIDTH = 0.4


def days(result: Replay) -> Any:
    whole, axes = figure(WIDTH, 3.2)
    if len(result.daily) >= _FEWEST_DAYS:
        table, unit = _with_missing_days(result.daily), "kWh a day"
        axes.set_xlabel("" if isinstance(table.index, pd.DatetimeIndex) else "Day")
        for departure in result.departures:
            first, last = (_day_named(day) for day in (departure.first, departure.last))
            half = 0.5 if isinstance(first, int) else pd.Timedelta(hours=12)
            axes.axvspan(
                first - half, last + half, color=COLOURS["desuperheater"], alpha=0.12, lw=0
            )
    else:
        table, unit = result.series, "kWh"
        axes.set_xlabel(table.index.name)
    for column, style in _electricities(result):
        axes.plot(table[column], ".-", linewidth=1, markersize=2, **style)
    if isinstance(table.index, pd.DatetimeIndex):
        _shorten_dates(axes)
    axes.set(ylabel=unit, ylim=(0, 1.05 * axes.get_ylim()[1]))
    whole.legend(**LEGEND)
    return whole


def months(result: Replay) -> Any:
    whole, axes = figure(WIDTH, 3.2)
    table, drawn = result.monthly, _electricities(result)
    places = np.arange(len(table))
    for index, (column, style) in enumerate(drawn):
        offset = _BAR_WIDTH * (index - (len(drawn) - 1) / 2)
        axes.bar(places + offset, table[column], _BAR_WIDTH, **style)
    every = -(-len(table) // _MOST_LABELS)
    axes.set_xticks(places[::every], table.index.astype(str)[::every], fontsize="small")
    axes.set(ylabel="kWh of electricity", xlim=(-1, len(table)))
    whole.legend(**LEGEND)
    return whole


def temperatures(result: Replay) -> Any:
    """Draw the COP of each bin, above the heat that tells how much the bin matters."""
    whole, (COP, heat) = figure(WIDTH, 4.2, 2, 1, sharex=True, height_ratios=[3, 1])
    table = result.by_source_temperature
    if result.has_power:
        COP.plot(table["measured_spf"], "o-", **_MEASURED)
    COP.plot(table["spf"], "o-", **_PREDICTED)
    COP.set(ylabel="Heat over electricity", ylim=(0, 1.05 * COP.get_ylim()[1]))
    heat.bar(table.index, table[tables.HEAT], 0.8 * tables.BIN_WIDTH, color=COLOURS["other"])
    heat.set(ylabel="Heat, kWh", xlabel="°C")
    whole.legend(**LEGEND)
    return whole


def steps(table: pd.DataFrame) -> Any:
    """Draw the supply temperature and the power of `Replay.steps`."""
    whole, axes = figure(WIDTH, 4.2, 2, 1, sharex=True)
    labels = {tables.T_SUPPLY: "Supply, °C", tables.POWER: "Power, W"}
    for panel, (column, label) in zip(axes, labels.items(), strict=True):
        panel.plot(table[f"measured_{column}"], **_MEASURED)
        panel.plot(table[column], linewidth=1.2, **_PREDICTED)
        panel.set_ylabel(label)
    axes[1].set_xlabel(table.index.name)
    if isinstance(table.index, pd.DatetimeIndex):
        _shorten_dates(axes[1])
    whole.legend(*axes[0].get_legend_handles_labels(), **LEGEND)
    return whole


def _shorten_dates(axes: Any) -> None:
    """Whole dates would run into each other."""
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

    ticks = AutoDateLocator(minticks=3, maxticks=_MOST_LABELS + 1)
    axes.xaxis.set(major_locator=ticks, major_formatter=ConciseDateFormatter(ticks))


def _electricities(result: Replay) -> list[tuple[str, dict[str, str]]]:
    measured = [(tables.MEASURED, _MEASURED)] if result.has_power else []
    return [*measured, (tables.ELECTRICITY, _PREDICTED)]


def _with_missing_days(daily: pd.DataFrame) -> pd.DataFrame:
    """An empty row for each day that is skipped breaks the lines there."""
    if isinstance(daily.index, pd.PeriodIndex):
        return daily.to_timestamp().asfreq("D")
    return daily.reindex(range(daily.index[0], daily.index[-1] + 1))


def _day_named(day: str) -> Any:
    return int(day) if day.lstrip("-").isdigit() else pd.Timestamp(day)
