"""The standard weather formats: how each is recognised, where its columns are, and its clock.

Each has a row of fixed cells for each step. `weather_downloads` has the formats that are tables.

Each format has one function, which reads the file's header and returns a `Layout`. `_FORMATS`, at
the end, pairs each function with the pattern that recognises its files.
"""

import csv
import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from building_demo.inputs.lambert import latitude_and_longitude
from building_demo.inputs.weather_sites import DEGREES_AN_HOUR, Site, altitude_of, number, zone_at
from heatpump_component import InputError
from heatpump_component.core.errors import quoted
from heatpump_component.core.io.cells import Cells
from heatpump_component.core.io.clock import Instants, stamps_of_dates
from heatpump_component.core.schema.units import HOUR, MINUTE

_CENTRAL_EUROPEAN_TIME = 1  # h ahead of UTC
_MIDDLE_OF_PAST_HOUR = -0.5  # h
_LATEST_TIME = 1e10  # s from New Year; about 300 years

# A format is recognised from the top of its file, so that a huge file costs no more time.
_TOP_LINES = 60
_TOP_LINE_LENGTH = 500  # characters
_FEWEST_DELIMITERS = 6  # in a header line; fewer may just be part of a text

_SIGNS_OF_DAMAGE = ValueError, LookupError, TypeError, OverflowError, csv.Error
"""What taking a line apart can raise, if the line is not as its format says."""

# Meteonorm writes a station's number with six digits, which then runs into its name.
_TMY2_HEADER = (
    r"\A ?\w?\d* ?(\S.{0,40}?) +(-?[\d.]+) +([NS]) *(\d+) +(\d+) +([EW]) *(\d+) +(\d+) *(\S*)"
)

_Time = tuple[int, int, int, float]
"""A row's year, month and day, and the seconds since that day's start. A year of 0 is unknown."""


@dataclass(frozen=True, kw_only=True)
class Layout(Site):
    """What the header of a recognised file says, and how to read its rows."""

    sun_precedes_row: bool = True
    first_line: int
    """The index of the first line of data."""
    end_line: int | None = None
    """The index of the line after the data, if they do not run to the end of the file."""
    cells: Callable[[str], Sequence[str]]
    """Splits a line into its cells."""
    places: dict[str, int]
    """The index among those cells of each quantity that we read."""
    wind: Callable[[Sequence[str]], str]
    """Picks the wind's speed from those cells. It may fail, as a file may lack that."""
    time: Callable[[Sequence[str]], _Time]
    """Gives the time of a row's cells. The air was measured then."""
    marks_end: bool = True
    """Whether a row is named for the end of its step."""
    is_elapsed: bool = False
    """Whether all rows count their seconds from one New Year."""


def recognise(lines: list[str]) -> Layout | None:
    """Return the layout of a file in one of the standard formats, or `None` for any other file."""
    top = "\n".join(line[:_TOP_LINE_LENGTH] for line in lines[:_TOP_LINES])
    for name, pattern, layout_of in _FORMATS:
        if re.search(pattern, top, re.IGNORECASE):
            try:
                return layout_of(lines)
            except (*_SIGNS_OF_DAMAGE, StopIteration):
                raise InputError(f"looks like {name} weather, but its header is damaged") from None
    return None


def read_rows(layout: Layout, lines: list[str]) -> tuple[Cells, Instants]:
    """Read each line of data. Empty lines are skipped, and a damaged one is refused."""
    numbers, times, rows = [], [], []
    for index in range(layout.first_line, layout.end_line or len(lines)):
        line = lines[index]
        if not line.strip(" \t,;"):
            continue
        try:
            cells = layout.cells(line)
            times.append(tuple(map(float, layout.time(cells))))
            row = [cells[place].strip() for place in layout.places.values()]
        except _SIGNS_OF_DAMAGE:
            raise InputError(
                f"line {index + 1} is {quoted(line.strip())}; expected a whole row of weather"
            ) from None
        numbers.append(index + 1)
        rows.append([*row, _wind_in(cells, layout)])
    if not rows:
        raise InputError("has 0 rows of values; expected at least one")

    line_numbers = np.array(numbers)
    years, months, days, seconds = np.array(times).T
    instants = Instants(seconds=seconds, lines=line_numbers, has_year=False, is_elapsed=True)
    if not layout.is_elapsed:
        dates = stamps_of_dates(years, months, days, line_numbers)
        instants = Instants(
            seconds=dates.clock + seconds, lines=line_numbers, has_year=dates.has_year
        )
    names = *layout.places, "wind_speed"
    texts = dict(zip(names, map("\n".join, zip(*rows, strict=True)), strict=True))
    return (
        Cells(lines=line_numbers, texts=texts, stated_mark="."),
        replace(instants, marks_end=layout.marks_end),
    )


