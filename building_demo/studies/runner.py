"""Running cases on local cores or a Dask cluster, and keeping each result as it arrives."""

import contextlib
import json
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from building_demo.plant.plant import Plant
from building_demo.simulation.workers import core_count, local_workers
from building_demo.studies.cases import Case, RunOptions, run_case
from heatpump_component import InputError, RunError
from heatpump_component.core.errors import quoted
from heatpump_component.core.io.files import write_atomically

FORMAT = 1
"""The format of the file in which a case's result is stored."""

_SUBMITTED_A_WORKER = 4  # cases at a time, so that a large study is never all in memory
_MOST_WORKERS = 1000
_FEWEST_CLUSTER_WORKERS = 2  # assumed for a cluster whose workers have not joined yet
_CONNECTION_TIMEOUT = 10  # s


@dataclass(frozen=True, kw_only=True)
class Runner:
    """Runs the cases of one study on workers that have been started."""

    plant_of: Callable[[Mapping[str, Any]], Plant]
    """Loads the plant for the values of the varied keys."""
    options: RunOptions
    folder: Path | None
    """Where each result is stored under its case's fingerprint; `None` to store nothing."""
    executor: Executor
    workers: int

    def rows(
        self, cases: Sequence[Mapping[str, Any]], progress: Callable[[float], None] = lambda _: None
    ) -> list[dict[str, Any]]:
        """Return a row for each case's settings, in order. A stored case is not run again.

        A case that is refused or fails gives a row with an `error`. Only the failure of a worker
        ends the study.
        """
        rows: dict[int, dict[str, Any]] = {}
        running: dict[Future[Any], tuple[int, str]] = {}  # each case's index and fingerprint

        def collect_finished() -> None:
            """Wait for at least one case to finish, and keep the rows of all that have."""
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                index, fingerprint = running.pop(future)
                try:
                    rows[index] = future.result()
                except Exception as error:
                    reason = str(error) if isinstance(error, OSError) else repr(error)
                    raise RunError(
                        f"A worker failed ({reason}); run the study again to resume it"
                    ) from None
                self._store(fingerprint, rows[index])
                progress(len(rows) / len(cases))

        for index, settings in enumerate(cases):
            try:
                case = Case.of(self.plant_of(settings), self.options)
            except InputError as error:
                rows[index] = {"error": str(error)}
                continue
            fingerprint = case.fingerprint
            if stored := self._stored(fingerprint):
                rows[index] = stored
                continue
            running[self.executor.submit(run_case, case)] = index, fingerprint
            while len(running) >= _SUBMITTED_A_WORKER * self.workers:
                collect_finished()
        while running:
            collect_finished()
        return [rows[index] for index in range(len(cases))]

    def _store(self, fingerprint: str, row: dict[str, Any]) -> None:
        """Store a row, unless its case failed: that is tried again when the study resumes."""
        if self.folder and row["error"] is None:
            text = json.dumps({"format": FORMAT, "row": row}, allow_nan=False)
            write_atomically(self.folder / f"{fingerprint}.json", text)

    def _stored(self, fingerprint: str) -> dict[str, Any] | None:
        """Return a stored row, or `None` if its file is missing, damaged or of another format."""
        if not self.folder:
            return None
        with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
            stored = json.loads((self.folder / f"{fingerprint}.json").read_bytes())
            if stored["format"] == FORMAT:
                return dict(stored["row"])
        return None


@contextlib.contextmanager
def workers_of(count: int | None, scheduler: str | None) -> Iterator[tuple[Executor, int]]:
    """Yield an executor and its number of workers.

    With a `scheduler`, they are those of that Dask cluster. Otherwise `count` processes are started
    on this computer, by default one for each core.
    """
    check_workers(count, scheduler)
    if scheduler:
        with _client(scheduler) as client:
            threads = sum(client.nthreads().values())
            yield client.get_executor(pure=False), max(threads, _FEWEST_CLUSTER_WORKERS)
        return
    count = count or core_count()
    with local_workers(count) as executor:
        yield executor, count


def check_workers(count: int | None, scheduler: str | None) -> None:
    """Refuse a number of workers, or a text that is no scheduler's address."""
    if count is not None and not 1 <= count <= _MOST_WORKERS:
        raise InputError(f"workers is {count}; expected 1 to {_MOST_WORKERS}")
    if scheduler and not re.fullmatch(r"((tcp|tls)://)?[^/\s]+:\d{1,5}", scheduler):
        raise InputError(f"the scheduler is {quoted(scheduler)}; expected tcp://HOST:PORT")


def _client(address: str) -> Any:
    """Connect to a Dask scheduler."""
    try:
        from distributed import Client
    except ImportError:
        raise RunError(
            "A cluster needs the extra 'cluster': pip install \"dask[distributed]\""
        ) from None
    try:
        return Client(address, timeout=_CONNECTION_TIMEOUT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise RunError(f"The scheduler {address} cannot be reached: {error}") from None
