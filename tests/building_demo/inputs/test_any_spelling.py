"""A series that is written in any supported way reads back the same."""

import gzip
import zipfile
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from building_demo.inputs.series_files import read_series
from heatpump_component.core.io.table_options import TableOptions
from heatpump_component.core.schema.declarations import Quantity

LOAD = {"Q_flow": Quantity(unit="W", shown="kW", low=0, high=1e7, about="Heating load")}
ZONES = {"Europe/Berlin": 1, "America/Denver": -7, "Australia/Sydney": 10}
SERIAL_ZERO = datetime(1899, 12, 30)

# Each way to write a time has its headings, and gives cells from the instant and the site's zone.
# These state their own zone, or count in UTC.
ABSOLUTE = {
    "offset": (["time"], lambda t, zone: [t.astimezone(zone).isoformat()]),
    "zone name": (["time"], lambda t, zone: [f"{t.astimezone(zone):%d.%m.%Y %H:%M %Z}"]),
    "Z": (["timestamp"], lambda t, _: [f"{t:%Y-%m-%dT%H:%MZ}"]),
    "heading": (["time_utc"], lambda t, _: [f"{t:%Y-%m-%d %H:%M:%S}"]),
    "epoch": (["time [s]"], lambda t, _: [round(t.timestamp())]),
    "epoch in ms": ([""], lambda t, _: [round(1000 * t.timestamp())]),
}
# These are readings of a local clock, with or without summer time.
LOCAL = {
    "ISO": (["time"], lambda t: [f"{t:%Y-%m-%d %H:%M}"]),
    "US": (["Date/Time"], lambda t: [f"{t:%m/%d/%Y %I:%M %p}"]),
    "two columns": (["Date", "Time"], lambda t: [f"{t:%d/%m/%y}", f"{t:%H:%M}"]),
    "parts": (["YEAR", "MO", "DY", "HR"], lambda t: [t.year, t.month, t.day, t.hour]),
    "serial": (["time"], lambda t: [(t - SERIAL_ZERO) / timedelta(days=1)]),
}
WATTS_IN = {"W": 1, "kW": 1000, "Btu/h": 1055.056 / 3600, "ton": 12000 * 1055.056 / 3600}
STYLES = {
    "plain": (",", lambda x: f"{x}"),
    "decimal comma": (";", lambda x: f"{x}".replace(".", ",")),
    "grouped": ("\t", lambda x: f"{x:,.8f}"),
    "German": (";", lambda x: f"{x:,.8f}".translate(str.maketrans(",.", ".,"))),
}


def write(path, rows, container, style):
    if container == "workbook":
        book = openpyxl.Workbook()
        book.active.append(["Date", "written in spring"])
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        return book.save(path)
    delimiter, spell = STYLES[style]
    cells = ([spell(x) if isinstance(x, float) else str(x) for x in row] for row in rows)
    text = "".join(delimiter.join(row) + "\r\n" for row in cells)
    if container == "zip":
        with zipfile.ZipFile(path, "w") as archive:
            return archive.writestr("log.csv", text)
    return path.write_bytes(
        gzip.compress(text.encode()) if container == "gzip" else text.encode(container)
    )


@settings(max_examples=120, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    seed=st.integers(0, 1000),
    zone_name=st.sampled_from(list(ZONES)),
    first_day=st.integers(0, 364),
    year=st.sampled_from([2021, 2022]),
    spelling=st.sampled_from([*ABSOLUTE, *LOCAL]),
    has_summer_time=st.booleans(),
    marks_end=st.booleans(),
    unit=st.sampled_from([*WATTS_IN, "kWh", "kWh meter"]),
    order=st.sampled_from(["oldest first", "newest first", "shuffled"]),
    container=st.sampled_from(["utf-8", "utf-16", "gzip", "zip", "workbook"]),
    style=st.sampled_from(list(STYLES)),
    is_named=st.booleans(),
)
def test_a_year_reads_back(
    tmp_path, seed, zone_name, first_day, year, spelling, has_summer_time, marks_end, unit, order,
    container, style, is_named,
):  # fmt: skip
    random = np.random.default_rng(seed)
    step = timedelta(hours=12)
    watts = random.uniform(0, 9000, 730)  # from the 1st of January on, in standard time
    zone, ahead = ZoneInfo(zone_name), timedelta(hours=ZONES[zone_name])

    is_meter = unit == "kWh meter"
    indices = 2 * first_day + np.arange(730 + is_meter)
    values = watts[indices % 730] / WATTS_IN.get(unit, 1000 / 12)
    if is_meter:
        values = 5000 + np.cumsum(values) - values
    shift = step if marks_end and not is_meter else timedelta(0)
    instants = [datetime(year, 1, 1, tzinfo=UTC) - ahead + int(i) * step + shift for i in indices]

    options = {"stamps": "end" if marks_end else "start"}
    if spelling in ABSOLUTE:
        headings, spell = ABSOLUTE[spelling]
        times = [spell(instant, zone) for instant in instants]
    else:
        headings, spell = LOCAL[spelling]
        clocks = (t.astimezone(zone) if has_summer_time else t + ahead for t in instants)
        times = [spell(clock.replace(tzinfo=None)) for clock in clocks]
        options["time_zone"] = zone_name if has_summer_time else None
    rows = [[*cells, value] for cells, value in zip(times, values.tolist(), strict=True)]
    if order != "oldest first":
        # A column of numbers without a heading is known for times by its steady steps.
        is_shuffled = order == "shuffled" and headings != [""]
        rows = [rows[i] for i in random.permutation(len(rows))] if is_shuffled else rows[::-1]
    heading = f"Q_flow [{unit}]"
    if is_named:
        options["columns"] = ((heading, "Wärme"),)
    write(
        tmp_path / "log", [[*headings, "Wärme" if is_named else heading], *rows], container, style
    )

    found = read_series(tmp_path / "log", LOAD, TableOptions(**options)).at_site(
        ahead.total_seconds()
    )
    edges = np.arange(731) * step.total_seconds()
    # The tolerance is for the seven digits of the Btu above, and the eight decimals of a cell.
    assert found.series.means(edges) == pytest.approx(watts, rel=1e-6, abs=1e-3)
    assert found.account.doubts == ()


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    steps=st.lists(st.integers(1, 3 * 3600), min_size=3, max_size=40),
    seed=st.integers(0, 1000),
    kind=st.sampled_from(["W", "J per step", "J meter"]),
)
def test_uneven_steps_keep_their_energy(tmp_path, steps, seed, kind):
    watts = np.random.default_rng(seed).uniform(0, 9000, len(steps))
    joules = watts * steps
    columns = {"W": [*watts, 0], "J per step": [*joules, 0], "J meter": [0, *np.cumsum(joules)]}
    rows = zip([0, *np.cumsum(steps)], columns[kind], strict=True)
    text = f"time [s],Q_flow [{kind}]\n" + "".join(f"{t},{value:.12e}\n" for t, value in rows)
    (tmp_path / "log").write_text(text)
    series = read_series(tmp_path / "log", LOAD).series
    assert series.values.sum() * series.interval == pytest.approx(joules.sum(), rel=1e-9)
