"""The name of a report, in a folder that may hold other reports.

A study may share its folder with another study, a run or a replay, and each replaces only its own
report. The first to come writes `report.html`, and a later one a file named for its command, such
as `sweep.html`.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from heatpump_component import InputError
from heatpump_component.core.io.file_sets import FileSet

REPORT = "report.html"


@dataclass(frozen=True)
class ReportKind:
    """The reports that one command writes."""

    command: str
    subjects: tuple[str, ...]
    """The words with which their titles can end, and by which they are recognised."""
    gives_way_to: tuple["ReportKind", ...] | None = None
    """The reports beside which it takes its second name; `None` for any file. Any other
    `report.html` then refuses the run."""

    @property
    def recognisers(self) -> dict[str, Callable[[bytes], bool]]:
        """Both names of the report, for a `FileSet`."""
        return dict.fromkeys([REPORT, self._second_name], self._is_report)

    def name_in(self, folder: Path, inputs: Iterable[Path] = ()) -> str:
        """Return the name that the report has, or will get, in this folder."""
        if self._may_write(folder, inputs):
            return REPORT
        others = self.gives_way_to
        gives_way = others is None or any(other._may_write(folder, ()) for other in others)
        return self._second_name if gives_way else REPORT

    def _may_write(self, folder: Path, inputs: Iterable[Path]) -> bool:
        try:
            FileSet(self.recognisers).check(folder, [REPORT], inputs)
        except InputError:
            return False
        return True

    @property
    def _second_name(self) -> str:
        return f"{self.command}.html"

    def _is_report(self, start: bytes) -> bool:
        endings = (f": {subject}</title>".encode() for subject in self.subjects)
        return start.startswith(b"<!DOCTYPE html>") and any(end in start for end in endings)


OF_SWEEP = ReportKind("sweep", ("options compared", "cases compared"))
OF_SEARCH = ReportKind("optimise", ("search for the best plant",))
OF_RUN = ReportKind("simulate", ("seasonal performance",), gives_way_to=(OF_SWEEP, OF_SEARCH))
OF_REPLAY = ReportKind("replay", ("replay",), gives_way_to=(OF_SWEEP, OF_SEARCH))
