"""Files as people have them, through the commands. Those in data/files are made up."""

import json
import tomllib

import numpy as np
import openpyxl
import pytest

from building_demo import load_plant, load_study
from building_demo.plant.timeline import Timeline
from building_demo.plant_file import write_plant
from heatpump_component import InputError, load_machine
from heatpump_component.fitting import TABLES
from heatpump_component.fitting.publications import read_evidence
from support import DATA, quietly, shared_file

FILES = DATA / "files"
QUICKLY = "--engine", "direct", "--no-baseline", "--step", 300

# In kg/m3, from handbooks: water at 10 degC, and 30 % ethylene glycol at 0 degC.
WATER, BRINE = 999.7, 1045


@pytest.fixture
def simulate(heatpump):
    def simulate(*words, plant="house"):
        run = heatpump("simulate", plant, *QUICKLY, "--json", *words)
        assert run.exit_code == 0, run.stderr
        return json.loads(run.stdout)

    return simulate


def load(name):
    return "--set", f"house.load_file={FILES / name}"


@pytest.mark.parametrize(
    ("name", "options", "kWh"),
    [
        ("load_clean.csv", [], 17_517),
        ("load_newest_first.csv", [], 17_517),
        ("load_thousands_points.csv", ["--decimal-mark", "comma"], 17_519),
        ("load_cover_sheet.xlsx", [], 17_520),
        ("load_date_and_time.xlsx", [], 17_520),
        ("load_merged_header.xlsx", [], 17_520),
        ("load_zone_name.csv", ["--days", 1], 84),
        ("load_energyplus.csv", ["--days", 2], 48),
    ],
)
def test_loads(simulate, name, options, kWh):
    assert simulate(*load(name), *options)["energy_kWh"]["space_heating"] == pytest.approx(
        kWh, abs=0.5
    )


def test_a_load_from_july_to_july_is_a_year():
    plant = load_plant("house", {"house.load_file": str(FILES / "load_july_to_july.csv.gz")})
    series = Timeline(plant).inputs.tables["house.load_file"].series
    january, _, july = series.means(86400 * np.array([0, 31, 181, 212]))
    assert (series.whole_years, len(series.values)) == (1, 8760)
    assert january > 5 * july


@pytest.mark.parametrize(
    ("name", "message"),
    [("load_thousands_points.csv", "ambiguous"), ("load_formulas.xlsx", "no stored values")],
)
def test_loads_that_are_refused(heatpump, name, message):
    run = heatpump("simulate", *QUICKLY, *load(name))
    assert (run.exit_code, run.stderr.count("\n")) == (2, 1)
    assert message in run.stderr


def test_a_load_with_its_own_headings(heatpump, simulate):
    file = shared_file("loads/GHEtool_hourly_profile.csv.gz")
    refusal = heatpump("simulate", "--set", f"house.load_file={file}").stderr
    assert '"Heating", "Cooling". Name yours, as in --column "Q_flow [kW]=HEADING"' in refusal
    summary = simulate("--set", f"house.load_file={file}", "--column", "Q_flow [kW]=Heating")
    energy = summary["energy_kWh"]
    assert energy["space_heating"] + energy["unmet_space_heating"] == pytest.approx(643_017, abs=1)
    assert sum('"Cooling"' in caution for caution in summary["cautions"]) == 1


@pytest.mark.parametrize(
    ("name", "days", "celsius"),
    [
        ("weather_unix_time.csv", 8, -10),
        ("weather_date_columns.csv", 20, -5),
        ("weather_15_minutes.epw", 2, -0.7),
        ("weather_download.zip", 2, -0.7),
        ("weather_from_october.epw.gz", 2, -0.7),
        ("weather_humidity_112.epw", 2, -0.7),
        ("weather_titled_location.csv", 2, 5),
    ],
)
def test_weather(simulate, name, days, celsius):
    weather = simulate("--weather", FILES / name, "--days", days)["weather"]
    assert weather["mean_temperature_C"] == pytest.approx(celsius, abs=0.05)


def test_weather_in_utc_has_its_sunshine_by_local_day():
    settings = {"weather.latitude": 40, "weather.longitude": -105}
    plant = load_plant("house", settings | {"weather.file": str(FILES / "weather_utc.csv")})
    solar_gain = Timeline(plant).days(1, 1, 3600)[:, 1]
    assert np.flatnonzero(solar_gain > 1e-6).tolist() == list(range(7, 17))


def test_a_humidity_of_0_9_is_90_per_cent(simulate, tmp_path):
    as_share = FILES / "weather_humidity_fraction.csv"
    (tmp_path / "w.csv").write_text(as_share.read_text().replace(",0.9", ",90"))
    share, per_cent = (
        simulate("--weather", file, "--days", 10, plant="air-source-house")
        for file in (as_share, "w.csv")
    )
    assert share["defrosts"] == per_cent["defrosts"] > 0
    assert "1 is read as 100 %" in share["cautions"][0]


