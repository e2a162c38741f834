"""What the header of a weather file says about its place and its clock."""

import contextlib
from dataclasses import dataclass

DEGREES_AN_HOUR = 15  # of longitude, by which the earth turns

# The range of altitudes [m]. A header's number beyond it is a code for a missing value.
LOWEST, HIGHEST = -450, 4800


@dataclass(frozen=True, kw_only=True)
class Site:
    """Whatever a file does not state is `None`."""

    name: str = ""
    latitude: float | None = None
    longitude: float | None = None
    altitude: float | None = None
    zone: float | None = None
    """How far the file's clock is ahead of UTC [h]."""
    local_zone: float | None = None
    """How far the site's standard time is ahead of UTC [h], if that is not the file's clock."""
    sun_precedes_row: bool = False
    """Whether a row's sunshine is the mean over the step before its time."""
    sun_offset: float | None = None
    """The time [h] from a row's own to the middle of what its sunshine covers, if that is fixed."""
    sun_follows_sundial: bool = False
    """Whether the sunshine was recorded in apparent solar time."""


def zone_at(longitude: float) -> int:
    """Return the time zone [h ahead of UTC] that suits a longitude, for a file that states none."""
    return round(longitude / DEGREES_AN_HOUR)


def number(text: str) -> float:
    """Read a header's number, with a decimal point or a decimal comma."""
    return float(text.replace(",", "."))


def altitude_of(*texts: str) -> float | None:
    """Read an altitude in metres, from the first text if there is one. Files put anything here."""
    with contextlib.suppress(ValueError, IndexError):
        if LOWEST <= (altitude := number(texts[0])) <= HIGHEST:
            return altitude
    return None
