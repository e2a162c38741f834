"""`designed`: an open plant with all its numbers derived, by rules and by trial years.

Two numbers depend on how the whole plant behaves: the heat loss that gives the annual demand, and
the length of the boreholes. We simulate a year, correct both, and repeat until both hold. The plant
that is returned is the very one of that last year. The search is kept in the cache.
"""

import warnings
from dataclasses import dataclass, replace

import numpy as np

from building_demo.design import boreholes, building, equipment, occupants
from building_demo.design.design_day import DesignConditions
from building_demo.design.draft import Draft, degC, kWh
from building_demo.parts.ground import AUTO, Ground
from building_demo.plant.derivation import Derivation
from building_demo.plant.open_keys import (
    FACT_KEYS,
    is_left_out,
    is_open,
    starts_from_demand,
    value_of,
    with_values,
)
from building_demo.plant.plant import Plant
from building_demo.plant.timeline import Timeline
from building_demo.plant_file import contents_of
from building_demo.results.readings import KWH
from building_demo.results.result import Result
from building_demo.simulation import options as choices
from building_demo.simulation.driving import run_through
from heatpump_component import InputError, RunError
from heatpump_component.core.io.cache import digest
from heatpump_component.core.io.remembering import remembered
from heatpump_component.core.schema.units import HOUR, KILOWATT_HOUR
from heatpump_component.core.tracing.kernel import Array
from heatpump_component.properties import secondary_fluid

_STEP = 60.0  # s
_MOST_YEARS = 12
_YEARS_TO_SHRINK = 3  # after these a field only grows, so that it cannot waver between two counts

# Each start of the compressor shifts all later ones, so a year's figures are not quite smooth. The
# search ends at the first of these, or else takes its best year if that is within the second.
_DEMAND_TOLERANCES = 0.005, 0.015
_SPARE_LENGTHS = 0.01, 0.03
_PROMISED_TOLERANCE = 0.02  # a plant that misses its demand by more says so

_LARGEST_CORRECTION = 3.0  # factor on the demand, from one year to the next
_USUAL_SHORTFALL = 0.05  # of the heating; rooms may lack this much while they warm up again

_ON_FORMAT_1 = (
    "The plant file is of format 1, whose defaults do not follow the site and make hot water too "
    "cheaply, so the SPF may be too high. Write format = 2 as its first line."
)


def designed(plant: Plant) -> Plant:
    """Return the plant with a number for all that it leaves open, such as its design load.

    `simulate` and every other way of running a plant call this. It takes some seconds for a plant
    that starts from its annual demand or gas, or has boreholes to size, and is then cached. A plant
    that leaves nothing open is returned as it is.
    """
    choices.check_is_plant(plant)
    plant.check()
    if not is_open(plant):
        return plant
    derivation = _design_of_plant(plant)
    facts = tuple((key, value_of(plant, key)) for key in FACT_KEYS)
    if plant.outdated_defaults and any(value is not None for _, value in facts):
        derivation = replace(derivation, advice=(_ON_FORMAT_1, *derivation.advice))
    numeric = with_values(plant, dict.fromkeys(FACT_KEYS) | dict(derivation.values))
    return replace(numeric, known_heat_loss=None, derivation=replace(derivation, facts=facts))


def _identity(plant: Plant) -> list[object]:
    """Return all that a design depends on. Files count by their content, wherever they are."""
    contents = {key: digest(content) for key, content in contents_of(plant).items()}
    return [repr(with_values(plant, contents)), plant.stated_keys]


@remembered("CoolProp", "demandlib", "fluids", "ht", "pvlib", "pygfunction", "scipy", key=_identity)
def _design_of_plant(plant: Plant) -> Derivation:
    return _Search(plant).run()


@dataclass(frozen=True, kw_only=True)
class _Trial:
    """One simulated year of a draft."""

    draft: Draft
    demand_ratio: float
    """The year's heating over the demand."""
    field_needed: Ground | None

    def holds(self, demand_tolerance: float, spare_length: float) -> bool:
        if abs(self.demand_ratio - 1) > demand_tolerance:
            return False
        ground, needed = self.draft.plant.ground, self.field_needed
        if needed is None:
            return True
        longest = boreholes.rounded_up((1 + spare_length) * needed.borehole_length)
        is_right_length = needed.borehole_length <= ground.borehole_length <= longest
        return ground.count == needed.count and is_right_length


