"""The files that a plant reads besides its own: weather, draws, load, source and electricity."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from building_demo.inputs import draws, grid_files, household, sg_ready, weather_columns
from building_demo.inputs.grid_files import read_CO2_factors, read_prices
from building_demo.inputs.household import Household
from building_demo.inputs.series_files import Account, SeriesFile, read_series
from building_demo.inputs.understanding import Understanding, WeatherFacts
from building_demo.plant.economics import Economics
from building_demo.plant.plant import Plant
from heatpump_component.core.errors import located
from heatpump_component.core.io import headings
from heatpump_component.core.io.tables import check_names, unused_options
from heatpump_component.core.io.time_columns import TIME_COLUMNS
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.units import ZERO_CELSIUS

WEATHER, DRAWS = "weather.file", "draws.file"
LOAD, SOURCE = "house.load_file", "ground.temperature_file"
PRICES, CO2 = "economics.price_file", "economics.CO2_file"
HOUSEHOLD, SG_READY = "household.file", "control.sg_ready_file"

_LOAD = Quantity(unit="W", shown="kW", low=0, high=1e7, about="Heating load of the building")
_LOAD_COLUMNS = {"Q_flow": _LOAD, "heating_load": _LOAD}
_SOURCE_COLUMNS = {
    "T_source": Quantity(
        unit="K",
        shown="degC",
        low=ZERO_CELSIUS - 30,
        high=ZERO_CELSIUS + 80,
        about="Temperature of the water or brine that comes from the source",
    )
}
_NAMES = [
    *(_LOAD_COLUMNS | weather_columns.COLUMNS | draws.COLUMNS | _SOURCE_COLUMNS),
    *household.COLUMNS,
    grid_files.PRICE,
    grid_files.CO2_FACTOR,
    sg_ready.NAME,
]


def check_columns(plant: Plant) -> None:
    """Refuse a zone, or a name in `[columns]`, that is not known."""
    _ = plant.tables.zone
    with located("columns"):
        check_names(plant.table_options, [*_NAMES, *TIME_COLUMNS])


class PlantInputs:
    """The content of those files, each read once. Their series count the site's standard time."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        options = plant.table_options
        self.weather = plant.weather.load(options)

        self.tables: dict[str, SeriesFile] = {}
        """By the key that names the file."""
        self.paths = {WEATHER: plant.weather.file}
        if read := plant.draws.read(options):
            self.tables[DRAWS], self.paths[DRAWS] = read, str(plant.draws.file)
        source_file = None if plant.machine.has_air_source else plant.ground.temperature_file
        economics = plant.economics or Economics()
        readers: list[tuple[str, str | None, Callable[..., SeriesFile]]] = [
            (LOAD, plant.house.load_file, partial(read_series, columns=_LOAD_COLUMNS)),
            (SOURCE, source_file, partial(read_series, columns=_SOURCE_COLUMNS)),
            (HOUSEHOLD, (plant.household or Household()).file, household.read_household),
            (PRICES, economics.price_file, partial(read_prices, currency=economics.currency)),
            (CO2, economics.CO2_file, read_CO2_factors),
            (SG_READY, plant.control.sg_ready_file, sg_ready.read_sg_ready),
        ]
        for key, file, reader in readers:
            if file:
                self.tables[key] = reader(Path(file), options=options)
                self.paths[key] = file

        # If the weather does not tell the site's zone, a table's may. UTC tells nothing of a site.
        zones = (table.account.utc_offset for table in self.tables.values())
        if not self.weather.has_zone and (zone := next(filter(None, zones), None)):
            self.weather = replace(plant.weather, utc_offset=zone).load(options)
        for key, table in self.tables.items():
            self.tables[key] = table.at_site(self.weather.utc_offset)

    @property
    def calendar_year(self) -> int | None:
        """The real year in which the run begins, or `None` if no file is of a real year.

        The prices count first, as they depend most on the weekday. The weather counts last.
        """
        keys = sorted(self.tables, key=lambda key: key != PRICES)
        accounts = [*(self.tables[key].account for key in keys), self.weather.account]
        return next(filter(None, (account.first_year for account in accounts)), None)

    def check_length(self, days: int) -> None:
        """Refuse a file that is too short for a run of so many days."""
        T_outdoor = self.weather.T_outdoor.shifted(self.weather.utc_offset)
        T_outdoor.check_length(days, self.paths[WEATHER])
        for key, table in self.tables.items():
            table.series.check_length(days, self.paths[key])

    def understanding(self, days: int) -> Understanding:
        """Return what the result of a run of so many days says about the files."""
        accounts = {WEATHER: self.weather.account}
        accounts |= {key: table.account for key, table in self.tables.items()}
        economics = self._plant.economics or Economics()
        return Understanding(
            weather=WeatherFacts.of(self.weather, days),
            tables={key: account for key, account in accounts.items() if account.columns},
            doubts=tuple(dict.fromkeys([*self._doubts(days), *self._on_options(accounts)])),
            notices=(*self._passed_over(accounts), *economics.notices()),
        )

    def _doubts(self, days: int) -> Iterator[str]:
        plant = self._plant
        on_weather = self.weather.doubts(
            uses_humidity=plant.machine.has_air_source,
            uses_sunshine=plant.pv is not None or not plant.house.has_given_load,
            uses_wind=plant.pv is not None and plant.pv.wind_speed is None,
        )
        yield from (f"{self.weather.account.file}: {doubt}" for doubt in on_weather)
        for table in self.tables.values():
            yield from (f"{table.account.file}: {doubt}" for doubt in table.doubts(days))
        if plant.pv:
            yield from plant.pv.doubts(self.weather)
        for section in (plant.pv, plant.household):
            if section:
                yield from section.doubts_on_size(plant.house.design_load)
        if plant.economics:
            yield from plant.economics.doubts()
        yield from self._on_years_of_electricity()
        accounts = [self.weather.account, *(table.account for table in self.tables.values())]
        in_utc = [account.file for account in accounts if account.utc_offset == 0]
        if in_utc and not self.weather.has_zone:
            yield (
                f"{in_utc[0]}: Its times are in UTC, and nothing tells the site's zone. So UTC is "
                "taken for the local time; give weather.utc_offset."
            )

    def _on_years_of_electricity(self) -> Iterator[str]:
        """Files that could be run from the same year are left to `_on_options`, which says how."""
        keys = [key for key in (PRICES, CO2, HOUSEHOLD, SG_READY) if key in self.tables]
        dated = [account for key in keys if (account := self.tables[key].account).first_year]
        for other in dated[1:]:
            first = dated[0]
            could_match = other.first_year in first.years or first.first_year in other.years
            if other.first_year != first.first_year and not could_match:
                yield (
                    f"{other.file} is of {other.first_year}, but {first.file} of "
                    f"{first.first_year}. They are matched by date, so their weekdays may differ."
                )

    def _on_options(self, accounts: dict[str, Account]) -> Iterator[str]:
        """These are no errors, as `--weather` may replace the file that an option was meant for."""
        options = self._plant.table_options
        paths = [Path(path) for key, path in self.paths.items() if accounts[key].columns]
        for complaint in unused_options(options, paths):
            yield f"In the plant's tables {complaint}."
        years = {year for account in accounts.values() for year in account.years}
        if options.first_year and options.first_year not in years:
            yield f"tables.first_year is {options.first_year}, but no file holds that year."
        for account in accounts.values():
            for other in accounts.values():
                if other.first_year != account.first_year and other.first_year in account.years:
                    yield (
                        f"{account.file} is run from {account.first_year}, but {other.file} from "
                        f"{other.first_year}; --first-year {other.first_year} would match them."
                    )

    def _passed_over(self, accounts: dict[str, Account]) -> Iterator[str]:
        """One table may serve several keys. A column is passed over if none of them reads it."""
        by_table: dict[tuple[Path, str | None], list[Account]] = {}
        for key, account in accounts.items():
            by_table.setdefault((Path(self.paths[key]).absolute(), account.sheet), []).append(
                account
            )
        for first, *others in by_table.values():
            unused = [h for h in first.passed_over if all(h in o.passed_over for o in others)]
            if unused:
                read = [name for account in (first, *others) for name in account.columns]
                yield f"{first.file}: {headings.passed_over(unused, _NAMES, read)}"
