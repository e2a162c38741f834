"""What the plant costs to run, and whether it pays against its alternative."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from building_demo.results.client.answer import Card
from building_demo.results.client.outlook import Outlook, amount_of_money, in_brackets
from building_demo.results.client.prices import examples_used
from building_demo.results.wording import Rounding, in_full, listed, percent, with_unit, years


def cards(outlook: Outlook) -> Iterator[Card]:
    """Yield what the plant costs to run and, if that is known, what it saves against a boiler."""
    result, economics = outlook.result, _economics(outlook)
    mark = "at example prices" if set(examples_used(outlook)) - {"the purchase"} else ""
    title = f"{'House’s bill' if result.plant.household else 'Bill'} {outlook.period}"
    if economics:
        cost, ends = (
            economics["annual_cost"],
            outlook.range_of("economics.annual_cost", amount_of_money),
        )
    else:
        cost, ends = outlook.in_period(result.figures["cost"]), outlook.range_of_sum("figures.cost")
    shown = _rounding(economics) if economics and "alternative" in economics else amount_of_money
    yield Card.of(title, outlook.money(cost, shown), ends, mark)
    if economics and economics["against"] == "boiler":
        amount, ends = _saving(outlook, economics)
        title = "Saving a year" if economics["annual_saving"] >= 0 else "Extra cost a year"
        yield Card.of(title, amount, ends, "against a boiler")


def sentences(outlook: Outlook) -> Iterator[str]:
    """Yield what the bill holds, and how it compares."""
    economics = _economics(outlook)
    yield _scope(outlook, economics)
    yield from _on_pv(outlook)
    if economics and "alternative" in economics:
        yield _on_saving(outlook, economics)
        yield from _on_payback(outlook, economics)
    elif outlook.result.plant.economics and not outlook.years:
        yield "Saving and payback can be told only from a whole year."
    else:
        yield "It was not compared with the cost of another way of heating."


def on_examples(outlook: Outlook) -> str:
    """Return a warning if any price is only our example, or else nothing."""
    if not (examples := examples_used(outlook)):
        return ""
    if len(examples) == 1:
        return f"The price of {examples[0]} is that of our examples: check it against yours."
    return f"The prices of {listed(examples)} are those of our examples: check them against yours."


def _economics(outlook: Outlook) -> dict[str, Any] | None:
    """A year that is scaled from some days of winter would mislead a client."""
    return outlook.result.economics if outlook.years else None


def _scope(outlook: Outlook, economics: dict[str, Any] | None) -> str:
    plant, prices = outlook.result.plant, outlook.prices
    items = [f"the {outlook.bought} for the plant"]
    if plant.household:
        items.append("the household’s other electricity")
    if economics and (prices.service or prices.service_per_hour):
        items.append("servicing")
    less = ", less what is earned by feeding into the grid" if plant.pv else ""
    return f"The bill covers {listed(items)}{less}. Standing charges are left out."


def _on_pv(outlook: Outlook) -> Iterator[str]:
    result = outlook.result
    if (used := result.figures.get("self_consumption")) is not None:
        yield (
            f"The solar panels give about {outlook.energy(result.energy_kWh.pv)} "
            f"{outlook.period}, of which {percent(used)} is used on site."
        )


def _bills(economics: dict[str, Any]) -> tuple[float, float]:
    """Return the alternative's bill and the plant's."""
    return economics["alternative"]["annual_cost"], economics["annual_cost"]


def _rounding(economics: dict[str, Any]) -> Rounding:
    return Rounding.to_compare(*_bills(economics))


def _saving(outlook: Outlook, economics: dict[str, Any]) -> tuple[str, str]:
    """Return the saving and its range. A negative saving is told as an extra cost."""
    name, shown = "economics.annual_saving", _rounding(economics)
    amount = outlook.money(abs(shown.difference(*_bills(economics))), shown)
    is_saving, ends = economics["annual_saving"] >= 0, outlook.interval(name)
    if ends is None:
        return amount, ""
    worst, best = shown.number(ends.p5), shown.number(ends.p95)
    if (worst >= 0) if is_saving else (best <= 0):
        return amount, outlook.range_of(name, shown, 1 if is_saving else -1)
    words = [f"{shown(abs(end))} {'saved' if end >= 0 else 'extra'}" for end in (worst, best)]
    return amount, " to ".join(words if is_saving else reversed(words))


def _on_saving(outlook: Outlook, economics: dict[str, Any]) -> str:
    other = outlook.money(economics["alternative"]["annual_cost"], _rounding(economics))
    saving = economics["annual_saving"]
    alternative = "Without the extra heat recovery"
    if economics["against"] == "boiler":
        cools = outlook.result.plant.cooling or outlook.prices.cold_price
        alternative = "With a boiler and separate cooling" if cools else "With a boiler"
    money, ends = _saving(outlook, economics)
    amount = f"about {money}{in_brackets(ends)}"
    outcome = f"saves {amount}" if saving >= 0 else f"costs {amount} more"
    return f"{alternative} the bill would be about {other}, so this plant {outcome} a year."


def _on_payback(outlook: Outlook, economics: dict[str, Any]) -> Iterator[str]:
    extra, year = economics["extra_investment"], economics["payback_year"]
    prices = outlook.prices
    if not (economics["investment"] or prices.other_investment):
        yield "No purchase prices were given, so there is no payback to tell."
    elif prices.other_investment and not prices.investment and extra < 0:
        yield "No purchase price was given for this plant, so there is no payback to tell."
    elif extra == 0:
        yield "It costs the same to buy."
    elif extra < 0:
        used_up = ", but that is used up in time" if year is None else ""
        yield f"It costs {outlook.money(-extra, in_full)} less to buy{used_up}."
    else:
        if economics["against"] == "boiler" and not prices.other_investment:
            yield "The boiler is taken to be there already, and to cost nothing."
        outcome = "never pays back" if year is None else f"pays back in about {years(year)}"
        interest = with_unit(f"{100 * prices.discount_rate:g}", "%")
        yield (
            f"It costs {outlook.money(extra, in_full)} more to buy. At {interest} interest, that "
            f"{outcome}{in_brackets(_range_of_payback(outlook))}."
        )
        if year is not None and year > prices.years:
            yield f"That is longer than the {years(prices.years)} that were considered."


def _range_of_payback(outlook: Outlook) -> str:
    name = "economics.payback_year"
    ends = outlook.interval(name)
    if ends and np.isfinite(ends.p5) and np.isinf(ends.p95):
        return f"at best in {years(ends.p5)}, but possibly never"
    return outlook.range_of(name, lambda year: f"{year:.0f}")
