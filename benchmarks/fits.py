"""A fit of one certificate and a replay of one year, against a year of the example house.

The yardstick is the year on `direct` as release 0.1.0 runs it, from this repository's history.
"""

import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.release import YEAR_OF_RELEASE, release
from benchmarks.timing import HEATPUMP, Comparison, best_of, command_time
from building_demo import replay
from building_demo.monitoring import LOGS
from heatpump_component import fit_machine
from heatpump_component.fitting import TABLES

_CERTIFICATE = TABLES / "certificate.csv"


def measure() -> Iterator[Comparison | str]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        year = release().year_time()
        machine = fit_machine(_CERTIFICATE).machine
        in_process = best_of(3, lambda: fit_machine(_CERTIFICATE))
        command = command_time(*HEATPUMP, "fit", _CERTIFICATE, "-o", folder / "machine.toml")

        log = _year_of_hours(folder / "year.csv")
        with warnings.catch_warnings(action="ignore"):
            replay(log, machine)
            replayed = best_of(3, lambda: replay(log, machine))
        words = "replay", log, "--machine", folder / "machine.toml"
        replay_command = command_time(*HEATPUMP, *words)
    against = YEAR_OF_RELEASE
    yield Comparison("A fit of one certificate", in_process, against, year, "at most", 5)
    yield Comparison("The same, as a whole command", command, against, year, "at most", 5)
    yield Comparison("A replay of a year of hourly means", replayed, against, year, "at most", 2)
    yield Comparison("The same, as a whole command", replay_command, against, year, "at most", 2)


def _year_of_hours(path: Path) -> Path:
    """Repeat the example's week of winter, in which most hours have heat and many have frost."""
    week = pd.read_csv(LOGS / "log.csv", comment="#")
    hours = pd.date_range("2025-01-01", "2025-12-31 23:00", freq="h")
    week.iloc[np.arange(len(hours)) % len(week)].assign(time=hours).to_csv(path, index=False)
    return path
