"""What passes the house's meter, and what the bought energy costs and emits.

    P_grid = P_plant + P_household - P_pv
    import = max(P_grid, 0),    export = max(-P_grid, 0)
    cost   = integral of (price * import - feed_in_price * export + fuel_price * P_fuel)
    CO2    = integral of (CO2_factor * import + fuel_CO2 * P_fuel)

    P_plant      electric power of the machine, the pumps and an electric backup [W]
    P_household  electric power of the rest of the house [W]
    P_pv         electric power of the PV array [W]
    P_fuel       fuel of a gas engine and a boiler [W]

These hold in each step. Netting over an hour would overstate the self-consumption, as a compressor
that runs for half of the hour cannot use the sunshine of the other half. Exported electricity earns
no credit for CO2. There is no battery.

Source: plain balances.
"""

from dataclasses import dataclass

from building_demo.plant.economics import Economics
from heatpump_component.core.schema.units import KILOWATT_HOUR
from heatpump_component.core.tracing import Real


@dataclass(frozen=True, kw_only=True)
class Rates:
    """The prices and the factor that never change during a run, each for a kWh."""

    feed_in_price: Real
    fuel_price: Real
    fuel_CO2: Real

    @classmethod
    def of(cls, prices: Economics) -> "Rates":
        return cls(
            feed_in_price=prices.feed_in_price,
            fuel_price=prices.fuel_price,
            fuel_CO2=prices.fuel_CO2,
        )

    def cost(self, *, of_import: Real, exported: Real, fuel: Real) -> Real:
        """Return the whole cost, given that of the imported electricity and two energies [J]."""
        return of_import + (self.fuel_price * fuel - self.feed_in_price * exported) / KILOWATT_HOUR

    def CO2(self, *, of_import: Real, fuel: Real) -> Real:
        """Return all the kilograms, given those of the imported electricity and the fuel [J]."""
        return of_import + self.fuel_CO2 * fuel / KILOWATT_HOUR
