"""Reading monitoring logs. The synthetic ones are small enough to be checked by hand."""

import datetime
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest

from building_demo.monitoring.log import FLOW, HEAT, POWER, RETURN, SOURCE, SUPPLY
from building_demo.monitoring.log_file import read_monitoring_log
from heatpump_component import InputError, load_machine
from heatpump_component.core.io import sheets, tables
from heatpump_component.core.io.table_options import TableOptions
from support import kelvin, shared_file

AIR, BRINE = "generic-r290-air", "generic-r290-brine"
NOON = datetime.datetime(2025, 2, 1, 12, tzinfo=datetime.UTC).timestamp()
HOUR = 3600
KWH = 3.6e6

# Water has 4.18 kJ/(kg K) between 30 and 35 degC, so 12 L/min carry 0.2 * 4180 * 5 W.
USUAL = {
    "heatpump_elec": 1000,
    "heatpump_heat": 4180,
    "heatpump_flowT": 35,
    "heatpump_returnT": 30,
    "heatpump_flowrate": 12,
    "heatpump_outsideT": 5,
}


def table(rows=20, step=HOUR, times=None, start=NOON, **changes):
    """Return a steady log. A change is a whole column, its values by row, or `None` to drop it."""
    times = np.arange(rows) * step if times is None else np.array(times)
    frame = pd.DataFrame({"time": (start + times).astype(int), **USUAL}).astype(object)
    for short, change in changes.items():
        feed = short if short in ("speed", "mode", "T_room") else f"heatpump_{short}"
        if change is None:
            del frame[feed]
        elif isinstance(change, dict):
            frame.loc[list(change), feed] = list(change.values())
        else:
            frame[feed] = change
    return frame


def empty(rows):
    return dict.fromkeys(rows, np.nan)


@pytest.fixture
def read(tmp_path):
    def read(content, machine=AIR, constants=None, start=None, end=None, columns=None, **options):
        path = tmp_path / "log.csv"
        path.write_text(content if isinstance(content, str) else content.to_csv(index=False))
        return read_monitoring_log(
            path,
            load_machine(machine),
            TableOptions(columns=tuple((columns or {}).items()), **options),
            constants=constants,
            start=start,
            end=end,
        )

    return read


def refused(words):
    return pytest.raises(InputError, match=re.escape(words))


def says(sentences, words):
    return sum(words in sentence for sentence in sentences) == 1


def skipped(log):
    return {part.reason: part.duration for part in log.skipped}


def energy(log, name=HEAT):
    return np.nansum(log.columns[name] * log.durations)


# Columns


def test_a_clean_log_is_read_in_si_units_without_a_remark(read):
    log = read(table(3))
    assert log.starts.tolist() == [NOON, NOON + HOUR, NOON + 2 * HOUR]
    assert log.durations.tolist() == [HOUR] * 3
    first = {name: values[0] for name, values in log.columns.items()}
    assert first.pop(FLOW) == pytest.approx(0.2, rel=1e-3)  # water has 999.7 kg/m3
    temperatures = {SUPPLY: kelvin(35), RETURN: kelvin(30), SOURCE: kelvin(5)}
    assert first == pytest.approx({POWER: 1000, HEAT: 4180, **temperatures})
    assert (log.name, log.step, log.has_dates) == ("log.csv", HOUR, True)
    assert log.skipped == log.doubts == log.notices == ()
    assert 'P_el [W] from "heatpump_elec"' in log.understood
    assert "1 Feb 2025 12:00 to 1 Feb 2025 15:00; steps of 1 h" in log.understood


