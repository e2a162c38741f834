"""A plant and its baseline, side by side on two cores."""

import signal
import warnings
from dataclasses import replace

from building_demo.plant.plant import Plant
from building_demo.results.cautions import cautions
from building_demo.results.result import Result
from building_demo.simulation import options as choices
from building_demo.simulation.options import Options
from building_demo.simulation.run import Progress, run
from heatpump_component import HeatPumpWarning, RunError
from heatpump_component.core.units import HOUR


def simulate(
    plant: Plant,
    *,
    days: int | None = None,
    years: int | None = None,
    step: float = 60.0,
    interval: float = HOUR,
    engine: str = "fmu",
    baseline: bool = True,
    progress: Progress = lambda _: None,
) -> Result:
    """Run a plant from the 1st of January: a year, unless `days` or `years` say otherwise.

    `step` and `interval`, the time between the rows of the series, are in seconds. `progress` hears
    the share that is done. Anything that casts doubt on the result is a `HeatPumpWarning`.
    """
    plant.check()
    plain = plant.as_baseline() if baseline else plant
    days = choices.choose_days(plant, days, years)
    interval = choices.choose_interval(interval, days)
    options = Options(
        engine=choices.choose_engine(engine),
        days=days,
        interval=interval,
        block_steps=choices.choose_block_steps([plant, plain], step, interval),
    )
    choices.check_set_point(plant)
    if plain is plant:
        result = run(plant, options, progress)
        result = replace(result, baseline=result) if baseline else result
    else:
        result = _run_both(plant, plain, options, progress)
    for caution in cautions(result):
        choices.notify(caution)
    return result


def _run_both(plant: Plant, plain: Plant, options: Options, progress: Progress) -> Result:
    """loky, unlike multiprocessing, does not run the caller's script again in the new process."""
    import loky

    executor = loky.ProcessPoolExecutor(max_workers=1, initializer=_leave_talking_to_parent)
    try:
        baseline = executor.submit(run, plain, options)
        return replace(run(plant, options, progress), baseline=baseline.result())
    except loky.BrokenProcessPool:
        raise RunError("The process that ran the baseline ended unexpectedly") from None
    finally:
        executor.shutdown(kill_workers=True)


def _leave_talking_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.simplefilter("ignore", HeatPumpWarning)
