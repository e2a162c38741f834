"""One column of a monitoring log as SI values on its timeline, without its sensor's glitches.

A glitch becomes NaN, and is counted in a doubt. So many values out of range that the column must
have another unit are refused. Amounts and meters become rates, as in `inputs.steps`.
"""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from building_demo.inputs.calendars import in_words
from building_demo.inputs.steps import read_amounts
from building_demo.monitoring.log import HEAT, POWER, RETURN, SOURCE, SUPPLY
from building_demo.monitoring.log_columns import quantities_of
from building_demo.monitoring.log_times import LONGEST_STEP, Timeline, find_gaps
from heatpump_component import InputError, Machine
from heatpump_component.core.io.cells import Cells
from heatpump_component.core.schema.declarations import UNBOUNDED, Quantity
from heatpump_component.core.schema.units import KILOWATT_HOUR, ZERO_CELSIUS, typed_unit
from heatpump_component.properties import refrigerant, secondary_fluid

_MISSING_CODES = -999, -999.9, -9999  # what loggers write for no value, in any unit
# The sensor DS18B20 reads 85 degC after a loss of power, and its Arduino library reports -127 degC
# for one that does not answer.
_T_AFTER_RESET = ZERO_CELSIUS + 85
_T_DISCONNECTED = ZERO_CELSIUS - 127

# All of these are our choices.
_LARGEST_JUMP = 5.0  # K from the neighbouring rows, within which 85 degC is a true reading
_HOTTEST_AIR = ZERO_CELSIUS + 55
_HOTTEST_SUPPLY = ZERO_CELSIUS + 90  # unless the refrigerant can condense above that
_BELOW_CRITICAL = 10.0  # K; nearer to its critical point, no refrigerant is condensed in practice
_ABOVE_FREEZING = 0.01  # K; a heat meter without a reading reports water at exactly 0 degC
_WIDEST_DIFFERENCE = 300.0  # K; times the condenser's UA, it is a power that no such machine has
_MOST_OUT_OF_RANGE = 0.1  # share of a column's values that may be glitches
_FEW_GLITCHES = 2  # values that may be glitches in even the shortest log
_HIGH_QUANTILE = 0.9  # of the values of a running machine; it is the column's high value
_SPIKE = 5.0  # times the high value
_SLIGHT = 0.05  # share of the high value by which a meter's zero may be off
_COARSEST_POWER = 1000.0  # W that one count of a meter may add to a row


@dataclass(frozen=True)
class _Scale:
    """The sizes of a power or a flow in the smallest systems, in SI units. They are our choices."""

    idle: float
    """Up to this, the machine may be standing still."""
    possible: float
    """Up to this, a value is never a spike. A backup heater may draw many times the usual power."""


_SCALES = {"W": _Scale(idle=50.0, possible=30e3), "kg/s": _Scale(idle=0.01, possible=2.0)}


@dataclass
class Doubts:
    """Collects the sentences on what was mended, each with the count of its rows."""

    timeline: Timeline
    sentences: list[str] = field(default_factory=list)

    def add(self, is_meant: Any, fault: str, remedy: str) -> None:
        """Add a sentence, if it concerns any row of the chosen period."""
        rows = np.flatnonzero(is_meant & self.timeline.is_chosen)
        if len(rows):
            count = "1 row" if len(rows) == 1 else f"{len(rows):,} rows"
            first = f"{'' if len(rows) == 1 else 'first '}line {self.timeline.lines[rows[0]]}"
            self.sentences.append(f"{fault} in {count} ({first}); {remedy}.")


@dataclass(frozen=True, eq=False)
class Column:
    values: Any
    """For each row of the timeline, in SI units, or NaN."""
    kind: str = "rate"
    """What the file holds: "rate", "amount" or "meter". The values are always rates."""


