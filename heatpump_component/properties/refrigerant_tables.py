"""A refrigerant's fits as a kernel's table, so that one compiled kernel serves many refrigerants.

Each polynomial is filled up with zeros to a length that suits every pure fluid of CoolProp. So all
of those share their kernels. Blends share theirs, in two groups: with and without a `bow`. A fit
that needs a longer polynomial is still right, and only gets kernels of its own.
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, cast

from heatpump_component.core.schema.records import Fixed, numbers, rebuild
from heatpump_component.core.tracing.tables import Table
from heatpump_component.properties.mixtures import SaturatedPhases
from heatpump_component.properties.polynomials import Curve, Surface
from heatpump_component.properties.refrigerants import Refrigerant


class _Lengths(NamedTuple):
    """The terms of a curve, or the curves of a surface. Every term costs the kernel time."""

    pure: int
    blend: int


_CURVES = {
    "log_p": _Lengths(11, 10),
    "glide": _Lengths(0, 8),
    "bow": _Lengths(0, 6),
    "h_dew": _Lengths(13, 9),
    "h_bubble": _Lengths(12, 9),
    "s_dew": _Lengths(13, 9),
}
_SURFACES = {
    "suction_dT_dh": _Lengths(15, 13),
    "suction_dT_ds": _Lengths(15, 13),
    "suction_p_over_density_T": _Lengths(13, 12),
    "vapour_dh_ds": _Lengths(9, 5),
    "vapour_dT_dh": _Lengths(13, 9),
    "liquid_dT_dh": _Lengths(15, 13),
}
_PHASE_CURVE_LENGTH = 8


@dataclass(frozen=True, repr=False)
class RefrigerantTable(Table, Fixed):
    """Takes the place of a refrigerant's name, in a machine for which a kernel is made."""

    fluid: Refrigerant
    phases: SaturatedPhases | None

    def __repr__(self) -> str:
        lengths = {name: len(polynomial) for name, polynomial in self._polynomials.items()}
        return f"RefrigerantTable({lengths})"

    @functools.cached_property
    def numbers(self) -> Sequence[float]:
        return numbers(self._record)

    @functools.cached_property
    def traced(self) -> tuple[Refrigerant, SaturatedPhases]:
        """The fits with symbols for their numbers. The fluid's name leads back to this table."""
        fit_range, polynomials = rebuild(self._record, self.symbols)
        by_name: dict[str, Any] = dict(zip(self._polynomials, polynomials, strict=True))
        of_phases = {name: by_name.pop(name) for name in self._of_phases}
        fluid = replace(self.fluid, name=cast(str, self), range=fit_range, **by_name)
        return fluid, SaturatedPhases(logarithms=of_phases)

    @property
    def _record(self) -> tuple[Any, ...]:
        return self.fluid.range, tuple(self._polynomials.values())

    @property
    def _of_phases(self) -> dict[str, Curve]:
        return self.phases.logarithms if self.phases else {}

    @functools.cached_property
    def _polynomials(self) -> dict[str, tuple[Any, ...]]:
        """All that differs between the fluids of one shape. A pure fluid's glide is always zero."""
        fits, kind = vars(self.fluid), "blend" if any(self.fluid.glide) else "pure"
        curves = {name: lengths for name, lengths in _CURVES.items() if any(fits[name] or ())}
        return {
            **{name: _curve(fits[name], getattr(n, kind)) for name, n in curves.items()},
            **{name: _surface(fits[name], getattr(n, kind)) for name, n in _SURFACES.items()},
            **{name: _curve(curve, _PHASE_CURVE_LENGTH) for name, curve in self._of_phases.items()},
        }


def _curve(coefficients: Curve, length: int) -> tuple[float, ...]:
    return *coefficients, *(0.0,) * (length - len(coefficients))


def _surface(curves: Surface, length: int) -> tuple[tuple[float, ...], ...]:
    all_curves = *curves, *((),) * (length - len(curves))
    return tuple(_curve(curve, len(all_curves) - power) for power, curve in enumerate(all_curves))
