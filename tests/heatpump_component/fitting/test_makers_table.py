"""Makers' tables in their many layouts. The expected values are those typed into each table."""

import openpyxl
import pytest

from heatpump_component import HeatPumpWarning, InputError
from heatpump_component.fitting.makers_table import Level, read_makers_table
from heatpump_component.rating.points import read_points
from support import DATA, kelvin, shared_file

LEAST, PART, NOMINAL, GREATEST = Level


@pytest.fixture
def read(tmp_path):
    """Return a function that reads a text, in which " // " ends a line."""

    def read_text(text):
        path = tmp_path / "table.csv"
        path.write_text(text.replace(" // ", "\n") + "\n", "utf-8")
        return read_makers_table(path)

    return read_text


def summary(table):
    """Return each point's temperatures in degC, and its heat and power in kW."""
    rows = []
    for point in table.points:
        values = point.values
        heat = values.get("condenser.Q_flow") or values["P_el"] * values["COP"]
        power = values.get("P_el") or heat / values["COP"]
        temperatures = (values[name] - kelvin(0) for name in ("evaporator.T_in", "condenser.T_out"))
        rows.append(tuple(round(number, 3) for number in (*temperatures, heat / 1e3, power / 1e3)))
    assert len({point.label for point in table.points}) == len(rows)
    return rows


FOUR_POINTS = [(-7, 35, 6, 2), (-7, 55, 5, 2.5), (7, 35, 8, 1.6), (7, 55, 7.5, 3)]

