"""The running machine at the speed that gives a heat flow, at thousands of points at once.

Each point's results are means over frosting and defrosting (`standard_points.frost_means`), with
the machine's `field_allowance`. The speed is sought as for a rating point (`standard_points.duty`).
A duty beyond the machine's range gets the nearest speed, and so another heat. The water enters at

    T_in = T_supply - min(duty, heat) / (m_flow * cp)

So a machine that gives more than the duty, and must cycle, has a hotter supply while it runs, as a
real one does. One that gives less still reaches the supply temperature.
"""

from dataclasses import dataclass

import numpy as np

from heatpump_component import Inputs, Machine, Status
from heatpump_component.core.schema.records import numbers, positions, rebuild
from heatpump_component.core.tracing import Real, kernel_of
from heatpump_component.fitting.fitter import Array
from heatpump_component.heat_pump import nameless, not_converged
from heatpump_component.properties import secondary_fluid
from heatpump_component.standard_points.duty import next_speed, speed_range, speed_trial
from heatpump_component.standard_points.frost_means import Guesses, frost_mean
from heatpump_component.stepping.exchange import steady_exchanges, unless_failed
from heatpump_component.stepping.input_checks import as_read

# Numerical settings. A search that has not settled in the end leaves the machine at a speed near
# the right one. That is still a solved state, and the run time makes up for its other heat.
_BATCH = 128  # points in one call of the kernel
_SETTLED_SHARE = 1e-3
_SETTLED_KELVIN = 0.005
_MOST_PASSES = 12


@dataclass(frozen=True, kw_only=True)
class Running:
    """The machine while its compressor runs. Each number is an array, and powers are in W."""

    speed: Real = 0.0
    status: Real = 0.0
    heat: Real = 0.0
    """At the condenser."""
    other_heat: Real = 0.0
    """At desuperheater, subcooler and gas engine."""
    compressor: Real = 0.0
    """All electric power but that of the fans and standby."""
    fans: Real = 0.0
    fuel: Real = 0.0
    defrost_rate: Real = 0.0
    """Defrosts a second."""
    extrapolated: Real = 0.0


@dataclass(frozen=True, kw_only=True)
class _Point:
    guesses: Guesses = Guesses()
    inputs: Inputs = Inputs()


_SPEED, _T_IN = (positions(_Point())[f"inputs.{name}"] for name in ("speed", "condenser.T_in"))
_GUESS_COUNT = len(numbers(Guesses()))


class DutySearch:
    """Finds the `Running` for each of some duties, in W, with its supply and its inputs.

    `machine` gives only the structure. Each point remembers its last solution, so that the many
    similar machines of a calibration each take one or two passes.
    """

    def __init__(self, machine: Machine, inputs: Inputs, duties: Array, T_supply: Array) -> None:
        returns = Guesses(), Running()
        kernel = kernel_of(_running, nameless(machine), 0.0, _Point(), returns=returns)
        self._call = kernel.bind_batch(_BATCH)
        self._duties = duties
        *columns, _ = np.broadcast_arrays(*numbers(_Point(inputs=inputs)), duties)
        self._points = np.stack(columns, axis=1, dtype=float)
        self._points[:, _SPEED], _ = speed_range(machine)
        self._fluid = secondary_fluid(machine.condenser.fluid)
        self._T_supply = T_supply
        self._capacity_rates = np.broadcast_to(
            inputs.condenser.m_flow * self._fluid.cp, duties.shape
        )
        self._points[:, _T_IN] = self._inlets(np.arange(len(duties)), duties)

    def running(self, machine: Machine) -> Running:
        self._call.arguments[0][:] = numbers(machine)
        self._points[:, _SPEED] = np.clip(self._points[:, _SPEED], *speed_range(machine))
        found = np.empty((len(self._duties), len(numbers(Running()))))
        open_points, before = np.arange(len(found)), None
        for _ in range(_MOST_PASSES):
            if not open_points.size:
                break
            found[open_points] = self._solve(open_points)
            now, duties = rebuild(Running(), found[open_points].T), self._duties[open_points]
            asked = self._points[open_points, _SPEED]
            trial = speed_trial(
                asked, np.where(now.speed > 0, now.speed, asked), now.heat, duties, before
            )
            speeds, growth = next_speed(machine, duties, trial, before)
            goes_on = (abs(now.heat - duties) > _SETTLED_SHARE * duties) & (growth != 1)
            is_at_an_end = (growth == 1) & (now.heat > 0)
            T_in = self._inlets(
                open_points, np.where(is_at_an_end, np.minimum(now.heat, duties), duties)
            )
            goes_on |= abs(T_in - self._points[open_points, _T_IN]) > _SETTLED_KELVIN
            open_points = open_points[goes_on]
            self._points[open_points, _SPEED] = speeds[goes_on]
            self._points[open_points, _T_IN] = T_in[goes_on]
            before = rebuild(trial, (array[goes_on] for array in numbers(trial)))
        running = rebuild(Running(), found.T)
        if (failed := np.flatnonzero(running.status == Status.NOT_CONVERGED)).size:
            raise not_converged(rebuild(_Point(), self._points[failed[0]].tolist()).inputs)
        return running

    def _inlets(self, chosen: Array, heats: Array) -> Array:
        rises = heats / self._capacity_rates[chosen]
        T_in: Array = np.maximum(self._T_supply[chosen] - rises, self._fluid.T_freezing)
        return T_in

    def _solve(self, chosen: Array) -> Array:
        """Return the numbers of `Running` at these points, and keep their solutions as guesses."""
        call = self._call
        batch, solved = call.arguments[2].reshape(_BATCH, -1), call.result.reshape(_BATCH, -1)
        results = []
        for start in range(0, len(chosen), _BATCH):
            some = chosen[start : start + _BATCH]
            batch[:] = self._points[np.resize(some, _BATCH)]  # repeats fill the last batch
            call.run()
            self._points[some, :_GUESS_COUNT] = solved[: len(some), :_GUESS_COUNT]
            results.append(solved[: len(some), _GUESS_COUNT:].copy())
        return np.concatenate(results)


def _running(machine: Machine, _: Real, point: _Point) -> tuple[Guesses, Running]:
    """Solve one point. A batch passes a state from point to point, for which we have no use."""
    inputs = as_read(machine, point.inputs)
    mean = frost_mean(machine, inputs, point.guesses, frosts=True)
    powers = mean.powers.in_the_field(machine.field_allowance)
    exchanges = steady_exchanges(machine, inputs, powers)
    other_ports = exchanges.desuperheater, exchanges.subcooler, exchanges.engine
    return mean.guesses, Running(
        speed=mean.clean.operation.gauges.compressor_speed,
        status=unless_failed(mean.clean.status, exchanges),
        heat=exchanges.condenser.flow.Q_flow,
        other_heat=sum(port.flow.Q_flow for port in other_ports),
        compressor=powers.electric - powers.fans,
        fans=powers.fans,
        fuel=powers.fuel,
        defrost_rate=mean.defrost_rate,
        extrapolated=mean.clean.operation.extrapolated,
    )
