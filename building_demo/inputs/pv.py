"""The electricity of a photovoltaic array, from the weather.

    I_effective = I_beam max(cos(incidence), 0) K(incidence) + I_sky + I_ground
    T_cell = T_outdoor + I_plane exp(a + b wind_speed) + dT I_plane / I_rated
    P_dc = peak_power (I_effective / I_rated) (1 + gamma (T_cell - 25 degC)) (1 - losses)
    P_pv = min(efficiency(P_dc) P_dc, inverter_power)

    I_beam           direct irradiance on a plane that faces the sun [W/m2]; see `sunshine.py`
    I_sky, I_ground  diffuse irradiance on the modules, from the sky and from the ground [W/m2]
    I_plane          total irradiance on the modules, which is I_effective with K = 1 [W/m2]
    I_rated          1000 W/m2, at which the peak power is rated
    K                transmittance of the glass, over that for a vertical beam [-]
    a, b, dT         constants of the mounting [ln(K m2/W), s/m, K]
    gamma            `temperature_coefficient` [1/K]
    efficiency       of the inverter: 96 % at its limit, and less at a low load [-]

Source: these are the models that pvlib's `ModelChain.with_pvwatts` chooses, and pvlib evaluates
each: Perez's sky, Fresnel's reflection, Sandia's cell temperature, and the modules, losses and
inverter of PVWatts 5.
Range: fixed modules of crystalline silicon. Shade, snow and ageing count only through `losses`.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from building_demo.inputs.series import Series
from building_demo.inputs.weather import Weather
from heatpump_component import InputError
from heatpump_component.core.schema.declarations import choice, quantity
from heatpump_component.core.schema.units import DEGREE, ZERO_CELSIUS
from heatpump_component.core.tracing import Real
from heatpump_component.core.tracing.kernel import Array

_NORTH, _SOUTH, _FULL_CIRCLE = 0.0, 180.0, 360.0  # degrees east of north
_INVERTER_EFFICIENCY = 0.96  # at its limit; pvlib's default
_USUAL_WIND = 1.0  # m/s; our estimate for a sheltered roof
_MOUNTINGS = {"open": "open_rack_glass_glass", "close": "close_mount_glass_glass"}
"""The name of each mounting's constants in pvlib."""

# Our estimates of what is more likely a slip than meant.
_LARGEST_OVERSIZE = 10.0  # the peak power over the inverter's, or the inverse
_LARGEST_USUAL_SIZE = 30.0  # the peak power over the house's design load
_LEAST_USUAL_LOSSES = 0.005
_TROPICS = 23.5  # degrees of latitude, within which the sun stands on either side
_NEARLY_FLAT = 10.0  # degrees of tilt
_NEARLY_POLEWARD = 45.0  # degrees of azimuth


