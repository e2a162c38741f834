"""One whole run of a plant, under the built-in controller or a user's own."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from building_demo.plant.plant import Plant
from building_demo.plant.timeline import Timeline
from building_demo.results.result import Result
from building_demo.simulation.failures import when
from building_demo.simulation.observation import NotObserved, Observation
from building_demo.simulation.options import Options
from building_demo.simulation.run import Run, started
from building_demo.simulation.steering import Steering
from building_demo.simulation.step_table import WARM_UP_DAYS
from heatpump_component import InputError, RunError
from heatpump_component.core.schema.units import DAY

Progress = Callable[[float], None]
"""A function that is told the share of a run that is done."""

UserController: TypeAlias = Callable[[Observation], Mapping[str, Any] | None]
"""A function that is given an observation, and returns its overrides."""

_DAYS_BETWEEN_REPORTS = 7  # of the progress


def run_through(
    plant: Plant,
    options: Options,
    progress: Progress = lambda _: None,
    timeline: Timeline | None = None,
    controller: UserController | None = None,
) -> Result:
    """Simulate one plant. Passing its `timeline` saves reading the weather again."""
    with started(plant, options, timeline or Timeline(plant)) as run:
        return drive(run, progress, controller)


def drive(run: Run, progress: Progress, controller: UserController | None = None) -> Result:
    """Take a run from the end of its warm-up to its result."""
    options = run.options
    day_steps = round(DAY / options.step)
    advance = run.advance if controller is None else _Driver(run, controller).advance
    for first_day in range(0, options.days, _DAYS_BETWEEN_REPORTS):
        days = min(_DAYS_BETWEEN_REPORTS, options.days - first_day)
        advance(days * day_steps)
        progress((WARM_UP_DAYS + first_day + days) / (WARM_UP_DAYS + options.days))
    return run.result()


class _Driver:
    """Advances a run, and asks a user's controller at the start of each of its intervals."""

    def __init__(self, run: Run, controller: UserController) -> None:
        self._run, self._controller, self._steering = run, controller, Steering(run)

    def advance(self, steps: int) -> None:
        run, steering, period = self._run, self._steering, self._run.options.control_steps
        end = run.steps_done + steps
        while run.steps_done < end:
            since_call = run.steps_done % period
            if since_call == 0:
                steering.override(self._ask(steering.observe()))
            run.advance(min(period - since_call, end - run.steps_done))

    def _ask(self, seen: Observation) -> Any:
        try:
            return self._controller(seen)
        except Exception as error:  # the user's code may raise anything
            is_ours = isinstance(error, NotObserved | InputError | RunError)
            reason = str(error) if is_ours else f"{type(error).__name__}: {error}"
            raise RunError(f"{when(seen.time)} the controller failed: {reason}") from error
