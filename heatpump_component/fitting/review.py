"""The test of a fitted machine: does it run every row, plausibly, and give the declared SCOP?

The machine is rated as `heatpump point --with-defrost` and `heatpump scop` rate it, with its
protection and its limits of speed. So the errors found here are the ones that a user will find.

Source: the limits of what is plausible are our own, and wide.
"""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from heatpump_component.core.errors import HeatPumpWarning, InputError
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.fitting.certificate_points import has_fixed_outlet
from heatpump_component.fitting.data_sheet import HEAT, DataSheet
from heatpump_component.fitting.evidence import Speed
from heatpump_component.fitting.fitter import Array
from heatpump_component.fitting.response import Results
from heatpump_component.heat_pump import HeatPump
from heatpump_component.machine import Machine
from heatpump_component.rating.bench_rating import declare_heating
from heatpump_component.rating.en14825 import Declared, seasonal
from heatpump_component.rating.results import Rating, rate
from heatpump_component.rating.states import states_at
from heatpump_component.standard_points import DUTY, Point
from heatpump_component.standard_points.inputs import as_stated
from heatpump_component.status import Status

TOO_MANY_SUSPECTS = 0.25
"""The share of the rows from which misprints no longer explain them."""

_MOST_SHELL_LOSS = 0.18  # of the compressor's power
_HOTTEST_DISCHARGE = 140  # degC
_MOST_LIQUID = 1.0  # kg for each kg of suction gas, to hold the discharge temperature
_EVAPORATOR_APPROACH = 0.5, 25  # K from the entering source down to the dew point
_CONDENSER_APPROACH = -8, 15  # K from the leaving water up to the dew point; hot gas allows < 0
_LEAST_TURNDOWN = 0.08  # the lowest speed over the highest
_BEST_CARNOT_SHARE = {"air": 0.53, "liquid": 0.62}  # at the median point; usual are 0.39 and 0.49
_LARGEST_SCOP_ERROR = {"average": 0.07, "warmer": 0.15, "colder": 0.15}
_LARGEST_HEAT_ERROR = 0.5  # at a single row
_MOST_NAMED = 3  # rows, in one sentence


@dataclass(frozen=True, kw_only=True)
class SeasonalCheck:
    """A fitted machine's SCOP in one of its certificate's cases, at the declared design load."""

    climate: str
    application_C: float | None
    design_load: float
    declared_SCOP: float
    """As the certificate states it, or else by the bin method from its points."""
    SCOP: float | None
    """`None` if the machine cannot be rated."""
    is_for_fixed_outlet: bool
    """The declared SCOP is then lower than a rating, in which the outlet follows the weather."""

    @property
    def error(self) -> float | None:
        return None if self.SCOP is None else self.SCOP / self.declared_SCOP - 1


def rate_rows(machine: Machine, sheet: DataSheet, speeds: Array) -> list[Rating]:
    """Run each row: at its stated speed, at the machine's greatest, or at its duty."""
    _, highest = machine.compressor.speed_range or (1.0, 1.0)
    columns = as_stated(sheet.inputs)
    points = []
    for index, row in enumerate(sheet.evidence.rows):
        values = {name: float(np.take(column, index)) for name, column in columns.items()}
        values["speed"] = highest if row.speed is Speed.GREATEST else float(speeds[index])
        if row.speed is Speed.FOR_DUTY and not sheet.is_impossible[index]:
            del values["speed"]
            values[DUTY] = float(sheet.heat[index])
        points.append(Point(row.point.label, values, row.point.file))

    heat_pump = HeatPump(machine)
    ratings: dict[int, Rating] = {}
    for with_defrost in (True, False):
        rows = [
            i for i, row in enumerate(sheet.evidence.rows) if row.includes_defrost == with_defrost
        ]
        rated = rate(heat_pump, [points[i] for i in rows], with_defrost=with_defrost)
        ratings |= dict(zip(rows, rated, strict=True))
    return [ratings[index] for index in range(len(points))]


def results_of(rating: Rating) -> Results:
    """Return what a table would state of a rating. A machine that stops has a COP of zero."""
    values = rating.values
    return Results(
        heat=abs(values[HEAT]),
        power=values["P_el"],
        COP=values["COP"] or values["EER"] or 0.0,
        desuperheater=values["desuperheater.Q_flow"],
        subcooler=values["subcooler.Q_flow"],
    )


def seasonal_checks(machine: Machine, records: Sequence[Declared]) -> list[SeasonalCheck]:
    def SCOP_of(record: Declared) -> float | None:
        application = int(record.application or 0)
        # The bench's remarks are on the declared design load, which is not the user's choice.
        with warnings.catch_warnings(action="ignore", category=HeatPumpWarning):
            try:
                tested = declare_heating(heat_pump, record.climate, application, record.design_load)
            except InputError:
                return None
        return float(seasonal(tested)["SCOP"])

    heat_pump = HeatPump(machine)
    return [
        SeasonalCheck(
            climate=record.climate,
            application_C=record.application,
            design_load=record.design_load,
            declared_SCOP=record.declared_SCOP or seasonal(record)["SCOP"],
            SCOP=SCOP_of(record),
            is_for_fixed_outlet=has_fixed_outlet(record, machine.has_air_source),
        )
        for record in records
    ]


