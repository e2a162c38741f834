"""Weather in each format that users have, against pvlib's readers and known answers."""

import gzip
import zipfile
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pvlib
import pytest

from building_demo import load_plant, simulate
from building_demo.inputs.weather_files import REGIONS, WeatherSource
from building_demo.plant.timeline import Timeline
from heatpump_component import InputError
from support import claimed, quietly, shared_file

CHICAGO = "USA_IL_Chicago-OHare.Intl.AP.725300_TMY3"
PVGIS = "tmy_45.000_8.000_2005_2023"
T_OUTDOOR, SOLAR_GAIN = 0, 1  # columns of `Timeline.days`
AIR, HUMIDITY, SUN, DIFFUSE = 6, 8, 13, 15  # columns of an EPW file


def sample(name):
    return WeatherSource(file=str(shared_file(f"weather/{name}.gz"))).load()


def epw(path, hours=8760, year=2001, place="Nowhere", edit=lambda rows: rows):
    """Write an EPW file, after `edit` has changed its rows, and return its path.

    The sun shines only in hour 13, and the air's temperature is the month's number. As in a typical
    year, each month states another year.
    """
    rows = []
    for time in (datetime(year, 1, 1) + timedelta(hours=hour) for hour in range(hours)):
        sun = 100 * (time.hour == 12)
        date = [1980 + 7 * time.month % 20, time.month, time.day, time.hour + 1, 60]
        rows.append([*date, "?", time.month, 0, 80, 1e5, 0, 0, 0, sun, 0, sun, *[0] * 19])
    header = f"LOCATION,{place},,,,,50,15,1,0\n" + "COMMENTS\n" * 6 + "DATA PERIODS,1,1\n"
    lines = (",".join(map(str, row)) for row in edit(rows))
    path.write_text(header + "\n".join(lines), encoding="latin-1")
    return str(path)


def with_cell(rows, column, value, indices):
    return [
        [*r[:column], value, *r[column + 1 :]] if i in indices else r for i, r in enumerate(rows)
    ]


def understood(file, plant="house", days=2, **settings):
    settings = {"weather.file": str(file)} | {k.replace("__", "."): x for k, x in settings.items()}
    return Timeline(load_plant(plant, settings)).inputs.understanding(days)


def test_the_hour_named_13_is_the_one_after_noon(tmp_path):
    timeline = Timeline(load_plant("house", {"weather.file": epw(tmp_path / "a", place="Plzeñ")}))
    for day in (0, 200):
        gains = timeline.days(day, 1, 60)[:, SOLAR_GAIN]
        assert np.flatnonzero(gains > 1e-6).tolist() == list(range(12 * 60, 13 * 60))
    assert timeline.weather.name == "Plzeñ"


def test_a_leap_day_is_left_out(tmp_path):
    leap = WeatherSource(file=epw(tmp_path / "leap", hours=8784, year=2004)).load().T_outdoor.values
    plain = WeatherSource(file=epw(tmp_path / "plain")).load().T_outdoor.values
    assert leap.tolist() == plain.tolist()


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda rows: with_cell(rows, AIR, 75, [5]), "line 14: T_outdoor is 75"),
        (lambda rows: with_cell(rows, AIR, 99.9, range(5, 25)), "line 34: .* a gap of 20 h"),
        (lambda rows: rows[:5] + rows[15:], "line 14: T_outdoor has a gap of 10 h"),
        (lambda rows: [*rows[:5], rows[5][:7]], "line 14 is .* expected a whole row"),
        (lambda rows: rows[30:], "runs from 2 Jan 1987 .* 1st of January"),
        (lambda rows: [], "has 0 rows"),
    ],
)
def test_bad_weather_names_its_line(tmp_path, edit, message):
    with pytest.raises(InputError, match=f"a.epw: {message}"):
        WeatherSource(file=epw(tmp_path / "a.epw", 72, edit=edit)).load()


def test_every_region_loads_by_number_and_name():
    for number, name in enumerate(REGIONS, start=1):
        weather = WeatherSource(file=f"dwd-{number}").load()
        assert WeatherSource(file=name.upper()).region == number
        assert weather.name[:1] == name[:1]
        assert len(weather.T_outdoor.values) == 8760


@pytest.mark.parametrize(
    ("name", "read", "columns", "scale"),
    [
        (f"{CHICAGO}.epw", pvlib.iotools.read_epw, ["temp_air", "ghi"], 1),
        ("703165TY.csv", pvlib.iotools.read_tmy3, ["temp_air", "ghi"], 1),
        ("12839.tm2", pvlib.iotools.read_tmy2, ["DryBulb", "GHI"], 0.1),
        (f"{PVGIS}.csv", pvlib.iotools.read_pvgis_tmy, ["temp_air", "ghi"], 1),
        ("FortCollins_NSRDB.csv", pvlib.iotools.read_nsrdb_psm4, ["temp_air", "ghi"], 1),
    ],
)
def test_values_against_pvlib(tmp_path, name, read, columns, scale):
    (tmp_path / name).write_bytes(gzip.decompress(shared_file(f"weather/{name}.gz").read_bytes()))
    T, sun = read(str(tmp_path / name))[0][columns].to_numpy().T
    ours = sample(name)
    assert ours.T_outdoor.values - 273.15 == pytest.approx(scale * T, abs=1e-9)
    assert ours.global_horizontal.values == pytest.approx(sun)
    _, west, _, east = ours.facade_irradiance.mean(axis=1)
    assert 0.8 < west / east < 1.25  # an hour's error in the sun's position gives 1.4 or more


