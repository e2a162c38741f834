"""A machine's heat and power at many points, as a smooth function of its numbers.

A published point for an air source is a mean over frosting and defrosting. `rating` finds that mean
by stepping the machine through a test of some hours. A search needs it thousands of times, and
without the jumps that a whole number of defrosts gives. So here it has a closed form:

    fills = duration / to_fill
    mean_load = min(fills, 1) / 2
    defrost_share = to_melt / (to_fill + to_melt) * clip(fills - 1/2, 0, 1)
    power = (1 - defrost_share) * power_heating(mean_load) + defrost_share * power_defrosting

    duration          of the test, which starts with a clean coil [s]
    to_fill, to_melt  the times in which a full load of frost grows and melts [s]
    fills             how often the coil would fill up in the test [-]
    mean_load         the mean frost on the coil, as a share of a full load [-]
    power             any heat flow or electric power [W]

The mean load follows from the clean coil's rate of frosting, and the share from the frosted coil's.
This only guides the search. The errors that a fit reports are those of the stepped test.

Source: our own, from the rates in `transient.frost`.
Range: the machine's protection is ignored.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from heatpump_component.core.schema.records import numbers, positions
from heatpump_component.core.tracing import (
    Condition,
    Real,
    absolute,
    all_of,
    clip,
    kernel_of,
    minimum,
    only_if,
)
from heatpump_component.cycle.kinds import COLD_START, Guess
from heatpump_component.fitting.fitter import Array
from heatpump_component.heat_pump import nameless
from heatpump_component.machine import Machine
from heatpump_component.ports import Inputs, for_each_port
from heatpump_component.standard_points.frost_cycles import TEST_DURATION
from heatpump_component.stepping.exchange import steady_exchanges
from heatpump_component.stepping.input_checks import as_read
from heatpump_component.stepping.operation import Attempt, Powers, attempt, defrost

_FEWEST_FILLS = 1e-3  # below this, frost is too slow to be worth two more solutions of the cycle


@dataclass(frozen=True, kw_only=True)
class Results:
    """What a table may state of a point. The heat flows and the power are in W, and positive."""

    heat: Real = 0.0
    """At the condenser; in cooling, the heat taken there."""
    power: Real = 0.0
    COP: Real = 0.0
    """With the heat of desuperheater and subcooler; in cooling, the EER."""
    desuperheater: Real = 0.0
    subcooler: Real = 0.0


COLUMN = positions(Results())
"""The column of each of the `Results` in an array of many points."""


@dataclass(frozen=True, kw_only=True)
class _Guesses:
    """Each row keeps its solutions, so that a nudged machine needs just one Newton step."""

    clean: Guess = COLD_START
    frosted: Guess = COLD_START


@dataclass(frozen=True, kw_only=True)
class _Row:
    guesses: _Guesses = _Guesses()
    inputs: Inputs = Inputs()
    includes_defrost: Condition = True


class MachineResponse:
    """Predicts the `Results` at each of some inputs.

    `machine` gives only the structure for which the kernel is traced. `inputs` holds arrays.
    """

    def __init__(self, machine: Machine, inputs: Inputs, includes_defrost: Sequence[bool]) -> None:
        machine = nameless(machine)
        kernel = kernel_of(_response, machine, 0.0, _Row(), returns=(_Guesses(), Results()))
        count = len(includes_defrost)
        self._call = kernel.bind_batch(count, machine)
        self._machine, _, rows = self._call.arguments
        self._rows = rows.reshape(count, -1)
        columns = [*numbers((_Guesses(), inputs)), includes_defrost]
        self._rows[:] = np.transpose(np.broadcast_arrays(*columns))
        self._speed = positions(_Row())["inputs.speed"]
        self._guess_count = len(numbers(_Guesses()))

    def predict(self, machine_numbers: Array, speeds: Array) -> Array:
        """Return a row of results for each point, for the machine with these `numbers`."""
        self._machine[:] = machine_numbers
        self._rows[:, self._speed] = speeds
        self._call.run()
        guesses, results = np.hsplit(
            self._call.result.reshape(len(self._rows), -1), [self._guess_count]
        )
        self._rows[:, : self._guess_count] = guesses
        return results.copy()


def _response(machine: Machine, _: Real, row: _Row) -> tuple[_Guesses, Results]:
    """Solve one row. A batch passes a state from row to row, for which we have no use."""
    inputs = as_read(machine, row.inputs)
    clean = attempt(machine, inputs, inputs.speed, row.guesses.clean)
    powers, frosted_guess = clean.operation.powers, clean.next_guess
    if machine.frost:
        fills = TEST_DURATION / _time_to_fill(machine, clean)
        powers, frosted_guess = only_if(
            all_of(row.includes_defrost, fills > _FEWEST_FILLS),
            _with_frost,
            machine,
            inputs,
            row.guesses.frosted,
            fills,
            otherwise=(powers, frosted_guess),
        )
    return _Guesses(clean=clean.next_guess, frosted=frosted_guess), _results(
        machine, inputs, powers
    )


def _with_frost(
    machine: Machine, inputs: Inputs, guess: Guess, clean_fills: Real
) -> tuple[Powers, Guess]:
    assert machine.frost
    open_share = machine.frost.open_share_at(mean_load=minimum(clean_fills, 1) / 2)
    heating = attempt(machine, inputs, inputs.speed, guess, open_share)
    defrosting = defrost(machine, inputs, inputs.speed).operation.powers
    to_fill = _time_to_fill(machine, heating)
    to_melt = machine.frost.time_to_melt(-defrosting.Q_flow.evaporator)
    share = to_melt / (to_fill + to_melt) * clip(TEST_DURATION / to_fill - 0.5, 0, 1)
    return heating.operation.powers.mixed(defrosting, share), heating.next_guess


def _time_to_fill(machine: Machine, heating: Attempt) -> Real:
    assert machine.frost
    return machine.frost.time_to_fill(heating.operation.condensate, heating.operation.T_surface)


def _results(machine: Machine, inputs: Inputs, powers: Powers) -> Results:
    exchanges = steady_exchanges(machine, inputs, powers)
    Q_flow = for_each_port(lambda port: exchanges[port].flow.Q_flow)
    found = Results(
        heat=absolute(Q_flow.condenser),
        power=machine.standby_power + powers.electric,
        desuperheater=Q_flow.desuperheater,
        subcooler=Q_flow.subcooler,
    )
    # In cooling, only the condenser's port counts.
    small_heats = (Q_flow.condenser > 0) * (found.desuperheater + found.subcooler)
    return replace(found, COP=(found.heat + small_heats) / found.power)