@pytest.mark.parametrize(
    ("heading", "times", "first"),
    [
        ("Unix timestamp", ["1738411200", "1738411210", "1738411220"], NOON),
        ("Unix timestamp", ["1738411200000", "1738411210000", "1738411220000"], NOON),
        ("Date-time string", [f"2025-02-01 12:00:{s}0" for s in range(3)], NOON),
        ("Date-time string", [f"13/02/2025 12:00:{s}0" for s in range(3)], NOON + 12 * 24 * HOUR),
        ("Seconds since start", ["0", "10", "20"], 0),
    ],
)
def test_the_exports_of_emoncms(read, heading, times, first):
    feeds = "elec", "heat", "flowT", "outsideT", "roomT", "heat_kwh"
    lines = [", ".join([f'"{heading}"', *(f'"hp:heatpump_{feed}"' for feed in feeds)])]
    powers = "900", "null", "950"
    lines += [f"{t}, {P}, 4000, 35.5, 5.0, 19.0, 7" for t, P in zip(times, powers, strict=True)]
    log = read("\n".join(lines))
    assert log.starts.tolist() == [first, first + 10, first + 20]
    assert log.has_dates == bool(first)
    assert log.columns.keys() == {POWER, HEAT, SUPPLY, SOURCE}
    np.testing.assert_array_equal(log.columns[POWER], [900, 900, 950])  # the null is held
    assert log.columns[HEAT].tolist() == [4000] * 3
    assert says(log.notices, '"hp:heatpump_roomT", "hp:heatpump_heat_kwh" are ignored')


def test_our_own_headings_with_decimal_commas_and_a_zone(read):
    log = read(
        "time;evaporator.T_in [degF];condenser.T_out [K];condenser.Q_flow [kW];speed\n"
        "30.03.2025 01:30;41;308,15;4,5;0,5\n30.03.2025 03:00;41;308,15;-1,5;0,7\n",
        time_zone="Europe/Berlin",
    )
    assert pd.Timestamp(log.starts[1], unit="s") == pd.Timestamp("2025-03-30 02:00")  # winter time
    assert log.columns[HEAT].tolist() == [4500, -1500]
    assert log.columns[SOURCE] == pytest.approx(kelvin(5))
    assert log.columns["speed"].tolist() == [0.5, 0.7]


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for title, heat in (("old", 3000), ("new", 4000)):
        frame, sheet = table(3, heat=heat), book.create_sheet(title)
        for row in [list(frame), *frame.to_numpy().tolist()]:
            sheet.append(row)
    book.save(path := tmp_path / "log.xlsx")
    log = read_monitoring_log(path, load_machine(AIR), TableOptions(sheet=("new",)))
    assert log.columns[HEAT].tolist() == [4000] * 3
    assert 'sheet "new"' in log.understood


def test_a_named_column_wins_and_keeps_its_usual_unit(read):
    frame = table(3, roomT=19, heat_kwh=[10, 12, 15]).assign(total=1.5)
    named = {
        "P_el [kW]": "total",
        HEAT: "heatpump_heat_kwh",
        "T_room": "heatpump_roomT",
        FLOW: "heatpump_flowrate",
    }
    log = read(frame, columns=named)
    assert log.columns[POWER].tolist() == [1500] * 2
    assert log.columns[HEAT] == pytest.approx([2000, 3000])
    assert log.columns["T_room"] == pytest.approx(kelvin(19))
    assert log.columns[FLOW] == pytest.approx(0.2, rel=1e-3)


@pytest.mark.parametrize(("unit", "flow"), [("m3/h", 0.72), ("L/h", 720), ("L/s", 0.2)])
def test_the_heat_shows_the_unit_of_the_flow(read, unit, flow):
    log = read(table(flowrate=flow))
    assert log.columns[FLOW] == pytest.approx(0.2, rel=1e-3)
    assert says(log.doubts, f"is read in {unit}, as that fits the heat")


def test_a_stated_unit_of_the_flow_is_kept(read):
    log = read(table(flowrate=0.72), columns={f"{FLOW} [L/min]": "heatpump_flowrate"})
    assert log.columns[FLOW] == pytest.approx(0.012, rel=1e-3)
    assert says(log.doubts, "very different heat, typically 0.06 times it, in 20 rows")


def test_a_ground_source_does_not_take_the_outdoor_air(read):
    with refused("has no column evaporator.T_in, the brine or water"):
        read(table(), BRINE)
    log = read(table(), BRINE, constants={SOURCE: 3, "evaporator.m_flow": "1800 kg/h"})
    assert log.columns[SOURCE] == pytest.approx(kelvin(3))
    assert log.columns["evaporator.m_flow"] == pytest.approx(0.5)
    assert "evaporator.T_in = 3 degC" in log.understood


