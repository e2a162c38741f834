"""The answer to a client: which option is cheapest to run, by how much, and whether it pays."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from building_demo.results.client.outlook import amount_of_money
from building_demo.results.costs import appraisal
from building_demo.results.pages import capital
from building_demo.results.uncertainty import Interval
from building_demo.results.wording import Rounding, listed, percent, with_unit, years
from building_demo.studies.options import BILL, Comparison, Option, Outcome

_SAME_BILL = 0.01  # share of a bill within which we name no winner; our choice
_VALUE = "economics.net_present_value"

_SHORTFALLS = {
    "space_heating": "lets the rooms get too cold",
    "hot_water": "runs short of hot water",
    "cooling": "lets the rooms get too warm",
}


def cheapest(comparison: Comparison) -> list[Outcome]:
    """Return the competing option with the lowest bill, and those that cost about the same."""
    ranked = comparison.ranked
    return [each for each in ranked if each.bill - ranked[0].bill <= _SAME_BILL * abs(each.bill)]


def headline(comparison: Comparison) -> str:
    if not comparison.has_one_currency:
        return "The options are priced in different currencies, so none is named as the cheapest."
    if not (winners := cheapest(comparison)):
        return "No option meets the whole demand, so none is named as the best."
    best = winners[0]
    bill = f"about {best.outlook.money(best.bill, comparison.rounding)} {best.outlook.period}"
    if len(comparison.ranked) == 1:
        return f"Only {_named(best)} does all that is asked. It costs {bill} to run."
    if len(winners) == len(comparison.options):
        return f"The options cost much the same to run: {bill}."
    if len(winners) == len(comparison.ranked):
        return f"{capital(_lettered(winners))} cost much the same to run: {bill}."
    if len(winners) > 1:
        return f"{capital(_lettered(winners))} are the cheapest to run, at {bill} each."
    verb = "comes out as" if comparison.has_several_makes else "is"
    return f"{capital(_named(best))} {verb} the cheapest to run, at {bill}."


def explanation(comparison: Comparison) -> list[str]:
    """Return the paragraphs that follow the headline."""
    paragraphs = (
        [*_on_lead(comparison)],
        [*_on_purchase(comparison), *_on_boiler(comparison)],
        [*_on_makes(comparison), *_on_others(comparison)],
    )
    return [" ".join(sentences) for sentences in paragraphs if sentences]


def _on_makes(comparison: Comparison) -> Iterator[str]:
    if not comparison.has_several_makes or len(comparison.ranked) < 2:
        return
    yield "The heat pumps differ, and each may do better or worse than its data say."
    if any(option.result.uncertainty for option in comparison.ran):
        yield "The ranges allow for that."
    else:
        yield "So a small difference between them could go either way."


def _on_boiler(comparison: Comparison) -> Iterator[str]:
    """Say so if the best of the options is still worse than the boiler that they replace."""
    ranked = comparison.ranked
    if not ranked or not all(map(has_boiler, ranked)):
        return
    is_cheaper_to_run = all(each.figures["economics.annual_saving"] < 0 for each in ranked)
    is_priced = all(each.investment and each.outlook.prices.other_investment for each in ranked)
    best = max(ranked, key=lambda each: each.figures[_VALUE])
    if is_priced and best.figures[_VALUE] < 0:
        lead = best.outlook.money(-best.figures[_VALUE], amount_of_money)
        also = " It is also cheaper to run." * is_cheaper_to_run
        yield (
            f"But a boiler costs less than any option over {years(best.outlook.prices.years)}, "
            f"purchase included: about {lead} less than option {best.letter}.{also}"
        )
    elif is_cheaper_to_run:
        yield "But a boiler is cheaper to run than any option."


def has_boiler(option: Outcome) -> bool:
    """Tell whether whole years of an option were set against a boiler."""
    return bool(option.outlook.years) and option.row.get("economics.against") == "boiler"


def _on_others(comparison: Comparison) -> Iterator[str]:
    for option in comparison.options:
        if not isinstance(option, Outcome):
            yield f"Option {option.letter} could not be calculated."
        elif comparison.gives_less(option):
            lack = _what_it_lacks(comparison, option)
            yield f"Option {option.letter} {lack}, so its bill does not count."


def _on_lead(comparison: Comparison) -> Iterator[str]:
    """Set the cheapest against the first option, or else against the next cheapest."""
    winners = cheapest(comparison)
    if not (others := comparison.ranked[len(winners) :]):
        return
    best = winners[0]
    other = comparison.first if comparison.first in others else others[0]
    saving = other.bill - best.bill
    share = f", or {percent(saving / other.bill)}," if best.bill > 0 else ""
    shown = comparison.rounding
    amount = best.outlook.money(shown.difference(other.bill, best.bill), shown)
    yield f"That is about {amount}{share} less than {_named(other)}."
    if any(extra < 0 for extra in best.extra_demands(other).values()):
        yield "It also has less heat to supply, so this is not only a matter of efficiency."
    if (savings := comparison.differences(other, best, BILL)) is None:
        return
    expected = _expected(Interval.of(savings), shown, best.outlook.prices.currency)
    yield f"Allowing for what is not yet known, expect {expected}."
    for rival in others:
        leads = comparison.differences(rival, best, BILL)
        if leads is not None and Interval.of(leads).p5 <= 0:
            yield (
                f"The order is not certain: option {rival.letter} is cheaper than option "
                f"{best.letter} in {_counted(leads < 0)}."
            )


def _expected(savings: Interval, shown: Rounding, currency: str) -> str:
    """Return the range of a saving in words, which need no negative amount."""
    low, high = shown.number(savings.p5), shown.number(savings.p95)
    least, most = (with_unit(shown(abs(end)), currency) for end in (low, high))
    if high <= 0:
        return "no saving"
    if low < 0:
        return f"anything from an extra cost of {least} to a saving of {most}"
    if low == 0:
        return f"anything from no saving to one of {most}"
    return f"a saving of {shown(low)} to {most}" if low < high else f"a saving of about {most}"


def _counted(holds: pd.Series) -> str:
    """Count the cases, since "100 %" of a few would sound like certainty."""
    count = "all" if holds.all() else f"{holds.sum():,} of the"
    return f"{count} {len(holds):,} simulated cases"


def _on_purchase(comparison: Comparison) -> Iterator[str]:
    first, ranked = comparison.first, comparison.ranked
    if len(ranked) < 2 or not first.outlook.years:
        return
    investments = [each.investment for each in [first, *ranked]]
    if unknown := [each for each in comparison.ran if each.investment is None]:
        which = "" if len(unknown) == len(comparison.ran) else f" for {_lettered(unknown)}"
        yield f"No purchase price was given{which}, so this is not the whole cost."
    if None in investments:
        return
    if len(set(investments)) == 1:
        yield "The options were given the same purchase price, so check whether that holds."
        return
    prices = first.outlook.prices
    annuity = appraisal(prices, extra_investment=0, saving=1)["net_present_value"]

    def whole_cost(option: Outcome, bill: Any) -> Any:
        return option.investment + annuity * bill

    overall = min(ranked, key=lambda each: whole_cost(each, each.bill))
    interest = with_unit(f"{100 * prices.discount_rate:g}", "%")
    verb = "also costs" if overall in cheapest(comparison) else "costs"
    yield (
        f"Counting the purchase too, {_lettered([overall])} {verb} least over "
        f"{years(prices.years)}, at {interest} interest."
    )
    if all(BILL in each.samples for each in ranked):
        sampled = {each.letter: whole_cost(each, each.samples[BILL]) for each in ranked}
        holds = pd.DataFrame(sampled).dropna().idxmin(axis="columns") == overall.letter
        yield f"That holds in {_counted(holds)}."


def _what_it_lacks(comparison: Comparison, option: Outcome) -> str:
    lacks = [_SHORTFALLS[service] for service in option.shortfalls]
    if lacks:
        return listed(lacks)
    return f"keeps the rooms {comparison.other_rooms(option)} than another option does"


def _named(option: Option) -> str:
    return f"option {option.letter} ({option.name})"


def _lettered(options: Sequence[Option]) -> str:
    letters = sorted(option.letter for option in options)
    return f"{'option' if len(letters) == 1 else 'options'} {listed(letters)}"
