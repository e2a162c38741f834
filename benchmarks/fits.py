"""A fit of one certificate and a replay of one year, against a year of the example house.

The yardstick is the year on `direct` as release 0.1.0 runs it, from this repository's history.
"""

import sys
import tarfile
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import HEATPUMP, Comparison, best_of, command_time, output_of
from building_demo import replay
from building_demo.monitoring import LOGS
from heatpump_component import fit_machine
from heatpump_component.fitting import TABLES

_RELEASE = "c6485a5"
_CERTIFICATE = TABLES / "certificate.csv"

# A program that times the year of the package in a folder, after a day has loaded its kernels.
_YEAR = """
import sys, timeit, warnings
sys.path.insert(0, sys.argv[1])
warnings.simplefilter("ignore")
from building_demo import load_plant, simulate
house = load_plant("house")
simulate(house, days=1, engine="direct", baseline=False)
year = lambda: simulate(house, engine="direct", baseline=False)
print(min(timeit.repeat(year, number=1, repeat=3)))
"""


def measure() -> Iterator[Comparison | str]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        output_of("git", "archive", "--output", folder / "release.tar", _RELEASE)
        with tarfile.open(folder / "release.tar") as archive:
            archive.extractall(folder, filter="data")
        year = float(output_of(sys.executable, "-c", _YEAR, folder))

        machine = fit_machine(_CERTIFICATE).machine
        in_process = best_of(3, lambda: fit_machine(_CERTIFICATE))
        command = command_time(*HEATPUMP, "fit", _CERTIFICATE, "-o", folder / "machine.toml")

        log = _year_of_hours(folder / "year.csv")
        with warnings.catch_warnings(action="ignore"):
            replay(log, machine)
            replayed = best_of(3, lambda: replay(log, machine))
        words = "replay", log, "--machine", folder / "machine.toml"
        replay_command = command_time(*HEATPUMP, *words)
    against = "A year on `direct` in release 0.1.0"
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
