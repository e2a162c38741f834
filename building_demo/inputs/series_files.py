"""Time series from a user's tables, each with an account of how it was read."""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from building_demo.inputs.calendars import Calendar, calendar_of, even_year, in_words
from building_demo.inputs.resampling import Grid, grid_of
from building_demo.inputs.series import Series
from building_demo.inputs.steps import read_steps
from heatpump_component import InputError
from heatpump_component.core.errors import located, quoted
from heatpump_component.core.io import headings
from heatpump_component.core.io.cells import Cells
from heatpump_component.core.io.clock import instants_of
from heatpump_component.core.io.sheets import BEGINS_LIKE_NUMBER, TableFile
from heatpump_component.core.io.table_options import NO_OPTIONS, TableOptions
from heatpump_component.core.io.tables import Header, find_header
from heatpump_component.core.io.time_columns import (
    TIME_COLUMNS,
    refuse_unread_times,
    with_times_found,
)
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.units import HOUR

_NAMES_A_SERIES = headings.recogniser(
    [
        "entity_id",
        "statistic_id",
        "_field",
        "_measurement",
        "metric",
        "sensor",
        "sensor_id",
        "variable",
        "parameter",
    ]
)
"""As in the exports of Home Assistant, InfluxDB and Grafana."""


@dataclass(frozen=True, kw_only=True)
class Account:
    """What was understood of one file, for its user to check."""

    file: str
    sheet: str | None = None
    columns: tuple[str, ...] = ()
    """Our name and the unit of each column of values that was read."""
    chosen_by_unit: str = ""
    """The heading of the column that was taken because only its unit fits."""
    period: str
    step: float
    marks_end: bool
    utc_offset: float | None
    """How far the file's clock is ahead of UTC [s], if the file or the user says so."""
    changing_zone: str = ""
    """The zone of the file's clock in words, if that follows summer time."""
    first_year: int | None
    years: tuple[int, ...]
    """The calendar years with which a run could begin."""
    passed_over: tuple[str, ...] = ()
    """The headings of the columns that were not read."""
    clock: str = ""
    """Where the times are from, in words, unless one of our headings says so."""
    is_of_events: bool = False
    """Whether the rows are events, each of which holds until the next. They have no `step`."""
    doubts: tuple[str, ...] = ()

    @classmethod
    def of(cls, file: object, grid: Grid, doubts: Sequence[str], **details: Any) -> "Account":
        """Return the account of a file on a grid. `doubts` are those on its main column."""
        return cls(
            file=Path(str(file)).name,
            period=grid.period,
            step=grid.interval,
            marks_end=grid.calendar.marks_end,
            utc_offset=grid.calendar.utc_offset,
            changing_zone=grid.calendar.changing_zone,
            first_year=grid.first_year,
            years=tuple(grid.years),
            doubts=(*grid.doubts, *doubts),
            **details,
        )

    def __str__(self) -> str:
        sheet = "" if self.sheet is None else f", sheet {quoted(self.sheet)}"
        zone = self.changing_zone
        if not zone and self.utc_offset is not None:
            zone = zone_in_words(self.utc_offset)
        in_zone = f" in {zone}" if zone else ""
        ends = "end" if self.marks_end else "start"
        steps = f"steps of {in_words(self.step)}, stamped at their {ends}{in_zone}"
        events = f"events that each hold until the next{zone and ', stamped'}{in_zone}"
        chosen = self.chosen_by_unit
        facts = [
            ", ".join(self.columns),
            chosen and f"values from the column {quoted(chosen)}, as only its unit fits",
            self.clock,
            self.period,
            events if self.is_of_events else steps,
        ]
        return f"{self.file}{sheet}: {'; '.join(filter(None, facts))}"


@dataclass(frozen=True)
class SeriesFile:
    """One column of a file."""

    name: str
    series: Series
    account: Account
    unit: str = ""
    """As the heading spells it, if it states one."""

    def doubts(self, days: int) -> tuple[str, ...]:
        """Return what the user of a run of so many days should know of the file."""
        return self.account.doubts

    def with_doubts(self, *doubts: str) -> "SeriesFile":
        return replace(self, account=replace(self.account, doubts=(*self.account.doubts, *doubts)))

    def at_site(self, utc_offset: float) -> "SeriesFile":
        """Return the series in a site's standard time. One without a zone is in that already."""
        own = self.account.utc_offset
        return self if own is None else replace(self, series=self.series.shifted(utc_offset - own))


def zone_in_words(utc_offset: float) -> str:
    return f"UTC{utc_offset / HOUR:+g}" if utc_offset else "UTC"


def read_series(
    path: Path, columns: Mapping[str, Quantity], options: TableOptions = NO_OPTIONS
) -> SeriesFile:
    """Read the first of these columns that a file has, by the file's own clock."""
    with located(path):
        return parse_series(TableFile.read(path, options), columns)


