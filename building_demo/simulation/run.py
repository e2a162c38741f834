"""One plant through its days, a chunk of days at a time, so that memory use stays flat."""

import contextlib
from collections.abc import Callable, Generator
from typing import Any

import numpy as np
import pandas as pd

from building_demo.engines.base import FailedStep, SimulationEngine, Snapshot
from building_demo.inputs.surroundings import Surroundings
from building_demo.plant.assembly import initial_state, plant_model
from building_demo.plant.model import PlantModel, PlantState
from building_demo.plant.plant import Plant
from building_demo.plant.site import contradictions
from building_demo.plant.timeline import Timeline
from building_demo.results.readings import in_table_order, meters, thermometers
from building_demo.results.result import Result
from building_demo.simulation.failures import check_snapshots, explained
from building_demo.simulation.options import Options
from heatpump_component import Outputs, RunError
from heatpump_component.core.schema.records import rebuild
from heatpump_component.core.schema.units import DAY, HOUR

WARM_UP_DAYS = 14
"""So many of the weather's last days are run before anything is counted. It is our estimate of how
long tank and house take to forget their initial state."""

_CHUNK_STEPS = 30_000  # the surroundings of so many steps take a few megabytes
_LARGEST_BALANCE_ERROR = 1e-6  # rounding alone gives far less, so more shows a bug

Progress = Callable[[float], None]
"""A function that is told the share of a run that is done."""


def run(
    plant: Plant,
    options: Options,
    progress: Progress = lambda _: None,
    timeline: Timeline | None = None,
) -> Result:
    """Simulate one plant. Passing its `timeline` saves reading the weather again."""
    timeline = timeline or Timeline(plant)
    on_site = plant.at_altitude(timeline.weather.altitude)
    model = plant_model(on_site, options.step)
    totals, temperatures = [], []
    with contextlib.closing(snapshots(on_site, model, options, timeline)) as chunks:
        for days_done, chunk in chunks:
            totals.append(_copied(meters(model, chunk)))
            temperatures.append(_copied(thermometers(model, chunk)))
            progress((WARM_UP_DAYS + days_done) / (WARM_UP_DAYS + options.days))

    result = Result(
        plant=plant,
        engine=options.engine,
        fmu=options.fmu,
        step=options.step,
        weather_name=timeline.weather.name,
        series=_series(totals, temperatures, options),
        site_notices=tuple(contradictions(plant, timeline.weather)),
    )
    if not result.balance_error <= _LARGEST_BALANCE_ERROR:
        raise RunError(f"The energy balance is off by {result.balance_error:.1e}, which is a bug")
    return result


def snapshots(
    plant: Plant, model: PlantModel, options: Options, timeline: Timeline
) -> Generator[tuple[int, Snapshot], None, None]:
    """Run the warm-up and the counted days, and yield the day reached after each chunk of them.

    With it comes a snapshot in which each number is an array over the chunk's intervals.
    """
    first_row = timeline.days(-WARM_UP_DAYS, 1, options.step)[0]
    start = initial_state(plant, model, rebuild(Surroundings(), first_row.tolist()))
    template = Snapshot(plant=start, machine=Outputs())
    blocks_in_interval = options.interval // options.block
    chunk_days = max(1, int(_CHUNK_STEPS * options.step / DAY))
    with _engine(plant, model, start, options) as engine:
        for first_day in range(-WARM_UP_DAYS, options.days, chunk_days):
            days = min(chunk_days, options.days - first_day)
            steps = timeline.days(first_day, days, options.step)
            try:
                after_blocks = engine.advance(
                    steps.reshape(-1, options.block_steps, steps.shape[1])
                )
            except FailedStep as failure:
                time = failure.steps_before * options.step - WARM_UP_DAYS * DAY
                raise explained(plant, failure, time) from None
            times = first_day * DAY + options.block * np.arange(1.0, len(after_blocks) + 1)
            chunk = rebuild(template, after_blocks.T)
            check_snapshots(plant, chunk, times)
            if blocks_in_interval > 1:
                after_intervals = after_blocks[blocks_in_interval - 1 :: blocks_in_interval]
                chunk = rebuild(template, after_intervals.T)
            yield first_day + days, chunk


def _copied(readings: dict[str, Any]) -> dict[str, Any]:
    """A reading may be a view of its chunk's snapshots, and would keep all of them in memory."""
    return {name: np.array(values) for name, values in readings.items()}


def _series(
    totals: list[dict[str, Any]], temperatures: list[dict[str, Any]], options: Options
) -> pd.DataFrame:
    """Join the chunks' readings, turn totals into each interval's gain, and drop the warm-up."""

    def joined(chunks: list[dict[str, Any]], name: str) -> Any:
        return np.concatenate([chunk[name] for chunk in chunks])

    columns = {name: np.diff(joined(totals, name)) for name in totals[0]}
    columns |= {name: joined(temperatures, name) for name in temperatures[0]}
    names = in_table_order(columns)
    rows = round(options.days * DAY / options.interval)
    table = np.array([columns[name][-rows:] for name in names])
    hours = pd.Index(np.arange(1, rows + 1) * (options.interval / HOUR), name="time [h]")
    return pd.DataFrame(table.T, index=hours, columns=names, copy=False)


def _engine(
    plant: Plant, model: PlantModel, start: PlantState, options: Options
) -> contextlib.AbstractContextManager[SimulationEngine]:
    """Each engine is imported only when it is chosen, since FMPy is slow to import."""
    if options.engine == "direct":
        from building_demo.engines.direct import DirectEngine

        return contextlib.nullcontext(
            DirectEngine(plant.machine, model, start, options.block_steps)
        )
    from building_demo.engines.cosimulation import cosimulation

    source = options.fmu or plant.machine
    return cosimulation(source, model, start, is_native=options.engine == "native")
