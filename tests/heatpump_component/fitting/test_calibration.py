"""Makers' tables: fitted on some rows, and judged by `rate` on the others."""

import re
from dataclasses import replace

import numpy as np
import pytest

import curve_fits
from heatpump_component import (
    HeatPump,
    InputError,
    RunError,
    fit_machine,
    load_machine,
    rate_seasonal,
    save_machine,
)
from heatpump_component.fitting.calibrate import calibrate
from heatpump_component.fitting.data_sheet import DataSheet
from heatpump_component.fitting.evidence import Evidence, Row, Speed
from heatpump_component.fitting.publications import read_evidence
from heatpump_component.rating.results import rate
from heatpump_component.standard_points import DUTY, Point
from support import DATA, as_claimed, claimed, kelvin, quietly, shared_file

LIQUID_SHEETS = {  # by their rows on the validation page: file and refrigerant
    "Vitocal 300-G A08": ("brine_Viessmann_Vitocal300G_BW301A08", "R410A"),
    "Vitocal 300-G A45": ("brine_Viessmann_Vitocal300G_BW301A45", "R410A"),
    "Ochsner": ("brine_Ochsner_GMSW_15plus", "R407C"),
    "Nibe": ("brine_NibeFighter1140_15", "R407C"),
    "WAMAK": ("water_WAMAK_WaterToWater_220kW", "R513A"),
}
AIR_SHEETS = {
    "Heliotherm HP08L": ("air_Heliotherm_HP08L-M-BC", "R410A"),
    "Heliotherm HP12L": ("air_Heliotherm_HP12L-WEB", "R410A"),
    "Heliotherm HP20L": ("air_Heliotherm_HP20L-M-WEB", "R410A"),
    "Vaillant VWL 101": ("air_Vaillant_VWL_101", "R407C"),
    "Stiebel Eltron": ("air_StiebelEltron_WPL18", "R407C"),
    "Vitocal 251.A08": ("air_Vitocal251A08", "R290"),
    "Vaillant VWL 55/6": ("inverter_Vaillant_VWL55-6", "R290"),
    "Mitsubishi PUZ-WM50": ("inverter_Mitsubishi_PUZ-WM50VHA", "R32"),
}
RESULTS = "condenser.Q_flow", "P_el"
HEAT, POWER, COP = range(3)  # columns of the errors


def published(sheets, label, source):
    name, refrigerant = sheets[label]
    path = shared_file(f"datasheets/{name}.csv")
    return read_evidence([path], refrigerant=refrigerant, source=source)


def errors_on_the_rest(evidence, seen):
    """Return the errors in heat, power and COP on the rows that were left out, or else on all."""
    rows = np.array(evidence.rows)
    result = calibrate(replace(evidence, rows=rows[seen].tolist()), cross_validate=False)
    if seen.all():
        return np.abs(result.errors[:, :3])
    machine, asked = result.machine, ~seen
    results = []
    for row in rows[asked]:
        values = dict(row.point.values)
        if row.speed is Speed.FOR_DUTY:
            values[DUTY] = values["condenser.Q_flow"]
        point = replace(row.point, values=values)
        (rating,) = rate(HeatPump(machine), [point], with_defrost=row.includes_defrost)
        results.append([rating.values[name] or 0 for name in (*RESULTS, "COP")])
    return np.abs(results / DataSheet(evidence).results[asked, :3] - 1)


def marked(labels, quick=(), slow=()):
    def marks(label):
        return [] if label in quick else [pytest.mark.slow if label in slow else pytest.mark.long]

    return [pytest.param(label, marks=marks(label)) for label in labels]


@pytest.mark.validation
@pytest.mark.parametrize(
    "label", marked(LIQUID_SHEETS, quick=["Vitocal 300-G A08"], slow=LIQUID_SHEETS)
)
def test_a_table_for_brine_is_fitted_as_well_as_claimed(label):
    evidence = published(LIQUID_SHEETS, label, "brine")
    index = np.arange(len(evidence.rows))
    splits = index >= 0, index % 2 == 0, DataSheet(evidence).T_out < kelvin(46)
    limits = np.reshape(claimed(label), (-1, 2))
    assert len(limits) >= 2
    for seen, limit in zip(splits, limits, strict=False):
        errors = errors_on_the_rest(evidence, seen).mean(axis=0)[[HEAT, POWER]]
        print(f"{label}, fitted on {seen.sum()} rows: {errors[0]:.1%}; {errors[1]:.1%}")
        assert (errors < limit).all()