def test_the_place_of_a_test_reference_year_2015():
    weather = sample("TRY2015_507931060546_Jahr.dat")
    assert (weather.latitude, weather.longitude) == pytest.approx((50.7931, 6.0546), abs=0.02)


@pytest.mark.validation
@pytest.mark.slow
@pytest.mark.parametrize("names", [(CHICAGO, "epw", "mos"), (PVGIS, "epw", "csv")])
def test_two_files_of_one_site_agree(names):
    files = (shared_file(f"weather/{names[0]}.{suffix}.gz") for suffix in names[1:])
    plants = (load_plant("house", {"weather.file": str(file)}) for file in files)
    one, other = (quietly(simulate, p, engine="direct", baseline=False).spf for p in plants)
    print(f"{names}: SPFs differ by {(one / other - 1).abs().max():.3%}")
    assert one.to_numpy() == pytest.approx(other.to_numpy(), rel=claimed("Annual SPF from two")[0])


def test_a_plain_table_of_weather(tmp_path):
    hours = np.arange(8760)
    table = {
        "T_outdoor [°F]": 32 + hours % 24,
        "global_horizontal [W/m²]": 300 * (hours % 24 == 12),
    }
    pd.DataFrame(table).to_csv(path := tmp_path / "w.csv", sep=";", index=False)
    with pytest.raises(InputError, match=r"w\.csv: has sunshine, so weather\.latitude"):
        understood(path)
    settings = {"weather.file": str(path), "weather.latitude": 40, "weather.longitude": -75}
    steps = Timeline(load_plant("house", settings)).days(100, 1, 3600)
    assert np.flatnonzero(steps[:, SOLAR_GAIN] > 1e-6).tolist() == [12]
    assert steps[9, T_OUTDOOR] == pytest.approx(273.15 + 9.5 / 1.8)


@pytest.mark.parametrize(
    ("name", "place", "altitude", "zone"),
    [
        (f"{CHICAGO}.epw", (41.98, -87.92), 201, -6),
        (f"{CHICAGO}.mos", (41.98, -87.92), 201, -6),
        ("Santiago_855740.epw", (-33.38, -70.78), 474, -4),
        ("703165TY.csv", (55.32, -160.52), 7, -9),
        ("12839.tm2", (25.8, -80.27), 2, -5),
        ("Berlin_Tempelhof_Meteonorm.tm2", (52.47, 13.4), 50, 1),
        ("Aachen_AixWeather.mos", (50.8, 6.02), None, 0),
        ("FortCollins_NSRDB.csv", (40.53, -105.06), 1526, -7),
        (f"{PVGIS}.csv", (45, 8), 250, 1),
        (f"{PVGIS}.epw", (45, 8), 250, 1),
        ("TRY2015_507931060546_Jahr.dat", (50.79, 6.05), 186, 1),
    ],
)
def test_real_files_give_their_site_and_no_doubt_on_their_clock(name, place, altitude, zone):
    weather = sample(name)
    assert (weather.latitude, weather.longitude) == pytest.approx(place, abs=0.02)
    assert (weather.altitude, weather.utc_offset / 3600) == (altitude, zone)
    assert weather.T_outdoor.whole_years == 1
    assert list(weather.doubts(uses_humidity=True, uses_sunshine=True)) == []


def test_the_regions_raise_no_doubt():
    for number in range(1, len(REGIONS) + 1):
        weather = WeatherSource(file=f"dwd-{number}").load()
        assert list(weather.doubts(uses_humidity=True, uses_sunshine=True)) == []
        assert 0 < weather.altitude < 1300


@pytest.mark.parametrize("minutes", [(15, 30, 45, 60), (0, 15, 30, 45), (30, 60)])
def test_an_epw_at_any_step(tmp_path, minutes):
    def finer(rows):
        return [[*row[:4], minute, *row[5:]] for row in rows for minute in minutes]

    file = epw(tmp_path / "a.epw", 48, edit=finer)
    gains = Timeline(load_plant("house", {"weather.file": file})).days(1, 1, 60)[:, SOLAR_GAIN]
    assert np.flatnonzero(gains > 1e-6).tolist() == list(range(12 * 60, 13 * 60))


