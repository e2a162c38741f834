"""Fitted properties against CoolProp's high-level interface, at random points."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq

from heatpump_component import InputError
from heatpump_component.properties import refrigerant, secondary_fluid
from support import claimed, kelvin

FLUIDS = "R410A", "R32", "R290", "R134a", "R407C", "R1234yf", "R600a", "Ammonia"


def errors_at(name, T_dew, superheat, gas_superheat, subcooled_share):
    """Return the relative error of each fitted property at one state.

    Enthalpy and entropy are compared as differences from saturation, which is the stricter test.
    """
    fluid = refrigerant(name)
    ours = fluid.saturation(T_dew)
    p, h_dew, s_dew = PropsSI(["P", "H", "S"], "T", T_dew, "Q", 1, name)
    T_bubble, h_bubble = PropsSI(["T", "H"], "P", p, "Q", 0, name)
    density, h, s = PropsSI(["D", "H", "S"], "T|gas", T_dew + superheat, "P", p, name)
    h_gas, s_gas = PropsSI(["H", "S"], "T|gas", T_dew + gas_superheat, "P", p, name)
    subcooling = subcooled_share * (T_bubble - fluid.range.T_liquid_min)
    h_liquid = PropsSI("H", "T|liquid", T_bubble - subcooling, "P", p, name)
    suction = fluid.superheated(ours, superheat)
    pairs = [
        (ours.p, p),
        (ours.T_bubble, T_bubble),
        (ours.h_dew - ours.h_bubble, h_dew - h_bubble),
        (suction.density, density),
        (suction.h - ours.h_dew, h - h_dew),
        (suction.s - ours.s_dew, s - s_dew),
        (ours.h_bubble - fluid.h_subcooled(ours, subcooling), h_bubble - h_liquid),
        (ours.h_dew, h_dew),
        (ours.s_dew, s_dew),
    ]
    dh, ds = h_gas - h_dew, s_gas - s_dew
    if dh <= fluid.range.h_above_dew_max and ds <= fluid.range.s_above_dew_max:
        pairs.append((fluid.T_at_enthalpy(ours, ours.h_dew + dh) - T_dew, gas_superheat))
        pairs.append((fluid.h_at_entropy(ours, ours.s_dew + ds) - ours.h_dew, dh))
    else:
        assert gas_superheat > 45  # only such hot gas is beyond the fits, and it stops a machine
    return [abs(fitted / exact - 1) for fitted, exact in pairs]


@pytest.mark.validation
@pytest.mark.parametrize("name", FLUIDS)
def test_refrigerants_fit_as_claimed(name):
    span = refrigerant(name).range
    # The ranges of the arguments of `errors_at`.
    low = [span.T_dew_min, 0.3, 0.3, 0.005]
    high = [span.T_dew_max, 40, 120, 1]
    points = np.random.default_rng(1).uniform(low, high, (500, 4))
    worst = max(max(errors_at(name, *point)) for point in points.tolist())
    coldest, hottest = span.T_dew_min - 273.15, span.T_dew_max - 273.15
    print(f"{name}: {worst:.3%} from {coldest:.0f} to {hottest:.0f} degC")
    assert worst < claimed("Error in any property")[FLUIDS.index(name)]


def test_glide_counts_superheat_from_dew_and_subcooling_from_bubble():
    fluid = refrigerant("R407C")
    at = fluid.saturation(brentq(lambda T: fluid.saturation(T).p - 787_580, 260, 320))
    assert fluid.superheated(at, 5).T == pytest.approx(294.49, abs=0.01)
    assert at.T_bubble - 3 == pytest.approx(280.63, abs=0.01)


def test_density_just_above_saturation():
    fluid = refrigerant("R32")
    for T in kelvin(np.arange(-30, 31, 5)):
        exact = PropsSI("D", "T", T + 1, "P", PropsSI("P", "T", T, "Q", 1, "R32"), "R32")
        assert fluid.superheated(fluid.saturation(T), 1).density == pytest.approx(exact, rel=1e-3)


def test_a_dry_fluid_may_end_compression_wet():
    fluid = refrigerant("R600a")
    low, high = fluid.saturation(kelvin(0)), fluid.saturation(kelvin(70))
    assert low.s_dew < high.s_dew
    exact = PropsSI("H", "P", high.p, "S", low.s_dew, "R600a") - low.h_dew
    assert fluid.h_at_entropy(high, low.s_dew) - low.h_dew == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize("name", ["r-290", "propane", "R 290"])
def test_other_names_of_a_fluid(name):
    pressures = [refrigerant(name).saturation(kelvin(T)).p for T in range(30, 71)]
    assert pressures[0] == refrigerant("R290").saturation(kelvin(30)).p
    assert (np.diff(pressures, 2) > 0).all()


@pytest.mark.parametrize(
    ("name", "message"),
    [("R41OA", 'Did you mean "R410A"'), ("CO2", "transcritical"), ("", "expected")],
)
def test_unusable_refrigerants_are_refused(name, message):
    with pytest.raises(InputError, match=message):
        refrigerant(name)


@pytest.mark.parametrize(
    ("name", "exact"),
    [("water", "Water"), ("MEG-30%", "INCOMP::MEG[0.3]"), ("mpg 47,5 %", "INCOMP::MPG[0.475]")],
)
def test_water_and_brines_fit_within_a_thousandth(name, exact):
    fluid = secondary_fluid(name)
    for T in np.linspace(fluid.T_freezing + 0.1, kelvin(94), 25):
        rise = PropsSI("H", "T", T + 5, "P", 3e5, exact) - PropsSI("H", "T", T, "P", 3e5, exact)
        assert fluid.h(T + 5) - fluid.h(T) == pytest.approx(rise, rel=1e-3)
    for T in np.linspace(200, 450, 101):  # also beyond the range
        assert fluid.T(fluid.h(T)) == pytest.approx(T, abs=1e-9)


def test_shares_of_glycol():
    assert secondary_fluid("MPG-25%").T_freezing == pytest.approx(kelvin(-9.8), abs=0.05)
    assert secondary_fluid("MPG-0%").name == "water"
    with pytest.raises(InputError, match="0 to 60"):
        secondary_fluid("MPG-70%")
