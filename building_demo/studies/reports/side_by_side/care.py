"""What a client should be careful about: for all options, and for each."""

import functools
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from building_demo.results.client import bill, care
from building_demo.results.wording import percent, printed
from building_demo.studies.options import Comparison, Option, Outcome
from building_demo.studies.study import STUDIES, load_study

_INVESTMENT = "economics.investment"


class Care(NamedTuple):
    shared: list[str]
    own: dict[Option, list[str]]


def to_be_careful_about(comparison: Comparison) -> Care:
    """Return the points for a client. One that holds for every option is made only once."""
    own: dict[Option, list[str]] = {
        each: list(_points(comparison, each)) for each in comparison.ran
    }
    shared = [
        point for point in own[comparison.first] if all(point in each for each in own.values())
    ]
    return Care(
        shared, {key: [p for p in points if p not in shared] for key, points in own.items()}
    )


def notes(option: Option) -> list[str]:
    """Return the cautions for an engineer."""
    if not isinstance(option, Outcome):
        return [option.row["error"]]
    found = care.notes(option.result)
    # Only the row tells of a baseline that was run for it alone.
    rest = option.row["cautions"]
    for note in found:
        rest = rest.replace(note, "")
    return [*found, *filter(None, [rest.strip(), option.sampling_error])]


def _points(comparison: Comparison, option: Outcome) -> Iterator[str]:
    # The sheet sets the options against each other, and not against their baselines.
    result = replace(option.result, baseline=None)
    size, all_notes = result.design.size, care.notes(result)
    if size and size.verdict != "fits":
        yield printed(size.in_words)
    for point in care.points(result):
        if not (size and size.in_words in all_notes[point.notes[0] - 1]):
            yield point.words
    if not comparison.gives_less(option):
        yield from _on_other_demand(option, comparison.first)
    elif not option.shortfalls:
        rooms = comparison.other_rooms(option)
        yield f"It keeps the rooms {rooms}, by which any of the options could save."
    if option.sampling_error:
        yield "No ranges could be computed, because it is close to its limits."
    if warning := bill.on_examples(option.outlook):
        yield warning
    if option.investment in _example_investments():
        yield "The purchase price is one of our examples: check it against a quotation."


def _on_other_demand(option: Outcome, first: Outcome) -> Iterator[str]:
    for service, share in option.extra_demands(first).items():
        yield (
            f"It has to supply {percent(abs(share))} {'more' if share > 0 else 'less'} "
            f"{service.replace('_', ' ')} than option {first.letter}, which also shows in its bill."
        )


@functools.cache
def _example_investments() -> set[float]:
    studies = map(load_study, STUDIES.glob("*.toml"))
    variants = [variant for study in studies for variant in study.variants.values()]
    return {variant[_INVESTMENT] for variant in variants if _INVESTMENT in variant}
