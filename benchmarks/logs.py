"""Reading a year of a log at steps of 10 s, against pandas reading the same file with its dates."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import Comparison, output_of

_STEP = 10  # s
_RUNS = 3

_SPELLINGS = {
    "Reading a year at steps of 10 s": "%Y-%m-%d %H:%M:%S",
    "The same, with stamps such as 31.01.2023": "%d.%m.%Y %H:%M:%S",
}

# Each reader runs in a process of its own, so that the peak of memory is its alone.
_PROGRAM = """
import resource, sys, time
from pathlib import Path
import pandas as pd
from building_demo.inputs.draws import COLUMNS
from building_demo.inputs.series_files import read_series
path, day_first, start = Path(sys.argv[1]), sys.argv[2].startswith("%d"), time.perf_counter()
{}
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""
_OURS = "assert read_series(path, COLUMNS).series.whole_years == 1"
# pandas is fastest if it finds the format itself.
_PANDAS = "assert pd.read_csv(path, parse_dates=[0], dayfirst=day_first).time.dtype.kind == 'M'"


def measure() -> Iterator[Comparison | str]:
    peaks = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "log.csv"
        for work, spelling in _SPELLINGS.items():
            _log().to_csv(path, index=False, date_format=spelling)
            ours, kilobytes = _best(_OURS, path, spelling)
            theirs, _ = _best(_PANDAS, path, spelling)
            peaks.append(kilobytes)
            yield Comparison(work, ours, "`pandas.read_csv` with dates", theirs, "at most", 3)
    yield f"Reading that year takes {max(peaks) / 1e6:.2f} GB at its peak; the target is 2 GB."


def _log() -> pd.DataFrame:
    """Return a load with noise. One row in a thousand is missing, so it must be resampled."""
    random = np.random.default_rng(1)
    times = pd.date_range("2023-01-01", "2024-01-01", freq=f"{_STEP}s", inclusive="left")
    log = pd.DataFrame({"time": times, "Q_flow [W]": random.uniform(0, 8000, len(times)).round(1)})
    return log[random.random(len(log)) > 1e-3]


def _best(reader: str, path: Path, spelling: str) -> tuple[float, float]:
    """Return the seconds of the fastest run, and its peak of memory in kB."""
    program = _PROGRAM.format(reader)
    runs = (output_of(sys.executable, "-c", program, path, spelling) for _ in range(_RUNS))
    seconds, kilobytes = min(tuple(map(float, run.split())) for run in runs)
    return seconds, kilobytes
