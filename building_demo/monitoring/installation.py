"""What a replay assumes around the machine, where the log is silent: flows, humidity and pumps.

    P_pump = m_flow_rated / density * (head + pressure drop of the machine) / efficiency

    head        what the pipes and emitters, or the ground loop, need at the rated flow [Pa]
    efficiency  of the pump, from the mains to the water [-]

Source: our estimates, which give about the pumps of the example plants.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from building_demo.monitoring.calls import Calls
from building_demo.monitoring.log import RETURN, SOURCE, SUPPLY
from building_demo.monitoring.periods import Periods
from heatpump_component import HeatPump, InputError, Inputs, Machine
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.records import by_name, rebuild
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.fitting.fitter import Array
from heatpump_component.properties import secondary_fluid
from heatpump_component.properties.moist_air import humidity_ratio
from heatpump_component.standard_points import Point, nominal_source, single_inputs
from heatpump_component.standard_points.en14511 import NOMINAL_RISE, sink_of

_HEADS = {"condenser": 30e3, "evaporator": 45e3}  # Pa
_PUMP_EFFICIENCY = 0.3
_PUMP_POWER = Quantity(unit="W", shown="W", low=0, high=1e5, about="Electric power of a pump")
_OUTDOOR_HUMIDITY = 0.87  # relative; that of EN 14511 at 7 degC, and usual in a maritime winter
_HUMIDITY = "evaporator.X_in"
_MOST_HUMID = 10  # times the usual humidity; so much is a relative one, and no error of a sensor
_FLOW_RANGE = 0.4, 2.0  # of the rated flow; units do not run on much less


@dataclass(frozen=True, kw_only=True)
class Installation:
    nominal: Inputs
    """The machine's inputs at its nominal point, with its rated flows."""
    Q_flow_rated: float
    """The heat that warms the rated flow by 5 K. For a certificate, that is its greatest."""
    pump_power: float
    """Of the circulation pump while it runs, in W."""
    source_pump_power: float


def installation_of(
    machine: Machine,
    pump_power: float | str | None = None,
    source_pump_power: float | str | None = None,
) -> Installation:
    """Return the usual installation of a machine, with any pump's power as a user types it."""
    sink, heat_pump = sink_of(machine), HeatPump(machine)
    values = nominal_source(machine) | {sink.named_by: ZERO_CELSIUS + sink.usual_celsius[0]}
    nominal = single_inputs(heat_pump, Point("the nominal point", values))
    cp = secondary_fluid(machine.condenser.fluid).cp

    def pump(port: str, typed: float | str | None, flag: str) -> float:
        exchanger, m_flow = getattr(machine, port), nominal[port].m_flow
        if typed is not None and exchanger.is_air:
            raise InputError(f"{flag} is given, but the {port} has air and no pump; leave it out")
        if typed is not None:
            try:
                return _PUMP_POWER.read(typed)
            except InputError as error:
                raise InputError(f"{flag} {error}") from None
        if exchanger.is_air:
            return 0.0
        for_the_loop = _HEADS[port] * m_flow / secondary_fluid(exchanger.fluid).density
        return float(for_the_loop + exchanger.pump_work(m_flow)) / _PUMP_EFFICIENCY

    return Installation(
        nominal=nominal,
        Q_flow_rated=nominal.condenser.m_flow * cp * NOMINAL_RISE,
        pump_power=pump("condenser", pump_power, "--pump-power"),
        source_pump_power=pump("evaporator", source_pump_power, "--source-pump-power"),
    )


def with_logged(machine: Machine, installation: Installation, logged: dict[str, Array]) -> Inputs:
    """Return the logged inputs for heating, with the nominal or a usual value for each other."""
    values: dict[str, Any] = by_name(installation.nominal)
    if machine.has_air_source:
        # A thermometer has few different readings, and the formula takes one number at a time.
        readings, which = np.unique(logged[SOURCE].round(1), return_inverse=True)
        usual = [humidity_ratio(T, _OUTDOOR_HUMIDITY, machine.evaporator.p_air) for T in readings]
        values[_HUMIDITY] = np.take(usual, which)
        if _HUMIDITY in logged and np.any(logged[_HUMIDITY] > _MOST_HUMID * values[_HUMIDITY]):
            raise InputError(
                f"{_HUMIDITY} reaches {logged[_HUMIDITY].max():.3g}, which is more than the air "
                "can hold; expected kg of vapour for each kg of air, such as 0.004 at 2 degC"
            )
    values |= {name: logged[name] for name in values.keys() & logged.keys() - {"mode"}}
    return rebuild(Inputs(), values.values())


def inputs_of(
    machine: Machine, installation: Installation, periods: Periods, calls: Calls
) -> Inputs:
    """Return the inputs of each call, but for its speed and its inlet, which `duty` finds."""
    logged = {name: means[calls.period] for name, means in periods.means.items()}
    inputs = with_logged(machine, installation, logged)
    fluid, rated = secondary_fluid(machine.condenser.fluid), installation.nominal.condenser.m_flow
    rise = logged[SUPPLY] - logged.get(RETURN, np.nan)
    m_flow: Any = rated
    if not machine.condenser.is_air:
        by_rise = calls.Q_flow / (fluid.cp * np.where(rise > 0, rise, np.nan))
        m_flow = np.clip(np.nan_to_num(by_rise, nan=rated), *np.multiply(_FLOW_RANGE, rated))
    return replace(inputs, condenser=replace(inputs.condenser, m_flow=m_flow))
