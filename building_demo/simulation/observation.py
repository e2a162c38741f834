"""What a user's controller is handed: the plant at one moment, and a view of the coming hours."""

import datetime
import difflib
import numbers
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from building_demo.plant.timeline import Timeline
from building_demo.results.observing import SEEN_AHEAD
from heatpump_component import InputError
from heatpump_component.core.schema.units import HOUR, YEAR
from heatpump_component.core.tracing.kernel import Array

_FORECAST = "T_outdoor", *SEEN_AHEAD
_FORECAST_COLUMNS = pd.Index(_FORECAST)  # made once, as a forecast is asked for very often
_PARTS_OF_A_DATE = "month", "day", "weekday", "hour", "minute"
_LONGEST_FORECAST = YEAR / HOUR  # h
_MOST_FORECAST_ROWS = 100_000
_ROUNDING = 1e-9  # keeps a quotient that should be whole from being rounded up


class Names:
    """The names of one plant's observations."""

    def __init__(self, names: Iterable[str]) -> None:
        self.places = {name: place for place, name in enumerate(names)}
        self.sections = {name.partition(".")[0] for name in self.places if "." in name}


class Observation(Mapping[str, float]):
    """The plant at one moment, in SI units and under the names of the series' columns.

    Read a value as `seen["tank.T_top"]` or as `seen.tank.T_top`. Energies, counts and the cost are
    totals since the start of the run. An observation never changes, so it can be kept.
    """

    __slots__ = ("_names", "_timeline", "_values", "time")

    def __init__(self, time: float, values: Array, names: Names, timeline: Timeline) -> None:
        self.time = time
        """Seconds since midnight of the 1st of January, in the site's standard time."""
        self._values, self._names, self._timeline = values, names, timeline

    @property
    def date(self) -> datetime.datetime:
        """The same moment as a date, in the site's standard time."""
        date: datetime.datetime = self._timeline.calendar.dates(np.array([self.time]))[0].item()
        return date

    def forecast(self, hours: float, interval: float = HOUR) -> pd.DataFrame:
        """Return the weather, prices and electric powers of the coming hours, without any error.

        A row holds the means over `interval` seconds, and is indexed by the time at which those
        begin. The columns are `T_outdoor`, `price`, `CO2_factor`, `P_pv`, `P_household` and
        `solar_gain`. Beyond the end of a file, its first days follow again.
        """
        _check_range("hours", hours, 0, _LONGEST_FORECAST)
        _check_range("interval", interval, hours * HOUR / _MOST_FORECAST_ROWS, YEAR)
        edges = self.time + np.arange(np.ceil(hours * HOUR / interval - _ROUNDING) + 1) * interval
        table = np.array([self._timeline.forecast(name, edges) for name in _FORECAST]).T
        return pd.DataFrame(table, pd.Index(edges[:-1], name="time"), _FORECAST_COLUMNS, copy=False)

    def __getitem__(self, name: str) -> float:
        try:
            return self._values.item(self._names.places[name])
        except KeyError:
            if name == "time":
                return self.time
            raise NotObserved(name, self._names.places) from None

    def __getattr__(self, name: str) -> Any:
        return _attribute(self, "", name)

    def __iter__(self) -> Iterator[str]:
        return iter(("time", *self._names.places))

    def __len__(self) -> int:
        return 1 + len(self._names.places)

    def __repr__(self) -> str:
        return f"Observation({dict(self)})"

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickling keeps the values alone, as a dictionary. The forecasts need the whole run."""
        return dict, (dict(self),)


class NotObserved(KeyError, AttributeError):
    """A controller asked for a name that the plant does not show."""

    def __init__(self, name: object, known: Mapping[str, int]) -> None:
        super().__init__(name)
        self._known = known

    def __str__(self) -> str:
        name = str(self.args[0])
        if name in _PARTS_OF_A_DATE:
            return f'"{name}" is not observed. Did you mean seen.date.{name}?'
        close = difflib.get_close_matches(name.partition(" [")[0], self._known, n=1)
        hint = f'Did you mean "{close[0]}"?' if close else "list(seen) gives all names."
        return f'"{name}" is not observed. {hint}'


class _Section:
    """The values whose names share a first part, such as `tank`."""

    def __init__(self, seen: Observation, prefix: str) -> None:
        self._seen, self._prefix = seen, prefix

    def __getattr__(self, name: str) -> Any:
        return _attribute(self._seen, self._prefix, name)

    def __repr__(self) -> str:
        return repr({name: x for name, x in self._seen.items() if name.startswith(self._prefix)})


class _TotalAndSection(float):
    """A name such as `condenser` is both an energy and the first part of other names."""

    section: _Section

    def __getattr__(self, name: str) -> Any:
        if name == "section" or name.startswith("_"):
            raise AttributeError(name)
        return getattr(self.section, name)


def _attribute(seen: Observation, prefix: str, last_part: str) -> Any:
    if last_part.startswith("_"):  # Python's own protocols ask for such names
        raise AttributeError(last_part)
    name = prefix + last_part
    if prefix or name not in seen._names.sections:
        return seen[name]
    section = _Section(seen, f"{name}.")
    if name not in seen._names.places:
        return section
    total = _TotalAndSection(seen[name])
    total.section = section
    return total


def _check_range(name: str, value: Any, above: float, most: float) -> None:
    if not (isinstance(value, numbers.Real) and above < float(value) <= most):
        raise InputError(
            f"the forecast's {name} is {value!r}; expected more than {above:g}, up to {most:g}"
        )
