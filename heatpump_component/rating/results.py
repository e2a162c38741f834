"""A machine's results at a list of points, beside whatever the points themselves state."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from heatpump_component.core.errors import HeatPumpWarning
from heatpump_component.core.schema.records import by_name, rebuild
from heatpump_component.heat_pump import INPUT_NAMES, HeatPump
from heatpump_component.ports import SINKS, Inputs
from heatpump_component.rating.limits import explain
from heatpump_component.standard_points import DUTY, Point
from heatpump_component.standard_points.duty import DUTY_TOLERANCE
from heatpump_component.standard_points.frost_cycles import FrostTest
from heatpump_component.standard_points.inputs import (
    UNSETTLED,
    as_stated,
    find_inputs,
    heat_direction,
)
from heatpump_component.status import STOPS, Status

_MOST_WARNINGS = 20
_MAIN_FLOWS = "evaporator.m_flow", "condenser.m_flow"  # always shown, even where a fan sets them


@dataclass(frozen=True)
class Rating:
    """A machine's result at one point: steady, or as means over frosting and defrosting."""

    heat_pump: HeatPump
    point: Point
    values: dict[str, Any]
    """Inputs and outputs by name, in SI units. A ratio, such as `COP`, is `None` if it is zero."""
    is_unsettled: bool = False
    """The search for the inlet and the flows has not met the point's temperatures."""

    @property
    def inputs(self) -> Inputs:
        usual = by_name(Inputs())
        return rebuild(Inputs(), (self.values.get(name, x) for name, x in usual.items()))

    @property
    def has_remark(self) -> bool:
        """Whether there is a `remark`. This is cheap, while the remark solves the cycle again."""
        return self._meets_limit or bool(self._other_remarks())

    def remark(self) -> str | None:
        """Return what a reader must know about this point, such as a limit or an unmet duty."""
        remarks = self._other_remarks()
        if self._meets_limit:
            status = Status(self.values["status"])
            remarks.insert(0, limit_in_words(self.heat_pump, self.inputs, status))
        return "; ".join(remarks) or None

    def deviations(self) -> dict[str, float]:
        """Return the model's value less the stated one, for each result that the point states."""
        conditions = {*INPUT_NAMES, DUTY}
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
        duty = {DUTY: self.point.values[DUTY]} if DUTY in self.point.values else {}
        cautions = {"cautions": machine.cautions()} if machine.calibration else {}
        return {"point": self.point.label, **values, **duty, **deviations, **cautions}

    @property
    def _meets_limit(self) -> bool:
        return self.values["status"] in STOPS or bool(self.values["extrapolated"])

    def _other_remarks(self) -> list[str]:
        remarks = [UNSETTLED] if self.is_unsettled else []
        if DUTY in self.point.values and self.values["status"] == Status.RUNNING:
            duty = abs(self.point.values[DUTY])
            heat = heat_direction(self.values["mode"]) * self.values["condenser.Q_flow"]
            if abs(heat - duty) > DUTY_TOLERANCE * duty:
                remarks.append(
                    f"the duty of {duty / 1000:g} kW is not met: the nearest speed, "
                    f"{self.values['compressor_speed']:.3g}, gives {heat / 1000:.2f} kW, which is "
                    f"{abs(heat - duty) / 1000:.3g} kW too {'much' if heat > duty else 'little'}"
                )
        return remarks + [f"the machine has no {port}" for port in self._absent_sinks[:1]]

    @property
    def _absent_sinks(self) -> list[str]:
        """The ports that are given a flow, although the machine has no exchanger there."""
        machine = self.heat_pump.machine
        return [
            port for port in SINKS if self.values[f"{port}.m_flow"] and not machine.exchanger(port)
        ]


def rate(
    heat_pump: HeatPump, points: Sequence[Point], *, with_defrost: bool = False
) -> list[Rating]:
    """Solve the machine at all points at once, and return a rating for each.

    `with_defrost` gives the means of `standard_points.frost_cycles` in place of steady results.
    A machine that frosts then also has the value `defrosts_per_hour`.
    """
    if not points:
        return []
    machine = heat_pump.machine
    frost_test = FrostTest(heat_pump) if with_defrost and machine.frost else None
    found = find_inputs(heat_pump, points, frost_test)
    inputs = found.inputs
    if frost_test:
        measured = frost_test.measure(inputs)
        result, of_frost = measured.mean, {"defrosts_per_hour": measured.defrosts_per_hour}
    else:
        result, of_frost = heat_pump.steady(inputs), {}
    blown = machine.with_fans(inputs, result.compressor_speed)
    arrays: dict[str, Any] = as_stated(blown) | by_name(result) | of_frost
    columns = {name: array.tolist() for name, array in arrays.items()}

    ratios: dict[str, Any] = {"COP": result.COP, "EER": result.EER}
    if machine.engine:
        ratios |= {f"per_fuel.{name}": ratio for name, ratio in result.per_fuel.items()}
    for name, array in ratios.items():
        columns[name] = [ratio or None for ratio in array.tolist()]
    return [
        Rating(
            heat_pump,
            point,
            {name: column[row] for name, column in columns.items()},
            bool(found.is_unsettled[row]),
        )
        for row, point in enumerate(points)
    ]


def limit_in_words(heat_pump: HeatPump, inputs: Inputs, status: Status) -> str:
    """Say why a result has a stop as its status, or else why it is extrapolated.

    If the steady machine does not meet that limit, a frost test has.
    """
    if status in STOPS and heat_pump.steady(inputs).status == Status.RUNNING:
        return f"{status.label} stop as the coil frosts or defrosts"
    return explain(heat_pump, inputs) or "extrapolated as the coil frosts"


def warn_of_remarks(ratings: Sequence[Rating]) -> None:
    """Give each remark as a warning, or only the first ones if there are many."""
    with_remark = [rating for rating in ratings if rating.has_remark]
    remarks = [f"{one.point.label}: {one.remark()}" for one in with_remark[:_MOST_WARNINGS]]
    if (others := len(with_remark) - len(remarks)) > 0:
        remarks.append(
            f"{others} more points meet a limit or miss their duty; see their status and heat."
        )
    for remark in remarks:
        warnings.warn(remark, HeatPumpWarning, stacklevel=3)
