"""The part of a map that a host with two-dimensional tables gets: where it runs at full speed.

Such a host needs a number at every node. A zero would drag down the values beside it, where the
machine does run. So a node at which protection stops the machine repeats the nearest running one,
and the host is given the limits of operation separately.
"""

from dataclasses import dataclass

import numpy as np

from fmu_src.hosts.tables.conditions import Array, Conditions
from fmu_src.hosts.tables.performance_map import PerformanceMap


@dataclass(frozen=True, kw_only=True)
class FullLoad:
    """A map without the edges on which the machine never runs at full speed. Values are SI."""

    conditions: Conditions
    T_sink: Array
    T_source: Array
    runs: Array
    """By sink and source: whether the machine runs at full speed."""
    capacity: Array
    """By sink and source: the heat flow at full speed. Stopped nodes are filled."""
    part_load_ratio: Array
    """By sink, source and speed: the heat flow over the capacity. NaN where stopped."""
    EIR: Array
    """By sink, source and speed: electricity, with any field allowance, over heat. Likewise NaN."""

    def filled(self, table: Array) -> Array:
        """Return a table by sink and source, in which stopped nodes repeat their nearest."""
        return _filled(table, self.runs, self.T_sink, self.T_source)

    def mean_over_speeds(self, values: Array) -> Array:
        """Return the geometric mean over the speeds that run, as a filled table."""
        logarithms = np.where(self.runs[..., np.newaxis], np.log(values), 0.0)
        return self.filled(np.exp(np.nanmean(logarithms, axis=-1)))

    @property
    def sink_limit(self) -> Array:
        """For each source temperature, the hottest running sink, or in cooling the coldest."""
        has_any = self.runs.any(axis=0)
        running = np.where(self.runs, self.T_sink[:, np.newaxis], np.nan)[:, has_any]
        limit = np.nanmin(running, 0) if self.conditions.is_cooling else np.nanmax(running, 0)
        return np.interp(self.T_source, self.T_source[has_any], limit)

    @property
    def nominal(self) -> tuple[int, int]:
        """The row and column of the running node that is nearest to the usual rating point."""
        return _nearest(self.runs, self.T_sink, self.T_source, *self.conditions.nominal)


def full_load(performance: PerformanceMap) -> FullLoad | None:
    """Return `None` if the machine runs at too few temperatures to interpolate between."""
    grid, conditions = performance.grid, performance.conditions
    runs = grid.runs & (grid.heat > 0)
    rows, columns = np.nonzero(runs[..., -1])
    if len(set(rows)) < 2 or len(set(columns)) < 2:
        return None
    box = slice(rows.min(), rows.max() + 1), slice(columns.min(), columns.max() + 1)
    T_sink, T_source, runs = conditions.T_sink[box[0]], conditions.T_source[box[1]], runs[box]
    heat = np.where(runs & runs[..., -1:], grid.heat[box], np.nan)
    return FullLoad(
        conditions=conditions,
        T_sink=T_sink,
        T_source=T_source,
        runs=runs[..., -1],
        capacity=_filled(heat[..., -1], runs[..., -1], T_sink, T_source),
        part_load_ratio=np.minimum(heat / heat[..., -1:], 1),
        EIR=grid.field_power[box] / heat,
    )


def _filled(table: Array, runs: Array, T_sink: Array, T_source: Array) -> Array:
    filled = table.copy()
    for row, column in np.argwhere(~runs):
        filled[row, column] = table[_nearest(runs, T_sink, T_source, T_sink[row], T_source[column])]
    return filled


def _nearest(
    runs: Array, T_sink: Array, T_source: Array, at_sink: float, at_source: float
) -> tuple[int, int]:
    distance = np.hypot(T_sink[:, np.newaxis] - at_sink, T_source - at_source).round(6)
    row, column = np.unravel_index(np.where(runs, distance, np.inf).argmin(), runs.shape)
    return int(row), int(column)
