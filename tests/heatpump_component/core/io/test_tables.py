"""Tables are read as people and spreadsheets save them."""

import re
import zipfile

import openpyxl
import pytest

from heatpump_component import HeatPumpWarning, InputError, Notice
from heatpump_component.core.io.table_options import table_options
from heatpump_component.rating.points import read_points

CLEAN = "evaporator.T_in [degC],condenser.T_out [degC],P_el [kW]\n-2.5,35,1.275\n0,55,\n"


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace(",", ";").replace("2.5", "2,5").replace("1.275", "1,275"),
        CLEAN.replace(",", "\t").upper(),
        "Tests of March; rig 2\n\n" + CLEAN.replace("\n", ",,\r\n,,,,\r\n"),
        '"Evaporator.T_in (°F)", "condenser.T_out [K]", "P_el"\n27.5, 308.15, 1275\n32, 328.15,\n',
    ],
)
def test_tables_as_saved(tmp_path, text):
    (tmp_path / "t.csv").write_text(text, encoding="cp1252", newline="")
    assert [point.values for point in read_points(tmp_path / "t.csv")] == [
        pytest.approx({"evaporator.T_in": 270.65, "condenser.T_out": 308.15, "P_el": 1275}),
        pytest.approx({"evaporator.T_in": 273.15, "condenser.T_out": 328.15}),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + "0,n/a,1\n", r'line 4: condenser\.T_out is "n/a"'),
        (CLEAN + "#N/A,35,1\n", r'line 4: evaporator\.T_in is "#N/A"'),
        (CLEAN + "0,35,1,5\n", "line 4: has 4 cells"),
        (CLEAN + "273.15,35,1\n", 'line 4: .* Did you mean "273.15 K"'),
        (CLEAN.replace("[kW]", "[kg]"), "line 1: P_el has the unit"),
        ("evaporator.T_in;P_el\n0;1,275\n", "line 2: .* ambiguous"),
        ("P_el,p_el\n1,2\n", "twice"),
        ("a,b\n1,2\n", "no header"),
        ("P_el\n", "0 rows"),
    ],
)
def test_bad_tables(tmp_path, text, message):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(InputError, match=f"t.csv: .*{message}"):
        read_points(tmp_path / "t.csv")


def test_an_unknown_column_is_pointed_out(tmp_path):
    (tmp_path / "t.csv").write_text("evaporator.T_in,subcoler.m_flow\n0,1\n")
    with pytest.warns(HeatPumpWarning, match='Did you mean "subcooler.m_flow"'):
        read_points(tmp_path / "t.csv")


def test_units_may_stand_in_a_second_row(tmp_path):
    (tmp_path / "t.csv").write_text("evaporator.T_in;P_el;COP\n°F;[kW];-\n32;1,5;4\n", "utf-8")
    expected = {"evaporator.T_in": 273.15, "P_el": 1500, "COP": 4}
    assert read_points(tmp_path / "t.csv")[0].values == pytest.approx(expected)


def powers(tmp_path, text, **options):
    (tmp_path / "t.csv").write_text(text)
    points = read_points(tmp_path / "t.csv", options=table_options(**options))
    return [point.values["P_el"] for point in points]


@pytest.mark.parametrize(
    ("text", "watts"),
    [
        ("P_el;COP\n3.457;4\n1.234,5;4\n", [3457, 1234.5]),  # by the column, from any row
        ("P_el;COP\n3.457;4,5\n2.5;4,5\n", [3.457, 2.5]),  # which goes before the others
        ("P_el;COP\n3.457;4,5\n950;4\n", [3457, 950]),
        ('P_el,COP\n"3,457",4.5\n950,4\n', [3457, 950]),
        ("P_el;COP\n3,457;4\n1500;4\n", [3.457, 1500]),  # thousands are not grouped here
        ("P_el,COP\n3.457,4\n2,4\n", [3.457, 2]),
        ("P_el\n3,5\n1.200\n", [3.5, 1200]),
        ("P_el;COP\n3 457;4\n950;4\n", [3457, 950]),
    ],
)
def test_the_decimal_mark_follows_from_the_whole_column(tmp_path, text, watts):
    assert powers(tmp_path, text) == pytest.approx(watts)


