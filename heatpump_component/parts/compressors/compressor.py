"""The section `[compressor]`, and the equations that all compressor models share.

A model (see `interface.py`) gives the mass flow and the isentropic efficiency at rated speed. Then:

    m_flow = speed * m_flow_rated * delivered
    efficiency = efficiency_rated * speed_efficiency(speed) * delivered
    h_discharge = h_suction + (h_isentropic - h_suction) / efficiency
    into_gas = m_flow * (h_discharge - h_suction)
    power = into_gas / (1 - heat_loss_fraction) + drive_loss + friction_loss * speed^2

    speed         share of the rated speed [-]
    m_flow        mass flow of refrigerant [kg/s]
    delivered     share of the gas that does not leak back [-]; 1 unless `leakage` is given
    efficiency    isentropic efficiency, without the shell's loss [-]
    h_suction     enthalpy of the gas that enters the compressor [J/kg]
    h_discharge   enthalpy of the gas that leaves it [J/kg]
    h_isentropic  enthalpy at the discharge pressure and the suction gas's entropy [J/kg]
    into_gas      power that reaches the refrigerant [W]
    power         electric power, or the shaft power from a gas engine [W]

The ending _rated means at rated speed. `speed_efficiency` [-], `heat_loss_fraction` [-],
`drive_loss` [W] and `friction_loss` [W] are keys of `Compressor`, below. The shell's loss is a
share of the motor's power. The drive's is the same at any speed, so it matters most at small loads.

Assumptions: the compressor stores neither heat nor refrigerant. Apart from any leakage, its
volumetric efficiency does not depend on the speed.

Source: Sedlář, Broum, Matuška and Šourek, "Model of a Heat Pump with Heat Output at Three Levels",
for the discharge enthalpy and the power. The dependence on speed and the other losses are our own.
Range: the speed is held within `speed_range` and any `speed_limit`. A point outside
`pressure_ratio_range` is reported as extrapolated. Outside the `envelope`, protection stops the
machine.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from heatpump_component.core.errors import InputError
from heatpump_component.core.io.documents import keys_of
from heatpump_component.core.rules import Rule
from heatpump_component.core.schema.declarations import quantity, section, temperature
from heatpump_component.core.tracing import Condition, Real, absolute, clip, maximum, polynomial
from heatpump_component.parts.compressors.displacement import (
    EFFICIENCY_KEYS,
    SIZE_KEYS,
    Displacement,
    DisplacementKeys,
)
from heatpump_component.parts.compressors.efficiency_curve import EfficiencyCurve
from heatpump_component.parts.compressors.envelope import Envelope
from heatpump_component.parts.compressors.interface import CompressorConditions, CompressorModel
from heatpump_component.parts.compressors.leakage import delivered_share
from heatpump_component.parts.compressors.speed_limit import SpeedLimit
from heatpump_component.parts.compressors.ten_coefficients import CompressorMap
from heatpump_component.properties import Refrigerant, Saturation, Vapour

ALLOWED_SPEEDS = 0.05, 3
"""The ends that a `speed_range` may have."""

# The limits of what we accept as a plausible `speed_efficiency` [-]; our choice.
_LOWEST_SPEED_EFFICIENCY = 0.1
_HIGHEST_SPEED_EFFICIENCY = 1.2

# A numerical guard [-]. The cycle's least pressure ratio often equals the lower end of
# `pressure_ratio_range`, and the solver meets it only to a tolerance. That is no extrapolation.
_RATIO_TOLERANCE = 1e-4


@dataclass(frozen=True, kw_only=True)
class Compression:
    """What a compressor does between two pressures. The module's docstring defines the symbols."""

    speed: Real
    m_flow: Real
    h_discharge: Real
    into_gas: Real
    power: Real
    ratio_in_range: Condition
    """Whether the pressure ratio is within `pressure_ratio_range`."""


