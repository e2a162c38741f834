"""Our own parsers, on damaged copies of good input: a result or a clear refusal, and nothing else.

`FUZZ_EXAMPLES=20000 pytest tests/test_fuzzing.py` searches for longer.
"""

import contextlib
import io
import json
import os
import warnings
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from building_demo import load_plant, load_study
from building_demo.inputs.draws import Draws
from building_demo.inputs.understanding import WeatherFacts
from building_demo.inputs.weather_files import WeatherSource
from building_demo.plant_file import plant_file_text
from building_demo.studies.variables import cases_of
from fmu_src import HeatPumpSlave
from fmu_src.instance import Instance
from fmu_src.manifest import manifest_of
from heatpump_component import HeatPumpWarning, InputError
from heatpump_component.rating.points import POINT_COLUMNS, parse_point, read_points

fuzz = settings(
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", 100)),
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
PIECES = [
    *"\n\r\t ,;.:/-+\"'#[]()=%e09\0\xff°²\u0663",
    *(
        "nan",
        "inf",
        "1e999",
        "-1",
        "99999999999999999999",
        "none",
        "null",
        "true",
        "[]",
        "{}",
        "..",
    ),
]
HOURS = range(1, 25)
WEATHER = {
    "epw": "LOCATION,A,-,-,-,1,48.1,11.5,1,500\nDATA PERIODS,1,1,Data,Sunday,1/1,1/1\n"
    + "".join(f"2001,1,1,{h},0,?,5,1,80,9e4,0,0,0,50,0,20,0\n" for h in HOURS),
    "tmy3": '1,"A",AK,-9,55.3,-160.5,7\nDate (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),DHI (W/m^2),'
    "Dry-bulb (C),RHum (%)\n" + "".join(f"01/01/1997,{h:02}:00,50,20,5,80\n" for h in HOURS),
    "tmy2": " 12839 MIAMI FL -5 N 25 48 W 80 16 2\n"
    + "".join(f" 620101{h:02}{'0' * 58}0200{'0' * 8}080{'0' * 60}\n" for h in HOURS),
    "mos": "#1\ndouble tab1(24,30)\n#LOCATION,A,-,-,-,1,48.1,11.5,1,500\n"
    + "".join(f"{3600 * h}\t5\t1\t80\t9e4\t0\t0\t0\t50\t0\t20\n" for h in HOURS),
    "pvgis": "Latitude (decimal degrees): 45\nLongitude (decimal degrees): 8\n"
    "Irradiance Time Offset (h): 0.17\ntime(UTC),T2m,RH,G(h),Gd(h)\n"
    + "".join(f"20180101:{h - 1:02}00,5,80,50,20\n" for h in HOURS),
    "dwd": "Rechtswert : 3936500\nHochwert : 2449500\nMM DD HH t RF B D\n***\n"
    + "".join(f"1 1 {h} 5 80 30 20\n" for h in HOURS),
    "table": "time;T_outdoor [degC]\n" + "".join(f"01.01.2025 {h - 1}:00;5,5\n" for h in HOURS),
    "meteonorm": " 103840Berlin/Tempelhof   1  N 52 28 E  13 24    50\n"
    + "".join(f" 050101{h:02}{'0' * 58}0200{'0' * 8}080{'0' * 60}\n" for h in HOURS),
    "nsrdb": "Source,Location ID,Latitude,Longitude,Time Zone,Elevation\nNSRDB,1,40,-105,-7,1500\n"
    "Year,Month,Day,Hour,Minute,GHI,Temperature\n"
    + "".join(f"2018,1,1,{h - 1},30,50,5\n" for h in HOURS),
    "open-meteo": "latitude,longitude,elevation,utc_offset_seconds,timezone\n"
    "48,2,40,3600,Europe/Paris\n\ntime,temperature_2m (°C),shortwave_radiation (W/m²)\n"
    + "".join(f"2020-01-01T{h - 1:02}:00,5,50\n" for h in HOURS),
    "power": "-BEGIN HEADER-\nDates: in LST\nLocation: Latitude 50 Longitude 14\nT2M Air (C)\n"
    "ALLSKY_SFC_SW_DWN Sun (Wh/m^2)\n-END HEADER-\nYEAR,MO,DY,HR,T2M,ALLSKY_SFC_SW_DWN\n"
    + "".join(f"2020,1,1,{h - 1},5,50\n" for h in HOURS),
}
LOGS = [
    "12\n" * 365,
    "time [h],Q_flow\n0,1\n12,2\n",
    "time,Q_flow [kWh meter]\n2023-01-01T00:00+01:00,1\n2023-01-01T02:10+01:00,2.5\n",
    "Date;Time [Europe/Berlin];volume_flow [L]\n1.1.23;0:00;1,5\n1.1.23;1:00;1.200\n",
    "Date/Time,Q_flow [W](Hourly)\n 01/01  23:00:00,1\n 01/01  24:00:00,2\n",
    ",Q_flow\n1672531200,1\n1672534800,2\n1672538400,\n1672542000,2\n",
    "time [days since 1900-01-01],Q_flow\n44925,1\n44926,2\n",
    "year,doy,hour,Q_flow\n2023,1,0,1\n2023,1,1,2\n",
    'time,Q_flow\n"Jan 1, 2023 1:00 AM CET",1\n"Jan 1, 2023 2:00 AM CET",2\n',
]
POINTS = "evaporator.T_in [degC],condenser.T_out,P_el [kW]\n0,35,1.2\n-5,55,1.9\n"


@st.composite
def damaged(draw, good, pieces=PIECES):
    """Cut, overwrite or insert in up to four places, half of them near the start."""
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, min(len(good), 200)) | st.integers(0, len(good)))
        cut = draw(st.sampled_from([0, 1, 2, 5, 40, 10_000]))
        good = good[:start] + draw(st.sampled_from([*pieces, good[:0]])) + good[start + cut :]
    return good


