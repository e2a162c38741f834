"""A monitoring log as it was read: sorted rows in SI units, and what was left out or doubted."""

from dataclasses import dataclass
from typing import Any

HEAT = "condenser.Q_flow"
SUPPLY = "condenser.T_out"
RETURN = "condenser.T_in"
FLOW = "condenser.m_flow"
SOURCE = "evaporator.T_in"
POWER = "P_el"


@dataclass(frozen=True, kw_only=True)
class Skipped:
    """Time within the log's period that is not replayed, for one reason."""

    reason: str
    """It completes the words "skipped, because", as in "the log has no rows"."""
    duration: float
    """In seconds."""
    first: str
    """When it happens first, in words."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Log:
    """The rows that can be replayed. Each array has an item for each row."""

    name: str
    """Of the file, without its folder."""
    starts: Any
    """When each row begins, ascending, in seconds since 1970 on the log's clock without summer
    time. Without `has_dates`, they are the log's own elapsed seconds."""
    durations: Any
    """For how many seconds each row holds. It ends at the next row, or earlier before a gap."""
    columns: dict[str, Any]
    """By our names. `HEAT`, `SUPPLY` and `SOURCE` are always there, and are never NaN. `POWER`,
    `RETURN` and `FLOW` may be missing, or NaN in some rows. Any other is an input of the machine,
    and is never NaN. The heat may be negative."""
    step: float
    """The usual duration of a row."""
    has_dates: bool
    understood: str
    """One line on the columns, the period and the clock, for the user to check."""
    skipped: tuple[Skipped, ...] = ()
    doubts: tuple[str, ...] = ()
    """A sentence on each thing that was mended, or looks wrong."""
    notices: tuple[str, ...] = ()
    """A sentence on the columns that were passed over."""
