"""The conditions under which a heat pump is tested, for each kind of source and sink.

    Source       Enters at                                  Changes by
    outdoor air  7 degC, or the test's outdoor temperature  5 K
    brine        0 degC                                     3 K
    water        10 degC                                    3 K

    Sink         Is named by                                Changes by
    water        its outlet: 35, 45, 55 or 65 degC          5, 5, 8 or 10 K
    indoor air   its inlet: 20 degC                         what its fan's flow gives

`source_of` and `sink_of` look at a machine's fluids. All other code reads the records that they
return, and need not ask whether a fluid is air.

Source: EN 14511-2, "Test conditions", for the temperatures, the liquids' changes and the wet
bulbs. The standard leaves the flow of outdoor air to the unit's fan, so its 5 K is our estimate.
The rules for temperatures between the standard's points are our own.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.machine import Machine
from heatpump_component.properties import secondary_fluid
from heatpump_component.properties.moist_air import from_wet_bulb

NOMINAL_OUTDOOR_CELSIUS = 7
NOMINAL_OUTLET_CELSIUS = 35
NOMINAL_RISE = 5.0  # K; from 30 to 35 degC

# The wet bulb lies 1 K below the dry bulb in winter, and is 19 degC at 27 and 24 degC at 35.
_WET_BULB_DEPRESSION = {12: 1, 20: 6, 27: 8, 35: 11}  # K, by the dry bulb in degC
# A liquid counts as brine if the machine may cool it below this. Our choice: the brine leaves
# at -3 degC, and the refrigerant is colder still.
_BRINE_FREEZES_BELOW = ZERO_CELSIUS - 6  # K


def standard_humidity(T: float) -> float:
    """Return the humidity ratio, in kg/kg, of the standard's air at this dry bulb in K."""
    dry_bulbs, depressions = zip(*_WET_BULB_DEPRESSION.items(), strict=True)
    depression = float(np.interp(T - ZERO_CELSIUS, dry_bulbs, depressions))
    return from_wet_bulb(T, T - depression)


def standard_rise(T_out: Any) -> Any:
    """Return the rise, in K, of heating water that leaves at `T_out` in K.

    The standard has 30/35, 40/45, 47/55 and 55/65 degC. We take the nearest of these.
    """
    up_to_45 = T_out <= ZERO_CELSIUS + 50
    up_to_55 = T_out < ZERO_CELSIUS + 60
    return np.select([up_to_45, up_to_55], [NOMINAL_RISE, 8.0], default=10.0)


def _no_humidity(T: float) -> float:
    return 0.0


@dataclass(frozen=True, kw_only=True)
class Medium:
    """What sources and sinks have in common."""

    name: str
    letters: str
    """Each of these may stand for the medium in a point such as B0/W35. We write the first."""
    humidity: Callable[[float], float] = _no_humidity
    """The humidity ratio with which the medium enters, at a temperature in K."""


@dataclass(frozen=True, kw_only=True)
class Source(Medium):
    """The medium at the evaporator's port, from which the machine takes heat while it heats."""

    temperature_change: float
    """In K, between inlet and outlet."""
    needs_pump: bool
    heating_celsius: float | None = None
    """The inlet temperature while the machine heats. `None` is the outdoor temperature."""
    cooling_celsius: float | None = None
    """The inlet temperature while the machine cools. `None` is the outdoor temperature."""

    @property
    def follows_weather(self) -> bool:
        return self.heating_celsius is None

    def T_in(self, outdoor_celsius: float, *, is_cooling: bool = False) -> float:
        """Return the inlet temperature, in K, in a test that stands for this weather."""
        fixed = self.cooling_celsius if is_cooling else self.heating_celsius
        return ZERO_CELSIUS + (outdoor_celsius if fixed is None else fixed)


@dataclass(frozen=True, kw_only=True)
class Sink(Medium):
    """The medium at the condenser's port, which the machine heats or cools."""

    named_by: str
    """The temperature that a point such as B0/W35 or A7/A20 states."""
    usual_celsius: tuple[int, ...]
    """The values of that temperature at which a data sheet usually rates a machine."""


OUTDOOR_AIR = Source(
    name="air", letters="A", humidity=standard_humidity, temperature_change=5.0, needs_pump=False
)
BRINE = Source(
    name="brine",
    letters="BW",
    temperature_change=3.0,
    needs_pump=True,
    heating_celsius=0,
    cooling_celsius=10,  # our estimate for the ground in summer
)
GROUND_WATER = replace(BRINE, name="water", heating_celsius=10)
SOURCES = {source.name: source for source in (OUTDOOR_AIR, BRINE, GROUND_WATER)}

HEATING_WATER = Sink(name="water", letters="W", named_by="condenser.T_out", usual_celsius=(35, 55))
INDOOR_AIR = Sink(
    name="air",
    letters="A",
    humidity=standard_humidity,
    named_by="condenser.T_in",
    usual_celsius=(20,),
)


def source_of(machine: Machine) -> Source:
    if machine.evaporator.is_air:
        return OUTDOOR_AIR
    T_freezing = secondary_fluid(machine.evaporator.fluid).T_freezing
    T_coldest = T_freezing + machine.protection.freezing_margin
    return BRINE if T_coldest < _BRINE_FREEZES_BELOW else GROUND_WATER


def sink_of(machine: Machine) -> Sink:
    return INDOOR_AIR if machine.condenser.is_air else HEATING_WATER


def nominal_source(
    machine: Machine, T_outdoor: float = NOMINAL_OUTDOOR_CELSIUS
) -> dict[str, float]:
    """Return the source's part of a point for heating. `T_outdoor` is in degC."""
    return {"evaporator.T_in": source_of(machine).T_in(T_outdoor)}
