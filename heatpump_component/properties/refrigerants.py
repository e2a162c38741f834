"""A refrigerant's properties as smooth functions of its dew point.

A pressure is always given by its dew point T_dew. Each name in `backticks` below is a polynomial
that `Refrigerant` holds. All values are SI, per kilogram, with CoolProp's reference state.

Saturation, as curves in x:

    x = sqrt(T_critical - T_dew), scaled onto -1 to 1
    p        = exp(`log_p`(x))
    T_bubble = T_dew - `glide`(x)
    h_dew = `h_dew`(x),  h_bubble = `h_bubble`(x),  s_dew = `s_dew`(x)

The square root follows the shape of the saturation dome towards the critical point.

Two phases, with the quality q = (h - h_bubble) / (h_dew - h_bubble):

    T = T_bubble + q (T_dew - T_bubble) + 4 `bow`(x) q (1 - q)

Vapour and liquid, as surfaces in x and in a variable y that measures the distance from
saturation (see `Range`). Suction gas with the superheat dT = T - T_dew:

    h       = h_dew + dT / `suction_dT_dh`
    s       = s_dew + dT / `suction_dT_ds`
    density = p / (T `suction_p_over_density_T`)

Discharge gas with a known entropy or enthalpy:

    h = h_dew + (s - s_dew) `vapour_dh_ds`
    T = T_dew + (h - h_dew) `vapour_dT_dh`

Liquid with the subcooling dT = T_bubble - T:

    h = h_bubble - dT / `liquid_dT_dh`

So a name such as dT_dh is a ratio of two differences from saturation along an isobar, not a local
slope. Vapour and liquid then meet the saturation line exactly, whatever the error of the fit. We
fit dT/dh, because dh/dT grows without bound towards the critical point.

Source: the forms are our own. `fit_refrigerant` fits them to CoolProp within 0.1 %.
Range: each fluid's `Range`. Beyond its limits on superheat and subcooling, a surface keeps the
value at its edge.
"""

from dataclasses import dataclass

from heatpump_component.core.schema.records import Fixed
from heatpump_component.core.tracing import Real, clip, exp, log, maximum, minimum, polynomial, sqrt
from heatpump_component.properties.polynomials import Curve, Surface, scaled, surface

LARGEST_SUCTION_SUPERHEAT = 60.0
"""In kelvin: the surfaces for suction gas are fitted up to this superheat. It is our choice."""

# The offset c in each variable y (see `Range`). They are our choice, and matter only to how many
# terms a fit needs. A smaller one gives more room to the states near saturation.
_SUPERHEAT_OFFSET = 0.035
_ENTHALPY_OFFSET = 0.2
_ENTROPY_OFFSET = 0.5
_SUBCOOLING_OFFSET = 0.005


@dataclass(frozen=True, kw_only=True)
class Saturation:
    """The dew point (saturated vapour) and the bubble point (saturated liquid) at one pressure."""

    p: Real
    T_dew: Real
    T_bubble: Real
    h_dew: Real
    h_bubble: Real
    s_dew: Real
    x: Real
    """The dew point, scaled as the variable of the fits. It is not a vapour quality."""
    bow: Real | None
    """By how many kelvin a blend at quality 0.5 is warmer than midway between bubble and dew
    point. It is `None` for a fluid whose temperature is linear in its enthalpy there."""

    def T_two_phase(self, h: Real) -> Real:
        """Return the temperature at an enthalpy. Outside the dome it is T_bubble or T_dew."""
        quality = quality_at(self, h)
        T_linear = self.T_bubble + quality * (self.T_dew - self.T_bubble)
        if self.bow is None:
            return T_linear
        return T_linear + 4 * self.bow * quality * (1 - quality)


def quality_at(at: Saturation, h: Real) -> Real:
    """Return the vapour quality at an enthalpy: 0 for any liquid, and 1 for any vapour."""
    return clip((h - at.h_bubble) / (at.h_dew - at.h_bubble), 0, 1)


@dataclass(frozen=True, kw_only=True)
class Vapour:
    """A state of saturated or superheated vapour."""

    T: Real
    h: Real
    s: Real
    density: Real


@dataclass(frozen=True, kw_only=True)
class Range:
    """Where a refrigerant's fits hold, and their variables x and y.

    Each y measures a distance from saturation, as a share u of the largest fitted distance:

        y = sqrt(u + c), scaled onto -1 to 1

    The square root gives more room to the states near saturation, where properties bend most.
    """

    T_critical: float
    """For a blend, the highest temperature at which it has two phases."""
    T_dew_min: float
    T_dew_max: float
    T_liquid_min: float
    """The coldest subcooled liquid."""
    h_above_dew_max: float
    """The largest h - h_dew of discharge gas."""
    s_above_dew_max: float
    """The largest s - s_dew of discharge gas."""

    def x(self, T_dew: Real) -> Real:
        """Return -1 at the lowest fitted dew point, and 1 at the highest."""
        at_coldest = sqrt(self.T_critical - self.T_dew_min)
        at_hottest = sqrt(self.T_critical - self.T_dew_max)
        return scaled(sqrt(self.T_critical - T_dew), at_coldest, at_hottest)

    def y_superheat(self, superheat: Real) -> Real:
        return _y(superheat / LARGEST_SUCTION_SUPERHEAT, _SUPERHEAT_OFFSET)

    def y_enthalpy(self, h_above_dew: Real) -> Real:
        return _y(h_above_dew / self.h_above_dew_max, _ENTHALPY_OFFSET)

    def y_entropy(self, s_above_dew: Real) -> Real:
        return _y(s_above_dew / self.s_above_dew_max, _ENTROPY_OFFSET)

    def y_subcooling(self, subcooling: Real, T_bubble: Real) -> Real:
        return _y(subcooling / (T_bubble - self.T_liquid_min), _SUBCOOLING_OFFSET)


