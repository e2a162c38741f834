"""Hourly weather from the 1st of January, and the sunshine that it puts on a house's walls."""

import functools
from dataclasses import dataclass

import numpy as np

from heatpump_component.core.tracing.kernel import Array

HOURS_IN_YEAR = 8760

_FACADE_AZIMUTHS = 180, 270, 0, 90  # south, west, north, east
_ALBEDO = 0.2
_STRONGEST_BEAM = 1100.0  # W/m2
_LOWEST_SUN = np.cos(np.radians(85))


@dataclass(frozen=True, kw_only=True, eq=False)
class Weather:
    """Each row belongs to one hour of local standard time."""

    name: str
    latitude: float
    longitude: float
    utc_offset: float
    """In hours."""
    T_outdoor: Array
    """At the end of the hour, in kelvin."""
    direct_horizontal: Array
    diffuse_horizontal: Array
    """Like `direct_horizontal`, the mean over the hour in W/m2."""

    @property
    def hours(self) -> int:
        return len(self.T_outdoor)

    @functools.cached_property
    def facade_irradiance(self) -> Array:
        """Return W/m2 on the south, west, north and east wall, a row each, under an even sky."""
        import pandas as pd
        import pvlib

        middles = np.arange(self.hours) + 0.5 - self.utc_offset
        times = pd.Timestamp("2001-01-01", tz="UTC") + pd.to_timedelta(middles, unit="h")
        sun = pvlib.solarposition.ephemeris(times, self.latitude, self.longitude)
        zenith, azimuth = sun["apparent_zenith"].to_numpy(), sun["azimuth"].to_numpy()
        # Near the horizon the division would turn rounding errors into sunshine.
        beam = self.direct_horizontal / np.maximum(np.cos(np.radians(zenith)), _LOWEST_SUN)
        sky = {
            "dni": np.minimum(beam, _STRONGEST_BEAM),
            "ghi": self.direct_horizontal + self.diffuse_horizontal,
            "dhi": self.diffuse_horizontal,
        }
        walls = (
            pvlib.irradiance.get_total_irradiance(
                90, facing, zenith, azimuth, **sky, albedo=_ALBEDO
            )
            for facing in _FACADE_AZIMUTHS
        )
        return np.array([wall["poa_global"] for wall in walls])
