"""The heating curve: the supply temperature that the weather and the rooms call for.

    T_supply_set = min(curve(T_damped - lift) + lift + room_influence * (T_room_set - T_air),
                       the curve's highest temperature + 10 K)

    T_damped   outdoor temperature, as slowly as the house feels it [K]
    T_air      the rooms' air, and T_room_set what it is wanted to be just now [K]
    lift       how far T_room_set lies above `house.set_point`, for which the curve holds [K]
    curve      supply temperature for an outdoor temperature [K]

The curve runs straight between the points that the plant file states. Without those, it is the
temperature at which the emitter carries the house's load, `Emitter.T_supply_for`, and its highest
is the design supply temperature. If the plant file gives the load, the emitter's curve follows that
load instead of the weather, and has no upper limit.

Source: the lift follows from the house's balance, in which only differences of temperature count.
The rest is our own version of the usual weather compensation.
"""

import itertools
from dataclasses import dataclass

from building_demo.control.heating_settings import Heating
from building_demo.parts.house import Emitter, House
from heatpump_component.core.tracing import Real, clip, maximum, minimum

_HIGHEST_BOOST = 10.0  # K above the curve's highest temperature; our estimate


@dataclass(frozen=True, kw_only=True)
class HeatingCurve:
    """The equation at the top of this module, with the numbers of one plant."""

    settings: Heating
    house: House
    emitter: Emitter

    def T_supply_set(
        self, *, T_damped: Real, given_load: Real, T_room_set: Real, T_air: Real
    ) -> Real:
        house, emitter, settings = self.house, self.emitter, self.settings
        lift = T_room_set - house.set_point
        for_rooms = lift + settings.room_influence * (T_room_set - T_air)
        if (outdoor := settings.curve_outdoor) and (supply := settings.curve_supply):
            T_curve, T_highest = between_points(T_damped - lift, outdoor, supply), maximum(*supply)
        elif house.has_given_load:
            return emitter.T_supply_for(house, given_load) + for_rooms
        else:
            T_curve = emitter.T_supply_for(house, house.load_at(T_damped - lift))
            T_highest = emitter.design_supply_temperature
        return minimum(T_curve + for_rooms, T_highest + _HIGHEST_BOOST)


def between_points(x: Real, xs: tuple[Real, ...], ys: tuple[Real, ...]) -> Real:
    """Return the height at `x` of straight lines between points, which is level beyond the ends.

    >>> [between_points(x, (0.0, 10.0, 20.0), (40.0, 30.0, 25.0)) for x in (-5, 5, 14, 30)]
    [40.0, 35.0, 28.0, 25.0]
    """
    y = ys[0]
    for (x0, y0), (x1, y1) in itertools.pairwise(zip(xs, ys, strict=True)):
        y += (y1 - y0) * clip((x - x0) / (x1 - x0), 0, 1)
    return y
