"""The result of a simulation."""

import functools
import operator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

import fmu_src
from building_demo.design.design_day import DesignConditions
from building_demo.design.record import Design
from building_demo.design.size import size_of
from building_demo.inputs.run_calendar import RunCalendar
from building_demo.inputs.understanding import Understanding
from building_demo.plant import ledger
from building_demo.plant.flows import Boundary
from building_demo.plant.plant import Plant
from building_demo.plant.site import keys_in_use
from building_demo.results import periods
from building_demo.results.balance import balance_error
from building_demo.results.cautions import cautions
from building_demo.results.economics import economics_of
from building_demo.results.figures import figures_of
from building_demo.results.metering import Metering
from building_demo.results.notebook import InNotebook
from building_demo.results.readings import CELSIUS
from building_demo.results.spf import heat_made
from building_demo.results.sums import for_heating
from building_demo.results.uncertainty import Uncertainty
from heatpump_component.core.schema.units import HOUR, ZERO_CELSIUS

FORMAT = 1
"""The version of the summary's layout."""

# For each key of the plant that follows its site, the name in the summary.
_SITE_NAMES = {
    "ground.temperature": "ground_temperature_C",
    "draws.mains_temperature": "mains_temperature_C",
    "house.design_temperature": "design_temperature_C",
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(InNotebook):
    """One run of a plant: its series, and all the figures that follow from that."""

    plant: Plant
    engine: str
    step: float
    """The length of step that was used, in seconds."""
    weather_name: str
    series: pd.DataFrame
    """One row for each interval, indexed by the hour at which that ends. Energies and counts are
    those within the interval, and temperatures those at its end. The last interval is shorter
    if the run ended within it."""
    baseline: "Result | None" = None
    """The run of the same plant without desuperheater and subcooler."""
    variants: dict[str, "Result"] = field(default_factory=dict)
    """When comparing: the machine with only its `desuperheater`, and only its `subcooler`."""
    site_notices: tuple[str, ...] = ()
    """Notices on ground, mains water or windows that do not suit the plant's weather."""
    files: Understanding = field(default_factory=Understanding)
    """What was understood of the weather and the other files. A baseline shares the plant's."""
    fmu: "fmu_src.BuiltFmu | None" = None
    """The file that was run, if an FMU was given."""
    calendar: RunCalendar = field(default_factory=RunCalendar)
    """It gives the hours of the series their dates."""
    metering: Metering | None = None
    """What passed the house's meter, if PV, a household or a file of prices or CO2 takes part."""
    price_varies: bool = False
    """Whether the run was given more than one price of electricity."""
    is_overridden: bool = False
    """Whether a user's controller has overridden the built-in one at any time."""
    uncertainty: Uncertainty | None = None
    """The intervals of the figures, and what drives them. `with_uncertainty` adds it."""
    design_conditions: DesignConditions | None = None
    """What the plant's files say of its coldest days. `design` judges the machine by it."""

    @functools.cached_property
    def design(self) -> Design:
        """What was derived for the plant and why, and whether the machine suits the house."""
        size = size_of(self.plant, self.design_conditions) if self.design_conditions else None
        return Design(derived=self.plant.derivation.still_true_of(self.plant), size=size)

    @functools.cached_property
    def dates(self) -> pd.DatetimeIndex:
        """The end of each row of the series, in the site's standard time."""
        seconds = np.round(HOUR * self.series.index.to_numpy())
        return pd.DatetimeIndex(self.calendar.dates(seconds), name="date")

    @functools.cached_property
    def totals(self) -> pd.Series:
        """The whole run, with the columns of `monthly`."""
        return periods.summed(self.series, np.zeros(len(self.series))).iloc[0]

    @functools.cached_property
    def monthly(self) -> pd.DataFrame:
        """SPFs, sums, peaks and means for each month, counting on through the years."""
        return periods.summed(self.series, periods.month_numbers(self.series)).rename_axis("month")

    @functools.cached_property
    def yearly(self) -> pd.DataFrame:
        """SPFs, sums, peaks and means for each year of the run."""
        return periods.summed(self.series, periods.year_numbers(self.series)).rename_axis("year")

    @property
    def spf(self) -> pd.Series:
        """The seasonal performance factors of the whole run, by boundary."""
        return self._totals_under("spf.")

    @property
    def stops(self) -> pd.Series:
        """The count of the machine's protection stops, by cause."""
        return self._totals_under("stops.").astype(int)

    @property
    def energy_kWh(self) -> pd.Series:
        """The energies of the whole run, by the names of their flows."""
        return self._energy_kWh.copy()

    @functools.cached_property
    def _energy_kWh(self) -> pd.Series:
        return pd.Series(periods.energies_in(self.totals))

    @property
    def days(self) -> float:
        """The length of the run, without its warm-up. A whole number of days is an `int`."""
        days = float(self.series.index[-1]) / periods.HOURS_IN_DAY
        return int(days) if days.is_integer() else days

    @property
    def gain(self) -> float | None:
        """The share by which the system SPF exceeds the baseline's."""
        if self.baseline is None:
            return None
        return _defined(self.spf["system"] / self.baseline.spf["system"] - 1)

    def unmet_share(self, *services: str) -> float:
        """Return the unmet share of `space_heating`, `hot_water`, `cooling` or by default all."""
        energy = self._energy_kWh
        by_service = ledger.unmet_flows()
        flows = [by_service[service] for service in services or by_service]
        delivered = sum(energy.get(flow.shortfall_of, 0.0) for flow in flows)
        unmet = sum(energy[flow.name] for flow in flows)
        return float(unmet / (unmet + delivered)) if unmet > 0 else 0.0

    @property
    def unmet_shares(self) -> dict[str, float]:
        """The unmet share of each service."""
        return {service: self.unmet_share(service) for service in ledger.unmet_flows()}

    @property
    def site(self) -> dict[str, float]:
        """The temperatures of ground, mains water and design day in degC, if the run uses them."""
        return {
            _SITE_NAMES[key]: round(operator.attrgetter(key)(self.plant) - ZERO_CELSIUS, 6)
            for key in keys_in_use(self.plant)
        }

    @property
    def lines_on_files(self) -> list[str]:
        """What was understood of the weather and of each table, in words."""
        return list(self.files.lines(self._mean_outdoor_celsius))

    @property
    def _mean_outdoor_celsius(self) -> float:
        return float(self.totals[f"T_outdoor{CELSIUS}"])

    @property
    def unused_engine_heat(self) -> float:
        """The kWh that a gas engine gave off while heating, and that the water did not take."""
        if (engine := self.plant.machine.engine) is None:
            return 0.0
        energy = self.energy_kWh
        return float(engine.heat_share * for_heating(energy, "engine_fuel") - energy.engine)

    @property
    def backup_share(self) -> float:
        """The backup's share of all the heat that was made."""
        energy = self.energy_kWh
        if energy.backup <= 0:
            return 0.0
        by_machine = max(heat_made(energy, Boundary.H1), 0)  # one that never runs only loses heat
        return float(energy.backup / (energy.backup + by_machine))

    @property
    def figures(self) -> dict[str, Any]:
        """Cost, CO2, peak power, starts and discomfort of the days run, to compare controllers."""
        return figures_of(self)

    @property
    def economics(self) -> dict[str, Any] | None:
        """A year like the days that were run, with an appraisal if the alternative is known."""
        return economics_of(self, self.plant.economics) if self.plant.economics else None

    @property
    def balance_error(self) -> float:
        """The energy that the simulation lost or invented, as a share of all that passed."""
        return balance_error(self.energy_kWh, losses_warm_house=self.plant.losses_warm_house)

    def side_by_side(self) -> dict[str, "Result"]:
        """Return this run and those that it is compared with, by the names of their columns."""
        if self.variants and self.baseline:
            return {"plain": self.baseline, **self.variants, "both": self}
        if self.baseline and self.baseline.plant != self.plant:
            return {"plant": self, "baseline": self.baseline}
        return {"plant": self}

    def summary(self, *, is_variant: bool = False) -> dict[str, Any]:
        """Return the headline figures as plain data, with `None` for what is undefined.

        A variant's summary stands inside its plant's, so it has no files, cautions or economics.
        """
        totals = self.totals
        return {
            "format": FORMAT,
            "plant": self.plant.name,
            "machine": self.plant.machine.name,
            "engine": self.engine,
            "fmu": self.fmu and {"file": str(self.fmu.path), "sha256": self.fmu.sha256},
            "step": self.step,
            "days": self.days,
            "borehole_years": [1, len(self.yearly)],
            "weather": {
                "name": self.weather_name,
                "mean_temperature_C": self._mean_outdoor_celsius,
                **({} if is_variant else self.files.on_weather()),
            },
            "tables": [] if is_variant else self.files.on_tables(),
            "site": self.site,
            "spf": {name: _defined(value) for name, value in self.spf.items()},
            "energy_kWh": self.energy_kWh.to_dict(),
            "starts": round(totals["starts"]),
            "defrosts": round(totals["defrosts"]),
            "missed_disinfections": round(totals["missed_disinfections"]),
            "stops": self.stops.to_dict(),
            **{
                name: float(totals[name])
                for name in ("run_hours", "cold_hours", "hot_hours", "extrapolation_hours")
            },
            "unmet_share": self.unmet_share(),
            "unmet_shares": self.unmet_shares,
            "backup_share": self.backup_share,
            "balance_error": self.balance_error,
            "years": [
                {
                    "year": year,
                    "spf": {"system": _defined(row["spf.system"])},
                    "ground": {"T_wall_C": row[f"ground.T_wall{CELSIUS}"]},
                }
                for year, row in self.yearly.iterrows()
            ],
            "gain": self.gain,
            "cautions": [] if is_variant else list(cautions(self)),
            "economics": None if is_variant else self.economics,
            "field_allowance": self.plant.machine.field_allowance,
            "baseline": self.baseline.summary(is_variant=True) if self.baseline else None,
            "variants": {name: run.summary(is_variant=True) for name, run in self.variants.items()},
            "figures": self.figures,
            "control": {
                "strategy": self.plant.control.strategy,
                "follows_sg_ready": bool(self.plant.control.sg_ready_file),
                "user_controller": self.is_overridden,
            },
            **({} if is_variant else {"design": self.design.summary()}),
            **({"uncertainty": self.uncertainty.summary()} if self.uncertainty else {}),
        }

    def _totals_under(self, prefix: str) -> pd.Series:
        """Return the totals whose names have this prefix, without it."""
        totals = zip(self.totals.index.tolist(), self.totals.tolist(), strict=True)
        return pd.Series(
            {name.removeprefix(prefix): total for name, total in totals if name.startswith(prefix)}
        )


def _defined(value: float) -> float | None:
    """Return `None` in place of a number that JSON cannot hold."""
    return float(value) if np.isfinite(value) else None
