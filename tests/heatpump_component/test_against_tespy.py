"""The steady cycle against TESPy, an independent solver on CoolProp's equations of state.

The tolerances, 0.3 % and 0.1 K, allow for the fitted properties and nothing else.
"""

import csv

import pytest

from heatpump_component import HeatPump, Inputs, Status, Stream, load_machine
from support import DATA, LOSSLESS, kelvin
from tespy_cycle import TespyCycle

pytestmark = pytest.mark.validation

SHORT = {"evaporator": "evap", "condenser": "cond", "desuperheater": "dsh", "subcooler": "sub"}

with (DATA / "tespy_steady_points.csv").open() as file:
    ROWS = list(csv.DictReader(file))


def solve(row):
    settings = {
        "refrigerant": row["refrigerant"],
        "compressor.volumetric_efficiency": row["eta_vol_poly"].split(),
        "compressor.isentropic_efficiency": row["eta_is_poly"].split(),
        **{f"{port}.UA": row[f"UA_{short}_W_K"] for port, short in SHORT.items()},
    }
    streams = {
        port: Stream(kelvin(float(row[f"T_{short}_in_C"] or 20)), float(row[f"m_{short}_kg_s"]))
        for port, short in SHORT.items()
    }
    return HeatPump(load_machine(LOSSLESS, settings)).steady(Inputs(**streams))


def test_every_stored_point():
    heat, temperatures = [], []
    for row in ROWS:
        point = solve(row)
        assert point.status == Status.RUNNING
        heat.append(point.P_el / float(row["P_W"]) - 1)
        temperatures += [
            point.T_evaporating - kelvin(float(row["Te_dew_C"])),
            point.T_condensing - kelvin(float(row["Tc_dew_C"])),
            point.T_discharge - kelvin(float(row["T_discharge_C"])),
        ]
        for port, short in SHORT.items():
            if float(row[f"UA_{short}_W_K"]):
                heat.append(point[port].Q_flow / float(row[f"Q_{short}_W"]) - 1)
                temperatures.append(point[port].T_out - kelvin(float(row[f"T_{short}_out_C"])))
    worst_heat, worst_temperature = max(map(abs, heat)), max(map(abs, temperatures))
    print(f"TESPy, {len(ROWS)} stored points: {worst_heat:.3%}, {worst_temperature:.3f} K")
    assert len(ROWS) == 49
    assert worst_heat < 0.003
    assert worst_temperature < 0.1


@pytest.mark.filterwarnings("ignore")
def test_a_point_that_tespy_solves_now(lossless):
    """Not one of the stored points, and with a desuperheater that condenses."""
    inputs = Inputs(
        evaporator=Stream(kelvin(4), 0.28),
        condenser=Stream(kelvin(41), 0.22),
        desuperheater=Stream(kelvin(37), 0.017),
        subcooler=Stream(kelvin(14), 0.025),
    )
    theirs, ours = TespyCycle(lossless).solve(inputs), HeatPump(lossless).steady(inputs)
    print(f"TESPy, solved now: power {ours.P_el / theirs['P_el'] - 1:+.3%}")
    assert ours.P_el == pytest.approx(theirs["P_el"], rel=0.003)
    assert ours.T_discharge == pytest.approx(theirs["T_discharge"], abs=0.1)
    for port in SHORT:
        assert ours[port].Q_flow == pytest.approx(theirs[f"{port}.Q_flow"], rel=0.003)
        assert ours[port].T_out == pytest.approx(theirs[f"{port}.T_out"], abs=0.1)
