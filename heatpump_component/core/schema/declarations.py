"""Declarations: each parameter and signal states its unit, range and meaning once.

A *declaration* is attached to a field of a record by one of the functions `quantity`,
`temperature`, `temperature_difference`, `choice`, `file` and `section`, which take the place of
`dataclasses.field`. The file reader, `--set`, the FMU's variables, the files that `heatpump init`
writes and the reference tables all derive from it.

>>> @dataclass(frozen=True, kw_only=True)
... class Tank:
...     volume: float = quantity("m3", shown="L", low=0.01, high=50, about="Water in the tank")
>>> declared = declaration_of(dataclasses.fields(Tank)[0])
>>> declared.allowed
'10 L to 50000 L'

A value has up to three units. The code and the FMU always hold it in the *SI unit*. People see it
in the *shown unit*, which is also the unit of a bare number in a file. And a user may write any
*typed unit* that converts:

>>> declared.read(300), declared.read("0,3 m³")
(0.3, 0.3)
>>> declared.read("300 m3")  # doctest: +ELLIPSIS
Traceback (most recent call last):
heatpump_component.core.errors.InputError: is 300 m3; expected 10 L to 50000 L. Did you mean ...

A declaration checks nothing by itself. Values are checked where they enter: by `Quantity.read` from
a file, and by `records.check_ranges` from a program.
"""

import dataclasses
from dataclasses import MISSING, dataclass
from typing import Any

import numpy as np

from heatpump_component.core.errors import InputError, quoted
from heatpump_component.core.schema.numbers import may_group_thousands, split_number
from heatpump_component.core.schema.units import (
    VOLUME_FLOW,
    ZERO_CELSIUS,
    Unit,
    converts,
    shown_unit,
    typed_unit,
)

UNBOUNDED = float("inf")
LONGEST_NAME = 250  # characters

_CONVERSION_ERROR = 1e-12
"""How far, as a share of a limit, a value may lie beyond it and still count as that limit. A limit
that is typed in another unit can land a rounding error outside its own range. At a limit of zero it
is a share of the other limit, as other programs write rounding errors such as -1e-12 W."""

_KELVIN_DECIMALS = 9
"""Limits in kelvin are rounded to this, so that -40 degC is 233.15 K and not 233.14999999999998."""


@dataclass(frozen=True, kw_only=True)
class Declaration:
    """What any declared field says of itself. A section has this alone."""

    about: str
    """What the field means, in words that stand alone, as in a list of FMU variables."""
    structural: bool = False
    """The field belongs to the record's structure: it is read while tracing, or not by a kernel at
    all. It is therefore neither a number that a kernel receives nor a variable of the FMU."""


@dataclass(frozen=True, kw_only=True)
class Choice(Declaration):
    """The declaration of a text, or of true or false."""

    options: tuple[str, ...] = ()
    """The texts that are allowed. If there are none, any text is."""
    is_path: bool = False


