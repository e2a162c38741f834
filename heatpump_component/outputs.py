"""What the machine reports, at a steady point and after a step.

After a step there are three kinds of output. Powers, heat flows and outlet temperatures are means
over the step. The `Gauges` and the status show the moment at which it ends. Meters and counters
are totals since the simulation began.
"""

from dataclasses import dataclass

from heatpump_component.core.schema.declarations import quantity, temperature
from heatpump_component.core.tracing import Real
from heatpump_component.ports import Ports
from heatpump_component.status import Status

_STATUS_CODES = ", ".join(f"{status.value} {status.label}" for status in Status)


def _mean_power(about: str) -> Real:
    field: Real = quantity("W", default=0.0, about=f"{about}; mean over the last step")
    return field


def _meter(about: str, unit: str = "J", shown: str = "kWh") -> Real:
    about = f"{about}; total since the simulation began"
    field: Real = quantity(unit, shown=shown, default=0.0, about=about)
    return field


def _counter(about: str) -> Real:
    field: Real = quantity(whole=True, low=0, default=0, about=about)
    return field


def _stop_counter(cause: str) -> Real:
    return _counter(f"Number of protection stops and refused starts because {cause}")


def _latent_flow() -> Real:
    return _mean_power(
        "Part of the cooling of the condenser's air that condenses moisture, and so does not "
        "lower the air's temperature"
    )


@dataclass(frozen=True, kw_only=True)
class PortFlow:
    """What happens to the stream at one port."""

    T_out: Real = temperature(
        default=0.0,
        about="Temperature of the stream that leaves this port; mean over the last step",
    )
    Q_flow: Real = _mean_power(
        "Heat flow at this port, positive out of the evaporator's stream and into any other stream"
    )
    dp: Real = quantity(
        "Pa",
        shown="kPa",
        difference=True,
        default=0.0,
        about="Pressure drop of the water or brine at its present flow; 0 if the machine states "
        "no pressure_drop for this port",
    )


@dataclass(frozen=True, kw_only=True)
class PortMeter(PortFlow):
    """A port's flow, with the heat that it has added up to."""

    Q: Real = _meter(
        "Heat at this port, positive out of the evaporator's stream and into any other stream"
    )


@dataclass(frozen=True, kw_only=True)
class Gauges:
    """The refrigerant circuit at one moment.

    While the compressor is off, all the refrigerant is shown as saturated at the temperature of
    the evaporator.
    """

    T_evaporating: Real = temperature(
        default=0.0, about="Evaporating temperature: the refrigerant's dew point at p_evaporating"
    )
    T_condensing: Real = temperature(
        default=0.0, about="Condensing temperature: the refrigerant's dew point at p_condensing"
    )
    T_discharge: Real = temperature(
        default=0.0, about="Temperature of the gas that leaves the compressor"
    )
    p_evaporating: Real = quantity(
        "Pa", shown="bar", default=0.0, about="Absolute pressure at the compressor's suction"
    )
    p_condensing: Real = quantity(
        "Pa", shown="bar", default=0.0, about="Absolute pressure at the compressor's discharge"
    )
    m_flow_refrigerant: Real = quantity(
        "kg/s", default=0.0, about="Mass flow of refrigerant through the compressor"
    )
    compressor_speed: Real = quantity(
        default=0.0,
        about="Speed at which the compressor runs, as a share of its rated speed; it is held "
        "within compressor.speed_range, and is 0 when off",
    )
    P_compressor: Real = quantity(
        "W",
        default=0.0,
        about="Power that the compressor takes from the mains, or from a gas engine's shaft, at "
        "the end of the last step",
    )


@dataclass(frozen=True, kw_only=True)
class Readings(Gauges):
    """What a steady point and a step both report, apart from their ports."""

    P_el: Real = _mean_power("Electric power of the whole machine, with built-in fans and standby")
    P_fan: Real = _mean_power("Electric power of the built-in fans, which is a part of P_el")
    P_fuel: Real = _mean_power("Fuel that the gas engine burns, by its lower heating value")
    status: Real = quantity(
        whole=True,
        low=0,
        high=max(Status),
        default=0,
        about=f"What the machine is doing, or why it has stopped: {_STATUS_CODES}",
    )


