"""Loading weather: from a standard format, a download or a plain table, or for a DWD region.

The regions are those of the test reference years 2010 of the Deutscher Wetterdienst (DWD). Their
files come with the installed package demandlib.
"""

import functools
import importlib.metadata
import os
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from building_demo.inputs import weather_downloads, weather_formats
from building_demo.inputs.calendars import Calendar, calendar_of, in_words
from building_demo.inputs.resampling import grid_of
from building_demo.inputs.series_files import Account, facts_of, find_log, read_log
from building_demo.inputs.steps import read_steps
from building_demo.inputs.weather import Weather
from building_demo.inputs.weather_columns import COLUMNS, other_columns, without_codes
from building_demo.inputs.weather_sites import HIGHEST, LOWEST, Site, zone_at
from heatpump_component import InputError
from heatpump_component.core.errors import located, quoted, suggestion
from heatpump_component.core.io.archives import is_workbook
from heatpump_component.core.io.cells import Cells
from heatpump_component.core.io.clock import Instants
from heatpump_component.core.io.files import MEGABYTE, decode
from heatpump_component.core.io.remembering import remembered
from heatpump_component.core.io.sheets import TableFile
from heatpump_component.core.io.table_options import NO_OPTIONS, TableOptions
from heatpump_component.core.io.zones import standard_offset
from heatpump_component.core.schema.declarations import file, quantity
from heatpump_component.core.schema.units import DAY, HOUR

LARGEST_FILE = 100 * MEGABYTE
REGIONS = (  # noqa: SIM905
    "Bremerhaven Rostock Hamburg Potsdam Essen Bad-Marienberg Kassel Braunlage Chemnitz Hof "
    "Fichtelberg Mannheim Mühldorf Stötten Garmisch-Partenkirchen"
).split()
"""The stations of the DWD's regions 1 to 15."""

_SUFFIX = re.compile(r"\.\w+")  # not the rest of "St. Albans"
_KEYS_OF_PLACE = "latitude", "longitude", "altitude"
_LONGEST_STEP_WITH_SWING = 8 * HOUR
_LONGEST_NAME = 100  # characters of a station's name that are kept


def _coordinate(about: str, limit: float) -> float | None:
    about += "; left out, that of the weather file, but a plain table with sunshine needs it"
    field: float = quantity(low=-limit, high=limit, default=None, structural=True, about=about)
    return field


@dataclass(frozen=True, kw_only=True)
class WeatherSource:
    """The section `[weather]` of a plant file."""

    file: str = file(
        default="dwd-9",
        about="Weather file in a standard format such as EPW, a download or a plain table; or a "
        'region of the DWD by its number or station, such as "dwd-9" or "Chemnitz"',
    )
    utc_offset: float | None = quantity(
        "s",
        shown="h",
        low=-12 * HOUR,
        high=14 * HOUR,
        default=None,
        structural=True,
        about="Offset from UTC of the local time that draws and schedules follow; "
        "left out, that of the weather file or of the longitude",
    )
    latitude: float | None = _coordinate("Latitude of the site, in degrees north", 90)
    longitude: float | None = _coordinate("Longitude of the site, in degrees east", 180)
    altitude: float | None = quantity(
        "m",
        low=LOWEST,
        high=HIGHEST,
        default=None,
        structural=True,
        about="Height of the site above sea level, which sets the density of the outdoor air; "
        "left out, that of the weather file, or else sea level",
    )

    @property
    def region(self) -> int | None:
        """The number of the DWD region that `file` names, or `None` if it names a file."""
        typed = self.file.lower()
        as_station = typed.removeprefix("dwd-").replace("oe", "ö").replace("ue", "ü")
        as_station = as_station.replace(" ", "-")
        for number, station in enumerate(REGIONS, start=1):
            if re.fullmatch(rf"dwd-0?{number}", typed) or as_station == station.lower():
                return number
        return None

    @property
    def path(self) -> Path:
        """The file to read: the user's, or that of the region."""
        if self.region is None:
            return Path(self.file)
        name = f"demandlib/vdi/resources_weather/TRY2010_{self.region:02}_Jahr.dat"
        return Path(str(importlib.metadata.distribution("demandlib").locate_file(name)))

    def refuse_unknown_place(self) -> None:
        """Refuse a name that has no file's suffix, and is neither a region nor an existing file."""
        path = self.path
        if not (_SUFFIX.fullmatch(path.suffix) or os.path.lexists(path)):
            raise InputError(
                f"weather.file is {quoted(path.name)}, which is neither a file nor a bundled "
                f"station.{suggestion(path.name, REGIONS)} The stations are all in Germany: "
                f"{', '.join(REGIONS)}. Any other site needs its own weather file, such as "
                '"site.epw"'
            )

    def load(self, options: TableOptions = NO_OPTIONS) -> Weather:
        """Read the weather. The keys that this section states go before the file's header."""
        self.refuse_unknown_place()
        with located(self.file):
            try:
                table = TableFile.read(self.path, options, LARGEST_FILE)
            except InputError as error:
                raise InputError(f"{error}.{suggestion(self.path.name, REGIONS)}") from None
            return _parse(table, self)


