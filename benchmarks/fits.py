"""A fit of one certificate, against a year of the example house on `direct`.

The yardstick is the year as release 0.1.0 runs it, taken from this repository's history.
"""

import sys
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import HEATPUMP, Comparison, best_of, command_time, output_of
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

        fit_machine(_CERTIFICATE)
        in_process = best_of(3, lambda: fit_machine(_CERTIFICATE))
        command = command_time(*HEATPUMP, "fit", _CERTIFICATE, "-o", folder / "machine.toml")
    against = "A year on `direct` in release 0.1.0"
    yield Comparison("A fit of one certificate", in_process, against, year, "at most", 5)
    yield Comparison("The same, as a whole command", command, against, year, "at most", 5)
