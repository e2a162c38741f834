"""A result's economics: its energies scaled to a year, priced, and set against the alternative."""

from typing import TYPE_CHECKING, Any

from building_demo.inputs.weather import HOURS_IN_YEAR
from building_demo.plant import ledger
from building_demo.plant.economics import Economics
from building_demo.plant.flows import Carrier, Flow, Use
from building_demo.results import costs
from building_demo.results.metering import check_repricing
from building_demo.results.periods import HOURS_IN_DAY, by_hour_of_day, middle_hours
from building_demo.results.readings import KWH
from building_demo.results.sums import total

if TYPE_CHECKING:
    from building_demo.results.result import Result


def economics_of(result: "Result", prices: Economics) -> dict[str, Any]:
    """Return the figures for a year like the days run, with an appraisal if one can be made."""
    check_repricing(result.metering, prices)
    usage = _usage(result)
    own = costs.annual(prices, usage)
    investment = prices.investment + costs.investment_in_parts(prices, result.plant)
    figures = {
        "currency": prices.currency,
        "against": prices.against,
        "from_days": result.days,
        "investment": investment,
        **own,
    }
    if result.plant.pv or result.plant.household:
        figures["annual_cost_without_plant"] = costs.annual_without_plant(prices, usage)

    extra_investment = investment - prices.other_investment
    if prices.against == "boiler":
        alternative = costs.annual_of_boiler(prices, usage)
    elif result.baseline and result.baseline.plant != result.plant:
        alternative = costs.annual(prices, _usage(result.baseline))
        extra_investment -= costs.investment_in_parts(prices, result.baseline.plant)
    else:
        return {**figures, "net_present_value": None}
    saving = alternative["annual_cost"] - own["annual_cost"]
    appraisal = costs.appraisal(prices, extra_investment, saving)
    return {**figures, "alternative": alternative, **appraisal}


def _usage(result: "Result") -> costs.Usage:
    energy = result.energy_kWh
    runs_in_year = HOURS_IN_YEAR / (HOURS_IN_DAY * result.days)

    def in_year(flows: list[Flow]) -> Any:
        return runs_in_year * total(energy, flows)

    def by_hour(flows: list[Flow]) -> Any:
        column = sum(result.series[f"{flow.name}{KWH}"] for flow in flows)
        return runs_in_year * by_hour_of_day(middle_hours(result.series), column)

    from_source = in_year(ledger.flows(Use.TAKEN))
    cooling = None
    if result.plant.cooling:
        from_source = max(from_source, 0.0)  # cooling the rooms warms the source again
        cooling = costs.CoolingUsage(
            electricity=by_hour(ledger.flows(Use.FOR_COOLING, carrier=Carrier.ELECTRICITY)),
            fuel=in_year(ledger.flows(Use.FOR_COOLING, carrier=Carrier.FUEL)),
            cold=in_year(ledger.flows(Use.DELIVERED, carrier=Carrier.COLD)),
        )
    # A boiler would have the same losses, and would leave as much heat in tanks and floor.
    heat = in_year(ledger.flows(Use.DELIVERED, Use.STORAGE_LOSS, carrier=Carrier.HEAT))
    return costs.Usage(
        electricity=by_hour(ledger.flows(Use.TOTAL, carrier=Carrier.ELECTRICITY)),
        fuel=in_year(ledger.flows(Use.TOTAL, carrier=Carrier.FUEL)),
        heat=heat + runs_in_year * energy.heat_in_store,
        cold=from_source,
        run_hours=runs_in_year * result.totals["run_hours"],
        cooling=cooling,
        exchanges=result.metering.exchanges.scaled(runs_in_year) if result.metering else None,
    )
