"""Six monitored homes of HeatpumpMonitor.org, replayed with their certificates' machines."""

from dataclasses import replace
from unittest import mock

import numpy as np
import pandas as pd

import fleet
from building_demo import replay
from building_demo.monitoring.tables import T_SOURCE, T_SUPPLY
from support import quietly, shared_file
from yardsticks import carnot_SPF

YEAR = {"start": "2025-02", "end": "2026-01"}
CALIBRATED = {"start": "2025-02", "end": "2025-03"}
PREDICTED = {"start": "2025-04", "end": "2026-01"}

WITHOUT_PUMP = 228  # its meter includes an immersion heater instead


def log_of(home):
    return shared_file(f"field/home_{home}.csv.gz")


def machine_of(home):
    return fleet.machine_of(fleet.homes()["certificate"][home])


def replayed(home, machine, **options):
    boundary = "H3" if home == WITHOUT_PUMP else "H4"
    return quietly(replay, log_of(home), machine, boundary=boundary, **options)


def from_certificates():
    """Return each method's error in each home's electricity.

    Those of the SCOP and of hplib come with the data.
    """
    homes = fleet.homes()
    results = {home: replayed(home, machine_of(home), **YEAR) for home in homes.index}
    without = {
        home: replayed(home, machine_of(home).with_field_allowance(0), **YEAR).error
        for home in homes.index
    }
    errors = {
        "ours": {home: result.error for home, result in results.items()},
        "without allowance": without,
        "SCOP": homes["scop_error_pct"] / 100,
        "hplib": homes["hplib_error_pct"] / 100,
        "Carnot": {home: _carnot_error(result.totals) for home, result in results.items()},
    }
    return pd.DataFrame(errors)


def _carnot_error(totals):
    return totals["measured_spf"] / carnot_SPF(totals[T_SOURCE], totals[T_SUPPLY]) - 1


def by_cause(home):
    """Return a home's error as the replay gains one effect after another."""
    machine = machine_of(home)
    laboratory = machine.with_field_allowance(0)
    without_starts = replace(laboratory, startup_time_constant=0.0)

    def error(machine, **options):
        return replayed(home, machine, **YEAR, **options).error

    def as_they_are(periods, Q_flow, T, _):
        return [(np.ones_like(T), Q_flow, T, np.zeros_like(T))]

    with mock.patch("building_demo.monitoring.calls._hidden_parts", as_they_are):
        plain = [error(without_starts, pump_power=0), error(without_starts), error(laboratory)]
    return [*plain, error(laboratory), error(machine)]


def error_after_calibration(home, seen, unseen):
    """Calibrate on one period, and return the error in another."""
    machine = replayed(home, machine_of(home), calibrate=True, **seen).machine
    return replayed(home, machine, **unseen).error
