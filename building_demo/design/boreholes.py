"""The length of borehole that keeps the brine above a limit for many years.

The hourly loads of one year are repeated. With the lags of `parts/ground.py`, the mean of the
brine's inlet and outlet is

    T_brine(t) = T_undisturbed - (R_borehole Q_flow(t) + sum over i of w_i x_i(t) / (2 pi k)) / L
    tau_i dx_i/dt = Q_flow - x_i

A lag is linear, so each year adds the same to it, and what earlier years have left decays:

    x_i(n years + t) = x_i(t) + exp(-t / tau_i) x_i(1 year) (1 + a_i + ... + a_i^(n - 1))
    a_i              = exp(-1 year / tau_i)

    Q_flow      heat flow taken from the brine, as the mean of each hour [W]
    x_i         that heat flow, lagged by tau_i [W]
    w_i, tau_i  weights [-] and time constants [s] of the g-function
    L           length of all boreholes together [m]
    k           thermal conductivity of the ground [W/(m K)]

So one year of the lags gives all years. The drop in temperature is nearly in inverse proportion to
the length, which is therefore found by fixed-point iteration.

Assumptions: the borehole's resistance is steady. The heat in its grout and brine would soften short
peaks, so the length errs on the safe side.

Source: `parts/g_function.py` and `parts/u_pipe.py` cite theirs. The limits of drilling are our own.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from building_demo.design.draft import Draft, degC
from building_demo.parts.g_function import TIME_CONSTANTS
from building_demo.parts.ground import LONGEST_BOREHOLE, MOST_IN_LINE, SHORTEST_BOREHOLE, Ground
from building_demo.plant.plant import Plant
from heatpump_component import InputError, RunError
from heatpump_component.core.schema.units import HOUR
from heatpump_component.core.tracing.kernel import Array
from heatpump_component.properties import SecondaryFluid, secondary_fluid

DEEPEST_USUAL = 200.0  # m, for the rigs that drill beside houses

_USUAL_EXTRACTION = 30.0  # W of design load for each metre; only a first guess
_LEAST_DROP = 1.0  # K from the undisturbed ground to the limit
_LEAST_ABOVE_FREEZING = 3.0  # K; the brine leaves the machine colder than its mean
_LEAST_LEFT = 0.8  # of the total length, when fewer boreholes take less of each other's heat
_HALF_METRES_BELOW = 100.0  # m
_TOLERANCE = 1e-3  # of the length
_MOST_PASSES = 50


class GroundLoad:
    """A year of hourly heat flows [W] out of the brine, which repeats."""

    def __init__(self, Q_flow: Array) -> None:
        from scipy.signal import lfilter

        self._Q_flow = Q_flow
        kept = np.exp(-HOUR / TIME_CONSTANTS)
        self._first_year = np.array([lfilter([1 - a], [1, -a], Q_flow) for a in kept])
        self._decay = kept[:, np.newaxis] ** np.arange(1, len(Q_flow) + 1)

    def coldest_brine(self, ground: Ground, brine: SecondaryFluid) -> float:
        """Return the lowest hourly temperature of the brine in `ground.design_years` years."""
        per_year = self._decay[:, -1] ** np.arange(ground.design_years)[:, np.newaxis]
        inherited = (np.cumsum(per_year, axis=0) - per_year) * self._first_year[:, -1]
        R_lags = ground.lag_resistances()
        at_wall = R_lags @ self._first_year + (R_lags * inherited) @ self._decay
        in_borehole = self._Q_flow * ground.resistance(brine) / ground.total_length
        return float(ground.temperature - np.max(at_wall + in_borehole))

    def length_needed(self, ground: Ground, brine: SecondaryFluid) -> float:
        """Return the length of each borehole. If none will do, it is beyond the key's range."""
        allowed = ground.temperature - ground.min_brine_temperature
        length = ground.borehole_length
        for _ in range(_MOST_PASSES):
            T_coldest = self.coldest_brine(replace(ground, borehole_length=length), brine)
            needed = max(length * (ground.temperature - T_coldest) / allowed, SHORTEST_BOREHOLE)
            if abs(needed / length - 1) < _TOLERANCE or needed > length == LONGEST_BOREHOLE:
                return needed
            length = min(needed, LONGEST_BOREHOLE)
        raise RunError("The search for ground.borehole_length did not converge; state a length")

    def field_needed(
        self, ground: Ground, brine: SecondaryFluid, *, may_grow: bool, may_shrink: bool
    ) -> Ground:
        """Return the field with the length that it needs, and if allowed with another count."""
        length = self.length_needed(ground, brine)
        while may_shrink:
            fewer = _with_room_for(ground, _LEAST_LEFT * length * ground.count)
            if fewer.count >= ground.count:
                break
            ground, length = fewer, self.length_needed(fewer, brine)
        while may_grow and length > DEEPEST_USUAL and ground.rows < MOST_IN_LINE:
            ground = _with_room_for(ground, length * ground.count)
            length = self.length_needed(ground, brine)
        if length > LONGEST_BOREHOLE:
            raise InputError(
                f"ground.borehole_length would be over {LONGEST_BOREHOLE:g} m in a field of "
                f"{ground.rows} by {ground.columns}; expected more ground.rows or ground.columns, "
                "a larger ground.spacing or ground.m_flow, or a lower ground.min_brine_temperature"
            )
        return replace(ground, borehole_length=length)