def read_held(
    path: Path, name: str, quantity: Quantity, options: TableOptions, fits: Callable[[str], bool]
) -> SeriesFile:
    """Read a column such as a price, of which no mean is taken if its steps are uneven.

    If no column has that name or is given it, the only one whose unit `fits` is taken.
    """
    with located(path):
        file, chosen = TableFile.read(path, options), ""
        names = [*file.top_cells(), *(ours for ours, _ in options.columns)]
        if not any(map(headings.recogniser([name]), names)):
            fitting = [text for text in file.headings() if fits(headings.own_unit(text))]
            if len(fitting) == 1:
                (chosen,) = fitting
                named = replace(options, columns=(*options.columns, (name, chosen)))
                file = replace(file, options=named)
        found = parse_series(file, {name: quantity}, functools.partial(series_of, is_held=True))
    return replace(found, account=replace(found.account, chosen_by_unit=chosen))


def parse_series(
    file: TableFile,
    columns: Mapping[str, Quantity],
    lay_out: Callable[..., SeriesFile] | None = None,
) -> SeriesFile:
    """Do the same for a file that has been read already. `lay_out` replaces `series_of`."""
    header = find_log(file, columns, needed=list(columns))
    is_named = headings.recogniser(name for name, _ in file.options.columns)
    present = [name for name in columns if name in header.places]
    name = next(filter(is_named, present), present[0])
    unused = set(present) - {name}
    header = replace(header, places={n: at for n, at in header.places.items() if n not in unused})
    cells, calendar = read_log(header, [name])
    found = (lay_out or series_of)(cells, name, columns[name], calendar, file)
    doubts = *header.doubts_on_units(columns), *found.account.doubts
    return replace(found, account=replace(found.account, doubts=doubts, **facts_of(header)))


def facts_of(header: Header) -> dict[str, Any]:
    """Return those fields of an `Account` that a table's header gives."""
    sheet, clock = header.sheet, ""
    if not header.places.keys() & TIME_COLUMNS.keys():
        clock = "no times, so the rows fill one year"
    elif (place := header.places.get("time")) is not None:
        is_ours = headings.recogniser(TIME_COLUMNS)(sheet.header[place])
        column = quoted(sheet.typed_header[place]) if sheet.typed_header[place] else place + 1
        clock = "" if is_ours else f"times from the column {column}"
    return {"sheet": sheet.title, "passed_over": tuple(header.passed_over), "clock": clock}


def series_of(
    cells: Cells,
    name: str,
    quantity: Quantity,
    calendar: Calendar,
    file: TableFile,
    *,
    is_held: bool = False,
) -> SeriesFile:
    """Return a file's one column of values on even steps: their means, unless it `is_held`."""
    steps = read_steps(cells, name, quantity, calendar)
    grid = grid_of(steps, calendar, file.options)
    series, doubts = grid.held(steps) if is_held else grid.means(steps)
    unit = cells.units.get(name, "")
    heading = name if quantity.whole else f"{name} [{unit or quantity.shown}]"
    account = Account.of(file.name, grid, doubts, columns=(heading,))
    return SeriesFile(name, series, account, unit)


def find_log(file: TableFile, columns: Mapping[str, Quantity], needed: list[str]) -> Header:
    """Find a table with times and these columns. It must have one of those that are `needed`."""
    is_needed = headings.recogniser(needed)
    header = find_header(file, {**columns, **TIME_COLUMNS}, lambda row: any(map(is_needed, row)))
    if not header.places.keys() & needed:
        example = f"{needed[0]} [{columns[needed[0]].shown}]"
        advice = headings.how_to_name(file.headings(), example)
        raise InputError(f"has no column {needed[0]}. {advice}")
    return with_times_found(header)


def cells_of_one_series(header: Header, numeric: list[str]) -> Cells:
    """Read the rows, but refuse an export in which those of several sensors are mixed."""
    sheet = header.sheet
    first_row = sheet.first_rows[0][1] if sheet.first_rows else []
    labels = [
        place
        for place, (heading, cell) in enumerate(zip(sheet.header, first_row, strict=False))
        if _NAMES_A_SERIES(heading) and not BEGINS_LIKE_NUMBER.match(cell)
    ]
    places = header.places | {f"label {place}": place for place in labels}
    cells = replace(header, places=places).cells_of_log(numeric)
    for place in labels:
        if len(names := sorted(set(cells.column(f"label {place}")) - {""})) > 1:
            raise InputError(
                f"mixes the series {headings.listed(names)}, as its column "
                f"{quoted(sheet.header[place])} shows; expected the rows of one, or "
                "a column for each"
            )
    return cells


def read_log(header: Header, numeric: list[str]) -> tuple[Cells, Calendar]:
    """Read the rows below a header, and sort their times."""
    cells = cells_of_one_series(header, numeric)
    instants = instants_of(header, cells)
    if instants is None:
        refuse_unread_times(header)
        try:
            return cells, calendar_of(even_year(cells.lines), "start")
        except InputError as error:
            others = header.passed_over
            advice = f". {headings.how_to_name(others, 'time')}" if others else ""
            raise InputError(f"{error}{advice}") from None
    return cells, calendar_of(instants, header.file.options.stamps)
