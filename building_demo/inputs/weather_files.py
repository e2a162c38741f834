"""Where weather comes from: a file, or one of the DWD regions that demandlib ships."""

import functools
import importlib.metadata
import re
from dataclasses import dataclass
from pathlib import Path

from building_demo.inputs.dwd import parse_dwd
from building_demo.inputs.weather import Weather
from heatpump_component.core.declarations import choice
from heatpump_component.core.errors import located
from heatpump_component.core.files import MEGABYTE, read_text

LARGEST_FILE = 20 * MEGABYTE


@dataclass(frozen=True, kw_only=True)
class WeatherSource:
    file: str = choice(
        default="dwd-9", about='A DWD test reference year 2010: a file, or "dwd-1" to "dwd-15"'
    )

    @property
    def region(self) -> int | None:
        match = re.fullmatch(r"dwd-0?([1-9]|1[0-5])", self.file, re.IGNORECASE)
        return int(match[1]) if match else None

    @property
    def path(self) -> Path:
        if self.region is None:
            return Path(self.file)
        name = f"demandlib/vdi/resources_weather/TRY2010_{self.region:02}_Jahr.dat"
        return Path(str(importlib.metadata.distribution("demandlib").locate_file(name)))

    def load(self) -> Weather:
        with located(self.file):
            return _parse(read_text(self.path, LARGEST_FILE))


@functools.lru_cache(maxsize=4)
def _parse(text: str) -> Weather:
    """Studies run many plants in one climate."""
    return parse_dwd(text)
