"""The error of a table against the model, at points that were not used to build the table.

    error = (table's value - model's value) / model's value

It is taken where both the machine and the table run. Points at which only one does are counted.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from fmu_src.hosts.tables.conditions import Array
from fmu_src.hosts.tables.performance_map import PerformanceMap
from fmu_src.hosts.tables.samples import Samples


@dataclass(frozen=True)
class Compared:
    """One quantity at each test point, in W."""

    table: Array
    model: Array
    scale: Array | None = None
    """What the error is a share of, if not of the model's value, which may be near zero."""


@dataclass(frozen=True)
class Prediction:
    """What a host makes of a table at the test points."""

    runs: Array
    quantities: Mapping[str, Compared]


@dataclass(frozen=True, kw_only=True)
class Error:
    """Shares, so that 0.01 is 1 %. The names of these fields are keys of `errors.json`."""

    mean: float
    """The mean of the error's size."""
    largest: float
    bias: float
    """The mean of the error with its sign; positive if the table gives too much."""


@dataclass(frozen=True, kw_only=True)
class Accuracy:
    """One table in one mode at one kind of load. The fields are keys of `errors.json`."""

    file: str
    table: str
    """The map, record or object within the file."""
    load: str
    points: int
    """The number of points at which both run, and which the errors cover."""
    only_table_runs: int
    only_machine_runs: int
    errors: dict[str, Error]
    """By quantity. It is empty if there are no such points."""

    def __str__(self) -> str:
        errors = ", ".join(
            f"{name} {percent(error.mean)} (largest {percent(error.largest)})"
            for name, error in self.errors.items()
        )
        where = f"{self.table} at {self.load.replace('_', ' ')}"
        if not errors:
            return f"{where}: the error is unknown, as no test point lies within the table."
        return f"{where}: mean error of {errors} at {self.points} points."


def percent(share: float, sign: str = "") -> str:
    return f"{100 * share:{sign}z.1f} %"


def measure(
    file: str,
    table: str,
    performance: PerformanceMap,
    predict: Callable[[Samples, Array], Prediction],
) -> list[Accuracy]:
    """Return a table's accuracy at each kind of load.

    `predict` gets the points and the heat that the host is asked for. At full load that is
    infinite. At part load it is what the model gives, so that electricity compares at equal heat.
    """
    found = []
    for load, points in performance.tests.items():
        asked = np.where(load == "full_load", np.inf, points.heat)
        prediction = predict(points, asked)
        both = prediction.runs & points.runs
        quantities = prediction.quantities if both.any() else {}
        found.append(
            Accuracy(
                file=file,
                table=table,
                load=load,
                points=int(both.sum()),
                only_table_runs=int((prediction.runs & ~points.runs).sum()),
                only_machine_runs=int((points.runs & ~prediction.runs).sum()),
                errors={name: _error(compared, both) for name, compared in quantities.items()},
            )
        )
    return found


def heat_and_electricity(points: Samples, heat: Array, power: Array) -> dict[str, Compared]:
    """Compare a host's results with those of the machine in a building."""
    return {"heat": Compared(heat, points.heat), "electricity": Compared(power, points.field_power)}


def _error(compared: Compared, where: Array) -> Error:
    scale = compared.model if compared.scale is None else compared.scale
    errors = (compared.table[where] - compared.model[where]) / scale[where]
    return Error(
        mean=round(float(np.abs(errors).mean()), 6),
        largest=round(float(np.abs(errors).max()), 6),
        bias=round(float(errors.mean()), 6),
    )
