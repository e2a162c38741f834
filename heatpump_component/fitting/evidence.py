"""All that is known of one machine before its fit, from whatever its maker publishes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from heatpump_component.rating.en14825 import Declared
from heatpump_component.standard_points import Point

SOURCE_FLUIDS = {"brine": "MEG-30%", "water": "water", "air": "air"}
"""The kinds of source, and the fluid that we assume for each."""

_SLIP_FACTOR = 3  # beyond the second greatest heat, or the second least; our choice
_FEWEST_TO_COMPARE = 4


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

    @property
    def is_silent_on_speed(self) -> bool:
        return self.speed is Speed.STATED and "speed" not in self.point.values


@dataclass(frozen=True, kw_only=True)
class Evidence:
    rows: Sequence[Row]
    refrigerant: str
    source: str
    """One of `SOURCE_FLUIDS`."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    """What is known of the machine, by the keys of a machine file. None of these is fitted."""
    assumed: Sequence[str] = ()
    """Those of the `settings` that are only usual values."""
    description: str = ""
    """Where the rows come from."""
    records: Sequence[Declared] = ()
    """The cases of a certificate, whose SCOPs the machine should give."""
    has_least_speed: bool = True
    """Whether the slowest row is about as slow as the machine can run."""

    @property
    def points(self) -> list[Point]:
        return [row.point for row in self.rows]

    def sets(self, *keys: str) -> bool:
        """Tell whether a setting gives any of these keys, a part of one, or its whole section."""
        given = [f"{setting.partition('[')[0]}." for setting in self.settings]
        return any(
            f"{key}.".startswith(x) or x.startswith(f"{key}.") for key in keys for x in given
        )


def is_slip(heats: Sequence[float]) -> list[bool]:
    """Tell which heats lie so far from all the others that a decimal point must have slipped.

    An inferred speed would explain any heat, so the fit itself cannot find these.

    >>> is_slip([5.3, 33, 2.2, 2.5, 4.9])
    [False, True, False, False, False]
    """
    if len(heats) < _FEWEST_TO_COMPARE:
        return [False] * len(heats)
    _, next_lowest, *_, next_highest, _ = sorted(heats)
    return [not next_lowest / _SLIP_FACTOR < heat < next_highest * _SLIP_FACTOR for heat in heats]


def rounded_flow(m_flow: float) -> float:
    """Keep four digits, so that the machine file holds just the flow that the fit used."""
    return float(f"{m_flow:.4g}")
