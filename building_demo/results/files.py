"""A result's files: the report, the summary as JSON, and the series and months as CSV."""

import json
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from building_demo.plant_file import files_of
from building_demo.results.report import report
from building_demo.results.report_names import OF_RUN
from building_demo.results.result import Result
from heatpump_component.core.io.file_sets import FileSet

SUMMARY = "summary.json"

_BASELINE_PREFIX = "baseline_"
_NUMBER = "%.9g"

# A run replaces only files that an earlier run wrote. The functions below recognise those by their
# first bytes, and a table by these columns.
_TELLING_COLUMNS = {b"compressor [kWh]", b"unmet_hot_water [kWh]", b"extrapolation_hours"}


def _is_summary(start: bytes) -> bool:
    return all(b'"%s":' % key in start for key in (b"format", b"borehole_years", b"energy_kWh"))


def _is_table(start: bytes) -> bool:
    columns = start.splitlines()[0].split(b",")
    return columns[0] in (b"time [h]", b"month") and _TELLING_COLUMNS <= set(columns)


def _table_names(prefix: str, *, is_hourly: bool) -> list[str]:
    """Return the file names of a run's series and of its months."""
    series = "hourly" if is_hourly else "series"
    return [f"{prefix}{series}.csv", f"{prefix}monthly.csv"]


_FILES = FileSet(
    {
        SUMMARY: _is_summary,
        **OF_RUN.recognisers,
        **{
            f"{prefix}{name}.csv": _is_table
            for prefix in ("", _BASELINE_PREFIX)
            for name in ("hourly", "series", "monthly")
        },
    }
)


def check_folder(
    folder: Path, inputs: Iterable[Path], *, is_hourly: bool = True, has_baseline: bool = True
) -> None:
    """Refuse, before a run, a folder to which its results could not be written."""
    prefixes = ["", _BASELINE_PREFIX] if has_baseline else [""]
    tables = [name for prefix in prefixes for name in _table_names(prefix, is_hourly=is_hourly)]
    _FILES.check(folder, [SUMMARY, OF_RUN.name_in(folder), *tables], inputs)


def write_results(result: Result, folder: str | Path) -> list[Path]:
    """Write all the files or none, in place of those of an earlier run, and return their paths."""
    contents = {SUMMARY: json.dumps(result.summary(), indent=2, allow_nan=False) + "\n"}
    contents[OF_RUN.name_in(Path(folder))] = report(result)
    for prefix, run in (("", result), (_BASELINE_PREFIX, result.baseline)):
        if run is not None:
            interval_hours = run.series.index[0]
            names = _table_names(prefix, is_hourly=interval_hours == 1)
            months = run.monthly.to_csv(float_format=_NUMBER, lineterminator="\n")
            contents |= dict(zip(names, (_series_csv(run), months), strict=True))
    inputs = [Path(name) for name in files_of(result.plant).values()]
    return _FILES.write(Path(folder), contents, inputs)


def _series_csv(run: Result) -> str:
    """Return the series with its dates. pandas formats cell by cell, which is much slower."""
    table = run.series.reset_index()
    dates = np.datetime_as_string(run.dates.to_numpy(), unit="s")
    line = f"{_NUMBER}," * len(table.columns) + "%s\n"
    rows = (line % (*row.tolist(), date) for row, date in zip(table.to_numpy(), dates, strict=True))
    return ",".join([*table.columns, "date\n"]) + "".join(rows)
