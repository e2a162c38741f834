"""`heatpump replay`, against steady points, stepped machines and calculations by hand."""

import datetime
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from building_demo import replay, write_replay
from heatpump_cli.app import app
from heatpump_component import (
    HeatPump,
    InputError,
    Inputs,
    RunError,
    Stream,
    load_machine,
    rate_points,
)
from made_logs import (
    EXAMPLE,
    FLOW,
    HEAT,
    POWER,
    RETURN,
    SOURCE,
    SUPPLY,
    hourly,
    on_and_off,
    saved,
    winter_days,
)
from support import contents_of, kelvin, quietly


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def heatpump(*words):
    return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)


def replayed(log, machine, **options):
    pumps = {"pump_power": (20, "condenser"), "source_pump_power": (50, "evaporator")}
    usual = {key: P for key, (P, port) in pumps.items() if not machine.exchanger(port).is_air}
    return quietly(replay, saved(log, "log.csv"), machine, **(usual | options))


@pytest.fixture(scope="module")
def point(prototype):
    source = Stream(kelvin(0), prototype.evaporator.m_flow_rated)
    return HeatPump(prototype).steady(Inputs(evaporator=source, condenser=Stream(kelvin(30), 0.25)))


def steady_log(point, hours=24, load=1.0):
    """The prototype's steady point, or a share of its heat with the same inlet and flow."""
    supply = 30 + load * (point.condenser.T_out - kelvin(30))
    row = {SOURCE: 0, RETURN: 30, SUPPLY: supply, HEAT: load * point.condenser.Q_flow}
    times = pd.date_range("2025-01-01", periods=hours, freq="h", name="time")
    return pd.DataFrame(row | {POWER: load * point.P_el}, times)


@pytest.mark.parametrize(("boundary", "pumps"), [("H1", 0), ("h2", 50), ("H3", 50), ("H4", 70)])
def test_a_steady_point_takes_its_own_power_and_the_pumps_within_the_meter(
    prototype, point, boundary, pumps
):
    energy = replayed(steady_log(point), prototype, boundary=boundary).energy_kWh
    assert energy["heat"] == pytest.approx(24e-3 * point.condenser.Q_flow)
    # The replay takes water's heat capacity as constant, which moves the inlet by millikelvins.
    assert energy["electricity"] == pytest.approx(24e-3 * (point.P_el + pumps), rel=1e-3)


def test_at_half_load_it_cycles_three_times_an_hour_and_pays_for_each_start(prototype, point):
    machine = replace(prototype, condenser=replace(prototype.condenser, UA_loss=0.0))
    result = replayed(steady_log(point, load=0.5), machine, boundary="H1")
    run_hours = 24 * (0.5 + 3 * machine.startup_time_constant / 3600)
    running = point.P_el - machine.standby_power
    assert result.totals["starts"] == pytest.approx(72, rel=1e-3)
    assert result.energy_kWh["compressor"] == pytest.approx(1e-3 * running * run_hours, rel=3e-3)


def test_standstill_costs_standby_and_the_pump_that_a_flow_shows(prototype, point):
    log = steady_log(point, hours=10, load=0).assign(**{FLOW: [0.0] * 6 + [0.5] * 4})
    log[HEAT] = [0] * 6 + [-100] * 4
    result = replayed(log, prototype)
    assert result.energy_kWh["electricity"] == pytest.approx(10e-3 * prototype.standby_power + 0.08)
    assert result.energy_kWh["heat"] == pytest.approx(-0.4)
    assert result.spf is None
    assert len(write_replay(result, "out")) == 6


def test_the_logs_power_never_enters_the_prediction(prototype):
    log = hourly(on_and_off(prototype, dt=60))
    logs = log, log.assign(**{POWER: 3 * log[POWER]}), log.drop(columns=POWER)
    plain, tripled, without = (replayed(one, prototype).summary() for one in logs)
    assert (
        plain["energy_kWh"] == tripled["energy_kWh"] == pytest.approx(without["energy_kWh"], 1e-12)
    )
    assert tripled["measured"]["spf"] == pytest.approx(plain["measured"]["spf"] / 3)
    assert "measured" not in without


@pytest.mark.parametrize("step", ["10s", "1min", "5min"])
def test_a_fine_log_gives_the_electricity_of_the_machine_that_made_it(prototype, step):
    log = on_and_off(prototype).drop(columns="speed").resample(step).mean()
    result = replayed(log, prototype, boundary="H1")
    assert result.totals["starts"] >= 6
    # The replay leaves out the heat that the condenser stores at a start and loses at rest.
    assert -0.04 < result.error < 0.01


