from unittest import mock

import numpy as np
import pandas as pd
import pytest

from heatpump_component import HeatPump, HeatPumpWarning, InputError, Status, load_machine
from heatpump_component.rating import bench_rating, en14825
from heatpump_component.rating.climates import CLIMATES
from heatpump_component.rating.en14825 import Declared, seasonal
from heatpump_component.rating.points import parse_point
from heatpump_component.rating.results import rate
from heatpump_component.rating.sinks import AIR, WATER
from heatpump_component.standard_points.inputs import one_point
from support import kelvin, shared_file


def declared(climate, points, **others):
    points = [en14825.TestPoint(*point) for point in points]
    usual = {"has_source_pump": False, "is_reversible": False, "application": 35}
    return Declared(label="", climate=climate, design_load=1e4, points=points, **usual | others)


def test_the_bins_against_another_transcription():
    theirs = pd.read_csv(shared_file("en14825/bins.csv"), index_col=0)
    for name in (*CLIMATES, "cooling"):
        points = [(T, 1e5, 4) for T in ((20, 35) if name == "cooling" else (2, 12))]
        ours = {
            row["T_outdoor_C"]: row["hours"] for row in seasonal(declared(name, points))["bins"]
        }
        assert [ours.get(T, 0) for T in theirs.index] == theirs[f"{name}_h"].tolist()


@pytest.mark.parametrize(("sink", "EER", "hours"), [(WATER, 4 / 1.1, 600), (AIR, 3.5, 350)])
def test_seer_of_a_unit_that_is_always_twice_too_large(sink, EER, hours):
    points = [(T, 2e4 * (T - 16) / 19, 4) for T in (20, 25, 30, 35)]
    found = seasonal(declared("cooling", points, sink=sink, P_off=10))
    idle = 10 * (2142 if sink is AIR else 1377)
    assert (found["SEER_on"], found["SCOP"]) == (pytest.approx(EER), None)
    assert found["SEER"] == pytest.approx(1e4 * hours / (1e4 * hours / EER + idle))


def test_a_machine_is_better_at_a_low_temperature_and_needs_backup_for_a_large_load(prototype):
    def rated(application, load=None):
        return seasonal(
            bench_rating.declare_heating(HeatPump(prototype), "average", application, load)
        )

    low, medium, overloaded = rated(35), rated(55), rated(35, 10e3)
    assert low["design_load"] == pytest.approx(5455, rel=0.005)  # the paper's B0/W35
    assert low["SCOP"] > 4.25 > medium["SCOP"] > 2.64  # its COPs at full load
    assert overloaded["bins"][0]["backup"] == pytest.approx(10e3 - 5455, rel=0.01)
    assert overloaded["SCOP"] < low["SCOP"]


def test_a_variable_speed_follows_the_load():
    found = bench_rating.declare_heating(
        HeatPump(load_machine("generic-r290-brine")), "average", 35, None
    )
    loads = [found.design_load * (p.T_outdoor - 16) / -26 for p in found.points]
    ratios = np.array([point.capacity for point in found.points]) / loads
    assert ratios[:-1] == pytest.approx(1, abs=0.01)
    assert ratios[-1] > 1.3  # at 12 degC it is at its slowest


def test_the_water_outlets_against_another_transcription():
    rows = pd.read_csv(shared_file("en14825/part_load_points.csv")).query("climate in @CLIMATES")
    rows = rows[rows.application_C.isin(WATER.heating_applications)]
    assert len(rows) == 24
    for row in rows.itertuples():
        climate = CLIMATES[row.climate]
        outlets = WATER.temperatures(climate, row.application_C)
        assert outlets[row.T_outdoor_C] == row.T_out_variable_C
        assert outlets[climate.T_design] == row.application_C
        assert outlets.keys() == AIR.temperatures(climate, None).keys()


def test_the_idle_hours_against_the_regulations():
    for row in pd.read_csv(shared_file("en14825/mode_hours.csv")).itertuples():
        points = [(T, 1e4, 4) for T in ((20, 35) if row.season == "cooling" else (2, 12))]
        hours = {"P_thermostat_off": row.H_TO, "P_crankcase": row.H_CK}
        hours |= {"P_standby": row.H_SB, "P_off": row.H_OFF}

        def kWh(row=row, points=points, **powers):
            powers = {"P_standby": 0, "is_reversible": row.unit == "reversible"} | powers
            return seasonal(declared(row.season, points, **powers))["electricity_kWh"]

        assert {name: kWh(**{name: 1000}) - kWh() for name in hours} == pytest.approx(hours)


