"""What a user's controller may set in place of the built-in one.

Overrides reach the built-in controller with its sensors, and replace single decisions of it. So its
other rules go on working: the pumps follow the compressor, and the machine's protection and minimum
times always hold. The same declarations serve Python, Gymnasium and the plant's FMU.
"""

from dataclasses import dataclass

from heatpump_component.core.schema.declarations import quantity, temperature
from heatpump_component.core.tracing import Condition, Real, where

NOT_SET = -1.0
"""The value of an override that leaves its decision to the built-in controller."""


def _switch(about: str) -> Real:
    field: Real = quantity(whole=True, low=0, high=1, default=NOT_SET, about=about)
    return field


@dataclass(frozen=True, kw_only=True)
class TankOverrides:
    set_point: Real = temperature(
        celsius=(30, 90),
        default=NOT_SET,
        about="Temperature at the tank's stop sensor that ends a charge",
    )


@dataclass(frozen=True, kw_only=True)
class HouseOverrides:
    set_point: Real = temperature(
        celsius=(12, 28),
        default=NOT_SET,
        about="Room temperature that heating aims at; the heating curve moves with it",
    )


@dataclass(frozen=True, kw_only=True)
class HeatingOverrides:
    T_supply_set: Real = temperature(
        celsius=(10, 90),
        default=NOT_SET,
        about="Supply temperature that heating aims at, in place of the heating curve and in any "
        "season",
    )


@dataclass(frozen=True, kw_only=True)
class Overrides:
    """Each number is `NOT_SET`, or within its declared range."""

    tank: TankOverrides = TankOverrides()
    house: HouseOverrides = HouseOverrides()
    heating: HeatingOverrides = HeatingOverrides()
    speed: Real = quantity(
        low=0,
        high=3,
        default=NOT_SET,
        about="Compressor speed as a share of the rated speed, whether heat is needed or not; 0 "
        "stops it. It is held within compressor.speed_range, and a machine without one runs at 1",
    )
    to_tank: Real = _switch(
        "1 serves only the hot-water tank, and charges it to its set point; 0 serves only the rooms"
    )
    backup: Real = _switch("1 switches the backup heater on, and 0 keeps it off")
    blocked: Real = _switch(
        "1 cuts off the compressor and an electric backup; 0 lifts the plant's blocked hours"
    )
    sg_ready: Real = quantity(
        whole=True,
        low=1,
        high=4,
        default=NOT_SET,
        about="SG Ready signal: 1 blocks the heat pump, 2 is normal, 3 stores heat, and 4 starts "
        "to do so at once",
    )


def is_set(override: Real) -> Condition:
    return override >= 0


def overridden(own: Real, override: Real) -> Real:
    """Return the override if it is set, and otherwise the controller's own value."""
    return where(is_set(override), override, own)


def switched(own: Condition, override: Real) -> Condition:
    """Do the same for a switch."""
    return where(is_set(override), override > 0, own)
