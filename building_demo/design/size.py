"""Whether the machine suits the house: its heat against the load, and the bivalence point.

The *bivalence point* is the outdoor temperature below which the machine alone no longer covers the
load of `design_day.py`. That load leaves out the gains, so 90 % of it count as covered.

- A machine is too small if it does not cover the load even with its backup. It is also too small if
  an electric backup has to help early: at more than 30 % of the way from the design temperature to
  that of the rooms, or 10 % if the machine then stops altogether. A boiler may help as early as
  it needs to, and an electric backup that is meant to be bivalent from 60 % of that way.
- A machine is too large if it gives over 1.6 times the load, or with a variable speed 2.2 times.

A machine that its protection stops at the design temperature also counts as too small. The words
then give the true cause: the heating water is too hot for it, or else its source is too cold.

Source: the limits are our own choice.
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from building_demo.design.design_day import DesignConditions, DesignDay
from building_demo.design.draft import degC, kW
from building_demo.plant.plant import Plant
from heatpump_component.core.io.remembering import remembered
from heatpump_component.core.schema.units import ZERO_CELSIUS

Verdict = Literal["too small", "fits", "too large"]

_COVERED = 0.9
_WARMEST_BIVALENCE, _WARMEST_STOP, _WARMEST_INTENDED = 0.3, 0.1, 0.6
_MOST_AT_ONE_SPEED, _MOST_AT_FULL_SPEED = 1.6, 2.2

_MARGIN = 1.03  # on the smallest size that fits, as another machine's heat runs a little otherwise
_SIZE_STEP = 1.4  # from one size of a maker's series to the next, so that a range holds one
_COOLEST_SUPPLY = ZERO_CELSIUS + 30  # K; if a machine cannot make this, the water is not the cause

_NEARLY_LINEAR = 5.0  # K over which heat and load are interpolated
_RESOLUTION = 0.3  # K to which the search finds where protection stops the machine


@dataclass(frozen=True, kw_only=True)
class Size:
    """The machine against the house, at the design temperature. All numbers are SI."""

    design_temperature: float
    design_load: float
    """The heat loss of the house."""
    load: float
    """What the machine would have to give: that loss with hot water, in the unblocked hours."""
    heat: float
    """The most that the machine gives, less its defrosts. It is 0 if protection stops it."""
    bivalence_temperature: float | None
    """Below this, the machine alone falls short. `None` if it always does, or never."""
    verdict: Verdict
    in_words: str
    """The same for a client, with what to do unless the machine fits."""

    def summary(self) -> dict[str, Any]:
        """Return the same as plain data."""
        T_bivalence = self.bivalence_temperature
        return {
            "design_temperature_C": round(self.design_temperature - ZERO_CELSIUS, 6),
            "design_load_kW": self.design_load / 1e3,
            "load_kW": self.load / 1e3,
            "heat_kW": self.heat / 1e3,
            "bivalence_temperature_C": T_bivalence and round(T_bivalence - ZERO_CELSIUS, 1),
            "verdict": self.verdict,
            "in_words": self.in_words,
        }


@remembered("CoolProp", "fluids", "ht", key=lambda *arguments: repr(arguments))
def size_of(plant: Plant, conditions: DesignConditions) -> Size | None:
    """Judge a plant's machine. That cannot be done for a load from a table, or for none."""
    house = plant.house
    if house.load_file is not None or house.constant_load == 0:
        return None
    day, T_design = DesignDay(plant, conditions), house.design_temperature
    load, heat = day.load(T_design), day.heat(T_design)
    T_bivalence = _bivalence_point(day, heat) if heat < load else None
    is_water_too_hot = not heat and _runs_with_cool_water(day)
    verdict, conclusion = _judged(day, heat, T_bivalence, is_water_too_hot)
    return Size(
        design_temperature=T_design,
        design_load=day.heating(T_design),
        load=load,
        heat=heat,
        bivalence_temperature=T_bivalence,
        verdict=verdict,
        in_words=f"{_facts(day, heat, T_bivalence, is_water_too_hot)} {conclusion}",
    )


def _bivalence_point(day: DesignDay, heat_at_design: float) -> float | None:
    """Bisect, since the heat drops to nothing where protection stops the machine."""
    house = day.plant.house
    T_cold, T_mild = house.design_temperature, house.set_point
    heats = {T_cold: heat_at_design}
    while T_mild - T_cold > (_NEARLY_LINEAR if heats[T_cold] and T_mild in heats else _RESOLUTION):
        T = (T_cold + T_mild) / 2
        heats[T] = day.heat(T)
        T_cold, T_mild = (T, T_mild) if heats[T] < day.load(T) else (T_cold, T)
    if T_mild not in heats:
        return None
    lack, surplus = day.load(T_cold) - heats[T_cold], heats[T_mild] - day.load(T_mild)
    return T_cold + (T_mild - T_cold) * lack / (lack + surplus)


