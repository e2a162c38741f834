"""SCOP and SEER in the seasons and applications that a user selects.

`prefix` is what a message puts before the name of an argument: "--" for a command's option.
"""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from heatpump_component.core.errors import HeatPumpWarning, InputError, quoted
from heatpump_component.heat_pump import HeatPump
from heatpump_component.machine import Machine
from heatpump_component.rating.bench_rating import declare, rating_cases
from heatpump_component.rating.climates import SEASONS
from heatpump_component.rating.en14825 import Declared, seasonal
from heatpump_component.rating.sinks import WATER


def check_selection(climate: str | None, application: int | None, prefix: str = "") -> None:
    """Refuse a climate or an application that the standard does not have."""
    if climate not in (None, *SEASONS):
        expected = ", ".join(SEASONS)
        raise InputError(f"{prefix}climate is {quoted(climate)}; expected one of {expected}")
    if application not in (None, *WATER.heating_applications, *WATER.cooling_applications):
        raise InputError(f"{prefix}application is {application!r}; expected 35 or 55, or 7 or 18")


def declare_selected(
    machine: Machine, climate: str | None, application: int | None, design_load: float | None
) -> list[Declared]:
    """Test the machine in each of its cases that is selected. `None` selects all.

    A case that cannot be rated gives a warning. If no case can be, the first one's error is raised.
    """
    heat_pump = HeatPump(machine)
    found = []
    refusals = []
    for season, T_water in rating_cases(machine):
        if climate in (None, season) and application in (None, T_water):
            try:
                found.append(declare(heat_pump, season, T_water, design_load))
            except InputError as error:
                refusals.append(error)
    if refusals and not found:
        raise refusals[0]
    for refusal in refusals:
        warnings.warn(str(refusal), HeatPumpWarning, stacklevel=3)
    cautions = machine.cautions()
    if machine.calibration:
        speed_range = machine.compressor.speed_range
        for caution in machine.calibration.without_part_load(speed_range):
            warnings.warn(caution, HeatPumpWarning, stacklevel=3)
            cautions.append(caution)
    return [replace(case, warnings=(*cautions, *case.warnings)) for case in found]


def rate_cases(cases: Sequence[Declared], prefix: str = "") -> list[dict[str, Any]]:
    """Return each case's seasonal figures as plain data, and warn if any are extrapolated."""
    if not cases:
        raise InputError(f"no case has this {prefix}climate and {prefix}application")
    ratings = [seasonal(case) for case in cases]
    if beyond := "; ".join(filter(None, map(_extrapolated_tests, cases))):
        remark = f"Some test points lie beyond the machine's data, in: {beyond}."
        warnings.warn(remark, HeatPumpWarning, stacklevel=3)
    return ratings


def _extrapolated_tests(case: Declared) -> str:
    """Return a text such as "average 35 at 7, 12 degC outdoors", or an empty one."""
    temperatures = [f"{test.T_outdoor:g}" for test in case.points if test.is_extrapolated]
    name = f"{case.climate} {case.application:g}" if case.application else case.climate
    return f"{name} at {', '.join(temperatures)} degC outdoors" if temperatures else ""
