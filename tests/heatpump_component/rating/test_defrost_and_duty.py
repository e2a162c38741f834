"""Points as means over frost cycles, points at a duty, and the public functions that rate them."""

import numpy as np
import pytest

from heatpump_component import (
    HeatPump,
    HeatPumpWarning,
    InputError,
    Status,
    load_machine,
    rate_points,
    rate_seasonal,
)
from heatpump_component.fitting.tuning import tune
from heatpump_component.rating.bench_rating import declare_heating
from heatpump_component.rating.points import parse_point
from heatpump_component.rating.results import rate
from heatpump_component.standard_points import DUTY
from support import kelvin, quietly

AIR = "generic-r290-air"
BRINE = "generic-r290-brine"


def at(source, outlet, **others):
    return {"evaporator.T_in": kelvin(source), "condenser.T_out": kelvin(outlet), **others}


def test_the_means_against_fine_steps_over_whole_cycles():
    """The two differ by the test's step of 2 min, within which the coil's UA is averaged."""
    heat_pump = HeatPump(load_machine(AIR))
    point = parse_point("A2/W35", heat_pump.machine, {"speed": 1.7})
    (rating,) = rate(heat_pump, [point], with_defrost=True)

    dt, held, steps = 10, rating.inputs, []
    while heat_pump.state.outputs.defrosts < 3:
        steps.append(heat_pump.step(held, dt))
    cycles = [outputs for outputs in steps if 1 <= outputs.defrosts < 3]
    heating = [outputs for outputs in cycles if outputs.status == Status.RUNNING]

    found = rating.values
    heat = np.mean([outputs.condenser.Q_flow for outputs in cycles])
    power = np.mean([outputs.P_el for outputs in cycles])
    assert (found["condenser.Q_flow"], found["P_el"]) == pytest.approx((heat, power), rel=2e-3)
    assert found["COP"] == pytest.approx(heat / power, rel=2e-3)
    assert found["defrosts_per_hour"] == pytest.approx(2 * 3600 / (len(cycles) * dt), rel=0.01)
    outlet = np.mean([outputs.condenser.T_out for outputs in cycles])
    assert outlet == pytest.approx(kelvin(35), abs=0.02)
    discharge = np.mean([outputs.T_discharge for outputs in heating])
    assert found["T_discharge"] == pytest.approx(discharge, abs=0.2)


@pytest.mark.parametrize(
    ("machine", "point"),
    [
        (AIR, "A20/W35"),
        (AIR, at(-7, 35, **{"evaporator.X_in": 0})),
        (AIR, "A35/W7"),
        (BRINE, "B0/W35"),
    ],
)
def test_without_frost_the_result_is_exactly_the_steady_one(machine, point):
    (mean,) = rate_points(machine, point, with_defrost=True)
    assert mean.pop("defrosts_per_hour", 0) == 0
    assert [mean] == rate_points(machine, point)


def test_a_trip_as_the_coil_frosts_is_named():
    (clean,) = rate_points(AIR, "A2/W35")
    machine = load_machine(AIR, {"protection.low_pressure": clean["p_evaporating"] / 1e5 - 0.1})
    with pytest.warns(HeatPumpWarning, match="A2/W35: low_pressure stop as the coil frosts"):
        frosted, mild = rate_points(machine, ["A2/W35", "A12/W35"], with_defrost=True)
    assert (frosted["status"], frosted["COP"]) == (Status.LOW_PRESSURE, None)
    assert mild["status"] == Status.RUNNING


@pytest.mark.parametrize(("with_defrost", "tolerance"), [(False, 1e-5), (True, 2e-3)])
def test_the_heat_at_a_speed_gives_that_speed_back(with_defrost, tolerance):
    speeds = [0.35, 0.8, 1.2, 1.6, 0.9]
    # In the third, the desuperheater takes all the heat at low speeds.
    cold_water = {"desuperheater.T_in": kelvin(10), "desuperheater.m_flow": 0.3}
    points = [at(7, 35), at(2, 45), at(7, 55, **cold_water), at(-7, 35), at(35, 7, mode=1)]
    by_speed = [point | {"speed": speed} for point, speed in zip(points, speeds, strict=True)]
    results = rate_points(AIR, by_speed, with_defrost=with_defrost)
    by_duty = [
        point | {DUTY: result["condenser.Q_flow"]}
        for point, result in zip(points, results, strict=True)
    ]
    found = rate_points(AIR, by_duty, with_defrost=with_defrost)
    for name in "speed", "compressor_speed":
        assert [result[name] for result in found] == pytest.approx(speeds, rel=tolerance)


