"""What is not known of a plant, by how much, and on what evidence.

Each source is normal and independent of the others, and the plant as it is stated is its median:

    factor = exp(spread * z),    or    shift = spread * z

    z       the draw, in standard deviations
    spread  the standard deviation of the factor's logarithm [-], or of the shift [K]

Source: docs/uncertainty.md. Two spreads are learnt from monitored homes, by
`tests/fleet_intervals.py`. One is the fit's own, and the others are our estimates.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Any

import numpy as np

from building_demo.plant.plant import Plant
from building_demo.results.uncertainty import PERCENTILES, Source
from building_demo.studies.uncertainty import changes
from heatpump_component import InputError
from heatpump_component.core.errors import quoted, suggestion

FIELD_SPREAD = 0.11
"""With it, the sampled SPFs scatter as the errors of the teaching systems' SPFs do."""

SUPPLY_SPREAD = 0.25
"""How far the teaching systems' supply lies from their design curves, above the rooms."""

# Those systems are designed for about 23 K above their rooms. We do not stretch their spread to
# hotter radiators.
_WIDEST_SUPPLY_SPREAD = 6.0  # K

_BILLED_DEMAND_SPREAD = 0.1
_LEAST_FIT_SPREAD = 0.02  # our estimate for a laboratory's own error, which no fit can see

_WIDEST_FACTOR, _WIDEST_SHIFT = 1.0, 10.0  # of the spreads that a user may state
_Z_OF_INTERVAL = NormalDist().inv_cdf(PERCENTILES[-1] / 100)

_ESTIMATE = "Our estimate"
_OF_A_BILL = f"{_ESTIMATE}, for one year's bill or meter"


@dataclass(frozen=True)
class Unknown:
    """A source of uncertainty, as it is sampled."""

    name: str
    label: str
    change: changes.Change
    spread: float
    basis: str = _ESTIMATE
    is_shift: bool = False

    def applied(self, plant: Plant, z: float) -> Plant:
        step = self.spread * z
        return self.change(plant, float(step if self.is_shift else np.exp(step)))

    def described(self) -> Source:
        reach = _Z_OF_INTERVAL * self.spread
        spread = f"{np.expm1(-reach):+.0%} to {np.expm1(reach):+.0%}".replace("%", " %")
        return Source(
            self.name, self.label, f"±{reach:.1f} K" if self.is_shift else spread, self.basis
        )


# A new source goes at the end.
_UNKNOWNS = (
    Unknown(
        "fit",
        "the heat pump's efficiency in its data",
        changes.efficiency,
        0.05,
        f"{_ESTIMATE}, for a machine that was not fitted",
    ),
    Unknown(
        "field",
        "how well the heat pump runs once it is installed",
        changes.field_electricity,
        FIELD_SPREAD,
        "Its electricity while it runs; learnt from monitored homes with air units",
    ),
    Unknown(
        "supply_temperature",
        "how hot the heating water must be",
        changes.supply_temperature,
        SUPPLY_SPREAD,
        "Its excess over the rooms; monitored homes, against their design curves",
    ),
    Unknown(
        "demand",
        "the heat that the house needs",
        changes.demand,
        0.15,
        f"{_ESTIMATE}, for a heat loss that was calculated with care",
    ),
    Unknown("draws", "the use of hot water", changes.draws, 0.3),
    Unknown("mains", "the cold water's temperature", changes.mains_temperature, 1.5, is_shift=True),
    Unknown("losses", "the heat lost from tanks and pipes", changes.losses, 0.3),
    Unknown("coils", "how well the tank's coil passes heat", changes.coils, 0.3),
    Unknown("pumps", "the pumps' power", changes.pumps, 0.3),
    Unknown("start_up", "the loss at each start", changes.start_up, 0.5),
    Unknown("defrosts", "the efficiency of defrosting", changes.defrosts, 0.2),
    Unknown("ground", "how well the ground conducts heat", changes.ground, 0.15),
    Unknown("source", "the source's temperature", changes.source_temperature, 1.0, is_shift=True),
    Unknown(
        "extra_exchangers",
        "how well desuperheater and subcooler pass heat",
        changes.extra_exchangers,
        0.25,
    ),
    Unknown("boiler", "the boiler's efficiency", changes.boiler, 0.04),
)
NAMES = tuple(unknown.name for unknown in _UNKNOWNS)
OF_MACHINE = ["fit", "field"]
"""The sources that two different machines in one house do not share."""
SHIFTS = tuple(unknown.name for unknown in _UNKNOWNS if unknown.is_shift)
"""The names of the sources whose spread is in kelvin."""


def unknowns_of(plant: Plant, spreads: Mapping[str, float]) -> list[Unknown]:
    """Return the sources that make a difference to a plant. `spreads` are the user's own."""
    own: dict[str, dict[str, Any]] = {
        "fit": _of_fit(plant),
        "supply_temperature": {"spread": _supply_spread(plant)},
    }
    own |= {name: {"spread": x, "basis": _OF_A_BILL} for name, x in billed_spreads(plant).items()}
    own |= {name: {"spread": x, "basis": "Stated by the user"} for name, x in spreads.items()}
    unknowns = [replace(unknown, **own.get(unknown.name, {})) for unknown in _UNKNOWNS]
    return [one for one in unknowns if one.applied(plant, 1.0) != one.applied(plant, 0.0)]


def billed_spreads(plant: Plant) -> dict[str, float]:
    """Return the narrower spread of a house whose heat loss was derived from its annual demand."""
    derived = [one.key for one in plant.derivation.still_true_of(plant)]
    return {"demand": _BILLED_DEMAND_SPREAD} if "house.design_load" in derived else {}


def check_spreads(spreads: Mapping[str, float]) -> None:
    for name, spread in spreads.items():
        if name not in NAMES:
            hint = suggestion(name, NAMES) or f" Expected one of {', '.join(NAMES)}."
            raise InputError(f"{quoted(name)} is not a source of uncertainty.{hint}")
        widest, unit = (_WIDEST_SHIFT, " K") if name in SHIFTS else (_WIDEST_FACTOR, "")
        if not (isinstance(spread, int | float) and 0 <= spread <= widest):
            raise InputError(
                f"the spread of {name} is {quoted(spread)}; expected a standard deviation of 0 to "
                f"{widest:g}{unit or ', as a share: 0.1 is 10 %'}"
            )


def _of_fit(plant: Plant) -> dict[str, Any]:
    """Over many certificates, a fit misses the SCOP by about its mean error in COP."""
    if not (fit := plant.machine.fit):
        return {}
    if fit.COP_error < _LEAST_FIT_SPREAD:
        basis = f"{_ESTIMATE} of a laboratory's error, since the fit's own is smaller"
        return {"spread": _LEAST_FIT_SPREAD, "basis": basis}
    return {"spread": fit.COP_error, "basis": "The fit's own mean error in COP"}


def _supply_spread(plant: Plant) -> float:
    emitter = plant.emitter.completed(plant.house)
    hottest = max(plant.heating.curve_supply or [emitter.design_supply_temperature])
    excess = max(hottest - plant.house.set_point, _WIDEST_SUPPLY_SPREAD)
    return float(min(SUPPLY_SPREAD, _WIDEST_SUPPLY_SPREAD / excess))