def check_limit(plant: Plant) -> None:
    """Refuse a limit for the brine that no length could keep, or that the machine cannot reach."""
    ground, machine = plant.ground, plant.machine
    fluid = secondary_fluid(machine.evaporator.fluid)
    lowest = fluid.T_freezing + machine.protection.freezing_margin + _LEAST_ABOVE_FREEZING
    stated = f"ground.min_brine_temperature is {degC(ground.min_brine_temperature)}"
    if ground.min_brine_temperature < lowest:
        raise InputError(
            f"{stated}; expected {degC(lowest)} or more, as the machine's {fluid.name} freezes at "
            f"{degC(fluid.T_freezing)}"
        )
    if ground.min_brine_temperature > ground.temperature - _LEAST_DROP:
        raise InputError(
            f"{stated}; expected at least {_LEAST_DROP:g} K less than ground.temperature, "
            f"{degC(ground.temperature)}"
        )


def first_field(ground: Ground, design_load: float, *, may_grow: bool) -> Ground:
    """Return a field to begin the search with."""
    total = design_load / _USUAL_EXTRACTION
    if may_grow:
        ground = _with_room_for(ground, total)
    return replace(ground, borehole_length=rounded_up(total / ground.count))


def rounded_up(length: float) -> float:
    """Return the next whole metre within the key's range, or below 100 m the next half.

    >>> rounded_up(42.2), rounded_up(137.4), rounded_up(3)
    (42.5, 138.0, 10.0)
    """
    step = 0.5 if length < _HALF_METRES_BELOW else 1.0
    return float(np.clip(step * np.ceil(length / step), SHORTEST_BOREHOLE, LONGEST_BOREHOLE))


def set_field(draft: Draft, field: Ground) -> None:
    """Give the plant the boreholes of this field."""
    if field.count > draft.given.ground.count:
        reason = f"Fewer boreholes would each be deeper than about {DEEPEST_USUAL:g} m."
        if field.rows > 1:
            draft.set("ground.rows", field.rows, "Rows of boreholes", reason)
        draft.set("ground.columns", field.columns, "Boreholes in a row", reason)
    boreholes = "the borehole" if field.count == 1 else f"each of {field.count} boreholes"
    draft.set(
        "ground.borehole_length",
        field.borehole_length,
        f"Length of {boreholes}",
        f"It keeps the mean of the brine's inlet and outlet above "
        f"{degC(field.min_brine_temperature)} for {field.design_years} years, in ground of "
        f"{degC(field.temperature)} that conducts {field.conductivity:g} W/(m.K).",
    )


def advice_on_depth(field: Ground) -> Iterator[str]:
    """Yield a sentence if the boreholes are deeper than is usually drilled."""
    if field.borehole_length > DEEPEST_USUAL:
        yield (
            f"Each borehole must be {field.borehole_length:.0f} m long, but few are drilled beyond "
            f"{DEEPEST_USUAL:g} m. Plan at least {np.ceil(field.total_length / DEEPEST_USUAL):.0f} "
            f"boreholes in place of {field.count}, with ground.rows and ground.columns."
        )


def _with_room_for(ground: Ground, total_length: float) -> Ground:
    """Return the smallest compact field that holds this length in boreholes of usual depth."""
    fields = [
        (rows, columns)
        for rows in range(1, MOST_IN_LINE + 1)
        for columns in range(rows, min(rows + 2, MOST_IN_LINE) + 1)
    ]
    large_enough = [f for f in fields if f[0] * f[1] * DEEPEST_USUAL >= total_length]
    rows, columns = min(large_enough or fields[-1:], key=np.prod)
    length = rounded_up(total_length / (rows * columns))
    return replace(ground, rows=rows, columns=columns, borehole_length=length)
