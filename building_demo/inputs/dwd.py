"""Test reference years 2010 of the Deutscher Wetterdienst (DWD)."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta

import numpy as np

from building_demo.inputs.weather import HOURS_IN_YEAR, Weather
from heatpump_component import InputError
from heatpump_component.core.errors import quoted
from heatpump_component.core.units import ZERO_CELSIUS

_RANGES = {"t": (-60, 60, "degC"), "B": (0, 1500, "W/m2"), "D": (0, 1500, "W/m2")}
_CALENDAR = "MM", "DD", "HH"
_CENTRAL_EUROPEAN_TIME = 1.0


def parse_dwd(text: str) -> Weather:
    """Read a file whose hours run from 1 to 24, each named for its end."""
    lines = text.split("\n")
    stars = next((i for i, line in enumerate(lines) if line.startswith("***")), 0)
    header = "\n".join(lines[:stars])
    place = re.search(r"Lage:\s*(\d+)\D+(\d+)'N\D+(\d+)\D+(\d+)'O", header)
    columns = lines[stars - 1].split()
    if place is None or not {*_CALENDAR, *_RANGES} <= set(columns):
        raise InputError("is not a DWD test reference year 2010, which is the format expected")
    values = np.array(list(_rows(lines, stars + 1, columns)))
    if not 24 <= len(values) <= HOURS_IN_YEAR:
        raise InputError(f"has {len(values)} hours; expected 24 to {HOURS_IN_YEAR}")
    station = re.search(r"Station:\s*(.*?)\s*WMO", header)
    north, north_minutes, east, east_minutes = map(int, place.groups())
    return Weather(
        name=f"{station[1] if station else 'Unnamed station'}, DWD test reference year 2010",
        latitude=north + north_minutes / 60,
        longitude=east + east_minutes / 60,
        utc_offset=_CENTRAL_EUROPEAN_TIME,
        T_outdoor=values[:, 0] + ZERO_CELSIUS,
        direct_horizontal=values[:, 1],
        diffuse_horizontal=values[:, 2],
    )


def _rows(lines: list[str], first: int, columns: list[str]) -> Iterator[list[float]]:
    due = datetime(2001, 1, 1)
    for number, line in enumerate(lines[first:], start=first + 1):
        if not line.strip():
            continue
        try:
            row = dict(zip(columns, map(float, line.split()), strict=True))
        except ValueError:
            raise InputError(
                f"line {number} is {quoted(line.strip())}; expected {len(columns)} numbers"
            ) from None
        if [row[name] for name in _CALENDAR] != [due.month, due.day, due.hour + 1]:
            raise InputError(
                f"line {number} is out of sequence; expected month {due.month}, day {due.day}, "
                f"hour {due.hour + 1}"
            )
        for name, (low, high, unit) in _RANGES.items():
            if not low <= row[name] <= high:
                raise InputError(
                    f"line {number}: {name} is {row[name]:g}; expected {low} to {high} {unit}"
                )
        yield [row[name] for name in _RANGES]
        due += timedelta(hours=1)