def _wind_in(cells: Sequence[str], layout: Layout) -> str:
    """Only PV needs the wind, so a row without it is not damaged."""
    try:
        return layout.wind(cells).strip()
    except _SIGNS_OF_DAMAGE:
        return ""


def _under(headings: Sequence[str], wanted: str) -> Callable[[Sequence[str]], str]:
    """Return a function that picks the cell under a heading, or nothing if there is none."""
    try:
        return operator.itemgetter(_index(headings, wanted))
    except ValueError:
        return lambda _: ""


def _places(*, air: int, humidity: int, total_sun: int, diffuse_sun: int) -> dict[str, int]:
    return {
        "T_outdoor": air,
        "relative_humidity": humidity,
        "global_horizontal": total_sun,
        "diffuse_horizontal": diffuse_sun,
    }


def _splitter(header_line: str) -> Callable[[str], list[str]]:
    """Return a function that splits lines at commas, or at the delimiter that the header shows.

    A spreadsheet may have saved the file again, with semicolons or tabs.
    """
    delimiter = next((mark for mark in ";\t" if header_line.count(mark) >= _FEWEST_DELIMITERS), ",")
    return lambda line: next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))


def _index(headings: Sequence[str], wanted: str) -> int:
    """Find a heading, whatever its case and its spaces."""
    return [text.replace(" ", "").lower() for text in headings].index(
        wanted.replace(" ", "").lower()
    )


def _degrees(degrees: str, minutes: str) -> float:
    return int(degrees) + int(minutes) / 60


def _time(month: str, day: str, hour: str, minute: float = 0, year: str = "0") -> _Time:
    seconds = int(hour) * HOUR + minute * MINUTE
    if not 0 <= seconds <= 24 * HOUR:
        raise ValueError("no such time of day")
    return int(year), int(month), int(day), seconds


def _pvgis_sun_offset(header: Sequence[str]) -> float | None:
    """Return the offset [h] of the sunshine that PVGIS states, or `None` if there is none."""
    found = re.search(r"Irradiance Time Offset \(h\):\s*(-?[\d.]+)", "\n".join(header))
    return float(found[1]) if found else None


def _with_epw_location(layout: Layout, header: Sequence[str], location: Sequence[str]) -> Layout:
    """Complete a layout from the header of an EPW file, and the cells of its line LOCATION."""
    latitude, longitude, zone = map(number, location[6:9])
    layout = replace(layout, name=location[1], latitude=latitude, longitude=longitude, zone=zone)
    layout = replace(layout, altitude=altitude_of(*location[9:]))
    sun_offset = _pvgis_sun_offset(header)
    if sun_offset is None:
        return layout
    # PVGIS ignores the zone that its EPW files state. Their hour 1 is the instant 00:00 UTC, so in
    # effect their clock runs one hour ahead of UTC.
    return replace(
        layout,
        name=f"PVGIS {latitude:g}, {longitude:g}",
        zone=1,
        local_zone=zone_at(longitude),
        sun_offset=sun_offset + 1,
    )


def _epw(lines: list[str]) -> Layout:
    """EnergyPlus weather. Its hours run from 1 to 24, and each is named for its end."""
    split = _splitter(lines[0])
    first_line = 1 + next(i for i, line in enumerate(lines) if "DATA PERIODS" in line.upper())
    # Hourly files have any minute, such as 0, 30 or 60. In others it is the step's end, from 15 to
    # 60, or its start, from 0 to 45.
    first_rows = [split(line) for line in lines[first_line : first_line + 2] if line.strip()]
    has_minutes = len(first_rows) == 2 and first_rows[0][:4] == first_rows[1][:4]
    minutes = [int(cells[4]) for cells in first_rows] if has_minutes else []
    to_end = minutes[1] if has_minutes and minutes[0] == 0 else 0

    def time(cells: Sequence[str]) -> _Time:
        year, month, day, hour, minute = cells[:5]
        return _time(month, day, hour, int(minute) + to_end - 60 if has_minutes else 0, year)

    layout = Layout(
        first_line=first_line,
        cells=split,
        places=_places(air=6, humidity=8, total_sun=13, diffuse_sun=15),
        wind=operator.itemgetter(21),
        time=time,
    )
    return _with_epw_location(layout, lines[:first_line], split(lines[0]))


