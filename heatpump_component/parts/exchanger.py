"""An exchanger between the refrigerant and water, brine or air, as a machine file describes it.

Its conductance is constant, or follows the flows by exponents or by a `Law`:

    UA = UA_rated * (m_flow / m_flow_rated)^flow_exponent
                  * (m_flow_refrigerant / m_flow_refrigerant_rated)^refrigerant_flow_exponent

A built-in fan follows the fan laws, and the liquid's pressure drop a power of its flow:

    fan_share = fan_speed * compressor_speed^fan_speed_exponent
    m_flow = m_flow_rated * fan_share * density_ratio
    fan power = fan_power * fan_share^3 * density_ratio
    dp = pressure_drop * (m_flow / m_flow_rated)^pressure_drop_exponent
    pump work = dp * m_flow / density

    UA_rated            the key `UA`: the conductance at the rated flows [W/K]
    m_flow              mass flow of the water, brine or air [kg/s]
    m_flow_refrigerant  mass flow of refrigerant [kg/s]
    fan_share           share of its rated speed at which the fan turns [-]
    fan_speed           the input that asks for that share [-]
    compressor_speed    share of its rated speed at which the compressor runs [-]
    density_ratio       of the air to that at sea level: air_pressure / 101325 Pa [-]
    dp                  pressure drop of the water or brine [Pa]
    density             of the water or brine [kg/m3]

All other names are keys of `Exchanger`, which gives their units.

Source: these are the usual scaling laws, and the user gives their numbers.
Range: the exponents are applied at any flow, so they should be fitted over the flows in use.

The heat that an exchanger passes is found in `zones`, or for the subcooler in `subcooler`.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from heatpump_component.core.errors import InputError
from heatpump_component.core.rules import Rule
from heatpump_component.core.schema.declarations import choice, quantity, section
from heatpump_component.core.schema.units import ATMOSPHERE
from heatpump_component.core.tracing import Condition, Real, all_of, exp, log, maximum, minimum
from heatpump_component.parts.law import LAW_RANGE, Law
from heatpump_component.ports import Stream
from heatpump_component.properties import secondary_fluid
from heatpump_component.properties.moist_air import AIR

USUAL_DROP_EXPONENT = 1.8  # our estimate for turbulent flow; Blasius's smooth tube gives 1.75
_LEAST_FLOW_IN_LOG = 1e-12  # kg/s; keeps the logarithm of a stopped flow finite

# Some keys, and the keys that mean nothing without them.
_NEEDED_BY = {
    "m_flow_rated": ("flow_exponent", "pressure_drop", "fan_power", "law"),
    "m_flow_refrigerant_rated": ("refrigerant_flow_exponent", "law"),
    "fan_power": ("fan_speed_exponent",),
}


@dataclass(frozen=True, kw_only=True)
class Exchanger:
    UA: Real = quantity(
        "W/K",
        low=0,
        high=1e9,
        about="Conductance of the exchanger at its rated flows; a file may give the geometry in "
        "[plates], [tubes] or [fins] instead",
    )
    fluid: str = choice(
        default="water",
        about='Fluid of the stream: "water", "air", or a glycol with its share by mass, such as '
        '"MEG-30%" or "MPG-25%"',
    )
    m_flow_rated: Real | None = quantity(
        "kg/s",
        low=1e-4,
        high=1e4,
        default=None,
        about="Rated flow of the stream, used at rating points and as the FMU's start value; left "
        "out, the flow that EN 14511 sets",
    )
    heat_capacity: Real | None = quantity(
        "J/K",
        shown="kJ/K",
        low=0,
        high=1e10,
        default=None,
        about="Heat capacity of the exchanger's metal and of the fluid in it; left out, UA times "
        "7 s (our estimate)",
    )
    UA_loss: Real = quantity(
        "W/K", low=0, high=1e4, default=0.0, about="Conductance from the exchanger to the room"
    )
    m_flow_refrigerant_rated: float | None = quantity(
        "kg/s",
        low=1e-5,
        high=1e3,
        default=None,
        structural=True,
        about="Flow of refrigerant at which UA is rated; refrigerant_flow_exponent needs it",
    )
    flow_exponent: Real | None = quantity(
        low=0,
        high=1,
        default=None,
        about="Exponent with which UA follows the stream's flow over m_flow_rated; left out, 0",
    )
    refrigerant_flow_exponent: Real | None = quantity(
        low=0,
        high=1,
        default=None,
        about="Exponent with which UA follows the refrigerant's flow over "
        "m_flow_refrigerant_rated; left out, 0",
    )
    pressure_drop: Real | None = quantity(
        "Pa",
        shown="kPa",
        low=0,
        high=1e7,
        difference=True,
        default=None,
        about="Pressure drop of the water or brine at m_flow_rated, which gives the output dp and "
        "adds to the power of a plant's pump; left out, none",
    )
    pressure_drop_exponent: Real | None = quantity(
        low=0.5,
        high=2.5,
        default=None,
        about="Exponent with which pressure_drop follows the stream's flow; left out, 1.8 (our "
        "estimate)",
    )
    fan_power: Real | None = quantity(
        "W",
        low=0,
        high=1e6,
        default=None,
        about="Electric power of a built-in fan that moves m_flow_rated, which follows the cube "
        "of its speed; left out, the host sets the flow of air",
    )
    fan_speed_exponent: Real | None = quantity(
        low=0,
        high=1,
        default=None,
        about="Exponent with which the built-in fan follows the compressor's speed; left out, the "
        "fan follows the input fan_speed alone",
    )
    air_pressure: Real | None = quantity(
        "Pa",
        shown="kPa",
        low=55e3,
        high=110e3,
        default=None,
        about="Pressure of the air, which thins what a fan moves; m_flow_rated and fan_power are "
        "those at sea level. Left out, sea level, or for a plant's outdoor air that of its site",
    )
    law: Law | None = section(
        default=None,
        about="How UA follows flows and temperatures; derived from the geometry on loading",
    )

    @property
    def is_air(self) -> bool:
        return secondary_fluid(self.fluid) is AIR

    @property
    def p_air(self) -> Real:
        return ATMOSPHERE if self.air_pressure is None else self.air_pressure

    def blown(self, stream: Stream, compressor_speed: Real) -> Stream:
        """Return the stream with the flow that a built-in fan gives it, if there is one."""
        if self.fan_power is None or self.m_flow_rated is None:
            return stream
        at_sea_level = self.m_flow_rated * self._fan_share(stream, compressor_speed)
        return replace(stream, m_flow=at_sea_level * (self.p_air / ATMOSPHERE))

    def fan_power_at(self, stream: Stream, compressor_speed: Real) -> Real:
        if self.fan_power is None:
            return 0.0
        at_sea_level = self.fan_power * self._fan_share(stream, compressor_speed) ** 3
        return at_sea_level * (self.p_air / ATMOSPHERE)

    def _fan_share(self, stream: Stream, compressor_speed: Real) -> Real:
        if self.fan_speed_exponent is None:
            return stream.fan_speed
        share: Real = stream.fan_speed * compressor_speed**self.fan_speed_exponent
        return share

    def dp(self, m_flow: Real) -> Real:
        """Return the pressure drop of the water or brine at a flow, in Pa."""
        if self.pressure_drop is None or self.m_flow_rated is None:
            return 0.0
        stated = self.pressure_drop_exponent
        exponent = USUAL_DROP_EXPONENT if stated is None else stated
        drop: Real = self.pressure_drop * (m_flow / self.m_flow_rated) ** exponent
        return drop

    def pump_work(self, m_flow: float) -> float:
        """Return the hydraulic power, in W, that drives a flow through the exchanger."""
        return float(self.dp(m_flow) * m_flow / secondary_fluid(self.fluid).density)

    def UA_by_exponents(self, UA_rated: Real, m_flow: Real, m_flow_refrigerant: Real) -> Real:
        stream, refrigerant = self.log_flow_ratios(m_flow, m_flow_refrigerant)
        UA = UA_rated
        if self.flow_exponent is not None:
            UA *= exp(self.flow_exponent * stream)
        if self.refrigerant_flow_exponent is not None:
            UA *= exp(self.refrigerant_flow_exponent * refrigerant)
        return UA

    def log_flow_ratios(self, m_flow: Real, m_flow_refrigerant: Real) -> tuple[Real, Real]:
        """Return log(flow / rated flow) of the stream, and of the refrigerant."""

        def log_ratio(flow: Real, rated: Real | None) -> Real:
            return log(maximum(flow, _LEAST_FLOW_IN_LOG)) - log(1.0 if rated is None else rated)

        return (
            log_ratio(m_flow, self.m_flow_rated),
            log_ratio(m_flow_refrigerant, self.m_flow_refrigerant_rated),
        )

    def law_covers(self, m_flow: Real, m_flow_refrigerant: Real) -> Condition:
        """Tell whether both flows are within the range of the law, if there is one."""
        if self.law is None:
            return True
        ratios = self.log_flow_ratios(m_flow, m_flow_refrigerant)
        return all_of(minimum(*ratios) >= LAW_RANGE[0], maximum(*ratios) <= LAW_RANGE[1])

    def check(self, port: str) -> None:
        """Refuse keys that do not go together."""
        for key in ("fan_power", "air_pressure"):
            if getattr(self, key) is not None and not self.is_air:
                raise InputError(f'{port}.{key} is given; expected it only with fluid = "air"')
        if self.law and (count := len(self.law.correction)) != 3:
            raise InputError(f"{port}.law.correction has {count} values; expected three")
        for needed, users in _NEEDED_BY.items():
            given = [key for key in users if getattr(self, key) is not None]
            if given and getattr(self, needed) is None:
                raise InputError(f"{port}.{needed} is missing; {port}.{given[0]} needs it")

    def rules(self, port: str) -> Iterator[Rule]:
        """A law already follows the flows, so an exponent beside it would count them twice."""
        for key in ("flow_exponent", "refrigerant_flow_exponent"):
            if self.law and (exponent := getattr(self, key)) is not None:
                yield Rule(
                    exponent == 0,
                    f"{port} has both a geometry and a flow exponent, as {port}.{key} is %g; "
                    "expected one of them",
                    (exponent,),
                )
