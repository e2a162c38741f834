"""A plant and its variants, side by side on two cores."""

import signal
import warnings
from dataclasses import replace

from building_demo.plant.plant import Plant
from building_demo.plant.timeline import Timeline
from building_demo.results.cautions import cautions
from building_demo.results.result import Result
from building_demo.simulation import options as choices
from building_demo.simulation.options import Options
from building_demo.simulation.run import Progress, run
from heatpump_component import HeatPumpWarning, InputError, RunError
from heatpump_component.core.units import HOUR

_EXTRAS = "desuperheater", "subcooler"


def simulate(
    plant: Plant,
    *,
    days: int | None = None,
    years: int | None = None,
    step: float = 60.0,
    interval: float = HOUR,
    engine: str = "fmu",
    baseline: bool = True,
    compare: bool = False,
    progress: Progress = lambda _: None,
) -> Result:
    """Run a plant from the 1st of January: a year, unless `days` or `years` say otherwise.

    `step` and `interval`, the time between the rows of the series, are in seconds. `progress` hears
    the share that is done. `compare` also runs the machine with each of its two extra exchangers
    alone. Anything that casts doubt on the result is a `HeatPumpWarning`.
    """
    plant.check()
    others = {"baseline": plant.as_baseline()} if baseline or compare else {}
    if compare:
        if lacking := [port for port in _EXTRAS if port not in plant.sinks]:
            raise InputError(f"the machine has no {lacking[0]}; comparing needs both exchangers")
        others |= {kept: plant.without(*set(_EXTRAS) - {kept}) for kept in _EXTRAS}
    days, timeline = choices.choose_days(days, years), Timeline(plant)
    timeline.check_length(days)
    interval = choices.choose_interval(interval, days)
    if interval > HOUR and plant.economics and plant.economics.electricity_price[1:]:
        raise InputError(f"interval is {interval} s; prices by time of day need an hour or less")
    options = Options(
        engine=choices.choose_engine(engine),
        days=days,
        interval=interval,
        block_steps=choices.choose_block_steps([plant, *others.values()], step, interval),
    )
    choices.check_set_point(plant)
    result, variants = _run_all(plant, others, options, progress, timeline)
    result = replace(result, baseline=variants.pop("baseline", None), variants=variants)
    for caution in cautions(result):
        choices.notify(caution)
    return result


def _run_all(
    plant: Plant, others: dict[str, Plant], options: Options, progress: Progress, timeline: Timeline
) -> tuple[Result, dict[str, Result]]:
    """loky, unlike multiprocessing, does not run the caller's script again in the new process."""
    if all(other is plant for other in others.values()):
        result = run(plant, options, progress, timeline)
        return result, dict.fromkeys(others, result)
    import loky

    workers = min(len(others), loky.cpu_count())
    executor = loky.ProcessPoolExecutor(workers, initializer=_leave_talking_to_parent)
    try:
        futures = {name: executor.submit(run, other, options) for name, other in others.items()}
        result = run(plant, options, progress, timeline)
        return result, {name: future.result() for name, future in futures.items()}
    except loky.BrokenProcessPool:
        raise RunError("The process that ran the baseline ended unexpectedly") from None
    finally:
        executor.shutdown(kill_workers=True)


def _leave_talking_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.simplefilter("ignore", HeatPumpWarning)
