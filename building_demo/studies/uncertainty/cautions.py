"""The reasons to doubt the intervals. Each function yields sentences for the user."""

from collections.abc import Iterator, Sequence

import pandas as pd

from building_demo.studies.comfort import MOST_UNMET
from building_demo.studies.uncertainty.drivers import samples_needed
from building_demo.studies.uncertainty.sources import Unknown

# Our own choices.
_FEW_SAMPLES = 30  # with fewer, an end of an interval rests on one or two samples
_NOTABLE_SHARE = 0.05  # of the samples; as many as lie beyond one end of an interval


def on_samples(count: int, source_count: int, errors: pd.Series) -> Iterator[str]:
    if len(errors):
        yield (
            f"{len(errors)} of the sampled years failed and are left out, so the intervals may be "
            f"too kind. The first reason: {errors.iloc[0]}"
        )
    if count < _FEW_SAMPLES:
        is_ranked = count >= samples_needed(source_count)
        ranking = "" if is_ranked else ", and are too few to rank what drives them"
        yield (
            f"{count} sampled years give only rough intervals{ranking}. Take {_FEW_SAMPLES} for a "
            "first look, and 100 or more for a client."
        )


def on_shrunk_draws(unknowns: Sequence[Unknown], is_shrunk: pd.DataFrame) -> Iterator[str]:
    for unknown in unknowns:
        if (share := is_shrunk[unknown.name].mean()) > _NOTABLE_SHARE:
            yield (
                f"In {share:.0%} of the sampled years, the draw for {unknown.label} gave an "
                "impossible plant, and was moved towards the stated value."
            )


def on_comfort(rows: pd.DataFrame) -> Iterator[str]:
    unmet = rows["unmet_share"]
    if (share := (unmet > MOST_UNMET).mean()) > _NOTABLE_SHARE:
        yield (
            f"In {share:.0%} of the sampled years, the plant leaves over "
            f"{MOST_UNMET:.0%} of the demand unmet. It has little reserve, and the bills "
            "of those years buy less comfort."
        )
    gap = rows.get("baseline.unmet_share", unmet) - unmet
    if (share := (gap > MOST_UNMET).mean()) > _NOTABLE_SHARE:
        yield (
            f"In {share:.0%} of the sampled years, the plant meets more of the demand than it "
            "would without desuperheater and subcooler. Their gain in SPF does not count that, so "
            "the low end of its interval is too harsh."
        )


def on_undefined(figures: pd.DataFrame) -> Iterator[str]:
    for name in figures.columns[figures.isna().any()]:
        yield f"{name} has no interval, since it is undefined in some of the sampled years."
