"""Running the sampled years, and the intervals of their figures.

A sample's baseline is made from that sample's plant. The two thus share every draw, and what they
have in common cancels in the gain.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from building_demo.results.result import Result
from building_demo.results.uncertainty import Driver, Interval, Uncertainty
from building_demo.simulation.options import notify
from building_demo.studies.cases import RunOptions
from building_demo.studies.runner import Runner, check_workers, workers_of
from building_demo.studies.uncertainty import cautions, drivers, sampling
from building_demo.studies.uncertainty.fair_saving import at_stated_comfort
from building_demo.studies.uncertainty.sources import (
    NAMES,
    OF_MACHINE,
    Unknown,
    billed_spreads,
    check_spreads,
    unknowns_of,
)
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

_MOST_FAILED = 0.1  # share of the samples, beyond which the others would mislead; our choice


def with_uncertainty(
    result: Result,
    samples: int = 100,
    *,
    spreads: Mapping[str, float] | None = None,
    seed: int = 1,
    machine_seed: int | None = None,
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

    A `machine_seed` draws the machine's own errors, `fit` and `field`, apart from the rest. Give
    each make another one, to compare their plants sample by sample.
    """
    check_sampling(samples, spreads=spreads, seed=seed, workers=workers, scheduler=scheduler)
    _check_repeatable(result)
    unknowns = unknowns_of(result.plant, spreads or {})
    if not unknowns:
        raise InputError("all spreads are 0; expected at least one source of uncertainty")
    draws = sampling.draws(NAMES, samples, seed)
    if machine_seed is not None:
        sampling.check_samples(samples, machine_seed)
        draws[OF_MACHINE] = sampling.draws(NAMES, samples, machine_seed)[OF_MACHINE]
    draws = draws[[unknown.name for unknown in unknowns]]
    samples_of_plant = [
        sampling.sampled_plant(result.plant, unknowns, draw) for draw in draws.to_dict("records")
    ]
    plants, possible_draws = zip(*samples_of_plant, strict=True)

    has_baseline = result.baseline is not None
    options = RunOptions(days=int(result.days), step=result.step, baseline=has_baseline)
    with tidy_termination(), workers_of(workers, scheduler) as (executor, count):
        runner = Runner(
            plant_of=lambda case: plants[case["sample"]],
            options=options,
            folder=None,
            executor=executor,
            workers=count,
        )
        rows = runner.rows([{"sample": number} for number in draws.index], progress)

    taken = pd.DataFrame(possible_draws, index=draws.index)
    uncertainty = _uncertainty(result, unknowns, rows, taken, is_shrunk=taken != draws, seed=seed)
    uncertainty = replace(uncertainty, spreads={**billed_spreads(result.plant), **(spreads or {})})
    for caution in uncertainty.cautions:
        notify(caution)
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


def _uncertainty(
    result: Result,
    unknowns: Sequence[Unknown],
    rows: Sequence[Mapping[str, Any]],
    draws: pd.DataFrame,
    *,
    is_shrunk: pd.DataFrame,
    seed: int,
) -> Uncertainty:
    """Return what the samples say. `rows` are their results, in the order of their `draws`."""
    stated = flat(result.summary())
    fair_rows = [at_stated_comfort(row, stated, result.plant.economics) for row in rows]
    every = pd.DataFrame(fair_rows, index=draws.index)
    errors = every["error"].dropna()
    if len(errors) > _MOST_FAILED * len(every):
        raise RunError(
            f"{len(errors)} of {len(every)} sampled years failed, so the plant is too close to a "
            f"limit for an interval. The first reason: {errors.iloc[0]}"
        )
    ran = every.drop(errors.index)
    figures = ran[[name for name in FIGURES if stated.get(name) is not None]].astype(float)
    if _SAVING in figures:
        figures[_PAYBACK] = ran[_PAYBACK].astype(float).fillna(np.inf)
    defined = figures.dropna(axis=1)
    return Uncertainty(
        samples=len(ran),
        failed=len(errors),
        seed=seed,
        intervals={name: Interval.of(values) for name, values in defined.items()},
        drivers=_drivers(unknowns, draws.loc[ran.index], defined),
        sources=tuple(unknown.described() for unknown in unknowns),
        cautions=(
            *cautions.on_samples(len(ran), len(unknowns), errors),
            *cautions.on_shrunk_draws(unknowns, is_shrunk),
            *cautions.on_comfort(ran),
            *cautions.on_undefined(figures),
        ),
        table=draws.loc[ran.index].join(figures),
    )


def _drivers(
    unknowns: Sequence[Unknown], draws: pd.DataFrame, figures: pd.DataFrame
) -> dict[str, tuple[Driver, ...]]:
    labels = {unknown.name: unknown.label for unknown in unknowns}

    def ranked(figure: str) -> tuple[Driver, ...]:
        # No plane fits a year that may never come, but that year follows from the saving alone.
        values = figures[_SAVING if figure == _PAYBACK else figure]
        shares = drivers.shares(draws, values)
        return tuple(Driver(name, labels[name], float(share)) for name, share in shares.items())

    return {figure: ranked(figure) for figure in figures}
