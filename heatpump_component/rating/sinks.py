"""What EN 14825 prescribes for a unit that heats or cools water, and for one that does so to air.

The two differ in their test temperatures, their hours, and the loss from cycling on and off.
A sink is chosen once, by `seasonal_sink` for a machine or by the `type` of a declared record.
All other code asks the sink, and never which one it is.

All temperatures here are in degrees Celsius, as in the standard.

Source: EN 14825, and the EU's ecodesign Regulations 813/2013 (heating water), 2016/2281 (cooling
water) and 206/2012 (heating and cooling air).
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.heat_pump import HeatPump
from heatpump_component.machine import Machine
from heatpump_component.properties import secondary_fluid
from heatpump_component.rating.climates import COOLING, Season
from heatpump_component.standard_points import en14511, rated_flows

DEGRADATION_DIVIDE = 0.5
"""Real degradation coefficients lie above this for water, and below it for air. Our own rule."""


@dataclass(frozen=True)
class AnnualHours:
    equivalent: int
    """The annual demand over the design load: H_HE in heating, and H_CE in cooling."""
    thermostat_off: int
    """H_TO, the hours within the season in which the building has no load."""
    out_of_season: int
    """H_OFF of a unit that only heats, or H_SB in cooling."""


@dataclass(frozen=True, kw_only=True)
class SeasonalSink(ABC):
    """The rules for one kind of sink.

    An *application* is the water's outlet temperature at the design load. Air has none, so its
    only application is `None`.
    """

    name: str
    heating_regulation: str
    heating_applications: tuple[int | None, ...]
    cooling_applications: tuple[int | None, ...]
    hours: Mapping[str, AnnualHours]
    """By the name of the season."""
    default_degradation: float
    """Cd, for a unit that declares none. It is called Cdh in heating and Cdc in cooling."""
    usual_degradation: str
    """The values for which `is_usual_degradation` holds, in words."""

    @abstractmethod
    def cycling_COP(self, COP: float, capacity_ratio: float, degradation: float) -> float:
        """Return the COP of a unit that cycles. The capacity ratio CR is load over capacity."""

    @abstractmethod
    def is_usual_degradation(self, degradation: float) -> bool:
        """Say whether a coefficient can be meant for this sink's formula."""

    @abstractmethod
    def tested_degradation(self, P_standby: float, P_running: float) -> float:
        """Return Cd for a machine that draws these powers while it rests and while it runs."""

    @abstractmethod
    def temperatures(self, season: Season, application: int | None) -> dict[int, float]:
        """Return the sink's temperature at the design point and each test, by the outdoor one."""

    def temperature(self, season: Season, application: int | None, T_outdoor: float) -> float:
        """Return the sink's temperature at any outdoor one, between those of the tests."""
        tested, at_tests = zip(*sorted(self.temperatures(season, application).items()), strict=True)
        return float(np.interp(T_outdoor, tested, at_tests))

    @abstractmethod
    def flows(self, heat_pump: HeatPump, application: int | None) -> dict[str, float]:
        """Return the flows that a laboratory sets once, and keeps in all tests."""

    @abstractmethod
    def condition(
        self, machine: Machine, T_sink: float, flows: Mapping[str, float], Q_flow: float | None
    ) -> dict[str, float]:
        """Return the part of a point that holds the sink at one of its `temperatures`.

        `Q_flow` is the load in W, negative in cooling, or `None` in a test at full capacity.
        """


# The variable outlet temperature, by season and application, and then by outdoor temperature.
# Water of 7 degC is for fan coils, and water of 18 degC for floors.
_WATER_OUTLETS: dict[tuple[str, int | None], dict[int, float]] = {
    ("average", 35): {-10: 35, -7: 34, 2: 30, 7: 27, 12: 24},
    ("average", 55): {-10: 55, -7: 52, 2: 42, 7: 36, 12: 30},
    ("warmer", 35): {2: 35, 7: 31, 12: 26},
    ("warmer", 55): {2: 55, 7: 46, 12: 34},
    ("colder", 35): {-22: 35, -15: 32, -7: 30, 2: 27, 7: 25, 12: 24},
    ("colder", 55): {-22: 55, -15: 49, -7: 44, 2: 37, 7: 32, 12: 28},
    (COOLING, 7): {20: 11.5, 25: 10, 30: 8.5, 35: 7},
    (COOLING, 18): {20: 18, 25: 18, 30: 18, 35: 18},
}


