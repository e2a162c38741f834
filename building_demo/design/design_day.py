"""What a house needs in steady cold weather, and the most heat that its machine then gives.

    load = (G (T_set - T_outdoor) + Q_flow_hot_water) / (1 - blocked share of the day)

    G                 the house's heat loss [W/K]; sunshine and gains do not count
    Q_flow_hot_water  mean heat flow at the taps, with the circulation's loss [W]

The machine runs at its highest speed, with the heating curve's water, and its heat is the mean over
frosting and defrosting. Its source is the outdoor air, or else at its coldest.

The cycle is solved on floats. That takes some milliseconds a point, and compiles no kernel.

Source: plain energy balances. The humidity is our estimate.
"""

from dataclasses import dataclass, replace

import numpy as np

from building_demo.control.heating_curve import HeatingCurve
from building_demo.inputs.water import WATER_CP
from building_demo.plant.plant import Plant
from building_demo.plant.plant_inputs import SOURCE
from building_demo.plant.timeline import Timeline
from heatpump_component import Inputs, Machine, Status, Stream
from heatpump_component.core.schema.units import DAY, YEAR
from heatpump_component.ports import SINKS
from heatpump_component.standard_points.duty import speed_range
from heatpump_component.standard_points.en14511 import BRINE
from heatpump_component.standard_points.frost_means import Guesses, frost_mean
from heatpump_component.stepping.input_checks import as_read

_WINTER_HUMIDITY = 0.85  # relative
_MOST_BLOCKED = 23 / 24  # keeps the load finite if a whole day is blocked


@dataclass(frozen=True, kw_only=True)
class DesignConditions:
    """What a plant's files and weather add to its keys."""

    altitude: float | None
    T_source: float
    """The coldest brine or water that enters the machine."""
    Q_flow_taps: float
    """The mean heat flow that is wanted at the taps."""

    @classmethod
    def of(cls, plant: Plant, timeline: Timeline) -> "DesignConditions":
        T_source = plant.ground.temperature
        if table := timeline.inputs.tables.get(SOURCE):
            T_source = float(table.series.values.min())
        elif plant.has_boreholes:
            T_source = plant.ground.min_brine_temperature + BRINE.temperature_change / 2
        return cls(
            altitude=timeline.weather.altitude,
            T_source=T_source,
            Q_flow_taps=float(timeline.means("Q_flow_draw", np.array([0, YEAR]))[0]),
        )


class DesignDay:
    """Load and heat of one plant at any outdoor temperature, in watts."""

    def __init__(self, plant: Plant, conditions: DesignConditions) -> None:
        self.plant, self._conditions = plant.at_altitude(conditions.altitude), conditions
        self._curve = HeatingCurve(
            settings=plant.heating, house=plant.house, emitter=plant.completed().emitter
        )
        self._free_share = 1 - _blocked_share(plant)

    @property
    def hot_water(self) -> float:
        """The mean load of hot water on the machine. An indoor air unit has none."""
        plant = self.plant
        if not plant.sink.serves_tank(to_tank=True):
            return 0.0
        UA_loss = plant.circulation.UA_loss if plant.circulation else 0.0
        excess = plant.tank.set_point - plant.house.set_point
        return self._conditions.Q_flow_taps + UA_loss * excess

    def heating(self, T_outdoor: float) -> float:
        house = self.plant.house
        return house.load_at(T_outdoor) if house.constant_load is None else house.constant_load

    def load(self, T_outdoor: float) -> float:
        """Return the heat that is needed while the machine is allowed to run."""
        return (self.heating(T_outdoor) + self.hot_water) / self._free_share

    def T_supply(self, T_outdoor: float) -> float:
        T_room = self.plant.house.set_point
        return self._curve.T_supply_set(
            T_damped=T_outdoor, given_load=self.heating(T_outdoor), T_room_set=T_room, T_air=T_room
        )

    def heat(self, T_outdoor: float, T_supply: float | None = None) -> float:
        """Return the most heat that the machine gives, or 0 if its protection stops it.

        The water is that of the heating curve, unless `T_supply` is given.
        """
        plant = self.plant
        m_flow, T_in = plant.loops.condenser.m_flow, plant.house.set_point
        if not plant.machine.condenser.is_air:
            spread = self.heating(T_outdoor) / (m_flow * WATER_CP)
            T_in = max((T_supply or self.T_supply(T_outdoor)) - spread, T_in)
        T_source = T_outdoor if plant.machine.has_air_source else self._conditions.T_source
        slowest, fastest = speed_range(plant.machine)
        # A machine that its protection stops at full speed may still run at a lower one.
        for speed in np.unique(np.linspace(slowest, fastest, 4))[::-1].tolist():
            source, sink = Stream(T_source, plant.source_flow), Stream(T_in, m_flow)
            if heat := steady_heat(plant.machine, source, sink, speed):
                return heat
        return 0.0


def steady_heat(machine: Machine, source: Stream, sink: Stream, speed: float) -> float:
    """Return the heat [W] of a running machine, less that of its defrosts, or else 0."""
    machine = machine.without_control()
    source = replace(source, relative_humidity=_WINTER_HUMIDITY)
    inputs = Inputs(evaporator=source, condenser=sink, engine=sink, speed=speed)
    try:
        mean = frost_mean(machine, as_read(machine, inputs), Guesses(), frosts=True)
    except (ArithmeticError, ValueError):  # where a kernel would go on with an infinity
        return 0.0
    heat = sum(mean.powers.Q_flow[port] for port in (*SINKS, "engine"))
    return float(heat) if mean.clean.status == Status.RUNNING and heat > 0 else 0.0


def _blocked_share(plant: Plant) -> float:
    """Return the share of the worst day in which the compressor is cut off."""
    if not (blocked := plant.schedules().get("blocked")):
        return 0.0
    return min(float(blocked.means(np.linspace(0, 7 * DAY, 8)).max()), _MOST_BLOCKED)
