"""The machine's own control: what it follows, and how it cycles below its least speed.

The control wants a heat flow at the condenser's port. That is the duty itself, or the heat flow
that takes the stream from its inlet to the set point. Within its speed range the machine gives
just that (see `stepping/speed_search.py`). If even the least speed gives too much, the machine
cycles, so that the heat is right on average:

    d surplus / dt = Q_flow - Q_flow_wanted
    the compressor pauses at    surplus = Q_flow_least * shortest_cycle / 4
    and starts again at         surplus = 0

    surplus        heat that has been given beyond what was wanted [J]
    Q_flow         heat flow into the condenser's stream, or in cooling out of it [W]
    Q_flow_least   the same at the least speed [W]
    shortest_cycle the key of that name [s]

For a supply temperature, the surplus is the usual degree-minutes times the stream's heat capacity
flow. If the share x of `Q_flow_least` is steadily wanted, these two lines give

    time from start to start = shortest_cycle / (4 * x * (1 - x))

which is shortest at half load. The minimum on and off times still hold. Heat that they or a defrost
hold back while the machine cycles is made up for in the next run.

Source: our own version of the degree-minute control that heat pumps usually have.
"""

from dataclasses import dataclass

from heatpump_component.core.errors import InputError, quoted
from heatpump_component.core.schema.declarations import choice, quantity
from heatpump_component.core.schema.units import HOUR
from heatpump_component.core.tracing import Condition, Real, maximum

FOLLOWED = "T_out", "Q_flow"

LEAST_HEAT_FLOW = 1e-3  # W
"""Less than this counts as no heat flow. It also keeps the divisions here finite."""


@dataclass(frozen=True, kw_only=True)
class Control:
    """The section `[control]` of a machine file."""

    follows: str = choice(
        options=FOLLOWED,
        about='What the machine holds by its own speed: "T_out" for the supply temperature '
        'condenser.T_out_set, or "Q_flow" for the duty condenser.Q_flow_set',
    )
    shortest_cycle: Real = quantity(
        "s",
        shown="min",
        low=60,
        high=24 * HOUR,
        default=1200.0,
        about="Time from start to start when half the heat of the least speed is steadily wanted; "
        "at any other steady load the machine cycles more slowly (the default is our estimate)",
    )

    @property
    def set_point(self) -> str:
        """The name of the input that the machine follows."""
        return f"condenser.{self.follows}_set"

    def check(self) -> None:
        if self.follows not in FOLLOWED:
            raise InputError(
                f"control.follows is {quoted(self.follows)}; expected one of {', '.join(FOLLOWED)}"
            )

    def time_to_pause(self, surplus: Real, Q_flow_least: Real, Q_flow_wanted: Real) -> Real:
        """Return how long the least speed, which gives too much, may go on."""
        largest_surplus = Q_flow_least * self.shortest_cycle / 4
        return (largest_surplus - surplus) / maximum(Q_flow_least - Q_flow_wanted, LEAST_HEAT_FLOW)


@dataclass(frozen=True, kw_only=True)
class ControlState:
    """What the control remembers."""

    surplus: Real = 0.0
    is_pausing: Condition = False
    """The compressor is to rest until the surplus is used up."""
    Q_flow_running: Real = 0.0
    """The steady heat flow of the latest run, which bounds the surplus."""
    is_cooling: Condition = False
    """The mode in which the surplus was counted."""

    def time_to_restart(self, Q_flow_wanted: Real) -> Real:
        return self.surplus / maximum(Q_flow_wanted, LEAST_HEAT_FLOW)
