"""The PV array, against pvlib's own chain on weather that pvlib has read itself."""

import functools
import gzip
import io

import numpy as np
import pandas as pd
import pvlib
import pytest

from building_demo import load_plant
from building_demo.inputs.pv import PV
from building_demo.inputs.weather_files import WeatherSource
from heatpump_component import InputError
from support import claimed, shared_file

CHICAGO, SANTIAGO = "USA_IL_Chicago-OHare.Intl.AP.725300_TMY3.epw.gz", "Santiago_855740.epw.gz"
SAND_POINT = "703165TY.csv.gz"


@functools.cache
def read_by_pvlib(name):
    """Return a file's weather at the middle of each hour, with its own beam and wind."""
    text = io.StringIO(
        gzip.decompress(shared_file(f"weather/{name}").read_bytes()).decode("latin1")
    )
    is_epw = ".epw" in name
    read = pvlib.iotools.read_epw if is_epw else pvlib.iotools.read_tmy3
    table, site = read(text, coerce_year=2001)
    table.index += pd.Timedelta(minutes=30 if is_epw else -30)
    place = pvlib.location.Location(site["latitude"], site["longitude"], altitude=site["altitude"])
    return table[["ghi", "dni", "dhi", "temp_air", "wind_speed"]], place


def by_chain(
    name, tilt, azimuths, wind=None, *, rack="open_rack", gamma=-0.004, inverter=8e3, **losses
):
    """Return the hourly power of 8 kWp. A `wind` of `None` is the file's."""
    table, place = read_by_pvlib(name)
    arrays = [
        pvlib.pvsystem.Array(
            pvlib.pvsystem.FixedMount(tilt, azimuth, racking_model=rack),
            module_type="glass_glass",
            module_parameters={"pdc0": 8e3 / len(azimuths), "gamma_pdc": gamma},
        )
        for azimuth in azimuths
    ]
    system = pvlib.pvsystem.PVSystem(
        arrays, inverter_parameters={"pdc0": inverter}, losses_parameters=losses
    )
    chain = pvlib.modelchain.ModelChain.with_pvwatts(system, place)
    return chain.run_model(table if wind is None else table.assign(wind_speed=wind)).results.ac


def ours(name, **keys):
    weather = WeatherSource(file=str(shared_file(f"weather/{name}"))).load()
    return PV(peak_power=8e3, **keys).power(weather).values


@pytest.mark.validation
def test_the_yield_is_that_of_pvlibs_chain():
    errors = []
    for name, equator in (CHICAGO, 180), (SANTIAGO, 0), (SAND_POINT, 180):
        for tilt, azimuth in (30, None), (45, 90), (45, 270), (90, None):
            facing = [equator if azimuth is None else azimuth]
            mine = [ours(name, tilt=tilt, azimuth=azimuth, wind_speed=x).sum() for x in (None, 1)]
            theirs = [by_chain(name, tilt, facing, wind).sum() for wind in (None, 1)]
            errors.append(np.divide(mine, theirs) - 1)
    worst = np.abs(errors).max(axis=0)
    print(f"PV, in the file's wind and at 1 m/s: {np.round(100 * worst, 2)} %")
    assert (worst <= claimed("PV against pvlib")).all()
    assert worst.max() < 0.01


@pytest.mark.parametrize(
    ("name", "read"),
    [
        (SANTIAGO, lambda _: read_by_pvlib(SANTIAGO)[0].wind_speed),
        (SAND_POINT, lambda _: read_by_pvlib(SAND_POINT)[0].wind_speed),
        ("12839.tm2.gz", lambda text: pvlib.iotools.read_tmy2(text)[0].Wspd / 10),
        ("FortCollins_NSRDB.csv.gz", lambda text: pd.read_csv(text, header=2)["Wind Speed"]),
    ],
)
def test_the_wind_is_that_of_the_file(name, read, tmp_path):
    path = shared_file(f"weather/{name}")
    (tmp_path / "text").write_bytes(gzip.decompress(path.read_bytes()))
    wind = WeatherSource(file=str(path)).load().wind_speed
    assert wind.values.mean() == pytest.approx(read(tmp_path / "text").mean(), rel=1e-3)


def test_every_key_acts_as_in_pvlibs_chain_hour_by_hour():
    keys = {"tilt": 20, "azimuth": 70, "both_sides": True, "mounting": "close", "wind_speed": 4}
    power = ours(
        CHICAGO,
        **keys,
        losses=1 - 0.8592 * 0.9,
        temperature_coefficient=-0.003,
        inverter_power=3840,
    )
    expected = by_chain(
        CHICAGO, 20, [70, 250], 4, rack="close_mount", gamma=-0.003, inverter=4e3, snow=10
    )
    assert power.max() == pytest.approx(3840)
    assert power.sum() == pytest.approx(expected.sum(), rel=0.005)
    # Our beam is derived, and pvlib's is the file's. An hour's shift would give 600 W.
    assert np.sqrt(np.mean((power - expected.to_numpy()) ** 2)) < 30


@pytest.mark.parametrize("tilt", [30, "30", "30 deg", "30°", "30 degrees", "0.5235988 rad"])
def test_angles_and_peak_power_as_people_type_them(tilt):
    pv = load_plant("house", {"pv.peak_power": "8,5 kWp", "pv.tilt": tilt}).pv
    assert (pv.peak_power, pv.tilt) == pytest.approx((8500, 30))


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("pv.tilt", "30 %", "converts to deg"),
        ("pv.azimuth", -90, "0 deg to 360 deg"),
        ("weather.latitude", "50 deg", "plain number"),  # pint would make that 0.87
    ],
)
def test_what_is_no_angle_is_refused(key, value, message):
    with pytest.raises(InputError, match=message):
        load_plant("house", {"pv.peak_power": 8, key: value})


def test_an_inverter_in_the_wrong_unit_is_refused():
    with pytest.raises(InputError, match="inverter_power is 6000 kW"):
        PV(peak_power=8e3, inverter_power=6e6).check()


def test_an_array_without_modules_gives_nothing():
    assert not PV(peak_power=0).power(WeatherSource().load()).values.any()


def test_losses_that_are_typed_as_a_share_of_one_are_doubted():
    plant = load_plant("house", {"pv.peak_power": 8, "pv.losses": 0.14})
    (doubt,) = plant.pv.doubts(plant.weather.load())
    assert doubt == "pv.losses is only 0.14 %. Did you mean 14, in per cent?"
