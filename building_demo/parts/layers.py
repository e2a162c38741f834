"""A column of water in layers of equal volume, and the three ways in which heat moves in it.

Layers are counted from the bottom, and T_i is the mean temperature [K] of layer i. Amounts of water
are measured in layers: an amount of 1.5 is the water of one layer and a half.

Plug flow. Within a layer the temperature is linear in height, and rises by slope_i [K] from its
bottom to its top. When a fraction f of a layer flows downwards, each layer passes on its lowest f:

    T_passed_i = T_i - slope_i (1 - f) / 2
    new T_i    = T_i + f (T_passed_(i+1) - T_passed_i)
    slope_i    = minmod(2 a, 2 b, (a + b) / 2),  with a = T_i - T_(i-1) and b = T_(i+1) - T_i

minmod gives the argument that is nearest to zero if all have one sign, and otherwise zero. The top
and the bottom layer have no slope. The slopes keep a front sharp; without them it would smear, and
the taps would seem to lack hot water. Whole layers are shifted exactly.

Buoyancy. Water that lies on warmer water mixes with it, until the column is stable:

    new T_i = max over j <= i of (min over k >= i of the mean of T_j ... T_k)

Conduction, by the implicit Euler method, with no heat passing the two ends:

    new T_i - T_i = Fo (new T_(i-1) - 2 new T_i + new T_(i+1)),  with Fo = diffusivity dt / dz^2

where Fo [-] is the Fourier number, diffusivity [m2/s] the thermal diffusivity of the column, dz [m]
the height of a layer and dt [s] the step.

Source: the slopes are the monotonised central limiter of van Leer (1977), "Towards the ultimate
conservative difference scheme. IV. A new approach to numerical convection". Buoyancy and conduction
are plain energy balances.
Range: any step. Each operation conserves energy, and keeps the layers within the temperatures that
were there or came in. Warmer water is always the lighter, which is untrue below 4 degC.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

from heatpump_component.core.tracing import (
    Condition,
    Real,
    all_of,
    clip,
    floor,
    iterate,
    maximum,
    minimum,
    only_if,
    where,
)

Layers: TypeAlias = tuple[Real, ...]
"""The temperature of each layer, from the bottom up."""

UNCONVERGED = float("nan")
"""The result of an iteration that ended at its limit. It reaches the meters, and fails the run."""

_LEAST_AMOUNT = 1e-12  # layers; guards the division when nothing flows
_LEAST_INVERSION = 1e-9  # K; a smaller one is a rounding error, and is not worth mixing


@dataclass(frozen=True)
class Span:
    """The layers between two connections: from `first` up to, but not including, `end`."""

    first: Real
    end: Real

    @property
    def size(self) -> Real:
        return self.end - self.first

    def holds(self, index: int) -> Condition:
        return all_of(self.first <= index, index < self.end)


def T_layer(layers: Layers, index: Real) -> Real:
    """Return `layers[index]`, for an index that may be a traced number.

    >>> T_layer((10, 20, 30), 1)
    20
    """
    if len(layers) == 1:
        return layers[0]
    half = len(layers) // 2
    return where(index < half, T_layer(layers[:half], index), T_layer(layers[half:], index - half))


def T_leaving(layers: Layers, span: Span, amount: Real) -> Real:
    """Return the mean temperature of the lowest `amount` of a span, which a flow takes first."""
    amount = clip(amount, _LEAST_AMOUNT, span.size)
    weighted_sum = 0.0
    for index, (T, slope) in enumerate(zip(layers, _slopes(layers, span), strict=True)):
        still_to_take = amount - (index - span.first)
        fraction = minimum(still_to_take, 1)
        with_layer = weighted_sum + fraction * _T_passed(T, slope, fraction)
        is_taken = all_of(span.first <= index, still_to_take > 0)
        weighted_sum = where(is_taken, with_layer, weighted_sum)
    return weighted_sum / amount


def flow_down(layers: Layers, span: Span, amount: Real, T_in: Real) -> Layers:
    """Let water in at the top of a span and out at its bottom, as plug flow.

    More than the span holds just fills it with the incoming water. For a flow upwards, pass the
    layers in reverse.

    >>> flow_down((10, 20, 30), Span(0, 3), amount=1, T_in=60)
    (20.0, 30.0, 60)
    """
    amount = minimum(amount, span.size)
    whole_layers = floor(amount)
    moved = _move_fraction(layers, span, amount - whole_layers, T_in)
    return only_if(whole_layers > 0, _shift, moved, span, whole_layers, T_in, otherwise=moved)


def _move_fraction(layers: Layers, span: Span, fraction: Real, T_in: Real) -> Layers:
    """Move the span's water down by less than one layer."""
    # Above the span, what is passed down is the water that comes in.
    T_passed = [
        where(span.holds(index), _T_passed(T, slope, fraction), T_in)
        for index, (T, slope) in enumerate(zip(layers, _slopes(layers, span), strict=True))
    ]
    T_received = [*T_passed[1:], T_in]
    return tuple(
        where(span.holds(index), T + fraction * (T_received[index] - T_passed[index]), T)
        for index, T in enumerate(layers)
    )