@pytest.mark.validation
@pytest.mark.parametrize(
    "label",
    marked(AIR_SHEETS, slow=[*list(AIR_SHEETS)[:3], "Vitocal 251.A08", "Vaillant VWL 55/6"]),
)
def test_a_table_for_air_is_fitted_as_well_as_claimed(label):
    """Each half is fitted, and predicts the other. Large tables are halved at random."""
    evidence = published(AIR_SHEETS, label, "air")
    sheet, count = DataSheet(evidence), len(evidence.rows)
    order = np.random.default_rng(0).permutation(count) if count > 100 else np.arange(count)
    halves = order % 2 == 0, order % 2 == 1

    # A row at part load is run at its own heat. That tests no heat, and a curve may use it too.
    tests_heat = np.array([row.speed is not Speed.FOR_DUTY for row in evidence.rows])
    load = [] if tests_heat.all() else [np.log(sheet.heat)]

    def curve_error(values, rows, also):
        def errors(half, degree):
            seen, asked = half & rows, ~half & rows
            return curve_fits.log_polynomial(sheet, values, seen, asked, degree=degree, also=also)

        by_degree = [np.concatenate([errors(half, n) for half in halves]) for n in (1, 2)]
        return min(np.abs(both_ways).mean() for both_ways in by_degree)

    every = np.full(count, True)
    figures = []
    for seen in (every, *halves):
        errors = errors_on_the_rest(evidence, seen)
        judged = every if seen.all() else ~seen
        figures += [errors[tests_heat[judged], HEAT].mean(), errors[:, COP].mean()]
    figures += [curve_error(sheet.heat, tests_heat, []), curve_error(sheet.COP, every, load)]
    print(f"{label}: {'; '.join(f'{figure:.1%}' for figure in figures)}")
    assert figures == as_claimed(label)


def test_the_typos_of_a_data_sheet_are_named():
    path = shared_file("datasheets/brine_Viessmann_Vitocal300G_BW301A29.csv")
    result = quietly(fit_machine, path, refrigerant="R410A")
    temperatures = np.round([result.sheet.T_source - 273.15, result.sheet.T_out - 273.15]).T
    places = set(map(tuple, temperatures[result.is_suspect]))
    assert {(-5, 35), (2, 60)} <= places <= {(-5, 35), (2, 60), (-10, 35)}
    assert not result.sheet.is_inverter


@pytest.mark.slow
def test_the_step_from_7_to_2_degrees_is_defrosting_and_no_typo():
    with pytest.warns(UserWarning, match="has one speed, because its table states none"):
        result = fit_machine(DATA / "sheet_defrost_step.csv", refrigerant="R410A", source="air")
    summary = result.summary()
    assert (summary["suspects"], summary["is_variable_speed"]) == ([], False)
    assert "If the unit is an inverter" in result.machine.cautions()[0]
    assert summary["mean_cross_validated_error"]["heat"] < 0.03
    defrosts = {
        round(r.values["evaporator.T_in"]): r.values["defrosts_per_hour"] for r in result.ratings
    }
    assert defrosts[280] == 0 < defrosts[266] < defrosts[275]


@pytest.mark.slow
def test_a_matrix_of_an_inverter_at_its_greatest_speed_gives_those_speeds():
    with pytest.warns(UserWarning, match="no small loads"):
        result = fit_machine(DATA / "sheet_matrix.csv", refrigerant="R290")
    assert len(result.ratings) == 7
    # Asked for its rated speed, the machine limits itself to what the table shows.
    ratings = rate(HeatPump(result.machine), result.sheet.points, with_defrost=True)
    for name, stated in (("condenser.Q_flow", result.sheet.heat), ("COP", result.sheet.COP)):
        assert np.abs([r.values[name] for r in ratings] / stated - 1).mean() < 0.05
    assert "compressor.speed_range" in result.summary()["unfixed"]
    assert result.calibration.heating.speed[1] <= result.machine.compressor.speed_range[1]
    with pytest.warns(UserWarning, match="no small loads|beyond") as caught:
        (season,) = rate_seasonal(result.machine, climate="average", application=35)
    assert "its SCOP is rough" in season["warnings"][0]
    assert re.search(r"average 35 at .*7, 12 degC outdoors", str(caught[-1].message))


