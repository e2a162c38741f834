"""Building the plant's FMU: warm the plant up here, and pack its state with its surroundings."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path

from building_demo.plant.plant import Plant
from building_demo.plant.timeline import Timeline
from building_demo.plant_file import files_of
from building_demo.plant_fmu import packing
from building_demo.plant_fmu.sources import SURROUNDINGS_FILE, plant_sources
from building_demo.plant_fmu.variables import RENAMED, plant_variables
from building_demo.results.cautions import Advice
from building_demo.simulation import designed
from building_demo.simulation import options as choices
from building_demo.simulation.judging import check_before_run
from building_demo.simulation.run import Run, started
from building_demo.simulation.steering import Steering
from fmu_src.description import Subject, description_of
from fmu_src.documentation import filled_page
from fmu_src.manifest import PLANT_MANIFEST_FILE, guid_of
from fmu_src.native import toolchain
from fmu_src.native.build import native_archive
from fmu_src.native.fmi2 import FMI2_LAYER, layer_sources
from heatpump_component.core.io.files import check_destination, write_atomically
from heatpump_component.core.schema.units import DAY, HOUR

MODEL_IDENTIFIER = "HeatPumpPlant"


def build_plant_fmu(
    plant: Plant,
    path: str | Path,
    *,
    days: int | None = None,
    years: int | None = None,
    step: float = 60.0,
    platforms: Iterable[str] = (),
    notice: Callable[[str], None] = lambda _: None,
) -> Path:
    """Write a native FMU of a whole plant, for a controller under test, and return its path.

    It holds the weather and all series of a year, unless `days` or `years` say otherwise. `step` is
    the plant's own step in seconds, as in `Simulation`. `platforms` and `notice` are those of
    `fmu_src.build_native_fmu`.
    """
    path = Path(path)
    choices.check_is_plant(plant)
    check_destination(path, inputs=map(Path, files_of(plant).values()))
    compilers = toolchain.choose_compilers(platforms)
    plant = designed(plant)
    options = choices.Options(
        engine="direct",
        days=choices.choose_days(days, years),
        interval=int(HOUR),
        block_steps=choices.choose_block_steps([plant], step, int(HOUR), must_divide=step),
    )
    timeline = Timeline(plant)
    check_before_run(plant, timeline, days=options.days, interval=options.interval)

    # The FMU gives no result that could carry these, so they are told now.
    files = timeline.inputs.understanding(options.days)
    cautions = [*plant.machine.cautions(), *files.doubts]
    for text in cautions:
        choices.notify(text)
    for text in files.notices:
        choices.notify(text, Advice)

    notice("Packing the plant; the first build of its kind compiles for up to a minute.")
    with started(plant, options, timeline) as run:
        write_atomically(path, _archive(run, cautions, compilers, notice))
    return path


def _archive(
    run: Run,
    cautions: list[str],
    compilers: dict[str, list[toolchain.Command]],
    notice: toolchain.Notice,
) -> bytes:
    plant, days, step = run.plant, run.options.days, run.options.step
    run.check()
    steering = Steering(run)
    variables = plant_variables(plant, steering.readings)
    declared = variables.as_declared()
    sources = layer_sources(MODEL_IDENTIFIER, declared)
    sources[SURROUNDINGS_FILE] = packing.packed_source(run.table, days, step)

    # The GUID derives from the sources, which hold it too. So they are first written without it.
    guid = guid_of("".join((sources | plant_sources(run, steering, variables, "")).values()))
    sources |= plant_sources(run, steering, variables, guid)

    subject = Subject(
        name=plant.name,
        about=f"A building with the heat pump {plant.machine.name}, for a controller under test",
        identifier=MODEL_IDENTIFIER,
        # In the structured convention, `condenser` could not be both a number and a group.
        naming_convention="flat",
        stop_time=days * DAY,
        step_size=HOUR,
    )
    # A file's folder may tell of its user, so only its name is kept.
    packed_files = [Path(name).name for name in run.table.timeline.inputs.paths.values()]
    facts = {"guid": guid, "days": days, "step": step, "files": packed_files}
    page = filled_page(
        "building_demo.plant_fmu",
        plant.name,
        declared,
        machine=plant.machine,
        cautions=cautions,
        renamed=RENAMED,
        **facts,
    )
    manifest = json.dumps({"format": packing.FORMAT, **facts}, indent=1)
    files = {"documentation/index.html": page, f"resources/{PLANT_MANIFEST_FILE}": manifest}
    description = description_of(subject, guid, declared, source_files=[FMI2_LAYER.main_file])
    return native_archive(description, files, sources, compilers, notice)