@dataclass(frozen=True, kw_only=True)
class Compressor(DisplacementKeys):
    """A compressor, described by the model whose section is given, or else by its displacement."""

    pressure_ratio_range: tuple[Real, ...] = quantity(
        low=1,
        high=100,
        default=(1.0, 20.0),
        about="Lowest and highest pressure ratio of the compressor's data; beyond them, "
        "polynomials in the ratio keep their last value and the point counts as extrapolated",
    )
    heat_loss_fraction: Real = quantity(
        low=0,
        high=0.5,
        default=0.0,
        about="Share of the compressor's power that its shell loses to the room",
    )
    speed_range: tuple[Real, ...] | None = quantity(
        low=ALLOWED_SPEEDS[0],
        high=ALLOWED_SPEEDS[1],
        default=None,
        about="Lowest and highest speed of the compressor, as shares of its rated speed; if left "
        "out, the speed is not limited, and a plant runs the compressor at rated speed",
    )
    speed_efficiency: tuple[Real, ...] | None = quantity(
        default=None,
        about="Factor on the compressor's isentropic efficiency, as coefficients of a polynomial "
        "in the share of rated speed, constant first; it should give 1 at rated speed, and is 1 "
        "at any speed if left out",
    )
    drive_loss: Real | None = quantity(
        "W",
        low=0,
        high=1e6,
        default=None,
        about="Electric power that inverter and controls lose while the compressor runs, at any "
        "speed and on top of standby_power; if left out, none",
    )
    friction_loss: Real | None = quantity(
        "W",
        low=0,
        high=1e6,
        default=None,
        about="Power that the compressor loses to friction at rated speed, which follows the "
        "square of the speed and not the load; if left out, none",
    )
    leakage: Real | None = quantity(
        "1/K",
        low=0,
        high=0.1,
        default=None,
        about="Share of the flow that slips back in the compressor at rated speed, for each kelvin "
        "of condensing above 30 degC and each unit of pressure ratio above 1; if left out, none",
    )
    T_discharge_held: Real | None = temperature(
        celsius=(40, 250),
        default=None,
        about="Discharge temperature above which liquid refrigerant cools the compression, so "
        "that the gas gets no hotter; if left out, the compression is always dry",
    )

    # One section for each further model. Any section that is a `CompressorModel` counts as one.
    map: CompressorMap | None = section(
        default=None,
        about="A maker's compressor polynomials (EN 12900, AHRI 540), in place of swept_volume "
        "and the two efficiencies",
    )

    envelope: Envelope | None = section(
        default=None,
        about="Polygon of dew points outside which the compressor stops; if left out, there is no "
        "such limit",
    )
    speed_limit: SpeedLimit | None = section(
        default=None,
        about="How the greatest speed in heating falls with the temperatures; if left out, it is "
        "always the upper end of speed_range",
    )

    @property
    def model(self) -> CompressorModel:
        given = (value for value in vars(self).values() if isinstance(value, CompressorModel))
        return next(given, Displacement(self))

    @property
    def speed_curve(self) -> EfficiencyCurve | None:
        """`speed_efficiency` over `speed_range`, if the efficiency depends on the speed."""
        if self.speed_efficiency and self.speed_range:
            return EfficiencyCurve(self.speed_efficiency, self.speed_range)
        return None

    def held_speed(self, asked: Real) -> Real:
        """Return the speed within `speed_range` that is nearest to the one asked for."""
        return clip(asked, *self.speed_range) if self.speed_range else asked

    def heating_speed(self, asked: Real, T_source: Real, T_sink: Real) -> Real:
        """Return `held_speed`, but no more than `speed_limit` allows at these inlets."""
        if not (self.speed_limit and self.speed_range):
            return self.held_speed(asked)
        lowest, highest = self.speed_range
        greatest = highest * self.speed_limit.share(T_source, T_sink)
        return clip(asked, lowest, maximum(greatest, lowest))

    def compress(
        self, fluid: Refrigerant, suction: Vapour, low: Saturation, high: Saturation, speed: Real
    ) -> Compression:
        """Compress the `suction` gas from the pressure of `low` to that of `high`."""
        ratio = high.p / low.p
        held_ratio = clip(ratio, *self.pressure_ratio_range)
        conditions = CompressorConditions(
            fluid=fluid, suction=suction, low=low, high=high, pressure_ratio=held_ratio
        )
        rated = self.model.performance(self, conditions)

        m_flow = speed * rated.m_flow
        efficiency = rated.isentropic_efficiency
        if self.speed_efficiency:
            efficiency = efficiency * polynomial(self.speed_efficiency, speed)
        if self.leakage is not None:
            delivered = delivered_share(self.leakage, ratio, high.T_dew, speed)
            m_flow, efficiency = delivered * m_flow, delivered * efficiency
        h_isentropic = fluid.h_at_entropy(high, suction.s)
        h_rise = (h_isentropic - suction.h) / efficiency
        into_gas = m_flow * h_rise
        power = into_gas / (1 - self.heat_loss_fraction)
        if self.drive_loss is not None:
            power += self.drive_loss
        if self.friction_loss is not None:
            power += self.friction_loss * speed**2
        return Compression(
            speed=speed,
            m_flow=m_flow,
            h_discharge=suction.h + h_rise,
            into_gas=into_gas,
            power=power,
            ratio_in_range=absolute(ratio - held_ratio) < _RATIO_TOLERANCE,
        )

    def check(self) -> None:
        """Refuse keys that are missing, that exclude each other, or that have the wrong length."""
        chosen = self._key_that_chooses_the_model()
        if self.envelope:
            self.envelope.check()
        self.model.check(self)
        if chosen not in SIZE_KEYS:
            for key in EFFICIENCY_KEYS:
                if getattr(self, key):
                    raise InputError(
                        f"compressor.{key} is not used with [compressor.{chosen}]; remove it"
                    )
        _check_two_ends("pressure_ratio_range", self.pressure_ratio_range)
        if self.speed_limit:
            self.speed_limit.check()
        if self.speed_range or self.speed_efficiency or self.speed_limit:
            _check_two_ends("speed_range", self.speed_range or ())

    def rules(self, fluid: Refrigerant) -> Iterator[Rule]:
        """Yield the conditions on the shared numbers, and then the model's own."""
        yield _ascends("pressure_ratio_range", self.pressure_ratio_range)
        if self.speed_range:
            yield _ascends("speed_range", self.speed_range)
        if self.speed_limit:
            yield from self.speed_limit.rules()
        if self.speed_curve:
            yield self.speed_curve.stays_within(
                _LOWEST_SPEED_EFFICIENCY,
                _HIGHEST_SPEED_EFFICIENCY,
                key="speed_efficiency",
                variable="speed",
            )
        yield from self.model.rules(self, fluid)

    def _key_that_chooses_the_model(self) -> str:
        """Return the one such key that is given. Refuse none, and several."""
        choices = [*SIZE_KEYS, *_model_sections(type(self))]
        given = [key for key in choices if getattr(self, key)]
        if len(given) == 1:
            return given[0]
        fault = f"{' and '.join(given)} are both given" if given else f"{choices[0]} is missing"
        raise InputError(
            f"compressor.{fault}; expected one of {', '.join(choices[:-1])} and {choices[-1]}"
        )


def _model_sections(compressor_type: type[Compressor]) -> list[str]:
    """Return the names of the sections that each hold a model, whether they are given or not."""
    return [
        name
        for name, key in keys_of(compressor_type).items()
        if key.is_section and issubclass(key.type, CompressorModel)
    ]


def _check_two_ends(key: str, ends: tuple[Real, ...]) -> None:
    if len(ends) != 2:
        raise InputError(f"compressor.{key} is {list(ends)}; expected [lowest, highest]")


def _ascends(key: str, ends: tuple[Real, ...]) -> Rule:
    lowest, highest = ends
    complaint = f"compressor.{key} is [%g, %g]; expected [lowest, highest]"
    return Rule(lowest < highest, complaint, (lowest, highest))
