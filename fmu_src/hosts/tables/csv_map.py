"""A performance map as CSV, with the names and units that `heatpump point` and `fit` read."""

import re
import textwrap
from collections.abc import Iterator

import numpy as np

from fmu_src.hosts.tables import notes
from fmu_src.hosts.tables.accuracy import Accuracy, Compared, Prediction, measure
from fmu_src.hosts.tables.conditions import Array, Conditions
from fmu_src.hosts.tables.interpolation import interpolate
from fmu_src.hosts.tables.performance_map import PerformanceMap
from fmu_src.hosts.tables.samples import FIELD_POWER, Samples
from heatpump_component import Machine, Status
from heatpump_component.core.schema.units import ZERO_CELSIUS

_HEAD_WIDTH = 98


def csv_file(
    machine: Machine, performance: PerformanceMap
) -> tuple[dict[str, str], list[Accuracy]]:
    """Return the file by its name, and its errors under linear interpolation."""
    conditions = performance.conditions
    file = f"{conditions.name}.csv"
    accuracies = measure(
        file, conditions.name, performance, lambda at, _: _predict(machine, performance, at)
    )
    head = [
        *notes.origin(machine),
        *notes.contents(machine, conditions),
        *_legend(machine, performance),
        *notes.errors(accuracies),
    ]
    lines = [line for sentence in head for line in _comment(sentence)]
    return {file: "\n".join([*lines, "", *_rows(machine, performance)]) + "\n"}, accuracies


def _predict(machine: Machine, performance: PerformanceMap, points: Samples) -> Prediction:
    """Interpolate along all three axes. A cell with a stop at a corner gives no result."""
    grid, conditions = performance.grid, performance.conditions
    axes = conditions.T_sink, conditions.T_source, conditions.speed

    def between(column: Array) -> Array:
        at = points.T_sink, points.T_source, points.speed
        return interpolate(axes, np.where(grid.runs, column, np.nan), at)

    def compared(name: str, scale: Array | None = None) -> Compared:
        return Compared(between(grid.values[name]), points.values[name], scale)

    heat = between(grid.heat)
    quantities = {"heat": Compared(heat, points.heat)}
    # A gas engine's machine may be given no electric consumer at all.
    if grid.values["P_el"][grid.runs].all():
        quantities["electricity"] = compared("P_el")
    if machine.engine:
        quantities["fuel"] = compared("P_fuel")
    for port in conditions.side_ports:
        quantities[port] = compared(f"{port}.Q_flow", scale=points.heat)
    return Prediction(~np.isnan(heat), quantities)


def _legend(machine: Machine, performance: PerformanceMap) -> Iterator[str]:
    codes = np.unique(performance.grid.values["status"]).astype(int)
    yield (
        f"The status is {', '.join(f'{code} {Status(code).label}' for code in codes)}. Unless it "
        "is 1, the results are empty: interpolate only between rows that have results."
    )
    if Status.NOT_CONVERGED in codes:
        yield "Status 21 means that no inlet temperature gives this supply at the stated flow."
    yield (
        "Where extrapolated is 1, the model works outside the data of the machine or of a part. "
        "The speed is the one asked for, as a share of the rated speed."
    )
    if performance.conditions.is_cooling:
        yield "The evaporator is still the source's side, so both heat flows are negative."
    if machine.field_allowance:
        yield (
            f"P_el and the ratios are a laboratory's. {FIELD_POWER} adds the field allowance of "
            f"{machine.field_allowance:.1%} on all but standby: use it to simulate a building."
        )


def _comment(sentence: str) -> list[str]:
    # With a space after each separator, no part of a user's text can begin a cell as a formula or
    # as a quotation.
    spaced = re.sub(r"([,;])(?=\S)", r"\1 ", sentence)
    return textwrap.wrap(spaced, _HEAD_WIDTH, initial_indent="# ", subsequent_indent="#   ")


def _rows(machine: Machine, performance: PerformanceMap) -> Iterator[str]:
    grid, conditions = performance.grid, performance.conditions
    stated = {
        "evaporator.T_in": grid.T_source,
        conditions.sink_name: grid.T_sink,
        "speed": grid.speed,
    }
    stated |= {
        name: np.full(grid.speed.shape, value)
        for name, value in conditions.held.items()
        if machine.has(name)
    }
    stated["status"] = grid.values["status"]
    results = {name: grid.values[name] for name in _result_names(machine, conditions)}
    headings, columns = zip(*(_shown(*item) for item in (stated | results).items()), strict=True)
    yield ",".join(headings)
    for sink, source, speed in sorted(np.ndindex(grid.speed.shape), key=lambda at: at[1]):
        count = len(columns) if grid.runs[sink, source, speed] else len(stated)
        cells = [f"{round(column[sink, source, speed], 9):z.6g}" for column in columns[:count]]
        yield ",".join(cells) + "," * (len(columns) - count)


def _result_names(machine: Machine, conditions: Conditions) -> Iterator[str]:
    yield from (f"{port}.Q_flow" for port in ("condenser", *conditions.side_ports))
    yield "P_el"
    if machine.engine:
        yield from ("P_fuel", "engine.Q_flow")
        if not conditions.is_cooling:
            yield "per_fuel.heat"
    else:
        yield "EER" if conditions.is_cooling else "COP"
    if machine.field_allowance:
        yield FIELD_POWER
    yield "evaporator.Q_flow"
    if conditions.is_cooling and machine.condenser.is_air:
        yield "Q_flow_latent"
    yield from (f"{port}.T_out" for port in conditions.side_ports)
    if machine.compressor.speed_limit:
        yield "compressor_speed"
    yield "extrapolated"


def _shown(name: str, values: Array) -> tuple[str, Array]:
    """Return a column's heading and its values in the heading's unit."""
    symbol = name.rpartition(".")[2]
    if symbol.startswith("T_"):
        return f"{name} [degC]", values - ZERO_CELSIUS
    if symbol.startswith(("Q_flow", "P_")):
        return f"{name} [kW]", values / 1000
    return f"{name} [kg/s]" if symbol == "m_flow" else name, values
