"""TRNSYS's usual units: hours, degrees Celsius, kg/h, kJ/h, kPa, and relative humidity in %."""

from dataclasses import dataclass

from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.units import HOUR, ZERO_CELSIUS, Unit

_KILO = 1000.0
_KILOJOULES_AN_HOUR = _KILO / HOUR  # W

ANY = "any"
"""What Simulation Studio calls the dimension and the unit of a number that it does not convert."""


@dataclass(frozen=True)
class TrnsysUnit:
    name: str
    """As Simulation Studio spells it."""
    dimension: str
    """The heading under which Studio lists the unit, or `ANY`."""
    conversion: Unit


_PERCENT = TrnsysUnit("% (base 100)", "Percentage", Unit("1", 0.01))
_TEMPERATURE_DIFFERENCE = TrnsysUnit("deltaC", "Temp. Difference", Unit("K"))
_BY_SI_UNIT = {
    conversion.si: TrnsysUnit(name, dimension, conversion)
    for name, dimension, conversion in [
        ("-", "Dimensionless", Unit("1")),
        ("C", "Temperature", Unit("K", offset=ZERO_CELSIUS)),
        ("hr", "Time", Unit("s", HOUR)),
        ("kg/hr", "Flow Rate", Unit("kg/s", 1 / HOUR)),
        ("kJ/hr", "Power", Unit("W", _KILOJOULES_AN_HOUR)),
        ("kJ", "Energy", Unit("J", _KILO)),
        ("kPa", "Pressure", Unit("Pa", _KILO)),
        ("m", "Length", Unit("m")),
        ("m^3", "Volume", Unit("m3")),
        ("m^3/hr", "Volumetric Flow Rate", Unit("m3/s", 1 / HOUR)),
        ("kJ/hr.K", "Overall Loss Coefficient", Unit("W/K", _KILOJOULES_AN_HOUR)),
        ("kJ/hr.m.K", "Thermal Conductivity", Unit("W/(m.K)", _KILOJOULES_AN_HOUR)),
        ("kJ/hr.m^2.K", "Heat Transfer Coeff.", Unit("W/(m2.K)", _KILOJOULES_AN_HOUR)),
        ("hr.m^2.K/kJ", ANY, Unit("m2.K/W", 1 / _KILOJOULES_AN_HOUR)),
        ("kJ/K", ANY, Unit("J/K", _KILO)),
        ("rpm", ANY, Unit("1/s", 1 / 60)),
    ]
}


def trnsys_unit(name: str, quantity: Quantity) -> TrnsysUnit:
    """Return the unit in which a deck gives a variable. Any that is not listed stays SI."""
    if name.endswith("relative_humidity"):
        return _PERCENT
    if quantity.unit == "K" and quantity.shown != "degC":
        return _TEMPERATURE_DIFFERENCE
    return _BY_SI_UNIT.get(quantity.unit, TrnsysUnit(quantity.unit, ANY, Unit(quantity.unit)))