def test_columns_that_are_empty_or_not_the_machines_are_passed_over(read):
    frame = table(flowrate=np.nan).assign(**{"engine.T_in": 70})
    log = read(frame)
    assert not {FLOW, "engine.T_in"} & log.columns.keys()
    assert says(log.notices, "has no input engine.T_in")
    assert says(log.notices, '"heatpump_flowrate" has no values')
    assert read(frame, constants={FLOW: "12 L/min"}).columns[FLOW] == pytest.approx(0.2, rel=1e-3)


@pytest.mark.parametrize(
    ("frame", "arguments", "words"),
    [
        (table(flowT=None), {}, "log.csv: has no column condenser.T_out"),
        (table(flowT=np.nan), {}, 'no usable value in the column "heatpump_flowT"'),
        (table(heat=None, flowrate=None), {}, "nor both condenser.T_in and condenser.m_flow"),
        (table().drop(columns="time"), {}, "has no column time"),
        ("a,b\n1,2\n", {}, "has no header with known columns"),
        ("", {}, "log.csv"),
        (table(0), {}, "has 0 rows"),
        (table(1), {}, "fewer than two rows"),
        (table(step=0), {}, "the same time in every row"),
        (table(step=24 * HOUR), {}, "has steps of 1 d; expected 1 s to 1 h"),
        (table(2).assign(time=["13 Jan 10:00", "13 Jan 11:00"]), {}, "the dates have no year"),
        (table(heat={3: "broken"}), {}, "line 5: condenser.Q_flow"),
        (table(flowT=308), {}, "line 2: condenser.T_out is 308 degC; expected"),
        (table(flowT=95), {}, "line 2: condenser.T_out is 95 degC; expected"),
        (table(elec=-1000), {}, "check its sign and its unit"),
        (table(), {"columns": {f"{HEAT} [kW]": "heatpump_heat"}}, "is 4.18e+06 W; expected"),
        (table(), {"columns": {f"{HEAT} [bar]": "heatpump_heat"}}, '"bar"'),
        (table(), {"columns": {"Pel_": "nothing"}}, 'there is no heading "nothing"'),
        (table(), {"columns": {"power": "heatpump_elec"}}, '"power" is not a known column'),
        (table().assign(**{"b:heatpump_heat": 1}), {}, "could each be condenser.Q_flow"),
        (table(), {"constants": {SOURCE: 5}}, 'in its column "heatpump_outsideT"'),
        (table(), {"constants": {"sped": 1}}, 'Did you mean "speed"?'),
        (table(), {"constants": {"speed": "fast"}}, "--input speed"),
        (table(), {"constants": {"engine.T_in": 70}}, "engine.T_in is not an input of"),
        (table(), {"start": "soon"}, '--from is "soon"; expected a date'),
        (table(), {"start": ""}, '--from is ""; expected a date'),
        (table(), {"end": "01/02/2025"}, '--to is "01/02/2025"; expected a date'),
        (table(), {"start": "2025-02-02", "end": "2025-02-01"}, "expected a time before --to"),
        (table(), {"start": "2026-01-01"}, "its rows run from 1 Feb 2025 12:00 to 2 Feb"),
        (table(heat=empty(range(12)), flowrate=None), {"end": "2025-02-01"}, "nothing to replay"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(read, frame, arguments, words):
    with refused(words):
        read(frame, **arguments)


def test_too_many_rows_are_refused(read, monkeypatch):
    monkeypatch.setattr(sheets, "MOST_ROWS", 10)
    with refused("expected at most 10 rows"):
        read(table(100))


# Times


def test_the_leap_day_is_kept(read):
    log = read(table(72, start=pd.Timestamp("2024-02-28").timestamp()))
    assert log.durations.sum() == 72 * HOUR
    assert (np.diff(log.starts) == HOUR).all()


def test_newest_first_with_repeated_rows(read):
    log = read(table(times=[120, 60, 60, 0, 0], heat=[4300, 4200, 4200, 4000, 4100]))
    assert log.columns[HEAT].tolist() == [4050, 4200, 4300]
    assert log.durations.tolist() == [60] * 3
    assert says(log.doubts, "The time is repeated in 2 rows")
    assert says(log.doubts, "several values for one time in 1 row (line 5)")


def test_a_dropout_is_bridged_and_a_gap_is_skipped(read):
    log = read(table(times=[0, 10, 20, 140, 150, 160, 170, 1000, 1010, 1020]))
    assert log.durations.tolist() == [10, 10, 120, 10, 10, 10, 10, 10, 10, 10]
    assert skipped(log) == {"the log has no rows": 820}
    assert log.skipped[0].first == "1 Feb 2025 12:03"


def test_one_missing_hour_is_a_gap(read):
    assert skipped(read(table().drop(index=7))) == {"the log has no rows": HOUR}


@pytest.mark.parametrize(
    "steps", [[10] * 30 + [900] * 10, [600, 1500, 300, 900, 2400, 420, 1200, 660, 180, 1800]]
)
def test_a_changed_or_uneven_step_is_no_gap(read, steps):
    log = read(table(times=np.cumsum([0, *steps])))
    assert log.durations[:-1].tolist() == steps
    assert not log.skipped


def test_stamps_at_the_end(read):
    log = read(table(times=np.array([0, 1, 2, 5, 6]) * HOUR), stamps="end")
    assert ((log.starts - NOON) / HOUR).tolist() == [-1, 0, 1, 4, 5]
    assert skipped(log) == {"the log has no rows": 2 * HOUR}


@pytest.mark.parametrize(
    ("limits", "first", "hours"),
    [
        ({"start": "2025-02-02"}, 12, 60),
        ({"end": "2025-02-02"}, 0, 36),
        ({"end": "2025-02-02 00:00"}, 0, 12),
        ({"end": "2025-02"}, 0, 72),
        ({"start": "2025-02-02", "end": "2025-02-02"}, 12, 24),
        ({"start": "2025-02-01 13:30", "end": "2025-02-01T17:00+01:00"}, 1.5, 2.5),
        ({"start": "2025-02-02", "time_zone": "Europe/Berlin"}, 11, 61),
    ],
)
def test_from_and_to(read, limits, first, hours):
    log = read(table(72), **limits)
    assert (log.starts[0], log.durations.sum()) == (NOON + first * HOUR, hours * HOUR)


def test_only_the_chosen_period_is_accounted_for(read):
    frame = table(40, flowT={1: -127}).drop(index=range(10, 15))
    log = read(frame, start="2025-02-02")
    assert skipped(log) == {"the log has no rows": 3 * HOUR}
    assert log.durations.sum() == 25 * HOUR
    assert not log.doubts


def test_elapsed_times(read):
    frame = table(step=600, start=0).rename(columns={"time": "time [s]"})
    log = read(frame, start="1 h", end="90 min")
    assert (log.has_dates, log.starts.tolist()) == (False, [3600, 4200, 4800])
    with refused("since the log has no dates"):
        read(frame, start="2025-02-01")


# Heat and power


def test_flow_and_temperatures_give_the_heat(read):
    log = read(table(3, heat=None, flowT={1: 28}, flowrate={2: 0}))
    assert log.columns[HEAT] == pytest.approx([4180, -1672, 0], rel=2e-3)  # cp has three digits
    assert says(log.doubts, "is read in L/min, which no heat confirms")


def test_missing_heat_is_derived_or_else_skipped(read):
    log = read(table(heat=empty([2, 5]), flowrate=empty([5])))
    assert log.columns[HEAT][2] == pytest.approx(4180, rel=2e-3)
    assert skipped(log) == {"the log has no heat": HOUR}


def test_heat_that_is_missing_briefly_is_held(read):
    heat = {1: 3000} | empty([2, 3, *range(10, 50)])
    log = read(table(60, step=10, heat=heat, flowrate=None))
    assert log.columns[HEAT][:5].tolist() == [4180, 3000, 3000, 3000, 4180]
    assert skipped(log) == {"the log has no heat": 400}


def test_amounts(read):
    frame = table(4, step=900, heat=[1, 0.5, -0.1, 1], flowrate=None)
    log = read(frame, columns={f"{HEAT} [kWh]": "heatpump_heat"})
    assert log.columns[HEAT] == pytest.approx([4000, 2000, -400, 4000])
    with refused("could be a meter's readings"):
        read(table(heat=range(20)), columns={f"{HEAT} [kWh]": "heatpump_heat"})


@pytest.mark.parametrize("stamps", ["start", "end"])
def test_meters_with_a_defrost_and_a_reset(read, stamps):
    meters = {"heat_kwh": [100, 104, 103.5, 0, 3], "elec_kwh": [7, 8, 9.5, 10, np.nan]}
    log = read(table(5, heat=None, elec=None, flowrate=None, **meters), stamps=stamps)
    assert ((log.starts - NOON) / HOUR).tolist() == [0, 1, 3]
    assert log.columns[HEAT] == pytest.approx([4000, -500, 3000])
    assert log.columns[POWER] == pytest.approx([1000, 1500, np.nan], nan_ok=True)
    assert skipped(log) == {"the log has no heat": HOUR}
    assert says(log.doubts, "is reset or jumps in 1 row (line 5)")


def test_a_meter_ends_at_its_last_reading_even_with_a_flow(read):
    log = read(table(3, heat=None, heat_kwh=[0, 4.18, 8.36]))
    assert log.durations.tolist() == [HOUR] * 2
    assert not log.doubts


def test_a_coarse_meter_is_averaged(read):
    readings = 500 + np.arange(121) // 15  # 4 kW, in whole kWh
    log = read(table(121, step=60, heat=None, flowrate=None, heat_kwh=readings))
    assert log.columns[HEAT] == pytest.approx(4000)
    assert energy(log) == pytest.approx(8 * KWH)


def test_nothing_else_depends_on_the_power(read):
    dirt = {"heat": empty([4]), "flowrate": None, "outsideT": empty(range(8, 18))}
    logs = [
        read(table(elec=power, **dirt)) for power in (None, 1000, {0: np.nan, 1: 9e9, 2: -3, 9: 0})
    ]
    assert logs[2].columns[POWER][:4] == pytest.approx([np.nan, np.nan, 0, 1000], nan_ok=True)
    for log in logs[1:]:
        assert log.skipped == logs[0].skipped
        np.testing.assert_array_equal(log.starts, logs[0].starts)
        for name, values in logs[0].columns.items():
            np.testing.assert_array_equal(log.columns[name], values)


# Dirt


def test_a_sparse_outdoor_temperature_is_interpolated(read):
    log = read(table(361, step=10, outsideT=empty(range(361)) | {0: 2, 180: 4, 360: 3}))
    assert log.columns[SOURCE][[90, 270]] == pytest.approx(kelvin(np.array([3, 3.5])))
    assert not log.skipped


def test_a_long_hole_skips_only_rows_with_heat(read):
    frame = table(outsideT=empty(range(5, 12)), heat={6: 0, 7: 10, 8: -900}, flowrate=None)
    log = read(frame)
    assert skipped(log) == {"the log has no evaporator.T_in for more than 6 h": 5 * HOUR}
    assert np.isfinite(log.columns[SOURCE]).all()
    assert len(log.starts) == 15
    assert not read(frame, longest_gap=7 * HOUR).skipped


def test_a_missing_return_skips_nothing(read):
    log = read(table(returnT=empty([1, *range(5, 15)])))
    assert np.isnan(log.columns[RETURN]).sum() == 10
    assert not log.skipped


def test_a_missing_speed_is_held(read):
    log = read(table(4, speed=[np.nan, 0.4, np.nan, 0.8]))
    assert log.columns["speed"].tolist() == [0.4, 0.4, 0.4, 0.8]


def test_glitches_count_as_missing(read):
    glitches = {"flowT": {2: 85, 4: -127}, "outsideT": {3: -999}, "returnT": {9: 0}}
    log = read(table(heat={6: 655350, 7: -999}, flowrate={8: -0.1}, **glitches))
    for name, celsius in ((SUPPLY, 35), (RETURN, 30), (SOURCE, 5)):
        assert log.columns[name] == pytest.approx(kelvin(celsius))
    assert log.columns[HEAT] == pytest.approx(4180, rel=2e-3)
    assert log.columns[FLOW][8] == 0
    assert says(log.doubts, "T_out has a sensor's error code, such as 85, in 2 rows (first line 4)")
    assert says(log.doubts, "Q_flow is implausible, such as 655350 W, in 1 row (line 8)")


def test_a_dead_sensor_is_no_wrong_unit(read):
    log = read(table(flowT=dict.fromkeys(range(8, 20), -127)))
    assert skipped(log) == {"the log has no condenser.T_out for more than 6 h": 12 * HOUR}


def test_a_true_85_degrees_is_kept(read):
    assert read(table(3, flowT=[83, 85, 86])).columns[SUPPLY][1] == pytest.approx(kelvin(85))


def test_contradictions_are_told_and_kept(read):
    log = read(table(flowT={3: 28, 4: 28}))
    assert log.columns[SUPPLY][3] == pytest.approx(kelvin(28))
    assert log.columns[HEAT][3] == 4180
    assert says(log.doubts, "colder than the return in 2 rows (first line 5)")


def test_swapped_sensors_give_no_heat(read):
    log = read(table(flowT=30, returnT=35, heat=empty([3])))
    assert says(log.doubts, "seem to be swapped")
    assert skipped(log) == {"the log has no heat": HOUR}
    assert says(read(table(flowT=30, returnT=35, heat=None)).doubts, "seem to be swapped")


def test_wrong_units_within_the_range_are_doubted(read):
    assert says(read(table(flowT=86, returnT=77, outsideT=41)).doubts, "if the log is in degF")
    assert says(read(table(heat=4.18)).doubts, "never exceeds 4.18 W")


def test_a_long_export_of_emoncms_is_not_read_cell_by_cell(read, monkeypatch):
    monkeypatch.setattr(tables, "gather", None)
    rows = (
        f"{NOON + 10 * row:.0f}, 1000.5, 4180, 35.1, 30.1, 12.0, {'null' if row % 180 else 5.25}"
        for row in range(30_000)
    )
    log = read("\n".join([", ".join(["time", *USUAL]), *rows]))
    assert energy(log) == pytest.approx(4180 * 300_000)


# Real logs


@pytest.mark.parametrize("home", [44, 72, 117, 228, 587, 810])
def test_the_monitored_homes(home):
    path = shared_file(f"field/home_{home}.csv.gz")
    log = read_monitoring_log(path, load_machine(AIR))
    raw = pd.read_csv(path, index_col="time_utc", parse_dates=True)
    period = (raw.index[-1] - raw.index[0]).total_seconds() + HOUR
    assert log.durations.sum() + sum(skipped(log).values()) == period
    assert log.durations.sum() > 0.9 * period
    kept = raw.loc[pd.to_datetime(log.starts, unit="s")]
    np.testing.assert_array_equal(log.columns[POWER], kept.P_el_W)
    has_heat = kept.Q_W.notna().to_numpy()
    np.testing.assert_array_equal(log.columns[HEAT][has_heat], kept.Q_W[has_heat])
    assert all(np.isfinite(log.columns[name]).all() for name in (HEAT, SUPPLY, SOURCE))
    assert (FLOW in log.columns) == (home != 810)
    assert home != 72 or says(log.doubts, "colder than the return")


@pytest.mark.parametrize("flow", [FLOW, f"{FLOW} [L/min]"])
def test_a_home_with_named_columns(flow):
    path, machine = shared_file("field/home_587.csv.gz"), load_machine(AIR)
    options = TableOptions(columns=((flow, "V_flow_Lpm"), ("time", "time_utc")))
    named, plain = read_monitoring_log(path, machine, options), read_monitoring_log(path, machine)
    np.testing.assert_array_equal(named.columns[FLOW], plain.columns[FLOW])
    assert (named.skipped, named.doubts) == (plain.skipped, plain.doubts)


def test_a_laboratory_log_of_seconds():
    names = {SUPPLY: "T_water_supply_C", RETURN: "T_water_return_C", SOURCE: "T_brine_in_C"}
    log = read_monitoring_log(
        shared_file("measured/brine_water_hp_RWTH_1s.csv"),
        load_machine(BRINE),
        TableOptions(columns=tuple(names.items())),
        constants={FLOW: 0.4},
    )
    assert (log.has_dates, log.step, log.starts[0], log.skipped) == (False, 1, 0, ())
    assert log.columns[POWER][0] == 0
    assert log.columns[HEAT][0] == pytest.approx(0.4 * 4180 * 3, rel=2e-3)
