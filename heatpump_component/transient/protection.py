"""Protection: the limits at which the machine stops itself. A stop is behaviour, and not an error.

The limits are tested on the steady cycle that the inputs would lead to, so a start that would trip
is refused at once. The ends of the refrigerant's fitted properties are limits too, so nothing is
computed from extrapolated properties.

Source: our own. The defaults are our estimates, and those of the switches leave them out of action.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from heatpump_component.core.schema.declarations import (
    quantity,
    temperature,
    temperature_difference,
)
from heatpump_component.core.schema.units import DAY, MINUTE, ZERO_CELSIUS
from heatpump_component.core.tracing import Condition, Real, all_of, negate
from heatpump_component.cycle.circuit import Circuit
from heatpump_component.cycle.conditions import TRICKLE, Conditions
from heatpump_component.cycle.limits import Limit, in_bar, in_celsius
from heatpump_component.cycle.result import Cycle
from heatpump_component.parts.boiling import boiling_limit, boiling_margin
from heatpump_component.status import Status

_ON_THE_LIMIT = 0.05  # K; covers the rounding of a rating point that is set to a limit

# If a solved cycle meets several limits, the machine reports the first in this order.
_PRECEDENCE = (
    Status.NO_FLOW,
    Status.NOT_CONVERGED,
    Status.HIGH_PRESSURE,
    Status.LOW_PRESSURE,
    Status.FREEZING,
    Status.DISCHARGE_TEMPERATURE,
    Status.ENVELOPE,
    None,
)


@dataclass(frozen=True, kw_only=True)
class Protection:
    min_on_time: Real = quantity(
        "s",
        low=0,
        high=DAY,
        default=0.0,
        about="Shortest run of the compressor, unless a limit stops it sooner",
    )
    min_off_time: Real = quantity(
        "s",
        low=0,
        high=DAY,
        default=5 * MINUTE,
        about="Shortest rest of the compressor after a stop or a refused start",
    )
    high_pressure: Real = quantity(
        "Pa",
        shown="bar",
        low=1e3,
        high=200e5,
        default=200e5,
        about="Absolute condensing pressure above which the compressor stops",
    )
    low_pressure: Real = quantity(
        "Pa",
        shown="bar",
        low=0,
        high=100e5,
        default=0.0,
        about="Absolute evaporating pressure below which the compressor stops",
    )
    discharge_temperature: Real = temperature(
        celsius=(30, 400),
        default=ZERO_CELSIUS + 400,
        about="Temperature of the discharge gas above which the compressor stops",
    )
    freezing_margin: Real = temperature_difference(
        low=0,
        high=50,
        default=2.0,
        about="The compressor stops if a liquid that it cools comes this close to freezing",
    )
    min_source_temperature: Real | None = temperature(
        celsius=(-60, 100),
        default=None,
        about="Temperature of the entering source below which the machine does not heat (TOL of "
        "EN 14825); if left out, there is no such limit",
    )
    max_supply_temperature: Real | None = temperature(
        celsius=(0, 150),
        default=None,
        about="Temperature at the condenser's outlet above which the machine stops heating (WTOL "
        "of EN 14825); if left out, there is no such limit",
    )


def ranked_limits(
    protection: Protection,
    circuit: Circuit,
    conditions: Conditions,
    cycle: Cycle,
    *,
    cycle_limits: Sequence[Limit],
    has_converged: Condition,
    is_defrost: bool = False,
) -> list[Limit]:
    """Return the protection's limits and the cycle's own, the most important first.

    A defrost lasts only minutes. So it may leave the compressor's envelope, which is stated for
    continuous running. Its water cools gradually, and the caller follows that in time.
    """
    source = conditions.evaporator
    of_the_solution = [
        *_switches(protection, cycle),
        *cycle_limits,
        _boiling(conditions, cycle),
        *_compressor_limits(circuit, cycle, is_defrost),
    ]
    if conditions.condensing_port == "condenser":
        of_the_solution += _heating_range(protection, conditions, cycle)
    if not is_defrost:
        of_the_solution.append(_freezing(protection, conditions, "leave", cycle.T_source_out))
    return [
        # These need no solution, so they hold even where the solver has found none.
        *_flow_limits(conditions),
        _freezing(protection, conditions, "enter", source.T_in),
        Limit(
            name="convergence",
            is_met=negate(has_converged),
            stop=Status.NOT_CONVERGED,
            reason=lambda: "the cycle solver did not converge",
        ),
        *sorted(of_the_solution, key=lambda limit: _PRECEDENCE.index(limit.stop)),
    ]


def _flow_limits(conditions: Conditions) -> Iterator[Limit]:
    yield Limit(
        name="flow of the source",
        is_met=conditions.evaporator_lacks_flow,
        stop=Status.NO_FLOW,
        reason=lambda: f"the {conditions.evaporating_port} needs a flow to take heat from",
    )
    has_no_sink, sinks = conditions.condenser_lacks_flow, conditions.condensing_port
    if conditions.desuperheater:
        has_no_sink = all_of(has_no_sink, conditions.desuperheater.m_flow < TRICKLE)
        sinks += " or the desuperheater"
    yield Limit(
        name="flow of the sink",
        is_met=has_no_sink,
        stop=Status.NO_FLOW,
        reason=lambda: f"the {sinks} needs a flow to give heat to",
    )


def _switches(protection: Protection, cycle: Cycle) -> Iterator[Limit]:
    yield Limit(
        name="high-pressure switch",
        is_met=cycle.p_condensing > protection.high_pressure,
        stop=Status.HIGH_PRESSURE,
        reason=lambda: (
            f"it needs {in_bar(cycle.p_condensing)} or more; "
            f"protection.high_pressure is {in_bar(protection.high_pressure)}"
        ),
    )
    yield Limit(
        name="low-pressure switch",
        is_met=cycle.p_evaporating < protection.low_pressure,
        stop=Status.LOW_PRESSURE,
        reason=lambda: (
            f"it needs {in_bar(cycle.p_evaporating)} or less; "
            f"protection.low_pressure is {in_bar(protection.low_pressure)}"
        ),
    )
    yield Limit(
        name="discharge thermostat",
        is_met=cycle.T_discharge > protection.discharge_temperature,
        stop=Status.DISCHARGE_TEMPERATURE,
        reason=lambda: (
            f"the gas would reach {in_celsius(cycle.T_discharge)}; "
            f"protection.discharge_temperature is {in_celsius(protection.discharge_temperature)}"
        ),
    )


def _heating_range(protection: Protection, conditions: Conditions, cycle: Cycle) -> Iterator[Limit]:
    """Yield the limits that a maker declares for heating. A point just on one still runs."""
    T_source = conditions.evaporator.T_in
    if (T_lowest := protection.min_source_temperature) is not None:
        yield Limit(
            name="coldest source",
            is_met=T_source < T_lowest - _ON_THE_LIMIT,
            stop=Status.ENVELOPE,
            reason=lambda: (
                f"the source is at {in_celsius(T_source)}; protection.min_source_temperature is "
                f"{in_celsius(T_lowest)}"
            ),
        )
    if (T_highest := protection.max_supply_temperature) is not None:
        T_supply = conditions.condenser.T_out(cycle.Q_flow.condenser)
        yield Limit(
            name="hottest supply",
            is_met=all_of(
                negate(conditions.condenser_lacks_flow), T_supply > T_highest + _ON_THE_LIMIT
            ),
            stop=Status.ENVELOPE,
            reason=lambda: (
                f"the supply would reach {in_celsius(T_supply)}; "
                f"protection.max_supply_temperature is {in_celsius(T_highest)}"
            ),
        )


def _freezing(protection: Protection, conditions: Conditions, verb: str, T: Real) -> Limit:
    """`T` is the temperature at which the source would `verb`: enter or leave."""
    fluid = conditions.evaporator.fluid
    return Limit(
        name=f"source would {verb} near freezing",
        is_met=T < fluid.T_freezing + protection.freezing_margin,
        stop=Status.FREEZING,
        reason=lambda: (
            f"{fluid.name} would {verb} at {in_celsius(T)}; it freezes at "
            f"{in_celsius(fluid.T_freezing)}, and protection.freezing_margin is "
            f"{protection.freezing_margin:g} K"
        ),
    )


def _boiling(conditions: Conditions, cycle: Cycle) -> Limit:
    """Steam would blanket the condenser's plates, and the pressure would run away."""
    sink = conditions.condenser
    h_gain = cycle.Q_flow.condenser / sink.m_flow
    return Limit(
        name="boiling in the condenser",
        is_met=all_of(h_gain > 0, boiling_margin(sink, h_gain, cycle.T_condensing) < 0),
        stop=Status.HIGH_PRESSURE,
        reason=lambda: (
            f"{sink.fluid.name} would leave the {conditions.condensing_port} at "
            f"{in_celsius(sink.T_out(cycle.Q_flow.condenser))}; it boils at "
            f"{in_celsius(boiling_limit(sink, cycle.T_condensing))}, so it needs more flow"
        ),
    )


