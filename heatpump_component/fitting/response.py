"""A machine's heat and power at many points, as a smooth function of its numbers.

A published point for an air source is a mean over frosting and defrosting, for which a search takes
the closed form of `standard_points.frost_means`. That only guides the search. The errors that a fit
reports are those of a stepped test.

Range: the machine's protection is ignored.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from heatpump_component.core.schema.records import numbers, positions
from heatpump_component.core.tracing import Condition, Real, absolute, kernel_of
from heatpump_component.fitting.fitter import Array
from heatpump_component.heat_pump import nameless
from heatpump_component.machine import Machine
from heatpump_component.ports import Inputs, for_each_port
from heatpump_component.standard_points.frost_means import Guesses, frost_mean
from heatpump_component.stepping.exchange import steady_exchanges
from heatpump_component.stepping.input_checks import as_read
from heatpump_component.stepping.operation import Powers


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
class _Row:
    guesses: Guesses = Guesses()
    inputs: Inputs = Inputs()
    includes_defrost: Condition = True


class MachineResponse:
    """Predicts the `Results` at each of some inputs.

    `machine` gives only the structure for which the kernel is traced. `inputs` holds arrays.
    """

    def __init__(self, machine: Machine, inputs: Inputs, includes_defrost: Sequence[bool]) -> None:
        machine = nameless(machine)
        kernel = kernel_of(_response, machine, 0.0, _Row(), returns=(Guesses(), Results()))
        count = len(includes_defrost)
        self._call = kernel.bind_batch(count, machine)
        self._machine, _, rows = self._call.arguments
        self._rows = rows.reshape(count, -1)
        columns = [*numbers((Guesses(), inputs)), includes_defrost]
        self._rows[:] = np.transpose(np.broadcast_arrays(*columns))
        self._speed = positions(_Row())["inputs.speed"]
        self._guess_count = len(numbers(Guesses()))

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


def _response(machine: Machine, _: Real, row: _Row) -> tuple[Guesses, Results]:
    """Solve one row. A batch passes a state from row to row, for which we have no use."""
    inputs = as_read(machine, row.inputs)
    mean = frost_mean(machine, inputs, row.guesses, row.includes_defrost)
    return mean.guesses, _results(machine, inputs, mean.powers)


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
