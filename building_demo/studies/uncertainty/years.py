"""Running the sampled years, and the intervals of their figures.

A sample's baseline is made from that sample's plant. The two thus share every draw, and what they
have in common cancels in the gain.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from building_demo.plant.plant import Plant
from building_demo.results.result import Result
from building_demo.results.uncertainty import Driver, Interval, Uncertainty
from building_demo.simulation.options import notify
from building_demo.studies.cases import RunOptions
from building_demo.studies.runner import Runner, check_workers, workers_of
from building_demo.studies.uncertainty import drivers, sampling
from building_demo.studies.uncertainty.sources import NAMES, Unknown, check_spreads, unknowns_of
from heatpump_component import InputError, RunError
from heatpump_component.core.io.documents import flat
from heatpump_component.core.io.termination import tidy_termination

_SAVING, _PAYBACK = "economics.annual_saving", "economics.payback_year"

FIGURES = (
    *("spf.system", "spf.H1", "spf.H2", "spf.H3", "spf.H4"),
    *("spf.space_heating", "spf.hot_water", "spf.cooling", "gain"),
    *("energy_kWh.electricity", "energy_kWh.fuel", "figures.cost", "figures.CO2_kg"),
    *("economics.annual_cost", _SAVING, "economics.net_present_value", _PAYBACK),
    *("backup_share", "unmet_share"),
)
"""The figures that get an interval, by their names in the summary."""

# Our own choices.
_FEW_SAMPLES = 30  # with fewer, an end of an interval rests on one or two samples
_MOST_FAILED = 0.1  # share of the samples, beyond which the others would mislead
_NOTABLE_SHARE = 0.05  # of the samples; as many as lie beyond one end of an interval
_LARGE_UNMET_SHARE = 0.01


def with_uncertainty(
    result: Result,
    samples: int = 100,
    *,
    spreads: Mapping[str, float] | None = None,
    seed: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> Result:
    """Return the result with its `uncertainty`: intervals for SPF, bill, gain and payback.

    The result's run is repeated `samples` times on the engine `direct`, each time with other values
    of what is not known. `spreads` replace our standard deviations, by the names of the sources.

    The samples run on all cores, on so many `workers`, or on the Dask cluster of a `scheduler`. The
    same `seed` gives the same answer on any of them. Each reason to doubt the intervals is a
    `HeatPumpWarning`.
    """
    check_sampling(samples, spreads=spreads, seed=seed, workers=workers, scheduler=scheduler)
    _check_repeatable(result)
    unknowns = unknowns_of(result.plant, spreads or {}, is_demand_billed=_has_billed_demand(result))
    if not unknowns:
        raise InputError("all spreads are 0; expected at least one source of uncertainty")
    draws = sampling.draws(NAMES, samples, seed)[[unknown.name for unknown in unknowns]]
    taken: list[dict[str, float]] = []

    def plant_of(draw: Mapping[str, float]) -> Plant:
        plant, possible_draw = sampling.sampled_plant(result.plant, unknowns, draw)
        taken.append(possible_draw)
        return plant

    has_baseline = result.baseline is not None
    options = RunOptions(days=int(result.days), step=result.step, baseline=has_baseline)
    with tidy_termination(), workers_of(workers, scheduler) as (executor, count):
        runner = Runner(
            plant_of=plant_of, options=options, folder=None, executor=executor, workers=count
        )
        rows = pd.DataFrame(runner.rows(draws.to_dict("records"), progress), index=draws.index)

    taken_draws = pd.DataFrame(taken, index=draws.index)
    errors = _errors(rows)
    figures = _figures(result, rows.drop(errors.index))
    table = taken_draws.drop(errors.index).join(figures)
    cautions = [
        *_on_samples(len(table), len(unknowns), errors),
        *_on_halved_draws(unknowns, (taken_draws != draws).mean()),
        *_on_figures(figures),
    ]
    for caution in cautions:
        notify(caution)
    uncertainty = Uncertainty(
        samples=len(table),
        seed=seed,
        intervals={name: Interval.of(values) for name, values in figures.dropna(axis=1).items()},
        drivers=_drivers(unknowns, table, figures.dropna(axis=1)),
        sources=tuple(unknown.described() for unknown in unknowns),
        cautions=tuple(cautions),
        table=table,
    )
    return replace(result, uncertainty=uncertainty)


def check_sampling(
    samples: int,
    *,
    spreads: Mapping[str, float] | None = None,
    seed: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
) -> None:
    """Refuse bad arguments of `with_uncertainty`, before the result has taken any time."""
    sampling.check_samples(samples, seed)
    check_spreads(spreads or {})
    check_workers(workers, scheduler)


def _check_repeatable(result: Result) -> None:
    if not isinstance(result, Result):
        raise InputError(
            f"result is a {type(result).__name__}; expected a Result, which `simulate` returns"
        )
    if result.is_overridden:
        raise InputError(
            "the result is that of a controller in Python, under which the sampled years cannot "
            "run; expected a run under a built-in strategy"
        )
    if not isinstance(result.days, int):
        raise InputError(f"the result is of {result.days:g} days; expected whole days")


def _has_billed_demand(result: Result) -> bool:
    return False


def _errors(rows: pd.DataFrame) -> pd.Series:
    """Return the message of each sample that failed, unless too many did."""
    errors = rows["error"].dropna()
    if len(errors) > _MOST_FAILED * len(rows):
        raise RunError(
            f"{len(errors)} of {len(rows)} sampled years failed, so the plant is too close to a "
            f"limit for an interval. The first reason: {errors.iloc[0]}"
        )
    return errors


def _figures(result: Result, rows: pd.DataFrame) -> pd.DataFrame:
    """Return those figures of each sample that the result itself has."""
    own: dict[str, Any] = flat(result.summary())
    figures = rows[[name for name in FIGURES if own.get(name) is not None]].astype(float)
    if _SAVING in figures:
        figures[_PAYBACK] = rows[_PAYBACK].astype(float).fillna(np.inf)
    return figures


def _drivers(
    unknowns: Sequence[Unknown], table: pd.DataFrame, figures: pd.DataFrame
) -> dict[str, tuple[Driver, ...]]:
    labels = {unknown.name: unknown.label for unknown in unknowns}

    def ranked(figure: str) -> tuple[Driver, ...]:
        # No plane fits a year that may never come, but that year follows from the saving alone.
        values = figures[_SAVING if figure == _PAYBACK else figure]
        shares = drivers.shares(table[list(labels)], values)
        return tuple(Driver(name, labels[name], float(share)) for name, share in shares.items())

    return {figure: ranked(figure) for figure in figures}


def _on_samples(count: int, source_count: int, errors: pd.Series) -> Iterator[str]:
    if len(errors):
        yield (
            f"{len(errors)} of the sampled years failed and are left out, so the intervals may be "
            f"too kind. The first reason: {errors.iloc[0]}"
        )
    if count < _FEW_SAMPLES:
        is_ranked = count >= drivers.samples_needed(source_count)
        ranking = "" if is_ranked else ", and too few to rank what drives them"
        yield (
            f"{count} sampled years give only rough intervals{ranking}. Take {_FEW_SAMPLES} for a "
            "first look, and 100 or more for a client."
        )


def _on_halved_draws(unknowns: Sequence[Unknown], halved_shares: pd.Series) -> Iterator[str]:
    for unknown in unknowns:
        if (share := halved_shares[unknown.name]) > _NOTABLE_SHARE:
            yield (
                f"In {share:.0%} of the sampled years, the draw for {unknown.label} gave an "
                "impossible plant, and was moved towards the stated value."
            )


def _on_figures(figures: pd.DataFrame) -> Iterator[str]:
    if (share := (figures["unmet_share"] > _LARGE_UNMET_SHARE).mean()) > _NOTABLE_SHARE:
        yield (
            f"In {share:.0%} of the sampled years, the plant leaves over "
            f"{_LARGE_UNMET_SHARE:.0%} of the demand unmet. It has little reserve, and the bills "
            "of those years buy less comfort."
        )
    for name in figures.columns[figures.isna().any()]:
        yield f"{name} has no interval, since it is undefined in some of the sampled years."
