"""The answer to a client: the SPF with its range, and heating and hot water apart."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from building_demo.results.client.outlook import Outlook, in_brackets
from building_demo.results.uses import by_use
from building_demo.results.wording import Rounding, percent, with_unit

# Our own choices.
_NOTABLE_DRIVER = 0.15  # share of the variance from which the second driver is named too
_NOTABLE_GAIN = 0.005
_NOTABLE_UNMET = 0.01
_NOTABLE_USE = 5e-4  # share of all that was bought; a smaller use gets no row


class Card(NamedTuple):
    """A headline figure."""

    title: str
    value: str
    remarks: list[str]

    @classmethod
    def of(cls, title: str, value: str, ends: str, remark: str = "") -> "Card":
        return cls(title, value, [*filter(None, [ends and f"range {ends}", remark])])


class Row(NamedTuple):
    """A line of the table of uses. Its cells may be empty."""

    use: str
    heat: str
    bought: str
    factor: str
    is_total: bool = False


def factor(value: float) -> str:
    """Return an SPF to the one decimal that is known."""
    return f"{value:.1f}"


def headline(outlook: Outlook) -> str:
    spf = outlook.result.spf["system"]
    if not np.isfinite(spf):
        return (
            "The plant made too little heat in the time that was simulated to tell its efficiency."
        )
    during = "" if outlook.years else f" in the {outlook.length} simulated"
    return f"Each kWh of {outlook.bought} gives about {factor(spf)} kWh of heat{during}."


def explanation(outlook: Outlook) -> Iterator[str]:
    """Yield the sentences that follow the headline."""
    result = outlook.result
    if np.isfinite(result.spf["system"]):
        name = "seasonal performance factor (SPF)" if outlook.years else "performance factor"
        yield f"This is the plant’s {name}, counting the heat that reaches rooms and taps."
        if result.plant.machine.engine:
            yield "As the plant burns gas, compare it with a boiler’s, which is about 1 at best."
        if result.unmet_share() > _NOTABLE_UNMET:
            yield "But the plant does not meet the whole demand, which flatters this figure."
        yield from _on_range(outlook)
    if not outlook.years:
        yield "The figures hold for that time only, and a whole year will differ."
    elif outlook.years > 1:
        yield f"The figures are means over {outlook.years} years."
    yield from _on_gain(outlook)


def cards(outlook: Outlook) -> Iterator[Card]:
    """Yield the SPF, and the energy that is bought."""
    result, energy = outlook.result, outlook.result.energy_kWh
    if np.isfinite(spf := result.spf["system"]):
        yield Card.of("Performance factor", factor(spf), outlook.range_of("spf.system", factor))
    titles = {"electricity": "Electricity"}
    if energy.fuel > 0:
        titles["fuel"] = "Gas" if result.plant.machine.engine else "Fuel"
    for name, title in titles.items():
        ends = outlook.range_of_sum(f"energy_kWh.{name}")
        kWh = outlook.in_period(energy[name])
        yield Card.of(f"{title} {outlook.period}", with_unit(Rounding.of(kWh)(kWh), "kWh"), ends)


def table_of_uses(outlook: Outlook) -> list[Row]:
    """Return rows that add up, in heat and in energy bought, to what reaches rooms and taps."""
    result = outlook.result
    uses = by_use(result)

    labels = {
        "space_heating": "Heating",
        "hot_water": "Hot water" if result.plant.draws.scale > 0 else "Unused tank",
        "neither": "Standby and idle pumps",
        "losses": "Tank and pipe losses" if outlook.years else "Losses and stored heat",
    }
    least = _NOTABLE_USE * (uses["system"].bought or 0.0)
    parts = [name for name in labels if any(abs(kWh or 0.0) > least for kWh in uses[name])]
    shown = {name: labels[name] for name in parts} | {"system": "At rooms and taps"}
    if np.isfinite(result.spf.get("cooling", np.nan)):
        shown["cooling"] = "Cooling, counted apart"
    heat = _column(outlook, {name: uses[name].heat for name in shown}, parts)
    bought = _column(outlook, {name: uses[name].bought for name in shown}, parts)

    def row(name: str) -> Row:
        spf = result.spf.get(name, np.nan)
        ends = in_brackets(outlook.range_of(f"spf.{name}", factor))
        cells = heat.get(name, ""), bought.get(name, "")
        return Row(
            shown[name], *cells, factor(spf) + ends if np.isfinite(spf) else "", name == "system"
        )

    return [*map(row, shown)]


def _column(outlook: Outlook, of_run: dict[str, float | None], parts: list[str]) -> dict[str, str]:
    """Return the cells that have a number. Those of `parts` add up to that of the system."""
    kWh = {name: outlook.in_period(value) for name, value in of_run.items() if value is not None}
    rounding = Rounding.of(kWh["system"])
    names = [name for name in parts if name in kWh]
    kWh.update(
        zip(names, rounding.parts([kWh[name] for name in names], kWh["system"]), strict=True)
    )
    return {name: rounding(value) for name, value in kWh.items()}


def _on_range(outlook: Outlook) -> Iterator[str]:
    if (uncertainty := outlook.result.uncertainty) is None:
        yield "No range was computed, and a real plant may do clearly better or worse."
        return
    if ends := outlook.range_of("spf.system", factor):
        yield f"Allowing for what is not yet known, expect {ends}."
    yield "Each range on this page holds nine in ten of the cases that we simulated."
    if drivers := uncertainty.drivers.get("spf.system"):
        first, *others = drivers
        second = [other.label for other in others[:1] if other.share >= _NOTABLE_DRIVER]
        yield f"What matters most is {', and then '.join([first.label, *second])}."


def _on_gain(outlook: Outlook) -> Iterator[str]:
    result = outlook.result
    if result.gain is None or len(result.side_by_side()) == 1:
        return
    ends = in_brackets(outlook.range_of("gain", percent))
    parts = [port for port in result.plant.sinks if port != "condenser"]
    subject = f"The extra heat recovery for hot water ({' and '.join(parts)})"
    if abs(result.gain) < _NOTABLE_GAIN:
        yield f"{subject} hardly changes the efficiency{ends}."
    elif result.gain > 0:
        yield f"{subject} raises the efficiency by about {percent(result.gain)}{ends}."
    else:
        yield f"{subject} does not help: it changes the efficiency by {percent(result.gain)}{ends}."
