"""One borehole with a single U-pipe.

The wall follows the finite line source with a uniform heat rate (pygfunction; Cimmino and Cook,
2022). Its g-function is fitted by a sum of exponentials, so fifty years of history fit in a few
numbers. The brine is one heat capacity behind the effective borehole resistance, which pygfunction
computes by the multipole method. The grout's heat capacity is neglected.
"""

import functools
from dataclasses import dataclass

import numpy as np

from heatpump_component import InputError
from heatpump_component.core.decay import relax
from heatpump_component.core.declarations import quantity, temperature
from heatpump_component.core.tracing import Real, maximum
from heatpump_component.core.tracing.kernel import Array
from heatpump_component.core.units import MINUTE, YEAR, ZERO_CELSIUS
from heatpump_component.properties import Liquid

LONGEST_LIFE = 50  # years

_TIME_CONSTANTS = np.geomspace(30 * MINUTE, 60 * YEAR, 14)
_FITTED_TIMES = np.geomspace(MINUTE, (LONGEST_LIFE + 1) * YEAR, 60)
_BURIED_DEPTH = 1.5  # m
_PIPE_BORE_SHARE = 9 / 11  # polyethylene, SDR 11
_PIPE_CONDUCTIVITY = 0.4  # W/(m K)
_PIPE_ROUGHNESS = 1.5e-6  # m


@dataclass(frozen=True, kw_only=True)
class Ground:
    borehole_length: Real = quantity("m", low=10, high=1000, default=120.0, about="Active length")
    borehole_diameter: Real = quantity(
        "m", shown="mm", low=0.06, high=0.4, default=0.15, about="Of the drilled hole"
    )
    pipe_diameter: Real = quantity(
        "m", shown="mm", low=0.016, high=0.11, default=0.04, about="Outside, of the U-pipe"
    )
    grout_conductivity: Real = quantity(
        "W/(m.K)", low=0.3, high=5, default=2.0, about="Of the filling"
    )
    borehole_resistance: Real | None = quantity(
        "m.K/W", low=0.01, high=2, default=None, about="Effective; left out, from pipe and flow"
    )
    conductivity: Real = quantity("W/(m.K)", low=0.3, high=8, default=2.4, about="Of the ground")
    volumetric_heat_capacity: Real = quantity(
        "J/(m3.K)", shown="MJ/(m3.K)", low=0.5e6, high=5e6, default=2.2e6, about="Of the ground"
    )
    m_flow: Real = quantity("kg/s", low=0.01, high=100, default=0.35, about="Of the brine")
    pump_power: Real = quantity(
        "W", low=0, high=1e5, default=50.0, about="Source pump; its heat enters the brine"
    )
    temperature: Real = temperature(
        celsius=(-5, 40), default=ZERO_CELSIUS + 10, about="Undisturbed, mean over the length"
    )

    def check(self) -> None:
        if not 2.1 * self.pipe_diameter <= self.borehole_diameter:
            raise InputError(
                f"ground.pipe_diameter is {self.pipe_diameter * 1e3:g} mm; expected two pipes to "
                f"fit into ground.borehole_diameter, {self.borehole_diameter * 1e3:g} mm"
            )

    def over_steps_of(self, dt: float, brine: Liquid) -> "Borehole":
        diffusivity = self.conductivity / self.volumetric_heat_capacity
        weights = _exponential_weights(self.borehole_length, self.borehole_diameter, diffusivity)
        resistances = weights / (2 * np.pi * self.conductivity * self.borehole_length)
        resistance = self.borehole_resistance or _effective_resistance(self, brine)
        bore_area = np.pi * (_PIPE_BORE_SHARE * self.pipe_diameter / 2) ** 2
        capacity = 2 * bore_area * self.borehole_length * brine.density * brine.cp
        # The wall's own answer within a step is counted in, which keeps long steps stable.
        filling = -np.expm1(-dt / _TIME_CONSTANTS)
        conductance = 1 / (resistance / self.borehole_length + resistances @ filling / 2)
        return Borehole(
            T_undisturbed=self.temperature,
            brine_capacity=capacity,
            capacity_rate=self.m_flow * brine.cp,
            conductance=float(conductance),
            exponent=float(conductance) * dt / capacity,
            resistances=tuple(resistances.tolist()),
            filling=tuple(filling.tolist()),
        )


