"""A machine's results at a list of points, beside whatever the points themselves state."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from heatpump_component.core.schema.records import by_name, rebuild
from heatpump_component.heat_pump import INPUT_NAMES, HeatPump
from heatpump_component.ports import SINKS, Inputs
from heatpump_component.rating.limits import explain
from heatpump_component.standard_points import Point, inputs_for
from heatpump_component.status import STOPS

_MAIN_FLOWS = "evaporator.m_flow", "condenser.m_flow"  # always shown, even where a fan sets them


@dataclass(frozen=True)
class Rating:
    """A machine's steady result at one point."""

    heat_pump: HeatPump
    point: Point
    values: dict[str, Any]
    """Inputs and outputs by name, in SI units. A ratio, such as `COP`, is `None` if it is zero."""

    @property
    def inputs(self) -> Inputs:
        return rebuild(Inputs(), (self.values[name] for name in INPUT_NAMES))

    @property
    def has_remark(self) -> bool:
        """Whether there is a `remark`. This is cheap, while the remark solves the cycle again."""
        meets_limit = self.values["status"] in STOPS or self.values["extrapolated"]
        return meets_limit or bool(self._absent_sinks)

    def remark(self) -> str | None:
        """Return what a reader must know about this point: a limit, or a flow that goes nowhere."""
        if limit := explain(self.heat_pump, self.inputs):
            return limit
        return f"the machine has no {self._absent_sinks[0]}" if self._absent_sinks else None

    def deviations(self) -> dict[str, float]:
        """Return the model's value less the stated one, for each result that the point states."""
        conditions = set(INPUT_NAMES)
        if "condenser.T_in" not in self.point.values:
            conditions.add("condenser.T_out")  # the inlet was sought so as to give it
        return {
            name: self.values[name] - stated
            for name, stated in self.point.values.items()
            if name not in conditions and self.values[name] is not None
        }

    def flat(self) -> dict[str, Any]:
        """Return the label, the values that this machine has, and the deviations, as plain data."""
        machine = self.heat_pump.machine
        values = {
            name: value
            for name, value in self.values.items()
            if machine.has(name) or name in _MAIN_FLOWS
        }
        deviations = {f"deviation.{name}": value for name, value in self.deviations().items()}
        return {"point": self.point.label, **values, **deviations}

    @property
    def _absent_sinks(self) -> list[str]:
        """The ports that are given a flow, although the machine has no exchanger there."""
        machine = self.heat_pump.machine
        return [
            port for port in SINKS if self.values[f"{port}.m_flow"] and not machine.exchanger(port)
        ]


def rate(heat_pump: HeatPump, points: Sequence[Point]) -> list[Rating]:
    """Solve the machine at all points at once, and return a rating for each."""
    inputs = inputs_for(heat_pump, points)
    result = heat_pump.steady(inputs)
    blown = heat_pump.machine.with_fans(inputs, result.compressor_speed)
    arrays: dict[str, Any] = by_name(blown) | by_name(result)
    columns = {name: array.tolist() for name, array in arrays.items()}

    ratios: dict[str, Any] = {"COP": result.COP, "EER": result.EER}
    if heat_pump.machine.engine:
        ratios |= {f"per_fuel.{name}": ratio for name, ratio in result.per_fuel.items()}
    for name, array in ratios.items():
        columns[name] = [ratio or None for ratio in array.tolist()]
    return [
        Rating(heat_pump, point, {name: column[row] for name, column in columns.items()})
        for row, point in enumerate(points)
    ]
