"""The points that a machine would declare under EN 14825, found by testing it on the `bench`.

At each test temperature the compressor follows the building's load as far as it can. In heating,
the tests also give the two temperatures that a maker declares:

- The *operating limit*. A test that trips cannot be declared, so the limit is the next warmer bin
  in which the machine runs. Below it the backup carries the whole load.
- The *bivalence point*, the coldest test from which the machine carries the load alone.

Source: EN 14825 leaves the design load and both temperatures to the maker, within the limits in
`climates`. The rules by which we choose them are our own.
Range: electric machines. Temperatures are in degrees Celsius, and loads in W.
"""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from heatpump_component.core.errors import HeatPumpWarning, InputError
from heatpump_component.heat_pump import HeatPump
from heatpump_component.machine import Machine
from heatpump_component.rating.bench import Bench, Measurement
from heatpump_component.rating.climates import CLIMATES, COOLING, COOLING_SEASON, Climate
from heatpump_component.rating.en14825 import Declared, TestPoint
from heatpump_component.rating.sinks import seasonal_sink
from heatpump_component.standard_points.en14511 import NOMINAL_OUTLET_CELSIUS, source_of

# Our estimate of the bivalence point that makers usually choose for a source of outdoor air.
_USUAL_BIVALENCE = {"average": -7, "warmer": 2, "colder": -15}  # degC
_ENOUGH_COOLING = 0.999  # share of the load; a smaller shortfall is not worth a warning


def rating_cases(machine: Machine) -> list[tuple[str, int | None]]:
    """Return each season and application in which the standard rates this machine."""
    sink = seasonal_sink(machine)
    cases = [(name, T) for T in sink.heating_applications for name in CLIMATES]
    if machine.reversible:
        cases += [(COOLING, T) for T in sink.cooling_applications]
    return cases


def declare(
    heat_pump: HeatPump, season: str, application: int | None, design_load: float | None
) -> Declared:
    """Test a machine in one of its `rating_cases`."""
    if season == COOLING:
        return declare_cooling(heat_pump, application, design_load)
    return declare_heating(heat_pump, season, application, design_load)


def declare_heating(
    heat_pump: HeatPump, climate_name: str, application: int | None, design_load: float | None
) -> Declared:
    """Test a machine for heating. Without a design load, it gets the most that it can carry."""
    _refuse_engine(heat_pump.machine)
    climate = CLIMATES[climate_name]
    flows = seasonal_sink(heat_pump.machine).flows(heat_pump, application)
    bench = Bench(heat_pump=heat_pump, season=climate, application=application, flows=flows)
    design_load = design_load or _largest_design_load(bench, climate)

    def load_at(T: int) -> float:
        return float(design_load * climate.load_share(T))

    def test_at(T: int) -> Measurement:
        return bench.at_loads({T: load_at(T)})[0]

    tests = bench.at_loads({T: load_at(T) for T in bench.outdoor_temperatures})
    remarks = []
    if tripped := [test for test in tests if test.trip]:
        limit, last_trip = _operating_limit(bench, climate, tripped[-1], test_at)
        tests = [limit, *(test for test in tests if test.T_outdoor > limit.T_outdoor)]
        remarks.append(
            f"{_describe_trip(bench, last_trip)}. Its operating limit is {limit.T_outdoor} degC, "
            "below which the backup carries the whole load."
        )

    T_bivalent = None
    for test in reversed(tests):
        if not test.carries(load_at(test.T_outdoor)):
            break
        T_bivalent = test.T_outdoor
    if T_bivalent is None or T_bivalent > climate.T_bivalent_highest:
        remarks.append(
            f"{bench.machine.name} needs the backup at {climate.T_bivalent_highest} degC in "
            f"{bench.title}, where {bench.sink.heating_regulation} allows none; "
            "choose a smaller design load."
        )
    declared = _declared(bench, design_load, tests, remarks)
    return replace(declared, T_bivalent=T_bivalent, T_limit=tests[0].T_outdoor)


def declare_cooling(
    heat_pump: HeatPump, application: int | None, design_load: float | None
) -> Declared:
    """Test a machine for cooling. Without a design load, it gets its rated capacity at 35 degC."""
    _refuse_engine(heat_pump.machine)
    bench = _cooling_bench(heat_pump, application, design_load)
    if not design_load:
        (rated,) = bench.at_speed([COOLING_SEASON.T_design], bench.rated_speed)
        _refuse_trips(bench, [rated])
        design_load = rated.capacity
    loads = {T: design_load * COOLING_SEASON.load_share(T) for T in bench.outdoor_temperatures}
    tests = bench.at_loads(loads)
    _refuse_trips(bench, tests)

    remarks = []
    short = [test for test in tests if not test.carries(_ENOUGH_COOLING * loads[test.T_outdoor])]
    if short:
        hottest = short[-1]
        remarks.append(
            f"{bench.machine.name} gives {hottest.capacity / 1e3:.1f} of "
            f"{loads[hottest.T_outdoor] / 1e3:.1f} kW at {hottest.T_outdoor} degC in "
            f"{bench.title}, but its SEER counts the whole load as met; "
            "choose a smaller design load."
        )
    return _declared(bench, design_load, tests, remarks)


