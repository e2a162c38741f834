"""The plant's step on floats: against its kernel, and under a controller that is not our own."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from building_demo import load_plant, simulate
from building_demo.control.interface import ALL_PUMPS_OFF, Commands
from building_demo.engines.base import Snapshot
from building_demo.inputs.surroundings import Surroundings
from building_demo.plant import assembly, wiring
from building_demo.plant.assembly import initial_state, plant_model
from building_demo.plant.machine_signals import MachineSignals
from building_demo.results.balance import balance_error
from building_demo.results.readings import KWH, as_columns, totals
from heatpump_component import HeatPump, RunError
from heatpump_component.core.schema.records import numbers
from heatpump_component.core.tracing import kernel_of, where
from support import quietly

DT = 60.0
WINTER = Surroundings(
    T_outdoor=265.0, solar_gain=300.0, T_mains=281.0, Q_flow_draw=5000.0, circulating=1.0
)


def test_floats_and_kernel_agree(prototype):
    model, heat_pump = plant_model(load_plant(), DT), HeatPump(prototype)
    state = initial_state(load_plant(), model, WINTER)
    for _ in range(90):
        arguments = model, state, MachineSignals.of(heat_pump.step(state.inputs, DT)), WINTER
        state = wiring.step(*arguments)
        traced = kernel_of(wiring.step, *arguments, returns=state)(*arguments)
        np.testing.assert_allclose(numbers(traced), numbers(state), rtol=1e-10, atol=1e-6)
    assert heat_pump.state.outputs.desuperheater.Q > 0


@dataclass(frozen=True)
class Clock:
    time: float = 0.0


@dataclass(frozen=True, kw_only=True)
class TimeSwitch:
    """Heats the rooms for an hour, without the desuperheater. Then the backup heats the tank.

    Its state is only the time, so the wiring would fail if it looked for anything else there.
    """

    dt: float
    backup_has_pump: bool = True
    circulation_pump: bool = True
    cools: bool = False

    def initial_state(self, outside):
        return Clock()

    def step(self, clock, sensors, outside):
        pumps = replace(ALL_PUMPS_OFF, evaporator=True, condenser=True, subcooler=True)
        heating = Commands(
            speed=1.0, pumps=pumps, circulation_pump=self.circulation_pump, machine_cools=self.cools
        )
        charging = Commands(
            backup_on=True,
            to_tank=True,
            pumps=replace(ALL_PUMPS_OFF, condenser=self.backup_has_pump),
        )
        return Clock(clock.time + self.dt), where(clock.time < 3600, heating, charging)


def run_with(controller, steps, settings=None):
    """Return what each meter of the house gained in so many steps."""
    plant = load_plant("house", settings)
    model = replace(plant_model(plant, DT), controller=controller)
    heat_pump, state = HeatPump(plant.machine), initial_state(plant, model, WINTER)
    readings = []
    for _ in range(1 + steps):  # the first step is at rest, and gives the meters' start
        outputs = heat_pump.step(state.inputs, DT)
        state = wiring.step(model, state, MachineSignals.of(outputs), WINTER)
        readings.append(as_columns(totals(model, Snapshot(plant=state, machine=outputs))))
    first, last = readings[0], readings[-1]
    return {name.removesuffix(KWH): last[name] - first[name] for name in last}


def test_another_controller_runs_the_plant_through_the_same_wiring():
    gained = run_with(TimeSwitch(dt=DT), steps=80)
    assert (gained["starts"], gained["run_hours"]) == pytest.approx((1, 1))
    assert gained["desuperheater"] == 0 < gained["subcooler"]
    assert gained["backup"] == pytest.approx(6 * 20 / 60)
    assert gained["source_pump"] == pytest.approx(0.050)
    assert gained["other_pumps"] == pytest.approx(0.025 * 80 / 60 + 0.004)
    assert balance_error(gained, losses_warm_house=True) < 1e-9


def test_the_backup_gives_no_heat_to_water_that_stands_still():
    gained = run_with(TimeSwitch(dt=DT, backup_has_pump=False), steps=65)
    assert gained["backup"] == 0
    assert balance_error(gained, losses_warm_house=True) < 1e-9


def test_the_circulation_follows_its_command():
    settings = {"circulation.pump_power": "30 W"}
    running, stopped = (
        run_with(TimeSwitch(dt=DT, circulation_pump=is_on), 10, settings) for is_on in (True, False)
    )
    assert stopped["circulation_loss"] == 0 < running["circulation_loss"]
    assert running["other_pumps"] - stopped["other_pumps"] == pytest.approx(0.030 * 10 / 60)


@pytest.mark.slow
def test_a_traced_controller_may_not_cool_a_plant_without_cooling(monkeypatch):
    """The ledger of such a plant has no lines for cooling, so its balance could not close."""
    monkeypatch.setattr(
        assembly, "standard_controller", lambda _, dt: TimeSwitch(dt=dt, cools=True)
    )
    plant = load_plant("house", {"machine.reversible": True, "emitter.heat_capacity": "1e5 kJ/K"})
    with pytest.raises(RunError, match=r"made the machine cool, .* no section \[cooling\]"):
        quietly(simulate, plant, days=1, engine="direct", baseline=False)
