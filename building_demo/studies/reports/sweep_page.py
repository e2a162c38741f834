"""The report of a sweep with many cases: its answer, its plots, and its best and troubled cases."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from building_demo.plant_file import load_plant
from building_demo.results.pages import page
from building_demo.results.periods import is_one_year
from building_demo.studies import comfort
from building_demo.studies.reports import charts
from building_demo.studies.reports.case_table import CaseTable, varied_keys
from building_demo.studies.reports.measures import LARGEST_UNMET, Measure, period_in_words
from building_demo.studies.reports.reproduction import reproduction
from building_demo.studies.study import VARIANT, Study
from building_demo.studies.timing import concerns_timing, cost_in_words, net_present_value_in_words
from building_demo.studies.variables import Variable

_SPF, _COST, _VALUE = "spf.system", "figures.cost", "economics.net_present_value"
_LISTED = _SPF, _COST, "gain", _VALUE, LARGEST_UNMET

_SLICES = 4  # of a continuous range, between which a key's effect is measured
_SAMPLES_A_KEY = 10  # with fewer, the other keys' effects do not average out of a slice
_CLEAR_LEAD = 1.25  # times the next effect, from which a key is said to matter most; our choice
_MOST_VARIANTS = 20  # whose best cases are listed


def sweep_page(study: Study, rows: Sequence[Mapping[str, Any]]) -> str:
    """Return the page for the rows of a sweep."""
    cases = CaseTable(study.variables(), rows, comfort.MOST_UNMET)
    is_grid = study.samples is None
    goals = _goals(study, cases)
    listed = [cases.measures[name] for name in _LISTED if name in cases.measures]
    best_cases = cases.best_cases(goals[0]) if goals else []
    best = best_cases[0] if best_cases else None
    winners = dict.fromkeys(number for goal in goals for number in cases.best_cases(goal)[:1])
    effects = _effects(cases, goals[0], is_grid) if goals else {}
    drawn = [measure for measure in dict.fromkeys([*goals, *listed]) if _varies(cases, measure)]
    plots = []
    if drawn := drawn or goals[:1]:
        plots = charts.against_keys(cases, drawn, is_grid=is_grid, best=best)
    return page(
        "sweep.html",
        package=__package__,
        plant=load_plant(study.plant, study.settings),
        cases=cases,
        is_grid=is_grid,
        answer=list(_answer(cases, goals, effects)),
        cautions=[caution for winner in winners for caution in _cautions(cases, winner)],
        goal=goals[0] if goals else None,
        keys=varied_keys(cases.variables),
        effects=effects,
        plots=plots,
        most_points=charts.MOST_POINTS,
        listed=listed,
        best_cases=best_cases,
        best_of_variants=_best_of_variants(cases, goals[0]) if best else [],
        meanings=list(_meanings(cases)),
        most_unmet=comfort.MOST_UNMET,
        again=reproduction(study, "sweep"),
    )


def _goals(study: Study, cases: CaseTable) -> list[Measure]:
    """Return the measures for which the best case is named. The first also ranks the table."""
    if cases.ran.empty:
        return []
    names = [_SPF]
    if cases.ran["figures.currency"].nunique() == 1:
        names = [_COST, _SPF] if concerns_timing(study) else [_SPF, _COST]
        if is_one_year(cases.days):
            names.append(_VALUE)
    return [cases.measures[name] for name in names if name in cases.measures]


def _varies(cases: CaseTable, measure: Measure) -> bool:
    """Tell whether the cases differ in a measure, by as much as its digits show."""
    values = cases.ran[measure.column].astype(float)
    return measure.number(values.min()) != measure.number(values.max())


def _answer(cases: CaseTable, goals: list[Measure], effects: dict[str, float]) -> Iterator[str]:
    if cases.ran.empty:
        yield "No case ran. The reasons are below."
        return
    if cases.comfortable.empty:
        yield "No case meets the demand, so none is named as the best."
        return
    if len(cases.comfortable) == 1 < len(cases.all):
        yield f"Only case {cases.comfortable.index[0]} ran and meets the demand."
    period = period_in_words(cases.days)
    named: list[int] = []
    for goal in goals:
        if (ranked := cases.ranked(goal)).empty:
            continue
        suffix = f" {period}" if goal.is_sum else ""
        best, worst = (goal.text(ranked.iloc[end]) for end in (0, -1))
        number = ranked.index[0]
        if len(ranked) == 1:
            yield f"Case {number} has a {goal.name} of {best}{suffix}."
        elif best == worst:
            yield f"The {goal.name} is {best}{suffix} in all cases that meet the demand."
        else:
            subject = f"Case {number}, with {cases.in_words(number)}, has"
            subject = f"Case {number} also has" if number in named else subject
            yield f"{subject} the {goal.best}: {best}{suffix}, against {worst} at worst."
            named.append(number)
    if len(effects) > 1 and named:
        key, second, *_ = sorted(effects, key=lambda key: effects[key], reverse=True)
        if effects[key] > _CLEAR_LEAD * effects[second]:
            yield f"Of the varied keys, {key} moves the {goals[0].name} most."


def _cautions(cases: CaseTable, best: int) -> Iterator[str]:
    row = cases.row(best)
    if row["doubts"]:
        yield f"The figures of case {best} are doubtful. {row['doubts']}"
    rooms, warmest = row[comfort.ROOMS], cases.comfortable[comfort.ROOMS].astype(float).max()
    if rooms is not None and rooms < warmest - comfort.NOTICEABLY_COOLER:
        yield (
            f"Case {best} keeps its rooms at {rooms:.1f} °C on heating days, and the warmest case "
            f"at {warmest:.1f} °C. Part of its lead may come from being cooler."
        )


def _effects(cases: CaseTable, goal: Measure, is_grid: bool) -> dict[str, float]:
    """Return by how much the goal's mean differs between each key's best and worst values."""
    if not is_grid and len(cases.ran) < _SAMPLES_A_KEY * len(cases.variables):
        return {}
    values = cases.ran[goal.column].astype(float)
    means = {each.key: values.groupby(_levels(cases, each)).mean() for each in cases.variables}
    return {key: float(mean.max() - mean.min()) for key, mean in means.items()}


def _levels(cases: CaseTable, variable: Variable) -> pd.Series:
    """Return the group of each case that ran: its value of a key, or its slice of the range."""
    values = cases.ran[variable.key]
    if variable.bounds:
        return pd.cut(values.astype(float), _SLICES, labels=False)
    return values.map(str)


def _best_of_variants(cases: CaseTable, goal: Measure) -> list[int]:
    """Return each variant's best case, if the variants are one axis of several."""
    if cases.variables[0].key != VARIANT or len(cases.variables) == 1:
        return []
    variants = cases.all.loc[cases.ranked(goal).index, VARIANT]
    return list(variants.drop_duplicates().index[:_MOST_VARIANTS])


def _meanings(cases: CaseTable) -> Iterator[str]:
    if _COST in cases.measures:
        yield f"The cost of energy is that {', '.join(cost_in_words(cases.ran))}."
    if _VALUE in cases.measures:
        yield f"The net present value is that {', '.join(net_present_value_in_words(cases.ran))}."
