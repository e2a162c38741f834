"""Plants with an air source, cooling, a gas engine or exchangers by geometry."""

import pytest
from fmpy.validation import validate_fmu

from building_demo import load_plant, simulate
from fmu_src import build_fmu
from support import quietly

pytestmark = pytest.mark.slow  # each machine compiles its own kernels


def run(name, settings=None, **keywords):
    keywords = {"engine": "direct", "baseline": False} | keywords
    return quietly(lambda: simulate(load_plant(name, settings), **keywords))


def test_the_air_source_house_defrosts_in_winter_and_cools_in_summer():
    result = run("air-source-house")
    months = result.monthly
    assert result.unmet_share() < 0.01
    assert months["defrosts"][[1, 12]].min() > 50 > months["defrosts"][7]
    assert months["space_cooling [kWh]"][7] > 100 > months["space_cooling [kWh]"][1]
    assert 3 < result.spf.cooling < 8
    assert result.spf.hot_water < result.spf.H4 < result.spf.space_heating


def test_the_split_unit_heats_and_cools_its_flat():
    result = run("split-flat")
    assert result.unmet_share() < 0.01
    assert result.series["house.T_air [degC]"].between(19, 27).all()
    assert result.energy_kWh.space_cooling > 200
    assert result.energy_kWh.backup == pytest.approx(result.energy_kWh.hot_water, rel=0.6)
    # The electric heater alone makes the hot water, and the machine's standby meanwhile counts too.
    energy = result.energy_kWh
    assert energy.heat_for_hot_water == pytest.approx(energy.backup)
    assert energy.backup <= energy.electricity_for_hot_water < energy.backup + energy.standby
    assert not (result.monthly["spf.space_heating"] <= 0).any()


def test_a_variable_speed_halves_the_starts_and_stays_in_its_envelope():
    result = run("house", {"machine": "generic-r290-brine"}, baseline=True)
    assert result.totals.starts < 0.5 * run("house").totals.starts
    assert (result.stops.sum(), result.baseline.stops.sum()) == (0, 0)
    assert result.unmet_share() < 0.01


def test_heat_alone_costs_more_than_a_boiler_and_with_cold_less():
    air, dairy = run("gas-air-source"), run("dairy")
    assert max(air.unmet_share(), dairy.unmet_share()) < 0.01
    assert air.economics["annual_saving"] < 0 < dairy.economics["annual_saving"]
    assert air.energy_kWh.engine == pytest.approx(0.56 * air.energy_kWh.fuel, rel=0.001)


@pytest.mark.parametrize("engine", ["fmu", "native"])
@pytest.mark.parametrize("name", ["air-source-house", "dairy"])
def test_the_fmus_agree_with_the_direct_engine(name, engine, tmp_path):
    sunny = {"house.internal_gains": 4500} if name == "air-source-house" else {}  # so it also cools
    coupled, direct = (run(name, sunny, days=20, engine=one) for one in (engine, "direct"))
    assert coupled.energy_kWh.to_dict() == pytest.approx(direct.energy_kWh.to_dict(), 1e-6, 1e-6)
    assert not sunny or coupled.energy_kWh.space_cooling > 0
    assert validate_fmu(str(build_fmu(coupled.plant.machine, tmp_path / "unit.fmu"))) == []


def test_a_larger_flow_has_its_price():
    def pump_power(m_flow):
        result = run("house", {"machine": "uceeb-plates", "ground.m_flow": m_flow}, days=10)
        return 1000 * result.energy_kWh.source_pump / result.totals.run_hours

    coil = quietly(load_plant, "house", {"machine": "uceeb-plates"}).machine.evaporator
    assert pump_power(0.3) == pytest.approx(50 + coil.pressure_drop * 0.3 / 1045 / 0.3, rel=0.02)
    assert pump_power(0.9) - 50 > 9 * (pump_power(0.3) - 50)
