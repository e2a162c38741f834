"""The heat of a monitoring log, checked against the flow and the temperatures that also give it.

    Q_flow = m_flow (h(T_out) - h(T_in))

h is the enthalpy of the condenser's fluid. Where both are known, the log's own heat is believed: a
heat meter multiplies at every instant, whereas the product of a step's means is only an estimate.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from building_demo.monitoring.log import FLOW, HEAT, RETURN, SUPPLY
from building_demo.monitoring.log_values import Doubts, high_value
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.properties import SecondaryFluid

_LITRES_A_MINUTE = {"L/min": 1.0, "m3/h": 1000 / 60, "L/h": 1 / 60, "L/s": 60.0}
"""The units in which heat meters send their flow, each as a multiple of the first."""

# All of these are our choices.
_TABULATED_TEMPERATURES = 200  # between two of them cp changes by far less than a sensor's error
_IDLE_HEAT = 50.0  # W that a heat meter may show at standstill
_IDLE_SHARE = 0.01  # of the high value of the heat; the same for a large machine
_STRONG_FACTOR = 1.5  # by which two values of the heat differ, if they disagree strongly
_NOTABLE_SHARE = 0.1  # of the heat; means over starts and stops make less than this disagree
_HOT_CELSIUS = 70.0  # few heat pumps usually supply more, and nearly all do in degF
_MOST = 0.8  # share of the rows in which a fault must show to be one of the whole log


def is_running(heat: Any) -> Any:
    """Tell for each row whether it has more heat, of either sign, than a standstill shows."""
    return np.abs(heat) > max(_IDLE_HEAT, _IDLE_SHARE * high_value(heat, _IDLE_HEAT))


def heat_of_flow(columns: Mapping[str, Any], fluid: SecondaryFluid) -> Any:
    """Return the heat that flow and temperatures give. Without a flow it is zero in any case."""
    # `fluid.h` takes no arrays, so it is tabulated.
    T = np.linspace(fluid.T_freezing, fluid.T_max, _TABULATED_TEMPERATURES)
    h = [fluid.h(float(each)) for each in T]
    rise = np.interp(columns[SUPPLY], T, h) - np.interp(columns[RETURN], T, h)
    return np.where(columns[FLOW] == 0, 0.0, columns[FLOW] * rise)


def unit_of_flow(columns: Mapping[str, Any], fluid: SecondaryFluid) -> tuple[str, float] | None:
    """Return the unit in which a flow that was read as L/min gives the log's heat, if one does.

    With it comes the factor that corrects the flow.
    """
    if not {HEAT, RETURN, SUPPLY} <= columns.keys():
        return None
    heat, derived = np.abs(columns[HEAT]), np.abs(heat_of_flow(columns, fluid))
    is_telling = is_running(heat) & (derived > 0)
    if not is_telling.any():
        return None
    ratio = np.median(heat[is_telling] / derived[is_telling])
    fitting = (pair for pair in _LITRES_A_MINUTE.items() if _agree(ratio, pair[1]))
    return next(fitting, None)


def check_sensors(columns: Mapping[str, Any], derived: Any, doubts: Doubts) -> bool:
    """Note where the sensors contradict each other, and tell whether they mostly agree.

    `derived` is the heat of the flow, if the log has measured one, and else `None`.
    """
    if RETURN not in columns:
        return False
    heat = columns.get(HEAT, derived)
    if heat is None:
        return True
    rise = columns[SUPPLY] - columns[RETURN]
    is_checked = is_running(heat) & ~np.isnan(rise) & (columns.get("mode", 0) != 1)
    is_checked &= doubts.timeline.is_chosen
    if HEAT in columns:
        is_checked &= heat > 0
    is_reversed = is_checked & (rise < 0)
    if is_reversed.sum() > _MOST * is_checked.sum():
        remedy = "the heat is believed" if HEAT in columns else "the heat there is negative"
        fault = "Supply and return seem to be swapped, as the supply is the colder one"
        doubts.add(is_reversed, fault, f"{remedy}, and --column can exchange the two")
        return False
    if HEAT not in columns:
        return True
    fault = "Heat is delivered while the supply is colder than the return"
    doubts.add(is_reversed, fault, "the heat is believed")
    if derived is None:
        return True

    is_compared = is_checked & ~is_reversed & ~np.isnan(derived)
    disagrees = is_compared & ~_agree(heat, derived)
    share = heat[disagrees].sum() / heat[is_compared].sum() if disagrees.any() else 0.0
    if share > _NOTABLE_SHARE:
        ratio = np.median(derived[disagrees] / heat[disagrees])
        fault = f"Flow and temperatures give a very different heat, typically {ratio:.3g} times it,"
        doubts.add(disagrees, fault, "the logged heat is believed")
    return bool(share <= 0.5)


def check_units(heat: Any, T_supply: Any, doubts: Doubts) -> None:
    """Note values that are in range, but look like kW read as W, or like degF read as degC."""
    running = T_supply[is_running(heat) & ~np.isnan(T_supply)] - ZERO_CELSIUS
    if len(running) and (usual := np.median(running)) > _HOT_CELSIUS:
        doubts.sentences.append(
            f"{SUPPLY} is usually {usual:.0f} degC; if the log is in degF, state that for each "
            f'temperature, as in --column "{SUPPLY} [degF]=HEADING".'
        )
    largest = np.abs(np.nan_to_num(heat)).max()
    if 0 < largest <= _IDLE_HEAT:
        doubts.sentences.append(f"{HEAT} never exceeds {largest:.3g} W; check its unit.")


def _agree(one: Any, other: Any) -> Any:
    return (one <= _STRONG_FACTOR * other) & (other <= _STRONG_FACTOR * one)
