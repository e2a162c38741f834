"""What a user can say about tables whose own content leaves something open.

One set of options serves all the tables of a command or a plant. Each table takes those that
apply to it: a workbook the sheet that it has, and a reader the columns that it knows.
"""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from heatpump_component.core.errors import InputError, located, quoted
from heatpump_component.core.io.dates import FIRST_YEAR, LAST_YEAR
from heatpump_component.core.io.zones import zone_named
from heatpump_component.core.schema.declarations import choice, quantity
from heatpump_component.core.schema.keys import Pairs, keys_of, pairs_of
from heatpump_component.core.schema.units import DAY, HOUR

Headings: TypeAlias = Mapping[str, str | Sequence[str]]
"""The user's heading for each of our names, as in `{"P_el [W]": "heatpump_elec"}`. If the tables
differ in their headings, a name has a list of them."""

_DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """The section `[tables]` of a plant file, and the options of any command that reads a table."""

    columns: Pairs = ()
    """Pairs of our name and the user's heading. A plant file has them in `[columns]`."""
    sheet: tuple[str, ...] | None = choice(
        default=None,
        about="Sheet to read in a workbook, or a list with one for each workbook; left out, the "
        "one visible sheet that has the columns",
    )
    decimal_mark: str | None = choice(
        default=None,
        options=tuple(_DECIMAL_MARKS),
        about="Decimal mark of a table's column whose numbers, such as 3.457, do not show it",
    )
    time_zone: str | None = choice(
        default=None,
        about='Zone of the times that state none, such as "Europe/Berlin" for a clock with summer '
        'time, or "UTC"; left out, the standard time of the site',
    )
    stamps: str | None = choice(
        default=None,
        options=("start", "end"),
        about="Whether the time of a table's row is the start or the end of its step; left out, "
        "the start, unless the times run from one step after midnight to midnight",
    )
    first_year: int | None = quantity(
        whole=True,
        structural=True,
        low=FIRST_YEAR,
        high=LAST_YEAR,
        default=None,
        about="Calendar year with which a run begins, in the files that hold several; left out, "
        "the first whole one of each",
    )
    longest_gap: float = quantity(
        "s",
        shown="h",
        structural=True,
        low=0,
        high=62 * DAY,
        default=6 * HOUR,
        about="Longest gap in a time series that is filled; in a series of days, two may always "
        "be missing",
    )

    @property
    def mark(self) -> str | None:
        """The character that `decimal_mark` names."""
        return _DECIMAL_MARKS.get(self.decimal_mark or "")

    @property
    def zone(self) -> datetime.tzinfo | None:
        """The zone that `time_zone` names. A text that names none is refused."""
        try:
            return None if self.time_zone is None else zone_named(self.time_zone)
        except InputError as error:
            raise InputError(f"tables.time_zone {error}") from None


NO_OPTIONS = TableOptions()


def table_options(
    columns: Headings | None = None,
    sheet: str | Sequence[str] | None = None,
    decimal_mark: str | None = None,
    **on_times: str | float | None,
) -> TableOptions:
    """Return the checked options from a function's arguments. `on_times` are further keys."""
    keys = keys_of(TableOptions)
    with located("columns"):
        pairs = pairs_of(columns or {})
    options = {}
    for name, typed in {"sheet": sheet or None, "decimal_mark": decimal_mark, **on_times}.items():
        if typed is not None:
            with located(name):
                options[name] = keys[name].read(typed)
    return TableOptions(columns=pairs, **options)


def parse_columns(assignments: Iterable[str]) -> dict[str, list[str]]:
    """Read the texts of `--column`.

    >>> parse_columns(["P_el [W]=heatpump_elec", "time=Zeit", "time=ts"])
    {'P_el [W]': ['heatpump_elec'], 'time': ['Zeit', 'ts']}
    """
    headings: dict[str, list[str]] = {}
    for assignment in assignments:
        name, _, heading = (part.strip() for part in assignment.partition("="))
        if not (name and heading):
            raise InputError(
                f"--column is {quoted(assignment)}; expected NAME=HEADING, with our name first, "
                'as in "P_el [W]=heatpump_elec"'
            )
        headings.setdefault(name, []).append(heading)
    return headings
