"""From the speeds of the rows to an inverter's range of speeds and its limit.

The range runs from the slowest row to the fastest. Where no row is near the least speed, we take
the usual turndown of certified units.

Rows at the greatest speed give `compressor.speed_limit`. Its two shares multiply, so in logarithms
they are a linear fit, with a slight stiffness that bridges gaps in the table. Without such rows,
the limit at each source temperature is the fastest row at that temperature or a warmer one. Part
loads, as on a certificate, say nothing of the limit in mild air, so there we take a usual one. Any
limit is then raised wherever it would keep another row from its speed.

If no row states a speed, the scale of the speeds is free. We then call the highest 1, so that a
speed of 1 always asks for all that the machine can give. A given `speed_range` says what to call it
instead.

Source: the rules and the estimates are our own.
"""

from dataclasses import replace

import numpy as np

from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.fitting import population
from heatpump_component.fitting.data_sheet import SIZE_KEYS, DataSheet
from heatpump_component.fitting.evidence import Speed
from heatpump_component.fitting.fitter import Array, folds
from heatpump_component.machine import Machine
from heatpump_component.parts.compressors.compressor import ALLOWED_SPEEDS
from heatpump_component.parts.compressors.speed_limit import SpeedLimit
from heatpump_component.ports import Stream

_LEAST_SPAN = 0.99  # the lowest speed over the highest, at most

# The source temperatures, in degC, of a limit for air that no row gives. Makers' tables show that
# units slow down in mild weather, to about these shares of their speed at -7 degC.
_USUAL_SHARES = {-20: 1.0, -10: 1.0, -7: 1.0, 7: 0.85, 20: 0.65}
_T_FULL_SPEED = -7

_MOST_SOURCE_KNOTS = 12
_LIFT_KNOTS = 5
_LEAST_LIFT_SPAN = 5.0  # K between the rows' outlets, for the table to tell of the lift
_STIFFNESS = 0.1  # weight of a step between neighbouring knots, beside 1 for a row's error
_NO_LIMIT = 0.995  # a limit whose shares are all above this is left out

_KEYS_THAT_FIX_THE_SCALE = {
    *SIZE_KEYS,
    "compressor.speed_efficiency",
    "compressor.speed_limit",
    "compressor.leakage",
    "evaporator.m_flow_rated",
    "evaporator.fan_power",
    "evaporator.UA",
}


def with_speeds(
    machine: Machine, sheet: DataSheet, speeds: Array, is_trusted: Array
) -> tuple[Machine, Array]:
    """Return the machine with its range and limit, and the rows' speeds on its scale."""
    evidence, given = sheet.evidence, sheet.base.compressor
    if not sheet.is_inverter:
        speed = float(speeds[0])
        speed_range = given.speed_range or (None if speed == 1 else (_LEAST_SPAN * speed, speed))
        return _with(machine, speed_range=speed_range, speed_limit=given.speed_limit), speeds

    given_range = given.speed_range if evidence.sets("compressor.speed_range") else None
    limit, highest = _limit(sheet, speeds, is_trusted)
    lowest = _lowest(sheet, speeds[is_trusted], highest)
    if sheet.is_inferred.all() and not evidence.sets(*_KEYS_THAT_FIX_THE_SCALE):
        rated = highest / (given_range[1] if given_range else 1)
        machine = _rescaled(machine, rated)
        speeds, lowest, highest = speeds / rated, lowest / rated, highest / rated
    elif limit and given_range and sheet.is_inferred.any():
        # The rows keep their speeds, so the shares must refer to the given end.
        shares = np.minimum(np.array(limit.share_by_source) * highest / given_range[1], 1)
        limit = replace(limit, share_by_source=tuple(shares.tolist()))
    found_range = min(max(lowest, ALLOWED_SPEEDS[0]), _LEAST_SPAN * highest), highest
    if evidence.sets("compressor.speed_limit"):
        limit = given.speed_limit
    return _with(machine, speed_range=given_range or found_range, speed_limit=limit), speeds