def test_with_the_speed_a_fine_log_is_also_stepped(prototype):
    result = replayed(on_and_off(prototype), prototype, boundary="H1")
    assert result.step_errors == pytest.approx(dict.fromkeys(result.step_errors, 0), abs=1e-3)
    assert "steps.csv" in [path.name for path in write_replay(result, "out")]


def test_heat_beyond_the_machine_comes_from_a_backup_or_is_left_out(prototype, point):
    log = steady_log(point).drop(columns=RETURN).assign(**{HEAT: 3 * point.condenser.Q_flow})
    with_backup, without = (replayed(log, prototype, boundary=name) for name in ("H3", "H2"))
    backup = with_backup.energy_kWh["backup"]
    assert backup == pytest.approx(with_backup.energy_kWh["heat"] / 2, rel=0.05)
    assert with_backup.energy_kWh["electricity"] - without.energy_kWh[
        "electricity"
    ] == pytest.approx(backup)
    assert without.energy_kWh["heat"] + without.energy_kWh["unmet"] == pytest.approx(
        with_backup.energy_kWh["heat"]
    )
    assert all("is too small" in " ".join(one.warnings) for one in (with_backup, without))


def test_heat_beyond_the_greatest_speed_is_made_at_that_speeds_cop(prototype, point):
    log = steady_log(point).drop(columns=RETURN)
    SPFs = [
        replayed(log.assign(**{HEAT: share * log[HEAT]}), prototype, boundary="H1").spf
        for share in (1.1, 1.5, 5)
    ]
    assert SPFs == pytest.approx([point.COP] * 3, rel=0.01)  # the standby's share differs
    too_small = replayed(log.assign(**{HEAT: 5 * log[HEAT]}), prototype, boundary="H1")
    assert (too_small.error, too_small.departures) == (None, [])


def test_a_power_that_is_logged_less_often_is_held(prototype):
    log = on_and_off(prototype)
    sparse = replayed(log.assign(**{POWER: log[POWER].iloc[::3]}), prototype)
    assert sparse.error == pytest.approx(replayed(log, prototype).error, abs=1e-3)
    assert "P_el is missing briefly" in sparse.warnings[0]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda log: {POWER: 0}, "P_el is zero throughout"),
        (lambda log: {POWER: log[POWER].iloc[:20]}, "P_el has too few values"),
        (lambda log: {HEAT: -log[HEAT]}, "Check its sign"),
        (lambda log: {"speed": 0}, "while the speed is 0"),
        (lambda log: {"mode": np.arange(len(log)) < 360}, "1 h skipped, because the unit cools"),
    ],
)
def test_a_log_that_cannot_be_right_gets_a_warning(prototype, change, words):
    log = on_and_off(prototype)
    assert words in " ".join(replayed(log.assign(**change(log)) * 1, prototype).warnings)


def test_dates_may_choose_the_period(prototype, point):
    day = datetime.date(2025, 1, 2)
    assert replayed(steady_log(point, 72), prototype, start=day, end=day).totals["hours"] == 24


def test_heat_at_which_protection_stops_the_machine_comes_from_the_backup(prototype, point):
    energy = replayed(steady_log(point).assign(**{SUPPLY: 80, RETURN: 75}), prototype).energy_kWh
    assert (energy["compressor"], energy["backup"]) == pytest.approx((0, energy["heat"]))


def test_it_says_what_it_skipped_and_compares_the_same_hours(prototype, point):
    log = steady_log(point, hours=48)
    log.iloc[5:8, log.columns.get_loc(POWER)] = np.nan
    log.iloc[20:22] = 0, 18, 14, -3000, 700
    summary = replayed(log.drop(log.index[30:40]), prototype, boundary="H1").summary()
    skipped = {one["reason"]: one["hours"] for one in summary["skipped"]}
    assert sorted(skipped.values()) == [2, 3, 10]
    assert skipped["the unit cools"] == 2
    assert (summary["hours"], summary["whole_log"]["hours"]) == (48 - 15, 48 - 12)
    assert summary["measured"]["energy_kWh"]["electricity"] == pytest.approx(33e-3 * point.P_el)
    assert summary["error"] == pytest.approx(0, abs=2e-3)


