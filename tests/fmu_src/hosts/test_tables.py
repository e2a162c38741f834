"""The export of tables: what the files hold, and whether the stated errors are true."""

import json
import re
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import RegularGridInterpolator

from fmu_src.hosts.tables import export_tables
from fmu_src.hosts.tables.conditions import conditions_of
from fmu_src.hosts.tables.eir_curves import lookup_curves, polynomial_curves
from fmu_src.hosts.tables.full_load import FullLoad
from fmu_src.hosts.tables.ibpsa import records_of
from fmu_src.hosts.tables.performance_map import performance_map
from heatpump_component import (
    HeatPump,
    HeatPumpWarning,
    InputError,
    Inputs,
    Status,
    Stream,
    fit_machine,
    load_machine,
    rate_points,
)
from hosts import ODD_NAME, scenario_machine

SOURCE, SUPPLY = "evaporator.T_in [degC]", "condenser.T_out [degC]"
HEAT, POWER = "condenser.Q_flow [kW]", "P_el [kW]"
PACKAGE = "ibpsa/HeatPumpTables.mo"
PRINTED = 1e-5  # the files have six digits


def prototype(**settings):
    return load_machine("uceeb-prototype", settings)


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder, told = tmp_path_factory.mktemp("tables") / "für alle", []
    export_tables(prototype(name=ODD_NAME + ',=1+1,"x'), folder, told.append)
    return folder, told


def read_map(folder, name="heating"):
    return pd.read_csv(folder / f"{name}.csv", comment="#")


def stated(folder, file, table, load="full_load"):
    tables = json.loads((folder / "errors.json").read_text("utf-8"))["tables"]
    (found,) = (x for x in tables if (x["file"], x["table"], x["load"]) == (file, table, load))
    return found


def matrix(folder, record, name):
    text = (folder / PACKAGE).read_text("utf-8").partition(f"record {record} ")[2]
    rows = re.search(rf"{name}=\[(.*?)\]", text, re.DOTALL)[1].split(";")
    return np.array([row.split(",") for row in rows], dtype=float)


def rated(machine, points):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", HeatPumpWarning)  # stops and extrapolations are expected
        return pd.DataFrame(rate_points(machine, points, with_defrost=True))


def assert_point_repeats(machine, folder, name):
    table, again = read_map(folder, name), rated(machine, folder / f"{name}.csv")
    runs = table["status"] == Status.RUNNING
    assert runs.sum() > 50
    assert table["status"].tolist() == again["status"].tolist()
    for heading in table.columns[table.columns.str.endswith("[kW]")]:
        model = again[heading.removesuffix(" [kW]")] / 1000
        # The search meets the supply within 1e-6 K, which leaves some mW in a heat near zero.
        assert table[heading][runs].tolist() == pytest.approx(model[runs].tolist(), PRINTED, 1e-5)
    assert table["extrapolated"][runs].tolist() == again["extrapolated"][runs].tolist()


@pytest.mark.parametrize("name", ["heating", "heating_with_hot_water"])
def test_heatpump_point_reads_a_map_and_finds_the_same(exported, name):
    assert_point_repeats(prototype(), exported[0], name)


def test_a_stop_has_its_status_and_no_results(exported):
    table = read_map(exported[0])
    stopped = table[table["status"] != Status.RUNNING]
    assert {Status.FREEZING, Status.HIGH_PRESSURE} <= set(stopped["status"])
    assert stopped[[HEAT, POWER, "COP"]].isna().all(axis=None)
    assert (table.drop(stopped.index)[[HEAT, POWER, "COP"]] > 0).all(axis=None)


def test_the_stated_error_of_a_map_is_what_another_interpolator_finds(exported):
    folder, _ = exported
    tests = performance_map(prototype(), conditions_of(prototype())[0]).tests["full_load"]
    at = np.column_stack([tests.T_sink, tests.T_source]) - 273.15
    model = rated(
        prototype(), [{"condenser.T_out": a, "evaporator.T_in": b} for a, b in at + 273.15]
    )
    found = stated(folder, "heating.csv", "heating")
    for quantity, heading in (("heat", HEAT), ("electricity", POWER)):
        grid = read_map(folder).pivot_table(heading, SUPPLY, SOURCE, dropna=False)
        assert not np.isin(at[:, 0], grid.index).any()
        between = RegularGridInterpolator((grid.index, grid.columns), grid.to_numpy())(at)
        ratios = 1000 * between / model[heading.removesuffix(" [kW]")]
        errors = ratios[model["status"] == Status.RUNNING].dropna() - 1
        assert len(errors) == found["points"] > 300
        assert found["errors"][quantity] == pytest.approx(
            {"mean": errors.abs().mean(), "largest": errors.abs().max(), "bias": errors.mean()},
            abs=PRINTED,
        )


