"""What is said of a run, whoever drives it: refusals and notices before it, cautions after it."""

from collections.abc import Iterator

from building_demo.control.heating_settings import Heating
from building_demo.control.settings import Control
from building_demo.plant.economics import Economics
from building_demo.plant.plant import Plant
from building_demo.plant.timeline import Timeline
from building_demo.results.cautions import Advice, advice, doubts
from building_demo.results.result import Result
from building_demo.simulation.options import check_boost, check_set_point, notify
from heatpump_component import InputError
from heatpump_component.core.schema.units import HOUR

_OF_FUEL = "fuel_price", "fuel_primary", "fuel_CO2"
_OF_BOILER = "boiler_efficiency", "boiler_service", "boiler_power"


def check_before_run(plant: Plant, timeline: Timeline, *, days: int, interval: int) -> None:
    """Refuse a run that could not give a right result, before it has taken any time."""
    timeline.inputs.check_length(days)
    prices = plant.economics
    has_hourly_prices = prices and not prices.price_file and len(prices.electricity_price) > 1
    if has_hourly_prices and interval > HOUR:
        raise InputError(f"interval is {interval} s; prices by time of day need an hour or less")
    check_set_point(plant)
    check_boost(plant)
    for key, lacks in _idle_keys(plant):
        notify(f"{key} is set, but has no effect without {lacks}.", Advice)
    if plant.machine.control and plant.machine.condenser.is_air:
        notify(
            "The machine's [control] is given no set point, since a plant has no heating curve "
            "for an indoor air unit. The plant sets the speed itself."
        )


def _idle_keys(plant: Plant) -> Iterator[tuple[str, str]]:
    """Yield each key that was changed from its default in vain, and what it lacks."""
    if plant.heating.setback != Heating().setback and not plant.heating.setback_hours:
        yield "heating.setback", "heating.setback_hours"
    if plant.control.buffer_boost != Control().buffer_boost and not plant.buffer:
        yield "control.buffer_boost", "a [buffer]"
    if plant.control.surplus and plant.control.strategy != "pv":
        yield "control.surplus", 'control.strategy = "pv"'
    if plant.economics and plant.economics.feed_in_price and not plant.pv:
        yield "economics.feed_in_price", "[pv]"
    if (prices := plant.economics) and prices.against != "boiler":
        burns_fuel = plant.machine.engine is not None or plant.backup.kind == "boiler"
        for name in _OF_BOILER if burns_fuel else (*_OF_FUEL, *_OF_BOILER):
            if getattr(prices, name) != getattr(Economics, name):
                yield f"economics.{name}", 'economics.against = "boiler"'


def judged(result: Result) -> Result:
    """Warn of each of a result's cautions, and return the result."""
    for text in doubts(result):
        notify(text)
    for text in advice(result):
        notify(text, Advice)
    return result