@dataclass(frozen=True, kw_only=True)
class Quantity(Declaration):
    """The declaration of a number, or of a tuple of numbers that share a unit and a range."""

    unit: str
    """The SI unit of the value and its limits, spelled as in FMI: "W/(m.K)", or "1" for none."""
    shown: str
    """The unit in which people see the value: `unit`, or one of `units.SHOWN_UNITS`."""
    low: float = -UNBOUNDED
    high: float = UNBOUNDED
    difference: bool = False
    """The value is a difference, so a typed unit's offset is ignored: "4 degC" means 4 K."""
    whole: bool = False
    """The value is an integer, such as a count."""
    density: float | None = None
    """Of the fluid, in kg/m3. A mass flow that knows it may be typed as a volume flow."""

    def show(self, value: float, digits: int = 6) -> str:
        """Return an SI value in the shown unit, as a user would type it."""
        number = f"{shown_unit(self.shown).from_si(value):.{digits}g}"
        return number if self.shown == "1" else f"{number} {self.shown}"

    @property
    def allowed(self) -> str:
        """The range in words, in the shown unit."""
        if self.high != UNBOUNDED:
            return f"{self.show(self.low)} to {self.show(self.high)}"
        if self.low != -UNBOUNDED:
            return f"{self.show(self.low)} or more"
        return "a finite number"

    @property
    def allowed_in_si(self) -> str:
        """The range in words, in the SI unit."""
        return dataclasses.replace(self, shown=self.unit).allowed

    def admits(self, value: Any) -> Any:
        """Tell whether a number, or each number of an array, is finite and in range."""
        return (self.low <= value) & (value <= self.high) & (abs(value) < UNBOUNDED)

    def complaint(self, value: float) -> str:
        """Return the message that refuses a value which a program passed in the SI unit."""
        unit = "" if self.unit == "1" else f" {self.unit}"
        return f"is {value:g}{unit}; expected {self.allowed_in_si}"

    def typed_unit(self, text: str) -> Unit:
        """Return the unit that a user wrote, or the shown one if they wrote none."""
        if self.density and not converts(text, self.unit) and converts(text, VOLUME_FLOW):
            return Unit(self.unit, self.density * typed_unit(text, VOLUME_FLOW).factor)
        return typed_unit(text or self.shown, self.unit, difference=self.difference)

    def rounded_into_range(self, value: Any) -> Any:
        """Return a number, or an array, with a limit in place of what it misses by rounding."""
        nearest = np.clip(value, self.low, self.high)
        scale_at_zero = self.high if self.high != UNBOUNDED else 1.0
        scale = np.where(nearest == 0, scale_at_zero, np.abs(nearest))
        with np.errstate(invalid="ignore"):  # infinity less infinity
            return np.where(np.abs(value - nearest) <= _CONVERSION_ERROR * scale, nearest, value)

    def read(self, typed: object, unit: str = "", decimal_mark: str | None = None) -> float:
        """Return the checked SI value of what a user typed: a number, or a text like "4,5 kW".

        For a cell of a table, `unit` is that of the column's heading, which serves if the cell has
        none of its own, and `decimal_mark` is the one that the other cells use.
        """
        if isinstance(typed, bool) or not isinstance(typed, str | int | float):
            raise InputError(f"is {quoted(typed)}; expected {self.allowed}")
        if isinstance(typed, str):
            number, own_unit = split_number(typed, decimal_mark)
            unit = own_unit or unit
        else:
            number = float(str(typed))  # through text, as a huge integer would overflow
        value = self.typed_unit(unit).to_si(number)
        if self.whole and not value.is_integer():
            raise InputError(f"is {number:g}; expected a whole number, {self.allowed}")
        if not self.admits(value):
            value = float(self.rounded_into_range(value))
        if not self.admits(value):
            is_unclear = isinstance(typed, str) and not decimal_mark and may_group_thousands(typed)
            raise InputError(self._typed_complaint(number, unit or self.shown, is_unclear))
        return int(value) if self.whole else value

    def _typed_complaint(self, number: float, unit: str, may_be_thousands: bool) -> str:
        """Refuse a typed number, and suggest another reading of it that would be in range."""
        typed = f"{number:g}" if unit == "1" else f"{number:g} {unit}"
        complaint = f"is {typed}; expected {self.allowed}"
        as_thousands = [(1000 * number, unit)] if may_be_thousands else []
        for other, other_unit in (*as_thousands, (number, self.shown), (number, self.unit)):
            if self.admits(self.typed_unit(other_unit).to_si(other)):
                meant = f"{other:g} {other_unit}".removesuffix(" 1")
                return f'{complaint}. Did you mean "{meant}"?'
        return complaint


def quantity(
    unit: str = "1", *, about: str, shown: str | None = None, default: Any = MISSING, **details: Any
) -> Any:
    """Declare a field that holds a number, or a tuple of them.

    `details` are further fields of `Quantity`, such as `low` and `high`. The default and the limits
    are in the SI unit. Without a default the field is required; with `None` it may be left out.
    """
    return declared_field(Quantity(unit=unit, shown=shown or unit, about=about, **details), default)


def temperature(
    *, about: str, celsius: tuple[float, float] = (-UNBOUNDED, UNBOUNDED), default: Any = MISSING
) -> Any:
    """Declare a temperature that is held in kelvin and shown in degrees Celsius.

    `celsius` is its range in degrees Celsius, whereas the default is in kelvin.
    """
    low, high = (round(limit + ZERO_CELSIUS, _KELVIN_DECIMALS) for limit in celsius)
    return quantity("K", shown="degC", low=low, high=high, about=about, default=default)


def temperature_difference(*, about: str, **details: Any) -> Any:
    """Declare a difference of temperatures, for which "4 degC" means 4 K."""
    return quantity("K", difference=True, about=about, **details)


def choice(*, about: str, default: Any = MISSING, options: tuple[str, ...] = ()) -> Any:
    """Declare a field that holds texts, or true or false. It belongs to the structure."""
    return declared_field(Choice(about=about, options=options, structural=True), default)


def file(*, about: str, default: str | None = None) -> Any:
    """Declare a field that holds a path, which is relative to the file that states it."""
    return declared_field(Choice(about=about, is_path=True, structural=True), default)


def section(*, about: str, default: Any = MISSING) -> Any:
    """Declare a field that holds another record, which a file states as a `[section]`."""
    return declared_field(Declaration(about=about), default)


def declaration_of(field: dataclasses.Field[Any]) -> Declaration | None:
    """Return the declaration of a dataclass field, or `None` for an ordinary field."""
    return field.metadata.get("declaration")


def declared_field(declaration: Declaration, default: Any) -> Any:
    """Declare a field with a ready declaration, such as one that reads units of its own."""
    return dataclasses.field(default=default, metadata={"declaration": declaration})


def check_name(name: str, key: str = "name") -> None:
    """Refuse a name that could not stand on one line of a terminal, or in XML."""
    if not (0 < len(name) <= LONGEST_NAME and name.isprintable()):
        raise InputError(
            f"{key} is {quoted(name)}; expected 1 to {LONGEST_NAME} printable characters"
        )
