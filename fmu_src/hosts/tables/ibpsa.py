"""Records for the table-based heat pump of the IBPSA library, and of Buildings, which contains it.

That model interpolates two tables linearly, and scales both with its input `ySet`, from 0 to 1:

    Q_flow = ySet * capacity(T_sink, T_source)
    P_el   = ySet * power(T_sink, T_source)

So its COP does not depend on the load, while an inverter's does. A machine with a range of speeds
therefore gets two records with the same capacity. One has the power at full speed, as a data sheet
does. The other has the mean efficiency over the speeds, which suits a year's energy better.

Source: IBPSA.Fluid.HeatPumps.ModularReversible, in the library's state of August 2026.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fmu_src.hosts.tables import notes
from fmu_src.hosts.tables.accuracy import Accuracy, Prediction, heat_and_electricity, measure
from fmu_src.hosts.tables.conditions import Array
from fmu_src.hosts.tables.full_load import FullLoad
from fmu_src.hosts.tables.interpolation import interpolate
from fmu_src.hosts.tables.performance_map import PerformanceMap
from fmu_src.hosts.tables.rendering import render
from fmu_src.hosts.tables.samples import Samples
from heatpump_component import Machine
from heatpump_component.parts.exchanger import Exchanger
from heatpump_component.properties import secondary_fluid

FILE = "ibpsa/HeatPumpTables.mo"


@dataclass(frozen=True, kw_only=True)
class TableRecord:
    name: str
    about: str
    table: FullLoad
    power: Array

    def predict(self, points: Samples, asked: Array) -> Prediction:
        """Evaluate the record as the library does, under a controller that meets the load."""
        table, at = self.table, (points.T_sink, points.T_source)
        axes = table.T_sink, table.T_source
        capacity = interpolate(axes, table.capacity, at)
        ySet = np.clip(asked / capacity, 0, 1)
        power = ySet * interpolate(axes, self.power, at)

        limit = np.interp(points.T_source, table.T_source, table.sink_limit)
        is_within = (
            points.T_sink >= limit if table.conditions.is_cooling else points.T_sink <= limit
        )
        runs = is_within & (axes[1][0] <= points.T_source) & (points.T_source <= axes[1][-1])
        return Prediction(runs, heat_and_electricity(points, ySet * capacity, power))

    @property
    def heat_rows(self) -> list[str]:
        """The library counts cooling as negative."""
        sign = -1 if self.table.conditions.is_cooling else 1
        return self._rows(sign * self.table.capacity)

    @property
    def power_rows(self) -> list[str]:
        return self._rows(self.power)

    @property
    def limit_rows(self) -> list[str]:
        return _matrix_rows(np.column_stack([self.table.T_source, self.table.sink_limit]))

    def _rows(self, values: Array) -> list[str]:
        body = np.column_stack([self.table.T_sink, values])
        return _matrix_rows(np.vstack([[0, *self.table.T_source], body]))


def records_of(table: FullLoad) -> list[TableRecord]:
    """Return a mode's records. The first is the one to use for energy."""
    name = table.conditions.name.capitalize()
    power = table.capacity * table.filled(table.EIR[..., -1])
    if not table.conditions.modulates:
        return [
            TableRecord(name=name, about="at the machine's one speed", table=table, power=power)
        ]
    return [
        TableRecord(
            name=name,
            about="with the capacity at full speed, and the mean efficiency over all speeds",
            table=table,
            power=table.capacity * table.mean_over_speeds(table.EIR),
        ),
        TableRecord(
            name=f"{name}AtFullLoad",
            about="with capacity and power at full speed, as on a data sheet",
            table=table,
            power=power,
        ),
    ]


def ibpsa_files(
    machine: Machine, modes: Sequence[tuple[PerformanceMap, FullLoad]]
) -> tuple[dict[str, str], list[Accuracy]]:
    """Return the package by its name, and the errors of its records. The first mode is heating."""
    accuracies, described = [], []
    for performance, table in modes:
        for record in records_of(table):
            found = measure(FILE, record.name, performance, record.predict)
            accuracies += found
            described.append((record, [*notes.for_hosts(machine, table), *notes.errors(found)]))
    heating, *cooling = (table for _, table in modes)
    held = heating.conditions.held
    flows = {port: held[f"{port}.m_flow"] for port in ("evaporator", "condenser")}
    text = render(
        "HeatPumpTables.mo",
        machine=machine,
        head=[*notes.origin(machine), *notes.errors(accuracies)],
        records=described,
        heating=heating,
        cooling=cooling[0] if cooling else None,
        flows=flows,
        drops={port: _pressure_drop(getattr(machine, port)) for port in flows},
        sink_cp=secondary_fluid(machine.condenser.fluid).cp,
    )
    return {FILE: text}, accuracies


def _pressure_drop(exchanger: Exchanger) -> float:
    """A pressure drop is stated at the rated flow, which is then also the tables' flow."""
    return float(exchanger.pressure_drop or 0)


def _matrix_rows(matrix: Array) -> list[str]:
    return [", ".join(f"{value:.6g}" for value in row) for row in matrix]
