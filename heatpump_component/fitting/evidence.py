"""All that is known of one machine before its fit, from whatever its maker publishes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from heatpump_component.rating.en14825 import Declared
from heatpump_component.standard_points import Point

SOURCE_FLUIDS = {"brine": "MEG-30%", "water": "water", "air": "air"}
"""The kinds of source, and the fluid that we assume for each."""


class Speed(Enum):
    """What a row says of the compressor's speed."""

    STATED = auto()
    """It is the row's `speed`, or else the rated one."""
    GREATEST = auto()
    """It is the greatest that the machine allows at the row's temperatures."""
    FOR_DUTY = auto()
    """It is whichever gives the row's heat."""


@dataclass(frozen=True, kw_only=True)
class Row:
    """One published point."""

    point: Point
    speed: Speed = Speed.STATED
    includes_defrost: bool = True
    is_certified: bool = False


@dataclass(frozen=True, kw_only=True)
class Evidence:
    rows: Sequence[Row]
    refrigerant: str
    source: str
    """One of `SOURCE_FLUIDS`."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    """What is known of the machine, by the keys of a machine file. None of these is fitted."""
    description: str = ""
    """Where the rows come from, on one line."""
    records: Sequence[Declared] = ()
    """The cases of a certificate, whose SCOPs the machine should give."""
    has_least_speed: bool = True
    """Whether the slowest row is about as slow as the machine can run."""

    @property
    def points(self) -> list[Point]:
        return [row.point for row in self.rows]
