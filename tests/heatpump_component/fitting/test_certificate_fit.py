"""From a certificate to a machine, and on to every result that the machine gives."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
from typer.testing import CliRunner

from building_demo import load_plant, simulate
from heatpump_cli.app import app
from heatpump_component import (
    HeatPump,
    HeatPumpWarning,
    InputError,
    fit_machine,
    load_machine,
    rate_points,
    rate_seasonal,
    save_machine,
)
from heatpump_component.calibration import POOR_ERROR
from heatpump_component.fitting import TABLES
from heatpump_component.fitting.calibrate import calibrate
from heatpump_component.fitting.certificate_points import certified_rows
from heatpump_component.fitting.evidence import Speed
from heatpump_component.fitting.publications import evidence_of, read_evidence
from heatpump_component.fitting.unstated_speeds import with_speeds_inferred_if_needed
from heatpump_component.rating.certificates import read_certificate
from heatpump_component.rating.results import rate
from support import DATA, as_claimed, kelvin, quietly, shared_file

FICHE = TABLES / "certificate.csv"
KEYMARK = "certificates/keymark.csv.gz"


def heatpump(*words):
    return CliRunner().invoke(app, list(map(str, words)))


def keymark(model):
    return quietly(read_certificate, shared_file(KEYMARK), model)


def test_a_unit_that_cycles_is_tested_with_a_warmer_outlet():
    rows = {row.point.label: row for row in certified_rows(keymark("VWL 55/6 A 230V"), "air")}
    assert {row.speed for row in rows.values()} == {Speed.FOR_DUTY}
    assert "average 35, biv" not in rows  # it repeats point A
    # The most heat, 5.07 kW, takes 5 K. At 12 degC it gives 2.61 kW for a load of 4.81 * 4 / 26.
    outlet = rows["average 35, D"].point.values["condenser.T_out"]
    assert outlet == pytest.approx(kelvin(24) + 5 * (2.61 - 0.74) / 5.07 / 3, abs=0.01)
    assert rows["colder 55, m15"].point.values["condenser.T_out"] == pytest.approx(
        kelvin(49), abs=0.01
    )


@pytest.mark.parametrize(("model", "speed"), [("VWF 117/4", "STATED"), ("F1155-16", "FOR_DUTY")])
def test_one_speed_is_told_from_an_inverter(model, speed):
    assert {row.speed.name for row in certified_rows(keymark(model), "brine")} == {speed}


@pytest.mark.parametrize(
    ("model", "source_limit", "supply_limit", "standby"),
    [("VWL 55/6 A 230V", -20, 70, 17), ("EDLA06E3V3", -25, 65, 10)],
)
def test_limits_carry_over_unless_they_only_repeat_the_tests(
    model, source_limit, supply_limit, standby
):
    evidence = evidence_of(keymark(model))
    keys = evidence.settings
    assert bool(evidence.assumed) == (source_limit == -25)
    assert keys["protection.min_source_temperature"] == source_limit
    assert keys["protection.max_supply_temperature"] == supply_limit
    assert keys["standby_power"] == standby


def test_files_that_do_not_go_together_are_refused():
    sheet = TABLES / "data-sheet.csv"
    with pytest.raises(InputError, match="are both certificates"):
        read_evidence([FICHE, DATA / "certificate_placeholder.csv"])
    with pytest.raises(InputError, match="holds no certificates"):
        read_evidence([sheet], model="any", refrigerant="R290")


@pytest.fixture(scope="module")
def fiche():
    return fit_machine(FICHE)


@pytest.fixture(scope="module")
def machine_file(fiche, tmp_path_factory):
    path = tmp_path_factory.mktemp("fitted") / "unit.toml"
    save_machine(fiche.machine, path)
    return path


@pytest.mark.slow
def test_a_fiche_gives_a_plausible_inverter_with_the_declared_scop(fiche, machine_file):
    assert fiche.warnings == []
    assert fiche.calibration.COP_error < 0.03
    machine = load_machine(machine_file)
    lowest, highest = machine.compressor.speed_range
    assert (machine.refrigerant, highest) == ("R290", 1)
    assert 0.1 < lowest < 0.5
    for record, check in zip(read_certificate(FICHE).records, fiche.seasonal, strict=True):
        case = {"climate": record.climate, "application": int(record.application)}
        (rated,) = quietly(rate_seasonal, machine, design_load=record.design_load, **case)
        assert rated["SCOP"] == pytest.approx(check.SCOP, rel=1e-4)
        assert rated["SCOP"] == pytest.approx(record.declared_SCOP, rel=0.03)


@pytest.mark.slow
def test_a_user_finds_the_errors_that_the_fit_reports(fiche, machine_file):
    points = [
        {**point.values, "condenser.Q_flow_set": point.values["condenser.Q_flow"]}
        for point in fiche.sheet.points
    ]
    results = quietly(rate_points, machine_file, points, with_defrost=True)
    errors = np.array([result["COP"] for result in results]) / fiche.sheet.COP - 1
    assert errors == pytest.approx(fiche.errors[:, 2], abs=0.002)
    assert max(result["T_discharge"] for result in results) <= kelvin(120)
    # The search's closed form for frost must lead to the machine that the stepped test rates.
    assert np.abs(fiche.cross_validated[:, 2]).mean() < 3 * np.abs(errors).mean() + 0.01


@pytest.mark.slow
@pytest.mark.parametrize(
    "known",
    [
        {"compressor": {"speed_range": [0.3, 1.3]}},
        {"compressor.swept_volume": 4.5},
        {"compressor.speed_range": [0.2, 1.4], "evaporator.fan_power": 50},
    ],
)
def test_another_scale_of_the_speeds_gives_the_same_machine(fiche, known):
    result = fit_machine(FICHE, settings=known)
    assert result.warnings == []
    full = {"inputs": {"speed": 3}}
    usual, scaled = (
        quietly(rate_points, one.machine, "A-7/W35", **full)[0] for one in (fiche, result)
    )
    for name in ("condenser.Q_flow", "COP"):
        assert scaled[name] == pytest.approx(usual[name], rel=0.04)  # the priors differ a little


@pytest.mark.parametrize(
    ("known", "message"),
    [
        ({"compressor.speed_range[0]": 0.15}, "give the whole of"),
        ({"compressor.speed_range": None}, "those of an inverter"),
    ],
)
def test_settings_that_the_fit_cannot_honour_are_refused(known, message):
    with pytest.raises(InputError, match=message):
        fit_machine(FICHE, settings=known)


def retyped(tmp_path, change):
    """Return a copy of the fiche in which `change` has rewritten each line."""
    path = tmp_path / "retyped.csv"
    path.write_text("\n".join(map(change, FICHE.read_text("utf-8").splitlines())), "utf-8")
    return path


@pytest.mark.slow
@pytest.mark.parametrize(("typed", "slipped"), [(",3.3,", ",33,"), (",2.5,", ",0.25,")])
def test_a_slipped_decimal_point_is_left_out(fiche, tmp_path, typed, slipped):
    path = retyped(tmp_path, lambda line: line.replace(typed, slipped, line.startswith("Pdh")))
    result = quietly(fit_machine, path)
    assert len(result.suspects) == 1
    assert "1 suspect" in result.calibration.source
    size = fiche.machine.compressor.swept_volume
    assert result.machine.compressor.swept_volume == pytest.approx(size, rel=0.1)


@pytest.mark.slow
def test_cops_beyond_any_real_unit_are_a_doubt(tmp_path):
    def better(line):
        factor = 1.5 if line.startswith(("COP", "SCOP")) else 1
        return re.sub(r"(?<=,)\d\.\d+", lambda number: f"{factor * float(number[0]):g}", line)

    assert "of Carnot's" in quietly(fit_machine, retyped(tmp_path, better)).calibration.doubts


@pytest.mark.slow
def test_a_point_outside_the_data_and_a_poor_fit_are_shown(machine_file):
    with pytest.warns(HeatPumpWarning, match="outside the calibration's range"):
        rate_points(machine_file, "A-18/W35")
    poor = "--machine", machine_file, "--set", "calibration.COP_error=0.09", "--json"
    for command in (["point", "A2/W35"], ["scop", "--climate", "average"]):
        run = heatpump(*command, *poor)
        assert "poor fit" in run.stderr
        assert "poor fit" in json.dumps(json.loads(run.stdout)[0])


@pytest.mark.slow
def test_the_command_prints_the_scop_beside_the_declared_one(tmp_path, fiche):
    run = heatpump("fit", FICHE, "-o", tmp_path / "m.toml", "--plot", tmp_path / "m.png")
    assert run.exit_code == 0, run.stderr
    check = fiche.seasonal[0]
    assert f"{check.SCOP:.2f}      {check.declared_SCOP:.2f}" in run.stdout
    assert "certificate.csv" in load_machine(tmp_path / "m.toml").calibration.source


@pytest.mark.slow
def test_a_certificates_points_as_a_table_run_on_their_machine(fiche, tmp_path):
    lines = ["evaporator.T_in [K],condenser.T_out [K],condenser.Q_flow [W],COP"]
    lines += [",".join(map(str, point.values.values())) for point in fiche.sheet.points]
    (tmp_path / "points.csv").write_text("\n".join(lines))
    result = quietly(fit_machine, tmp_path / "points.csv", refrigerant="R290", source="air")
    assert result.machine.cautions() == []
    assert np.abs(result.errors[:, 0]).max() < 0.01
    (mild,) = quietly(rate_points, result.machine, "A12/W35")
    assert mild["condenser.Q_flow"] > result.sheet.heat.max()  # part loads are no limit


@pytest.mark.slow
def test_a_plant_counts_the_fan_once_and_shows_the_hours_outside_the_data(machine_file):
    settings = {"machine": str(machine_file), "machine.calibration.COP_error": 0.09}
    plant = load_plant("air-source-house", settings | {"cooling": None})
    assert plant.pump_power("evaporator", plant.source_flow, for_the_rest=50) == 0
    result = quietly(simulate, plant, days=20, engine="direct", baseline=False)
    cautions = " ".join(result.summary()["cautions"])
    assert "poor fit" in cautions
    assert (
        f"{result.totals['extrapolation_hours']:.1f} h outside the range of its calibration"
        in cautions
    )
    assert result.balance_error < 1e-9


def vitocal_with_its_table(*more):
    files = [shared_file(KEYMARK), shared_file("datasheets/air_Vitocal251A08.csv"), *more]
    return quietly(read_evidence, files, model="viessmann 251.A08")


def is_at(row, *sources):
    return round(row.point.values["evaporator.T_in"] - 273.15) in sources


def scaled(row, share):
    values = row.point.values
    sizes = {name: share * values[name] for name in ("condenser.Q_flow", "P_el")}
    return replace(row, point=replace(row.point, values=values | sizes))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("edit", "speed"),
    [
        (lambda rows: rows, Speed.GREATEST),
        (lambda rows: [*rows[:2], scaled(rows[2], 0.75), *rows[3:]], Speed.GREATEST),
        (lambda rows: [scaled(row, 0.6) for row in rows], Speed.FOR_DUTY),
        (lambda rows: [row for row in rows if is_at(row, 2, 7)], Speed.FOR_DUTY),
    ],
    ids=["as published", "one misprint", "less than certified", "a brochure"],
)
def test_what_a_table_without_speeds_stands_for_beside_a_certificate(edit, speed):
    evidence = vitocal_with_its_table()
    certified = [row for row in evidence.rows if row.is_certified]
    table = edit(evidence.rows[len(certified) :])
    decided, (told,) = with_speeds_inferred_if_needed(replace(evidence, rows=certified + table))
    assert [row.speed for row in decided.rows[len(certified) :]] == [speed] * len(table)
    assert ("part loads" in told) == (speed is Speed.FOR_DUTY)


@pytest.mark.slow
def test_other_data_do_not_inflate_the_capacity_that_a_table_shows(tmp_path):
    (tmp_path / "least.csv").write_text("level,Point,Heat kW,COP\nmin,A7/W35,2.6,5.5\n")
    evidence = vitocal_with_its_table(tmp_path / "least.csv")
    machine = calibrate(evidence, cross_validate=False).machine
    table = [row.point for row in evidence.rows if "Vitocal251" in row.point.label]
    ratings = rate(HeatPump(machine), table, with_defrost=True)
    errors = [r.deviations()["condenser.Q_flow"] / r.values["condenser.Q_flow"] for r in ratings]
    assert np.abs(errors).mean() < POOR_ERROR


@pytest.mark.long
@pytest.mark.parametrize("level", ["", "max"])
def test_a_row_that_cools_is_met_or_named(tmp_path, level):
    lines = ["level,evaporator.T_in,condenser.T_out,mode,condenser.Q_flow [kW],EER"]
    (tmp_path / "cool.csv").write_text("\n".join([*lines, f"{level},35,7,1,3.5,3"]))
    result = calibrate(vitocal_with_its_table(tmp_path / "cool.csv"), cross_validate=False)
    is_met = abs(result.errors[-1, 0]) < 0.01
    is_named = "misses the heat by over 50% at cool.csv, line 2" in result.calibration.doubts
    assert (is_met, is_named) == (not level, bool(level))


@pytest.mark.slow
def test_a_certificate_for_a_fixed_outlet_gives_a_machine_and_explains_its_scop():
    result = quietly(fit_machine, shared_file(KEYMARK), model="T30 Water")
    assert len({frozenset(point.values.items()) for point in result.sheet.points}) == 2
    assert result.calibration.COP_error < 0.03
    (warning,) = result.warnings
    assert "for a fixed outlet" in warning
    assert all(check.error > 0 for check in result.seasonal)


@pytest.mark.validation
@pytest.mark.long
def test_a_certificate_and_a_table_are_fitted_together():
    files = shared_file(KEYMARK), shared_file("datasheets/inverter_Vaillant_VWL55-6.csv")
    result = quietly(fit_machine, files, model="VWL 55/6 A 230V")
    is_certified = np.array([row.is_certified for row in result.sheet.evidence.rows])
    figures = [np.abs(result.errors[rows, 2]).mean() for rows in (is_certified, ~is_certified)]
    print(f"Together: {figures[0]:.1%}; {figures[1]:.1%}")
    assert figures == as_claimed("Certificate and table together")