@contextlib.contextmanager
def result_or_refusal():
    with warnings.catch_warnings(action="ignore", category=HeatPumpWarning):
        try:
            yield
        except InputError as refusal:
            assert "\n" not in str(refusal)  # noqa: PT017


def written(folder, content):
    (folder / "input").write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / "input"


@fuzz
@given(text=st.sampled_from(["4,5 kW", "1 500 Btu/h", "2e3 kg*m^2/s³"]).flatmap(damaged))
def test_quantities(text):
    with result_or_refusal():
        assert np.isfinite(POINT_COLUMNS["P_el"].read(text))


@fuzz
@given(text=damaged("B-2.5/W55/10"))
def test_point_notation(prototype, text):
    with result_or_refusal():
        assert np.isfinite([*parse_point(text, prototype).values.values()]).all()


@fuzz
@given(text=damaged(POINTS))
def test_tables(tmp_path, text):
    with result_or_refusal():
        for point in read_points(written(tmp_path, text)):
            assert np.isfinite([*point.values.values()]).all()


def workbook():
    book = openpyxl.Workbook()
    for line in POINTS.splitlines():
        book.active.append(line.split(","))
    book.save(packed := io.BytesIO())
    return packed.getvalue()


@fuzz
@given(content=damaged(workbook(), [b"\0", b"\xff", b"PK"]))
def test_workbooks(tmp_path, content):
    with result_or_refusal():
        assert read_points(written(tmp_path, content))


def archive():
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as files:
        files.writestr(zipfile.ZipInfo("points.csv"), POINTS, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


@fuzz
@given(content=damaged(archive(), [b"\0", b"\xff", b"\x01", b"\x0c", b"\x0e", b"PK"]))
def test_archives(tmp_path, content):
    with result_or_refusal():
        assert read_points(written(tmp_path, content))


@pytest.mark.parametrize("kind", WEATHER)
@fuzz
@given(data=st.data())
def test_weather(tmp_path, kind, data):
    assert (
        len(WeatherSource(file=str(written(tmp_path, WEATHER[kind]))).load().T_outdoor.values) == 24
    )
    with result_or_refusal():
        path = written(tmp_path, data.draw(damaged(WEATHER[kind])))
        weather = WeatherSource(file=str(path)).load()
        assert np.isfinite(weather.T_outdoor.at(np.arange(0.0, 9e4, 1e4))).all()
        assert np.isfinite(weather.facade_irradiance).all()
        assert "nan" not in WeatherFacts.of(weather, 1).in_words(0)
        assert all(weather.doubts(uses_humidity=True, uses_sunshine=True))


@pytest.mark.parametrize("log", LOGS, ids=range(len(LOGS)))
@fuzz
@given(data=st.data())
def test_logs(tmp_path, log, data):
    assert Draws(file=str(written(tmp_path, log))).power().values.all()
    with result_or_refusal():
        power = Draws(file=str(written(tmp_path, data.draw(damaged(log))))).power()
        assert np.isfinite(power.means(np.arange(0.0, 9e4, 1e4))).all()


@fuzz
@given(data=st.data())
def test_plant_files(tmp_path, data):
    lines = plant_file_text(load_plant("retrofit"), "", None).splitlines()
    good = "\n".join(line for line in lines if not line.startswith("#"))
    with result_or_refusal():
        assert load_plant(written(tmp_path, data.draw(damaged(good)))).longest_step()[0] > 0


@fuzz
@given(text=damaged('days = 2\n[vary]\ntank.volume = "200..400:3"\ndraws.profile = ["S", "M"]'))
def test_study_files(tmp_path, text):
    with result_or_refusal():
        study = load_study(written(tmp_path, text))
        assert cases_of(study.variables(), study.samples, 1)


@pytest.fixture(scope="module")
def instance(prototype):
    return Instance(manifest_of(prototype))


@pytest.fixture(scope="module")
def saved(instance):
    instance.initialise()
    instance.step(60)
    return json.dumps(instance.save())


@fuzz
@given(data=st.data())
def test_saved_state(instance, saved, data):
    with result_or_refusal():
        instance.restore(HeatPumpSlave._fmu_state_from_bytes(data.draw(damaged(saved)).encode()))
        assert instance.save() == json.loads(saved)
