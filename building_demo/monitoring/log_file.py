"""Reading the log of a monitored heat pump, which may be uneven, incomplete and full of glitches.

    log_columns   which column holds what
    log_times     when each row begins and ends
    log_values    each column in SI units, without its glitches
    log_heat      the heat, against the flow and the temperatures
    log_mending   what is filled in, and what is skipped

The limits of size are those of any table: `MOST_ROWS` and `LARGEST_FILE` in `core.io.sheets`.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from building_demo.inputs.calendars import in_words
from building_demo.inputs.series_files import cells_of_one_series, zone_in_words
from building_demo.monitoring import log_columns, log_heat, log_mending, log_values
from building_demo.monitoring.log import FLOW, HEAT, RETURN, SUPPLY, Log
from building_demo.monitoring.log_times import LONGEST_DROPOUT, Timeline, timeline_of, within
from building_demo.monitoring.log_values import Doubts
from heatpump_component import InputError, Machine
from heatpump_component.core.errors import located, quoted
from heatpump_component.core.io import headings
from heatpump_component.core.io.cells import Cells
from heatpump_component.core.io.clock import instants_of
from heatpump_component.core.io.sheets import TableFile
from heatpump_component.core.io.table_options import NO_OPTIONS, TableOptions
from heatpump_component.core.io.tables import Header, check_options
from heatpump_component.core.io.time_columns import TIME_COLUMNS
from heatpump_component.properties import secondary_fluid


def read_monitoring_log(
    path: Path,
    machine: Machine,
    options: TableOptions = NO_OPTIONS,
    *,
    constants: Mapping[str, Any] | None = None,
    start: str | None = None,
    end: str | None = None,
) -> Log:
    """Read the rows of a log that can be replayed through a machine.

    `constants` are inputs that the log lacks, as numbers in shown units or as texts with a unit.
    `start` and `end` are the texts of `--from` and `--to`.
    """
    fixed = log_columns.read_constants(constants or {}, machine)
    check_options(options, [path], [*log_columns.NAMES, *TIME_COLUMNS])
    with located(path):
        header, notices = log_columns.find_columns(TableFile.read(path, options), machine)
        log_columns.refuse_missing(header, {*header.places, *fixed}, machine)
        cells = cells_of_one_series(header, list(log_columns.NAMES))
        doubts = Doubts(within(_timeline(header, cells), start, end, options))
        doubts.sentences += header.doubts_on_units(log_columns.quantities_of(machine))
        measured, units, heat_kind = _read_columns(header, cells, machine, doubts)
        notices += [
            f"The column {_heading(header, name)} has no values, and is ignored."
            for name in cells.numeric
            if name not in measured
        ]
        for name in fixed.keys() & measured.keys():
            raise InputError(
                f"has {name} in its column {_heading(header, name)}; expected --input only for "
                "what the log lacks"
            )
        log_columns.refuse_missing(header, {*measured, *fixed}, machine)

        timeline = doubts.timeline
        if heat_kind == "meter":  # it tells nothing of the time after its last reading
            first, last = np.clip(timeline.period, timeline.stamps[0], timeline.stamps[-1])
            timeline = doubts.timeline = replace(timeline, period=(first, last))
        columns = measured | {name: np.full(len(timeline.starts), x) for name, x in fixed.items()}
        columns[HEAT] = _heat(columns, heat_kind, FLOW in measured, machine, doubts)
        columns, reasons = log_mending.filled(columns, options.longest_gap, doubts)
        is_kept, skipped = log_mending.account_for(timeline, reasons)
        starts, ends = (
            np.clip(times[is_kept], *timeline.period) for times in (timeline.starts, timeline.ends)
        )
        if not (ends > starts).any():
            because = " or ".join(part.reason for part in skipped) or "the log has no heat"
            raise InputError(f"has nothing to replay from {timeline.period_in_words}, as {because}")
    return Log(
        name=Path(path).name,
        starts=starts,
        durations=ends - starts,
        columns={name: values[is_kept] for name, values in columns.items()},
        step=timeline.step,
        has_dates=timeline.has_dates,
        understood=_understood(header, units, fixed, timeline, machine),
        skipped=skipped,
        doubts=(*_doubts_on_rows(doubts.timeline, len(cells.lines)), *doubts.sentences),
        notices=tuple(notices),
    )


def _timeline(header: Header, cells: Cells) -> Timeline:
    instants = instants_of(header, cells)
    if instants is None:
        advice = headings.how_to_name(header.sheet.typed_header, "time")
        raise InputError(f"has no column time. {advice}")
    return timeline_of(instants, header.file.options.stamps)


def _read_columns(
    header: Header, cells: Cells, machine: Machine, doubts: Doubts
) -> tuple[dict[str, Any], dict[str, str], str | None]:
    """Return the columns that have values, their units, and the kind of the heat's column."""
    ranges = log_values.plausible_ranges(machine)
    columns: dict[str, Any] = {}
    units, kinds = {}, {}
    # The flow comes after the heat and the temperatures, which may have to show its unit.
    for name in sorted(cells.numeric, key=lambda name: name == FLOW):
        column = log_values.read_column(cells, name, ranges[name], doubts)
        values, unit = column.values, cells.units[name] or ranges[name].shown
        if name == FLOW and log_columns.is_flow_unit_assumed(header) and (values > 0).any():
            fluid = secondary_fluid(machine.condenser.fluid)
            found = log_heat.unit_of_flow(columns | {FLOW: values}, fluid)
            if found is None or found[0] != unit:
                unit, factor = found or (unit, 1.0)
                values = values * factor
                reason = "as that fits the heat" if found else "which no heat confirms"
                doubts.sentences.append(
                    f"The column {_heading(header, FLOW)} is read in {unit}, {reason}; "
                    f'--column "{FLOW} [UNIT]=HEADING" states its unit.'
                )
        values = log_values.without_glitches(name, values, ranges[name], doubts)
        if not np.isnan(values).all():
            columns[name], units[name], kinds[name] = values, unit, column.kind
    return columns, units, kinds.get(HEAT)


