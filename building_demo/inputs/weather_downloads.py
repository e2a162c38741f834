"""Weather as NSRDB, Open-Meteo and NASA POWER serve it: a table under a few lines on its site.

Each is read like a user's own table. What a user would have to say about it, its headings and its
clock, is said here.
"""

import itertools
import re
from collections.abc import Callable
from dataclasses import replace

from building_demo.inputs.weather_sites import Site, altitude_of, number, zone_at
from heatpump_component import InputError
from heatpump_component.core.io import zones
from heatpump_component.core.io.archives import is_workbook
from heatpump_component.core.io.files import decode
from heatpump_component.core.io.headings import bare_name
from heatpump_component.core.io.sheets import TableFile
from heatpump_component.core.schema.keys import Pairs
from heatpump_component.core.schema.units import HOUR

_Top = list[list[str]]
"""The cells of the first rows of a file."""


def recognise(file: TableFile) -> tuple[TableFile, Site] | None:
    """Return the file with its columns named, and its site; or `None` if it is none of these."""
    for top in file.tops():
        for name, is_of_service, read in _SERVICES:
            if is_of_service(top):
                try:
                    site, columns = read(top)
                except (ValueError, LookupError, OverflowError):
                    raise InputError(
                        f"looks like {name} weather, but its header is damaged"
                    ) from None
                file = _only_hours(file) if name == "Open-Meteo" else file
                return _with_columns(file, columns, site), site
    return None


def _with_columns(file: TableFile, columns: Pairs, site: Site) -> TableFile:
    """Add a service's headings for those of our names that the user has not given to any here."""
    headings = set(map(bare_name, file.top_cells()))
    given = {bare_name(name) for name, text in file.options.columns if bare_name(text) in headings}
    ours = tuple(pair for pair in columns if bare_name(pair[0]) not in given)
    options = replace(file.options, columns=file.options.columns + ours, stamps="start")
    return replace(file, options=options if site.zone is None else replace(options, time_zone=None))


def _facts(top: _Top, key: str) -> dict[str, str]:
    """Return a row of values by the names in the row above it, which has the name `key`."""
    for names, values in itertools.pairwise(top):
        if key in map(bare_name, names):
            return dict(zip(map(bare_name, names), values, strict=False))
    return {}


def _named(service: str, site: Site) -> Site:
    return replace(site, name=f"{service} {site.latitude:g}, {site.longitude:g}")


def _is_nsrdb(top: _Top) -> bool:
    return {"source", "latitude", "timezone"} <= _facts(top, "locationid").keys()


def _nsrdb(top: _Top) -> tuple[Site, Pairs]:
    """NREL's National Solar Radiation Database. All its values are those of an instant."""
    facts = _facts(top, "locationid")
    site = Site(
        latitude=number(facts["latitude"]),
        longitude=number(facts["longitude"]),
        altitude=altitude_of(facts.get("elevation", "")),
        zone=number(facts["timezone"]),
        local_zone=number(facts.get("localtimezone") or facts["timezone"]),
        sun_offset=0.0,
    )
    columns = (
        ("T_outdoor", "Temperature"),
        ("global_horizontal", "GHI"),
        ("diffuse_horizontal", "DHI"),
    )
    return _named("NSRDB", site), columns


def _is_open_meteo(top: _Top) -> bool:
    names = ({bare_name(cell) for cell in cells} for cells in top)
    return any("time" in row and row & {"temperature2m", "temperature2mmean"} for row in names)


def _open_meteo(top: _Top) -> tuple[Site, Pairs]:
    """Open-Meteo. Its clock keeps one offset all year, even if its zone has summer time."""
    columns = (
        ("T_outdoor", "temperature_2m"),
        ("T_outdoor", "temperature_2m_mean"),
        ("relative_humidity", "relative_humidity_2m"),
        ("relative_humidity", "relative_humidity_2m_mean"),
        ("global_horizontal", "shortwave_radiation"),
        ("global_horizontal", "shortwave_radiation_sum"),
        ("diffuse_horizontal", "diffuse_radiation"),
        ("wind_speed", "wind_speed_10m"),
    )
    is_daily = "temperature2m" not in (bare_name(cell) for cells in top for cell in cells)
    facts = _facts(top, "utcoffsetseconds")
    if not facts:  # the lines on the site were removed
        return Site(sun_precedes_row=not is_daily), columns
    longitude = number(facts["longitude"])
    zone = zones.find_zone(facts.get("timezone", ""))
    site = Site(
        latitude=number(facts["latitude"]),
        longitude=longitude,
        altitude=altitude_of(facts.get("elevation", "")),
        zone=number(facts["utcoffsetseconds"]) / HOUR,
        local_zone=zone_at(longitude),
        sun_precedes_row=not is_daily,
    )
    if zone and zone.utcoffset(None) is None:  # a place, and not just GMT
        site = replace(site, local_zone=zones.standard_offset(zone) / HOUR)
    return _named("Open-Meteo", site), columns


def _only_hours(file: TableFile) -> TableFile:
    """Keep the longest of Open-Meteo's tables, which are of the moment, the hours and the days.

    The others become empty lines, so that a message still names the right line.
    """
    if is_workbook(file.data):
        return file
    parts = re.split(r'(?im)^(?=[" ]*time\b)', decode(file.data))
    longest = max(parts[1:], key=len, default=None)
    if longest is None:
        return file
    lines_before = sum(part.count("\n") for part in parts[: parts.index(longest)])
    return replace(file, data=("\n" * lines_before + longest).encode())


def _is_nasa_power(top: _Top) -> bool:
    return any("-BEGIN HEADER-" in cells[0] for cells in top if cells)


def _nasa_power(top: _Top) -> tuple[Site, Pairs]:
    """NASA's POWER. A row is the mean over the hour or day that begins at its time.

    Its "local solar time" is that of the nearest multiple of 15 degrees of longitude.
    """
    header = "\n".join(" ".join(filter(None, cells)) for cells in top)
    latitude, longitude = re.findall(r"(?i)latitude +(\S+) +longitude +(\S+)", header)[0]
    local_zone = zone_at(number(longitude))
    site = Site(
        latitude=number(latitude),
        longitude=number(longitude),
        altitude=altitude_of(*re.findall(r"(?i)elevation.*= *(\S+) meters", header)),
        zone=0 if re.search(r"(?im)^dates.*\bUTC\b", header) else local_zone,
        local_zone=local_zone,
    )
    ours = {
        "T2M": "T_outdoor",
        "RH2M": "relative_humidity",
        "ALLSKY_SFC_SW_DWN": "global_horizontal",
        "ALLSKY_SFC_SW_DIFF": "diffuse_horizontal",
        "WS10M": "wind_speed",
    }
    columns = []
    for heading, name in ours.items():
        for unit in re.findall(rf"(?m)^{heading} .*\((.+)\) *$", header):
            # POWER leaves the square metre out of this one.
            columns.append((f"{name} [{unit.replace('MJ/hr', 'MJ/m2/h')}]", heading))
    return _named("NASA POWER", site), tuple(columns)


_SERVICES: tuple[tuple[str, Callable[[_Top], bool], Callable[[_Top], tuple[Site, Pairs]]], ...] = (
    ("NSRDB", _is_nsrdb, _nsrdb),
    ("NASA POWER", _is_nasa_power, _nasa_power),
    ("Open-Meteo", _is_open_meteo, _open_meteo),
)
