"""One column of a log as steps: each value holds from one time to the next, however far apart.

A row without a value is left out, so the step before it lasts longer. A column may hold

    a rate, such as kW                  value
    an amount for each step, as kWh     value / duration
    the readings of a meter             (next value - value) / duration

and each becomes the rate on the right. An amount or a reading is never lost: the steps' integral is
the sum of the amounts, or the meter's last reading less its first.
"""

import contextlib
import re
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from building_demo.inputs.calendars import Calendar, usual_step
from heatpump_component import InputError
from heatpump_component.core.errors import quoted
from heatpump_component.core.io.cells import Cells
from heatpump_component.core.io.clock import MONTH_LENGTHS
from heatpump_component.core.schema.declarations import UNBOUNDED, Quantity
from heatpump_component.core.schema.units import DAY, YEAR, converts

_AMOUNT_OF = {"W": "J", "m3/s": "m3", "W/m2": "J/m2"}
"""For the SI unit of each rate, that of its integral over time."""

_KIND_OF_AMOUNT = re.compile(r"(?i)(?P<unit>.*?)[ ,]*(?:(?P<meter>meter|cumulative)|per step)")

# Amounts could be a meter's readings if they rise this often, and hardly ever fall. Our choices.
_FEWEST_RISES = 5
_MOST_FALLS_FOR_EACH_RISE = 0.1

_LARGEST_NEGATIVE_SHARE = 0.1  # of a column's total; our choice, as a defrost takes less

_MONTH_STARTS = DAY * np.cumsum([0, *MONTH_LENGTHS[:-1]])


@dataclass(frozen=True, kw_only=True, eq=False)
class Steps:
    """The values of one column, between `edges` that are times of its `Calendar`."""

    name: str
    edges: Any
    """An array with one more item than `values`."""
    values: Any
    rows: Any
    """For each value, its index among the calendar's rows."""
    usual: float
    """The usual duration of a step."""
    span: tuple[float, float]
    """Where the edges would begin and end if no row were empty."""
    doubts: tuple[str, ...]
    """Sentences on rows that were left out or changed."""
    kind: Literal["rate", "amount", "meter"] = "rate"
    """What the file holds. The values are always rates."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Amounts:
    """A column that holds the amount of each step, or a meter's readings."""

    name: str
    values: Any
    """In SI units and in the order of the file, with NaN for an empty cell."""
    unit: str
    """As it was typed, without words such as "meter"."""
    is_meter: bool
    is_stated: bool
    """Whether the unit says which of the two kinds the column is."""

    def refuse_if_unclear(self, in_time_order: Any) -> None:
        """Refuse values that rise like a meter's readings, unless their unit states their kind."""
        name, unit = self.name, self.unit
        if not self.is_stated and _could_be_meter(in_time_order):
            raise InputError(
                f"{name} hardly ever falls, so it could be a meter's readings; say which it is, "
                f'with the unit "{unit} meter" or "{unit} per step", as in --column "{name} '
                f'[{unit} meter]=HEADING"'
            )


def read_amounts(cells: Cells, name: str, quantity: Quantity) -> Amounts | None:
    """Read a column whose unit is that of the integral of `quantity`. Any other gives `None`."""
    unit = cells.units.get(name, "")
    kind = _KIND_OF_AMOUNT.fullmatch(unit)
    unit = kind["unit"] if kind else unit
    amount_unit = _AMOUNT_OF.get(quantity.unit, "")
    is_amount = (
        bool(amount_unit) and not converts(unit, quantity.unit) and converts(unit, amount_unit)
    )
    if kind and not is_amount:
        raise InputError(
            f"{name} has the unit {quoted(cells.units[name])}; expected that of an amount before "
            'its last words, as in "kWh meter" or "L per step"'
        )
    if not is_amount:
        return None
    amount = replace(quantity, unit=amount_unit, shown=amount_unit, low=-UNBOUNDED, high=UNBOUNDED)
    return Amounts(
        name=name,
        values=cells.numbers(name, amount, unit, has_gaps=True),
        unit=unit,
        is_meter=bool(kind and kind["meter"]),
        is_stated=bool(kind),
    )


def read_steps(cells: Cells, name: str, quantity: Quantity, calendar: Calendar) -> Steps:
    """Return a column as steps of `quantity`, whether its unit says rates, amounts or a meter."""
    amounts = read_amounts(cells, name, quantity)
    if amounts is None:
        return _rates(cells, name, quantity, calendar)

    is_meter = amounts.is_meter
    steps = _steps(name, amounts.values, calendar, is_meter)
    amounts.refuse_if_unclear(steps.values)
    steps = replace(steps, values=steps.values / np.diff(steps.edges))
    steps = _without_dips(steps, quantity, calendar) if quantity.low == 0 else steps
    rates = steps.values
    if (is_refused := ~quantity.admits(rates)).any():
        first = is_refused.argmax()
        raise InputError(
            f"line {calendar.lines[steps.rows[first]]}: {name} gives {quantity.show(rates[first])} "
            f"over its step; expected {quantity.allowed}"
            + (", from a meter that is never reset" if is_meter else "")
        )
    return replace(steps, kind="meter" if is_meter else "amount")


