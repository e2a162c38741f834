"""What a user's controller sees of a plant, in Python and in the plant's FMU alike.

It sees the gauges and the totals of the result's series, in SI units, and with the totals counted
from the start of the run. It also sees some of the surroundings of the coming step.
"""

from dataclasses import dataclass

from building_demo.engines.base import Snapshot
from building_demo.inputs.surroundings import Surroundings
from building_demo.plant.assembly import initial_state, plant_model
from building_demo.plant.model import PlantModel
from building_demo.plant.plant import Plant
from building_demo.plant.waters import is_liquid
from building_demo.results.readings import Reading, gauges, totals
from heatpump_component import Outputs
from heatpump_component.core.schema.records import by_name
from heatpump_component.core.tracing import Condition, Kernel, Real, kernel_of

SEEN_AHEAD = {
    "price": ("1", "Price of a kWh from the grid"),
    "CO2_factor": ("1", "Kilograms of CO2 emitted for a kWh from the grid"),
    "P_pv": ("W", "Electric power of the PV array"),
    "P_household": ("W", "Electric power of all else in the house but the plant"),
    "solar_gain": ("W", "Sunshine that enters the rooms"),
}
"""The unit and the meaning of those `Surroundings` that a controller knows in advance."""


@dataclass(frozen=True, kw_only=True)
class Observed:
    """The numbers of `observations`, and whether the state is one that the model can describe."""

    is_sound: Condition
    values: tuple[Real, ...]


def observations(
    model: PlantModel, now: Snapshot, coming: Surroundings, at_start: tuple[Real, ...]
) -> list[Reading]:
    """Return all that a controller sees. `at_start` is from `totals_of`, at the run's start."""
    ahead = by_name(coming)
    return [
        *gauges(model, now),
        *(Reading(name, ahead[name], unit, about) for name, (unit, about) in SEEN_AHEAD.items()),
        *(
            total._replace(value=total.value - origin, about=f"{total.about}, since the start")
            for total, origin in zip(totals(model, now), at_start, strict=True)
        ),
    ]


def possible_observations(plant: Plant) -> list[Reading]:
    """Return the names, units and meanings of a plant's observations, without running it."""
    model = plant_model(plant, dt=60.0)
    now = Snapshot(plant=initial_state(plant, model, Surroundings()), machine=Outputs())
    return observations(model, now, Surroundings(), totals_of(model, now))


def totals_of(model: PlantModel, now: Snapshot) -> tuple[Real, ...]:
    """Return the values of all running totals, which have counted the warm-up too."""
    return tuple(total.value for total in totals(model, now))


def observe(
    model: PlantModel, now: Snapshot, coming: Surroundings, at_start: tuple[Real, ...]
) -> Observed:
    values = tuple(reading.value for reading in observations(model, now, coming, at_start))
    return Observed(is_sound=is_liquid(model, now.plant), values=values)


def observing_kernel(model: PlantModel, example: Snapshot) -> Kernel[Observed]:
    """Return the kernel of `observe` for plants of this structure."""
    arguments = model, example, Surroundings(), totals_of(model, example)
    return kernel_of(observe, *arguments, returns=observe(*arguments))
