"""What decided when a plant ran, and what it is compared with, in words for any summary."""

from typing import TYPE_CHECKING

from building_demo.plant.economics import Economics
from building_demo.plant.plant import Plant

if TYPE_CHECKING:
    from building_demo.results.result import Result


def timing_matters(plant: Plant) -> bool:
    """Tell whether a plant is steered or billed by the time, so that its SPF tells too little."""
    prices, control = plant.economics or Economics(), plant.control
    rates_vary = prices.price_file or prices.CO2_file or len(set(prices.electricity_price)) > 1
    is_steered = control.strategy != "standard" or control.sg_ready_file
    has_schedule = plant.heating.setback_hours or plant.tank.hours.strip() or plant.blocked_hours
    return bool(rates_vary or is_steered or has_schedule or plant.pv or plant.household)


def control_in_words(result: "Result") -> str:
    """Return the strategy that ran, and all that could overrule it."""
    control = result.plant.control
    parts = [f"strategy {control.strategy}"]
    if control.sg_ready_file:
        parts.append("follows SG Ready")
    if result.is_overridden:
        parts.append("overridden by a user's controller")
    return "; ".join(parts)


def baseline_in_words(result: "Result") -> str:
    """Return a sentence on what the baseline is, or nothing if none is shown."""
    if len(result.side_by_side()) == 1:
        return ""
    name = 'The baseline, "plain",' if result.variants else "The baseline"
    control = "strategy and controller" if result.is_overridden else "strategy"
    return f"{name} is this plant without desuperheater and subcooler, under the same {control}"


def scope_of_cost(plant: Plant) -> str:
    """Return what a plant's cost holds besides its own energy, to follow the word "cost"."""
    return (", with household" if plant.household else "") + (", less feed-in" if plant.pv else "")
