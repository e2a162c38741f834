"""Weather, draws and schedules, laid out on the steps of a simulation in local time."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from building_demo.inputs import schedules
from building_demo.inputs.series import Series
from building_demo.inputs.surroundings import Surroundings
from building_demo.plant.plant import Plant
from building_demo.plant.plant_inputs import DRAWS, LOAD, SOURCE, WEATHER, PlantInputs
from heatpump_component.core.errors import located
from heatpump_component.core.schema.records import positions
from heatpump_component.core.schema.units import DAY
from heatpump_component.core.tracing.kernel import Array
from heatpump_component.properties.moist_air import humidity_ratio


class Timeline:
    """A plant's `Surroundings` at any time.

    Its series are read once. Each repeats, both before its first day and after its last.
    """

    def __init__(self, plant: Plant) -> None:
        self.inputs = PlantInputs(plant)
        self.weather = self.inputs.weather
        self._averaged: dict[str, Series] = {}
        """The surroundings that are averaged over each step, which conserves their energy."""
        self._sampled: dict[str, Callable[[Array], Array]] = {}
        """The surroundings that are taken at the middle of each step."""

        T_outdoor = self.weather.T_outdoor.shifted(self.weather.utc_offset)
        self._sampled["T_outdoor"] = T_outdoor.at
        self._add_draws(plant)
        with located(self.inputs.paths[WEATHER]):  # a flaw of a column shows when that is used
            self._add_load(plant)
            self._add_source(plant.at_altitude(self.weather.altitude), T_outdoor)
        for name, schedule in plant.schedules().items():
            self._sampled[name] = schedules.is_on(schedule)

    def days(self, first: int, count: int, step: float) -> Array:
        """Return a row of `Surroundings` for each step of `count` days. The year's first is 0."""
        edges = first * DAY + np.arange(round(count * DAY / step) + 1) * step
        middles = edges[1:] - step / 2
        columns = positions(Surroundings())
        table = np.zeros((len(middles), len(columns)))
        for name, series in self._averaged.items():
            table[:, columns[name]] = np.maximum(series.means(edges), 0)  # against rounding
        for name, value_at in self._sampled.items():
            table[:, columns[name]] = value_at(middles)
        return table

    def _add_draws(self, plant: Plant) -> None:
        draws = plant.draws
        self._averaged["Q_flow_draw"] = draws.power(self.inputs.tables.get(DRAWS))

        def T_mains(times: Array) -> Array:
            """The mains water keeps the temperature that it has at noon all day."""
            days = np.floor(times / DAY).astype(int)
            noons = (np.arange(days[0], days[-1] + 1) + 0.5) * DAY
            at_times: Array = draws.T_mains(noons)[days - days[0]]
            return at_times

        self._sampled["T_mains"] = T_mains

    def _add_load(self, plant: Plant) -> None:
        """Add the load if it is given, and otherwise the sunshine from which it follows."""
        house, weather = plant.house, self.weather
        if LOAD in self.inputs.tables:
            self._averaged["heating_load"] = self.inputs.tables[LOAD].series
        elif house.constant_load is not None:
            self._averaged["heating_load"] = Series(np.array([house.constant_load]), DAY)
        else:
            solar_gain = replace(weather.global_horizontal, values=house.solar_gain(weather))
            self._averaged["solar_gain"] = solar_gain.shifted(weather.utc_offset)

    def _add_source(self, plant: Plant, T_outdoor: Series) -> None:
        """Add the source's temperature, unless that comes from simulated boreholes."""
        ground = plant.ground
        if plant.machine.has_air_source:
            relative_humidity = self.weather.relative_humidity.values.tolist()
            hours = zip(T_outdoor.values.tolist(), relative_humidity, strict=True)
            p_air = plant.machine.evaporator.p_air
            X_outdoor = np.array([humidity_ratio(T, humidity, p_air) for T, humidity in hours])
            self._sampled["T_source"] = T_outdoor.at
            self._sampled["X_source"] = replace(T_outdoor, values=X_outdoor).at
        elif SOURCE in self.inputs.tables:
            self._averaged["T_source"] = self.inputs.tables[SOURCE].series
        elif ground.kind == "water":
            self._sampled["T_source"] = lambda times: np.full_like(times, ground.temperature)
