"""The best plant within the bounds of a study, by differential evolution.

The method needs no gradient, so the small jumps that thermostats cause do not mislead it. It
searches each key as a share from 0 to 1 of that key's range or list, and minimises

    cost = goal, or -goal         if no demand has more than `max_unmet` of it unmet
    cost = penalty (1 + unmet)    otherwise, where `unmet` is the largest such share
    cost = 3 penalty              if the case fails, or has no figure for the goal

The sign is negative for a goal that is to be as high as possible.

The penalty is larger than any goal. So every comfortable plant beats every uncomfortable one, and
among those the search is led towards comfort.

Source: Storn and Price (1997), "Differential evolution - a simple and efficient heuristic for
global optimization over continuous spaces", as SciPy implements it. The cost is our own.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from building_demo.plant.plant import Plant
from building_demo.results.cautions import cautions_on_scaling
from building_demo.results.report_names import OF_SEARCH
from building_demo.studies.comfort import largest_unmet_share
from building_demo.studies.reports.search_page import search_page
from building_demo.studies.study import Study
from building_demo.studies.trials import PENALTY, Search, Trial
from building_demo.studies.variables import MOST_CASES, Variable, case_at, row_of
from heatpump_component import HeatPumpWarning, InputError, RunError
from heatpump_component.core.errors import quoted
from heatpump_component.core.io.file_sets import FileSet

_MINIMISED = (
    *("cost", "CO2_kg", "peak_power_kW", "peak_import_kW", "starts"),
    *("cold_Kh", "warm_Kh", "unmet_hot_water_kWh"),
)
_OF_PV = "self_consumption", "self_sufficiency"

GOALS = {
    "spf": "spf.system",
    "npv": "economics.net_present_value",
    **{figure: f"figures.{figure}" for figure in (*_MINIMISED, *_OF_PV)},
}
"""For each goal, its column in a case's row."""

_FEWEST_RUNS = 10  # two generations of the smallest population
_SMALLEST_POPULATION = 5  # SciPy never uses fewer plants in a generation
_COST_OF_FAILURE = 3 * PENALTY  # an uncomfortable plant costs at most twice the penalty

_FILES = FileSet(OF_SEARCH.recognisers)


@dataclass(frozen=True, kw_only=True)
class Optimum:
    """The best plant that a search has found."""

    plant: Plant
    settings: dict[str, Any]
    """Its values of the varied keys, as a file would state them."""
    row: dict[str, Any]
    """Its results, as one row of a sweep."""
    runs: int
    """How many plants were tried."""