def _heat(
    columns: Mapping[str, Any],
    kind: str | None,
    is_flow_measured: bool,
    machine: Machine,
    doubts: Doubts,
) -> Any:
    """Return the log's own heat, or else that of its flow, or else that of the row before."""
    timeline = doubts.timeline
    derived = None
    if {RETURN, FLOW} <= columns.keys():
        sensors = {name: columns[name] for name in (SUPPLY, RETURN, FLOW)}
        if HEAT not in columns:  # the three may be logged at different times
            for name, values in sensors.items():
                sensors[name] = log_mending.held_through_dropouts(values, timeline)
        derived = log_heat.heat_of_flow(sensors, secondary_fluid(machine.condenser.fluid))
    # A constant flow is no sensor, and says nothing of when the pump stands still.
    checked = derived if is_flow_measured or HEAT not in columns else None
    do_sensors_agree = log_heat.check_sensors(columns, checked, doubts)
    heat = columns.get(HEAT, derived)
    if HEAT in columns and checked is not None and do_sensors_agree:
        is_derived = np.isnan(heat) & ~np.isnan(checked)
        doubts.add(is_derived, f"{HEAT} is missing", "flow and temperatures give it")
        heat = np.where(is_derived, checked, heat)
    if kind == "rate":  # holding an amount or a meter would add energy that it never counted
        heat = log_mending.held_briefly(HEAT, heat, doubts)
    log_heat.check_units(heat, columns[SUPPLY], doubts)
    return heat


def _doubts_on_rows(timeline: Timeline, rows_in_file: int) -> list[str]:
    doubts = Doubts(timeline)
    is_repeated = np.diff(timeline.firsts, append=rows_in_file) > 1
    doubts.add(is_repeated, "The time is repeated", "each time counts once")
    durations = timeline.ends - timeline.starts
    is_bridged = (durations >= 2 * timeline.step) & (durations <= LONGEST_DROPOUT)
    doubts.add(is_bridged, "The step is at least twice the usual one", "the row is held throughout")
    return doubts.sentences


def _heading(header: Header, name: str) -> str:
    return quoted(header.sheet.typed_header[header.places[name]])


def _understood(
    header: Header,
    units: Mapping[str, str],
    fixed: Mapping[str, float],
    timeline: Timeline,
    machine: Machine,
) -> str:
    columns = []
    for name, unit in units.items():
        is_ours = headings.recogniser([name])(header.sheet.typed_header[header.places[name]])
        columns.append(f"{name} [{unit}]" + ("" if is_ours else f" from {_heading(header, name)}"))
    quantities = log_columns.quantities_of(machine)
    columns += [f"{name} = {quantities[name].show(value)}" for name, value in fixed.items()]
    if HEAT not in units:
        columns.append(f"{HEAT} from flow and temperatures")
    sheet = "" if header.sheet.title is None else f", sheet {quoted(header.sheet.title)}"
    zone = "" if timeline.utc_offset is None else f" in {zone_in_words(timeline.utc_offset)}"
    return (
        f"{Path(str(header.file.name)).name}{sheet}: {', '.join(columns)}; "
        f"{timeline.period_in_words}; steps of {in_words(timeline.step)}, stamped at their "
        f"{'end' if timeline.marks_end else 'start'}{zone}"
    )
