"""The single-stage cycle below the critical pressure, with heat given at three levels.

    compressor -> desuperheater -> condenser -> subcooler -> expansion valve -> evaporator

An optional suction exchanger passes heat from the liquid before the valve to the gas before the
compressor, and optional lines lie between the parts. Each part's equations are in `parts`. Given
a guess of four unknowns, `go_round` goes once through them all. Four conditions then remain:

| Unknown | Is right when |
|---|---|
| Evaporating dew point | the evaporator passes just the refrigerant's heat, or is throttled |
| Condensing dew point | the condenser passes the heat that is left, or the lift is at its floor |
| Desuperheater's duty | the desuperheater passes just that heat |
| Superheat at the compressor | the suction exchanger gives just that superheat |

The unknown of a part that the machine lacks stays at zero.

Source: Sedlář et al., "Model of a Heat Pump with Heat Output at Three Levels". Exchangers are
isobaric and in counterflow, the valve is isenthalpic, and superheat and subcooling are fixed.
Range: that of the refrigerant's fitted properties. `SingleStage.limits` names each of its ends.
"""

from dataclasses import dataclass

from heatpump_component.core.tracing import Condition, Real, all_of, clip, minimum, negate
from heatpump_component.cycle.circuit import Circuit
from heatpump_component.cycle.conditions import Conditions
from heatpump_component.cycle.limits import Limit, in_bar, in_celsius
from heatpump_component.cycle.result import Cycle
from heatpump_component.cycle.solver import TOLERANCE, Bisection, Search, Substitution
from heatpump_component.parts.compressors.compressor import Compression
from heatpump_component.parts.compressors.liquid_cooling import cooled_by_liquid
from heatpump_component.parts.evaporator import Evaporation, evaporate
from heatpump_component.parts.heat_rejection import (
    Condensation,
    Desuperheating,
    HotSide,
    condense,
    desuperheat,
    hot_side,
)
from heatpump_component.parts.line_flow import (
    LARGEST_DROP,
    LineFlow,
    Station,
    Stretches,
)
from heatpump_component.parts.subcooler import Subcooling, subcool
from heatpump_component.parts.valve import lift_margin
from heatpump_component.parts.zones import ZoneEnd
from heatpump_component.ports import Exchangers
from heatpump_component.properties import Refrigerant, Saturation, Vapour, refrigerant
from heatpump_component.properties.refrigerants import LARGEST_SUCTION_SUPERHEAT
from heatpump_component.status import Status

_LARGEST_SCALED_DUTY = 500.0  # K; more than any discharge gas is above any water


@dataclass(frozen=True, kw_only=True)
class Unknowns:
    """The unknowns in kelvin, or their residuals, each of which rises with its unknown.

    The defaults are a guess for a cold start, and count from `SingleStage.origin`.
    """

    T_evaporating: Real = -7.0
    T_condensing: Real = 6.0
    desuperheater_scaled_duty: Real = 10.0
    """The desuperheater's heat flow over its damped conductance, as `heat_rejection` defines it."""
    suction_superheat: Real = 15.0
    """At the compressor, after a suction exchanger."""


@dataclass(frozen=True, kw_only=True)
class Round:
    """What the refrigerant meets in one round of the circuit, in that order."""

    low: Saturation
    high: Saturation
    superheated: Vapour
    """Before any suction exchanger, as `suction` is after it."""
    suction: Vapour
    compression: Compression
    T_discharge: Real
    hot: HotSide
    desuperheater: Desuperheating
    condenser: Condensation
    subcooler: Subcooling
    evaporator: Evaporation
    lines: Stretches


@dataclass(frozen=True, kw_only=True)
class SingleStageCycle(Cycle):
    """The cycle, with the flags that only the way round the circuit can give."""

    discharge_in_range: Condition
    suction_superheat_in_range: Condition
    line_drops_in_range: Condition
    line_heat_in_range: Condition


