"""One plant through its days, a chunk at a time, so that memory stays flat."""

import contextlib
from collections.abc import Callable

import numpy as np
import pandas as pd

from building_demo.engines.base import Engine, Snapshot
from building_demo.plant.model import PlantModel, PlantState, initial_state, plant_model
from building_demo.plant.plant import Plant
from building_demo.plant.surroundings import Surroundings
from building_demo.plant.timeline import Timeline
from building_demo.results.readings import meters, thermometers
from building_demo.results.result import Result
from building_demo.simulation.options import Options
from heatpump_component import Outputs, RunError
from heatpump_component.core.records import rebuild
from heatpump_component.core.units import DAY, HOUR

WARM_UP_DAYS = 14
"""The last days of the weather, run before anything is counted."""

_CHUNK_STEPS = 30_000
_LARGEST_BALANCE_ERROR = 1e-6

Progress = Callable[[float], None]


def run(
    plant: Plant,
    options: Options,
    progress: Progress = lambda _: None,
    timeline: Timeline | None = None,
) -> Result:
    timeline, model = timeline or Timeline(plant), plant_model(plant, options.step)
    outside = rebuild(Surroundings(), timeline.days(-WARM_UP_DAYS, 1, options.step)[0].tolist())
    start = initial_state(plant, model, outside)
    chunk_days = max(1, int(_CHUNK_STEPS * options.step / DAY))
    blocks_a_row = options.interval // options.block

    totals, temperatures = [], []
    with _engine(plant, model, start, options) as engine:
        for first in range(-WARM_UP_DAYS, options.days, chunk_days):
            count = min(chunk_days, options.days - first)
            steps = timeline.days(first, count, options.step)
            rows = engine.advance(steps.reshape(-1, options.block_steps, steps.shape[1]))
            if not np.isfinite(rows).all():
                raise RunError(f"The simulation lost its numbers before day {first + count}")
            kept = rebuild(Snapshot(start, Outputs()), rows[blocks_a_row - 1 :: blocks_a_row].T)
            totals.append(np.array(list((metered := meters(model, kept)).values())))
            temperatures.append(np.array(list((measured := thermometers(model, kept)).values())))
            progress((WARM_UP_DAYS + first + count) / (WARM_UP_DAYS + options.days))

    counted = round(options.days * DAY / options.interval)
    columns = np.vstack(
        [np.diff(np.hstack(totals))[:, -counted:], np.hstack(temperatures)[:, -counted:]]
    )
    hours = pd.Index(np.arange(1, counted + 1) * (options.interval / HOUR), name="time [h]")
    series = pd.DataFrame(columns.T, index=hours, columns=[*metered, *measured], copy=False)
    result = Result(
        plant=plant,
        engine=options.engine,
        step=options.step,
        weather_name=timeline.weather.name,
        series=series,
    )
    if not result.balance_error <= _LARGEST_BALANCE_ERROR:
        raise RunError(f"The energy balance is off by {result.balance_error:.1e}, which is a bug")
    return result


def _engine(
    plant: Plant, model: PlantModel, start: PlantState, options: Options
) -> contextlib.AbstractContextManager[Engine]:
    if options.engine == "direct":
        from building_demo.engines.direct import DirectEngine

        return contextlib.nullcontext(
            DirectEngine(plant.machine, model, start, options.block_steps)
        )
    from building_demo.engines.cosimulation import cosimulation

    return cosimulation(plant.machine, model, start, is_native=options.engine == "native")
