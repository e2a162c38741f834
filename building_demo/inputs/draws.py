"""Hot-water draws, and the cold mains water that replaces them.

A draw is a demand for heat at the taps. It comes from a daily tapping profile, in which each tap
gives its energy at an even rate, or from a file. A file states the heat flow, or the volume flow:

    tap of a profile:  duration = energy / (volume_flow density cp 35 K)
    file of flows:     Q_flow   = volume_flow density cp (T_tap - T_mains)
    mains water:       T_mains  = mains_temperature - mains_swing cos(2 pi (t - t_coldest) / year)

    energy, Q_flow  heat of one tap [J], and heat flow wanted at the taps [W]
    volume_flow     flow at the taps [m3/s]
    density, cp     `WATER_DENSITY` and `WATER_CP`
    T_tap           `Draws.temperature` [K]
    t, t_coldest    time since the start of the year, and `Draws.mains_coldest_day` [s]

In a block of flats, each flat draws the profile at its own time. The shifts are evenly spaced
quantiles of a normal distribution, so the flats add their energies but not their peaks, and no run
depends on chance.

Source: `tapping_profiles.py` cites the profiles, and `climate.py` the mains water. The rest is
plain energy balances, with our estimates as defaults.
Range: a profile is the same on every day, and has the same energy in every season. Every draw is
wanted at one temperature.
"""

import functools
import itertools
import re
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import NormalDist

import numpy as np

from building_demo.inputs.calendars import calendar_of, even_year
from building_demo.inputs.series import Series
from building_demo.inputs.series_files import SeriesFile, parse_series, series_of
from building_demo.inputs.tapping_profiles import PROFILES
from building_demo.inputs.water import WATER_CP, WATER_DENSITY
from heatpump_component.core.errors import InputError, located
from heatpump_component.core.io.archives import is_workbook
from heatpump_component.core.io.cells import Cells
from heatpump_component.core.io.files import decode, lines_of
from heatpump_component.core.io.sheets import MOST_ROWS, TableFile
from heatpump_component.core.io.table_options import NO_OPTIONS, TableOptions
from heatpump_component.core.schema.declarations import (
    Quantity,
    choice,
    declared_field,
    file,
    quantity,
    temperature,
    temperature_difference,
)
from heatpump_component.core.schema.units import DAY, HOUR, YEAR, ZERO_CELSIUS
from heatpump_component.core.tracing import Real
from heatpump_component.core.tracing.kernel import Array

_PROFILE_RISE = 35.0  # K; our choice of 10 to 45 degC, which sets only how long each tap lasts
_SHIFT_OF_FLATS = NormalDist(0, HOUR)  # s; our estimate of how the flats' days differ

_HEAT = Quantity(unit="W", shown="kW", low=0, high=1e7, about="Heat flow wanted at the taps")
COLUMNS = {
    "volume_flow": Quantity(
        unit="m3/s", shown="L/h", low=0, high=0.1, about="Volume flow of hot water at the taps"
    ),
    "hot_water_load": _HEAT,  # for a table that also has the load of space heating
    "Q_flow": _HEAT,
}
_THREE_BARE_NUMBERS = re.compile(r"(\s*[\d.,]+ *\n){3}")


class _People(Quantity):
    """A number of people. Whoever states none of them wants no hot water."""

    def _typed_complaint(self, number: float, unit: str, may_be_thousands: bool) -> str:
        remedy = ". For no hot water, leave it out and set draws.scale = 0" * (number == 0)
        return super()._typed_complaint(number, unit, may_be_thousands) + remedy


