"""The electricity that the machine and its installation take to answer a log's calls for heat.

A machine that gives more than a call needs, even at its lowest speed, cycles. It then goes on
losing heat from its condenser while it rests, and each start costs the time in which the heat
builds up:

    on_share = (Q_flow_call + Q_flow_loss) / (Q_flow_running + Q_flow_loss)
    starts   = those of the log + 4 * on_share * (1 - on_share) * duration / shortest_cycle
    run_time = on_share * duration + starts * startup_time_constant

    Q_flow_loss     from the condenser to its surroundings, `UA_loss` times their difference [W]
    duration        of the call [s]
    shortest_cycle  from start to start, which a thermostat gives at half load [s]

A certificate seldom shows a unit's greatest speed, and the log proves that the heat was made. So
the machine may give up to 1.5 times the heat of its greatest speed, at that speed's COP. An
electric backup gives any more, and all heat at which protection stops the machine.

Source: the parabola of the starts is exact for a thermostat on one heat capacity. The rest is our
own, and the numbers are our estimates.
"""

from dataclasses import dataclass

import numpy as np

from building_demo.monitoring.calls import Calls
from building_demo.monitoring.duty import DutySearch
from building_demo.monitoring.installation import Installation, inputs_of
from building_demo.monitoring.periods import Periods
from building_demo.plant import ledger
from building_demo.plant.flows import Boundary, Use
from heatpump_component import Machine, Status
from heatpump_component.core.schema.units import MINUTE
from heatpump_component.fitting.fitter import Array
from heatpump_component.standard_points.duty import speed_range

_SHORTEST_CYCLE = 20 * MINUTE  # s; controllers commonly allow three starts an hour
_MOST_OVERLOAD = 1.5
_LEAST_HEAT = 1e-3  # W; a numerical guard
_AT_LOWEST_SPEED = 1 + 1e-9


CONSUMERS = {flow.name: flow for flow in ledger.flows(Use.BOUGHT)}


def is_metered(consumer: str, boundary: Boundary) -> bool:
    """Tell whether a meter at this boundary includes a consumer of the plant's ledger."""
    return CONSUMERS[consumer].is_within(boundary)


@dataclass(frozen=True, kw_only=True, eq=False)
class Consumption:
    """Each array has an item for each period. Times are in s, and energies in J."""

    bought: dict[str, Array]
    """The electricity of each consumer, by its name in the plant's ledger."""
    allowance: Array
    """The part of the compressor's electricity that is the machine's `field_allowance`."""
    fuel: Array
    backup_heat: Array
    overload_heat: Array
    """What the machine gives beyond its greatest speed."""
    other_heat: Array
    """At desuperheater, subcooler and gas engine, on top of the log's heat."""
    run_time: Array
    extrapolation_time: Array
    start_count: Array
    defrost_count: Array

    def within(self, boundary: Boundary) -> dict[str, Array]:
        """Return the consumers that a meter at this boundary includes."""
        return {name: E for name, E in self.bought.items() if is_metered(name, boundary)}

    def electricity(self, boundary: Boundary) -> Array:
        total: Array = np.sum(list(self.within(boundary).values()), axis=0)
        return total


class Prediction:
    """Predicts the consumption for one log's calls. `machine` gives only the structure."""

    def __init__(
        self, machine: Machine, installation: Installation, periods: Periods, calls: Calls
    ) -> None:
        self._installation, self._periods, self._calls = installation, periods, calls
        inputs = inputs_of(machine, installation, periods, calls)
        self._above_room = np.maximum(calls.T_supply - inputs.T_room, 0)
        self._search = DutySearch(machine, inputs, calls.Q_flow, calls.T_supply)

    def consumption(self, machine: Machine) -> Consumption:
        calls, periods, installation = self._calls, self._periods, self._installation
        running = self._search.running(machine)
        runs = (running.status == Status.RUNNING) & (running.heat > _LEAST_HEAT)
        Q_flow_running = np.maximum(running.heat, _LEAST_HEAT)
        overload = np.where(runs, np.minimum(calls.Q_flow / Q_flow_running, _MOST_OVERLOAD), 0)
        Q_flow_loss = machine.condenser.UA_loss * self._above_room
        cycling_share = (calls.Q_flow + Q_flow_loss) / (Q_flow_running + Q_flow_loss)
        on_share = np.where(runs & (overload < 1), cycling_share, overload)

        protection = machine.protection
        cycle = max(_SHORTEST_CYCLE, 2 * protection.min_on_time, 2 * protection.min_off_time)
        is_slowest = running.speed <= speed_range(machine)[0] * _AT_LOWEST_SPEED
        own_starts = 4 * on_share * np.maximum(1 - on_share, 0) * calls.duration / cycle
        starts = runs * calls.start_count + is_slowest * own_starts
        at_power = on_share * calls.duration + starts * machine.startup_time_constant
        run_time = np.minimum(at_power, calls.duration)

        def by_period(values: Array) -> Array:
            return np.bincount(calls.period, values, minlength=len(periods.starts)).astype(float)

        made = overload * Q_flow_running
        backup_heat = by_period(
            np.where(runs & (overload < _MOST_OVERLOAD), 0, calls.Q_flow - made) * calls.duration
        )
        # The pump may also run between the calls, which only a logged flow shows.
        flow_share = np.clip(periods.mean_flow / installation.nominal.condenser.m_flow, 0, 1)
        pump_time = np.fmax(by_period(calls.duration), flow_share * periods.durations)
        source_pump = installation.source_pump_power * run_time
        allowed_share = machine.field_allowance / (1 + machine.field_allowance)
        return Consumption(
            bought={
                "compressor": by_period(running.compressor * at_power),
                "standby": machine.standby_power * periods.durations,
                "source_pump": by_period(running.fans * at_power + source_pump),
                "backup_electricity": backup_heat,
                "other_pumps": installation.pump_power * pump_time,
            },
            allowance=by_period((running.compressor + running.fans) * at_power) * allowed_share,
            fuel=by_period(running.fuel * at_power),
            backup_heat=backup_heat,
            overload_heat=by_period(np.maximum(made - Q_flow_running, 0) * calls.duration),
            other_heat=by_period(running.other_heat * on_share * calls.duration),
            run_time=by_period(run_time),
            extrapolation_time=by_period(running.extrapolated * run_time),
            start_count=by_period(starts),
            defrost_count=by_period(running.defrost_rate * run_time),
        )
