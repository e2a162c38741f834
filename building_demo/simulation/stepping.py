"""`Simulation`: a plant that its user advances, and can take back to an earlier state."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from building_demo.engines.direct import DirectEngine
from building_demo.plant.plant import Plant
from building_demo.plant.timeline import Timeline
from building_demo.results.result import Result
from building_demo.simulation import options as choices
from building_demo.simulation.designing import designed
from building_demo.simulation.failures import when
from building_demo.simulation.judging import check_before_run, judged
from building_demo.simulation.observation import Observation
from building_demo.simulation.options import Options
from building_demo.simulation.run import History, started
from building_demo.simulation.steering import Steering
from heatpump_component import InputError
from heatpump_component.core.schema.records import by_name, positions
from heatpump_component.core.schema.units import DAY, HOUR
from heatpump_component.core.tracing.kernel import Array

_LONG_ADVANCE = 2 * DAY
"""Water may freeze and thaw again within so long a call, so all its hours are checked at once.
That would slow a shorter call, of which only the end is checked until the run is read."""


@dataclass(frozen=True, eq=False)
class SimulationState:
    """All that a `Simulation` remembers at one time, with its series up to then."""

    time: float
    _signature: str = field(repr=False)
    _numbers: Array = field(repr=False)
    _history: History = field(repr=False)


class Simulation:
    """A plant at midnight on the 1st of January, after its warm-up, on the engine `direct`.

    `step` is the length of a step and `interval` the time between the rows of the result's series,
    both in seconds. The run has no fixed end: it goes on for as long as it is advanced.
    """

    def __init__(self, plant: Plant, *, step: float = 60.0, interval: float = HOUR) -> None:
        plant = designed(plant)
        timeline = Timeline(plant)
        interval = choices.choose_interval(interval, days=1)
        block_steps = choices.choose_block_steps([plant], step, interval, must_divide=step)
        options = Options(engine="direct", days=0, interval=interval, block_steps=block_steps)
        check_before_run(plant, timeline, days=1, interval=interval)
        with started(plant, options, timeline) as run:  # this engine holds nothing to let go of
            assert isinstance(run.engine, DirectEngine)
            self._run, self._engine = run, run.engine
        self._steering = Steering(run)
        self._seen: Observation | None = None
        self._days_allowed = 1

        layout = plant, by_name(run.engine.models), positions(run.engine.template), options
        self._signature = hashlib.sha256(
            repr((layout, self._steering.readings)).encode()
        ).hexdigest()

    @property
    def time(self) -> float:
        """The seconds since the start."""
        return self._run.time

    @property
    def step(self) -> float:
        """The length of step that is used, in seconds."""
        return self._run.options.step

    @property
    def seen(self) -> Observation:
        """The plant as it is now."""
        if self._seen is None:
            self._seen = self._steering.observe()
        return self._seen

    @property
    def state(self) -> SimulationState:
        """The present state. Assigning one that was kept takes the run, and its series, back to it.

        A state never changes, so it can be assigned many times, and to any simulation of its plant.
        """
        numbers = self._engine.system_numbers.copy()
        return SimulationState(self.time, self._signature, numbers, self._run.history)

    @state.setter
    def state(self, state: SimulationState) -> None:
        if not isinstance(state, SimulationState):
            raise InputError(f"state is a {type(state).__name__}; expected a simulation's state")
        if state._signature != self._signature:
            raise InputError(
                "state is that of another simulation; expected one of the same plant, with the "
                "same step and interval, from this version of heatpump-fmu"
            )
        self._engine.system_numbers[:] = state._numbers
        self._run.history = state._history
        self._seen = None

    def advance(self, seconds: float, overrides: Mapping[str, Any] | None = None) -> Observation:
        """Run for so many seconds under these overrides, and return the plant as it then is.

        What the overrides leave out stays with the built-in controller. If this raises an error,
        the simulation is as it was before the call.
        """
        steps = self._steps_in(seconds)
        before = self.state
        try:
            self._steering.override(overrides)
            self._run.advance(steps)
            if seconds >= _LONG_ADVANCE:
                self._run.check()
            self._seen = self._steering.observe()
        except BaseException:
            self.state = before
            raise
        return self._seen

    def result(self) -> Result:
        """Return the result from the start up to now, with the same warnings as `simulate`."""
        if self.time == 0:
            raise InputError("the simulation has not been advanced, so it has no result yet")
        understanding = self._run.table.timeline.inputs.understanding(_days_begun(self.time))
        return judged(replace(self._run.result(), files=understanding))

    def _steps_in(self, seconds: float) -> int:
        try:
            steps = choices.whole_steps("the time to advance", seconds, self.step)
            if (days := _days_begun(self.time + seconds)) > self._days_allowed:
                choices.choose_interval(self._run.options.interval, choices.choose_days(days, None))
                self._run.table.timeline.inputs.check_length(days)
                self._days_allowed = days
        except InputError as error:
            raise InputError(f"{when(self.time)} {error}") from None
        return steps


def _days_begun(time: float) -> int:
    return int(np.ceil(round(time / DAY, 9)))
