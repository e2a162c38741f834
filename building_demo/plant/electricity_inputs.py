"""The series of PV, household, prices, CO2 factors and SG Ready, in the site's standard time."""

from building_demo.inputs.series import Series
from building_demo.plant.plant import Plant
from building_demo.plant.plant_inputs import PlantInputs


def electricity_series(plant: Plant, inputs: PlantInputs) -> dict[str, Series | float]:
    """Return each by its name among the `Surroundings`. One that never changes is a number."""
    return {}
