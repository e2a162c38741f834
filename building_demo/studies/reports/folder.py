"""The name of a study's report, in a folder that may hold other reports.

A sweep, a search and a single run may share a folder, and each replaces only its own report. So a
study whose `report.html` is taken writes `sweep.html` or `optimise.html` instead.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from building_demo.results.files import REPORT
from heatpump_component import InputError
from heatpump_component.core.io.file_sets import FileSet


@dataclass(frozen=True)
class ReportKind:
    """The reports that one command writes."""

    command: str
    subjects: tuple[str, ...]
    """The words with which their titles can end, and by which they are recognised."""

    @property
    def recognisers(self) -> dict[str, Callable[[bytes], bool]]:
        """Both names of the report, for a `FileSet`."""
        return dict.fromkeys([REPORT, self._second_name], self._is_report)

    def name_in(self, folder: Path, inputs: Iterable[Path] = ()) -> str:
        """Return the name that the report has, or will get, in this folder."""
        try:
            FileSet(self.recognisers).check(folder, [REPORT], inputs)
        except InputError:
            return self._second_name
        return REPORT

    @property
    def _second_name(self) -> str:
        return f"{self.command}.html"

    def _is_report(self, start: bytes) -> bool:
        endings = (f": {subject}</title>".encode() for subject in self.subjects)
        return start.startswith(b"<!DOCTYPE html>") and any(end in start for end in endings)


OF_SWEEP = ReportKind("sweep", ("options compared", "cases compared"))
OF_SEARCH = ReportKind("optimise", ("search for the best plant",))