@pytest.mark.parametrize("has_dates", [True, False])
def test_it_names_the_days_on_which_the_unit_departs(prototype, point, has_dates):
    log = steady_log(point, hours=60 * 24)
    log.loc["2025-01-10":"2025-01-19", POWER] *= 1.3
    log.loc["2025-01-14", POWER] /= 1.3  # one good day does not end it
    log.loc["2025-02-05":"2025-02-08", POWER] *= 0.8
    log.loc["2025-02-20", POWER] *= 1.16  # one day that is a little off is not named
    log = log if has_dates else log.reset_index(drop=True).rename_axis("time [h]")
    result = replayed(log, prototype, boundary="H1")
    days = (
        ["2025-01-10", "2025-01-19", "2025-02-05", "2025-02-08"]
        if has_dates
        else ["10", "19", "36", "39"]
    )
    assert [day for one in result.departures for day in (one.first, one.last)] == days
    assert [one.excess for one in result.departures] == pytest.approx([0.27, -0.2], abs=2e-3)
    for table in (result.monthly, result.daily, result.by_source_temperature):
        assert table["electricity [kWh]"].sum() == pytest.approx(result.energy_kWh["electricity"])
    write_replay(result, "out")
    assert (
        str(result.departures[0]).encode() in contents_of(result.log.parent / "out")["report.html"]
    )


def test_the_command_prints_json_alone_and_replaces_only_its_own_files(point, tmp_path):
    saved(steady_log(point).rename(columns={POWER: "meter"}), name := "<b>&.csv")
    words = "replay", name, "--machine", "uceeb-prototype", "--column", "P_el [W]=meter"
    assert "measured SPF" in heatpump(*words, "--out", "out").stdout
    summary = json.loads(heatpump(*words, "--out", "out", "--json").stdout)
    for part in (summary, summary["measured"]):
        assert part["spf"] == pytest.approx(
            part["energy_kWh"]["heat"] / part["energy_kWh"]["electricity"]
        )
    files = contents_of(tmp_path / "out")
    assert json.loads(files["summary.json"]) == summary
    assert b"&lt;b&gt;&amp;.csv" in files["report.html"]
    assert b"<b>&" not in files["report.html"]

    (tmp_path / "out" / "daily.csv").write_text("my own")
    refused = heatpump(*words, "--out", "out")
    assert (refused.exit_code, (tmp_path / "out" / "daily.csv").read_text()) == (2, "my own")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--boundary H5", 'boundary is "H5"; expected one of H1, H2, H3, H4'),
        ("--calibrate", "--calibrate needs a file"),
        ("-o new.toml", "-o is for the machine of --calibrate"),
        ("--calibrate -o log.csv", "log.csv"),
        ("--calibrate -o out/summary.json --out out", "summary.json"),
        ("--calibrate -o new.toml", "has no column P_el; expected one to calibrate on"),
        ("--pump-power -5", "--pump-power is -5 W; expected 0 W to"),
        ("--stamps middle", "expected one of start, end"),
        ("--longest-gap never", "longest_gap"),
        ("--time-zone Mars", "time_zone"),
    ],
)
def test_bad_input_is_refused_and_writes_nothing(point, tmp_path, words, message):
    saved(steady_log(point).drop(columns=POWER), "log.csv")
    before = contents_of(tmp_path)
    done = heatpump("replay", "log.csv", "--machine", "uceeb-prototype", *words.split())
    assert done.exit_code == 2
    assert message in done.stderr
    assert contents_of(tmp_path) == before


def test_a_log_without_running_cannot_calibrate(prototype, point):
    with pytest.raises(InputError, match=r"log\.csv: has heat and a measured P_el for 0 h"):
        replayed(steady_log(point, load=0).assign(**{POWER: 12}), prototype, calibrate=True)


@pytest.fixture(scope="module")
def machine():
    return load_machine("generic-r290-air")


@pytest.fixture(scope="module")
def week(machine):
    return winter_days(machine, 7)