def allowed_speed_ratios(sheet: DataSheet, speeds: Array, is_seen: Array) -> Array:
    """Return the speed that each row is allowed by the range and limit of some, over its own."""
    limit, highest = _limit(sheet, speeds, is_seen)
    lowest = _lowest(sheet, speeds[is_seen], highest)
    ratios = np.ones(len(speeds))
    is_greatest = _is_greatest(sheet)
    for row in np.flatnonzero(sheet.is_inferred).tolist():
        greatest = highest
        if limit and not sheet.is_cooling[row]:
            greatest *= limit.share(*_inlets(sheet, row))
        allowed = greatest if is_greatest[row] else min(max(speeds[row], lowest), greatest)
        ratios[row] = allowed / speeds[row]
    return ratios


def unseen_speed_ratios(sheet: DataSheet, speeds: Array, is_trusted: Array) -> Array:
    """Return `allowed_speed_ratios`, each by a range and a limit that have not seen its row."""
    ratios = np.ones(len(speeds))
    for is_left_out in folds(len(speeds)):
        others = is_trusted & ~is_left_out
        if (is_left_out & sheet.is_inferred).any() and others.any():
            ratios[is_left_out] = allowed_speed_ratios(sheet, speeds, others)[is_left_out]
    return ratios


def _lowest(sheet: DataSheet, speeds: Array, highest: float) -> float:
    slowest = float(speeds.min())
    return (
        slowest if sheet.evidence.has_least_speed else min(slowest, population.TURNDOWN * highest)
    )


def _with(machine: Machine, **keys: object) -> Machine:
    return replace(machine, compressor=replace(machine.compressor, **keys))  # type: ignore[arg-type]


def _is_greatest(sheet: DataSheet) -> Array:
    return np.array([row.speed is Speed.GREATEST for row in sheet.evidence.rows])


def _inlets(sheet: DataSheet, row: int) -> tuple[float, float]:
    return float(sheet.T_source[row]), float(np.take(sheet.inputs.condenser.T_in, row))


def _limit(sheet: DataSheet, speeds: Array, is_trusted: Array) -> tuple[SpeedLimit | None, float]:
    """Return the limit, if there is one, and the highest speed."""
    heats = is_trusted & ~sheet.is_cooling
    is_greatest = heats & _is_greatest(sheet)
    if is_greatest.any():
        limit = _fitted_limit(sheet, speeds, is_greatest)
    elif sheet.base.has_air_source and heats.any():
        limit = _envelope(sheet, speeds, heats)
    else:
        return None, float(speeds[is_trusted].max())

    # The highest speed is not known yet. So for now, `share_by_source` holds speeds and not shares.
    for row in np.flatnonzero(heats & ~is_greatest).tolist():
        T_source, T_sink = _inlets(sheet, row)
        raising = max(speeds[row] / limit.share(T_source, T_sink), 1)
        is_near = _hats(np.array([T_source]), np.array(limit.T_source))[0] > 0
        raised = np.where(is_near, raising, 1) * limit.share_by_source
        limit = replace(limit, share_by_source=tuple(raised.tolist()))
    highest = float(max(*limit.share_by_source, *speeds[is_trusted & sheet.is_cooling], 0))
    shares = tuple(speed / highest for speed in limit.share_by_source)
    if min(*shares, *(limit.share_by_lift or [1])) > _NO_LIMIT:
        return None, highest
    return replace(limit, share_by_source=shares), highest


