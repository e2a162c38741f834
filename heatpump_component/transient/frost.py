"""Frost on the outdoor coil: how fast it grows, how much UA it costs, and how fast it melts.

The frost is counted as a load, which is its mass over the `limit` at which a defrost begins.

    While heating:     d load/dt = m_flow_condensate * frozen_share / limit
                       frozen_share = (0 degC - T_surface) / 1 K, held between 0 and 1
                       UA = UA_clean * (1 - blocking * min(load, 1))
    While defrosting:  d load/dt = -defrost_efficiency * Q_flow / (limit * melting_heat)
    At rest:           d load/dt = -max(T_air - 0 degC, 0) / (3 K h)

    m_flow_condensate  moisture that the air leaves on the coil [kg/s]
    T_surface          temperature of the coil's surface [K]
    T_air              temperature of the outdoor air [K]
    UA, UA_clean       conductance of the coil with and without its frost [W/K]
    Q_flow             heat that the reversed cycle gives to the coil [W]
    melting_heat       heat of fusion of ice [J/kg]

`defrost_timing.py` follows the load through a step, in which these rates are constant.

Assumptions: frost covers the coil evenly, and acts on its UA alone, not on the flow of air. It does
not sublimate. A defrost begins on demand, when the load reaches 1, and lasts until the coil is
clean or protection cuts it short. Frost beyond a load of 1 costs no more UA, but must be melted.

With a timer, the condensate counts as at least `pace * limit / timer_interval`. The pace is the
humidity of saturated air at the surface over that at 0 degC, since controllers wait longer in the
cold. A timed cycle costs as much as one on demand, which overstates the frost but allows for
warming the coil's metal.

Source: our own model. All its constants and defaults are our estimates.
Range: it gives the mean cost of frost over many defrosts, and not the growth of a real layer.
"""

from dataclasses import dataclass, replace

from heatpump_component.core.schema.declarations import quantity
from heatpump_component.core.schema.units import HOUR, MINUTE, ZERO_CELSIUS
from heatpump_component.core.tracing import Condition, Real, clip, floor, maximum, minimum, where
from heatpump_component.properties.moist_air import MELTING_HEAT, humidity_ratio

# Our estimates.
_FREEZING_BAND = 1.0  # K below 0 degC, over which the frozen share rises from 0 to 1
_THAWING_EXPOSURE = 3 * HOUR  # K s; air at 1 degC thaws a full load in three hours

# Numerical guards.
_LONGEST_FILL = 1e9  # s; the time to fill a coil on which nothing freezes
_LEAST_GROWTH = 1e-6  # of the load in one step, so that a mean over the step can be taken
_LEAST_DEFROST_HEAT = 1.0  # W
_ALMOST_FULL = 1 - 1e-12  # the phase of a full coil that still heats; at 1 it would be defrosting


@dataclass(frozen=True, kw_only=True)
class FrostState:
    """What the machine remembers of the frost on its coil."""

    phase: Real = 0.0
    """The place in the cycle of frosting and defrosting. From 0 to 1 the machine heats, and the
    load rises from 0 to 1. From 1 to 2 it defrosts, and the load falls back to 0."""
    to_fill: Real = _LONGEST_FILL
    """The seconds in which a clean coil would reach a load of 1, at the last step's rate."""
    is_limited: Condition = False
    """The last defrost met a limit of protection, or would have met one had it lasted longer."""
    excess: Real = 0.0
    """The load beyond 1, which gathers while a full coil waits for its next defrost."""
    wait: Real = 0.0
    """The seconds for which the machine must still heat before it may defrost again."""

    @property
    def is_melting(self) -> Condition:
        """Whether a defrost is under way."""
        return self.phase >= 1

    @property
    def load(self) -> Real:
        """All frost on the coil, as a share of `Frost.limit`."""
        return where(self.is_melting, 2 - self.phase, self.phase) + self.excess

    @property
    def time_to_defrost(self) -> Real:
        """The seconds of heating until the next defrost begins."""
        return maximum((1 - self.load) * self.to_fill, self.wait)

    def with_load(self, load: Real, is_melting: Condition) -> "FrostState":
        """Return the state whose `load` and `is_melting` are these."""
        phase = where(is_melting, 2 - minimum(load, 1), minimum(load, _ALMOST_FULL))
        return replace(self, phase=phase, excess=maximum(load - 1, 0))


