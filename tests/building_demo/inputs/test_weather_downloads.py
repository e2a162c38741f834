"""Downloads of NSRDB, Open-Meteo and NASA POWER, each written here from one known weather."""

import numpy as np
import openpyxl
import pandas as pd
import pvlib
import pytest

from building_demo.inputs.sunshine import hours_after_solar_noon
from building_demo.inputs.weather_files import WeatherSource

LATITUDE, LONGITUDE = 40.0, -105.0
HOUR = pd.Timedelta(hours=1)


def clear_sky(times):
    zenith = pvlib.solarposition.ephemeris(times, LATITUDE, LONGITUDE).zenith.to_numpy()
    return np.maximum(800 * np.cos(np.radians(zenith)), 0).round(1)


def hours(zone):
    """Return ten days of a file's clock, the same instants in UTC, and the air's temperature.

    That temperature is the hour in UTC, so it shows any shift of the clock.
    """
    clock = pd.date_range("2023-01-01", periods=240, freq="h")
    utc = (clock - zone * HOUR).tz_localize("UTC")
    return clock, utc, utc.hour


def rows(*columns):
    return "".join(",".join(map(str, cells)) + "\n" for cells in zip(*columns, strict=True))


def nsrdb(zone):
    clock, utc, air = hours(zone)
    return (
        "Source,Location ID,City,Latitude,Longitude,Time Zone,Elevation,Local Time Zone\n"
        f"NSRDB,1,-,{LATITUDE},{LONGITUDE},{zone},1650,-7\n"
        "Year,Month,Day,Hour,Minute,GHI,Relative Humidity,Temperature,,\n"
    ) + rows(clock.strftime("%Y,%m,%d,%H,30"), clear_sky(utc + HOUR / 2), [60] * 240, air + 0.5)


def open_meteo(zone):
    clock, utc, air = hours(zone)
    name = "America/Denver" if zone else "GMT"
    return (
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        f"{LATITUDE},{LONGITUDE},1650.0,{zone * 3600},{name},X\n\n"
        "time,temperature_2m (°F),relative_humidity_2m (%),shortwave_radiation (W/m²)\n"
        + rows(
            clock.strftime("%Y-%m-%dT%H:%M"), 32 + 1.8 * air, [60] * 240, clear_sky(utc - HOUR / 2)
        )
        + "\ntime,temperature_2m_max (°F)\n2023-01-01,70\n"
    )


def power_header(standard, unit):
    return (
        "-BEGIN HEADER-\nNASA/POWER Source Native Resolution Data \n"
        f"Dates (month/day/year): 01/01/2023 through 01/10/2023 in {standard}\n"
        f"Location: latitude  {LATITUDE}   longitude {LONGITUDE} \n"
        "elevation from MERRA-2: Average for 0.5 x 0.625 degree lat/lon region = 1650.0 meters\n"
        "The value for missing source data: -999 \nparameter(s): \n"
        "T2M                   MERRA-2 Temperature at 2 Meters (C) \n"
        "RH2M                  MERRA-2 Relative Humidity at 2 Meters (%) \n"
        f"ALLSKY_SFC_SW_DWN     CERES All Sky Surface Shortwave Downward Irradiance ({unit}) \n"
        "-END HEADER-\n"
    )


def power(zone, unit="Wh/m^2", factor=1):
    clock, utc, air = hours(zone)
    sun = factor * clear_sky(utc + HOUR / 2)
    return (
        power_header("LST" if zone else "UTC", unit)
        + "YEAR,MO,DY,HR,T2M,RH2M,ALLSKY_SFC_SW_DWN\n"
        + rows(clock.strftime("%Y,%m,%d,%H"), air, [60] * 240, sun)
        + "2023,1,11,0,-999.0,-999.0,-999.0\n"
    )


def load(tmp_path, text):
    (tmp_path / "w.csv").write_text(text, encoding="utf-8")
    return WeatherSource(file=str(tmp_path / "w.csv")).load()


def check(weather):
    assert (weather.latitude, weather.longitude, weather.altitude) == (LATITUDE, LONGITUDE, 1650)
    assert weather.utc_offset == -7 * 3600
    assert weather.T_outdoor.at(np.array([86400 + 15 * 3600])) == pytest.approx(273.15 + 15)
    assert weather.relative_humidity.values == pytest.approx(0.6)
    # A mistake of half a step would show as 0.5 h.
    assert hours_after_solar_noon(weather.global_horizontal, LONGITUDE) == pytest.approx(
        0, abs=0.05
    )
    assert weather.global_horizontal.values.max() == pytest.approx(375, abs=10)


@pytest.mark.parametrize(
    "text",
    [
        *(service(zone) for service in (nsrdb, power) for zone in (0, -7)),
        *map(open_meteo, (0, -6, -7)),  # a download in summer keeps that offset in January
        power(-7, "MJ/hr", 0.0036),
    ],
    ids=range(8),
)
def test_each_service_gives_the_same_weather(tmp_path, text):
    check(load(tmp_path, text))


def test_open_meteo_as_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for line in open_meteo(0).splitlines()[:-3]:
        book.active.append(line.split(","))
    book.save(tmp_path / "w.xlsx")
    check(WeatherSource(file=str(tmp_path / "w.xlsx")).load())


@pytest.mark.parametrize(("unit", "daily"), [("kW-hr/m^2/day", 2.5), ("MJ/m^2/day", 9)])
def test_the_sunshine_of_whole_days_is_spread_over_their_hours(tmp_path, unit, daily):
    days = "".join(f"2023,{day},5,60,{daily}\n" for day in range(1, 11))
    text = power_header("LST", unit) + "YEAR,DOY,T2M,RH2M,ALLSKY_SFC_SW_DWN\n" + days
    sun = load(tmp_path, text).global_horizontal
    by_hour = sun.values.reshape(10, 24)
    assert by_hour.sum(axis=1) == pytest.approx(2500)
    assert np.flatnonzero(by_hour[0] > 1e-3).tolist() == list(range(7, 17))
