"""Filling the holes in a monitoring log's columns, and counting the time that cannot be replayed.

Which rows are replayed never depends on the electric power, since that is what a replay predicts.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from building_demo.inputs.calendars import in_words
from building_demo.monitoring.log import FLOW, HEAT, POWER, RETURN, Skipped
from building_demo.monitoring.log_heat import is_running
from building_demo.monitoring.log_times import Timeline, find_gaps
from building_demo.monitoring.log_values import Doubts


def held_through_dropouts(values: Any, timeline: Timeline) -> Any:
    """Fill empty cells with the value before, wherever missing rows would be bridged as well."""
    rows = np.flatnonzero(~np.isnan(values))
    if len(rows) in (0, 1, len(values)):
        return values
    is_gap, _ = find_gaps(timeline.stamps[rows])
    before = np.concatenate([[np.nan], np.where(is_gap, np.nan, values[rows[:-1]]), [np.nan]])
    return np.where(np.isnan(values), before[np.cumsum(~np.isnan(values))], values)


def held_briefly(name: str, values: Any, doubts: Doubts) -> Any:
    """Hold a column through its dropouts, and say so."""
    held = held_through_dropouts(values, doubts.timeline)
    is_held = np.isnan(values) & ~np.isnan(held)
    doubts.add(is_held, f"{name} is missing briefly", "the value before is held")
    return held


def filled(
    columns: Mapping[str, Any], longest_gap: float, doubts: Doubts
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the columns without holes, and for each reason to skip a row, the rows that have it.

    A row at standstill needs no temperature, so it is kept however far the nearest one is.
    """
    timeline, heat = doubts.timeline, columns[HEAT]
    whole, reasons = dict(columns), {"the log has no heat": np.isnan(heat)}
    runs = is_running(heat)
    if POWER in columns:  # its feed may have longer steps than the log
        whole[POWER] = held_briefly(POWER, columns[POWER], doubts)
    for name, values in columns.items():
        is_missing = np.isnan(values)
        if name in (HEAT, POWER, FLOW) or not is_missing.any():
            continue
        rows = np.flatnonzero(~is_missing)
        hole = np.cumsum(~is_missing)  # of a missing value, the index of the hole that it is in
        hole_starts = np.append(timeline.starts[0], timeline.ends[rows])
        hole_ends = np.append(timeline.starts[rows], timeline.ends[-1])
        is_far = is_missing & ((hole_ends - hole_starts)[hole] > longest_gap)
        if name.rpartition(".")[2].startswith(("T_", "X_")):
            remedy = "it is interpolated"
            whole[name] = np.interp(timeline.stamps, timeline.stamps[rows], values[rows])
        else:  # a speed, a mode or a flow changes in jumps
            remedy = "the value before is held"
            whole[name] = values[rows[np.maximum(hole - 1, 0)]]
        doubts.add(is_missing & ~is_far & ~np.isnan(heat), f"{name} is missing", remedy)
        if name == RETURN:
            whole[name][is_far] = np.nan
        else:
            reasons[f"the log has no {name} for more than {in_words(longest_gap)}"] = is_far & runs
    return whole, reasons


def account_for(timeline: Timeline, reasons: Mapping[str, Any]) -> tuple[Any, tuple[Skipped, ...]]:
    """Return which rows are replayed, and all other time of the period under its first reason."""
    starts, ends = (np.clip(times, *timeline.period) for times in (timeline.starts, timeline.ends))
    skipped = []

    def skip(reason: str, begins: Any, durations: Any) -> None:
        if durations.any():
            first = timeline.when(begins[(durations > 0).argmax()])
            skipped.append(Skipped(reason=reason, duration=float(durations.sum()), first=first))

    skip("the log has no rows", ends[:-1], starts[1:] - ends[:-1])
    is_kept = timeline.is_chosen
    for reason, applies in reasons.items():
        skip(reason, starts, (ends - starts) * (is_kept & applies))
        is_kept = is_kept & ~applies
    return is_kept, tuple(skipped)
