"""Another kind of cycle runs in the machine, with no change beyond `kinds`."""

from dataclasses import dataclass, replace
from functools import partial

import pytest

from heatpump_component import InputError, State, Status, model
from heatpump_component.core.schema.records import by_name
from heatpump_component.cycle import kinds
from heatpump_component.cycle.limits import Limit
from heatpump_component.cycle.result import Cycle
from heatpump_component.cycle.solver import Bisection
from heatpump_component.parts.compressors.compressor import Compression
from heatpump_component.ports import Exchangers
from heatpump_component.rating import states
from heatpump_component.stepping import operation
from support import imbalance, inputs, kelvin

HEAT = 5000.0  # W


@dataclass(frozen=True, kw_only=True)
class Unknowns:
    T_hot: float = 1.0


@dataclass(frozen=True, kw_only=True)
class Guess(kinds.Guess, Unknowns):
    pass


@dataclass(frozen=True)
class Carnot:
    """A reversible cycle from the source's inlet, which gives `HEAT` through the condenser's UA."""

    circuit: object
    conditions: object
    stop: Status = Status.ENVELOPE

    def bounds(self):
        return Unknowns(T_hot=200.0), Unknowns(T_hot=500.0)

    def origin(self):
        return Unknowns(T_hot=self.conditions.condenser.T_in)

    def fallback(self):
        return Bisection("T_hot")

    def evaluate(self, x):
        T_cold, sink = self.conditions.evaporator.T_in, self.conditions.condenser
        power = HEAT * (1 - T_cold / x.T_hot)
        return Unknowns(T_hot=x.T_hot - sink.T_in - HEAT / sink.UA), Cycle(
            T_evaporating=T_cold,
            T_condensing=x.T_hot,
            T_discharge=x.T_hot,
            p_evaporating=5e5,
            p_condensing=20e5,
            compression=Compression(
                speed=1,
                m_flow=0.02,
                h_discharge=0,
                power=power,
                into_gas=power,
                ratio_in_range=True,
            ),
            Q_flow=Exchangers(
                evaporator=HEAT - power, condenser=HEAT, desuperheater=0.0, subcooler=0.0
            ),
            line_loss=0.0,
            T_source_out=T_cold,
            condensate=0.0,
            T_surface=0.0,
            has_converged=True,
        )

    def limits(self, cycle):
        is_hot = cycle.T_condensing > kelvin(60)
        return [Limit(name="hot", is_met=is_hot, stop=self.stop, reason=lambda: "too hot")]


@pytest.fixture
def step(lossless, monkeypatch):
    monkeypatch.setattr(operation, "problem_of", Carnot)
    return lambda given: model.step(lossless, replace(State(), guess=Guess()), given, 3600.0)


def test_it_gives_carnots_power_and_keeps_its_own_guess(lossless, step):
    state, approach = step(inputs(source=0, sink=30)), HEAT / lossless.condenser.UA
    assert state.outputs.P_compressor == pytest.approx(
        HEAT * (1 - kelvin(0) / (kelvin(30) + approach))
    )
    assert state.guess == Guess(T_hot=pytest.approx(approach))
    assert imbalance(by_name(state.outputs)) < 1e-9


@pytest.mark.parametrize("stop", [Status.ENVELOPE, Status.NO_FLOW])
def test_its_own_limit_stops_the_machine(step, monkeypatch, stop):
    monkeypatch.setattr(operation, "problem_of", partial(Carnot, stop=stop))
    outputs = step(inputs(sink=59)).outputs
    assert (outputs.status, outputs.run_time) == (stop, 0)


def test_a_default_that_another_kind_hides_is_noticed(lossless):
    @dataclass(frozen=True, kw_only=True)
    class Clashing(Guess):
        T_hot: float = 2.0

    problem = Carnot(lossless, states.conditions_at(lossless, inputs()))
    with pytest.raises(AssertionError, match=r"different defaults to .*T_hot"):
        kinds.solve_cycle(problem, Clashing())


def test_it_is_not_given_the_states_of_a_single_stage(lossless, monkeypatch):
    monkeypatch.setattr(states, "problem_of", Carnot)
    with pytest.raises(InputError, match="only for a single-stage cycle"):
        states.states_at(lossless, inputs())
