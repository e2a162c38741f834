"""What all options assume, and what sets each apart, from the assumptions of a client's sheet."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from building_demo.results.client.assumptions import DERIVED, PURCHASE, Assumption, assumptions
from building_demo.results.schematic import kind_of_source
from building_demo.studies.options import Comparison, Option, Outcome
from building_demo.studies.variables import meaning_of, stated_text

_SOURCES = {"air": "the outdoor air", "boreholes": "the ground", "water": "water or brine"}

# The assumptions, or the client's table, show these keys. Any other that changes gets its own line.
_TOLD = {
    *("name", "machine", "machine.base", "weather.file", "blocked_hours", "control.strategy"),
    *("house.annual_demand", "house.annual_gas", "house.design_load", "house.set_point"),
    *("house.load_file", "house.constant_load", "draws.people", "draws.profile", "draws.scale"),
    *("emitter.kind", "emitter.design_supply_temperature", "tank.volume", "tank.set_point"),
    *("backup.kind", "backup.power", "ground.borehole_length", "ground.conductivity"),
    *("emitter.design_return_temperature", "economics.boiler_efficiency"),
    *("economics.investment", "economics.electricity_price"),
}

# These are measured in each run, and so vary a little even for the same house and the same people.
_SECTIONS_BEHIND = {"Heat demand": ("house", "weather"), "Hot water": ("draws", "weather")}


class Assumed(NamedTuple):
    """The assumptions of a comparison."""

    shared: list[Assumption]
    own: dict[Option, list[Assumption]]

    @property
    def has_derived(self) -> bool:
        lists = self.shared, *self.own.values()
        return any(DERIVED in assumption.words for each in lists for assumption in each)


def assumed(comparison: Comparison) -> Assumed:
    """Return what all options share, the rest of the first, and how each other departs from it."""
    changed = list(dict.fromkeys(key for option in comparison.options for key in option.changes))
    words = {option: dict(_assumptions(option, changed)) for option in comparison.ran}
    first = comparison.first

    def differs(option: Outcome, subject: str) -> bool:
        sections = _SECTIONS_BEHIND.get(subject)
        if sections and _changes_in(sections, option) == _changes_in(sections, first):
            return False
        own, firsts = (words[each].get(subject, "") for each in (option, first))
        return own.replace(DERIVED, "") != firsts.replace(DERIVED, "")

    subjects = dict.fromkeys(subject for each in words.values() for subject in each)
    own: dict[Option, list[Assumption]] = {
        option: [
            Assumption(subject, words[option].get(subject, "None"))
            for subject in subjects
            if differs(option, subject)
        ]
        for option in comparison.ran
    }
    differing = {assumption.subject for each in own.values() for assumption in each}
    own[first] = [Assumption(*each) for each in words[first].items() if each[0] in differing]

    by_demand = sorted(comparison.ran, key=lambda option: option.demand("space_heating"))
    typical = words[by_demand[(len(by_demand) - 1) // 2]]
    return Assumed([Assumption(*each) for each in typical.items() if each[0] not in differing], own)


def _changes_in(sections: tuple[str, ...], option: Option) -> dict[str, Any]:
    return {key: value for key, value in option.changes.items() if key.startswith(sections)}


def _assumptions(option: Outcome, changed: list[str]) -> Iterator[Assumption]:
    plant = option.result.plant
    source = _SOURCES[kind_of_source(plant)]
    yield Assumption("Heat pump", f"Model {plant.machine.name}, which takes heat from {source}")
    # The client's table has the purchase.
    yield from (each for each in assumptions(option.outlook) if each.subject != PURCHASE)
    for key in changed:
        if key not in _TOLD:
            yield Assumption(_subject(key, changed), stated_text(plant, key, option.changes))


def _subject(key: str, changed: list[str]) -> str:
    """Keys of two sections may share a description, as the volumes of tank and buffer do."""
    meaning = meaning_of(key)
    is_ambiguous = [*map(meaning_of, changed)].count(meaning) > 1
    return f"{meaning} ({key})" if is_ambiguous else meaning