@dataclass(frozen=True, kw_only=True)
class Frost:
    """The section `[frost]` of a machine file."""

    limit: Real = quantity(
        "kg",
        low=0.01,
        high=1e4,
        about="Mass of frost on the outdoor coil at which a defrost begins",
    )
    blocking: Real = quantity(
        low=0,
        high=0.9,
        default=0.5,
        about="Share of the outdoor coil's UA that frost has taken away when a defrost begins",
    )
    defrost_efficiency: Real = quantity(
        low=0.05,
        high=1,
        default=0.5,
        about="Share of the heat given to the outdoor coil in a defrost that melts frost",
    )
    timer_interval: Real | None = quantity(
        "s",
        shown="h",
        low=10 * MINUTE,
        high=1000 * HOUR,
        default=None,
        about="Time of heating after which a timer defrosts a coil just below 0 degC, even in dry "
        "air; it waits longer for a colder coil, and if left out, only frost starts a defrost",
    )

    def open_share(self, state: FrostState, dt: Real) -> Real:
        """Return the share of the clean coil's UA that is left, on average over the coming step.

        The rate of frosting is that of the last step. This step's rate follows from the cycle,
        which cannot be solved until the UA is known.
        """
        mean_load = where(
            state.is_limited, _mean_load_until_defrost(state, dt), _mean_load_over_cycles(state, dt)
        )
        return self.open_share_at(mean_load)

    def open_share_at(self, mean_load: Real) -> Real:
        """Return the share of the clean coil's UA that is left under a load of frost."""
        return 1 - self.blocking * mean_load

    def time_to_fill(self, condensate: Real, T_surface: Real) -> Real:
        """Return the seconds in which `condensate`, in kg/s, takes the load from 0 to 1."""
        frozen_share = clip((ZERO_CELSIUS - T_surface) / _FREEZING_BAND, 0, 1)
        if self.timer_interval is not None:
            pace = humidity_ratio(T_surface) / humidity_ratio(ZERO_CELSIUS)
            condensate = maximum(condensate, pace * self.limit / self.timer_interval)
        m_flow_frost = condensate * frozen_share
        return self.limit / maximum(m_flow_frost, self.limit / _LONGEST_FILL)

    def time_to_melt(self, Q_flow: Real) -> Real:
        """Return the seconds in which this heat flow into the coil takes the load from 1 to 0."""
        Q_flow_melting = self.defrost_efficiency * maximum(Q_flow, _LEAST_DEFROST_HEAT)
        return self.limit * MELTING_HEAT / Q_flow_melting


def thawed(state: FrostState, T_air: Real, duration: Real) -> FrostState:
    """Return the state after a rest, in which air above 0 degC melts frost at no cost.

    A defrost that the rest has interrupted stays as it is, and goes on at the next start.
    """
    melted = maximum(T_air - ZERO_CELSIUS, 0) * duration / _THAWING_EXPOSURE
    after_thawing = state.with_load(maximum(state.load - melted, 0), is_melting=False)
    return where(state.is_melting, state, after_thawing)


def _mean_load_over_cycles(state: FrostState, dt: Real) -> Real:
    """Return the mean load over `dt` of heating, if every defrost cleans the coil.

    With u as the frost gathered so far, in loads, the load is the sawtooth u - floor(u). A defrost
    that is under way counts as finished.
    """

    def area_under_sawtooth(u: Real) -> Real:
        whole_teeth = floor(u)
        return (whole_teeth + (u - whole_teeth) ** 2) / 2

    start = minimum(state.phase, 1)
    growth = maximum(dt / state.to_fill, _LEAST_GROWTH)
    return (area_under_sawtooth(start + growth) - area_under_sawtooth(start)) / growth


def _mean_load_until_defrost(state: FrostState, dt: Real) -> Real:
    """Return the load, up to 1, halfway to the next defrost or else to the end of the step."""
    heating_time = minimum(dt, state.time_to_defrost)
    return minimum(state.load + heating_time / state.to_fill / 2, 1)
