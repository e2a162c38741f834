"""A plant around an FMU that is already built, so that the file handed over is the one tested."""

from dataclasses import replace

from building_demo.plant.plant import Plant
from building_demo.simulation.options import notify
from fmu_src import BuiltFmu, has_python_fmu
from fmu_src.native.toolchain import THIS_PLATFORM
from heatpump_component import InputError
from heatpump_component.core.errors import quoted
from heatpump_component.core.schema.units import ATMOSPHERE

_NOTABLE_THINNING = 0.02  # of the air's pressure, which falls that much in about 170 m


def engine_for(fmu: BuiltFmu, engine: str) -> str:
    """Return the engine that runs this kind of FMU, or refuse an FMU that cannot run here."""
    own = "native" if fmu.is_native else "fmu"
    if engine not in ("fmu", own):
        raise InputError(
            f"engine is {quoted(engine)}, but {fmu.path} runs on the engine {own}; leave the "
            "engine out"
        )
    if THIS_PLATFORM not in fmu.platforms or not (fmu.is_native or has_python_fmu()):
        raise InputError(
            f"{fmu.path} has no binary for this computer, but for "
            f"{', '.join(fmu.platforms) or 'none'}; expected one that was built with "
            f"--platform {THIS_PLATFORM} too"
        )
    return own


def with_air_as_built(plant: Plant, fmu: BuiltFmu) -> Plant:
    """Keep the plant, and its baseline, from giving the machine the thin air of a high site.

    The FMU runs as it was built. If it states no air pressure, that is the one at sea level.
    """
    on_site = plant.at_altitude(plant.weather.load(plant.table_options).altitude)
    if on_site is plant:
        return plant
    p_site = on_site.machine.evaporator.p_air
    if abs(p_site / ATMOSPHERE - 1) > _NOTABLE_THINNING:
        notify(
            f"{fmu.path} runs with the air of sea level, but the site's has {p_site / 1e3:.1f} "
            f'kPa. For that, build it with --set evaporator.air_pressure="{p_site / 1e3:.1f} kPa".'
        )
    evaporator = replace(plant.machine.evaporator, air_pressure=ATMOSPHERE)
    return replace(plant, machine=replace(plant.machine, evaporator=evaporator))
