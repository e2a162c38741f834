"""A stratified vessel of water: the hot-water tank, a preheat tank or a buffer.

The vessel is an upright cylinder, divided into layers of equal volume. In each step, water flows
through one pair of connections after another. Then the layers lose heat, mix out their inversions,
and conduct. `layers.py` has the equations of flow, mixing and conduction; this file adds:

    charge:  T_return = T_leaving + Q / (mass cp)
    draw:    Q_tap    = mass cp (T_leaving - T_cold)
    loss:    new T_i  = T_room + (T_i - T_room) exp(-UA_loss dt / C)

    mass       water that flows through in the step [kg]; for a draw, see `mixing_valve.py`
    T_leaving  mean temperature of the water that leaves the vessel in the step [K]
    Q, Q_tap   heat that a charge brings, and heat that reaches the tap [J]
    T_i        temperature of layer i [K]
    T_cold     temperature of the cold mains water [K]
    T_room     temperature of the air around the vessel [K]
    C, cp      heat capacity of all the water [J/K], and of one kilogram [J/(kg K)]
    UA_loss    conductance from the water to the room [W/K]
    dt         length of the step [s]

Assumptions: connections and sensors sit at the boundary between layers that is nearest to their
height. Inlets make no jets that would stir the water. All layers share the loss equally, and the
wall holds no heat.

Source: plain energy balances. The defaults are our estimates.
Range: liquid water, with constant density and heat capacity. In one step a charge may move at most
the water between its connections; a draw may be of any size.
"""

from dataclasses import dataclass

import numpy as np

from building_demo.inputs.water import WATER_CP, WATER_DENSITY
from building_demo.parts.layers import (
    UNCONVERGED,
    Conduction,
    Layers,
    Span,
    T_leaving,
    flow_down,
    mix_inversions,
)
from building_demo.parts.mixing_valve import amount_taken
from heatpump_component.core.decay import decay
from heatpump_component.core.schema.declarations import quantity
from heatpump_component.core.tracing import Real, minimum, only_if, total, where

_WALL_U = 0.6  # W/(m2 K); our estimate for 50 to 70 mm of foam, with the fittings
_SLENDERNESS = 3.0  # height over diameter; our estimate for an upright tank


def height_share(about: str, default: float) -> Real:
    """Declare the height of a connection or a sensor: 0 at the tank's bottom, 1 at its top."""
    field: Real = quantity(
        low=0, high=1, default=default, about=f"{about}, as a share of the tank's height"
    )
    return field


@dataclass(frozen=True, kw_only=True)
class Vessel:
    """The sections `[buffer]` and `[preheat]` of a plant file, and the first keys of `[tank]`."""

    volume: Real = quantity(
        "m3", shown="L", low=0.01, high=50, default=0.3, about="Volume of the water in the vessel"
    )
    layers: int = quantity(
        whole=True,
        structural=True,
        low=1,
        high=200,
        default=20,
        about="Number of layers of equal volume into which the model divides the vessel",
    )
    height: Real | None = quantity(
        "m",
        low=0.2,
        high=20,
        default=None,
        about="Height of the water in the vessel; left out, three times the vessel's diameter",
    )
    UA_loss: Real | None = quantity(
        "W/K",
        low=0,
        high=1000,
        default=None,
        about="Conductance of the vessel's heat loss to its room; "
        "left out, our estimate of 0.6 W/K for each square metre of its surface",
    )
    conductivity: Real = quantity(
        "W/(m.K)",
        low=0,
        high=100,
        default=1.0,
        about="Effective thermal conductivity between the vessel's layers, of water and wall "
        "together; the default is our estimate",
    )

    @property
    def layer_mass(self) -> Real:
        """The mass of water in one layer [kg]."""
        return self.volume * WATER_DENSITY / self.layers

    @property
    def _height(self) -> Real:
        return self.height or (4 * self.volume * _SLENDERNESS**2 / np.pi) ** (1 / 3)

    @property
    def wall_UA_loss(self) -> Real:
        """`UA_loss` in W/K, or our estimate of it if it is left out."""
        if self.UA_loss is not None:
            return self.UA_loss
        cross_section = self.volume / self._height
        circumference = 2 * (np.pi * cross_section) ** 0.5
        surface: Real = 2 * cross_section + circumference * self._height
        return _WALL_U * surface

    @property
    def total_UA_loss(self) -> Real:
        """The conductance from the water to the room, in W/K."""
        return self.wall_UA_loss

    def layer_at(self, height: float) -> int:
        """Return the layer just above the boundary nearest to a share of the height.

        At the very top there is no layer above, so it is the highest layer.
        """
        return min(self._boundary_at(height), self.layers - 1)

    def span(self, bottom: float, top: float) -> Span:
        """Return the layers between two shares of the height; always at least one."""
        first = self.layer_at(bottom)
        return Span(first, max(self._boundary_at(top), first + 1))

    def over_steps_of(self, dt: float) -> "SteppedVessel":
        """Return the model of the vessel, with its coefficients for steps of `dt` seconds."""
        UA_loss = self.total_UA_loss
        heat_capacity = self.volume * WATER_DENSITY * WATER_CP
        diffusivity = self.conductivity / (WATER_DENSITY * WATER_CP)
        layer_height = self._height / self.layers
        return SteppedVessel(
            layer_capacity=self.layer_mass * WATER_CP,
            loss_share=1 - decay(UA_loss * dt / heat_capacity).end,
            conduction=Conduction.of(self.layers, fourier=diffusivity * dt / layer_height**2),
        )

    def _boundary_at(self, height: float) -> int:
        # Not `round`, which would take a height halfway between two boundaries to the even one.
        return int(height * self.layers + 0.5)