def test_a_humidity_of_112_per_cent_gets_a_warning_where_it_is_used(simulate):
    words = "--weather", FILES / "weather_humidity_112.epw", "--days", 2
    assert "112% on line 16" in simulate(*words, plant="air-source-house")["cautions"][0]
    assert "112" not in "".join(simulate(*words)["cautions"]).replace("_112", "")


@pytest.mark.parametrize(
    ("name", "options", "celsius", "period"),
    [
        ("FortCollins_NSRDB.csv", [], 10.64, "1 Jan 2018 to 31 Dec 2018"),
        ("Paris_Open-Meteo.csv", [], 12.20, "1 Jan 2014 to 31 Dec 2023, run from 1 Jan 2014"),
        # The means of these three are those of their columns, summed outside this project.
        ("Paris_Open-Meteo.csv", ["--first-year", 2022], 13.05, "run from 1 Jan 2022"),
        ("Berlin_Tempelhof_Meteonorm.tm2", [], 9.83, "1 Jan to 31 Dec"),
        ("Aachen_AixWeather.mos", [], 11.62, "1 Jan to 31 Dec"),
    ],
)
def test_real_weather(simulate, name, options, celsius, period):
    weather = simulate("--weather", shared_file(f"weather/{name}.gz"), *options)["weather"]
    # A run samples the air once an hour, and Fort Collins has it twice.
    assert weather["mean_temperature_C"] == pytest.approx(celsius, abs=0.02)
    assert weather["period"].endswith(period)


def test_the_summary_and_the_report_state_what_was_understood(heatpump, tmp_path):
    weather = shared_file("weather/FortCollins_NSRDB.csv.gz")
    run = heatpump(
        "simulate", *QUICKLY, "--weather", weather, *load("load_cover_sheet.xlsx"), "--out", "o"
    )
    line = "40.53 N 105.06 W, 1526 m; 1 Jan 2018 to 31 Dec 2018; UTC-7; "
    line += "mean 10.6 degC; sunshine 1675 kWh/m2"
    assert line in run.stdout
    typeset = line.replace("degC", "°C").replace("m2", "m²")
    assert typeset in (tmp_path / "o" / "report.html").read_text("utf-8")
    assert 'load_cover_sheet.xlsx, sheet "load": Q_flow [kW]' in run.stdout
    assert json.loads((tmp_path / "o" / "summary.json").read_text())["tables"][1]["sheet"] == "load"


def test_one_log_serves_several_keys_and_its_columns_survive_in_a_plant_file(simulate, tmp_path):
    rows = "".join(f"1.1.2023 {hour}:00;-3,5;2,5;0,5;{hour}\n" for hour in range(24))
    (tmp_path / "log.csv").write_text("Zeit;Außen;Heizung;Wasser;Zähler\n" + rows, "cp1252")
    (tmp_path / "p.toml").write_text(
        'format = 2\n[columns]\nT_outdoor = "Außen"\n"heating_load [kW]" = "Heizung"\n'
        'hot_water_load = "Wasser"\n[weather]\nfile = "log.csv"\n[house]\nload_file = "log.csv"\n'
        '[draws]\nfile = "log.csv"\n',
        "utf-8",
    )
    plant = load_plant(tmp_path / "p.toml")
    write_plant(plant, tmp_path / "again.toml", "")
    assert load_plant(tmp_path / "again.toml").table_options == plant.table_options
    summary = simulate("--days", 1, plant="again.toml")
    energy = summary["energy_kWh"]
    assert (energy["space_heating"], energy["hot_water"]) == pytest.approx((60, 12), abs=1)
    assert [text for text in summary["cautions"] if "ignored" in text] == [
        'log.csv: the column "Zähler" is not known and is ignored.'
    ]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["simulate", "--column", "Heating=Q_flow"], '"Heating" is not a known column'),
        (["simulate", "--column", "Heating"], "expected NAME=HEADING"),
        (["simulate", "--time-zone", "Berlin"], 'Did you mean "Europe/Berlin"'),
        (
            ["point", "--table", FILES / "sheet_volume_flows.csv", "--column", "P_el=x"],
            'no heading "x"',
        ),
        (["point", "--table", FILES / "load_cover_sheet.xlsx", "--sheet", "x"], '"load"'),
        (["point", "--table", FILES / "load_clean.csv"], 'Its headings are "time", "Q_flow [kW]"'),
        (["point", "--column", "P_el=x"], "no table is given"),
    ],
)
def test_options_that_do_not_fit(heatpump, words, message):
    run = heatpump(*words)
    assert (run.exit_code, message in run.stderr) == (2, True), run.stderr


