"""The source of a brine-to-water heat pump: a field of boreholes, or water of a given temperature.

The boreholes stand in a rectangle, are piped in parallel, and hold one U-pipe each. Heat flows

    undisturbed ground --(g-function)-- wall --(R)-- grout --(R)-- brine --> Q_flow

The ground answers by its g-function, which `g_function.py` writes as a sum of first-order lags:

    T_wall             = T_undisturbed - sum over i of drop_i
    tau_i d(drop_i)/dt = R_i Q_flow_wall - drop_i,    R_i = w_i / (2 pi k L)

Grout and brine are one heat capacity each, with the grout halfway along the borehole resistance:

    Q_flow_wall         = (T_wall - T_grout) / R,     R = R_borehole / (2 L)
    Q_flow_brine        = (T_grout - T_brine) / R
    C_grout dT_grout/dt = Q_flow_wall - Q_flow_brine
    C_brine dT_brine/dt = Q_flow_brine - Q_flow

T_brine is the mean of inlet and outlet. The outlet is warmer than that by an excess, which takes
time to build up, because the cold front must first travel through the pipe:

    T_out                = T_brine + excess, held between T_brine and T_wall
    C_brine d(excess)/dt = Q_flow - G_excess excess,  G_excess = max(2 m_flow cp, L / R_borehole)

So the outlet does not jump when the heat pump starts, and it settles at half the brine's spread
above the mean. At a low flow the temperature along the pipe is far from linear, and ends near the
wall's; the second term of G_excess gives that limit.

    Q_flow            heat flow taken from the brine; out of the ground is positive [W]
    T_undisturbed     temperature of the ground far from the boreholes [K]
    T_wall, T_grout   mean temperatures of the boreholes' wall and of their grout [K]
    w_i, tau_i        weights [-] and time constants [s] of the g-function
    k                 thermal conductivity of the ground [W/(m K)]
    L                 length of all boreholes together [m]
    R_borehole        effective borehole resistance, as stated or from `u_pipe.py` [m K/W]
    C_grout, C_brine  heat capacities of the grout and the brine in all boreholes [J/K]
    m_flow, cp        the brine's flow [kg/s] and specific heat capacity [J/(kg K)]

Source: `g_function.py` and `u_pipe.py` cite theirs. The two heat capacities and the outlet's excess
are our own energy balances. The defaults are our estimates for one borehole in rock.
Range: any step, and up to 50 years. Ground water does not flow, and nothing freezes. The model is
checked against measurements only from the tenth hour of a load on.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from building_demo.parts.g_function import FITTED_YEARS, TIME_CONSTANTS, exponential_weights
from building_demo.parts.u_pipe import BORE_RATIO, effective_resistance
from heatpump_component import InputError
from heatpump_component.core.decay import Relaxation, decay
from heatpump_component.core.errors import quoted
from heatpump_component.core.schema.declarations import (
    Quantity,
    choice,
    declared_field,
    file,
    quantity,
    temperature,
)
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.core.tracing import Real, clip, maximum, minimum, total
from heatpump_component.core.tracing.kernel import Array
from heatpump_component.properties import SecondaryFluid

LONGEST_LIFE = FITTED_YEARS - 1  # years; a run, with its warm-up, stays within the fit
SHORTEST_BOREHOLE, LONGEST_BOREHOLE = 10.0, 1000.0  # m
MOST_IN_LINE = 30  # boreholes

AUTO: Any = "auto"
"""In place of a length, it asks for the boreholes to be sized before the plant is run."""

_GROUT_CAPACITY = 3.8e6  # J/(m3 K); our estimate for a wet bentonite grout
_NARROWEST_BOREHOLE = 2.1  # pipe diameters: two legs side by side, and a little room


class _LengthOrAuto(Quantity):
    """A length for which a file may state `AUTO`."""

    @property
    def allowed(self) -> str:
        return f'{super().allowed}, or "{AUTO}"'

    def show(self, value: float, digits: int = 6) -> str:
        return str(AUTO) if value == AUTO else super().show(value, digits)

    def read(self, typed: object, unit: str = "", decimal_mark: str | None = None) -> Any:
        if not (isinstance(typed, str) and typed.strip().isalpha()):
            return super().read(typed, unit, decimal_mark)
        if typed.strip().lower() != AUTO:
            raise InputError(f"is {quoted(typed)}; expected {self.allowed}")
        return AUTO


def _borehole_count(about: str) -> int:
    field: int = quantity(
        whole=True, structural=True, low=1, high=MOST_IN_LINE, default=1, about=about
    )
    return field


@dataclass(frozen=True, kw_only=True)
class Ground:
    """The section `[ground]` of a plant file."""

    kind: str = choice(
        default="boreholes",
        options=("boreholes", "water"),
        about="Kind of heat source: boreholes, or water that always arrives at ground.temperature",
    )
    temperature_file: str | None = file(
        about="Table of the source's temperature through the year, in a column T_source; "
        "left out, ground.kind decides the source"
    )
    rows: int = _borehole_count("Number of rows in the rectangular field of boreholes")
    columns: int = _borehole_count("Number of columns in the rectangular field of boreholes")
    spacing: Real = quantity(
        "m", low=1, high=100, default=7.0, about="Distance between neighbouring boreholes"
    )
    borehole_length: Real = declared_field(
        _LengthOrAuto(
            unit="m",
            shown="m",
            low=SHORTEST_BOREHOLE,
            high=LONGEST_BOREHOLE,
            about='Length of each borehole; "auto" finds the length that keeps the brine above '
            "ground.min_brine_temperature, and is the default with an annual demand or gas",
        ),
        default=120.0,
    )
    min_brine_temperature: Real = temperature(
        celsius=(-20, 30),
        default=ZERO_CELSIUS - 1.5,  # our choice: the brine of EN 14511's tests, from 0 to -3 degC
        about="Lowest hourly mean of the brine's inlet and outlet temperatures, for which "
        "boreholes and machine are sized",
    )
    design_years: int = quantity(
        whole=True,
        low=1,
        high=LONGEST_LIFE,
        default=25,
        about="Number of years for which sized boreholes keep ground.min_brine_temperature",
    )
    borehole_diameter: Real = quantity(
        "m", shown="mm", low=0.06, high=0.4, default=0.15, about="Drilled diameter of each borehole"
    )
    pipe_diameter: Real = quantity(
        "m",
        shown="mm",
        low=0.016,
        high=0.11,
        default=0.04,
        about="Outer diameter of the U-pipe in each borehole",
    )
    grout_conductivity: Real = quantity(
        "W/(m.K)",
        low=0.3,
        high=5,
        default=2.0,
        about="Thermal conductivity of the grout that fills the boreholes",
    )
    borehole_resistance: Real | None = quantity(
        "m.K/W",
        low=0.01,
        high=2,
        default=None,
        about="Effective thermal resistance between a borehole's wall and its brine; "
        "left out, it is computed from the pipe, the grout and the flow",
    )
    conductivity: Real = quantity(
        "W/(m.K)", low=0.3, high=8, default=2.4, about="Thermal conductivity of the ground"
    )
    volumetric_heat_capacity: Real = quantity(
        "J/(m3.K)",
        shown="MJ/(m3.K)",
        low=0.5e6,
        high=5e6,
        default=2.2e6,
        about="Volumetric heat capacity of the ground",
    )
    m_flow: Real = quantity(
        "kg/s",
        low=0.01,
        high=100,
        default=0.35,
        about="Mass flow of the source's brine or water, through all boreholes together",
    )
    pump_power: Real = quantity(
        "W",
        low=0,
        high=1e5,
        default=50.0,
        about="Electric power of the source pump, all of which warms the brine",
    )
    temperature: Real = temperature(
        celsius=(-5, 40),
        default=ZERO_CELSIUS + 10,
        about="Temperature of the undisturbed ground, as the mean over a borehole's length, or of "
        "the source's water; "
        "left out, it follows the weather, and only in format 1 has a fixed default",
    )

    @property
    def count(self) -> int:
        """The number of boreholes."""
        return self.rows * self.columns

    @property
    def total_length(self) -> float:
        return self.borehole_length * self.rows * self.columns

    def check(self) -> None:
        """Refuse a text for the length, brine warmer than the ground, and too wide a U-pipe."""
        T_brine = self.min_brine_temperature
        if T_brine != Ground.min_brine_temperature and not T_brine < self.temperature:
            raise InputError(
                f"ground.min_brine_temperature is {T_brine - ZERO_CELSIUS:g} degC; expected less "
                f"than ground.temperature, {self.temperature - ZERO_CELSIUS:g} degC"
            )
        if isinstance(self.borehole_length, str) and self.borehole_length != AUTO:
            typed = quoted(self.borehole_length)
            raise InputError(f'ground.borehole_length is {typed}; expected a number, or "{AUTO}"')
        if not _NARROWEST_BOREHOLE * self.pipe_diameter <= self.borehole_diameter:
            raise InputError(
                f"ground.pipe_diameter is {self.pipe_diameter * 1e3:g} mm; expected two pipes to "
                f"fit into ground.borehole_diameter, {self.borehole_diameter * 1e3:g} mm"
            )

    def over_steps_of(self, dt: float, brine: SecondaryFluid) -> "BoreholeField":
        """Return the model of the field, with its coefficients for steps of `dt` seconds."""
        total_length, R_lags = self.total_length, self.lag_resistances()
        lag_progress = -np.expm1(-dt / TIME_CONSTANTS)

        R_borehole = self.resistance(brine)
        R_half = R_borehole / total_length / 2
        # A step's own load cools the wall too. Counting that in keeps long steps stable.
        R_ground_in_step = R_lags @ lag_progress / 2

        bore_area = np.pi * (BORE_RATIO * self.pipe_diameter / 2) ** 2
        brine_capacity = 2 * bore_area * total_length * brine.density * brine.cp
        grout_area = np.pi * (self.borehole_diameter**2 - 2 * self.pipe_diameter**2) / 4
        G_excess = max(2 * self.m_flow * brine.cp, total_length / R_borehole)
        return BoreholeField(
            dt=dt,
            T_undisturbed=self.temperature,
            brine_capacity=brine_capacity,
            grout_capacity=grout_area * total_length * _GROUT_CAPACITY,
            G_excess=G_excess,
            excess_decay=decay(dt * G_excess / brine_capacity),
            G_grout_to_brine=1 / R_half,
            G_ground_to_grout=float(1 / (R_half + R_ground_in_step)),
            brine_mean_decay=decay(dt / (R_half * brine_capacity)).mean,
            R_lags=tuple(R_lags.tolist()),
            lag_progress=tuple(lag_progress.tolist()),
        )

    def lag_resistances(self) -> Array:
        """Return the resistance R_i [K/W] of each lag of the g-function."""
        weights = exponential_weights(
            length=self.borehole_length,
            diameter=self.borehole_diameter,
            diffusivity=self.conductivity / self.volumetric_heat_capacity,
            rows=self.rows,
            columns=self.columns,
            spacing=self.spacing,
        )
        return weights / (2 * np.pi * self.conductivity * self.total_length)

    def resistance(self, brine: SecondaryFluid) -> float:
        """Return R_borehole [m K/W], as it is stated or else computed."""
        return self.borehole_resistance or effective_resistance(
            borehole_length=self.borehole_length,
            borehole_diameter=self.borehole_diameter,
            pipe_diameter=self.pipe_diameter,
            ground_conductivity=self.conductivity,
            grout_conductivity=self.grout_conductivity,
            m_flow=self.m_flow / self.count,
            brine=brine,
        )


@dataclass(frozen=True, kw_only=True)
class GroundState:
    """All that the source remembers, in kelvin."""

    T_brine: Real
    """The mean of the brine's inlet and outlet temperatures."""
    T_grout: Real
    drops: tuple[Real, ...]
    """How far each lag of the g-function has cooled the wall."""
    outlet_excess: Real = 0.0
    """How much warmer than `T_brine` the brine leaves."""