class _Water(SeasonalSink):
    """A unit that cycles still draws power while it rests. Cd = 1 means that it draws none.

    COP_cycling = COP * CR / (Cd * CR + 1 - Cd)
    Cd = 1 - P_standby / P_running
    """

    def cycling_COP(self, COP: float, capacity_ratio: float, degradation: float) -> float:
        return COP * capacity_ratio / (degradation * capacity_ratio + 1 - degradation)

    def is_usual_degradation(self, degradation: float) -> bool:
        return degradation >= DEGRADATION_DIVIDE

    def tested_degradation(self, P_standby: float, P_running: float) -> float:
        return 1 - P_standby / P_running

    def temperatures(self, season: Season, application: int | None) -> dict[int, float]:
        return _WATER_OUTLETS[season.name, application]

    def flows(self, heat_pump: HeatPump, application: int | None) -> dict[str, float]:
        assert application is not None
        return rated_flows(heat_pump, ZERO_CELSIUS + application)

    def condition(
        self, machine: Machine, T_sink: float, flows: Mapping[str, float], Q_flow: float | None
    ) -> dict[str, float]:
        if not Q_flow:
            return {"condenser.T_out": ZERO_CELSIUS + T_sink}
        # We hold the inlet, so that a unit that cycles has the outlet temperature on average.
        cp = secondary_fluid(machine.condenser.fluid).cp
        rise = Q_flow / (flows["condenser.m_flow"] * cp)
        return {"condenser.T_in": ZERO_CELSIUS + T_sink - rise}


_HEATED_ROOM = 20  # degC
_COOLED_ROOM = 27  # degC


class _Air(SeasonalSink):
    """A unit that cycles loses some heat at each start. Cd = 0 means that it loses none.

        COP_cycling = COP * (1 - Cd * (1 - CR))

    Only a cycling test could give Cd, so a machine on our bench gets the default.
    """

    def cycling_COP(self, COP: float, capacity_ratio: float, degradation: float) -> float:
        return COP * (1 - degradation * (1 - capacity_ratio))

    def is_usual_degradation(self, degradation: float) -> bool:
        return degradation < DEGRADATION_DIVIDE

    def tested_degradation(self, P_standby: float, P_running: float) -> float:
        return self.default_degradation

    def temperatures(self, season: Season, application: int | None) -> dict[int, float]:
        T_room = _COOLED_ROOM if season.name == COOLING else _HEATED_ROOM
        return dict.fromkeys(sorted({season.T_design, *season.test_temperatures}), T_room)

    def flows(self, heat_pump: HeatPump, application: int | None) -> dict[str, float]:
        return {}  # the unit's own fan moves the air

    def condition(
        self, machine: Machine, T_sink: float, flows: Mapping[str, float], Q_flow: float | None
    ) -> dict[str, float]:
        return {"condenser.T_in": ZERO_CELSIUS + T_sink}


WATER: SeasonalSink = _Water(
    name="water",
    heating_regulation="Regulation 813/2013",
    heating_applications=(35, 55),
    cooling_applications=(7, 18),
    hours={
        "average": AnnualHours(equivalent=2066, thermostat_off=178, out_of_season=3672),
        "warmer": AnnualHours(equivalent=1336, thermostat_off=754, out_of_season=4416),
        "colder": AnnualHours(equivalent=2465, thermostat_off=106, out_of_season=2208),
        COOLING: AnnualHours(equivalent=600, thermostat_off=659, out_of_season=1377),
    },
    default_degradation=0.9,
    usual_degradation=f"at least {DEGRADATION_DIVIDE}",
)
AIR: SeasonalSink = _Air(
    name="air",
    heating_regulation="Regulation 206/2012",
    heating_applications=(None,),
    cooling_applications=(None,),
    hours={
        "average": AnnualHours(equivalent=1400, thermostat_off=179, out_of_season=3672),
        "warmer": AnnualHours(equivalent=1400, thermostat_off=755, out_of_season=4345),
        "colder": AnnualHours(equivalent=2100, thermostat_off=131, out_of_season=2189),
        COOLING: AnnualHours(equivalent=350, thermostat_off=221, out_of_season=2142),
    },
    default_degradation=0.25,
    usual_degradation=f"less than {DEGRADATION_DIVIDE}",
)
SEASONAL_SINKS = {sink.name: sink for sink in (WATER, AIR)}


def seasonal_sink(machine: Machine) -> SeasonalSink:
    return SEASONAL_SINKS[en14511.sink_of(machine).name]