def _y(share: Real, offset: float) -> Real:
    return scaled(sqrt(clip(share, 0, 1) + offset), sqrt(offset), sqrt(1 + offset))


@dataclass(frozen=True, kw_only=True, eq=False)
class Refrigerant(Fixed):
    """A refrigerant's properties, as polynomials that are fitted to CoolProp.

    A method's argument `at` is the saturation state at the pressure in question.
    """

    name: str
    """CoolProp's name for it."""
    range: Range
    log_p: Curve
    """The natural logarithm of the saturation pressure in pascals."""
    glide: Curve
    """T_dew - T_bubble at one pressure, in K. It is zero for a pure fluid."""
    bow: Curve | None
    """`Saturation.bow`, in K."""
    h_dew: Curve
    """The enthalpy of saturated vapour, in J/kg."""
    h_bubble: Curve
    """The enthalpy of saturated liquid at the same pressure, in J/kg."""
    s_dew: Curve
    """The entropy of saturated vapour, in J/(kg K)."""
    suction_dT_dh: Surface
    """(T - T_dew) / (h - h_dew), by superheat: the inverse of the vapour's mean cp."""
    suction_dT_ds: Surface
    """(T - T_dew) / (s - s_dew), by superheat."""
    suction_p_over_density_T: Surface
    """p / (density T), by superheat: the gas constant times the compressibility factor."""
    vapour_dh_ds: Surface
    """(h - h_dew) / (s - s_dew), by entropy: the mean temperature along the isobar."""
    vapour_dT_dh: Surface
    """(T - T_dew) / (h - h_dew), by enthalpy."""
    liquid_dT_dh: Surface
    """(T_bubble - T) / (h_bubble - h), by subcooling: the inverse of the liquid's mean cp."""

    def saturation(self, T_dew: Real) -> Saturation:
        """Return the saturation state. The caller keeps the dew point within `range`."""
        x = self.range.x(T_dew)
        return Saturation(
            p=exp(polynomial(self.log_p, x)),
            T_dew=T_dew,
            T_bubble=T_dew - polynomial(self.glide, x),
            h_dew=polynomial(self.h_dew, x),
            h_bubble=polynomial(self.h_bubble, x),
            s_dew=polynomial(self.s_dew, x),
            x=x,
            bow=None if self.bow is None else polynomial(self.bow, x),
        )

    def saturation_near(self, known: Saturation, p: Real) -> Saturation:
        """Return the saturation state at a pressure close to that of a known state.

        The logarithm of the pressure is taken as linear in the dew point, with its slope over the
        kelvin below the known state. That suits a small step, such as a line's pressure drop.
        """
        log_p_per_kelvin = log(known.p) - polynomial(self.log_p, self.range.x(known.T_dew - 1))
        T_dew = known.T_dew + log(p / known.p) / log_p_per_kelvin
        return self.saturation(clip(T_dew, self.range.T_dew_min, self.range.T_dew_max))

    def superheated(self, at: Saturation, superheat: Real) -> Vapour:
        """Return the suction gas that is `superheat` kelvin above the dew point."""
        # Unlike the others, these surfaces take y first. Their inner sums then depend on the
        # superheat alone, which is not one of the solver's unknowns and needs no derivatives.
        y = self.range.y_superheat(superheat)
        T = at.T_dew + superheat
        return Vapour(
            T=T,
            h=at.h_dew + superheat / surface(self.suction_dT_dh, y, at.x),
            s=at.s_dew + superheat / surface(self.suction_dT_ds, y, at.x),
            density=at.p / (T * surface(self.suction_p_over_density_T, y, at.x)),
        )

    def h_subcooled(self, at: Saturation, subcooling: Real) -> Real:
        """Return the enthalpy of liquid that is `subcooling` kelvin below the bubble point."""
        y = self.range.y_subcooling(subcooling, at.T_bubble)
        return at.h_bubble - subcooling / surface(self.liquid_dT_dh, at.x, y)

    def h_at_entropy(self, at: Saturation, s: Real) -> Real:
        """Return the enthalpy at an entropy, as at the end of an isentropic compression.

        A dry fluid such as R600a may end that compression just inside the dome. There the surface
        gives T_dew, and dh = T ds along the isobar leads to

            h = h_dew + (s - s_dew) (T_dew - w (T_dew - T_bubble) / 2)
            w = (s_dew - s) T_dew / (h_dew - h_bubble),  the share that is liquid
        """
        s_above_dew = s - at.s_dew
        y = self.range.y_entropy(s_above_dew)
        liquid_share = -minimum(s_above_dew, 0) * at.T_dew / (at.h_dew - at.h_bubble)
        mean_below_dew = liquid_share * (at.T_dew - at.T_bubble) / 2
        return at.h_dew + s_above_dew * (surface(self.vapour_dh_ds, at.x, y) - mean_below_dew)

    def T_at_enthalpy(self, at: Saturation, h: Real) -> Real:
        """Return the temperature of vapour or of two phases. Any liquid gives T_bubble."""
        h_above_dew = maximum(h - at.h_dew, 0)
        y = self.range.y_enthalpy(h_above_dew)
        return at.T_two_phase(h) + h_above_dew * surface(self.vapour_dT_dh, at.x, y)
