"""The report of a search: the optimum against the starting plant, and how far to trust it."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from building_demo.results.pages import page
from building_demo.studies import comfort
from building_demo.studies.reports import charts
from building_demo.studies.reports.case_table import BEST_CASES, CaseTable, varied_keys
from building_demo.studies.reports.measures import (
    LARGEST_UNMET,
    Measure,
    as_shown,
    measures_of,
    period_in_words,
)
from building_demo.studies.reports.reproduction import reproduction
from building_demo.studies.study import Study
from building_demo.studies.trials import Search, on_count
from building_demo.studies.variables import Variable, row_of, stated_text

_COMPARED = (
    *("spf.system", "energy_kWh.electricity", "figures.cost", "figures.CO2_kg"),
    *("economics.net_present_value", "figures.starts", "backup_share", LARGEST_UNMET),
)
_LISTED = "spf.system", "figures.cost", LARGEST_UNMET

# Our choices.
_NEAR_BOUND = 0.05  # share of a range; a search approaches a bound, but never lands on it
_LAST_PART = 0.25  # share of the runs, in which a gain suggests that more runs would gain more
_NOTABLE_GAIN = 0.001  # share of the goal's value


def search_page(study: Study, search: Search) -> str:
    """Return the page for a finished search, whether or not it found an acceptable plant."""
    variables = study.variables()
    rows = [row_of(variables, trial.settings, trial.row) for trial in search.trials]
    cases = CaseTable(variables, rows, search.max_unmet)
    plant = study.plant_of({})
    start = None if search.start.row["error"] else as_shown(search.start.row)
    measures = measures_of(pd.DataFrame([start])) if start else {}
    measures |= cases.measures
    goal = cases.measures.get(search.column)
    best_cases = _distinct(cases, goal) if goal else []
    best = best_cases[0] if best_cases else None
    plots = []
    if goal:
        plots = [
            charts.progress(cases, goal, start.get(goal.column) if start else None),
            *charts.against_keys(cases, [goal], is_grid=False, best=best),
        ]
    flags = ["--goal", search.goal, "--runs", str(search.runs)]
    flags += ["--max-unmet", f"{100 * search.max_unmet:.12g}"]
    return page(
        "search.html",
        package=__package__,
        plant=plant,
        cases=cases,
        goal=goal,
        on_count=on_count(len(search.trials), search.runs),
        best=best,
        start=start,
        answer=list(_answer(cases, goal, best, search)),
        cautions=list(_cautions(cases, goal, best)) if goal and best else [],
        keys=varied_keys(variables),
        start_values={each.key: stated_text(plant, each.key, study.settings) for each in variables},
        bounds={each.key: bound_of(each, cases.row(best)) for each in variables} if best else {},
        continuous=[each.key for each in variables if each.bounds],
        compared=_chosen(measures, search.column, *_COMPARED),
        listed=_chosen(cases.measures, search.column, *_LISTED),
        best_cases=best_cases,
        plots=plots,
        most_points=charts.MOST_POINTS,
        most_unmet=search.max_unmet,
        again=reproduction(study, "optimise", *flags),
    )


def bound_of(variable: Variable, row: Mapping[str, Any]) -> str | None:
    """Return "lower" or "upper" if a case has a key at that end of what the search could try.

    Of a list, only numbers have ends, and only three or more have anything between them.
    """
    value = row[variable.key]
    if variable.bounds:
        low, high = variable.bounds
        margin = _NEAR_BOUND * (high - low)
    else:
        values = list(map(variable.in_si, variable.values))
        if not all(isinstance(each, int | float) for each in values) or len(set(values)) < 3:
            return None
        low, high, margin = min(values), max(values), 0
    if value <= low + margin:
        return "lower"
    return "upper" if value >= high - margin else None


def _chosen(measures: dict[str, Measure], *columns: str) -> list[Measure]:
    return [measures[column] for column in dict.fromkeys(columns) if column in measures]


def _distinct(cases: CaseTable, goal: Measure) -> list[int]:
    """Return the best plants. A search of lists tries the same plant many times."""
    keys = [variable.key for variable in cases.variables]
    plants = cases.all.loc[cases.ranked(goal).index, keys].astype(str).drop_duplicates()
    return list(plants.index[:BEST_CASES])


def _answer(
    cases: CaseTable, goal: Measure | None, best: int | None, search: Search
) -> Iterator[str]:
    tried = f"{len(cases.all):,} plants tried"
    if not (goal and best):
        yield f"None of the {tried} is acceptable, so there is no optimum."
        return
    row = cases.row(best)
    found = row[goal.column]
    period = f" {period_in_words(row['days'])}" if goal.is_sum else ""
    yield (
        f"Of the {tried}, the one with {cases.in_words(best)} meets the demand with the "
        f"{goal.best}: {goal.text(found)}{period}."
    )
    start = search.start.row
    if start["error"] or (before := start.get(goal.column)) is None:
        yield f"The starting plant has no {goal.name} to compare with. {start['error'] or ''}"
    elif not search.start.is_acceptable:
        unmet = comfort.largest_unmet_share(start)
        yield (
            f"The starting plant has {goal.text(before)}, but leaves {unmet:.1%} of a demand "
            "unmet, and so is not acceptable."
        )
    elif goal.number(before) == goal.number(found):
        yield "The starting plant is just as good, so these changes gain nothing."
    elif (found > before) == goal.is_better_high:
        by_share = f", so the change is {found / before - 1:+.1%}" if min(found, before) > 0 else ""
        yield f"The starting plant has {goal.text(before)}{by_share}."
    else:
        yield f"The starting plant is better, with {goal.text(before)}. Keep it as it is."


def _cautions(cases: CaseTable, goal: Measure, best: int) -> Iterator[str]:
    row = cases.row(best)
    if row["doubts"]:
        yield f"The optimum's figures are doubtful. {row['doubts']}"
    for variable in cases.variables:
        if bound := bound_of(variable, row):
            yield (
                f"The optimum lies at the {bound} bound of {variable.key}. A better plant may lie "
                "beyond it, so widen the range if you can."
            )
    ranked = cases.ranked(goal)
    earlier = ranked[ranked.index <= (1 - _LAST_PART) * len(cases.all)]
    found = ranked.iloc[0]
    if earlier.empty or abs(found - earlier.iloc[0]) > _NOTABLE_GAIN * abs(found):
        yield (
            f"The search was still improving at run {best:,} of {len(cases.all):,}. More runs may "
            "find a better plant."
        )