def test_a_duty_beyond_the_speeds_is_remarked_and_spoils_no_other():
    no_inlet = {"condenser.m_flow": 0.02}
    points = [at(7, 35, **{DUTY: duty}) for duty in (0, 4e3, 4e4)]
    with pytest.warns(HeatPumpWarning) as caught:
        found = rate_points(AIR, [*points, at(7, 35, **{DUTY: 6e3}, **no_inlet)])
    least, met, most, _ = found
    assert (least["speed"], most["speed"]) == (0.3, 1.7)
    assert met["condenser.Q_flow"] == pytest.approx(4e3)
    too_much, too_little, unsettled = (str(warning.message) for warning in caught)
    assert too_much.endswith(f"{least['condenser.Q_flow'] / 1e3:.3g} kW too much")
    assert too_little.startswith("point 3: the duty of 40 kW is not met")
    assert too_little.endswith(f"{40 - most['condenser.Q_flow'] / 1e3:.3g} kW too little")
    assert unsettled.startswith("point 4: no inlet temperature")


def test_a_fixed_speed_stays_whatever_the_duty():
    with pytest.warns(HeatPumpWarning, match="the duty of 2 kW is not met"):
        (found,) = rate_points("uceeb-prototype", "B0/W35", inputs={DUTY: 2e3})
    assert found["speed"] == found["compressor_speed"] == 1


def test_a_point_that_trips_at_full_speed_runs_at_a_small_duty():
    machine = load_machine(AIR, {"protection.low_pressure": 3.9})
    points = [at(2, 35, speed=1.7), at(2, 35, **{DUTY: 2500})]
    full, slow = quietly(rate_points, machine, points, with_defrost=True)
    assert (full["status"], slow["status"]) == (Status.LOW_PRESSURE, Status.RUNNING)
    assert slow["condenser.Q_flow"] == pytest.approx(2500, rel=1e-3)


def test_a_row_overrides_the_shared_speed_or_duty(tmp_path):
    table = tmp_path / "t.csv"
    table.write_text(f"evaporator.T_in,condenser.T_out,speed,{DUTY}\n7,35,0.5,\n7,35,,4\n7,35,,\n")
    for shared, name in ({"speed": 1.2}, "speed"), ({DUTY: 5e3}, "condenser.Q_flow"):
        by_speed, by_duty, silent = rate_points(AIR, str(table), inputs=shared)
        assert (by_speed["speed"], by_duty["condenser.Q_flow"]) == pytest.approx((0.5, 4e3))
        assert [silent[name]] == pytest.approx(list(shared.values()))


@pytest.mark.parametrize(
    ("points", "inputs", "message"),
    [
        (at(7, 35, speed=1, **{DUTY: 4e3}), None, "point 1: both speed and"),
        ("A7/W35", {"speed": 1, DUTY: 4e3}, "both speed and"),
        ("A7/W35", {DUTY: -4e3}, "is -4 kW; expected 0 kW or more in heating"),
        ("A7/W35", {"sped": 1}, 'inputs: "sped" is not known. Did you mean "speed"'),
        (at(7, 35, speed=np.nan), None, "point 1: speed is nan"),
        (at(7, 35, speed="fast"), None, "expected a number"),
        (at(7, 35, mode=0.5), None, "expected a whole number"),
        ({"evaporator.T_in": 7}, None, "evaporator.T_in is 7 K"),
        ([7], None, "expected a mapping"),
        ("missing.csv", None, "missing.csv"),
    ],
)
def test_bad_points_are_refused(points, inputs, message):
    with pytest.raises(InputError, match=message):
        rate_points(AIR, points, inputs=inputs)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"climate": "mild"}, '^climate is "mild"'),
        ({"application": 40}, "^application is 40"),
        ({"design_load": 8}, "^design_load is 8 W"),
        ({"climate": "cooling"}, "no case has this climate and application"),
    ],
)
def test_bad_seasons_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        rate_seasonal(BRINE, **options)


@pytest.mark.slow
def test_the_speed_limit_holds_in_points_on_the_bench_and_in_tuning():
    """At 7 degC and above, the limit is half of 1.7. At -7 degC and below, there is none."""
    settings = {
        "compressor.speed_limit.T_source": [-7, 7],
        "compressor.speed_limit.share_by_source": [1, 0.5],
        "evaporator.fan_speed_exponent": 0.5,
    }
    machine = load_machine(AIR, settings)
    with pytest.warns(HeatPumpWarning, match="the nearest speed, 0.85,"):
        (held,) = rate_points(machine, "A7/W35", inputs={DUTY: 8e3}, with_defrost=True)
    assert (held["speed"], held["evaporator.m_flow"]) == pytest.approx((0.85, 0.85**0.5))

    # At 7 degC this load is 7.8 kW, which the full speed would give, but the limited one does not.
    declared = quietly(declare_heating, HeatPump(machine), "warmer", 35, 12e3)
    assert declared.T_bivalent == 12

    point = parse_point("A7/W35", machine)
    (best,) = tune(machine, point, 4e3, valves=[machine])
    assert best.rating.values["condenser.Q_flow"] == pytest.approx(4e3, rel=1e-5)
    with pytest.raises(InputError, match="cannot give 8 kW"):
        tune(machine, point, 8e3, valves=[machine])
