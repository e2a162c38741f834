"""The refrigerant circuit, evaluated for a guess of its three unknowns.

    compressor -> desuperheater -> condenser -> subcooler -> expansion valve -> evaporator

Exchangers are isobaric and in counterflow, the valve is isenthalpic, and the superheat after the
evaporator and the subcooling after the condenser are fixed.

Source: Sedlář, Broum, Matuška and Šourek, "Model of a Heat Pump with Heat Output at Three Levels".
"""

from dataclasses import dataclass, replace

from heatpump_component.core.declarations import (
    choice,
    quantity,
    section,
    temperature_difference,
)
from heatpump_component.core.tracing import (
    Condition,
    Real,
    all_of,
    log,
    maximum,
    minimum,
    where,
)
from heatpump_component.cycle.compressor import Compression, Compressor
from heatpump_component.cycle.exchanger import Exchanger, WaterSide, water_side
from heatpump_component.cycle.subcooler import subcooler_heat
from heatpump_component.cycle.suction_exchanger import SuctionExchanger
from heatpump_component.cycle.zones import Knot, condensing_knots, evaporating_knots, margin
from heatpump_component.ports import Inputs, Ports
from heatpump_component.properties import Refrigerant, Saturation, Vapour, refrigerant
from heatpump_component.properties.refrigerants import LARGEST_SUCTION_SUPERHEAT

TRICKLE = 1e-6
"""The flow [kg/s] below which the evaporator or the condenser counts as dry."""

_SLIVER = 1e-3  # J/kg; the least change of enthalpy in an exchanger, so that zones have shares
_KELVIN_PER_LOG_PRESSURE = 30.0  # puts the lift on the scale of the other residuals
_SUCTION_PASSES = 3
_TYPICAL_DRIVE = 10.0  # K
_STEEP = 10.0  # keeps a residual out of Newton's way until it is close to its root


@dataclass(frozen=True, kw_only=True)
class Circuit:
    """The parts through which the refrigerant flows."""

    refrigerant: str = choice(about="A fluid or a blend of CoolProp, such as R290 or R454B")
    superheat: Real = temperature_difference(
        low=0, high=40, default=5.0, about="Above dew, after the evaporator"
    )
    subcooling: Real = temperature_difference(
        low=0, high=30, default=2.0, about="Below bubble, after the condenser"
    )
    min_pressure_ratio: Real = quantity(
        low=1.05, high=5, default=1.5, about="Kept at small lift, for the valve (an estimate)"
    )
    compressor: Compressor = section(about="The compressor")
    evaporator: Exchanger = section(about="Takes heat from the source")
    condenser: Exchanger = section(about="Gives heat at the middle level")
    desuperheater: Exchanger | None = section(
        default=None, about="Gives heat at the high level, before the condenser; optional"
    )
    subcooler: Exchanger | None = section(
        default=None, about="Gives heat at the low level, after the condenser; optional"
    )

    suction_exchanger: SuctionExchanger | None = section(
        default=None, about="The liquid line superheats the suction gas; optional"
    )

    def exchanger(self, port: str) -> Exchanger | None:
        found: Exchanger | None = getattr(self, port)
        return found


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """What the surroundings impose on the circuit."""

    speed: Real
    evaporator: WaterSide
    condenser: WaterSide
    desuperheater: WaterSide | None
    subcooler: WaterSide | None
    condenser_is_dry: Condition


def conditions_of(circuit: Circuit, inputs: Inputs, speed: Real) -> Conditions:
    def main_side(exchanger: Exchanger, port: str) -> WaterSide:
        # These two must take whatever duty is left, which needs some flow to divide by.
        wetted = replace(inputs[port], m_flow=maximum(inputs[port].m_flow, TRICKLE))
        return water_side(exchanger, wetted)

    def optional_side(exchanger: Exchanger | None, port: str) -> WaterSide | None:
        return None if exchanger is None else water_side(exchanger, inputs[port])

    return Conditions(
        speed=circuit.compressor.held_speed(speed),
        evaporator=main_side(circuit.evaporator, "evaporator"),
        condenser=main_side(circuit.condenser, "condenser"),
        desuperheater=optional_side(circuit.desuperheater, "desuperheater"),
        subcooler=optional_side(circuit.subcooler, "subcooler"),
        condenser_is_dry=inputs.condenser.m_flow < TRICKLE,
    )


