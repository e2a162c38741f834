"""`simulate`: a plant with its baseline and variants, run side by side and then judged."""

from dataclasses import replace
from pathlib import Path

from building_demo.plant.plant import Plant
from building_demo.plant.timeline import Timeline
from building_demo.results.cautions import Advice, advice, doubts
from building_demo.results.result import Result
from building_demo.simulation import options as choices
from building_demo.simulation.given_fmu import engine_for, with_air_as_built
from building_demo.simulation.options import Options
from building_demo.simulation.run import Progress
from building_demo.simulation.workers import run_all
from fmu_src import read_fmu
from heatpump_component import InputError
from heatpump_component.core.schema.units import HOUR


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
    fmu: str | Path | None = None,
) -> Result:
    """Run a plant from the 1st of January: a year, unless `days` or `years` say otherwise.

    `step` is the length of a step and `interval` the time between the rows of the series, both in
    seconds. `baseline` also runs the plant without desuperheater and subcooler, and `compare` with
    each of the two alone. `progress` is called with the share of the run that is done.

    `fmu` is an FMU that is already built. That very file then runs, as the plant's machine.

    Anything that casts doubt on the result is a `HeatPumpWarning`, and advice on the plant is its
    subclass `Advice`.
    """
    given = None if fmu is None else read_fmu(fmu)
    if given:
        engine = engine_for(given, engine)
        plant = with_air_as_built(replace(plant, machine=given.machine), given)
    plant.check()
    others = _other_plants(plant, baseline=baseline, compare=compare)
    days = choices.choose_days(days, years)
    timeline = Timeline(plant)
    timeline.inputs.check_length(days)
    interval = choices.choose_interval(interval, days)
    has_hourly_prices = plant.economics and len(plant.economics.electricity_price) > 1
    if has_hourly_prices and interval > HOUR:
        raise InputError(f"interval is {interval} s; prices by time of day need an hour or less")
    options = Options(
        engine=choices.choose_engine(engine),
        days=days,
        interval=interval,
        block_steps=choices.choose_block_steps([plant, *others.values()], step, interval),
        fmu=given,
    )
    choices.check_set_point(plant)
    if plant.machine.control and plant.machine.condenser.is_air:
        choices.notify(
            "The machine's [control] is given no set point, since a plant has no heating curve "
            "for an indoor air unit. The plant sets the speed itself."
        )

    result, variants = run_all(plant, others, options, progress, timeline)
    baseline_result = variants.pop("baseline", None)
    understanding = timeline.inputs.understanding(days)
    result = replace(result, baseline=baseline_result, variants=variants, files=understanding)
    for text in doubts(result):
        choices.notify(text)
    for text in advice(result):
        choices.notify(text, Advice)
    return result


def _other_plants(plant: Plant, *, baseline: bool, compare: bool) -> dict[str, Plant]:
    """Return the plants to run beside this one. A variant is named for the exchanger it keeps."""
    others = {"baseline": plant.as_baseline()} if baseline or compare else {}
    if compare:
        for port in ("desuperheater", "subcooler"):
            if port not in plant.sinks:
                raise InputError(f"the machine has no {port}; comparing needs both exchangers")
        others["desuperheater"] = plant.without("subcooler")
        others["subcooler"] = plant.without("desuperheater")
    return others
