"""What the machine does while its compressor runs: heating, cooling or defrosting.

This module solves the steady cycle, and turns it into the powers at the machine's ports:

    into_gas = compressor's power - its own losses - loss of the lines
    electric = fans + compressor's power,  or with a gas engine:  fans + its auxiliary power
    lost = electric + fuel - into_gas - heat recovered from the engine

All are in watts, and these are plain balances. What the streams then receive over time is in
`metering`.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from heatpump_component.core.schema.records import numbers, rebuild
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.core.tracing import Condition, Real, all_of, branch, negate
from heatpump_component.cycle.conditions import Conditions, conditions_of, main_ports
from heatpump_component.cycle.kinds import COLD_START, Guess, Trend, problem_of, solve_cycle
from heatpump_component.cycle.limits import Limit, in_celsius, is_extrapolated, status_of
from heatpump_component.cycle.result import Cycle
from heatpump_component.machine import Machine
from heatpump_component.outputs import Gauges
from heatpump_component.parts.exchanger import Exchanger
from heatpump_component.parts.law import FLOW_RATIO_RANGE
from heatpump_component.ports import EXCHANGERS, Inputs, Ports, Stream, for_each_port, into_stream
from heatpump_component.properties import secondary_fluid
from heatpump_component.properties.moist_air import EVAPORATION_HEAT
from heatpump_component.transient.protection import ranked_limits
from heatpump_component.transient.thermal_mass import thermal_mass

_NO_HEAT: Ports[Real] = for_each_port(lambda _: 0.0)

# Melting frost stays at 0 degC. A stream at 0 degC with this many times the fan's flow hardly
# warms, and so stands in for it. The number is our choice.
_MELTING_FLOW_FACTOR = 20


@dataclass(frozen=True, kw_only=True)
class Powers:
    """Steady flows of energy, in W."""

    Q_flow: Ports[Real] = _NO_HEAT
    """Out of the evaporator's stream, and into every other port's stream."""
    latent: Ports[Real] = _NO_HEAT
    """The heat that a stream's moisture gives as it condenses, which does not cool the stream."""
    into_gas: Real = 0.0
    """What the compressor adds to the refrigerant, less what the lines lose."""
    electric: Real = 0.0
    """With the fans, and without standby."""
    fans: Real = 0.0
    fuel: Real = 0.0

    @property
    def lost(self) -> Real:
        """The part of electricity and fuel that reaches no stream."""
        return self.electric + self.fuel - self.into_gas - self.Q_flow.engine

    def sensible(self, port: str) -> Real:
        """Return the heat flow that warms a port's stream; it is negative if it cools it."""
        return into_stream(port) * self.Q_flow[port] + self.latent[port]

    def in_the_field(self, allowance: Real) -> "Powers":
        """Return the powers with a `field_allowance` on the electricity, which gives no heat."""
        return replace(self, electric=(1 + allowance) * self.electric)

    def mixed(self, other: "Powers", share: Real) -> "Powers":
        """Return the mean powers over a time of which the other powers have this share."""
        pairs = zip(numbers(self), numbers(other), strict=True)
        return rebuild(self, (own + share * (theirs - own) for own, theirs in pairs))


@dataclass(frozen=True, kw_only=True)
class Operation:
    """The machine in steady running. The defaults are a compressor at rest."""

    powers: Powers = Powers()
    gauges: Gauges = Gauges()
    extrapolated: Condition = False
    condensate: Real = 0.0
    """Moisture that the outdoor coil takes from the air in heating, in kg/s."""
    T_surface: Real = 0.0
    """Of the coil in which the refrigerant evaporates."""


@dataclass(frozen=True, kw_only=True)
class Attempt:
    """How the machine would run, and its status: `RUNNING`, or the limit that forbids it."""

    operation: Operation
    status: Real
    next_guess: Guess
    next_trend: Trend | None = None


def attempt(
    machine: Machine,
    inputs: Inputs,
    speed: Real,
    guess: Guess,
    open_share: Real = 1.0,
    trend: Trend | None = None,
) -> Attempt:
    """Solve the cycle in the mode asked for, with this share of the outdoor coil free of frost."""

    def heating(machine: Machine, share: Real, *others: Any) -> Attempt:
        frosted = replace(machine.evaporator, UA=share * machine.evaporator.UA)
        return _attempt(replace(machine, evaporator=frosted), *others, is_reversed=False)

    def cooling(machine: Machine, _: Real, *others: Any) -> Attempt:
        return _attempt(machine, *others, is_reversed=True)

    operands = machine, open_share, inputs, speed, guess, trend
    return branch(is_cooling(machine, inputs), cooling, heating, *operands)


def is_cooling(machine: Machine, inputs: Inputs) -> Condition:
    return inputs.mode > 0 if machine.reversible else False


def defrost(machine: Machine, inputs: Inputs, speed: Real) -> Attempt:
    """Reverse the cycle against melting frost, with the fan and the small exchangers idle."""
    speed = machine.allowed_speed(inputs, speed, is_reversed=False)  # the speed at which it heated
    melting = Stream(ZERO_CELSIUS, _MELTING_FLOW_FACTOR * inputs.evaporator.m_flow, fan_speed=0.0)
    inputs = replace(
        inputs,
        evaporator=melting,
        desuperheater=replace(inputs.desuperheater, m_flow=0.0),
        subcooler=replace(inputs.subcooler, m_flow=0.0),
    )
    found = _attempt(machine, inputs, speed, COLD_START, is_reversed=True, is_defrost=True)
    return replace(found, operation=replace(found.operation, extrapolated=False))


