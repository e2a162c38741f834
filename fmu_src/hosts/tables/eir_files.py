"""The files for EnergyPlus: the heat pump with tables, or with polynomials, and an example."""

from collections.abc import Iterator, Sequence

from fmu_src.hosts.energyplus.idf import VERSION, comment
from fmu_src.hosts.tables import notes
from fmu_src.hosts.tables.accuracy import Accuracy, measure
from fmu_src.hosts.tables.eir_curves import EirCurves, lookup_curves, polynomial_curves
from fmu_src.hosts.tables.eir_example import example_objects
from fmu_src.hosts.tables.eir_objects import heat_pump_objects
from fmu_src.hosts.tables.full_load import FullLoad
from fmu_src.hosts.tables.performance_map import PerformanceMap
from heatpump_component import Machine

LOOKUP_FILE = "energyplus/heat_pump.idf"
POLYNOMIAL_FILE = "energyplus/heat_pump_biquadratic.idf"
EXAMPLE_FILE = "energyplus/example.idf"


def energyplus_files(
    machine: Machine, modes: Sequence[tuple[PerformanceMap, FullLoad]]
) -> tuple[dict[str, str], list[Accuracy]]:
    """Return the files by their names, and the errors of both kinds of curve."""
    lookups = [lookup_curves(table) for _, table in modes]
    variants = {LOOKUP_FILE: lookups, POLYNOMIAL_FILE: list(map(polynomial_curves, lookups))}
    files, accuracies = {}, []
    for file, variant in variants.items():
        found = [
            accuracy
            for (performance, _), curves in zip(modes, variant, strict=True)
            for accuracy in measure(file, performance.conditions.name, performance, curves.predict)
        ]
        accuracies += found
        head = "".join(map(comment, [*_description(machine, variant), *notes.errors(found)]))
        files[file] = f"{head}\n{heat_pump_objects(machine, variant)}"
    about = comment(
        "An example that runs as it is, without a weather file: the heat pump of heat_pump.idf "
        "serves a scheduled load on design days. The loops follow after its objects."
    )
    files[EXAMPLE_FILE] = about + files[LOOKUP_FILE] + example_objects(machine, lookups)
    return files, accuracies


def _description(machine: Machine, modes: Sequence[EirCurves]) -> Iterator[str]:
    yield from notes.origin(machine)
    yield f"The objects are for EnergyPlus {VERSION}."
    yield from dict.fromkeys(x for curves in modes for x in notes.for_hosts(machine, curves.table))
    yield "EnergyPlus stops at no limit of the supply, so the set point must keep to these:"
    yield from (notes.supply_limits(curves.table) for curves in modes)
