"""`replay`: from a log and a machine to the predicted electricity."""

import datetime
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from building_demo.monitoring import calibration, tables, transients
from building_demo.monitoring.calls import calls_of
from building_demo.monitoring.consumption import Prediction, is_metered
from building_demo.monitoring.installation import installation_of
from building_demo.monitoring.log import FLOW, HEAT, POWER, SUPPLY, Log, Skipped
from building_demo.monitoring.log_file import read_monitoring_log
from building_demo.monitoring.log_times import when
from building_demo.monitoring.periods import Periods, periods_of
from building_demo.monitoring.result import Replay
from building_demo.plant.flows import Boundary
from heatpump_component import HeatPumpWarning, InputError, Machine, Notice, load_machine
from heatpump_component.calibration import OF_A_LOG
from heatpump_component.core.errors import located, quoted
from heatpump_component.core.io.table_options import Headings, table_options
from heatpump_component.core.schema.units import ZERO_CELSIUS

_MOST_HEAT_AT_REST = 0.1  # share of the heat; our choice, as a warm condenser gives far less
_PUMP_FLAGS = {"other_pumps": "--pump-power", "source_pump": "--source-pump-power"}


def replay(
    log: str | Path,
    machine: Machine | str | Path,
    *,
    boundary: str = "H4",
    calibrate: bool = False,
    start: str | datetime.date | None = None,
    end: str | datetime.date | None = None,
    inputs: Mapping[str, Any] | None = None,
    pump_power: float | str | None = None,
    source_pump_power: float | str | None = None,
    columns: Headings | None = None,
    sheet: str | Sequence[str] | None = None,
    decimal_mark: str | None = None,
    time_zone: str | None = None,
    stamps: str | None = None,
    longest_gap: float | str | None = None,
) -> Replay:
    """Drive a machine through a monitoring log, and predict the electricity for the log's heat.

    `boundary` is what the log's meter includes, from "H1" to "H4". With `calibrate`, the machine is
    first fitted to the log, and the result's `machine` is the fitted one. `start` and `end` choose
    a part of the log, as in "2025-02-01". `inputs` are constants for inputs that the log lacks, in
    the units of a file. The pumps' powers replace our estimates, in W.
    """
    metered = _boundary_named(boundary)
    machine = machine if isinstance(machine, Machine) else load_machine(machine)
    options = table_options(
        columns, sheet, decimal_mark, time_zone=time_zone, stamps=stamps, longest_gap=longest_gap
    )
    machine.check()
    path = Path(log)
    first, last = (None if limit is None else str(limit) for limit in (start, end))
    rows = read_monitoring_log(path, machine, options, constants=inputs, start=first, end=last)
    for notice in rows.notices:
        warnings.warn(f"{rows.name}: {notice}", Notice, stacklevel=2)
    if calibrate and POWER not in rows.columns:
        raise InputError(f"{path}: has no column {POWER}; expected one to calibrate on")

    installation = installation_of(machine, pump_power, source_pump_power)
    _warn_of_unmetered_pumps(metered, other_pumps=pump_power, source_pump=source_pump_power)
    periods = periods_of(rows, installation.Q_flow_rated, defrosts=machine.has_air_source)
    if periods.is_cooling.all():
        raise InputError(f"{path}: shows only cooling; expected heating, which alone is replayed")
    calls = calls_of(periods, installation.Q_flow_rated)
    steps = None
    if calibrate or "speed" in rows.columns:
        steps = transients.steps_of(rows, periods, machine, installation, metered)

    calibrated = None
    if calibrate:
        first, last = (when(time, rows.has_dates) for time in _span(rows))
        evidence = calibration.LogEvidence(
            description=f"{OF_A_LOG}{rows.name} from {first} to {last} at {metered.name}",
            boundary=metered,
            installation=installation,
            periods=periods,
            calls=calls,
            steps=steps,
        )
        with located(path):
            calibrated = calibration.calibrate(machine, evidence)
        machine = calibrated.machine

    consumption = Prediction(machine, installation, periods, calls).consumption(machine)
    result = Replay(
        machine=machine,
        log=path,
        understood=rows.understood,
        boundary=metered,
        installation=installation,
        series=tables.period_table(periods, consumption, metered, has_dates=rows.has_dates),
        steps=_step_table(machine, steps, rows) if steps and steps.has_speed else None,
        skipped=(*rows.skipped, *_skipped_periods(periods, rows)),
        doubts=(*rows.doubts, *_doubts_on_log(rows, periods)),
        calibrated=calibrated,
    )
    for message in result.warnings:
        warnings.warn(message, HeatPumpWarning, stacklevel=2)
    return result


def _boundary_named(name: str) -> Boundary:
    try:
        return Boundary[str(name).strip().upper()]
    except KeyError:
        expected = ", ".join(boundary.name for boundary in Boundary)
        raise InputError(f"the boundary is {quoted(name)}; expected one of {expected}") from None


def _doubts_on_log(log: Log, periods: Periods) -> Iterator[str]:
    if POWER in log.columns and np.isnan(periods.electricity).all():
        yield f"{POWER} has too few values in this period, so there is nothing to compare with."
    if "speed" in log.columns:
        heats = np.maximum(log.columns[HEAT], 0) * log.durations
        if (at_rest := heats[log.columns["speed"] == 0].sum()) > _MOST_HEAT_AT_REST * heats.sum():
            yield (
                f"{at_rest / heats.sum():.0%} of the heat comes while the speed is 0; it is "
                "believed. A constant flow invents such heat if the real pump stood still."
            )


def _warn_of_unmetered_pumps(boundary: Boundary, **powers: object) -> None:
    for consumer, flag in _PUMP_FLAGS.items():
        if powers[consumer] is not None and not is_metered(consumer, boundary):
            message = f"{flag} has no effect, as that pump is outside the boundary {boundary.name}."
            warnings.warn(message, Notice, stacklevel=3)


def _span(log: Log) -> tuple[float, float]:
    return log.starts[0], log.starts[-1] + log.durations[-1]


def _skipped_periods(periods: Periods, log: Log) -> Iterator[Skipped]:
    is_unmetered = np.isnan(periods.electricity) & ~periods.is_cooling
    reasons = {"the unit cools": periods.is_cooling}
    if not (is_unmetered | periods.is_cooling).all():
        reasons[f"the log has no {POWER} to compare with"] = is_unmetered
    for reason, is_skipped in reasons.items():
        if is_skipped.any():
            first = when(periods.starts[is_skipped][0], log.has_dates)
            duration = float(periods.durations[is_skipped].sum())
            yield Skipped(reason=reason, duration=duration, first=first)


def _step_table(machine: Machine, steps: transients.FineSteps, log: Log) -> pd.DataFrame:
    T_supply, P_el = transients.stepped(machine, steps)
    return pd.DataFrame(
        {
            "speed": steps.logged["speed"],
            f"{FLOW} [kg/s]": steps.logged[FLOW],
            tables.T_SUPPLY: T_supply - ZERO_CELSIUS,
            f"measured_{tables.T_SUPPLY}": steps.logged[SUPPLY] - ZERO_CELSIUS,
            tables.POWER: P_el + steps.pump_power,
            f"measured_{tables.POWER}": steps.logged.get(POWER, np.nan),
        },
        index=tables.time_index(steps.starts, has_dates=log.has_dates),
    )