class _Search:
    """The search for the design load and the boreholes of one open plant."""

    def __init__(self, given: Plant) -> None:
        self._given = given
        from_demand = starts_from_demand(given)
        lacks_length = from_demand and is_left_out(given, "ground.borehole_length")
        is_auto = given.ground.borehole_length == AUTO
        self._sizes_field = given.has_boreholes and (is_auto or lacks_length)
        self._may_grow = from_demand and all(
            is_left_out(given, key) for key in ("ground.rows", "ground.columns")
        )
        self._by_rules, self._demand = _by_rules(given)
        self._seeks_load = from_demand and given.known_heat_loss is None

    def run(self) -> Derivation:
        draft = self._by_rules
        if self._demand is not None or self._sizes_field:
            draft = self._best_draft()
        advice = boreholes.advice_on_depth(draft.plant.ground) if self._sizes_field else ()
        # The answers to a client's questions come first, and then what follows from them.
        first = "house.annual_demand", "house.design_load", "ground.borehole_length"
        derived = sorted(draft.derived.values(), key=lambda derived: derived.key not in first)
        return Derivation(
            derived=tuple(derived),
            values=tuple(draft.values.items()),
            doubts=tuple(draft.doubts),
            advice=tuple(advice),
        )

    def _best_draft(self) -> Draft:
        plant = self._by_rules.plant
        house, timeline = plant.house, Timeline(plant)
        conditions = DesignConditions.of(plant, timeline)
        load, balance, field = house.design_load, None, None
        if self._seeks_load or self._sizes_field:
            _check_whole_year(timeline, "the heat loss" if self._seeks_load else "boreholes")
        if self._seeks_load:
            assert self._demand is not None
            balance = building.DailyBalance(house, timeline)
            load = balance.design_load(self._demand)
        elif plant.known_heat_loss is not None and self._demand is not None:
            load = plant.known_heat_loss * (house.set_point - house.design_temperature)
        if self._sizes_field:
            boreholes.check_limit(plant)
            field = boreholes.first_field(plant.ground, load, may_grow=self._may_grow)
        elif not self._seeks_load:
            return self._draft(load, None, conditions)

        trials: list[_Trial] = []
        while len(trials) < _MOST_YEARS:
            trial = self._trial(self._draft(load, field, conditions), len(trials))
            if trial.holds(_DEMAND_TOLERANCES[0], _SPARE_LENGTHS[0]):
                return trial.draft
            trials.append(trial)
            if balance and abs(trial.demand_ratio - 1) > _DEMAND_TOLERANCES[0]:
                ratio = np.clip(trial.demand_ratio, 1 / _LARGEST_CORRECTION, _LARGEST_CORRECTION)
                load = balance.design_load(balance.demand(load) / ratio)
            if needed := trial.field_needed:
                # The longer the search has wavered, the more it aims at the safe side.
                spare = 1 + _SPARE_LENGTHS[0] * (len(trials) - 1) / 5
                length = boreholes.rounded_up(spare * needed.borehole_length)
                field = replace(needed, borehole_length=length)
        return self._best_of(trials)

    def _best_of(self, trials: list[_Trial]) -> Draft:
        if good := [t for t in trials if t.holds(_DEMAND_TOLERANCES[1], _SPARE_LENGTHS[1])]:
            return min(good, key=lambda trial: trial.draft.plant.ground.total_length).draft
        nearest = min(trials, key=lambda trial: abs(trial.demand_ratio - 1))
        if self._demand is None or abs(nearest.demand_ratio - 1) <= _DEMAND_TOLERANCES[1]:
            raise RunError(
                f"ground.borehole_length did not settle in {_MOST_YEARS} trial years; state a "
                f"length near {trials[-1].draft.plant.ground.borehole_length:.0f} m"
            )
        raise RunError(
            f"No heat loss gives the annual demand of {kWh(self._demand)}; the nearest of "
            f"{_MOST_YEARS} trial years had {kWh(nearest.demand_ratio * self._demand)}. Check the "
            "gains and the heating curve, or state house.design_load"
        )

    def _draft(self, load: float, field: Ground | None, conditions: DesignConditions) -> Draft:
        draft = self._by_rules.copy()
        if self._demand is not None:
            plant = "this house" if self._seeks_load else "the house of the study's base case"
            draft.set(
                "house.design_load",
                load,
                f"Heat loss at {degC(draft.plant.house.design_temperature)}",
                f"With it, {plant} needs {kWh(self._demand)} of space heating in a simulated year.",
                digits=4,
            )
            equipment.raise_flow_to_load(draft)
            equipment.size_backup(draft, conditions)
        if field:
            boreholes.set_field(draft, field)
        return draft

    def _trial(self, draft: Draft, years_before: int) -> _Trial:
        plant = draft.plant
        year = _year_of(with_values(plant, dict.fromkeys(FACT_KEYS)))
        ratio, needed = 1.0, None
        if self._seeks_load and self._demand is not None:
            ratio = _heating_needed(year) / self._demand
            given = year.energy_kWh.space_heating * KILOWATT_HOUR
            if given < (1 - _PROMISED_TOLERANCE) * self._demand:
                draft.doubts.append(
                    f"The plant gives the rooms only {kWh(given)} of their annual demand of "
                    f"{kWh(self._demand)}, so their heat loss is uncertain. It needs a larger "
                    "machine, more backup.power or a higher heating curve."
                )
        if self._sizes_field:
            brine = secondary_fluid(plant.machine.evaporator.fluid)
            load = boreholes.GroundLoad(ground_loads(year))
            may_shrink = self._may_grow and years_before < _YEARS_TO_SHRINK
            needed = load.field_needed(
                plant.ground, brine, may_grow=self._may_grow, may_shrink=may_shrink
            )
        return _Trial(draft=draft, demand_ratio=ratio, field_needed=needed)


