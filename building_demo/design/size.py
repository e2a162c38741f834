"""Whether the machine suits the house: its heat against the load, and the bivalence point.

The *bivalence point* is the outdoor temperature below which the machine alone no longer covers the
load of `design_day.py`. That load leaves out the gains, so 90 % of it count as covered.

- A machine is too small if it does not cover the load even with its backup. It is also too small if
  an electric backup has to help early: at more than 30 % of the way from the design temperature to
  that of the rooms, or 10 % if the machine then stops altogether. A plant that is meant to be
  bivalent is exempt from this second rule.
- A machine is too large if it gives over 1.6 times the load, or with a variable speed 2.2 times.

Source: the limits are our own choice.
"""

from dataclasses import dataclass
from typing import Any, Literal

from building_demo.design.design_day import DesignConditions, DesignDay
from building_demo.design.draft import degC, kW
from building_demo.plant.plant import Plant
from heatpump_component.core.io.remembering import remembered
from heatpump_component.core.schema.units import ZERO_CELSIUS

Verdict = Literal["too small", "fits", "too large"]

_COVERED = 0.9
_WARMEST_BIVALENCE, _WARMEST_STOP = 0.3, 0.1
_MOST_AT_ONE_SPEED, _MOST_AT_FULL_SPEED = 1.6, 2.2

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
    verdict, conclusion = _judged(day, heat, T_bivalence)
    return Size(
        design_temperature=T_design,
        design_load=day.heating(T_design),
        load=load,
        heat=heat,
        bivalence_temperature=T_bivalence,
        verdict=verdict,
        in_words=f"{_facts(day, heat, T_bivalence)} {conclusion}",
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


def _facts(day: DesignDay, heat: float, T_bivalence: float | None) -> str:
    plant = day.plant
    T_design = plant.house.design_temperature
    extras = ["hot water"] * (day.hot_water > 0) + ["blocked hours"] * bool(plant.blocked_hours)
    included = f" with {' and '.join(extras)}" if extras else ""
    gives = f"gives up to {kW(heat)}"
    if not heat:
        water = f" with heating water of {degC(day.T_supply(T_design))}"
        gives = f"cannot run{'' if plant.machine.condenser.is_air else water}"
    facts = (
        f"At {degC(T_design)} outdoors the building needs {kW(day.load(T_design))}{included}, and "
        f"the heat pump {gives}."
    )
    if T_bivalence is None:
        return facts
    return f"{facts} It covers the need alone down to {degC(T_bivalence)}, the bivalence point."


def _judged(day: DesignDay, heat: float, T_bivalence: float | None) -> tuple[Verdict, str]:
    plant = day.plant
    backup, T_design = plant.backup, plant.house.design_temperature
    load = day.load(T_design)
    most = _MOST_AT_FULL_SPEED if plant.machine.compressor.speed_range else _MOST_AT_ONE_SPEED
    if heat > most * load:
        return "too large", (
            "It is too large, so it costs more than it need and starts often. Choose a machine "
            f"that gives about {kW(load)} at that temperature."
        )
    if heat >= _COVERED * load:
        rest = "" if heat >= load else " The heat from people and appliances makes up the rest."
        return "fits", f"Its size fits.{rest}"

    remedy = f"a machine that gives about {kW(load)} at {degC(T_design)}"
    if not (heat or plant.machine.condenser.is_air):
        remedy += ", or larger radiators for cooler water"
    may_help = backup.bivalence_temperature is None or backup.bivalence_temperature > T_design
    of_backup = backup.available_power if may_help else 0.0
    of_machine = heat if backup.T_alone is None or backup.T_alone <= T_design else 0.0
    if of_machine + of_backup < _COVERED * load:
        return "too small", (
            f"It is too small{', even with the backup' if of_backup else ''}, so the rooms get "
            f"cold. Choose {remedy}, or a backup of {kW(load - of_machine)}."
        )
    if backup.kind == "boiler" or backup.bivalence_temperature or backup.T_alone:
        return "fits", "Its size fits a bivalent plant, whose backup is meant to give the rest."
    share = _WARMEST_BIVALENCE if heat else _WARMEST_STOP
    warmest = T_design + share * (plant.house.set_point - T_design)
    if T_bivalence is not None and T_bivalence <= warmest:
        return "fits", "Its size fits, as the electric backup helps only on the coldest days."
    return "too small", (
        f"It is too small, so the electric backup runs often and raises the bill. Choose {remedy}, "
        "or keep a boiler for the cold days."
    )
