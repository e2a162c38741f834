"""The weather at one site, in one form whatever file it came from."""

import functools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from building_demo.inputs.series import Series
from building_demo.inputs.series_files import Account
from building_demo.inputs.sunshine import Sky, hours_after_solar_noon, irradiance_on_walls, sky_of
from heatpump_component import InputError
from heatpump_component.core.schema.units import DAY, HOUR
from heatpump_component.core.tracing.kernel import Array

HOURS_IN_YEAR = 8760

_USUAL_HUMIDITY = 0.8  # our estimate, for a table that gives none

# How far from solar noon the sunshine may centre. Morning fog or afternoon clouds move the centre
# of a year by up to 20 minutes, and that of a few days by an hour. These are our estimates.
_LARGEST_SHIFT_OF_A_SEASON = 0.7  # h
_LARGEST_SHIFT_OF_A_FEW_DAYS = 1.5  # h
_SEASON = 30 * DAY


@dataclass(frozen=True)
class Column:
    """One quantity besides the temperature. Its flaws matter only to a plant that uses it."""

    series: Series | None = None
    doubts: tuple[str, ...] = ()
    flaw: str | None = None
    """Why there is no series."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Weather:
    """A site and its weather. All series count their time in UTC."""

    name: str
    latitude: float
    """In degrees north."""
    longitude: float
    """In degrees east."""
    has_place: bool
    """Whether those two are known. Otherwise both are zero."""
    altitude: float | None
    """In metres above sea level, if it is known."""
    utc_offset: float
    """How far the site's standard time is ahead of UTC [s]."""
    has_zone: bool
    """Whether that is known. Otherwise it is zero, and the file's own clock counts as local."""
    T_outdoor: Series
    """The dry-bulb temperature of the air [K]."""
    columns: Mapping[str, Column]
    """Those of the humidity, the two irradiances and the wind that the file has."""
    account: Account
    sun_follows_sundial: bool = False
    """Whether the sunshine was recorded in apparent solar time, which a sundial shows. The times of
    its series are then off by the equation of time: by 16 minutes at most."""

    @property
    def relative_humidity(self) -> Series:
        """As a share, so 1 at saturation."""
        return self._series("relative_humidity", default=_USUAL_HUMIDITY)

    @property
    def global_horizontal(self) -> Series:
        """The total irradiance on level ground [W/m2]."""
        return self._series("global_horizontal", default=0.0)

    @property
    def diffuse_horizontal(self) -> Series | None:
        """The diffuse part of that irradiance [W/m2], or `None` if the file does not give it."""
        return self.columns.get("diffuse_horizontal", Column()).series

    @property
    def wind_speed(self) -> Series | None:
        """The speed of the wind [m/s], or `None` if the file does not give it."""
        return self.columns.get("wind_speed", Column()).series

    @property
    def has_sunshine(self) -> bool:
        return self.columns.get("global_horizontal", Column()).series is not None

    @functools.cached_property
    def sky(self) -> Sky:
        """The sun and its light in each interval of `global_horizontal`."""
        return sky_of(
            self.global_horizontal,
            self.diffuse_horizontal,
            latitude=self.latitude,
            longitude=self.longitude,
            in_apparent_solar_time=self.sun_follows_sundial,
        )

    @functools.cached_property
    def facade_irradiance(self) -> Array:
        """The irradiance [W/m2] in each interval, in four rows: south, west, north and east."""
        return irradiance_on_walls(self.sky)

    def doubts(
        self, *, uses_humidity: bool, uses_sunshine: bool, uses_wind: bool = False
    ) -> Iterator[str]:
        """Yield what the user of a plant should know of the columns that it uses."""
        yield from self.account.doubts
        used = ["relative_humidity"] * uses_humidity
        used += ["global_horizontal", "diffuse_horizontal"] * uses_sunshine
        used += ["wind_speed"] * uses_wind
        for name in used:
            column = self.columns.get(name, Column())
            yield from column.doubts
            if column.flaw:  # of the others it has stopped the run
                yield f"{column.flaw}. So {name} is estimated."
        # A wrong clock also shifts the temperatures, so it matters to every plant.
        yield from self._doubts_on_clock()

    @functools.cached_property
    def _hours_after_solar_noon(self) -> float:
        return hours_after_solar_noon(self.global_horizontal, self.longitude)

    def _doubts_on_clock(self) -> Iterator[str]:
        if not self.has_sunshine:
            return
        shift = self._hours_after_solar_noon
        is_long = self.global_horizontal.duration >= _SEASON
        if abs(shift) > (_LARGEST_SHIFT_OF_A_SEASON if is_long else _LARGEST_SHIFT_OF_A_FEW_DAYS):
            yield (
                f"The sunshine centres {abs(shift):.1f} h {'after' if shift > 0 else 'before'} "
                f"solar noon at longitude {self.longitude:g}, so the clock or the place is "
                f"probably wrong. Check the zone (the site's is UTC{self.utc_offset / HOUR:+g}), "
                "summer time, and that a longitude in the west is negative."
            )

    def _series(self, name: str, default: float) -> Series:
        column = self.columns.get(name, Column())
        if column.flaw:
            raise InputError(column.flaw)
        air = self.T_outdoor
        return column.series or Series(np.full(len(air.values), default), air.interval, air.start)
