"""`HeatPump` keeps its kernels bound between calls, and none of that may show to its user.

The expected values are from calling the kernel on records, which binds it afresh each time.
"""

import copy
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import FrozenInstanceError, asdict, replace

import numpy as np
import pytest

from heatpump_component import (
    HeatPump,
    InputError,
    Inputs,
    RunError,
    State,
    Status,
    Stream,
    bound_calls,
    load_machine,
)
from heatpump_component import heat_pump as api
from heatpump_component.core.schema.records import by_name, positions, rebuild
from heatpump_component.cycle.kinds import COLD_START
from heatpump_component.heat_pump import steady_kernel, step_kernel
from support import inputs, kelvin

NAN = float("nan")


def fresh_step(machine, state, given, dt=60):
    return step_kernel(machine)(machine, state, given, dt)


def fresh_point(machine, given, ignore_protection=False):
    return steady_kernel(machine)((machine, ignore_protection), COLD_START, given)[1]


def changed(given, changes):
    return rebuild(given, (by_name(given) | changes).values())


def pickled(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.fixture
def running(prototype):
    """A heat pump whose calls are bound already."""
    heat_pump = HeatPump(prototype)
    heat_pump.step(inputs(), 60)
    heat_pump.steady(inputs())
    return heat_pump


def test_later_steps_change_no_outputs_that_were_kept(prototype):
    heat_pump, state, kept, expected = HeatPump(prototype), State(), [], []
    for given in inputs(), inputs(sink=40), inputs(speed=0), inputs(source=5):
        kept.append(heat_pump.step(given, 400))
        state = fresh_step(prototype, state, given, 400)
        expected.append(state.outputs)
    assert kept == expected
    assert heat_pump.state == state


def test_results_are_ordinary_frozen_dataclasses(running):
    for result in running.step(inputs(), 60), running.steady(inputs()), running.state:
        constructed = replace(result)
        assert result == constructed == pickled(result) == copy.deepcopy(result)
        assert (hash(result), repr(result)) == (hash(constructed), repr(constructed))
        assert asdict(result) == asdict(constructed)
        assert list(vars(result)) == list(vars(constructed))
        with pytest.raises(FrozenInstanceError):
            result.P_el = 0.0
    outputs = running.state.outputs
    assert {type(outputs.status), type(outputs.starts), type(outputs.stops.no_flow)} == {int}


def test_a_kept_state_rolls_back_and_an_edited_one_counts(running):
    kept = running.state
    first = running.step(inputs(sink=40), 60)
    running.step(inputs(speed=0), 900)
    running.state = kept
    assert running.state is kept
    assert running.step(inputs(sink=40), 60) == first
    running.state = replace(kept, outputs=replace(kept.outputs, starts=7))
    assert running.step(inputs(), 60).starts == 7


@pytest.mark.parametrize("change", [lambda m: replace(m, standby_power=500.0), lambda m: m.plain()])
def test_an_assigned_machine_counts_from_the_next_call(running, prototype, change):
    other = change(prototype)
    assert fresh_point(other, inputs()) != fresh_point(prototype, inputs())
    for machine in other, prototype, other:
        running.machine, state = machine, running.state
        assert running.steady(inputs()) == fresh_point(machine, inputs())
        assert running.step(inputs(), 60) == fresh_step(machine, state, inputs()).outputs


def test_a_steady_point_depends_on_no_earlier_call(running, prototype):
    too_hot = inputs(sink=80, desuperheater=80)
    assert fresh_point(prototype, too_hot) != fresh_point(prototype, too_hot, True)
    for given, ignores in (too_hot, True), (too_hot, False), (inputs(), False), (too_hot, True):
        point = running.steady(given, ignore_protection=ignores)
        assert point == fresh_point(prototype, given, ignores)


def test_a_set_point_counts_only_in_the_call_that_gives_it():
    machine = load_machine("generic-r290-air", {"control.follows": "T_out"})
    free = Inputs(evaporator=Stream(kelvin(7)), condenser=Stream(kelvin(30), 0.25))
    held = changed(free, {"condenser.T_out_set": kelvin(34)})
    heat_pump = HeatPump(machine)
    for _ in range(2):
        assert heat_pump.steady(free) == fresh_point(machine.without_control(), free)
        assert heat_pump.steady(held).condenser.T_out == pytest.approx(kelvin(34), abs=0.01)
    with pytest.raises(InputError, match=r"condenser\.T_out_set is nan"):
        heat_pump.steady(changed(free, {"condenser.T_out_set": NAN}))
    with pytest.raises(InputError, match=r"condenser\.Q_flow_set is given, but"):
        heat_pump.steady(changed(held, {"condenser.Q_flow_set": 3e3}))


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (changed(inputs(), {"condenser.m_flow": -1.0}), r"condenser\.m_flow is -1 kg/s"),
        (changed(inputs(), {"evaporator.T_in": NAN}), r"evaporator\.T_in is nan K"),
        (changed(inputs(), {"speed": float("inf")}), "speed is inf"),
        (changed(inputs(), {"speed": "1"}), "speed is not given"),
        (changed(inputs(), {"speed": 1j}), "speed is 1j; expected a number"),
        (changed(inputs(), {"speed": 10**400}), "speed is 10+; expected a number"),
        (changed(inputs(), {"T_room": np.float32(213.15)}), "T_room is 213.15 K"),
        (changed(inputs(), {"mode": 1}), "cannot cool"),
        (changed(inputs(), {"subcooler.T_out_set": 300.0}), "does not follow it"),
        (replace(inputs(), engine=None), r"engine\.T_in is not given"),
        (None, r"evaporator\.T_in is not given"),
    ],
)
def test_refused_inputs_change_nothing(running, prototype, given, words):
    state = running.state
    for dt in 60, -1:
        with pytest.raises(InputError, match=words):
            running.step(given, dt)
    with pytest.raises(InputError, match=words):
        running.steady(given)
    assert running.state is state
    assert running.step(inputs(), 60) == fresh_step(prototype, state, inputs()).outputs
    assert running.steady(inputs()) == fresh_point(prototype, inputs())