def _attempt(
    machine: Machine,
    inputs: Inputs,
    speed: Real,
    guess: Guess,
    trend: Trend | None = None,
    *,
    is_reversed: bool,
    is_defrost: bool = False,
) -> Attempt:
    conditions = conditions_of(machine, inputs, speed, is_reversed)
    solution = solve_cycle(problem_of(machine, conditions), guess, trend)
    cycle = solution.cycle
    limits = limits_of(machine, inputs, conditions, cycle, solution.has_converged, is_defrost)
    operation = Operation(
        powers=powers_of(machine, inputs, cycle, is_reversed),
        gauges=_gauges(cycle),
        extrapolated=is_extrapolated(limits),
        condensate=0.0 if is_reversed else cycle.condensate,
        T_surface=cycle.T_surface,
    )
    return Attempt(
        operation=operation,
        status=status_of(limits),
        next_guess=solution.next_guess,
        next_trend=solution.next_trend,
    )


def powers_of(machine: Machine, inputs: Inputs, cycle: Cycle, is_reversed: bool = False) -> Powers:
    """Return a cycle's powers by port, where the cycle names its exchangers by their role."""
    compression = cycle.compression
    Q_flow = Ports(**vars(cycle.Q_flow), engine=0.0)
    if is_reversed:
        Q_flow = replace(Q_flow, evaporator=-Q_flow.condenser, condenser=-Q_flow.evaporator)
    evaporating_port, _ = main_ports(is_reversed)
    latent = cycle.condensate * EVAPORATION_HEAT
    fans = sum(
        exchanger.fan_power_at(inputs[port], compression.speed)
        for port in EXCHANGERS
        if (exchanger := machine.exchanger(port))
    )
    powers = Powers(
        Q_flow=Q_flow,
        latent=for_each_port(lambda port: latent if port == evaporating_port else 0.0),
        into_gas=compression.into_gas - cycle.line_loss,
        electric=fans + compression.power,
        fans=fans,
    )
    if (engine := machine.engine) is None:
        return powers
    fuel = engine.fuel(compression.power)
    return replace(
        powers,
        Q_flow=replace(Q_flow, engine=engine.recovered(fuel, inputs.engine)),
        electric=fans + engine.auxiliary_power,
        fuel=fuel,
    )


def limits_of(
    machine: Machine,
    inputs: Inputs,
    conditions: Conditions,
    cycle: Cycle,
    has_converged: Condition,
    is_defrost: bool = False,
) -> list[Limit]:
    """Return every limit of the machine at a solved cycle, the most important first."""
    limits = ranked_limits(
        machine.protection,
        machine,
        conditions,
        cycle,
        cycle_limits=problem_of(machine, conditions).limits(cycle),
        has_converged=has_converged,
        is_defrost=is_defrost,
    )
    is_reversed = conditions.evaporating_port == "condenser"
    powers = powers_of(machine, inputs, cycle, is_reversed)
    for port in EXCHANGERS:
        if exchanger := machine.exchanger(port):
            limits += _stream_limits(port, exchanger, inputs, powers, cycle.compression.m_flow)
    if machine.fit:
        T_supply = _T_out("condenser", machine.condenser, inputs, powers)
        speed = cycle.compression.speed
        limits.append(machine.fit.limit(inputs.evaporator.T_in, T_supply, speed, is_reversed))
    return limits


def _T_out(port: str, exchanger: Exchanger, inputs: Inputs, powers: Powers) -> Real:
    """Return the temperature at which a port's stream leaves in steady running."""
    lump = thermal_mass(exchanger, inputs[port], inputs.T_room)
    return lump.fluid.T(lump.h_steady(powers.sensible(port)))


def _stream_limits(
    port: str, exchanger: Exchanger, inputs: Inputs, powers: Powers, m_flow_refrigerant: Real
) -> Iterator[Limit]:
    """Yield the ends of the data for a port's stream. They count only while it flows."""
    stream = inputs[port]
    fluid, flows = secondary_fluid(exchanger.fluid), stream.m_flow > 0
    lowest, highest = FLOW_RATIO_RANGE
    yield Limit(
        name=f"flows in the {port}",
        is_met=all_of(flows, negate(exchanger.law_covers(stream.m_flow, m_flow_refrigerant))),
        reason=lambda: (
            f"a flow in the {port} is beyond {lowest:g} to {highest:g} times the rated one"
        ),
    )

    def fluid_limit(end: str, T: Real) -> Limit:
        return Limit(
            name=f"fluid at the {port}'s {end}",
            is_met=all_of(flows, negate(fluid.covers(T))),
            reason=lambda: (
                f"the {port}'s {fluid.name} is at {in_celsius(T)}; its data run from "
                f"{in_celsius(fluid.T_freezing)} to {in_celsius(fluid.T_max)}"
            ),
        )

    yield fluid_limit("inlet", stream.T_in)
    yield fluid_limit("outlet", _T_out(port, exchanger, inputs, powers))


def _gauges(cycle: Cycle) -> Gauges:
    return Gauges(
        T_evaporating=cycle.T_evaporating,
        T_condensing=cycle.T_condensing,
        T_discharge=cycle.T_discharge,
        p_evaporating=cycle.p_evaporating,
        p_condensing=cycle.p_condensing,
        m_flow_refrigerant=cycle.compression.m_flow,
        compressor_speed=cycle.compression.speed,
        P_compressor=cycle.compression.power,
    )
