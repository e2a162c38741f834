"""The cells that certificates declare, under our names, and the entries that hold them.

An *entry* is what a file declares for one model, season and application. Every layout of
`declared_layouts` gives entries with the same names, which are the columns of our own table.

The names use the symbols of EN 14825. X is a test point: A to D, `m15` for -15 degC, `biv` for
the bivalence point, or `TOL` for the operating limit.

    Prated, Pdesignc           the design load, in heating and in cooling
    Tbiv, TOL                  the bivalence point and the operating limit
    Pdh_X, COPd_X, Cdh_X       capacity, COP and degradation coefficient in heating
    Pdc_X, EERd_X, Cdc_X       capacity, EER and degradation coefficient in cooling
    P_OFF, P_TO, P_SB, P_CK    power when off, with the thermostat off, on standby, and of the
                               crankcase heater
    SCOP, eta_s                the seasonal COP and the seasonal efficiency, as stated
    WTOL                       the highest outlet temperature of the water
"""

import functools
import re
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from heatpump_component.core.errors import InputError, quoted
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.units import ZERO_CELSIUS

# The outdoor temperature of each test point, in degC.
HEATING_POINTS = {"m15": -15, "A": -7, "B": 2, "C": 7, "D": 12}
COOLING_POINTS = {"D": 20, "C": 25, "B": 30, "A": 35}
IDLE_COLUMNS = "P_OFF_W", "P_TO_W", "P_SB_W", "P_CK_W"

_REMEMBERED_CELLS = 50_000  # a large table repeats a few thousand texts
_CELSIUS_DECIMALS = 6  # undoes the rounding error of a temperature's way through kelvin


def is_blank(text: str) -> bool:
    """Say whether a cell is empty, or has the dash or "n/a" of a value that does not apply."""
    return bool(re.fullmatch(r"[-\u2013\u2014]*|#?n[./]? ?a\.?|nan|null|none", text.lower()))


_CELSIUS = Quantity(
    unit="K",
    shown="degC",
    low=ZERO_CELSIUS - 40,
    high=ZERO_CELSIUS + 90,
    about="Declared temperature",
)
_KILOWATTS = Quantity(unit="W", shown="kW", low=0, high=1e7, about="Declared load or capacity")
_WATTS = Quantity(unit="W", shown="W", low=0, high=1e5, about="Declared idle power")
_RATIO = Quantity(unit="1", shown="1", low=0, high=30, about="Declared COP or EER")
_SHARE = Quantity(unit="1", shown="1", low=0, high=1, about="Declared degradation coefficient")

HEATING_CELLS = {
    **{f"Pdh_{name}_kW": _KILOWATTS for name in (*HEATING_POINTS, "biv", "TOL")},
    **{f"COPd_{name}": _RATIO for name in (*HEATING_POINTS, "biv", "TOL")},
}
COOLING_CELLS = {
    **{f"Pdc_{name}_kW": _KILOWATTS for name in COOLING_POINTS},
    **{f"EERd_{name}": _RATIO for name in COOLING_POINTS},
}
COOLING_COLUMNS: dict[str, Quantity] = {
    "Pdesignc_kW": _KILOWATTS,
    **COOLING_CELLS,
    **dict.fromkeys(["Cdc", *(f"Cdc_{name}" for name in COOLING_POINTS)], _SHARE),
}
STATEMENTS = {
    "SCOP": Quantity(unit="1", shown="1", low=1, high=15, about="Stated SCOP"),
    "eta_s_pct": Quantity(unit="1", shown="%", low=0.3, high=6, about="Stated efficiency"),
    "WTOL_C": replace(_CELSIUS, low=ZERO_CELSIUS + 20, high=ZERO_CELSIUS + 150),
}
"""What a certificate states besides. No rating needs it, so a fault in it refuses nothing."""

COLUMNS: dict[str, Quantity | None] = {
    "Prated_kW": _KILOWATTS,
    **dict.fromkeys(["Tbiv_C", "TOL_C", "application_C"], _CELSIUS),
    **HEATING_CELLS,
    **dict.fromkeys(["Cdh", *(f"Cdh_{name}" for name in HEATING_POINTS)], _SHARE),
    **COOLING_COLUMNS,
    **dict.fromkeys(IDLE_COLUMNS, _WATTS),
    **STATEMENTS,
    **dict.fromkeys(["manufacturer", "model", "type", "climate", "unit", "refrigerant"]),
}
"""All cells that an entry may have. `None` marks one that holds text."""


@dataclass(frozen=True, kw_only=True)
class Entry:
    """What a file declares for one model, season and application."""

    place: str
    """Where the entry is in its file, such as "line 7"."""
    climate: str
    application: float | None
    cells: dict[str, Any]
    """The cells that are not empty, by our names. Powers are in W, and temperatures in degC."""
    faults: dict[str, str]
    """Why each of the other cells cannot be read, such as "is 99; expected 0 to 30"."""
    headings: Mapping[str, str]
    """What a message calls each cell, where that differs from our name."""
    has_borrowed_limits: bool = False
    """Whether Tbiv, TOL and WTOL were declared for another application, as in hplib's database."""

    def heading(self, name: str) -> str:
        return self.headings.get(name, name)

    def show(self, name: str) -> str:
        """Return a cell as a message names it, such as `Pdh_A_kW is 7.5`."""
        if name in self.faults:
            return f"{self.heading(name)} {self.faults[name]}"
        value = self.cells[name]
        if COLUMNS[name] is _KILOWATTS:
            value /= 1000
        shown = quoted(value) if isinstance(value, str) else f"{value:g}"
        return f"{self.heading(name)} is {shown}"

    def refuse_faults(self, but: Container[str]) -> None:
        """Refuse the entry if a cell cannot be read, other than those named."""
        for name in self.faults:
            if name not in but:
                raise InputError(self.show(name))


class Model(NamedTuple):
    """One of the models in a file. A name that the file does not state is empty."""

    line: int
    """Where the model first appears. This tells models of the same name apart."""
    manufacturer: str
    name: str
    subtype: str = ""
    """KEYMARK's name for a family of models that share a certificate."""


class Listing(NamedTuple):
    """A part of a file that belongs to one model, such as a row.

    It is read only on demand, so that finding one model among thousands is quick, and is not
    hindered by faults in the others.
    """

    model: Model
    read: Callable[[], list[Entry]]


def read_cells(
    texts: Mapping[str, str], units: Mapping[str, str], decimal_marks: Mapping[str, str | None]
) -> tuple[dict[str, Any], dict[str, str]]:
    """Return the `cells` and the `faults` of an entry, from its texts by our names."""
    cells = {}
    faults = {}
    for name, text in texts.items():
        try:
            value = _value(name, text, units.get(name, ""), decimal_marks.get(name))
        except InputError as error:
            faults[name] = str(error)
        else:
            if value is not None:
                cells[name] = value
    return cells, faults


@functools.lru_cache(_REMEMBERED_CELLS)
def _value(name: str, text: str, unit: str, decimal_mark: str | None) -> float | str | None:
    quantity = COLUMNS[name]
    if quantity is None:
        return text or None
    if is_blank(text):
        return None
    value = quantity.read(text, unit, decimal_mark)
    return round(value - ZERO_CELSIUS, _CELSIUS_DECIMALS) if quantity.unit == "K" else value