@dataclass(frozen=True, kw_only=True)
class Unknowns:
    """The unknowns, or their residuals, each of which rises with its unknown. All in kelvin."""

    T_evaporating: Real
    T_condensing: Real
    desuperheater_drive: Real


@dataclass(frozen=True, kw_only=True)
class Cycle:
    """The steady state of the circuit. Heat flows are the refrigerant's, in the ports' signs."""

    T_evaporating: Real
    T_condensing: Real
    T_discharge: Real
    p_evaporating: Real
    p_condensing: Real
    compression: Compression
    Q_flow: Ports[Real]
    T_source_out: Real
    discharge_within_fit: Condition


def evaluate(circuit: Circuit, conditions: Conditions, guess: Unknowns) -> tuple[Unknowns, Cycle]:
    """Follow the refrigerant once around the circuit, and return the residuals and the cycle."""
    fluid = refrigerant(circuit.refrigerant)
    low, high = fluid.saturation(guess.T_evaporating), fluid.saturation(guess.T_condensing)

    evaporated = fluid.superheated(low, circuit.superheat)
    condensate = Knot(
        fluid.h_subcooled(high, circuit.subcooling), high.T_bubble - circuit.subcooling
    )
    suction, compression, Q_subcooler = _suck(
        circuit, conditions, low, high, evaporated, condensate
    )
    m_flow = compression.m_flow
    h_discharge = maximum(compression.h_discharge, condensate.h + 2 * _SLIVER)
    discharge = Knot(h_discharge, fluid.T_at_enthalpy(high, h_discharge))
    rejection = _Rejection(high, discharge, condensate, m_flow)

    Q_desuperheater, desuperheater_margin, desuperheated = (
        0.0,
        -guess.desuperheater_drive,
        discharge,
    )
    if side := conditions.desuperheater:
        side = side.carrying(m_flow, "vapour")
        drive = guess.desuperheater_drive * rejection.usable_share(side)
        Q_desuperheater = drive * side.conductance
        desuperheated = rejection.after(fluid, Q_desuperheater)
        knots = condensing_knots(high, desuperheated, discharge)
        desuperheater_margin = margin(side, knots, drive, sign=1)

    # The condenser takes the rest. The pressure could fall if it has margin, or nothing is left.
    side, is_dry = conditions.condenser.carrying(m_flow, "two_phase"), conditions.condenser_is_dry
    Q_left = rejection.Q_flow - Q_desuperheater
    Q_condenser = where(is_dry, 0.0, maximum(Q_left, 0))
    knots = condensing_knots(high, condensate, desuperheated)
    condenser_margin = margin(side, knots, Q_condenser / side.conductance, sign=1)
    overdrawn = -_STEEP * Q_left / (side.conductance * rejection.usable_share(side))
    without_condenser = desuperheater_margin - _TYPICAL_DRIVE * Q_left / rejection.Q_flow
    spare_pressure = where(is_dry, without_condenser, maximum(condenser_margin, overdrawn))
    spare_lift = _KELVIN_PER_LOG_PRESSURE * log(high.p / (low.p * circuit.min_pressure_ratio))

    side = conditions.evaporator.carrying(m_flow, "two_phase")
    h_throttled = condensate.h - Q_subcooler / m_flow - (suction.h - evaporated.h)
    Q_evaporator = m_flow * (evaporated.h - h_throttled)
    throttled = Knot(minimum(h_throttled, evaporated.h - _SLIVER), low.T_two_phase(h_throttled))
    knots = evaporating_knots(low, Knot(evaporated.h, evaporated.T), throttled)
    evaporator_margin = margin(side, knots, maximum(Q_evaporator, 0) / side.conductance, sign=-1)

    residuals = Unknowns(
        T_evaporating=-evaporator_margin,
        T_condensing=minimum(spare_pressure, spare_lift),
        desuperheater_drive=-desuperheater_margin,
    )
    return residuals, Cycle(
        T_evaporating=low.T_dew,
        T_condensing=high.T_dew,
        T_discharge=discharge.T,
        p_evaporating=low.p,
        p_condensing=high.p,
        compression=compression,
        Q_flow=Ports(
            evaporator=Q_evaporator,
            condenser=Q_condenser,
            desuperheater=rejection.Q_flow - Q_condenser if conditions.desuperheater else 0.0,
            subcooler=Q_subcooler,
        ),
        T_source_out=side.liquid.T(side.h_in - Q_evaporator / side.m_flow),
        discharge_within_fit=all_of(
            discharge.h - high.h_dew <= fluid.range.h_above_dew_max,
            suction.s - high.s_dew <= fluid.range.s_above_dew_max,
        ),
    )


