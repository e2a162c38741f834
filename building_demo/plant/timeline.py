"""Weather, draws, schedules and prices, laid out on the steps of a simulation in local time."""

import functools
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from building_demo.control import strategies
from building_demo.control.targets import SgReady
from building_demo.inputs.run_calendar import RunCalendar
from building_demo.inputs.series import Series
from building_demo.inputs.surroundings import Surroundings
from building_demo.inputs.weather import Weather
from building_demo.plant.electricity_inputs import electricity_series
from building_demo.plant.plant import Plant
from building_demo.plant.plant_inputs import DRAWS, LOAD, SOURCE, WEATHER, PlantInputs
from heatpump_component.core.errors import located
from heatpump_component.core.schema.records import positions
from heatpump_component.core.schema.units import DAY, HOUR, YEAR
from heatpump_component.core.tracing.kernel import Array
from heatpump_component.properties.moist_air import humidity_ratio

COLUMNS = positions(Surroundings())
"""The place of each of the `Surroundings` in a row."""

_LONGEST_SAMPLED = HOUR  # s; over this, the weather's value at the middle is close to its mean
_DESIGN_COP = 4.0  # our estimate, by which the default of `control.surplus` follows from the load


class Timeline:
    """A plant's `Surroundings` at any time.

    Its series are read once. Each repeats, both before its first day and after its last.
    """

    def __init__(self, plant: Plant) -> None:
        self.inputs = PlantInputs(plant)
        self.weather = self.inputs.weather
        self.calendar = RunCalendar(self.inputs.calendar_year)
        self._constant: dict[str, float] = {}
        self._averaged: dict[str, Series] = {}
        """The surroundings that are averaged over each step, which conserves their energy."""
        self._sampled: dict[str, Callable[[Array], Array]] = {}
        """The surroundings that are taken at the middle of each step."""
        self._usual_days: dict[tuple[float, float], Array] = {}

        T_outdoor = self.weather.T_outdoor.shifted(self.weather.utc_offset)
        self._sampled["T_outdoor"] = T_outdoor.at
        self._add_draws(plant)
        with located(self.inputs.paths[WEATHER]):  # a flaw of a column shows when that is used
            self._add_load(plant)
            self._add_source(plant.at_altitude(self.weather.altitude), T_outdoor)
        for name, schedule in plant.schedules().items():
            # Release 0.1.0 began every year on a Monday, and its plants keep their results.
            is_as_released = name == "disinfecting" and not _has_real_weekdays(plant)
            calendar = RunCalendar() if is_as_released else self.calendar
            self._sampled[name] = functools.partial(_timer, schedule, calendar)
        self._add_electricity(plant)
        self._add_strategy(plant)

    def days(self, first: int, count: int, step: float, interval: float = HOUR) -> Array:
        """Return a row of `Surroundings` for each step of `count` days. The year's first is 0.

        `interval` is the time between the rows of the result.
        """
        table = np.tile(self.usual_day(step, interval), (count, 1))
        for column, values in self.changing_columns(first, count, step).items():
            table[:, column] = values
        return table

    def changing_columns(self, first: int, count: int, step: float) -> dict[int, Array]:
        """Return those columns of `days` that differ from day to day, by their place in a row."""
        edges = first * DAY + np.arange(count * round(DAY / step) + 1.0) * step
        middles = edges[1:] - step / 2
        sample = functools.cache(lambda value_at: value_at(middles))  # air is also a source
        averaged = [name for name, series in self._averaged.items() if series.duration != DAY]
        return {
            **{COLUMNS[name]: self.means(name, edges) for name in averaged},
            **{COLUMNS[name]: sample(value_at) for name, value_at in self._sampled.items()},
        }

    def usual_day(self, step: float, interval: float) -> Array:
        """Return the rows of a day, filled with all that is the same on every day."""
        if (day := self._usual_days.get((step, interval))) is None:
            edges = step * np.arange(round(DAY / step) + 1, dtype=np.float64)
            day = np.tile([self._constant.get(name, 0.0) for name in COLUMNS], (len(edges) - 1, 1))
            for name, series in self._averaged.items():
                if series.duration == DAY:
                    day[:, COLUMNS[name]] = self.means(name, edges)
            day[:: round(interval / step), COLUMNS["begins_row"]] = 1
            self._usual_days[step, interval] = day
        return day

    def means(self, name: str, edges: Array) -> Array:
        """Return one of the `Surroundings` between each of these rising times and the next."""
        if name in self._sampled:
            return self._sampled[name]((edges[:-1] + edges[1:]) / 2)
        if name not in self._averaged:
            return np.full(len(edges) - 1, self._constant.get(name, 0.0))
        means = self._averaged[name].means(edges)
        return means if name == "price" else np.maximum(means, 0)  # against rounding

    def forecast(self, name: str, edges: Array) -> Array:
        """Return the same for even times, with a true mean of what `means` only samples."""
        if name not in self._sampled:
            return self.means(name, edges)
        parts = int(np.ceil((edges[1] - edges[0]) / _LONGEST_SAMPLED))
        finer = np.linspace(edges[0], edges[-1], parts * (len(edges) - 1) + 1)
        means: Array = self.means(name, finer).reshape(-1, parts).mean(axis=1)
        return means

    def _add_electricity(self, plant: Plant) -> None:
        self._constant["sg_ready"] = SgReady.NORMAL
        for name, given in electricity_series(plant, self.inputs).items():
            if not isinstance(given, Series):
                self._constant[name] = given
            elif name == "sg_ready":
                self._sampled[name] = given.held_at
            else:
                self._averaged[name] = given

    def _add_strategy(self, plant: Plant) -> None:
        def surplus(edges: Array) -> Array:
            return self.means("P_pv", edges) - self.means("P_household", edges)

        if plant.control.strategy == "price":
            price = functools.partial(self.means, "price")
            self._sampled["urge"] = functools.partial(strategies.price_urge, price)
        elif plant.control.strategy == "pv":
            enough = plant.control.surplus or plant.house.design_load / _DESIGN_COP
            self._sampled["urge"] = functools.partial(strategies.pv_urge, surplus, enough)

    def _add_draws(self, plant: Plant) -> None:
        draws = plant.draws
        self._averaged["Q_flow_draw"] = draws.power(self.inputs.tables.get(DRAWS))
        # The mains water keeps the temperature that it has at noon all day.
        noons = np.arange(DAY / 2, YEAR, DAY)
        self._sampled["T_mains"] = Series(draws.T_mains(noons), DAY).held_at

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
            X_outdoor = _humidity_ratios(self.weather, plant.machine.evaporator.p_air)
            self._sampled["T_source"] = T_outdoor.at
            self._sampled["X_source"] = replace(T_outdoor, values=X_outdoor).at
        elif SOURCE in self.inputs.tables:
            self._averaged["T_source"] = self.inputs.tables[SOURCE].series
        elif ground.kind == "water":
            self._sampled["T_source"] = lambda times: np.full_like(times, ground.temperature)


@functools.lru_cache(maxsize=4)  # a study runs many plants in one weather
def _humidity_ratios(weather: Weather, p_air: float) -> Array:
    T_outdoor, relative_humidity = weather.T_outdoor.values, weather.relative_humidity.values
    hours = zip(T_outdoor.tolist(), relative_humidity.tolist(), strict=True)
    return np.array([humidity_ratio(T, humidity, p_air) for T, humidity in hours])


def _timer(schedule: Series, calendar: RunCalendar, times: Array) -> Array:
    return schedule.held_at(calendar.since_a_monday(times))


def _has_real_weekdays(plant: Plant) -> bool:
    """Tell whether the plant has anything besides a disinfection that follows the week."""
    prices = plant.economics
    files = plant.control.sg_ready_file or (prices and (prices.price_file or prices.CO2_file))
    return bool(files or plant.household or plant.heating.setback_hours or plant.tank.hours)