@pytest.mark.parametrize("dt", [-1, NAN, 2e9])
def test_a_refused_length_of_step_changes_nothing(running, dt):
    state = running.state
    with pytest.raises(InputError, match="the step is"):
        running.step(inputs(), dt)
    assert running.state is state


def test_a_refusal_does_not_wait_for_a_kernel(prototype, monkeypatch):
    monkeypatch.setattr(api, "kernel_of", None)
    with pytest.raises(InputError, match="speed is 9"):
        HeatPump(prototype).step(inputs(speed=9), 60)


def test_an_unconverged_step_changes_nothing(running, prototype, monkeypatch):
    state, run = running.state, bound_calls.BoundCalls.run

    def run_and_fail(*arguments):
        result = run(*arguments)
        result[positions(State())["outputs.status"]] = Status.NOT_CONVERGED
        return result

    with monkeypatch.context() as patch:
        patch.setattr(bound_calls.BoundCalls, "run", run_and_fail)
        with pytest.raises(RunError, match="did not converge"):
            running.step(inputs(sink=40), 60)
    assert running.step(inputs(), 60) == fresh_step(prototype, state, inputs()).outputs


@pytest.mark.parametrize("kind", [int, bool, np.float64, np.float32, np.uint8, np.array])
def test_any_kind_of_number_is_an_input(running, prototype, kind):
    given, state = inputs(speed=kind(1)), running.state
    assert running.steady(given) == fresh_point(prototype, inputs())
    assert running.step(given, kind(1)) == fresh_step(prototype, state, inputs(), 1).outputs


def test_an_array_of_one_point_gives_arrays(running):
    point = running.steady(inputs(speed=np.array([1.0])))
    assert point.P_el.tolist() == [running.steady(inputs()).P_el]


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, pickled])
def test_a_copy_is_independent(running, prototype, duplicate):
    running.label = "north"
    twin = duplicate(running)
    state = running.state
    assert (twin.machine, twin.state, twin.label) == (prototype, state, "north")
    twin.machine = replace(prototype, standby_power=500.0)
    assert (
        twin.step(inputs(sink=40), 60) == fresh_step(twin.machine, state, inputs(sink=40)).outputs
    )
    assert running.step(inputs(), 60) == fresh_step(prototype, state, inputs()).outputs


def test_threads_can_share_a_heat_pump_for_steady_points(running, prototype):
    cases = [inputs(sink=sink) for sink in range(25, 45)]
    expected = [fresh_point(prototype, given) for given in cases]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)  # so that threads change in the middle of a call
    try:
        with ThreadPoolExecutor(4) as threads:
            laps = list(threads.map(lambda _: list(map(running.steady, cases * 20)), range(8)))
    finally:
        sys.setswitchinterval(interval)
    assert all(lap == expected * 20 for lap in laps)