def doubts(
    machine: Machine, ratings: list[Rating], is_suspect: Array, checks: list[SeasonalCheck]
) -> Iterator[str]:
    """Yield a sentence for each way in which the machine is not to be believed."""
    trusted = [rating for rating, left_out in zip(ratings, is_suspect, strict=True) if not left_out]
    if is_suspect.mean() >= TOO_MANY_SUSPECTS:
        yield f"It explains only {len(trusted)} of the {len(ratings)} points."
    if stopped := [rating for rating in trusted if rating.values["status"] != Status.RUNNING]:
        yield f"It does not run at {_named(stopped)} ({stopped[0].remark()})."
    if (share := machine.compressor.heat_loss_fraction) > _MOST_SHELL_LOSS:
        yield (
            f"Its compressor's shell loses {share:.0%} of the power, which is implausible; the "
            "data may include a pump."
        )
    lowest, highest = machine.compressor.speed_range or (1, 1)
    if lowest < _LEAST_TURNDOWN * highest:
        yield f"Its speed varies by a factor of {highest / lowest:.0f}; check the data's heats."
    heating = [one for one in trusted if one.values["COP"]]
    yield from _doubts_on_efficiency(machine, heating)
    yield from _doubts_on_temperatures(heating)
    yield from _doubts_on_liquid(machine, heating)
    for check in checks:
        case = f"the {check.climate} climate at {check.application_C:g} degC"
        if check.error is None:
            yield f"It cannot be rated in {case}."
        elif (
            abs(check.error) > _LARGEST_SCOP_ERROR[check.climate] and not check.is_for_fixed_outlet
        ):
            declared = check.declared_SCOP
            yield f"Its SCOP in {case} is {check.SCOP:.2f}, for a declared {declared:.2f}."


def doubts_on_heat(ratings: list[Rating], errors: Array, is_trusted: Array) -> Iterator[str]:
    """A mean over many rows would hide a few whose heat the machine's speeds do not meet."""
    rows = np.flatnonzero(is_trusted & (np.abs(errors) > _LARGEST_HEAT_ERROR))
    if missed := [ratings[row] for row in rows if ratings[row].values["status"] == Status.RUNNING]:
        yield f"It misses the heat by over {_LARGEST_HEAT_ERROR:.0%} at {_named(missed)}."


def _doubts_on_efficiency(machine: Machine, heating: list[Rating]) -> Iterator[str]:
    """Compare the COP with Carnot's, which is T_out / (T_out - T_source)."""
    values = [rating.values for rating in heating]
    shares = [x["COP"] * (1 - x["evaporator.T_in"] / x["condenser.T_out"]) for x in values]
    best = _BEST_CARNOT_SHARE["air" if machine.has_air_source else "liquid"]
    if shares and (share := np.median(shares)) > best:
        yield (
            f"Its COP is {share:.0%} of Carnot's, where {best:.0%} is plausible at most; the data "
            "may be for a warmer source, such as water in place of brine."
        )


def _doubts_on_temperatures(heating: list[Rating]) -> Iterator[str]:
    def column(name: str) -> Array:
        return np.array([rating.values[name] for rating in heating])

    inner_values = {
        "discharge temperature, in degC,": (
            column("T_discharge") - ZERO_CELSIUS,
            (0, _HOTTEST_DISCHARGE),
        ),
        "evaporator's approach, in K,": (
            column("evaporator.T_in") - column("T_evaporating"),
            _EVAPORATOR_APPROACH,
        ),
        "condenser's approach, in K,": (
            column("T_condensing") - column("condenser.T_out"),
            _CONDENSER_APPROACH,
        ),
    }
    for name, (values, (low, high)) in inner_values.items():
        beyond = np.maximum(low - values, values - high)
        if (beyond > 0).any():
            worst = beyond.argmax()
            yield (
                f"Its {name} is {values[worst]:.1f} at {heating[worst].point.label}, where "
                f"{low:g} to {high:g} is plausible."
            )


def _doubts_on_liquid(machine: Machine, heating: list[Rating]) -> Iterator[str]:
    """Liquid can hold any discharge temperature, so its amount shows an implausible compression."""
    if machine.compressor.T_discharge_held is None or not heating:
        return
    hardest = min(heating, key=lambda rating: rating.values["COP"])
    _, m_flows = states_at(machine, hardest.inputs)
    if (share := m_flows["condenser"] / m_flows["evaporator"] - 1) > _MOST_LIQUID:
        yield (
            f"At {hardest.point.label}, its compression is so inefficient that each kilogram of "
            f"suction gas needs {share:.1f} kg of liquid to cool it, which is implausible."
        )


def _named(ratings: list[Rating]) -> str:
    labels = "; ".join(rating.point.label for rating in ratings[:_MOST_NAMED])
    more = len(ratings) - _MOST_NAMED
    return f"{labels} and {more} more" if more > 0 else labels
