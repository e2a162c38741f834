"""A machine on the test bench of EN 14825: its declared points, for heating and for cooling."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from heatpump_component.core.errors import InputError
from heatpump_component.core.units import HOUR, MINUTE, ZERO_CELSIUS
from heatpump_component.design import en14825
from heatpump_component.design.en14825 import CLIMATES, Declared, TestPoint
from heatpump_component.design.points import Point, nominal_source, rated_flows
from heatpump_component.design.rating import Rating, rate
from heatpump_component.heat_pump import HeatPump
from heatpump_component.machine import Machine
from heatpump_component.ports import Inputs
from heatpump_component.properties import liquid
from heatpump_component.transient.status import Status

_USUAL_BIVALENCE = {"average": -7, "warmer": 2, "colder": -15}  # degC, for an air source
_ROOM = {False: 20, True: 27}  # degC, by whether it is cooled
_GROUND_IN_SUMMER = 10  # degC
_SPEED_PASSES = 8
_FROST_STEP, _FROST_TEST = 2 * MINUTE, 6 * HOUR


def over_frost_cycles(machine: Machine, inputs: Inputs) -> tuple[float, float]:
    """Return the mean heat and power over whole cycles of frost, or else over a long test."""
    heat_pump = HeatPump(machine)
    course = [heat_pump.step(inputs, _FROST_STEP) for _ in range(round(_FROST_TEST / _FROST_STEP))]
    begun = np.flatnonzero(np.diff([outputs.defrosts for outputs in course]))
    first, last = (begun[0], begun[-1]) if len(begun) > 1 else (5, len(course) - 1)
    start, end, duration = course[first], course[last], (last - first) * _FROST_STEP
    return (end.condenser.Q - start.condenser.Q) / duration, (end.E_el - start.E_el) / duration


@dataclass(frozen=True)
class _Bench:
    """Temperatures are in degrees Celsius. The water's outlet follows the weather."""

    heat_pump: HeatPump
    title: str
    outlets: dict[int, float]
    flows: dict[str, float]
    is_cooling: bool = False

    def test(self, T_outdoor: int, speed: float, load: float | None = None) -> Rating:
        """With a load the inlet is given, so a unit that cycles has the outlet only on average."""
        machine, T_out = self.heat_pump.machine, ZERO_CELSIUS + self.outlets[T_outdoor]
        values = self.flows | nominal_source(machine, T_outdoor)
        values |= {"speed": speed, "mode": self.is_cooling}
        if self.is_cooling and not machine.has_air_source:
            values["evaporator.T_in"] = ZERO_CELSIUS + _GROUND_IN_SUMMER
        if machine.condenser.is_air:
            values["condenser.T_in"] = ZERO_CELSIUS + _ROOM[self.is_cooling]
        elif load:
            rise = load / (self.flows["condenser.m_flow"] * liquid(machine.condenser.fluid).cp)
            values["condenser.T_in"] = T_out + (rise if self.is_cooling else -rise)
        else:
            values["condenser.T_out"] = T_out
        return rate(self.heat_pump, [Point(f"{self.title} at {T_outdoor} degC", values)])[0]

    def measured(self, rating: Rating) -> tuple[float, float]:
        """Return capacity and power as a laboratory would, with any defrosting in them."""
        machine, values = self.heat_pump.machine, rating.values
        if machine.frost and not self.is_cooling and values["T_evaporating"] < ZERO_CELSIUS:
            return over_frost_cycles(machine, rating.inputs)
        return abs(values["condenser.Q_flow"]), values["P_el"]

    def part_load(self, T_outdoor: int, full: Rating, load: float) -> TestPoint:
        """Slow the compressor down to the load, as far as it goes."""
        machine, rating = self.heat_pump.machine, full
        capacity, power = self.measured(full)
        frosted = capacity / abs(full.values["condenser.Q_flow"])
        if capacity > load:
            for _ in range(_SPEED_PASSES):
                speed = rating.values["speed"] * load / abs(rating.values["condenser.Q_flow"])
                speed = np.clip(speed / frosted, *machine.compressor.speed_range or (1, 1))
                if _runs(trial := self.test(T_outdoor, float(speed), load)):
                    rating = trial
            capacity, power = self.measured(rating)
        return TestPoint(T_outdoor, capacity, capacity / power, 1 - machine.standby_power / power)


def _runs(rating: Rating) -> bool:
    return bool(rating.values["status"] == Status.RUNNING)


def _flows(heat_pump: HeatPump, application: int | None) -> dict[str, float]:
    if heat_pump.machine.engine:
        raise InputError(f"{heat_pump.machine.name} has an engine; EN 14825 rates electric units")
    return rated_flows(heat_pump, ZERO_CELSIUS + application) if application else {}


def _declared(machine: Machine, **test: Any) -> Declared:
    return Declared(
        label=machine.name,
        has_source_pump=not machine.has_air_source,
        is_reversible=machine.reversible,
        heats_air=machine.condenser.is_air,
        P_thermostat_off=machine.standby_power,
        P_off=machine.standby_power,
        **test,
    )


def declare_heating(
    heat_pump: HeatPump, name: str, application: int | None, design_load: float | None
) -> Declared:
    """An air sink has no `application`. By default the load is the most that it can carry."""
    machine, climate = heat_pump.machine, CLIMATES[name]
    outlets = {climate.T_design: application or 35} | climate.outlets[application or 35]
    bench = _Bench(heat_pump, f"{name} climate", dict(outlets), _flows(heat_pump, application))
    fastest = (machine.compressor.speed_range or (1.0,))[-1]
    full = {T: rating for T in sorted(outlets) if _runs(rating := bench.test(T, fastest))}
    if len(full) < 2 or min(full) > climate.T_bivalent_highest:
        raise InputError(
            f"{machine.name} stops at the test points of the {name} climate"
            f"{f' at {application} degC' if application else ''}; `heatpump point` names the limit"
        )
    T_sizing = max(min(full), _USUAL_BIVALENCE[name]) if machine.has_air_source else min(full)
    design_load = design_load or bench.measured(full[T_sizing])[0] / climate.load_share(T_sizing)
    return _declared(
        machine,
        climate=name,
        application=application,
        design_load=design_load,
        points=[bench.part_load(T, full[T], design_load * climate.load_share(T)) for T in full],
        T_limit=min(full),
        is_extrapolated=any(rating.values["extrapolated"] for rating in full.values()),
    )


def declare_cooling(
    heat_pump: HeatPump, application: int | None, design_load: float | None
) -> Declared:
    """By default the load is the capacity at 35 degC and rated speed."""
    machine, outlets = heat_pump.machine, en14825.COOLING_OUTLETS[application or 18]
    bench = _Bench(heat_pump, "cooling", outlets, _flows(heat_pump, application and 35), True)
    fastest = (machine.compressor.speed_range or (1.0,))[-1]
    rated, full = bench.test(max(outlets), 1.0), {T: bench.test(T, fastest) for T in outlets}
    if not all(map(_runs, (rated, *full.values()))):
        raise InputError(
            f"{machine.name} stops at the test points of cooling"
            f"{f' to {application} degC' if application else ''}; `heatpump point` names the limit"
        )
    design_load = design_load or bench.measured(rated)[0]
    return _declared(
        machine,
        climate=en14825.COOLING,
        application=application,
        design_load=design_load,
        points=[bench.part_load(T, full[T], design_load * en14825.cooling_share(T)) for T in full],
        is_extrapolated=any(rating.values["extrapolated"] for rating in full.values()),
    )