@pytest.mark.parametrize(
    ("command", "table", "heading"),
    [
        (["point", "--table"], "data-sheet.csv", "condenser.T_out"),
        (["scop", "--table"], "declared-points.csv", "COPd_A"),
        (["match", "--machine", "r32-split"], "split-measurements.csv", "p_condensing"),
        pytest.param(
            ["tune", "A35/A27", "--duty", 2.5, "--machine", "r32-split", "--measured"],
            "split-measurements.csv",
            "p_condensing",
            marks=pytest.mark.slow,
        ),
    ],
)
def test_every_command_takes_a_heading_and_a_sheet(heatpump, tmp_path, command, table, heading):
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("mine")):
        for line in (TABLES / table).read_text("utf-8").splitlines():
            sheet.append(line.replace(heading, "my own").split(","))
    book.save(tmp_path / "t.xlsx")
    options = "--column", f"{heading}=my own", "--json"
    assert "choose one, as in --sheet" in heatpump(*command, "t.xlsx", *options).stderr
    run = heatpump(*command, "t.xlsx", *options, "--sheet", "mine")
    assert run.stderr.count('t.xlsx: reading the sheet "mine"') == 1
    assert json.loads(run.stdout) == json.loads(heatpump(*command, TABLES / table, "--json").stdout)


def test_a_fit_takes_headings_and_volume_flows(heatpump, tmp_path):
    text = (FILES / "sheet_volume_flows.csv").read_text()
    header, *rows = text.splitlines()
    (tmp_path / "t.csv").write_text("a,b,c,d,e\n" + "\n".join(rows))
    words = "fit", "t.csv", "--refrigerant", "R410A", "-o", "m.toml"
    assert 'Its headings are "a", "b", "c", "d", "e"' in heatpump(*words).stderr
    named = [f"--column={name}={own}" for name, own in zip(header.split(","), "abcde", strict=True)]
    assert heatpump(*words, *named).exit_code == 0
    flow = tomllib.loads((tmp_path / "m.toml").read_text("utf-8"))["condenser"]["m_flow_rated"]
    assert float(flow.split()[0]) == pytest.approx(1.4 / 3600 * WATER, rel=0.02)  # it is rounded


@pytest.mark.parametrize(("source", "density"), [("brine", BRINE), ("water", WATER)])
def test_a_fit_s_source_decides_the_density(tmp_path, source, density):
    text = (FILES / "sheet_volume_flows.csv").read_text().replace("condenser.m_", "evaporator.m_")
    (tmp_path / "t.csv").write_text(text)
    evidence = quietly(read_evidence, [tmp_path / "t.csv"], refrigerant="R410A", source=source)
    assert evidence.points[0].values["evaporator.m_flow"] == pytest.approx(
        1.4 / 3600 * density, rel=2e-3
    )


def test_points_take_volume_flows(heatpump):
    words = "--table", FILES / "sheet_volume_flows.csv", "--input", "evaporator.m_flow=30 L/min"
    first, *_ = json.loads(heatpump("point", *words, "--json").stdout)
    flows = first["condenser.m_flow"], first["evaporator.m_flow"]
    assert flows == pytest.approx((1.4 / 3600 * WATER, 0.5e-3 * BRINE), rel=2e-3)


@pytest.mark.parametrize(
    ("typed", "litres"), [("0,9 m³/h", 0.25), ("15 l/min", 0.25), ("4 gpm", 0.25236)]
)
def test_plants_and_machines_take_volume_flows(typed, litres):
    keys = "loops.condenser.m_flow", "circulation.m_flow", "ground.m_flow"
    plant = load_plant("house", dict.fromkeys([*keys, "machine.evaporator.m_flow_rated"], typed))
    flows = plant.loops.condenser.m_flow, plant.circulation.m_flow, plant.ground.m_flow
    expected = np.array([WATER, WATER, BRINE, BRINE]) * litres / 1000
    assert [*flows, plant.machine.evaporator.m_flow_rated] == pytest.approx(expected, rel=2e-3)


def test_a_study_varies_a_volume_flow(tmp_path):
    (tmp_path / "s.toml").write_text('[vary]\nground.m_flow = "0.9..1.8 m3/h:2"')
    (variable,) = load_study(tmp_path / "s.toml").variables()
    flows = [variable.in_si(value) for value in variable.values]
    assert flows == pytest.approx([0.25e-3 * BRINE, 0.5e-3 * BRINE], rel=2e-3)


def test_a_volume_flow_out_of_range_names_its_key():
    with pytest.raises(InputError, match=r"condenser.m_flow_rated is -1 m3/h; expected"):
        load_machine(settings={"condenser.m_flow_rated": "-1 m3/h"})
