"""A refrigerant's fits as a kernel's table, so that one compiled kernel serves many refrigerants.

Each polynomial is filled up with zeros to a common length. The lengths suit every pure refrigerant
of CoolProp, and blends such as R410A and R407C, so all of those share their kernels. Blends with a
`bow`, such as R454B, have more zones in an exchanger, and share other kernels. A fit that needs a
longer polynomial is still right, and only gets kernels of its own.
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, cast

from heatpump_component.core.schema.records import Fixed, numbers, rebuild
from heatpump_component.core.tracing.tables import Table
from heatpump_component.properties.mixtures import SaturatedPhases
from heatpump_component.properties.polynomials import Curve, Surface
from heatpump_component.properties.refrigerants import Refrigerant

# The terms of each curve, and the curves of each surface. Every term costs the kernel time.
_CURVE_LENGTHS = {"log_p": 11, "glide": 6, "bow": 6, "h_dew": 13, "h_bubble": 12, "s_dew": 13}
_SURFACE_LENGTHS = {
    "suction_dT_dh": 15,
    "suction_dT_ds": 15,
    "suction_p_over_density_T": 13,
    "vapour_dh_ds": 6,
    "vapour_dT_dh": 12,
    "liquid_dT_dh": 15,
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
        fits = vars(self.fluid)
        return {
            **{name: _curve(fits[name], n) for name, n in _CURVE_LENGTHS.items() if fits[name]},
            **{name: _surface(fits[name], n) for name, n in _SURFACE_LENGTHS.items()},
            **{name: _curve(curve, _PHASE_CURVE_LENGTH) for name, curve in self._of_phases.items()},
        }


def _curve(coefficients: Curve, length: int) -> tuple[float, ...]:
    return *coefficients, *(0.0,) * (length - len(coefficients))


def _surface(curves: Surface, length: int) -> tuple[tuple[float, ...], ...]:
    all_curves = *curves, *((),) * (length - len(curves))
    return tuple(_curve(curve, len(all_curves) - power) for power, curve in enumerate(all_curves))