@pytest.mark.parametrize(
    "text",
    [
        "P_el;COP\n3.457;4\n1.200;4\n",
        "P_el\tCOP\n3.457\t4\n",
        "P_el,COP\n3.457,4\n950,4\n",
        "P_el,COP\n3.457,4\n3.450,4\n0,4\n",
        "P_el;COP\n3.457;4\n2.5;4\n2,5;4\n",
    ],
)
def test_an_ambiguous_column_needs_the_user_s_word(tmp_path, text):
    with pytest.raises(
        InputError, match=r"line 2: P_el is .3.457., which is ambiguous; give --dec"
    ):
        powers(tmp_path, text)
    assert [powers(tmp_path, text, decimal_mark=m)[0] for m in ("point", "comma")] == [3.457, 3457]


def test_the_range_of_a_column_may_settle_its_decimal_mark(tmp_path):
    (tmp_path / "t.csv").write_text("evaporator.T_in;P_el\n1,275;900\n")
    assert read_points(tmp_path / "t.csv")[0].values["evaporator.T_in"] == pytest.approx(274.425)


def test_a_named_column_keeps_or_gets_its_unit_and_displaces_ours(tmp_path):
    text = "P_el,Strom (kW)\n1,2\n"
    for name, watts in ("P_el", 2000), ("P_el [W]", 2):
        with pytest.warns(HeatPumpWarning) as caught:
            assert powers(tmp_path, text, columns={name: "strom"}) == [watts]
        *on_units, on_others = (str(warning.message) for warning in caught)
        assert 'the column "P_el" is ignored' in on_others
        assert ["in W as told, and not in kW" in text for text in on_units] == [True] * (watts == 2)


def test_a_column_that_is_there_is_not_suggested(tmp_path):
    with pytest.warns(HeatPumpWarning, match='"P_el2" is not known') as caught:
        powers(tmp_path, "P_el,P_el2\n1,2\n")
    assert '"P_el"' not in str(caught[0].message)


def test_all_other_columns_are_named_in_one_warning(tmp_path):
    with pytest.warns(HeatPumpWarning, match='the columns "rig", "date" are ignored') as caught:
        powers(tmp_path, "rig,P_el,date\n1,2,3\n")
    assert len(caught) == 1


def workbook(path, *titles, hidden=(), cell=None):
    """Write a cover and a sheet for each title, whose power is the title's length."""
    book = openpyxl.Workbook()
    book.active.append(["COP", "is explained on the next sheet"])
    for title in titles:
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        sheet.append(["P_el", "COP"])
        sheet.append([cell or len(title), 4])
    book.save(path)
    return path


def test_the_visible_sheet_that_fits_is_read_and_named(tmp_path):
    with pytest.warns(Notice, match='a.xlsx: reading the sheet "March"'):
        (point,) = read_points(workbook(tmp_path / "a.xlsx", "old", "March", hidden=["old"]))
    assert point.values["P_el"] == 5


def test_one_of_two_sheets_must_be_chosen(tmp_path):
    path = workbook(tmp_path / "a.xlsx", "May", "June", "secret", hidden=["secret"])
    with pytest.raises(InputError, match='sheets "May", "June"; choose one, as in --sheet "May"'):
        read_points(path)
    for title in ("june", "secret"):
        with pytest.warns(Notice):
            (point,) = read_points(path, options=table_options(sheet=title))
        assert point.values["P_el"] == len(title)


def test_zeros_in_place_of_a_formula_s_results_are_not_taken(tmp_path):
    """XlsxWriter stores these, and asks the spreadsheet to work the formulas out."""
    with zipfile.ZipFile(workbook(tmp_path / "a.xlsx", "May", cell="=2*3")) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}

    def with_result(result):
        with zipfile.ZipFile(tmp_path / "b.xlsx", "w") as archive:
            for name, xml in parts.items():
                archive.writestr(
                    name, re.sub(rb"</f><v ?/?>(</v>)?", b"</f><v>%d</v>" % result, xml)
                )
        return tmp_path / "b.xlsx"

    with pytest.raises(InputError, match=r"line 2: P_el is the formula .* no stored values"):
        read_points(with_result(0))
    with pytest.warns(Notice):
        assert read_points(with_result(6))[0].values["P_el"] == 6
