"""What a replay gives: predicted beside measured, and all that a reader must be told."""

from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from building_demo.monitoring import tables
from building_demo.monitoring.calibration import Calibrated
from building_demo.monitoring.cautions import cautions
from building_demo.monitoring.departures import Departure, departures_in
from building_demo.monitoring.installation import Installation
from building_demo.monitoring.log import Skipped
from building_demo.monitoring.tables import KWH
from building_demo.plant.flows import Boundary
from heatpump_component import Machine
from heatpump_component.core.schema.units import HOUR

FORMAT = 1
"""The version of what `Replay.summary` returns."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Replay:
    """A machine's way through a log. Energies are in kWh, and temperatures in degC."""

    machine: Machine
    """The machine that was replayed, which is the calibrated one after a calibration."""
    log: Path
    """The file that was read."""
    understood: str
    """What was read from the log, in one line."""
    boundary: Boundary
    """What the log's electricity meter includes."""
    installation: Installation
    """The machine's rated flows and heat, and the powers of the pumps."""
    series: pd.DataFrame
    """A row for each period: as a rule an hour, or a row of a coarse log."""
    steps: pd.DataFrame | None
    """The supply temperature and power in each step, if the log is fine and has the speed."""
    skipped: tuple[Skipped, ...]
    """The parts of the log that were left out, with the reasons."""
    doubts: tuple[str, ...]
    """The reasons to doubt the log itself."""
    calibrated: Calibrated | None
    """What the calibration found, if one was asked for."""

    @cached_property
    def totals(self) -> pd.Series:
        """The sums, mean temperatures, SPFs and error of the whole log."""
        rows = tables.compared(self.series)
        return tables.sums(rows, np.zeros(len(rows))).iloc[0]

    @cached_property
    def monthly(self) -> pd.DataFrame:
        """The `totals` of each month."""
        return tables.by_month(tables.compared(self.series))

    @cached_property
    def daily(self) -> pd.DataFrame:
        """The `totals` of each day."""
        return tables.by_day(tables.compared(self.series))

    @cached_property
    def by_source_temperature(self) -> pd.DataFrame:
        """The `totals` of each bin of the source's temperature, indexed by its middle in degC."""
        return tables.by_source_temperature(tables.compared(self.series))

    @cached_property
    def departures(self) -> list[Departure]:
        """The spells in which the meter departs from the prediction, the largest first."""
        return departures_in(self.daily, self.installation.Q_flow_rated)

    @property
    def has_power(self) -> bool:
        """Whether the log has a measured power to compare with."""
        return bool(self.series[tables.MEASURED].notna().any())

    @property
    def energy_kWh(self) -> dict[str, float]:
        """The predicted energies, by name."""
        columns = (name for name in self.series if name.endswith(KWH) and "measured" not in name)
        return {name.removesuffix(KWH): float(self.totals[name]) for name in columns}

    @property
    def spf(self) -> float | None:
        """The predicted SPF at the `boundary`, or `None` if it is undefined."""
        return _number(self.totals["spf"])

    @property
    def error(self) -> float | None:
        """The predicted electricity over the measured one, less 1."""
        return _number(self.totals["error"])

    @property
    def yardstick(self) -> str:
        """What the unit is compared with, in words that follow "departs from"."""
        if self.calibrated:
            return "the calibrated machine"
        source = self.machine.calibration.source if self.machine.calibration else ""
        return "its certificate" if source.startswith("the certificate") else "the machine"

    @property
    def step_errors(self) -> dict[str, float | None] | None:
        """The RMS errors of `steps` in the supply, throughout and with a flow, and in the power."""
        if self.steps is None:
            return None

        def rms(rows: pd.DataFrame, name: str) -> float | None:
            return _number(((rows[name] - rows[f"measured_{name}"]) ** 2).mean() ** 0.5)

        flowing = self.steps[self.steps["condenser.m_flow [kg/s]"] > 0]
        return {
            "supply_K": rms(self.steps, tables.T_SUPPLY),
            "supply_with_flow_K": rms(flowing, tables.T_SUPPLY),
            "power_W": rms(self.steps, tables.POWER),
        }

    @property
    def warnings(self) -> list[str]:
        """All that a reader must know before trusting the figures."""
        return list(cautions(self))

    def summary(self) -> dict[str, Any]:
        """Return what `heatpump replay --json` prints."""
        totals = self.totals
        counts = "hours", "run_hours", "extrapolation_hours", "starts", "defrosts"
        summary: dict[str, Any] = {
            "format": FORMAT,
            "log": self.log.name,
            "understood": self.understood,
            "machine": self.machine.name,
            "boundary": self.boundary.name,
            "field_allowance": self.machine.field_allowance,
            "pump_power": self.installation.pump_power,
            "source_pump_power": self.installation.source_pump_power,
            "energy_kWh": self.energy_kWh,
            "spf": self.spf,
            **{name: float(totals[name]) for name in counts},
        }
        if self.has_power:
            measured = {"heat": tables.MEASURED_HEAT, "electricity": tables.MEASURED}
            summary["measured"] = {
                "energy_kWh": {name: float(totals[column]) for name, column in measured.items()},
                "spf": _number(totals["measured_spf"]),
            }
            summary["error"] = self.error
            # The sums above leave out the periods without a measured power, and these do not.
            whole = self.series[["hours", tables.HEAT, tables.ELECTRICITY]].sum()
            summary["whole_log"] = {name.replace(KWH, "_kWh"): x for name, x in whole.items()}
            summary["departures"] = [asdict(one) for one in self.departures]
        summary["monthly"] = _rows(self.monthly, "month")
        summary["by_source_temperature"] = _rows(self.by_source_temperature, "T_source_C")
        if self.steps is not None:
            summary["step_errors"] = self.step_errors
        if self.calibrated:
            summary["calibration"] = {
                "daily_error_before": self.calibrated.error_before,
                "daily_error": self.calibrated.error,
                "changes": [asdict(change) for change in self.calibrated.changes],
            }
        summary["skipped"] = [
            {"reason": one.reason, "hours": one.duration / HOUR, "first": one.first}
            for one in self.skipped
        ]
        summary["warnings"] = self.warnings
        return summary


def _number(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


def _rows(table: pd.DataFrame, key: str) -> list[dict[str, Any]]:
    columns = tables.HEAT, tables.ELECTRICITY, tables.MEASURED, "spf", "measured_spf", "error"
    return [
        {key: label if isinstance(label, int) else str(label), "hours": float(row["hours"])}
        | {name.replace(KWH, "_kWh"): _number(row[name]) for name in columns}
        for label, row in table.iterrows()
    ]
