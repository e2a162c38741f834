"""A maker's table of heat and power, read into points, whatever its layout.

The table may have a point on each row (`row_table`) or be a matrix (`matrix`), and it may state
speeds, levels or neither. `table_words` lists the words that are understood in its labels.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from heatpump_component.core.errors import InputError, located
from heatpump_component.core.io.files import MEGABYTE
from heatpump_component.core.io.headings import how_to_name
from heatpump_component.core.io.sheets import TableFile
from heatpump_component.core.io.table_options import NO_OPTIONS, TableOptions
from heatpump_component.core.schema.units import MINUTE
from heatpump_component.fitting.matrix import EXAMPLE
from heatpump_component.fitting.matrix_points import read_matrix
from heatpump_component.fitting.row_table import VOLUME_FLOW, read_row_table
from heatpump_component.fitting.table_words import DEFROST, FREQUENCY, LEVEL, MEDIUM, SPEED, Facts
from heatpump_component.fitting.table_words import Level as Level
from heatpump_component.properties import secondary_fluid
from heatpump_component.rating.points import POINT_COLUMNS
from heatpump_component.standard_points.point import Point

# Our limits, which leave room for the most points that a fit takes, in any layout.
LARGEST_FILE = 10 * MEGABYTE
MOST_LINES = 10_000
MOST_CELLS = 100_000  # of a matrix

_FULL_LOAD = 100  # %
_FEWEST_COLUMNS = 4  # of a table with a point on each row: two temperatures and two results


@dataclass(frozen=True, kw_only=True)
class MakersTable:
    """The points of a table, and what else it says about them."""

    points: list[Point]
    """Each has a label of its own, such as "line 4" or, in a matrix, "line 3, A-7/W35"."""
    levels: list[Level | None]
    """One for each point."""
    includes_defrost: list[bool]
    """One for each point: true, unless the table says that its values leave defrosts out."""
    source: str | None
    """"air", "brine" or "water", if the table shows which."""
    rated_speed: str | None
    """The highest speed, such as "120 rps", if the table states speeds as frequencies. Each
    point's `speed` is then its share of that."""

    def with_mass_flows(self, fluids: Mapping[str, str]) -> "MakersTable":
        """Return the table with its volume flows converted, once each port's fluid is known."""
        points = []
        for point in self.points:
            values = dict(point.values)
            for port, fluid in fluids.items():
                if (volume_flow := values.pop(f"{port}.{VOLUME_FLOW}", None)) is not None:
                    values[f"{port}.m_flow"] = volume_flow * secondary_fluid(fluid).density
            points.append(replace(point, values=values))
        return replace(self, points=points)


def _is_value(name: str) -> bool:
    return name in POINT_COLUMNS or name.endswith(VOLUME_FLOW)


def read_makers_table(path: Path, options: TableOptions = NO_OPTIONS) -> MakersTable:
    """Read a table from a CSV or XLSX file."""
    with located(path):
        file = TableFile.read(path, options, LARGEST_FILE)
        found = read_row_table(file, MOST_LINES) or _read_matrix(file)
        source = _source(found)
        rated_speed, speeds = _shares_of_highest_frequency(found)
    points = []
    for label, facts in found.items():
        values = {name: value for name, value in facts.items() if _is_value(name)}
        if label in speeds:
            values[SPEED] = speeds[label]
        points.append(Point(label, values, path))
    return MakersTable(
        points=points,
        levels=_levels([facts.get(LEVEL) for facts in found.values()]),
        includes_defrost=[facts.get(DEFROST, True) for facts in found.values()],
        source=source,
        rated_speed=rated_speed,
    )


def _read_matrix(file: TableFile) -> dict[str, Facts]:
    """This is the last layout that is tried, so its refusal also serves a table of unknown ones."""
    try:
        return read_matrix(file, MOST_CELLS)
    except InputError as error:
        found = file.headings()
        if EXAMPLE not in str(error) or len(found) < _FEWEST_COLUMNS:
            raise
        advice = how_to_name(found, "condenser.Q_flow [kW]")
        raise InputError(f"{str(error).rstrip('.')}. {advice}") from None


def _source(points: dict[str, Facts]) -> str | None:
    """Return the source on which the points agree."""
    source = None
    for label, facts in points.items():
        source = source or facts.get(MEDIUM)
        if facts.get(MEDIUM, source) != source:
            raise InputError(
                f"{label}: the source is {facts[MEDIUM]}, but {source} in the points before; "
                "expected one source in a table"
            )
    return source


def _shares_of_highest_frequency(points: dict[str, Facts]) -> tuple[str | None, dict[str, float]]:
    """Return the highest frequency as a text, and by label each point's share of it."""
    stated = {label: facts[FREQUENCY] for label, facts in points.items() if FREQUENCY in facts}
    if not stated:
        return None, {}
    for label, facts in points.items():
        if label not in stated or stated[label][0] == 0 or SPEED in facts:
            raise InputError(
                f"{label}: expected a speed above zero in rps, Hz or rpm, as other points have"
            )
    per_second = {
        label: number / MINUTE if unit == "rpm" else number
        for label, (number, unit) in stated.items()
    }
    fastest = max(per_second, key=lambda label: per_second[label])
    number, unit = stated[fastest]
    shares = {label: value / per_second[fastest] for label, value in per_second.items()}
    return f"{number:g} {unit}", shares


def _levels(stated: list[Level | float | None]) -> list[Level | None]:
    """Turn loads in per cent into levels. 100 % is the greatest, unless the table goes higher."""
    highest = max([_FULL_LOAD, *(load for load in stated if isinstance(load, float))])
    level_of: dict[float, Level] = {_FULL_LOAD: Level.NOMINAL}
    if Level.GREATEST not in stated:
        level_of[highest] = Level.GREATEST
    return [level_of.get(load, Level.PART) if isinstance(load, float) else load for load in stated]
