"""The simple predictions of a COP beside which the monitored homes judge our machine.

All take arrays of temperatures in degC, and are for air units.
"""

import functools

import numpy as np

import fleet
from heatpump_component.rating.certificates import read_certificate
from population import KEYMARK
from support import kelvin, quietly, shared_file

# As OpenEnergyMonitor takes them: the refrigerant is this much hotter than the supply, and colder
# than the outdoor air.
_CONDENSING_ABOVE, _EVAPORATING_BELOW = 2, 6  # K
_LEAST_LIFT = 10  # K


@functools.cache
def _generic_unit():
    from hplib import hplib

    # Group 1 is the inverter for air. Its COP does not depend on the size.
    return hplib.HeatPump(hplib.get_parameters("Generic", 1, t_in=-7, t_out=52, p_th=7000))


def hplib_COP(T_outdoor, T_supply):
    """Return the COP of hplib's generic unit, which takes a return 5 K below the supply."""
    T_outdoor, T_supply = np.broadcast_arrays(*np.atleast_1d(T_outdoor, T_supply))
    return _generic_unit().simulate(T_outdoor, T_supply - 5.0, T_outdoor)["COP"]


def carnot_COP(T_outdoor, T_supply):
    T_condensing = T_supply + _CONDENSING_ABOVE
    lift = T_condensing - (T_outdoor - _EVAPORATING_BELOW)
    return kelvin(T_condensing) / np.maximum(lift, _LEAST_LIFT)


@functools.cache
def carnot_share():
    """Return the share with which the teaching systems' SPFs have no bias."""
    teaching = fleet.systems().query("teaches")
    COPs = carnot_COP(teaching["weighted_outsideT"], teaching["weighted_flowT"])
    return 1 / (COPs / teaching["combined_cop"]).mean()


def carnot_SPF(T_outdoor, T_supply):
    """Return the SPF from a year's temperatures, each a mean that is weighted by heat."""
    return carnot_share() * carnot_COP(T_outdoor, T_supply)


@functools.cache
def _declared_SCOPs(certificate):
    records = quietly(read_certificate, shared_file(KEYMARK), certificate).records
    average = {one.application: one.declared_SCOP for one in records if one.climate == "average"}
    return average[35], average[55]


def declared_SCOP(certificate, T_supply):
    """Return the average climate's SCOP, on a line through those at 35 and 55 degC."""
    at_35, at_55 = _declared_SCOPs(certificate)
    return at_35 + (at_55 - at_35) * (T_supply - 35) / 20
