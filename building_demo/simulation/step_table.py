"""The surroundings of a run's steps, laid out a chunk of days at a time to keep memory use flat."""

import functools

from building_demo.plant.timeline import Timeline
from building_demo.simulation.options import Options
from heatpump_component.core.schema.units import DAY
from heatpump_component.core.tracing.kernel import Array

WARM_UP_DAYS = 14
"""So many of the weather's last days are run before anything is counted. It is our estimate of how
long tank and house take to forget their initial state."""

_CHUNK_STEPS = 60_000  # the changing columns of so many steps take a few megabytes
_KEPT = 2  # chunks and days, so that going back and forth over the end of one costs nothing


class StepTable:
    """A row of `Surroundings` for each step. The step that follows the warm-up is number 0.

    NumPy is fastest on long columns, whereas rows are fastest to fill while they fit into the
    processor's cache. So the columns are worked out for a chunk, and the rows for one day.
    """

    def __init__(self, timeline: Timeline, options: Options) -> None:
        self.timeline = timeline
        self._day_steps = day_steps = round(DAY / options.step)
        chunk_days = max(1, _CHUNK_STEPS // day_steps)

        @functools.lru_cache(_KEPT)
        def chunk(number: int) -> dict[int, Array]:
            first_day = number * chunk_days - WARM_UP_DAYS
            return timeline.changing_columns(first_day, chunk_days, options.step)

        @functools.lru_cache(_KEPT)
        def day(number: int) -> Array:
            chunk_number, day_in_chunk = divmod(number + WARM_UP_DAYS, chunk_days)
            start = day_in_chunk * day_steps
            rows = timeline.usual_day(options.step, options.interval).copy()
            for column, values in chunk(chunk_number).items():
                rows[:, column] = values[start : start + day_steps]
            return rows

        self._day = day

    def rows(self, first: int, count: int) -> Array:
        """Return the rows of some steps, which must all lie in one day."""
        number, place = divmod(first, self._day_steps)
        return self._day(number)[place : place + count]