@dataclass(frozen=True, kw_only=True)
class SteppedVessel:
    """The model of a vessel, with its coefficients for one length of step."""

    layer_capacity: Real
    """The heat capacity of one layer [J/K]."""
    loss_share: Real
    """The share of its excess over the room's temperature that each layer loses in a step."""
    conduction: Conduction

    def energy(self, layers: Layers) -> Real:
        """Return the heat [J] in the water, counted from 0 K."""
        return self.layer_capacity * sum(layers)

    def amount(self, mass: Real) -> Real:
        """Return a mass of water [kg] as a number of layers."""
        return mass * WATER_CP / self.layer_capacity

    def charge(self, layers: Layers, span: Span, mass: Real, Q: Real) -> Layers:
        """Take `mass` [kg] from the bottom of a span, and return it at the top with `Q` [J] more.

        The mass must not exceed that of the span.
        """
        amount = self.amount(mass)
        heat = Q / self.layer_capacity
        return only_if(mass > 0, _circulate, layers, span, amount, heat, otherwise=layers)

    def draw(
        self, layers: Layers, Q_wanted: Real, T_tap: Real, T_cold: Real
    ) -> tuple[Layers, Real]:
        """Serve a draw through a mixing valve. Return the layers, and the heat [J] at the tap."""
        (layers,), Q_tap = draw_in_series((self,), (layers,), Q_wanted, T_tap, T_cold)
        return layers, Q_tap

    def stand(self, layers: Layers, T_room: Real) -> tuple[Layers, Real]:
        """Cool, mix and conduct for a step. Return the layers, and the heat [J] lost."""
        drops = [self.loss_share * (T - T_room) for T in layers]
        cooled = tuple(T - drop for T, drop in zip(layers, drops, strict=True))
        return self.conduction.apply(mix_inversions(cooled)), self.layer_capacity * total(drops)


def _circulate(layers: Layers, span: Span, amount: Real, heat: Real) -> Layers:
    """Make a charge, whose `heat` is given over the heat capacity of one layer [K]."""
    T_return = T_leaving(layers, span, amount) + heat / amount
    return flow_down(layers, span, amount, T_return)


def draw_in_series(
    vessels: tuple[SteppedVessel, ...],
    contents: tuple[Layers, ...],
    Q_wanted: Real,
    T_tap: Real,
    T_cold: Real,
) -> tuple[tuple[Layers, ...], Real]:
    """Serve a draw from vessels in series. Return their layers, and the heat [J] at the tap.

    Cold water enters the first vessel, each vessel refills the next, and the last one feeds the
    mixing valve. Water enters each vessel at the bottom, and leaves it at the top.
    """
    return only_if(
        Q_wanted > 0, _draw, vessels, contents, Q_wanted, T_tap, T_cold, otherwise=(contents, 0.0)
    )


def _draw(
    vessels: tuple[SteppedVessel, ...],
    contents: tuple[Layers, ...],
    Q_wanted: Real,
    T_tap: Real,
    T_cold: Real,
) -> tuple[tuple[Layers, ...], Real]:
    # A draw flows upwards, so each column is turned over for `flow_down`, and back afterwards.
    columns = [layers[::-1] for layers in contents]
    last_capacity = vessels[-1].layer_capacity
    taken, has_converged = amount_taken(columns[-1], Q_wanted / last_capacity, T_tap, T_cold)
    drawn_capacity = last_capacity * taken  # J/K, of the water that passes every vessel

    T_water = T_cold  # as it enters each vessel in turn, and at last the valve
    after = []
    for vessel, column in zip(vessels, columns, strict=True):
        whole_vessel = Span(0, len(column))
        amount = drawn_capacity / vessel.layer_capacity
        after.append(flow_down(column, whole_vessel, amount, T_water)[::-1])
        # Water beyond what the vessel held passes through it unchanged.
        share_from_vessel = minimum(len(column) / amount, 1)
        T_water += share_from_vessel * (T_leaving(column, whole_vessel, amount) - T_water)

    Q_tap = where(has_converged, drawn_capacity * (T_water - T_cold), UNCONVERGED)
    # In the tropics an unheated tank can be colder than the mains. The tap then takes mains water.
    return where(Q_tap < 0, (contents, 0.0), (tuple(after), Q_tap))
