"""The series of PV, household, prices, CO2 factors and SG Ready, in the site's standard time."""

from dataclasses import replace

import numpy as np

from building_demo.inputs.series import Series
from building_demo.plant.economics import Economics
from building_demo.plant.plant import Plant
from building_demo.plant.plant_inputs import (
    CO2,
    HOUSEHOLD,
    PRICES,
    SG_READY,
    WEATHER,
    PlantInputs,
)
from heatpump_component.core.errors import located
from heatpump_component.core.schema.units import HOUR


def electricity_series(plant: Plant, inputs: PlantInputs) -> dict[str, Series | float]:
    """Return each by its name among the `Surroundings`. One that never changes is a number."""
    economics, weather = plant.economics or Economics(), inputs.weather
    tables = {key: table.series for key, table in inputs.tables.items()}
    series = {
        "price": _price(economics, tables.get(PRICES)),
        "CO2_factor": tables.get(CO2, float(economics.electricity_CO2)),
    }
    if plant.pv:
        with located(inputs.paths[WEATHER]):
            series["P_pv"] = plant.pv.power(weather).shifted(weather.utc_offset)
    if plant.household:
        series["P_household"] = tables.get(HOUSEHOLD) or plant.household.standard_profile(
            inputs.calendar_year, is_southern=weather.latitude < 0
        )
    if SG_READY in tables:
        series["sg_ready"] = tables[SG_READY]
    return series


def _price(economics: Economics, from_file: Series | None) -> Series | float:
    if from_file:
        return replace(from_file, values=from_file.values + economics.price_surcharge)
    hourly = np.array(economics.electricity_price, dtype=float)
    return Series(hourly, HOUR) if np.ptp(hourly) else float(hourly[0])
