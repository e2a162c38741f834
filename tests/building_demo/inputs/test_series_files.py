"""Time series from tables, in the formats and spellings that users have."""

from datetime import datetime, time, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest

from building_demo.inputs.series_files import read_series
from heatpump_component import InputError
from heatpump_component.core.io import plain_csv
from heatpump_component.core.io.table_options import TableOptions
from heatpump_component.core.schema.declarations import Quantity

LOAD = {"Q_flow": Quantity(unit="W", shown="kW", low=0, high=1e7, about="Heating load")}
HOUR, DAY, YEAR = 3600, 86400, 365 * 86400


@pytest.fixture
def read(tmp_path):
    """Read a text, or a table of pandas, as a load. Keywords are the user's options."""

    def read(content, **options):
        text = content if isinstance(content, str) else content.to_csv(index=False)
        (tmp_path / "a.csv").write_text(text, encoding="utf-8")
        return read_series(tmp_path / "a.csv", LOAD, TableOptions(**options))

    return read


def log(start, end, step="h", heading="Q_flow [W]", values=None, **keywords):
    """Return a log whose values count its rows from 0, unless they are given."""
    times = pd.date_range(start, end, freq=step, inclusive="left", **keywords)
    values = np.arange(len(times)) if values is None else values(times)
    return pd.DataFrame({"time": times, heading: values})


def kWh(series, days):
    return series.means(np.array([0, days * DAY]))[0] * days * 24 / 1000


@pytest.mark.parametrize(
    "spell",
    [
        lambda t: f"{t:%Y-%m-%d %H:%M}",
        lambda t: f"{t:%Y-%m-%dT%H:%M:%S}+01:00",
        lambda t: f"{t:%Y-%m-%dT%H:%M:%S}.250+01:00[Europe/Berlin]",
        lambda t: f"{t:%Y/%m/%d %H:%M} Europe/Berlin",
        lambda t: f"{t:%Y%m%d%H}",
        lambda t: f"{t:%Y%m%dT%H%M%S}",
        lambda t: f"{t + timedelta(hours=1):%d.%m.%Y %H:%M}",
        lambda t: f"{t.month}/{t.day}/{t:%y %I:%M %p}",
        lambda t: f"{t:%d/%m/%Y} {t.hour + 1}:00",
        lambda t: f"{t:%d %b %Y, %H:%M:%S}",
        lambda t: f"{t:%a, %B %d, %Y %I:%M:%S %p} MEZ",
        lambda t: f"{t:%d-%b-%y %H:%M}",
        lambda t: f"{t:%y-%m-%d %H:%M}",
        lambda t: f"{t.day}.{t.month}. {t:%H:%M} Uhr",
        lambda t: f"{t:%Y-%m-%d %H}",
        lambda t: f"{t:%d.%m.%Y %H.%M}",
        lambda t: f"{t:%d/%m/%Y %Hh%M}",
        lambda t: f"{t:%H:%M %d.%m.%Y}",
    ],
)
def test_dates_as_people_spell_them(tmp_path, spell):
    times = [datetime(2023, 1, 1) + timedelta(hours=hour) for hour in range(24 * 40)]
    rows = "".join(f"{spell(time)};{index},5\r\n" for index, time in enumerate(times))
    (tmp_path / "a.csv").write_text(f"Wärme\n\nTime;q_flow (W)\n{rows};\n", encoding="cp1252")
    series = read_series(tmp_path / "a.csv", LOAD).series
    assert (series.start, series.interval) == (0, 3600)
    assert series.values.tolist() == [index + 0.5 for index in range(len(times))]