def test_a_missing_hour_of_an_epw_is_interpolated_and_reported(tmp_path):
    def edit(rows):
        return with_cell(with_cell(rows, AIR, 5, [6]), AIR, 99.9, [5])

    file = epw(tmp_path / "a.epw", 48, edit=edit)
    celsius = WeatherSource(file=file).load().T_outdoor.values - 273.15
    assert celsius[4:8] == pytest.approx([1, 3, 5, 1])
    assert "a.epw: T_outdoor has uneven steps" in understood(file).doubts[0]


def test_a_flaw_stops_only_the_plant_that_uses_its_column(tmp_path):
    no_humidity = epw(tmp_path / "a", 48, edit=lambda r: with_cell(r, HUMIDITY, 999, range(48)))
    assert understood(no_humidity).doubts == ()
    with pytest.raises(InputError, match="a: relative_humidity has 0 values"):
        understood(no_humidity, "air-source-house")

    bad_sun = epw(tmp_path / "b", 48, edit=lambda rows: with_cell(rows, SUN, "x", [30]))
    assert understood(bad_sun, house__constant_load=3).doubts == ()
    with pytest.raises(InputError, match='b: line 39: global_horizontal is "x"'):
        understood(bad_sun)

    no_diffuse = epw(tmp_path / "c", 48, edit=lambda r: with_cell(r, DIFFUSE, 9999, range(48)))
    assert "diffuse_horizontal is estimated" in understood(no_diffuse).doubts[0]


@pytest.mark.parametrize(
    ("hours_late", "longitude", "shift"),
    [
        (0, -87.92, None),
        (1, -87.92, "1.0 h after"),
        (6, -87.92, "6.0 h after"),
        (0, 87.92, "11.7 h"),
    ],
)
def test_sunshine_off_solar_noon_gets_a_warning(tmp_path, hours_late, longitude, shift):
    chicago = sample(f"{CHICAGO}.epw")
    sun = np.roll(chicago.global_horizontal.values, hours_late)
    pd.DataFrame({"T_outdoor": 5, "global_horizontal": sun}).to_csv(tmp_path / "w.csv", index=False)
    site = {"weather__latitude": 41.98, "weather__longitude": longitude, "weather__utc_offset": -6}
    doubts = understood(tmp_path / "w.csv", **site).doubts
    assert [shift in doubt for doubt in doubts] == [True] * bool(shift)


def test_a_load_in_utc_is_moved_to_the_time_of_the_site(tmp_path):
    rows = (f"2023-01-0{1 + h // 24}T{h % 24:02}:00Z,{h % 24 == 18:d}\n" for h in range(48))
    (tmp_path / "load.csv").write_text("time,Q_flow\n" + "".join(rows))
    settings = {"house.load_file": str(tmp_path / "load.csv"), "weather.utc_offset": -7}
    load = Timeline(load_plant("house", settings)).inputs.tables["house.load_file"].series
    assert load.means(np.arange(25) * 3600).argmax() == 11


@pytest.mark.parametrize(("zone", "peak_hour"), [("Etc/GMT+7", 12), ("UTC", 19)])
def test_two_tables_with_zones_keep_their_instants_together(tmp_path, zone, peak_hour):
    times = pd.date_range("2023-01-01", periods=72, freq="h", tz="UTC")
    peaks = (times.hour == 19).astype(int)
    pd.DataFrame({"time": times, "T_outdoor": peaks}).to_csv(tmp_path / "w.csv", index=False)
    load = pd.DataFrame({"time": times.tz_convert(zone), "Q_flow": peaks})
    load.to_csv(tmp_path / "load.csv", index=False)
    files = {"weather.file": str(tmp_path / "w.csv"), "house.load_file": str(tmp_path / "load.csv")}
    inputs = Timeline(load_plant("house", files)).inputs
    hours = np.arange(25) * 3600
    assert inputs.weather.T_outdoor.at(hours - inputs.weather.utc_offset).argmax() == peak_hour
    assert inputs.tables["house.load_file"].series.means(hours).argmax() == peak_hour
    doubts = inputs.understanding(days=1).doubts
    assert ["give weather.utc_offset" in doubt for doubt in doubts] == [True] * (zone == "UTC")


@pytest.mark.parametrize("step", ["MS", "D"])
def test_the_mean_of_a_month_or_day_stays_in_its_place(tmp_path, step):
    dates = pd.date_range("2023-01-01", "2023-12-31", freq=step)
    table = pd.DataFrame({"date": dates, "T_outdoor": 2 * dates.month})
    table.to_csv(tmp_path / "w.csv", index=False)
    weather = WeatherSource(file=str(tmp_path / "w.csv")).load()
    assert "lack the swing between day and night" in weather.account.doubts[0]
    in_march = weather.T_outdoor.at(np.linspace(59, 90, 745) * 86400)
    assert in_march.mean() - 273.15 == pytest.approx(6, abs=0.001)


def test_an_archive_with_two_years_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for name in ("2020.epw", "2021.epw", "__MACOSX/._2020.epw"):
            archive.write(epw(tmp_path / "w", 24), name)
    with pytest.raises(InputError, match=r'of "2020.epw", "2021.epw"; unpack'):
        WeatherSource(file=str(tmp_path / "a.zip")).load()