def plausible_ranges(machine: Machine) -> dict[str, Quantity]:
    """Return the declarations of a log's columns, with the ranges that this machine could see."""
    ranges = quantities_of(machine)
    sink = secondary_fluid(machine.condenser.fluid)
    hottest = max(
        _HOTTEST_SUPPLY, refrigerant(machine.refrigerant).range.T_critical - _BELOW_CRITICAL
    )
    for name in (SUPPLY, RETURN):
        coldest = max(ranges[name].low, sink.T_freezing + _ABOVE_FREEZING)
        ranges[name] = replace(ranges[name], low=coldest, high=min(hottest, sink.T_max))
    if machine.has_air_source:
        ranges[SOURCE] = replace(ranges[SOURCE], high=_HOTTEST_AIR)
    most = float(f"{_WIDEST_DIFFERENCE * machine.condenser.UA:.1g}")
    ranges[HEAT] = replace(ranges[HEAT], low=-most, high=most)
    ranges[POWER] = replace(ranges[POWER], low=0.0, high=most)
    return ranges


def read_column(cells: Cells, name: str, quantity: Quantity, doubts: Doubts) -> Column:
    """Return a column on the timeline. Its range is still to be checked, by `without_glitches`."""
    timeline = doubts.timeline
    amounts = read_amounts(cells, name, quantity)
    if amounts is None:
        try:
            unit = quantity.typed_unit(cells.units[name])
        except InputError as error:
            raise InputError(f"{name} {error}") from None
        unbounded = replace(quantity, low=-UNBOUNDED, high=UNBOUNDED, whole=False)
        values = cells.numbers(name, unbounded, has_gaps=True)
    else:
        unit, values = typed_unit(amounts.unit, "J"), amounts.values
    values = values[timeline.order]

    is_code = _is_any_of(values, [unit.to_si(code) for code in _MISSING_CODES])
    if quantity.unit == "K":
        is_code |= _is_any_of(values, [_T_DISCONNECTED])
        is_code |= _is_reset(np.where(is_code, np.nan, values))
    if is_code.any():
        code = unit.from_si(values[is_code.argmax()])
        fault = f"{name} has a sensor's error code, such as {code:g},"
        doubts.add(np.logical_or.reduceat(is_code, timeline.firsts), fault, "it counts as missing")
    values = _one_for_each_time(name, np.where(is_code, np.nan, values), doubts)

    if amounts is None:
        return Column(values)
    if amounts.is_meter:
        return Column(_rates_of_meter(name, values, doubts), "meter")
    amounts.refuse_if_unclear(values[~np.isnan(values)])
    return Column(values / (timeline.ends - timeline.starts), "amount")


def without_glitches(name: str, values: Any, quantity: Quantity, doubts: Doubts) -> Any:
    """Return a column with NaN for what cannot be true, or refuse it if that is much of it."""
    if scale := _SCALES.get(quantity.unit):
        if quantity.low == 0:
            offset = max(scale.idle, _SLIGHT * high_value(values, scale.idle))
            is_slight = (values < 0) & (values >= -offset)
            doubts.add(is_slight, f"{name} is slightly negative", "it is read as 0")
            values = np.where(is_slight, 0.0, values)
        is_spike = _is_spike(values, scale)
    else:
        is_spike = np.zeros(len(values), dtype=bool)
    is_there = ~np.isnan(values) & doubts.timeline.is_chosen
    is_outside = ~np.isnan(values) & ~quantity.admits(values)
    if quantity.whole:
        is_outside |= values % 1 > 0

    count, total = np.count_nonzero(is_outside & is_there), np.count_nonzero(is_there)
    if count > max(_FEW_GLITCHES, _MOST_OUT_OF_RANGE * total) or count == total > 0:
        row = (is_outside & is_there).argmax()
        whole = "a whole number, " if quantity.whole else ""
        raise InputError(
            f"line {doubts.timeline.lines[row]}: {name} is {quantity.show(values[row])}; expected "
            f"{whole}{quantity.allowed}. As {count:,} of its {total:,} values are out of range, "
            f'check its sign and its unit, which --column "{name} [UNIT]=HEADING" states'
        )
    is_glitch = is_outside | is_spike
    example = quantity.show(values[(is_glitch & is_there).argmax()])
    doubts.add(is_glitch, f"{name} is implausible, such as {example},", "it counts as missing")
    return np.where(is_glitch, np.nan, values)


def high_value(values: Any, idle: float) -> float:
    """Return a size that a column often reaches while the machine runs, whatever its spikes."""
    sizes = np.abs(values)
    running = sizes[sizes > idle]
    return float(np.quantile(running, _HIGH_QUANTILE, method="lower")) if len(running) else 0.0


