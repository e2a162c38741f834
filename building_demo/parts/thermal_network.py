"""The implicit Euler step of a small network of heat capacities, without a matrix.

Seen from one of its nodes, a linear network acts as one temperature T [K] behind one conductance
G [W/K]: the node receives G (T - T_node). This is the thermal form of Thévenin's equivalent
circuit. Four rules build it:

    a heat capacity C [J/K] over a step dt:  G = C / dt,             T = its old temperature
    a heat flow Q_flow [W] into the node:    G stays,                T = T + Q_flow / G
    two equivalents in parallel:             G = G_1 + G_2,          T = (G_1 T_1 + G_2 T_2) / G
    a conductance G_link in series:          1/G = 1/G + 1/G_link,   T stays

Once all that touches a node is combined, the node's new temperature is the equivalent's T.

Source: plain energy balances.
Range: any step, for networks without closed loops between their heat capacities.
"""

from dataclasses import dataclass

from heatpump_component.core.tracing import Real


@dataclass(frozen=True)
class Equivalent:
    """A part of a network, reduced to one temperature behind one conductance.

    A capacity of 100 J/K at 20 K, tied by 1 W/K to 0 K, has 10 K after one step of 100 s:

    >>> Equivalent.of_capacity(100, T=20, dt=100).parallel_to(Equivalent(1, T=0)).T
    10.0
    """

    conductance: Real
    T: Real

    @classmethod
    def of_capacity(cls, heat_capacity: Real, T: Real, dt: Real) -> "Equivalent":
        return cls(heat_capacity / dt, T)

    def heated(self, Q_flow: Real) -> "Equivalent":
        return Equivalent(self.conductance, self.T + Q_flow / self.conductance)

    def parallel_to(self, other: "Equivalent") -> "Equivalent":
        total = self.conductance + other.conductance
        share = other.conductance / total
        return Equivalent(total, self.T + share * (other.T - self.T))

    def behind(self, conductance: Real) -> "Equivalent":
        """Return this part as it is seen through a further conductance in series."""
        in_series = self.conductance * conductance / (self.conductance + conductance)
        return Equivalent(in_series, self.T)
