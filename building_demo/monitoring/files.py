"""A replay's files: the report, the summary as JSON, and its tables as CSV."""

import json
from collections.abc import Iterable
from pathlib import Path

from building_demo.monitoring import listing, plots, tables
from building_demo.monitoring.departures import LEAST_SHARE
from building_demo.monitoring.result import Replay
from building_demo.results.files import SUMMARY
from building_demo.results.pages import embedded, page
from building_demo.results.report_names import OF_REPLAY
from heatpump_component.core.io.file_sets import FileSet
from heatpump_component.machine_file import machine_file_text

_TABLES = "series", "daily", "monthly", "by_source_temperature", "steps"


# A replay replaces only files that an earlier one wrote, which it knows by their first bytes.
def _is_summary(start: bytes) -> bool:
    return all(b'"%s":' % key in start for key in (b"format", b"understood", b"field_allowance"))


def _is_table(start: bytes) -> bool:
    columns = set(start.splitlines()[0].decode(errors="replace").split(","))
    of_periods = {tables.MEASURED_HEAT, "extrapolation_hours"}
    return of_periods <= columns or {tables.POWER, f"measured_{tables.POWER}"} <= columns


_FILES = FileSet(
    {
        SUMMARY: _is_summary,
        **OF_REPLAY.recognisers,
        **{f"{name}.csv": _is_table for name in _TABLES},
    }
)


def check_folder(folder: Path, others: Iterable[Path]) -> None:
    """Refuse, before a replay, a folder in which its files would replace the user's or `others`."""
    tables = [f"{name}.csv" for name in _TABLES]
    _FILES.check(folder, [SUMMARY, OF_REPLAY.name_in(folder), *tables], others)


def write_replay(result: Replay, folder: str | Path) -> list[Path]:
    """Write all the files or none, in place of those of an earlier replay, and return them."""
    contents = {SUMMARY: json.dumps(result.summary(), indent=2, allow_nan=False) + "\n"}
    contents[OF_REPLAY.name_in(Path(folder))] = report(result)
    for name in _TABLES:
        if (table := getattr(result, name)) is not None:
            contents[f"{name}.csv"] = table.to_csv(float_format="%.9g", lineterminator="\n")
    return _FILES.write(Path(folder), contents, [result.log])


def report(result: Replay) -> str:
    """Return the report, which is one HTML page that needs no other file."""
    figures = {
        draw.__name__: draw(result) for draw in (plots.days, plots.months, plots.temperatures)
    }
    if result.steps is not None:
        figures["steps"] = plots.steps(result.steps)
    return page(
        "replay.html",
        result=result,
        summary=result.summary(),
        figures={name: embedded(figure) for name, figure in figures.items()},
        source="outdoor" if result.machine.has_air_source else "source",
        bin_width=tables.BIN_WIDTH,
        departure_share=LEAST_SHARE,
        breakdown=listing.breakdown(result),
        changes=listing.changes(result.calibrated) if result.calibrated else (),
        machine_file=machine_file_text(result.machine),
    )
