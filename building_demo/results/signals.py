"""The columns of a series that come from the timeline. They tell why the plant ran when it did."""

import numpy as np

from building_demo.plant.plant import Plant
from building_demo.plant.timeline import Timeline
from building_demo.results.readings import SETBACK
from heatpump_component.core.tracing.kernel import Array

_STEPS_AT_ONCE = 50_000  # keeps the arrays of a long run small


def signals(plant: Plant, timeline: Timeline, edges: Array, step: float) -> dict[str, Array]:
    """Return the columns that this plant has, for the rows between these times."""
    columns = {name: timeline.means(name, edges) for name in ("price", "CO2_factor")}
    if plant.control.strategy != "standard":
        columns["urge"] = _means_of_steps(timeline, "urge", edges, step)
    if plant.control.sg_ready_file:
        last_steps = np.column_stack([edges[1:] - step, edges[1:]]).ravel()
        columns["sg_ready"] = timeline.means("sg_ready", last_steps)[::2]
    if plant.heating.setback_hours:
        columns[SETBACK] = _means_of_steps(timeline, "setback", edges, step)
    return columns


def _means_of_steps(timeline: Timeline, name: str, edges: Array, step: float) -> Array:
    """Average over the steps of each row. The timeline would only sample the row's middle."""
    steps_before = np.round(edges / step).astype(int)
    sums = np.zeros(len(edges) - 1)
    for first in range(0, steps_before[-1], _STEPS_AT_ONCE):
        numbers = np.arange(first, min(first + _STEPS_AT_ONCE, steps_before[-1]) + 1)
        rows = np.searchsorted(steps_before, numbers[:-1], side="right") - 1
        values = timeline.means(name, step * numbers)
        sums[rows[0] : rows[-1] + 1] += np.bincount(rows - rows[0], values)
    means: Array = sums / np.diff(steps_before)
    return means