@dataclass(frozen=True)
class SingleStage:
    circuit: Circuit
    conditions: Conditions

    @property
    def fluid(self) -> Refrigerant:
        return refrigerant(self.circuit.refrigerant)

    def go_round(self, x: Unknowns) -> Round:
        """Follow the refrigerant once around the circuit, from the compressor's inlet."""
        circuit, conditions, fluid = self.circuit, self.conditions, self.fluid
        low = fluid.saturation(x.T_evaporating)
        high = fluid.saturation(x.T_condensing)

        # Suction exchanger, gas side
        suction = superheated = fluid.superheated(low, circuit.superheat)
        if circuit.suction_exchanger:
            suction = fluid.superheated(low, x.suction_superheat)

        # Compressor
        compression = circuit.compressor.compress(fluid, suction, low, high, conditions.speed)
        m_flow = compression.m_flow
        T_discharge = fluid.T_at_enthalpy(high, compression.h_discharge)
        lines = self._lines(m_flow).near_compressor(suction.T, T_discharge)
        hot_gas_line = lines.hot_gas(Station("compressor", high, compression.h_discharge))

        # Desuperheater and condenser
        at, h_gas = hot_gas_line.outlet.at, hot_gas_line.outlet.h
        hot = hot_side(fluid, at, h_gas, m_flow, circuit.subcooling, circuit.flash_gas)
        if (T_held := circuit.compressor.T_discharge_held) is not None:
            hot = cooled_by_liquid(hot, T_held)
        desuperheater = desuperheat(conditions.desuperheater, hot, x.desuperheater_scaled_duty)
        condenser = condense(
            conditions.condenser, conditions.condenser_lacks_flow, hot, desuperheater
        )

        # Subcooler
        subcooler = subcool(conditions.subcooler, fluid, at, hot.liquid, m_flow)

        # Suction exchanger, liquid side
        h_liquid = subcooler.outlet.h - (suction.h - superheated.h)
        lines = lines.near_outdoor_coil(hot.hot_gas.T, hot.liquid.T, low.T_dew)
        liquid_line = lines.liquid(Station("suction_exchanger", at, h_liquid))

        # Expansion valve. After it, the pressures are found backwards from the compressor.
        h_throttled = liquid_line.outlet.h
        suction_line = lines.suction(Station("evaporator", low, superheated.h), h_throttled)
        at, h_evaporated = suction_line.inlet.at, suction_line.inlet.h
        wet_line = lines.wet(at, h_throttled)

        # Evaporator
        T_evaporated = fluid.T_at_enthalpy(at, h_evaporated) if circuit.lines else superheated.T
        evaporator = evaporate(
            conditions.evaporator,
            at,
            wet_line.outlet.h,
            ZoneEnd(h_evaporated, T_evaporated),
            m_flow,
        )

        return Round(
            low=low,
            high=high,
            superheated=superheated,
            suction=suction,
            compression=compression,
            T_discharge=T_discharge if circuit.lines else hot.hot_gas.T,
            hot=hot,
            desuperheater=desuperheater,
            condenser=condenser,
            subcooler=subcooler,
            evaporator=evaporator,
            lines=Stretches(hot_gas_line, liquid_line, wet_line, suction_line),
        )

    def evaluate(self, x: Unknowns) -> tuple[Unknowns, SingleStageCycle]:
        """Return the residuals, and the cycle as it would be if they were zero."""
        found = self.go_round(x)
        superheat = self._superheat_reached(found, x.suction_superheat)
        valve_ratio = found.lines.valve_pressure_ratio if self.circuit.lines else None
        lift = lift_margin(found.low.p, found.high.p, self.circuit.min_pressure_ratio, valve_ratio)
        residuals = Unknowns(
            T_evaporating=-found.evaporator.margin.kelvin,
            # The smaller margin decides: the dew point falls until one of the two is used up.
            T_condensing=minimum(found.condenser.margin.kelvin, lift),
            desuperheater_scaled_duty=-found.desuperheater.margin.kelvin,
            suction_superheat=x.suction_superheat - superheat,
        )
        return residuals, self._cycle(found, superheat)

    def bounds(self) -> tuple[Unknowns, Unknowns]:
        coldest, hottest = self.fluid.range.T_dew_min, self.fluid.range.T_dew_max
        lowest = Unknowns(
            T_evaporating=coldest,
            T_condensing=coldest,
            desuperheater_scaled_duty=0.0,
            suction_superheat=0.0,
        )
        throttled = self.circuit.max_evaporating_temperature
        highest = Unknowns(
            T_evaporating=hottest if throttled is None else clip(throttled, coldest, hottest),
            T_condensing=hottest,
            desuperheater_scaled_duty=_LARGEST_SCALED_DUTY,
            suction_superheat=LARGEST_SUCTION_SUPERHEAT,
        )
        return lowest, highest

    def origin(self) -> Unknowns:
        """A guess counts its dew points from the inlets, so that it follows them as they change."""
        return Unknowns(
            T_evaporating=self.conditions.evaporator.T_in,
            T_condensing=self.conditions.condenser.T_in,
            desuperheater_scaled_duty=0.0,
            suction_superheat=0.0,
        )

    def fallback(self) -> Search:
        """At a given condensing dew point, the low side does not depend on the desuperheater."""
        suction = (Substitution("suction_superheat"),) if self.circuit.suction_exchanger else ()
        sharing = (Bisection("desuperheater_scaled_duty"),) if self.circuit.desuperheater else ()
        return Bisection(
            "T_condensing", inner=(Bisection("T_evaporating", inner=suction), *sharing)
        )

    def limits(self, cycle: SingleStageCycle) -> list[Limit]:
        """Return where this cycle's equations end. The machine's protection adds its own limits."""
        fitted = self.fluid.range
        fit_ends = f"where the properties of {self.circuit.refrigerant} end"
        return [
            Limit(
                name="highest dew point",
                is_met=cycle.T_condensing > fitted.T_dew_max - TOLERANCE,
                stop=Status.HIGH_PRESSURE,
                reason=lambda: (
                    f"it would condense above {in_celsius(fitted.T_dew_max)} "
                    f"({in_bar(cycle.p_condensing)}), {fit_ends}"
                ),
            ),
            Limit(
                name="lowest dew point",
                is_met=cycle.T_evaporating < fitted.T_dew_min + TOLERANCE,
                stop=Status.LOW_PRESSURE,
                reason=lambda: (
                    f"it would evaporate below {in_celsius(fitted.T_dew_min)} "
                    f"({in_bar(cycle.p_evaporating)}), {fit_ends}"
                ),
            ),
            Limit(
                name="hottest vapour",
                is_met=negate(cycle.discharge_in_range),
                stop=Status.DISCHARGE_TEMPERATURE,
                reason=lambda: (
                    f"the gas would reach {in_celsius(cycle.T_discharge)}; past {fit_ends}"
                ),
            ),
            Limit(
                name="nothing to evaporate",
                is_met=cycle.Q_flow.evaporator <= 0,
                stop=Status.ENVELOPE,
                reason=lambda: (
                    f"throttled from {in_celsius(cycle.T_condensing)} to "
                    f"{in_celsius(cycle.T_evaporating)} (dew points), no liquid would be left"
                ),
            ),
            Limit(
                name="pressure drop in the lines",
                is_met=negate(cycle.line_drops_in_range),
                reason=lambda: (
                    f"a part of the lines loses over {100 * LARGEST_DROP:g} % of the pressure"
                ),
            ),
            Limit(
                name="heat of the lines",
                is_met=negate(cycle.line_heat_in_range),
                reason=lambda: "a pipe of the lines has too small a flow for its conductance",
            ),
            Limit(
                name="suction superheat",
                is_met=negate(cycle.suction_superheat_in_range),
                reason=lambda: (
                    f"the suction exchanger is held at {LARGEST_SUCTION_SUPERHEAT:g} K of superheat"
                ),
            ),
        ]

    def _lines(self, m_flow: Real) -> LineFlow:
        conditions = self.conditions
        return LineFlow(
            lines=self.circuit.lines,
            fluid=self.fluid,
            m_flow=m_flow,
            evaporating_port=conditions.evaporating_port,
            condensing_port=conditions.condensing_port,
            T_around={"outdoors": conditions.T_outdoors, "indoors": conditions.T_indoors},
        )

    def _superheat_reached(self, found: Round, guess: Real) -> Real:
        if (exchanger := self.circuit.suction_exchanger) is None:
            return 0.0
        T_liquid, m_flow = found.subcooler.outlet.T, found.compression.m_flow
        return exchanger.superheat(
            self.fluid, found.low, found.superheated, found.hot.at, T_liquid, m_flow, guess
        )

    def _cycle(self, found: Round, suction_superheat: Real) -> SingleStageCycle:
        fitted, compression = self.fluid.range, found.compression
        # The difference keeps the balance exact, where the solver's own duty has its tolerance.
        Q_desuperheater = found.hot.Q_flow - found.condenser.Q_flow
        h_gain = found.lines.h_gain(h_hot_gas=found.hot.hot_gas.h)
        h_discharge = compression.h_discharge if self.circuit.lines else found.hot.hot_gas.h
        return SingleStageCycle(
            T_evaporating=found.low.T_dew,
            T_condensing=found.high.T_dew,
            T_discharge=found.T_discharge,
            p_evaporating=found.low.p,
            p_condensing=found.high.p,
            compression=compression,
            Q_flow=Exchangers(
                evaporator=found.evaporator.Q_flow,
                condenser=found.condenser.Q_flow,
                desuperheater=Q_desuperheater if self.circuit.desuperheater else 0.0,
                subcooler=found.subcooler.Q_flow,
            ),
            line_loss=-compression.m_flow * h_gain if self.circuit.lines else 0.0,
            T_source_out=found.evaporator.T_stream_out,
            condensate=found.evaporator.condensate,
            T_surface=found.evaporator.T_surface,
            has_converged=all_of(
                found.condenser.margin.has_converged, found.evaporator.margin.has_converged
            ),
            discharge_in_range=all_of(
                h_discharge - found.high.h_dew <= fitted.h_above_dew_max,
                found.suction.s - found.high.s_dew <= fitted.s_above_dew_max,
            ),
            suction_superheat_in_range=suction_superheat < LARGEST_SUCTION_SUPERHEAT,
            line_drops_in_range=found.lines.drops_in_range,
            line_heat_in_range=found.lines.heat_in_range,
        )