def _suck(
    circuit: Circuit,
    conditions: Conditions,
    low: Saturation,
    high: Saturation,
    evaporated: Vapour,
    condensate: Knot,
) -> tuple[Vapour, Compression, Real]:
    """Return the suction gas, its compression and the subcooler's heat.

    Through a suction exchanger each depends on the others, but so weakly that a few passes do.
    """
    fluid, suction = refrigerant(circuit.refrigerant), evaporated
    for remaining in reversed(range(_SUCTION_PASSES if circuit.suction_exchanger else 1)):
        compression = circuit.compressor.compress(fluid, suction, low, high, conditions.speed)
        Q_subcooler, T_liquid = 0.0, condensate.T
        if side := conditions.subcooler:
            side = side.carrying(compression.m_flow, "liquid")
            Q_subcooler, T_liquid = subcooler_heat(
                side, fluid, high, condensate, compression.m_flow
            )
        if remaining and circuit.suction_exchanger:
            superheat = circuit.suction_exchanger.superheat(
                fluid, low, high, evaporated, T_liquid, compression.m_flow, suction.T - low.T_dew
            )
            suction = fluid.superheated(low, superheat)
    if circuit.suction_exchanger:
        is_fitted = suction.T - low.T_dew < LARGEST_SUCTION_SUPERHEAT - 1e-6
        compression = replace(compression, within_map=all_of(compression.within_map, is_fitted))
    return suction, compression, Q_subcooler


@dataclass(frozen=True)
class _Rejection:
    """The way from the compressor to the condenser's outlet, which two exchangers share."""

    at: Saturation
    discharge: Knot
    condensate: Knot
    m_flow: Real

    @property
    def Q_flow(self) -> Real:
        return self.m_flow * (self.discharge.h - self.condensate.h)

    def usable_share(self, side: WaterSide) -> Real:
        """Scale down an oversized exchanger, so that a kelvin of drive stays a modest duty."""
        return 1 / (1 + _TYPICAL_DRIVE * side.conductance / self.Q_flow)

    def after(self, fluid: Refrigerant, Q_taken: Real) -> Knot:
        """Return the refrigerant once it has given this heat.

        A guess may take more than there is. The temperature then goes on falling, so that taking
        more always costs margin.
        """
        at, condensate = self.at, self.condensate
        h = maximum(self.discharge.h - _SLIVER - Q_taken / self.m_flow, condensate.h + _SLIVER)
        liquid_share = maximum(at.h_bubble - h, 0) / maximum(at.h_bubble - condensate.h, _SLIVER)
        subcooling = liquid_share * (at.T_bubble - condensate.T)
        overdraft = _TYPICAL_DRIVE * maximum(Q_taken / self.Q_flow - 1, 0)
        return Knot(h, fluid.T_at_enthalpy(at, h) - subcooling - overdraft)
