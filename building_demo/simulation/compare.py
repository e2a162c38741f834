"""`simulate`: a plant with its baseline and variants, run side by side and then judged."""

from dataclasses import replace
from pathlib import Path

import fmu_src
from building_demo.plant.plant import Plant
from building_demo.plant.timeline import Timeline
from building_demo.results.result import Result
from building_demo.simulation import options as choices
from building_demo.simulation.designing import designed
from building_demo.simulation.driving import Progress, UserController
from building_demo.simulation.judging import judged
from building_demo.simulation.options import Options
from building_demo.simulation.side_runs import run_all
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
    controller: UserController | None = None,
    control_interval: float = 900.0,
) -> Result:
    """Run a plant from the 1st of January: a year, unless `days` or `years` say otherwise.

    `step` is the length of a step and `interval` the time between the rows of the series, both in
    seconds. `baseline` also runs the plant without desuperheater and subcooler, and `compare` with
    each of the two alone. `progress` is called with the share of the run that is done.

    `fmu` is an FMU that is already built. That very file then runs, as the plant's machine.

    `controller` is called with an `Observation` every `control_interval` seconds from the time 0,
    and returns its overrides. The baseline runs under a copy of it.

    Anything that casts doubt on the result is a `HeatPumpWarning`, and advice on the plant is its
    subclass `Advice`.
    """
    choices.check_is_plant(plant)
    given = None if fmu is None else fmu_src.read_fmu(fmu)
    if given:
        from building_demo.simulation.given_fmu import engine_for, with_air_as_built

        engine = engine_for(given, engine)
        plant = with_air_as_built(replace(plant, machine=given.machine), given)
    choices.check_step(step)
    days = choices.choose_days(days, years)
    plant = designed(plant)
    others = _other_plants(plant, baseline=baseline, compare=compare)
    timeline = Timeline(plant)
    interval = choices.choose_interval(interval, days)
    must_divide = None
    if controller is not None:
        _check_controller(controller, control_interval)
        must_divide = control_interval
    options = Options(
        engine=choices.choose_engine(engine),
        days=days,
        interval=interval,
        block_steps=choices.choose_block_steps(
            [plant, *others.values()], step, interval, must_divide
        ),
        fmu=given,
    )
    options = replace(options, control_steps=round((must_divide or 0) / options.step))

    result, variants = run_all(plant, others, options, progress, timeline, controller)
    baseline_result = variants.pop("baseline", None)
    understanding = timeline.inputs.understanding(days)
    return judged(replace(result, baseline=baseline_result, variants=variants, files=understanding))


def _check_controller(controller: object, control_interval: float) -> None:
    if not callable(controller):
        raise InputError(
            f"controller is a {type(controller).__name__}; expected a function that takes an "
            "observation and returns its overrides"
        )
    choices.check_control_interval(control_interval)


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
