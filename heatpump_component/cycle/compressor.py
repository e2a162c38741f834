"""A displacement compressor whose efficiencies are polynomials in the pressure ratio.

    m_flow = speed * swept_volume * volumetric_efficiency * suction density
    h_discharge = h_suction + (h_isentropic - h_suction) / isentropic_efficiency
    power = m_flow * (h_discharge - h_suction) / (1 - heat_loss_fraction)

Source: Sedlář, Broum, Matuška and Šourek, "Model of a Heat Pump with Heat Output at Three Levels".
Range: `pressure_ratio_range`. Beyond it both efficiencies keep their last value, and say so.
"""

from dataclasses import dataclass

import numpy as np

from heatpump_component.core.declarations import quantity, section
from heatpump_component.core.errors import InputError
from heatpump_component.core.tracing import Condition, Real, absolute, clip, polynomial
from heatpump_component.cycle.envelope import Envelope
from heatpump_component.properties import Refrigerant, Saturation, Vapour

# A volumetric efficiency refers to a nominal speed, so it may pass 1 a little.
_PLAUSIBLE = {"volumetric_efficiency": (0.01, 1.2), "isentropic_efficiency": (0.01, 1.0)}

# The least pressure ratio may coincide with the range's end, and is met only to a tolerance.
_RATIO_TOLERANCE = 1e-4


@dataclass(frozen=True, kw_only=True)
class Compression:
    """What a compressor does between two pressures."""

    m_flow: Real
    h_discharge: Real
    power: Real
    shell_loss: Real
    within_map: Condition


@dataclass(frozen=True, kw_only=True)
class Compressor:
    swept_volume: Real = quantity(
        "m3/s", shown="m3/h", low=0.01 / 3600, high=1e5 / 3600, about="Displacement at rated speed"
    )
    volumetric_efficiency: tuple[Real, ...] = quantity(
        about="Polynomial in the pressure ratio, constant first"
    )
    isentropic_efficiency: tuple[Real, ...] = quantity(
        about="Polynomial in the pressure ratio, constant first"
    )
    pressure_ratio_range: tuple[Real, ...] = quantity(
        low=1,
        high=100,
        default=(1.0, 20.0),
        about="Where the polynomials hold; beyond, they keep their last value",
    )
    heat_loss_fraction: Real = quantity(
        low=0, high=0.5, default=0.0, about="Share of the power that the shell loses to the room"
    )
    envelope: Envelope | None = section(
        default=None, about="Dew points between which the compressor may run"
    )

    def compress(
        self, fluid: Refrigerant, suction: Vapour, low: Saturation, high: Saturation, speed: Real
    ) -> Compression:
        ratio = clip(high.p / low.p, *self.pressure_ratio_range)
        volume_flow = speed * self.swept_volume * polynomial(self.volumetric_efficiency, ratio)
        m_flow = volume_flow * suction.density
        isentropic_work = fluid.h_at_entropy(high, suction.s) - suction.h
        work = isentropic_work / polynomial(self.isentropic_efficiency, ratio)
        power = m_flow * work / (1 - self.heat_loss_fraction)
        return Compression(
            m_flow=m_flow,
            h_discharge=suction.h + work,
            power=power,
            shell_loss=power * self.heat_loss_fraction,
            within_map=absolute(high.p / low.p - ratio) < _RATIO_TOLERANCE,
        )

    def check(self) -> None:
        """Refuse polynomials that give an impossible efficiency anywhere in their range."""
        ends = self.pressure_ratio_range
        if len(ends) != 2 or not ends[0] < ends[1]:
            raise InputError(
                f"compressor.pressure_ratio_range is {list(ends)}; expected [lowest, highest]"
            )
        ratios = np.linspace(ends[0], ends[1], 1001)
        for name, (lowest, highest) in _PLAUSIBLE.items():
            with np.errstate(all="ignore"):
                values = np.polynomial.polynomial.polyval(ratios, getattr(self, name))
            if (wrong := np.flatnonzero(~((lowest <= values) & (values <= highest)))).size:
                raise InputError(
                    f"compressor.{name} gives {values[wrong[0]]:.4g} at a pressure ratio of "
                    f"{ratios[wrong[0]]:.3g}; expected {lowest} to {highest}. Correct it, or set "
                    "compressor.pressure_ratio_range to where it holds"
                )
        if self.envelope is not None:
            self.envelope.check()
