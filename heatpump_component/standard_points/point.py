"""A point: the conditions of one steady test, and any results that were measured in it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from heatpump_component.core.errors import InputError

DUTY = "condenser.Q_flow_set"
"""The heat at the condenser, which a point may state in place of `speed`."""


@dataclass(frozen=True)
class Point:
    label: str
    """What a message calls the point, such as `B0/W35` or `line 4`."""
    values: Mapping[str, float]
    """SI values by their dotted names. `condenser.T_out` may stand in for `condenser.T_in`."""
    file: Path | None = None

    @property
    def place(self) -> str:
        """The label, after the file if the point has one."""
        return f"{self.file}: {self.label}" if self.file else self.label

    def refusal(self, reason: str) -> InputError:
        """Return an error that names the point."""
        return InputError(f"{self.place}: {reason}")

    def check(self) -> None:
        """Refuse a point that lacks a temperature for which there is no standard value."""
        if "evaporator.T_in" not in self.values:
            raise self.refusal("evaporator.T_in is missing")
        if "condenser.T_in" not in self.values and "condenser.T_out" not in self.values:
            raise self.refusal("condenser.T_in or condenser.T_out is missing")
        for port in ("desuperheater", "subcooler"):
            if self.values.get(f"{port}.m_flow", 0) > 0 and f"{port}.T_in" not in self.values:
                raise self.refusal(f"{port}.T_in is missing, although {port}.m_flow is given")
        if DUTY in self.values and "speed" in self.values:
            raise self.refusal(f"both speed and {DUTY} are given; expected only one of them")
        if self.values.get(DUTY, 0) < 0 and not self.values.get("mode"):
            raise self.refusal(
                f"{DUTY} is {self.values[DUTY] / 1000:g} kW; expected 0 kW or more in heating. "
                "For cooling, set mode to 1"
            )


def column(points: Sequence[Point], name: str, default: Any = None) -> Any:
    """Return an array of what each point states for `name`.

    A point that is silent gets the default, which is one number or one for each point. Without
    a default it gets NaN.
    """
    stated = np.array([point.values.get(name) for point in points], dtype=float)
    if default is None:
        return stated
    return np.where([name in point.values for point in points], stated, default)
