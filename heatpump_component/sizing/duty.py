"""A duty, as a sizing file states it: a heat flow between two streams in counterflow.

The file gives the state of each stream at both ends. Its mass flow follows from the energy balance

    m_flow = Q_flow / |h_out - h_in|
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from heatpump_component.core.errors import InputError
from heatpump_component.core.schema.declarations import (
    choice,
    quantity,
    section,
    temperature,
    temperature_difference,
)
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.properties.phases import TwoPhases
from heatpump_component.properties.transport import (
    Medium,
    RefrigerantMedium,
    is_refrigerant,
    medium,
)
from heatpump_component.sizing.cells import CELLS_PER_ZONE
from heatpump_component.sizing.flows import SIDES, Flow, Flows

_REFRIGERANT_KEYS = "T_dew", "quality_in", "subcooling", "superheat"

# These limits are our choice.
_LEAST_GLIDE = 1.0  # K; with less, an inlet temperature does not tell the quality well enough
_SATURATED = 1e-3  # K; an inlet this near to the dew or bubble point counts as being on it
_BOILING_DENSITY_RATIO = 10  # between a stream's ends; a larger one means that it boils


def _optional_temperature(about: str) -> Any:
    return temperature(celsius=(-80, 1000), default=None, about=about)


@dataclass(frozen=True, kw_only=True)
class Side:
    """The `[hot]` or the `[cold]` section of a sizing file."""

    fluid: str = choice(
        about='The stream\'s fluid: "water", a brine such as "MEG-30%", "air", "flue-gas", or a '
        "refrigerant"
    )
    pressure: float | None = quantity(
        "Pa",
        shown="bar",
        low=1e3,
        high=2e7,
        default=None,
        about="Absolute pressure of the stream; left out, water and brine have 3 bar, air and flue "
        "gas have 1.013 bar, and a refrigerant needs T_dew",
    )
    T_dew: float | None = _optional_temperature(
        "Dew point of a refrigerant, which sets its pressure; give either this or pressure"
    )
    T_in: float | None = _optional_temperature(
        "Inlet temperature of the stream; a refrigerant may have quality_in instead"
    )
    quality_in: float | None = quantity(
        low=0,
        high=1,
        default=None,
        about="Vapour quality of a refrigerant at the inlet; give either this or T_in",
    )
    T_out: float | None = _optional_temperature(
        "Outlet temperature of the stream; a refrigerant has subcooling or superheat instead"
    )
    subcooling: float = temperature_difference(
        low=0,
        high=80,
        default=0.0,
        about="Subcooling of a refrigerant at the outlet, below its bubble point; with neither "
        "this nor superheat, a hot refrigerant leaves as saturated liquid",
    )
    superheat: float = temperature_difference(
        low=0,
        high=80,
        default=0.0,
        about="Superheat of a refrigerant at the outlet, above its dew point; with neither this "
        "nor subcooling, a cold refrigerant leaves as saturated vapour",
    )
    fouling: float = quantity(
        "m2.K/W",
        low=0,
        high=0.01,
        default=0.0,
        about="Fouling resistance on the surface that the stream touches",
    )
    max_pressure_drop: float | None = quantity(
        "Pa",
        shown="kPa",
        low=1,
        high=1e7,
        difference=True,
        default=None,
        about="Largest pressure drop of the stream that sizing accepts; left out, any is accepted",
    )


@dataclass(frozen=True, kw_only=True)
class Duty:
    """What an exchanger must do."""

    Q_flow: float = quantity(
        "W", shown="kW", low=1, high=1e8, about="Heat flow from the hot stream to the cold one"
    )
    hot: Side = section(about="The stream that gives off heat")
    cold: Side = section(about="The stream that takes up heat")
    T_wall: float | None = _optional_temperature(
        "Temperature of the plates, to correct the film of any fluid but a refrigerant for its "
        "viscosity at the wall; left out, there is no correction"
    )
    cells: int = quantity(
        whole=True,
        low=1,
        high=100,
        default=CELLS_PER_ZONE,
        about="Number of cells into which each zone of the exchanger is cut; 1 gives the "
        "textbook's single LMTD at mean properties",
    )

    def side(self, name: str) -> Side:
        """Return the `hot` or the `cold` side."""
        return {"hot": self.hot, "cold": self.cold}[name]

    def with_side(self, name: str, **changes: Any) -> "Duty":
        """Return a copy with some keys of one side changed."""
        sides: dict[str, Any] = {name: replace(self.side(name), **changes)}
        return replace(self, **sides)

    def flows(self) -> Flows:
        """Return both streams, or refuse the duty and name the key that makes it impossible."""
        if is_refrigerant(self.hot.fluid) and is_refrigerant(self.cold.fluid):
            raise InputError("both sides are refrigerants; expected at most one")
        flows = {}
        for name in SIDES:
            try:
                flows[name] = self._flow(self.side(name), is_heated=name == "cold")
            except InputError as error:
                # The refusal of a fluid's name starts with "is". All others start with their key.
                key = "fluid " if str(error).startswith("is ") else ""
                raise InputError(f"{name}.{key}{error}") from None
            except ValueError as error:
                raise InputError(f"{name}: CoolProp cannot evaluate this stream: {error}") from None
        return flows

    def warnings(self) -> Iterator[str]:
        """Warn of keys that have no effect, and of states beyond a refrigerant's data."""
        for name, flow in self.flows().items():
            side = self.side(name)
            if isinstance(fluid := flow.medium, RefrigerantMedium):
                T_hottest = fluid.at_h(max(flow.h_in, flow.h_out)).T
                if T_hottest > fluid.T_max:
                    limit = fluid.T_max - ZERO_CELSIUS
                    yield f"the properties of {side.fluid} are extrapolated above {limit:.0f} degC"
            else:
                for key in _REFRIGERANT_KEYS:
                    if getattr(side, key):
                        yield f"{name}.{key} is ignored, since {side.fluid} keeps its phase"

    def _flow(self, side: Side, is_heated: bool) -> Flow:
        _require_keys(side)
        fluid = medium(side.fluid, p=side.pressure, T_dew=side.T_dew)
        if isinstance(fluid, RefrigerantMedium):
            h_in, h_out = _refrigerant_enthalpies(fluid, side, is_heated)
        else:
            h_in, h_out = _single_phase_enthalpies(fluid, side)
        if h_out == h_in or (h_out > h_in) != is_heated:
            raise InputError(
                f"{'T_in' if side.T_in else 'quality_in'} leaves this stream no way to "
                f"{'take' if is_heated else 'give'} heat: it enters as {_in_words(fluid, h_in)} "
                f"and leaves as {_in_words(fluid, h_out)}"
            )
        wall_viscosity = None
        if self.T_wall and not is_refrigerant(side.fluid):
            wall_viscosity = fluid.at_T(self.T_wall).viscosity
        return Flow(
            medium=fluid,
            m_flow=self.Q_flow / abs(h_out - h_in),
            h_in=h_in,
            h_out=h_out,
            is_heated=is_heated,
            fouling=side.fouling,
            wall_viscosity=wall_viscosity,
            mean_viscosity=fluid.at_h((h_in + h_out) / 2).viscosity,
        )


