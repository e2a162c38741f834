"""SCOP and SEER from tables of declared points."""

import json

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from heatpump_cli.app import app
from heatpump_component import HeatPumpWarning, InputError, rate_declared
from heatpump_component.fitting import TABLES
from heatpump_component.rating.declared import read_declared
from heatpump_component.rating.sinks import AIR, WATER
from support import DATA, quietly, shared_file

EXAMPLE = TABLES / "declared-points.csv"
HEATING, COOLING = (
    row.dropna().to_dict() for _, row in pd.read_csv(EXAMPLE, comment="#", dtype=str).iterrows()
)
HPLIB = "certificates/hplib_database_reduced.csv.gz"


@pytest.fixture
def table(tmp_path):
    def write(row, **changes):
        row = {name: cell for name, cell in (row | changes).items() if cell is not None}
        lines = (";".join(map(str, cells)) for cells in (row, row.values()))
        (path := tmp_path / "t.csv").write_text("\n".join(lines))
        return path

    return write


def factor(path, **options):
    (found,) = rate_declared(path, **options)
    return found["SCOP"] or found["SEER"]


def errors(ratings, key, certified):
    return np.abs(np.array([rating[key] for rating in ratings]) / certified.to_numpy() - 1)


@pytest.mark.validation
@pytest.mark.parametrize(
    ("name", "count", "median", "within", "doubted"),
    [
        ("en14825/keymark_sample.csv", 60, 0.0011, 0.92, 4),
        ("certificates/keymark.csv.gz", 4402, 0.0017, 0.89, 75),
    ],
)
def test_scop_of_certified_records(name, count, median, within, doubted):
    """This checks the bin arithmetic, and no machine. The bounds are the manual's figures."""
    ratings = quietly(rate_declared, path := shared_file(name))
    missed = errors(ratings, "SCOP", pd.read_csv(path, usecols=["SCOP"])["SCOP"])
    warned = sum(bool(rating["warnings"]) for rating in ratings)
    print(
        f"SCOP of {len(missed)} records: median {np.median(missed):.2%}, "
        f"{np.mean(missed < 0.015):.0%} within 1.5 %, {warned} with a warning"
    )
    assert (len(missed), warned) == (count, doubted)
    assert round(np.median(missed), 4) <= median
    assert round(np.mean(missed < 0.015), 2) >= within


@pytest.mark.validation
@pytest.mark.parametrize(
    ("water", "count", "Cdc", "median", "within"),
    [
        (7, 228, None, 0.017, 0.87),
        (7, 228, 0.98, 0.011, 0.89),
        (18, 110, None, 0.014, 0.90),
        (18, 110, 0.98, 0.014, 0.80),
    ],
)
def test_seer_of_certified_records(tmp_path, hplib, water, count, Cdc, median, within):
    """hplib has dropped the declared Cdc, so one is assumed for all records."""
    suffix = {7: "_l", 18: "_h"}[water]
    cooling = hplib.filter(regex=f"^(p_design_cools|seers|pdcs|eer).*{suffix}$").columns
    distinct = hplib.dropna(subset=f"seers{suffix}").drop_duplicates(cooling)
    distinct.to_csv(path := tmp_path / "distinct.csv", index=False)
    ratings = quietly(rate_declared, path, climate="cooling", application=water, degradation=Cdc)
    missed = errors(ratings, "SEER", distinct[f"seers{suffix}"])
    print(
        f"SEER of {len(missed)} records at {water} degC, Cdc {Cdc or 0.9}: "
        f"median {np.median(missed):.1%}, {np.mean(missed < 0.05):.0%} within 5 %"
    )
    assert len(missed) == count
    assert round(np.median(missed), 3) <= median
    assert round(np.mean(missed < 0.05), 2) >= within


@pytest.fixture(scope="module")
def hplib():
    return pd.read_csv(shared_file(HPLIB), low_memory=False)


def test_a_row_of_hplib_is_read_like_ours(table):
    theirs = {"models": "Example", "types": "Air/Water", "t_biv": -7, "tol": -10}
    theirs |= {"poffs": 15, "ptos": 20, "psbs": 14, "pcks": 5}
    theirs |= {"p_rated_h": 8, "p_design_cools_l": 6.5}
    for ours, T in {"A": "minus7", "B": 2, "C": 7, "D": 12, "TOL": "tol"}.items():
        theirs |= {f"p_th_{T}_h": HEATING[f"Pdh_{ours}_kW"], f"cop_{T}_h": HEATING[f"COPd_{ours}"]}
    for ours, T in zip("ABCD", (35, 30, 25, 20), strict=True):
        theirs |= {f"pdcs_{T}_l": COOLING[f"Pdc_{ours}_kW"], f"eer_{T}_l": COOLING[f"EERd_{ours}"]}
    cooling, heating = rate_declared(table(theirs))
    assert [heating] == rate_declared(table(HEATING, Cdh=None, application_C=55))
    assert [cooling] == rate_declared(table(COOLING, Cdc=None))


