"""The refrigerant's states around the circuit at a steady point, and along each exchanger.

The kernels do not keep these states, so we go round the circuit once more, on floats. The cycle
gives pressure and enthalpy. The entropy follows from the dew point's, along the isobar:

    s(h) = s_dew + integral from h_dew to h of dh / T(h)

Along an exchanger in counterflow, the stream enters where the refrigerant leaves:

    h_stream = h_stream_in + m_flow_refrigerant * (h - h_out) / m_flow_stream

    h, s, T       the refrigerant's enthalpy [J/kg], entropy [J/(kg K)] and temperature [K]
    h_dew, s_dew  their values at the dew point, and h_out the enthalpy at the exchanger's outlet
    h_stream      enthalpy of the water, brine or air [J/kg]
    m_flow_...    mass flows [kg/s]

Source: the Gibbs relation T ds = dh - v dp at constant pressure, and a plain energy balance.
Range: the single-stage cycle. All values are in SI units.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from heatpump_component.core.errors import InputError
from heatpump_component.cycle.conditions import Conditions, conditions_of
from heatpump_component.cycle.kinds import COLD_START, problem_of, solve_cycle
from heatpump_component.cycle.single_stage import SingleStage, Unknowns
from heatpump_component.cycle.solver import TOLERANCE, Substitution, Trial
from heatpump_component.cycle.stations import stations_of
from heatpump_component.heat_pump import not_converged
from heatpump_component.machine import Machine
from heatpump_component.parts.wet_coil import wet_coil
from heatpump_component.ports import EXCHANGERS, Inputs
from heatpump_component.properties import Refrigerant, Saturation, refrigerant
from heatpump_component.stepping.input_checks import as_read

# Numerical settings.
_LIQUID_NODES = 60  # of the table by which the liquid's enthalpy is inverted
_ENTROPY_STEPS = 40  # of the midpoint rule
_PROFILE_NODES = 120  # along one exchanger
_LEAST_PROFILE_CHANGE = 1.0  # J/kg; an exchanger that changes the enthalpy by less is idle


@dataclass(frozen=True)
class StatePoint:
    """The refrigerant between two parts of the circuit."""

    after: str
    """The part that the refrigerant has just left. The two main exchangers go by their role."""
    at: Saturation
    """The pressure, with its dew and bubble points."""
    h: float
    T: float
    s: float

    def flat(self) -> dict[str, Any]:
        """Return the state as plain data."""
        return {"after": self.after, "p": self.at.p, "T": self.T, "h": self.h, "s": self.s}


@dataclass(frozen=True, kw_only=True)
class ExchangerProfile:
    """Arrays of both temperatures along an exchanger, from the refrigerant's inlet on."""

    role: str
    Q_flow: Any
    """The heat that has passed up to each place. It is positive in either direction."""
    T_refrigerant: Any
    T_stream: Any


def temperature_at(fluid: Refrigerant, at: Saturation, h: float) -> float:
    """Return the temperature at a pressure and an enthalpy, in any phase."""
    if h >= at.h_bubble:
        return fluid.T_at_enthalpy(at, h)
    # The properties give a liquid's enthalpy from its subcooling, so we invert a table of that.
    # Its nodes crowd near the bubble point, where the heat capacity changes fastest.
    most_subcooling = at.T_bubble - fluid.range.T_liquid_min
    subcoolings = np.linspace(0, 1, _LIQUID_NODES) ** 2 * most_subcooling
    enthalpies = np.array([fluid.h_subcooled(at, dT) for dT in subcoolings.tolist()])
    return at.T_bubble - float(np.interp(-h, -enthalpies, subcoolings))  # its axis must rise


def entropy_at(fluid: Refrigerant, at: Saturation, h: float) -> float:
    """Return the entropy at a pressure and an enthalpy, in any phase."""
    edges = np.linspace(at.h_dew, h, _ENTROPY_STEPS + 1)
    middles = (edges[1:] + edges[:-1]) / 2
    T = [temperature_at(fluid, at, middle) for middle in middles.tolist()]
    return at.s_dew + float(np.sum(np.diff(edges) / T))


