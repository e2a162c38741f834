"""The settings of the hot-water tank, of its circulation loop and of its weekly disinfection.

The tank's physics is in `vessel.py`, and the plant's controller acts on its thermostat. The
defaults are our estimates for a detached house.
"""

from dataclasses import dataclass

from building_demo.inputs.schedules import WEEKDAYS
from building_demo.parts.vessel import Vessel, height_share
from heatpump_component.core.schema.declarations import (
    choice,
    quantity,
    temperature,
    temperature_difference,
)
from heatpump_component.core.schema.units import DAY, HOUR, MINUTE, ZERO_CELSIUS
from heatpump_component.core.tracing import Real


@dataclass(frozen=True, kw_only=True)
class Tank(Vessel):
    """The section `[tank]` of a plant file: a vessel with a thermostat that has two sensors."""

    pipe_UA_loss: Real = quantity(
        "W/K",
        low=0,
        high=1000,
        default=0.0,
        about="Conductance of the heat loss through the pipes that are joined to the tank, which "
        "adds to the tank's own; left out of a file of format 2, it is 1 W/K",
    )
    usual_coil: bool = choice(
        default=False,
        about="Whether the condenser heats the tank through an immersed coil of 3000 W/K for each "
        "kg/s of its flow, unless loops.condenser.coil_UA states another; left out of a file of "
        "format 2, it is true",
    )
    inside: bool = choice(
        default=True,
        about="Whether the tank and the heat pump stand in the heated rooms, which then gain the "
        "heat that the tank loses",
    )
    room_temperature: Real = temperature(
        celsius=(0, 40),
        default=ZERO_CELSIUS + 15,
        about="Temperature around the tank and the heat pump, if tank.inside is false",
    )
    set_point: Real = temperature(
        celsius=(30, 90),
        default=ZERO_CELSIUS + 50,
        about="Temperature at the tank's stop sensor that ends a charge",
    )
    hysteresis: Real = temperature_difference(
        low=0.5,
        high=30,
        default=5.0,
        about="How far the tank's start sensor must fall below the set point to start a charge",
    )
    start_sensor: Real = height_share("Position of the sensor that starts a charge", 0.7)
    stop_sensor: Real = height_share("Position of the sensor that ends a charge", 0.4)
    max_temperature: Real = temperature(
        celsius=(30, 95),
        default=ZERO_CELSIUS + 70,
        about="Temperature in the tank, where the loop of the desuperheater or the subcooler "
        "returns, that stops that loop's pump",
    )
    priority_time: Real = quantity(
        "s",
        shown="min",
        low=MINUTE,
        high=24 * HOUR,
        default=30 * MINUTE,
        about="Time for which a charge of the tank goes before space heating; "
        "after it, the two take turns",
    )
    hours: str = choice(
        default="",
        about='Hours in which the tank may be charged, such as "4-6, 13-16", or "Mon-Fri 4-6; '
        'Sat-Sun 6-9"; left out, at any time',
    )
    charge_speed: Real | None = quantity(
        low=0.05,
        high=3,
        default=None,
        about="Speed at which a compressor with a speed_range charges the tank, as a share of its "
        "rated speed; left out, the rated speed",
    )

    @property
    def total_UA_loss(self) -> Real:
        """The pipes' loss is taken from all layers alike, as the tank's own is."""
        return self.wall_UA_loss + self.pipe_UA_loss


@dataclass(frozen=True, kw_only=True)
class Circulation:
    """The section `[circulation]`: a pumped loop from the tank's top, past the taps, and back."""

    UA_loss: Real = quantity(
        "W/K",
        low=0,
        high=1e4,
        default=6.0,
        about="Conductance of the heat loss from the circulation loop's pipes",
    )
    m_flow: Real = quantity(
        "kg/s",
        low=1e-4,
        high=100,
        default=0.02,
        about="Mass flow in the circulation loop while its pump runs",
    )
    pump_power: Real = quantity(
        "W", low=0, high=1e5, default=5.0, about="Electric power of the circulation pump"
    )
    returns_at: Real = height_share("Position at which the circulation loop returns", 0.7)
    hours: str = choice(
        default="0:00-24:00",
        about='Times of day at which the circulation pump runs, such as "6:00-8:00, 18-22"',
    )


@dataclass(frozen=True, kw_only=True)
class Legionella:
    """The section `[legionella]`: a weekly charge that is hot enough to disinfect the tank."""

    temperature: Real = temperature(
        celsius=(50, 90),
        default=ZERO_CELSIUS + 60,
        about="Temperature that the weekly disinfection must reach at the tank's stop sensor",
    )
    weekday: str = choice(
        default="Sunday",
        options=WEEKDAYS,
        about="Day of the weekly disinfection; a year that no file names begins on a Monday",
    )
    start: Real = quantity(
        "s",
        shown="h",
        low=0,
        high=DAY,
        default=HOUR,
        about="Time of day at which the weekly disinfection starts",
    )
    longest_time: Real = quantity(
        "s",
        shown="h",
        low=HOUR,
        high=DAY,
        default=5 * HOUR,
        about="Time after which a disinfection that has not reached its temperature is given up, "
        "and counts as missed",
    )
