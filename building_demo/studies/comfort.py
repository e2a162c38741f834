"""Whether a case keeps its house warm and its taps hot. Only then may it be called the best."""

from collections.abc import Mapping
from typing import Any

MOST_UNMET = 0.01
"""The share of any one demand that a case may leave unmet. It is our choice."""

NOTICEABLY_COOLER = 0.5
"""The kelvins by which cooler rooms are no fair comparison. It is our choice."""

ROOMS = "figures.heating_room_temperature_C"
UNMET = "unmet_shares."


def unmet_shares(row: Mapping[str, Any]) -> dict[str, float]:
    """Return the unmet share of each service. A demand that the plant lacks has none."""
    return {
        name.removeprefix(UNMET): float(share or 0)
        for name, share in row.items()
        if name.startswith(UNMET)
    }


def largest_unmet_share(row: Mapping[str, Any]) -> float:
    return max(unmet_shares(row).values())
