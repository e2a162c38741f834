"""Reading certificates in each layout, and choosing a model. Files written here are made up."""

import csv
import gzip
import io
from dataclasses import replace

import openpyxl
import pytest
from typer.testing import CliRunner

from heatpump_cli.app import app
from heatpump_component import HeatPumpWarning, InputError, rate_declared
from heatpump_component.fitting import TABLES
from heatpump_component.rating.certificates import (
    is_certificate,
    read_certificate,
    read_certificates,
)
from heatpump_component.rating.en14825 import seasonal
from support import shared_file

FICHE = TABLES / "certificate.csv"
EXPORT = "certificates/keymark_export_Daikin_Altherma_3_M_6kW.csv"
KEYMARK = "certificates/keymark.csv.gz"
HPLIB = "certificates/hplib_database_reduced.csv.gz"

# One record: each cell's heading in our table, its code in an export, hplib's heading, its value.
CELLS = [
    ("Prated_kW", 2, "p_rated_{}", 6),
    ("eta_s_pct", 1, "eta_{}", 184),
    ("Tbiv_C", 4, "t_biv", -7),
    ("TOL_C", 5, "tol", -20),
    ("WTOL_C", 22, "wtols", 70),
    ("Pdh_A_kW", 8, "p_th_minus7_{}", 5.3),
    ("COPd_A", 9, "cop_minus7_{}", 3.02),
    ("Pdh_B_kW", 10, "p_th_2_{}", 3.3),
    ("COPd_B", 11, "cop_2_{}", 4.65),
    ("Pdh_C_kW", 12, "p_th_7_{}", 2.3),
    ("COPd_C", 13, "cop_7_{}", 6.2),
    ("Pdh_D_kW", 14, "p_th_12_{}", 2.5),
    ("COPd_D", 15, "cop_12_{}", 7.8),
    ("Pdh_TOL_kW", 18, "p_th_tol_{}", 5.1),
    ("COPd_TOL", 19, "cop_tol_{}", 2.71),
    ("P_OFF_W", 23, "poffs", 12),
]
ROW = {"manufacturer": "Maker", "model": "HP 6", "type": "Air/Water", "refrigerant": "R290"}
ROW |= {"climate": "average", "application_C": 35} | {name: value for name, *_, value in CELLS}


def table(*changes):
    rows = [ROW | change for change in changes]
    header = list({name: None for row in rows for name in row})
    return [header, *([row.get(name, "") for name in header] for row in rows)]


def hplib(suffix="l", **changes):
    row = {"manufacturers": " Maker", "models": "Family", "titel": "HP 6", "types": "Air/Water"}
    row |= {"refrigerants": "R290", "a_further_column": 1}
    row |= {heading.format(suffix): value for _, _, heading, value in CELLS} | changes
    return [list(row), list(row.values())]


def coded(model_id=1, temperature=4, climate=3, hpType=0):
    return [
        [model_id, f"EN14825_{code:03}", value, temperature, climate, 0, 2, hpType]
        for _, code, _, value in CELLS
    ]


def export(*more, model_id=1, title="HP 6", refrigerant="R290"):
    subtype = {"Refrigerant": refrigerant, "Manufacturer": " Maker", "Type": "Outdoor Air/Water"}
    return [
        [
            "modelID",
            "varName",
            "value",
            "temperature",
            "climate",
            "indoorUnittype",
            "info",
            "hpType",
        ],
        [model_id, "title", title, 0, 0, 0, 1, 0],
        *coded(model_id),
        *more,
        *(["", name, value, 0, 0, 0, 0] for name, value in subtype.items()),
    ]


def fiche():
    items = {"Prated [kW]": 6, "ηs": 184, "Tbiv": -7, "TOL": -20, "WTOL": 70, "POFF [kW]": 0.012}
    items |= {name: ROW[name] for name in ("manufacturer", "model", "type", "refrigerant")}
    for name, T in {"A": "\u2212 7 °C", "B": "+ 2 °C", "C": "7", "D": "+12", "TOL": "TOL"}.items():
        items |= {f"Pdh Tj = {T}": ROW[f"Pdh_{name}_kW"], f"COP ({T})": ROW[f"COPd_{name}"]}
    return [["Item", "Average climate, 35 °C"], *map(list, items.items())]


