"""Means over frosting and defrosting in closed form, for searches that need very many of them.

`frost_cycles` finds such a mean by stepping the machine through a test of some hours. That is slow,
and it jumps where one more defrost comes into the test. This form is smooth:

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

Source: our own, from the rates in `transient.frost`.
Range: every defrost runs to its end, so protection never cuts one short.
"""

from dataclasses import dataclass

from heatpump_component.core.tracing import Condition, Real, all_of, clip, minimum, only_if
from heatpump_component.cycle.kinds import COLD_START, Guess
from heatpump_component.machine import Machine
from heatpump_component.ports import Inputs
from heatpump_component.standard_points.frost_cycles import TEST_DURATION
from heatpump_component.stepping.operation import Attempt, Powers, attempt, defrost

_FEWEST_FILLS = 1e-3  # below this, frost is too slow to be worth two more solutions of the cycle


@dataclass(frozen=True, kw_only=True)
class Guesses:
    """The last solutions at a point, from which a nudged machine needs just one Newton step."""

    clean: Guess = COLD_START
    frosted: Guess = COLD_START


@dataclass(frozen=True, kw_only=True)
class FrostMean:
    clean: Attempt
    """The machine with a clean coil."""
    powers: Powers
    """Means over heating and defrosting."""
    defrost_rate: Real = 0.0
    """Defrosts for each second of running."""
    guesses: Guesses


def frost_mean(machine: Machine, inputs: Inputs, guesses: Guesses, frosts: Condition) -> FrostMean:
    """Return the running machine's means. Unless `frosts`, its coil is taken to stay clean."""
    clean = attempt(machine, inputs, inputs.speed, guesses.clean)
    found = clean.operation.powers, 0.0, clean.next_guess
    if machine.frost:
        fills = TEST_DURATION / _time_to_fill(machine, clean)
        matters = all_of(frosts, fills > _FEWEST_FILLS)
        operands = machine, inputs, guesses.frosted, fills
        found = only_if(matters, _with_frost, *operands, otherwise=found)
    powers, defrost_rate, frosted_guess = found
    return FrostMean(
        clean=clean,
        powers=powers,
        defrost_rate=defrost_rate,
        guesses=Guesses(clean=clean.next_guess, frosted=frosted_guess),
    )


def _with_frost(
    machine: Machine, inputs: Inputs, guess: Guess, clean_fills: Real
) -> tuple[Powers, Real, Guess]:
    assert machine.frost
    open_share = machine.frost.open_share_at(mean_load=minimum(clean_fills, 1) / 2)
    heating = attempt(machine, inputs, inputs.speed, guess, open_share)
    defrosting = defrost(machine, inputs, inputs.speed).operation.powers
    to_fill = _time_to_fill(machine, heating)
    to_melt = machine.frost.time_to_melt(-defrosting.Q_flow.evaporator)
    rate = clip(TEST_DURATION / to_fill - 0.5, 0, 1) / (to_fill + to_melt)
    return heating.operation.powers.mixed(defrosting, rate * to_melt), rate, heating.next_guess


def _time_to_fill(machine: Machine, heating: Attempt) -> Real:
    assert machine.frost
    return machine.frost.time_to_fill(heating.operation.condensate, heating.operation.T_surface)