def _runs_with_cool_water(day: DesignDay) -> bool:
    plant = day.plant
    has_water = not plant.machine.condenser.is_air
    return has_water and day.heat(plant.house.design_temperature, _COOLEST_SUPPLY) > 0


def _facts(day: DesignDay, heat: float, T_bivalence: float | None, is_water_too_hot: bool) -> str:
    plant = day.plant
    T_design = plant.house.design_temperature
    extras = ["hot water"] * (day.hot_water > 0) + ["blocked hours"] * bool(plant.blocked_hours)
    included = f" with {' and '.join(extras)}" if extras else ""
    gives = f"gives up to {kW(heat)}"
    if not heat:
        water = f" with heating water of {degC(day.T_supply(T_design))}"
        gives = f"cannot run{water if is_water_too_hot else ''}"
    facts = (
        f"At {degC(T_design)} outdoors the building needs {kW(day.load(T_design))}{included}, and "
        f"the heat pump {gives}."
    )
    if T_bivalence is None:
        return facts
    return f"{facts} It covers the need alone down to {degC(T_bivalence)}, the bivalence point."


def _judged(
    day: DesignDay, heat: float, T_bivalence: float | None, is_water_too_hot: bool
) -> tuple[Verdict, str]:
    plant = day.plant
    backup, T_design = plant.backup, plant.house.design_temperature
    load = day.load(T_design)
    most = _MOST_AT_FULL_SPEED if plant.machine.compressor.speed_range else _MOST_AT_ONE_SPEED
    if heat > most * load:
        return "too large", (
            "It is too large, so it costs more than it need and tends to start often. Choose a "
            f"machine that gives {_fitting_sizes(day, heat)}."
        )
    if heat >= _COVERED * load:
        rest = "" if heat >= load else " The heat from people and appliances makes up the rest."
        return "fits", f"Its size fits.{rest}"

    of_machine, of_backup = heat if _runs_beside_backup(plant) else 0.0, _backup_power(plant)
    is_covered = of_machine + of_backup >= _COVERED * load
    is_intended = backup.bivalence_temperature or backup.T_alone
    helps_late = T_bivalence and T_bivalence <= _warmest_bivalence(plant, _WARMEST_INTENDED)
    if is_covered and (backup.kind == "boiler" or (is_intended and helps_late)):
        return "fits", "Its size fits a bivalent plant, whose backup is meant to give the rest."
    warmest = _warmest_bivalence(plant, _WARMEST_BIVALENCE if heat else _WARMEST_STOP)
    if is_covered and T_bivalence is not None and T_bivalence <= warmest:
        return "fits", "Its size fits, as the electric backup helps only on the coldest days."

    cause, machine = "It is too small", "a machine that gives"
    if is_water_too_hot:
        cause = "Its limit is the hottest water that it can make, which a larger size would share"
        machine = "larger radiators for cooler water, or a machine that makes such water and gives"
    elif not heat:
        cause = "Its limit is the cold of its source, which a larger size would share"
        machine = "a machine that runs in such cold and gives"
    remedy = f"Choose {machine} {_fitting_sizes(day, heat)}"
    if not is_covered:
        lack = "Even with the backup, the" if of_backup else "The"
        return "too small", (
            f"{cause}. {lack} rooms can get cold. {remedy}, or a backup of {kW(load - of_machine)}."
        )
    early = f"help above {degC(warmest)} already" if heat else "stand in for it"
    return "too small", (
        f"{cause}. The electric backup may have to {early}. {remedy}, or keep a boiler for the "
        "cold days."
    )


def _fitting_sizes(day: DesignDay, heat: float) -> str:
    """Return a range of heat at the design temperature that begins at the least that fits.

    The new machine is taken to gain as much in milder weather as this one, or else nothing.
    """
    plant = day.plant
    T_design, T_warmest = plant.house.design_temperature, _warmest_bivalence(plant)
    least = covered = _COVERED * day.load(T_design)
    if _runs_beside_backup(plant):
        gain = (day.heat(T_warmest) / heat if heat else 0.0) or 1.0
        least = min(covered, max(day.load(T_warmest) / gain, covered - _backup_power(plant)))
    lowest = np.ceil(_MARGIN * least / 100) * 100
    return f"{kW(lowest).removesuffix(' kW')} to {kW(_SIZE_STEP * lowest)} at {degC(T_design)}"


def _warmest_bivalence(plant: Plant, share: float = _WARMEST_BIVALENCE) -> float:
    house = plant.house
    return house.design_temperature + share * (house.set_point - house.design_temperature)


def _runs_beside_backup(plant: Plant) -> bool:
    """Tell whether the backup leaves the machine running at the design temperature."""
    T_alone = plant.backup.T_alone
    return T_alone is None or T_alone <= plant.house.design_temperature


def _backup_power(plant: Plant) -> float:
    """Return what the backup may give at the design temperature."""
    T_bivalence = plant.backup.bivalence_temperature
    may_help = T_bivalence is None or T_bivalence > plant.house.design_temperature
    return plant.backup.available_power if may_help else 0.0