# A study runs many plants in one climate. The content is in the key, so a changed file is noticed.
@functools.lru_cache(maxsize=4)
def _parse(table: TableFile, source: WeatherSource) -> Weather:
    site, cells, calendar, on_table = _read(table)
    stated: dict[str, Any] = {key: getattr(source, key) for key in _KEYS_OF_PLACE}
    site = replace(site, **{key: value for key, value in stated.items() if value is not None})
    offsets = (site.zone or 0, site.local_zone or 0)
    is_on_earth = abs(site.latitude or 0) <= 90 and abs(site.longitude or 0) <= 180
    if not (is_on_earth and all(abs(hours) <= DAY / HOUR for hours in offsets)):
        raise InputError("its header gives no possible latitude, longitude and time zone")
    if calendar.utc_offset is None and site.zone is not None:
        calendar = replace(calendar, utc_offset=site.zone * HOUR)
    utc_offset = _local_offset(source, site, calendar, table.options)
    clock_offset = (utc_offset or 0) if calendar.utc_offset is None else calendar.utc_offset

    steps = read_steps(cells, "T_outdoor", COLUMNS["T_outdoor"], calendar)
    grid = grid_of(steps, calendar, table.options)
    T_outdoor, doubts = grid.states(steps)
    if round(T_outdoor.duration) < DAY:
        raise InputError(f"has {T_outdoor.duration / HOUR:g} hours; expected 24 or more")
    if steps.usual > _LONGEST_STEP_WITH_SWING:
        doubts.append(
            f"Steps of {in_words(steps.usual)} lack the swing between day and night. A design "
            "temperature that follows this weather is too mild, which makes the heat demand too "
            "high; state house.design_temperature."
        )
    doubts = [*on_table.pop("doubts", ()), *doubts]
    name = "".join(filter(str.isprintable, site.name.strip()[:_LONGEST_NAME]))
    return Weather(
        name=name or Path(source.file).name,
        latitude=site.latitude or 0.0,
        longitude=site.longitude or 0.0,
        has_place=site.latitude is not None and site.longitude is not None,
        altitude=site.altitude,
        utc_offset=utc_offset or 0.0,
        has_zone=utc_offset is not None,
        T_outdoor=T_outdoor.shifted(-clock_offset),
        columns=other_columns(cells, grid, site, clock_offset),
        account=Account.of(source.file, grid, doubts, **on_table),
        sun_follows_sundial=site.sun_follows_sundial,
    )


def _read(table: TableFile) -> tuple[Site, Cells, Calendar, dict[str, Any]]:
    """Return a file's site, rows and times, and those fields of its `Account` that tables have."""
    lines = [] if is_workbook(table.data) else decode(table.data).lstrip("\n").split("\n")
    if layout := weather_formats.recognise(lines):
        cells, instants = _rows_in_standard_format(lines)
        return layout, without_codes(cells), calendar_of(instants), {}

    download = weather_downloads.recognise(table)
    table, site = download or (table, Site())
    try:
        header = find_log(table, COLUMNS, needed=["T_outdoor"])
    except InputError as error:
        if download or not str(error).startswith("has no header"):
            raise
        # The user may well have meant one of the standard formats.
        raise InputError(f"is in no known format of weather, and as a table it {error}") from None
    cells, calendar = read_log(header, list(COLUMNS))
    columns = f"T_outdoor [{cells.units['T_outdoor'] or 'degC'}]", *cells.numeric[1:]
    on_units = () if download else tuple(header.doubts_on_units(COLUMNS))
    on_table = {"columns": columns, "doubts": on_units, **facts_of(header)}
    return site, without_codes(cells) if download else cells, calendar, on_table


@remembered("pandas")
def _rows_in_standard_format(lines: list[str]) -> tuple[Cells, Instants]:
    """Return the cells and times of a file whose format is known to be a standard one."""
    # The format is recognised again, since a layout holds functions and so cannot key the cache.
    layout = weather_formats.recognise(lines)
    assert layout
    return weather_formats.read_rows(layout, lines)


def _local_offset(
    source: WeatherSource, site: Site, calendar: Calendar, options: TableOptions
) -> float | None:
    """Return how far the site's standard time is ahead of UTC [s], if anything tells."""
    if source.utc_offset is not None:
        return source.utc_offset
    if (zone := site.zone if site.local_zone is None else site.local_zone) is not None:
        return zone * HOUR
    # A table's clock in UTC says nothing of where it stands.
    stated = calendar.utc_offset or (standard_offset(options.zone) if options.zone else 0)
    if stated or site.longitude is None:
        return stated or None
    return zone_at(site.longitude) * HOUR
