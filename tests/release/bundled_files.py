"""Copies of the bundled files, and the values that are read from them."""

import dataclasses
import shutil
import tomllib
from pathlib import Path

from building_demo import load_plant, load_study
from building_demo.plant_file import EXAMPLES
from building_demo.studies.study import STUDIES
from fmu_src.hosts import HOST_EXAMPLES
from heatpump_component import load_machine
from heatpump_component.core.io.documents import build_record, flat
from heatpump_component.fitting import TABLES
from heatpump_component.fitting.matching import read_measurements
from heatpump_component.machine_file import PRESETS
from heatpump_component.rating.certificates import is_certificate
from heatpump_component.rating.declared import read_declared
from heatpump_component.rating.points import read_points
from heatpump_component.sizing import DUTIES
from heatpump_component.sizing.duty import Duty
from heatpump_component.sizing.files import KINDS
from release.interface import declared_values
from support import quietly


def bundled():
    """Return the paths of the bundled files by their kind."""
    folders = {"machines": PRESETS, "plants": EXAMPLES, "studies": STUDIES, "duties": DUTIES}
    return {kind: sorted(folder.glob("*.toml")) for kind, folder in folders.items()} | {
        "tables": sorted(TABLES.glob("*.csv")),
        "hosts": list(HOST_EXAMPLES.values()),
    }


def copy_to(folder):
    copies = []
    for kind, paths in bundled().items():
        (folder / kind).mkdir(parents=True)
        copies += [shutil.copyfile(path, folder / kind / path.name) for path in paths]
    return copies


def read(path):
    """Return what the installed version reads from a copy, by dotted name and in SI units."""
    readers = {
        "machines": lambda path: declared_values(load_machine(path)),
        "plants": _plant,
        "studies": _study,
        "duties": _duty,
        "tables": _table,
        "hosts": lambda _: {},  # other programs read these
    }
    return quietly(readers[path.parent.name], path)


def stated_keys(path):
    return set(flat(tomllib.loads(path.read_text("utf-8"))))


def _plant(path):
    plant = load_plant(path)
    return declared_values(plant) | declared_values(plant.machine, "machine")


def _study(path):
    study = load_study(path)
    return flat(dataclasses.asdict(study) | {"plant": Path(study.plant).stem})


def _duty(path):
    document = tomllib.loads(path.read_text("utf-8"))
    del document["format"]
    values = {}
    for kind, record in KINDS.items():
        for name, candidate in document.pop(kind, {}).items():
            values |= declared_values(build_record(record, candidate), f"{kind}.{name}")
    return values | declared_values(build_record(Duty, document))


def _table(path):
    if is_certificate(path):
        return {
            f"{record.climate} {record.application}: {test.T_outdoor} degC": test.capacity
            / test.COP
            for record in read_declared(path)
            for test in record.points
        }
    points = read_measurements(path) if "measurements" in path.name else read_points(path)
    return {f"{point.label}: {name}": x for point in points for name, x in point.values.items()}
