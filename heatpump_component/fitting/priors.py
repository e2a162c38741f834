"""What machines usually are: each number that a fit finds, with its usual value and its spread.

The numbers are independent of the machine's size. `family` turns them into the keys of a machine
file, with the heat and the source's heat of one nominal point:

    displacement          swept volume over a first estimate from the suction gas
    volumetric_slope      s in eta_volumetric = 1 - s * pressure ratio
    slope_with_leakage    the same, for a machine whose leakage explains most of that loss
    leakage               the key of that name, at the nominal point's speed [1/K]
    efficiency_0 to _4    terms c_k of the isentropic efficiency's curve (see `efficiency_curves`)
    best_speed            speed of the best efficiency, over the nominal point's speed
    speed_penalty         share of the efficiency that is lost one nominal speed away from there
    shell_loss            share of the compressor's power that its shell loses
    inverter_shell_loss   the same, with the part of an inverter's loss that follows the power
    drive_loss            the drive's fixed loss over the nominal heat
    friction_loss         the loss to friction at the nominal speed, over the nominal heat
    evaporator_difference source's heat over the evaporator's UA [K]
    condenser_difference  heat over the condenser's UA [K]; likewise for desuperheater and subcooler
    casing_loss           the condenser's conductance to its surroundings, over the heat [1/K]
    air_cooling           by which the source's heat would cool the fan's flow of dry air [K]
    fan_power             the fan's power over the nominal heat
    fan_exponent          with which the fan follows the compressor
    frost_blocking        share of the coil's UA that a full load of frost takes away
    defrost_efficiency    share of a defrost's heat that melts frost
    defrost_interval      of the timer that defrosts a coil just below 0 degC [h]
    superheat, subcooling the keys of those names [K]
    least_ratio           least pressure ratio across the expansion valve

Source: `ESTIMATED` is our own, and is wide. `learning` narrows it down to `population.AIR` and
`population.LIQUID`.
Range: single-stage machines that heat water.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from heatpump_component.fitting.fitter import Prior


@dataclass(frozen=True)
class Usual:
    """The usual value of a number, its standard deviation, and the limits of what is plausible."""

    centre: float
    width: float
    lowest: float
    highest: float
    is_scale: bool = False
    """The width is then that of the number's logarithm."""

    def distance(self, value: float) -> float:
        """Return how far a value lies from the centre, in the units of the width."""
        return float(np.log(value / self.centre) if self.is_scale else value - self.centre)

    def prior(self, name: str) -> Prior:
        low, high = (self.distance(end) / self.width for end in (self.lowest, self.highest))
        return Prior(
            name=name,
            centre=self.centre,
            width=self.width,
            is_scale=self.is_scale,
            z_bounds=(low, high),
        )


def _scale(centre: float, width: float, lowest: float, highest: float) -> Usual:
    return Usual(centre, width, lowest, highest, is_scale=True)


ESTIMATED = {
    "displacement": _scale(1, 0.5, 0.05, 20),
    "volumetric_slope": Usual(0.02, 0.02, 0, 0.1),
    "slope_with_leakage": Usual(0.005, 0.007, 0, 0.1),
    "leakage": Usual(0.001, 0.002, 0, 0.02),
    # The high orders are narrow, which keeps the curve smooth.
    "efficiency_0": Usual(0, 0.5, -2, 2),
    "efficiency_1": Usual(0, 0.4, -1.6, 1.6),
    "efficiency_2": Usual(0, 0.17, -0.68, 0.68),
    "efficiency_3": Usual(0, 0.1, -0.4, 0.4),
    "efficiency_4": Usual(0, 0.07, -0.28, 0.28),
    "best_speed": Usual(0.6, 0.25, 0, 1.2),
    "speed_penalty": Usual(0.25, 0.2, 0, 0.7),
    "shell_loss": Usual(0.05, 0.04, 0, 0.2),
    "inverter_shell_loss": Usual(0.06, 0.02, 0.02, 0.15),
    "drive_loss": _scale(0.006, 0.8, 0.0005, 0.025),
    "friction_loss": Usual(0.01, 0.015, 0, 0.06),
    "evaporator_difference": _scale(4, 0.5, 0.54, 30),
    "condenser_difference": _scale(4, 0.5, 0.54, 30),
    "casing_loss": Usual(0.0003, 0.0006, 0, 0.003),
    "air_cooling": _scale(4, 0.3, 1.5, 12),
    "fan_power": _scale(0.012, 0.5, 0.002, 0.03),
    "fan_exponent": Usual(0.5, 0.2, 0, 1),
    "frost_blocking": Usual(0.4, 0.2, 0, 0.75),
    "defrost_efficiency": _scale(0.5, 0.4, 0.15, 0.9),
    "defrost_interval": _scale(2, 0.9, 0.2, 48),
    "superheat": _scale(4, 0.4, 1, 10),
    "subcooling": _scale(3, 0.5, 0.5, 8),
    "least_ratio": _scale(1.5, 0.1, 1.2, 2.4),
    "desuperheater_difference": _scale(35, 1, 2, 1000),
    "subcooler_difference": _scale(35, 1, 2, 1000),
}


def usual_values(learnt: Mapping[str, tuple[float, float]]) -> dict[str, Usual]:
    """Return `ESTIMATED`, with these centres and widths in place of its own."""
    return ESTIMATED | {
        name: replace(ESTIMATED[name], centre=centre, width=width)
        for name, (centre, width) in learnt.items()
    }