@dataclass(frozen=True, kw_only=True)
class OperatingPoint(Readings, Ports[PortFlow]):
    """The steady state at which the machine settles if its inputs stay constant.

    Each field may also be an array, with one element for each of many points.
    """

    evaporator: PortFlow = PortFlow()
    condenser: PortFlow = PortFlow()
    desuperheater: PortFlow = PortFlow()
    subcooler: PortFlow = PortFlow()
    engine: PortFlow = PortFlow()
    extrapolated: Real = quantity(
        whole=True,
        default=0,
        about="1 if the machine works outside the range of its calibration, or a part outside "
        "that of its data, as with too high a pressure ratio or too cold a brine; else 0",
    )
    Q_flow_latent: Real = _latent_flow()

    # The fields may be arrays, so these ratios multiply by their conditions, in place of `if`.

    @property
    def COP(self) -> Real:
        """The heat of condenser, desuperheater and subcooler over the electric power.

        It is zero unless an electric machine is heating.
        """
        is_heating = self.condenser.Q_flow >= 0
        is_electric = self.P_fuel == 0
        return self._per_power_input(self._refrigerant_heat) * is_heating * is_electric

    @property
    def EER(self) -> Real:
        """The heat taken from the condenser's stream over the electric power.

        It is zero unless an electric machine is cooling.
        """
        cooling = -self.condenser.Q_flow
        is_cooling = cooling > 0
        is_electric = self.P_fuel == 0
        return self._per_power_input(cooling) * is_cooling * is_electric

    @property
    def per_fuel(self) -> dict[str, Real]:
        """A gas engine's four ratios of useful heat flow to fuel plus electricity.

        `condenser` counts the refrigerant's heat, `heat` adds the engine's, `cold` counts the heat
        taken by the evaporator, and `heat_and_cold` counts all. None compares with an electric COP.
        """
        heat = self._refrigerant_heat + self.engine.Q_flow
        cold = self.evaporator.Q_flow
        useful = {
            "condenser": self._refrigerant_heat,
            "heat": heat,
            "cold": cold,
            "heat_and_cold": heat + cold,
        }
        return {name: self._per_power_input(Q_flow) for name, Q_flow in useful.items()}

    @property
    def _refrigerant_heat(self) -> Real:
        return self.condenser.Q_flow + self.desuperheater.Q_flow + self.subcooler.Q_flow

    def _per_power_input(self, Q_flow: Real) -> Real:
        """Return a heat flow over electricity plus fuel, or zero if the machine is not running."""
        is_running = self.status == Status.RUNNING
        # A machine at rest may take no power at all, so 1 W is added there to avoid 0 / 0.
        power_input = self.P_el + self.P_fuel + (1 - is_running)
        return is_running * Q_flow / power_input


@dataclass(frozen=True, kw_only=True)
class Stops:
    """How often protection has stopped the compressor or refused its start, for each reason."""

    high_pressure: Real = _stop_counter("the condensing pressure was too high")
    low_pressure: Real = _stop_counter("the evaporating pressure was too low")
    discharge_temperature: Real = _stop_counter("the gas after the compressor was too hot")
    envelope: Real = _stop_counter(
        "the compressor was outside its envelope, source or supply was beyond its limit, or the "
        "gas engine was overloaded"
    )
    no_flow: Real = _stop_counter("no stream was flowing to give the heat, or none to take it")
    freezing: Real = _stop_counter("the stream being cooled was too near its freezing point")


@dataclass(frozen=True, kw_only=True)
class Outputs(Readings, Ports[PortMeter]):
    """The machine after a step.

    Powers, heat flows and outlet temperatures are means over the step. Meters are totals since the
    start, and always close the energy balance:

        evaporator.Q + E_el + E_fuel
            = condenser.Q + desuperheater.Q + subcooler.Q + engine.Q + Q_loss + E_stored
    """

    evaporator: PortMeter = PortMeter()
    condenser: PortMeter = PortMeter()
    desuperheater: PortMeter = PortMeter()
    subcooler: PortMeter = PortMeter()
    engine: PortMeter = PortMeter()
    E_el: Real = _meter("Electricity of the whole machine, with built-in fans and standby")
    E_standby: Real = _meter("Electricity for standby, which is a part of E_el")
    E_fan: Real = _meter("Electricity of the built-in fans, which is a part of E_el")
    E_fuel: Real = _meter("Fuel that the gas engine has burnt, by its lower heating value")
    Q_cooling: Real = _meter("Heat taken from the condenser's stream in the cooling mode")
    Q_defrost: Real = _meter("Heat taken from the condenser's stream to defrost the outdoor coil")
    Q_loss: Real = _meter(
        "Energy that has reached no stream: the losses of compressor, gas engine, fans, "
        "exchangers, lines, standby and start-up"
    )
    E_stored: Real = _meter("Net heat that the exchangers' thermal masses have stored")
    run_time: Real = _meter("Time for which the compressor has run", unit="s", shown="h")
    extrapolation_time: Real = _meter(
        "Running time outside the range of the machine's calibration, or with a part outside that "
        "of its data, as with too high a pressure ratio or too cold a brine",
        unit="s",
        shown="h",
    )
    starts: Real = _counter("Number of times that the compressor has started")
    defrosts: Real = _counter("Number of defrosts of the outdoor coil that have begun")
    stops: Stops = Stops()
    Q_flow_latent: Real = _latent_flow()
    Q_latent: Real = _meter("Part of Q_cooling that has condensed moisture from the air")
