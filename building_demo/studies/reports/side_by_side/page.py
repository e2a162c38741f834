"""All that the report of options says. `templates/options.html` arranges it."""

from collections.abc import Iterator
from typing import NamedTuple

from building_demo.results.pages import page
from building_demo.results.schematic import schematic
from building_demo.studies import reports
from building_demo.studies.options import Comparison, Option, Outcome
from building_demo.studies.reports.reproduction import assignments, reproduction
from building_demo.studies.reports.side_by_side import answer, care, differences, tables
from building_demo.studies.sampled_options import Sampling
from building_demo.studies.study import VARIANT, Study
from building_demo.studies.variables import meaning_of


class Bar(NamedTuple):
    """An option's bill, as a picture."""

    share: float
    """Its length, as a share of the longest."""
    label: str
    kind: str
    """Its class in the page's style: "best", "other" or "out", for one that does not compete."""


def options_page(study: Study, comparison: Comparison, sampling: Sampling | None) -> str:
    """Return the page for a comparison in which at least one option ran."""
    (variable,) = study.variables()
    return page(
        "options.html",
        package=reports.__name__,
        name=comparison.first.result.plant.name,
        varied=None if variable.key == VARIANT else meaning_of(variable.key),
        options=comparison.options,
        ran=comparison.ran,
        first=comparison.first,
        headline=answer.headline(comparison),
        explanation=answer.explanation(comparison),
        bars={option: _bar(comparison, option) for option in comparison.options},
        client_lines=tables.for_client(comparison),
        assumed=differences.assumed(comparison),
        care=care.to_be_careful_about(comparison),
        engineer_lines=tables.for_engineer(comparison),
        changes={option: assignments(option.changes) for option in comparison.options},
        notes={option: care.notes(option) for option in comparison.options},
        schematics={option: schematic(option.result.plant) for option in comparison.ran},
        sampled=[option for option in comparison.ran if option.result.uncertainty],
        sources=_sources(comparison),
        again=reproduction(study, "sweep", *_flags(sampling)),
    )


def _bar(comparison: Comparison, option: Option) -> Bar:
    if not isinstance(option, Outcome):
        return Bar(0, "failed", "out")
    longest = max(each.bill for each in comparison.ran)
    is_drawn = comparison.has_one_currency and option.bill > 0  # PV may earn more than is spent
    share = option.bill / longest if is_drawn else 0
    label = option.outlook.money(option.bill, comparison.rounding)
    if comparison.gives_less(option):
        return Bar(share, f"{label}, with less comfort", "out")
    return Bar(share, label, "best" if option in answer.cheapest(comparison) else "other")


def _sources(comparison: Comparison) -> dict[tuple[str, str], list[str]]:
    """Return the letters of the options in which each source was sampled with each spread."""
    letters: dict[tuple[str, str], list[str]] = {}
    for option in comparison.ran:
        for source in option.result.uncertainty.sources if option.result.uncertainty else ():
            letters.setdefault((source.label, source.spread), []).append(option.letter)
    return letters


def _flags(sampling: Sampling | None) -> Iterator[str]:
    if sampling:
        yield from ("--uncertainty", str(sampling.samples))
        for source, spread in (sampling.spreads or {}).items():
            yield from ("--spread", f"{source}={spread}")
