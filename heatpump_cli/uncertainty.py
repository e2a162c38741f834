"""The option `--uncertainty`: what goes with it, and its intervals in the terminal."""

from typing import TYPE_CHECKING, Annotated

import typer

from heatpump_cli.terminal import print_table

if TYPE_CHECKING:
    from building_demo import Result

UncertaintyOption = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        help="Also run N years with other values of what is not known, and give intervals for "
        "SPF, bill, gain and payback. 100 is enough for a client.",
    ),
]
SpreadOption = Annotated[
    list[str] | None,
    typer.Option(
        "--spread",
        metavar="SOURCE=VALUE",
        help="With --uncertainty: your own standard deviation for a source, as in demand=5% or "
        "mains=0.5K. 0 leaves the source out. May be repeated.",
    ),
]
SeedOption = Annotated[
    int | None,
    typer.Option(metavar="N", help="With --uncertainty: the seed of the draws. [default: 1]"),
]

_PRINTED = (
    *("spf.system", "spf.space_heating", "spf.hot_water", "spf.cooling", "gain"),
    *("energy_kWh.electricity", "figures.cost"),
    *("economics.annual_saving", "economics.net_present_value", "economics.payback_year"),
)
_RANKED = "spf.system", "gain", "figures.cost", "economics.payback_year"
_LEAST_PRINTED_SHARE = 0.05


def spreads_of(assignments: list[str] | None) -> dict[str, float]:
    """Read each `--spread`. A share may be written as 0.05 or as 5%, and kelvin as 1 or 1K."""
    from building_demo.studies.uncertainty.sources import SHIFTS
    from heatpump_component import InputError
    from heatpump_component.core.errors import quoted
    from heatpump_component.core.io.documents import split_assignment

    spreads = {}
    for name, text in (split_assignment("--spread", one) for one in assignments or []):
        unit, divisor, example = ("K", 1, "1 or 1K") if name in SHIFTS else ("%", 100, "0.05 or 5%")
        try:
            spreads[name] = float(text.removesuffix(unit)) / (divisor if unit in text else 1)
        except ValueError:
            raise InputError(
                f"the spread of {name} is {quoted(text)}; expected a number such as {example}"
            ) from None
    return spreads


def print_uncertainty(result: "Result") -> None:
    """Print the interval of each main figure, and the sources that drive it."""
    from building_demo.results.figure_labels import LABELS

    assert result.uncertainty
    intervals, drivers = result.uncertainty.intervals, result.uncertainty.drivers
    has_gain = len(result.side_by_side()) > 1
    shown = [name for name in _PRINTED if name in intervals and (has_gain or name != "gain")]
    rows = [[], [f"In {result.uncertainty.samples} sampled years", "5 %", "median", "95 %"]]
    rankings = []
    for name in shown:
        label = LABELS[name]
        heading = label.heading(result.figures["currency"])
        rows.append([f"  {heading}", *map(label.cell, intervals[name])])
        leading = [one for one in drivers[name] if one.share >= _LEAST_PRINTED_SHARE]
        if leading and name in _RANKED:
            rankings += [[f"  {label.words}", ""]]
            rankings += [[f"    {one.label} ({one.name})", f"{one.share:.0%}"] for one in leading]
    print_table(rows)
    if rankings:
        print_table([[], ["What drives them", "share of variance"], *rankings])