def optimise(
    study: Study,
    *,
    goal: str = "spf",
    max_unmet: float = 0.01,
    runs: int = 100,
    out: str | Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> Optimum:
    """Search in about `runs` runs for the plant that best meets a goal.

    `goal` is "spf", "npv", or a number among a result's `figures`, such as "cost". No demand may
    have more than the share `max_unmet` of it unmet. With `out`, each result is kept in that
    folder, so that a second call resumes, and `report.html` is written there. If the best plant's
    figures are doubtful, a `HeatPumpWarning` says why.
    """
    _check_search(goal, runs, max_unmet)
    economics = study.plant_of({}).economics
    variables = study.variables()
    if goal == "npv" and economics is None:
        raise InputError("the goal is npv, but the plant has no section [economics]")
    if goal in _OF_PV and not _may_have_pv(study):
        raise InputError(f"the goal is {goal}, but the plant has no section [pv]")
    needs_baseline = goal == "npv" and economics is not None and economics.against == "baseline"
    study = replace(study, options=replace(study.options, baseline=needs_baseline))

    if out:
        report_name = OF_SEARCH.name_in(Path(out), study.inputs())
        _FILES.check(Path(out), [report_name], study.inputs())

    trials: list[Trial] = []
    with study.runner(Path(out, "cases") if out else None, workers, scheduler) as runner:

        def tried(cases: list[dict[str, Any]]) -> list[Trial]:
            rows = runner.rows(cases)
            if GOALS[goal].startswith("economics."):
                rows = [_doubting_scaling(study, *both) for both in zip(cases, rows, strict=True)]
            return list(map(Trial, [_cost(row, goal, max_unmet) for row in rows], cases, rows))

        def costs_of(cases: list[dict[str, Any]]) -> list[float]:
            generation = tried(cases)
            trials.extend(generation)
            progress(min(len(trials) / runs, 1))
            return [trial.cost for trial in generation]

        _evolve(costs_of, variables, runs, study.seed)
        if out:
            search = Search(
                goal=goal,
                column=GOALS[goal],
                max_unmet=max_unmet,
                runs=runs,
                trials=trials,
                start=tried([{}])[0],
            )
            _FILES.write(Path(out), {report_name: search_page(study, search)}, study.inputs())

    best = _best_of(trials)
    if not best.is_acceptable:
        reason = _flaw_of(best.row, goal)
        raise RunError(f"None of the {len(trials)} plants tried is acceptable: {reason}")
    if doubts := best.row["doubts"]:
        warnings.warn(
            f"The best plant's figures are doubtful. {doubts} {_best_without_doubt(trials, goal)}",
            HeatPumpWarning,
            stacklevel=2,
        )
    return Optimum(
        plant=study.plant_of(best.settings),
        settings=best.settings,
        row=row_of(variables, best.settings, best.row),
        runs=len(trials),
    )


def _check_search(goal: str, runs: int, max_unmet: float) -> None:
    if goal not in GOALS:
        raise InputError(f"goal is {quoted(goal)}; expected one of {', '.join(GOALS)}")
    if not (_FEWEST_RUNS <= runs <= MOST_CASES and 0 <= max_unmet <= 1):
        raise InputError(
            f"runs is {runs} and the unmet share {max_unmet:g}; expected {_FEWEST_RUNS} to "
            f"{MOST_CASES:,}, and 0 to 1"
        )


def _may_have_pv(study: Study) -> bool:
    keys = study.varied_keys()
    return bool(study.plant_of({}).pv) or any(key.partition(".")[0] == "pv" for key in keys)


def _evolve(
    costs_of: Callable[[list[dict[str, Any]]], list[float]],
    variables: list[Variable],
    runs: int,
    seed: int,
) -> None:
    """Run the search. Each generation goes to `costs_of` as a whole, to be run in parallel."""
    from scipy.optimize import differential_evolution

    def costs_of_shares(shares: Any) -> Any:
        """SciPy gives one column of shares for each plant."""
        return np.array(costs_of([case_at(variables, column) for column in shares.T]))

    # The runs are split into about as many generations as there are plants in each.
    plants_a_variable = max(round(np.sqrt(runs) / len(variables)), 1)
    generations = runs // max(plants_a_variable * len(variables), _SMALLEST_POPULATION)
    differential_evolution(
        costs_of_shares,
        [(0, 1)] * len(variables),
        popsize=plants_a_variable,
        maxiter=max(generations - 1, 0),  # SciPy does not count the first generation
        tol=0,
        polish=False,  # polishing would follow a gradient
        seed=seed,
        vectorized=True,
        updating="deferred",
    )


def _doubting_scaling(study: Study, case: dict[str, Any], row: dict[str, Any]) -> dict[str, Any]:
    """Return a row with a doubt if its yearly costs, by which it is ranked, rest on a few days."""
    if row["error"]:
        return row
    doubts = [row["doubts"], *cautions_on_scaling(study.plant_of(case), row["days"])]
    return row | {"doubts": " ".join(filter(None, doubts))}


def _cost(row: dict[str, Any], goal: str, max_unmet: float) -> float:
    if row["error"] or row.get(GOALS[goal]) is None:
        return _COST_OF_FAILURE
    unmet = largest_unmet_share(row)
    if unmet > max_unmet:
        return PENALTY * (1 + unmet)
    value = float(row[GOALS[goal]])
    return value if goal in _MINIMISED else -value


def _flaw_of(row: dict[str, Any], goal: str) -> str:
    """Say why a plant is not acceptable."""
    if row["error"]:
        return str(row["error"])
    if row.get(GOALS[goal]) is None:
        return f"the best has no {GOALS[goal]}"
    return f"the best leaves {largest_unmet_share(row):.1%} of a demand unmet"


def _best_of(trials: list[Trial]) -> Trial:
    return min(trials, key=lambda trial: trial.cost)


def _best_without_doubt(trials: list[Trial], goal: str) -> str:
    """Return a sentence that names the best acceptable plant whose figures are not doubtful."""
    candidates = [trial for trial in trials if trial.is_acceptable and not trial.row["doubts"]]
    if not candidates:
        return "No acceptable plant that was tried is free of doubt."
    best = _best_of(candidates)
    stated = ", ".join(f"{key}={value}" for key, value in best.settings.items())
    column = GOALS[goal]
    return f"The best plant without a doubt has {stated}, and {column} {best.row[column]:.4g}."
