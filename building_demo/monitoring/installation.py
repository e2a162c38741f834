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
        if typed is not None:
            try:
                return _PUMP_POWER.read(typed)
            except InputError as error:
                raise InputError(f"{flag} {error}") from None
        exchanger, m_flow = getattr(machine, port), nominal[port].m_flow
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
    """Return the logged inputs, with the nominal point's or a usual value for each other."""
    values: dict[str, Any] = by_name(installation.nominal)
    if machine.has_air_source:
        # A thermometer has few different readings, and the formula takes one number at a time.
        readings, which = np.unique(logged[SOURCE].round(1), return_inverse=True)
        usual = [humidity_ratio(T, _OUTDOOR_HUMIDITY, machine.evaporator.p_air) for T in readings]
        values["evaporator.X_in"] = np.take(usual, which)
    return rebuild(Inputs(), (logged.get(name, value) for name, value in values.items()))


def inputs_of(
    machine: Machine, installation: Installation, periods: Periods, calls: Calls
) -> Inputs:
    """Return the inputs with which a call's mean heat flow gives its supply temperature.

    The water keeps its inlet and its flow while the machine cycles. So a machine that gives more
    than the call's heat while it runs also has a hotter supply, as a real one does.
    """
    logged = {name: means[calls.period] for name, means in periods.means.items()}
    inputs = with_logged(machine, installation, logged)
    fluid, rated = secondary_fluid(machine.condenser.fluid), installation.nominal.condenser.m_flow
    rise = logged[SUPPLY] - logged.get(RETURN, np.nan)
    m_flow: Any = rated
    if not machine.condenser.is_air:
        by_rise = calls.Q_flow / (fluid.cp * np.where(rise > 0, rise, np.nan))
        m_flow = np.clip(np.nan_to_num(by_rise, nan=rated), *np.multiply(_FLOW_RANGE, rated))
    T_in: Any = np.maximum(calls.T_supply - calls.Q_flow / (m_flow * fluid.cp), fluid.T_freezing)
    return replace(inputs, condenser=replace(inputs.condenser, T_in=T_in, m_flow=m_flow))