@dataclass(frozen=True, kw_only=True)
class GroundState:
    T_brine: Real
    """Mean of inlet and outlet."""
    drops: tuple[Real, ...]
    """Each exponential's part in how far the wall has cooled."""


@dataclass(frozen=True, kw_only=True)
class Borehole:
    """A borehole's numbers for one length of step. Heat flows out of the ground are positive."""

    T_undisturbed: Real
    brine_capacity: Real
    capacity_rate: Real
    conductance: Real
    exponent: Real
    resistances: tuple[Real, ...]
    filling: tuple[Real, ...]

    def undisturbed(self) -> GroundState:
        return GroundState(T_brine=self.T_undisturbed, drops=(0.0,) * len(self.resistances))

    def T_wall(self, state: GroundState) -> Real:
        return self.T_undisturbed - sum(state.drops)

    def T_supply(self, state: GroundState, Q_flow: Real) -> Real:
        """Return the brine that will leave in the coming step, if this heat flow is taken."""
        T_wall = self._T_wall_unloaded(state)
        brine = relax(state.T_brine, T_wall - Q_flow / self.conductance, self.exponent)
        # At a low flow the profile along the pipe is far from straight, and ends at the wall's.
        return brine.mean + Q_flow / maximum(2 * self.capacity_rate, self.conductance)

    def step(self, state: GroundState, Q_flow: Real) -> tuple[GroundState, Real]:
        """Take a heat flow from the brine, and return the mean heat flow through the wall."""
        T_wall = self._T_wall_unloaded(state)
        brine = relax(state.T_brine, T_wall - Q_flow / self.conductance, self.exponent)
        through_wall = self.conductance * (T_wall - brine.mean)
        terms = zip(state.drops, self.resistances, self.filling, strict=True)
        drops = tuple(drop + share * (R * through_wall - drop) for drop, R, share in terms)
        return GroundState(T_brine=brine.end, drops=drops), through_wall

    def _T_wall_unloaded(self, state: GroundState) -> Real:
        """Return the wall's mean over the coming step if no more heat were taken."""
        terms = zip(state.drops, self.filling, strict=True)
        return self.T_undisturbed - sum(drop * (1 - share / 2) for drop, share in terms)


@functools.lru_cache(maxsize=64)
def _exponential_weights(length: float, diameter: float, diffusivity: float) -> Array:
    """Fit the g-function. No weight is negative, so a steady load cools the wall steadily."""
    import pygfunction
    from scipy.optimize import nnls

    hole = pygfunction.boreholes.Borehole(length, _BURIED_DEPTH, diameter / 2, 0, 0)
    g = pygfunction.heat_transfer.finite_line_source(_FITTED_TIMES, diffusivity, hole, hole)
    weights: Array = nnls(-np.expm1(-np.divide.outer(_FITTED_TIMES, _TIME_CONSTANTS)), g)[0]
    return weights


def _effective_resistance(ground: Ground, brine: Liquid) -> float:
    """Return the resistance [m K/W] with each leg halfway between the centre and the wall."""
    import pygfunction

    pipes = pygfunction.pipes
    radius, outer = ground.borehole_diameter / 2, ground.pipe_diameter / 2
    inner = _PIPE_BORE_SHARE * outer
    film = pipes.convective_heat_transfer_coefficient_circular_pipe(
        ground.m_flow,
        inner,
        brine.viscosity,
        brine.density,
        brine.conductivity,
        brine.cp,
        _PIPE_ROUGHNESS,
    )
    pipe_wall = pipes.conduction_thermal_resistance_circular_pipe(inner, outer, _PIPE_CONDUCTIVITY)
    u_pipe = pipes.SingleUTube(
        pos=[(-radius / 2, 0), (radius / 2, 0)],
        r_in=inner,
        r_out=outer,
        borehole=pygfunction.boreholes.Borehole(
            ground.borehole_length, _BURIED_DEPTH, radius, 0, 0
        ),
        k_s=ground.conductivity,
        k_g=ground.grout_conductivity,
        R_fp=pipe_wall + 1 / (2 * np.pi * inner * film),
    )
    return float(u_pipe.effective_borehole_thermal_resistance(ground.m_flow, brine.cp))
