"""`PlantEnv`: the episodes of a `Simulation`, in Gymnasium's terms."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeAlias

import gymnasium
import numpy as np
from gymnasium.error import ResetNeeded
from numpy.typing import NDArray

from building_demo.environment.actions import Actions
from building_demo.environment.observations import Observations
from building_demo.environment.ranges import Choice, is_finite, whole_number
from building_demo.environment.rewards import CostAndComfort, Reward, figures_between
from building_demo.plant.plant import Plant
from building_demo.plant.timeline import Timeline
from building_demo.plant_file import DEFAULT_PLANT, load_plant
from building_demo.results.result import Result
from building_demo.simulation import Observation, Simulation, designed
from building_demo.simulation.failures import when
from building_demo.simulation.options import DAYS_IN_YEAR, whole_steps
from heatpump_component import InputError, RunError
from heatpump_component.core.schema.units import DAY

Vector: TypeAlias = NDArray[np.float32]


class PlantEnv(gymnasium.Env[Vector, Vector]):
    """A plant whose overrides an agent sets every `control_interval` seconds.

    `plant` is a `Plant`, a file or an example's name. An episode lasts `days`, and begins at
    midnight on one of the `start_days`, of which 1 is the 1st of January. `actions` and
    `observations` are lists of names, or give each name its `(low, high)` in SI units. `reward` is
    a function of the `Observation` before a step and the one after it. `step` is the length of the
    simulation's own steps in seconds.

    An episode is never `terminated`. A state that the model cannot follow raises a `RunError`,
    since an agent whose rewards are costs would otherwise learn to wreck the plant early.
    """

    def __init__(
        self,
        plant: Plant | str | Path = DEFAULT_PLANT,
        *,
        control_interval: float = 900,
        days: int = 7,
        start_days: int | Iterable[int] = 1,
        actions: Choice | None = None,
        observations: Choice | None = None,
        forecast_hours: int = 12,
        reward: Reward = CostAndComfort(),  # noqa: B008 (it is frozen)
        step: float = 60.0,
    ) -> None:
        if not isinstance(plant, Plant | str | Path):
            raise InputError(f"plant is {plant!r}; expected a Plant, a file or an example's name")
        if not callable(reward) or isinstance(reward, type):
            raise InputError(
                f"reward is {reward!r}; expected CostAndComfort(...), or a function of the "
                "observations before and after a step"
            )
        if not is_finite(step):
            raise InputError(f"step is {step!r}; expected a number of seconds")
        self.plant = designed(plant if isinstance(plant, Plant) else load_plant(plant))
        self._reward = reward
        self._days = whole_number("days", days, 1, DAYS_IN_YEAR)
        self._interval = whole_number("control_interval", control_interval, 1, int(DAY))
        if DAY % self._interval:
            raise InputError(f"control_interval is {self._interval} s; expected it to divide a day")
        self._actions = Actions(self.plant, actions)

        self._simulation = Simulation(self.plant, step=step)
        whole_steps("control_interval", self._interval, self._simulation.step)
        self._timeline = Timeline(self.plant)
        self._start_days = self._checked_days(start_days)
        self._observations = Observations(self.seen, self._timeline, observations, forecast_hours)
        self._midnights = [self._simulation.state]
        """The state at the start of each day so far, under the built-in controller."""
        self._at_start: Observation | None = None

        self.action_space, self.observation_space = self._actions.space, self._observations.space
        self.action_ranges = dict(self._actions.ranges)
        """The name of each number of an action, in order, with the values of -1 and 1."""
        self.observation_ranges = dict(self._observations.ranges)
        """The name of each number of an observation, in order, with the values of -1 and 1."""

    @property
    def seen(self) -> Observation:
        """The plant as it is now: all its values, unscaled."""
        return self._simulation.seen

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Vector, dict[str, Any]]:
        """Begin an episode on `options["start_day"]`, or else on one drawn from `start_days`."""
        super().reset(seed=seed)
        day = self._start_day({} if options is None else options)
        self._at_start = None
        self._go_to(day)
        self._at_start = self.seen
        return self._shown(self.seen, self._at_start)

    def step(self, action: Vector) -> tuple[Vector, float, bool, bool, dict[str, Any]]:
        """Run for one control interval under this action."""
        if self._at_start is None or self._is_over(self._at_start):
            raise ResetNeeded("No episode is running; call reset() to begin one.")
        before = self.seen
        after = self._simulation.advance(self._interval, self._actions.overrides(action))
        reward = self._reward(before, after)
        if not is_finite(reward):
            raise RunError(f"{when(after.time)} the reward is {reward!r}; expected a finite number")
        observation, info = self._shown(before, self._at_start)
        return observation, float(reward), False, self._is_over(self._at_start), info

    def result(self) -> Result:
        """Return the result from the 1st of January up to now.

        If the episode began later, the days before it are those of the built-in controller.
        """
        return self._simulation.result()

    def _is_over(self, at_start: Observation) -> bool:
        return self._simulation.time >= at_start.time + self._days * DAY

    def _shown(self, before: Observation, at_start: Observation) -> tuple[Vector, dict[str, Any]]:
        seen = self.seen
        observation, clipped = self._observations.scaled(before, seen)
        info = {"time": seen.time, **figures_between(at_start, seen), "clipped": clipped}
        return observation, info

    def _go_to(self, day: int) -> None:
        """Restore that day's first state. Each day on the way to it is simulated only once."""
        simulation, midnights = self._simulation, self._midnights
        simulation.state = midnights[min(day, len(midnights)) - 1]
        while len(midnights) < day:
            simulation.advance(DAY)
            midnights.append(simulation.state)

    def _start_day(self, options: Any) -> int:
        if not isinstance(options, dict) or set(options) - {"start_day"}:
            raise InputError(f'options is {options!r}; expected only {{"start_day": DAY}}')
        if "start_day" in options:
            return self._checked_day("start_day", options["start_day"])
        return int(self.np_random.choice(self._start_days))

    def _checked_days(self, days: Any) -> list[int]:
        listed = days if isinstance(days, Iterable) and not isinstance(days, str) else [days]
        checked = [self._checked_day("a day of start_days", day) for day in listed]
        if not checked:
            raise InputError("start_days is empty; expected days of the year, such as range(1, 60)")
        return checked

    def _checked_day(self, name: str, given: Any) -> int:
        day = whole_number(name, given, 1, DAYS_IN_YEAR)
        self._timeline.inputs.check_length(day - 1 + self._days)
        return day