@dataclass(frozen=True, kw_only=True)
class PV:
    """The section `[pv]` of a plant file. Its angles are in degrees, as pvlib's are."""

    peak_power: Real = quantity(
        "W", shown="kW", low=0, high=1e7, about="Rated power of all the PV modules together"
    )
    tilt: Real = quantity(
        DEGREE, low=0, high=90, default=30.0, about="Angle of the PV modules from the horizontal"
    )
    azimuth: Real | None = quantity(
        DEGREE,
        low=0,
        high=_FULL_CIRCLE,
        default=None,
        about="Direction that the PV modules face: 0 is north, 90 east, 180 south and 270 west; "
        "left out, towards the equator",
    )
    both_sides: bool = choice(
        default=False,
        about="Whether half of the PV modules face the opposite way, as on an east-west roof",
    )
    losses: Real = quantity(
        shown="%",
        low=0,
        high=1,
        default=0.1408,  # the defaults of PVWatts together
        about="Share of the PV modules' power that is lost to dirt, shade, mismatch, wiring and "
        "outages",
    )
    inverter_power: Real | None = quantity(
        "W",
        shown="kW",
        low=1,
        high=1e7,
        default=None,
        about="Most power that the PV's inverter gives; left out, 96 % of pv.peak_power",
    )
    temperature_coefficient: Real = quantity(
        "1/K",
        shown="%/K",
        low=-0.01,
        high=0,
        default=-0.004,  # our estimate for crystalline silicon
        about="Change of the PV modules' power for each kelvin by which their cells warm",
    )
    mounting: str = choice(
        default="open",
        options=tuple(_MOUNTINGS),
        about="Whether air passes freely behind the PV modules (open), or they lie close to a roof "
        "and run hotter (close)",
    )
    wind_speed: Real | None = quantity(
        "m/s",
        low=0,
        high=20,
        default=None,
        about="Constant speed of the wind that cools the PV modules, at a height of 10 m; left "
        "out, the weather's wind, or 1 m/s if it has none",
    )

    def check(self) -> None:
        """Refuse an inverter of quite another size than the array, as a wrong unit gives."""
        if self.inverter_power is None or not self.peak_power:
            return
        if not 1 / _LARGEST_OVERSIZE <= self.peak_power / self.inverter_power <= _LARGEST_OVERSIZE:
            raise InputError(
                f"pv.inverter_power is {self.inverter_power / 1e3:g} kW; expected within a factor "
                f"of {_LARGEST_OVERSIZE:g} of pv.peak_power, {self.peak_power / 1e3:g} kW"
            )

    def doubts_on_size(self, design_load: float) -> Iterator[str]:
        """Yield a sentence if the array is far too large for a house of this design load [W]."""
        if self.peak_power > _LARGEST_USUAL_SIZE * design_load:
            typed = self.peak_power / 1e3
            yield (
                f"pv.peak_power is {typed:g} kW, {self.peak_power / design_load:.0f} times "
                f'house.design_load. Did you mean "{typed:g} Wp"?'
            )

    def doubts(self, weather: Weather) -> Iterator[str]:
        """Yield a sentence for each likely slip. Some programs count azimuths from the south."""
        if 0 < self.losses < _LEAST_USUAL_LOSSES:
            percent = 100 * self.losses
            yield f"pv.losses is only {percent:g} %. Did you mean {100 * percent:g}, in per cent?"
        if self.azimuth is None or self.both_sides or self.tilt <= _NEARLY_FLAT:
            return
        from_pole = abs((self.azimuth - _equator(weather)) % _FULL_CIRCLE - _FULL_CIRCLE / 2)
        if from_pole <= _NEARLY_POLEWARD and abs(weather.latitude) > _TROPICS:
            yield (
                f"pv.azimuth is {self.azimuth:g} deg, so at latitude {weather.latitude:g} the "
                "modules face away from the sun. Here 0 is north and 180 is south."
            )

    def power(self, weather: Weather) -> Series:
        """Return P_pv [W] in each interval of the weather's sunshine, which counts in UTC."""
        import pvlib

        sunshine = weather.global_horizontal  # this refuses a flawed column, or a missing place
        if not (weather.has_sunshine and sunshine.values.any()):
            raise InputError(
                "has no sunshine, which pv needs; expected a column global_horizontal, with "
                "weather.latitude and weather.longitude"
            )
        if not self.peak_power:
            return replace(sunshine, values=np.zeros_like(sunshine.values))
        azimuth = _equator(weather) if self.azimuth is None else self.azimuth
        sides = [azimuth, azimuth + _FULL_CIRCLE / 2] if self.both_sides else [azimuth]
        P_dc = np.mean([self._P_dc(weather, side) for side in sides], axis=0)
        P_dc_limit = (
            self.inverter_power / _INVERTER_EFFICIENCY if self.inverter_power else self.peak_power
        )
        P_pv = pvlib.inverter.pvwatts(P_dc, P_dc_limit, eta_inv_nom=_INVERTER_EFFICIENCY)
        return replace(sunshine, values=P_pv)

    def _P_dc(self, weather: Weather, azimuth: float) -> Array:
        """Return the power that would reach the inverter if all modules faced this way [W]."""
        import pvlib

        sky = weather.sky
        plane: Any = pvlib.irradiance.get_total_irradiance(
            self.tilt,
            azimuth,
            sky.zenith,
            sky.azimuth,
            dni=sky.I_beam,
            ghi=sky.I_global,
            dhi=sky.I_diffuse,
            dni_extra=pvlib.irradiance.get_extra_radiation(sky.day_of_year),
            model="perez",
        )
        # Perez's sky divides by the diffuse irradiance, and is dark without any.
        I_sky = np.where(sky.I_diffuse > 0, plane["poa_sky_diffuse"], 0.0)
        I_scattered = I_sky + plane["poa_ground_diffuse"]
        incidence = pvlib.irradiance.aoi(self.tilt, azimuth, sky.zenith, sky.azimuth)
        I_effective = plane["poa_direct"] * pvlib.iam.physical(incidence) + I_scattered

        times = weather.global_horizontal.middles
        wind_speed: Any = self.wind_speed
        if wind_speed is None:
            wind_speed = weather.wind_speed.at(times) if weather.wind_speed else _USUAL_WIND
        cell_celsius = pvlib.temperature.sapm_cell(
            plane["poa_direct"] + I_scattered,
            weather.T_outdoor.at(times) - ZERO_CELSIUS,
            wind_speed,
            **pvlib.temperature.TEMPERATURE_MODEL_PARAMETERS["sapm"][_MOUNTINGS[self.mounting]],
        )
        P_modules: Array = pvlib.pvsystem.pvwatts_dc(
            I_effective, cell_celsius, self.peak_power, self.temperature_coefficient
        )
        return P_modules * (1 - self.losses)


def _equator(weather: Weather) -> float:
    """Return the azimuth of the equator, as seen from the site."""
    return _NORTH if weather.latitude < 0 else _SOUTH