def conditions_at(machine: Machine, inputs: Inputs) -> Conditions:
    """Return what the cycle sees of these inputs, in the mode that they ask for."""
    read = as_read(machine, inputs)
    return conditions_of(machine, read, inputs.speed, is_reversed=bool(inputs.mode))


def _single_stage(machine: Machine, inputs: Inputs) -> SingleStage:
    problem = problem_of(machine, conditions_at(machine, inputs))
    if not isinstance(problem, SingleStage):
        raise InputError("the refrigerant's states are known only for a single-stage cycle")
    return problem


def cycle_at(machine: Machine, inputs: Inputs, dew_points: Unknowns) -> Trial:
    """Go around the circuit between given dew points, with any suction exchanger solved.

    The residuals are those of the cycle itself, without the solver's bounds.
    """
    problem = _single_stage(machine, inputs)
    x = dew_points
    if machine.suction_exchanger:
        x = Substitution("suction_superheat").run(problem, x)
    residuals, cycle = problem.evaluate(x)
    if not (abs(residuals.suction_superheat) < TOLERANCE and cycle.has_converged):
        raise not_converged(inputs)
    return Trial(x=x, residuals=residuals, result=cycle)


def states_at(
    machine: Machine, inputs: Inputs, dew_points: Unknowns | None = None
) -> tuple[list[StatePoint], dict[str, float]]:
    """Return the states from the compressor's inlet once around, and the flow in each exchanger.

    The flows of refrigerant differ only where liquid cools the compression.
    Without `dew_points`, the cycle is solved for them.
    """
    problem = _single_stage(machine, inputs)
    if dew_points is None:
        solution = solve_cycle(problem, COLD_START)
        if not solution.has_converged:
            raise not_converged(inputs)
        dew_points = solution.x
    trial = cycle_at(machine, inputs, dew_points)
    states = [
        StatePoint(
            after=station.after,
            at=station.at,
            h=station.h,
            T=temperature_at(problem.fluid, station.at, station.h),
            s=entropy_at(problem.fluid, station.at, station.h),
        )
        for station in stations_of(problem, trial.x)
    ]
    m_flows = dict.fromkeys(EXCHANGERS, trial.result.compression.m_flow)
    m_flows |= dict.fromkeys(["desuperheater", "condenser"], problem.go_round(trial.x).hot.m_flow)
    return states, m_flows


def legs_of(states: list[StatePoint]) -> list[tuple[StatePoint, StatePoint]]:
    """Return the inlet and the outlet of each part. The last leg closes the circuit."""
    return list(zip(states, states[1:] + states[:1], strict=True))


def exchanger_profiles(
    machine: Machine, inputs: Inputs, states: list[StatePoint], m_flows: dict[str, float]
) -> list[ExchangerProfile]:
    """Return a profile of each exchanger that passes heat, from the results of `states_at`."""
    fluid = refrigerant(machine.refrigerant)
    conditions = conditions_at(machine, inputs)
    profiles = []
    for inlet, outlet in legs_of(states):
        role = outlet.after
        if role not in EXCHANGERS or abs(outlet.h - inlet.h) < _LEAST_PROFILE_CHANGE:
            continue
        side, m_flow = getattr(conditions, role), m_flows[role]
        if role == "evaporator":
            side = wet_coil(side, inlet.at.T_dew).side
        enthalpies = np.linspace(inlet.h, outlet.h, _PROFILE_NODES)
        stream_enthalpies = side.h_in + m_flow * (enthalpies - outlet.h) / side.m_flow
        T_refrigerant = [temperature_at(fluid, outlet.at, h) for h in enthalpies.tolist()]
        profiles.append(
            ExchangerProfile(
                role=role,
                Q_flow=m_flow * np.abs(enthalpies - inlet.h),
                T_refrigerant=np.array(T_refrigerant),
                T_stream=np.array([side.fluid.T(h) for h in stream_enthalpies]),
            )
        )
    return profiles