@pytest.mark.parametrize(
    ("changes", "options", "EER", "hours", "standby_hours"),
    [
        ({"Cdc": 0.8}, {"degradation": 1}, 4 / 1.2, 600, 1377),
        ({}, {}, 4 / 1.1, 600, 1377),
        ({}, {"degradation": 0.98}, 4 / 1.02, 600, 1377),
        ({"type": "Air/Air"}, {}, 4 * (1 - 0.25 / 2), 350, 2142),
        ({"type": "Air/Air", "Cdc": 0.1}, {}, 4 * (1 - 0.1 / 2), 350, 2142),
    ],
)
def test_seer_of_a_unit_that_is_twice_too_large(table, changes, options, EER, hours, standby_hours):
    row = {"climate": "cooling", "Pdesignc_kW": 19, "P_OFF_W": 50, "P_SB_W": 10}
    for point, T in zip("ABCD", (35, 30, 25, 20), strict=True):
        row |= {f"Pdc_{point}_kW": 2 * (T - 16), f"EERd_{point}": 4}
    with pytest.warns(HeatPumpWarning, match="Pdc_A_kW is 38 for a load of 19 kW"):
        found = factor(table(row, **changes), **options)
    assert found == pytest.approx(19e3 * hours / (19e3 * hours / EER + 10 * standby_hours))


def test_one_row_may_hold_heating_and_cooling(table):
    heating, cooling = rate_declared(table(COOLING | HEATING))
    assert (heating["SCOP"], cooling["SEER"]) == (factor(table(HEATING)), factor(table(COOLING)))
    assert (heating["application_C"], cooling["application_C"]) == (35, None)


def test_the_command_gives_what_the_function_does(table):
    def scop(*words):
        return CliRunner().invoke(app, ["scop", "--table", *map(str, words)])

    assert json.loads(scop(EXAMPLE, "--json").stdout) == rate_declared(EXAMPLE)
    path = table(COOLING, Cdc=None)
    shown = scop(path, "--climate", "cooling", "--degradation", 0.96).stdout
    assert f"{rate_declared(EXAMPLE)[1]['SEER']:.2f}" in shown.splitlines()[1]
    assert scop(path, "--degradation", 98).exit_code == 2
    assert "line 2: Pdh_m15_kW is 0.01" in scop(DATA / "certificate_placeholder.csv").stderr


@pytest.mark.parametrize(
    ("name", "cell"),
    [("placeholder", "Pdh_m15_kW is 0.01 and COPd_m15 is 0.01"), ("contradiction", "TOL_C is -10")],
)
def test_a_slip_that_real_certificates_have_is_named_and_mended(name, cell):
    with pytest.warns(HeatPumpWarning, match=f"line 2: {cell}") as caught:
        doubted, sound = rate_declared(DATA / f"certificate_{name}.csv")
    assert (len(caught), sound["warnings"]) == (1, [])
    assert doubted["SCOP"] == sound["SCOP"] == pytest.approx(5.19, abs=0.005)


@pytest.mark.parametrize("row", [HEATING, COOLING], ids=["heating", "cooling"])
def test_no_placeholder_or_slipped_decimal_in_a_point_passes_in_silence(table, row):
    for name in (name for name in row if name.startswith(("Pd", "Prated", "COP", "EER"))):
        slips = float(row[name]) * 10, float(row[name]) / 10
        for cell in (0, 0.01, 1, -1, 99, 999, 9999, "-", "n/a", "", "tbd", *slips):
            is_possible = cell == 1 and name in ("Pdh_TOL_kW", "Pdh_D_kW", "Pdc_D_kW")
            if is_possible or (name, cell) == ("Pdh_TOL_kW", slips[1]):
                continue  # real units declare as little as this
            with pytest.raises((HeatPumpWarning, InputError), match=name):  # warnings raise here
                rate_declared(table(row, **{name: cell}))


