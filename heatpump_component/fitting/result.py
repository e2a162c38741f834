"""What a fit gives: the machine, and how well it explains each published point."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from heatpump_component.calibration import Calibration, names_in
from heatpump_component.fitting.data_sheet import DataSheet
from heatpump_component.fitting.fitter import Array
from heatpump_component.fitting.response import COLUMN
from heatpump_component.fitting.review import SeasonalCheck
from heatpump_component.machine import Machine
from heatpump_component.rating.results import Rating

_FIXED_OUTLET = (
    "The certificate is for a fixed outlet temperature. The machine is rated with one that follows "
    "the weather, so its SCOP is higher than the declared one."
)
_ALWAYS_SHOWN = "heat", "power", "COP"
_INNER_VALUES = "compressor_speed", "T_evaporating", "T_condensing", "T_discharge", "status"


@dataclass(frozen=True, kw_only=True, eq=False)
class FitResult:
    """A fitted machine, and how well it explains each published point."""

    machine: Machine
    """The fitted machine, which `save_machine` writes."""
    sheet: DataSheet
    ratings: list[Rating]
    """The machine at each point."""
    errors: Array
    """Model over data, less one. It has a row for each point, and the columns of
    `response.Results`, with NaN for what a point does not state."""
    cross_validated: Array
    """The same errors, each from a fit that has not seen its point."""
    is_suspect: Array
    """True for each point that the others contradict, and that was left out."""
    seasonal: list[SeasonalCheck]
    """One for each case of a certificate."""
    assumptions: list[str]
    """A sentence for each thing that is assumed of speeds that the data do not state."""

    @property
    def calibration(self) -> Calibration:
        """The machine's record of this fit."""
        assert self.machine.calibration
        return self.machine.calibration

    @property
    def suspects(self) -> list[str]:
        """The labels of the points that were left out."""
        return [self.sheet.points[row].label for row in np.flatnonzero(self.is_suspect)]

    @property
    def warnings(self) -> list[str]:
        """All that a user must be told."""
        left_out = [
            f"{self.sheet.points[row].place} is suspect: the other rows contradict it, so it was "
            "left out."
            for row in np.flatnonzero(self.is_suspect)
        ]
        outlet = [_FIXED_OUTLET] if any(one.is_for_fixed_outlet for one in self.seasonal) else []
        part_load = self.calibration.without_part_load(self.machine.compressor.speed_range)
        return [*self.assumptions, *left_out, *self.machine.cautions(), *part_load, *outlet]

    def summary(self) -> dict[str, Any]:
        """Return what `heatpump fit --json` prints. The mean errors leave the suspects out."""
        return {
            "name": self.machine.name,
            "source": self.calibration.source,
            "is_variable_speed": self.sheet.is_inverter,
            "points": [
                {
                    "point": point.label,
                    **point.values,
                    "error": _named(self.errors[row]),
                    "cross_validated_error": _named(self.cross_validated[row]),
                    "model": {name: self.ratings[row].values[name] for name in _INNER_VALUES},
                }
                for row, point in enumerate(self.sheet.points)
            ],
            "mean_error": mean_sizes(self.errors, ~self.is_suspect),
            "mean_cross_validated_error": mean_sizes(self.cross_validated, ~self.is_suspect),
            "suspects": self.suspects,
            "unfixed": names_in(self.calibration.unfixed),
            "seasonal": [asdict(check) | {"error": check.error} for check in self.seasonal],
            "warnings": self.warnings,
        }


def mean_sizes(errors: Array, rows: Array) -> dict[str, float | None]:
    """Return the mean size of each column's errors in the chosen rows."""
    if not rows.any():
        return _named(np.full(len(COLUMN), np.nan))
    sizes = np.ma.masked_invalid(np.abs(errors[rows]))
    return _named(sizes.mean(axis=0).filled(np.nan))


def _named(row: Array) -> dict[str, float | None]:
    values = {name: None if np.isnan(row[i]) else float(row[i]) for name, i in COLUMN.items()}
    return {name: x for name, x in values.items() if x is not None or name in _ALWAYS_SHOWN}
