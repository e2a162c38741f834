"""One case of a study: a plant, how to run it, and the contents of the files that it reads.

A case carries its files, so a worker on another computer needs no shared disk. Its fingerprint
covers all that its result depends on, so a stored result is reused only for the very same case.
"""

import functools
import tempfile
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import building_demo
import heatpump_component
from building_demo.plant.open_keys import keys_to_derive
from building_demo.plant.plant import Plant
from building_demo.plant_file import contents_of, files_of, with_files
from building_demo.results.cautions import cautions, doubts
from building_demo.results.result import Result
from building_demo.simulation import designed, simulate
from heatpump_component import InputError, RunError
from heatpump_component.core.io.cache import digest, property_libraries, source_digest, versions_of
from heatpump_component.core.io.documents import flat
from heatpump_component.core.io.files import write_atomically


@dataclass(frozen=True, kw_only=True)
class RunOptions:
    """How each case of a study is run. Each field is the argument of that name of `simulate`."""

    days: int | None = None
    years: int | None = None
    step: float = 60.0
    engine: str = "direct"
    baseline: bool = True


@dataclass(frozen=True)
class Case:
    """All that a worker needs to run one plant."""

    plant: Plant
    options: RunOptions
    files: Mapping[str, bytes]
    """The content of each file that the plant reads, by its key."""

    @classmethod
    def of(cls, plant: Plant, options: RunOptions) -> "Case":
        """Return the case of a plant, reading the files that it names."""
        return cls(plant, options, contents_of(plant))

    @property
    def fingerprint(self) -> str:
        """A digest of the program and its property libraries, the plant, options and files."""
        versions = [versions_of("heatpump-fmu"), property_libraries()]
        code = [
            source_digest(Path(module.__path__[0]))
            for module in (heatpump_component, building_demo)
        ]
        files = map(digest, self.files.values())
        plant = self.plant, keys_to_derive(self.plant)
        return digest(repr([*versions, *code, plant, self.options, *files]).encode())


def run_case(case: Case) -> dict[str, Any]:
    """Run a case, and return its summary as one flat row. If it fails, the row has only `error`.

    The row's `cautions` hold all that a reader should know, and its `doubts` those of the cautions
    that make the figures doubtful. So the run's warnings need not be shown.
    """
    places = {key: Path(key, Path(name).name) for key, name in files_of(case.plant).items()}
    folder = _folder_with(tuple((places[key], content) for key, content in case.files.items()))
    with warnings.catch_warnings(action="ignore"):
        plant = with_files(case.plant, {key: folder.name / place for key, place in places.items()})
        try:
            plant = designed(plant)  # once, so that the baseline has the same house and boreholes
            result = _run(plant, case.options)
            if case.options.baseline:
                result = replace(result, baseline=_run(plant.as_baseline(), case.options))
        except (InputError, RunError) as error:
            return {"error": str(error).replace(folder.name, "")}
        except OSError:
            raise  # a full disk is no fault of the case, and the study can resume
        except Exception as error:  # a bug that one case meets must not stop the others
            return {"error": f"{error!r}, which is a bug"}
    summary = flat(result.summary())
    row = {
        "error": None,
        **{name: value for name, value in summary.items() if not isinstance(value, list)},
        "cautions": " ".join(cautions(result)),
        "doubts": " ".join(doubts(result)),
    }
    # These are newer than the other columns, which a reader who counts must find in place.
    for prefix in ("figures.", "baseline.figures.", "control.", "baseline.control.", "design."):
        for name in [name for name in row if name.startswith(prefix)]:
            row[name] = row.pop(name)
    return row


# Cases with the same files get the same paths, so that a worker reads their weather only once.
@functools.lru_cache(maxsize=4)
def _folder_with(files: tuple[tuple[Path, bytes], ...]) -> "tempfile.TemporaryDirectory[str]":
    """Return a folder with these files in it. It is removed when nothing refers to it any more."""
    folder = tempfile.TemporaryDirectory()
    for place, content in files:
        write_atomically(folder.name / place, content)
    return folder


# Cases that differ only in desuperheater or subcooler have the same baseline, which then runs once.
@functools.lru_cache(maxsize=8)
def _run(plant: Plant, options: RunOptions) -> Result:
    """Run one plant, without its baseline."""
    return simulate(plant, **vars(replace(options, baseline=False)))