@dataclass(frozen=True, kw_only=True)
class Draws:
    """The section `[draws]` of a plant file."""

    profile: str = choice(
        default="L",
        options=tuple(PROFILES),
        about="Daily tapping profile of EN 16147 that the hot-water draws follow",
    )
    people: Real | None = declared_field(
        _People(
            unit="1",
            shown="1",
            low=1,
            high=2500,
            about="Number of people in the whole building, whose hot water takes the place of "
            "draws.profile",
        ),
        None,
    )
    file: str | None = file(
        about="File of hot-water draws: a year from DHWcalc, or a table with a column volume_flow "
        "or Q_flow; left out, the draws follow draws.profile"
    )
    flats: int = quantity(
        whole=True,
        structural=True,
        low=1,
        high=1000,
        default=1,
        about="Number of flats that each draw the tapping profile, shifted against each other in "
        "time; it does not apply to draws.file",
    )
    scale: Real = quantity(
        low=0, high=1000, default=1.0, about="Factor on every hot-water draw; 0 for no hot water"
    )
    mains_temperature: Real = temperature(
        celsius=(1, 40),
        default=ZERO_CELSIUS + 10,
        about="Annual mean temperature of the cold mains water; "
        "left out, it follows the weather, and only in format 1 has a fixed default",
    )
    mains_swing: Real = temperature_difference(
        low=0,
        high=15,
        default=3.0,
        about="Amplitude of the annual wave in the mains water's temperature; "
        "left out, it follows the weather, and only in format 1 has a fixed default",
    )
    mains_coldest_day: Real = quantity(
        "s",
        shown="d",
        low=0,
        high=YEAR,
        default=50 * DAY,
        about="Time from the start of the year at which the mains water is coldest; "
        "left out, it follows the weather, and only in format 1 has a fixed default",
    )
    temperature: Real = temperature(
        celsius=(30, 80),
        default=ZERO_CELSIUS + 45,
        about="Temperature of the hot water that is wanted at every tap",
    )

    def read(self, options: TableOptions = NO_OPTIONS) -> SeriesFile | None:
        """Read `file`, if there is one."""
        if self.file is None:
            return None
        with located(self.file):
            file = TableFile.read(Path(self.file), options)
            top = (
                "" if is_workbook(file.data) else "".join(itertools.islice(lines_of(file.data), 9))
            )
            if _THREE_BARE_NUMBERS.match(top):
                return _parse_dhwcalc(file)
            return parse_series(file, COLUMNS)

    def power(self, read: SeriesFile | None = None) -> Series:
        """Return the heat flow [W] that is wanted at the taps. `file` may have been `read`."""
        read = read or self.read()
        if read is None:
            return Series(self.scale * _by_seconds(self.profile, self.flats), interval=1.0)
        given = read.series
        scaled = self.scale * given.values
        if read.name != "volume_flow":
            return replace(given, values=scaled)
        rise = self.temperature - self.T_mains(given.middles)
        return replace(given, values=scaled * WATER_DENSITY * WATER_CP * rise)

    def T_mains(self, time: Array) -> Array:
        """Return the mains water's temperature, at times [s] from the start of the year."""
        phase = 2 * np.pi * (time - self.mains_coldest_day) / YEAR
        return self.mains_temperature - self.mains_swing * np.cos(phase)


@functools.lru_cache(maxsize=4)  # a study runs many plants with the same draws
def _by_seconds(profile: str, flats: int) -> Array:
    """Return the heat flow [W] of all flats in each second of a day."""
    # Differences of the energy drawn so far are exact, even where a tap ends within a second.
    seconds = np.arange(DAY + 1)
    energy_so_far = np.zeros_like(seconds)
    for tap in PROFILES[profile]:
        duration = tap.energy / (tap.volume_flow * WATER_DENSITY * WATER_CP * _PROFILE_RISE)
        energy_so_far += tap.energy * np.clip((seconds - tap.time) / duration, 0, 1)
    one_flat = np.diff(energy_so_far)

    all_flats = np.zeros_like(one_flat)
    for flat in range(flats):
        shift = _SHIFT_OF_FLATS.inv_cdf((flat + 0.5) / flats)
        all_flats += np.roll(one_flat, round(shift))
    return all_flats


def _parse_dhwcalc(file: TableFile) -> SeriesFile:
    """Read a year as DHWcalc writes it: no header and no times, and one flow in L/h a line."""
    name, text = "volume_flow", re.sub(r"[ \t]+", "", decode(file.data).rstrip())
    count = text.count("\n") + 1
    if count > MOST_ROWS:
        raise InputError(f"has more than the limit of {MOST_ROWS:,} rows")
    cells = Cells(lines=np.arange(1, count + 1), texts={name: text}, stated_mark=file.options.mark)
    calendar = calendar_of(even_year(cells.lines), "start")
    return series_of(cells, name, COLUMNS[name], calendar, file)