@pytest.fixture
def write(tmp_path):
    def write(rows, form="plain"):
        path = tmp_path / "t.csv"
        if form == "workbook":
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append(row)
            book.save(path)
            return path
        text = io.StringIO()
        if form == "german":
            rows = [[str(cell).replace(".", ",") for cell in row] for row in rows]
        csv.writer(text, delimiter=";" if form == "german" else ",").writerows(rows)
        data = text.getvalue().encode("utf-8-sig" if form == "german" else "utf-8")
        path.write_bytes(gzip.compress(data) if form == "packed" else data)
        return path

    return write


@pytest.fixture
def edited_fiche(tmp_path):
    def edit(old, new):
        text = FICHE.read_text("utf-8")
        assert text.count(old) == 1
        (path := tmp_path / "t.csv").write_text(text.replace(old, new), "utf-8")
        return path

    return edit


def test_what_a_certificate_holds(write):
    found = read_certificate(write(table({}, {"application_C": 55, "SCOP": 3.6})))
    assert (found.manufacturer, found.model, found.refrigerant) == ("Maker", "HP 6", "R290")
    assert (found.source, found.is_reversible) == ("air", False)
    low, high = found.records
    assert (low.T_limit, low.T_limit_declared, low.T_supply_limit) == (-10, -20, 70)
    assert [point.name for point in low.points] == ["A", "B", "C", "D", "TOL"]
    assert (low.declared_SCOP, high.declared_SCOP) == pytest.approx((2.5 * (1.84 + 0.03), 3.6))
    (brine,) = read_certificate(write(table({"type": "Brine/Water"}))).records
    assert brine.declared_SCOP == pytest.approx(2.5 * (1.84 + 0.08))


@pytest.mark.parametrize("form", ["plain", "german", "packed", "workbook"])
@pytest.mark.parametrize(
    "rows", [table({}), hplib(), export(), fiche()], ids=["table", "hplib", "export", "fiche"]
)
def test_all_layouts_and_forms_give_the_same(write, rows, form):
    expected = read_certificate(write(table({})))
    path = write(rows, form)
    assert is_certificate(path)
    assert read_certificate(path) == expected
    assert rate_declared(path)[0]["SCOP"] == seasonal(expected.records[0])["SCOP"]


def test_other_files_are_no_certificates(write, tmp_path):
    assert not is_certificate(TABLES / "data-sheet.csv")
    assert not is_certificate(write([["model", "type", "COP", "SCOP"], ["HP", "Air/Water", 3, 4]]))
    assert not is_certificate(write([["T_outdoor", "35 °C", "55 °C"], [-7, 5.3, 5.1]]))
    for content in (b"", b"\0\1", b"PK\3\4", b"\x1f\x8b", b'model,"a\n'):
        (path := tmp_path / "odd").write_bytes(content)
        assert not is_certificate(path)
    assert not is_certificate(tmp_path / "missing")


