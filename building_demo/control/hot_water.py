"""Hot water: a thermostat with two sensors in the tank.

Rules:

- A charge begins when the start sensor is `tank.hysteresis` below the set point, and also when the
  weekly disinfection begins.
- While the tank is kept full, and as `tank.hours` begin, the stop sensor can start a charge in the
  same way. It lies lower, and so cools sooner.
- If it is to start at once, the stop sensor need only be `_LEAST_CHARGE` below the set point.
- The charge ends when the stop sensor reaches the set point, or when `tank.hours` end. Those hours
  do not hold for a disinfection.
- The tank calls for heat during a charge, and beyond it for as long as a disinfection is pending.

The set point is that of `targets.py`. Once the backup has to take over from the heat pump, storing
is given up until the urge ends. The backup's heat is not worth storing, and a machine whose
protection has stopped it would only be stopped again.

Source: the rules are our own version of the usual tank thermostat.
"""

from dataclasses import dataclass

from building_demo.control.demands import TankDemand
from building_demo.control.interface import Sensors
from building_demo.control.switching import latch
from building_demo.control.targets import TankTargets
from heatpump_component.core.tracing import Condition, Real, all_of, any_of, negate, where

_LEAST_CHARGE = 2.0  # K; our estimate of what keeps the compressor from cycling on a full tank


@dataclass(frozen=True, kw_only=True)
class HotWaterRules:
    """The rules at the top of this module, with the numbers of one plant."""

    hysteresis: Real

    def step(
        self,
        before: TankDemand,
        sensors: Sensors,
        target: TankTargets,
        *,
        is_left_to_backup: Condition,
    ) -> TankDemand:
        """Return the tank's demand after a step."""
        gives_up = all_of(
            target.is_kept_full, any_of(is_left_to_backup, before.has_given_up_storing)
        )
        is_kept_full = all_of(target.is_kept_full, negate(gives_up))
        T_set = target.T_set + where(gives_up, 0.0, target.boost)
        T_start = T_set - self.hysteresis
        is_low = any_of(
            sensors.T_tank_start < T_start,
            all_of(any_of(is_kept_full, before.is_barred), sensors.T_tank_stop < T_start),
            all_of(target.starts_at_once, sensors.T_tank_stop < T_set - _LEAST_CHARGE),
        )
        is_charging = latch(
            before.is_charging,
            on=any_of(is_low, sensors.disinfection_begins),
            off=sensors.T_tank_stop >= T_set,
        )
        may_charge = any_of(negate(target.is_barred), sensors.disinfection_is_pending)
        is_charging = all_of(is_charging, may_charge)
        return TankDemand(
            is_charging=is_charging,
            calls=any_of(is_charging, sensors.disinfection_is_pending),
            is_barred=target.is_barred,
            has_given_up_storing=gives_up,
        )
