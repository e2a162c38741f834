"""What was understood of a plant's files, as its results state it."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from building_demo.inputs.series_files import Account, zone_in_words
from building_demo.inputs.weather import Weather
from heatpump_component.core.schema.units import DAY, HOUR, KILOWATT_HOUR


@dataclass(frozen=True, kw_only=True)
class WeatherFacts:
    """The summary's entries on the weather. What the weather does not tell is `None`."""

    latitude: float | None
    longitude: float | None
    altitude_m: float | None
    utc_offset_h: float | None
    """Of the local standard time, in which the run counts."""
    period: str
    sunshine_kWh_m2: float | None
    """On level ground, in all the days of the run."""

    @classmethod
    def of(cls, weather: Weather, days: int) -> "WeatherFacts":
        sunshine = None
        if weather.has_sunshine:
            (mean,) = weather.global_horizontal.means(
                np.array([0, days * DAY]) - weather.utc_offset
            )
            sunshine = float(mean * days * DAY / KILOWATT_HOUR)
        return cls(
            latitude=weather.latitude if weather.has_place else None,
            longitude=weather.longitude if weather.has_place else None,
            altitude_m=weather.altitude,
            utc_offset_h=weather.utc_offset / HOUR if weather.has_zone else None,
            period=weather.account.period,
            sunshine_kWh_m2=sunshine,
        )

    def in_words(self, mean_celsius: float) -> str:
        place = "place not stated"
        if self.latitude is not None and self.longitude is not None:
            place = f"{abs(self.latitude):.2f} {'S' if self.latitude < 0 else 'N'} "
            place += f"{abs(self.longitude):.2f} {'W' if self.longitude < 0 else 'E'}"
        if self.altitude_m is not None:
            place += f", {self.altitude_m:.0f} m"
        zone = "local time"
        if self.utc_offset_h is not None:
            zone = zone_in_words(self.utc_offset_h * HOUR)
        sun = "no sunshine"
        if self.sunshine_kWh_m2 is not None:
            sun = (
                f"sunshine {self.sunshine_kWh_m2:.{0 if self.sunshine_kWh_m2 > 99 else 1}f} kWh/m2"
            )
        return f"{place}; {self.period}; {zone}; mean {mean_celsius:.1f} degC; {sun}"


@dataclass(frozen=True, kw_only=True)
class Understanding:
    weather: WeatherFacts | None = None
    tables: Mapping[str, Account] = field(default_factory=dict)
    """The account of each table, by the key that names its file."""
    doubts: tuple[str, ...] = ()
    """What was mended in the files, or looks wrong."""
    notices: tuple[str, ...] = ()
    """The columns and keys that were passed over."""

    def lines(self, mean_celsius: float) -> Iterator[str]:
        """Yield a line on the weather, and one on each table."""
        if self.weather:
            yield f"weather: {self.weather.in_words(mean_celsius)}"
        for account in self.tables.values():
            yield str(account)

    def on_weather(self) -> dict[str, Any]:
        return asdict(self.weather) if self.weather else {}

    def on_tables(self) -> list[dict[str, Any]]:
        """Return the accounts as plain data."""
        return [
            {
                "key": key,
                "file": account.file,
                "sheet": account.sheet,
                "columns": list(account.columns),
                "period": account.period,
                "step": None if account.is_of_events else account.step,
                "stamps": "end" if account.marks_end else "start",
                "utc_offset_h": None if account.utc_offset is None else account.utc_offset / HOUR,
            }
            for key, account in self.tables.items()
        ]