@pytest.mark.slow
def test_an_inverters_table_without_speeds_is_recognised():
    path = shared_file("datasheets/air_Vitocal251A08.csv")
    result = quietly(fit_machine, path, refrigerant="R290", source="air")
    assert "taken for an inverter" in result.warnings[0]
    assert result.machine.cautions() == []
    one_speed = {"compressor.speed_range": None}
    forced = quietly(fit_machine, path, refrigerant="R290", source="air", settings=one_speed)
    assert "poor fit" in forced.machine.cautions()[0]


@pytest.mark.slow
def test_sound_rows_are_not_dropped_to_keep_one_speed():
    evidence = published(AIR_SHEETS, "Vitocal 251.A08", "air")
    sheet = DataSheet(evidence)
    is_kept = (np.abs(sheet.T_source - kelvin(-4)) < 12) & (sheet.T_out < kelvin(46))
    result = calibrate(replace(evidence, rows=np.array(evidence.rows)[is_kept].tolist()))
    assert (len(result.errors), result.suspects, result.sheet.is_inverter) == (8, [], True)


def made_up(machine, conditions, results=RESULTS):
    """Return a machine's own results as the points of a table."""
    asked = [Point(f"point {index}", values) for index, values in enumerate(conditions)]
    return [
        Point(r.point.label, r.point.values | {key: r.values[key] for key in results})
        for r in rate(HeatPump(machine), asked)
    ]


def brine_point(B, W, **more):
    flows = {"evaporator.m_flow": 0.3, "condenser.m_flow": 0.25}
    return {"evaporator.T_in": kelvin(B), "condenser.T_out": kelvin(W), **flows, **more}


def fitted(points, settings=None, refrigerant="R410A"):
    rows = [Row(point=point) for point in points]
    return calibrate(
        Evidence(rows=rows, refrigerant=refrigerant, source="brine", settings=settings or {})
    )


@pytest.fixture(scope="module")
def six_points(lossless):
    return made_up(lossless, [brine_point(B, W) for B in (-5, 0, 10) for W in (35, 50)])


def test_six_points_give_a_file_and_admit_what_they_leave_open(six_points, tmp_path):
    found = fitted(six_points)
    assert found.warnings == []
    assert {"evaporator.UA", "condenser.UA"} & set(found.summary()["unfixed"])
    own, unseen = (np.abs(errors[:, :2]).mean() for errors in (found.errors, found.cross_validated))
    assert own < min(0.01, unseen)
    save_machine(found.machine, tmp_path / "m.toml")
    stored = load_machine(tmp_path / "m.toml")
    assert (stored.condenser.m_flow_rated, stored.compressor.speed_range) == (0.25, None)
    assert stored.calibration.heating.T_source == pytest.approx([kelvin(-5), kelvin(10)])
    errors = [
        r.values["P_el"] / r.point.values["P_el"] - 1 for r in rate(HeatPump(stored), six_points)
    ]
    assert errors == pytest.approx(found.errors[:, POWER], abs=0.002)
    with pytest.warns(UserWarning, match="did not fix .*UA, so the effect"):
        load_machine(tmp_path / "m.toml", {"evaporator.UA": 900, "condenser.UA": 900})


@pytest.mark.parametrize("factor", [1000, 1.3])
def test_an_odd_power_is_named(six_points, factor):
    odd = Point("odd", six_points[3].values | {"P_el": factor * six_points[3].values["P_el"]})
    assert fitted([*six_points[:3], odd, *six_points[4:]]).suspects == ["odd"]


def test_what_is_known_is_not_fitted(six_points):
    known = {"condenser.UA": 1500, "superheat": 4, "compressor.pressure_ratio_range": [1.8, 6]}
    machine = fitted(six_points, known).machine
    assert (machine.condenser.UA, machine.superheat) == (1500, 4)
    assert machine.compressor.pressure_ratio_range == (1.8, 6)


def test_a_row_at_which_the_machine_stops_is_a_doubt_of_every_later_result(six_points):
    six_and_more = [*six_points, *six_points[::2], *six_points[::2]]
    machine = fitted(six_and_more[1:2] + six_and_more[6:], {"protection.high_pressure": 28}).machine
    assert "does not run at point 1 (high_pressure stop" in " ".join(machine.cautions())


@pytest.mark.parametrize(
    ("known", "doubt"),
    [
        ({"compressor.heat_loss_fraction": 0.28}, "shell loses 28%"),
        ({"condenser.UA": 230}, "condenser's approach"),
        ({"evaporator.UA": 90}, "evaporator's approach"),
        ({"compressor.T_discharge_held": 250, "superheat": 40}, "discharge temperature"),
    ],
)
def test_an_implausible_inner_value_is_a_doubt(six_points, known, doubt):
    weak = [Point("", p.values | {"P_el": 1.5 * p.values["P_el"]}) for p in six_points]
    if "condenser.UA" in known:
        weak = weak[::2]  # hotter water would need more pressure than the fluid's data have
    assert doubt in fitted(weak, known).calibration.doubts