def _require_keys(side: Side) -> None:
    def require_one_of(*keys: str) -> None:
        if sum(getattr(side, key) is not None for key in keys) != 1:
            raise InputError(f"{' or '.join(keys)} must be given, and only once")

    if is_refrigerant(side.fluid):
        require_one_of("pressure", "T_dew")
        require_one_of("T_in", "quality_in")
    else:
        require_one_of("T_in")
        require_one_of("T_out")


def _single_phase_enthalpies(fluid: Medium, side: Side) -> tuple[float, float]:
    """Return the enthalpies of water, brine or a gas at the inlet and the outlet."""
    assert side.T_in is not None
    assert side.T_out is not None
    inlet = fluid.at_T(side.T_in)
    outlet = fluid.at_T(side.T_out)
    if not 1 / _BOILING_DENSITY_RATIO < inlet.density / outlet.density < _BOILING_DENSITY_RATIO:
        raise InputError("pressure is too low: the water would boil")
    return inlet.h, outlet.h


def _refrigerant_enthalpies(
    fluid: RefrigerantMedium, side: Side, is_heated: bool
) -> tuple[float, float]:
    """Return the enthalpies of a refrigerant at the inlet and the outlet."""
    if side.T_out is not None:
        raise InputError("T_out is given for a refrigerant; expected subcooling or superheat")
    return _h_at_inlet(fluid, side), _h_at_outlet(fluid, side, is_heated)


def _h_at_inlet(fluid: RefrigerantMedium, side: Side) -> float:
    bubble, dew = fluid.liquid, fluid.vapour
    if side.T_in is None:
        return bubble.h + (side.quality_in or 0) * fluid.latent_heat
    is_within_dome = bubble.T + _SATURATED < side.T_in < dew.T - _SATURATED
    is_at_dew_and_bubble = max(abs(side.T_in - bubble.T), abs(side.T_in - dew.T)) <= _SATURATED
    if is_at_dew_and_bubble or (is_within_dome and fluid.glide < _LEAST_GLIDE):
        raise InputError(
            f"T_in is {side.T_in - ZERO_CELSIUS:g} degC, at which {side.fluid} is saturated and "
            "may be liquid or vapour; give quality_in instead"
        )
    if bubble.T < side.T_in < dew.T:
        return float(np.interp(side.T_in, [bubble.T, dew.T], [bubble.h, dew.h]))
    return fluid.at_T(side.T_in).h


def _h_at_outlet(fluid: RefrigerantMedium, side: Side, is_heated: bool) -> float:
    if side.superheat and side.subcooling:
        raise InputError(
            "superheat and subcooling are both given; both describe the outlet, so expected one"
        )
    if side.superheat:
        return fluid.at_T(fluid.vapour.T + side.superheat).h
    if side.subcooling:
        return fluid.at_T(fluid.liquid.T - side.subcooling).h
    return fluid.vapour.h if is_heated else fluid.liquid.h


def _in_words(fluid: Medium, h: float) -> str:
    """Describe a state for a message, such as "liquid at 54.0 degC"."""
    state = fluid.at_h(h)
    if isinstance(state, TwoPhases):
        kind = f"a mixture of quality {state.quality:.2f}"
    elif isinstance(fluid, RefrigerantMedium):
        kind = "vapour" if h > fluid.vapour.h else "liquid"
    else:
        kind = "a stream"
    return f"{kind} at {state.T - ZERO_CELSIUS:.1f} degC"
