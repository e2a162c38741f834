"""A result's files: the report, the summary as JSON, and the series and months as CSV."""

import json
from pathlib import Path

from building_demo.results.report import report
from building_demo.results.result import Result
from heatpump_component.core.files import check_destination, write_atomically

REPORT = "report.html"


def check_folder(folder: Path, inputs: list[Path]) -> None:
    """Refuse, before a run, a folder to which its results could not be written."""
    tables = (
        f"{prefix}{name}.csv"
        for prefix in ("", "baseline_")
        for name in ("hourly", "series", "monthly")
    )
    for name in (REPORT, "summary.json", *tables):
        check_destination(folder / name, inputs)


def write_results(result: Result, folder: str | Path) -> list[Path]:
    """Write the files, replacing those of an earlier run, and return their paths."""
    contents = {"summary.json": json.dumps(result.summary(), indent=2, allow_nan=False) + "\n"}
    contents[REPORT] = report(result)
    for prefix, run in (("", result), ("baseline_", result.baseline)):
        if run is not None:
            series = "hourly" if run.series.index[0] == 1 else "series"
            for name, table in ((series, run.series), ("monthly", run.monthly)):
                contents[f"{prefix}{name}.csv"] = table.to_csv(
                    float_format="%.9g", lineterminator="\n"
                )
    for name, content in contents.items():
        write_atomically(Path(folder, name), content)
    return [Path(folder, name) for name in contents]
