"""The sun's beam, and the sunshine on a house's four walls, from the sunshine on level ground.

    I_beam = (I_global - I_diffuse) / cos(zenith)
    I_wall = I_beam max(cos(incidence), 0) + I_diffuse / 2 + albedo I_global / 2

    I_global, I_diffuse  total and diffuse irradiance on level ground [W/m2]
    I_beam               direct irradiance on a plane that faces the sun [W/m2]
    I_wall               total irradiance on a vertical wall [W/m2]
    zenith, incidence    the sun's angles from the vertical, and from the wall's normal
    albedo               share of the sunshine that the ground reflects [-]

A vertical wall sees half of the sky and half of the ground, and each is taken to be equally bright
all over: the isotropic model. pvlib evaluates it, with the sun's position at the middle of each
interval. If the weather has no I_diffuse, pvlib estimates it from I_global.

Source: for I_wall, Loutzenhiser et al. (2007), "Empirical validation of models to compute solar
irradiance on inclined surfaces for building energy simulation". For I_diffuse, Erbs, Klein and
Duffie (1982), "Estimation of the diffuse radiation fraction for hourly, daily and monthly-average
global radiation", eq. 1. For the equation of time, Spencer (1971), "Fourier series representation
of the position of the sun".
Range: intervals of an hour or less; longer ones are first spread over their hours in proportion to
cos(zenith). Nothing shades the walls, and snow does not change the albedo.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from building_demo.inputs.series import Series
from building_demo.inputs.weather_sites import DEGREES_AN_HOUR
from heatpump_component.core.io.remembering import remembered
from heatpump_component.core.schema.units import DAY, HOUR, YEAR
from heatpump_component.core.tracing.kernel import Array

_WALL_AZIMUTHS = 180, 270, 0, 90  # degrees east of north: the south, west, north and east wall
_WALL_TILT = 90  # degrees from the horizontal
_ALBEDO = 0.2  # our estimate for grass
_NEW_YEAR = "2001-01-01"  # any year without a leap day would do

# Numerical guards. Near the horizon, dividing by cos(zenith) would turn rounding into sunshine.
_LEAST_COS_ZENITH = np.cos(np.radians(85))
_STRONGEST_BEAM = 1100.0  # W/m2
_LEAST_WEIGHT = 1e-9  # of an hour of night, so that an interval without a day keeps its sunshine


@dataclass(frozen=True, kw_only=True, eq=False)
class Sky:
    """The sun and its light in each interval of the weather. Angles are in degrees."""

    day_of_year: Array
    zenith: Array
    azimuth: Array
    """East of north."""
    I_global: Array
    I_diffuse: Array
    I_beam: Array


@remembered("pvlib", "pandas")
def sky_of(
    global_horizontal: Series,
    diffuse_horizontal: Series | None,
    *,
    latitude: float,
    longitude: float,
    in_apparent_solar_time: bool,
) -> Sky:
    """Find the sun, and split the sunshine on level ground into its beam and its diffuse part.

    The series count their time in UTC. If they were recorded `in_apparent_solar_time`, that time
    is still off by the equation of time, which is taken out here.
    """
    import pvlib

    times = _dates(global_horizontal.middles)
    if in_apparent_solar_time:
        equation_of_time = pvlib.solarposition.equation_of_time_spencer71(times.day_of_year)
        times -= pd.to_timedelta(equation_of_time, unit="min")
    sun = pvlib.solarposition.ephemeris(times, latitude, longitude)
    zenith = sun["apparent_zenith"].to_numpy()
    azimuth = sun["azimuth"].to_numpy()

    I_global = global_horizontal.values
    if diffuse_horizontal is None:
        I_diffuse = np.asarray(pvlib.irradiance.erbs(I_global, zenith, times)["dhi"])
    else:
        I_diffuse = np.minimum(diffuse_horizontal.values, I_global)
    cos_zenith = np.maximum(np.cos(np.radians(zenith)), _LEAST_COS_ZENITH)
    I_beam = np.minimum((I_global - I_diffuse) / cos_zenith, _STRONGEST_BEAM)
    return Sky(
        day_of_year=times.day_of_year.to_numpy(),
        zenith=zenith,
        azimuth=azimuth,
        I_global=I_global,
        I_diffuse=I_diffuse,
        I_beam=I_beam,
    )


@remembered("pvlib")
def irradiance_on_walls(sky: Sky) -> Array:
    """Return I_wall [W/m2] in each interval, in four rows: south, west, north and east."""
    import pvlib

    walls = [
        pvlib.irradiance.get_total_irradiance(
            _WALL_TILT,
            wall_azimuth,
            sky.zenith,
            sky.azimuth,
            dni=sky.I_beam,
            ghi=sky.I_global,
            dhi=sky.I_diffuse,
            albedo=_ALBEDO,
            model="isotropic",
        )
        for wall_azimuth in _WALL_AZIMUTHS
    ]
    return np.array([wall["poa_global"] for wall in walls])


def spread_over_hours(irradiance: Series, latitude: float, longitude: float) -> Series:
    """Return a series in UTC with intervals of an hour or less, and the same energy in each day."""
    parts = int(np.ceil(irradiance.interval / HOUR))
    if parts == 1:
        return irradiance
    import pvlib

    hours = Series(irradiance.values.repeat(parts), irradiance.interval / parts, irradiance.start)
    sun = pvlib.solarposition.ephemeris(_dates(hours.middles), latitude, longitude)
    cos_zenith = np.cos(np.radians(sun["apparent_zenith"].to_numpy()))
    weights = np.maximum(cos_zenith, _LEAST_WEIGHT).reshape(-1, parts)
    weights /= weights.mean(axis=1, keepdims=True)
    return Series(hours.values * weights.ravel(), hours.interval, hours.start)


@remembered("pvlib")
def hours_after_solar_noon(irradiance: Series, longitude: float) -> float:
    """Return the time of day on which a series in UTC centres, from -12 to 12 h; 0 if it is dark.

    The centre is the phase of the daily wave, against the sun's own hour angle.
    """
    import pvlib

    times = irradiance.middles
    equation_of_time = 60 * pvlib.solarposition.equation_of_time_spencer71(times % YEAR / DAY + 1)
    after_noon = times + longitude / DEGREES_AN_HOUR * HOUR + equation_of_time - DAY / 2
    wave = np.dot(irradiance.values, np.exp(2j * np.pi * after_noon / DAY))
    return float(np.angle(wave) / (2 * np.pi) * DAY / HOUR)


def _dates(times: Array) -> Any:
    """Return times in UTC as dates. Ours have no leap days, so all years are laid on one."""
    return pd.Timestamp(_NEW_YEAR, tz="UTC") + pd.to_timedelta(times % YEAR, unit="s")
