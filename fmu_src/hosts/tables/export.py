"""Which tables a machine gets, and the folder that holds them."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

from fmu_src.hosts.folder import ExportFolder
from fmu_src.hosts.tables import notes
from fmu_src.hosts.tables.accuracy import Accuracy
from fmu_src.hosts.tables.conditions import conditions_of
from fmu_src.hosts.tables.csv_map import csv_file
from fmu_src.hosts.tables.eir_files import energyplus_files
from fmu_src.hosts.tables.full_load import FullLoad, full_load
from fmu_src.hosts.tables.ibpsa import ibpsa_files
from fmu_src.hosts.tables.performance_map import SEED, TEST_POINTS, PerformanceMap, performance_map
from fmu_src.hosts.tables.rendering import render
from heatpump_component import InputError, Machine, Status

ERRORS_FORMAT = 1
"""Raise it if a key of `errors.json` changes its meaning or goes away."""


@dataclass
class _Export:
    files: dict[str, str] = field(default_factory=dict)
    accuracies: list[Accuracy] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)
    """The reason, by the name of what is not written."""

    def add(self, files: dict[str, str], accuracies: list[Accuracy]) -> None:
        self.files |= files
        self.accuracies += accuracies


def export_tables(
    machine: Machine, folder: str | Path, notice: Callable[[str], None] = lambda _: None
) -> list[Path]:
    """Write the machine's maps as CSV, as records for IBPSA and as curves for EnergyPlus.

    Return the files. `notice` is told each one's error against the model, and why a format that
    cannot describe the machine is left out. A section `[control]` is ignored, as the host controls.
    """
    machine = machine.without_control()
    machine.check()
    destination = ExportFolder(Path(folder), "tables", machine.name, notice)
    maps = [performance_map(machine, conditions) for conditions in conditions_of(machine)]
    _refuse_if_never_running(maps[0])

    export = _Export()
    for performance in maps:
        export.add(*csv_file(machine, performance))
    modes = _add_host_formats(export, machine, maps)
    export.files["errors.json"] = _errors_json(machine, export)
    export.files["README.md"] = _readme(machine, export, maps, [table for _, table in modes])
    written = destination.write(export.files)
    for sentence in _summary(export):
        notice(sentence)
    return written


def _refuse_if_never_running(heating: PerformanceMap) -> None:
    if not heating.grid.runs.any():
        codes = sorted({int(code) for code in heating.grid.values["status"].flat})
        raise InputError(
            "the machine heats at no point of the map, where its status is "
            f"{' or '.join(Status(code).label for code in codes)}; expected it to run at some. "
            "`heatpump point` says which limit it meets"
        )


def _add_host_formats(
    export: _Export, machine: Machine, maps: Sequence[PerformanceMap]
) -> list[tuple[PerformanceMap, FullLoad]]:
    """Add each format that can describe the machine, and return the modes that these cover."""

    def leave_out_both(reason: str) -> list[tuple[PerformanceMap, FullLoad]]:
        export.left_out |= dict.fromkeys(("ibpsa", "energyplus"), reason)
        return []

    if machine.engine:
        return leave_out_both(
            "its heat pump is electric, and has neither fuel nor an engine's heat"
        )
    modes = []
    for performance in maps:
        if performance.conditions.side_ports:
            continue
        reason = "at full speed the machine runs at too few of the map's temperatures"
        if table := full_load(performance):
            modes.append((performance, table))
        elif performance.conditions.is_cooling:
            export.left_out["cooling in ibpsa and energyplus"] = reason
        else:
            return leave_out_both(reason)
    export.add(*ibpsa_files(machine, modes))
    if machine.condenser.is_air:
        export.left_out["energyplus"] = (
            "its plant heat pump heats water, and this machine heats air"
        )
    else:
        export.add(*energyplus_files(machine, modes))
    return modes


def _errors_json(machine: Machine, export: _Export) -> str:
    document = {
        "format": ERRORS_FORMAT,
        "machine": machine.name,
        "release": notes.release(),
        "seed": SEED,
        "test_points": TEST_POINTS,
        "field_allowance": machine.field_allowance,
        "tables": [asdict(accuracy) for accuracy in export.accuracies],
        "left_out": export.left_out,
    }
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def _readme(
    machine: Machine, export: _Export, maps: Sequence[PerformanceMap], tables: Sequence[FullLoad]
) -> str:
    return render(
        "README.md",
        machine=machine,
        origin=list(notes.origin(machine)),
        contents=list(notes.contents(machine, maps[0].conditions)),
        maps={each.conditions.name: each.conditions for each in maps},
        limits=[notes.supply_limits(table) for table in tables],
        accuracies=export.accuracies,
        left_out=export.left_out,
        test_points=TEST_POINTS,
        celsius=notes.celsius,
    )


def _summary(export: _Export) -> Iterator[str]:
    """Yield each table's errors at part load, or at full load if the machine has one speed."""
    last = {(accuracy.file, accuracy.table): accuracy for accuracy in export.accuracies}
    yield "Errors against the model; README.md explains them:"
    for accuracy in last.values():
        yield f"{accuracy.file}: {accuracy}"
    for name, reason in export.left_out.items():
        yield f"Left out {name}: {reason}."
