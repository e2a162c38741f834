"""The plant's meters: one for each line of the ledger that states a power, and a few more."""

from dataclasses import dataclass

from building_demo.plant import ledger
from building_demo.plant.flows import Step
from heatpump_component.core.schema.units import KILOWATT_HOUR
from heatpump_component.core.tracing import Real, maximum, where


@dataclass(frozen=True, kw_only=True)
class Meters:
    """Totals since the simulation began, and peaks since the present row of the series began."""

    names: tuple[str, ...]
    energies: tuple[Real, ...]
    """In joules, one for each of the `names`."""
    cold_time: Real = 0.0
    """Seconds in which space heating was unmet."""
    hot_time: Real = 0.0
    """Seconds in which cooling was unmet."""
    too_cold: Real = 0.0
    """The time integral of the kelvin by which the rooms were below their comfort band [K s]."""
    too_warm: Real = 0.0
    """The same for rooms above their comfort band [K s]."""
    import_cost: Real = 0.0
    """What the electricity from the grid has cost."""
    import_CO2: Real = 0.0
    """The kilograms of CO2 that were emitted for it."""
    peak_power: Real = 0.0
    """The plant's highest electric power in any step [W]."""
    peak_import: Real = 0.0
    """The highest power that the house took from the grid in any step [W]."""

    @classmethod
    def at_zero(cls, *, has_cooling: bool) -> "Meters":
        flows = ledger.flows_of_plant(has_cooling=has_cooling)
        names = tuple(flow.name for flow in flows if flow.power)
        return cls(names=names, energies=(0.0,) * len(names))

    def __getitem__(self, name: str) -> Real:
        return self.energies[self.names.index(name)]

    def after(self, step: Step) -> "Meters":
        """Return the meters with one more step counted."""
        power_of = {flow.name: flow.power for flow in ledger.flows() if flow.power}
        outside, dt = step.outside, step.dt
        P_import = ledger.grid_import(step)
        kWh_imported = P_import * dt / KILOWATT_HOUR

        def peak(so_far: Real, power: Real) -> Real:
            return maximum(where(outside.begins_row > 0, 0.0, so_far), power)

        return Meters(
            names=self.names,
            energies=tuple(self[name] + power_of[name](step) * dt for name in self.names),
            cold_time=self.cold_time + where(step.rooms.unmet_heating > 0, dt, 0.0),
            hot_time=self.hot_time + where(step.rooms.unmet_cooling > 0, dt, 0.0),
            too_cold=self.too_cold + step.too_cold * dt,
            too_warm=self.too_warm + step.too_warm * dt,
            import_cost=self.import_cost + outside.price * kWh_imported,
            import_CO2=self.import_CO2 + outside.CO2_factor * kWh_imported,
            peak_power=peak(self.peak_power, ledger.electric_power(step)),
            peak_import=peak(self.peak_import, P_import),
        )
