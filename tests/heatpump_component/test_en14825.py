import numpy as np
import pandas as pd
import pytest

from heatpump_component import HeatPump, InputError, load_machine
from heatpump_component.design import bench, en14825
from heatpump_component.design.declared import read_declared
from heatpump_component.design.en14825 import CLIMATES, Declared, seasonal
from support import shared_file


def declared(climate, points, **others):
    points = [en14825.TestPoint(*point) for point in points]
    usual = {"has_source_pump": False, "is_reversible": False, "application": 35}
    return Declared(label="", climate=climate, design_load=1e4, points=points, **usual | others)


@pytest.mark.validation
def test_sixty_certified_records():
    path = shared_file("en14825/keymark_sample.csv")
    ours = [seasonal(record)["SCOP"] for record in read_declared(path)]
    errors = (ours / pd.read_csv(path)["SCOP"] - 1).abs()
    print(f"KEYMARK: median {errors.median():.2%}, {(errors < 0.015).mean():.0%} within 1.5 %")
    assert len(errors) == 60
    assert errors.median() <= 0.003
    assert (errors < 0.015).mean() >= 0.85


def test_the_bins_against_another_transcription():
    theirs = pd.read_csv(shared_file("en14825/bins.csv"), index_col=0)
    for name in (*CLIMATES, "cooling"):
        points = [(T, 1e5, 4) for T in ((20, 35) if name == "cooling" else (2, 12))]
        ours = {
            row["T_outdoor_C"]: row["hours"] for row in seasonal(declared(name, points))["bins"]
        }
        assert [ours.get(T, 0) for T in theirs.index] == theirs[f"{name}_h"].tolist()


@pytest.mark.parametrize(("heats_air", "EER", "hours"), [(False, 4 / 1.1, 600), (True, 3.5, 350)])
def test_seer_of_a_unit_that_is_always_twice_too_large(heats_air, EER, hours):
    points = [(T, 2e4 * (T - 16) / 19, 4) for T in (20, 25, 30, 35)]
    found = seasonal(declared("cooling", points, heats_air=heats_air, P_off=10))
    idle = 10 * (2142 if heats_air else 1377)
    assert (found["SEER_on"], found["SCOP"]) == (pytest.approx(EER), None)
    assert found["SEER"] == pytest.approx(1e4 * hours / (1e4 * hours / EER + idle))


def test_a_machine_is_better_at_a_low_temperature_and_needs_backup_for_a_large_load(prototype):
    def rated(application, load=None):
        return seasonal(bench.declare_heating(HeatPump(prototype), "average", application, load))

    low, medium, overloaded = rated(35), rated(55), rated(35, 10e3)
    assert low["design_load"] == pytest.approx(5455, rel=0.005)  # the paper's B0/W35
    assert low["SCOP"] > 4.25 > medium["SCOP"] > 2.64  # its COPs at full load
    assert overloaded["bins"][0]["backup"] == pytest.approx(10e3 - 5455, rel=0.01)
    assert overloaded["SCOP"] < low["SCOP"]


def test_a_variable_speed_follows_the_load():
    found = bench.declare_heating(HeatPump(load_machine("generic-r290-brine")), "average", 35, None)
    loads = [found.design_load * (p.T_outdoor - 16) / -26 for p in found.points]
    ratios = np.array([point.capacity for point in found.points]) / loads
    assert ratios[:-1] == pytest.approx(1, abs=0.01)
    assert ratios[-1] > 1.3  # at 12 degC it is at its slowest


def test_a_record_that_lacks_a_point_is_refused(tmp_path):
    (tmp_path / "t.csv").write_text("Prated_kW,Tbiv_C,TOL_C\n8,-7,-10\n")
    with pytest.raises(InputError, match="line 2: Pdh_TOL_kW is missing"):
        read_declared(tmp_path / "t.csv")