@pytest.mark.slow
class TestAnInverterInAir:
    @pytest.mark.parametrize("step", ["1min", "15min", "30min", "1h"])
    def test_any_step_gives_the_electricity_of_the_stepped_machine(self, machine, week, step):
        result = replayed(week.drop(columns="speed").resample(step).mean(), machine, boundary="H2")
        assert result.totals["defrosts"] > 20
        assert abs(result.error) < 0.015  # frost is in closed form, and runs are only inferred

    def test_the_example_is_that_machine(self, machine):
        assert abs(quietly(replay, EXAMPLE, machine).error) < 0.015

    def test_calibration_finds_a_worse_unit_and_predicts_other_days(self, machine, tmp_path):
        efficiency = tuple(0.85 * c for c in machine.compressor.isentropic_efficiency)
        worse = replace(machine.compressor, isentropic_efficiency=efficiency)
        saved(
            hourly(winter_days(replace(machine, compressor=worse, standby_power=28.0), 12)),
            "log.csv",
        )
        words = "replay", "log.csv", "--boundary", "H2", "--json", "--machine"
        fitted = heatpump(
            *words, machine.name, "--to", "2025-01-06", "--calibrate", "-o", "new.toml"
        )
        assert json.loads(fitted.stdout)["calibration"]["daily_error"] < 0.02

        before, after = (
            json.loads(heatpump(*words, name, "--from", "2025-01-07").stdout)["error"]
            for name in (machine.name, "new.toml")
        )
        assert before < -0.1
        assert abs(after) < 0.02
        found = load_machine("new.toml")
        assert found.standby_power == pytest.approx(28, rel=0.02)
        assert found.startup_time_constant == machine.startup_time_constant
        assert "the log log.csv from 1 Jan 2025" in found.calibration.source
        assert found.calibration.summary.endswith("in a day's electricity.")

    def test_a_short_log_is_judged_by_its_days_and_on_or_off_is_no_speed(self, machine, week):
        log = week["2025-01-05":"2025-01-06"]
        result = replayed(
            log.assign(speed=np.sign(log["speed"])), machine, boundary="H2", calibrate=True
        )
        assert result.calibrated.error == pytest.approx(
            result.daily["error"].abs().mean(), abs=1e-3
        )
        assert result.machine.compressor.swept_volume == machine.compressor.swept_volume
        assert [text[:29] for text in result.warnings if "log.csv" not in text] == [
            "The calibration rests on only"
        ]

    @pytest.mark.parametrize(
        ("options", "message"),
        [
            ({"inputs": {"evaporator.X_in": 0.5}}, "more than the air can hold"),
            ({"source_pump_power": 80}, "the evaporator has air and no pump"),
        ],
    )
    def test_what_air_cannot_have_is_refused(self, machine, options, message):
        with pytest.raises(InputError, match=message):
            quietly(replay, EXAMPLE, machine, **options)

    def test_a_power_that_no_machine_explains_gives_none(self, machine, week):
        log = hourly(week)
        with pytest.raises(RunError, match="No machine like"):
            replayed(log.assign(**{POWER: 6 * log[POWER]}), machine, calibrate=True)


@pytest.mark.slow
@pytest.mark.parametrize("without", [[], ["speed"]], ids=["with speed", "without speed"])
def test_a_fine_log_gives_start_up_time_heat_capacity_and_standing_loss(prototype, without):
    condenser = replace(prototype.condenser, heat_capacity=25e3, UA_loss=4.0)
    true = replace(prototype, startup_time_constant=75.0, condenser=condenser)
    log = on_and_off(true).drop(columns=without)
    found = replayed(log, prototype, boundary="H1", calibrate=True).machine
    numbers = found.startup_time_constant, found.condenser.heat_capacity, found.condenser.UA_loss
    assert numbers == pytest.approx((75, 25e3, 4), rel=0.05)  # the priors pull a little


@pytest.mark.slow
@pytest.mark.parametrize(("name", "supply"), [("r32-split", 38), ("gas-engine-water", 45)])
def test_a_machine_of_another_kind_takes_what_its_steady_point_does(name, supply):
    machine = load_machine(name)
    (values,) = quietly(rate_points, machine, ["A12/A20" if "split" in name else f"W10/W{supply}"])
    row = {key: values[key] - kelvin(0) for key in (SOURCE, SUPPLY)} | {
        HEAT: values["condenser.Q_flow"]
    }
    log = pd.DataFrame(row, pd.RangeIndex(10, name="time [h]"))
    energy = replayed(log, machine, boundary="H2" if "split" in name else "H1").energy_kWh
    bought = values["P_el"], values.get("P_fuel", 0)
    # The humidity and the flows are the replay's usual ones, and not quite those of the point.
    assert (100 * energy["electricity"], 100 * energy["fuel"]) == pytest.approx(bought, rel=0.03)