@dataclass(frozen=True, kw_only=True)
class _GroutBalance:
    """The grout's temperature after a step, and the mean heat flows [W] into and out of it."""

    T_grout: Real
    Q_flow_wall: Real
    Q_flow_brine: Real


@dataclass(frozen=True, kw_only=True)
class BoreholeField:
    """The whole field as one borehole, with its coefficients for one length of step.

    Heat flows out of the ground are positive. Each G is a conductance [W/K]. The methods take
    `T_given` only so that `GivenSource` can stand in for this class.
    """

    dt: Real
    T_undisturbed: Real
    brine_capacity: Real
    grout_capacity: Real
    G_excess: Real
    excess_decay: Relaxation
    """The share of the excess's distance from its steady value that outlasts a step."""
    G_grout_to_brine: Real
    G_ground_to_grout: Real
    """Through the outer half of the borehole, and the ground that responds within one step."""
    brine_mean_decay: Real
    """The share of the brine's distance from equilibrium that is left, on average over a step."""
    R_lags: tuple[Real, ...]
    """The resistance R_i [K/W] of each lag of the g-function."""
    lag_progress: tuple[Real, ...]
    """The share of the way to its steady value that each lag goes in a step: 1 - exp(-dt/tau_i)."""

    def undisturbed(self, T_given: Real = 0.0) -> GroundState:
        """Return the state before any heat has been taken."""
        T = self.T_undisturbed
        return GroundState(T_brine=T, T_grout=T, drops=(0.0,) * len(self.R_lags))

    def energy(self, state: GroundState) -> Real:
        """Return the heat [J] in brine and grout, counted from 0 K."""
        return self.brine_capacity * state.T_brine + self.grout_capacity * state.T_grout

    def T_wall(self, state: GroundState) -> Real:
        return self.T_undisturbed - total(state.drops)

    def T_supply(self, state: GroundState, Q_flow: Real) -> Real:
        """Return the mean outlet temperature of the coming step, if `Q_flow` is taken in it."""
        grout = self._grout_balance(state, Q_flow)
        T_brine = grout.T_grout - grout.Q_flow_brine / self.G_grout_to_brine
        T_out = T_brine + self._outlet_excess(state, Q_flow, self.excess_decay.mean)
        # The wall is what warms the brine, so the outlet cannot pass the wall's temperature.
        T_wall = self.T_wall(state)
        return clip(T_out, minimum(T_brine, T_wall), maximum(T_brine, T_wall))

    def step(
        self, state: GroundState, Q_flow: Real, T_given: Real = 0.0
    ) -> tuple[GroundState, Real]:
        """Take `Q_flow` from the brine. Return the new state and the heat flow through the wall."""
        grout = self._grout_balance(state, Q_flow)
        lags = zip(state.drops, self.R_lags, self.lag_progress, strict=True)
        after = GroundState(
            T_brine=state.T_brine + (grout.Q_flow_brine - Q_flow) * self.dt / self.brine_capacity,
            T_grout=grout.T_grout,
            drops=tuple(
                drop + progress * (R * grout.Q_flow_wall - drop) for drop, R, progress in lags
            ),
            outlet_excess=self._outlet_excess(state, Q_flow, self.excess_decay.end),
        )
        return after, grout.Q_flow_wall

    def _outlet_excess(self, state: GroundState, Q_flow: Real, share_left: Real) -> Real:
        steady = Q_flow / self.G_excess
        return steady + share_left * (state.outlet_excess - steady)

    def _grout_balance(self, state: GroundState, Q_flow: Real) -> _GroutBalance:
        """Solve the grout's balance over a step by the implicit Euler method.

        Both of its heat flows are linear in the new T_grout:

            Q_flow_wall  = G_ground_to_grout (T_wall_unloaded - T_grout)
            Q_flow_brine = (1 - m) Q_flow + m G_grout_to_brine (T_grout - T_brine)

        T_wall_unloaded is what the wall would have halfway through the step, if no heat were taken.
        The second line is the exact solution of the brine's balance at a constant T_grout, averaged
        over the step; m is `brine_mean_decay`, and T_brine that at the step's start.
        """
        lags = zip(state.drops, self.lag_progress, strict=True)
        T_wall_unloaded = self.T_undisturbed - total(
            [drop * (1 - progress / 2) for drop, progress in lags]
        )
        G_outer = self.G_ground_to_grout
        G_inner = self.G_grout_to_brine * self.brine_mean_decay
        load_on_grout = Q_flow * (1 - self.brine_mean_decay)

        from_ground = G_outer * (T_wall_unloaded - state.T_grout)
        from_brine = G_inner * (state.T_brine - state.T_grout)
        G_total = self.grout_capacity / self.dt + G_inner + G_outer
        T_grout = state.T_grout + (from_ground + from_brine - load_on_grout) / G_total
        return _GroutBalance(
            T_grout=T_grout,
            Q_flow_wall=G_outer * (T_wall_unloaded - T_grout),
            Q_flow_brine=load_on_grout + G_inner * (T_grout - state.T_brine),
        )


@dataclass(frozen=True)
class GivenSource:
    """A source that has the temperature `T_given`, however much heat is taken.

    It stands in for `BoreholeField` where the source is outdoor air, ground water or a table.
    """

    def energy(self, state: GroundState) -> Real:
        return 0.0

    def undisturbed(self, T_given: Real) -> GroundState:
        return GroundState(T_brine=T_given, T_grout=T_given, drops=())

    def T_wall(self, state: GroundState) -> Real:
        return state.T_brine

    def T_supply(self, state: GroundState, Q_flow: Real) -> Real:
        return state.T_brine

    def step(self, state: GroundState, Q_flow: Real, T_given: Real) -> tuple[GroundState, Real]:
        return self.undisturbed(T_given), Q_flow