def _modelica(lines: list[str]) -> Layout:
    """An EPW file as converted for Modelica (.mos), with the EPW's header in comments.

    Its first column is the time in seconds. Its row at time 0 is the last hour of the year.
    """

    def is_data(line: str) -> bool:
        return bool(line.strip()) and not line.strip().startswith("#")

    def time(cells: Sequence[str]) -> _Time:
        if not abs(seconds := round(float(cells[0]))) <= _LATEST_TIME:  # `round` refuses NaN
            raise ValueError("no such time")
        return 0, 1, 1, seconds

    # The first two lines declare the table.
    first_line = next(i for i in range(2, len(lines)) if is_data(lines[i]))
    header = lines[:first_line]
    location = next(line for line in header if line.startswith("#LOCATION"))
    layout = Layout(
        first_line=first_line,
        cells=lambda line: line.replace(",", " ").split(),
        places=_places(air=1, humidity=3, total_sun=8, diffuse_sun=10),
        wind=operator.itemgetter(16),
        time=time,
        marks_end=False,
        is_elapsed=True,
    )
    layout = _with_epw_location(layout, header, location.split(","))
    if layout.zone == 0 and lines[0].startswith("#1:"):  # AixWeather writes UTC for any site
        layout = replace(layout, local_zone=zone_at(layout.longitude or 0))
    # AixWeather averages the DWD's readings over the hour after each row's time. Read as the hour
    # before, the clear days of Aachen's file would centre 50 minutes before solar noon.
    is_from_readings = any("input source DWD Historical" in line for line in header)
    return replace(layout, sun_precedes_row=not is_from_readings)


def _tmy3(lines: list[str]) -> Layout:
    """NREL's TMY3. Its hours run from 01:00 to 24:00, and each is named for its end."""
    split = _splitter(lines[1])
    _number_of_station, name, _state, zone, latitude, longitude, *rest = split(lines[0])
    headings = split(lines[1])

    def time(cells: Sequence[str]) -> _Time:
        month, day, year = cells[0].split("/")
        return _time(month, day, hour=cells[1].split(":")[0], year=year)

    return Layout(
        name=name.title(),
        latitude=number(latitude),
        longitude=number(longitude),
        altitude=altitude_of(*rest),
        zone=number(zone),
        first_line=2,
        cells=split,
        places=_places(
            air=_index(headings, "Dry-bulb (C)"),
            humidity=_index(headings, "RHum (%)"),
            total_sun=_index(headings, "GHI (W/m^2)"),
            diffuse_sun=_index(headings, "DHI (W/m^2)"),
        ),
        wind=_under(headings, "Wspd (m/s)"),
        time=time,
    )


def _tmy2(lines: list[str]) -> Layout:
    """NREL's TMY2. Its columns have fixed widths, and its air and wind are in tenths."""
    name, zone, north_or_south, *latitude, east_or_west, degrees, minutes, altitude = re.findall(
        _TMY2_HEADER, lines[0]
    )[0]

    def cells(line: str) -> list[str]:
        row = f" {line.strip()}"  # a row begins with one blank, which an editor may have dropped
        month, day, hour = row[3:5], row[5:7], row[7:9]
        air = str(int(row[67:71]) / 10)
        humidity = row[79:82]
        total_sun, diffuse_sun = row[17:21], row[29:33]
        return [month, day, hour, air, humidity, total_sun, diffuse_sun, row[95:98]]

    return Layout(
        name=re.sub(r"\s+[A-Z]{2}$", "", name).title(),  # without the state
        latitude=_degrees(*latitude) * (1 if north_or_south == "N" else -1),
        longitude=_degrees(degrees, minutes) * (1 if east_or_west == "E" else -1),
        altitude=altitude_of(altitude),
        zone=float(zone),
        first_line=1,
        cells=cells,
        places=_places(air=3, humidity=4, total_sun=5, diffuse_sun=6),
        wind=lambda cells: str(int(cells[7]) / 10),
        time=lambda cells: _time(cells[0], cells[1], cells[2]),
    )


def _pvgis(lines: list[str]) -> Layout:
    """A typical year from PVGIS, as CSV. Its rows are instants in UTC, such as 20070131:2300."""
    heading_line = next(
        i for i, line in enumerate(lines) if line.lstrip('" ').lower().startswith("time(utc)")
    )
    legend_line = next((i for i, line in enumerate(lines) if "T2m:" in line[:5]), None)
    latitude, longitude = (number(line.split(":")[1].strip('" ,;\t')) for line in lines[:2])
    split = _splitter(lines[heading_line])
    headings = split(lines[heading_line])
    return Layout(
        name=f"PVGIS {latitude:g}, {longitude:g}",
        latitude=latitude,
        longitude=longitude,
        altitude=altitude_of(*re.findall(r"Elevation \(m\): *(-?[\d.]+)", "\n".join(lines[:4]))),
        zone=0,
        local_zone=zone_at(longitude),
        first_line=heading_line + 1,
        end_line=legend_line,
        cells=split,
        places=_places(
            air=_index(headings, "T2m"),
            humidity=_index(headings, "RH"),
            total_sun=_index(headings, "G(h)"),
            diffuse_sun=_index(headings, "Gd(h)"),
        ),
        wind=_under(headings, "WS10m"),
        time=lambda cells: _time(month=cells[0][4:6], day=cells[0][6:8], hour=cells[0][9:11]),
        marks_end=False,
        sun_offset=_pvgis_sun_offset(lines[:heading_line]) or 0.0,
    )


