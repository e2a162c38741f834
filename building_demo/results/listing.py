"""Which flows and figures people are shown, in the terminal's summary and in the report."""

from collections.abc import Collection
from typing import NamedTuple

from building_demo.plant import ledger
from building_demo.plant.economics import Economics
from building_demo.plant.flows import Carrier, Flow, Listed, Use
from building_demo.results.operation import scope_of_cost
from building_demo.results.result import Result

# Related flows stand together in this order. Any others follow in the order of the ledger.
_FIRST = (
    *("evaporator", "desuperheater", "condenser", "cooling"),
    *("space_heating", "space_cooling", "latent_cooling", "hot_water"),
)

METER = "At the house's meter"
"""The heading of the flows of the whole house."""


class ListedFigure(NamedTuple):
    """How one of a result's `figures` is shown."""

    label: str
    unit: str
    style: str


def listed_flows(runs: Collection[Result]) -> dict[str, list[Flow]]:
    """Return the flows to show for these runs, by heading. A total comes after its parts."""
    energies = [run.energy_kWh for run in runs]

    def is_shown(flow: Flow) -> bool:
        if flow.name in ("pv", "grid_export"):
            return any(run.plant.pv for run in runs)
        if flow.name == "household":
            return any(run.plant.household for run in runs)
        if flow.listed is Listed.UNLESS_ZERO:
            return any(energy.get(flow.name) for energy in energies)
        if flow.listed is Listed.IF_PLANT_COOLS:
            return any(run.plant.cooling for run in runs)
        return flow.listed is Listed.ALWAYS and flow.name in energies[0]

    def rank(flow: Flow) -> tuple[bool, int]:
        place = _FIRST.index(flow.name) if flow.name in _FIRST else len(_FIRST)
        return flow.use is Use.TOTAL, place

    groups = {
        "Heat": ledger.flows(Use.TAKEN, Use.MADE),
        "Electricity": ledger.flows(Use.BOUGHT, Use.TOTAL, carrier=Carrier.ELECTRICITY),
        "Fuel": ledger.flows(Use.BOUGHT, Use.TOTAL, carrier=Carrier.FUEL),
        "Demand": ledger.flows(Use.DELIVERED, Use.DRYING, Use.UNMET),
        METER: ledger.flows(Use.METERED),
    }
    return {title: sorted(filter(is_shown, flows), key=rank) for title, flows in groups.items()}


def listed_figures(result: Result) -> dict[str, ListedFigure]:
    """Return the figures that say something about this plant, by their keys."""
    figures = result.figures
    listed = {
        "cost": ListedFigure(
            f"cost of energy{scope_of_cost(result.plant)}", figures["currency"], "z.2f"
        ),
        "CO2_kg": ListedFigure("CO2", "kg", "z.1f"),
        "peak_power_kW": ListedFigure("peak power of the plant", "kW", ".2f"),
        "peak_import_kW": ListedFigure("peak power from the grid", "kW", ".2f"),
        "starts": ListedFigure("starts", "", ".0f"),
        "cold_Kh": ListedFigure("rooms too cold", "K h", "z.1f"),
        "warm_Kh": ListedFigure("rooms too warm", "K h", "z.1f"),
        "unmet_hot_water_kWh": ListedFigure("unmet hot water", "kWh", "z.1f"),
        "self_consumption": ListedFigure("self-consumption of the PV", "", ".1%"),
        "self_sufficiency": ListedFigure("self-sufficiency", "", ".1%"),
        "backup_kWh": ListedFigure("heat from the backup", "kWh", "z.1f"),
        "heating_room_temperature_C": ListedFigure("rooms on heating days", "degC", ".2f"),
    }
    if not (result.plant.pv or result.plant.household):
        del listed["peak_import_kW"]  # it is the plant's own
    return {key: figure for key, figure in listed.items() if key in figures}


def note_on_examples(result: Result) -> str:
    """Return a sentence on the price and CO2 factor of electricity if they are our examples."""
    example = Economics()
    prices = result.plant.economics or example
    used = []
    if not prices.price_file and prices.electricity_price == example.electricity_price:
        used.append(f"{example.electricity_price[0]:g} {prices.currency}")
    if not prices.CO2_file and prices.electricity_CO2 == example.electricity_CO2:
        used.append(f"{example.electricity_CO2:g} kg of CO2")
    if not used:
        return ""
    return f"A kWh of electricity counts as {' and '.join(used)}, which is only an example."