def _shift(layers: Layers, span: Span, count: Real, T_in: Real) -> Layers:
    """Move the span's water down by `count` whole layers.

    Traced code cannot index by a number that is known only at run time. So the count is split into
    powers of two, and each of those fixed shifts is either made or not.
    """
    for power in reversed(range(len(layers).bit_length())):
        distance = 2**power
        applies = count >= distance
        count = where(applies, count - distance, count)
        shifted = _from_above(layers, span, distance, T_in)
        layers = tuple(
            where(all_of(applies, span.holds(index)), shifted[index], T)
            for index, T in enumerate(layers)
        )
    return layers


def _from_above(layers: Layers, span: Span, distance: int, T_in: Real) -> Layers:
    """Return for each layer the value `distance` layers above it; above the span that is `T_in`."""
    return tuple(
        where(source < span.end, layers[source], T_in) if source < len(layers) else T_in
        for source in range(distance, distance + len(layers))
    )


def _T_passed(T: Real, slope: Real, fraction: Real) -> Real:
    """Return the mean temperature of the lowest `fraction` of a layer."""
    return T - slope * (1 - fraction) / 2


def _slopes(layers: Layers, span: Span) -> list[Real]:
    """Return how much the temperature rises within each layer of a span, from bottom to top."""
    slopes = [0.0] * len(layers)
    rises = [upper - lower for lower, upper in pairwise(layers)]
    for index, (a, b) in enumerate(pairwise(rises), start=1):
        slopes[index] = where(span.holds(index), _limited_slope(a, b), 0.0)
    return slopes


def _limited_slope(a: Real, b: Real) -> Real:
    """Return minmod(2 a, 2 b, (a + b) / 2). If the signs differ, both limits are zero."""
    lowest = 2 * minimum(maximum(a, b), 0)
    highest = 2 * maximum(minimum(a, b), 0)
    return clip((a + b) / 2, lowest, highest)


def mix_inversions(layers: Layers) -> Layers:
    """Mix until no water lies on warmer water, and no further.

    Neighbours that are out of order are pooled, again and again. In whatever order that is done, it
    ends at the exact result. Each pass joins at least two pools, so there are fewer passes than
    layers.

    >>> mix_inversions((10.0, 50.0, 30.0, 60.0))
    (10.0, 40.0, 40.0, 60.0)
    """
    mixed, has_converged = iterate(_has_inversion, _pool, layers, limit=len(layers))
    return where(has_converged, mixed[0], UNCONVERGED), *mixed[1:]


def _has_inversion(layers: Layers) -> Condition:
    return maximum(0.0, *(lower - upper for lower, upper in pairwise(layers))) > _LEAST_INVERSION


def _pool(layers: Layers) -> Layers:
    """Let water sink, and mix with each layer below that is no colder than the mixture so far."""
    # Going down, each layer gets the mean of its pool so far. So its lowest has the whole mean.
    total, count = layers[-1], 1.0
    means, joins_above = [total], [False]
    for T in reversed(layers[:-1]):
        joins = total <= T * count
        total, count = where(joins, (total + T, count + 1), (T, 1.0))
        means.append(where(joins, total / count, T))
        joins_above.append(joins)

    # Going up, that mean is handed to the rest of the pool.
    for index in reversed(range(1, len(layers))):
        means[index - 1] = where(joins_above[index], means[index], means[index - 1])
    return tuple(reversed(means))


@dataclass(frozen=True)
class Conduction:
    """One step of conduction between the layers.

    Its equations are tridiagonal, and are solved by the Thomas algorithm. We eliminate from both
    ends towards the middle layer, since a processor can work on the two halves at once. The matrix
    is the same in every step, so `of` computes its pivots once.
    """

    fourier: Real
    """The Fourier number Fo of one layer over one step."""
    inverse_pivots: tuple[Real, ...]
    """From either end of the column up to the middle layer, as the matrix is symmetric."""

    @classmethod
    def of(cls, count: int, fourier: float) -> "Conduction":
        """Prepare the step for a column of `count` layers."""
        inverse_pivots = []
        inverse = 0.0
        for index in range(count // 2):
            neighbours = 2 if index else 1
            inverse = 1 / (1 + fourier * (neighbours - fourier * inverse))
            inverse_pivots.append(inverse)
        return cls(fourier, tuple(inverse_pivots))

    def apply(self, layers: Layers) -> Layers:
        """Return the layers after the step."""
        middle = len(layers) // 2
        below, above = self._eliminated(layers[:middle]), self._eliminated(layers[:middle:-1])
        neighbours = below[-1:] + above[-1:]
        gain = self.fourier * sum(offset for offset, _ in neighbours)
        pivot = 1 + self.fourier * sum(1 - weight for _, weight in neighbours)
        T_middle = (layers[middle] + gain) * (1 / pivot)
        return *_substituted(below, T_middle)[::-1], T_middle, *_substituted(above, T_middle)

    def _eliminated(self, from_end: Layers) -> list[tuple[Real, Real]]:
        """Return (offset, weight) for each layer, where new T = offset + weight * new T_inner."""
        rows = []
        offset = 0.0
        for T, inverse in zip(from_end, self.inverse_pivots, strict=False):
            weight = self.fourier * inverse
            offset = T * inverse + weight * offset
            rows.append((offset, weight))
        return rows


def _substituted(rows: list[tuple[Real, Real]], T_middle: Real) -> list[Real]:
    """Return the new temperatures of one half, from the middle outwards."""
    outwards = []
    T_new = T_middle
    for offset, weight in reversed(rows):
        T_new = offset + weight * T_new
        outwards.append(T_new)
    return outwards
