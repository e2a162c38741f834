"""Monitored homes and a measured run must meet the figures of docs/validation.md."""

import re

import numpy as np
import pytest

import fleet
import fleet_replays
import home_replays
from building_demo.monitoring.calls import HARD_RUN
from building_demo.monitoring.installation import installation_of
from heatpump_component.fitting.population import FIELD_ALLOWANCE
from home_replays import CALIBRATED, PREDICTED, YEAR, machine_of, replayed
from measured_run import MeasuredRun
from support import ROOT, as_claimed, claimed
from yardsticks import carnot_share

pytestmark = pytest.mark.validation

PAGE = (ROOT / "docs" / "validation.md").read_text("utf-8")
ROWS = {
    "ours": "Our machine",
    "without allowance": "The same, without the allowance",
    "Carnot": "The learnt share of Carnot's COP",
    "SCOP": "The declared SCOP",
    "hplib": "hplib's generic unit",
}


def sizes(errors):
    """Return the mean size of some errors, and their mean."""
    return [errors.abs().mean(), errors.mean()]


@pytest.mark.slow
def test_the_homes_from_their_certificates_alone():
    errors = home_replays.from_certificates()
    print(f"\nHomes:\n{errors.round(3)}\n{errors.apply(sizes).round(3)}")
    for method, row in ROWS.items():
        assert sizes(errors[method]) == as_claimed(row, 2)
    assert errors["ours"].tolist() == as_claimed("From the certificate alone, in the year", 6)
    assert errors["ours"].abs().mean() <= 0.06
    assert abs(errors["ours"].mean()) <= 0.03


@pytest.mark.long
def test_what_closes_the_gap():
    biases = np.mean([home_replays.by_cause(home) for home in fleet.homes().index], axis=0)
    print(f"\nBias by cause: {biases.round(3)}")
    assert biases.tolist() == as_claimed("Bias in the six homes", 5)


@pytest.mark.slow
def test_a_homes_measured_year_is_the_published_one():
    home = fleet.homes().loc[44]
    measured = replayed(44, machine_of(44), **YEAR).summary()["measured"]["energy_kWh"]
    assert [*measured.values()] == pytest.approx([home.year_heat_kWh, home.year_el_kWh], abs=1)


@pytest.mark.slow
def test_the_homes_calibrated_on_february_and_march():
    homes = fleet.homes().index
    errors = [home_replays.error_after_calibration(home, CALIBRATED, PREDICTED) for home in homes]
    print(f"\nCalibrated on February and March: {np.round(errors, 3)}")
    assert errors == as_claimed("Calibrated on February and March", 6)
    before = [replayed(home, machine_of(home), **PREDICTED).error for home in homes]
    assert before == as_claimed("From the certificate alone, from April", 6)
    sound = np.abs(errors)[~homes.isin([72, 810])].mean()
    assert sound <= float(re.search(r"sound sensors are ([\d.]+) %", PAGE)[1]) / 100 + 0.001


@pytest.mark.long
def test_the_homes_calibrated_on_november_and_december():
    periods = {"start": "2024-11", "end": "2024-12"}, {"start": "2025-01", "end": "2025-10"}
    homes = fleet.homes().query("first < '2024-11'").index
    errors = [home_replays.error_after_calibration(home, *periods) for home in homes]
    print(f"\nCalibrated on November and December: {np.round(errors, 3)}")
    assert errors == as_claimed("Calibrated on November and December", 5)


@pytest.mark.slow
def test_the_step_in_home_810_is_named():
    machine = replayed(810, machine_of(810), calibrate=True, **CALIBRATED).machine
    largest = replayed(810, machine, **PREDICTED).departures[0]
    assert largest.first >= "2025-10-25"
    assert largest.excess < 0


@pytest.mark.long
def test_the_starts_in_the_homes():
    measured = fleet.systems()["combined_starts"].reindex(fleet.homes().index).dropna()
    predicted = [
        replayed(home, machine_of(home), **YEAR).totals["starts"] for home in measured.index
    ]
    ratios = np.array(predicted) / measured
    print(f"\nStarts, predicted over measured: {ratios.round(1).tolist()}")
    assert f"{ratios.min():.0f} to {ratios.max():.0f} times as many starts" in PAGE


@pytest.mark.long
def test_the_heat_of_a_hot_water_run_is_that_of_the_teaching_group():
    teaching = fleet.systems().query("teaches")
    rated = [installation_of(fleet.machine_of(one)).Q_flow_rated for one in teaching["certificate"]]
    assert (teaching["water_heat_mean"] / rated).median() == pytest.approx(HARD_RUN, abs=0.025)


@pytest.mark.long
def test_the_allowance_is_the_one_that_the_teaching_group_gives():
    learnt = fleet_replays.learnt_allowance()
    print(f"\nAllowance {learnt:.4f}; share of Carnot's COP {carnot_share():.3f}")
    assert round(learnt, 2) == FIELD_ALLOWANCE


@pytest.mark.long
def test_the_judged_fleet_from_its_measured_means():
    systems = fleet.systems()
    SPFs = fleet_replays.compared(systems)
    everywhere = SPFs.div(SPFs.pop("measured"), axis=0) - 1
    errors = everywhere[~systems["teaches"]]
    print(f"\n{len(errors)} judged systems:\n{errors.apply(sizes).round(3)}")
    print(errors["ours"].groupby(systems["maker"]).agg(["mean", "count"]).round(3))
    print(f"All {len(systems)}:\n{everywhere.apply(sizes).round(3)}")
    for method, row in ROWS.items():
        assert sizes(errors[method]) == as_claimed(row, 2, after=2)
    one_model = errors["ours"][systems["certificate"] == "VWL 55/6 A 230V"]
    assert (
        f"{-100 * one_model.min():.0f} % too low to {100 * one_model.max():.0f} % too high" in PAGE
    )
    assert everywhere["ours"].abs().mean() < claimed("Both groups")[0]


@pytest.mark.slow
def test_half_of_a_sample_of_the_fleet_is_within_six_per_cent():
    """These share the homes' machines, so they need no further fit."""
    systems = fleet.systems()
    sample = systems[systems["certificate"].isin(fleet.homes()["certificate"])]
    SPFs = [
        fleet_replays.predicted_SPFs(system, [FIELD_ALLOWANCE]) for system in sample.itertuples()
    ]
    errors = np.ravel(SPFs) / sample["combined_cop"] - 1
    assert len(errors) > 5
    assert errors.abs().median() <= 0.06


@pytest.mark.slow
def test_the_measured_run_calibrated_on_its_first_hour(tmp_path):
    run = MeasuredRun(tmp_path)
    rest = run.replayed(run.calibrated(end="1 h"), start="1 h")
    running = rest.steps.query("speed > 0")
    power = (running["P_el [W]"] / running["measured_P_el [W]"] - 1).abs().mean()
    print(f"\nRWTH: electricity {rest.error:+.1%}, power {power:.1%}, {rest.step_errors}")
    assert [rest.error, power] == as_claimed("Electricity", 2)
    assert rest.step_errors["supply_with_flow_K"] < claimed("Supply temperature while")[0]
    assert rest.step_errors["supply_K"] < claimed("With the 1.6 hours")[0]

    whole = run.calibrated()
    error = run.replayed(whole, start="1 h").step_errors["supply_K"]
    print(f"RWTH: {error:.2f} K with a standing loss of {whole.condenser.UA_loss:.1f} W/K")
    assert error < claimed("The same, calibrated on all four hours")[0]