def _fitted_limit(sheet: DataSheet, speeds: Array, rows: Array) -> SpeedLimit:
    T_source = sheet.T_source[rows]
    T_sink = np.asarray(sheet.inputs.condenser.T_in)[rows]
    lift = T_sink - T_source
    source_knots = _source_knots(T_source)
    lift_knots = np.linspace(np.floor(lift.min()), np.ceil(lift.max()), _LIFT_KNOTS)
    if np.ptp(sheet.T_out[rows]) < _LEAST_LIFT_SPAN:
        lift_knots = lift_knots[:1]

    # The unknowns are the logarithms of both shares at their knots.
    split = len(source_knots)
    of_rows = np.hstack([_hats(T_source, source_knots), _hats(lift, lift_knots)])
    steps = np.delete(np.diff(np.eye(of_rows.shape[1]), axis=0), split - 1, axis=0)
    logs, *_ = np.linalg.lstsq(
        np.vstack([of_rows, _STIFFNESS * steps]),
        np.concatenate([np.log(speeds[rows]), np.zeros(len(steps))]),
    )
    by_source, by_lift = np.exp(logs[:split]), np.exp(logs[split:])
    limit = SpeedLimit(
        T_source=tuple(source_knots.tolist()),
        share_by_source=tuple((by_source * by_lift.max()).tolist()),
    )
    if len(lift_knots) == 1:
        return limit
    shares = tuple((by_lift / by_lift.max()).tolist())
    return replace(limit, lift=tuple(lift_knots.tolist()), share_by_lift=shares)


def _envelope(sheet: DataSheet, speeds: Array, rows: Array) -> SpeedLimit:
    T_source, speeds = sheet.T_source[rows], speeds[rows]

    def fastest_from(T: float) -> float:
        """Beyond the warmest row, that row counts."""
        return float(speeds[T_source >= min(T - 0.5, T_source.max())].max())

    if sheet.is_inferred[rows].all():
        # Such rows follow a load, so those in mild weather are far below the limit.
        knots = ZERO_CELSIUS + np.array(list(_USUAL_SHARES))
        full = fastest_from(ZERO_CELSIUS + _T_FULL_SPEED)
        least = [share * full for share in _USUAL_SHARES.values()]
    else:
        knots = _source_knots(T_source)
        least = [0.0] * len(knots)
    greatest = np.maximum([fastest_from(T) for T in knots], least)
    return SpeedLimit(T_source=tuple(knots.tolist()), share_by_source=tuple(greatest.tolist()))


def _source_knots(T_source: Array) -> Array:
    """Return the table's own temperatures to the nearest degree or, if they are many, some."""
    knots = np.unique(np.round(T_source - ZERO_CELSIUS)) + ZERO_CELSIUS
    chosen = np.linspace(0, len(knots) - 1, min(len(knots), _MOST_SOURCE_KNOTS))
    return np.take(knots, np.round(chosen).astype(int))


def _hats(x: Array, knots: Array) -> Array:
    """Return the weight that each knot has in a linear interpolation to each x."""
    return np.transpose([np.interp(x, knots, one_knot) for one_knot in np.eye(len(knots))])


def _rescaled(machine: Machine, new_rated_speed: float) -> Machine:
    """Return the very same machine, with another of its speeds called 1."""
    compressor, coil = machine.compressor, machine.evaporator
    assert compressor.swept_volume
    assert compressor.speed_efficiency
    terms = (c * new_rated_speed**power for power, c in enumerate(compressor.speed_efficiency))
    machine = _with(
        machine,
        swept_volume=compressor.swept_volume * new_rated_speed,
        speed_efficiency=tuple(terms),
    )
    if compressor.leakage:
        machine = _with(machine, leakage=compressor.leakage / new_rated_speed)
    if coil.fan_speed_exponent is None:
        return machine
    rated = Stream()
    m_flow = coil.blown(rated, new_rated_speed).m_flow
    coil = replace(
        coil,
        m_flow_rated=m_flow,
        fan_power=coil.fan_power_at(rated, new_rated_speed),
        UA=coil.UA_by_exponents(coil.UA, m_flow, coil.m_flow_refrigerant_rated or 1),
    )
    return replace(machine, evaporator=coil)