def _compressor_limits(circuit: Circuit, cycle: Cycle, is_defrost: bool) -> Iterator[Limit]:
    compression = cycle.compression

    def lift() -> str:
        low, high = in_celsius(cycle.T_evaporating), in_celsius(cycle.T_condensing)
        return f"from {low} to {high} (dew points)"

    if engine := circuit.engine:
        yield Limit(
            name="engine's power",
            is_met=negate(engine.can_drive(compression.power, compression.speed)),
            stop=Status.ENVELOPE,
            reason=lambda: (
                f"the compressor needs {compression.power / 1e3:.1f} kW, beyond engine.max_power"
            ),
        )
    if (envelope := circuit.compressor.envelope) and not is_defrost:
        yield Limit(
            name="compressor's envelope",
            is_met=negate(envelope.contains(cycle.T_evaporating, cycle.T_condensing)),
            stop=Status.ENVELOPE,
            reason=lambda: f"the compressor cannot work {lift()}, outside compressor.envelope",
        )
    # A host can set efficiencies that no machine file would pass.
    yield Limit(
        name="compressor's power",
        is_met=negate(compression.power > 0),
        stop=Status.ENVELOPE,
        reason=lambda: f"the compressor's data give no positive power {lift()}",
    )
    lowest, highest = circuit.compressor.pressure_ratio_range
    yield Limit(
        name="compressor's pressure ratio",
        is_met=negate(compression.ratio_in_range),
        reason=lambda: (
            f"the pressure ratio is {cycle.p_condensing / cycle.p_evaporating:.2f}, so the "
            "efficiencies are held at the end of compressor.pressure_ratio_range "
            f"({lowest:g} to {highest:g})"
        ),
    )