def _is_spike(values: Any, scale: _Scale) -> Any:
    return np.abs(values) > max(scale.possible, _SPIKE * high_value(values, scale.idle))


def _is_any_of(values: Any, codes: list[float]) -> Any:
    # The codes went through the same conversion as the values, so only rounding can differ.
    return np.any([np.abs(values - code) <= 1e-9 * abs(code) for code in codes], axis=0)


def _is_reset(T: Any) -> Any:
    """Tell for each temperature whether it is exactly 85 degC, and far from those around it."""
    is_reset = _is_any_of(T, [_T_AFTER_RESET])
    others = np.flatnonzero(~is_reset & ~np.isnan(T))
    if is_reset.any() and len(others):
        around = np.interp(np.flatnonzero(is_reset), others, T[others])
        is_reset[is_reset] = np.abs(around - _T_AFTER_RESET) > _LARGEST_JUMP
    return is_reset


def _one_for_each_time(name: str, values: Any, doubts: Doubts) -> Any:
    """Merge the sorted rows that have the same time."""
    firsts = doubts.timeline.firsts
    if len(firsts) == len(values):
        return values
    lowest, highest = np.fmin.reduceat(values, firsts), np.fmax.reduceat(values, firsts)
    counts = np.add.reduceat(~np.isnan(values), firsts, dtype=int)
    means = np.add.reduceat(np.nan_to_num(values), firsts) / np.maximum(counts, 1)
    differs = lowest < highest
    doubts.add(differs, f"{name} has several values for one time", "their mean is taken")
    return np.where(differs, means, lowest)


def _rates_of_meter(name: str, readings: Any, doubts: Doubts) -> Any:
    """Return for each row the mean power between the two readings that enclose it."""
    timeline = doubts.timeline
    rows = np.flatnonzero(~np.isnan(readings))
    if len(rows) < 2:
        return np.full(len(readings), np.nan)
    times, readings = timeline.stamps[rows], readings[rows]
    energies = np.diff(readings)
    # Across a gap the meter tells how much energy there was, but not at which temperatures.
    rates = np.where(find_gaps(times)[0], np.nan, energies / np.diff(times))
    # A defrost turns a heat meter back a little, whereas a reset takes it to about zero.
    is_reset = (energies < 0) & (np.abs(readings[1:]) < readings[:-1] / 2)
    is_jump = is_reset | _is_spike(np.where(is_reset, np.nan, rates), _SCALES["W"])
    after_jump = np.zeros(len(timeline.stamps), dtype=bool)
    after_jump[rows[1:][is_jump]] = True
    doubts.add(after_jump, f"The meter of {name} is reset or jumps", "that step counts as missing")
    rates = np.concatenate([[np.nan], np.where(is_jump, np.nan, rates), [np.nan]])
    rates = rates[np.searchsorted(times, timeline.starts, side="right")]
    return _smoothed(name, rates, _resolution(energies[~is_jump]), doubts)


def _resolution(energies: Any) -> float:
    """Return the last digit of a meter that counts in whole, tenths or hundredths of kWh, or 0."""
    for digit in (KILOWATT_HOUR, KILOWATT_HOUR / 10, KILOWATT_HOUR / 100):
        counts = energies / digit
        if energies.any() and np.allclose(counts, np.round(counts), rtol=0, atol=1e-4):
            return digit
    return 0.0


def _smoothed(name: str, rates: Any, resolution: float, doubts: Doubts) -> Any:
    """Average a coarse meter over several rows, in which it would give only zeros and peaks."""
    timeline = doubts.timeline
    rows_in_window = np.ceil(min(resolution / _COARSEST_POWER, LONGEST_STEP) / timeline.step)
    if rows_in_window <= 1:
        return rates
    window = rows_in_window * timeline.step
    _, windows = np.unique((timeline.starts - timeline.starts[0]) // window, return_inverse=True)
    durations = np.where(np.isnan(rates), 0.0, timeline.ends - timeline.starts)
    energies = np.bincount(windows, np.nan_to_num(rates) * durations)
    means = energies / np.maximum(np.bincount(windows, durations), 1.0)
    doubts.sentences.append(
        f"The meter of {name} counts in steps of {resolution / KILOWATT_HOUR:g} kWh, so it is "
        f"averaged over {in_words(window)}."
    )
    return np.where(np.isnan(rates), np.nan, means[windows])
