"""What a year of weather says about its site: the ground, the mains water and the design day.

    T_ground   = T_air + 1.5 K
    T_mains(t) = T_air + 6 degF - ratio (dT_months / 2) cos(2 pi (t - t_midwinter - lag) / year)
    ratio      = 0.4 + 0.01 (T_air - 44 degF) / degF, and at least 0
    lag        = (35 - (T_air - 44 degF) / degF) days
    T_design   = the coldest reading of the year

    T_air        annual mean of the outdoor air
    dT_months    mean temperature of the warmest month, less that of the coldest
    t            time since the start of the year
    t_midwinter  time at which the air's annual wave has its minimum

Source: the mains water follows Burch and Christensen (2007), "Towards development of an algorithm
for mains water temperature". They write the wave as a sine, and put midwinter on the 15th of
January. We take midwinter from the weather, so that the correlation holds in both hemispheres.
The ground's 1.5 K is our estimate; a thermal response test is better. The design temperature is our
choice: a typical year leaves out the hard winters, so a percentile of it would be several kelvin
milder than the values of the standards.
Range: at least one whole year of weather; several years are averaged. The correlation for the mains
water was fitted in the United States.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from building_demo.inputs.series import Series
from heatpump_component.core.io.clock import MONTH_LENGTHS
from heatpump_component.core.schema.units import DAY, YEAR, ZERO_CELSIUS
from heatpump_component.core.tracing.kernel import Array

_GROUND_ABOVE_AIR = 1.5  # K; our estimate

# From Burch and Christensen (2007).
_FAHRENHEIT = 5 / 9  # K in one degree Fahrenheit
_MAINS_ABOVE_AIR = 6 * _FAHRENHEIT  # K
_T_REFERENCE = ZERO_CELSIUS + (44 - 32) * _FAHRENHEIT  # K; 44 degF

# Our test for a faulty reading: it lies this far below the median of the readings around it.
_FAULTY_DIP = 5.0  # K
_MEDIAN_WINDOW = 5  # readings


@dataclass(frozen=True, kw_only=True)
class Climate:
    """The temperatures [K] that the weather suggests for a site."""

    T_ground: float
    """The undisturbed ground."""
    T_mains: float
    """The annual mean of the mains water."""
    mains_swing: float
    """The amplitude of the mains water's annual wave."""
    mains_coldest_time: float
    """When the mains water is coldest, in seconds from the start of the year."""
    T_design: float
    """The outdoor air for the design load."""


def climate_of(T_outdoor: Series) -> Climate | None:
    """Return the climate of the series' whole years, or `None` if it is shorter than a year."""
    years = T_outdoor.whole_years
    if not years:
        return None
    midnights = np.arange(0, years * YEAR + 1, DAY)
    daily_means = T_outdoor.means(midnights).reshape(years, -1).mean(axis=0)
    months = np.split(daily_means, np.cumsum(MONTH_LENGTHS)[:-1])
    dT_months = np.ptp([month.mean() for month in months])
    T_air = daily_means.mean()

    fahrenheit_above_reference = (T_air - _T_REFERENCE) / _FAHRENHEIT
    ratio = max(0.4 + 0.01 * fahrenheit_above_reference, 0)
    lag = (35 - fahrenheit_above_reference) * DAY
    return Climate(
        T_ground=float(T_air + _GROUND_ABOVE_AIR),
        T_mains=float(T_air + _MAINS_ABOVE_AIR),
        mains_swing=float(ratio * dT_months / 2),
        mains_coldest_time=float((_midwinter(daily_means) + lag) % YEAR),
        T_design=_mean_annual_minimum(T_outdoor, years),
    )


def _midwinter(daily_means: Array) -> float:
    """Return when the first harmonic of the year has its minimum, in seconds from New Year.

    That is steadier than the date of the coldest day.
    """
    first_harmonic = np.fft.rfft(daily_means)[1]
    phase_of_minimum = -np.angle(-first_harmonic)
    # Each daily mean stands at its day's noon.
    return float(phase_of_minimum / (2 * np.pi) * YEAR + DAY / 2)


def _mean_annual_minimum(T_outdoor: Series, years: int) -> float:
    """Return the mean of each year's coldest reading. Single faulty readings are passed over."""
    readings = T_outdoor.values
    windows = pd.Series(readings).rolling(_MEDIAN_WINDOW, center=True, min_periods=1)
    medians = windows.median().to_numpy()
    readings = np.where(readings < medians - _FAULTY_DIP, medians, readings)
    return float(np.mean([year.min() for year in np.array_split(readings, years)]))