def ground_loads(result: Result) -> Array:
    """Return the watts that leave the brine in each hour. The source's pump warms it a little."""
    series = result.series
    taken = series[f"evaporator{KWH}"] - series[f"source_pump{KWH}"]
    Q_flow: Array = taken.to_numpy() * KILOWATT_HOUR / HOUR
    return Q_flow


def _by_rules(given: Plant) -> tuple[Draft, float | None]:
    """Return all that needs no trial year, and the annual demand [J] if the plant has one."""
    draft, demand = Draft(given), None
    if given.ground.borehole_length == AUTO:  # a plant without boreholes needs a number too
        draft.assign("ground.borehole_length", Ground().borehole_length)
    if given.draws.people is not None:
        occupants.derive_draws(draft)
    if starts_from_demand(given):
        Q_flow_taps = occupants.hot_water_load(draft.plant)
        demand = building.derive_demand(draft, Q_flow_taps)
        building.derive_emitter(draft)
        occupants.size_tank(draft, Q_flow_taps)
        equipment.size_flows(draft)
    if demand is not None or given.house.floor_area is not None:
        building.size_building(draft)
    return draft, demand


def _check_whole_year(timeline: Timeline, sought: str) -> None:
    try:
        timeline.inputs.check_length(choices.DAYS_IN_YEAR)
    except InputError as error:
        raise InputError(f"finding {sought} takes a whole year, but {error}") from None


def _year_of(plant: Plant) -> Result:
    with warnings.catch_warnings(action="ignore"):  # the run itself tells of a shortened step
        block_steps = choices.choose_block_steps([plant], _STEP, int(HOUR))
    options = choices.Options(
        engine="direct", days=choices.DAYS_IN_YEAR, interval=int(HOUR), block_steps=block_steps
    )
    try:
        return run_through(plant, options)
    except RunError as error:
        raise RunError(f"{error} (in a trial year of the plant's design)") from None


def _heating_needed(year: Result) -> float:
    """Return the year's heating [J], with what a plant that is too weak has failed to give.

    Without that, the search would make the house leakier until cold rooms took the whole demand.
    """
    energy = year.energy_kWh
    failed = max(energy.unmet_space_heating - _USUAL_SHORTFALL * energy.space_heating, 0)
    return float(energy.space_heating + failed) * KILOWATT_HOUR
