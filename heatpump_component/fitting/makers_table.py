"""A maker's table of heat and power, read into points."""

from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from heatpump_component.rating.points import read_points
from heatpump_component.standard_points.point import Point


class Level(Enum):
    """How hard an inverter runs, in a table that does not state its speed."""

    LEAST = "least"
    PART = "part"
    NOMINAL = "nominal"
    GREATEST = "greatest"


@dataclass(frozen=True, kw_only=True)
class MakersTable:
    """The points of a table, and what else it says about them."""

    points: list[Point]
    levels: list[Level | None]
    includes_defrost: list[bool]
    source: str | None
    rated_speed: str | None


def read_makers_table(path: Path) -> MakersTable:
    """Read a table from a CSV or XLSX file."""
    points = read_points(path)
    return MakersTable(
        points=points,
        levels=[None] * len(points),
        includes_defrost=[True] * len(points),
        source=None,
        rated_speed=None,
    )