def test_the_example_agrees_with_its_points(tmp_path):
    path = tmp_path / "certificate.csv"
    assert CliRunner().invoke(app, ["init", path.name, "-o", str(path)]).exit_code == 0
    found = read_certificate(path)
    assert (found.refrigerant, found.source, found.is_reversible) == ("R290", "air", False)
    assert [record.application for record in found.records] == [35, 55]
    for record in found.records:
        assert seasonal(record)["SCOP"] == pytest.approx(record.declared_SCOP, abs=0.005)
        assert (record.P_off, record.T_supply_limit) == (12, 70)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("4.65", "", r"COPd at \+2 on line 27 is missing"),
        ("4.65", "0.5", r"COPd at \+2 on line 27 is 0.5, which looks like a placeholder"),
        ("\nCdh,", "\nCdhh,", 'line 33: the item "Cdhh" is not known.*Did you mean "Cdh"'),
        ("average 55", "avrage 55", 'line 8: the column "avrage 55".*Did you mean "average 55"'),
        ("P_TO,kW", "P_TO,W", "P_TO on line 36 is 0.015 W, which looks like a number of kilo"),
        ("4.67", "467", "ignored: SCOP on line 16 is 467; expected 1 to 15"),
    ],
)
def test_a_slip_in_a_fiche_warns_with_its_line(edited_fiche, old, new, message):
    with pytest.warns(HeatPumpWarning, match=message):
        read_certificate(edited_fiche(old, new))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("4.65", "x", r'column "average 35": COPd at \+2 on line 27 is "x"; expected'),
        ("4.65", "4,65", "line 27: has 10 cells; expected 9"),
        ("item,unit", "what,unit", "line 8: has no column item"),
        ("\nTOL,", "\nTbiv,", "line 18: Tbiv is on line 17 already"),
        ("average 55", "35", 'line 8: the column "35" appears twice'),
        (",,R290,", ",R290,,", 'line 12: refrigerant has the unit "R290" and no value'),
        (",,R290,", ",,R290,R32", 'line 12: refrigerant is "R290" and "R32"'),
        (",,no,", ",,maybe,", 'reversible on line 13 is "maybe"'),
        ("Prated,kW", "Prated,kg", "Prated on line 14 "),
    ],
)
def test_a_fault_in_a_fiche_is_refused_with_its_line(edited_fiche, old, new, message):
    with pytest.raises(InputError, match=f"t.csv: .*{message}"):
        read_certificate(edited_fiche(old, new))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"type": "Air/Air"}, "a unit that heats air cannot be fitted"),
        ({"type": "Exhaust Air/Water"}, "an exhaust-air unit cannot be fitted"),
        ({"type": "DX/Water"}, "direct expansion cannot be fitted"),
        ({"application_C": ""}, "application_C is missing; a fit needs"),
        ({"application_C": 65}, "application_C is 65; a fit needs"),
        ({"climate": "cooling"}, "has no test points for heating"),
        ({"COPd_B": "x"}, 'COPd_B is "x"'),
    ],
)
def test_what_cannot_be_fitted_is_refused(write, changes, message):
    with pytest.raises(InputError, match=f"t.csv: line 2: .*{message}"):
        read_certificate(write(table(changes)))


@pytest.mark.parametrize(
    ("name", "typed", "field", "expected"),
    [
        ("refrigerant", "R407c", "refrigerant", "R407C"),
        ("refrigerant", "r-32 (GWP 675)", "refrigerant", "R32"),
        ("refrigerant", "R 290 (propane)", "refrigerant", "R290"),
        ("refrigerant", "R1234ZE(e)", "refrigerant", "R1234ze(E)"),
        ("refrigerant", "CO2", "refrigerant", "R744"),
        ("refrigerant", "Other", "refrigerant", None),
        ("type", "Water/Water and Brine/Water", "source", "brine"),
        ("type", "Water/Water", "source", "water"),
        ("type", "", "source", None),
        ("model", "", "model", "t"),
    ],
)
def test_words_are_tidied(write, name, typed, field, expected):
    assert getattr(read_certificate(write(table({name: typed}))), field) == expected


@pytest.mark.parametrize(
    "slip", [{"COPd_B": "x"}, {"climate": "cold"}, {"refrigerant": "R32"}, {"application_C": 35.0}]
)
def test_a_bad_record_is_left_out_and_other_models_do_not_matter(write, slip):
    others = {"model": "A", "COPd_B": "x"}, {"model": "B", "COPd_B": 0.01}
    path = write([*table({}, {"application_C": 55} | slip, *others), ["Maker", "Cut short"]])
    with pytest.warns(HeatPumpWarning, match="a record is left out: line 3: ") as caught:
        found = read_certificate(path, "HP 6")
    assert (len(caught), len(found.records)) == (1, 1)
    assert [found.model for found in read_certificates(path)] == ["HP 6", "B"]


def test_odd_statements_do_not_touch_a_rating(write):
    usual = rate_declared(write(table({})))
    assert rate_declared(write(table({"SCOP": "A+++", "WTOL_C": "hot", "eta_s_pct": 0}))) == usual
    header, row = table({})
    header = [{"Tbiv_C": "Tbiv [degC]", "WTOL_C": "WTOL (water)"}.get(x, x) for x in header]
    assert rate_declared(write([header, row])) == usual


@pytest.fixture
def catalogue(write):
    names = [("Maker", "HP 6"), ("Maker", "HP 6 S"), ("Maker", "hp 6"), ("Maker", "HP 16")]
    names += [("Brötje", "HP 16"), ("Maker", "HP 16"), *(("Other", f"X{n}") for n in range(12))]
    rows = [
        {"manufacturer": maker, "model": name, "P_OFF_W": line}
        for line, (maker, name) in enumerate(names, start=2)
    ]
    twins = [{"model": name, "P_OFF_W": 99} for name in ("Twin 251.A08", "Twin 251.A08 SP")]
    return write(table(*rows, *twins))