@pytest.mark.parametrize("climate", CLIMATES)
def test_capacities_that_follow_the_load_need_no_backup(climate):
    share = CLIMATES[climate].load_share
    points = [(T, 1e4 * share(T) * (1.3 if T == 7 else 1), 4) for T in (-22, 7, 12)]
    assert max(row["backup"] for row in seasonal(declared(climate, points))["bins"]) < 1e-9


def air_unit(**protection):
    settings = {f"protection.{key}": value for key, value in protection.items()}
    return HeatPump(load_machine("generic-r290-air", settings))


def test_no_backup_above_the_bivalence_point():
    found = seasonal(bench_rating.declare_heating(air_unit(), "warmer", 35, 10e3))
    assert found["SCOP"] == pytest.approx(5.46, abs=0.01)
    assert [row["T_outdoor_C"] for row in found["bins"] if row["backup"] > 0] == [2, 3, 4, 5]


@pytest.mark.parametrize(("climate", "highest"), [("average", -7), ("colder", -15)])
def test_a_limit_that_the_regulation_forbids_is_found_and_refused(climate, highest):
    message = rf"stops at -1 degC .*low_pressure.* limit is 0 degC.*813/2013 .* most {highest} degC"
    with pytest.raises(InputError, match=message):
        bench_rating.declare_heating(air_unit(low_pressure=3.2), climate, 35, None)


def test_a_limit_between_two_test_points_is_found_and_its_trip_is_named():
    with pytest.warns(HeatPumpWarning, match=r"stops at -19 degC .*protection.high_pressure is 18"):
        found = seasonal(
            bench_rating.declare_heating(air_unit(high_pressure=18), "colder", 55, None)
        )
    assert found["T_limit_C"] == -18
    assert "Its operating limit is -18 degC" in found["warnings"][0]
    for row in found["bins"]:
        assert (row["heat"] > 0) == (row["COP"] is not None) == (row["T_outdoor_C"] >= -18)


def test_a_fixed_speed_has_its_limit_where_a_steady_point_trips():
    machine = load_machine("uceeb-prototype", {"protection.high_pressure": 32.5})
    with pytest.warns(HeatPumpWarning, match="high_pressure stop"):
        found = bench_rating.declare_heating(HeatPump(machine), "colder", 55, 6e3)
    assert -22 < found.T_limit < -15
    for T, status in (found.T_limit, Status.RUNNING), (found.T_limit - 1, Status.HIGH_PRESSURE):
        outlet = np.interp(T, [-22, -15], [55, 49])
        point = parse_point(f"B0/W{outlet:.2f}", machine)
        assert rate(HeatPump(machine), [point])[0].values["status"] == status
    with pytest.raises(InputError, match=r"high_pressure stop.* allows at most 2 degC"):
        bench_rating.declare_heating(HeatPump(machine), "warmer", 55, None)


def test_a_trip_at_a_mild_point_or_in_cooling_is_named():
    with pytest.raises(InputError, match=r"stops at 12 degC .*protection.low_pressure is 9"):
        bench_rating.declare_heating(air_unit(low_pressure=9), "warmer", 35, None)
    with pytest.raises(InputError, match=r"stops at 35 degC .* cooling .*high_pressure is 13"):
        bench_rating.declare_cooling(air_unit(high_pressure=13), 7, None)


def test_a_load_too_large_for_the_standard_is_named(prototype):
    with pytest.warns(HeatPumpWarning, match="needs the backup at 2 degC"):
        bench_rating.declare_heating(HeatPump(prototype), "average", 35, 12e3)
    with pytest.warns(HeatPumpWarning, match="of 25.0 kW at 35 degC"):
        bench_rating.declare_cooling(air_unit(), 7, 25e3)


@pytest.mark.parametrize("load", [None, 4e3])
@pytest.mark.parametrize("outlet", [7, 18])
def test_cooling_has_the_flow_that_gives_five_kelvin_at_point_a(outlet, load):
    heat_pump = air_unit()
    with mock.patch.object(heat_pump, "steady", wraps=heat_pump.steady) as steady:
        found = bench_rating.declare_cooling(heat_pump, outlet, load)
    at_a = one_point(steady.call_args.args[0], -1)  # the last test
    point = heat_pump.steady(at_a)
    assert at_a.evaporator.T_in == kelvin(35)
    assert -point.condenser.Q_flow == pytest.approx(found.design_load, rel=1e-3)
    assert at_a.condenser.T_in - point.condenser.T_out == pytest.approx(5, abs=0.005)
    # The bench sets the inlet with a constant heat capacity, which is good to 1 % of the 5 K.
    assert point.condenser.T_out == pytest.approx(kelvin(outlet), abs=0.05)