LAYOUTS = {
    "rows": "Outdoor temperature [°C],LWT,Heating capacity (kW),Power input (W)"
    " // -7,35,6,2000 // 7,35,8,1600 // -20,55,-,- // -7,55,5,2500 // 7,55,7.5,3000 // * a note",
    "rows in German": "Außentemperatur;Vorlauftemperatur;Heizleistung;Leistungsaufnahme"
    " // °C;°C;kW;kW // -7;35;6;2 // 7;35;8;1,6 // -7;55;5;2,5 // 7;55;7,5;3",
    "rows in notation": "Point,Heat [kW],COP"
    " // A-7/W35,6,3 // A7W35,8,5 // A-7 / W55,5,2 // A7(6)/W55,7.5,2.5",
    "rows with words apart": "T Air C,T Flow C,Heat K W,COP"
    " // -7,35,6,3 // 7,35,8,5 // -7,55,5,2 // 7,55,7.5,2.5",
    "rows in Fahrenheit": "T_air_F,T_flow_F,heat_W,COP"
    " // 19.4,95,6000,3 // 44.6,95,8000,5 // 19.4,131,5000,2 // 44.6,131,7500,2.5",
    "rows with merged cells": "Flow temp.;Ambient;Capacity kW;COP"
    " // 35;-7;6;3 // ;7;8;5 // 55;-20;-;- // ;-7;5;2 // ;7;7,5;2,5",
    "blocks": "Vitocal 250-A 251.A08, 230 V 50 Hz // W35;A\u22127;A7 // Heat kW;6;8* // COP;3;5 // "
    " // W55;A-20;A-7;A7 // Heat kW;\u2013;5;7,5 // COP;;2;2,5 // * at max. speed, A2/W45",
    "blocks under one header": ";;A-7;A7 // W35 // Heat;kW;6;8 // Power;W;2000;1600"
    " // Flow temperature 55 °C // Heat;kW;5;7,5 // COP;-;2;2,5",
    "blocks side by side": "W35;A-7;A7;;W55;A-7;A7"
    " // Heat kW;6;8;;Heat kW;5;7,5 // COP;3;5;;COP;2;2,5",
    "transposed": "W35\tHeat [kW]\tCOP // A-7\t6\t3 // A7\t8\t5"
    " // W55\tHeat [kW]\tCOP // A-7\t5\t2 // A7\t7,5\t2,5",
    "notation across": ",A-7/W35,A7/W35,A-7/W55,A7/W55,Unit"
    " // Heating capacity (EN 14511),6000,8000,5000,7500,W // Power input,2,1.6,2.5,3,kW",
    "plain temperatures": "Vorlauftemperatur;°C;35 // Außentemperatur;°C;-7;7"
    " // Wärmeleistung;kW;6;8 // Elektr. Leistungsaufnahme;kW;2;1,6"
    " // Vorlauftemperatur;°C;55 // Außentemperatur;°C;-7;7"
    " // Wärmeleistung;kW;5;7,5 // Leistungszahl ε (COP);;2;2,5",
    "letters for temperatures": "Betriebspunkt;W;°C;35;;55; // ;A;°C;-7;7;-7;7"
    " // Wärmeleistung;;kW;6;8;5;7,5 // COP;;;3;5;2;2,5",
    "a grid for each quantity": "Heating capacity [kW] // Outdoor \\ Flow;35;55 // -7;6;5"
    " // 7;8;7,5 // COP // Outdoor \\ Flow;35;55 // -7;3;2 // 7;5;2,5",
    "grids with the quantity in the corner": "Heat kW|W35|W55 // A-7|6|5 // A7|8|7.5"
    " // Power kW|W35|W55 // A-7|2|2.5 // A7|1.6|3",
    "grids with a spanning label": "Heat kW // ;Flow temperature; // Outdoor;35 °C;55 °C"
    " // -7 °C;6;5 // 7 °C;8;7,5 // COP // Outdoor;35 °C;55 °C // -7 °C;3;2 // 7 °C;5;2,5",
    "pairs": "Water outlet temperature [°C],35,,55, // Ambient [°C],Capacity,COP,Capacity,COP"
    " // ,kW,-,kW,- // -20,-,-,-,- // -7,6,3,5,2 // 7,8,5,7.5,2.5",
    "pairs in one header": "T_air,Heat W35 [kW],COP W35,Heat W55 [kW],COP W55"
    " // -7,6,3,5,2 // 7,8,5,7.5,2.5",
    "a wet bulb beside the dry one": "Outdoor air temperature;;W35;;W55;"
    " // °C DB;°C WB;TC kW;PI kW;TC kW;PI kW // -7;-8;6;2;5;2,5 // 7;6;8;1,6;7,5;3",
    "a wet bulb in brackets": "Outdoor °C DB (WB);W35;;W55; // ;TC;PI;TC;PI"
    " // -7 (-8);6;2;5;2,5 // 7 (6);8;1,6;7,5;3",
    "a wet bulb under the dry one": "W35 // Outdoor;-7;7 // Wet bulb;-8;6 // Heat;6;8 // COP;3;5"
    " // W55 // Heat;5;7,5 // COP;2;2,5",
    "the water under the quantities": "Tamb;HC;PI;HC;PI // LWC;35;35;55;55"
    " // -7;6;2;5;2,5 // 7;8;1,6;7,5;3",
    "return and flow under one label": "Outdoor;Water temperature in °C;;Heat;COP // ;return;flow;;"
    " // -7;30;35;6;3 // 7;30;35;8;5 // -7;47;55;5;2 // 7;47;55;7,5;2,5",
    "two units of temperature": "Outdoor;;W35;;W55; // °C;°F;Heat;COP;Heat;COP"
    " // -7;19,4;6;3;5;2 // 7;44,6;8;5;7,5;2,5",
    "wet bulbs in the header": ";A-7 (WB -8);A7 (WB 6) // W35 // Heat;6;8 // COP;3;5"
    " // W55 // Heat;5;7,5 // COP;2;2,5",
    "abbreviations": "DB;LWT // ;35;;55; // ;HC;COP;HC;COP // -7;6;3;5;2 // 7;8;5;7,5;2,5",
    "rows with symbols": "Ta (°C),Tw (°C),Qh (kW),P_el (kW)"
    " // -7,35,6,2 // 7,35,8,1.6 // -7,55,5,2.5 // 7,55,7.5,3",
    "merged cells on the left": "LWT;;Outdoor temperature; // ;;-7;7"
    " // 35;Heat kW;6;8 // ;COP;3;5 // 55;Heat kW;5;7,5 // ;COP;2;2,5",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_points(read, layout):
    table = read(LAYOUTS[layout])
    assert sorted(summary(table)) == FOUR_POINTS
    assert (table.source, table.rated_speed) == ("air", None)
    assert table.levels == [None] * 4
    assert table.includes_defrost == [True] * 4


@pytest.mark.parametrize("layout", [name for name, text in LAYOUTS.items() if ";" in text])
def test_a_workbook_reads_like_its_text(tmp_path, layout):
    def stored(cell):
        try:
            return float(cell.replace(",", "."))
        except ValueError:
            return cell or None

    workbook = openpyxl.Workbook()
    workbook.active.append(["Technical guide"])
    sheet = workbook.create_sheet("Data")
    for line in LAYOUTS[layout].split(" // "):
        sheet.append([None, *map(stored, line.split(";"))])
    workbook.save(tmp_path / "table.xlsx")
    assert sorted(summary(read_makers_table(tmp_path / "table.xlsx"))) == FOUR_POINTS


def test_two_sheets_with_a_matrix_are_refused(tmp_path):
    workbook = openpyxl.Workbook()
    for name in ("Small", "Large"):
        sheet = workbook.create_sheet(name)
        for row in (["W35", "A2", "A7"], ["Heat kW", 6, 8], ["COP", 3, 5]):
            sheet.append(row)
    workbook.save(tmp_path / "table.xlsx")
    with pytest.raises(InputError, match='sheets "Small", "Large"; choose one'):
        read_makers_table(tmp_path / "table.xlsx")


def test_a_published_matrix_gives_seven_points():
    table = read_makers_table(DATA / "sheet_matrix.csv")
    assert [row[:2] for row in summary(table)] == [(T, 35) for T in (-20, -15, -7, 2, 7, 10, 20)]
    assert summary(table)[2] == (-7, 35, 6.47, 2.4)
    assert table.levels == [GREATEST] * 7
    assert table.points[2].label == "line 3, A-7/W35"
    assert table.points[2].file == DATA / "sheet_matrix.csv"


def test_our_own_columns_read_as_in_any_table_of_points(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text(
        "A rig\n"
        "evaporator.T_in;condenser T_in (K);mode;EER;P_el;speed [%];subcooler.m_flow [kg/h];"
        "evaporator.fan_speed;Power;colour\n"
        "35;285,15;1;3,1;1.500;50;;0,8;1;red\n"
        "# a note\n"
        "7;303,15;0;;0,9 kW;100;72;1;2;max\n"
    )
    with pytest.warns(HeatPumpWarning) as expected_warnings:
        expected = read_points(path)
    with pytest.warns(HeatPumpWarning) as warnings:
        table = read_makers_table(path)
    assert table.points == expected
    assert [str(w.message) for w in warnings] == [str(w.message) for w in expected_warnings]
    assert table.source is None


def test_public_tables_read_as_any_table_of_points():
    for path in shared_file("datasheets/air_Vitocal251A08.csv").parent.glob("[abw]*.csv"):
        assert read_makers_table(path).points == read_points(path)


def test_a_public_table_with_speeds():
    table = read_makers_table(shared_file("datasheets/inverter_Vaillant_VWL55-6.csv"))
    assert (len(table.points), table.source, table.rated_speed) == (390, "air", "120 rps")
    assert table.points[1].values == pytest.approx(
        {
            "speed": 110 / 120,
            "evaporator.T_in": kelvin(-20),
            "condenser.T_out": kelvin(35),
            "condenser.T_in": kelvin(30),
            "condenser.Q_flow": 3800,
            "COP": 2.2,
        }
    )


def test_a_public_table_with_levels():
    table = read_makers_table(shared_file("datasheets/inverter_Mitsubishi_PUZ-WM50VHA.csv"))
    assert [table.levels.count(level) for level in Level] == [52] * 4
    assert sum(table.includes_defrost) == 21


@pytest.mark.parametrize(
    ("heading", "cells", "rated"),
    [
        ("speed [rpm]", ("1450", "2900"), "2900 rpm"),
        ("Drehzahl [1/min]", ("1450", "2900"), "2900 rpm"),
        ("Compressor frequency (Hz)", ("45", "90"), "90 Hz"),
        ("speed", ("1800 rpm", "60 rps"), "60 rps"),
        ("speed [%]", ("50", "100"), None),
        ("speed", ("0.5", "1"), None),
    ],
)
def test_speeds_become_shares(read, heading, cells, rated):
    slow, fast = cells
    for text in (
        f"{heading},T_air,T_flow,heat_kW,COP // {slow},7,35,4,5 // {fast},7,35,8,4",
        f"A7/W35 // {heading},{slow},{fast} // Heat kW,4,8 // COP,5,4",
    ):
        table = read(text)
        assert [point.values["speed"] for point in table.points] == [0.5, 1]
        assert table.rated_speed == rated


@pytest.mark.parametrize(
    "text",
    [
        "Stufe;Point;Heat kW;COP // Max.;A7/W35;8;4 // Nenn;A7/W35;5;5 // minimal;A7/W35;3;6",
        "Load [%];Point;Heat kW;COP // 130;A7/W35;8;4 // 100;A7/W35;5;5 // min;A7/W35;3;6",
        "W35;A7 // Max. Wärmeleistung;8 // COP;4 // Nenn-Wärmeleistung;5 // COP;5"
        " // Min. Wärmeleistung;3 // COP;6",
        "W35;A7 // Max heat;8 // Rated heat;5 // Min heat;3 // COP max;4 // COP rated;5"
        " // COP min;6",
        "W35;;A7 // max;Heat;8 // ;COP;4 // nominal;Heat;5 // ;COP;5 // min;Heat;3 // ;COP;6",
        ";;Max;;Nominal;;Min; // Air;Flow;Heat;COP;Heat;COP;Heat;COP // 7;35;8;4;5;5;3;6",
        "Air;Flow;Max heat;COP;Rated heat;COP;Min heat;COP // 7;35;8;4;5;5;3;6",
        "Air;Flow;Heat;COP // Max // 7;35;8;4 // Nominal // 7;35;5;5 // Min // 7;35;3;6",
    ],
)
def test_levels(read, text):
    table = read(text)
    assert summary(table) == [(7, 35, 8, 2), (7, 35, 5, 1), (7, 35, 3, 0.5)]
    assert table.levels == [GREATEST, NOMINAL, LEAST]


def test_blocks_may_be_titled_by_their_speed(read):
    table = read("Air;Flow;Heat;COP // 90 rps // 7;35;8;4 // 45 rps // 7;35;4;5")
    assert [point.values["speed"] for point in table.points] == [1, 0.5]
    assert table.points[1].label == "line 5, A7/W35 at 45 rps"


def test_loads_in_per_cent_are_levels(read):
    table = read("A7/W35;100 %;70 %;50% // Heat kW;8;5,6;4 // COP;4;5;5,5")
    assert table.levels == [GREATEST, PART, PART]


def test_heat_without_power_is_left_out_with_a_warning(read):
    with pytest.warns(HeatPumpWarning, match="line [25]: heat without a power or COP"):
        table = read("W35;A7 // Max heat;8 // Nominal heat;5 // Power;1 // Min heat;3")
    assert (summary(table), table.levels) == ([(7, 35, 5, 1)], [NOMINAL])


def test_peak_values_leave_defrosts_out(read):
    table = read("W35;A2 // Peak capacity;8 // Power;2 // Integrated capacity;7 // Power;2,1")
    assert summary(table) == [(2, 35, 8, 2), (2, 35, 7, 2.1)]
    assert table.includes_defrost == [False, True]


@pytest.mark.parametrize(("source", "header"), [("brine", "B0;B10"), ("water", "W7;W10")])
def test_cooling_capacity_is_not_heat(read, source, header):
    table = read(f"W35;{header} // Kälteleistung kW;6;8 // Heizleistung kW;8;10 // COP;4;5")
    assert [row[1:] for row in summary(table)] == [(35, 8, 2), (35, 10, 2)]
    assert table.source == source


@pytest.mark.parametrize(
    ("extra", "warning"),
    [
        ("Sound power dB(A);55;56", 'line 4: the label "Sound power dB.A." is not understood'),
        ("Max. flow temperature;60;70", "line 4: the label .* is not understood"),
        ("Cooling // W18;A30;A35 // Capacity;7;6 // Power;2;2", "line 6: the points of cooling"),
        ("W7;A30;A35 // Cooling capacity;7;6 // Power;2;2", "line 5: cooling capacity without"),
    ],
)
def test_what_is_not_heating_is_left_out_with_a_warning(read, extra, warning):
    with pytest.warns(HeatPumpWarning, match=warning):
        table = read(f"W35;A2;A7 // Heat kW;6;8 // COP;3;5 // {extra}")
    assert summary(table) == [(2, 35, 6, 2), (7, 35, 8, 1.6)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty. A layout that works"),
        ("Dear customer", "line 1: found no point"),
        ("W35;-7;2 // Heat kW;6;8 // COP;3;5", 'line 1: no label gives "-7" a source temperature'),
        (";A2;A7 // Heat kW;6;8 // COP;3;5", "line 2: .* a water temperature. A layout that works"),
        ("W35;A2;A7 // Heat kW;6;8", "line 2: found no point of heating with two of"),
        ("W35;A2;A7 // Leistung;6;8 // COP;3;5", 'not understood: "Leistung"'),
        ("W35;A2;A7 // Kälteleistung;6;8 // COP;3;5", "found no point of heating"),
        ("W35;A2;A7 // Power kW;6;8 // COP;3;5", "could be heat or electric power"),
        ("Air;Flow;Power kW;COP // 7;35;8;5", "line 1: .* could be heat or electric power"),
        ("EWT;LWT;Heat kW;COP // 7;35;8;5", 'not understood: "EWT"'),
        ("W35;A2;A7 // Heat;6;8 // COP;3;5 // Heat;7;9", 'line 4: "7" is a second'),
        ("W35;A7 // Max heat;8 // Min heat;3 // COP;5", "line 4: .* of line 2 or of line 3"),
        ("W35;A2;A7 // Heat kW;6;8,x // COP;3;5", 'line 2: has "8,x" among its numbers'),
        ("W35;A2;A7 // Heat kW;NaN;8 // COP;3;5", 'line 2: has "NaN" among its numbers'),
        ("W35;A2;A7 // Heat kW;;8 // COP;3;5", 'line 3, A2/W35: no heat goes with "3"'),
        ("W35;A2;A7 // Heat;6000;8000 // COP;3;5", "line 2: .* 6000 without a unit"),
        (";W35;W45 // A7/W55 Heat;8;7", "line 2: the row and the column .* water temperature"),
        ("W35;A7;B0 // Heat;6;8 // COP;3;5", "B0/W35: the source is brine, but air"),
        ("Flow/Air;35;45 // Heat // 7;8;7 // COP // 7;5;4", "water leaves at 7 degC"),
        ("Air;Brine;Flow;Heat;COP // 7;0;35;8;5", 'line 1: .* twice, as "Air" and "Brine"'),
        ("Brine;;W35; // in;out;Heat;COP // 0;-3;8;5", 'line 3: both "0" and "-3" stand under'),
        ("Outdoor;W35; // °C WB;Heat;COP // 6;8;5", 'no label gives "8" a source temperature'),
        ("Brine;Water;;Heat;COP // ;inlet;outlet;; // 0;30;35;8;5", 'both "30" and "35" stand'),
        ("Brine;Tw in;Heat;COP // 0;30;8;5", 'not understood: "Tw in"'),
        ("Brine;Water in [°C];Heat;COP // 0;30;8;5", 'not understood: "Water in'),
        ("Air;Flow;Heat;COP // 45 (7);35;8;5", "line 2: evaporator.T_in "),
        ("Heat / COP;W35 // A7;8.0 / 4.9", 'line 2: "8.0 / 4.9" is two numbers'),
        ("Point;Heat;COP // A7/W35;8;5 // A7;8;5", 'line 3: the point is "A7"'),
        ("level;Point;Heat;COP // turbo;A7/W35;8;5", 'line 2: level is "turbo"; expected min'),
        ("speed;Point;Heat;COP // 60;A7/W35;8;5", "line 2: speed is 60; .* rps, Hz, rpm or %"),
        ("speed;Point;Heat;COP // 60 Hz;A7/W35;8;5 // 50 %;A7/W35;4;5", "line 3: expected a speed"),
        ("defrost_included;Point;Heat;COP // 2;A7/W35;8;5", "line 2: .* expected 1, 0, yes or no"),
        ("Air;Flow;Heat;COP // 7;350;8;5", "line 2: condenser.T_out is 350 degC; expected"),
        ("Air;Flow;Heat;COP // 7;35;8", "line 2: has 3 cells; expected 4"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=f"table.csv: .*{message}"):
        read(text)


@pytest.mark.parametrize(
    ("head", "row"), [("Air;Flow;Heat;COP", "7;35;8;5"), ("W35" + ";A7" * 99, "Heat" + ";8" * 99)]
)
def test_a_huge_table_is_refused(read, head, row):
    with pytest.raises(InputError, match="more than the limit of"):
        read(head + f"\n{row}" * 20_000)
