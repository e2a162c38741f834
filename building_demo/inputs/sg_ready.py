"""The grid's SG Ready signal, from a table in even steps or from a log of events.

A table in even steps is read like any other. A *log of events* has a row only now and then, usually
when the state changes, so a long pause is no gap. Each state holds from its row until the next.
Before the first row the state is normal, and the last state holds until the end of the year.
"""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from building_demo.inputs.calendars import Calendar
from building_demo.inputs.resampling import Grid, held_series
from building_demo.inputs.series import Series
from building_demo.inputs.series_files import Account, SeriesFile, parse_series, series_of
from building_demo.inputs.steps import Steps, read_steps
from heatpump_component import InputError
from heatpump_component.core.errors import located
from heatpump_component.core.io.cells import Cells
from heatpump_component.core.io.sheets import TableFile
from heatpump_component.core.io.table_options import TableOptions
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.units import DAY, YEAR
from heatpump_component.core.tracing.kernel import Array

NAME = "sg_ready"
_STATE = Quantity(unit="1", shown="1", low=1, high=4, whole=True, about="SG Ready state")
_NORMAL = 2.0

# Our choices.
_LEAST_EVEN_SHARE = 0.9  # of the steps of a table that is no log of events
_LONGEST_SILENCE = 31 * DAY  # at the ends of a year that still counts as logged


@dataclass(frozen=True, kw_only=True)
class _EventLog(SeriesFile):
    """Its series is laid out anew for each zone, so that it fills the site's own years."""

    times: Array
    """Of the rows, from the run's New Year and on the file's clock."""
    states: Array

    def at_site(self, utc_offset: float) -> SeriesFile:
        own = self.account.utc_offset
        times = self.times if own is None else self.times + (utc_offset - own)
        return replace(self, series=_states(times, self.states, self.series.duration))

    def doubts(self, days: int) -> tuple[str, ...]:
        """Add a doubt at each end where the log is silent for longer than it is between rows."""
        times = self.times
        longest_pause = max(DAY, np.diff(times).max())
        doubts = list(self.account.doubts)
        if times[0] > longest_pause:
            doubts.append(
                f"Its first row is on day {times[0] // DAY + 1:.0f} of the run. Until then "
                f"{NAME} is taken as {_NORMAL:g}."
            )
        if min(days * DAY, self.series.duration) - times[-1] > longest_pause:
            doubts.append(
                f"Its last row is on day {times[-1] // DAY + 1:.0f} of the run. From then on "
                f"{NAME} stays {self.states[-1]:g}."
            )
        return tuple(doubts)


def read_sg_ready(path: Path, options: TableOptions) -> SeriesFile:
    """Read the signal. Every value of its series is a state, and never a mean of several."""
    with located(path):
        return parse_series(TableFile.read(path, options), {NAME: _STATE}, _series_of)


def _series_of(
    cells: Cells, name: str, quantity: Quantity, calendar: Calendar, file: TableFile
) -> SeriesFile:
    of_events = replace(calendar, marks_end=False)
    events = read_steps(cells, name, quantity, of_events)
    is_usual = np.isclose(np.diff(events.edges), events.usual, rtol=0.1)
    repeats_a_state = (np.diff(events.values) == 0).any()
    if repeats_a_state and is_usual.mean() >= _LEAST_EVEN_SHARE:
        return series_of(cells, name, quantity, calendar, file, is_held=True)

    grid = _years_of(events, of_events, file.options)
    doubts = list(events.doubts)
    is_empty = np.isnan(cells.numbers(name, quantity, has_gaps=True))
    if is_empty.any():
        doubts.append(
            f"{name} has no value in {is_empty.sum()} of its rows, first on line "
            f"{cells.lines[is_empty.argmax()]}. The state before them holds."
        )
    times = events.edges[:-1] - grid.new_year
    return _EventLog(
        name=name,
        series=_states(times, events.values, grid.end - grid.start),
        account=Account.of(file.name, grid, doubts, columns=(name,), is_of_events=True),
        times=times,
        states=events.values,
    )


def _states(times: Array, states: Array, duration: float) -> Series:
    """Return the state from New Year on, which is normal until the first of these times."""
    return held_series(np.append(-np.inf, times), np.append(_NORMAL, states), 0.0, duration)


def _years_of(events: Steps, calendar: Calendar, options: TableOptions) -> Grid:
    """Choose the calendar years that a log covers, or else the one of which it covers most."""
    first, last = events.edges[0], events.edges[-2]
    new_years = YEAR * np.arange(first // YEAR, last // YEAR + 1)
    covered = np.minimum(new_years + YEAR, last) - np.maximum(new_years, first)
    is_covered = covered >= min(YEAR - _LONGEST_SILENCE, covered.max())
    by_year = {}
    if calendar.first_year is not None:
        by_year = {calendar.first_year + round(t / YEAR): t for t in new_years[is_covered]}
    if len(by_year) > 1 and options.first_year and options.first_year not in by_year:
        raise InputError(
            f"tables.first_year is {options.first_year}; expected one of this file's whole years, "
            f"{', '.join(map(str, by_year))}"
        )
    start = float(by_year.get(options.first_year or 0, new_years[is_covered][0]))
    return Grid(
        calendar=calendar,
        options=options,
        start=start,
        interval=DAY,
        count=round((new_years[is_covered][-1] + YEAR - start) / DAY),
        new_year=start,
        years=list(by_year),
        doubts=(),
    )
