"""A run that cannot go on: what went wrong, and when."""

import datetime

import numpy as np

from building_demo.engines.base import FailedStep, Snapshot
from building_demo.inputs.run_calendar import TYPICAL_YEAR
from building_demo.plant.model import PlantModel
from building_demo.plant.plant import Plant
from building_demo.plant.waters import T_FREEZING, waters
from heatpump_component import InputError, RunError
from heatpump_component.core.schema.units import YEAR
from heatpump_component.core.tracing.kernel import Array
from heatpump_component.heat_pump import not_converged
from heatpump_component.parts.boiling import T_BOILING
from heatpump_component.stepping.input_checks import check_inputs


def explained(plant: Plant, failure: FailedStep, time: float) -> RunError:
    """Return the error for a step of the heat pump that failed at this time."""
    try:
        check_inputs(plant.machine, failure.inputs)
    except InputError as refusal:
        return RunError(f"{when(time)} the heat pump refused an input from the plant: {refusal}")
    return RunError(f"{when(time)} a step failed. {not_converged(failure.inputs)}")


def check_finite(table: Array, times: Array) -> None:
    """Refuse a NaN or an infinity, in a table that has the numbers of a snapshot for each time."""
    is_finite = np.isfinite(table).all(axis=1)
    if not is_finite.all():
        raise RunError(
            f"{when(times[is_finite.argmin()])} an iteration in the plant had not converged, or "
            "a number was lost, which is a bug"
        )


def check_snapshots(plant: Plant, model: PlantModel, snapshots: Snapshot, times: Array) -> None:
    """Refuse states that the model cannot describe. Each number is an array over the times."""
    has_cooled = np.greater(snapshots.machine.Q_cooling, 0)
    if has_cooled.any() and not plant.cooling:
        raise RunError(
            f"{when(times[has_cooled.argmax()])} the controller had made the machine cool, but "
            "the plant has no section [cooling]"
        )
    for place, layers in waters(model, snapshots.plant).items():
        is_frozen = np.min(layers, axis=0) < T_FREEZING
        is_boiling = np.max(layers, axis=0) > T_BOILING
        if is_frozen.any():
            raise RunError(
                f"{when(times[is_frozen.argmax()])} the water in {place} froze, which the model "
                "cannot follow. Give the plant a larger machine, or more backup.power, for its "
                f"house.design_load of {plant.house.design_load / 1e3:g} kW"
            )
        if is_boiling.any():
            raise RunError(
                f"{when(times[is_boiling.argmax()])} the water in {place} boiled, which the model "
                "cannot follow. Raise the m_flow of the loops that heat it"
            )


def when(time: float) -> str:
    """Return a time, in seconds from the start of the run, as the opening of a sentence.

    >>> when(86400 * 40 + 300)
    'On 10 February at 00:05 (t = 3456300 s)'
    """
    years, seconds = divmod(time, YEAR)
    date = datetime.datetime(TYPICAL_YEAR, 1, 1) + datetime.timedelta(seconds=float(seconds))
    year = ""
    if years < 0:
        year = " of the warm-up"
    elif years > 0:
        year = f" of year {years + 1:.0f}"
    return f"On {date.day} {date:%B}{year} at {date:%H:%M} (t = {time:.10g} s)"
