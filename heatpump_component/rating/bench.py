"""A machine on the test bench of EN 14825: one test at one outdoor temperature.

A test runs at a given compressor speed, or at the speed that meets a load. The highest speed is
whatever the machine allows itself in that test. For a load, the speed is sought at which

    capacity with a clean coil = load / (the share of it that frost leaves at full speed)

A slower machine frosts less, so it may then give more than the load, which counts as cycling.

If the coil frosts, capacity and power are means over whole cycles of frosting and defrosting, as a
laboratory's are. A test *trips* if the protection stops the machine, at once or as frost builds up.

Source: the conditions are in `sinks` and `standard_points.en14511`. The search for a speed and the
frost test are those of `standard_points`.
Range: temperatures here are in degrees Celsius, as in the standard, and powers in W.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from heatpump_component.heat_pump import HeatPump
from heatpump_component.machine import Machine
from heatpump_component.ports import Inputs
from heatpump_component.rating.climates import COOLING, Season
from heatpump_component.rating.results import limit_in_words
from heatpump_component.rating.sinks import SeasonalSink, seasonal_sink
from heatpump_component.standard_points import DUTY, Point, inputs_for, single_inputs
from heatpump_component.standard_points.duty import DUTY_TOLERANCE, speed_range
from heatpump_component.standard_points.en14511 import source_of
from heatpump_component.standard_points.frost_cycles import FrostTest
from heatpump_component.standard_points.inputs import one_point
from heatpump_component.status import Status

_ROUNDING = 1 + 1e-9  # keeps a load that was derived from a capacity equal to that capacity


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """The result of one test. Capacity and power include any defrosting."""

    T_outdoor: int
    speed: float
    """At which the compressor runs, which may be less than was asked for."""
    capacity: float
    power: float
    capacity_without_frost: float
    """The steady capacity, as it would be without the protection."""
    is_at_full_capacity: bool
    """True if the machine can go no faster, unless the test meets the load it was set up for."""
    is_extrapolated: bool
    trip: str | None
    """Why the protection stops the machine, if it does."""

    @property
    def left_by_frost(self) -> float:
        """The share of the capacity that frost leaves. A test that trips cannot show it."""
        return 1.0 if self.trip else self.capacity / self.capacity_without_frost

    def exceeds(self, load: float) -> bool:
        """Say whether a lower speed could meet the load."""
        # A cycle beyond the refrigerant's data shows no capacity, but a slower one may run.
        most = (self.capacity_without_frost or np.inf) if self.trip else self.capacity
        return most > load * _ROUNDING

    def carries(self, load: float) -> bool:
        """Say whether the machine meets the load for which this test was made."""
        return not self.is_at_full_capacity or self.capacity * _ROUNDING >= load


@dataclass(frozen=True, kw_only=True)
class Bench:
    """A machine that is set up for the tests of one season and application."""

    heat_pump: HeatPump
    season: Season
    application: int | None
    flows: dict[str, float]
    """The flows that stay the same in all tests. A flow of NaN is sought anew in each."""

    @property
    def machine(self) -> Machine:
        return self.heat_pump.machine

    @property
    def sink(self) -> SeasonalSink:
        return seasonal_sink(self.machine)

    @property
    def is_cooling(self) -> bool:
        return self.season.name == COOLING

    @property
    def title(self) -> str:
        """What a message calls these tests."""
        season = "cooling" if self.is_cooling else f"the {self.season.name} climate"
        return f"{season} with water of {self.application} degC" if self.application else season

    @property
    def outdoor_temperatures(self) -> list[int]:
        """The temperatures of the design point and of each test, from the coldest up."""
        return sorted(self.sink.temperatures(self.season, self.application))

    @property
    def rated_speed(self) -> float:
        return float(np.clip(1.0, *speed_range(self.machine)))

    def at_speed(self, temperatures: Sequence[int], speed: float) -> list[Measurement]:
        """Test at each outdoor temperature, with the compressor asked for this speed.

        The sink has its temperature while the coil is clean, and the inlet is then held.
        """
        points = [self._point(T, {"speed": speed}) for T in temperatures]
        return self._measure(temperatures, inputs_for(self.heat_pump, points))

    def at_full_speed(self, temperatures: Sequence[int]) -> list[Measurement]:
        _, fastest = speed_range(self.machine)
        return self.at_speed(temperatures, fastest)

    def at_loads(self, loads: Mapping[int, float]) -> list[Measurement]:
        """Test at each outdoor temperature, at the speed that comes nearest to its load."""
        tests = {test.T_outdoor: test for test in self.at_full_speed(list(loads))}
        too_fast = [full for T, full in tests.items() if full.exceeds(loads[T])]
        for full, slowed in zip(too_fast, self._slowed(too_fast, loads), strict=True):
            if full.trip:
                # Only a test that runs shows what frost takes, so the first try has ignored it.
                is_final = slowed.left_by_frost == 1
                tests[full.T_outdoor] = slowed if is_final else self._slowed([slowed], loads)[0]
            elif not slowed.is_at_full_capacity:
                # Else the slowed test's warmer inlet has cost a load that full speed just meets.
                tests[full.T_outdoor] = slowed
        return list(tests.values())

    def sink_flow_at_design_point(self, design_load: float | None) -> float:
        """Return the flow that the design load changes by the standard's 5 K.

        The bench's own `condenser.m_flow` must be NaN. Without a load, the speed is the rated one.
        """
        demand = {DUTY: design_load} if design_load else {"speed": self.rated_speed}
        point = self._point(self.season.T_design, demand)
        return single_inputs(self.heat_pump, point).condenser.m_flow

    @cached_property
    def _frost_test(self) -> FrostTest:
        return FrostTest(self.heat_pump)

    def _point(
        self, T_outdoor: int, demand: Mapping[str, float], load: float | None = None
    ) -> Point:
        """Return the point of a test. `demand` holds its speed or its duty.

        A load sets the sink's condition. Without one, that is the condition at full capacity.
        """
        T_sink = self.sink.temperature(self.season, self.application, T_outdoor)
        Q_flow = -load if load and self.is_cooling else load
        values = {
            "evaporator.T_in": source_of(self.machine).T_in(T_outdoor, is_cooling=self.is_cooling),
            "mode": self.is_cooling,
            **demand,
            **self.flows,
            **self.sink.condition(self.machine, T_sink, self.flows, Q_flow),
        }
        return Point(f"{self.title} at {T_outdoor} degC", values)

    def _slowed(self, earlier: list[Measurement], loads: Mapping[int, float]) -> list[Measurement]:
        """Repeat tests at the speed that meets the load, if frost takes the same share again."""
        if not earlier:
            return []
        temperatures = [test.T_outdoor for test in earlier]
        points = [
            self._point(T, {DUTY: loads[T] / test.left_by_frost}, loads[T])
            for T, test in zip(temperatures, earlier, strict=True)
        ]
        tests = []
        for test in self._measure(temperatures, inputs_for(self.heat_pump, points)):
            falls_short = test.capacity < loads[test.T_outdoor] * (1 - DUTY_TOLERANCE)
            is_at_full_capacity = test.is_at_full_capacity and falls_short
            tests.append(replace(test, is_at_full_capacity=is_at_full_capacity))
        return tests

    def _measure(self, temperatures: Sequence[int], inputs: Inputs) -> list[Measurement]:
        measured = self._frost_test.measure(inputs, ignore_protection=True)
        _, fastest = speed_range(self.machine)
        tests = []
        for row, T_outdoor in enumerate(temperatures):
            held, clean, mean = one_point((inputs, measured.with_clean_coil, measured.mean), row)
            status = Status(int(mean.status))
            runs = status == Status.RUNNING
            trip = None if runs else limit_in_words(self.heat_pump, held, status)
            greatest = self.machine.allowed_speed(held, fastest, is_reversed=self.is_cooling)
            tests.append(
                Measurement(
                    T_outdoor=T_outdoor,
                    speed=mean.compressor_speed,
                    capacity=abs(mean.condenser.Q_flow),
                    power=mean.P_el,
                    capacity_without_frost=abs(clean.condenser.Q_flow),
                    is_at_full_capacity=held.speed * _ROUNDING >= greatest,
                    is_extrapolated=bool(mean.extrapolated),
                    trip=trip,
                )
            )
        return tests
