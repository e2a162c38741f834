"""The machine stepped through a fine log, from its inlet and flow, as an FMU in a test rig is.

This predicts the supply temperature second by second, which shows how fast the machine starts, how
much heat it stores and how fast it cools down. It needs to know when the compressor ran, and how
fast. The log's `speed` tells that. Without one, a calibration takes the speed at which the machine
would draw the logged power. The machine's timers are lifted, since the log shows the real ones.

A long log would take minutes, so only the 24 hours with the most starts are stepped.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from building_demo.monitoring.consumption import is_metered
from building_demo.monitoring.installation import Installation, with_logged
from building_demo.monitoring.log import FLOW, HEAT, POWER, RETURN, SUPPLY, Log
from building_demo.monitoring.periods import Periods
from building_demo.plant.flows import Boundary
from heatpump_component import HeatPump, Inputs, Machine, Status
from heatpump_component.core.schema.records import numbers, positions, rebuild
from heatpump_component.core.schema.units import DAY, HOUR, MINUTE
from heatpump_component.fitting.fitter import Array
from heatpump_component.heat_pump import not_converged, step_kernel
from heatpump_component.properties import secondary_fluid
from heatpump_component.standard_points.duty import speed_range
from heatpump_component.stepping.state import State
from heatpump_component.transient.thermal_mass import NEVER

LONGEST_STEP = MINUTE  # s; a start takes about that long, so longer rows cannot show it

_SHORTEST_STEP = 10.0  # s; shorter rows are averaged
_FEWEST_STEPS = 30
_RUNNING_SHARE = 0.5  # of the power at the lowest speed; less than that is a pump's
_SPEEDS_TRIED = 4
_ONE_SPEED = 0.9  # the lowest speed over the highest, above which a machine is no inverter
_ENDLESS_FROST = 1e6  # kg
_COLUMN = positions(State())
_RECORDED = [_COLUMN[f"outputs.{name}"] for name in ("condenser.T_out", "P_el", "status")]


@dataclass(frozen=True, kw_only=True, eq=False)
class FineSteps:
    """The stepped part of a log. Each array has an item for each step."""

    starts: Array
    durations: Array
    logged: dict[str, Array]
    inputs: Inputs
    pump_power: Array
    """Of the pumps that the log's meter includes, in W."""

    @property
    def has_speed(self) -> bool:
        return "speed" in self.logged


def steps_of(
    log: Log, periods: Periods, machine: Machine, installation: Installation, boundary: Boundary
) -> FineSteps | None:
    """Return the steps of the busiest day, or none if the log is too coarse or lacks an input."""
    if log.step > LONGEST_STEP or periods.start_count is None:
        return None
    if RETURN not in log.columns or FLOW not in log.columns or machine.condenser.is_air:
        return None
    so_far = np.cumsum(np.r_[0, periods.start_count])
    day_ends = np.searchsorted(periods.starts, periods.starts + DAY)
    first = periods.starts[np.argmax(so_far[day_ends] - so_far[:-1])]
    is_known = ~np.isnan(log.columns[RETURN] + log.columns[FLOW])
    rows = np.flatnonzero(is_known & (log.starts >= first) & (log.starts < first + DAY))
    firsts = np.flatnonzero(np.diff(log.starts[rows] // _SHORTEST_STEP, prepend=-np.inf))
    if len(firsts) < _FEWEST_STEPS:
        return None

    weights = log.durations[rows]
    durations = np.add.reduceat(weights, firsts)
    logged = {
        name: np.add.reduceat(values[rows] * weights, firsts) / durations
        for name, values in log.columns.items()
    }
    if "speed" in logged:  # a step in which the compressor starts has no speed in between
        top = np.maximum.reduceat(log.columns["speed"][rows], firsts)
        logged["speed"] = np.where(logged["speed"] >= top / 2, top, 0.0)
        lowest, highest = speed_range(machine)
        if lowest < _ONE_SPEED * highest and np.isin(top, (0, 1)).all():
            del logged["speed"]  # it only tells on from off, which is no inverter's speed
    inputs = with_logged(machine, installation, logged)
    has_source_flow = logged.get("evaporator.m_flow", logged[HEAT]) > 0
    return FineSteps(
        starts=log.starts[rows[firsts]],
        durations=durations,
        logged=logged,
        inputs=inputs,
        pump_power=installation.pump_power
        * (logged[FLOW] > 0)
        * is_metered("other_pumps", boundary)
        + installation.source_pump_power * has_source_flow * is_metered("source_pump", boundary),
    )


def with_speeds_from_power(steps: FineSteps, machine: Machine) -> FineSteps:
    """Return the steps with the speed at which the machine draws each one's logged power."""
    speeds = np.linspace(*speed_range(machine), _SPEEDS_TRIED)
    tried: Any = speeds[:, None]
    steady = HeatPump(machine).steady(replace(steps.inputs, speed=tried), ignore_protection=True)
    powers = (1 + machine.field_allowance) * (np.asarray(steady.P_el) - machine.standby_power)
    drawn = np.nan_to_num(steps.logged[POWER]) - steps.pump_power - machine.standby_power
    found = [np.interp(P, at_speeds, speeds) for P, at_speeds in zip(drawn, powers.T, strict=True)]
    speed: Any = np.where((powers[0] > 0) & (drawn > _RUNNING_SHARE * powers[0]), found, 0.0)
    return replace(steps, inputs=replace(steps.inputs, speed=speed))


def without_frost(machine: Machine) -> Machine:
    """Return the machine with a coil that never fills, but with the same structure and kernel."""
    if machine.frost is None:
        return machine
    never = None if machine.frost.timer_interval is None else NEVER
    return replace(
        machine, frost=replace(machine.frost, limit=_ENDLESS_FROST, timer_interval=never)
    )


def stepped(machine: Machine, steps: FineSteps) -> tuple[Array, Array]:
    """Return the machine's supply temperature and electric power in each step."""
    protection = replace(machine.protection, min_on_time=0.0, min_off_time=0.0)
    machine = replace(machine, protection=protection)
    *columns, _ = np.broadcast_arrays(*numbers(steps.inputs), steps.durations)
    rows = np.stack(columns, axis=1)
    call = step_kernel(machine).bind(machine, State())
    _, state, inputs, dt = call.arguments

    # The log may begin in the middle of a run, or with water that is still warm.
    inputs[:], dt[:] = rows[0], HOUR
    call.run()
    state[:] = call.result
    state[_COLUMN["frost.phase"]] = 0
    state[_COLUMN["h.condenser"]] = secondary_fluid(machine.condenser.fluid).h(
        steps.logged[SUPPLY][0]
    )

    recorded = np.empty((len(rows), len(_RECORDED)))
    for index, row in enumerate(rows):
        inputs[:], dt[0] = row, steps.durations[index]
        call.run()
        state[:] = call.result
        recorded[index] = state[_RECORDED]
    T_supply, P_el, status = recorded.T
    if (failed := np.flatnonzero(status >= Status.INVALID_INPUT)).size:
        raise not_converged(rebuild(Inputs(), rows[failed[0]].tolist()))
    return T_supply, P_el