def test_a_workbook_reads_like_a_clean_file(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    for row in (["Loads"], [], ["time", "Q_flow [kW]"]):
        sheet.append(row)
    for hour in range(48):
        sheet.append([datetime(2023, 1, 1) + timedelta(hours=hour), 1.275 if hour else "1,5"])
    book.save(tmp_path / "a.xlsx")
    assert read_series(tmp_path / "a.xlsx", LOAD).series.values.tolist() == [1500] + [1275] * 47


def test_a_workbook_may_end_each_day_at_24_o_clock(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Datum", "Uhrzeit", "Q_flow [W]"])
    for hour in range(48):
        clock = time(hour % 24 + 1) if hour % 24 < 23 else timedelta(hours=24)
        book.active.append([datetime(2023, 1, 1 + hour // 24), clock, hour])
    book.save(tmp_path / "a.xlsx")
    series = read_series(tmp_path / "a.xlsx", LOAD).series
    assert (series.start, series.values.tolist()) == (0, list(range(48)))


TWO_DAYS = log("2023-01-01", "2023-01-03").to_csv(index=False)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time [h],Q_flow\n0,1\n1,1\n2,1\n14,1\n15,1\n", "line 4: Q_flow has a gap of 11 h"),
        ("time [h],Q_flow\n0,1\n1,-999\n", "line 3: Q_flow is -999"),
        ("time [h],Q_flow\n0,1\n1,2\n1,3\n", "line 4 has the time of line 3, but another Q_flow"),
        ("time [h],Q_flow\n0,1\n,2\n", "line 3: the time is empty"),
        ("time,Q_flow\n0,1\n1,1\n", "without a unit"),
        ("time [h],Q_flow\n1078200,1\n1078201,1\n", "counts from no epoch that we know"),
        ("time [s],Q_flow\n3755376000,1\n3755379600,1\n", "counts from no epoch that we know"),
        ("time,Q_flow\n2023-01-01 00:00,1\nsoon,1\n", 'line 3: the time is "soon"'),
        ("time,Q_flow\n2023-01-01 00:00Z,1\n2023-01-01 01:00,1\n", "line 3: .* known zone"),
        ("time,Q_flow\n2023-01-01 00:00 IST,1\n2023-01-01 01:00 IST,1\n", "line 2: .* known zone"),
        ("time [Europe/Berln],Q_flow\n2023-01-01 00:00,1\n", 'Did you mean "Europe/Berlin"'),
        ("time,Q_flow\n2023-06-01 00:00,1\n2023-06-01 01:00,1\n", "1 Jun 2023; .* 1st of January"),
        ("time,Q_flow\n01/02/2023 00:00,1\n01/02/2023 01:00,1\n", "the day or the month first"),
        ("time,Q_flow\n" + "".join(f"01/{m}/23,1\n" for m in range(1, 13)), "or the month first"),
        ("time,Q_flow\n2023-02-28,1\n2023-02-29,1\n", 'line 3: the time is "2023-02-29"'),
        (TWO_DAYS + "Total,1128\n", "line 50: is a row of totals"),
        (TWO_DAYS.replace("[W]", "[kg]"), 'Q_flow has the unit "kg"'),
        (TWO_DAYS.replace("[W]", "[kW meter]"), "expected that of an amount"),
        ("Q_flow\n1\n2\n", "2 rows and no column time"),
        ("Q_flow,t\n1,0\n2,1\n", 'Its headings are "t". .* --column "time=HEADING"'),
        ("Zeit;Heizung\n1.1.23;2\n", '"Zeit", "Heizung". .* --column "Q_flow \\[kW\\]=HEADING"'),
        ("time,Heating\n2023-01-01,2\n", 'no column Q_flow. Its headings are "time", "Heating"'),
        ("2023-01-01,2\n2023-01-02,2\n", "Put a header above the values"),
        ("Q_flow\n" + "1\n" * 6_100_000, "at most 6,000,000 rows"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_series(read, text, message):
    with pytest.raises(InputError, match=f"a.csv: .*{message}"):
        read(text)


@pytest.mark.parametrize("heading", ["", "Zeitstempel"])
@pytest.mark.parametrize("as_epoch", [False, True])
def test_a_column_of_times_is_found_without_our_heading(read, heading, as_epoch):
    table = log("2022-10-01", "2023-10-01", values=lambda times: times.month)
    if as_epoch:
        table["time"] = (table.time - pd.Timestamp(0)).dt.total_seconds()
    found = read(table.rename(columns={"time": heading}))
    assert found.series.means(np.array([0, 31 * DAY])) == pytest.approx([1])
    column = f'"{heading}"' if heading else 1
    assert f"times from the column {column}; 1 Oct 2022 to 30 Sep 2023" in str(found.account)


FROM_OCTOBER = log("2022-10-01", "2023-10-01", values=lambda times: times.month)


def with_columns(table, **spellings):
    """Replace the times of a log by columns, each with its format for `strftime`."""
    columns = {name: table.time.dt.strftime(spelling) for name, spelling in spellings.items()}
    return table.drop(columns="time").assign(**columns)


@pytest.mark.parametrize(
    "columns", [{"doy": "%j", "hour": "%H"}, {"month": "%b", "day": "%d", "hour": "%H"}]
)
def test_parts_of_dates_without_a_year(read, columns):
    found = read(with_columns(FROM_OCTOBER, **columns))
    assert found.series.means(DAY * np.array([0, 31, 59, 90])) == pytest.approx([1, 2, 3])


@pytest.mark.parametrize("counter", ["day", "hour"])
def test_days_or_hours_may_count_through_the_year(read, counter):
    table = with_columns(log("2023-01-01", "2024-01-01"), month="%m", day="%d", hour="%H")
    table[counter] = 1 + np.arange(8760) // {"day": 24, "hour": 1}[counter]
    series = read(table).series
    assert (series.start, series.values.tolist()) == (0, list(range(8760)))


@pytest.mark.parametrize(
    "columns", [{"when": "%d%b%Y:%H:%M:%S"}, {"when": "%d ottobre %Y"}, {"month": "%m"}]
)
def test_dates_that_cannot_be_read_are_not_passed_over(read, columns):
    with pytest.raises(InputError, match=r"line 2: .* seems to be a date"):
        read(with_columns(FROM_OCTOBER, **columns))


@pytest.mark.parametrize("heading", ["meter", "total [kWh]"])
def test_a_meter_is_not_taken_for_a_spreadsheet_s_days(read, heading):
    rises = np.full(8760, 1 / 24) if "kWh" in heading else np.linspace(0.5, 0.2, 8760)
    found = read(pd.DataFrame({"Q_flow": 1, heading: 35_000 + rises.cumsum()}))
    assert "no times, so the rows fill one year; 1 Jan to 31 Dec" in str(found.account)
    assert found.account.passed_over == (heading,)


def test_a_duration_beside_daily_dates_is_no_clock(read):
    table = log("2023-01-01", "2023-01-11", "D").assign(runtime=["18:30", "03:30"] * 5)
    found = read(table)
    assert (found.series.values.tolist(), found.account.passed_over) == ([*range(10)], ("runtime",))


@pytest.mark.parametrize("is_named", [False, True])
@pytest.mark.parametrize(
    ("heading", "hours"), [("time_utc", 0), ("UTC time", 0), ("Date Time, GMT-07:00", -7)]
)
def test_a_heading_may_state_the_zone_in_any_words(read, heading, hours, is_named):
    table = log("2023-01-01", "2023-01-03").rename(columns={"time": heading})
    found = read(table, columns=(("time", heading),) * is_named)
    assert found.account.utc_offset == hours * HOUR


def test_a_year_in_twelve_equal_steps_is_no_leap_year(read):
    rows = "".join(f"{730 * step},{10 * (step == 11)}\n" for step in range(12))
    found = read("time [h],Q_flow [kW]\n" + rows)
    assert (kWh(found.series, 365), found.account.period) == (
        pytest.approx(7300),
        "1 Jan to 31 Dec",
    )


@pytest.mark.parametrize("unit", ["MBH", "kBtu/hr"])
def test_a_us_unit_in_a_second_row(read, unit):
    series = read(f"Q_flow\n{unit}\n" + "10\n" * 8760).series
    assert series.values == pytest.approx(2930.71, abs=0.01)


@pytest.mark.parametrize(
    ("heading", "name", "total", "doubt"),
    [
        ("heat_kWh", "Q_flow", 48, None),
        ("Verbrauch in kwh", "Q_flow", 48, None),
        ("Heat W", "Q_flow", 0.012, None),
        ("Heat (kWh)", "Q_flow [kWh per step]", 48, None),
        ("Heat (kWh)", "Q_flow [kW]", 12, "is read in kW as told, and not in kWh"),
        ("value", "Q_flow", 12, "states no unit, so it is read in kW"),
    ],
)
def test_the_unit_of_a_column_that_the_user_names(read, heading, name, total, doubt):
    table = log("2023-01-01", "2023-01-02", "15min", heading, values=lambda times: 0.5)
    found = read(table, columns=((name, heading),))
    assert kWh(found.series, 1) == pytest.approx(total)
    assert [doubt in text for text in found.account.doubts] == [True] * bool(doubt)


def test_the_rows_of_two_sensors_are_not_merged(read):
    table = log("2023-01-01", "2023-01-02").assign(entity_id="sensor.heat")
    assert read(table).series.values.tolist() == list(range(24))
    table.loc[20, "entity_id"] = "sensor.outside"
    with pytest.raises(InputError, match=r'mixes the series "sensor.heat", "sensor.outside"'):
        read(table)


@pytest.mark.parametrize(("heading", "is_end"), [("Interval End", True), ("Trend", False)])
def test_a_heading_may_say_that_its_times_are_ends(read, heading, is_end):
    table = log("2022-12-30 11:00", "2023-01-03 11:00").rename(columns={"time": heading})
    assert read(table).account.marks_end == is_end


@pytest.mark.parametrize("between", ["    \t", "    "])
def test_the_printer_of_trnsys(read, between):
    rows = [("TIME", "QHEAT"), ("HOURS", "kJ/hr")]
    rows += [(f"{hour:+.16E}", f"{3600 * hour:+.16E}") for hour in range(1, 25)]
    text = "".join(f"  {time}{between}{heat}{between}\n" for time, heat in rows)
    series = read(text, columns=(("Q_flow", "QHEAT"),)).series
    assert (series.start, series.values) == (0, pytest.approx(1000 * np.arange(1, 25)))


def test_a_stated_epoch(read):
    hours_until_2023 = (datetime(2023, 1, 1) - datetime(1900, 1, 1)) // timedelta(hours=1)
    rows = "".join(f"{hours_until_2023 + hour},{hour}\n" for hour in range(24))
    found = read("time [hours since 1900-01-01 00:00],Q_flow [W]\n" + rows)
    assert (found.series.start, found.account.first_year) == (0, 2023)


class TestSummerTime:
    """Each value is the hour of standard time, so any hour that is misplaced shows."""

    @staticmethod
    def local_log(zone="Europe/Berlin", hours_ahead=1, step="15min"):
        def standard_hour(times):
            return (times.tz_convert("UTC").hour + hours_ahead) % 24

        table = log("2023-01-01", "2024-01-01", step, values=standard_hour, tz=zone)
        return table.assign(time=table.time.dt.tz_localize(None))

    @pytest.mark.parametrize("order", ["logged", "newest first", "sorted by the clock"])
    @pytest.mark.parametrize(("zone", "hours"), [("Europe/Berlin", 1), ("Australia/Sydney", 10)])
    def test_a_stated_zone_undoes_it(self, read, order, zone, hours):
        table = self.local_log(zone, hours)
        orders = {
            "newest first": table[::-1],
            "sorted by the clock": table.sort_values("time", kind="stable"),
        }
        found = read(orders.get(order, table), time_zone=zone)
        hourly = found.series.means(np.arange(0, YEAR + 1, HOUR))
        assert hourly == pytest.approx(np.arange(8760) % 24, abs=1e-6)
        assert (found.account.doubts, found.account.utc_offset) == ((), hours * HOUR)

    @pytest.mark.parametrize("step", ["15min", "h"])
    @pytest.mark.parametrize("zone", [None, "CET"])
    def test_without_a_zone_it_is_refused(self, read, step, zone):
        with pytest.raises(InputError, match=r"repeats an hour.* --time-zone Europe/Berlin"):
            read(self.local_log(step=step), time_zone=zone)

    def test_stamps_from_one_o_clock_to_midnight_are_ends_in_summer_too(self, read):
        table = log("2022-07-01 01:00", "2023-07-01 01:00", tz="Europe/Berlin")
        assert read(table).account.marks_end

    def test_its_start_alone_gets_a_warning(self, read):
        assert "as when summer time begins" in read(self.local_log()[:20_000]).account.doubts[-1]

    def test_a_clock_without_it_does_not_fit_the_zone(self, read):
        with pytest.raises(InputError, match=r"line 2020: .* skip 2023-03-26 02:00"):
            read(log("2023-01-01", "2024-01-01"), time_zone="Europe/Berlin")


class TestYears:
    @staticmethod
    def years(start, end):
        return log(start, end, "6h", values=lambda times: times.year)

    @staticmethod
    def yearly(series, first, count):
        return series.means(YEAR * np.arange(first, first + count + 1)).tolist()

    def test_a_run_begins_with_the_first_whole_year_and_goes_on(self, read):
        found = read(self.years("2019-07-01", "2023-03-01"))
        assert self.yearly(found.series, 0, 4) == pytest.approx([2020, 2021, 2022, 2020])
        assert found.account.period == "1 Jan 2020 to 31 Dec 2022, run from 1 Jan 2020"
        assert "Of 1 Jul 2019 to 28 Feb 2023, only 1 Jan 2020" in found.account.doubts[0]

    def test_a_chosen_year_follows_its_own_december(self, read):
        series = read(self.years("2020-01-01", "2023-01-01"), first_year=2021).series
        assert self.yearly(series, -1, 3) == pytest.approx([2020, 2021, 2022])

    def test_a_year_that_the_file_lacks_is_refused(self, read):
        with pytest.raises(InputError, match=r"first_year is 2024; .* 2020, 2021, 2022"):
            read(self.years("2020-01-01", "2023-01-01"), first_year=2024)

    def test_two_years_from_july_say_where_the_run_begins(self, read):
        period = read(self.years("2021-07-01", "2023-07-01")).account.period
        assert period == "1 Jul 2021 to 30 Jun 2023, run from 1 Jan 2022"

    def test_a_chosen_year_is_not_pieced_together(self, read):
        with pytest.raises(InputError, match=r"first_year is 2024; .* 2022, 2023$"):
            read(self.years("2021-07-01", "2024-07-01"), first_year=2024)
        table = self.years("2020-01-01", "2022-01-01")
        with pytest.raises(InputError, match=r"gap of 1.25 d .* raise tables.longest_gap"):
            read(table[~table.time.between("2021-05-01", "2021-05-02")], first_year=2021)

    def test_a_year_with_a_long_gap_is_skipped(self, read):
        table = self.years("2020-01-01", "2023-01-01")
        found = read(table[~table.time.between("2020-05-01", "2020-06-01")])
        assert self.yearly(found.series, 0, 2) == pytest.approx([2021, 2022])
        assert "for a long gap next to line 485" in found.account.doubts[0]

    def test_a_typical_year_takes_each_month_from_another_year(self, read):
        table = log("2023-01-01", "2024-01-01")
        table["time"] = [f"{1990 + 7 * t.month % 20}-{t:%m-%d %H:%M}" for t in table.time]
        found = read(table)
        assert (found.series.values.tolist(), found.account.doubts) == (list(range(8760)), ())

    def test_years_that_were_sorted_as_text_are_no_typical_year(self, read):
        table = log("2022-01-01", "2024-01-01", "D", values=lambda times: times.year)
        series = read(with_columns(table, date="%m/%d/%Y").sort_values("date")).series
        assert self.yearly(series, 0, 2) == pytest.approx([2022, 2023])

    def test_two_winters_are_no_typical_year(self, read):
        table = pd.concat([log("2021-01-01", "2021-03-01"), log("2022-11-01", "2023-01-01")])
        with pytest.raises(InputError, match="gap of 610 d"):
            read(table)

    @pytest.mark.parametrize("shift", [timedelta(0), timedelta(hours=1)])
    def test_a_leap_day_is_left_out(self, read, shift):
        table = log("2024-01-01", "2025-01-01", values=lambda times: times.day_of_year)
        daily = read(table.assign(time=table.time + shift)).series.values.reshape(365, 24)
        assert daily.T.tolist() == [[day for day in range(1, 367) if day != 60]] * 24

    @pytest.mark.parametrize("unit", ["kW", "kWh"])
    def test_the_design_days_of_energyplus_are_skipped(self, read, unit):
        def rows(start, end, value):
            return "".join(
                f" {t:%m/%d}  {t.hour + 1:02}:00:00,{value}\n" for t in log(start, end).time
            )

        design_days = rows("2023-01-21", "2023-01-22", 9) + rows("2023-07-21", "2023-07-22", 9)
        found = read(
            f"Date/Time,Q_flow [{unit}]\n" + design_days + rows("2023-01-01", "2024-01-01", 1)
        )
        assert found.series.values == pytest.approx([1000] * 8760)

    def test_a_winter_runs_from_its_new_year(self, read):
        series = read(log("2022-11-01", "2023-03-01", values=lambda times: times.month)).series
        assert series.means(DAY * np.array([-31, 0, 31])) == pytest.approx([12, 1])


class TestUnevenLogs:
    def test_each_value_holds_until_the_next(self, read):
        found = read("time [min],Q_flow [kW]\n0,4\n10,1\n60,6\n90,0\n120,0\n")
        assert found.series.values.sum() * found.series.interval == pytest.approx(270 * 60_000)
        assert "uneven steps of 10 min to 50 min (line 3)" in found.account.doubts[0]

    @pytest.mark.parametrize(
        ("usual", "step"),
        [(30, 30), (59, 60), (60, 60), (120, 120), (300, 300), (301, 300), (4000, 3600)],
    )
    def test_a_log_keeps_its_usual_step_or_gets_a_round_one(self, read, usual, step):
        table = log("2023-01-01", "2023-01-03", f"{usual}s").drop([5, 6, 7])
        assert read(table).series.interval == pytest.approx(step, rel=0.02)

    def test_a_long_log_has_the_right_mean_in_every_step(self, read):
        """It is resampled in parts, and its steps reach from one part into the next."""
        random = np.random.default_rng(1)
        table = log("2023-01-01", "2024-01-01", "30s", values=lambda t: random.random(len(t)))
        is_kept = (random.random(len(table)) < 0.4) | (table.index == 0)
        held = table["Q_flow [W]"].where(is_kept).ffill().to_numpy()
        series = read(table[is_kept]).series
        assert (series.start, series.interval) == (0, 60)
        np.testing.assert_allclose(series.values, held.reshape(-1, 2).mean(axis=1), atol=1e-9)

    @pytest.mark.parametrize("gap", ["", "NaN", "n/a", "#N/A", "-", "unavailable"])
    def test_a_short_gap_is_filled_and_reported(self, read, gap):
        found = read(f"time [h],Q_flow [W]\n0,1\n1,2\n2,{gap}\n3,4\n4,5\n")
        assert found.series.values.tolist() == [1, 2, 2, 4, 5]
        assert "lacks 1 h in 1 gap" in found.account.doubts[0]

    def test_empty_rows_at_the_ends_are_gaps_too(self, read):
        found = read("Q_flow [W],time [h]\n#DIV/0!,0\n2,1\n3,2\n4,3\n,4\n")
        assert (found.series.start, found.series.values.tolist()) == (0, [2, 2, 3, 4, 4])
        assert "lacks 2 h in 2 gaps" in found.account.doubts[0]

    def test_the_user_may_allow_a_longer_gap(self, read):
        text = "time [h],Q_flow [W]\n0,1\n1,1\n2,2\n14,1\n15,1\n"
        assert read(text, longest_gap=11 * HOUR).series.values.tolist() == [1, 1, *[2] * 12, 1, 1]

    def test_a_row_that_is_there_twice_counts_once(self, read):
        table = log("2023-01-01", "2023-01-03")
        found = read(pd.concat([table[:30], table[20:]]))
        assert found.series.values.tolist() == list(range(48))
        assert found.account.doubts == ("10 rows repeat the time and Q_flow of another row.",)

    def test_amounts_that_could_be_a_meter_need_the_user_s_word(self, read):
        table = log("2023-01-01", "2023-01-02", heading="Q_flow [kWh]")
        with pytest.raises(InputError, match='"kWh meter" or "kWh per step"'):
            read(table)
        for kind, total in ("meter", 23), ("per step", 23 * 24 / 2):
            series = read(table, columns=((f"Q_flow [kWh {kind}]", "Q_flow"),)).series
            assert series.values.sum() / 1000 == pytest.approx(total)

    def test_a_gap_among_amounts_adds_nothing_and_the_warning_says_so(self, read):
        found = read("time [h],Q_flow [kWh]\n0,2\n1,2\n2,\n3,2\n4,2\n")
        assert found.series.values.tolist() == [2000, 1000, 1000, 2000, 2000]
        assert "the total stays that of the file" in found.account.doubts[0]

    @pytest.mark.parametrize("unit", ["kW", "kWh"])
    def test_a_heat_meter_may_dip_below_zero_in_a_defrost(self, read, unit):
        found = read(f"time [h],Q_flow [{unit}]\n0,6\n1,-0.5\n2,4.5\n")
        assert found.series.values.tolist() == [6000, 0, 4500]
        assert "-0.5 kW (line 3). They are read as 0, which adds 5 %" in found.account.doubts[0]
        with pytest.raises(InputError, match=r"line 3: Q_flow .* -2 kW.* expected 0 kW to"):
            read(f"time [h],Q_flow [{unit}]\n0,6\n1,-2\n2,4.5\n")

    def test_a_meter_that_falls_is_refused(self, read):
        with pytest.raises(InputError, match=r"line 4: Q_flow gives -9 kW .* never reset"):
            read("time [h],Q_flow [kWh meter]\n0,8\n1,9\n2,0\n3,1\n")

    @pytest.mark.parametrize(
        "spelling", ["%Y-%m", "%Y-%m-01", "%Y-%m-%d", "%b-%y", "%m/%y", "%m", "%B"]
    )
    def test_each_month_keeps_its_bill(self, read, spelling):
        bills = [900, 800, 600, 300, 100, 50, 40, 60, 200, 400, 700, 1000]
        months = pd.period_range("2024-01", periods=12, freq="M")
        rows = (
            f"{month.end_time:{spelling}},{bill}\n"
            for month, bill in zip(months, bills, strict=True)
        )
        found = read(f"{'time' if spelling[2:] else 'month'},Q_flow [kWh]\n" + "".join(rows))
        totals = [kWh(found.series, days) for days in (31, 59, 365)]
        assert (totals, found.account.doubts) == (pytest.approx([900, 1700, sum(bills)]), ())


class TestLongLogs:
    """pandas reads these. It must give what the reader of small files gives."""

    @staticmethod
    def both_ways(read, monkeypatch, text):
        def outcome():
            try:
                found = read(text)
            except InputError as error:
                return str(error)
            return found.series.values.round(6).tolist(), found.series.start, found.account

        slow = outcome()
        monkeypatch.setattr(plain_csv, "SMALLEST_FILE", 0)
        return outcome(), slow

    TEXT = log(
        "2023-01-01", "2023-01-03", "min", values=lambda times: 1000 + times.minute * 1.5
    ).to_csv(index=False)
    ROW = "2023-01-02 07:07:00,1010.5\n"

    @pytest.mark.parametrize(
        "change",
        [
            lambda text: text,
            lambda text: "Title\n" + text.replace("\n", "\r\n") + "\r\n\r\n",
            lambda text: text.replace(",", ";").replace(".", ","),
            lambda text: text.replace(":00,", ":00+01:00,"),
            lambda text: text.replace(" [W]\n", "\n,W\n"),
        ],
    )
    def test_a_plain_file_takes_the_short_cut(self, read, monkeypatch, change):
        taken = []
        pandas_reader = pd.read_csv
        monkeypatch.setattr(
            pd, "read_csv", lambda *a, **k: taken.append(1) or pandas_reader(*a, **k)
        )
        fast, slow = self.both_ways(read, monkeypatch, change(self.TEXT))
        assert (fast, taken, len(slow[0])) == (slow, [1], 2880)

    @pytest.mark.parametrize(
        "row",
        [
            "",
            "\n",
            "# a note\n",
            "2023-01-02 07:07:00,\n",
            "2023-01-02 07:07:00,-5\n",
            "2023-01-02 07:07:00,inf\n",
            "2023-01-02 07:07:00,True\n",
            "2023-01-02 07:07:00,1010,5\n",
            "2023-01-02 07:07:00\n",
            "2023-01-02 07:07:00Z,1010.5\n",
            "2023-01-02 07:06:00,3\n",
            "2023-01-02 25:07:00,1010.5\n",
            ",1010.5\n",
        ],
    )
    def test_one_odd_row_has_the_same_outcome(self, read, monkeypatch, row):
        assert self.ROW in self.TEXT
        fast, slow = self.both_ways(read, monkeypatch, self.TEXT.replace(self.ROW, row))
        assert fast == slow

    def test_round_thousands_are_not_taken_for_whole_numbers(self, read, monkeypatch):
        rows = (f"{minute};{'6.000' if minute == 1867 else 0}\n" for minute in range(2880))
        fast, slow = self.both_ways(read, monkeypatch, "time [min];Q_flow [W]\n" + "".join(rows))
        assert fast == slow
        assert "ambiguous" in slow

    def test_midnights_beside_hours_and_minutes(self, read, monkeypatch):
        table = log("2023-01-01", "2023-01-03", "min")
        table = with_columns(table, date="%Y-%m-%d 00:00:00", hour="%H", minute="%M")
        fast, slow = self.both_ways(read, monkeypatch, table)
        assert (fast, slow[0]) == (slow, list(range(2880)))

    @pytest.mark.parametrize("delimiter", ",;")
    def test_one_row_can_make_the_points_ambiguous(self, read, monkeypatch, delimiter):
        rows = (
            f"{minute}{delimiter}{950 if minute == 1867 else 3.457}\n" for minute in range(2880)
        )
        text = f"time [min]{delimiter}Q_flow [W]\n" + "".join(rows)
        fast, slow = self.both_ways(read, monkeypatch, text)
        assert fast == slow
        assert "ambiguous" in slow