@pytest.mark.parametrize(
    ("typed", "line"),
    [("HP 6", 2), ("hp 6", 4), ("hp6s", 3), ("maker s 6", 3), ("brotje HP 16", 6), ("line 7", 7)],
)
def test_a_model_is_chosen(catalogue, typed, line):
    assert read_certificate(catalogue, typed).records[0].P_off == line


def test_a_rare_part_of_a_name_outranks_common_and_similar_words(write):
    names = [*(f"Ecodan {n}" for n in range(11)), "Ecodin WM58", "PUZ-WM85VAA(-BS)"]
    file = write(table(*({"model": name, "P_OFF_W": n + 1} for n, name in enumerate(names))))
    with pytest.raises(InputError, match=r"nearest are:\n  line 14: PUZ-WM85.*\n.*: Ecodan"):
        read_certificate(file, "Ecodan WM85")


def test_models_that_declare_the_same_need_no_choice(catalogue, write):
    assert read_certificate(catalogue, "A08").model == "Twin 251.A08"
    assert read_certificate(write(table({}, {"model": "Twin"}))).model == "HP 6"


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        (None, r"holds 20 models that differ; choose one with --model.*and 10 more"),
        ("HP 16", r'fits 3 models.*line 6: HP 16 \(Brötje; 6 kW; SCOP 4.6.*--model "line 5"'),
        ("Twim 251.A09", r"no model.*The nearest are:\n  line 20: Twin"),
        ("Brötje HP 6", "has no model"),
        ("line 99", r"has no model.*The nearest are:\n  line 21: "),
    ],
)
def test_an_unclear_choice_is_refused_with_a_list(catalogue, typed, message):
    with pytest.raises(InputError, match=f"(?s){message}"):
        read_certificate(catalogue, typed)


@pytest.mark.parametrize(
    ("capacity", "COP", "T"), [(5.1, 2.71, -10), (4.85, 3.2, -5), (5.4, 3, -7)]
)
def test_hplib_at_55_degrees_gets_its_own_limits(write, capacity, COP, T):
    path = write(hplib("h", p_th_tbiv_h=capacity, cop_tbiv_h=COP, wtols=35))
    (record,) = read_certificate(path, "family").records
    assert (record.T_bivalent, record.T_supply_limit) == (T, None)


def test_exports_may_be_joined_and_hold_variants(write):
    second = export(*coded(2, hpType=1), model_id=2, title="HP 8", refrigerant="R32")
    found = [(one.model, one.refrigerant) for one in read_certificates(write(export() + second))]
    assert found == [("HP 6", "R290"), ("HP 8 (hpType 0)", "R32"), ("HP 8 (hpType 1)", "R32")]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (coded(climate=9), 'line 19: climate is "9"; expected 1 for warmer'),
        (coded(temperature=9), 'line 19: temperature is "9"; expected 4 for 35 degC'),
        (coded(temperature=5)[1:], r"average at 55 degC: Prated_kW \(EN14825_002\) is missing"),
        ([*coded(temperature=5), [1, "EN14825_002", 7, 5, 3]], "line 19 has another value"),
    ],
)
def test_a_fault_in_an_export_is_named(write, more, message):
    with pytest.warns(HeatPumpWarning, match=message):
        assert len(read_certificate(write(export(*more))).records) == 1


@pytest.mark.parametrize("model", ["EBLA06E3V3", "EDLA06E3V3"])
def test_a_real_export_gives_what_the_table_does(model):
    assert read_certificate(shared_file(EXPORT), model) == read_certificate(
        shared_file(KEYMARK), model
    )


def test_hplib_gives_the_points_that_the_table_does():
    """This model's bivalence point is -7 degC at 35 degC, but -10 degC at 55 degC."""

    def points(name):
        records = read_certificate(shared_file(name), "vaillant VWL 55/6 A 230V").records
        average = [record for record in records if record.climate == "average"]
        return [replace(point, degradation=None) for record in average for point in record.points]

    assert points(HPLIB) == points(KEYMARK)