def test_each_error_is_in_its_file_and_in_the_readme_and_is_told(exported):
    folder, told = exported
    document = json.loads((folder / "errors.json").read_text("utf-8"))
    assert document["format"] == 1
    assert len(document["tables"]) == 5
    readme = (folder / "README.md").read_text("utf-8").splitlines()
    for table in document["tables"]:
        error, file = table["errors"]["electricity"], table["file"]
        mean, largest = (f"{100 * error[key]:.1f} %" for key in ("mean", "largest"))
        words = f"electricity {mean} (largest {largest})"
        assert words in re.sub(r"\n(#|!|//) +", " ", (folder / file).read_text("utf-8"))
        assert any(line.startswith(file) and words in line for line in told)
        assert any(f"`{file}`" in line and f"{mean}, {largest}" in line for line in readme)


def test_the_record_has_the_map_and_ends_where_the_machine_stops(exported):
    folder, _ = exported
    heat, power = (matrix(folder, "Heating", name) for name in ("tabQCon_flow", "tabPEle"))
    running = read_map(folder).dropna()
    rows = np.searchsorted(heat[:, 0], running[SUPPLY] + 273)
    columns = np.searchsorted(heat[0], running[SOURCE] + 273)
    assert heat[rows, columns] == pytest.approx(1000 * running[HEAT].to_numpy(), PRINTED)
    assert power[rows, columns] == pytest.approx(1000 * running[POWER].to_numpy(), PRINTED)
    # Stopped nodes repeat running ones.
    assert heat[1:, 1:].size > len(running)
    assert set(heat[1:, 1:].flat) == set(heat[rows, columns])
    hottest = running.groupby(SOURCE)[SUPPLY].max().reset_index().to_numpy()
    assert matrix(folder, "Heating", "tabUppBou") == pytest.approx(hottest + 273.15)


def test_the_name_stays_text(exported):
    folder, _ = exported
    name = ODD_NAME + ',=1+1,"x'
    assert json.loads((folder / "errors.json").read_text("utf-8"))["machine"] == name
    head = (folder / "heating.csv").read_text("utf-8").partition("\n\n")[0]
    assert "Wärme" in head
    assert not re.search(r'(^|[,;])[="]', head, re.MULTILINE)
    assert "<b>" not in (folder / "README.md").read_text("utf-8")

    package = (folder / PACKAGE).read_text("utf-8")
    assert json.loads(re.search(r"devIde=(.*),\n", package)[1]) == name  # JSON escapes alike
    assert "Wärme" not in re.sub(r'//.*|"(\\.|[^"\\])*"', "", package)
    idf = re.sub(r"!.*", "", (folder / "energyplus/heat_pump.idf").read_text("utf-8"))
    assert idf.isascii()
    assert idf.split(",")[1].strip() == "Warme b 100 s n r1 a b c 1 1 x Heating"


def test_the_field_allowance_is_on_all_but_standby_and_reaches_both_hosts(exported, tmp_path):
    export_tables(prototype(**{"calibration.field_allowance": 0.1}), tmp_path)
    table = read_map(tmp_path)
    assert table[POWER].equals(read_map(exported[0])[POWER])
    row = table.set_index([SOURCE, SUPPLY]).loc[(0, 35)]
    in_the_field = 10 + 1.1 * (1000 * row[POWER] - 10)  # the prototype's standby is 10 W
    assert 1000 * row["P_el_field [kW]"] == pytest.approx(in_the_field, PRINTED)
    power = matrix(tmp_path, "Heating", "tabPEle")
    assert power[power[:, 0] == 308.15, power[0] == 273.15] == pytest.approx(in_the_field, PRINTED)
    idf = (tmp_path / "energyplus/heat_pump.idf").read_text("utf-8")
    COP = float(re.search(r"(\S+), +!- Reference Coefficient", idf)[1])
    assert COP == pytest.approx(1000 * row[HEAT] / in_the_field, PRINTED)


def test_a_point_that_no_inlet_gives_is_marked_and_spoils_no_other(tmp_path):
    # With so little water, the coolest supplies would need it to enter as ice.
    export_tables(prototype(**{"condenser.m_flow_rated": "0.06 kg/s"}), tmp_path)
    table = read_map(tmp_path).set_index([SOURCE, SUPPLY])
    assert table.loc[(10, 20), "status"] == Status.NOT_CONVERGED
    assert np.isnan(table.loc[(10, 20), HEAT])
    assert table.loc[(10, 45), "status"] == Status.RUNNING


