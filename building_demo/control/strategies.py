"""When the strategies `price` and `pv` store heat, and when they put heating off.

Both compare what electricity costs now with what it will cost in the coming hours:

    saving = (mean cost over the next hours - cost now) / scale
    urge   = saving, held between -1 and 1, and 0 while it is within `_DEAD_BAND` of 0

    strategy  cost                                  next hours  scale
    price     the price of a kWh                    6           half the mean size of the prices
                                                                in the next 12 hours
    pv        1 without a surplus of the PV, down   24          0.5
              to 0 at a surplus of control.surplus

A positive urge stores heat and a negative one puts heating off; `targets.py` says how. The dead
band is there because stored heat is not free: it is made hotter, and some of it is lost.

The urge depends on no state of the plant, so it is worked out before the run. The strategies know
the coming prices and sunshine exactly. Day-ahead prices are known that far ahead, but a real
forecast of the sunshine has errors, so `pv` shows the best that its rules can do.

Source: the rules are our own, and all numbers are our estimates.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from heatpump_component.core.schema.units import HOUR
from heatpump_component.core.tracing.kernel import Array

SLOT = HOUR / 4
"""The urge changes every quarter of an hour, as the prices of the day-ahead market do [s]."""

MeansBetween: TypeAlias = Callable[[Array], Array]
"""A function that returns the mean of a quantity between each of these times and the next."""

_PRICE_HORIZON = 6 * HOUR  # about as long as a floor can bridge
_PRICE_SCALE_HORIZON = 12 * HOUR
_PV_HORIZON = 24 * HOUR
_FULL_SAVING = 0.5  # the share of the usual cost whose saving gives the full urge
_DEAD_BAND = 0.2
_DECIMALS = 6
_LEAST_PRICE = 1e-9  # a numerical guard against dividing by zero


def price_urge(price: MeansBetween, times: Array) -> Array:
    """Return the urge of the strategy `price` at each of these rising times."""
    slots, edges = _slots(times, _PRICE_SCALE_HORIZON)
    cost = price(edges)
    usual = np.maximum(_mean_ahead(np.abs(cost), _PRICE_SCALE_HORIZON)[slots], _LEAST_PRICE)
    return _urge((_mean_ahead(cost, _PRICE_HORIZON)[slots] - cost[slots]) / usual)


def pv_urge(surplus: MeansBetween, enough: float, times: Array) -> Array:
    """Return the urge of the strategy `pv`. A surplus of `enough` watts runs the heat pump."""
    slots, edges = _slots(times, _PV_HORIZON)
    cost = 1 - np.clip(surplus(edges) / enough, 0, 1)
    return _urge(_mean_ahead(cost, _PV_HORIZON)[slots] - cost[slots])


def _slots(times: Array, horizon: float) -> tuple[Any, Array]:
    """Return the index of each time's slot, and the edges of all slots up to the last horizon."""
    numbers = np.floor(times / SLOT).astype(int)
    edges = np.arange(numbers[0], numbers[-1] + round(horizon / SLOT) + 2) * SLOT
    return numbers - numbers[0], edges


def _mean_ahead(values: Array, horizon: float) -> Array:
    """Return, for each slot that has a whole horizon after it, the mean over that horizon."""
    windows = np.lib.stride_tricks.sliding_window_view(values[1:], round(horizon / SLOT))
    means: Array = windows.mean(axis=1)
    return means


def _urge(share_saved: Array) -> Array:
    # Round tariffs land exactly on a threshold, where the last digit must not decide.
    saving = np.round(share_saved / _FULL_SAVING, _DECIMALS)
    return np.where(np.abs(saving) < _DEAD_BAND, 0.0, np.clip(saving, -1, 1))
