"""Gas that slips back inside the compressor, and has to be compressed again.

A leak grows with the pressures, and as the compressor gets hot and its oil thin. It does not depend
on the speed, so its share grows as the compressor slows down:

    leak = leakage * max(T_condensing - 30 degC, 0) * (pressure_ratio - 1)
    delivered = speed / (speed + leak)

    leak            the flow that slips back, over the flow that is delivered, at rated speed [-]
    leakage         the key of that name [1/K]
    T_condensing    dew point at the discharge pressure [K]
    pressure_ratio  discharge over suction pressure [-]
    speed           share of the rated speed [-]
    delivered       factor on both the mass flow and the isentropic efficiency [-]

So the power stays the same, less gas is delivered, and that gas is hotter. The leak of a cool
compressor is left to its efficiencies.

Source: our own empirical form. We chose it because makers' tables lose more heat towards hot water
than any efficiency in the pressure ratio alone can give.
Range: the speeds and temperatures to which `leakage` was fitted.
"""

from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.core.tracing import Real, maximum

_T_COOL = ZERO_CELSIUS + 30  # K; the condensing dew point from which the leak counts


def delivered_share(leakage: Real, pressure_ratio: Real, T_condensing: Real, speed: Real) -> Real:
    """Return the share of the compressed gas that leaves the compressor.

    >>> round(delivered_share(0.0025, pressure_ratio=3.5, T_condensing=323.15, speed=0.5), 6)
    0.8
    """
    leak = leakage * maximum(T_condensing - _T_COOL, 0) * maximum(pressure_ratio - 1, 0)
    return speed / (speed + leak)