def test_liquid_cooling_does_not_hide_an_implausible_compression(six_points):
    poor = [Point("", p.values | {"P_el": p.values["condenser.Q_flow"] / 1.3}) for p in six_points]
    known = {"compressor.heat_loss_fraction": 0, "evaporator.UA": 1000, "condenser.UA": 2000}
    assert "kg of liquid" in fitted(poor, known).calibration.doubts


def test_a_range_of_speeds_leaves_a_table_of_one_speed_at_the_rated_one(six_points):
    result = quietly(fitted, six_points, {"compressor.speed_range": [0.3, 1.5]})
    assert result.calibration.heating.speed == (1, 1)
    assert result.calibration.heat_error < 0.01


def test_data_that_no_machine_explains_give_none(six_points):
    perpetual = [Point("", p.values | {"P_el": p.values["P_el"] / 3.5}) for p in six_points]
    with pytest.raises(RunError, match="No machine explains these data"):
        fitted(perpetual)


def test_two_models_in_one_table_are_noticed(tmp_path):
    (tmp_path / "t.csv").write_text("Point,Heat kW,COP\nB0/W35,8,4.5\nB0/W55,7,3\nB0/W35,13,4.6\n")
    with pytest.warns(UserWarning, match="line 4 has the conditions of line 2, but another heat"):
        read_evidence([tmp_path / "t.csv"], refrigerant="R410A")


def test_too_few_rows_are_refused(tmp_path):
    (tmp_path / "two.csv").write_text(
        "evaporator.T_in,condenser.T_out,condenser.Q_flow [kW],COP\n0,35,5,4\n0,55,5,3\n0,55,5,3\n"
    )
    with pytest.raises(InputError, match=r"two\.csv: has 2 points"):
        fit_machine(tmp_path / "two.csv", refrigerant="R410A")
    with pytest.raises(InputError, match="does not state the refrigerant"):
        fit_machine(tmp_path / "two.csv")


@pytest.mark.slow
def test_stated_speeds_give_the_range_and_a_plausible_loss():
    original = load_machine("generic-r290-brine")
    conditions = [
        brine_point(B, W, speed=speed)
        for B in (0, 10)
        for W in (35, 50)
        for speed in (0.4, 0.8, 1.3)
    ]
    result = fitted(made_up(original, conditions), refrigerant="R290")
    compressor = result.machine.compressor
    assert compressor.speed_range == (0.4, 1.3)
    assert compressor.heat_loss_fraction < 0.15
    assert result.calibration.COP_error < 0.02


@pytest.mark.slow
def test_columns_of_a_subcooler_are_used(lossless):
    water = {"subcooler.T_in": kelvin(10), "subcooler.m_flow": 0.03}
    conditions = [
        brine_point(B, W, **more) for B in (0, 10) for W in (35, 55) for more in ({}, water)
    ]
    result = fitted(made_up(lossless, conditions, (*RESULTS, "subcooler.Q_flow")))
    assert result.summary()["mean_error"]["subcooler"] < 0.03
    assert result.machine.subcooler.UA == pytest.approx(lossless.subcooler.UA, rel=0.3)
    assert result.machine.cautions() == []


@pytest.mark.long
def test_columns_of_mode_and_fan_are_used():
    original = load_machine("generic-r290-air")
    heating = [
        {"evaporator.T_in": kelvin(A), "condenser.T_out": kelvin(W), "evaporator.fan_speed": fan}
        for A, W in ((12, 35), (15, 50), (20, 35))
        for fan in (0.5, 1.5)
    ]
    cooling = [
        {"evaporator.T_in": kelvin(A), "condenser.T_out": kelvin(W), "mode": 1}
        for A, W in ((35, 7), (35, 18), (25, 7))
    ]
    rows = [Row(point=point) for point in made_up(original, heating + cooling)]
    result = calibrate(Evidence(rows=rows, refrigerant="R290", source="air"))
    assert result.machine.reversible
    assert result.calibration.cooling.T_source == pytest.approx([kelvin(25), kelvin(35)])
    assert np.abs(result.errors[:, :3]).max() < 0.03
    assert result.machine.evaporator.fan_power == pytest.approx(55, rel=0.25)
