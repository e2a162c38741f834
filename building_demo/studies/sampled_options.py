"""How sure a comparison is: the intervals of each option, and of its difference from the first.

One seed gives every option the same draws. What they have in common, such as the demand, therefore
cancels in a difference, whose interval is much narrower than those of the two bills.
But the error of one make says nothing of another's, so each make has its own draws for that.
"""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from building_demo.studies.options import (
    BILL,
    MOST_OPTIONS,
    Comparison,
    Option,
    Outcome,
    compares_options,
)
from building_demo.studies.study import Study
from building_demo.studies.uncertainty import check_sampling, with_uncertainty
from building_demo.studies.variables import MOST_CASES
from heatpump_component import InputError, RunError

CAUTIONS = "uncertainty.cautions"
DIFFERENCES = "spf.system", "energy_kWh.electricity", "figures.CO2_kg", BILL
"""The figures whose difference from the first option gets an interval."""


@dataclass(frozen=True)
class Sampling:
    """The arguments of `with_uncertainty`, which all options share."""

    samples: int
    spreads: Mapping[str, float] | None
    seed: int
    workers: int | None
    scheduler: str | None

    def check(self, study: Study, case_count: int) -> None:
        """Refuse, before anything is run, a study that cannot be sampled so."""
        if (runs := case_count * self.samples) > MOST_CASES:
            raise InputError(
                f"{case_count:,} cases with {self.samples:,} sampled years each make {runs:,} "
                f"runs; expected at most {MOST_CASES:,}"
            )
        if not compares_options(study):
            raise InputError(
                f"uncertainty is {self.samples}; expected it only for 2 to {MOST_OPTIONS} options, "
                "which are a study's variants or the listed values of one key"
            )
        check_sampling(**vars(self))


def with_intervals(
    comparison: Comparison, sampling: Sampling, progress: Callable[[float], None]
) -> Comparison:
    """Return the comparison with the sampled years of each option that ran."""
    options = list(comparison.options)
    makes = list(dict.fromkeys(option.make for option in comparison.ran))
    for index, option in enumerate(options):

        def report(share: float, done: int = index) -> None:
            progress((done + share) / len(options))

        if isinstance(option, Outcome):
            options[index] = _sampled(
                option, sampling, sampling.seed + makes.index(option.make), report
            )
        report(1)
    return Comparison(options)


def interval_columns(comparison: Comparison, option: Option) -> dict[str, Any]:
    """Return the columns that end an option's row. A payback that never comes is `None`."""
    if not isinstance(option, Outcome):
        return {}
    if (uncertainty := option.result.uncertainty) is None:
        return {CAUTIONS: option.sampling_error}
    intervals = {
        **uncertainty.intervals,
        BILL: option.interval(BILL),
        **{
            f"difference.{name}": comparison.difference_interval(option, name)
            for name in DIFFERENCES
        },
        "difference.payback_year": comparison.payback_interval(option),
    }
    return {
        CAUTIONS: " ".join(uncertainty.cautions),
        "uncertainty.samples": uncertainty.samples,
        **{
            f"uncertainty.{name}.{percentile}": end if np.isfinite(end) else None
            for name, interval in intervals.items()
            if interval
            for percentile, end in interval._asdict().items()
        },
    }


def _sampled(
    option: Outcome, sampling: Sampling, machine_seed: int, progress: Callable[[float], None]
) -> Outcome:
    """An option that is too close to a limit gets no intervals, and the others keep theirs."""
    with warnings.catch_warnings(action="ignore"):  # the option's row will hold them
        try:
            result = with_uncertainty(
                option.result, **vars(sampling), machine_seed=machine_seed, progress=progress
            )
        except RunError as error:
            return replace(option, sampling_error=f"It has no intervals, because {error}")
    return replace(option, result=result)
