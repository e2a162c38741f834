"""The field allowance acts wherever a machine runs in time, and in no rating."""

import pytest

from building_demo import load_plant, replay, simulate
from fmu_host import Host
from fmu_src import build_fmu, build_native_fmu
from heatpump_component import (
    HeatPump,
    Inputs,
    Stream,
    fit_machine,
    load_machine,
    rate_points,
    rate_seasonal,
    save_machine,
)
from heatpump_component.core.schema.records import by_name
from heatpump_component.fitting import TABLES, population
from made_logs import EXAMPLE
from support import imbalance, inputs, kelvin, quietly

pytestmark = pytest.mark.slow

KEY = "calibration.field_allowance"
FROSTY = Inputs(evaporator=Stream(kelvin(2), X_in=0.0038), condenser=Stream(kelvin(30), 0.3))
FACTOR = 1 + population.FIELD_ALLOWANCE


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    path = tmp_path_factory.mktemp("fitted") / "mine.toml"
    save_machine(quietly(fit_machine, TABLES / "certificate.csv").machine, path)
    return path


@pytest.fixture(scope="module")
def machines(file):
    """The fitted machine, and the same without its allowance."""
    return load_machine(file), load_machine(file, {KEY: None})


def test_a_step_takes_more_electricity_for_the_same_heat_and_loses_it(machines):
    field, laboratory = (HeatPump(machine).step(FROSTY, 6 * 3600) for machine in machines)
    assert field.defrosts > 0
    assert (field.condenser.Q, field.E_standby) == (laboratory.condenser.Q, laboratory.E_standby)
    running = laboratory.E_el - laboratory.E_standby
    assert field.E_el - field.E_standby == pytest.approx(FACTOR * running)
    assert imbalance(by_name(field)) < 1e-9


def test_a_preset_may_have_one_and_does_not_count_as_fitted():
    preset, machine = (load_machine("uceeb-prototype", settings) for settings in ({}, {KEY: 0.1}))
    assert machine == preset.with_field_allowance(0.1)
    assert machine.cautions() == []
    plain, field = (HeatPump(one).step(inputs(), 3600) for one in (preset, machine))
    assert field.E_el - field.E_standby == pytest.approx(1.1 * (plain.E_el - plain.E_standby))
    assert field.extrapolation_time == 0


def test_points_and_the_scop_are_without_it(machines):
    def ratings(machine):
        points = [
            quietly(rate_points, machine, ["A2/W35"], with_defrost=flag)[0]["P_el"]
            for flag in (False, True)
        ]
        return points, quietly(rate_seasonal, machine)

    field, laboratory = map(ratings, machines)
    assert field == laboratory


@pytest.mark.parametrize("build", [build_fmu, build_native_fmu])
def test_an_fmu_has_it_as_a_parameter(machines, build, tmp_path):
    running = []
    with Host(build(machines[0], tmp_path / "unit.fmu"), tmp_path / "unit") as host:
        for parameters in ({}, {KEY: 0}):
            host.slave.reset()
            host.begin(FROSTY, parameters)
            outputs = host.run(FROSTY, 600, 60)
            running.append(outputs["E_el"] - outputs["E_standby"])
    assert running[0] == pytest.approx(FACTOR * running[1])


def test_a_replay_shows_what_it_adds(machines):
    field, laboratory = (quietly(replay, EXAMPLE, machine).energy_kWh for machine in machines)
    running = laboratory["compressor"] + laboratory["source_pump"]
    added = field["electricity"] - laboratory["electricity"]
    assert added == pytest.approx(field["field_allowance"])
    assert added == pytest.approx((FACTOR - 1) * running)


def test_a_plant_has_it_and_says_so(file):
    def summary(settings):
        plant = load_plant("air-source-house", {"machine": str(file), "cooling": None} | settings)
        return quietly(simulate, plant, days=2, engine="direct", baseline=False).summary()

    field, laboratory = summary({}), summary({f"machine.{KEY}": 0})
    assert (field["field_allowance"], laboratory["field_allowance"]) == (
        population.FIELD_ALLOWANCE,
        0,
    )
    running = [
        one["energy_kWh"]["compressor"] + one["energy_kWh"]["source_pump"]
        for one in (field, laboratory)
    ]
    assert running[0] == pytest.approx(FACTOR * running[1])
