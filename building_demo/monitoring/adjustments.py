"""The numbers of a machine that a log can correct, each with how far it usually lies off.

A calibration starts from the machine as it is, so each prior is centred on the machine's own value.
Three numbers are no keys of a machine file. They correct whole curves of the compressor:

    isentropic_efficiency <- isentropic_efficiency * level * (PR / 3)^by_ratio
    speed_efficiency      <- speed_efficiency * (speed / middle_speed)^by_speed

    PR            the pressure ratio; 3 is usual in space heating [-]
    middle_speed  the geometric mean of the ends of `speed_range` [-]

A compressor that is given by a maker's map keeps its efficiency and its size.

Source: the widths are our estimates.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
from numpy.polynomial import Polynomial

from heatpump_component import Machine
from heatpump_component.core.schema.records import by_name, rebuild
from heatpump_component.fitting.fitter import Array, Prior

LEVEL, RATIO_TILT, SPEED_TILT = "efficiency_level", "efficiency_by_ratio", "efficiency_by_speed"
SIZE = "compressor.swept_volume"
ALLOWANCE = "calibration.field_allowance"

_USUAL_RATIO = 3.0
_ISENTROPIC_RANGE = 0.02, 0.9
_SPEED_EFFICIENCY_RANGE = 0.2, 1.08  # so that the two together stay below 1
_CURVE_NODES = 40
_WIDEST = 6  # widths of a prior, as in the fitter


def for_standstill(machine: Machine, Q_flow_rated: float) -> list[Prior]:
    """Return the number that the electricity shows while nothing runs."""
    prior = _amount(by_name(machine), "standby_power", width=0.005 * Q_flow_rated)
    return [prior] if prior else []


def for_running(machine: Machine, Q_flow_rated: float) -> list[Prior]:
    """Return the numbers that the electricity of the running machine shows."""
    now = by_name(machine)
    priors = [
        _amount(now, ALLOWANCE, width=0.1, highest=1),
        _amount(now, "compressor.drive_loss", width=0.005 * Q_flow_rated),
        _scale(now, "frost.defrost_efficiency", width=0.3, lowest=0.05, highest=1),
    ]
    if machine.compressor.isentropic_efficiency:
        priors += [
            Prior(name=LEVEL, centre=1.0, width=0.05, is_scale=True),
            Prior(name=RATIO_TILT, centre=0.0, width=0.05, z_bounds=(-4, 4)),
        ]
    if machine.compressor.speed_efficiency:
        priors.append(Prior(name=SPEED_TILT, centre=0.0, width=0.05, z_bounds=(-4, 4)))
    return [prior for prior in priors if prior]


def for_transients(machine: Machine, Q_flow_rated: float) -> list[Prior]:
    """Return the numbers that the supply temperature of a fine log shows."""
    now = by_name(machine)
    priors = [
        _amount(now, "startup_time_constant", width=60, highest=3600),
        _scale(now, "condenser.heat_capacity", width=0.7),
        _amount(now, "condenser.UA_loss", width=0.001 * Q_flow_rated),
        _scale(now, SIZE, width=0.15),
    ]
    return [prior for prior in priors if prior]


def key_of(name: str) -> str:
    """Return the key of a machine file that the prior of this name changes."""
    by_ratio = dict.fromkeys([LEVEL, RATIO_TILT], "compressor.isentropic_efficiency")
    return (by_ratio | {SPEED_TILT: "compressor.speed_efficiency"}).get(name, name)


def adjusted(machine: Machine, values: Mapping[str, float]) -> Machine:
    """Return the machine with these values, by the names of their priors."""
    machine = rebuild(machine, (values.get(name, x) for name, x in by_name(machine).items()))
    compressor = machine.compressor
    if LEVEL in values and compressor.isentropic_efficiency:
        by_ratio = _times(
            compressor.isentropic_efficiency,
            lambda ratio: values[LEVEL] * (ratio / _USUAL_RATIO) ** values[RATIO_TILT],
            compressor.pressure_ratio_range,
            _ISENTROPIC_RANGE,
        )
        compressor = replace(compressor, isentropic_efficiency=by_ratio)
    if SPEED_TILT in values and compressor.speed_efficiency and compressor.speed_range:
        middle = np.prod(compressor.speed_range) ** 0.5
        by_speed = _times(
            compressor.speed_efficiency,
            lambda speed: (speed / middle) ** values[SPEED_TILT],
            compressor.speed_range,
            _SPEED_EFFICIENCY_RANGE,
        )
        compressor = replace(compressor, speed_efficiency=by_speed)
    return replace(machine, compressor=compressor)


def _times(
    coefficients: tuple[float, ...],
    factor: Callable[[Array], Array],
    span: tuple[float, ...],
    limits: tuple[float, float],
) -> tuple[float, ...]:
    """Return a polynomial times a factor, within limits. It keeps its degree, and so its kernel."""
    x, curve = np.geomspace(span[0], span[1], _CURVE_NODES), Polynomial(coefficients)
    old = curve(x)
    new = np.clip(old * factor(x), np.minimum(old, limits[0]), np.maximum(old, limits[1]))
    fitted = Polynomial.fit(x, new, curve.degree(), w=1 / old).convert().coef
    return tuple(np.pad(fitted, (0, len(curve) - len(fitted))).tolist())


def _amount(
    now: Mapping[str, float], name: str, *, width: float, highest: float = np.inf
) -> Prior | None:
    """Return the prior of a number that may be zero, or none if the machine lacks it."""
    if name not in now:
        return None
    bounds = -now[name] / width, min((highest - now[name]) / width, _WIDEST)
    return Prior(name=name, centre=now[name], width=width, z_bounds=bounds)


def _scale(
    now: Mapping[str, float], name: str, *, width: float, lowest: float = 0, highest: float = np.inf
) -> Prior | None:
    """Return the prior of a positive number, whose `width` is that of its logarithm."""
    if not now.get(name):
        return None
    reach = np.exp(_WIDEST / 2 * width)
    ends = np.clip([1 / reach, reach], lowest / now[name], highest / now[name])
    low, high = np.log(ends) / width
    return Prior(name=name, centre=now[name], width=width, is_scale=True, z_bounds=(low, high))