def test_a_machine_that_never_runs_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"heats at no point of the map.*high_pressure"):
        export_tables(prototype(**{"protection.high_pressure": "5 bar"}), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_too_small_a_range_gives_only_the_maps(tmp_path):
    told = []
    export_tables(prototype(**{"protection.high_pressure": "15.5 bar"}), tmp_path, told.append)
    assert read_map(tmp_path).dropna()[SUPPLY].unique().tolist() == [20]
    assert not (tmp_path / "ibpsa").exists()
    assert any(line.startswith("Left out energyplus: at full speed") for line in told)


@pytest.fixture
def separable():
    """An inverter that the curves can describe exactly: EIR = f(temperatures) * g(load)."""
    supply, source = np.linspace(25, 55, 4), np.linspace(-10, 10, 5)
    ratios = np.broadcast_to(np.linspace(0.25, 1, 4), (4, 5, 4))
    x, y = np.meshgrid(supply, source, indexing="ij")
    conditions = replace(conditions_of(prototype())[0], speed=ratios[0, 0])
    return FullLoad(
        conditions=conditions,
        T_sink=supply + 273.15,
        T_source=source + 273.15,
        runs=np.ones((4, 5), dtype=bool),
        capacity=6000 - 10 * x + 150 * y + x * y,
        part_load_ratio=ratios,
        EIR=(0.1 + 0.005 * x - 0.004 * y)[..., np.newaxis] * (0.6 + 0.4 * ratios),
    )


@pytest.mark.parametrize("convert", [lambda curves: curves, polynomial_curves])
def test_curves_recover_a_machine_of_their_own_form(separable, convert):
    curves = convert(lookup_curves(separable))
    capacity, EIR = 6000 - 10 * 41 + 150 * 3 + 41 * 3, 0.1 + 0.005 * 41 - 0.004 * 3
    for share, factor in ((2, 1), (0.5, 0.8), (0.1, 0.7)):  # overload, part load, and cycling
        heat, power = curves.operate(*np.array([[share * capacity], [41], [41], [3]]))
        assert heat == pytest.approx(min(share, 1) * capacity)
        # The fit joins its nodes by lines in the logarithm, and EnergyPlus by plain lines.
        assert power == pytest.approx(heat * EIR * factor, rel=2e-3)


def test_an_inverter_gets_a_record_for_energy_and_one_for_full_load(separable):
    mean, full = records_of(separable)
    assert full.power == pytest.approx(separable.capacity * separable.EIR[..., -1])
    assert mean.power == pytest.approx(full.power * (0.7 * 0.8 * 0.9) ** 0.25)


@pytest.mark.slow
def test_maps_hold_the_means_over_defrosts_and_cooling(tmp_path):
    export_tables(scenario_machine(), tmp_path)
    machine = scenario_machine().without_control()
    for name in ("heating", "cooling"):
        assert_point_repeats(machine, tmp_path, name)
    frosting = read_map(tmp_path).set_index([SOURCE, SUPPLY, "speed"]).loc[(2, 35, 1)]
    (clean,) = rate_points(machine, "A2/W35")
    assert 1000 * frosting[HEAT] < 0.95 * clean["condenser.Q_flow"]
    assert (matrix(tmp_path, "Cooling", "tabQEva_flow")[1:, 1:] < 0).all()


@pytest.mark.slow
@pytest.mark.long
def test_hosts_get_the_running_machines_power_and_its_declared_limits(tmp_path):
    machine = prototype(
        **{
            "calibration.field_allowance": 0.1,
            "protection.min_source_temperature": "-4 degC",
            "protection.max_supply_temperature": "52 degC",
        }
    )
    export_tables(machine, tmp_path)
    row = read_map(tmp_path).set_index([SOURCE, SUPPLY]).loc[(0, 35)]
    (laboratory,) = rate_points(machine, "B0/W35")
    streams = {
        port: Stream(laboratory[f"{port}.T_in"], laboratory[f"{port}.m_flow"])
        for port in ("evaporator", "condenser")
    }
    in_the_field = HeatPump(machine).step(Inputs(**streams), 3600).P_el
    assert 1000 * row[POWER] == pytest.approx(laboratory["P_el"], PRINTED)
    assert 1000 * row["P_el_field [kW]"] == pytest.approx(in_the_field, PRINTED)
    power = matrix(tmp_path, "Heating", "tabPEle")
    assert power[power[:, 0] == 308.15, power[0] == 273.15] == pytest.approx(in_the_field, PRINTED)
    assert matrix(tmp_path, "Heating", "tabUppBou")[0].tolist() == [269.15, 325.15]


@pytest.mark.slow
def test_a_gas_engine_gets_its_map_and_a_reason_for_the_rest(tmp_path):
    machine, told = load_machine("gas-engine-water"), []
    written = export_tables(machine, tmp_path, told.append)
    assert {path.name for path in written} == {"heating.csv", "errors.json", "README.md"}
    assert "fuel" in stated(tmp_path, "heating.csv", "heating")["errors"]
    assert sum("its heat pump is electric" in line for line in told) == 2
    assert_point_repeats(machine, tmp_path, "heating")


@pytest.mark.slow
@pytest.mark.long
def test_a_split_unit_gets_records_by_its_indoor_air_and_no_plant_curves(tmp_path):
    machine, told = load_machine("r32-split"), []
    export_tables(machine, tmp_path, told.append)
    assert "use_TConOutForTab=true" not in (tmp_path / PACKAGE).read_text("utf-8")
    assert not (tmp_path / "energyplus").exists()
    assert "this machine heats air" in told[-1]
    assert_point_repeats(machine, tmp_path, "cooling")


@pytest.mark.slow
@pytest.mark.long
def test_heatpump_fit_reads_a_map(exported):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", HeatPumpWarning)  # it has no use for some columns
        fit = fit_machine(exported[0] / "heating.csv", refrigerant="R410A", source="brine")
    # The fit knows nothing of the prototype's compressor, and takes a simpler curve for it.
    assert fit.machine.calibration.heat_error < 0.03