def _largest_design_load(bench: Bench, climate: Climate) -> float:
    """Return the design load that the machine just carries at the temperature it is sized for.

    Outdoor air gives least when most is needed, so such a unit is sized for a bivalence point.
    Any other is sized for the design temperature.
    """
    follows_weather = source_of(bench.machine).follows_weather
    T_sizing = _USUAL_BIVALENCE[climate.name] if follows_weather else climate.T_design

    def test_at(T: int) -> Measurement:
        return bench.at_full_speed([T])[0]

    test, _ = _operating_limit(bench, climate, test_at(T_sizing), test_at)
    design_load: float = test.capacity / climate.load_share(test.T_outdoor)
    return design_load


def _operating_limit(
    bench: Bench, climate: Climate, start: Measurement, test_at: Callable[[int], Measurement]
) -> tuple[Measurement, Measurement]:
    """Go up from `start` a bin at a time. Return the first test that runs, and the last trip.

    A limit that the Regulation does not allow is refused.
    """
    test = last_trip = start
    while test.trip:
        last_trip = test
        if test.T_outdoor >= max(bench.outdoor_temperatures):
            _refuse_trips(bench, [test])
        test = test_at(test.T_outdoor + 1)
    if test.T_outdoor > climate.T_limit_highest:
        raise InputError(
            f"{_describe_trip(bench, last_trip)}. Its operating limit is {test.T_outdoor} degC, "
            f"and {bench.sink.heating_regulation} allows at most {climate.T_limit_highest} degC, "
            "so it cannot be rated"
        )
    return test, last_trip


def _cooling_bench(
    heat_pump: HeatPump, application: int | None, design_load: float | None
) -> Bench:
    """Set the bench up for cooling. The source keeps the flow that it has in nominal heating."""
    flows = seasonal_sink(heat_pump.machine).flows(heat_pump, NOMINAL_OUTLET_CELSIUS)
    bench = Bench(heat_pump=heat_pump, season=COOLING_SEASON, application=application, flows=flows)
    if "condenser.m_flow" not in flows:
        return bench
    # A flow that the laboratory sets must give 12/7 or 23/18 degC, whatever the rated flow is.
    seeking = replace(bench, flows=flows | {"condenser.m_flow": np.nan})
    sink_flow = seeking.sink_flow_at_design_point(design_load)
    return replace(bench, flows=flows | {"condenser.m_flow": sink_flow})


def _refuse_engine(machine: Machine) -> None:
    if machine.engine:
        raise InputError(f"{machine.name} has an engine; EN 14825 rates electric units")


def _refuse_trips(bench: Bench, tests: Iterable[Measurement]) -> None:
    for test in tests:
        if test.trip:
            raise InputError(f"{_describe_trip(bench, test)}, so it cannot be rated")


def _describe_trip(bench: Bench, test: Measurement) -> str:
    place = f"at {test.T_outdoor} degC outdoors in {bench.title}"
    return f"{bench.machine.name} stops {place} ({test.trip})"


def _declared(
    bench: Bench, design_load: float, tests: list[Measurement], remarks: list[str]
) -> Declared:
    """Write the tests up as a declaration, and give each remark as a warning."""
    for remark in remarks:
        warnings.warn(remark, HeatPumpWarning, stacklevel=3)
    machine = bench.machine
    points = [
        TestPoint(
            T_outdoor=test.T_outdoor,
            capacity=test.capacity,
            COP=test.capacity / test.power,
            degradation=bench.sink.tested_degradation(machine.standby_power, test.power),
            is_extrapolated=test.is_extrapolated,
        )
        for test in tests
    ]
    return Declared(
        label=machine.name,
        climate=bench.season.name,
        sink=bench.sink,
        application=bench.application,
        design_load=design_load,
        points=points,
        has_source_pump=source_of(machine).needs_pump,
        is_reversible=machine.reversible,
        P_thermostat_off=machine.standby_power,
        P_off=machine.standby_power,
        warnings=tuple(remarks),
    )
