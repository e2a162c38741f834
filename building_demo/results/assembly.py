"""From the readings of a run to its `Result`."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import fmu_src
from building_demo.design.design_day import DesignConditions
from building_demo.engines.base import Snapshot
from building_demo.plant import ledger
from building_demo.plant.flows import Use
from building_demo.plant.model import PlantModel
from building_demo.plant.plant import Plant
from building_demo.plant.plant_inputs import PRICES
from building_demo.plant.site import contradictions
from building_demo.plant.timeline import Timeline
from building_demo.results.metering import metering_of
from building_demo.results.readings import KWH, as_columns, gauges, in_table_order, peaks, totals
from building_demo.results.result import Result
from building_demo.results.signals import signals
from heatpump_component import RunError
from heatpump_component.core.schema.units import HOUR
from heatpump_component.core.tracing.kernel import Array

_LARGEST_BALANCE_ERROR = 1e-6  # rounding alone gives far less, so more shows a bug


class Rows(NamedTuple):
    """The readings at some times, as arrays under the headings of the series' columns."""

    times: Array
    """In seconds from the start of the run."""
    totals: dict[str, Array]
    others: dict[str, Array]

    @classmethod
    def of(cls, model: PlantModel, times: Array, snapshots: Snapshot) -> "Rows":
        """Read snapshots in which each number is an array over the times."""
        others = as_columns([*gauges(model, snapshots), *peaks(snapshots)])
        return cls(times, _copied(as_columns(totals(model, snapshots))), _copied(others))


def assemble(
    plant: Plant,
    timeline: Timeline,
    parts: Sequence[Rows],
    *,
    engine: str,
    step: float,
    fmu: "fmu_src.BuiltFmu | None",
    is_overridden: bool = False,
) -> Result:
    """Return the result of a run whose first reading is that at its start."""
    series = _series(plant, timeline, parts, step)
    result = Result(
        plant=plant,
        engine=engine,
        fmu=fmu,
        step=step,
        weather_name=timeline.weather.name,
        series=series,
        site_notices=tuple(contradictions(plant, timeline.weather)),
        design_conditions=DesignConditions.of(plant, timeline),
        calendar=timeline.calendar,
        metering=metering_of(plant, timeline, series, step),
        price_varies=_price_varies(plant, timeline),
        is_overridden=is_overridden,
    )
    if not result.balance_error <= _LARGEST_BALANCE_ERROR:
        raise RunError(f"The energy balance is off by {result.balance_error:.1e}, which is a bug")
    return result


def _price_varies(plant: Plant, timeline: Timeline) -> bool:
    """The series cannot tell this, since it holds only each row's mean."""
    if table := timeline.inputs.tables.get(PRICES):
        return bool(np.ptp(table.series.values))
    return bool(plant.economics and np.ptp(plant.economics.electricity_price))


def _copied(readings: dict[str, Any]) -> dict[str, Array]:
    """A reading may be a view of its snapshots, and would keep all of them in memory."""
    return {name: np.array(values) for name, values in readings.items()}


def _series(plant: Plant, timeline: Timeline, parts: Sequence[Rows], step: float) -> pd.DataFrame:
    """Join the readings, and turn totals into each interval's gain."""
    times = np.concatenate([part.times for part in parts])
    columns = signals(plant, timeline, times, step)
    for name in parts[0].totals:
        columns[name] = np.diff(np.concatenate([part.totals[name] for part in parts]))
    for name in parts[0].others:
        columns[name] = np.concatenate([part.others[name] for part in parts])[1:]
    if not (plant.pv or plant.household):
        for flow in ledger.flows(Use.METERED):
            del columns[f"{flow.name}{KWH}"]
    names = in_table_order(columns)
    table = np.array([columns[name] for name in names])
    hours = pd.Index(times[1:] / HOUR, name="time [h]")
    return pd.DataFrame(table.T, index=hours, columns=names, copy=False)