def _rates(cells: Cells, name: str, quantity: Quantity, calendar: Calendar) -> Steps:
    try:
        quantity.typed_unit(cells.units.get(name, ""))
    except InputError as error:
        raise InputError(
            f'{name} {error}. State the true unit, as in --column "{name} [UNIT]=HEADING", or as '
            f'"{name} [UNIT]" = "HEADING" in the [columns] of a plant file'
        ) from None

    def read_as(declared: Quantity) -> Steps:
        return _steps(name, cells.numbers(name, declared, has_gaps=True), calendar)

    if quantity.unit in _AMOUNT_OF and quantity.low == 0:
        with contextlib.suppress(InputError):  # a refusal comes below, with the true range
            signed = read_as(replace(quantity, low=-quantity.high))
            if (steps := _without_dips(signed, quantity, calendar)).values.min() >= 0:
                return steps
    return read_as(quantity)


def _without_dips(steps: Steps, quantity: Quantity, calendar: Calendar) -> Steps:
    """Read negative rates as zero, if they are as slight as a heat meter's during a defrost."""
    if steps.values.min() >= 0:
        return steps
    rates = quantity.rounded_into_range(steps.values)
    amounts = rates * np.diff(steps.edges)
    negative, positive = -amounts[amounts < 0].sum(), amounts[amounts > 0].sum()
    if not negative or negative > _LARGEST_NEGATIVE_SHARE * positive or -rates.min() > rates.max():
        return replace(steps, values=rates)
    doubt = (
        f"{steps.name} is negative in {np.count_nonzero(rates < 0)} of its rows, down to "
        f"{quantity.show(rates.min())} (line {calendar.lines[steps.rows[rates.argmin()]]}). They "
        f"are read as 0, which adds {100 * negative / (positive - negative):.2g} % to the total."
    )
    return replace(steps, values=np.maximum(rates, 0), doubts=(*steps.doubts, doubt))


def _steps(name: str, in_file_order: Any, calendar: Calendar, is_meter: bool = False) -> Steps:
    values = in_file_order[calendar.rows]
    rows = np.flatnonzero(~np.isnan(values))
    if len(rows) < 2:
        raise InputError(f"{name} has {len(rows)} values; expected a series")

    def kept(array: Any) -> Any:
        return array if len(rows) == len(array) else array[rows]  # a long log is slow to copy

    clock = kept(calendar.clock)
    repeated = np.flatnonzero(clock[1:] == clock[:-1])
    if (differs := values[rows[repeated]] != values[rows[repeated + 1]]).any():
        first, second = calendar.lines[rows[repeated[differs.argmax()] :][:2]]
        raise InputError(
            f"line {second} has the time of line {first}, but another {name}; expected one value "
            "for each time"
        )
    if len(repeated):
        rows = np.delete(rows, repeated + 1)
    times, values = kept(calendar.times), kept(values)
    step = usual_step(times)

    def edges_of(times: Any) -> Any:
        if is_meter:
            return times
        if calendar.marks_end:
            return np.concatenate([[_beyond(times, -step)], times])
        return np.concatenate([times, [_beyond(times, step)]])

    edges = edges_of(times)
    first, *_, last = edges_of(calendar.times[[0, -1]])
    if is_meter:
        values, rows = np.diff(values), rows[1:]

    if len(on_leap_days := np.flatnonzero(edges[1:] == edges[:-1])):
        edges, values, rows = (np.delete(array, on_leap_days) for array in (edges, values, rows))
    on_repeats = f"{len(repeated)} rows repeat the time and {name} of another row."
    return Steps(
        name=name,
        edges=edges,
        values=values,
        rows=rows,
        usual=step,
        span=(first, last),
        doubts=(on_repeats,) if len(repeated) else (),
    )


def _beyond(times: Any, step: float) -> float:
    """Return the time one step after the last or, with a negative step, before the first."""
    beyond = float(times[-1 if step > 0 else 0] + step)
    if abs(step) >= 28 * DAY and np.isin(times % YEAR, _MONTH_STARTS).all():
        month_starts = beyond // YEAR * YEAR + np.append(_MONTH_STARTS, YEAR)
        return float(month_starts[np.abs(month_starts - beyond).argmin()])
    return beyond


def _could_be_meter(amounts: Any) -> bool:
    changes = np.diff(amounts)
    rises, falls = np.count_nonzero(changes > 0), np.count_nonzero(changes < 0)
    return bool(rises >= _FEWEST_RISES and falls <= _MOST_FALLS_FOR_EACH_RISE * rises)