@pytest.mark.parametrize(
    ("row", "changes", "message"),
    [
        (HEATING, {"TOL_C": -8, "Tbiv_C": -9}, "TOL_C is -8 and Tbiv_C is -9, but a unit cannot"),
        (HEATING, {"TOL_C": -3, "Tbiv_C": 2}, "TOL_C is -3, but the average climate allows"),
        (HEATING, {"Tbiv_C": 7}, "Tbiv_C is 7, but the average climate allows at most 2"),
        (HEATING, {"Tbiv_C": -22}, "Tbiv_C is -22, below the design temperature"),
        (HEATING, {"Tbiv_C": -10, "Pdh_TOL_kW": 5}, "Pdh_TOL_kW is 5 for a load of 8 kW"),
        (HEATING, {"Pdh_biv_kW": 7.1, "COPd_biv": 4}, "COPd_A is 3.05 and COPd_biv is 4"),
        (HEATING, {"Pdh_biv_kW": 7.1}, "COPd_biv is empty"),
        (HEATING, {"Cdh": 0}, "Cdh is 0, but a unit for water"),
        (HEATING, {"type": "Air/Air"}, "Cdh is 0.97, but a unit for air"),
        (HEATING, {"P_TO_W": 0.02}, "P_TO_W is 0.02 W, which looks like a number of kilowatts"),
        (HEATING, {"P_CK_W": 9999}, "P_CK_W is 9999 W, too much"),
        (HEATING, {"application_C": 7}, "application_C is 7, but the points are for heating"),
        (HEATING, {"climat": "colder"}, 'the column "climat" is not known'),
        (COOLING, {"unit": "heating only"}, "but it has points for cooling"),
        (COOLING, {"EERd_A": 7.2, "EERd_D": 3.1}, "EERd_A is 7.2 at 35 degC, but EERd_B is 4.3"),
    ],
)
def test_a_contradiction_names_its_cells(table, row, changes, message):
    with pytest.warns(HeatPumpWarning, match=message):
        rate_declared(table(row, **changes))


def test_a_dash_is_an_empty_cell_and_a_heading_may_bring_its_unit(table):
    usual = factor(table(HEATING))
    assert factor(table(HEATING, Pdh_biv_kW="-", COPd_biv="N/A")) == usual
    assert factor(table(HEATING, P_TO_W=None, **{"PTO [kW]": 0.02})) == pytest.approx(usual)


@pytest.mark.parametrize(
    ("is_reversible", "spellings"),
    [
        (True, ["reversible", "Reversible unit", "yes", "heating and cooling", "Heating/Cooling"]),
        (False, ["non-reversible", "Not reversible", "irreversible", "heating_only", "no", ""]),
    ],
)
def test_the_unit_is_read_as_written(table, is_reversible, spellings):
    for unit in spellings:
        assert read_declared(table(HEATING, unit=unit))[0].is_reversible == is_reversible, unit


@pytest.mark.parametrize(
    ("has_source_pump", "sink", "spellings"),
    [
        (False, WATER, ["Outdoor Air/Water", "air", "air-to-water", "Exhaust Air/Water", "ASHP"]),
        (False, WATER, ["Direct expansion/Water", "Luft/Wasser", "A/W"]),
        (False, AIR, ["Air/Air", "air to air", "Outdoor air / recycled air"]),
        (True, WATER, ["Brine/Water and Water/Water", "water", "Ground source heat pump", "B/W"]),
        (True, AIR, ["Brine/Air", "water-to-air", "WATER_AIR"]),
    ],
)
def test_the_type_is_read_as_written(table, has_source_pump, sink, spellings):
    for kind in spellings:
        (found,) = read_declared(table(HEATING, type=kind, Cdh=None))
        assert (found.has_source_pump, found.sink) == (has_source_pump, sink), kind


@pytest.mark.parametrize(
    ("row", "changes", "message"),
    [
        (HEATING, {"unit": "monobloc"}, 'unit is "monobloc"; expected "reversible" or'),
        (HEATING, {"type": "Dairy/Water"}, 'type is "Dairy/Water"; expected source/sink'),
        (HEATING, {"type": "Air/Water and Brine/Water"}, "rated differently"),
        (HEATING, {"climate": "cold"}, 'Did you mean "colder"'),
        (HEATING, {"TOL_C": 20, "Tbiv_C": 20}, "expected test points at two or more"),
        ({"Prated_kW": 8, "Tbiv_C": -7, "TOL_C": -10, "Pdh_A_kW": ""}, {}, "Pdh_TOL_kW is missing"),
        (COOLING, {"EERd_C": None}, "EERd_C is missing"),
    ],
)
def test_what_cannot_be_read_is_refused(table, row, changes, message):
    with pytest.raises(InputError, match=f"t.csv: line 2: .*{message}"):
        rate_declared(table(row, **changes))
