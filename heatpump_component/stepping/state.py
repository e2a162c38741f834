"""What the machine remembers between steps, and what is passed along within one."""

from dataclasses import dataclass

from heatpump_component.core.schema.declarations import quantity
from heatpump_component.core.tracing import Condition, Real
from heatpump_component.cycle.kinds import COLD_START, Guess, Trend
from heatpump_component.machine import Machine
from heatpump_component.outputs import Outputs
from heatpump_component.ports import Exchangers, Inputs, for_each_exchanger
from heatpump_component.stepping.input_checks import NONE_REFUSED
from heatpump_component.transient.control import ControlState
from heatpump_component.transient.frost import FrostState
from heatpump_component.transient.sequencer import Sequencer


@dataclass(frozen=True, kw_only=True)
class State:
    """All that the machine remembers, so that a copy is a rollback."""

    outputs: Outputs = Outputs()
    sequencer: Sequencer = Sequencer()
    shortfall: Real = 0.0
    """The share by which the heat flows are still below their steady values, after a start."""
    h: Exchangers[Real] = for_each_exchanger(lambda _: 0.0)
    """The specific enthalpy of each exchanger's thermal mass, in J/kg."""
    has_begun: Condition = False
    """False until the first step, which starts each thermal mass at its stream's inlet."""
    guess: Guess = COLD_START
    """The last solution of the cycle, from which the solver starts in the next step."""
    frost: FrostState = FrostState()
    control: ControlState = ControlState()
    refused_input: Real = quantity(
        whole=True,
        default=NONE_REFUSED,
        about="Position in numbers(Inputs) of the first input that the step refused, or -1",
    )
    trend: Trend = Trend()


@dataclass(frozen=True)
class StepConstants:
    """What stays the same throughout a step."""

    machine: Machine
    inputs: Inputs
    T_outdoors: Real
    """The air in which frost thaws while the compressor rests."""
    is_valid: Condition
    """Whether all inputs were accepted."""


@dataclass(frozen=True)
class Progress:
    """How far a step has got."""

    state: State
    time_left: Real = 0.0
