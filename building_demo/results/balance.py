"""The energy balance of machine, vessels, house and brine together.

    bought + free heat + latent heat of drying = lost + carried away + gain of the stores

"Carried away" is the hot water at the taps, and the energy of consumers whose heat the plant does
not get. Losses of vessels and pipes count as lost unless they warm the house. The ledger says to
which term each flow belongs.

Source: the first law of thermodynamics.
"""

import pandas as pd

from building_demo.plant import ledger
from building_demo.plant.flows import Use
from building_demo.results.sums import energy_of


def balance_error(energy: pd.Series, *, losses_warm_house: bool) -> float:
    """Return the difference between the two sides, as a share of all the energy that passed."""
    entering = ledger.flows(Use.BOUGHT, Use.FREE, Use.DRYING)
    leaving = ledger.flows(Use.LOST, Use.STORED)
    leaving += [flow for flow in ledger.flows(Use.BOUGHT, Use.DELIVERED) if not flow.ends_in_plant]
    if not losses_warm_house:
        leaving += ledger.flows(Use.STORAGE_LOSS)

    inflows = [energy_of(energy, flow) for flow in entering]
    outflows = [energy_of(energy, flow) for flow in leaving]
    throughput = max(sum(map(abs, inflows)), sum(map(abs, outflows)))
    return float(abs(sum(inflows) - sum(outflows)) / throughput) if throughput else 0.0
