"""A run's heat, and the energy that it bought, by use. `plant/services.py` has the rule."""

from typing import NamedTuple

from building_demo.plant import ledger
from building_demo.plant.flows import Carrier, Use
from building_demo.results.result import Result
from building_demo.results.spf import SERVICES
from building_demo.results.sums import total


class Share(NamedTuple):
    """The kWh of one use. Fuel counts like electricity, and what does not apply is `None`."""

    heat: float | None
    bought: float | None


def by_use(result: Result) -> dict[str, Share]:
    """Return the two services, "neither" and "losses", which add up to "system"; and "cooling".

    "neither" is the energy of standby and of pumps that run while no heat is made. "losses" is the
    negative heat that was made but did not arrive, being lost or still in store.
    """
    energy = result.energy_kWh
    made = {service: energy[f"heat_for_{service}"] for service in SERVICES}
    spent = {
        service: energy[f"electricity_for_{service}"] + energy[f"fuel_for_{service}"]
        for service in SERVICES
    }
    delivered = total(energy, ledger.flows(Use.DELIVERED, carrier=Carrier.HEAT))
    for_cooling = total(energy, ledger.flows(Use.FOR_COOLING))
    bought = total(energy, ledger.flows(Use.TOTAL)) - for_cooling
    return {
        **{service: Share(made[service], spent[service]) for service in SERVICES},
        "neither": Share(None, bought - sum(spent.values())),
        "losses": Share(delivered - sum(made.values()), None),
        "system": Share(delivered, bought),
        "cooling": Share(energy.get("space_cooling", 0.0), for_cooling),
    }
