"""The surroundings of a run's steps, laid out a chunk of days at a time to keep memory use flat."""

import functools

from building_demo.plant.timeline import Timeline
from building_demo.simulation.options import Options
from heatpump_component.core.schema.units import DAY
from heatpump_component.core.tracing.kernel import Array

WARM_UP_DAYS = 14
"""So many of the weather's last days are run before anything is counted. It is our estimate of how
long tank and house take to forget their initial state."""

_CHUNK_STEPS = 30_000  # the surroundings of so many steps take a few megabytes
_CHUNKS_KEPT = 2  # so that going back and forth over the end of a chunk costs nothing


class StepTable:
    """A row of `Surroundings` for each step. The step that follows the warm-up is number 0."""

    def __init__(self, timeline: Timeline, options: Options) -> None:
        self.timeline = timeline
        day_steps = round(DAY / options.step)
        chunk_days = max(1, _CHUNK_STEPS // day_steps)
        self._chunk_steps = chunk_days * day_steps
        self._warm_up_steps = WARM_UP_DAYS * day_steps

        @functools.lru_cache(_CHUNKS_KEPT)
        def chunk(number: int) -> Array:
            first_day = number * chunk_days - WARM_UP_DAYS
            return timeline.days(first_day, chunk_days, options.step, options.interval)

        self._chunk = chunk

    def rows(self, first: int, count: int) -> Array:
        """Return the rows of some steps, which must all lie in one day."""
        number, place = divmod(first + self._warm_up_steps, self._chunk_steps)
        return self._chunk(number)[place : place + count]