def _dwd(lines: list[str]) -> Layout:
    """A test reference year of the DWD, 2010 or 2015. Its hours run from 1 to 24 in CET.

    A line of stars parts the header from the data. The column t is the air's temperature, RF its
    humidity, WG the wind, B the direct and D the diffuse sunshine on level ground.
    """
    stars = next(i for i, line in enumerate(lines) if line.startswith("***"))
    header = "\n".join(lines[:stars])
    headings = lines[stars - 1].split()

    def cells(line: str) -> list[str]:
        row = dict(zip(headings, line.split(), strict=True))
        try:
            total_sun = f"{float(row['B']) + float(row['D']):g}"
        except ValueError:  # a flaw of that column alone
            total_sun = f"{row['B']} + {row['D']}"
        weather = row["t"], row["RF"], total_sun, row["D"], row.get("WG", "")
        return [row["MM"], row["DD"], row["HH"], *weather]

    layout = Layout(
        altitude=altitude_of(*re.findall(r"(?m)^(?:Lage|Hoehenlage).*?(-?\d+) +Meter", header)),
        zone=_CENTRAL_EUROPEAN_TIME,
        first_line=stars + 1,
        cells=cells,
        places=_places(air=3, humidity=4, total_sun=5, diffuse_sun=6),
        wind=operator.itemgetter(7),
        time=lambda cells: _time(cells[0], cells[1], cells[2]),
    )
    # Only the years of 2010 state their place in degrees and minutes.
    place = re.search(r"Lage:\s*(\d+)\D+(\d+)'N\D+(\d+)\D+(\d+)'O", header)
    if place is None:
        return _with_dwd_2015_location(layout, header)

    # Whatever their header says, the sunshine of the 2010 years is in local solar time: on clear
    # days it centres on 12:00 at all 15 stations. Where it was measured, it does so in all seasons,
    # so it is in apparent solar time. Where it was computed, it shifts with the equation of time,
    # so it is in mean solar time.
    station = re.findall(r"Station:\s*(.*?)\s*WMO", header)[0]
    longitude = _degrees(place[3], place[4])
    clock_ahead_of_sun = _CENTRAL_EUROPEAN_TIME - longitude / DEGREES_AN_HOUR
    return replace(
        layout,
        name=f"{station}, DWD test reference year 2010",
        latitude=_degrees(place[1], place[2]),
        longitude=longitude,
        sun_offset=_MIDDLE_OF_PAST_HOUR + clock_ahead_of_sun,
        sun_follows_sundial=_is_sunshine_measured(lines[stars + 1 :], headings),
    )


def _is_sunshine_measured(data_lines: list[str], headings: list[str]) -> bool:
    """Tell whether the DWD's column IK marks more rows as measured (1) than as computed (9)."""
    column = headings.index("IK")
    marks = [cells[column] for cells in map(str.split, data_lines) if len(cells) > column]
    return marks.count("1") > marks.count("9")


def _with_dwd_2015_location(layout: Layout, header: str) -> Layout:
    easting = float(re.findall(r"Rechtswert\s*:\s*(\d+)", header)[0])
    northing = float(re.findall(r"Hochwert\s*:\s*(\d+)", header)[0])
    latitude, longitude = latitude_and_longitude(easting, northing)
    name = f"{latitude:.1f} N {longitude:.1f} E, DWD test reference year 2015"
    return replace(layout, name=name, latitude=latitude, longitude=longitude)


# Each format's name, a pattern that the top of its files matches, and the reader of its header.
_FORMATS = (
    ("EPW", r"\A\W{0,3}LOCATION\W(.*\n)+\W?(DATA PERIODS|DESIGN CONDITIONS)", _epw),
    ("Modelica", r"\A#1.*\s+(double|float) ", _modelica),
    ("TMY3", r"\A.*\n\"?Date \(MM/DD/YYYY\)", _tmy3),
    ("TMY2", _TMY2_HEADER + r".*\n ?\d{8}", _tmy2),
    ("PVGIS", r"\A\"?Latitude \(decimal degrees\)", _pvgis),
    ("DWD", r"\bMM +DD +HH\b.*\n\*\*\*", _dwd),
)
